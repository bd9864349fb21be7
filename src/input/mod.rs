//! Files to triples. Every command and every upload reads through [`Reader`].

mod bytes;
mod format;
mod json_guard;
pub(crate) mod marc;
mod rdf;
mod source;
pub(crate) mod text;
mod xml_guard;

pub(crate) use format::{FORMAT_NAMES, format_from_media_type, format_from_name};
pub use source::Source;

use crate::error::{Error, Result};
use crate::vocab::ns;
use marc::format::Format;
use marc::{Aliases, AuthorityFile, Export, Loader, Mapper, Output};
use oxrdf::{GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Quad, QuadRef, TermRef};
use rustc_hash::FxHashSet;
use source::Document;
use std::io::BufReader;

/// How to read documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Skip each bad statement and report it, instead of failing.
    pub lenient: bool,
    /// What relative IRIs resolve against. Without it, a file's own address does.
    /// Agents whose MARC record gives them no IRI get one under it too.
    pub base: Option<NamedNode>,
    /// One pass in constant memory: nothing is held back, and blank nodes keep their labels.
    pub(crate) streaming: bool,
    /// The most bytes that a document may unpack to.
    pub(crate) max_bytes: Option<u64>,
    /// Where this server publishes Kindred's JSON-LD context.
    pub(crate) context_url: Option<String>,
    /// What an upload's relative IRIs resolve against when there is no `base`.
    pub(crate) address: Option<String>,
    /// What the terms in MARC's `$i` and `$4` mean.
    pub(crate) aliases: Aliases,
}

impl ReadOptions {
    pub(crate) fn marc_mapper(&self) -> Mapper {
        Mapper::new(self.base.as_ref().map(NamedNode::as_str), self.aliases.clone())
    }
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

    /// Whether any statement has this predicate.
    fn uses(&self, predicate: NamedNodeRef) -> Result<bool> {
        Ok(!self.quads(None, Some(predicate), None, None)?.is_empty())
    }
}

/// A change that is known only when all the input has been read. Every removal applies before any
/// insertion, whatever their order.
pub(crate) enum Edit {
    Insert(Quad),
    Remove(Quad),
}

/// A statement of the input.
pub(crate) enum Incoming<'a> {
    Quad(Quad),
    /// No other statement of the input has this triple, and none is an axiom.
    Sole(QuadRef<'a>),
}

/// Takes warnings and summaries, each a finished line or paragraph for a person.
pub(crate) type Notices<'a> = &'a mut (dyn FnMut(String) + Send);

/// Reads any number of documents as one input.
pub(crate) struct Reader<'a> {
    options: &'a ReadOptions,
    notices: Notices<'a>,
    marc: Option<Loader>,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a ReadOptions, notices: Notices<'a>) -> Self {
        Self { options, notices, marc: None }
    }

    /// Gives `sink` the quads of one document as they are parsed, except those of a reserved graph.
    /// MARC waits for [`Reader::finish`].
    pub fn read(&mut self, source: Source, sink: &mut dyn FnMut(Quad) -> Result<()>) -> Result<()> {
        let document = source.open(self.options)?;
        let name = document.name.clone();
        if let Some(format) =
            Format::detect(document.bytes.head()).filter(|_| document.format.is_none())
        {
            return self.read_marc(format, document).map_err(|error| error.at(name));
        }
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

    fn read_marc(&mut self, format: Format, document: Document) -> Result<()> {
        if self.options.streaming {
            return Err(Error::usage(
                "--stream cannot read MARC, whose links are resolved only at the end of the input",
            ));
        }
        let Document { name, bytes, .. } = document;
        let text = BufReader::with_capacity(1 << 16, format.encoding(bytes.head())?.decode(bytes));
        let loader = match &mut self.marc {
            Some(loader) => loader,
            none => none.insert(Loader::new(self.options.marc_mapper())?),
        };
        let file = AuthorityFile::new(format, text, self.options.lenient);
        loader.read(file, &mut |notice| (self.notices)(format!("{name}: {notice}")))
    }

    /// Gives `sink` what had to wait for the end of the input.
    pub fn finish(
        self,
        existing: &dyn Existing,
        sink: &mut dyn FnMut(Edit) -> Result<()>,
    ) -> Result<()> {
        self.finish_marc(existing, &mut |output| match output {
            Output::Edit(edit) => sink(edit),
            Output::Sole(quad) => sink(Edit::Insert(quad.into_owned())),
        })
    }

    fn finish_marc(
        self,
        existing: &dyn Existing,
        sink: &mut dyn FnMut(Output) -> Result<()>,
    ) -> Result<()> {
        self.marc.map_or(Ok(()), |marc| marc.finish(existing, sink, self.notices))
    }

    /// Reads the documents where there is no store to amend.
    pub fn read_all(
        self,
        sources: impl IntoIterator<Item = Source>,
        sink: &mut dyn FnMut(Quad) -> Result<()>,
    ) -> Result<()> {
        self.read_incoming(sources, &mut |stated| match stated {
            Incoming::Quad(quad) => sink(quad),
            Incoming::Sole(quad) => sink(quad.into_owned()),
        })
    }

    /// Like [`Reader::read_all`], for a caller that need not keep what it will not meet again.
    pub fn read_incoming(
        mut self,
        sources: impl IntoIterator<Item = Source>,
        sink: &mut dyn FnMut(Incoming) -> Result<()>,
    ) -> Result<()> {
        let (mut export, mut only_marc) = (Export::default(), true);
        for source in sources {
            self.read(source, &mut |quad| {
                only_marc = false;
                export.hold(quad).map_or(Ok(()), |quad| sink(Incoming::Quad(quad)))
            })?;
        }
        let mut removed = FxHashSet::default();
        self.finish_marc(&export, &mut |output| match output {
            Output::Sole(quad) if only_marc => sink(Incoming::Sole(quad)),
            Output::Sole(quad) => sink(Incoming::Quad(quad.into_owned())),
            Output::Edit(Edit::Insert(quad)) => sink(Incoming::Quad(quad)),
            Output::Edit(Edit::Remove(quad)) => {
                removed.insert(quad);
                Ok(())
            }
        })?;
        let mut kept = export.into_quads().filter(|quad| !removed.contains(quad));
        kept.try_for_each(|quad| sink(Incoming::Quad(quad)))
    }
}
