//! Fitting: choosing slopes and parameters that keep the data's shape.

mod adjust;
mod estimate;
mod extrema;
pub(crate) mod fitter;
mod given;
mod plan;
pub(crate) mod run;
mod stiffen;
mod sweep;
mod system;
pub(crate) mod terms;
mod work;
