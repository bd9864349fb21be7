//! The dataset and the endpoint, described for programs in [VoID](https://www.w3.org/TR/void/) and as a
//! [SPARQL service](https://www.w3.org/TR/sparql11-service-description/).

use crate::error::{Error, Result};
use crate::store::Index;
use crate::vocab::ns::{INFERRED_GRAPH, NAMESPACE, VOCABULARY_GRAPH, k, prefixes};
use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfParser};

/// The most used classes and properties are listed, up to this many of each.
const MAX_PARTITIONS: usize = 200;

/// `origin` is the server's address, with no slash at the end.
pub(crate) fn service(origin: &str, takes_updates: bool) -> Result<Vec<Triple>> {
    let formats = [
        "SPARQL_Results_JSON",
        "SPARQL_Results_XML",
        "SPARQL_Results_CSV",
        "SPARQL_Results_TSV",
        "Turtle",
        "JSON-LD",
        "RDF_XML",
        "N-Triples",
        "N-Quads",
        "TriG",
    ];
    let formats = formats.map(|name| format!("<http://www.w3.org/ns/formats/{name}>")).join(", ");
    let mut text = format!(
        "<sparql> a sd:Service ; sd:endpoint <sparql> ; sd:supportedLanguage sd:SPARQL11Query ;
            sd:resultFormat {formats} ; sd:feature sd:UnionDefaultGraph, sd:EmptyGraphs ;
            sd:defaultDataset <void#dataset> .
        <void#dataset> a sd:Dataset ; sd:defaultGraph [ a sd:Graph ] ;
            sd:namedGraph [ a sd:NamedGraph ; sd:name {INFERRED_GRAPH} ], [ a sd:NamedGraph ; sd:name {VOCABULARY_GRAPH} ] ."
    );
    if takes_updates {
        text += "<update> a sd:Service ; sd:endpoint <update> ; sd:supportedLanguage sd:SPARQL11Update .";
    }
    parse(&text, origin)
}

pub(crate) fn dataset(index: &Index, origin: &str) -> Result<Vec<Triple>> {
    let size = index.size();
    let classes = index.classes();
    let predicates = index.predicates();
    let mut text = format!(
            "<void#dataset> a void:Dataset ; dcterms:title \"Agents and their relationships\"@en ; foaf:homepage <./> ;
                void:sparqlEndpoint <sparql> ; void:dataDump <dump> ; void:uriLookupEndpoint <agent?iri=> ;
                void:feature <http://www.w3.org/ns/formats/N-Quads> ; void:vocabulary <{NAMESPACE}> ;
                void:triples {} ; void:entities {} ; void:classes {} ; void:properties {} ;
                void:subset <void#stated>, <void#inferred> .
            <void#stated> a void:Dataset ; void:triples {} ; void:dataDump <dump?only=stated> .
            <void#inferred> a void:Dataset ; void:triples {} ; void:dataDump <dump?only=inferred> .",
            size.total(),
            index.uses_of_class(k::AGENT).total(),
            classes.len(),
            predicates.len(),
            size.stated,
            size.inferred,
        );
    for (counts, kind, unit) in
        [(&classes, "class", "entities"), (&predicates, "property", "triples")]
    {
        let mut counts: Vec<_> = counts
            .iter()
            .map(|(iri, uses)| (std::cmp::Reverse(uses.total()), iri.as_str()))
            .collect();
        counts.sort_unstable();
        for (rank, (count, iri)) in counts.into_iter().take(MAX_PARTITIONS).enumerate() {
            let node = format!("_:{kind}{rank}");
            text += &format!(
                "<void#dataset> void:{kind}Partition {node} . {node} void:{kind} <{iri}> ; void:{unit} {} .\n",
                count.0
            );
        }
    }
    parse(&text, origin)
}

fn parse(turtle: &str, origin: &str) -> Result<Vec<Triple>> {
    let prefixes: String =
        prefixes().map(|(prefix, iri)| format!("PREFIX {prefix}: <{iri}>\n")).collect();
    let parser = RdfParser::from_format(RdfFormat::Turtle)
        .with_base_iri(format!("{origin}/"))
        .map_err(Error::input)?;
    parser
        .for_slice(&(prefixes + turtle))
        .map(|quad| quad.map(Triple::from).map_err(Error::io))
        .collect()
}
