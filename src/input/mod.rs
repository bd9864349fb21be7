//! Files to triples. Every command and every upload reads through [`Reader`].

mod bytes;
mod format;
mod json_guard;
pub mod marc;
mod rdf;
mod source;
pub(crate) mod text;
mod xml_guard;

pub(crate) use format::{FORMAT_NAMES, format_from_media_type, format_from_name};
pub use source::Source;

use crate::error::Result;
use crate::vocab::ns;
use oxrdf::{GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Quad, TermRef};

/// How to read documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Skip each bad statement and report it, instead of failing.
    pub lenient: bool,
    /// What relative IRIs resolve against. Without it, a file's own address does.
    pub base: Option<NamedNode>,
    /// One pass in constant memory: nothing is held back, and blank nodes keep their labels.
    pub(crate) streaming: bool,
    /// The most bytes that a document may unpack to.
    pub(crate) max_bytes: Option<u64>,
    /// Where this server publishes Kindred's JSON-LD context.
    pub(crate) context_url: Option<String>,
}

/// The statements that were there before a load, for input that amends them.
pub(crate) trait Existing {
    /// The stated quads that match; `None` matches anything.
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
        graph: Option<GraphNameRef>,
    ) -> Result<Vec<Quad>>;
}

/// No store.
impl Existing for () {
    fn quads(
        &self,
        _: Option<NamedOrBlankNodeRef>,
        _: Option<NamedNodeRef>,
        _: Option<TermRef>,
        _: Option<GraphNameRef>,
    ) -> Result<Vec<Quad>> {
        Ok(Vec::new())
    }
}

/// A change that is known only when all the input has been read. Every removal applies before any
/// insertion, whatever their order.
pub(crate) enum Edit {
    Insert(Quad),
    Remove(Quad),
}

/// Takes warnings and summaries, each a finished line or paragraph for a person.
pub(crate) type Notices<'a> = &'a mut (dyn FnMut(String) + Send);

/// Reads any number of documents as one input.
pub(crate) struct Reader<'a> {
    options: &'a ReadOptions,
    notices: Notices<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a ReadOptions, notices: Notices<'a>) -> Self {
        Self { options, notices }
    }

    /// Gives `sink` the quads of one document as they are parsed, except those of a reserved graph.
    pub fn read(&mut self, source: Source, sink: &mut dyn FnMut(Quad) -> Result<()>) -> Result<()> {
        let document = source.open(self.options)?;
        let name = document.name.clone();
        let mut passed_over = 0_u64;
        rdf::read(document, self.options, self.notices, &mut |quad| {
            if ns::is_reserved(&quad.graph_name) {
                passed_over += 1;
                return Ok(());
            }
            sink(quad)
        })?;
        if passed_over > 0 {
            (self.notices)(format!(
                "{name}: passed over {passed_over} statements in {} or {}, which Kindred fills itself",
                ns::INFERRED_GRAPH,
                ns::VOCABULARY_GRAPH
            ));
        }
        Ok(())
    }

    /// Gives `sink` what had to wait for the end of the input.
    pub fn finish(
        self,
        _existing: &dyn Existing,
        _sink: &mut dyn FnMut(Edit) -> Result<()>,
    ) -> Result<()> {
        Ok(())
    }

    /// Reads the documents where there is no store to amend.
    pub fn read_all(
        mut self,
        sources: impl IntoIterator<Item = Source>,
        sink: &mut dyn FnMut(Quad) -> Result<()>,
    ) -> Result<()> {
        for source in sources {
            self.read(source, sink)?;
        }
        self.finish(&(), &mut |edit| match edit {
            Edit::Insert(quad) => sink(quad),
            Edit::Remove(_) => Ok(()),
        })
    }
}
