//! Writing the dataset out.

use super::view::{Pattern, View, is_inferred};
use super::{Snapshot, Store};
use crate::budget;
use crate::error::Result;
use crate::infer::graph_for;
use crate::input::Source;
use crate::vocab::ns::{INFERRED_GRAPH, VOCABULARY_GRAPH};
use crate::vocab::write::QuadWriter;
use oxrdf::{GraphName, TripleRef};
use oxrdfio::RdfFormat;
use std::io::{BufWriter, Seek, Write};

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
    pub(crate) fn from_name(name: &str) -> Result<Self, String> {
        match name {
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

    /// What the store states, as a document to read beside others.
    pub(crate) fn as_source(&self) -> Result<Source> {
        let mut file = tempfile::tempfile()?;
        self.export(Part::Stated, RdfFormat::NQuads, BufWriter::new(&file))?;
        file.rewind()?;
        Ok(Source::reader("the store", file).with_format(Some(RdfFormat::NQuads)))
    }
}

impl Snapshot {
    pub fn export(&self, part: Part, format: RdfFormat, output: impl Write) -> Result<()> {
        let wanted = |graph: &GraphName| {
            graph.as_ref() != VOCABULARY_GRAPH.into()
                && !(part == Part::Stated && is_inferred(graph))
        };
        let pattern = if part == Part::Inferred {
            Pattern::default().in_graph(INFERRED_GRAPH)
        } else {
            Pattern::default()
        };
        let merges_graphs = graph_for(format, INFERRED_GRAPH.into()).is_default_graph();
        let mut writer = QuadWriter::new(format, output);
        for quad in self.quads(pattern) {
            budget::check()?;
            let quad = quad?;
            if wanted(&quad.graph_name) && (!merges_graphs || self.is_first_of(&quad, &wanted)?) {
                let graph = graph_for(format, quad.graph_name.as_ref());
                writer.write(TripleRef::from(quad.as_ref()).in_graph(graph))?;
            }
        }
        Ok(writer.finish()?.flush()?)
    }
}
