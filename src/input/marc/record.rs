//! A MARC record, whatever format it came in.

use std::fmt;
use std::io::{self, Read};

use crate::input::record::text::without_blanks;

/// Separates the subfields of a field, as in ISO 2709.
pub(crate) const DELIMITER: char = '\u{1f}';

/// A leader and its fields. The text is decoded but not normalized.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub(crate) struct Record {
    pub(crate) leader: String,
    /// What the file calls the record: its OAI-PMH identifier, or Aleph's system number.
    pub(crate) envelope: String,
    /// Every field's tag and content, end to end: one allocation serves a whole file.
    text: String,
    ends: Vec<usize>,
}

/// A control field, or a data field with its indicators and delimited subfields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Field<'a> {
    pub(crate) tag: &'a str,
    pub(crate) content: &'a str,
}

/// A field that is to be written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct OwnedField {
    pub(crate) tag: String,
    pub(crate) content: String,
}

impl OwnedField {
    pub(crate) fn as_field(&self) -> Field<'_> {
        Field { tag: &self.tag, content: &self.content }
    }
}

impl From<Field<'_>> for OwnedField {
    fn from(field: Field<'_>) -> Self {
        Self { tag: field.tag.to_owned(), content: field.content.to_owned() }
    }
}

impl fmt::Display for OwnedField {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (indicators, subfields) = self.content.split_once(DELIMITER).unwrap_or_default();
        let indicators = indicators.replace(' ', "#");
        write!(formatter, "{} {indicators} ${}", self.tag, subfields.replace(DELIMITER, "$"))
    }
}

impl Record {
    pub(crate) fn clear(&mut self) {
        self.leader.clear();
        self.envelope.clear();
        self.text.clear();
        self.ends.clear();
    }

    /// Appends a field.
    pub(crate) fn push(&mut self, tag: &str, content: &str) -> Result<(), String> {
        if tag.len() != 3 || !tag.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return Err(format!("{tag:?} is not a field tag"));
        }
        self.text.push_str(tag);
        self.text.push_str(content);
        self.ends.push(self.text.len());
        Ok(())
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        self.fields_where(|_| true)
    }

    /// Mapping a record searches it dozens of times, so tags are compared before any text is cut.
    fn fields_where(
        &self,
        is_wanted: impl Fn(&[u8; 3]) -> bool,
    ) -> impl Iterator<Item = Field<'_>> {
        let spans =
            self.ends.iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end));
        spans
            .filter(move |span| {
                self.text.as_bytes()[span.start..].first_chunk().is_some_and(&is_wanted)
            })
            .map(|span| {
                let (tag, content) = self.text[span].split_at(3);
                Field { tag, content }
            })
    }

    pub(crate) fn tagged<'a>(&'a self, tag: &str) -> impl Iterator<Item = Field<'a>> {
        let wanted = tag.as_bytes().first_chunk().copied();
        self.fields_where(move |tag| Some(*tag) == wanted)
    }

    /// The first field with this tag.
    pub(crate) fn field(&self, tag: &str) -> Option<Field<'_>> {
        self.tagged(tag).next()
    }

    pub(crate) fn system_number(&self) -> Option<&str> {
        self.envelope.parse::<u64>().is_ok_and(|number| number > 0).then_some(&self.envelope)
    }

    pub(crate) fn oai_identifier(&self) -> Option<&str> {
        self.envelope.contains(|c: char| !c.is_ascii_digit()).then_some(&self.envelope)
    }

    /// The trimmed content of the first field with this tag, unless it is empty.
    pub(crate) fn control(&self, tag: &str) -> Option<&str> {
        let field = self.field(tag)?;
        Some(field.content.trim()).filter(|content| !content.is_empty())
    }

    /// Field 001 as people cite it: `n  50055235 ` is `n50055235`.
    pub(crate) fn control_number(&self) -> Option<String> {
        self.control("001").map(without_blanks)
    }

    /// One position of the leader.
    pub(crate) fn leader_at(&self, position: usize) -> u8 {
        self.leader.as_bytes().get(position).map_or(b' ', |b| *b)
    }

    /// One position of field 008, if that has its proper length.
    pub(crate) fn fixed(&self, position: usize) -> Option<u8> {
        let field = self.field("008")?;
        field.content.as_bytes().get(position).copied().filter(|_| field.content.len() == 40)
    }

    /// Whether the name is that of several people.
    pub(crate) fn is_undifferentiated(&self) -> bool {
        self.fixed(32) == Some(b'b')
    }

    /// The first 1XX field.
    pub(crate) fn heading(&self) -> Option<Field<'_>> {
        self.headings().next()
    }

    /// Some libraries give a 1XX for each script.
    pub(crate) fn headings(&self) -> impl Iterator<Item = Field<'_>> {
        self.fields_where(|tag| tag[0] == b'1')
    }

    /// The 880 fields, each with the tag of the field that it stands for.
    pub(crate) fn other_scripts(&self) -> impl Iterator<Item = Field<'_>> {
        self.tagged("880").filter_map(|field| {
            let tag = field.first('6')?.trim().get(..3)?;
            tag.bytes().all(|byte| byte.is_ascii_digit()).then_some(Field { tag, ..field })
        })
    }

    /// The field that one of [`Record::other_scripts`] is paired with.
    pub(crate) fn partner(&self, other_script: Field<'_>) -> Option<Field<'_>> {
        let occurrence = other_script.occurrence()?;
        self.tagged(other_script.tag).find(|field| field.occurrence() == Some(occurrence))
    }

    /// The 5XX fields.
    pub(crate) fn see_also(&self) -> impl Iterator<Item = Field<'_>> {
        self.fields_where(|tag| tag[0] == b'5')
    }

    /// The index at which a new field keeps tag order: after the last whose tag is not higher.
    pub(crate) fn place_for(&self, tag: &str) -> usize {
        let before = self.fields().enumerate();
        let before = before.filter(|(_, field)| field.tag <= tag).last();
        before.map_or(0, |(index, _)| index + 1)
    }

    /// Writes the record in a private form that [`Record::unpack`] reads back.
    pub(crate) fn pack(&self, out: &mut impl io::Write) -> io::Result<()> {
        let sizes = [self.leader.len(), self.envelope.len(), self.text.len(), self.ends.len()];
        for number in sizes.iter().chain(&self.ends) {
            let number = u32::try_from(*number).map_err(io::Error::other)?;
            out.write_all(&number.to_le_bytes())?;
        }
        out.write_all(self.leader.as_bytes())?;
        out.write_all(self.envelope.as_bytes())?;
        out.write_all(self.text.as_bytes())
    }

    pub(crate) fn unpack(&mut self, mut input: &[u8]) -> io::Result<()> {
        let mut number = || {
            let mut bytes = [0; 4];
            input.read_exact(&mut bytes)?;
            io::Result::Ok(u32::from_le_bytes(bytes) as usize)
        };
        let lengths = [number()?, number()?, number()?];
        let fields = number()?;
        self.ends.clear();
        for _ in 0..fields {
            self.ends.push(number()?);
        }
        let mut rest = simdutf8::basic::from_utf8(input).map_err(io::Error::other)?;
        for (string, length) in
            [&mut self.leader, &mut self.envelope, &mut self.text].into_iter().zip(lengths)
        {
            let part;
            (part, rest) = rest.split_at_checked(length).ok_or(io::ErrorKind::InvalidData)?;
            part.clone_into(string);
        }
        Ok(())
    }
}

