//! The choices that the rules leave to an agency.

/// An addition that the rules ask for only to tell namesakes apart, but allow at any time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Addition {
    /// The scriptural, fictitious and non-human designations (RDA 9.6.1.6 to 9.6.1.8).
    Designation,
    /// The years of birth and death (9.19.1.3).
    Dates,
    /// The fuller form of the name (9.19.1.4).
    FullerForm,
    /// The period of activity, where the years of birth and death are not shown (9.19.1.5).
    PeriodOfActivity,
    /// The profession or occupation (9.19.1.6).
    Profession,
    /// The term of rank, honour or office (9.19.1.7).
    TermOfRank,
    /// The dates with the month and day of birth, or else of death, where those are known (9.19.1.3).
    MonthAndDay,
}

/// Which additions are made even to a name that no one else has. The default is [`Policy::jsc`].
#[derive(Clone, Debug)]
pub struct Policy {
    always: Vec<Addition>,
    has_dates_last: bool,
}

impl Policy {
    /// The Joint Steering Committee's text: a scriptural, fictitious or non-human designation is always added.
    pub fn jsc() -> Self {
        Self::lc().always(Addition::Designation)
    }

    /// The Library of Congress's response: such a designation is added only where it is needed.
    pub fn lc() -> Self {
        Self { always: Vec::new(), has_dates_last: false }
    }

    /// What the records of the LC/NACO file do: dates and designations are always added, and only
    /// *(Spirit)* follows the dates.
    pub fn naco() -> Self {
        Self { has_dates_last: true, ..Self::jsc().always(Addition::Dates) }
    }

    /// Takes up an optional addition.
    #[must_use]
    pub fn always(mut self, addition: Addition) -> Self {
        self.always.push(addition);
        self
    }

    pub(super) fn has_dates_last(&self) -> bool {
        self.has_dates_last
    }

    pub(super) fn additions(&self) -> &[Addition] {
        &self.always
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self::jsc()
    }
}
