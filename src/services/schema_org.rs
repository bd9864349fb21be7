//! An agent in the terms of [schema.org](https://schema.org/), as search engines read them from a page.

use super::agent::{Agents, Dated, Group, Identity, Kind, Node, Profile, Role, Value as Shown};
use crate::infer::as_node;
use crate::vocab::ns::{NAMESPACE, k};
use serde_json::{Value, json};

/// A designator, the property that it implies, and the types that schema.org wants at the two ends.
/// The first that fits is taken.
const PROPERTIES: [(&str, &str, &str, Option<&str>); 20] = [
    ("parent", "parent", "Person", Some("Person")),
    ("child", "children", "Person", Some("Person")),
    ("spouse", "spouse", "Person", Some("Person")),
    ("sibling", "sibling", "Person", Some("Person")),
    ("relative", "relatedTo", "Person", Some("Person")),
    ("colleague", "colleague", "Person", Some("Person")),
    ("coWorker", "colleague", "Person", Some("Person")),
    ("friend", "knows", "Person", Some("Person")),
    ("employer", "worksFor", "Person", Some("Organization")),
    ("graduateOf", "alumniOf", "Person", Some("Organization")),
    ("memberOf", "memberOf", "Person", Some("Organization")),
    ("sponsor", "sponsor", "Person", None),
    ("employee", "employee", "Organization", Some("Person")),
    ("graduate", "alumni", "Organization", Some("Person")),
    ("member", "member", "Organization", None),
    ("memberOf", "memberOf", "Organization", Some("Organization")),
    ("founder", "founder", "Organization", None),
    ("sponsor", "sponsor", "Organization", None),
    ("hierarchicalSuperior", "parentOrganization", "Organization", Some("Organization")),
    ("hierarchicalSubordinate", "subOrganization", "Organization", Some("Organization")),
];

/// schema.org has no type for a family.
fn type_of(kind: Kind) -> &'static str {
    match kind {
        Kind::Person => "Person",
        Kind::CorporateBody | Kind::Jurisdiction => "Organization",
        Kind::Family | Kind::Agent => "Thing",
    }
}

fn iri(node: Node<'_>) -> Option<&str> {
    match node {
        Node::NamedNode(iri) => Some(iri.as_str()),
        Node::BlankNode(_) => None,
    }
}

fn iso(date: Option<&Dated>) -> Value {
    date.and_then(Dated::iso).into()
}

/// Without the members that have no value.
fn pruned(mut value: Value) -> Value {
    if let Some(members) = value.as_object_mut() {
        members
            .retain(|_, value| !value.is_null() && value.as_array().is_none_or(|a| !a.is_empty()));
    }
    value
}

/// What the profile shows, or `None` for what is not an agent.
pub(crate) fn describe<'a>(
    agents: &Agents<'a>,
    agent: &Identity<'a>,
    profile: &Profile<'a>,
) -> Option<Value> {
    let own_type = type_of(agent.kind?);
    let variants = profile.groups.iter().filter(|group| group.predicate == k::VARIANT_NAME);
    let others = agent.members[1..].iter().filter_map(|node| iri(*node));
    let mut document = json!({
        "@context": "https://schema.org",
        "@type": own_type,
        "@id": iri(agent.head()),
        "name": agents.label(agent),
        "alternateName": Vec::from_iter(variants.flat_map(|group| &group.values).map(|v| &v.text)),
        "sameAs": Vec::from_iter(others.filter(|iri| iri.starts_with("http"))),
    });
    let life: &[&str] = match own_type {
        "Person" => &["birthDate", "deathDate"],
        "Organization" => &["foundingDate", "dissolutionDate"],
        _ => &[],
    };
    for (property, dates) in life.iter().zip([&profile.life.starts, &profile.life.ends]) {
        document[property] = iso(dates.first());
    }
    for group in profile.groups.iter().filter(|group| group.role == Role::Link) {
        for (property, values) in
            group.values.iter().filter_map(|v| link(agents, own_type, group, v))
        {
            match &mut document[property] {
                Value::Array(known) => known.extend(values),
                none => *none = values.into(),
            }
        }
    }
    Some(pruned(document))
}

/// The property, and the other agent: by itself, or in a `Role` for each dated occurrence.
fn link<'a>(
    agents: &Agents<'a>,
    own_type: &str,
    group: &Group<'a>,
    shown: &Shown<'a>,
) -> Option<(&'static str, Vec<Value>)> {
    let other = agents.identity(as_node(shown.term)?);
    let other_type = other.kind.map(type_of);
    let meaning = agents.meaning(group.predicate);
    let (_, property, ..) = PROPERTIES.into_iter().find(|(designator, _, from, to)| {
        let mut implied = meaning.forwards.iter().map(|iri| iri.as_str().strip_prefix(NAMESPACE));
        implied.any(|name| name == Some(designator))
            && *from == own_type
            && other_type.is_none_or(|known| to.map_or(known != "Thing", |to| to == known))
    })?;
    let other = pruned(
        json!({"@type": other_type, "@id": iri(other.head()), "name": agents.label(&other)}),
    );
    let roles = shown.occurrences.iter().map(|occurrence| {
        pruned(json!({
            "@type": "Role",
            property: other,
            "startDate": iso(occurrence.start.as_ref()),
            "endDate": iso(occurrence.end.as_ref()),
            "roleName": occurrence.roles,
        }))
    });
    let roles = Vec::from_iter(roles.filter(|role| role.as_object().is_some_and(|r| r.len() > 2)));
    Some((property, if roles.is_empty() { vec![other] } else { roles }))
}

/// The JSON with nothing in it that could end a `script` element or open a comment.
pub(crate) fn for_a_page(document: &Value) -> String {
    document.to_string().replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026")
}
