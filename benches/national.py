"""A large MARC file: loading it, serving it, and adding a few records to it.

Usage: python benches/national.py target/release/kindred names.mrc --records 2000000

The sample, in ISO 2709, is copied until it has enough records. Each copy gets its own numbers, names
and notes, so the store shares between copies only what real records share, such as places and dates.
"""

import argparse
import itertools
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pymarc
from harness import Endpoint, folder_megabytes, kindred_server, milliseconds, report, run
from marc import MARK, template

MOST_MEGABYTES = 4096
MOST_KILOBYTES_A_RECORD = 10
FEW = 1000
QUERIES = {
    "One agent's triples": "SELECT ?p ?o {{ <{agent}> ?p ?o }}",
    "One agent's neighbours": "SELECT ?l {{ <{agent}> k:relatedAgent/rdfs:label ?l }}",
    "Count the persons": "SELECT (COUNT(*) AS ?n) {{ ?s a k:Person }}",
    "The first page by name": "SELECT * {{ ?s a k:Person ; rdfs:label ?l }} ORDER BY ?l ?s LIMIT 20",
}


def copies(sample: Path) -> Iterator[bytes]:
    templates = []
    with sample.open("rb") as file:
        for position, record in enumerate(itertools.islice(pymarc.MARCReader(file), 1000)):
            for field in record.fields:
                if field.tag[0] in "467":
                    field.subfields = [
                        pymarc.Subfield(code, MARK + value if code in "ab" else value)
                        for code, value in field.subfields
                    ]
            templates.append(template(record, position))
    for copy in itertools.count():
        for record in templates:
            base = int(record[12:17])
            yield record[:base] + record[base:].replace(MARK.encode(), b"%07d" % copy)


def until_searchable(binary: Path, store: Path) -> float:
    start = time.perf_counter()
    with kindred_server(binary, "--store", store):
        return time.perf_counter() - start


def queries(kindred: Endpoint) -> None:
    agent = kindred.rows("SELECT ?s { ?s k:relatedAgent [] } OFFSET 5000 LIMIT 1")[0][0]
    for title, query in QUERIES.items():
        text = query.format(agent=agent)
        (taken,) = milliseconds([partial(kindred.ask, text)])
        report(f"{title} ({len(kindred.rows(text))} rows)", f"{taken:.2f} ms", "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("sample", type=Path)
    parser.add_argument("--records", type=int, default=100_000)
    arguments = parser.parse_args()
    binary, records = arguments.binary, arguments.records
    with tempfile.TemporaryDirectory() as folder:
        store, many, few = (Path(folder, name) for name in ("store", "many.mrc", "few.mrc"))
        made = copies(arguments.sample)
        for file, count in ((many, records), (few, FEW)):
            with file.open("wb") as out:
                out.writelines(itertools.islice(made, count))

        load = run([binary, "load", "--store", store, many])
        report(f"load {records:,} records", load, "", "", load.megabytes < MOST_MEGABYTES)
        search = until_searchable(binary, store)
        share = search / load.seconds
        report("First search index", f"{search:.1f} s", "", f"{share:.2f} of the load", share < 0.5)
        sizes = {part.name: folder_megabytes(part) for part in store.iterdir() if part.is_dir()}
        each = 1024 * sum(sizes.values()) / records
        parts = ", ".join(f"{name} {size:,.0f} MB" for name, size in sorted(sizes.items()))
        report("Disk", parts, "", f"{each:.1f} KB a record", each <= MOST_KILOBYTES_A_RECORD)
        report("Start again, until search answers", f"{until_searchable(binary, store):.2f} s", "")
        added = run([binary, "load", "--store", store, few])
        current = until_searchable(binary, store)
        report(f"load {FEW:,} more; start, until search has them", f"{added}; {current:.2f} s", "")
        with kindred_server(binary, "--store", store) as kindred:
            queries(kindred)
    return int(load.megabytes >= MOST_MEGABYTES or share >= 0.5 or each > MOST_KILOBYTES_A_RECORD)


if __name__ == "__main__":
    sys.exit(main())
