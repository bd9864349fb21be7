//! One agent, described for a person or for a program.

mod groups;
mod roles;

pub(crate) use groups::Window;
pub(crate) use roles::Role;

use super::naming;
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::infer::as_node;
use crate::store::{Index, Mark};
use crate::vocab::ns::k;
use groups::Objects;
use oxrdf::{NamedNode, NamedOrBlankNode, NamedOrBlankNodeRef, Term, Triple};
use rustc_hash::FxHashSet;

/// How many statements about one name, or between two agents, are looked at.
const MAX_DETAILS: usize = 200;

pub(crate) struct Profile {
    pub node: NamedOrBlankNode,
    pub name: String,
    pub kind: Option<&'static str>,
    pub groups: Vec<Group>,
}

/// A page of the values of one predicate.
pub(crate) struct Group {
    pub predicate: NamedNode,
    pub label: String,
    pub role: Role,
    pub total: usize,
    pub values: Vec<Value>,
}

pub(crate) struct Value {
    pub triple: Triple,
    /// The literal, or the name of the node.
    pub text: String,
    /// The store says something about the node.
    pub is_described: bool,
    pub is_inferred: bool,
    /// For a name: its attributes, and how other names relate to it.
    pub details: Vec<Group>,
}

/// Fails unless the store says something about the node.
pub(crate) fn require_described(index: &Index, node: NamedOrBlankNodeRef) -> Result<()> {
    let unknown = || Error::new(ErrorKind::NotFound, format!("nothing is known about {node}"));
    index.describes(node).then_some(()).ok_or_else(unknown)
}

pub(crate) fn profile(index: &Index, node: NamedOrBlankNode, window: &Window) -> Result<Profile> {
    require_described(index, node.as_ref())?;
    let mut groups =
        dress(index, node.as_ref(), groups::objects(index, node.as_ref(), window)?, window)?;
    for name in groups
        .iter_mut()
        .filter(|group| group.role == Role::Name)
        .flat_map(|group| &mut group.values)
    {
        if let Some(nomen) = as_node(name.triple.object.as_ref()) {
            name.details = few_groups(index, nomen, None)?;
            name.details.retain(|group| {
                group.predicate != k::NAME_STRING
                    && matches!(group.role, Role::Link | Role::Attribute)
            });
        }
    }
    Ok(Profile {
        name: naming::name(index, node.as_ref()),
        kind: naming::kind(index, node.as_ref()),
        node,
        groups,
    })
}

/// The most specific links from one node to another.
pub(crate) fn links_between(
    index: &Index,
    from: NamedOrBlankNodeRef,
    to: NamedOrBlankNodeRef,
) -> Result<Vec<Group>> {
    let mut groups = few_groups(index, from, Some(to))?;
    groups.retain(|group| group.role == Role::Link);
    Ok(groups)
}

fn few_groups(
    index: &Index,
    node: NamedOrBlankNodeRef,
    object: Option<NamedOrBlankNodeRef>,
) -> Result<Vec<Group>> {
    let window = Window { predicate: None, offset: 0, limit: MAX_DETAILS };
    let triples = index.triples(Some(node), None, object.map(Into::into)).take(MAX_DETAILS);
    dress(index, node, groups::of_triples(index, triples, &window)?, &window)
}

/// Names the objects, puts them in order, and cuts each group to the window.
fn dress(
    index: &Index,
    node: NamedOrBlankNodeRef,
    groups: Vec<Objects>,
    window: &Window,
) -> Result<Vec<Group>> {
    let mut dressed = Vec::new();
    for Objects { predicate, role, mut total, objects, offset } in groups {
        let mut named = Vec::new();
        for object in objects {
            budget::check()?;
            let text = match (&object, as_node(object.as_ref())) {
                (Term::Literal(literal), _) => Some(naming::plain_text(literal)),
                // Other vocabularies hang many nameless structures on an agent.
                (Term::BlankNode(blank), _) if role == Role::Other => {
                    naming::label(index, blank.into())
                }
                (_, other) => other.map(|other| naming::name(index, other)),
            };
            total -= usize::from(text.is_none());
            named.extend(text.map(|text| (text, object)));
        }
        named.sort_by_cached_key(|(text, object)| (text.to_lowercase(), object.to_string()));
        let mut values = Vec::new();
        for (text, object) in named.into_iter().skip(window.offset - offset).take(window.limit) {
            let is_described = as_node(object.as_ref()).is_some_and(|other| index.describes(other));
            let triple = Triple::new(node, predicate.clone(), object);
            let is_inferred = index.mark_of(triple.as_ref()) == Mark::INFERRED;
            values.push(Value { triple, text, is_described, is_inferred, details: Vec::new() });
        }
        if total > 0 {
            dressed.push(Group {
                label: naming::predicate_name(index, predicate.as_ref()),
                predicate,
                role,
                total,
                values,
            });
        }
    }
    dressed.sort_by(|a, b| (a.role, &a.label).cmp(&(b.role, &b.label)));
    Ok(dressed)
}

/// Every triple about the node, about its names, and about the blank nodes that only describe these.
pub(crate) fn triples(index: &Index, node: NamedOrBlankNodeRef) -> Result<Vec<Triple>> {
    require_described(index, node)?;
    let mut seen = FxHashSet::from_iter([node.into_owned()]);
    let (mut open, mut triples) = (vec![node.into_owned()], Vec::new());
    while let Some(subject) = open.pop() {
        for triple in index.triples(Some(subject.as_ref()), None, None) {
            budget::check()?;
            let triple = triple.into_owned();
            let is_name =
                triple.predicate == k::PREFERRED_NAME || triple.predicate == k::VARIANT_NAME;
            if let Some(object) = as_node(triple.object.as_ref()) {
                // A blank agent is somebody else, and would bring in everyone that it is linked to.
                let is_part = is_name
                    || object.is_blank_node()
                        && !index.triples(Some(object), Some(k::RELATED_AGENT), None).any(|_| true);
                if is_part && seen.insert(object.into_owned()) {
                    open.push(object.into_owned());
                }
            }
            triples.push(triple);
        }
    }
    Ok(triples)
}
