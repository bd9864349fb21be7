"""Timing commands, running servers on this machine, and printing figures."""

import hashlib
import http.client
import json
import os
import socket
import statistics
import subprocess
import tempfile
import time
import urllib.parse
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Command = Sequence[str | Path]
Rows = list[tuple[str, ...]]
TOKEN = "benchmark"


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def run(command: Command, output: Path = Path(os.devnull), ok: Sequence[int] = (0,)) -> Cost:
    """The wall time and the peak memory of one run."""
    with output.open("wb") as out, tempfile.TemporaryFile() as errors:
        with tempfile.NamedTemporaryFile("r") as peak:
            # A child's own account of its peak would start from this process's.
            timed = ["/usr/bin/time", "--quiet", "-f", "%M", "-o", peak.name, *map(str, command)]
            start = time.perf_counter()
            status = subprocess.run(timed, stdout=out, stderr=errors, check=False).returncode
            cost = Cost(time.perf_counter() - start, int(peak.read() or 0) / 1024)
        if status not in ok:
            errors.seek(0)
            raise SystemExit(f"{command} failed:\n{errors.read().decode()}")
    return cost


def median_of(times: int, measure: Callable[[], Cost]) -> Cost:
    return sorted(measure() for _ in range(times))[times // 2]


def agree(what: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise SystemExit(f"{what}: the answers differ: {ours!r:.300} and {theirs!r:.300}")


def digest(lines: Iterable[bytes]) -> tuple[int, str]:
    """The number of lines and a hash of them, whatever their order."""
    ordered = sorted(line.rstrip() for line in lines)
    return len(ordered), hashlib.sha256(b"\n".join(ordered)).hexdigest()


def report(work: str, ours: object, peer: object, ratio: str = "", met: bool | None = None) -> None:
    verdict = {None: "", True: "met", False: "MISSED"}[met]
    print(f"| {work} | {ours} | {peer} | {ratio} | {verdict} |", flush=True)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@dataclass
class Endpoint:
    port: int
    path: str = "/sparql"
    # Put in front of each query.
    preamble: str = ""

    def __post_init__(self) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=3600)

    def send(self, path: str, form: dict[str, str] | None = None, accept: str = "*/*") -> bytes:
        headers = {"Accept": accept, "Content-Type": "application/x-www-form-urlencoded"}
        if form and "update" in form:
            headers["Authorization"] = f"Bearer {TOKEN}"
        body = form and urllib.parse.urlencode(form)
        for is_retry in (False, True):
            try:
                self.connection.request("POST" if form else "GET", path, body or None, headers)
                response = self.connection.getresponse()
                break
            except ConnectionError:
                # The server has closed a connection that was idle.
                self.connection.close()
                if is_retry:
                    raise
        content = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{response.status}: {content[:200].decode(errors='replace')}")
        return content

    def ask(self, query: str) -> bytes:
        form = {"query": self.preamble + query}
        return self.send(self.path, form, "application/sparql-results+json")

    def rows(self, query: str) -> Rows:
        return rows_of(json.loads(self.ask(query)))


def rows_of(results: dict[str, Any]) -> Rows:
    bindings = results["results"]["bindings"]
    return sorted(tuple(row[name]["value"] for name in sorted(row)) for row in bindings)


def milliseconds(requests: Sequence[Callable[[], object]], seconds: float = 1.5) -> list[float]:
    """The median time of each request. They take turns, so noise falls on all of them alike."""
    times: list[list[float]] = [[] for _ in requests]
    end = time.perf_counter() + seconds * len(requests)
    while len(times[0]) < 5 or (time.perf_counter() < end and len(times[0]) < 500):
        for request, samples in zip(requests, times):
            start = time.perf_counter()
            request()
            samples.append(1000 * (time.perf_counter() - start))
    return [statistics.median(samples) for samples in times]


@contextmanager
def listening(command: Command, port: int) -> Iterator[None]:
    environment = os.environ | {"KINDRED_TOKEN": TOKEN}
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, env=environment, stdout=quiet, stderr=quiet) as process:
        try:
            for _ in range(12_000):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                if process.poll() is not None:
                    raise SystemExit(f"{command} did not start")
                time.sleep(0.01)
            yield
        finally:
            process.terminate()


@contextmanager
def kindred_server(binary: Path, *arguments: str | Path) -> Iterator[Endpoint]:
    """Waits for the search index too, whose building would disturb the figures."""
    port = free_port()
    flags = ["--bind", f"127.0.0.1:{port}", "--log", "off", "--timeout", "3600"]
    with listening([binary, "serve", *flags, *arguments], port):
        endpoint = Endpoint(port)
        endpoint.send("/search?q=a")
        yield endpoint


def folder_megabytes(folder: Path) -> float:
    return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file()) / 2**20
