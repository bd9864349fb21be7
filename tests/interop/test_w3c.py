"""The W3C's manifests for the SPARQL 1.1 Protocol and the Graph Store Protocol, against a real server."""

import io
import os
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote, urlsplit

import pytest
from conftest import TOKEN
from rdflib import RDFS, Graph, Namespace
from rdflib.compare import isomorphic
from rdflib.query import Result

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = Namespace("http://www.w3.org/2011/http#")
CNT = Namespace("http://www.w3.org/2011/content#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")

MANIFESTS = {
    "protocol/manifest.ttl": 34,
    "graph-store-protocol/manifest-direct.ttl": 5,
    "graph-store-protocol/manifest-indirect.ttl": 9,
}
STATUSES = {"OK": "200", "Created": "201", "NoContent": "204", "NotFound": "404"}

# The name of each test that Kindred does not pass, with the reason.
EXCLUDED: dict[str, str] = {}


def cases():
    if "KINDRED_TEST_DATA" not in os.environ:
        yield pytest.param(None, None, marks=pytest.mark.skip("KINDRED_TEST_DATA is not set"))
        return
    for manifest, count in MANIFESTS.items():
        path = Path(os.environ["KINDRED_TEST_DATA"]) / "w3c" / manifest
        graph = Graph().parse(path)
        # Every test that is defined: one manifest leaves one of them out of its list of entries.
        tests = sorted(graph.subjects(MF.action))
        assert len(tests) == count, manifest
        for test in tests:
            name = test.split("#")[-1]
            marks = (
                [pytest.mark.xfail(reason=EXCLUDED[name], strict=True)] if name in EXCLUDED else []
            )
            yield pytest.param(graph.resource(test), path.parent, id=name, marks=marks)


def items(owner, predicate):
    head = owner.value(predicate)
    return [] if head is None else list(head.items())


def headers_of(message):
    fields = items(message, HT.headers)
    return {field.value(HT.fieldName).lower(): str(field.value(HT.fieldValue)) for field in fields}


def body_of(message):
    body = message.value(HT.body)
    return None if body is None else body.value(CNT.chars).encode(body.value(CNT.characterEncoding))


def send(url, method, path, headers, body):
    """With no header of a client library's own, since some tests are about a missing one."""
    connection = HTTPConnection(urlsplit(url).netloc)
    connection.request(
        method, path, body, {"host": "www.example", "authorization": f"Bearer {TOKEN}"} | headers
    )
    response = connection.getresponse()
    return response, response.read()


def check(expected, response, content):
    names = [status.identifier.split("#")[-1] for status in expected.objects(MF.expectedStatus)]
    starts = tuple(STATUSES.get(name) or name.removeprefix("StatusCode")[0] for name in names)
    assert str(response.status).startswith(starts), content
    media_type = response.headers.get_content_type()
    for name, value in headers_of(expected).items():
        assert response.headers[name] == value
    if (body := body_of(expected)) is not None:
        assert isomorphic(
            *(Graph().parse(data=data, format=media_type) for data in (content, body))
        )
    match str(expected.value(MF.expectedFormat)):
        case "RDF":
            Graph().parse(data=content, format=media_type)
        case "tabular":
            assert Result.parse(io.BytesIO(content), content_type=media_type).type == "SELECT"
        case "boolean":
            assert Result.parse(io.BytesIO(content), content_type=media_type).type == "ASK"
    if (answer := expected.value(MF.expectedBoolean)) is not None:
        assert Result.parse(io.BytesIO(content), content_type=media_type).askAnswer == answer.value


@pytest.mark.parametrize(("test", "folder"), list(cases()))
def test_manifest(serve, test, folder):
    url = serve("-")
    for data in test.objects(UT.graphData):
        document = (folder / data.value(UT.graph).identifier.split("/")[-1]).read_bytes()
        path = f"/store?graph={quote(data.value(RDFS.label))}"
        assert (
            send(url, "PUT", path, {"content-type": "application/n-triples"}, document)[0].status
            == 201
        )

    location = ""
    for request in items(test.value(MF.action), HT.requests):
        headers, expected = headers_of(request), request.value(HT.resp)
        # An update test ends in a query that looks at the outcome.
        is_update = "update" in test.identifier.split("#")[
            -1
        ] and "sparql-query" not in headers.get("content-type", "")
        path = request.value(HT.absolutePath).replace(
            "/sparql/", "/update" if is_update else "/sparql", 1
        )
        if path.startswith("/gsp"):
            # A graph's direct address and its name in ?graph= must move together.
            path = (
                path.replace("/gsp", "/store")
                .replace("%2Fgsp", "%2Fstore")
                .replace("$LOCATION$", quote(location))
            )
        response, content = send(
            url, str(request.value(HT.methodName)), path, headers, body_of(request)
        )
        check(expected, response, content)
        if expected.value(MF.expectedLocation) is not None:
            location = response.headers["location"]
