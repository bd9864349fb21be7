//! The formats that hold records. A new one is a module and a row here.

use super::bytes::Peeked;
use super::head::Head;
use super::intake::Intake;
use super::{eac, marc, ror, sheet, wikidata};
use crate::error::Result;

pub(super) struct RecordFormat {
    pub name: &'static str,
    is_shown_by: fn(&Head) -> bool,
    /// Its errors name the document.
    pub read: fn(Peeked, &mut Intake) -> Result<()>,
}

/// The first that fits is taken. An OAI-PMH envelope passes for MARC, so EAC-CPF comes before that.
const RECORD_FORMATS: [RecordFormat; 5] = [
    RecordFormat { name: "EAC-CPF", is_shown_by: eac::is_shown_by, read: eac::read },
    RecordFormat {
        name: "Wikidata's JSON",
        is_shown_by: wikidata::is_shown_by,
        read: wikidata::read,
    },
    RecordFormat { name: "ROR's JSON", is_shown_by: ror::is_shown_by, read: ror::read },
    RecordFormat { name: "MARC", is_shown_by: marc::is_shown_by, read: marc::read },
    RecordFormat { name: sheet::NAME, is_shown_by: sheet::is_shown_by, read: sheet::read },
];

pub(super) fn detect(head: &Head) -> Option<&'static RecordFormat> {
    RECORD_FORMATS.iter().find(|format| (format.is_shown_by)(head))
}
