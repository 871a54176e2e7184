//! From refuted claims to faults: each slip counted once, with a witness that shows it plainly.

mod causes;
mod count;
mod edit;
mod slip;
mod witness;

pub(crate) use causes::{may_be_cause, repair_waits, trace};
pub use count::{Fault, faults};
pub(crate) use witness::{Failing, examine};
