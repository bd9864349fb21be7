"""The real binary, named by KINDRED_BIN, as a command and as a server on a free port."""

import os
import subprocess
import threading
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


@pytest.fixture
def serve(binary):
    """Starts `kindred serve` with the given arguments and writes on, and returns its address."""
    processes = []

    def start(*args):
        process = subprocess.Popen(
            [binary, "serve", "--bind", "127.0.0.1:0", "--log", "off", *map(str, args)],
            env=os.environ | {"KINDRED_TOKEN": TOKEN},
            stdin=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        processes.append(process)
        log = []
        for line in process.stderr:
            log.append(line)
            if line.startswith("Serving "):
                threading.Thread(target=process.stderr.read, daemon=True).start()
                return line.split()[-1].rstrip("/")
        pytest.fail("the server did not start: " + "".join(log))

    yield start
    for process in processes:
        process.kill()
        process.wait()
