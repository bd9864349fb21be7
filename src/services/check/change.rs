//! The violations that a write would add, at a cost that follows the write.

use super::lens::Lens;
use super::report::Report;
use crate::error::Result;
use crate::infer::as_node;
use crate::store::{Index, Mark};
use crate::vocab::shapes::NAMING;
use oxrdf::vocab::rdf;
use oxrdf::{Term, TermRef, Triple, TripleRef};
use rustc_hash::FxHashSet;

/// The violations in `after` that `before` does not have. `changed` holds every triple, stated or
/// inferred, that is in one and not the other, and may hold more.
pub(crate) fn violations_added(
    before: &Index,
    after: &Index,
    changed: &[TripleRef],
) -> Result<Report> {
    let before = &Lens::new(before, &before.rules);
    let after = &Lens::new(after, &after.rules);
    let mut findings = Vec::new();
    for link in affected(before, after, changed)? {
        let link = link.as_ref();
        let mut breaches = after.breaches(link)?;
        breaches.retain(|breach| !breach.constraint.is_advice());
        let unknown = after.unknown_terms(link);
        if breaches.is_empty() && unknown.is_empty() || !states(after, link) {
            continue;
        }
        if states(before, link) {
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

fn states(lens: &Lens, link: TripleRef) -> bool {
    lens.index.mark_of(link).has(Mark::STATED)
}

/// The triples whose verdict may differ. A verdict rests on the triple's meaning, the classes of its
/// ends, and for names their bearers and the classes of those.
fn affected(before: &Lens, after: &Lens, changed: &[TripleRef]) -> Result<FxHashSet<Triple>> {
    let mut triples: FxHashSet<_> = changed.iter().map(|triple| triple.into_owned()).collect();
    let mut patterns = FxHashSet::default();
    let mut disturbed = FxHashSet::<Term>::default();
    for &triple in changed {
        if before.rules.would_change(triple) != after.rules.would_change(triple) {
            patterns.extend(before.rules.premises_using(triple));
            patterns.extend(after.rules.premises_using(triple));
        }
        let (node, name) = (TermRef::from(triple.subject), triple.object);
        if triple.predicate == rdf::TYPE && before.classes(node)? != after.classes(node)? {
            disturbed.extend(after.names(node)?);
            disturbed.insert(node.into_owned());
        }
        if NAMING.contains(&triple.predicate) {
            disturbed.insert(name.into_owned());
        }
    }
    for (predicate, object) in patterns {
        triples.extend(after.stated(None, Some(predicate), object)?);
    }
    for node in disturbed.iter().filter_map(|node| as_node(node.as_ref())) {
        triples.extend(after.stated(Some(node), None, None)?);
        triples.extend(after.stated(None, None, Some(node.into()))?);
    }
    Ok(triples)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vocab::ns::expand;
    use oxrdf::{GraphName, NamedNode};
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

    fn differences<'a>(before: &'a Index, after: &'a Index) -> Vec<TripleRef<'a>> {
        let all = [before, after].into_iter().flat_map(|index| index.triples(None, None, None));
        all.filter(|triple| before.mark_of(*triple) != after.mark_of(*triple)).collect()
    }

    /// Each link with each constraint that it breaks, found the slow way.
    fn all_breaches(lens: &Lens) -> BTreeSet<(String, String)> {
        let mut all = BTreeSet::new();
        for link in lens.stated(None, None, None).unwrap() {
            let breaches = lens
                .breaches(link.as_ref())
                .unwrap()
                .into_iter()
                .filter(|b| !b.constraint.is_advice());
            all.extend(breaches.map(|b| {
                (link.to_string(), format!("{} {}", b.constraint.shape(&b.term), b.swapped))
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
            let report = violations_added(&before, &after, &differences(&before, &after)).unwrap();
            let before = Lens::new(&before, &before.rules);
            let after = Lens::new(&after, &after.rules);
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

    #[test]
    fn one_more_member_costs_the_same_however_many_there_are() {
        let mut triples = vec![triple(["x:club", "rdf:type", "k:CorporateBody"])];
        for member in (0..1000).map(|number| format!("x:{number}")) {
            triples.push(triple([&member, "rdf:type", "k:Person"]));
            triples.push(triple(["x:club", "k:member", &member]));
        }
        let before = index(&triples[..triples.len() - 2]);
        let after = index(&triples);
        let changed = differences(&before, &after);
        let few_steps = crate::budget::Budget::brief(100, usize::MAX);
        let report = few_steps.run(|| violations_added(&before, &after, &changed)).unwrap();
        assert!(report.findings().is_empty());
    }
}
