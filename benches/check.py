#!/usr/bin/env python3
"""Time `kindred check` against pySHACL on one file, and check that they find the same violations.

Both times cover reading the file. pySHACL's leaves out starting Python and reading the shapes, and
`check` also writes its notes, which pySHACL does not look for. A few wrong links are added to the
file, so that there is something to agree on.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyshacl
from rdflib import SH, Graph

TARGET = 10
RUNS = 3
SHAPES = Path(__file__).parents[1] / "shapes/shapes.ttl"
K, AGENT = "https://w3id.org/kindred/terms/", "http://example.org/agent/"
WRONG_LINKS = f"""
<{AGENT}5> <{K}parent> <{AGENT}5> .
<{AGENT}6> <{K}spouse> <{AGENT}1> .
<{AGENT}20> <{K}successor> <{AGENT}2> .
<{AGENT}7> <{K}friend> "text" .
"""

Link = tuple[str, str, str]


def run_check(binary: Path, data: Path) -> tuple[float, set[Link]]:
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        run = subprocess.run(
            [binary, "check", "--to", "json", data], capture_output=True, check=False
        )
        times.append(time.perf_counter() - start)
    if not run.stdout:
        sys.exit(run.stderr.decode())
    links = [f["link"] for f in json.loads(run.stdout)["findings"] if f["severity"] == "violation"]
    return statistics.median(times), {
        (x["subject"], x["predicate"], x["object"].strip('"')) for x in links
    }


def run_pyshacl(data: Path) -> tuple[float, set[Link]]:
    shapes = Graph().parse(SHAPES)
    start = time.perf_counter()
    report = pyshacl.validate(Graph().parse(data, format="nt"), shacl_graph=shapes)[1]
    seconds = time.perf_counter() - start
    links = set()
    for result in report.objects(None, SH.result):
        if report.value(result, SH.resultSeverity) == SH.Violation:
            # A shape is named after its term: `parent-subject`.
            term, _, constraint = (
                str(report.value(result, SH.sourceShape)).split("#")[1].partition("-")
            )
            ends = [str(report.value(result, end)) for end in (SH.focusNode, SH.value)]
            subject, target = reversed(ends) if constraint.startswith("subject") else ends
            links.add((subject, K + term, target))
    return seconds, links


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of kindred")
    parser.add_argument("file", type=Path, help="N-Triples")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "data.nt")
        data.write_bytes(args.file.read_bytes() + WRONG_LINKS.encode())
        our_time, ours = run_check(args.binary.resolve(), data)
        their_time, theirs = run_pyshacl(data)
    if ours != theirs or not ours:
        sys.exit(
            f"The answers differ. Only check: {sorted(ours - theirs)}. Only pySHACL: {sorted(theirs - ours)}."
        )
    print(f"both find the same {len(ours)} wrong links")
    print(f"kindred check  {our_time:8.2f} s (median of {RUNS})")
    print(f"pySHACL {pyshacl.__version__} {their_time:8.2f} s")
    print(f"ratio          {their_time / our_time:8.1f} (target: {TARGET})")
    sys.exit(their_time / our_time < TARGET)


if __name__ == "__main__":
    main()
