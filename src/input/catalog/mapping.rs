//! How records come back out of the spool.

use std::io;

use super::account::{Account, Resolution, Wording};
use crate::input::record::{Description, Identity};
use crate::input::tally::account;

/// Turns packed records into descriptions. A format whose records are quicker to pack than to map,
/// as MARC's are, has a mapping of its own, which runs beside the writing of triples.
pub(crate) trait Mapping: Wording + Send {
    fn describe(
        &mut self,
        packed: &[u8],
        identity: &Identity,
        account: &mut Account,
    ) -> io::Result<Description>;

    /// Takes an older version of a record, which is not described.
    fn pass_over(&mut self, _packed: &[u8]) -> io::Result<()> {
        Ok(())
    }
}

/// Descriptions that their reader has mapped. They are packed as JSON, since a link leaves its
/// empty fields out, which takes a format with names.
pub(super) struct Whole;

impl Whole {
    pub fn pack(description: &Description, out: &mut Vec<u8>) -> io::Result<()> {
        Ok(serde_json::to_writer(out, description)?)
    }
}

impl Mapping for Whole {
    fn describe(
        &mut self,
        packed: &[u8],
        _: &Identity,
        _: &mut Account,
    ) -> io::Result<Description> {
        // One check of the whole text is quicker than one for each string.
        let text = simdutf8::basic::from_utf8(packed).map_err(io::Error::other)?;
        Ok(serde_json::from_str(text)?)
    }
}

impl Wording for Whole {
    fn noun(&self) -> &'static str {
        "record|records"
    }

    fn account_for_links(&self, resolution: &Resolution) -> Option<String> {
        let tallies = resolution.tallies();
        tallies.iter().any(|(count, _)| *count > 0).then(|| account("link|links", &tallies, &[]))
    }
}
