//! A change to one record, whatever its format.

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
