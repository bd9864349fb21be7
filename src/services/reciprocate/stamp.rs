//! The marks that a record gets for having been changed.

use oxsdatatypes::{DateTime, Integer};
use serde::Deserialize;

use crate::input::marc::format::Revision;
use crate::input::marc::record::{OwnedField, Record, push_subfield};
use crate::input::record::version;

/// 008/29, which says whether a record has tracings and whether they follow its rules.
const REFERENCE_EVALUATION: usize = 29;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Stamp {
    /// Set 005 to the present.
    date: bool,
    /// Set leader/05 to "corrected".
    status: bool,
    /// Change 008/29 from "no tracings" to "consistent tracings".
    references: bool,
}

/// The time in UTC, as 005 has it.
pub(super) fn now() -> String {
    let now = DateTime::now();
    let second = Integer::try_from(now.second()).map_or(0, i64::from);
    let parts = [now.month(), now.day(), now.hour(), now.minute()];
    format!("{}{}{second:02}.0", now.year(), parts.map(|part| format!("{part:02}")).concat())
}

impl Stamp {
    pub fn revision(&self, record: &Record, now: &str, agency: Option<&str>) -> Revision {
        let mut revision = Revision { status: self.status.then_some('c'), ..Revision::default() };
        let mut replace = |tag: &str, content| {
            revision.replaced.push(OwnedField { tag: tag.to_owned(), content })
        };
        // An earlier time would make this an older version.
        if self.date && version(record.control("005").unwrap_or_default()) < version(now) {
            replace("005", now.to_owned());
        }
        if let Some(fixed) = record.field("008")
            && self.references
            && record.fixed(REFERENCE_EVALUATION) == Some(b'n')
        {
            let mut content = fixed.content.to_owned();
            content.replace_range(REFERENCE_EVALUATION..=REFERENCE_EVALUATION, "a");
            replace("008", content);
        }
        let cataloguing = record.field("040");
        let last_modifier = cataloguing.and_then(|field| field.values('d').last()).map(str::trim);
        if let Some(agency) = agency.filter(|agency| Some(*agency) != last_modifier) {
            let mut content = cataloguing.map_or("  ", |field| field.content).to_owned();
            push_subfield(&mut content, 'd', agency);
            replace("040", content);
        }
        revision
    }
}
