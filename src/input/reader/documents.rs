//! Finds the documents in a file, a folder or an archive, and gives each to the reader of its format.

use super::{Reader, Sink};
use crate::error::{Error, Result};
use crate::input::archive::{self, Archive};
use crate::input::catalog::Catalog;
use crate::input::foreign::{self, OTHER_WORKBOOK, Verdict};
use crate::input::head::Head;
use crate::input::intake::Intake;
use crate::input::record::identifiers::after_scheme;
use crate::input::source::{Document, Source};
use crate::input::summary::Census;
use crate::input::tally::counted;
use crate::input::{format, rdf, record_formats, sheet};
use crate::vocab::ns;
use oxrdf::{NamedNode, Quad, Term};

/// Of the files of a folder or an archive that are passed over, this many are named.
const NAMED_MEMBERS: usize = 10;

/// The files of a folder or an archive, so far.
#[derive(Default)]
struct Members {
    read: usize,
    passed_over: usize,
}

/// Web pages often have `"sameAs": ""`. That is the document's own address, and would make one agent
/// of all who have it.
fn is_empty_same_as(quad: &Quad, document: &str) -> bool {
    after_scheme(quad.predicate.as_str()) == Some("schema.org/sameAs")
        && matches!(&quad.object, Term::NamedNode(object) if object.as_str() == document)
}

impl Reader<'_> {
    pub(super) fn read_source(&mut self, source: Source, sink: Sink) -> Result<()> {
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
        if let Some(format) = record_formats::detect(&head) {
            let Document { name, bytes, .. } = document;
            return self.read_records(&name, format.name, |intake| (format.read)(bytes, intake));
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
        if archive.has("xl/workbook.xml") {
            let name = archive.name.clone();
            return self
                .read_records(&name, sheet::NAME, |intake| sheet::read_workbook(archive, intake));
        }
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
        let mut empty_same_as = 0_u64;
        let own_address = reading.base.filter(|_| !reading.is_base_chosen);
        let verdict = rdf::read(document.bytes, &reading, self.notices, &mut |quad| {
            if ns::is_reserved(&quad.graph_name) {
                reserved += 1;
                return Ok(());
            }
            if own_address.is_some_and(|address| is_empty_same_as(&quad, address)) {
                empty_same_as += 1;
                return Ok(());
            }
            if let Some(census) = &mut self.census {
                census.count_statement(quad.as_ref().into());
            }
            sink(quad)
        })?;
        if empty_same_as > 0 {
            let values = counted((empty_same_as, "empty value|empty values"));
            (self.notices)(format!("{name}: passed over {values} of schema:sameAs"));
        }
        if reserved > 0 {
            (self.notices)(format!(
                "{name}: passed over {reserved} statements in {} or {}, which Kindred fills itself",
                ns::INFERRED_GRAPH,
                ns::VOCABULARY_GRAPH
            ));
        }
        Ok(verdict)
    }

    /// Has a reader of records fill the catalog.
    fn read_records(
        &mut self,
        name: &str,
        format: &str,
        read: impl FnOnce(&mut Intake) -> Result<()>,
    ) -> Result<Verdict> {
        if self.options.streaming {
            let cause = format!(
                "--stream cannot read {format}, whose links are resolved only at the end of the input"
            );
            return Err(Error::usage(cause).at(name));
        }
        let minter = self.options.minter();
        let catalog = match &mut self.catalog {
            Some(catalog) => catalog,
            none => none.insert(Catalog::new(minter.clone())?),
        };
        self.census.iter_mut().for_each(Census::note_records);
        read(&mut Intake {
            name,
            options: self.options,
            minter: &minter,
            catalog,
            census: self.census.as_mut(),
            notices: self.notices,
            relationships: &mut self.relationships,
        })?;
        Ok(Verdict::Read)
    }
}
