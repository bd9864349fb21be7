//! The dataset as the design describes it: a set of statements, and a closure computed from scratch
//! by applying one axiom at a time. It shares no code with the rule table.

use super::*;
use fastrand::Rng;
use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

pub type Triple = [String; 3];
pub const DEFAULT: &str = "DEFAULT";
const INFERRED: &str = "<urn:kindred:inferred>";

#[derive(Clone, Default)]
pub struct Model(pub BTreeSet<(Triple, String)>);

fn split(statement: &str) -> (Triple, String) {
    let mut terms = statement.split(' ').map(str::to_owned);
    ([(); 3].map(|()| terms.next().unwrap()), terms.next().unwrap_or(DEFAULT.to_owned()))
}

/// For each term, the axioms that start from it.
type Axioms = HashMap<String, Vec<(&'static str, String)>>;

fn axioms<'a>(triples: impl Iterator<Item = &'a Triple>) -> Axioms {
    let mut axioms = Axioms::new();
    for [subject, predicate, object] in triples.filter(|triple| !triple[2].starts_with('"')) {
        let mut add = |from: &String, kind, to: &String| {
            axioms.entry(from.clone()).or_default().push((kind, to.clone()));
        };
        let (kind, both_ways) = match predicate.as_str() {
            "rdfs:subPropertyOf" => ("property", false),
            "owl:equivalentProperty" => ("property", true),
            "owl:inverseOf" => ("inverse", true),
            "rdfs:subClassOf" => ("class", false),
            "owl:equivalentClass" => ("class", true),
            "rdf:type" if object == "owl:SymmetricProperty" => {
                add(subject, "inverse", subject);
                continue;
            }
            _ => continue,
        };
        add(subject, kind, object);
        if both_ways {
            add(object, kind, subject);
        }
    }
    axioms
}

static PUBLISHED: LazyLock<Axioms> = LazyLock::new(|| {
    let published =
        statements(&read(in_repository("vocab/generated/kindred.nt")), RdfFormat::Turtle);
    axioms(Vec::from_iter(published.iter().map(|line| split(line).0)).iter())
});

impl Model {
    /// What a dump states.
    pub fn of(dump: &[String]) -> Self {
        Self(dump.iter().map(|line| split(line)).filter(|(_, graph)| graph != INFERRED).collect())
    }

    fn stated(&self) -> BTreeSet<Triple> {
        self.0.iter().map(|(triple, _)| triple.clone()).collect()
    }

    pub fn closure(&self) -> BTreeSet<Triple> {
        let mut known = self.stated();
        let own = axioms(known.iter());
        let from = |term: &String| {
            [&own, &*PUBLISHED].map(|all| all.get(term)).into_iter().flatten().flatten()
        };
        let mut open = Vec::from_iter(known.clone());
        while let Some([s, p, o]) = open.pop() {
            let by_property = from(&p).filter_map(|(kind, other)| match *kind {
                "property" => Some([&s, other, &o]),
                "inverse" if !o.starts_with('"') => Some([&o, other, &s]),
                _ => None,
            });
            let by_class = from(&o).filter(|(kind, _)| *kind == "class" && p == "rdf:type");
            for next in by_property.chain(by_class.map(|(_, class)| [&s, &p, class])) {
                let next = next.map(String::clone);
                if known.insert(next.clone()) {
                    open.push(next);
                }
            }
        }
        known
    }

    /// The lines that a full dump must have.
    pub fn dump(&self) -> Vec<String> {
        let inferred = &self.closure() - &self.stated();
        let all = self
            .0
            .iter()
            .cloned()
            .chain(inferred.into_iter().map(|triple| (triple, INFERRED.into())));
        sorted(all.map(|(triple, graph)| {
            format!("{} {graph}", triple.join(" ")).trim_end_matches(" DEFAULT").to_owned()
        }))
    }

    /// Adds random statements, and returns them as TriG, which `INSERT DATA` takes too.
    pub fn insert(&mut self, rng: &mut Rng, graphs: &[&str], count: usize) -> String {
        let mut text = String::new();
        for _ in 0..count {
            // Often a triple that is there already, stated elsewhere or inferred.
            let known = (rng.u8(..4) == 0).then(|| self.known(rng)).flatten();
            let (triple, graph) = (known.unwrap_or_else(|| triple(rng)), pick(rng, graphs));
            text += &block(&triple, &graph);
            self.0.insert((triple, graph));
        }
        text
    }

    fn known(&self, rng: &mut Rng) -> Option<Triple> {
        rng.choice(self.closure())
    }

