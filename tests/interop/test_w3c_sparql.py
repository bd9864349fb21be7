"""The W3C's query, update, syntax and result suites for SPARQL 1.1, against a real server.

Each query runs twice: on the merged dataset, which the index answers, and on a dataset that names
its graphs, which Oxigraph's store answers. The inferred and vocabulary graphs are left out.
"""

import csv
import io
import os
from decimal import Decimal
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
import rdflib
import requests
from conftest import TOKEN, running
from rdflib import RDF, RDFS, XSD, BNode, Dataset, Graph, Literal, Namespace, URIRef
from rdflib.compare import isomorphic
from rdflib.query import Result

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
QT = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-query#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
RS = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/result-set#")

DEFAULT = "urn:test:default"
STATED_ONLY = {"infer": "false", "vocabulary": "false"}
AUTHORIZED = {"Authorization": f"Bearer {TOKEN}"}
NUMBERS = {XSD.integer, XSD.decimal, XSD.double, XSD.float}

EVERYWHERE = "a delete that names no graph removes the statement from every graph"
NO_LOAD = "LOAD is refused, with SILENT too, since the server opens nothing that a request names"
BY_VALUE = "numbers and dates are stored by value, so their spelling is lost"

# Each test that Kindred does not pass, with the reason.
EXCLUDED = {
    "csv-tsv-res/csv03": BY_VALUE,
    "csv-tsv-res/tsv03": BY_VALUE,
    "delete/dawg-delete-05": EVERYWHERE,
    "delete/dawg-delete-using-01": EVERYWHERE,
    "delete-data/dawg-delete-data-05": EVERYWHERE,
    "delete-where/dawg-delete-where-05": EVERYWHERE,
    "functions/bnode01": "Oxigraph's BNODE(text) gives one node for a text in all rows, not in each",
    "update-silent/load-into-silent": NO_LOAD,
    "update-silent/load-silent": NO_LOAD,
}


def path_of(iri):
    return Path(url2pathname(urlsplit(iri).path))


def cases():
    if "KINDRED_TEST_DATA" not in os.environ:
        yield pytest.param(None, None, marks=pytest.mark.skip("KINDRED_TEST_DATA is not set"))
        return
    manifests = sorted(Path(os.environ["KINDRED_TEST_DATA"]).glob("w3c/sparql11/*/manifest.ttl"))
    assert len(manifests) == 28
    for manifest in manifests:
        graph = Graph().parse(manifest)
        for test in graph.items(next(graph.objects(None, MF.entries))):
            name = f"{manifest.parent.name}/{test.split('#')[-1]}"
            is_query = (graph.value(test, MF.action), QT.query, None) in graph
            for way in ("index", "store") if is_query else ("",):
                full = f"{name} {way}".strip()
                reason = EXCLUDED.get(full) or EXCLUDED.get(name)
                marks = [pytest.mark.xfail(reason=reason, strict=True)] if reason else []
                yield pytest.param(graph.resource(test), way, id=full, marks=marks)


@pytest.fixture(scope="module")
def url(binary):
    with running(binary, "-") as address:
        yield address


@pytest.fixture(autouse=True)
def literals_as_written(monkeypatch):
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)


def text_of(iri):
    return f"BASE <{iri}>\n" + path_of(iri).read_text(encoding="utf-8")


def graph_of(iri):
    return Graph().parse(path_of(iri), publicID=iri)


def upload(url, iri, graph):
    body = graph_of(iri).serialize(format="nt", encoding="utf-8")
    target = {"graph": graph} if graph else {"default": ""}
    method = "PUT" if graph and graph != DEFAULT else "POST"
    headers = AUTHORIZED | {"Content-Type": "application/n-triples"}
    response = requests.request(method, f"{url}/store", params=target, data=body, headers=headers)
    assert response.ok, response.text


def update(url, text):
    return requests.post(f"{url}/update", {"update": text} | STATED_ONLY, headers=AUTHORIZED)


def by_value(term):
    """One spelling for each number and boolean."""
    if not isinstance(term, Literal) or term.value is None:
        return term
    if term.datatype in NUMBERS:
        return Literal(f"{Decimal(str(term.value)).normalize():.10e}", datatype=f"{term.datatype}-")
    if term.datatype == XSD.boolean:
        return Literal(term.value)
    if term.datatype == XSD.string or term.language:
        return Literal(str(term), lang=term.language and term.language.lower())
    return term


def comparable(triples):
    graph = Graph()
    for triple in triples:
        graph.add(tuple(map(by_value, triple)))
    return graph


def as_graph(rows, is_ordered):
    """Rows as a graph, so that blank nodes are compared up to their names."""
    triples = []
    for position, row in enumerate(rows):
        node = BNode()
        triples.append((node, RS["index"], Literal(position if is_ordered else 0)))
        triples += [
            (node, RS[str(name)], value) for name, value in row.items() if value is not None
        ]
    return comparable(triples)


