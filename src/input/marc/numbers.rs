//! Whose numbers a record holds, and the numbers in its fields.

use super::record::{Field, Record};
use crate::input::record::identifiers::{canonical, is_lc_name};
use crate::input::record::text::without_blanks;
use crate::input::record::{Identity, Minter};

/// Whether the record is from LC's file, or a library's copy of one that is. Other libraries, such
/// as NUKAT, put numbers of the same shape into 001 and 010.
pub(super) fn is_from_lc(record: &Record, source: Option<&str>) -> bool {
    if source == Some("DLC") {
        return true;
    }
    let cataloguing = record.field("040");
    let language = cataloguing.and_then(|field| field.first('b')).map(str::trim);
    if language.is_some_and(|language| !language.eq_ignore_ascii_case("eng")) {
        return false;
    }
    let has_no_source = matches!(source, None | Some("OCoLC"));
    let has_lc_number = || record.control_number().is_some_and(|number| is_lc_name(&number));
    // 008/39 is `c` for a cooperative programme, as NACO is, and `d` for a library on its own.
    let is_unclaimed = has_no_source
        && (language.is_some()
            || cataloguing.is_none_or(|field| !field.has_any("ac"))
            || has_lc_number() && record.fixed(39) != Some(b'd'));
    let is_from_naco = record.fixed(39) == Some(b'c') && (has_no_source || language.is_some());
    let names_lc = |field: Field<'_>| field.subfields().any(|(_, code)| code.trim() == "DLC");
    let mut system_numbers = record.tagged("035").flat_map(|field| field.values('a'));
    is_unclaimed
        || cataloguing.is_some_and(names_lc)
        || is_from_naco
        || system_numbers
            .any(|number| number.starts_with("(DLC)") || number.starts_with("(OCoLC)oca"))
}

/// Reads the numbers by which one record cites others.
#[derive(Clone, Copy)]
pub(super) struct Citing<'a> {
    /// Whose a number is that does not say.
    pub source: Option<&'a str>,
    /// The record's own numbers have the shape of LC's, and are not.
    pub mimics_lc: bool,
    pub minter: &'a Minter,
}

impl<'a> Citing<'a> {
    pub fn of(identity: &'a Identity, minter: &'a Minter) -> Self {
        Self { source: identity.source.as_deref(), mimics_lc: identity.clues.mimics_lc, minter }
    }

    /// The value of a `$0` or a `$1`.
    pub fn identifier(self, value: &str) -> Option<String> {
        match self.minter.record_key(value.trim()) {
            Some(key) => {
                let key = percent_encoding::percent_decode_str(key).decode_utf8_lossy();
                key.split_once('/').map_or_else(
                    || canonical(&key, None),
                    |(source, number)| canonical(number, Some(source)),
                )
            }
            None if !self.mimics_lc && is_lc_name(&without_blanks(value)) => {
                canonical(value, Some("DLC"))
            }
            None => canonical(value, self.source),
        }
    }

    pub fn identifiers(self, field: Field<'_>) -> Vec<String> {
        let values = field.subfields().filter(|(code, _)| matches!(code, '0' | '1'));
        let mut identifiers: Vec<_> =
            values.filter_map(|(_, value)| self.identifier(value)).collect();
        identifiers.dedup();
        identifiers
    }

    pub fn local_numbers(self, field: Field<'_>) -> Vec<String> {
        let values = field.subfields().filter(|(code, value)| is_local_number(*code, value));
        values.filter_map(|(_, value)| canonical(value, self.source)).collect()
    }
}

/// Whether a subfield holds a record's number, as the Czech `$7` and Koha's `$9` do. Elsewhere they
/// hold a script, a remark or a provenance.
pub(crate) fn is_local_number(code: char, value: &str) -> bool {
    let value = value.trim();
    let number = value.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    let number = number.map_or(value, |(_, number)| number);
    matches!(code, '7' | '9')
        && !value.starts_with("(dp")
        && number.contains(|c: char| c.is_ascii_digit())
        && number.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
}
