"""The exports, read by networkx and checked against the RDA Registry's own files."""

import csv
import io
import itertools
import subprocess
from pathlib import Path

import networkx
import requests
from rdflib import OWL, RDF, RDFS, Graph, Literal, Namespace

K = Namespace("https://w3id.org/kindred/terms/")
RDAA = Namespace("http://rdaregistry.info/Elements/a/")
RDAC = Namespace("http://rdaregistry.info/Elements/c/")
VOCABULARY = Path(__file__).parents[2] / "vocab/generated/kindred.nt"
NAME = '=1+1 <b>&amp; "Ann" ]]> é'
DATA = f"""
PREFIX : <http://example.org/?a&b#> PREFIX k: <{K}> PREFIX rdfs: <{RDFS}>
:ann a k:Person ; rdfs:label '''{NAME}\\u0001''' ; k:dateOfBirth "1901" ; k:stepParent :bob .
:bob a k:Person ; rdfs:label "Bob" ; k:spouse [ a k:Person ; rdfs:label "Cy" ] .
[] a k:Relationship ; k:relationshipFrom :bob ; k:relationshipTo :ann ; k:designator k:stepChild ;
    k:relationshipStart "1910" ; k:role "Stieftochter" .
"""


def run(binary, *args, text):
    return subprocess.run([binary, *args], input=text.encode(), capture_output=True, check=True)


def test_networkx_reads_the_graphml_and_its_text_stays_text(binary):
    network = networkx.read_graphml(io.BytesIO(run(binary, "network", "-", text=DATA).stdout))
    ann, bob = (f"http://example.org/?a&b#{name}" for name in ["ann", "bob"])
    assert (len(network), network.number_of_edges()) == (3, 2)
    assert network.nodes[ann] == {"label": NAME + "\ufffd", "kind": "Person", "start": "1901"}
    edge = network.edges[ann, bob]
    assert [edge["designator"], edge["start"]] == [str(K.stepParent), "1910"]


def test_the_tables_hold_the_same_network_as_the_graphml(serve):
    address = f"{serve()}/network"
    network = networkx.read_graphml(io.BytesIO(requests.get(address).content))
    nodes, edges = (
        list(csv.DictReader(io.StringIO(requests.get(url).content.decode("utf-8-sig"))))
        for url in [f"{address}?table=nodes", f"{address}?format=csv"]
    )
    assert len(edges) > 20
    assert {row["Id"]: row["Label"] for row in nodes} == dict(network.nodes(data="label"))
    rows = [(row["Source"], row["Target"], row["Label"]) for row in edges]
    assert sorted(rows) == sorted(network.edges(data="label"))


def every_link_between_every_two_kinds():
    vocabulary = Graph().parse(VOCABULARY)
    designators = sorted(vocabulary.transitive_subjects(RDFS.subPropertyOf, K.relatedAgent))
    kinds = ["Person", "Family", "CorporateBody", "Jurisdiction", "Agent"]
    for number, (link, ours, theirs) in enumerate(itertools.product(designators, kinds, kinds)):
        yield f"""<urn:a:{number}> a <{K}{ours}> ; <{link}> <urn:b:{number}> ;
            <{RDFS.label}> "A" ; <{K.variantName}> [ <{K.nameString}> "V" ] ;
            <{K.dateOfBirth}> "1900" ; <{K.dateOfDeath}> "1950" ;
            <urn:kindred:marc:controlNumber> "{number}" .
            <urn:b:{number}> a <{K}{theirs}> ; <{RDFS.label}> "B" ;
            <http://www.w3.org/2004/02/skos/core#altLabel> "W" .
        """


def test_rda_output_keeps_to_the_registrys_domains_ranges_and_inverses(binary, test_data):
    def elements(name):
        with open(test_data / "rda" / name, encoding="utf-8-sig") as file:
            return {RDAA[row["*uri"].split(":")[1]]: row for row in csv.DictReader(file)}

    canonical, objects = elements("rdaa.csv"), elements("rdaao.csv")
    links = list(every_link_between_every_two_kinds())
    output = run(binary, "infer", "--terms", "rda", "-", text="".join(links)).stdout
    graph = Graph().parse(data=output, format="nt")

    def classes(node):
        own = graph.value(node, RDF.type).removeprefix(str(RDAC))
        collective = ["C10011"] if own in ["C10005", "C10008"] else []
        return {f"rdac:{name}" for name in [own, *collective, "C10002"]}

    used = []
    for subject, element, value in graph:
        if element in [RDF.type, OWL.sameAs]:
            continue
        assert canonical[element]["*status"] == "Published"
        assert canonical[element]["domain"] in classes(subject), element
        if not isinstance(value, Literal):
            assert objects[element]["range"] in classes(value), element
            assert (value, RDAA[objects[element]["inverseOf"].split(":")[1]], subject) in graph
            used.append(element)
    assert len(used) == 2 * len(links)
    assert len(set(used)) > 75
