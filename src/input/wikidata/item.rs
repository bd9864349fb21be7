//! One item as a record.

use oxrdf::vocab::rdfs;
use oxrdf::{Literal, NamedNode, NamedNodeRef, TripleRef};

use super::entity::{Claims, Entity, Statement, Term, Value as Datum};
use super::properties::{self, Meaning, direct_iri, item_iri, number};
use crate::error::Result;
use crate::input::catalog::Skip;
use crate::input::intake::Intake;
use crate::input::record::identifiers::outside_iri;
use crate::input::record::text::clean;
use crate::input::record::{
    Attributes, Description, Heading, Identity, Kind, Link, NoAgent, Record, Redirect, Target,
    Value, version,
};
use crate::vocab::ns::skos;

/// The languages whose label heads a record, in order of preference. `mul` stands for all.
const HEADING_LANGUAGES: [&str; 5] = ["en", "mul", "de", "fr", "es"];

/// `asked_for` is another id than the item's where that one redirects here.
pub(super) fn read(asked_for: &str, entity: Entity, intake: &mut Intake) -> Result<()> {
    let (Some(item), Some(kind)) = (number(&entity.id, 'Q'), kind(&entity.claims)) else {
        intake.account().skip(Skip::NoAgent, 1);
        return Ok(());
    };
    let iri = item_iri(item);
    let old_id = entity.redirects.as_ref().map_or(asked_for, |redirect| &redirect.from);
    if let Some(old) = number(old_id, 'Q').filter(|old| *old != item) {
        intake.add(&redirected(item_iri(old), &iri))?;
    }

    let mut attributes = Attributes::new(kind);
    let mut labels: Vec<_> =
        entity.labels.0.into_iter().filter_map(|(_, term)| tagged(&term)).collect();
    let position = HEADING_LANGUAGES
        .iter()
        .find_map(|wanted| labels.iter().position(|(_, language)| language == wanted));
    let (label, language) =
        (!labels.is_empty()).then(|| labels.swap_remove(position.unwrap_or(0))).unzip();
    let is_heading = |other: &(String, String)| {
        (Some(&other.0), Some(&other.1)) == (label.as_ref(), language.as_ref())
    };
    // A reply with language fallback repeats one label for several languages.
    for (text, language) in labels.into_iter().filter(|other| !is_heading(other)) {
        attributes.state(rdfs::LABEL.as_str(), Value::Tagged(text, language));
    }
    for (text, language) in entity.aliases.0.iter().flat_map(|(_, terms)| terms).filter_map(tagged)
    {
        attributes.state(skos::ALT_LABEL.as_str(), Value::Tagged(text, language));
    }
    let mut description =
        Description { version: entity.modified, language, ..Description::default() };
    for (property, statements) in &entity.claims.0 {
        read_property(&iri, *property, statements, &mut attributes, &mut description, intake);
    }
    description.attributes = attributes.finish();

    let heading = Heading::new(kind, label.unwrap_or(entity.id));
    let mut identity = Identity::registered("wikidata", iri, Ok(heading));
    identity.version = version(&description.version);
    intake.add(&Record { identity, description })
}

fn kind(claims: &Claims) -> Option<Kind> {
    let statements = |wanted: u32| {
        claims.0.iter().filter(move |(property, _)| *property == wanted).flat_map(|(_, all)| all)
    };
    let has = |property| statements(property).next().is_some();
    let classes = statements(properties::INSTANCE_OF).filter_map(item);
    classes.filter_map(properties::kind_of).reduce(Kind::narrower).or_else(|| {
        let is_body =
            properties::ONLY_OF_BODIES.into_iter().any(has) && !has(properties::SUBCLASS_OF);
        is_body.then_some(Kind::Body)
    })
}

/// What stays of an item that was merged into another. It is newer than any version of that item.
fn redirected(old: String, new: &str) -> Record {
    let mut identity = Identity::registered("wikidata", old.clone(), Err(NoAgent::Deleted));
    let description = Description {
        version: "9999".into(),
        status: Some("redirected".into()),
        redirects: vec![Redirect { old, new: new.to_owned() }],
        ..Description::default()
    };
    identity.version = version(&description.version);
    Record { identity, description }
}

