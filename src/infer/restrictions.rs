//! Classes that are defined by a statement of their members: `owl:hasValue`, and
//! `owl:someValuesFrom owl:Thing`.

use super::axioms::{Axiom, key};
use super::interned::Interned;
use indexmap::IndexMap;
use oxrdf::{NamedOrBlankNode, NamedOrBlankNodeRef, Term, TermRef, Triple};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A node is of `class` exactly if it has `value` for `property`.
pub(super) struct Restriction {
    pub class: NamedOrBlankNode,
    pub property: NamedOrBlankNode,
    /// `None` is any value, so the class gives no statement.
    pub value: Option<Term>,
    /// The numbers of the axioms that give the property and the value.
    pub axioms: [usize; 2],
}

/// The positions of the restrictions on one property.
#[derive(Default)]
struct OnProperty {
    by_value: IndexMap<Interned, Vec<usize>, FxBuildHasher>,
    with_any_value: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Restrictions {
    all: Vec<Restriction>,
    by_class: FxHashMap<String, Vec<usize>>,
    by_property: FxHashMap<String, OnProperty>,
}

impl Restrictions {
    /// Those that the axioms state in full. A part without the other does nothing.
    pub fn among(axioms: &[Triple]) -> Self {
        let mut properties = FxHashMap::<_, Vec<_>>::default();
        let mut values = Vec::new();
        for (number, axiom) in axioms.iter().enumerate() {
            match Axiom::read(axiom.as_ref()) {
                Some(Axiom::OnProperty(property)) => {
                    properties.entry(&axiom.subject).or_default().push((property, number));
                }
                Some(Axiom::HasValue(value)) => values.push((&axiom.subject, Some(value), number)),
                Some(Axiom::HasAnyValue) => values.push((&axiom.subject, None, number)),
                _ => {}
            }
        }
        let mut restrictions = Self::default();
        for (class, value, value_axiom) in values {
            for (property, property_axiom) in properties.get(class).into_iter().flatten() {
                restrictions.add(Restriction {
                    class: class.clone(),
                    property: property.into_owned(),
                    value: value.map(TermRef::into_owned),
                    axioms: [*property_axiom, value_axiom],
                });
            }
        }
        restrictions
    }

    fn add(&mut self, restriction: Restriction) {
        let position = self.all.len();
        let class = key(restriction.class.as_ref()).to_owned();
        self.by_class.entry(class).or_default().push(position);
        let property = key(restriction.property.as_ref()).to_owned();
        let on_property = self.by_property.entry(property).or_default();
        match &restriction.value {
            Some(value) => {
                on_property.by_value.entry(Interned(value.clone())).or_default().push(position)
            }
            None => on_property.with_any_value.push(position),
        }
        self.all.push(restriction);
    }

    pub fn all(&self) -> &[Restriction] {
        &self.all
    }

    /// Those that define the class.
    pub fn defining(
        &self,
        class: NamedOrBlankNodeRef,
    ) -> impl Iterator<Item = &Restriction> + use<'_> {
        self.by_class.get(key(class)).into_iter().flatten().map(|position| &self.all[*position])
    }

    /// Those that a statement with this property and value meets.
    pub fn met_by(
        &self,
        property: NamedOrBlankNodeRef,
        value: TermRef,
    ) -> impl Iterator<Item = &Restriction> + use<'_> {
        let on_property = self.by_property.get(key(property));
        let with_value = on_property.and_then(|on| on.by_value.get(&value));
        let with_any_value = on_property.map(|on| &on.with_any_value);
        with_value.into_iter().chain(with_any_value).flatten().map(|position| &self.all[*position])
    }

    /// Those that give the property some value.
    pub fn giving(
        &self,
        property: NamedOrBlankNodeRef,
    ) -> impl Iterator<Item = &Restriction> + use<'_> {
        let on_property = self.by_property.get(key(property));
        let positions = on_property.into_iter().flat_map(|on| on.by_value.values().flatten());
        positions.map(|position| &self.all[*position])
    }
}
