//! Links: `cpfRelation` in 2010, and `relation` in 2.0.

use super::tree::Element;
use super::values::{When, dates, joined, local_name};
use crate::input::intake::Intake;
use crate::input::record::identifiers::{canonical, outside_iri, web_address};
use crate::input::record::{Description, Details, Kind, Link, Period, Relationship, Target};
use oxrdf::NamedNode;

/// A relation of either version.
struct Relation<'a> {
    kind: Kind,
    name: String,
    /// A record's number, or an address.
    reference: Option<&'a str>,
    /// Each way in which the relation is named, the most specific first: an IRI, words, or both.
    terms: Vec<(Option<&'a str>, String)>,
}

fn of_2010(element: Element<'_>) -> Relation<'_> {
    let entry = element.child("relationEntry");
    let role = element.attribute("role");
    let kind = role.map(local_name).and_then(Kind::named);
    // A role that is no kind says what the other entity is to this one.
    let named =
        [element.attribute("arcrole"), role.filter(|_| kind.is_none())].into_iter().flatten();
    let named = named.chain(element.attribute("cpfRelationType"));
    Relation {
        kind: kind.unwrap_or(Kind::Agent),
        name: entry
            .map(Element::text)
            .filter(|name| !name.is_empty())
            .or(element.attribute("title").map(Into::into))
            .unwrap_or_default(),
        reference: element.attribute("href").or_else(|| entry?.attribute("id")),
        terms: named
            .map(|term| (term.contains(':').then_some(term), local_name(term).into()))
            .collect(),
    }
}

/// None for a relation to a resource or a function.
fn of_2_0(element: Element<'_>) -> Option<Relation<'_>> {
    let entity = element.child("targetEntity")?;
    let kind = entity.attribute("targetType").map_or(Some(Kind::Agent), Kind::named)?;
    let named = element.children_named("targetRole").chain(element.children_named("relationType"));
    Some(Relation {
        kind,
        name: joined(entity, kind),
        reference: entity.attribute("valueURI"),
        terms: named.map(|term| (term.attribute("valueURI"), term.text())).collect(),
    })
}

pub(super) fn read(
    part: Element,
    kind: Kind,
    agency: &str,
    description: &mut Description,
    intake: &mut Intake,
) {
    for element in part.children_named("relations").flat_map(Element::children) {
        let relation = match element.name() {
            "cpfRelation" => Some(of_2010(element)),
            "relation" => of_2_0(element),
            _ => None,
        };
        let Some(relation) = relation else { continue };
        let is_identity = |(_, words): &(_, String)| {
            ["identity", "sameAs"].iter().any(|word| words.eq_ignore_ascii_case(word))
        };
        if relation.terms.iter().any(is_identity) {
            description.same_as.extend(relation.reference.and_then(|reference| {
                let address = web_address(reference).and_then(|_| outside_iri(reference, ""));
                address.or_else(|| {
                    Some(intake.minter.numbered_agent(agency, record_number(reference)?))
                })
            }));
            continue;
        }
        let Some(mut to) = target(&relation, agency) else { continue };
        let mut details = Details::default();
        let relationship = relationship(&relation, kind, &mut details, intake);
        to.guess_kind(relationship.kinds()[1]);
        details.add_role(&element.child_text("descriptiveNote").unwrap_or_default());
        let designators =
            relationship.designators.into_iter().map(NamedNode::into_string).collect();
        let link = Link { from: None, designators, to, details };
        add_occurrences(link, element, &mut description.links);
    }
}

/// The number in a reference to another record of the same agency, which may be its file's name.
fn record_number(reference: &str) -> Option<&str> {
    let number =
        reference.trim_start_matches("./").trim_start_matches('#').trim_end_matches(".xml");
    (!number.is_empty() && !number.contains("://")).then_some(number)
}

/// None if the relation says nothing of whom it leads to.
fn target(relation: &Relation, agency: &str) -> Option<Target> {
    let mut target = Target::named(relation.kind, relation.name.clone());
    if let Some(address) = relation.reference.and_then(web_address) {
        target.cite(address);
    } else if let Some(number) = relation.reference.and_then(record_number) {
        target.identifiers.extend(canonical(number, Some(agency)));
        if target.label.is_empty() {
            number.clone_into(&mut target.label);
        }
    }
    (!target.label.is_empty() || target.iri.is_some()).then_some(target)
}

/// Goes by the first term that gives a designator. Those before it become the role.
fn relationship(
    relation: &Relation,
    from: Kind,
    details: &mut Details,
    intake: &mut Intake,
) -> Relationship {
    for (iri, words) in &relation.terms {
        let mut spellings = iri.iter().copied().chain([words.as_str()]).chain(iri.map(local_name));
        // What stands above a person is as often an office as a parent.
        let is_unclear = from == Kind::Person
            && relation.kind == Kind::Agent
            && words.starts_with("hierarchical");
        let to = if is_unclear { Kind::Body } else { relation.kind };
        let found = spellings.find_map(|term| intake.relationship(term, from, to));
        match found {
            Some(found) if found.is_specific() => return found.facing(from, relation.kind),
            Some(found) if !found.loses_meaning => continue,
            Some(_) => {}
            None if words.is_empty() => {}
            None => intake.account().count_unknown([words.clone()]),
        }
        details.add_role(words);
    }
    Relationship::unknown()
}

/// One link for each date or range of the relation.
fn add_occurrences(link: Link, element: Element, links: &mut Vec<Link>) {
    let mut occurrences = Vec::from_iter(dates(element).map(|(_, when)| {
        let mut details = link.details.clone();
        match when {
            When::Date(date) => details.set_date(&date),
            When::Range(start, end) => details.set_period(Period::new(&start, &end)),
        }
        details
    }));
    let last = occurrences.pop();
    links.extend(occurrences.into_iter().map(|details| Link { details, ..link.clone() }));
    links.push(Link { details: last.unwrap_or(link.details), ..link });
}
