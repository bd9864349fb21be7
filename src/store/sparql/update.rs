//! [SPARQL Update](https://www.w3.org/TR/sparql11-update/), applied one operation at a time through
//! the writer, since Oxigraph's own does not say what it changed.

use super::merged::Merged;
use super::operations::{self, Step};
use super::plan::Planner;
use super::{Graphs, checked_row, evaluator, specification};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Change, Guard, Store, View, require_writable};
use crate::vocab::ns::is_reserved;
use oxrdf::{BlankNode, GraphName, GraphNameRef, NamedNode, NamedOrBlankNode, Quad, Term};
use spareval::{DeleteInsertQuad, QueryDatasetSpecification};
use spargebra::GraphUpdateOperation as Operation;
use spargebra::algebra::{GraphPattern, GraphTarget};
use spargebra::term::{GraphName as DataGraph, GraphNamePattern, NamedNodePattern};
use std::collections::HashMap;

const MAX_UPDATE_BYTES: usize = 16 << 20;

pub(crate) struct Update(Vec<Step>);

impl Update {
    pub fn parse(text: &str, base: Option<&str>, graphs: Graphs) -> Result<Self> {
        if text.len() > MAX_UPDATE_BYTES {
            return Err(Error::limit(format!(
                "the update is longer than the limit of {} MiB; send data to /store",
                MAX_UPDATE_BYTES >> 20
            )));
        }
        let mut steps = operations::parse(text.trim_start_matches('\u{feff}'), base)?;
        if let Some(dataset) = graphs.into_dataset() {
            for operation in steps
                .iter_mut()
                .filter(|step| !step.is_transfer)
                .flat_map(|step| &mut step.update.operations)
            {
                if let Operation::DeleteInsert { using, .. } = operation
                    && using.replace(dataset.clone()).is_some()
                {
                    return Err(Error::input(
                        "using-graph-uri and using-named-graph-uri cannot go with USING or WITH",
                    ));
                }
            }
        }
        Ok(Self(steps))
    }

    /// Applies every operation or none, under this thread's budget.
    pub fn apply(self, store: &Store, guard: Option<Guard>) -> Result<()> {
        store.write(guard, |change| {
            for Step { update, is_transfer, is_silent } in self.0 {
                let spargebra::Update { base_iri, operations } = update;
                let mut applier = Applier { store, change, base_iri };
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
        budget::on_deep_stack(|| Update::parse(text, None, Graphs::default())?.apply(self, None))
    }
}

fn no_such_graph(name: &NamedNode) -> Error {
    Error::input(format!("the graph {name} does not exist; add SILENT to pass over it"))
}

struct Applier<'a, 'b> {
    store: &'a Store,
    change: &'a mut Change<'b>,
    base_iri: Option<oxiri::Iri<String>>,
}

impl Applier<'_, '_> {
    fn transfer(&mut self, steps: Vec<Operation>, is_silent: bool) -> Result<()> {
        // COPY empties its target first, so a misspelt source must stop it before that.
        for step in &steps {
            if let Operation::DeleteInsert { pattern, .. } = step
                && let GraphPattern::Graph { name: NamedNodePattern::NamedNode(source), .. } =
                    &**pattern
                && !self.change.has_graph(source.into())?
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
                    self.change.insert(quad)?;
                }
                Ok(())
            }
            Operation::DeleteData { data } => data.into_iter().try_for_each(|quad| {
                self.delete(Quad::new(
                    quad.subject,
                    quad.predicate,
                    quad.object,
                    graph_name(quad.graph_name),
                ))
            }),
            Operation::DeleteInsert { delete, insert, using, mut pattern } => {
                for graph in delete
                    .iter()
                    .map(|quad| &quad.graph_name)
                    .chain(insert.iter().map(|quad| &quad.graph_name))
                {
                    if let GraphNamePattern::NamedNode(name) = graph {
                        require_writable(name)?;
                    }
                }
                self.change.settle()?;
                self.store.census(|census| Planner::new(census).plan(&mut pattern))?;
                let mut dataset = if is_transfer {
                    QueryDatasetSpecification::new()
                } else {
                    specification(using.as_ref())
                };
                let (mut deletions, mut insertions) = (Vec::new(), Vec::new());
                let merged = Merged::new(self.change, &mut dataset, true);
                let evaluator = evaluator();
                let mut prepared = evaluator.prepare_delete_insert(
                    delete,
                    insert,
                    self.base_iri.clone(),
                    None,
                    &pattern,
                );
                *prepared.dataset_mut() = dataset;
                for quad in checked_row(prepared.execute(merged))? {
                    match checked_row(quad)? {
                        // `GRAPH ?g` reaches the reserved graphs; a delete passes over them, as CLEAR ALL does.
                        DeleteInsertQuad::Delete(quad) if is_reserved(&quad.graph_name) => {}
                        DeleteInsertQuad::Delete(quad) => deletions.push(quad),
                        DeleteInsertQuad::Insert(quad) => insertions.push(quad),
                    }
                }
                deletions.into_iter().try_for_each(|quad| self.delete(quad))?;
                insertions.into_iter().try_for_each(|quad| self.change.insert(quad))
            }
            Operation::Create { silent, graph } => {
                require_writable(&graph)?;
                if !silent && self.change.has_graph(graph.as_ref().into())? {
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

    /// A delete that names no graph removes the statement wherever it is.
    fn delete(&mut self, quad: Quad) -> Result<()> {
        if quad.graph_name.is_default_graph() {
            self.change.remove_everywhere(quad.into())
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
            GraphTarget::NamedNode(name) if self.change.has_graph(name.as_ref().into())? => {
                vec![name.into()]
            }
            GraphTarget::NamedNode(_) if is_silent => Vec::new(),
            GraphTarget::NamedNode(name) => return Err(no_such_graph(&name)),
            GraphTarget::NamedGraphs | GraphTarget::AllGraphs => {
                let names = self
                    .change
                    .named_graphs()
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
