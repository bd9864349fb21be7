//! Which record this is and whom it describes: `control` and `identity`.

use std::cmp::Reverse;

use super::tree::Element;
use super::values::{When, dates, joined, local_name};
use super::{description, relations};
use crate::input::intake::Intake;
use crate::input::record::identifiers::{canonical, outside_iri, web_address};
use crate::input::record::{
    Description, Heading, Identity, Kind, Link, NoAgent, Record, Redirect, Target, Variant,
    name_number, version,
};
use crate::vocab::ns::k;

/// One record for each identity that the element describes. That is nearly always one.
pub(super) fn of(root: Element, intake: &mut Intake) -> Result<Vec<Record>, String> {
    let control = root.child("control").ok_or("the record that ends here has no control")?;
    let number = control.child_text("recordId").or_else(|| name_as_number(root));
    let number = number.ok_or("the record that ends here has no recordId and no name")?;
    let agency = control.child("maintenanceAgency");
    let agency = agency
        .and_then(|agency| agency.child_text("agencyCode").or(agency.child_text("agencyName")));
    // A number that is an address needs nobody to say whose it is.
    let agency = agency.filter(|_| web_address(&number).is_none()).unwrap_or_else(|| "eac".into());
    let status = control.attribute("maintenanceStatus").map(str::to_owned);
    let status = status.or(control.child_text("maintenanceStatus"));
    let status = status.filter(|status| status.starts_with("deleted") || status == "cancelled");
    // AtoM exports its status "Final" as "deleted".
    let status = status.filter(|status| status != "deleted" || !is_from_atom(control));

    let several = root.children_named("multipleIdentities").flat_map(Element::children);
    let mut parts: Vec<_> =
        root.children().chain(several).filter(|part| part.name() == "cpfDescription").collect();
    if status.is_some() {
        parts = vec![parts.first().copied().unwrap_or(root)];
    }
    let mut records: Vec<Record> = Vec::new();
    for (part, ordinal) in parts.into_iter().zip(1..) {
        let own_number = if ordinal == 1 { number.clone() } else { format!("{number}-{ordinal}") };
        let mut description =
            Description { version: last_change(control), ..Description::default() };
        let heading = match status {
            Some(_) => Heading::new(Kind::Agent, String::new()),
            None => names(part, &mut description)
                .map_err(|cause| format!("the record {number:?} {cause}"))?,
        };
        let kind = heading.kind;
        let mut identity = Identity::numbered(&agency, &own_number, Ok(heading), intake.minter);
        identity.version = version(&description.version);
        read_entity_ids(part, &mut identity, &mut description);
        relations::read(part, kind, &agency, &mut description, intake);
        description.attributes = description::attributes(part, control, kind);
        match records.first().and_then(|first| first.identity.agent.as_ref().ok()) {
            Some(first) => description.links.push(other_identity(&first.iri)),
            None => read_other_record_ids(control, &mut identity, &mut description),
        }
        let record = Record { identity, description };
        records.push(if let Some(status) = &status { deleted(record, status) } else { record });
    }
    if records.is_empty() {
        return Err(format!("the record {number:?} has no cpfDescription"));
    }
    Ok(records)
}

/// AtoM and ArchivesSpace leave `recordId` out where nobody has filled it in.
fn name_as_number(root: Element) -> Option<String> {
    let part = root.child("cpfDescription")?;
    let mut number = name_number(&names(part, &mut Description::default()).ok()?.key);
    // Namesakes differ in when they began.
    let first = part.descendants_named("existDates").flat_map(dates).next();
    if let Some((_, When::Date(date) | When::Range(date, _))) = first {
        number.extend(["-", &date]);
    }
    Some(number)
}

fn is_from_atom(control: Element) -> bool {
    let mut citations = control.descendants_named("citation");
    citations.any(|citation| citation.text().contains("ica-atom.org/"))
}

fn other_identity(first: &str) -> Link {
    let mut link = Link::new(k::RELATED_AGENT, Target::at(first.to_owned()));
    link.details.add_role("another identity in the same record");
    link
}

/// All that stays of a record that is withdrawn: where its agent went, if it says.
fn deleted(record: Record, status: &str) -> Record {
    let Record { mut identity, description } = record;
    let old = std::mem::replace(&mut identity.agent, Err(NoAgent::Deleted)).ok();
    let has_successor = ["deletedReplaced", "deletedMerged"].contains(&status);
    let new = description.same_as.into_iter().next().filter(|_| has_successor);
    let redirects = Vec::from_iter(old.zip(new).map(|(old, new)| Redirect { old: old.iri, new }));
    let status = Some(status.to_owned());
    let description =
        Description { version: description.version, status, redirects, ..Description::default() };
    Record { identity, description }
}

