//! What Kindred does with a dataset beyond storing it.

pub mod access_point;
pub(crate) mod agent;
pub(crate) mod authority;
pub(crate) mod check;
pub(crate) mod description;
pub(crate) mod display;
pub(crate) mod explain;
pub(crate) mod findings;
pub(crate) mod network;
pub(crate) mod path;
pub(crate) mod rda;
pub(crate) mod reciprocate;
pub(crate) mod reconcile;
pub(crate) mod schema_org;
pub(crate) mod search;
