//! Parsing and evaluating a query.

use super::dataset::{Data, Dataset, DatasetChoice};
use super::evaluate::{Dictionary, Evaluation, Row, Value};
use super::template::Template;
use super::{plan, text};
use crate::budget;
use crate::error::Result;
use crate::input::record::Aliases;
use crate::store::{Change, Snapshot};
use crate::vocab::Vocabulary;
use crate::vocab::ns::shorten;
use oxiri::Iri;
use oxrdf::{NamedNodeRef, Term, TermRef, Triple, Variable};
use rustc_hash::FxHashSet;
use spargebra::Query as Parsed;
use spargebra::algebra::GraphPattern;
use spargebra::term::{GraphNamePattern, QuadPattern, TermPattern, TriplePattern};
use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};

pub(crate) struct Query {
    form: Form,
    pattern: GraphPattern,
    base: Option<Iri<String>>,
    dataset: Dataset,
}

enum Form {
    Select,
    Ask,
    Construct(Vec<TriplePattern>),
    Describe,
}

/// They are lazy, and bound to the thread and the budget of [`Query::run`].
pub(crate) enum Results<'a> {
    Boolean(bool),
    Rows {
        columns: &'a [Variable],
        rows: Box<dyn Iterator<Item = Solution<'a>> + 'a>,
    },
    /// Each triple once.
    Graph(Box<dyn Iterator<Item = Triple> + 'a>),
}

pub(crate) struct Solution<'a> {
    row: Row,
    dictionary: Dictionary<'a>,
}

impl Solution<'_> {
    /// One for each column.
    pub fn cells(&self) -> impl Iterator<Item = Option<TermRef<'_>>> {
        self.row.iter().map(|cell| cell.as_ref().map(|value| self.dictionary.term(value)))
    }
}

impl Query {
    pub fn parse(text: &str, base: Option<&str>, choice: &DatasetChoice) -> Result<Self> {
        let parsed = text::parse_query(text, base)?;
        let dataset = choice.dataset(parsed.dataset());
        let (form, mut pattern, base) = match parsed {
            Parsed::Select { pattern, base_iri, .. } => (Form::Select, pattern, base_iri),
            Parsed::Ask { pattern, base_iri, .. } => (Form::Ask, pattern, base_iri),
            Parsed::Describe { pattern, base_iri, .. } => (Form::Describe, pattern, base_iri),
            Parsed::Construct { template, pattern, base_iri, .. } => {
                (Form::Construct(template), pattern, base_iri)
            }
        };
        plan::prepare(&mut pattern)?;
        Ok(Self { form, pattern, base, dataset })
    }

    /// Whether it is a `CONSTRUCT` or a `DESCRIBE`.
    pub fn gives_graph(&self) -> bool {
        matches!(self.form, Form::Construct(_) | Form::Describe)
    }

    /// A warning for each IRI in the pattern that claims to be a term of the vocabulary, and is none.
    pub fn hints(&self) -> Vec<String> {
        let vocabulary = Vocabulary::in_force();
        let text = self.pattern.to_string();
        let iris =
            text.split('<').filter_map(|rest| NamedNodeRef::new(rest.split_once('>')?.0).ok());
        let unknown: BTreeSet<_> = iris.filter(|iri| vocabulary.is_unknown(*iri)).collect();
        let hint = |iri: NamedNodeRef| {
            // "mother" looks like "master", and means "parent".
            let aliases = Aliases::default();
            let meant =
                aliases.designators(iri.as_str().rsplit(['/', '#']).next().unwrap_or_default());
            let nearest = || Some(vocabulary.nearest(iri.as_str())?.iri.as_ref());
            let nearest = meant.first().copied().or_else(nearest);
            let nearest = nearest.map(|term| format!("; did you mean {}?", shorten(term.as_str())));
            let name = shorten(iri.as_str());
            format!(
                "warning: {name} is not a term of the vocabulary{}",
                nearest.unwrap_or_default()
            )
        };
        unknown.into_iter().map(hint).collect()
    }

