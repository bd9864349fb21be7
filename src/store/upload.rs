//! Documents written to a live store, as one change.

use super::change::{Change, require_writable};
use super::graphs::Graphs;
use super::pattern::Pattern;
use crate::budget;
use crate::error::{Error, Result};
use crate::input::{Edit, Existing, Notices, ReadOptions, Reader, Source};
use oxrdf::{GraphName, GraphNameRef, NamedNodeRef, NamedOrBlankNodeRef, Quad, TermRef};
use rustc_hash::FxHashSet;

/// Where the statements of an upload go.
pub(crate) enum Destination {
    /// Into one graph, in place of its content.
    Replace(GraphName),
    /// Into one graph. Records go to their own graphs all the same.
    Add(GraphName),
    /// Each into the graph that it names, or else into this one.
    Dataset(GraphName),
}

impl Change {
    pub fn upload(
        &mut self,
        sources: Vec<Source>,
        destination: &Destination,
        options: &ReadOptions,
        notices: Notices,
    ) -> Result<()> {
        let (Destination::Replace(graph) | Destination::Add(graph) | Destination::Dataset(graph)) =
            destination;
        require_writable(graph)?;
        if let Destination::Replace(_) = destination {
            self.clear_graph(graph.as_ref())?;
        }
        let options = options.withholding(&self.withheld, self.index.rules.added());
        let mut reader = Reader::new(&options, notices);
        let takes_any_graph = matches!(destination, Destination::Dataset(_));
        reader.read(sources, &mut |mut quad| {
            if quad.graph_name.is_default_graph() {
                quad.graph_name = graph.clone();
            } else if quad.graph_name != *graph && !takes_any_graph {
                return Err(Error::input(format!(
                    "the document has statements in the graph {}; post it to /store with no graph named",
                    quad.graph_name
                )));
            }
            self.insert(quad)
        })?;
        if reader.has_records() && matches!(destination, Destination::Replace(_)) {
            return Err(Error::input(
                "records and sheets replace their own earlier versions, not a graph; use POST",
            ));
        }
        let mut removals = Vec::new();
        let mut insertions = Vec::new();
        reader.finish(&Stated(&self.graphs), &mut |edit| {
            match edit {
                Edit::Remove(quad) => removals.push(quad),
                Edit::Insert(quad) => insertions.push(quad),
            }
            budget::check()
        })?;
        self.withdraw(removals)?;
        insertions.into_iter().try_for_each(|quad| self.insert(quad))
    }

    /// Removes the quads, and each named graph that this empties: that of a record that is gone.
    pub(super) fn withdraw(&mut self, quads: Vec<Quad>) -> Result<()> {
        let graphs: FxHashSet<_> = quads.iter().map(|quad| quad.graph_name.clone()).collect();
        quads.into_iter().try_for_each(|quad| self.remove(quad))?;
        for graph in &graphs {
            if let GraphName::NamedNode(name) = graph
                && self.graphs.quads(Pattern::default().in_graph(name)).next().is_none()
            {
                self.drop_graph(name.into())?;
            }
        }
        Ok(())
    }
}

/// The graphs without the reserved ones.
pub(super) struct Stated<'a>(pub &'a Graphs);

impl Existing for Stated<'_> {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
        graph: Option<GraphNameRef>,
    ) -> Result<Vec<Quad>> {
        self.0.stated(Pattern { subject, predicate, object, graph }).collect()
    }

    fn uses(&self, predicate: NamedNodeRef) -> Result<bool> {
        let first = self.0.stated(Pattern::new(None, Some(predicate), None)).next();
        Ok(first.transpose()?.is_some())
    }
}
