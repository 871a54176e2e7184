//! Each paper's examples, tables and figures, computed again.
