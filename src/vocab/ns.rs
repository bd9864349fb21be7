//! Namespaces, and the IRIs that code refers to by name.

use oxrdf::NamedNodeRef;
use std::sync::OnceLock;

/// Kindred's namespace, `k:`.
pub const NAMESPACE: &str = "https://w3id.org/kindred/terms/";

/// The address of the JSON-LD context. Readers resolve it without the network.
pub(crate) const CONTEXT_URL: &str = "https://w3id.org/kindred/context.jsonld";

/// The graph that holds what follows from the data and is stated nowhere.
pub const INFERRED_GRAPH: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("urn:kindred:inferred");

/// The graph that holds the vocabulary and its alignments.
pub const VOCABULARY_GRAPH: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("urn:kindred:vocabulary");

/// The graph that holds the stand-ins for MARC records that are not at hand.
pub(crate) const PLACEHOLDER_GRAPH: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("urn:kindred:placeholders");

/// From an agent to field 001 of its MARC record.
pub(crate) const CONTROL_NUMBER: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("urn:kindred:marc:controlNumber");

/// From the graph of a record to its heading, normalized.
pub(crate) const HEADING_KEY: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("urn:kindred:marc:heading");

/// Whether only Kindred itself may write to the graph.
pub(crate) fn is_reserved<'a>(graph: impl Into<oxrdf::GraphNameRef<'a>>) -> bool {
    let graph = graph.into();
    graph == INFERRED_GRAPH.into() || graph == VOCABULARY_GRAPH.into()
}

/// The prefixes that queries and vocabulary sources need not declare.
pub(super) const PREFIXES: &[(&str, &str)] = &[
    ("k", NAMESPACE),
    ("agrelon", "https://d-nb.info/standards/elementset/agrelon#"),
    ("dbo", "http://dbpedia.org/ontology/"),
    ("dcam", "http://purl.org/dc/dcam/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("gndo", "https://d-nb.info/standards/elementset/gnd#"),
    ("gvp", "http://vocab.getty.edu/ontology#"),
    ("madsrdf", "http://www.loc.gov/mads/rdf/v1#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdaa", "http://rdaregistry.info/Elements/a/"),
    ("rdac", "http://rdaregistry.info/Elements/c/"),
    ("rdau", "http://rdaregistry.info/Elements/u/"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("rico", "https://www.ica.org/standards/RiC/ontology#"),
    ("sample", "https://w3id.org/kindred/sample/"),
    ("schema", "http://schema.org/"),
    ("sd", "http://www.w3.org/ns/sparql-service-description#"),
    ("sh", "http://www.w3.org/ns/shacl#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("vann", "http://purl.org/vocab/vann/"),
    ("void", "http://rdfs.org/ns/void#"),
    ("vs", "http://www.w3.org/2003/06/sw-vocab-status/ns#"),
    ("wd", "http://www.wikidata.org/entity/"),
    ("wdt", "http://www.wikidata.org/prop/direct/"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

static LOCAL_PREFIXES: OnceLock<Vec<(&str, &str)>> = OnceLock::new();

pub(super) fn declare(local_prefixes: Vec<(&'static str, &'static str)>) {
    LOCAL_PREFIXES.get_or_init(|| local_prefixes);
}

/// The common prefixes, and those of the local vocabularies in force.
pub(crate) fn prefixes() -> impl Iterator<Item = (&'static str, &'static str)> {
    PREFIXES.iter().chain(LOCAL_PREFIXES.get().into_iter().flatten()).copied()
}

/// `prefix:local` where a prefix fits, else the IRI itself.
pub(crate) fn shorten(iri: &str) -> String {
    prefixes()
        .find_map(|(prefix, namespace)| {
            let local = iri.strip_prefix(namespace)?;
            (!local.is_empty() && !local.contains(['/', '#'])).then(|| format!("{prefix}:{local}"))
        })
        .unwrap_or_else(|| iri.to_owned())
}

/// The IRI that `prefix:local` stands for; any other text comes back as it is.
pub(crate) fn expand(name: &str) -> String {
    name.split_once(':')
        .and_then(|(prefix, local)| {
            let (_, namespace) = prefixes().find(|(known, _)| *known == prefix)?;
            Some(format!("{namespace}{local}"))
        })
        .unwrap_or_else(|| name.to_owned())
}

macro_rules! terms {
    ($module:ident, $namespace:literal: $($constant:ident = $local:literal),+ $(,)?) => {
        #[allow(dead_code, reason = "a table of terms, of which each build uses some")]
        pub(crate) mod $module {
            $(pub(crate) const $constant: oxrdf::NamedNodeRef<'static> =
                oxrdf::NamedNodeRef::new_unchecked(concat!($namespace, $local));)+
        }
    };
}

terms!(k, "https://w3id.org/kindred/terms/":
    AGENT = "Agent", PERSON = "Person", FAMILY = "Family", CORPORATE_BODY = "CorporateBody",
    JURISDICTION = "Jurisdiction", PLACE = "Place", WORK = "Work", NOMEN = "Nomen",
    PREFERRED_NAME = "preferredName", VARIANT_NAME = "variantName", NAME_STRING = "nameString",
    RELATED_AGENT = "relatedAgent", SECTION = "section", LISTED_UNDER = "listedUnder",
    NAME_BEFORE_GENDER_CHANGE = "nameBeforeGenderChange",
    FRAD_ELEMENT = "fradElement", APPELLATION = "appellation",
    SAME_AS = "sameAs", AUTHORITY = "authority", RELATIONSHIP = "Relationship",
    RELATIONSHIP_FROM = "relationshipFrom", RELATIONSHIP_TO = "relationshipTo",
    DESIGNATOR = "designator", RELATIONSHIP_START = "relationshipStart",
    RELATIONSHIP_END = "relationshipEnd", RELATIONSHIP_DATE = "relationshipDate", ROLE = "role",
    DATE_OF_BIRTH = "dateOfBirth", DATE_OF_DEATH = "dateOfDeath",
    DATE_OF_ESTABLISHMENT = "dateOfEstablishment", DATE_OF_TERMINATION = "dateOfTermination",
);

terms!(owl, "http://www.w3.org/2002/07/owl#":
    ANNOTATION_PROPERTY = "AnnotationProperty", CLASS = "Class",
    DATATYPE_PROPERTY = "DatatypeProperty", OBJECT_PROPERTY = "ObjectProperty",
    ONTOLOGY = "Ontology", SYMMETRIC_PROPERTY = "SymmetricProperty",
    EQUIVALENT_CLASS = "equivalentClass", EQUIVALENT_PROPERTY = "equivalentProperty",
    IMPORTS = "imports", INVERSE_OF = "inverseOf", UNION_OF = "unionOf",
    ANNOTATED_SOURCE = "annotatedSource", ANNOTATED_TARGET = "annotatedTarget",
    ANNOTATED_PROPERTY = "annotatedProperty", HAS_VALUE = "hasValue", ON_PROPERTY = "onProperty", SAME_AS = "sameAs",
    SOME_VALUES_FROM = "someValuesFrom", THING = "Thing",
);

terms!(skos, "http://www.w3.org/2004/02/skos/core#": ALT_LABEL = "altLabel");

terms!(dcterms, "http://purl.org/dc/terms/": IDENTIFIER = "identifier", SOURCE = "source");
