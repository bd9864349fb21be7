"""A real server on a disk that fills, fails or cannot be written, and with clients that hold it up."""

import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import requests
from conftest import TOKEN

AUTHORIZED = {"Authorization": f"Bearer {TOKEN}"}
K = "https://w3id.org/kindred/terms/"

FAILING_SYNC = """
#include <errno.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>
int fdatasync(int file) {
    if (access(getenv("FAIL_WHILE"), F_OK) == 0) { errno = EIO; return -1; }
    return syscall(SYS_fdatasync, file);
}
"""


@pytest.fixture
def disk_binary():
    if "KINDRED_DISK_BIN" not in os.environ:
        pytest.skip("KINDRED_DISK_BIN does not name a build with the feature rocksdb")
    return os.environ["KINDRED_DISK_BIN"]


@pytest.fixture
def small_disk(tmp_path):
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=48m", "none", tmp_path], check=False
    ).returncode:
        pytest.skip("a file system cannot be mounted here")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


@contextmanager
def server(binary, *args, stdin=subprocess.DEVNULL, **environment):
    """Yields the process and its address as soon as it listens."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = probe.getsockname()
    command = [binary, "serve", "--bind", "{}:{}".format(*address), "--log", "off", *args]
    environment = os.environ | {"KINDRED_TOKEN": TOKEN} | environment
    with subprocess.Popen(command, env=environment, stdin=stdin) as process:
        try:
            while True:
                with socket.socket() as probe:
                    if probe.connect_ex(address) == 0:
                        break
                assert process.poll() is None
                time.sleep(0.02)
            yield process, "http://{}:{}".format(*address)
        finally:
            process.kill()


def links(name, count):
    return "".join(f"<urn:{name}:{n}> <{K}parent> <urn:{name}:p{n}> .\n" for n in range(count))


def post(url, document):
    headers = AUTHORIZED | {"Content-Type": "text/turtle"}
    return requests.post(f"{url}/store?default", document, headers=headers)


def count(url, pattern):
    query = f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
    return int(requests.get(f"{url}/sparql", {"query": query, "format": "csv"}).text.split()[1])


def fill(disk, leaving):
    with open(disk / "ballast", "wb") as ballast:
        ballast.write(bytes(shutil.disk_usage(disk).free - leaving))


# With no room, the first write to fail is the journal's. With a little, it is RocksDB's.
@pytest.mark.parametrize("room", [0, 300_000])
def test_a_full_disk_refuses_writes_until_there_is_room(disk_binary, small_disk, room):
    store = small_disk / "store"
    with server(disk_binary, "--store", store) as (_, url):
        assert post(url, links("first", 10)).ok
        requests.get(f"{url}/search?q=a").raise_for_status()
        fill(small_disk, room)
        for _ in range(2):
            refused = post(url, links("lost", 300))
            assert (refused.status_code, "No space left" in refused.text) == (507, True)
            assert count(url, "?s k:child ?o") == 10
            assert requests.get(f"{url}/dump").text.count("/child>") == 10
        assert ("writes" in requests.get(f"{url}/health").json()) == (room > 0)
        (small_disk / "ballast").unlink()
        assert post(url, links("later", 20)).ok
        assert count(url, "?s k:child ?o") == 30
        assert requests.get(f"{url}/health").json() == {"status": "ok"}
    with server(disk_binary, "--store", store) as (_, url):
        assert count(url, "?s k:child ?o") == 30
        assert requests.get(f"{url}/dump").text.count("/child>") == 30


def test_a_store_on_a_full_disk_opens_and_a_load_fails_whole(disk_binary, small_disk):
    store = small_disk / "store"
    load = [disk_binary, "load", "--store", store, "-"]
    subprocess.run(load, input=links("first", 10), text=True, check=True)
    fill(small_disk, 4_000_000)
    failed = subprocess.run(
        load, input=links("lost", 30_000), text=True, capture_output=True, check=False
    )
    assert (failed.returncode, "No space left" in failed.stderr) == (1, True), failed.stderr
    (small_disk / "ballast").unlink()
    fill(small_disk, 0)
    with server(disk_binary, "--store", store) as (_, url):
        assert count(url, "?s k:child ?o") == 10
        assert post(url, links("lost", 1)).status_code == 507
        (small_disk / "ballast").unlink()
        assert post(url, links("later", 1)).ok


def test_after_a_failed_sync_no_write_is_acknowledged(disk_binary, tmp_path):
    shim, flag = tmp_path / "shim.so", tmp_path / "failing"
    compile_c = ["gcc", "-shared", "-fPIC", "-x", "c", "-o", shim, "-"]
    subprocess.run(compile_c, input=FAILING_SYNC, text=True, check=True)
    environment = {"LD_PRELOAD": str(shim), "FAIL_WHILE": str(flag)}
    with server(disk_binary, "--store", tmp_path / "store", **environment) as (_, url):
        assert post(url, links("first", 1)).ok
        flag.touch()
        assert post(url, links("doubtful", 1)).status_code == 500
        flag.unlink()
        refused = post(url, links("later", 1))
        assert (refused.status_code, "started again" in refused.text) == (500, True)
        assert count(url, "<urn:later:0> ?p ?o") == 0
        assert "may not be on the disk" in requests.get(f"{url}/health").json()["writes"]


@pytest.mark.parametrize("has_index", [True, False])
def test_a_read_only_folder_is_read(disk_binary, small_disk, has_index):
    store = small_disk / "store"

    def kindred(*args):
        command = [disk_binary, args[0], "--store", store, *args[1:]]
        return subprocess.run(
            command, input=links("a", 3), text=True, capture_output=True, check=False
        )

    assert kindred("load", "-").returncode == 0
    before = kindred("export").stdout
    if not has_index:
        shutil.rmtree(store / "index-1")
    subprocess.run(["mount", "-o", "remount,ro", small_disk], check=True)
    assert kindred("export").stdout == before != ""
    assert kindred("query", "ASK { <urn:a:p1> k:child <urn:a:1> }").stdout == "true\n"
    assert "0 violations" in kindred("check").stderr
    refused = kindred("load", "-")
    assert (refused.returncode, "cannot be written" in refused.stderr) == (1, True)
    with server(disk_binary, "--store", store) as (_, url):
        assert requests.get(f"{url}/search?q=a").ok
        assert post(url, links("b", 1)).status_code == 403


def test_a_loading_server_says_so_and_can_be_stopped(binary):
    with server(binary, "--timeout", "0.2", "-", stdin=subprocess.PIPE) as (process, url):
        health = requests.get(f"{url}/health")
        assert (health.status_code, health.json()) == (503, {"status": "loading"})
        assert requests.get(f"{url}/sparql?query=ASK{{}}").status_code == 503
        process.send_signal(signal.SIGTERM)
        assert process.wait(30) == 0


def megabytes(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("RssAnon:")[2].split()[0]) / 1024


def notes(name, count):
    return "".join(
        f'<urn:{name}:{n}> <urn:note> "{name} {n} {"x" * 900}" .\n' for n in range(count)
    )


def test_refused_uploads_leave_nothing_behind(binary):
    with server(binary, "-", MALLOC_ARENA_MAX="1") as (process, url):
        sizes = []
        for attempt in range(10):
            assert post(url, notes(attempt, 5000) + "oops").status_code == 400
            sizes.append(megabytes(process))
        # Each brought 5 MB.
        assert sizes[-1] - sizes[1] < 15, sizes


def test_a_slow_reader_of_a_dump_keeps_no_later_commit(binary):
    with server(binary, "--client-timeout", "600", "-", MALLOC_ARENA_MAX="1") as (process, url):
        assert post(url, notes("kept", 15_000)).ok
        with socket.create_connection(("127.0.0.1", urlsplit(url).port)) as reader:
            reader.sendall(b"GET /dump HTTP/1.1\r\nHost: a\r\n\r\n")
            assert reader.recv(12) == b"HTTP/1.1 200"
            sizes = []
            for _ in range(12):
                assert post(url, notes("passing", 2000)).ok
                update = "DELETE { ?s ?p ?o } WHERE { ?s ?p ?o FILTER STRSTARTS(?o, 'passing') }"
                assert requests.post(f"{url}/update", {"update": update}, headers=AUTHORIZED).ok
                requests.get(f"{url}/search?q=a")
                sizes.append(megabytes(process))
            assert 'running{lane="dump"} 1' in requests.get(f"{url}/metrics").text
        # Each round's two commits hold 4 MB. A merge of the index takes up to 40 while it runs.
        assert min(sizes[-4:]) - min(sizes[1:5]) < 14, sizes