impl<'a> Field<'a> {
    pub(crate) fn is_control(self) -> bool {
        self.tag.starts_with("00") || !self.content.contains(DELIMITER)
    }

    /// The first (0) or second (1) indicator, blank if it is missing.
    pub(crate) fn indicator(self, index: usize) -> char {
        let mut indicators = self.content.chars().take_while(|&c| c != DELIMITER);
        indicators.nth(index).unwrap_or(' ')
    }

    pub(crate) fn subfields(self) -> impl Iterator<Item = (char, &'a str)> {
        // The delimiter that follows the indicators or a code is near, and not worth a call.
        let next_delimiter = |text: &str| {
            let is_delimiter = |byte: &u8| *byte == DELIMITER as u8;
            let near = text.as_bytes().iter().take(4).position(is_delimiter);
            near.or_else(|| memchr::memchr(DELIMITER as u8, text.as_bytes())).unwrap_or(text.len())
        };
        let mut rest = &self.content[next_delimiter(self.content)..];
        std::iter::from_fn(move || {
            loop {
                let after = rest.get(1..)?;
                let part;
                (part, rest) = after.split_at(next_delimiter(after));
                let mut chars = part.chars();
                if let Some(code) = chars.next() {
                    return Some((code, chars.as_str()));
                }
            }
        })
    }

    /// Whether `$w` hides this 5XX in favour of a 663 note, as for a writer with many pseudonyms.
    pub(crate) fn is_for_663(self) -> bool {
        self.first('w').is_some_and(|codes| codes.as_bytes().get(3) == Some(&b'c'))
    }

    /// The number in `$6` that pairs a field with its form in another script.
    fn occurrence(self) -> Option<&'a str> {
        self.first('6')?.trim().get(4..6).filter(|number| *number != "00")
    }

    /// Whether there is a subfield with one of these codes.
    pub(crate) fn has_any(self, codes: &str) -> bool {
        self.subfields().any(|(code, _)| codes.bytes().any(|wanted| char::from(wanted) == code))
    }

    /// The values of one subfield.
    pub(crate) fn values(self, code: char) -> impl Iterator<Item = &'a str> {
        let matching = self.subfields().filter(move |(c, _)| *c == code);
        matching.map(|(_, value)| value)
    }

    pub(crate) fn first(self, code: char) -> Option<&'a str> {
        self.values(code).next()
    }
}

/// Appends a subfield to the content of a field.
pub(crate) fn push_subfield(content: &mut String, code: char, value: &str) {
    content.push(DELIMITER);
    content.push(code);
    content.push_str(value);
}
