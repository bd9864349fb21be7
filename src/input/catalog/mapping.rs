//! How records come back out of the spool.

use std::io;

use super::account::{Account, Resolution, Wording};
use crate::input::record::{Description, Identity, Record};
use crate::input::tally::account;

/// Turns packed records into descriptions. A format whose records are quicker to pack than to map,
/// as MARC's are, has a mapping of its own, which runs beside the writing of triples.
pub(crate) trait Mapping: Wording + Send {
    /// Takes up the next record, and says which it is.
    fn unpack(&mut self, packed: &[u8]) -> io::Result<Identity>;

    /// What the record that was taken up says.
    fn describe(
        &mut self,
        packed: &[u8],
        identity: &Identity,
        account: &mut Account,
    ) -> io::Result<Description>;

    /// The record that was taken up is an older version.
    fn pass_over(&mut self) {}
}

/// Records that their reader has mapped, packed as two JSON values.
#[derive(Default)]
pub(super) struct Whole {
    /// Where the description of the record that was taken up starts.
    description: usize,
}

impl Whole {
    pub fn pack(record: &Record, out: &mut Vec<u8>) -> io::Result<()> {
        serde_json::to_writer(&mut *out, &record.identity)?;
        Ok(serde_json::to_writer(out, &record.description)?)
    }
}

impl Mapping for Whole {
    fn unpack(&mut self, packed: &[u8]) -> io::Result<Identity> {
        let mut values = serde_json::Deserializer::from_slice(packed).into_iter();
        let identity = values.next().ok_or(io::ErrorKind::UnexpectedEof)??;
        self.description = values.byte_offset();
        Ok(identity)
    }

    fn describe(
        &mut self,
        packed: &[u8],
        _: &Identity,
        _: &mut Account,
    ) -> io::Result<Description> {
        // One check of the whole text is quicker than one for each string.
        let text =
            simdutf8::basic::from_utf8(&packed[self.description..]).map_err(io::Error::other)?;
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
