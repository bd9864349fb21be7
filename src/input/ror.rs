//! The [Research Organization Registry](https://ror.org/)'s JSON in schema 1 or 2: a record, a reply
//! of its API, or its dump. docs/sources.md describes the result.

use oxrdf::{NamedNode, NamedNodeRef};
use serde_json::Value;

use super::bytes::Peeked;
use super::head::Head;
use super::intake::Intake;
use super::json::JsonValues;
use super::record::identifiers::{outside_iri, web_address};
use super::record::text::one_line;
use super::record::{
    Attribute, Attributes, Description, Heading, Identity, Kind, Link, Record, Redirect, Target,
    Variant, version,
};
use super::text::{self, Tolerance};
use crate::error::{Error, Result};
use crate::vocab::ns::NAMESPACE;

/// A record, or a reply with its twenty records.
const VALUE_LIMIT: usize = 16 << 20;

pub(super) fn is_shown_by(head: &Head) -> bool {
    let is_ror_id = |id: &str| {
        ["\"https://ror.org/", r#""https:\/\/ror.org"#].iter().any(|start| id.starts_with(start))
    };
    let is_record = head.value("id").is_some_and(is_ror_id)
        && ["names", "name", "locations"].iter().any(|key| head.has_key(key));
    let has_records =
        || head.text().contains("/ror.org") && head.text().contains("\"relationships\"");
    let is_reply = head.has_key("items") && (head.has_key("number_of_results") || has_records());
    head.is_plain_json() && (is_record || is_reply)
}

pub(super) fn read(bytes: Peeked, intake: &mut Intake) -> Result<()> {
    let name = intake.name;
    let tolerance = Tolerance { bad_bytes: intake.options.lenient, ..Tolerance::default() };
    let (text, repairs) = text::decode(bytes, tolerance).map_err(|error| error.at(name))?;
    let mut values = JsonValues::new(text, VALUE_LIMIT);
    while let Some(item) = values.next::<Value>(name)? {
        let value = match item.value {
            Ok(value) => value,
            Err(fault) => {
                intake.reject(fault.in_document(name))?;
                continue;
            }
        };
        let organizations =
            value["items"].as_array().map_or(std::slice::from_ref(&value), Vec::as_slice);
        for organization in organizations {
            // A match for an affiliation wraps its record.
            let organization = organization.get("organization").unwrap_or(organization);
            if repairs.has_damage() && !intake.is_intact(organization.to_string(), &repairs) {
                continue;
            }
            match record(organization) {
                Ok(record) => intake.add(&record)?,
                Err(cause) => {
                    intake.reject(Error::input(cause).at(format!("{name}:{}", item.line)))?
                }
            }
        }
    }
    Ok(())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => one_line(text),
        Value::Number(number) => number.to_string(),
        _ => String::new(),
    }
}

fn id(value: &Value) -> Option<NamedNodeRef<'_>> {
    value["id"].as_str().and_then(web_address)
}

fn record(organization: &Value) -> Result<Record, String> {
    let iri = id(organization).ok_or("a record has no ROR id")?.as_str().to_owned();
    let mut names = names(organization);
    let preferred = names.next().ok_or_else(|| format!("the record {iri} has no name"))?;
    let mut description = Description {
        version: text(&organization["admin"]["last_modified"]["date"]),
        variants: names.map(Variant::plain).collect(),
        attributes: attributes(organization),
        links: list(&organization["relationships"]).iter().filter_map(link).collect(),
        same_as: outside_iris(organization),
        ..Description::default()
    };
    // ROR withdraws a record that was made in error, and names the right one as its successor.
    if organization["status"] == "withdrawn" {
        let is_successor = |link: &mut Link| link.designators[0].ends_with("/successor");
        let successors = description.links.extract_if(.., is_successor);
        let redirect = |link: Link| Some(Redirect { old: iri.clone(), new: link.to.iri? });
        description.redirects = successors.filter_map(redirect).collect();
    }
    let mut identity = Identity::registered("ror", iri, Ok(Heading::new(Kind::Body, preferred)));
    identity.version = version(&description.version);
    Ok(Record { identity, description })
}

/// The name that ROR displays comes first.
fn names(organization: &Value) -> impl Iterator<Item = String> {
    let all = list(&organization["names"]).iter();
    let displayed =
        all.clone().filter(|name| list(&name["types"]).iter().any(|kind| kind == "ror_display"));
    let in_schema_1 = std::iter::once(&organization["name"])
        .chain(list(&organization["aliases"]))
        .chain(list(&organization["acronyms"]))
        .chain(list(&organization["labels"]).iter().map(|label| &label["label"]));
    let names = displayed.chain(all).map(|name| &name["value"]).chain(in_schema_1);
    names.map(text).filter(|name| !name.is_empty())
}

fn link(relationship: &Value) -> Option<Link> {
    let designator = match text(&relationship["type"]).to_lowercase().as_str() {
        "parent" => "hierarchicalSuperior",
        "child" => "hierarchicalSubordinate",
        "predecessor" => "predecessor",
        "successor" => "successor",
        _ => "relatedAgent",
    };
    let mut to = Target::named(Kind::Body, text(&relationship["label"]));
    // Every country has a Ministry of Health, so only the id counts.
    to.key.clear();
    to.cite(id(relationship)?);
    Some(Link::new(NamedNode::new_unchecked([NAMESPACE, designator].concat()).as_ref(), to))
}

fn attributes(organization: &Value) -> Vec<Attribute> {
    let mut attributes = Attributes::new(Kind::Body);
    attributes.add("dateOfEstablishment", text(&organization["established"]));
    for kind in list(&organization["types"]).iter().map(text) {
        if !kind.eq_ignore_ascii_case("other") {
            attributes.add("typeOfCorporateBody", kind.to_lowercase());
        }
    }
    for place in list(&organization["locations"]).iter().map(|place| &place["geonames_details"]) {
        attributes.add("placeOfResidence", text(&place["name"]));
        attributes.add("country", text(&place["country_name"]));
    }
    for address in list(&organization["addresses"]) {
        attributes.add("placeOfResidence", text(&address["city"]));
    }
    attributes.add("country", text(&organization["country"]["country_name"]));
    attributes.finish()
}

/// Of several numbers from one authority, only the preferred one surely means this very body.
fn outside_iris(organization: &Value) -> Vec<String> {
    let ids = &organization["external_ids"];
    let in_schema_1 =
        ids.as_object().into_iter().flatten().map(|(authority, id)| (authority.clone(), id));
    let by_authority = list(ids).iter().map(|id| (text(&id["type"]), id)).chain(in_schema_1);
    let iri = |(authority, id): (String, &Value)| match (&id["preferred"], list(&id["all"])) {
        (Value::Null, [only]) => outside_iri(&text(only), &authority),
        (preferred, _) => outside_iri(&text(preferred), &authority),
    };
    by_authority.filter_map(iri).collect()
}
