//! The inferred graph of a whole dataset, worked out in the index's numbers.

use super::index::{Id, Mark, Row, Sorted, Terms};
use crate::budget;
use crate::error::Result;
use crate::infer::Rules;
use oxrdf::TermRef;

/// How the inferred graph has to change.
#[derive(Default)]
pub(super) struct Derived {
    pub added: Vec<Row>,
    pub removed: Vec<[Id; 3]>,
}

/// `triples` has what is marked as inferred so far. What no longer belongs loses that mark.
pub(super) fn derive(rules: &Rules, terms: &mut Terms, triples: &mut Sorted) -> Result<Derived> {
    let mut derived = Derived::default();
    let mut follows = vec![false; triples.len()];
    let mut consequences = Vec::new();
    for (ids, _) in triples.rows().filter(|(_, mark)| mark.has(Mark::STATED)) {
        let premise = terms.triple(ids);
        if !rules.concerns(premise) {
            continue;
        }
        budget::check()?;
        let number = |term: TermRef| match term {
            _ if term == premise.subject.into() => Ok(ids[0]),
            _ if term == premise.object => Ok(ids[2]),
            _ => terms.id(term).ok_or_else(|| term.into_owned()),
        };
        rules.consequences(premise, |triple| {
            consequences
                .push([triple.subject.into(), triple.predicate.into(), triple.object].map(number));
        });
        for consequence in consequences.drain(..) {
            let [subject, predicate, object] =
                consequence.map(|term| term.or_else(|new| terms.intern(new.as_ref())));
            let triple = [subject?, predicate?, object?];
            match triples.position(triple) {
                Some(position) => follows[position] = true,
                None => derived.added.push((triple, Mark::INFERRED)),
            }
        }
    }
    derived.added.sort_unstable_by_key(|(triple, _)| *triple);
    derived.added.dedup();

    let mut stale = Vec::new();
    for (position, (triple, mark)) in triples.rows().enumerate() {
        if mark.has(Mark::INFERRED) && !(mark == Mark::INFERRED && follows[position]) {
            stale.push(position);
            derived.removed.push(triple);
        }
    }
    for position in stale {
        triples.set_mark_at(position, triples.mark_at(position) - Mark::INFERRED);
    }
    Ok(derived)
}
