//! The 5XX that answers a link.

use std::rc::Rc;

use oxrdf::{NamedNode, NamedNodeRef};

use super::profile::{Case, IdentifierForm, Profile, Rule};
use super::report::Outcome;
use crate::input::catalog::Index;
use crate::input::marc::record::{Field, OwnedField, Record, push_subfield};
use crate::input::marc::tracing::{PREDECESSOR, SUCCESSOR, Statement};
use crate::input::marc::{Mapper, is_local_number, name_parts};
use crate::input::record::{Agent, Identity, Kind, Target, lookup_key};
use crate::vocab::Vocabulary;
use crate::vocab::ns::{NAMESPACE, k};

/// The codes of 040 `$b` for the languages that the vocabulary has labels in.
const LANGUAGES: [(&str, &str); 3] = [("ger", "de"), ("fre", "fr"), ("spa", "es")];

/// A record with links, as another record would cite it.
pub(super) struct Origin {
    pub identity: Identity,
    pub agent: Agent,
    pub position: usize,
    heading: OwnedField,
    language: Option<&'static str>,
    has_namesake: bool,
}

/// One designator of one 5XX.
pub(super) struct Said {
    pub designator: NamedNode,
    /// It was given as a code in `$w`.
    pub is_coded: bool,
    pub field: OwnedField,
    pub unknown_terms: Vec<String>,
}

pub(super) struct Addition {
    pub field: OwnedField,
    origin: Rc<Origin>,
    designator: NamedNodeRef<'static>,
}

fn capitalized(label: &str) -> String {
    let mut letters = label.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// As RDA writes a designator in `$i`.
pub(super) fn label(designator: NamedNodeRef<'_>) -> String {
    let term = Vocabulary::in_force().term(designator);
    capitalized(term.map_or(designator.as_str(), |term| &term.label))
}

/// The designator that says no more than what kind of agent a link leads to.
fn any_link_to(kind: Kind) -> &'static str {
    match kind {
        Kind::Person => "relatedPerson",
        Kind::Family => "relatedFamily",
        Kind::Body | Kind::Jurisdiction => "relatedCorporateBody",
        Kind::Agent => "relatedAgent",
    }
}

/// An identifier's scheme, and its number in that scheme.
fn divided(identifier: &str) -> (&str, &str) {
    identifier.split_at(identifier.rfind([')', '/', ':']).map_or(0, |end| end + 1))
}

impl Origin {
    pub fn new(
        position: usize,
        record: &Record,
        identity: Identity,
        catalog: &Index,
    ) -> Option<Self> {
        let agent = identity.agent.clone().ok()?;
        let code = record.field("040").and_then(|field| field.first('b')).map(str::trim);
        let language = LANGUAGES.iter().find(|(known, _)| Some(*known) == code);
        let by_heading = Target::headed(agent.heading.clone(), Vec::new());
        Some(Self {
            heading: record.heading()?.into(),
            language: language.map(|(_, tag)| *tag),
            has_namesake: catalog.candidates(&by_heading).len() > 1,
            identity,
            agent,
            position,
        })
    }

    /// The field for a record of the kind `record`. None if the profile does not write it.
    pub fn answer(
        self: &Rc<Self>,
        said: &Said,
        designator: NamedNodeRef<'static>,
        record: Kind,
        profile: &Profile,
        mapper: &Mapper,
    ) -> Option<Addition> {
        let link = said.field.as_field();
        let link_codes = link.values('4').map(str::trim).collect();
        let case = Case { designator, record, heading: self.agent.heading.kind, link_codes };
        let mut subfields = self.wording(said, designator, profile.rule(&case)?, profile);
        subfields.extend(self.identifiers(link, profile, mapper));
        subfields.extend(profile.remark(designator).map(|words| ('9', format!("v:{words}"))));
        subfields.push(('a', String::new()));
        subfields.sort_by_key(|(code, _)| profile.rank(*code));

        let heading = self.heading.as_field();
        let (tag, indicator) = match heading.tag {
            "151" if profile.jurisdiction_as_510 && record != Kind::Jurisdiction => ("10", '1'),
            tag => (&tag[1..], heading.indicator(0)),
        };
        // The second indicator is undefined, though old records have a digit there.
        let mut content = String::from_iter([indicator, ' ']);
        for (code, value) in subfields {
            match code {
                'a' => {
                    name_parts(heading).for_each(|part| push_subfield(&mut content, part.0, part.1))
                }
                _ => push_subfield(&mut content, code, &value),
            }
        }
        let field = OwnedField { tag: format!("5{tag}"), content };
        Some(Addition { field, origin: Rc::clone(self), designator })
    }

