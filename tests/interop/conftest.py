"""The real binary, named by KINDRED_BIN, as a command and as a server on a free port."""

import os
import subprocess
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

TOKEN = "a-token-for-tests"


@pytest.fixture(scope="session")
def binary():
    default = Path(__file__).parents[2] / "target" / "debug" / "kindred"
    return os.environ.get("KINDRED_BIN", str(default))


@pytest.fixture(scope="session")
def test_data():
    if "KINDRED_TEST_DATA" not in os.environ:
        pytest.skip("KINDRED_TEST_DATA is not set")
    return Path(os.environ["KINDRED_TEST_DATA"])


@contextmanager
def running(binary, *args):
    """`kindred serve` with these arguments and writes on. Yields its address."""
    process = subprocess.Popen(
        [binary, "serve", "--bind", "127.0.0.1:0", "--log", "off", *map(str, args)],
        env=os.environ | {"KINDRED_TOKEN": TOKEN},
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    try:
        log = []
        for line in process.stderr:
            log.append(line)
            if line.startswith("Serving "):
                break
        else:
            pytest.fail("the server did not start: " + "".join(log))
        threading.Thread(target=process.stderr.read, daemon=True).start()
        yield line.split()[-1].rstrip("/")
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def serve(binary):
    """Starts a server with the given arguments, and returns its address."""
    with ExitStack() as servers:
        yield lambda *args: servers.enter_context(running(binary, *args))
