//! What Kindred does with a dataset beyond storing it.

pub mod access_point;
pub(crate) mod agent;
pub(crate) mod check;
pub(crate) mod description;
pub(crate) mod display;
pub(crate) mod explain;
pub(crate) mod naming;
pub(crate) mod path;
pub(crate) mod reciprocate;
pub(crate) mod reconcile;
pub(crate) mod search;