    /// Makes one random change within `graphs`, and returns it as an update. With `DEFAULT` among
    /// them, it may also be one that reads or changes every graph.
    pub fn change(&mut self, rng: &mut Rng, graphs: &[&str]) -> String {
        let (graph, other) = (pick(rng, graphs), pick(rng, graphs));
        let target = if graph == DEFAULT { graph.clone() } else { format!("GRAPH {graph}") };
        let is_everywhere = graph == DEFAULT;
        match rng.u8(..32) {
            0..8 => {
                let stated = rng.choice(&self.0).map(|(triple, _)| triple.clone());
                let known = if rng.u8(..4) == 0 { self.known(rng) } else { stated };
                let triple = known.unwrap_or_else(|| triple(rng));
                self.0.retain(|(stated, at)| *stated != triple || !is_everywhere && *at != graph);
                format!("DELETE DATA {{ {} }}", block(&triple, &graph))
            }
            8 => {
                self.0.retain(|(_, at)| *at != graph);
                format!("{} SILENT {target}", pick(rng, &["DROP", "CLEAR"]))
            }
            9..12 => self.transfer(&pick(rng, &["ADD", "COPY", "MOVE"]), &graph, &other),
            12 | 13 => {
                let subject = pick(rng, &[NODES, OWN_PROPERTIES].concat());
                self.0.retain(|([s, ..], at)| *s != subject || !is_everywhere && *at != graph);
                format!(
                    "DELETE WHERE {{ {} }}",
                    block(&[subject, "?p".into(), "?o".into()], &graph)
                )
            }
            14 | 15 if graphs.contains(&DEFAULT) => {
                let (from, to) = (pick(rng, OWN_PROPERTIES), pick(rng, PROPERTIES));
                let matches = self.closure().into_iter().filter(|[_, p, _]| *p == from);
                self.0.retain(|([_, p, _], _)| *p != from);
                self.0.extend(matches.map(|[s, _, o]| ([s, to.clone(), o], graph.clone())));
                let insert = block(&["?s".into(), to, "?o".into()], &graph);
                format!("DELETE {{ ?s {from} ?o }} INSERT {{ {insert} }} WHERE {{ ?s {from} ?o }}")
            }
            _ => {
                let count = rng.usize(1..4);
                format!("INSERT DATA {{ {} }}", self.insert(rng, graphs, count))
            }
        }
    }

    fn transfer(&mut self, kind: &str, source: &str, target: &str) -> String {
        let content = self.0.iter().filter(|(_, graph)| graph == source);
        let copies = Vec::from_iter(content.map(|(triple, _)| (triple.clone(), target.to_owned())));
        if source != target {
            self.0.retain(|(_, graph)| {
                !(kind != "ADD" && graph == target || kind == "MOVE" && graph == source)
            });
            self.0.extend(copies);
        }
        let create = if source == DEFAULT {
            String::new()
        } else {
            format!("CREATE SILENT GRAPH {source};")
        };
        format!("{create} {kind} {source} TO {target}")
    }
}

pub const NODES: &[&str] = &[":a", ":b", ":c"];
const OWN_PROPERTIES: &[&str] = &[":p", ":q", ":r", ":s"];
const PROPERTIES: &[&str] =
    &[":p", ":q", ":r", ":s", "k:parent", "k:child", "k:spouse", "k:relative"];
const OWN_CLASSES: &[&str] = &[":C", ":D", ":E"];
const CLASSES: &[&str] = &[":C", ":D", ":E", "k:Person", "k:Agent"];

pub fn pick(rng: &mut Rng, choices: &[&str]) -> String {
    choices[rng.usize(..choices.len())].to_owned()
}

/// Few terms, so that statements collide. No axiom is one that the vocabulary states.
fn triple(rng: &mut Rng) -> Triple {
    let property_axioms = &["rdfs:subPropertyOf", "owl:inverseOf", "owl:equivalentProperty"];
    let choices: [&[&str]; 3] = match rng.u8(..40) {
        0..4 => [OWN_PROPERTIES, property_axioms, PROPERTIES],
        4 => [PROPERTIES, property_axioms, OWN_PROPERTIES],
        5 => [OWN_PROPERTIES, &["rdf:type"], &["owl:SymmetricProperty"]],
        6..9 => [OWN_CLASSES, &["rdfs:subClassOf", "owl:equivalentClass"], CLASSES],
        9 => [OWN_PROPERTIES, property_axioms, &["rdf:type"]],
        10..15 => [NODES, &["rdf:type"], CLASSES],
        15..17 => [NODES, OWN_PROPERTIES, CLASSES],
        17..20 => [NODES, PROPERTIES, &["\"text\""]],
        _ => [NODES, PROPERTIES, NODES],
    };
    choices.map(|terms| pick(rng, terms))
}

fn block(triple: &Triple, graph: &str) -> String {
    let triple = triple.join(" ").replace(" rdf:type ", " a ");
    let triple = triple.replace("rdf:type", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>");
    if graph == DEFAULT {
        format!("{triple} .\n")
    } else {
        format!("GRAPH {graph} {{ {triple} }}\n")
    }
}
