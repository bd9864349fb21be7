//! Former names among statements: their nodes, their texts, and who bears them.

use crate::infer::{Rules, as_node};
use crate::input::catalog::notes::{self, record_key};
use crate::input::catalog::{BASED_ON, BASIS_FOR};
use crate::input::record::text::{naco, outside_parentheses};
use crate::input::record::{Claim, Heading, Kind};
use crate::vocab::ns::{self, k};
use crate::vocab::shapes::NAMING;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{GraphName, Literal, Quad, Term, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};

/// The same for two forms of a name that differ only in case, punctuation, dates or word order.
pub(super) fn folded(name: &str) -> String {
    let mut words = String::new();
    naco(name, false, &mut words);
    let mut words = Vec::from_iter(words.split(|c: char| !c.is_alphabetic()));
    words.sort_unstable();
    let folded = words.concat();
    if folded.is_empty() { name.to_owned() } else { folded }
}

/// A variant name folded with and without what it has in brackets, such as a fuller form.
pub(super) fn forms(name: &str) -> [String; 2] {
    [folded(name), folded(&String::from_iter(outside_parentheses(name)))]
}

#[derive(Default)]
pub(super) struct FormerNames {
    pub nodes: FxHashSet<Term>,
    /// The names at the other end of a marker. They stay.
    pub later_names: FxHashSet<Term>,
    /// Those who have a former or a later name. They may give the former one again, unmarked.
    pub bearers: FxHashSet<Term>,
    /// The other names of the bearers.
    pub other_names: FxHashSet<Term>,
    /// Marked as a former name, but no name. Only the marker goes.
    agents: FxHashSet<Term>,
    texts: FxHashSet<String>,
    /// The graphs of records whose heading is a former name, each with that name.
    headed: FxHashMap<GraphName, Term>,
    /// For each former name, the later one.
    successors: FxHashMap<Term, Term>,
    later_texts: FxHashMap<Term, String>,
}

impl FormerNames {
    /// Grows whenever more is known.
    pub fn size(&self) -> usize {
        let sets = [&self.nodes, &self.later_names, &self.bearers, &self.other_names];
        sets.iter().map(|set| set.len()).sum::<usize>() + self.texts.len()
    }

    pub fn mark(&mut self, former: Term, later: Term) {
        match former {
            Term::Literal(text) => _ = self.texts.insert(folded(text.value())),
            node if self.agents.contains(&node) => {}
            node => {
                self.successors.insert(node.clone(), later.clone());
                self.nodes.insert(node);
            }
        }
        self.bearers.insert(later.clone());
        self.later_names.insert(later);
    }

    /// Takes back the mark of a node that the statement shows to be an agent.
    pub fn spare_agent(&mut self, quad: &Quad, rules: &Rules) {
        let subject = Term::from(quad.subject.clone());
        let describes_agent = |triple: TripleRef| {
            triple.subject == quad.subject.as_ref()
                && (triple.predicate == k::RELATED_AGENT
                    || NAMING.contains(&triple.predicate)
                    || triple.predicate == rdf::TYPE && triple.object == k::AGENT.into())
        };
        if self.nodes.contains(&subject) && rules.implies(quad.as_ref().into(), describes_agent) {
            self.nodes.remove(&subject);
            self.agents.insert(subject);
        }
    }

    /// Goes from a former name to its text and its bearer, and from there to other names of that text.
    pub fn follow(&mut self, quad: &Quad, rules: &Rules) {
        let subject = Term::from(quad.subject.clone());
        let triple = TripleRef::from(quad.as_ref());
        if let Term::Literal(text) = &quad.object {
            let is_label =
                |triple: TripleRef| [k::NAME_STRING, rdfs::LABEL].contains(&triple.predicate);
            if self.nodes.contains(&subject) && rules.implies(triple, is_label) {
                self.texts.insert(folded(text.value()));
            } else if self.later_names.contains(&subject) {
                if quad.predicate == k::NAME_STRING {
                    self.later_texts.insert(subject, text.value().to_owned());
                }
            } else if self.other_names.contains(&subject)
                && forms(text.value()).iter().any(|form| self.texts.contains(form))
            {
                self.nodes.insert(subject);
            }
            return;
        }
        let is_naming = |triple: TripleRef| NAMING.contains(&triple.predicate);
        for (bearer, name) in [(&subject, &quad.object), (&quad.object, &subject)] {
            let is_marked = self.nodes.contains(name) || self.later_names.contains(name);
            let is_of_bearer = self.bearers.contains(bearer);
            let names_it = |triple: TripleRef| is_naming(triple) && triple.object == name.as_ref();
            if (is_marked || is_of_bearer) && rules.implies(triple, names_it) {
                self.bearers.insert(bearer.clone());
                self.other_names.insert(name.clone());
            }
        }
        if self.nodes.contains(&quad.object) {
            if quad.predicate == BASED_ON {
                // An access point repeats the name as its label.
                self.bearers.insert(subject);
            } else if quad.predicate == k::PREFERRED_NAME && record_key(&quad.graph_name).is_some()
            {
                self.headed.insert(quad.graph_name.clone(), quad.object.clone());
            }
        }
    }

    /// The statement of a stored record, if it gives a former name as the heading, with the later
    /// name in its place.
    pub fn under_later_name(&self, quad: &Quad) -> Option<Quad> {
        let former = self.headed.get(&quad.graph_name)?;
        let later = self.successors.get(former)?;
        let text = self.later_texts.get(later)?;
        let mut renamed = quad.clone();
        match (quad.predicate.as_ref(), &quad.object) {
            (k::PREFERRED_NAME | BASED_ON, name) if name == former => {
                renamed.object = later.clone()
            }
            (BASIS_FOR, _) => renamed.subject = as_node(later.as_ref())?.into_owned(),
            (rdfs::LABEL, Term::Literal(label)) if self.texts.contains(&folded(label.value())) => {
                renamed.object = Literal::from(text.as_str()).into();
            }
            (ns::HEADING_KEY, Term::Literal(key)) => {
                let kind = Kind::named(key.value().split(':').next()?)?;
                renamed.object = Literal::from(Heading::new(kind, text.clone()).key).into();
            }
            _ => return None,
        }
        Some(renamed)
    }

    pub fn are_revealed_by(&self, quad: &Quad) -> bool {
        if self.later_names.is_empty() {
            return false;
        }
        let subject = Term::from(quad.subject.clone());
        let is_former_text = match &quad.object {
            Term::Literal(text) if self.bearers.contains(&subject) => {
                self.texts.contains(&folded(text.value())) && quad.predicate != k::NAME_STRING
            }
            _ => false,
        };
        is_former_text
            || self.nodes.contains(&subject)
            || self.nodes.contains(&quad.object)
            || self.is_former_heading(quad)
    }

    /// Whether the statement is a note by which later loads would find a record under a former name.
    fn is_former_heading(&self, quad: &Quad) -> bool {
        let Term::Literal(key) = &quad.object else { return false };
        let is_former = |(_kind, name)| self.texts.contains(&folded(&str::replace(name, '|', " ")));
        [ns::HEADING_KEY, notes::predicate(Claim::OtherHeading)].contains(&quad.predicate.as_ref())
            && match record_key(&quad.graph_name) {
                Some(_) => self.headed.contains_key(&quad.graph_name),
                // An export with its graphs merged does not say whose note it is.
                None => key.value().split_once(':').is_some_and(is_former),
            }
    }
}
