"""rdflib reads every published form of the vocabulary as the same graph."""

import html
import json
from pathlib import Path

import pytest
import requests
from rdflib import RDF, RDFS, BNode, Graph, Literal, Namespace, URIRef

GENERATED = Path(__file__).parents[2] / "vocab" / "generated"
K = Namespace("https://w3id.org/kindred/terms/")
FORMATS = {
    "ttl": "text/turtle",
    "jsonld": "application/ld+json",
    "rdf": "application/rdf+xml",
    "nt": "application/n-triples",
}


def spelled(graph, node):
    """A blank node as the tree below it. The vocabulary shares none, so equal trees mean equal graphs."""
    if not isinstance(node, BNode):
        return node
    return frozenset((p, spelled(graph, o)) for p, o in graph.predicate_objects(node))


def statements(graph, subject=None):
    triples = graph.triples((subject, None, None))
    return {(s, p, spelled(graph, o)) for s, p, o in triples if not isinstance(s, BNode)}


@pytest.fixture(scope="module")
def whole():
    return Graph().parse(GENERATED / "kindred.nt")


@pytest.mark.parametrize("extension", ["ttl", "jsonld", "rdf"])
def test_every_format_is_the_same_graph(whole, extension):
    graph = Graph().parse(GENERATED / f"kindred.{extension}", format=FORMATS[extension])
    assert len(graph) == len(whole) > 1000
    assert statements(graph) == statements(whole)


def test_the_sets_unite_to_the_whole(whole):
    sets = [statements(Graph().parse(path)) for path in GENERATED.glob("kindred-*.ttl")]
    assert set().union(*sets) == statements(whole)
    assert all(part < statements(whole) for part in sets)


@pytest.mark.parametrize("media_type", FORMATS.values())
def test_every_term_dereferences(serve, whole, media_type):
    url = serve("-")
    terms = set(whole.subjects(RDFS.isDefinedBy, URIRef(K)))
    assert len(terms) > 134
    with requests.Session() as session:
        for term in terms:
            response = session.get(term.replace(K, f"{url}/terms/"), headers={"Accept": media_type})
            assert response.headers["Content-Type"].startswith(media_type), term
            graph = Graph().parse(data=response.content, format=media_type)
            assert statements(graph) == statements(whole, term), term


def test_every_term_has_a_page(serve, whole):
    url = serve("-")
    with requests.Session() as session:
        for term in whole.subjects(RDFS.isDefinedBy, URIRef(K)):
            page = session.get(term.replace(K, f"{url}/terms/"), headers={"Accept": "text/html"})
            assert page.headers["Content-Type"].startswith("text/html"), term
            assert whole.value(term, RDFS.comment) in html.unescape(page.text), term


def test_the_context_serves_other_peoples_data():
    document = json.loads((GENERATED / "context.jsonld").read_text(encoding="utf-8"))
    document |= {"@id": "urn:todd", "@type": "Person", "label": "Todd", "parent": "urn:anne"}
    todd = URIRef("urn:todd")
    assert set(Graph().parse(data=json.dumps(document), format="json-ld")) == {
        (todd, RDF.type, K.Person),
        (todd, RDFS.label, Literal("Todd")),
        (todd, K.parent, URIRef("urn:anne")),
    }