/// The latest event whose date is in ISO 8601.
fn last_change(control: Element) -> String {
    let dates = control.descendants_named("eventDateTime").map(|event| {
        event.attribute("standardDateTime").map_or_else(|| event.text(), str::to_owned)
    });
    let is_iso = |date: &String| date.bytes().take_while(u8::is_ascii_digit).count() >= 4;
    dates.filter(is_iso).max_by_key(|date| version(date)).unwrap_or_default()
}

/// Gives the preferred name, and adds the others to the description.
fn names(part: Element, description: &mut Description) -> Result<Heading, String> {
    let identity = part.child("identity").ok_or("has no identity")?;
    let entity_type = identity.child("entityType");
    let entity_type =
        entity_type.map(|kind| kind.attribute("value").map_or_else(|| kind.text(), Into::into));
    let kind = match entity_type.filter(|word| !word.is_empty()) {
        Some(word) => Kind::named(&word).ok_or(format!("has the unknown entityType {word:?}"))?,
        None => Kind::Agent,
    };
    let mut labels =
        ranked_names(identity).map(|name| joined(name, kind)).filter(|label| !label.is_empty());
    let preferred = labels.next().ok_or("has no name")?;
    description.variants = labels.map(Variant::plain).collect();
    Ok(Heading::new(kind, preferred))
}

/// The name entries, the likeliest to be the preferred one first.
fn ranked_names(identity: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    let mut names = Vec::new();
    for child in identity.children() {
        match child.name() {
            "nameEntry" => names.push((child, None)),
            _ => names.extend(child.children_named("nameEntry").map(|name| (name, Some(child)))),
        }
    }
    names.sort_by_key(|(name, set)| Reverse(standing(*name, *set)));
    names.into_iter().map(|(name, _)| name)
}

/// What speaks for a name, the weightiest first.
fn standing(name: Element, set: Option<Element>) -> [bool; 5] {
    let is_preferred = name.child("preferredForm").is_some()
        || matches!(name.attribute("preferredForm"), Some("true" | "1"));
    let is_authorized = is_authorized(name) || set.is_some_and(is_authorized);
    let is_alternative =
        name.child("alternativeForm").is_some() || name.attribute("status") == Some("alternative");
    // In 2010, a parallel form is preferred only among those of its set.
    let is_parallel = set.is_some_and(|set| set.name() == "nameEntryParallel");
    let is_authorized_alone = is_authorized && !is_parallel;
    [
        is_preferred && !is_parallel,
        is_authorized,
        !is_alternative,
        is_authorized_alone,
        is_preferred,
    ]
}

/// Of a name, or of a set of names.
fn is_authorized(element: Element) -> bool {
    let local_type = element.attribute("localType").unwrap_or_default();
    element.child("authorizedForm").is_some()
        || element.attribute("status") == Some("authorized")
        || local_type.starts_with("authori")
        || local_type.starts_with("autori")
}

fn read_entity_ids(part: Element, identity: &mut Identity, description: &mut Description) {
    let elements = part.child("identity").into_iter().flat_map(Element::children);
    for id in elements.filter(|element| ["entityId", "identityId"].contains(&element.name())) {
        let value = id.attribute("valueURI").map_or_else(|| id.text(), Into::into);
        let authority =
            id.attribute("localType").or(id.attribute("vocabularySource")).map(local_name);
        match outside_iri(&value, authority.unwrap_or_default()) {
            Some(iri) => description.same_as.push(iri),
            None => identity.add_identifiers(canonical(&value, authority)),
        }
    }
}

/// SNAC lists the records that were merged into this one.
fn read_other_record_ids(control: Element, identity: &mut Identity, description: &mut Description) {
    let Ok(agent) = &identity.agent else { return };
    let is_merged =
        |id: &Element| id.attribute("localType").map(local_name) == Some("MergedRecord");
    for old in control.children_named("otherRecordId").filter(is_merged).map(Element::text) {
        if web_address(&old).is_some()
            && old != agent.iri
            && !identity.former_identifiers.contains(&old)
        {
            identity.former_identifiers.push(old.clone());
            description.redirects.push(Redirect { old, new: agent.iri.clone() });
        }
    }
}
