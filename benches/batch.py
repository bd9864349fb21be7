"""The commands that read a whole file: infer, load, and the Spark job."""

import os
import shutil
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import workload
from harness import Cost, agree, digest, folder_megabytes, kindred_server, median_of, report, run
from peers import OXIGRAPH, PROGRAMS, PYTHON, REASONABLE

# The links and types that Kindred infers, by one update from the same axioms.
MATERIALIZE = f"""
PREFIX owl: <{workload.OWL}> PREFIX rdfs: <{workload.RDFS}>
INSERT {{ ?s ?forward ?o . ?o ?backward ?s . ?agent a ?class }} WHERE {{
  {{ {{ SELECT * {{ GRAPH <urn:axioms> {{
         {{ ?p owl:inverseOf [] }} UNION {{ ?p a owl:SymmetricProperty }}
         ?p rdfs:subPropertyOf* ?forward .
         OPTIONAL {{ ?forward owl:inverseOf ?inverse }}
         BIND(COALESCE(?inverse, ?forward) AS ?backward) }} }} }}
     LATERAL {{ ?s ?p ?o }} }}
  UNION
  {{ {{ SELECT * {{ GRAPH <urn:axioms> {{ ?kind rdfs:subClassOf+ ?class }} }} }}
     LATERAL {{ ?agent a ?kind }} }}
}}"""


def lines_of(file: Path) -> list[bytes]:
    return file.read_bytes().splitlines()


