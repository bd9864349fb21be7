"""Records what a release promises: its flags, routes and terms, and a store that it made.

Usage: python3 tests/released/record.py BINARY COMMIT

BINARY is that commit, built with the feature rocksdb. tests/it/service/released holds every later
build to each folder that this writes. The data is made up.
"""

import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

HERE = Path(__file__).parent
TOKEN = "only-for-this-store"
UPDATE = """PREFIX : <http://example.org/>
CREATE GRAPH :empty ; INSERT DATA { GRAPH :later { :cora k:teacher :anne } }"""


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def flags(binary: str, *command: str) -> Iterator[str]:
    text = output(binary, *command, "--help")
    for flag in re.findall(r"^\s+(?:(-\w), )?(--[\w-]+)", text, re.MULTILINE):
        yield from (f"flag\t{' '.join(command)}\t{name}" for name in flag if name)
    choices = re.findall(r"^\s+- ([\w-]+)", text, re.MULTILINE)
    choices += ", ".join(re.findall(r"\[possible values: (.*?)\]", text)).split(", ")
    yield from (f"flag\t{' '.join(command)}\t{choice}" for choice in choices if choice)
    listed = text.partition("Commands:\n")[2].partition("\n\n")[0]
    for name in re.findall(r"^  ([\w-]+)", listed, re.MULTILINE):
        if name != "help":
            yield from flags(binary, *command, name)


@contextmanager
def server(binary: str, store: Path) -> Iterator[str]:
    command = [binary, "serve", "--bind", "127.0.0.1:0", "--log", "off", "--store", str(store)]
    environment = os.environ | {"KINDRED_TOKEN": TOKEN}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr
        try:
            line = next(line for line in process.stderr if line.startswith("Serving "))
            yield line.split()[-1].rstrip("/")
        finally:
            process.terminate()


def fetch(url: str, update: str | None = None) -> str:
    headers = {"Authorization": f"Bearer {TOKEN}", "Content-Type": "application/sparql-update"}
    request = urllib.request.Request(url, update.encode() if update else None, headers)
    with urllib.request.urlopen(request) as response:
        return str(response.read().decode())


def routes_and_terms(url: str) -> Iterator[str]:
    for path, methods in json.loads(fetch(f"{url}/openapi.json"))["paths"].items():
        for method, operation in methods.items():
            names = [parameter["name"] for parameter in operation["parameters"]]
            yield from (f"route\t{method} {path}\t{name}" for name in ["-", *names])
    for subject in re.findall(r"^<(\S+)>", fetch(f"{url}/vocab.nt"), re.MULTILINE):
        if subject.startswith("https://w3id.org/kindred/"):
            yield f"term\t{subject}\t-"


def main(binary: str, commit: str) -> None:
    folder = HERE / commit
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        store = Path(scratch, "store")
        output(binary, "load", "--store", store, *sorted((HERE / "input").iterdir()))
        with server(binary, store) as url:
            fetch(f"{url}/update", UPDATE)
            fetch(f"{url}/search?q=quill")
            surface = {*flags(binary), *routes_and_terms(url)}
        exported = output(binary, "export", "--store", store).splitlines(keepends=True)
        (folder / "export.nq").write_text("".join(sorted(exported)), encoding="utf-8")
        (folder / "surface.tsv").write_text("\n".join(sorted(surface)) + "\n", encoding="utf-8")
        with tarfile.open(folder / "store.tar.gz", "w:gz") as archive:
            # RocksDB's own logs name the folder that the store was made in.
            archive.add(store, "store", filter=lambda file: None if "/LOG" in file.name else file)


if __name__ == "__main__":
    main(*sys.argv[1:])
