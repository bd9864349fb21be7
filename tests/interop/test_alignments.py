"""The alignment files keep their rules, and the RDA one agrees with the Registry."""

import csv
import os
import tomllib
from pathlib import Path

import pytest
from rdflib import OWL, RDFS, SKOS, BNode, Graph, Namespace

VOCAB = Path(__file__).parents[2] / "vocab"
K = Namespace("https://w3id.org/kindred/terms/")
AGENTS = {"Person", "Family", "CorporateBody"}
RDA_KINDS = {
    "rdac:C10002": AGENTS,
    "rdac:C10004": {"Person"},
    "rdac:C10005": {"CorporateBody"},
    "rdac:C10008": {"Family"},
    "rdac:C10011": {"Family", "CorporateBody"},
    "rdac:C10012": {"Nomen"},
}
LEFT_OUT = {
    "rdan:P80009": "related nomen: the two names need not belong to one agent",
    "rdan:P80058": "part nomen: no designator joins a name to its part",
    "rdan:P80059": "part of nomen: no designator joins a name to its part",
    "rdan:P80060": "derivation: wider than contraction, inversion or transliteration",
    "rdan:P80061": "derivation of: wider than any one name designator",
    "rdan:P80113": "equivalent to: names of any entity, but other name is for persons",
}


def kinds(classes):
    return set().union(*(AGENTS if name == "Agent" else {name} for name in classes))


@pytest.fixture(scope="module")
def source():
    return tomllib.loads((VOCAB / "appendix-k.toml").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def properties(source):
    """Each of our properties as (subject kinds, object kinds, reciprocal)."""
    found = {}
    for entry in source["property"] + source["designator"]:
        subjects, objects = kinds(entry["subject"]), kinds(entry["object"])
        reciprocal = entry.get("reciprocal")
        if isinstance(reciprocal, dict):
            reciprocal = reciprocal["term"]
            found[K[reciprocal]] = (objects, subjects, K[entry["term"]])
        found[K[entry["term"]]] = (subjects, objects, reciprocal and K[reciprocal])
    return found


@pytest.fixture(scope="module")
def registry():
    """The rows of the RDA Registry's CSV files, by compact IRI."""
    data = os.environ.get("KINDRED_TEST_DATA")
    if not data:
        pytest.skip("KINDRED_TEST_DATA is not set")
    rows = {}
    for name in ("rdaa", "rdaao", "rdac", "rdan"):
        text = Path(data, "rda", f"{name}.csv").read_text(encoding="utf-8-sig")
        rows |= {row["*uri"]: row for row in csv.DictReader(text.splitlines(True))}
    return rows


@pytest.fixture(scope="module")
def rda():
    """The term of ours that each compact RDA IRI is aligned to."""
    graph = Graph().parse(VOCAB / "alignments/rda.ttl")
    return {graph.qname(theirs): ours for theirs, _, ours in graph}


@pytest.fixture(scope="module")
def agent_links(registry):
    """The Registry's object elements that have an agent at both ends."""
    agents = {rda_class for rda_class, ours in RDA_KINDS.items() if ours <= AGENTS}
    links = [
        element
        for element, row in registry.items()
        if row.get("domain") in agents and row.get("range") in agents
    ]
    assert len(links) > 100
    return links


@pytest.mark.parametrize("path", sorted(VOCAB.glob("alignments/*.ttl")), ids=lambda path: path.stem)
def test_each_foreign_term_runs_up_to_one_of_ours(path):
    ours = Graph().parse(VOCAB / "generated/kindred.ttl")
    defined = {term for term in ours.subjects(RDFS.label) if term in K}
    classes = defined & set(ours.subjects(None, OWL.Class))
    links = defined - classes
    graph = Graph().parse(path)
    assert len(graph) > 0
    for theirs, axiom, term in graph:
        assert theirs not in K
        if axiom == RDFS.subClassOf:
            assert term in classes or graph.value(term, OWL.hasValue) in links, theirs
        elif axiom == RDFS.subPropertyOf:
            term = graph.value(term, OWL.inverseOf) or term
            assert term in {RDFS.label, SKOS.altLabel, *links}, theirs
        else:
            assert isinstance(theirs, BNode)
            assert axiom in (OWL.inverseOf, OWL.onProperty, OWL.hasValue, OWL.someValuesFrom)


@pytest.mark.parametrize("name", ["agrelon", "gnd", "schema"])
def test_http_and_https_iris_are_aligned_alike(name):
    by_scheme = {"http": set(), "https": set()}
    for theirs, _, ours in Graph().parse(VOCAB / f"alignments/{name}.ttl"):
        if not isinstance(theirs, BNode):
            scheme, rest = str(theirs).split(":", 1)
            by_scheme[scheme].add((rest, None if isinstance(ours, BNode) else ours))
    assert by_scheme["http"] == by_scheme["https"]


def test_aligned_rda_terms_exist(rda, registry):
    # The test data has no datatype elements; they share the canonical numbers.
    canonical = {term.replace("d:", ":").replace("-bnf", "") for term in rda}
    assert canonical - set(registry) == set()


def test_rda_domains_and_ranges_fit_our_ends(rda, registry, properties):
    elements = [element for element in rda if element.startswith("rdaao:")]
    elements = [element for element in elements if rda[element] in properties]
    assert elements
    for element in elements:
        subjects, objects, _ = properties[rda[element]]
        assert RDA_KINDS[registry[element]["domain"]] <= subjects, element
        assert RDA_KINDS[registry[element]["range"]] <= objects, element


def test_rda_inverses_get_our_reciprocals(rda, registry, properties, agent_links):
    for element in agent_links:
        inverse = registry[element]["inverseOf"]
        reciprocal = properties[rda[element]][2]
        if inverse and reciprocal not in (None, K.relatedAgent):
            assert rda[inverse] == reciprocal, element


def test_canonical_rda_links_follow_their_object_twins(rda, agent_links):
    for element in agent_links:
        assert rda[element.replace("rdaao:", "rdaa:")] == rda[element], element


def test_rda_links_are_aligned_or_have_a_reason(rda, registry, agent_links):
    name_links = [
        element
        for element, row in registry.items()
        if row.get("description[0]_en", "").startswith("Relates a nomen to a nomen")
    ]
    assert {*agent_links, *name_links} - set(rda) == set(LEFT_OUT)
