"""The server: look-ups under load, the ten queries, writes, and the page of a very large body."""

import re
import statistics
import subprocess
import urllib.parse
from functools import partial

import workload
from batch import Bench
from harness import Endpoint, agree, kindred_server, milliseconds, report, run
from peers import oxigraph_server, virtuoso_server
from queries import PREFIXES, Query, ten
from workload import AGENT, K

ONE_AGENT = f"SELECT ?p ?o {{ <{AGENT}NUMBER> ?p ?o }}"
WRK_SCRIPT = """
wrk.headers["Accept"] = "application/sparql-results+json"
function request()
  return wrk.format("GET", (("{path}"):gsub("NUMBER", math.random(0, {last}))))
end
"""


def under_load(bench: Bench, endpoint: Endpoint) -> tuple[float, float]:
    """Requests a second, and the 99th percentile in milliseconds."""
    path = f"{endpoint.path}?query={urllib.parse.quote(ONE_AGENT)}"
    script = bench.path("agents.lua")
    script.write_text(WRK_SCRIPT.format(path=path, last=bench.agents - 1))
    wrk = ["wrk", "-t1", "-c8", "-d8s", "--latency", "-s", str(script)]
    text = subprocess.check_output([*wrk, f"http://127.0.0.1:{endpoint.port}"], text=True)
    agree("failed requests", re.findall("Non-2xx.*|Socket errors.*", text), [])
    ((p99, unit),) = re.findall(r"99%\s+([\d.]+)(\w+)", text)
    (rate,) = re.findall(r"Requests/sec:\s+([\d.]+)", text)
    return float(rate), float(p99) * {"us": 0.001, "ms": 1, "s": 1000}[unit]


def throughput(bench: Bench) -> None:
    with (
        kindred_server(bench.kindred, "--store", bench.store) as kindred,
        oxigraph_server(bench.oxigraph_store) as oxigraph,
    ):
        for number in range(0, bench.agents, bench.agents // 50):
            query = ONE_AGENT.replace("NUMBER", str(number))
            agree(query, kindred.rows(query), oxigraph.rows(query))
        runs = [[under_load(bench, server) for server in (kindred, oxigraph)] for _ in range(3)]
    ours, theirs = ([statistics.median(one) for one in zip(*server)] for server in zip(*runs))
    ratio = ours[0] / theirs[0]
    shown = (f"{rate:.0f}/s, p99 {p99:.1f} ms" for rate, p99 in (ours, theirs))
    met = ratio >= 1.5 and ours[1] < theirs[1]
    report(
        "One agent's triples, 8 clients",
        next(shown),
        next(shown),
        f"{ratio:.2f} times the rate",
        met,
    )


def queries_for(bench: Bench) -> list[Query]:
    start = f"<{AGENT}105> <{workload.RDFS}label> "
    with bench.data.open(encoding="utf-8") as lines:
        line = next(line for line in lines if line.startswith(start))
    return ten(line.removeprefix(start).removesuffix(" .\n"))


def queries(bench: Bench) -> None:
    with (
        kindred_server(bench.kindred, "--store", bench.store) as kindred,
        oxigraph_server(bench.oxigraph_store) as oxigraph,
    ):
        for query in queries_for(bench):
            rows = oxigraph.rows(query.text())
            for text in query.orders():
                agree(text, kindred.rows(text), rows)
            ours, theirs = milliseconds(
                [partial(server.ask, query.text()) for server in (kindred, oxigraph)]
            )
            orders = milliseconds([partial(kindred.ask, text) for text in query.orders()], 0.2)
            ratio = (
                f"{ours / theirs:.2f} of the time; orders within {max(orders) / min(orders):.2f}"
            )
            report(
                f"{query.title} ({len(rows):,} rows)",
                f"{ours:.2f} ms",
                f"{theirs:.2f} ms",
                ratio,
                ours <= 1.1 * theirs,
            )


def virtuoso(bench: Bench) -> None:
    export = bench.path("export.nt")
    run([bench.kindred, "export", "--store", bench.store, "--to", "nt"], export)
    files = {"urn:export": export, "urn:stated": bench.data, "urn:axioms": bench.axioms}
    with (
        kindred_server(bench.kindred, "--store", bench.store) as kindred,
        virtuoso_server(files, "urn:axioms") as port,
    ):
        exported = Endpoint(port, preamble="DEFINE input:default-graph-uri <urn:export> ")
        rules = 'DEFINE input:default-graph-uri <urn:stated> DEFINE input:inference "urn:axioms" '
        peers = {
            "on an export": exported,
            "with its own inference": Endpoint(port, preamble=rules),
        }
        for query in queries_for(bench):
            for how, peer in peers.items():
                compare(f"{query.title}, against Virtuoso {how}", query.text(), kindred, peer)


def compare(work: str, query: str, kindred: Endpoint, peer: Endpoint) -> None:
    """Virtuoso is reported as it comes: a refusal or another answer does not stop the run."""
    rows = kindred.rows(query)
    try:
        theirs = peer.rows(query)
    except RuntimeError as refusal:
        return report(work, "", "refused: " + " ".join(str(refusal).split())[:90])
    verdict = (
        "the same rows" if rows == theirs else f"other rows: {len(theirs):,} for {len(rows):,}"
    )
    if rows != theirs and set(rows) == set(theirs):
        verdict = "the same rows, some repeated"
    times = milliseconds([partial(server.ask, query) for server in (kindred, peer)], 0.5)
    report(work, f"{times[0]:.2f} ms", f"{times[1]:.2f} ms", verdict)


def insert_and_delete(server: Endpoint) -> None:
    for verb in ("INSERT", "DELETE"):
        server.send("/update", {"update": f"{PREFIXES}{verb} DATA {{ :906 k:stepParent :907 }}"})


def writes(bench: Bench) -> None:
    bench.load("tenth", bench.tenth)
    with (
        kindred_server(bench.kindred, "--store", bench.store) as large,
        kindred_server(bench.kindred, "--store", bench.path("tenth")) as small,
    ):
        count = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
        before = large.rows(count)
        ours, theirs = milliseconds(
            [partial(insert_and_delete, server) for server in (large, small)], 3
        )
        agree("triples before and after", before, large.rows(count))
    work = "Insert and delete one link, against a store a tenth the size"
    report(
        work,
        f"{ours:.2f} ms",
        f"{theirs:.2f} ms",
        f"{ours / theirs:.2f} of the time",
        ours <= 1.5 * theirs,
    )


def hub(bench: Bench) -> None:
    members = bench.path("members.nt")
    links = (f"<{AGENT}{number}> <{K}memberOf> <{AGENT}1> .\n" for number in range(2, bench.agents))
    members.write_bytes(bench.data.read_bytes() + "".join(links).encode())
    bench.load("hub", members)
    first = "/agent?" + urllib.parse.urlencode({"iri": f"{AGENT}1"})
    late = f"{first}&" + urllib.parse.urlencode({"p": f"{K}member", "offset": bench.agents - 200})
    with kindred_server(bench.kindred, "--store", bench.path("hub")) as kindred:
        times = milliseconds(
            [partial(kindred.send, path, None, "text/html") for path in (first, late)]
        )
    report(
        f"The page of a body with {bench.agents:,} members, and their last page",
        "{:.0f} ms, {:.0f} ms".format(*times),
        "",
    )
