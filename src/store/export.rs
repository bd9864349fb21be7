//! Writing the dataset out.

use super::index::Mark;
use super::pattern::Pattern;
use super::{Snapshot, Store};
use crate::budget;
use crate::error::Result;
use crate::infer::graph_for;
use crate::vocab::ns::INFERRED_GRAPH;
use crate::vocab::write::QuadWriter;
use oxrdfio::RdfFormat;
use std::io::Write;

/// Which triples to export. The vocabulary graph is never among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// Stated and inferred.
    #[default]
    All,
    /// What users stated, which is all that a load needs.
    Stated,
    /// What follows from that and is stated nowhere.
    Inferred,
}

impl Part {
    fn marks(self) -> Mark {
        match self {
            Self::All => Mark::STATED | Mark::INFERRED,
            Self::Stated => Mark::STATED,
            Self::Inferred => Mark::INFERRED,
        }
    }

    pub(crate) fn from_name(name: &str) -> Result<Self, String> {
        match name.to_ascii_lowercase().as_str() {
            "all" => Ok(Self::All),
            "stated" => Ok(Self::Stated),
            "inferred" => Ok(Self::Inferred),
            _ => Err("expected stated, inferred or all".to_owned()),
        }
    }
}

impl Store {
    /// Writes one state of the dataset. N-Quads and TriG keep the graphs; other formats merge them.
    pub fn export(&self, part: Part, format: RdfFormat, output: impl Write) -> Result<()> {
        self.snapshot().export(part, format, output)
    }
}

impl Snapshot {
    /// However slow the output, this keeps no later commit in memory.
    pub fn export(self, part: Part, format: RdfFormat, output: impl Write) -> Result<()> {
        let mut writer = QuadWriter::new(format, output);
        let merges_graphs = graph_for(format, INFERRED_GRAPH.into()).is_default_graph();
        if merges_graphs || part == Part::Inferred && self.index.is_some() {
            let index = self.into_index()?;
            let graph = graph_for(format, INFERRED_GRAPH.into());
            for (triple, _) in index.rows([None; 3]).filter(|(_, mark)| mark.has(part.marks())) {
                budget::check()?;
                writer.write(index.triple(triple).in_graph(graph))?;
            }
        } else {
            for quad in self.into_quads(Pattern::default())? {
                budget::check()?;
                let quad = quad?;
                if Mark::of(&quad.graph_name).has(part.marks()) {
                    writer.write(quad.as_ref())?;
                }
            }
        }
        Ok(writer.finish()?.flush()?)
    }
}
