//! The rule table, and the closure of a document under it. Nothing here knows the store.

mod closure;
mod hierarchy;
mod inert;
mod rules;

pub use closure::Closure;
pub(crate) use closure::{Interned, graph_for};
pub(crate) use inert::Inert;
pub(crate) use rules::{AXIOM_PATTERNS, Rules, as_node, is_axiom};
