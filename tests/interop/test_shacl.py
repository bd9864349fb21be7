"""pySHACL, given the published shapes, finds the violations that `kindred check` finds."""

import json
import random
import subprocess
from pathlib import Path

import pyshacl
import pytest
from rdflib import OWL, RDF, SH, Graph, Literal, URIRef

ROOT = Path(__file__).parents[2]
K = "https://w3id.org/kindred/terms/"
CAST = f"""
@prefix : <http://example.org/> .
@prefix k: <{K}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:ann a k:Person ; k:preferredName :ann1 ; k:variantName :ann2 .
:bob a k:Person ; k:preferredName :bob1 .
:clan a k:Family ; rdfs:label "Clan" .
:house a k:Family ; rdfs:label "House" .
:firm a k:CorporateBody ; k:preferredName :firm1 ; k:variantName :firm2 .
:town a k:Jurisdiction ; rdfs:label "Town" .
:hill a k:Place . :novel a k:Work . :someone a k:Agent ; rdfs:label "Someone" .
:ann1 a k:Nomen . :ann2 a k:Nomen . :bob1 a k:Nomen . :firm1 a k:Nomen . :firm2 a k:Nomen .
"""

GOOD = [
    ":ann k:parent :bob",
    ":ann k:memberOf :clan, :firm, :town",
    ":ann k:parent :undescribed . :undescribed k:spouse :someone",
    ":heading a skos:Concept . :ann k:friend :heading",
    ":firm k:successor :town . :clan k:predecessor :house, :someone",
    ":ann1 k:earlierName :ann2 . :firm1 k:contractedName :firm2",
    ":ann1 k:otherName :loose . :loose k:otherName :ann2",
    ":bob k:variantName :ann2 . :ann2 k:otherName :bob1, :ann1",
    ":ann3 k:appellationOf :ann ; k:laterName :ann1",
    ":ann k:parent :bob . :bob k:parent :ann",
    ":firm k:alternateIdentity :town",
    ":ann k:occupation 'Poet', :poet",
]
BAD = [
    (":ann k:parent :firm", "wrong-kind"),
    (":clan k:spouse :ann", "wrong-kind"),
    (":firm k:graduateOf :ann", "wrong-kind"),
    (":ann k:memberOf :hill", "wrong-kind"),
    (":ann k:friend :bob1", "wrong-kind"),
    (":ann k:relatedFamily :firm", "wrong-kind"),
    (":ann k:alternateIdentity :novel", "wrong-kind"),
    (":firm1 k:nameInReligion :firm2", "wrong-kind"),
    (":novel k:derivedFrom :ann", "wrong-kind"),
    (
        ":Choir rdfs:subClassOf k:CorporateBody . :x a :Choir ; k:sibling :ann",
        "wrong-kind",
    ),
    (":clan k:predecessor :firm", "mixed-kinds"),
    (":town k:successor :clan", "mixed-kinds"),
    (":ann k:colleague :ann", "self-link"),
    (":undescribed k:parent :undescribed", "self-link"),
    (":ann k:parent 'Bob'", "literal"),
    (":ann k:variantName 'Annie'", "literal"),
    (":ann k:earlierName :bob", "not-a-name"),
    (":ann1 k:laterName :someone", "not-a-name"),
    (":ann1 k:otherName :bob1", "different-agents"),
    (":ann1 k:otherName :ann2, :bob1", "different-agents"),
    (":cy k:variantName :ann2 . :ann2 k:otherName :bob1", "different-agents"),
    (":ann k:parnet :bob", "unknown-term"),
    (":x a k:Persn", "unknown-term"),
    (":mother rdfs:subPropertyOf k:mother", "unknown-term"),
]


@pytest.fixture(scope="module")
def shapes():
    return Graph().parse(ROOT / "shapes/shapes.ttl")


@pytest.fixture(scope="module")
def check(binary):
    def run(turtle, to):
        command = [binary, "check", "--to", to, "-"]
        return subprocess.run(
            command, input=turtle, capture_output=True, encoding="utf-8", check=False
        )

    return run


@pytest.fixture(scope="module")
def both_reports(shapes, check):
    def run(turtle):
        theirs = pyshacl.validate(Graph().parse(data=turtle), shacl_graph=shapes)[1]
        return Graph().parse(data=check(turtle, "shacl").stdout), theirs

    return run


