"""deploy/nginx.conf in a real nginx, which publishes the server under a path prefix."""

import html
import re
import socket
import subprocess
import time
from pathlib import Path

import pytest
import requests
from conftest import TOKEN

SITE = Path(__file__).parents[2] / "deploy" / "nginx.conf"


@pytest.fixture
def public(serve, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    public = f"http://127.0.0.1:{port}/kindred"
    backend = serve("--public-url", public, "--timeout", "3").removeprefix("http://")
    site = SITE.read_text().replace("127.0.0.1:7878", backend)
    site = site.replace("listen 80;", f"listen 127.0.0.1:{port};")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    folders = "".join(f"{kind}_temp_path {tmp_path / kind};" for kind in kinds)
    settings = tmp_path / "nginx.conf"
    settings.write_text(
        f"daemon off; master_process off; pid {tmp_path}/pid; events {{}}\n"
        f"http {{ access_log off; {folders}\n{site} }}"
    )
    with subprocess.Popen(["nginx", "-e", "stderr", "-c", settings]) as nginx:
        while nginx.poll() is None and not (tmp_path / "pid").exists():
            time.sleep(0.05)
        yield public
        nginx.terminate()


def test_every_link_on_the_pages_stays_under_the_prefix_and_works(public):
    host = public.removesuffix("/kindred")
    pages = ["/", "/search?q=mccaffrey", "/terms/parent", "/sample/anne-mccaffrey", "/sparql"]
    pages += ["/check", "/path?from=sample:anne-mccaffrey&to=sample:todd-mccaffrey", "/nothing"]
    links = set()
    for page in pages:
        text = requests.get(public + page, headers={"Accept": "text/html"}).text
        links |= set(map(html.unescape, re.findall(r'(?:href|src|action)="(/[^"]*)"', text)))
    assert len(links) > 30
    for link in links:
        assert link.startswith("/kindred/")
        status = requests.get(host + link, headers={"Accept": "text/html,*/*;q=0.8"}).status_code
        assert status == (405 if "/validate" in link else 200), link


def test_programs_are_told_the_public_address(public):
    assert f"<{public}/sparql>" in requests.get(f"{public}/sparql").text
    assert f"<{public}/dump>" in requests.get(f"{public}/void").text
    assert requests.get(f"{public}/openapi.json").json()["servers"] == [{"url": public}]
    assert requests.get(f"{public}/reconcile").json()["view"]["url"].startswith(public)
    assert requests.get(f"{public}/metrics").status_code == 404


def test_writes_pass_and_a_late_failure_stays_a_failure(public):
    update = {"update": "INSERT DATA { <urn:x:a> k:teacher <urn:x:b> }"}
    assert requests.post(f"{public}/update", update, auth=("", TOKEN)).status_code == 204
    query = {"query": "ASK { <urn:x:b> k:student <urn:x:a> }"}
    assert requests.get(f"{public}/sparql", query).json()["boolean"] is True

    endless = {"query": "SELECT ?a { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"}
    with pytest.raises(requests.exceptions.ChunkedEncodingError):
        requests.get(f"{public}/sparql", endless)
