"""Kindred beside its peers, on the same input in one run. It installs the peers first.

Usage: python3 benches/run.py --kindred target/release/kindred [PART...]

The binary needs the feature rocksdb. Each row of the table that it prints has passed a check
that the answers agree. docs/performance.md has the method and the figures.
"""

import argparse
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import batch
import peers
import serving
import workload
from batch import Bench


def script(name: str, *arguments: Path) -> int:
    """A benchmark that also runs on its own. It prints its own lines, and says what it missed."""
    print(f"{name}:", flush=True)
    return subprocess.call([peers.PYTHON, Path(__file__).with_name(name), *arguments])


PARTS: dict[str, Callable[[Bench], object]] = {
    "infer": batch.infer,
    "reasonable": batch.reasonable,
    "load": batch.load,
    "sparq": lambda bench: script("engines.py", bench.kindred, bench.data),
    "throughput": serving.throughput,
    "queries": serving.queries,
    "virtuoso": serving.virtuoso,
    "writes": serving.writes,
    "hub": serving.hub,
    "search": lambda bench: script("search.py", bench.kindred, bench.data),
    "check": lambda bench: script("check.py", bench.kindred, bench.tenth),
    "marc": lambda bench: bench.marc and script("marc.py", bench.kindred, bench.marc),
    "national": lambda bench: bench.marc and script("national.py", bench.kindred, bench.marc),
    "spark": batch.spark,
    "scale": batch.scale,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kindred", type=Path, required=True, help="the binary")
    parser.add_argument("--agents", type=int, default=100_000)
    parser.add_argument("--input", type=Path, help="N-Triples of that many agents, to use instead")
    parser.add_argument(
        "--marc", type=Path, help="ISO 2709 authority records, for the parts marc and national"
    )
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all by default")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(unknown)}")
    peers.install()
    with tempfile.TemporaryDirectory(dir=peers.CACHE) as scratch:
        data = Path(scratch, "agents.nt")
        if args.input:
            data.write_bytes(args.input.read_bytes())
        else:
            workload.write(data, args.agents)
        bench = Bench(args.kindred.resolve(), data, args.agents, args.marc)
        print("| Work | Kindred | Peer | Ratio | Target |\n|---|---|---|---|---|")
        for part in args.parts or PARTS:
            PARTS[part](bench)


if __name__ == "__main__":
    main()
