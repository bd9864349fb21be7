"""Time and recall of /search over HTTP, for queries made from the labels in a file.

Usage: python benches/search.py target/release/kindred agents.nt

Each query is made from one agent's label. Recall is how often that agent is among the first ten
results; it cannot reach 100% where more than ten agents fit a query equally well.
"""

import argparse
import json
import random
import re
import statistics
import string
import subprocess
import sys
import time
from collections.abc import Callable
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode, urlsplit

MOST_P99_MILLISECONDS = 20.0
AGENTS = "SELECT ?agent ?label { ?agent a k:Agent ; rdfs:label ?label } ORDER BY ?agent"

rng = random.Random(1)


def with_typo(words: list[str]) -> str:
    """One letter of the longest word dropped, added, changed, or swapped with the next."""
    word = max(words, key=lambda word: (word.isalpha(), len(word)))
    at, letter = rng.randrange(len(word)), rng.choice(string.ascii_lowercase)
    old, following = word[at], word[at + 1 : at + 2]
    edit = rng.choice([following, letter + old + following, letter + following, following + old])
    return " ".join(words).replace(word, word[:at] + edit + word[at + 2 :], 1)


QUERIES: dict[str, Callable[[list[str]], str]] = {
    "exact": " ".join,
    "reordered": lambda words: " ".join(reversed(words)).lower(),
    "prefix": lambda words: " ".join([*words[:-1], words[-1][:3]]),
    "typo": with_typo,
    "one word": lambda words: words[0],
    "1-3 letters": lambda words: words[0][: rng.randint(1, 3)],
}


def get(connection: HTTPConnection, path: str, **parameters: str) -> bytes:
    headers = {"Accept": "application/sparql-results+json, application/json"}
    connection.request("GET", f"{path}?{urlencode(parameters)}", headers=headers)
    response = connection.getresponse()
    body = response.read()
    if response.status != 200:
        sys.exit(f"{path}: {response.status} {body.decode()}")
    return body


def measure(connection: HTTPConnection, count: int) -> float:
    """Prints a line for each kind of query, and returns the worst p99."""
    start = time.perf_counter()
    get(connection, "/search", q="first")
    print(f"the index was ready {time.perf_counter() - start:.1f} s after the server")
    rows = json.loads(get(connection, "/sparql", query=AGENTS))["results"]["bindings"]
    print(f"{len(rows):,} labels of agents, {count:,} queries of each kind")
    worst = 0.0
    for name, make in QUERIES.items():
        milliseconds, recalled = [], 0
        for row in rng.choices(rows, k=count):
            query = make(re.findall(r"[^\s,.:;()-]+", row["label"]["value"]) or ["-"])
            start = time.perf_counter()
            body = get(connection, "/search", q=query, limit="10")
            milliseconds.append((time.perf_counter() - start) * 1000)
            hits = json.loads(body)["results"]
            recalled += any(hit["iri"] == row["agent"]["value"] for hit in hits)
        centiles = statistics.quantiles(milliseconds, n=100, method="inclusive")
        p50, p99, recall = centiles[49], centiles[98], recalled / count
        print(f"{name:12} p50 {p50:6.2f} ms  p99 {p99:6.2f} ms  top 10 {recall:6.1%}")
        worst = max(worst, p99)
    return worst


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("--queries", type=int, default=1000, help="of each kind")
    arguments = parser.parse_args()

    options = ["--bind", "127.0.0.1:0", "--log", "off", "--timeout", "600"]
    command = [arguments.binary, "serve", *options, arguments.data]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            for line in server.stderr or []:
                if line.startswith("Serving "):
                    break
                print(line, end="", file=sys.stderr)
            else:
                sys.exit("the server did not start")
            connection = HTTPConnection(urlsplit(line.split()[-1]).netloc)
            worst = measure(connection, arguments.queries)
        finally:
            server.kill()
    print(f"worst p99 {worst:.2f} ms (target: under {MOST_P99_MILLISECONDS})")
    return int(worst >= MOST_P99_MILLISECONDS)


if __name__ == "__main__":
    sys.exit(main())