def results(report, severity):
    """Each result as its shape and what it points at, leaving out what a shape cannot tell."""
    found = set()
    for result in report.objects(None, SH.result):
        if report.value(result, SH.resultSeverity) != severity:
            continue
        shape, focus, value = (
            report.value(result, p) for p in (SH.sourceShape, SH.focusNode, SH.value)
        )
        found.add(
            (
                shape,
                report.value(result, SH.sourceConstraintComponent),
                None if shape.endswith("unknown-term") else focus,
                None if shape.endswith("one-bearer") else value,
            )
        )
    return found


def agreed_violations(ours, theirs):
    assert results(ours, SH.Violation) == results(theirs, SH.Violation)
    assert set(ours.objects(None, SH.conforms)) == set(theirs.objects(None, SH.conforms))
    return results(ours, SH.Violation)


def together(cases):
    """One document in which each case has its own cast, since pySHACL is slow to start."""
    return "".join(
        f"{CAST}{case} .".replace("example.org/", f"example.org/{n}/")
        for n, case in enumerate(cases)
    )


def test_good_cases_have_no_violation(both_reports, check):
    assert not agreed_violations(*both_reports(together(GOOD)))
    assert check(together(GOOD), "text").returncode == 0


def test_bad_cases_have_the_same_violations(both_reports):
    assert len(agreed_violations(*both_reports(together(case for case, _ in BAD)))) >= len(BAD)


@pytest.mark.parametrize(("case", "rule"), BAD)
def test_each_bad_case_is_one_finding(case, rule, check):
    run = check(f"{CAST}{case} .", "json")
    findings = json.loads(run.stdout)["findings"]
    assert [f["rule"] for f in findings if f["severity"] == "violation"] == [rule]
    assert run.returncode == 1


def test_warnings_agree(both_reports):
    extra = ":x a k:Person . :y a k:Family ; rdfs:label 'Clan' . :clan k:realIdentity :ann ."
    ours, theirs = both_reports(CAST + extra)
    assert len(results(ours, SH.Warning)) == 4
    assert results(ours, SH.Warning) == results(theirs, SH.Warning)


def test_every_relationship_agrees_on_random_ends(both_reports):
    vocabulary = Graph().parse(ROOT / "vocab/generated/kindred.ttl")
    naming = {
        URIRef(K + name)
        for name in ("preferredName", "variantName", "appellation", "appellationOf")
    }
    properties = sorted(set(vocabulary.subjects(RDF.type, OWL.ObjectProperty)) - naming)
    data = Graph().parse(data=CAST)
    for number, kind in enumerate(
        sorted(c for c in vocabulary.subjects(RDF.type, OWL.Class) if isinstance(c, URIRef))
    ):
        data.add((URIRef(f"http://example.org/{number}"), RDF.type, kind))
    nodes = [*sorted(set(data.subjects())), URIRef("http://example.org/undescribed")]
    names = [node for node in nodes if (node, RDF.type, URIRef(K + "Nomen")) in data]
    rng = random.Random(4)
    for predicate in properties:
        data.add((rng.choice(names), predicate, rng.choice(names)))
        for _ in range(4):
            data.add((rng.choice(nodes), predicate, rng.choice([*nodes, Literal("text")])))
    assert len(agreed_violations(*both_reports(data.serialize(format="nt")))) > len(properties)


def test_the_sample_conforms(both_reports):
    sample = "".join(path.read_text("utf-8") for path in sorted(ROOT.glob("vocab/sample*.ttl")))
    ours, theirs = both_reports(sample)
    assert (None, SH.conforms, Literal(True)) in ours
    assert (None, SH.conforms, Literal(True)) in theirs


def test_the_shapes_are_well_formed_shacl(shapes):
    # Between them these have every form of shape; all would take a minute.
    forms = (
        "otherName-",
        "successor-",
        "realIdentity-",
        "is-",
        "may-be-",
        "name-of-",
        "no-",
        "shared-",
        "unknown-",
    )
    some = Graph()
    for shape in set(shapes.subjects()):
        if shape.partition("#")[2].startswith(forms):
            some += shapes.cbd(shape)
    assert len(some) > 500
    assert pyshacl.validate(Graph(), shacl_graph=some, meta_shacl=True)[0]
