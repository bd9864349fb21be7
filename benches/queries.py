"""Typical queries on the workload, each as patterns that may stand in any order."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from workload import AGENT, RDFS, K

PREFIXES = f"PREFIX k: <{K}> PREFIX rdfs: <{RDFS}> PREFIX : <{AGENT}> "


@dataclass(frozen=True)
class Query:
    title: str
    select: str
    patterns: tuple[str, ...]
    ending: str = ""

    def orders(self) -> Iterator[str]:
        """The query as written, and then with its patterns in every other order."""
        for patterns in itertools.permutations(self.patterns):
            yield f"{PREFIXES}SELECT {self.select} {{ {' . '.join(patterns)} }} {self.ending}"

    def text(self) -> str:
        return next(self.orders())


def ten(label: str) -> list[Query]:
    """`label` is that of some person in the data, as N-Triples writes it."""
    count = "(COUNT(*) AS ?n)"
    return [
        Query(
            "A person's neighbours, by name",
            "?name",
            (
                "?s a k:Person",
                f"?s rdfs:label {label}",
                "?s k:relatedAgent ?o",
                "?o rdfs:label ?name",
            ),
        ),
        Query("One agent's neighbours", "?name", (":45 k:relatedAgent ?o", "?o rdfs:label ?name")),
        Query(
            "Two hops from one agent",
            "DISTINCT ?name",
            (":505 k:relatedAgent ?a", "?a k:relatedAgent ?b", "?b rdfs:label ?name"),
        ),
        Query(
            "Parents and children, with labels",
            "?a ?b",
            ("?s rdfs:label ?a", "?o rdfs:label ?b", "?s k:parent ?o"),
        ),
        Query(
            "Persons employed by bodies",
            "?s ?name",
            ("?s a k:Person", "?o a k:CorporateBody", "?s k:employer ?o", "?o rdfs:label ?name"),
        ),
        Query(
            "Teachers' spouses",
            "?s ?name",
            ("?s k:teacher ?t", "?t k:spouse ?o", "?o rdfs:label ?name"),
        ),
        Query(
            "Earlier names",
            "?s ?text",
            ("?s k:preferredName ?n", "?e k:nameString ?text", "?n k:earlierName ?e"),
        ),
        Query(
            "Families' links by designator",
            f"?p {count}",
            ("?s a k:Family", "?s ?p ?o", "?o a k:Person"),
            "GROUP BY ?p",
        ),
        Query(
            "Agents with most relatives",
            f"?s {count}",
            ("?s k:relative ?o",),
            "GROUP BY ?s ORDER BY DESC(?n) ?s LIMIT 10",
        ),
        Query(
            "Descendants, by a path",
            "?name",
            (":5 (k:child|k:descendant)+ ?o", "?o rdfs:label ?name"),
        ),
    ]


def sixteen(word: str) -> list[Query]:
    """Those of the ten that need no name, and seven more. `word` is part of some label."""
    count = "(COUNT(*) AS ?n)"
    is_agent = "FILTER(STRSTARTS(STR(?s), 'http://example'))"
    no_spouse = "FILTER NOT EXISTS { ?s k:spouse ?o }"
    persons = ("?s a k:Person",)
    return [
        Query("One agent's triples", "?p ?o", (":505 ?p ?o",)),
        *ten("")[1:],
        Query("Count the persons", count, persons),
        Query("Count by predicate", f"?p {count}", ("?s ?p ?o", is_agent), "GROUP BY ?p"),
        Query("Count all triples", count, ("?s ?p ?o",)),
        Query(
            "The first page by name",
            "?s ?l",
            (*persons, "?s rdfs:label ?l"),
            "ORDER BY ?l ?s LIMIT 20",
        ),
        Query(
            "Labels with a word", "?s ?l", ("?s rdfs:label ?l", f"FILTER(CONTAINS(?l, '{word}'))")
        ),
        Query("Persons with no spouse", count, (*persons, no_spouse)),
    ]
