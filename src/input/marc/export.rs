//! Records that come as RDF, in an export that is read together with newer MARC.
//!
//! The MARC may replace them, so they wait in a temporary file until the end of the input. Only if
//! there was MARC are they then indexed in memory.

use std::fs::File;
use std::io::{BufWriter, Seek};

use oxrdf::{
    Dataset, GraphNameRef, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, QuadRef,
    Term, TermRef,
};
use oxrdfio::{RdfFormat, RdfParser, RdfSerializer, WriterQuadSerializer};

use super::identifiers::Minter;
use super::loader::{Loader, spool_error};
use super::placeholders;
use super::stored::record_key;
use crate::error::{Error, Result};
use crate::input::{Edit, Existing};

#[derive(Default)]
pub(crate) struct Export {
    spool: Option<WriterQuadSerializer<BufWriter<File>>>,
}

impl Export {
    /// Keeps a quad that MARC may change, and gives any other back.
    pub(crate) fn hold(&mut self, quad: Quad) -> Result<Option<Quad>> {
        let held = record_key(&quad.graph_name).is_some()
            || quad.graph_name == placeholders::GRAPH.into()
            || matches!(&quad.subject, NamedOrBlankNode::NamedNode(node) if Minter::is_placeholder(node.as_str()))
            || matches!(&quad.object, Term::NamedNode(node) if Minter::is_placeholder(node.as_str()));
        if !held {
            return Ok(Some(quad));
        }
        let spool = match &mut self.spool {
            Some(spool) => spool,
            empty => {
                let file = BufWriter::new(tempfile::tempfile().map_err(spool_error)?);
                empty.insert(RdfSerializer::from_format(RdfFormat::NQuads).for_writer(file))
            }
        };
        spool.serialize_quad(&quad).map(|()| None).map_err(spool_error)
    }

    /// Emits the held quads, as amended by the MARC records if there are any.
    pub(crate) fn finish(
        self,
        marc: Option<Loader>,
        existing: &dyn Existing,
        emit: &mut dyn FnMut(Edit) -> Result<()>,
        notify: &mut dyn FnMut(String),
    ) -> Result<()> {
        let Some(spool) = self.spool else {
            return marc.map_or(Ok(()), |marc| marc.finish(existing, emit, notify));
        };
        let mut file = spool
            .finish()
            .and_then(|file| file.into_inner().map_err(Into::into))
            .map_err(spool_error)?;
        file.rewind().map_err(spool_error)?;
        let mut quads = RdfParser::from_format(RdfFormat::NQuads)
            .lenient()
            .for_reader(file)
            .map(|quad| quad.map_err(Error::io));
        let Some(marc) = marc else {
            return quads.try_for_each(|quad| emit(Edit::Insert(quad?)));
        };
        let both = Both { existing, held: quads.collect::<Result<_>>()? };
        let mut removed = Dataset::new();
        let mut amend = |edit| {
            if let Edit::Remove(quad) = &edit {
                removed.insert(quad);
            }
            emit(edit)
        };
        marc.finish(&both, &mut amend, notify)?;
        let mut kept = both.held.iter().filter(|quad| !removed.contains(*quad));
        kept.try_for_each(|quad| emit(Edit::Insert(quad.into_owned())))
    }
}

struct Both<'a> {
    existing: &'a dyn Existing,
    held: Dataset,
}

impl Existing for Both<'_> {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
        graph: Option<GraphNameRef>,
    ) -> Result<Vec<Quad>> {
        let mut quads = self.existing.quads(subject, predicate, object, graph)?;
        quads.retain(|quad| !self.held.contains(quad));
        quads.extend(
            self.held.quads_for_pattern(subject, predicate, object, graph).map(QuadRef::into_owned),
        );
        Ok(quads)
    }

    fn uses(&self, predicate: NamedNodeRef) -> Result<bool> {
        Ok(self.held.quads_for_predicate(predicate).next().is_some()
            || self.existing.uses(predicate)?)
    }
}
