//! The designators, their checks and their writers.

mod alignments;
mod artifacts;
mod builtin;
mod checks;
mod compile;
pub(crate) mod diff;
mod entries;
mod graph;
mod languages;
mod local;
mod model;
mod names;
pub(crate) mod ns;
pub(crate) mod reference;
pub(crate) mod shapes;
mod site;
mod source;
mod vocabulary;
pub(crate) mod write;

pub(crate) use alignments::{Condition, Ends, alignments, blank_node_alignments, condition_of};
pub(crate) use alignments::{aligned_class, aligned_term, assumed_alignments, assumed_term};
pub(crate) use artifacts::{SHAPES_FILE, published_triples};
pub(crate) use builtin::SAMPLE;
pub(crate) use local::{LocalSources, SourceFiles};
pub(crate) use model::{Kind, Metadata, Set, Term, Translation};
pub(crate) use vocabulary::Vocabulary;
