"""The SPARQL clients that people use, against a running server."""

import pytest
from conftest import TOKEN
from rdflib import RDFS, Graph, Literal, Namespace
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
from SPARQLWrapper import (
    CSV,
    GET,
    JSON,
    JSONLD,
    POST,
    POSTDIRECTLY,
    RDFXML,
    TSV,
    TURTLE,
    URLENCODED,
    XML,
    SPARQLWrapper,
)
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed, Unauthorized

EX = Namespace("http://example.org/")
K = Namespace("https://w3id.org/kindred/terms/")
CHILDREN = "SELECT ?child WHERE { ?parent k:child ?child }"


@pytest.fixture
def url(serve, tmp_path):
    data = tmp_path / "data.nt"
    data.write_text(f"<{EX.todd}> <{K.parent}> <{EX.anne}> .\n")
    return serve(data)


def run(client, query, result_format=JSON):
    client.setQuery(query)
    client.setReturnFormat(result_format)
    return client.queryAndConvert()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("method", "body"), [(GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)]
)
def test_sparqlwrapper_reads_every_format(url, method, body):
    client = SPARQLWrapper(f"{url}/sparql")
    client.setMethod(method)
    client.setRequestMethod(body)
    assert run(client, CHILDREN)["results"]["bindings"] == [
        {"child": {"type": "uri", "value": str(EX.todd)}}
    ]
    assert run(client, CHILDREN, XML).getElementsByTagName("uri")[0].firstChild.data == str(EX.todd)
    assert run(client, CHILDREN, CSV).decode().split() == ["child", str(EX.todd)]
    assert run(client, CHILDREN, TSV).decode().split() == ["?child", EX.todd.n3()]

    construct, expected = (
        "CONSTRUCT WHERE { ?parent k:child ?child }",
        {(EX.anne, K.child, EX.todd)},
    )
    for graph_format in (XML, RDFXML, JSONLD):
        assert set(run(client, construct, graph_format)) == expected
    assert set(Graph().parse(data=run(client, construct, TURTLE))) == expected
    with pytest.raises(QueryBadFormed):
        run(client, "SELECT nonsense")


def test_sparqlwrapper_writes_with_the_token(url):
    client = SPARQLWrapper(f"{url}/sparql", f"{url}/update")
    client.setMethod(POST)
    client.setQuery("DELETE WHERE { ?child k:parent ?parent }")
    with pytest.raises(Unauthorized):
        client.query()
    client.setCredentials("anyone", TOKEN)
    client.query()
    assert run(client, CHILDREN)["results"]["bindings"] == []


@pytest.mark.parametrize("name", [DATASET_DEFAULT_GRAPH_ID, EX.graph])
def test_rdflibs_update_store_reads_and_writes(url, name):
    store = SPARQLUpdateStore(f"{url}/sparql", f"{url}/update", auth=("anyone", TOKEN))
    graph, merged = Graph(store, name), Graph(store, DATASET_DEFAULT_GRAPH_ID)
    label = Literal('Gigi "G"\nMcCaffrey \\ é', lang="en")
    graph.add((EX.gigi, K.parent, EX.anne))
    graph.add((EX.gigi, RDFS.label, label))
    assert graph.value(EX.gigi, RDFS.label) == label
    assert sorted(merged.objects(EX.anne, K.child)) == [EX.gigi, EX.todd]

    store.update(
        f"INSERT {{ ?child <{K.sibling}> <{EX.todd}> }} WHERE {{ ?child <{RDFS.label}> {label.n3()} }}"
    )
    assert (EX.todd, K.sibling, EX.gigi) in merged
    graph.remove((EX.gigi, K.parent, None))
    assert list(merged.objects(EX.anne, K.child)) == [EX.todd]
    merged.remove((EX.gigi, None, None))
    assert list(merged.subject_predicates(EX.gigi)) == []