def assert_same_rows(ours, right, is_ordered):
    assert len(ours) == len(right)
    if any(isinstance(value, BNode) for row in right for value in row.values()):
        assert isomorphic(as_graph(ours, is_ordered), as_graph(right, is_ordered))
        return
    ours, right = (
        [
            sorted((str(k), by_value(v).n3()) for k, v in row.items() if v is not None)
            for row in rows
        ]
        for rows in (ours, right)
    )
    assert ours == right if is_ordered else sorted(ours) == sorted(right)


def rows_in_rdf(graph):
    solutions = graph.objects(None, RS.solution)
    cells = (graph.objects(solution, RS.binding) for solution in solutions)
    return [{graph.value(c, RS.variable): graph.value(c, RS.value) for c in row} for row in cells]


def csv_rows(text):
    rows = csv.DictReader(text.splitlines())
    return [{k: "_:" if v.startswith("_:") else v for k, v in row.items()} for row in rows]


def check_query(url, test, way):
    action = test.value(MF.action)
    text = text_of(action.value(QT.query).identifier)
    named = [data.identifier for data in action.objects(QT.graphData)]
    for iri in named:
        upload(url, iri, str(iri))
    for data in action.objects(QT.data):
        upload(url, data.identifier, DEFAULT if way == "store" else None)
    form = {"query": text} | STATED_ONLY
    if way == "store" and "FROM" not in text:
        form |= {"default-graph-uri": DEFAULT, "named-graph-uri": list(map(str, named))}

    expected = test.value(MF.result).identifier
    extension = path_of(expected).suffix[1:]
    kind = {"srx": "xml", "srj": "json", "ttl": "json"}.get(extension, extension)
    accept = "application/sparql-results+json, application/n-triples"
    if extension != "ttl":
        form["format"] = kind
    response = requests.post(f"{url}/sparql", form, headers={"Accept": accept})
    assert response.ok, response.text
    if "n-triples" in response.headers["content-type"]:
        ours = Graph().parse(data=response.content, format="nt")
        assert isomorphic(comparable(ours), comparable(graph_of(expected)))
    elif kind == "csv":
        assert csv_rows(response.text) == csv_rows(path_of(expected).read_text())
    elif extension == "ttl":
        ours = Result.parse(io.BytesIO(response.content), format=kind)
        assert_same_rows(ours.bindings, rows_in_rdf(graph_of(expected)), False)
    else:
        ours, right = (
            Result.parse(io.BytesIO(content), format=kind)
            for content in (response.content, path_of(expected).read_bytes())
        )
        assert (ours.type, ours.askAnswer) == (right.type, right.askAnswer)
        if right.type == "SELECT":
            assert set(ours.vars) == set(right.vars)
            assert_same_rows(ours.bindings, right.bindings, "ORDER BY" in text.rpartition("}")[2])


def graphs_in(state):
    default = state.value(UT.data)
    graphs = {} if default is None else {None: default.identifier}
    for data in state.objects(UT.graphData):
        graphs[str(data.value(RDFS.label))] = data.value(UT.graph).identifier
    return graphs


def check_update(url, test):
    action = test.value(MF.action)
    for name, iri in graphs_in(action).items():
        upload(url, iri, name)
    response = update(url, text_of(action.value(UT.request).identifier))
    assert response.ok, response.text
    dataset = Dataset()
    dataset.parse(data=requests.get(f"{url}/dump?only=stated").content, format="nquads")
    right = {name: graph_of(iri) for name, iri in graphs_in(test.value(MF.result)).items()}
    for name, graph in right.items():
        ours = dataset.graph(URIRef(name)) if name else dataset.default_graph
        assert isomorphic(comparable(ours), comparable(graph)), name
    assert len(list(dataset.quads())) == sum(map(len, right.values()))


@pytest.mark.parametrize(("test", "way"), list(cases()))
def test_suite(url, test, way):
    assert update(url, "DROP ALL").ok
    kind = test.value(RDF.type).identifier.split("#")[-1]
    if "Syntax" not in kind:
        return check_query(url, test, way) if way else check_update(url, test)
    iri = test.value(MF.action).identifier
    if iri.endswith(".ru"):
        response = update(url, text_of(iri))
    else:
        response = requests.post(f"{url}/sparql", {"query": text_of(iri)} | STATED_ONLY)
    # What is well formed may still be refused for what it asks.
    is_understood = response.status_code in (200, 204, 403) or any(
        words in response.text for words in ("SILENT to pass over", "custom function")
    )
    assert response.status_code < 500
    assert is_understood == kind.startswith("Positive"), response.text
