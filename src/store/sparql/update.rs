//! [SPARQL Update](https://www.w3.org/TR/sparql11-update/), applied one operation at a time through
//! the writer, since Oxigraph's own does not say what it changed.

use super::dataset::{Data, Dataset, DatasetChoice};
use super::evaluate::Evaluation;
use super::plan;
use super::template::Template;
use super::text::{Step, parse_update};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::store::change::{Change, require_writable};
use crate::store::{Guard, Store};
use crate::vocab::ns::is_reserved;
use oxiri::Iri;
use oxrdf::{BlankNode, GraphName, GraphNameRef, NamedNode, NamedOrBlankNode, Quad, Term};
use spargebra::GraphUpdateOperation as Operation;
use spargebra::algebra::{GraphPattern, GraphTarget};
use spargebra::term::{
    GraphName as DataGraph, GraphNamePattern, GroundQuadPattern, NamedNodePattern, QuadPattern,
};
use std::collections::HashMap;

pub(crate) struct Update {
    steps: Vec<Step>,
    choice: DatasetChoice,
}

impl Update {
    pub fn parse(text: &str, base: Option<&str>, choice: DatasetChoice) -> Result<Self> {
        let mut steps = parse_update(text, base)?;
        for step in steps.iter_mut().filter(|step| !step.is_transfer) {
            for operation in &mut step.update.operations {
                let Operation::DeleteInsert { using, pattern, .. } = operation else { continue };
                if using.is_some() && choice.names_graphs() {
                    return Err(Error::input(
                        "using-graph-uri and using-named-graph-uri cannot go with USING or WITH",
                    ));
                }
                plan::prepare(pattern)?;
            }
        }
        Ok(Self { steps, choice })
    }

    /// Applies every operation or none, under this thread's budget.
    pub fn apply(self, store: &Store, guard: Option<Guard>) -> Result<()> {
        store.write(guard, |change| {
            for Step { update, is_transfer, is_silent } in self.steps {
                let spargebra::Update { base_iri, operations } = update;
                let mut applier = Applier { change, base_iri, choice: &self.choice };
                if is_transfer {
                    applier.transfer(operations, is_silent)?;
                } else {
                    operations
                        .into_iter()
                        .try_for_each(|operation| applier.apply(operation, false))?;
                }
            }
            Ok(())
        })
    }
}

impl Store {
    /// Applies a SPARQL update whole or not at all, together with its consequences.
    ///
    /// ```
    /// use kindred::{Answer, LoadOptions, Store};
    ///
    /// let store = Store::in_memory(Vec::new(), &LoadOptions::default(), drop)?;
    /// store.update("INSERT DATA { <urn:a> k:teacher <urn:b> }")?;
    /// assert_eq!(store.query("ASK { <urn:b> k:student <urn:a> }")?, Answer::Boolean(true));
    /// store.update("DELETE DATA { <urn:a> k:teacher <urn:b> }")?;
    /// assert_eq!(store.query("ASK { <urn:b> k:student <urn:a> }")?, Answer::Boolean(false));
    /// # Ok::<_, kindred::Error>(())
    /// ```
    pub fn update(&self, text: &str) -> Result<()> {
        budget::on_deep_stack(|| {
            Update::parse(text, None, DatasetChoice::default())?.apply(self, None)
        })
    }
}

fn no_such_graph(name: &NamedNode) -> Error {
    Error::input(format!("the graph {name} does not exist; add SILENT to pass over it"))
}

struct Applier<'a> {
    change: &'a mut Change,
    base_iri: Option<Iri<String>>,
    choice: &'a DatasetChoice,
}

