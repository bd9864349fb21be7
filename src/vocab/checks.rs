//! The faults that fail a vocabulary build.

use super::model::{Designator, Kind, Problems, Term, Translation};
use super::ns::{NAMESPACE, shorten};
use super::vocabulary::Vocabulary;
use oxrdf::NamedNode;
use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap, HashSet};

pub(super) fn check(vocabulary: &Vocabulary) -> Problems {
    let mut checker = Checker { vocabulary, problems: Problems::default() };
    checker.duplicates();
    for term in vocabulary.terms() {
        checker.references(term);
        checker.ends(term);
        checker.cycle(term, "hierarchy", |term| &term.parents);
        checker.cycle(term, "listed_under nesting", listed_under);
        if let Some(designator) = &term.designator {
            checker.reciprocal(term, designator);
        }
    }
    vocabulary.translations.iter().for_each(|translation| checker.translation(translation));
    checker.problems
}

fn listed_under(term: &Term) -> &[NamedNode] {
    term.designator.as_ref().map_or(&[], |designator| designator.listed_under.as_slice())
}

struct Checker<'a> {
    vocabulary: &'a Vocabulary,
    problems: Problems,
}

impl Checker<'_> {
    fn name(&self, iri: &NamedNode) -> String {
        let own = iri.as_str().strip_prefix(&self.vocabulary.metadata.namespace);
        own.map_or_else(|| shorten(iri.as_str()), str::to_owned)
    }

    fn names<'i>(&self, iris: impl IntoIterator<Item = &'i NamedNode>) -> String {
        let names: Vec<_> = iris.into_iter().map(|iri| self.name(iri)).collect();
        if names.is_empty() { "nothing".to_owned() } else { names.join(", ") }
    }

    fn duplicates(&mut self) {
        let mut iris = HashMap::new();
        let mut labels: HashMap<(bool, String), &Term> = HashMap::new();
        // A local designator may not take one of Kindred's labels either: MARC finds it by label.
        let inherited = self.vocabulary.base.into_iter().flat_map(Vocabulary::all_terms);
        let inherited = inherited.filter(|term| term.designator.is_some());
        for term in inherited.chain(self.vocabulary.terms()) {
            if let Some(first) = iris.insert(&term.iri, &term.place) {
                self.problems
                    .add(&term.place, format!("{} is already defined at {first}", term.name));
                continue;
            }
            let older = term.designator.iter().flat_map(|designator| &designator.older_labels);
            for label in std::iter::once(&term.label).chain(older) {
                match labels.entry((term.kind == Kind::Class, label.to_lowercase())) {
                    Entry::Vacant(free) => drop(free.insert(term)),
                    Entry::Occupied(taken) => {
                        let (first, place) = (self.name(&taken.get().iri), &taken.get().place);
                        let cause = format!(
                            "duplicate label: \"{label}\" already belongs to {first} ({place})"
                        );
                        self.problems.add(&term.place, cause);
                    }
                }
            }
        }
    }

    fn references(&mut self, term: &Term) {
        if self.vocabulary.set(&term.set).is_none() {
            let sets: Vec<_> = self.vocabulary.sets.iter().map(|set| set.name.as_str()).collect();
            let cause = format!("{} needs a set, one of: {}", term.name, sets.join(", "));
            self.problems.add(&term.place, cause);
        }
        if term.kind == Kind::Datatype && term.object.len() > 1 {
            self.problems.add(&term.place, format!("{} may have only one datatype", term.name));
        }
        let names_of = term.designator.iter().flat_map(|designator| &designator.names_of);
        let classes = term.subject.iter().chain(&term.object).chain(names_of);
        let relatives = term.parents.iter().chain(listed_under(term));
        let expected =
            classes.map(|iri| (iri, Kind::Class)).chain(relatives.map(|iri| (iri, term.kind)));
        for (iri, kind) in expected {
            let is_ours = [NAMESPACE, &self.vocabulary.metadata.namespace]
                .iter()
                .any(|namespace| iri.as_str().starts_with(namespace));
            let fault = match self.vocabulary.term(iri.as_ref()) {
                None if is_ours => self.undefined(iri),
                Some(other) if other.kind != kind => format!("is no {}", kind.noun()),
                _ => continue,
            };
            self.problems.add(
                &term.place,
                format!("{} refers to {}, which {fault}", term.name, self.name(iri)),
            );
        }
    }

    /// Every link also holds with each super-property, so some kind at each end must suit that too.
    fn ends(&mut self, term: &Term) {
        let parents = term.parents.iter().filter_map(|iri| self.vocabulary.term(iri.as_ref()));
        for parent in parents {
            if parent.designator.as_ref().is_some_and(|designator| designator.advisory_ends) {
                continue;
            }
            for (end, ours, theirs) in [
                ("subject", &term.subject, &parent.subject),
                ("object", &term.object, &parent.object),
            ] {
                let fits = |class| theirs.iter().any(|other| self.may_overlap(class, other));
                if !ours.is_empty() && !theirs.is_empty() && !ours.iter().any(fits) {
                    let cause = format!(
                        "impossible ends: the {end} of {} is {}, but that of its super-property {} is {}",
                        term.name,
                        self.names(ours),
                        self.name(&parent.iri),
                        self.names(theirs)
                    );
                    self.problems.add(&term.place, cause);
                }
            }
        }
    }

    /// Whether one node can be of both classes. Of another vocabulary's, nothing is known.
    fn may_overlap(&self, a: &NamedNode, b: &NamedNode) -> bool {
        let vocabulary = self.vocabulary;
        let is_foreign =
            |class: &NamedNode| vocabulary.term(class.as_ref()).is_none_or(|term| term.reused);
        let is_below_both = |class: &Term| {
            [a, b].iter().all(|above| vocabulary.is_at_or_below(class.iri.as_ref(), above.as_ref()))
        };
        let terms = vocabulary.all_terms();
        a == b
            || is_foreign(a)
            || is_foreign(b)
            || terms.filter(|term| term.kind == Kind::Class).any(is_below_both)
    }

    fn translation(&mut self, translation: &Translation) {
        let language = &translation.language;
        // A word is an alias in MARC and in sheets, so it can stand for one term only.
        let inherited = self.vocabulary.base.iter().flat_map(|base| base.translated_labels());
        let mut labels: HashMap<_, _> = inherited
            .filter(|(known, _, _)| known == language)
            .map(|(_, label, term)| ((term.kind == Kind::Class, label.to_lowercase()), term))
            .collect();
        for (iri, wording) in &translation.terms {
            let mut faults = Vec::new();
            match self.vocabulary.term(iri.as_ref()) {
                None => faults.push(self.undefined(iri)),
                Some(term) => {
                    for label in wording.labels() {
                        let key = (term.kind == Kind::Class, label.to_lowercase());
                        let first = *labels.entry(key).or_insert(term);
                        if label.is_empty() {
                            faults.push("has an empty label".to_owned());
                        } else if first.iri != term.iri {
                            let first = self.name(&first.iri);
                            faults.push(format!("has a duplicate label: \"{label}\" is {first}"));
                        }
                    }
                }
            }
            let is_whole = |text: &String| text.contains("{subject}") && text.contains("{object}");
            if !wording.sentence.iter().all(is_whole) {
                faults.push("has no {subject} or no {object} in its sentence".to_owned());
            }
            for fault in faults {
                let cause = format!("in \"{language}\", {} {fault}", self.name(iri));
                self.problems.add(&wording.place, cause);
            }
        }
    }

    fn undefined(&self, iri: &NamedNode) -> String {
        match self.vocabulary.nearest(iri.as_str()) {
            Some(near) => format!("is not defined; did you mean {}?", self.name(&near.iri)),
            None => "is not defined".to_owned(),
        }
    }

    fn reciprocal(&mut self, term: &Term, designator: &Designator) {
        let (name, other_name) = (&term.name, self.name(&designator.reciprocal));
        let other = self.vocabulary.term(designator.reciprocal.as_ref());
        let Some((other, back)) = other.and_then(|other| Some((other, other.designator.as_ref()?)))
        else {
            let cause = format!(
                "missing reciprocal: {name} names {other_name}, and no such designator is defined"
            );
            return self.problems.add(&term.place, cause);
        };
        if back.reciprocal != term.iri {
            let back = self.name(&back.reciprocal);
            let cause = format!(
                "one-sided reciprocal: {name} names {other_name}, but {other_name} names {back}"
            );
            return self.problems.add(&term.place, cause);
        }
        if as_set(&term.subject) != as_set(&other.object) {
            let (subject, object) = (self.names(&term.subject), self.names(&other.object));
            let cause = format!(
                "the ends do not swap: the subject of {name} is {subject}, but the object of its reciprocal {other_name} is {object}"
            );
            self.problems.add(&term.place, cause);
        }
        if designator.one_way && other.iri == term.iri {
            self.problems.add(&term.place, format!("{name} is symmetric, so it cannot be one_way"));
        }
        for (ours, theirs) in
            [(&term.parents[..], &other.parents[..]), (listed_under(term), listed_under(other))]
        {
            for parent in ours {
                let expected = match self.vocabulary.reciprocal(parent.as_ref()) {
                    Some(mirror) if theirs.contains(&mirror.iri) => continue,
                    Some(mirror) => format!(
                        "so its reciprocal {other_name} must be under {}, and it is under {}",
                        self.name(&mirror.iri),
                        self.names(theirs)
                    ),
                    None => "which has no reciprocal".to_owned(),
                };
                let cause = format!(
                    "the hierarchy is not mirrored: {name} is under {}, {expected}",
                    self.name(parent)
                );
                self.problems.add(&term.place, cause);
            }
        }
    }

    fn cycle(&mut self, start: &Term, what: &str, above: impl Fn(&Term) -> &[NamedNode]) {
        let mut seen = HashSet::new();
        let mut trails = vec![(start, start.name.clone())];
        while let Some((term, trail)) = trails.pop() {
            for parent in above(term).iter().filter_map(|iri| self.vocabulary.term(iri.as_ref())) {
                let trail = format!("{trail} > {}", parent.name);
                if parent.iri == start.iri {
                    return self
                        .problems
                        .add(&start.place, format!("a cycle in the {what}: {trail}"));
                }
                if seen.insert(&parent.iri) {
                    trails.push((parent, trail));
                }
            }
        }
    }
}

fn as_set(iris: &[NamedNode]) -> BTreeSet<&NamedNode> {
    iris.iter().collect()
}
