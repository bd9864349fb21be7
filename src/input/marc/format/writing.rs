//! Writing: a record changed in place, or written afresh in any format.

use std::ops::Range;

use super::revision::{Placed, Revision};
use super::{Charset, Entry, Format, Layout, aleph, iso2709, json, mrk, xml};
use crate::input::marc::record::Record;

impl Format {
    /// The record's bytes `raw` with the revision made, and nothing else changed.
    pub(crate) fn revise(
        self,
        raw: &[u8],
        entry: &Entry,
        revision: &Revision,
        charset: Charset,
    ) -> Result<Vec<u8>, String> {
        let render = match self {
            Self::Iso2709 => return iso2709::revise(raw, &entry.record, revision, charset),
            Self::Xml => xml::render,
            Self::Json => json::render,
            Self::Mrk => mrk::render,
            Self::Aleph => aleph::render,
        };
        let mut edits: Vec<(Range<usize>, String)> = Vec::new();
        for Placed { index, replaces, field } in revision.placed(&entry.record) {
            let neighbour = if replaces { index } else { index.saturating_sub(1) };
            let span = entry.field_spans.get(neighbour).filter(|span| span.end <= raw.len());
            let span = span.ok_or("its envelope holds it as escaped text")?;
            let text = render(field, &Layout::of(raw, span), charset);
            edits.push(match replaces {
                true => (span.clone(), text.trim_start_matches(',').trim_start().to_owned()),
                false => (span.end..span.end, text),
            });
        }
        if let Some((status, at)) = revision.status.zip(status_position(raw, &entry.record)) {
            edits.push((at..at + 1, status.into()));
        }
        edits.sort_by_key(|(span, _)| span.start);
        let mut out = Vec::new();
        let mut copied = 0;
        for (span, text) in edits {
            out.extend(&raw[copied..span.start]);
            out.extend(text.bytes());
            copied = span.end;
        }
        out.extend(&raw[copied..]);
        Ok(out)
    }

    /// A whole record, in UTF-8. `position` counts from 1.
    pub(crate) fn write(self, record: &Record, position: usize) -> Result<Vec<u8>, String> {
        Ok(match self {
            Self::Iso2709 => return iso2709::write_record(record),
            Self::Xml => xml::write_record(record)?,
            Self::Json => json::write_record(record),
            Self::Mrk => mrk::write_record(record),
            Self::Aleph => aleph::write_record(record, position),
        }
        .into_bytes())
    }
}

/// Where a text format has leader/05: before the type of record, just after the leader's name.
fn status_position(raw: &[u8], record: &Record) -> Option<usize> {
    const REACH: usize = 120;
    let codes = [record.leader_at(5), record.leader_at(6)];
    let names = ["=LDR", "=000", " LDR ", "\"LDR\"", "\"leader\"", "<leader", ":leader"];
    let start = names.iter().filter_map(|name| memchr::memmem::find(raw, name.as_bytes())).min()?;
    Some(start + raw[start..].windows(2).take(REACH).position(|pair| pair == codes)?)
}
