"""Synthetic agents as N-Triples, about ten triples each, and the vocabulary's own axioms.

Usage: python benches/workload.py COUNT > agents.nt

The names are made up. Links favour low numbers, so a few agents have very many.
"""

import random
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

VOCAB = Path(__file__).parents[1] / "vocab"
K = "https://w3id.org/kindred/terms/"
AGENT = "http://example.org/agent/"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"

# The kind of an agent, by its number modulo 20.
KINDS = ["Family"] + ["CorporateBody"] * 4 + ["Person"] * 15
SOUNDS = [first + rest for first in "bdgklłmnrstv" for rest in ("a", "é", "in", "ør", "us")]


def axioms() -> str:
    """What a peer needs in order to derive the same links and types."""
    predicates = {f"<{RDFS}subPropertyOf>", f"<{RDFS}subClassOf>", f"<{OWL}inverseOf>"}
    lines = (VOCAB / "generated" / "kindred.nt").read_text(encoding="utf-8").splitlines(True)
    return "".join(
        line for line in lines if line.split()[1] in predicates or "#SymmetricProperty>" in line
    )


def designators(of_set: str) -> Iterator[tuple[str, list[str], list[str]]]:
    """Each term, with the classes of its subject and of its object."""
    source = tomllib.loads((VOCAB / "appendix-k.toml").read_text(encoding="utf-8"))
    for pair in source["designator"]:
        if pair["set"] == of_set:
            yield pair["term"], pair["subject"], pair["object"]
            if isinstance(pair["reciprocal"], dict):
                yield pair["reciprocal"]["term"], pair["object"], pair["subject"]


def fits(number: int, classes: list[str]) -> bool:
    return "Agent" in classes or KINDS[number % 20] in classes


def agents(count: int) -> Iterator[str]:
    dice = random.Random(1)
    links = list(designators("agents"))
    links_from = [[link for link in links if fits(kind, link[1])] for kind in range(20)]
    name_links = [term for term, _, _ in designators("names")]

    def name() -> str:
        words = ("".join(dice.choices(SOUNDS, k=dice.randint(2, 3))).title() for _ in "12")
        return '"' + ", ".join(words) + '"'

    for number in range(count):
        agent, label = f"<{AGENT}{number}>", name()
        yield f"{agent} {TYPE} <{K}{KINDS[number % 20]}> .\n{agent} <{RDFS}label> {label} .\n"
        nomens = [f"<{AGENT}{number}/name/{which}>" for which in (1, 2)]
        for nomen, role, text in zip(nomens, ("preferredName", "variantName"), (label, name())):
            yield f"{agent} <{K}{role}> {nomen} .\n{nomen} {TYPE} <{K}Nomen> .\n"
            yield f"{nomen} <{K}nameString> {text} .\n"
        if fits(number, ["Person"]) and dice.randrange(5) == 0:
            yield f"{nomens[0]} <{K}{dice.choice(name_links)}> {nomens[1]} .\n"
        for term, _, classes in dice.sample(links_from[number % 20], 2):
            other = number
            while other == number or not fits(other, classes):
                other = int(count * dice.random() ** 3)
            yield f"{agent} <{K}{term}> <{AGENT}{other}> .\n"


def write(path: Path, count: int) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(agents(count))
    return path


if __name__ == "__main__":
    if len(sys.argv) != 2 or not sys.argv[1].isdigit() or int(sys.argv[1]) < 100:
        sys.exit(f"{__doc__}\nCOUNT is at least 100.")
    sys.stdout.writelines(agents(int(sys.argv[1])))