    /// `$w`, `$i` and `$4`.
    fn wording(
        &self,
        said: &Said,
        designator: NamedNodeRef<'_>,
        rule: &Rule,
        profile: &Profile,
    ) -> Vec<(char, String)> {
        let link = said.field.as_field();
        let is_worded = rule.label.is_some() || !rule.codes.is_empty();
        let code = match designator {
            _ if is_worded => None,
            PREDECESSOR if said.is_coded => Some("a"),
            SUCCESSOR if said.is_coded => Some("b"),
            k::RELATED_AGENT if profile.keep_nnnc && link.is_for_663() => Some("nnnc"),
            _ => None,
        };
        if let Some(code) = code {
            return vec![('w', code.to_owned())];
        }
        let words = match &rule.label {
            Some(label) => label.0.clone(),
            None if designator == k::RELATED_AGENT => String::new(),
            None => self.translated(link, designator).unwrap_or_else(|| label(designator) + ":"),
        };
        let mut subfields = Vec::from_iter(rule.codes.iter().map(|code| ('4', code.0.clone())));
        subfields.extend((!words.is_empty()).then_some(('i', words)));
        subfields.extend((!subfields.is_empty()).then(|| ('w', "r".to_owned())));
        subfields
    }

    /// The `$i` in the record's language, where the link is worded in that and has no code.
    fn translated(&self, link: Field<'_>, designator: NamedNodeRef<'_>) -> Option<String> {
        let language = self.language.filter(|_| !link.has_any("4"))?;
        let given = link.first('i')?.trim_end();
        let labels = || {
            let all = Vocabulary::in_force().translated_labels();
            all.filter(|(tag, ..)| *tag == language).map(|(_, label, term)| (label, term))
        };
        let key = lookup_key(given);
        labels().find(|(label, _)| lookup_key(label) == key)?;
        let (label, _) = labels().find(|(_, term)| term.iri == designator)?;
        let punctuation = &given[given.trim_end_matches([':', ' ', '\u{a0}']).len()..];
        Some(capitalized(label) + punctuation)
    }

    fn identifiers(
        &self,
        link: Field<'_>,
        profile: &Profile,
        mapper: &Mapper,
    ) -> Vec<(char, String)> {
        if let Some(forms) = &profile.identifiers {
            return forms.iter().filter_map(|form| Some(('0', self.cited_as(form)?))).collect();
        }
        let is_number =
            |(code, value): &(char, &str)| "01".contains(*code) || is_local_number(*code, value);
        let numbers = link.subfields().filter(is_number);
        let mut own: Vec<_> = numbers
            .filter_map(|(code, value)| Some((code, self.in_form_of(value.trim(), mapper)?)))
            .collect();
        own.dedup();
        if own.is_empty() && (link.has_any("01") || self.has_namesake) {
            own.extend(self.identity.citation().map(|citation| ('0', citation)));
        }
        own
    }

    fn cited_as(&self, form: &IdentifierForm) -> Option<String> {
        match form {
            IdentifierForm::Number => self.identity.citation(),
            // A `$0` is for the record, and LC gives the agent another IRI.
            IdentifierForm::Uri => {
                Some(self.agent.iri.replace("loc.gov/rwo/agents/", "loc.gov/authorities/names/"))
                    .filter(|iri| iri.starts_with("http"))
            }
            IdentifierForm::Source(source) => self.identifier_in(source),
        }
    }

    fn identifier_in(&self, scheme: &str) -> Option<String> {
        let identifiers = self.identity.identifiers.iter().cloned();
        let mut own = self.identity.citation().into_iter().chain(identifiers);
        own.find(|identifier| divided(identifier).0 == scheme)
    }

    /// This record's number, written as `value` writes another's.
    fn in_form_of(&self, value: &str, mapper: &Mapper) -> Option<String> {
        let theirs = mapper.identifier(value, &self.identity)?;
        let (scheme, their_number) = divided(&theirs);
        let own = self.identifier_in(scheme)?;
        let number = divided(&own).1;
        Some(match value.rsplit_once(their_number) {
            Some((before, after)) if !their_number.is_empty() => [before, number, after].concat(),
            _ if value.starts_with('(') || value.contains("://") => own.clone(),
            _ => number.to_owned(),
        })
    }
}

impl Addition {
    /// Why the field would not say, in the record that gains it, what it is meant to.
    pub fn misreading(
        &self,
        record: &Identity,
        mapper: &Mapper,
        catalog: &Index,
    ) -> Option<(Outcome, &'static str)> {
        let tracing = mapper.tracing(self.field.as_field(), record)?;
        let found = tracing.target.map(|target| catalog.candidates(&target)).unwrap_or_default();
        if !matches!(&found[..], [only] if only.agent == self.origin.agent.iri) {
            return Some((Outcome::Ambiguous, "it would not lead to that record alone"));
        }
        let is_implied = |read: &NamedNode| {
            Vocabulary::in_force().is_at_or_below(self.designator, read.as_ref())
                || read.as_str().strip_prefix(NAMESPACE)
                    == Some(any_link_to(self.origin.agent.heading.kind))
        };
        match tracing.statement {
            Statement::Link { designators, .. } if designators.iter().all(is_implied) => None,
            _ => Some((Outcome::Faulted, "its label or code stands for another relationship")),
        }
    }
}
