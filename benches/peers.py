"""Installing and starting the programs that Kindred is measured against."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import Endpoint, free_port, listening, run

PYTHON_PACKAGES = ["oxigraph==0.5.13", "reasonable", "pyspark", "pyshacl", "pymarc", "sparq-rdf"]
# Each with a program that shows it is there.
DEBIAN_PACKAGES = {
    "time": "/usr/bin/time",
    "wrk": "wrk",
    "virtuoso-opensource-7-bin": "virtuoso-t",
    "default-jre-headless": "java",
}
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "kindred"
PROGRAMS = CACHE / "peers" / "bin"
OXIGRAPH = PROGRAMS / "oxigraph"
PYTHON = PROGRAMS / "python"

# Arguments: the axioms, the data, and the file for the triples with Kindred's terms.
REASONABLE = """
import sys, reasonable
reasoner = reasonable.PyReasoner()
reasoner.load_file(sys.argv[1])
reasoner.load_file(sys.argv[2])
with open(sys.argv[3], "w", encoding="utf-8") as out:
    for s, p, o in reasoner.reason():
        if s.startswith("http://example.org/") and o.startswith("http") and "kindred" in p + o:
            out.write(f"<{s}> <{p}> <{o}> .\\n")
"""

VIRTUOSO_SETTINGS = """
[Database]
DatabaseFile = {folder}/virtuoso.db
ErrorLogFile = {folder}/virtuoso.log
LockFile = {folder}/virtuoso.lck
TransactionFile = {folder}/virtuoso.trx
xa_persistent_file = {folder}/virtuoso.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = {folder}/temp.db
TransactionFile = {folder}/temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
DirsAllowed = {data}
NumberOfBuffers = 170000
MaxDirtyBuffers = 130000
[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerThreads = 10
MaxKeepAlives = 10
[SPARQL]
ResultSetMaxRows = 1000000
MaxQueryExecutionTime = 120
"""


def install() -> None:
    missing = [name for name, program in DEBIAN_PACKAGES.items() if not shutil.which(program)]
    if missing:
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        subprocess.run([*apt, "update", "-q"], check=True, stdout=sys.stderr)
        flags = ["-qy", "--no-install-recommends"]
        subprocess.run([*apt, "install", *flags, *missing], check=True, stdout=sys.stderr)
    if not PYTHON.exists():
        subprocess.run([sys.executable, "-m", "venv", PROGRAMS.parent], check=True)
    pip = [str(PYTHON), "-m", "pip", "install", "-q", "--disable-pip-version-check"]
    subprocess.run([*pip, *PYTHON_PACKAGES], check=True)


@contextmanager
def oxigraph_server(store: Path) -> Iterator[Endpoint]:
    port = free_port()
    with listening([OXIGRAPH, "serve", "--location", store, "--bind", f"127.0.0.1:{port}"], port):
        yield Endpoint(port, "/query")


@contextmanager
def virtuoso_server(files: dict[str, Path], rules: str) -> Iterator[int]:
    """Loads each file into the graph that is its key, makes a rule set of the graph `rules`,
    and yields the HTTP port. The files are in one folder."""
    sql_port, http_port = free_port(), free_port()
    with tempfile.TemporaryDirectory(dir=CACHE) as folder:
        settings, script = Path(folder, "virtuoso.ini"), Path(folder, "load.sql")
        data = files[rules].parent
        ports = {"sql_port": sql_port, "http_port": http_port}
        settings.write_text(VIRTUOSO_SETTINGS.format(folder=folder, data=data, **ports))
        loads = [f"ld_dir('{data}', '{file.name}', '{graph}');\n" for graph, file in files.items()]
        ending = f"rdf_loader_run();\nrdfs_rule_set('{rules}', '{rules}');\ncheckpoint;\n"
        script.write_text("".join(loads) + ending)
        with listening(["virtuoso-t", "+foreground", "+configfile", settings], http_port):
            # A new database has Virtuoso's default account.
            run(["isql-vt", f"127.0.0.1:{sql_port}", "dba", "dba", script])
            yield http_port
