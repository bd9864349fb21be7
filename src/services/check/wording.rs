//! Findings about a link, in words: what is wrong and what to change.

use super::breach::Breach;
use super::kinds::Kinds;
use super::lens::Lens;
use super::party::Party;
use super::report::{Cause, Finding, Rule};
use crate::error::Result;
use crate::vocab::ns::{self, k};
use crate::vocab::shapes::{Constraint, Side};
use crate::vocab::{Term as Definition, Vocabulary};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, TermRef, Triple, TripleRef};

impl Lens<'_> {
    fn finding(&self, rule: Rule, link: TripleRef, cause: Cause) -> Result<Finding> {
        let mut agents = vec![self.party(link.subject.into())?];
        if !link.object.is_literal()
            && link.object != link.subject.into()
            && link.predicate != rdf::TYPE
        {
            agents.push(self.party(link.object)?);
        }
        Ok(Finding {
            rule,
            message: String::new(),
            fix: String::new(),
            link: Some(link.into_owned()),
            agents,
            cause,
        })
    }

    /// `“Todd” k:parent “Anne”`, with the predicate as it was stated.
    fn quote(&self, link: TripleRef) -> Result<String> {
        Ok(quote(
            &*self.party(link.subject.into())?,
            link.predicate.as_str(),
            &*self.party(link.object)?,
        ))
    }

    pub(super) fn unknown_term(&self, link: TripleRef, term: NamedNode) -> Result<Finding> {
        let name = ns::shorten(term.as_str());
        let finding = self.finding(Rule::UnknownTerm, link, Cause::Term(term.clone()))?;
        let fix = match self.nearest(&term) {
            Some(nearest) => format!("Did you mean {}?", ns::shorten(nearest.as_str())),
            None => {
                "Use a term of the vocabulary, or coin one in a namespace of your own.".to_owned()
            }
        };
        Ok(Finding {
            message: format!("{}: the vocabulary has no term {name}.", self.quote(link)?),
            fix,
            ..finding
        })
    }

    /// One finding for all that the link breaks. The first breach decides the wording.
    pub(super) fn wrong_link(
        &self,
        link: TripleRef,
        breaches: Vec<Breach>,
    ) -> Result<Option<Finding>> {
        let Some(first) = breaches.first() else { return Ok(None) };
        let &Breach { ref term, constraint, .. } = first;
        let (vocabulary, ends, label) = (Vocabulary::in_force(), first.ends(link), &term.label);
        let (rule, problem, fix) = match constraint {
            Constraint::NoLiteral if term.object == [k::NOMEN] => (
                Rule::Literal,
                "the object is text, where a k:Nomen belongs".to_owned(),
                "Link to a k:Nomen whose k:nameString is this text. A preferred name may be an rdfs:label instead.".to_owned(),
            ),
            Constraint::NoLiteral => (
                Rule::Literal,
                format!("the object is text, where {} belongs", vocabulary.kinds_in_words(&Constraint::Kind(Side::Object).kinds(term))),
                "Give it an IRI with this text as its rdfs:label, and link to that.".to_owned(),
            ),
            Constraint::NoSelfLink => (
                Rule::SelfLink,
                "both ends are the same".to_owned(),
                "Point the link at the other party, or remove it.".to_owned(),
            ),
            Constraint::SameKind(_) => (
                Rule::MixedKinds,
                format!("“{label}” joins two of a kind, not {} and {}", self.kind_in_words(ends[0])?, self.kind_in_words(ends[1])?),
                "Use another designator, such as k:founder or k:relatedAgent, or correct the type.".to_owned(),
            ),
            Constraint::OneBearer => (
                Rule::DifferentAgents,
                format!("the first is a name of {} and the second a name of {}", self.bearers_in_words(ends[0])?, self.bearers_in_words(ends[1])?),
                "Give both names to one agent, or link the two agents instead, as k:alternateIdentity does.".to_owned(),
            ),
            Constraint::Kind(_) | Constraint::KindOfBearer(_) | Constraint::UsualKind(_) => self.wrong_kind(ends, &breaches)?,
        };
        let message = format!("{}: {problem}.", self.quote(link)?);
        Ok(Some(Finding { message, fix, ..self.finding(rule, link, Cause::Breaches(breaches))? }))
    }

    fn wrong_kind(
        &self,
        ends: [TermRef; 2],
        breaches: &[Breach],
    ) -> Result<(Rule, String, String)> {
        let vocabulary = Vocabulary::in_force();
        let Breach { ref term, constraint, .. } = breaches[0];
        let mut problems = Vec::new();
        for breach in breaches.iter().filter(|breach| breach.term.iri == term.iri) {
            let (side, end) = match breach.constraint.side() {
                Some(Side::Subject) => ("subject", ends[0]),
                Some(Side::Object) => ("object", ends[1]),
                None => continue,
            };
            let wanted = vocabulary.kinds_in_words(&breach.constraint.kinds(term));
            let verb = if constraint.is_advice() { "is meant to" } else { "must" };
            let (wanted, found) = match breach.constraint {
                Constraint::KindOfBearer(_) => (
                    format!("a name of {wanted}"),
                    format!("a name of {}", self.bearers_in_words(end)?),
                ),
                _ => (wanted, self.kind_in_words(end)?),
            };
            problems
                .push(format!("the {side} of “{}” {verb} be {wanted}, but is {found}", term.label));
        }
        let joins_names =
            term.designator.as_ref().is_some_and(|designator| !designator.names_of.is_empty());
        let (rule, fix) = match constraint {
            Constraint::UsualKind(_) => (
                Rule::UnusualKind,
                "Keep it if you mean it; else use another designator.".to_owned(),
            ),
            Constraint::Kind(_) if joins_names => (
                Rule::NotAName,
                "Link two k:Nomen of one agent, or use a designator that joins agents.".to_owned(),
            ),
            _ => {
                match term.designator.as_ref().and_then(|d| self.definition(d.reciprocal.as_ref()))
                {
                    Some(reciprocal) if self.fits(&reciprocal, ends)? => (
                        Rule::WrongKind,
                        format!(
                            "The link may be the wrong way round: use {}, or swap the ends.",
                            ns::shorten(reciprocal.iri.as_str())
                        ),
                    ),
                    _ => (
                        Rule::WrongKind,
                        "Use a designator that fits these kinds, or correct the type.".to_owned(),
                    ),
                }
            }
        };
        Ok((rule, problems.join("; "), fix))
    }

    fn fits(&self, term: &Definition, ends: [TermRef; 2]) -> Result<bool> {
        for constraint in Constraint::all_on(term) {
            if self.breaks(term, ends, constraint, Kinds::new(&constraint.kinds(term)))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn bearers_in_words(&self, name: TermRef) -> Result<String> {
        let bearers = self.bearers(name)?;
        let bearers =
            bearers.nodes.iter().take(3).map(|bearer| Ok(self.party(bearer.as_ref())?.to_string()));
        Ok(bearers.collect::<Result<Vec<_>>>()?.join(" and "))
    }

    pub(super) fn contradictory_links(
        &self,
        link: TripleRef,
        term: &Definition,
        other: &Triple,
    ) -> Result<Finding> {
        Ok(Finding {
            message: format!(
                "{}, but {}: each is the other's “{}”.",
                self.quote(link)?,
                self.quote(other.as_ref())?,
                term.label
            ),
            fix: "Remove one of the two links, or replace its designator with the reciprocal."
                .to_owned(),
            ..self.finding(Rule::Contradiction, link, Cause::Term(term.iri.clone()))?
        })
    }

    pub(super) fn missing_reciprocal(
        &self,
        link: TripleRef,
        reciprocal: &NamedNode,
    ) -> Result<Finding> {
        let finding = self.finding(Rule::MissingReciprocal, link, Cause::None)?;
        let (subject, object) = (&finding.agents[0], &finding.agents[finding.agents.len() - 1]);
        Ok(Finding {
            message: format!(
                "{}: the reciprocal is not stated.",
                quote(subject, link.predicate.as_str(), object)
            ),
            fix: format!(
                "Kindred infers it. For other systems, add {}.",
                quote(object, reciprocal.as_str(), subject)
            ),
            ..finding
        })
    }
}

fn quote(subject: &Party, predicate: &str, object: &Party) -> String {
    let predicate = ns::shorten(predicate);
    let (from, to) = (subject.to_string(), object.to_string());
    if from == to && subject.node != object.node {
        return format!("{from} {} {predicate} {to} {}", subject.node, object.node);
    }
    format!("{from} {predicate} {to}")
}
