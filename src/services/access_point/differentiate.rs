//! Telling namesakes apart with as few additions as the rules allow.

use std::fmt;

use rustc_hash::FxHashMap;

use super::heading::{Heading, Step};
use super::person::{Element, Fact, Person};
use super::policy::Policy;
use crate::input::record::text::naco;

/// A person's authorized access point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AccessPoint {
    text: String,
    undifferentiated: bool,
    lacks_addition: bool,
}

impl AccessPoint {
    /// The text, with its punctuation.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Another of the persons has the same access point, and no element tells them apart.
    pub fn is_undifferentiated(&self) -> bool {
        self.undifferentiated
    }

    /// The name does not convey the idea of a person, and no profession or designation was given to add.
    pub fn lacks_addition(&self) -> bool {
        self.lacks_addition
    }
}

impl fmt::Display for AccessPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The access point of each person, in the same order. No person's result depends on that order.
///
/// Access points are compared by the NACO rules, which ignore case, diacritics and most punctuation.
pub fn build(persons: &[Person], policy: &Policy) -> Vec<AccessPoint> {
    let mut headings: Vec<_> = persons.iter().map(|p| Heading::new(p, policy)).collect();
    let (spirits, others): (Vec<_>, Vec<_>) =
        (0..persons.len()).partition(|&n| persons[n].holds(Fact::Spirit));
    differentiate(&mut headings, &others);

    // A spirit's access point is built on that of its person, additions included.
    let described: FxHashMap<_, _> =
        others.iter().map(|&n| (persons[n].description(), n)).collect();
    for &spirit in &spirits {
        if let Some(&person) = described.get(&persons[spirit].description()) {
            headings[spirit] = headings[person];
            headings[spirit].person = &persons[spirit];
        }
    }
    differentiate(&mut headings, &spirits);

    let mut built: Vec<_> = (headings.iter())
        .map(|heading| AccessPoint {
            text: heading.to_string(),
            undifferentiated: false,
            lacks_addition: heading.lacks_addition(),
        })
        .collect();
    for n in namesakes(&headings, 0..persons.len()).into_iter().flatten() {
        built[n].undifferentiated = true;
    }
    built
}

/// Goes round again because an addition can make a new clash, with a name that has it built in.
fn differentiate(headings: &mut [Heading], among: &[usize]) {
    let mut changed = true;
    while changed {
        changed = false;
        let mut groups = namesakes(headings, among.iter().copied());
        for step in Step::ALL {
            for group in &groups {
                changed |= try_step(headings, group, step);
            }
            let still_alike = |group: Vec<usize>| namesakes(headings, group);
            groups = groups.into_iter().flat_map(still_alike).collect();
        }
    }
}

/// Makes the addition to all of the group at once, if it tells any of them from the rest.
fn try_step(headings: &mut [Heading], group: &[usize], step: Step) -> bool {
    let mut longer: Vec<_> = group.iter().map(|&n| headings[n]).collect();
    if step == Step::Profession {
        choose_professions(&mut longer);
    }
    let keys: Vec<_> = longer.iter().map(|heading| key(heading.with(step))).collect();
    let helps = keys.iter().any(|key| *key != keys[0]);
    if helps {
        for (&n, heading) in group.iter().zip(longer) {
            headings[n] = heading.with(step);
        }
    }
    helps
}

/// Gives each person the profession that the fewest of the namesakes share.
fn choose_professions(group: &mut [Heading]) {
    let mut holders = FxHashMap::<String, usize>::default();
    for profession in group.iter().flat_map(|h| h.person.values(Element::Profession)) {
        *holders.entry(normalize(profession)).or_default() += 1;
    }
    // Choosing only once lets the rounds come to an end.
    for heading in group.iter_mut().filter(|h| h.profession.is_none()) {
        let professions = heading.person.values(Element::Profession);
        heading.profession = professions.min_by_key(|p| holders[&normalize(p)]);
    }
}

/// The groups of two or more whose access points are the same.
fn namesakes(headings: &[Heading], among: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut groups = FxHashMap::<String, Vec<usize>>::default();
    for n in among {
        groups.entry(key(headings[n])).or_default().push(n);
    }
    groups.into_values().filter(|group| group.len() > 1).collect()
}

fn key(heading: Heading) -> String {
    // Without its hyphen, a year of death would pass for a year of birth.
    normalize(&heading.to_string().replace(", -", ", died "))
}

fn normalize(text: &str) -> String {
    let mut normalized = String::new();
    naco(text, true, &mut normalized);
    normalized
}
