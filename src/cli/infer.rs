//! `kindred infer`.

use super::input::{InputArgs, rdf_format};
use super::output::{Output, OutputArgs};
use super::{Outcome, tell};
use crate::error::{Error, Result};
use crate::infer::{Closure, Inert, Rules, graph_for, is_axiom};
use crate::input::catalog::STATED_BOTH_WAYS;
use crate::input::{Incoming, ReadOptions, Reader};
use crate::services::agent::Agents;
use crate::services::rda::{self, Terms};
use crate::store::Index;
use crate::vocab::ns::INFERRED_GRAPH;
use crate::vocab::write::QuadWriter;
use oxrdf::vocab::rdf;
use oxrdf::{GraphName, QuadRef, Triple, TripleRef};
use oxrdfio::RdfFormat;
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files or folders of RDF, records or sheets; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Leave the input out, and write only what follows from it
    #[arg(long, conflicts_with = "stream")]
    only_inferred: bool,
    /// One pass over RDF in constant memory. It may repeat a triple, and keeps blank-node labels
    #[arg(long)]
    stream: bool,
    /// Apply the axioms of this file too, without writing it
    #[arg(long, value_name = "FILE")]
    axioms: Vec<PathBuf>,
    /// nt (the default), ttl, rdf or jsonld; or nq or trig, which keep the graphs apart
    #[arg(long, value_name = "FORMAT", value_parser = rdf_format)]
    to: Option<RdfFormat>,
    /// Whose terms to write
    #[arg(long, value_enum, default_value = "kindred", ignore_case = true)]
    #[arg(conflicts_with_all = ["stream", "only_inferred"])]
    terms: Terms,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let format = args.output.rdf_format(args.to).unwrap_or(RdfFormat::NTriples);
    args.output.write(|output| infer(&args, format, output))
}

fn infer(args: &Args, format: RdfFormat, out: &mut Output) -> Result<Outcome> {
    let mut options = args.input.options()?;
    options.streaming = args.stream;
    let mut axioms: Vec<Triple> = Vec::new();
    let mut axiom_options = options.clone();
    axiom_options.summary = None;
    axiom_options.withheld = Default::default();
    let axiom_files = args.axioms.iter().map(crate::input::Source::path);
    // With --assume-agents, the reader gives those axioms too.
    Reader::new(&axiom_options, &mut tell).read_all(axiom_files, &mut |quad| {
        axioms.extend(Some(quad.into()).filter(|triple: &Triple| is_axiom(triple.as_ref())));
        Ok(())
    })?;
    options.axioms.clone_from(&axioms);
    if args.terms == Terms::Rda {
        return in_rda(args, &options, axioms, format, out);
    }
    let rules = Rules::with_axioms(axioms.iter().map(Triple::as_ref));
    if args.stream {
        return stream(args, &options, &rules, format, out);
    }

    let mut inert = Inert::new(&rules, axioms.is_empty(), STATED_BOTH_WAYS);
    let mut closure = Closure::new();
    axioms.into_iter().for_each(|axiom| closure.assume(axiom));
    // Most of what records say is neither repeated nor touched by a rule, and need not be kept.
    let has_lines = matches!(format, RdfFormat::NTriples | RdfFormat::NQuads);
    let mut lines = QuadWriter::Lines(&mut *out);
    let inferred_graph = graph_for(format, INFERRED_GRAPH.into());
    let mut stated = 0;
    let mut inferred = 0;
    closure.fill(|keep| {
        let sources = args.input.sources(&args.files);
        Reader::new(&options, &mut tell).read_incoming(sources, &mut |incoming| {
            let quad = match incoming {
                Incoming::Sole(quad) if has_lines => {
                    QuadRef { graph_name: graph_for(format, quad.graph_name), ..quad }
                }
                other => {
                    keep(other.into_quad());
                    return Ok(());
                }
            };
            let Some(classes) = inert.further_classes(quad.into()) else {
                keep(quad.into_owned());
                return Ok(());
            };
            stated += 1;
            inferred += classes.len();
            if !args.only_inferred {
                lines.write(quad)?;
            }
            for class in classes {
                lines.write(QuadRef::new(quad.subject, rdf::TYPE, class, inferred_graph))?;
            }
            Ok(())
        })
    })?;
    drop(lines);
    let (kept, inferred_from_kept) = closure.write(format, args.only_inferred, out)?;
    tell(format!("{} stated, {} inferred", stated + kept, inferred + inferred_from_kept));
    // The process is about to end, and freeing millions of terms one by one takes a while.
    std::mem::forget(closure);
    Ok(Outcome::Done)
}

fn in_rda(
    args: &Args,
    options: &ReadOptions,
    axioms: Vec<Triple>,
    format: RdfFormat,
    out: &mut Output,
) -> Result<Outcome> {
    let index = Index::fill(|sink| {
        axioms.into_iter().try_for_each(|axiom| sink(axiom.in_graph(GraphName::DefaultGraph)))?;
        Reader::new(options, &mut tell).read_all(args.input.sources(&args.files), sink)
    })?;
    let agents = rda::write(&Agents::new(&index), format, out)?;
    tell(format!("{agents} agents in RDA's elements"));
    Ok(Outcome::Done)
}

fn stream(
    args: &Args,
    options: &ReadOptions,
    rules: &Rules,
    format: RdfFormat,
    out: &mut Output,
) -> Result<Outcome> {
    let mut writer = QuadWriter::new(format, out);
    let mut notices = tell;
    let mut reader = Reader::new(options, &mut notices);
    for (source, file) in args.input.sources(&args.files).into_iter().zip(&args.files) {
        reader.read([source], &mut |quad| {
            let triple = TripleRef::from(quad.as_ref());
            if rules.would_change(triple) {
                let cause = format!("{triple} is a new axiom, which --stream cannot apply to what it has written; pass it with --axioms");
                return Err(Error::input(cause).at(file.display()));
            }
            let mut written = writer.write(triple.in_graph(graph_for(format, quad.graph_name.as_ref())));
            rules.consequences(triple, |consequence| {
                if written.is_ok() {
                    written = writer.write(consequence.in_graph(graph_for(format, INFERRED_GRAPH.into())));
                }
            });
            Ok(written?)
        })?;
    }
    writer.finish()?.flush()?;
    reader.summarize();
    Ok(Outcome::Done)
}
