//! Which graphs a query or an update sees.

use crate::store::graphs::Graphs;
use crate::store::index::{Index, Mark};
use indexmap::IndexSet;
use oxrdf::{GraphName, NamedNode};
use spargebra::algebra::QueryDataset;

/// What a request chooses outside its text.
#[derive(Clone)]
pub(crate) struct DatasetChoice {
    /// These win over `FROM` and `FROM NAMED`.
    pub default_graphs: Vec<NamedNode>,
    pub named_graphs: Vec<NamedNode>,
    pub infer: bool,
    pub vocabulary: bool,
}

impl Default for DatasetChoice {
    fn default() -> Self {
        Self { default_graphs: Vec::new(), named_graphs: Vec::new(), infer: true, vocabulary: true }
    }
}

impl DatasetChoice {
    pub(super) fn names_graphs(&self) -> bool {
        !self.default_graphs.is_empty() || !self.named_graphs.is_empty()
    }

    /// All graphs merged, unless this or the text names others.
    pub(super) fn dataset(&self, in_text: Option<&QueryDataset>) -> Dataset {
        let (default, named) = match in_text {
            _ if self.names_graphs() => (Some(&self.default_graphs), Some(&self.named_graphs)),
            Some(dataset) => (Some(&dataset.default), dataset.named.as_ref()),
            None => (None, None),
        };
        let inferred = if self.infer { Mark::INFERRED } else { Mark::NONE };
        let vocabulary = if self.vocabulary { Mark::VOCABULARY } else { Mark::NONE };
        Dataset {
            default: default.map(|names| names.iter().cloned().map(Into::into).collect()),
            named: named.map(|names| names.iter().cloned().collect()),
            kinds: Mark::STATED | inferred | vocabulary,
        }
    }
}

pub(super) struct Dataset {
    /// The graphs that make up the default graph; `None` for all of them.
    pub default: Option<IndexSet<GraphName>>,
    /// The graphs that `GRAPH` may see; `None` for all of them.
    pub named: Option<IndexSet<NamedNode>>,
    /// The kinds of graph that are seen at all.
    pub kinds: Mark,
}

/// One state of the data. The index answers for the merged graphs, and Oxigraph for the rest.
#[derive(Clone, Copy)]
pub(super) struct Data<'a> {
    pub index: Option<&'a Index>,
    pub graphs: Option<&'a Graphs>,
}
