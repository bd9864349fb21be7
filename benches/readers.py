"""Each reader of records at two sizes, and against Python's standard library merely parsing the file.

Usage: python benches/readers.py target/release/kindred DATA [READER...]

DATA is the folder of real data that docs/architecture.md describes. Its records are copied until
the file is large enough. Each copy gets its own numbers and names, so that it adds new agents whose
links resolve as the originals' do. The sheets are made up.
"""

import argparse
import csv
import itertools
import json
import re
import statistics
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import harness

MOST_SLOWDOWN = 1.3
LEAST_SPEEDUP = 1.0
MARK = "@COPY@"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def copies(templates: list[str], size: int) -> Iterator[str]:
    """Whole rounds of the templates, up to about this many characters."""
    for copy in range(max(1, size // sum(map(len, templates)))):
        yield from (template.replace(MARK, f"{copy:05}") for template in templates)


def write_array(file: Path, items: Iterable[str]) -> None:
    """One item to a line, as Wikidata's dump has them."""
    with file.open("w", encoding="utf-8") as out:
        separators = itertools.chain(["[\n"], itertools.repeat(",\n"))
        out.writelines(separator + item for separator, item in zip(separators, items))
        out.write("\n]\n")


def write_eac(data: Path, file: Path, size: int) -> None:
    templates = []
    for record in sorted(data.glob("eac-cpf/*/*.xml")):
        text = re.sub(r"<\?xml.*?\?>", "", record.read_text(encoding="utf-8-sig"))
        text = re.sub(r"(FRAN_NP_|<part[^>/]*>|<relationEntry[^>/]*>)", rf"\g<1>{MARK}", text)
        templates.append(re.sub(r"(<recordId>(?!FRAN)[^<]*)", rf"\g<1>{MARK}", text))
    with file.open("w", encoding="utf-8") as out:
        out.writelines(itertools.chain(["<records>"], copies(templates, size), ["</records>"]))


def write_wikidata(data: Path, file: Path, size: int) -> None:
    templates = []
    for path in sorted(data.glob("wikidata/*.json")):
        document = json.loads(path.read_bytes())
        for entity in document.get("entities", {"": document}).values():
            templates.append(
                json.dumps(entity | {"id": entity["id"] + MARK}, separators=(",", ":"))
            )
    write_array(file, copies(templates, size))


def write_ror(data: Path, file: Path, size: int) -> None:
    records = [
        json.dumps(json.loads(path.read_bytes())) for path in sorted(data.glob("ror/*.json"))
    ]
    write_array(
        file, copies([text.replace("ror.org/", "ror.org/" + MARK) for text in records], size)
    )


def rows(size: int) -> Iterator[list[str]]:
    """A row has far more triples to its bytes than a record, so a sheet is made smaller."""
    yield ["name", "born", "relationship", "other", "start"]
    for n in range(1, size // 1000):
        yield [
            f"Thornquist, Edda {n}",
            "1901-03-02",
            "parent",
            f"Thornquist, Edda {n // 2}",
            "1930",
        ]


def write_csv(_: Path, file: Path, size: int) -> None:
    with file.open("w", newline="") as out:
        csv.writer(out).writerows(rows(size))


def write_xlsx(_: Path, file: Path, size: int) -> None:
    def relation(kind: str, target: str) -> str:
        attributes = f"Id='r' Type='{RELATIONS}/{kind}' Target='{target}'"
        return f"<Relationships><Relationship {attributes}/></Relationships>"

    def row(cells: list[str]) -> str:
        return (
            "<row>" + "".join(f"<c t='inlineStr'><is><t>{c}</t></is></c>" for c in cells) + "</row>"
        )

    sheets = "<sheets><sheet name='Links' sheetId='1' r:id='r'/></sheets>"
    cells = "".join(map(row, rows(size)))
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as out:
        out.writestr("_rels/.rels", relation("officeDocument", "xl/workbook.xml"))
        out.writestr("xl/workbook.xml", f"<workbook xmlns:r='{RELATIONS}'>{sheets}</workbook>")
        out.writestr("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/a.xml"))
        out.writestr(
            "xl/worksheets/a.xml", f"<worksheet><sheetData>{cells}</sheetData></worksheet>"
        )


def parse_xml(file: Path) -> None:
    for _, element in ElementTree.iterparse(file):
        if element.tag.endswith(("}eac-cpf", "}eac")):
            element.clear()


def parse_dump(file: Path) -> None:
    with file.open("rb") as lines:
        for line in lines:
            if line.startswith(b"{"):
                json.loads(line.rstrip(b",\n"))


@dataclass(frozen=True)
class Reader:
    write: Callable[[Path, Path, int], None]
    # How the standard library parses the file, where Kindred has to keep up with that.
    parse: Callable[[Path], None] | None = None


READERS = {
    "eac": Reader(write_eac, parse_xml),
    "wikidata": Reader(write_wikidata, parse_dump),
    "ror": Reader(write_ror),
    "csv": Reader(write_csv),
    "xlsx": Reader(write_xlsx),
}


def seconds(work: Callable[[Path], None], file: Path) -> float:
    start = time.perf_counter()
    work(file)
    return time.perf_counter() - start


def measure(name: str, binary: Path, data: Path, size: int) -> bool:
    """Prints the reader's figures, and says whether it meets its targets."""
    reader = READERS[name]
    with tempfile.TemporaryDirectory() as folder:
        small = Path(folder, "small")
        large = Path(folder, "large")
        reader.write(data, small, size)
        reader.write(data, large, size * 10)
        runs = []
        parsing = []
        # In turns, so that a slow spell of the machine falls on both.
        for _ in range(3):
            runs.append(harness.run([binary, "infer", small]))
            parsing += [seconds(reader.parse, small)] if reader.parse else []
        short = sorted(runs)[1]
        long = harness.run([binary, "infer", large])
        megabytes = [file.stat().st_size / 1e6 for file in (small, large)]

    slowdown = long.seconds / short.seconds / (megabytes[1] / megabytes[0])
    is_met = slowdown <= MOST_SLOWDOWN
    work = f"{name}, {megabytes[1]:.1f} MB against {megabytes[0]:.1f} MB"
    harness.report(work, long, short, f"{slowdown:.2f} times as long a byte", is_met)
    if parsing:
        python = statistics.median(parsing)
        speedup = python / short.seconds
        work = f"{name} to triples, against Python parsing it"
        harness.report(work, short, f"{python:.2f} s", f"{speedup:.2f}", speedup >= LEAST_SPEEDUP)
        is_met &= speedup >= LEAST_SPEEDUP
    return is_met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("readers", nargs="*", help=f"of {', '.join(READERS)}; all by default")
    parser.add_argument("--megabytes", type=float, default=40, help="the smaller size")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.readers) - set(READERS):
        parser.error(f"there is no reader {', '.join(unknown)}")
    size = int(arguments.megabytes * 1e6)
    names = arguments.readers or READERS
    verdicts = [measure(name, arguments.binary, arguments.data, size) for name in names]
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
