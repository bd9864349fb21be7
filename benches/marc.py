"""MARC to triples, against pymarc merely reading the same file, and at ten times the size.

Usage: python benches/marc.py target/release/kindred names.mrc

The sample, in ISO 2709, is copied until it has enough records. Each copy gets its own numbers and
headings, so that it adds new agents whose links resolve as the sample's do.
"""

import argparse
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pymarc

# Digits, so that a marked LC control number still is one.
MARK = "9876543"
LEAST_SPEEDUP = 5.0
MOST_SLOWDOWN = 1.3


def template(record: pymarc.Record, position: int) -> bytes:
    """The record with MARK wherever a copy has to differ."""
    for field in record.fields:
        if field.tag == "001":
            field.data = f"n{position:03}{MARK}"
        elif field.tag == "010":
            field.subfields = [pymarc.Subfield("a", f"n{position:03}{MARK}")]
        elif not field.is_control_field():
            codes = "a01" if field.tag[0] in "15" or field.tag in ("024", "035") else ""
            field.subfields = [
                pymarc.Subfield(code, MARK + value if code in codes else value)
                for code, value in field.subfields
            ]
    return bytes(record.as_marc())


def copies(sample: Path) -> Iterator[bytes]:
    with sample.open("rb") as file:
        records = itertools.islice(filter(None, pymarc.MARCReader(file)), 1000)
        templates = [template(record, position) for position, record in enumerate(records)]
    for copy in itertools.count():
        for record in templates:
            # The directory is digits too, and has to stay as it is.
            base = int(record[12:17])
            yield record[:base] + record[base:].replace(MARK.encode(), b"%07d" % copy)


def time_kindred(binary: Path, file: Path) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    start = time.perf_counter()
    with subprocess.Popen([binary, "infer", file], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit("kindred failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def time_pymarc(file: Path) -> float:
    start = time.perf_counter()
    with file.open("rb") as records:
        for _ in pymarc.MARCReader(records):
            pass
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("sample", type=Path)
    parser.add_argument("--records", type=int, default=100_000, help="the smaller size")
    arguments = parser.parse_args()

    small, large = arguments.records, arguments.records * 10
    with tempfile.TemporaryDirectory() as folder:
        files = {size: Path(folder, f"{size}.mrc") for size in (small, large)}
        for size, file in files.items():
            with file.open("wb") as out:
                out.writelines(itertools.islice(copies(arguments.sample), size))
        # In turns, so that a slow spell of the machine falls on both.
        turns = [
            (time_pymarc(files[small]), *time_kindred(arguments.binary, files[small]))
            for _ in range(5)
        ]
        long_run, most_megabytes = time_kindred(arguments.binary, files[large])
    reading, short_run, megabytes = map(statistics.median, zip(*turns))
    print(f"pymarc   {small:>9,} records {reading:7.2f} s")
    print(f"kindred  {small:>9,} records {short_run:7.2f} s {megabytes:6.0f} MB")
    print(f"kindred  {large:>9,} records {long_run:7.2f} s {most_megabytes:6.0f} MB")

    speedup, slowdown = reading / short_run, long_run / short_run / 10
    print(f"{speedup:.1f} times as fast as pymarc (target: at least {LEAST_SPEEDUP})")
    print(
        f"{slowdown:.2f} times as long a record at the larger size (target: at most {MOST_SLOWDOWN})"
    )
    return int(speedup < LEAST_SPEEDUP or slowdown > MOST_SLOWDOWN)


if __name__ == "__main__":
    sys.exit(main())
