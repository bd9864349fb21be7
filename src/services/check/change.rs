//! The violations that a write would add, at a cost that follows the write.

use super::lens::Lens;
use super::links::unknown_terms;
use super::report::Report;
use crate::error::Result;
use crate::infer::{as_node, is_axiom};
use crate::vocab::shapes::NAMING;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, Term, Triple, TripleRef};
use rustc_hash::FxHashSet;

/// The violations in `after` that `before` does not have. `changed` holds every stated triple that
/// is in one and not the other, and may hold more.
pub(super) fn new_violations<'a>(
    before: &Lens<'a>,
    after: &Lens<'a>,
    changed: Vec<Triple>,
) -> Result<Report> {
    let mut findings = Vec::new();
    for link in affected(before, after, changed)? {
        let link = link.as_ref();
        let mut breaches = after.breaches(link)?;
        breaches.retain(|breach| !breach.constraint.is_advice());
        let unknown: Vec<_> = unknown_terms(link).collect();
        if breaches.is_empty() && unknown.is_empty() || !states(after, link)? {
            continue;
        }
        if states(before, link)? {
            let old = before.breaches(link)?;
            breaches.retain(|breach| !old.iter().any(|old| old.is_same_as(breach)));
        } else {
            for term in unknown {
                findings.push(after.unknown_term(link, term)?);
            }
        }
        findings.extend(after.wrong_link(link, breaches)?);
    }
    Ok(Report::new(findings))
}

fn states(lens: &Lens, link: TripleRef) -> Result<bool> {
    Ok(!lens
        .stated
        .matching((Some(link.subject), Some(link.predicate), Some(link.object)))?
        .is_empty())
}

/// The triples whose verdict may differ. A verdict rests on the triple's meaning, the classes of its
/// ends, and for names their bearers and the classes of those.
fn affected<'a>(
    before: &Lens<'a>,
    after: &Lens<'a>,
    changed: Vec<Triple>,
) -> Result<FxHashSet<Triple>> {
    let mut triples = FxHashSet::default();
    let mut patterns = FxHashSet::default();
    for axiom in changed.iter().map(Triple::as_ref).filter(|triple| is_axiom(*triple)) {
        if before.rules.would_change(axiom) != after.rules.would_change(axiom) {
            patterns
                .extend([before, after].iter().flat_map(|lens| lens.rules.premises_using(axiom)));
        }
    }
    for (predicate, object) in patterns {
        triples.extend(after.stated.matching((None, Some(predicate), object))?);
    }
    triples.extend(changed);

    let mut disturbed = FxHashSet::default();
    for node in subjects_of(&[rdf::TYPE], false, &triples, [before, after]) {
        if before.classes(node.as_ref())? != after.classes(node.as_ref())? {
            disturbed.extend(after.names(node.as_ref())?);
            disturbed.insert(node);
        }
    }
    for name in subjects_of(&NAMING, true, &triples, [before, after]) {
        if before.bearers(name.as_ref())?.nodes != after.bearers(name.as_ref())?.nodes {
            disturbed.insert(name);
        }
    }
    for node in disturbed.iter().filter_map(|node| as_node(node.as_ref())) {
        triples.extend(after.stated.matching((Some(node), None, None))?);
        triples.extend(after.stated.matching((None, None, Some(node.into())))?);
    }
    Ok(triples)
}

