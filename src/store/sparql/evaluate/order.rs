//! A total order of terms, for `ORDER BY`, `MIN` and `MAX`.
//!
//! SPARQL orders no value before blank nodes, IRIs and literals, and leaves open how literals of
//! different kinds compare. Here numbers come first, then booleans, dates, times and durations, each
//! by value, and last all other literals by their text.

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, TermRef};
use oxsdatatypes::{DateTime, Decimal, Double, Duration, TimezoneOffset};
use spareval::ExpressionTerm;
use std::cmp::Ordering;
use std::sync::LazyLock;

const SECONDS_PER_MONTH: f64 = 2_629_746.0;

/// Where a term falls, as far as that can be told without its whole text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Unbound,
    BlankNode,
    Iri,
    /// The nearest double in an order of its bits, and the exact value where there is one.
    Number(i64, Option<Decimal>),
    Boolean(bool),
    Instant(Option<Decimal>),
    Time(i64),
    Duration(i64),
    /// The first bytes of the text.
    Text(u64),
}

impl Rank {
    pub fn of(term: Option<TermRef>) -> Self {
        match term {
            None => Self::Unbound,
            Some(TermRef::BlankNode(_)) => Self::BlankNode,
            Some(TermRef::NamedNode(_)) => Self::Iri,
            Some(TermRef::Literal(literal)) => by_value(literal).unwrap_or_else(|| {
                let mut start = [0; 8];
                start.iter_mut().zip(literal.value().bytes()).for_each(|(to, byte)| *to = byte);
                Self::Text(u64::from_be_bytes(start))
            }),
        }
    }

    /// Whether two terms of this rank still have to be compared by [`by_text`].
    pub fn needs_text(self) -> bool {
        matches!(self, Self::BlankNode | Self::Iri | Self::Text(_))
    }
}

pub(super) fn compare(a: TermRef, b: TermRef) -> Ordering {
    let rank = Rank::of(Some(a));
    let text = || if rank.needs_text() { by_text(a, b) } else { Ordering::Equal };
    rank.cmp(&Rank::of(Some(b))).then_with(text)
}

pub(super) fn by_text(a: TermRef, b: TermRef) -> Ordering {
    fn parts(term: TermRef<'_>) -> (&str, &str, Option<&str>) {
        match term {
            TermRef::NamedNode(node) => (node.as_str(), "", None),
            TermRef::BlankNode(node) => (node.as_str(), "", None),
            TermRef::Literal(text) => (text.value(), text.datatype().as_str(), text.language()),
        }
    }
    parts(a).cmp(&parts(b))
}

fn by_value(literal: LiteralRef) -> Option<Rank> {
    use ExpressionTerm as T;
    if literal.language().is_some() || literal.datatype() == xsd::STRING {
        return None;
    }
    let exact = |number: Decimal| Rank::Number(bits(Double::from(number).into()), Some(number));
    if literal.datatype() == xsd::INTEGER
        && let Ok(integer) = literal.value().parse::<i64>()
    {
        return Some(exact(integer.into()));
    }
    let inexact = |number: Double| Rank::Number(bits(number.into()), number.try_into().ok());
    let duration = |duration: Duration| {
        let months = (duration.years() * 12 + duration.months()) as f64;
        let minutes = (duration.days() as f64 * 24.0 + duration.hours() as f64) * 60.0
            + duration.minutes() as f64;
        let seconds = f64::from(Double::from(duration.seconds()));
        Rank::Duration(bits(months * SECONDS_PER_MONTH + minutes * 60.0 + seconds))
    };
    Some(match T::from(oxrdf::Term::from(literal.into_owned())) {
        T::IntegerLiteral(integer) => exact(integer.into()),
        T::DecimalLiteral(decimal) => exact(decimal),
        T::FloatLiteral(float) => inexact(float.into()),
        T::DoubleLiteral(double) => inexact(double),
        T::BooleanLiteral(boolean) => Rank::Boolean(boolean.into()),
        T::DateTimeLiteral(instant) => since_1970(instant),
        T::DateLiteral(date) => since_1970(date.try_into().ok()?),
        T::GYearMonthLiteral(month) => start_of(&month.to_string(), "-01")?,
        T::GYearLiteral(year) => start_of(&year.to_string(), "-01-01")?,
        T::TimeLiteral(time) => {
            let offset = time.timezone().map_or(0, |zone| zone.hours() * 60 + zone.minutes());
            let minutes = i64::from(time.hour()) * 60 + i64::from(time.minute()) - offset;
            Rank::Time(bits(minutes as f64 * 60.0 + f64::from(Double::from(time.second()))))
        }
        T::DurationLiteral(length) => duration(length),
        T::YearMonthDurationLiteral(length) => duration(length.into()),
        T::DayTimeDurationLiteral(length) => duration(length.into()),
        _ => return None,
    })
}

/// A year or a month falls at its first day. One with a time zone is ordered as text.
fn start_of(period: &str, first_day: &str) -> Option<Rank> {
    Some(since_1970(format!("{period}{first_day}T00:00:00").parse().ok()?))
}

/// A time with no zone counts as UTC.
fn since_1970(instant: DateTime) -> Rank {
    static START: LazyLock<Option<DateTime>> =
        LazyLock::new(|| "1970-01-01T00:00:00Z".parse().ok());
    let zone = instant.timezone_offset().unwrap_or(TimezoneOffset::UTC);
    let length = START.and_then(|start| instant.adjust(Some(zone))?.checked_sub(start));
    Rank::Instant(length.map(|length| length.as_seconds()))
}

/// An integer that is ordered as the number is, with -0 equal to 0 and NaN last.
fn bits(number: f64) -> i64 {
    if number.is_nan() {
        return i64::MAX;
    }
    let magnitude = number.abs().to_bits().cast_signed();
    if number < 0.0 { -magnitude } else { magnitude }
}
