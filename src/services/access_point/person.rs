//! What is known of a person before an access point is made.

use super::{dates, profession};
use crate::dates::is_placeholder;
use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

/// A piece of text that can go into an access point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Element {
    /// The parts of the name that the preferred name shortens or leaves out (RDA 9.5).
    FullerForm,
    /// Such as `Queen of Great Britain` (9.4.1.4).
    TitleOfRoyalty,
    /// Such as `comte` (9.4.1.5).
    TitleOfNobility,
    /// Such as `Pope` or `Sister, S.C.N.` (9.4.1.6 to 9.4.1.8).
    TitleOfReligiousRank,
    /// Another term of rank, honour or office, such as `Captain` (9.4.1.9).
    TermOfRank,
    /// A year, an ISO 8601 or EDTF date, or words to be used as they are.
    DateOfBirth,
    /// In the same forms as the date of birth.
    DateOfDeath,
    /// Such as `1623-1645` or `12th century`.
    PeriodOfActivity,
    /// A profession or occupation (9.16). Of several, the most telling is used.
    Profession,
    /// Such as `Biblical figure` (9.6.1.6).
    ScripturalDesignation,
    /// Such as `Fictitious character` (9.6.1.7).
    FictitiousDesignation,
    /// A type, species or breed, such as `Whale` (9.6.1.8).
    NonHumanDesignation,
    /// Such as `Brother of Andrew Lang` (9.6.1.9).
    OtherDesignation,
}

/// A yes or no that the cataloguer supplies, because a program cannot judge it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fact {
    /// The person is a Christian saint. No unless given.
    Saint,
    /// This is the spirit of the person described. No unless given.
    Spirit,
    /// The name sounds like a person's. Yes unless given.
    NameConveysPerson,
    /// The preferred name begins with a given name. Yes unless given.
    GivenNameFirst,
    /// The title of nobility commonly appears with the name. Yes unless given.
    NobleTitleAppearsWithName,
    /// The title of religious rank commonly appears with the name. Yes unless given.
    ReligiousTitleAppearsWithName,
    /// The term of rank, honour or office appears with the name. Yes unless given.
    RankAppearsWithName,
    /// The person is a pope, emperor, empress, king or queen. Unless given, an English title decides.
    PopeOrSovereign,
}

/// A preferred name, with the elements and judgements that an access point is built from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Person {
    id: Option<String>,
    name: String,
    elements: BTreeMap<Element, Vec<String>>,
    facts: BTreeMap<Fact, bool>,
    notices: Vec<String>,
}

impl Person {
    /// A person of whom only the preferred name is known, in the form it files under: `Kent, Clark`.
    pub fn new(preferred_name: &str) -> Self {
        Self {
            id: None,
            name: tidy(preferred_name),
            elements: BTreeMap::new(),
            facts: BTreeMap::new(),
            notices: Vec::new(),
        }
    }

    /// Adds a value of an element. An empty or repeated value is passed over, and so is one such as
    /// `N/A`. A profession is put in the singular. See [`Self::notices`] for what is left out.
    #[must_use]
    pub fn with(mut self, element: Element, value: &str) -> Self {
        let value = tidy(value);
        let value = without_parentheses(&value);
        let is_date = matches!(element, Element::DateOfBirth | Element::DateOfDeath);
        let value = if is_date { dates::bare(value) } else { value };
        if is_placeholder(value) || is_date && dates::is_filler(value) {
            return self;
        }
        let usable = match element {
            _ if is_date && !dates::has_form(value) => {
                Err(format!("the date {value:?} has no form in RDA"))
            }
            Element::PeriodOfActivity if dates::activity(value).is_none() => {
                Err(format!("the period {value:?} has no form in RDA"))
            }
            Element::Profession => profession::singular(value)
                .ok_or_else(|| format!("the profession {value:?} has no sure singular")),
            Element::OtherDesignation => Ok(profession::one_of_a_group(value)),
            _ => Ok(value.to_owned()),
        };
        match usable {
            Ok(value) if self.values(element).any(|known| known == value) => {}
            Ok(value) => self.elements.entry(element).or_default().push(value),
            Err(cause) => self.notices.push(cause + ", and is left out"),
        }
        if is_date && self.dies_before_birth() {
            self.notices.push("the date of death is before the date of birth".to_owned());
        }
        self
    }

    fn dies_before_birth(&self) -> bool {
        let birth = self.values(Element::DateOfBirth).next();
        let death = self.values(Element::DateOfDeath).next();
        birth.zip(death).is_some_and(|(birth, death)| dates::are_reversed(birth, death))
    }

    /// A line for each value that cannot go into an access point, such as the date `195X`, and
    /// for dates that cannot both be right.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// Records a judgement.
    #[must_use]
    pub fn with_fact(mut self, fact: Fact, holds: bool) -> Self {
        self.facts.insert(fact, holds);
        self
    }

    /// Sets the caller's own key for the person, which has no effect on the access point.
    #[must_use]
    pub fn with_id(mut self, id: &str) -> Self {
        self.id = Some(id.into());
        self
    }

    /// The IRI or the `id` cell that the person was read with.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The preferred name.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn values(&self, element: Element) -> impl Iterator<Item = &str> {
        let values = self.elements.get(&element);
        values.into_iter().flatten().map(String::as_str)
    }

    pub(super) fn has(&self, element: Element) -> bool {
        self.elements.contains_key(&element)
    }

    pub(super) fn has_title(&self, title: &str) -> bool {
        let title = tidy(title);
        let kinds =
            [Element::TitleOfRoyalty, Element::TitleOfNobility, Element::TitleOfReligiousRank];
        let mut titles = kinds.into_iter().flat_map(|kind| self.values(kind));
        titles.any(|known| known == without_parentheses(&title))
    }

    pub(super) fn holds(&self, fact: Fact) -> bool {
        self.facts.get(&fact).copied().unwrap_or_else(|| match fact {
            Fact::Saint | Fact::Spirit => false,
            Fact::PopeOrSovereign => {
                self.values(Element::TitleOfReligiousRank).any(is_papal)
                    || self.values(Element::TitleOfRoyalty).any(is_sovereign)
            }
            // "In case of doubt, add the title."
            _ => true,
        })
    }

    /// Equal for a person and for that person's spirit.
    pub(super) fn description(&self) -> (&str, &BTreeMap<Element, Vec<String>>) {
        (&self.name, &self.elements)
    }
}

pub(super) fn is_papal(title: &str) -> bool {
    names_rank(title, &["pope", "antipope"])
}

fn is_sovereign(title: &str) -> bool {
    names_rank(title, &["emperor", "empress", "king", "queen"])
}

/// Looks only before "of" or a comma: the consort of an emperor is no emperor.
fn names_rank(title: &str, ranks: &[&str]) -> bool {
    let own_title = title.split(',').next().unwrap_or_default().to_lowercase();
    let mut words = own_title.split(' ').take_while(|word| *word != "of");
    words.any(|word| ranks.contains(&word))
}

/// NFC with single spaces, and without the comma that MARC leaves at the end of a subfield.
fn tidy(text: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || c.is_control();
    let words: Vec<_> = text.split(is_gap).filter(|w| !w.is_empty()).collect();
    let text = words.join(" ").replace(['\u{200b}', '\u{feff}'], "");
    text.trim_matches([',', ' ']).nfc().collect()
}

fn without_parentheses(value: &str) -> &str {
    let inner = value.strip_prefix('(').and_then(|v| v.strip_suffix(')'));
    inner.filter(|v| !v.contains(['(', ')'])).unwrap_or(value).trim()
}