/// The subjects, or if `backwards` the objects, that the triples give to any of the properties.
fn subjects_of<'a>(
    properties: &[NamedNodeRef<'static>],
    backwards: bool,
    triples: &FxHashSet<Triple>,
    lenses: [&Lens<'a>; 2],
) -> FxHashSet<Term> {
    let mut ways = FxHashSet::default();
    for lens in lenses {
        properties.iter().for_each(|property| ways.extend(lens.ways(*property).iter().copied()));
    }
    let mut nodes = FxHashSet::default();
    for triple in triples {
        if ways.contains(&(triple.predicate.as_ref(), backwards)) {
            nodes.insert(triple.subject.clone().into());
        }
        if ways.contains(&(triple.predicate.as_ref(), !backwards)) {
            nodes.insert(triple.object.clone());
        }
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::super::graph::{Index, Pattern, Stated};
    use super::*;
    use crate::vocab::ns::expand;
    use oxrdf::{GraphName, NamedNode, NamedOrBlankNodeRef};
    use std::cell::Cell;
    use std::collections::BTreeSet;

    fn triple(words: [&str; 3]) -> Triple {
        let [subject, predicate, object] = words.map(|word| NamedNode::new_unchecked(expand(word)));
        Triple::new(subject, predicate, object)
    }

    fn index(triples: &[Triple]) -> Index {
        Index::fill(|sink| {
            triples.iter().try_for_each(|t| sink(t.clone().in_graph(GraphName::DefaultGraph)))
        })
        .unwrap()
    }

    /// Each link with each constraint that it breaks, found the slow way.
    fn all_breaches(lens: &Lens) -> BTreeSet<(String, String)> {
        let mut all = BTreeSet::new();
        for link in lens.stated.matching((None, None, None)).unwrap() {
            let breaches = lens
                .breaches(link.as_ref())
                .unwrap()
                .into_iter()
                .filter(|b| !b.constraint.is_advice());
            all.extend(breaches.map(|b| {
                (link.to_string(), format!("{} {}", b.constraint.shape(b.term), b.swapped))
            }));
        }
        all
    }

    #[test]
    fn it_finds_what_checking_everything_twice_finds() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut refused = 0;
        let mut any_triple = || {
            let mut pick =
                |words: &'static str| random.choice(words.split(' ').collect::<Vec<_>>()).unwrap();
            let (agents, names) = ("x:a x:b x:c", "x:n x:m x:o");
            triple(match pick("type type link link naming naming names class property") {
                "type" => [
                    pick("x:a x:b x:c x:n"),
                    "rdf:type",
                    pick("k:Person k:Family k:CorporateBody k:Nomen x:C"),
                ],
                "link" => [pick(agents), pick("k:parent k:successor k:member x:p"), pick(agents)],
                "naming" => [pick(agents), pick("k:variantName k:preferredName x:p"), pick(names)],
                "names" => [pick(names), pick("k:laterName k:expandedName x:p"), pick(names)],
                "class" => ["x:C", "rdfs:subClassOf", pick("k:Person k:Family")],
                _ => [
                    "x:p",
                    pick("rdfs:subPropertyOf owl:inverseOf"),
                    pick("k:spouse k:variantName"),
                ],
            })
        };
        for _ in 0..80 {
            let triples: Vec<_> = (0..12).map(|_| any_triple()).collect();
            let (before, after) = (index(&triples[..10]), index(&triples[2..]));
            let (before, after) =
                (Lens::new(&before, &before.rules), Lens::new(&after, &after.rules));
            let report =
                new_violations(&before, &after, [&triples[..2], &triples[10..]].concat()).unwrap();
            let found: BTreeSet<_> =
                report.findings().iter().flat_map(|f| &f.link).map(Triple::to_string).collect();
            let expected = all_breaches(&after)
                .difference(&all_breaches(&before))
                .map(|(link, _)| link.clone())
                .collect();
            assert_eq!(found, expected, "{triples:#?}");
            refused += usize::from(!found.is_empty());
        }
        assert!((15..65).contains(&refused), "{refused}");
    }

    struct Counting<'a>(&'a Index, Cell<usize>);

    impl Stated for Counting<'_> {
        fn each(
            &self,
            pattern: Pattern,
            each: &mut dyn FnMut(TripleRef) -> Result<()>,
        ) -> Result<()> {
            self.0.each(pattern, &mut |triple| {
                self.1.set(self.1.get() + 1);
                each(triple)
            })
        }

        fn is_placeholder(&self, node: NamedOrBlankNodeRef) -> Result<bool> {
            self.0.is_placeholder(node)
        }
    }

    #[test]
    fn one_more_member_costs_the_same_however_many_there_are() {
        let triples_read = |members: usize| {
            let mut triples = vec![triple(["x:club", "rdf:type", "k:CorporateBody"])];
            for member in (0..=members).map(|number| format!("x:{number}")) {
                triples.extend([
                    triple([&member, "rdf:type", "k:Person"]),
                    triple(["x:club", "k:member", &member]),
                ]);
            }
            let (old, new) = triples.split_at(triples.len() - 2);
            let (before, after) = (index(old), index(&triples));
            let counters = [&before, &after].map(|index| Counting(index, Cell::new(0)));
            let [before, after] =
                [&counters[0], &counters[1]].map(|counter| Lens::new(counter, &counter.0.rules));
            assert!(new_violations(&before, &after, new.to_vec()).unwrap().findings().is_empty());
            counters[0].1.get() + counters[1].1.get()
        };
        assert_eq!(triples_read(1000), triples_read(10));
    }
}
