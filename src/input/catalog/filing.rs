//! Under which key a record is filed, when a record of someone else has its number.

use crate::input::record::{Identity, Likeness, Traits};

/// Past this many records with one number, a key is made from the heading, which needs no search.
const NUMBERED_KEYS: usize = 16;

/// Of each kind of warning, this many are spelt out.
const NAMED_RECORDS: usize = 5;

/// What parts a key from its suffix. Escaping keeps it out of every number.
pub(super) const SUFFIX_MARK: char = '~';

#[derive(Default)]
pub(super) struct Filing {
    /// Empty for the first record with its number.
    pub suffix: String,
    /// Set where the user should know of it.
    likeness: Option<Likeness>,
}

/// `occupant` gives the traits of the record that has a key, if one does.
pub(super) fn file<E>(
    identity: &Identity,
    mut occupant: impl FnMut(&str) -> Result<Option<Traits>, E>,
) -> Result<Filing, E> {
    let Some(traits) = &identity.clues.traits else { return Ok(Filing::default()) };
    let mut is_unsure = false;
    for count in 1..=NUMBERED_KEYS {
        let suffix = if count == 1 { String::new() } else { format!("{SUFFIX_MARK}{count}") };
        let Some(earlier) = occupant(&[&*identity.key, &suffix].concat())? else {
            return Ok(match count {
                1 => Filing::default(),
                // Once a number is known to be shared, it no longer speaks for a version.
                2 if is_unsure => Filing { likeness: Some(Likeness::Unsure), ..Filing::default() },
                _ => Filing { suffix, likeness: Some(Likeness::Different) },
            });
        };
        match traits.likeness(&earlier) {
            Likeness::Same => return Ok(Filing { suffix, likeness: None }),
            likeness => is_unsure = likeness == Likeness::Unsure,
        }
    }
    let words = [identity.name_key().unwrap_or_default(), identity.identifiers.concat()].concat();
    let suffix = format!("{SUFFIX_MARK}{:08x}", crc32fast::hash(words.as_bytes()));
    Ok(Filing { suffix, likeness: Some(Likeness::Different) })
}

/// Gives the record its key, and its agent the IRI that follows from that.
pub(super) fn add_suffix(identity: &mut Identity, suffix: &str) {
    if let Ok(agent) = &mut identity.agent
        && agent.iri.strip_suffix(&identity.key).is_some_and(|base| base.ends_with("agent/"))
    {
        agent.iri.push_str(suffix);
    }
    identity.key.push_str(suffix);
}

/// One kind of warning.
#[derive(Default)]
struct Doubts {
    named: Vec<String>,
    count: usize,
}

#[derive(Default)]
pub(super) struct Warnings {
    kept_apart: Doubts,
    taken_for_versions: Doubts,
}

impl Warnings {
    pub fn note(&mut self, identity: &Identity, filing: &Filing) {
        let doubts = match filing.likeness {
            Some(Likeness::Different) => &mut self.kept_apart,
            Some(Likeness::Unsure) => &mut self.taken_for_versions,
            _ => return,
        };
        doubts.count += 1;
        if doubts.named.len() < NAMED_RECORDS {
            let label =
                identity.agent.as_ref().map(|agent| format!(" (\"{}\")", agent.heading.label));
            doubts
                .named
                .push([identity.control_number.clone(), label.unwrap_or_default()].concat());
        }
    }

    pub fn report(&self) -> impl Iterator<Item = String> {
        let kinds = [
            (&self.kept_apart, "the number of a record of someone else; both are kept"),
            (
                &self.taken_for_versions,
                "the number of a record with another heading; only the newer is kept",
            ),
        ];
        kinds.into_iter().flat_map(|(doubts, words)| {
            let named = doubts.named.iter().map(move |name| format!("record {name} has {words}"));
            let more = doubts.count - doubts.named.len();
            let rest = (more > 0).then(|| format!("{more} more records have {words}"));
            named.chain(rest).map(|warning| format!("warning: {warning}"))
        })
    }
}
