//! Why a triple holds, in words.

use super::{Frame, render};
use crate::error::Result;
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::infer::as_node;
use crate::services::explain::{Explanation, Statement};
use crate::services::naming;
use crate::store::View;
use crate::vocab::ns::{VOCABULARY_GRAPH, owl};
use crate::vocab::reference::Link;
use askama::Template;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{GraphName, TermRef};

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

pub(in crate::http) fn page(call: &Call, view: &dyn View, explanation: &Explanation) -> Reply {
    let frame = Frame::new(&call.app, "Explanation", "");
    let line = |statement| line(&frame, view, statement);
    let reasons = explanation.reasons.iter().map(|reason| {
        Ok((line(&reason.premise)?, reason.axioms.iter().map(line).collect::<Result<_>>()?))
    });
    let (claim, reasons) = (line(&explanation.statement)?, reasons.collect::<Result<_>>()?);
    render(&ExplainPage { frame, claim, reasons })
}

fn line(frame: &Frame, view: &dyn View, Statement { triple, graphs }: &Statement) -> Result<Line> {
    let name = |term: TermRef| {
        as_node(term).map_or_else(|| Ok(term.to_string()), |node| naming::name(view, node))
    };
    let (subject, object) = (name(triple.subject.as_ref().into())?, name(triple.object.as_ref())?);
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
        predicate => naming::in_words(view, &subject, predicate, &object)?,
    };
    let places = graphs.iter().map(|graph| match graph {
        GraphName::DefaultGraph => "the default graph".to_owned(),
        GraphName::NamedNode(name) if *name == VOCABULARY_GRAPH => "the vocabulary".to_owned(),
        other => other.to_string(),
    });
    let is_data = !crate::infer::is_axiom(triple.as_ref());
    Ok(Line {
        words,
        terms: [
            frame.link(triple.subject.as_ref().into(), is_data),
            frame.link(triple.predicate.as_ref().into(), false),
            frame.link(triple.object.as_ref(), is_data),
        ],
        places: Vec::from_iter(places).join(", "),
    })
}