    /// Whether the same data always gives the same answer.
    pub fn is_deterministic(&self) -> bool {
        let is_blank = |term: &TermPattern| matches!(term, TermPattern::BlankNode(_));
        let makes_nodes =
            |triple: &TriplePattern| is_blank(&triple.subject) || is_blank(&triple.object);
        !matches!(&self.form, Form::Construct(template) if template.iter().any(makes_nodes))
            && plan::is_deterministic(&self.pattern)
    }

    /// Evaluates under this thread's budget.
    pub fn run<T>(
        self,
        snapshot: &Snapshot,
        consume: impl FnOnce(Results) -> Result<T>,
    ) -> Result<T> {
        self.run_on(Data { index: snapshot.index().ok(), graphs: snapshot.graphs().ok() }, consume)
    }

    /// Evaluates on a change that has been settled.
    pub fn run_in<T>(
        self,
        change: &Change,
        consume: impl FnOnce(Results) -> Result<T>,
    ) -> Result<T> {
        self.run_on(Data { index: Some(&change.index), graphs: Some(&change.graphs) }, consume)
    }

    fn run_on<T>(self, data: Data, consume: impl FnOnce(Results) -> Result<T>) -> Result<T> {
        let program = plan::plan(self.pattern, self.base.as_ref(), &self.dataset, data.index)?;
        budget::catching(|| {
            let evaluation = Evaluation::new(&program, &self.dataset, data);
            let dictionary = evaluation.dictionary();
            let columns = &program.root.columns;
            let mut rows = evaluation.results();
            consume(match self.form {
                Form::Ask => Results::Boolean(rows.next().is_some()),
                Form::Select => {
                    let rows = Box::new(rows.map(move |row| Solution { row, dictionary }));
                    Results::Rows { columns, rows }
                }
                Form::Construct(template) => {
                    let template =
                        Template::new(template.into_iter().map(in_default_graph), columns);
                    let quads =
                        rows.flat_map(move |row| Vec::from_iter(template.fill(&row, dictionary)));
                    Results::Graph(Box::new(each_once(quads.map(Triple::from))))
                }
                Form::Describe => Results::Graph(Box::new(described(evaluation, rows))),
            })
        })
    }
}

fn in_default_graph(TriplePattern { subject, predicate, object }: TriplePattern) -> QuadPattern {
    QuadPattern { subject, predicate, object, graph_name: GraphNamePattern::DefaultGraph }
}

/// It remembers 128 bits of each triple, and not the triple.
fn each_once(triples: impl Iterator<Item = Triple>) -> impl Iterator<Item = Triple> {
    let keys = [RandomState::new(), RandomState::new()];
    let mut given = FxHashSet::default();
    triples.filter(move |triple| given.insert(keys.each_ref().map(|key| key.hash_one(triple))))
}

/// The triples about each value of the rows, and about the blank nodes that those lead to.
fn described<'a>(
    evaluation: Evaluation<'a>,
    rows: impl Iterator<Item = Row> + 'a,
) -> impl Iterator<Item = Triple> + 'a {
    let dictionary = evaluation.dictionary();
    let mut nodes = rows.flatten().flatten();
    let mut seen = FxHashSet::<Value>::default();
    let mut blank_nodes = Vec::new();
    let mut current = None;
    std::iter::from_fn(move || {
        loop {
            let Some(triple) = current.as_mut().and_then(Iterator::next) else {
                let node = blank_nodes.pop().or_else(|| nodes.next())?;
                current = seen.insert(node.clone()).then(|| evaluation.describe(&node));
                continue;
            };
            let triple: [Value; 3] = triple;
            let [subject, predicate, object] =
                triple.each_ref().map(|value| dictionary.term(value).into_owned());
            if let Term::BlankNode(_) = object {
                blank_nodes.push(triple[2].clone());
            }
            if let Ok(triple) = Triple::from_terms(subject, predicate, object) {
                return Some(triple);
            }
        }
    })
}
