//! Writing: a record changed in place, or written afresh in any format.

use std::ops::Range;

use super::{Charset, Entry, Format, Layout, aleph, iso2709, json, mrk, xml};
use crate::input::marc::record::{Field, OwnedField, Record};

/// What is to change in one record.
#[derive(Debug, Default)]
pub(crate) struct Revision {
    /// Leader/05.
    pub status: Option<char>,
    /// Each takes the place of the first field with its tag, or is added if there is none.
    pub replaced: Vec<OwnedField>,
    pub added: Vec<OwnedField>,
}

/// Where a new field goes: in place of the field with this index, or before it.
pub(super) struct Placed<'a> {
    pub index: usize,
    pub replaces: bool,
    pub field: Field<'a>,
}

impl Revision {
    /// The new fields in the order in which they will stand.
    pub(super) fn placed(&self, record: &Record) -> Vec<Placed<'_>> {
        let inserted = |field: &OwnedField| (record.place_for(&field.tag), false);
        let replacing = self.replaced.iter().map(|field| {
            let old = record.fields().position(|old| old.tag == field.tag);
            (old.map_or_else(|| inserted(field), |index| (index, true)), field)
        });
        let adding = self.added.iter().map(|field| (inserted(field), field));
        let mut placed: Vec<_> = replacing
            .chain(adding)
            .map(|((index, replaces), field)| Placed { index, replaces, field: field.as_field() })
            .collect();
        placed.sort_by_key(|new| (new.index, new.replaces, new.field.tag));
        placed
    }

    /// The record as it is to be, for writing in Unicode.
    pub(crate) fn applied_to(&self, record: &Record) -> Result<Record, String> {
        let mut fields: Vec<_> = record.fields().collect();
        for new in self.placed(record).iter().rev() {
            fields.splice(new.index..new.index + usize::from(new.replaces), [new.field]);
        }
        let mut leader: Vec<_> = record.leader.chars().chain([' '; 24]).take(24).collect();
        leader[5] = self.status.unwrap_or(leader[5]);
        leader.splice(9..12, "a22".chars());
        leader.splice(20.., "4500".chars());
        let mut revised = Record::default();
        revised.leader.extend(leader.iter().map(|c| if c.is_ascii_graphic() { *c } else { ' ' }));
        // Aleph's system number is all that identifies some records.
        if let Some(number) = record.system_number().filter(|_| record.field("001").is_none()) {
            revised.push("001", number)?;
        }
        fields.into_iter().try_for_each(|field| revised.push(field.tag, field.content))?;
        Ok(revised)
    }
}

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
