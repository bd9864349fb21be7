//! A report as a [SHACL validation report](https://www.w3.org/TR/shacl/#validation-report), with the
//! results that a processor gives for the published shapes. Notes come from no shape, and are left out.

use super::breach::Breach;
use super::report::{Cause, Finding, Report, Rule, Severity};
use crate::vocab::Vocabulary;
use crate::vocab::ns;
use crate::vocab::shapes::{Constraint, Side};
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, Literal, NamedNode, Term, Triple};

/// One `sh:ValidationResult`.
struct Outcome {
    focus: Term,
    /// A predicate, and whether the path is its inverse.
    path: Option<(NamedNode, bool)>,
    value: Option<Term>,
    shape: String,
    component: &'static str,
}

fn sh(local: &str) -> NamedNode {
    NamedNode::new_unchecked(ns::expand(&format!("sh:{local}")))
}

impl Report {
    /// Calls `each` with the triples of the report.
    pub(super) fn each_shacl_triple<E>(
        &self,
        mut each: impl FnMut(Triple) -> Result<(), E>,
    ) -> Result<(), E> {
        let results = || {
            self.findings().iter().flat_map(|finding| {
                outcomes(finding).into_iter().map(move |outcome| (finding, outcome))
            })
        };
        let (report, count) = (BlankNode::new_unchecked("report"), results().count());
        let result = |number: usize| BlankNode::new_unchecked(format!("result{}", number + 1));
        each(Triple::new(report.clone(), rdf::TYPE, sh("ValidationReport")))?;
        each(Triple::new(report.clone(), sh("conforms"), Literal::from(count == 0)))?;
        (0..count).try_for_each(|number| {
            each(Triple::new(report.clone(), sh("result"), result(number)))
        })?;

        for (number, (finding, outcome)) in results().enumerate() {
            let inverse = BlankNode::new_unchecked(format!("path{}", number + 1));
            let path = outcome.path.clone().map(|(predicate, is_inverse)| {
                if is_inverse { inverse.clone().into() } else { predicate.into() }
            });
            let severity =
                if finding.severity() == Severity::Violation { "Violation" } else { "Warning" };
            let message = Literal::new_language_tagged_literal_unchecked(
                format!("{} {}", finding.message, finding.fix),
                "en",
            );
            each(Triple::new(result(number), rdf::TYPE, sh("ValidationResult")))?;
            for (property, value) in [
                ("resultSeverity", Some(sh(severity).into())),
                ("focusNode", Some(outcome.focus)),
                ("resultPath", path),
                ("value", outcome.value),
                ("sourceShape", Some(NamedNode::new_unchecked(outcome.shape).into())),
                (
                    "sourceConstraintComponent",
                    Some(sh(&format!("{}ConstraintComponent", outcome.component)).into()),
                ),
                ("resultMessage", Some(message.into())),
            ] {
                value.map_or(Ok(()), |value: Term| {
                    each(Triple::new(result(number), sh(property), value))
                })?;
            }
            if let Some((predicate, true)) = outcome.path {
                each(Triple::new(inverse, sh("inversePath"), predicate))?;
            }
        }
        Ok(())
    }
}

fn outcomes(finding: &Finding) -> Vec<Outcome> {
    let about_agents = |component| {
        let outcome = |focus| Outcome {
            focus,
            path: None,
            value: None,
            shape: Vocabulary::builtin().shapes_namespace() + finding.rule.name(),
            component,
        };
        finding.agents.iter().map(|agent| outcome(agent.node.clone())).collect()
    };
    let about_link = |link: &Triple, value: Term, shape, component| {
        vec![Outcome {
            focus: link.subject.clone().into(),
            path: Some((link.predicate.clone(), false)),
            value: Some(value),
            shape,
            component,
        }]
    };
    match (finding.rule, &finding.link, &finding.cause) {
        (_, Some(link), Cause::Breaches(breaches)) => {
            breaches.iter().map(|breach| of_breach(link, breach)).collect()
        }
        (Rule::UnknownTerm, Some(link), Cause::Term(term)) => {
            about_link(link, term.clone().into(), shape_about(term, finding.rule.name()), "SPARQL")
        }
        (Rule::Contradiction, Some(link), Cause::Term(term)) => {
            let name = Vocabulary::in_force().term(term.as_ref()).map_or("", |term| &term.name);
            let shape = shape_about(term, &format!("{name}-one-way"));
            about_link(link, link.object.clone(), shape, "Disjoint")
        }
        (Rule::NoName, ..) => about_agents("MinCount"),
        (Rule::SharedAccessPoint, ..) => about_agents("QualifiedMaxCount"),
        (Rule::Other(_, Severity::Violation), ..) => about_agents("SPARQL"),
        _ => Vec::new(),
    }
}

/// The IRI of a shape of the vocabulary whose namespace has the term.
fn shape_about(term: &NamedNode, name: &str) -> String {
    let mut locals = Vocabulary::in_force().locals();
    let local = locals.find(|local| term.as_str().starts_with(&local.metadata.namespace));
    local.unwrap_or(Vocabulary::builtin()).shapes_namespace() + name
}

fn of_breach(link: &Triple, breach: &Breach) -> Outcome {
    let backwards = (breach.constraint.side() == Some(Side::Subject)) != breach.swapped;
    let (subject, object) = (link.subject.clone().into(), link.object.clone());
    let (focus, value) = if backwards { (object, subject) } else { (subject, object) };
    Outcome {
        focus,
        path: Some((link.predicate.clone(), backwards)),
        value: Some(value),
        shape: shape_about(&breach.term.iri, &breach.constraint.shape(&breach.term)),
        component: match breach.constraint {
            Constraint::NoLiteral => "NodeKind",
            Constraint::NoSelfLink => "Disjoint",
            Constraint::SameKind(_) | Constraint::OneBearer => "Or",
            Constraint::Kind(_) | Constraint::KindOfBearer(_) | Constraint::UsualKind(_) => "Node",
        },
    }
}
