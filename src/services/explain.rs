//! Why a triple holds: where it is stated, and which statements and axioms imply it.

use crate::error::{Error, ErrorKind, Result};
use crate::store::{Mark, Snapshot};
use crate::vocab::ns;
use oxrdf::{GraphName, NamedNode, Term, Triple};
use serde_json::{Value, json};

pub(crate) struct Statement {
    pub triple: Triple,
    /// The graphs that state it; none, for a triple that is only inferred.
    pub graphs: Vec<GraphName>,
}

/// A stated triple, and a shortest chain of axioms from it to the one explained.
pub(crate) struct Reason {
    pub premise: Statement,
    pub axioms: Vec<Statement>,
}

pub(crate) struct Explanation {
    pub statement: Statement,
    pub reasons: Vec<Reason>,
}

pub(crate) fn explain(snapshot: &Snapshot, triple: Triple) -> Result<Explanation> {
    let index = snapshot.index()?;
    let statement = |triple: Triple| -> Result<_> {
        let graphs = snapshot.graphs()?.holding(triple.as_ref(), Mark::ANY - Mark::INFERRED);
        let mut graphs: Vec<_> = graphs.collect::<Result<_>>()?;
        graphs.sort_by_cached_key(ToString::to_string);
        Ok(Statement { triple, graphs })
    };
    let mut premises: Vec<Triple> =
        index.premises(triple.as_ref()).into_iter().map(Into::into).collect();
    premises.sort_by_cached_key(ToString::to_string);
    let mut reasons = Vec::new();
    for premise in premises {
        let proof = index.rules.proof(premise.as_ref(), triple.as_ref()).unwrap_or_default();
        let axioms = proof.into_iter().cloned().map(statement).collect::<Result<_>>()?;
        reasons.push(Reason { premise: statement(premise)?, axioms });
    }
    let statement = statement(triple)?;
    if statement.graphs.is_empty() && reasons.is_empty() {
        return Err(Error::new(
            ErrorKind::NotFound,
            format!("{} is neither stated nor inferred", statement.triple),
        ));
    }
    Ok(Explanation { statement, reasons })
}

/// A term as people type it: an IRI, bare or prefixed, or anything in N-Triples syntax.
pub(crate) fn parse_term(text: &str) -> Result<Term> {
    let text = text.trim();
    if text.starts_with(['<', '"', '_']) {
        return text.parse().map_err(Error::input);
    }
    Ok(NamedNode::new(ns::expand(text))
        .map_err(|error| Error::input(format!("not an absolute IRI ({error})")))?
        .into())
}

/// The text that [`parse_term`] reads back.
pub(crate) fn term_text(term: oxrdf::TermRef) -> String {
    match term {
        oxrdf::TermRef::NamedNode(node) if ns::expand(node.as_str()) == node.as_str() => {
            node.as_str().to_owned()
        }
        other => other.to_string(),
    }
}

impl Statement {
    fn to_json(&self) -> Value {
        let graphs = self.graphs.iter().map(|graph| match graph {
            GraphName::NamedNode(name) => name.as_str().to_owned(),
            GraphName::BlankNode(name) => name.to_string(),
            GraphName::DefaultGraph => "default".to_owned(),
        });
        json!({
            "subject": term_text(self.triple.subject.as_ref().into()),
            "predicate": self.triple.predicate.as_str(),
            "object": term_text(self.triple.object.as_ref()),
            "graphs": graphs.collect::<Vec<_>>(),
        })
    }
}

impl Explanation {
    pub fn to_json(&self) -> Value {
        let reasons = self.reasons.iter().map(|reason| {
            json!({"premise": reason.premise.to_json(), "axioms": Vec::from_iter(reason.axioms.iter().map(Statement::to_json))})
        });
        json!({
            "triple": self.statement.to_json(),
            "stated": !self.statement.graphs.is_empty(),
            "reasons": reasons.collect::<Vec<_>>(),
        })
    }
}
