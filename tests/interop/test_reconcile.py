"""Every kind of reconciliation reply, against the JSON Schemas of the API's version 0.2."""

import json
from urllib.parse import quote, urlencode
from urllib.request import urlopen

import pytest
from jsonschema import Draft7Validator
from referencing import Registry
from referencing.jsonschema import DRAFT7

SAMPLE = "https://w3id.org/kindred/sample/"


@pytest.fixture(scope="module")
def valid(test_data):
    """Returns a document once it has passed the schema of that name."""
    files = (test_data / "reconciliation").glob("*.json")
    schemas = {file.stem: json.loads(file.read_bytes()) for file in files}
    registry = Registry().with_resources(
        (schema["$id"].rstrip("#"), DRAFT7.create_resource(schema)) for schema in schemas.values()
    )

    def check(name, document):
        Draft7Validator(schemas[name], registry=registry).validate(document)
        return document

    return check


def get(url, **parameters):
    with urlopen(f"{url}?{urlencode(parameters)}" if parameters else url) as reply:
        assert reply.headers["Access-Control-Allow-Origin"] == "*"
        return json.load(reply)


def post(url, **parameters):
    with urlopen(url, urlencode(parameters).encode()) as reply:
        return json.load(reply)


def address(service):
    return service["service_url"] + service["service_path"]


@pytest.fixture
def service(serve):
    return serve() + "/reconcile"


@pytest.mark.parametrize("send", [get, post])
def test_batches(valid, service, send):
    parent = {"pid": "parent", "v": {"id": SAMPLE + "anne-mccaffrey"}}
    queries = {
        "q0": {"query": "Todd McCaffrey", "type": "Person", "type_strict": "should"},
        "q1": {"query": "McCaffrey", "limit": 1, "properties": [parent]},
        "q2": {"properties": [parent]},
        "q3": {"query": "Xyzzy"},
        "q4": {"query": "x" * 501},
    }
    batch = json.dumps(valid("reconciliation-query-batch", queries))
    reply = valid("reconciliation-result-batch", send(service, queries=batch))
    found = [[(c["id"], c["match"]) for c in reply[key]["result"]] for key in queries]
    todd = SAMPLE + "todd-mccaffrey"
    assert found == [[(todd, True)], [(todd, False)], [(todd, False)], [], []]


@pytest.mark.parametrize(
    ("what", "schema", "prefix", "name"),
    [
        ("entity", "entities", "anne mcc", "McCaffrey, Anne"),
        ("type", "types", "corp", "Corporate body"),
        ("property", "properties", "spou", "spouse"),
    ],
)
def test_suggestions(valid, service, what, schema, prefix, name):
    suggest = valid("manifest", get(service))["suggest"][what]
    reply = get(address(suggest), prefix=prefix, type="/type/property", spell="always")
    first = valid(f"suggest-{schema}-response", reply)["result"][0]
    assert first["name"] == name
    assert first not in get(address(suggest), prefix=prefix, cursor=1)["result"]
    path = suggest["flyout_service_path"].replace("${id}", quote(first["id"], safe=""))
    assert get(suggest["service_url"] + path)["id"] == first["id"]


@pytest.mark.parametrize("send", [get, post])
def test_extension_by_every_proposed_property(valid, service, send):
    manifest = get(service)
    person = manifest["defaultTypes"][0]["id"]
    proposal = get(address(manifest["extend"]["propose_properties"]), type=person)
    proposed = valid("data-extension-property-proposal", proposal)["properties"]
    ids = {entry["name"]: entry["id"] for entry in proposed}
    assert "chief executive" not in ids
    anne = SAMPLE + "anne-mccaffrey"
    query = {"ids": [anne, "unknown"], "properties": [{"id": i} for i in ids.values()]}
    extend = json.dumps(valid("data-extension-query", query))
    reply = valid("data-extension-response", send(service, extend=extend))
    todd = {"id": SAMPLE + "todd-mccaffrey", "name": "McCaffrey, Todd, 1956-"}
    assert reply["rows"][anne][ids["child"]] == [todd]


def test_preview(service):
    template = get(service)["preview"]["url"]
    with urlopen(template.replace("{{id}}", SAMPLE + "anne-mccaffrey")) as page:
        assert "McCaffrey, Todd, 1956-" in page.read().decode()


def test_real_headings_match_their_own_record_or_none(valid, serve, test_data):
    url = serve(test_data / "marc" / "lc-names-1000.mrc")
    select = "SELECT * { ?a <urn:kindred:marc:controlNumber> ?n ; rdfs:label ?label }"
    rows = get(url + "/sparql", query=select)["results"]["bindings"]
    labels = [(row["a"]["value"], row["label"]["value"]) for row in rows]
    matches = []
    for start in range(0, len(labels), 100):
        batch = {iri: {"query": label} for iri, label in labels[start : start + 100]}
        reply = post(url + "/reconcile", queries=json.dumps(batch))
        for iri, answer in valid("reconciliation-result-batch", reply).items():
            assert iri in [candidate["id"] for candidate in answer["result"]]
            matches += [(iri, c["id"]) for c in answer["result"] if c["match"]]
    print(f"{len(matches)} of {len(labels)} headings are matched")
    assert all(iri == match for iri, match in matches)
    assert len(matches) > 0.9 * len(labels) > 0
