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


def test_owlrl_derives_the_same_from_restrictions(binary):
    alignments = PUBLISHED.parents[1] / "alignments"
    turtle = """
        @prefix : <http://example.org/> . @prefix wd: <http://www.wikidata.org/entity/> .
        @prefix wdt: <http://www.wikidata.org/prop/direct/> .
        @prefix p: <http://www.wikidata.org/prop/> .
        @prefix ps: <http://www.wikidata.org/prop/statement/> .
        :a wdt:P31 wd:Q5 ; p:P26 :marriage . :marriage ps:P26 :b . :c wdt:P31 wd:Q6256, wd:Q1 .
        :r a <https://www.ica.org/standards/RiC/ontology#ChildRelation> ."""
    command = [binary, "infer", "--only-inferred", "-"]
    run = subprocess.run(command, input=turtle.encode(), capture_output=True, check=True)
    ours = set(Graph().parse(data=run.stdout, format="nt"))

    graph = Graph().parse(data=turtle, format="turtle")
    graph += Graph().parse(PUBLISHED).triples((None, RDFS.subClassOf, None))
    for name in ("wikidata", "wikidata-classes", "rico"):
        graph.parse(alignments / f"{name}.ttl")
    DeductiveClosure(OWLRL_Semantics).expand(graph)
    in_our_terms = {(s, p, o) for s, p, o in graph if p.startswith(K) or o.startswith(K)}
    assert ours == {triple for triple in in_our_terms if triple[0].startswith(EX)}
    assert len(ours) == 12
