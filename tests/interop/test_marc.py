"""Kindred reads what yaz-marcdump and pymarc write, and they read what it writes."""

import io
import shutil
import subprocess
import unicodedata

import pymarc
import pytest
from pymarc import marc8_mapping
from rdflib import RDFS, Graph

NAMES = [
    "Dvořák, Antonín",
    "Твен, Марк",
    "Σωκρατης",
    "טווין, מארק",
    "تواين، مارک",
    "馬克吐温",
    "트웨인",
    "H₂O², Nguyễn",
]
needs_yaz = pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="no yaz-marcdump")


@pytest.fixture
def kindred(binary):
    def run(*arguments, data):
        command = [binary, *arguments]
        return subprocess.run(command, input=data, capture_output=True, check=True).stdout

    return run


def yaz(options, data):
    command = ["yaz-marcdump", *options.split(), "/dev/stdin"]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


def triples(kindred, data):
    """What does not depend on how a ligature tie is written."""
    lines = kindred("infer", "-", data=data).decode().split("\n")
    return {line.translate(dict.fromkeys(map(ord, "\u0361\ufe20\ufe21"))) for line in lines}


def links(kindred, data):
    lines = triples(kindred, data)
    return {line for line in lines if line.endswith("> .") and "urn:kindred:name/" not in line}


def nfc(text):
    return unicodedata.normalize("NFC", text)


def person(number, name, *links):
    record = pymarc.Record(leader="00000nz  a2200000n  4500", force_utf8=True)
    record.add_field(pymarc.Field("001", data=str(number)))
    for tag, value in [("100", name), *(("500", link) for link in links)]:
        subfields = [pymarc.Subfield("a", unicodedata.normalize("NFD", value))]
        record.add_field(pymarc.Field(tag, pymarc.Indicators("1", " "), subfields))
    return record.as_marc()


@pytest.fixture(params=["scripts", "lc-names-1000.mrc"])
def sample(request):
    if request.param == "scripts":
        people = [person(number, name, "Hub") for number, name in enumerate(NAMES)]
        return b"".join([*people, person("hub", "Hub")])
    folder = request.getfixturevalue("test_data")
    return (folder / "marc" / request.param).read_bytes()


def by_pymarc(writer_class, data):
    out = io.BytesIO() if writer_class is pymarc.XMLWriter else io.StringIO()
    writer = writer_class(out)
    for record in pymarc.MARCReader(data):
        # pymarc's .mrk has no escapes of its own.
        for field in record.fields if writer_class is pymarc.TextWriter else []:
            field.subfields = [
                pymarc.Subfield(code, value.replace("$", "{dollar}"))
                for code, value in field.subfields
            ]
        writer.write(record)
    writer.close(close_fh=False)
    value = out.getvalue()
    return value if isinstance(value, bytes) else value.encode()


@pytest.mark.parametrize("writer", [pymarc.XMLWriter, pymarc.JSONWriter, pymarc.TextWriter])
def test_pymarcs_formats_give_the_same_triples(kindred, sample, writer):
    assert triples(kindred, by_pymarc(writer, sample)) == triples(kindred, sample)


@needs_yaz
@pytest.mark.parametrize("options", ["-o marcxml", "-o json"])
def test_yazs_formats_give_the_same_triples(kindred, sample, options):
    assert triples(kindred, yaz(options, sample)) == triples(kindred, sample)


@needs_yaz
@pytest.mark.parametrize("leader", ["32", "97"])
def test_marc8_gives_the_same_links(kindred, sample, leader):
    marc8 = yaz(f"-o marc -f utf8 -t marc8lossless -l 9={leader}", sample)
    assert marc8 != sample
    assert links(kindred, marc8) == links(kindred, sample)


@needs_yaz
def test_every_marc8_character_reads_as_in_yaz(kindred):
    records = []
    for final, table in marc8_mapping.CODESETS.items():
        for code in table:
            if final == 0x31:
                text = b"\x1b$1" + code.to_bytes(3, "big") + b"\x1b(B"
            elif final == 0x42 or 0x80 <= code <= 0xA0 or code in (0xEB, 0xEC, 0xFA, 0xFB):
                continue  # ASCII, controls, and the halves that YAZ joins
            elif final in b"bgp":
                text = bytes([0x1B, final, code]) + b"\x1bs"
            else:
                text = bytes([0x1B, ord("("), final, code & 0x7F]) + b"\x1b(B"
            record = person(len(records), "x" + "~" * len(text) + "x")
            records.append((record[:9] + b" " + record[10:]).replace(b"~" * len(text), text))
    marc8 = b"".join(records)

    def labels(data):
        lines = kindred("infer", "-", data=data).splitlines()
        graph = Graph().parse(
            data=b"\n".join(line for line in lines if b"#label" in line), format="nt"
        )
        return set(graph.subject_objects(RDFS.label))

    ours = labels(marc8)
    assert len(ours) == len(records) > 16_000
    assert ours == labels(yaz("-o marc -f marc8 -t utf8 -l 9=97", marc8))


def fields(data):
    return [[nfc(str(field)) for field in record.fields] for record in pymarc.MARCReader(data)]


def test_reciprocate_only_adds_fields_in_tag_order(kindred, sample):
    written = kindred("reciprocate", "-", "-o", "-", data=sample)
    records = list(zip(sample.split(b"\x1d")[:-1], written.split(b"\x1d")[:-1], strict=True))
    changed = [(old, new) for old, new in records if old != new]
    assert changed
    for old, new in changed:
        [before], [after] = fields(old + b"\x1d"), fields(new + b"\x1d")
        assert [field for field in after if field in before] == before
        assert all(field.startswith("=5") for field in after if field not in before)
        assert [field[:4] for field in after] == sorted(field[:4] for field in after)
    only_changed = kindred("reciprocate", "-", "-o", "-", "--changed-only", data=sample)
    assert only_changed == b"".join(new + b"\x1d" for _, new in changed)


@pytest.mark.parametrize("changed_only", [[], ["--changed-only"]])
@pytest.mark.parametrize(
    ("writer", "reader"),
    [
        (pymarc.XMLWriter, lambda data: pymarc.parse_xml_to_array(io.BytesIO(data))),
        (pymarc.JSONWriter, lambda data: pymarc.JSONReader(data.decode())),
    ],
)
def test_pymarc_reads_the_same_additions_in_each_format(
    kindred, sample, writer, reader, changed_only
):
    arguments = ["reciprocate", "-", "-o", "-", *changed_only]
    records = reader(kindred(*arguments, data=by_pymarc(writer, sample)))
    assert fields(b"".join(record.as_marc() for record in records)) == fields(
        kindred(*arguments, data=sample)
    )


@needs_yaz
def test_yaz_and_pymarc_read_the_marc8_that_is_added(kindred):
    people = b"".join(
        [
            *(person(number, name, "Hub") for number, name in enumerate(NAMES)),
            person("hub", "Hub"),
        ]
    )
    marc8 = yaz("-o marc -f utf8 -t marc8lossless -l 9=32", people)
    hub = kindred("reciprocate", "-", "-o", "-", "--changed-only", data=marc8)
    expected = [f"=500  1\\$a{name}" for name in NAMES]
    assert fields(yaz("-o marc -f marc8 -t utf8 -l 9=97", hub))[0][2:] == expected
    assert fields(hub)[0][2:] == expected
