"""The wheel that KINDRED_WHEEL names, in a clean environment, and the tutorial run with it."""

import os
import re
import shlex
import socket
import subprocess
import venv
from pathlib import Path

import pytest
import rdflib
import requests
from conftest import running

REPOSITORY = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The environment's folder of commands."""
    if "KINDRED_WHEEL" not in os.environ:
        pytest.skip("KINDRED_WHEEL is not set")
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True)
    pip = [folder / "bin/pip", "install", "--quiet", "--no-index", os.environ["KINDRED_WHEEL"]]
    subprocess.run(pip, check=True)
    return folder / "bin"


def test_the_wheel_loads_and_serves_a_store(installed, tmp_path):
    sheet = tmp_path / "family.csv"
    sheet.write_text("name,relationship,other\nTodd,parent,Anne\n")
    kindred = installed / "kindred"
    subprocess.run([kindred, "load", "--store", "db", sheet], check=True, cwd=tmp_path, env={})
    with running(kindred, "--store", tmp_path / "db") as url:
        query = "ASK { [ rdfs:label 'Anne' ] k:child [ rdfs:label 'Todd' ] }"
        assert requests.get(f"{url}/sparql", {"query": query}).json()["boolean"]


def test_the_tutorial_shows_what_it_says(installed, test_data, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    text = (REPOSITORY / "docs/tutorial.md").read_text().replace("127.0.0.1:7878", address)
    record = (test_data / "marc/lc-twain.xml").as_uri()
    text, downloads = re.subn(r"https://id\.loc\.gov/\S+", record, text)
    assert downloads == 1

    script = ["trap 'kill $! 2>/dev/null || true' EXIT"]
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "csv":
            (tmp_path / "family.csv").write_text(block)
        elif language == "sh":
            script.append(f"{{\n{block}}} >printed 2>&1")
        else:
            script.append(f"grep -F {shlex.quote(block.strip())} printed")
    environment = {"PATH": f"{installed}:/usr/bin:/bin"}
    run = subprocess.run(
        ["bash", "-exc", "\n".join(script)], cwd=tmp_path, env=environment, check=False, timeout=120
    )
    assert run.returncode == 0, (tmp_path / "printed").read_text()
    everything = rdflib.Graph().parse(tmp_path / "everything.ttl")
    assert (None, rdflib.URIRef("https://w3id.org/kindred/terms/child"), None) in everything
    assert (None, rdflib.URIRef("https://w3id.org/kindred/terms/gender"), None) not in everything
