"""An OWL 2 RL reasoner derives, from the published Turtle, the links that Kindred does."""

import subprocess
from pathlib import Path

from owlrl import DeductiveClosure, OWLRL_Semantics
from rdflib import OWL, RDF, RDFS, Graph, Namespace

PUBLISHED = Path(__file__).parents[2] / "vocab" / "generated" / "kindred.ttl"
EX = Namespace("http://example.org/")
K = "https://w3id.org/kindred/terms/"


def test_owlrl_derives_the_same_links_and_classes(binary):
    graph, data = Graph().parse(PUBLISHED), Graph()
    for number, link in enumerate(graph.subjects(RDF.type, OWL.ObjectProperty)):
        data.add((EX[f"subject{number}"], link, EX[f"object{number}"]))
    for number, kind in enumerate(graph.subjects(RDF.type, OWL.Class)):
        if kind.startswith(K):
            data.add((EX[f"member{number}"], RDF.type, kind))
    assert len(data) > 134
    command = [binary, "infer", "-"]
    run = subprocess.run(
        command,
        input=data.serialize(format="nt", encoding="utf-8"),
        capture_output=True,
        check=True,
    )
    ours = set(Graph().parse(data=run.stdout, format="nt"))

    graph += data
    DeductiveClosure(OWLRL_Semantics).expand(graph)
    about_data = [(s, p, o) for s, p, o in graph if s.startswith(EX)]
    links = {(s, p, o) for s, p, o in about_data if p not in (RDF.type, OWL.sameAs, RDFS.label)}
    # The ends of the links get classes from domains and ranges too, which Kindred leaves out by design.
    classes = {
        (s, p, o) for s, p, o in about_data if "member" in s and p == RDF.type and o.startswith(K)
    }
    assert ours == links | classes
    assert len(ours) > 2 * len(data)
