//! Why a triple holds, in words.

use super::{Frame, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::infer::as_node;
use crate::services::agent::Agents;
use crate::services::explain::{Explanation, Statement};
use crate::store::Index;
use crate::vocab::ns::{VOCABULARY_GRAPH, owl};
use crate::vocab::reference::Link;
use askama::Template;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{GraphName, TermRef};

const OWL: &str = "http://www.w3.org/2002/07/owl#";

/// A triple, in words and as written.
struct Line {
    words: String,
    terms: [Link; 3],
    places: String,
}

#[derive(Template)]
#[template(path = "http/pages/explain.html")]
struct ExplainPage {
    frame: Frame,
    claim: Line,
    /// Each premise with its axioms.
    reasons: Vec<(Line, Vec<Line>)>,
}

pub(in crate::http) fn page(call: &Call, index: &Index, explanation: &Explanation) -> Reply {
    let frame = Frame::new(&call.app, "Explanation", "");
    let agents = call.agents(index);
    let line = |statement| line(&frame, &agents, statement);
    let reasons = explanation.reasons.iter();
    let reasons = reasons
        .map(|reason| (line(&reason.premise), reason.axioms.iter().map(line).collect()))
        .collect();
    let claim = line(&explanation.statement);
    render(&ExplainPage { frame, claim, reasons })
}

fn line(frame: &Frame, agents: &Agents, Statement { triple, graphs }: &Statement) -> Line {
    let name = |term: TermRef| {
        if term.is_blank_node() && crate::infer::is_axiom(triple.as_ref()) {
            return "that class".to_owned();
        }
        as_node(term).map_or_else(|| term.to_string(), |node| agents.name(node))
    };
    let (subject, object) = (name(triple.subject.as_ref().into()), name(triple.object.as_ref()));
    let words = match triple.predicate.as_ref() {
        predicate if predicate == owl::INVERSE_OF => {
            format!("“{subject}” and “{object}” are reciprocals")
        }
        predicate if predicate == rdfs::SUB_PROPERTY_OF || predicate == rdfs::SUB_CLASS_OF => {
            format!("“{subject}” is a case of “{object}”")
        }
        predicate
            if predicate == owl::EQUIVALENT_PROPERTY || predicate == owl::EQUIVALENT_CLASS =>
        {
            format!("“{subject}” means the same as “{object}”")
        }
        predicate if predicate == rdf::TYPE && triple.object == owl::SYMMETRIC_PROPERTY.into() => {
            format!("“{subject}” holds both ways")
        }
        predicate if predicate.as_str().starts_with(OWL) && triple.subject.is_blank_node() => {
            match &predicate.as_str()[OWL.len()..] {
                "onProperty" => format!("a class is defined by “{object}”"),
                "hasValue" => format!("its members have the value “{object}”"),
                _ => "its members have any value".to_owned(),
            }
        }
        predicate => agents.in_words(&subject, predicate, &object),
    };
    let places = graphs.iter().map(|graph| match graph {
        GraphName::DefaultGraph => "the default graph".to_owned(),
        GraphName::NamedNode(name) if *name == VOCABULARY_GRAPH => "the vocabulary".to_owned(),
        other => other.to_string(),
    });
    let is_data = !crate::infer::is_axiom(triple.as_ref());
    Line {
        words,
        terms: [
            frame.link(triple.subject.as_ref().into(), is_data),
            frame.link(triple.predicate.as_ref().into(), false),
            frame.link(triple.object.as_ref(), is_data),
        ],
        places: Vec::from_iter(places).join(", "),
    }
}
