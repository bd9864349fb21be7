"""Queries over HTTP from disk, against the engine sparq in process, and after the store is disturbed.

Usage: python benches/engines.py target/release/kindred agents.nt

It needs the package sparq-rdf. Both sides write SPARQL JSON, and their answers are compared.
"""

import argparse
import json
import random
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import sparq
from harness import Endpoint, agree, kindred_server, milliseconds, report, rows_of, run
from queries import PREFIXES, sixteen

MOST_BEHIND = 1.5
ALLOWANCE_MS = 1.0
LONG_MS = 5.0
MOST_SLOWDOWN = 1.3
WRITES = 10_000


def disturbed(binary: Path, data: Path, store: Path, servers: ExitStack) -> dict[str, Endpoint]:
    """Servers on copies of the store that hold the same triples by the end."""
    repeats, written = (shutil.copytree(store, store.with_name(name)) for name in "ab")
    lines = data.read_bytes().splitlines(keepends=True)
    again = store.with_name("again.nt")
    again.write_bytes(b"".join(lines[::100]))
    run([binary, "load", "--store", repeats, "--graph", "urn:again", again])
    endpoints = {
        name: servers.enter_context(kindred_server(binary, "--store", folder))
        for name, folder in (("1% stated twice", repeats), (f"after {WRITES:,} writes", written))
    }
    writer = endpoints[f"after {WRITES:,} writes"]
    chosen = random.Random(1).sample(lines, WRITES // 2)
    for verb in ("DELETE", "INSERT"):
        for line in chosen:
            writer.send("/update", {"update": f"{verb} DATA {{ {line.decode()} }}"})
    return endpoints


def compare(kindred: Endpoint, others: dict[str, Endpoint], peer: sparq.Graph) -> Iterator[bool]:
    """Reports each query, and yields whether each target is met."""
    long_ratios = []
    first_name = kindred.rows(f"{PREFIXES}SELECT ?l {{ :105 rdfs:label ?l }}")[0][0].split(",")[0]
    for query in sixteen(first_name):
        text = query.text()
        rows = kindred.rows(text)
        agree(text, rows, rows_of(json.loads(peer.query_json(text))))
        for name, server in others.items():
            if "infer=false" not in server.path:
                agree(f"{name}: {text}", server.rows(text), rows)
        servers = [kindred, *others.values()]
        requests = [partial(peer.query_json, text), *(partial(it.ask, text) for it in servers)]
        theirs, ours, *variants = milliseconds(requests, 0.3)
        met = ours <= MOST_BEHIND * theirs + ALLOWANCE_MS
        steady = max(variants) <= MOST_SLOWDOWN * ours
        slowdowns = ", ".join(f"{name} {time / ours:.2f}" for name, time in zip(others, variants))
        work = f"{query.title} ({len(rows):,} rows)"
        ratio = f"{ours / theirs:.2f} of the time; {slowdowns}"
        report(work, f"{ours:.2f} ms", f"{theirs:.2f} ms", ratio, met and steady)
        long_ratios += [ours / theirs] if theirs > LONG_MS else []
        yield met and steady
    mean = statistics.geometric_mean(long_ratios)
    work = f"The {len(long_ratios)} that take sparq over {LONG_MS:.0f} ms"
    report(work, "", "", f"geometric mean {mean:.2f}", mean < 1)
    yield mean < 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("data", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, ExitStack() as servers:
        binary = arguments.binary
        store = Path(folder, "store")
        merged = Path(folder, "merged.nt")
        run([binary, "load", "--store", store, arguments.data])
        everything = "CONSTRUCT WHERE { ?s ?p ?o }"
        run([binary, "query", "--store", store, "--to", "nt", everything], merged)
        others = disturbed(binary, arguments.data, store, servers)
        kindred = servers.enter_context(kindred_server(binary, "--store", store))
        others["infer=false"] = Endpoint(kindred.port, "/sparql?infer=false")
        verdicts = list(compare(kindred, others, sparq.Graph.load(merged, "ntriples")))
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