fn read_property(
    subject: &str,
    property: u32,
    statements: &[Statement],
    attributes: &mut Attributes,
    description: &mut Description,
    intake: &mut Intake,
) {
    // An earlier spouse is a spouse still, but of two dates of birth the preferred one is right.
    let best_rank = statements.iter().map(|statement| statement.rank).max();
    let best = statements.iter().filter(|statement| Some(statement.rank) == best_rank);
    let best = best.filter_map(|statement| value(statement.mainsnak.value()));
    let meaning = match properties::meaning(property) {
        Some(Meaning::AssumedLink(designator)) if intake.options.assume_agents => {
            Some(Meaning::Link(designator))
        }
        meaning => meaning,
    };
    match meaning {
        Some(Meaning::Link(designator)) => {
            description
                .links
                .extend(statements.iter().filter_map(|statement| link(designator, statement)));
        }
        Some(Meaning::Attribute(name)) => best.for_each(|value| attributes.add_value(name, value)),
        Some(Meaning::Text(property)) => {
            best.for_each(|value| attributes.state(property.as_str(), value))
        }
        Some(Meaning::Identifier(authority)) => {
            description.same_as.extend(best.filter_map(|value| match value {
                Value::Text(number) => outside_iri(&number, authority),
                _ => None,
            }))
        }
        Some(Meaning::AssumedLink(_)) | None if property != properties::INSTANCE_OF => {
            for object in statements.iter().filter_map(item).map(item_iri) {
                let predicate = NamedNode::new_unchecked(direct_iri(property));
                let [subject, node] = [subject, &object].map(NamedNodeRef::new_unchecked);
                if let Some(census) = &mut intake.census {
                    census.count_statement(TripleRef::new(subject, &predicate, node));
                }
                // Kept in Wikidata's own terms, for a store in which agents are assumed later.
                if meaning.is_some() {
                    attributes.state(predicate.into_string(), Value::Node(object));
                }
            }
        }
        _ => {}
    }
}

fn item(statement: &Statement) -> Option<u64> {
    match statement.mainsnak.value() {
        Datum::Item(item) => Some(*item),
        _ => None,
    }
}

fn link(designator: NamedNodeRef, statement: &Statement) -> Option<Link> {
    let mut link = Link::new(designator, Target::at(item_iri(item(statement)?)));
    let qualifiers = |property| statement.qualifiers.values(property).filter_map(text);
    link.details.start = qualifiers(properties::START_TIME).next();
    link.details.end = qualifiers(properties::END_TIME).next();
    link.details.date = qualifiers(properties::POINT_IN_TIME).next();
    properties::ROLES
        .into_iter()
        .flat_map(qualifiers)
        .for_each(|role| link.details.add_role(&role));
    for reference in &statement.references {
        let mut sources =
            properties::SOURCES.into_iter().flat_map(|property| reference.snaks.values(property));
        link.details.sources.extend(sources.find_map(text));
    }
    Some(link)
}

/// None for one of the few codes of Wikimedia's that are no language tag.
fn tagged(term: &Term) -> Option<(String, String)> {
    let is_plain = term.language.len() <= 3
        && term.language.len() >= 2
        && term.language.bytes().all(|byte| byte.is_ascii_lowercase());
    let language = match is_plain {
        true => term.language.clone(),
        false => {
            Literal::new_language_tagged_literal("", &term.language).ok()?.language()?.to_owned()
        }
    };
    Some((clean(&term.value).into_owned(), language)).filter(|(text, _)| !text.is_empty())
}

fn value(datum: &Datum) -> Option<Value> {
    match datum {
        Datum::Item(item) => Some(Value::Node(item_iri(*item))),
        Datum::Tagged(term) => tagged(term).map(|(text, language)| Value::Tagged(text, language)),
        _ => text(datum).map(Value::Text),
    }
}

fn text(datum: &Datum) -> Option<String> {
    match datum {
        Datum::Item(item) => Some(item_iri(*item)),
        Datum::Text(text) | Datum::Tagged(Term { value: text, .. }) => {
            Some(clean(text).into_owned())
        }
        Datum::Time { time, precision } => date(time, *precision),
        Datum::Other => None,
    }
}

/// A time such as `+1952-03-11T00:00:00Z`, as much of it as is known, in EDTF.
fn date(time: &str, precision: u8) -> Option<String> {
    let mut numbers = time.get(1..)?.split(['-', 'T']).map(str::parse::<u64>);
    let mut next = || numbers.next()?.ok();
    let [year, month, day] = [next()?, next()?, next()?];
    // Wikidata's JSON has no year 0, so its -1 is the year 0 of ISO 8601.
    let (sign, year) = match time.starts_with('-') {
        true => (if year > 1 { "-" } else { "" }, year.saturating_sub(1)),
        false => ("", year),
    };
    Some(match precision {
        11.. if month > 0 && day > 0 => format!("{sign}{year:04}-{month:02}-{day:02}"),
        10.. if month > 0 => format!("{sign}{year:04}-{month:02}"),
        9.. => format!("{sign}{year:04}"),
        8 => format!("{sign}{:03}X", year / 10),
        // The years 1801 to 1900 stand for the 19th century.
        7 => format!("{sign}{:02}XX", year.saturating_sub(u64::from(sign.is_empty())) / 100),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::date;

    #[test]
    fn a_date_says_no_more_than_its_precision() {
        for (time, precision, expected) in [
            ("+1952-03-11T00:00:00Z", 11, "1952-03-11"),
            ("+00000001952-03-11T00:00:00Z", 10, "1952-03"),
            ("+1952-01-01T00:00:00Z", 9, "1952"),
            ("+1952-00-00T00:00:00Z", 11, "1952"),
            ("+1450-00-00T00:00:00Z", 8, "145X"),
            ("+1900-00-00T00:00:00Z", 7, "18XX"),
            ("-0044-03-15T00:00:00Z", 11, "-0043-03-15"),
        ] {
            assert_eq!(date(time, precision).unwrap(), expected);
        }
    }
}
