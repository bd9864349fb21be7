//! One person's access point: which additions it has, and their order and punctuation.

use std::fmt;

use super::dates;
use super::name::Name;
use super::person::{Element, Fact, Person, is_papal};
use super::policy::{Addition, Policy};

/// An addition that an access point may have or lack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Scriptural,
    Fictitious,
    NonHuman,
    Years,
    MonthAndDay,
    FullerForm,
    Period,
    Profession,
    Rank,
    Other,
}

impl Step {
    /// The order in which RDA 9.19.1.2 to 9.19.1.7 try them.
    pub const ALL: [Self; 10] = [
        Self::Scriptural,
        Self::Fictitious,
        Self::NonHuman,
        Self::Years,
        Self::MonthAndDay,
        Self::FullerForm,
        Self::Period,
        Self::Profession,
        Self::Rank,
        Self::Other,
    ];

    fn of(addition: Addition) -> &'static [Self] {
        match addition {
            Addition::Designation => &[Self::Scriptural, Self::Fictitious, Self::NonHuman],
            Addition::Dates => &[Self::Years],
            Addition::MonthAndDay => &[Self::MonthAndDay],
            Addition::FullerForm => &[Self::FullerForm],
            Addition::PeriodOfActivity => &[Self::Period],
            Addition::Profession => &[Self::Profession],
            Addition::TermOfRank => &[Self::Rank],
        }
    }
}

/// RDA 9.4.1.1: a term that gives only gender or marital status is no title.
const TERMS_OF_ADDRESS: [&str; 5] = ["mr", "mrs", "ms", "miss", "mx"];

/// A person with the additions chosen so far.
#[derive(Clone, Copy)]
pub(super) struct Heading<'a> {
    pub person: &'a Person,
    steps: u16,
    has_dates_last: bool,
    /// The profession to show in place of the person's first.
    pub profession: Option<&'a str>,
}

impl<'a> Heading<'a> {
    /// The access point of a person who has no namesake.
    pub fn new(person: &'a Person, policy: &Policy) -> Self {
        let bare =
            Self { person, steps: 0, has_dates_last: policy.has_dates_last(), profession: None };
        let optional = policy.additions().iter().flat_map(|a| Step::of(*a));
        optional.copied().chain(bare.clarifier()).fold(bare, Self::with)
    }

    pub fn with(mut self, step: Step) -> Self {
        self.steps |= 1 << step as u16;
        self
    }

    fn has(self, step: Step) -> bool {
        self.steps & 1 << step as u16 != 0
    }

    /// The name needs an addition to read as a person's, and there is none to make.
    pub fn lacks_addition(self) -> bool {
        !self.person.holds(Fact::NameConveysPerson)
            && !self.person.holds(Fact::Spirit)
            && self.clarifier().is_none()
    }

    /// The addition for a name that does not convey the idea of a person. A profession is for real humans only.
    fn clarifier(self) -> Option<Step> {
        let choices = [
            (Element::FictitiousDesignation, Step::Fictitious),
            (Element::NonHumanDesignation, Step::NonHuman),
            (Element::ScripturalDesignation, Step::Scriptural),
            (Element::Profession, Step::Profession),
        ];
        let (_, step) = choices.into_iter().find(|(e, _)| self.person.has(*e))?;
        (!self.person.holds(Fact::NameConveysPerson)).then_some(step)
    }

    fn shown(self, step: Step, element: Element) -> impl Iterator<Item = &'a str> {
        self.person.values(element).filter(move |_| self.has(step))
    }

    /// Everything that follows a comma and comes before the dates.
    fn titles(self) -> Vec<&'a str> {
        let person = self.person;
        let mut titles: Vec<_> = person.values(Element::TitleOfRoyalty).collect();
        if person.holds(Fact::NobleTitleAppearsWithName) {
            titles.extend(person.values(Element::TitleOfNobility));
        }
        let usual =
            person.holds(Fact::GivenNameFirst) && person.holds(Fact::ReligiousTitleAppearsWithName);
        let religious = person.values(Element::TitleOfReligiousRank);
        titles.extend(religious.filter(|title| usual || is_papal(title)));
        if person.holds(Fact::Saint) && !person.holds(Fact::PopeOrSovereign) {
            titles.push("Saint");
        }
        if person.holds(Fact::RankAppearsWithName) {
            titles.extend(self.shown(Step::Rank, Element::TermOfRank).filter(|term| {
                !TERMS_OF_ADDRESS.contains(&term.trim_end_matches('.').to_lowercase().as_str())
            }));
        }
        titles
    }

    fn dates(self) -> Option<String> {
        let in_full = self.has(Step::MonthAndDay);
        let date = |element| {
            let first = self.person.values(element).next();
            first.filter(|_| in_full || self.has(Step::Years))
        };
        dates::life(date(Element::DateOfBirth), date(Element::DateOfDeath), in_full).or_else(|| {
            let mut periods = self.shown(Step::Period, Element::PeriodOfActivity);
            periods.find_map(dates::activity)
        })
    }
}

impl fmt::Display for Heading<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = Name::new(self.person.name());
        let is_new = |text: &&str| !name.has(text);

        let first = self.shown(Step::Profession, Element::Profession).next();
        let profession = self.profession.or(first).filter(is_new).map(term).unwrap_or_default();
        let others = self.shown(Step::Other, Element::OtherDesignation).filter(is_new);
        let others: String = others.map(|designation| format!(" ({designation})")).collect();
        let birth = self.shown(Step::MonthAndDay, Element::DateOfBirth).next();
        let in_full = birth.and_then(|birth| dates::with_month_and_day(name.dates, birth));
        let own_dates =
            in_full.or_else(|| Some(name.dates.to_owned()).filter(|dates| !dates.is_empty()));
        let dates = own_dates.or_else(|| Some(format!(", {}", self.dates()?))).unwrap_or_default();

        f.write_str(name.base)?;
        let fuller = self.shown(Step::FullerForm, Element::FullerForm).next();
        if let Some(form) = fuller.filter(|form| !name.has_fuller_form(form)) {
            write!(f, " ({form})")?;
        }
        f.write_str(name.additions)?;
        for title in self.titles().into_iter().filter(is_new) {
            write!(f, ", {title}")?;
        }
        let designations = (self.shown(Step::Scriptural, Element::ScripturalDesignation))
            .chain(self.shown(Step::Fictitious, Element::FictitiousDesignation))
            .chain(self.shown(Step::NonHuman, Element::NonHumanDesignation));
        for designation in designations.filter(is_new) {
            f.write_str(&term(designation))?;
        }
        if self.has_dates_last {
            write!(f, "{profession}{others}{dates}")?;
        } else if self.clarifier() == Some(Step::Profession) {
            // As part of 9.19.1.2 a profession precedes the dates; as 9.19.1.6 it follows them.
            write!(f, "{profession}{dates}{others}")?;
        } else {
            write!(f, "{dates}{profession}{others}")?;
        }
        if self.person.holds(Fact::Spirit) && !name.has("Spirit") {
            f.write_str(" (Spirit)")?;
        }
        Ok(())
    }
}

/// In its own parentheses, with a capital.
fn term(text: &str) -> String {
    let mut letters = text.chars();
    let initial: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!(" ({initial}{})", letters.as_str())
}
