//! What a link must satisfy. The shapes and `kindred check` are both made from these lists.

use crate::vocab::model::{Kind, Term};
use crate::vocab::ns::k;
use crate::vocab::vocabulary::Vocabulary;
use oxrdf::{NamedNode, NamedNodeRef};

/// The properties that lead from an agent or a work to one of its names.
pub(crate) const NAMING: [NamedNodeRef<'static>; 3] =
    [k::PREFERRED_NAME, k::VARIANT_NAME, k::APPELLATION];

/// One end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Subject,
    Object,
}

/// One thing that can be wrong with a link, the most basic first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Constraint {
    /// The object is not a literal.
    NoLiteral,
    /// The two ends differ.
    NoSelfLink,
    /// The end is not known to be of a kind that the term rules out.
    Kind(Side),
    /// The end is not a name of a kind of agent that the term rules out.
    KindOfBearer(Side),
    /// If the subject is of the allowed kind with this number, the object is not of another instead.
    SameKind(usize),
    /// If both names have a bearer, they have one in common.
    OneBearer,
    /// Only a warning: the end is of the kind that the term was meant for.
    UsualKind(Side),
}

impl Constraint {
    /// The constraints on a link that uses the term.
    pub fn all_on(term: &Term) -> Vec<Self> {
        // Sources say that a thing is the same as itself, or as an address in text, and mean no harm.
        if term.kind != Kind::Object || term.reused || term.iri == k::SAME_AS {
            return Vec::new();
        }
        let both = |constraint: fn(Side) -> Self| [Side::Subject, Side::Object].map(constraint);
        let mut all = vec![Self::NoLiteral, Self::NoSelfLink];
        all.extend(both(Self::Kind));
        if let Some(designator) = &term.designator {
            if !designator.names_of.is_empty() {
                all.extend(both(Self::KindOfBearer));
                all.push(Self::OneBearer);
            }
            if designator.same_kind {
                all.extend((0..term.subject.len()).map(Self::SameKind));
            }
            if designator.advisory_ends {
                all.extend(both(Self::UsualKind));
            }
        }
        all.retain(|constraint| constraint.side().is_none() || !constraint.kinds(term).is_empty());
        all
    }

    /// The end that the constraint looks at, if it looks at one.
    pub fn side(self) -> Option<Side> {
        match self {
            Self::Kind(side) | Self::KindOfBearer(side) | Self::UsualKind(side) => Some(side),
            _ => None,
        }
    }

    pub fn is_advice(self) -> bool {
        matches!(self, Self::UsualKind(_))
    }

    /// The kinds that the constraint asks for.
    pub fn kinds(self, term: &Term) -> Vec<NamedNodeRef<'_>> {
        let classes: &[NamedNode] = match (self, &term.designator) {
            (Self::Kind(_), Some(designator)) if designator.advisory_ends => return vec![k::AGENT],
            (Self::KindOfBearer(_), Some(designator)) => &designator.names_of,
            (Self::SameKind(number), _) => &term.subject[number..=number],
            _ if self.side() == Some(Side::Object) => &term.object,
            _ => &term.subject,
        };
        classes.iter().map(NamedNode::as_ref).collect()
    }

    /// The local name of its shape.
    pub fn shape(self, term: &Term) -> String {
        let suffix = match self {
            Self::NoLiteral => "literal",
            Self::NoSelfLink => "self",
            Self::Kind(Side::Subject) => "subject",
            Self::Kind(Side::Object) => "object",
            Self::KindOfBearer(Side::Subject) => "subject-bearer",
            Self::KindOfBearer(Side::Object) => "object-bearer",
            Self::SameKind(number) => &format!("same-kind-{}", number + 1),
            Self::OneBearer => "one-bearer",
            Self::UsualKind(Side::Subject) => "usual-subject",
            Self::UsualKind(Side::Object) => "usual-object",
        };
        format!("{}-{suffix}", term.name)
    }
}

impl Vocabulary {
    /// The classes of this vocabulary and of the one it builds on.
    pub(crate) fn classes(&self) -> impl Iterator<Item = &Term> {
        self.all_terms().filter(|term| term.kind == Kind::Class)
    }

    /// The classes whose members are of one of the kinds.
    pub(crate) fn classes_within(&self, kinds: &[NamedNodeRef]) -> impl Iterator<Item = &Term> {
        self.classes()
            .filter(|class| kinds.iter().any(|kind| self.is_at_or_below(class.iri.as_ref(), *kind)))
    }

    /// The classes that show a node to be of none of the kinds, unless it also has one within them.
    /// A broader class shows nothing, since a `k:Agent` may yet be a person. Nor does a borrowed
    /// one: authority files call their persons `skos:Concept`. Nor does `k:Relationship`:
    /// schema.org puts a role in the place of an end.
    pub(crate) fn classes_against(&self, kinds: &[NamedNodeRef]) -> impl Iterator<Item = &Term> {
        let in_line = |a, b| self.is_at_or_below(a, b) || self.is_at_or_below(b, a);
        self.classes().filter(move |class| {
            !class.reused
                && class.iri != k::RELATIONSHIP
                && !kinds.iter().any(|kind| in_line(class.iri.as_ref(), *kind))
        })
    }

    /// `a person or a family`.
    pub(crate) fn kinds_in_words(&self, kinds: &[NamedNodeRef]) -> String {
        let words = kinds.iter().map(|kind| {
            let label = self.term(*kind).map_or(kind.as_str(), |class| &class.label);
            match label.to_lowercase() {
                _ if *kind == k::NOMEN => "a name".to_owned(),
                label if label == "rules" => "a set of rules".to_owned(),
                label if label.starts_with(['a', 'e', 'i', 'o']) => format!("an {label}"),
                label => format!("a {label}"),
            }
        });
        words.collect::<Vec<_>>().join(" or ")
    }

    /// The shapes stand beside `…/terms/`, as the route does, and else inside the namespace.
    pub(crate) fn shapes_namespace(&self) -> String {
        let namespace = &self.metadata.namespace;
        let root =
            namespace.strip_suffix("/terms/").unwrap_or(namespace.trim_end_matches(['#', '/']));
        format!("{root}/shapes#")
    }

    /// Whether the IRI claims to be in the namespace of this vocabulary or of one below it, and is not.
    pub(crate) fn is_unknown(&self, iri: NamedNodeRef) -> bool {
        let claims = |vocabulary: &Self| {
            let local = iri.as_str().strip_prefix(&vocabulary.metadata.namespace);
            local.is_some_and(|local| !local.is_empty())
        };
        self.with_bases().any(claims) && self.term(iri).is_none()
    }
}