impl Applier<'_> {
    fn transfer(&mut self, steps: Vec<Operation>, is_silent: bool) -> Result<()> {
        // COPY empties its target first, so a misspelt source must stop it before that.
        for step in &steps {
            if let Operation::DeleteInsert { pattern, .. } = step
                && let GraphPattern::Graph { name: NamedNodePattern::NamedNode(source), .. } =
                    &**pattern
                && !self.change.graphs.has_graph(source.into())?
            {
                return if is_silent { Ok(()) } else { Err(no_such_graph(source)) };
            }
        }
        steps.into_iter().try_for_each(|step| self.apply(step, true))
    }

    fn apply(&mut self, operation: Operation, is_transfer: bool) -> Result<()> {
        budget::check()?;
        match operation {
            Operation::InsertData { data } => {
                let mut fresh: HashMap<BlankNode, BlankNode> = HashMap::new();
                let mut quads = Vec::with_capacity(data.len());
                for quad in data {
                    let mut quad = Quad::new(
                        quad.subject,
                        quad.predicate,
                        quad.object,
                        graph_name(quad.graph_name),
                    );
                    if let NamedOrBlankNode::BlankNode(node) = &mut quad.subject {
                        *node = fresh.entry(node.clone()).or_default().clone();
                    }
                    if let Term::BlankNode(node) = &mut quad.object {
                        *node = fresh.entry(node.clone()).or_default().clone();
                    }
                    quads.push(quad);
                }
                self.change.insert_all(quads)
            }
            Operation::DeleteData { data } => data.into_iter().try_for_each(|quad| {
                self.delete(Quad::new(
                    quad.subject,
                    quad.predicate,
                    quad.object,
                    graph_name(quad.graph_name),
                ))
            }),
            Operation::DeleteInsert { delete, insert, using, pattern } => {
                let dataset = if is_transfer {
                    let default = Some([GraphName::DefaultGraph].into());
                    Dataset { default, ..DatasetChoice::default().dataset(None) }
                } else {
                    self.choice.dataset(using.as_ref())
                };
                self.modify(
                    delete.into_iter().map(as_pattern).collect(),
                    insert,
                    *pattern,
                    &dataset,
                )
            }
            Operation::Create { silent, graph } => {
                require_writable(&graph)?;
                if !silent && self.change.graphs.has_graph(graph.as_ref().into())? {
                    return Err(Error::input(format!(
                        "the graph {graph} exists already; add SILENT to pass over it"
                    )));
                }
                self.change.create_graph(graph.as_ref().into())
            }
            Operation::Clear { silent, graph } => self.empty(graph, silent, false),
            Operation::Drop { silent, graph } => self.empty(graph, silent, true),
            Operation::Load { .. } => Err(Error::new(
                ErrorKind::Forbidden,
                "LOAD is not supported: Kindred opens nothing that a request names; send the document to /store",
            )),
        }
    }

    fn modify(
        &mut self,
        delete: Vec<QuadPattern>,
        insert: Vec<QuadPattern>,
        pattern: GraphPattern,
        dataset: &Dataset,
    ) -> Result<()> {
        for quad in delete.iter().chain(&insert) {
            if let GraphNamePattern::NamedNode(name) = &quad.graph_name {
                require_writable(name)?;
            }
        }
        self.change.settle()?;
        let data = Data { index: Some(&self.change.index), graphs: Some(&self.change.graphs) };
        let program = plan::plan(pattern, self.base_iri.as_ref(), dataset, data.index)?;
        let delete = Template::new(delete, &program.root.columns);
        let insert = Template::new(insert, &program.root.columns);
        let mut deletions = Vec::new();
        let mut insertions = Vec::new();
        let evaluation = Evaluation::new(&program, dataset, data);
        for row in evaluation.results() {
            deletions.extend(delete.fill(&row, evaluation.dictionary()));
            insertions.extend(insert.fill(&row, evaluation.dictionary()));
        }
        drop(evaluation);
        // `GRAPH ?g` reaches the reserved graphs; a delete passes over them, as CLEAR ALL does.
        deletions.retain(|quad| !is_reserved(&quad.graph_name));
        deletions.into_iter().try_for_each(|quad| self.delete(quad))?;
        self.change.insert_all(insertions)
    }

    /// A delete that names no graph removes the statement wherever it is.
    fn delete(&mut self, quad: Quad) -> Result<()> {
        if quad.graph_name.is_default_graph() {
            self.change.remove_everywhere(quad)
        } else {
            self.change.remove(quad)
        }
    }

    fn empty(&mut self, target: GraphTarget, is_silent: bool, drops: bool) -> Result<()> {
        if matches!(target, GraphTarget::DefaultGraph | GraphTarget::AllGraphs) {
            self.change.clear_graph(GraphNameRef::DefaultGraph)?;
        }
        let names: Vec<NamedOrBlankNode> = match target {
            GraphTarget::DefaultGraph => Vec::new(),
            GraphTarget::NamedNode(name)
                if self.change.graphs.has_graph(name.as_ref().into())? =>
            {
                vec![name.into()]
            }
            GraphTarget::NamedNode(_) if is_silent => Vec::new(),
            GraphTarget::NamedNode(name) => return Err(no_such_graph(&name)),
            GraphTarget::NamedGraphs | GraphTarget::AllGraphs => {
                let names = self
                    .change
                    .graphs
                    .names()
                    .filter(|name| !name.as_ref().is_ok_and(|name| is_reserved(name.as_ref())));
                names.collect::<Result<_>>()?
            }
        };
        names.iter().map(NamedOrBlankNode::as_ref).try_for_each(|name| {
            if drops { self.change.drop_graph(name) } else { self.change.clear_graph(name.into()) }
        })
    }
}

fn graph_name(graph: DataGraph) -> GraphName {
    match graph {
        DataGraph::NamedNode(name) => name.into(),
        DataGraph::DefaultGraph => GraphName::DefaultGraph,
    }
}

fn as_pattern(quad: GroundQuadPattern) -> QuadPattern {
    let GroundQuadPattern { subject, predicate, object, graph_name } = quad;
    QuadPattern { subject: subject.into(), predicate, object: object.into(), graph_name }
}
