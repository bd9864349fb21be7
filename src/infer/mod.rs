//! The rule table, and the closure of a document under it. Nothing here knows the store.

mod axioms;
mod closure;
mod hierarchy;
mod inert;
mod interned;
mod restrictions;
mod rules;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use axioms::{AXIOM_PATTERNS, as_node, is_axiom};
pub use closure::Closure;
pub(crate) use closure::graph_for;
pub(crate) use inert::Inert;
pub(crate) use interned::Interned;
pub(crate) use rules::{Rules, THAT, THIS};
