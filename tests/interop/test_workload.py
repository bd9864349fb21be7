"""On synthetic authority data, the inferred links are exactly those of a plain fixpoint."""

import subprocess
import sys

import pytest
import requests

K = "<https://w3id.org/kindred/terms/"


def output(*command, text=""):
    return subprocess.run(
        command, input=text, capture_output=True, check=True, encoding="utf-8"
    ).stdout


@pytest.fixture(scope="module")
def workload(test_data, tmp_path_factory):
    """A file of 3,000 agents, and the sorted links that follow from it."""
    script = test_data.parent / "reference" / "workload.py"
    agents = output(sys.executable, script, "agents", "3000")
    path = tmp_path_factory.mktemp("workload") / "agents.nt"
    path.write_text(agents, encoding="utf-8")
    expected = sorted(output(sys.executable, script, "inferred", text=agents).splitlines())
    assert len(expected) > 10_000
    return path, expected


def links(lines):
    """Sorted, with any repeats."""
    return sorted(line for line in lines if line.split()[1].startswith(K))


def test_by_infer(binary, workload):
    path, expected = workload
    stated = set(path.read_text(encoding="utf-8").splitlines())
    assert links(output(binary, "infer", "--only-inferred", path).splitlines()) == expected
    everything = output(binary, "infer", path).splitlines()
    assert links(everything) == sorted(links(stated) + expected)
    assert set(output(binary, "infer", "--stream", path).splitlines()) == set(everything)


def test_by_sparql(serve, workload):
    path, expected = workload
    url = serve(path)

    def select(pattern, **parameters):
        query = f"SELECT ?s ?p ?o {{ {pattern} FILTER STRSTARTS(STR(?s), 'http://example.org/') }}"
        response = requests.get(f"{url}/sparql", {"query": query, "format": "tsv"} | parameters)
        response.raise_for_status()
        return links(row.replace("\t", " ") + " ." for row in response.text.splitlines()[1:])

    stated = links(set(path.read_text(encoding="utf-8").splitlines()))
    assert select("GRAPH <urn:kindred:inferred> { ?s ?p ?o }") == expected
    assert select("?s ?p ?o") == sorted(stated + expected)
    assert select("?s ?p ?o", infer="false") == stated
