//! The claim files of the five papers that knotary carries.
