//! Any number of documents, read as one input.

use super::archive::{self, Archive};
use super::edit::{Edit, Existing, Incoming, Notices};
use super::foreign::{self, OTHER_WORKBOOK, Verdict};
use super::head::Head;
use super::marc::format::Format;
use super::marc::{AuthorityFile, Export, Loader, Output};
use super::options::ReadOptions;
use super::source::{Document, Source};
use super::{format, rdf};
use crate::error::{Error, Result};
use crate::vocab::ns;
use oxrdf::{NamedNode, Quad};
use rustc_hash::FxHashSet;
use std::io::BufReader;

/// Of the files of a folder or an archive that are passed over, this many are named.
const NAMED_MEMBERS: usize = 10;

type Sink<'a> = &'a mut dyn FnMut(Quad) -> Result<()>;

pub(crate) struct Reader<'a> {
    options: &'a ReadOptions,
    notices: Notices<'a>,
    marc: Option<Loader>,
}

/// The files of a folder or an archive, so far.
#[derive(Default)]
struct Members {
    read: usize,
    passed_over: usize,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a ReadOptions, notices: Notices<'a>) -> Self {
        Self { options, notices, marc: None }
    }

    /// Gives `sink` the quads of one source as they are parsed, except those of a reserved graph.
    /// Records wait for [`Reader::finish`].
    pub fn read(&mut self, source: Source, sink: Sink) -> Result<()> {
        let (name, verdict) = match source.as_folder()? {
            Some((name, files)) => {
                let mut members = Members::default();
                for file in files {
                    self.read_member(file.open(self.options)?, &mut members, sink)?;
                }
                (name.to_owned(), self.verdict_on(name, &members))
            }
            None => {
                let document = source.open(self.options)?;
                (document.name.clone(), self.read_document(document, false, sink)?)
            }
        };
        match verdict {
            Verdict::Read => Ok(()),
            Verdict::Foreign(cause) => Err(Error::input(cause).at(name)),
        }
    }

    /// Dumps come with a README, a licence or a schema, so what is foreign is only reported.
    fn read_member(&mut self, document: Document, members: &mut Members, sink: Sink) -> Result<()> {
        let name = document.name.clone();
        match self.read_document(document, true, sink)? {
            Verdict::Read => members.read += 1,
            Verdict::Foreign(cause) => {
                members.passed_over += 1;
                if members.passed_over <= NAMED_MEMBERS {
                    (self.notices)(format!("passed over {name}: {cause}"));
                }
            }
        }
        Ok(())
    }

    fn verdict_on(&mut self, name: &str, members: &Members) -> Verdict {
        if members.passed_over > NAMED_MEMBERS {
            let more = members.passed_over - NAMED_MEMBERS;
            (self.notices)(format!("passed over {more} more files of {name}"));
        }
        match members.read {
            0 => Verdict::Foreign("it holds no file that Kindred reads".into()),
            _ => Verdict::Read,
        }
    }

    fn read_document(
        &mut self,
        document: Document,
        is_member: bool,
        sink: Sink,
    ) -> Result<Verdict> {
        if archive::is_zip(document.bytes.head()) {
            return self.read_archive(Archive::open(document, &self.options.bytes_read)?, sink);
        }
        if document.format.is_some() {
            return self.read_rdf(document, sink);
        }
        let head = Head::of(&document);
        if let Some(format) = Format::detect(head.bytes) {
            let name = document.name.clone();
            self.read_marc(format, document).map_err(|error| error.at(name))?;
            return Ok(Verdict::Read);
        }
        if let Some(cause) = foreign::refusal(&head) {
            return Ok(Verdict::Foreign(cause));
        }
        if is_member && !head.has_syntax() && !format::starts_with_statement(head.text()) {
            return Ok(Verdict::Foreign("it is in no format that Kindred reads".into()));
        }
        self.read_rdf(document, sink)
    }

    fn read_archive(&mut self, mut archive: Archive, sink: Sink) -> Result<Verdict> {
        if archive.has("[Content_Types].xml") || archive.has("META-INF/manifest.xml") {
            return Ok(Verdict::Foreign(OTHER_WORKBOOK.into()));
        }
        let mut members = Members::default();
        for index in 0..archive.len() {
            if let Some(member) = archive.member(index)? {
                self.read_member(member, &mut members, sink)?;
            }
        }
        Ok(self.verdict_on(&archive.name, &members))
    }

    fn read_rdf(&mut self, document: Document, sink: Sink) -> Result<Verdict> {
        let options = self.options;
        let name = &document.name;
        let chosen_base = options.base.as_ref().map(NamedNode::as_str);
        let reading = rdf::Reading {
            name,
            format: document.format,
            hint: document.hint,
            base: chosen_base.or(document.address.as_deref()).or(options.address.as_deref()),
            is_base_chosen: chosen_base.is_some(),
            is_upload: options.is_upload(),
            lenient: options.lenient,
            keeps_blank_node_labels: options.streaming,
            contexts: &options.contexts,
        };
        let mut reserved = 0_u64;
        let verdict = rdf::read(document.bytes, &reading, self.notices, &mut |quad| {
            if ns::is_reserved(&quad.graph_name) {
                reserved += 1;
                return Ok(());
            }
            sink(quad)
        })?;
        if reserved > 0 {
            (self.notices)(format!(
                "{name}: passed over {reserved} statements in {} or {}, which Kindred fills itself",
                ns::INFERRED_GRAPH,
                ns::VOCABULARY_GRAPH
            ));
        }
        Ok(verdict)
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
