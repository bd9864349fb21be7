//! What Kindred does with a dataset beyond storing it.

pub mod access_point;
pub mod check;
pub(crate) mod reciprocate;