@dataclass
class Bench:
    """The input, and what several parts make from it, each made once."""

    kindred: Path
    data: Path
    agents: int
    marc: Path | None

    def path(self, name: str) -> Path:
        return self.data.with_name(name)

    @cached_property
    def axioms(self) -> Path:
        self.path("axioms.nt").write_text(workload.axioms(), encoding="utf-8")
        return self.path("axioms.nt")

    @cached_property
    def tenth(self) -> Path:
        return workload.write(self.path("tenth.nt"), self.agents // 10)

    @cached_property
    def closure(self) -> Path:
        run([self.kindred, "infer", self.data], self.path("closure.nt"))
        return self.path("closure.nt")

    @cached_property
    def store(self) -> Path:
        self.load("store", self.data)
        return self.path("store")

    @cached_property
    def oxigraph_store(self) -> Path:
        """The closure in the default graph, compacted: Oxigraph at its best."""
        store = self.path("oxigraph-closure")
        run([OXIGRAPH, "load", "--location", store, "--file", self.closure])
        run([OXIGRAPH, "optimize", "--location", store])
        return store

    def load(self, name: str, data: Path) -> Cost:
        shutil.rmtree(self.path(name), ignore_errors=True)
        return run([self.kindred, "load", "--store", self.path(name), data])


def infer(bench: Bench) -> None:
    convert = [OXIGRAPH, "convert", "--from-file", bench.data, "--to-format", "nt"]
    ours = median_of(5, lambda: run([bench.kindred, "infer", bench.data], bench.path("ours.nt")))
    theirs = median_of(5, lambda: run([*map(str, convert)], bench.path("theirs.nt")))
    closure = set(lines_of(bench.path("ours.nt")))
    agree("convert", set(lines_of(bench.path("theirs.nt"))) - closure, set())
    ratio = ours.seconds / theirs.seconds
    report(
        "infer, against oxigraph convert", ours, theirs, f"{ratio:.2f} of the time", ratio <= 1.5
    )
    streamed = run([bench.kindred, "infer", "--stream", bench.data], bench.path("streamed.nt"))
    agree("--stream", closure ^ set(lines_of(bench.path("streamed.nt"))), set())
    report("infer --stream", streamed, "", "", streamed.megabytes < 50)


def reasonable(bench: Bench) -> None:
    ours = median_of(3, lambda: run([bench.kindred, "infer", bench.data], bench.path("ours.nt")))
    # It goes by the extension, and N-Triples is Turtle.
    files = [shutil.copy(file, file.with_suffix(".ttl")) for file in (bench.axioms, bench.data)]
    theirs = run([PYTHON, "-c", REASONABLE, *files, bench.path("theirs.nt")])
    links = [line for line in lines_of(bench.closure) if line.endswith(b"> .")]
    agree("reasonable", digest(links), digest(lines_of(bench.path("theirs.nt"))))
    speed, memory = theirs.seconds / ours.seconds, theirs.megabytes / ours.megabytes
    ratio = f"{speed:.1f} times as fast, 1/{memory:.1f} of the memory"
    report("infer, against reasonable", ours, theirs, ratio, speed >= 10 and memory >= 5)


def load(bench: Bench) -> None:
    smaller = 3 * bench.agents // 10
    load_against_oxigraph(bench, workload.write(bench.path("smaller.nt"), smaller), smaller)
    ours = load_against_oxigraph(bench, bench.data, bench.agents)
    start = time.perf_counter()
    with kindred_server(bench.kindred, "--store", bench.path("store")):
        seconds = time.perf_counter() - start
    share = seconds / ours.seconds
    report("First search index", f"{seconds:.2f} s", "", f"{share:.2f} of the load", share < 0.5)


def load_against_oxigraph(bench: Bench, data: Path, agents: int) -> Cost:
    ours = median_of(3, lambda: bench.load("store", data))
    store = bench.path(f"oxigraph-{agents}")
    steps = [
        run([OXIGRAPH, "load", "--location", store, "--file", data]),
        run(
            [OXIGRAPH, "load", "--location", store, "--file", bench.axioms, "--graph", "urn:axioms"]
        ),
        run([OXIGRAPH, "update", "--location", store, "--update", MATERIALIZE]),
    ]
    theirs = Cost(sum(step.seconds for step in steps), max(step.megabytes for step in steps))
    dump = ["dump", "--location", str(store), "--graph", "default", "--format", "nt"]
    run([OXIGRAPH, *dump], bench.path("theirs.nt"))
    run(
        [bench.kindred, "export", "--store", bench.path("store"), "--to", "nt"],
        bench.path("ours.nt"),
    )
    agree("load", *(digest(lines_of(bench.path(name))) for name in ("ours.nt", "theirs.nt")))
    speed = theirs.seconds / ours.seconds
    report(
        f"load {agents:,} agents, against oxigraph load and update",
        ours,
        theirs,
        f"{speed:.1f} times as fast",
        speed >= 2,
    )
    return ours


def spark(bench: Bench) -> None:
    # A local term, whose axiom and use fall into different partitions.
    axiom = f"<urn:x:mentor> <{workload.RDFS}subPropertyOf> <{workload.K}teacher> .\n"
    data = bench.path("spark.nt")
    data.write_bytes(
        b"<urn:x:a> <urn:x:mentor> <urn:x:b> .\n" + bench.data.read_bytes() + axiom.encode()
    )
    os.environ.update(PATH=f"{PROGRAMS}:{os.environ['PATH']}", SPARK_LOCAL_IP="127.0.0.1")
    submit = [
        "spark-submit",
        "--master",
        "local-cluster[2,1,2048]",
        "--conf",
        "spark.ui.enabled=false",
    ]
    job = Path(__file__).parents[1] / "deploy" / "spark" / "infer.py"
    theirs = run(
        [*submit, job, "--kindred", bench.kindred, "--partitions", "8", data, bench.path("parts")]
    )
    ours = run([bench.kindred, "infer", data], bench.path("ours.nt"))
    parts = [line for part in bench.path("parts").glob("part-*") for line in lines_of(part)]
    agree("Spark", digest(lines_of(bench.path("ours.nt"))), digest(parts))
    report(
        "infer, against the Spark job on two executors",
        ours,
        f"{theirs.seconds:.0f} s",
        f"the same {len(parts):,} triples",
    )


def scale(bench: Bench) -> None:
    for agents in (bench.agents, 3 * bench.agents, 10 * bench.agents):
        data = workload.write(bench.path("scaled.nt"), agents)
        cost, disk = bench.load("scaled", data), folder_megabytes(bench.path("scaled"))
        each = f"{1e6 * cost.seconds / agents:.0f} µs and {1024 * disk / agents:.2f} KB an agent"
        report(
            f"load {agents:,} agents",
            f"{cost}, {disk:.0f} MB on disk",
            "",
            each,
            cost.megabytes < 2000,
        )
    streamed = run([bench.kindred, "infer", "--stream", data])
    report(f"infer --stream, {agents:,} agents", streamed, "", "", streamed.megabytes < 50)
