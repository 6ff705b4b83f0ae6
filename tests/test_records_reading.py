"""Every dialect, re-saving, character set and kind of damage reads as the same records."""

import gzip
import io
import json
import shutil
import subprocess
from pathlib import Path

import pytest

import rusmarc
from rusmarc.messages import ConfigError
from rusmarc.records import input_file
from rusmarc.records.errors import RecordError
from rusmarc.records.reading import Source

FORMATS = Path(__file__).parent.parent / "fixtures" / "formats"
SAMPLES = sorted(path for path in FORMATS.iterdir() if path.name != "irbis.txt")
LEADER = b"00000nam0 2200000 i 450 "
FIELDS = [("001", "r1"), ("200", "1 \x1faПовести и рассказы"), ("700", " 1\x1faПушкин\x1fbА. С.")]
every_sample = pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)


def iso(fields=FIELDS, encoding="utf-8", leader=LEADER):
    """ISO 2709 built with none of the product's code."""
    directory = body = b""
    for tag, text in fields:
        data = (text if isinstance(text, bytes) else text.encode(encoding)) + b"\x1e"
        directory += b"%s%04d%05d" % (tag.encode(), len(data), len(body))
        body += data
    base = 25 + len(directory)
    head = b"%05d%s%05d%s" % (base + len(body) + 1, leader[5:12], base, leader[17:])
    return head + directory + b"\x1e" + body + b"\x1d"


def fields(source, **options):
    return [list(record.entries()) for record in rusmarc.read(source, **options)]


def notes(data):
    with Source(data) as source:
        for block in source.blocks():
            list(block.records(source.notes))
    return " ".join(note.en for note in +source.notes)


def declared(sets):
    return ("100", f"  \x1fa20240101d2020    u  y0rusy{sets:8}ca")


GOOD = iso()
EXPECTED = [
    [
        ("001", "demo-1"),
        declared("50"),
        ("200", "1 \x1faМетель\x1feповесть & <другое>"),
        ("461", " 0$1001demo-0$12001 $aПовести Белкина$1700 1$aПушкин$bА. С.".replace("$", "\x1f")),
        ("700", " 1\x1faПушкин\x1fbА. С.\x1fgАлександр Сергеевич"),
    ],
    [("001", "demo-2"), ("200", "1 \x1faОтчет за год"), ("710", "02\x1faРоссийская академия наук")],
]
RESAVINGS = {
    "as it is": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "cp1251": lambda text: text.encode("cp1251"),
    "cp866": lambda text: text.encode("cp866"),
    "koi8-r": lambda text: text.encode("koi8-r"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines around": lambda text: f"\n\n{text}\n\n\x1a".encode(),
    "double spacing": lambda text: text.replace("\n", "\n\n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "a title": lambda text: f"100 новых книг\nВыгрузка за январь\n\n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saving", RESAVINGS)
@every_sample
def test_every_dialect_reads_alike_however_saved(path, saving):
    records = list(rusmarc.read(RESAVINGS[saving](path.read_text("utf-8"))))
    assert [list(record.entries()) for record in records] == EXPECTED
    assert {str(record.leader) for record in records} == {LEADER.decode()}


@pytest.mark.parametrize("saving", RESAVINGS)
def test_irbis_text_however_saved(saving):
    path = FORMATS / "irbis.txt"
    assert fields(RESAVINGS[saving](path.read_text("utf-8"))) == fields(path)


def test_a_field_of_irbis_gives_the_heading_that_its_record_does():
    text = "#700: ^AПушкин^BА. С.\n#961: ^AГоголь^BН. В.\n#200: ^AСтихи\n#600: ^AЧехов\n*****\n"
    (record,) = rusmarc.read(text.encode())
    found = [rusmarc.heading(field) for field in record.fields]
    assert found == [*rusmarc.headings(record), None, None]
    assert [str(heading) for heading in found[:2]] == ["Пушкин, А. С.", "Гоголь, Н. В."]


@pytest.mark.parametrize("size", range(1200, 1500, 17))
def test_records_may_straddle_chunks(monkeypatch, size):
    monkeypatch.setattr(input_file, "CHUNK", size)
    for format in ("iso2709", "marcxml", "ruslan", "json", "jsonl", "lines"):
        out = io.BytesIO()
        rusmarc.write(list(rusmarc.read(FORMATS / "lines.txt")) * 9, out, format=format)
        assert fields(out.getvalue()) == EXPECTED * 9
    assert fields((iso() + b"\r\n" + b"00000" + iso()[5:]) * 20) == [FIELDS] * 40


@pytest.mark.parametrize(
    "line",
    [
        "700 #1$aПушкин$bА. С.",
        "700#1 $aПушкин $bА. С.",
        "700 _1$aПушкин$bА. С.",
        "700  1$aПушкин$bА. С.",
        "700:  1$aПушкин$bА. С.",
        "=700  \\1$aПушкин$bА. С.",
        "700  1 $a Пушкин $b А. С.",
        "  700\t#1\t$aПушкин$bА. С.",
        "700 #1$aПушкин\n    $bА. С.",
    ],
)
def test_a_lone_field_is_a_record(line):
    assert fields(line.encode()) == [FIELDS[2:]]


def test_json_with_other_keys_and_a_wrapper():
    records = json.loads((FORMATS / "array.json").read_bytes())
    reply = {"total": 2, "records": [{"id": 7, **record} for record in records]}
    assert fields(json.dumps(reply, indent=2).encode()) == EXPECTED


def test_commented_out_xml_is_not_read():
    text = (FORMATS / "marcxml.xml").read_text("utf-8")
    text = text.replace("<record>", "<!-- <record>", 1).replace("</record>", "</record> -->", 1)
    assert fields(text.encode()) == EXPECTED[1:]


def test_control_characters_in_xml_are_read_through():
    text = (FORMATS / "marcxml.xml").read_text("utf-8").replace("за год", "\x07за&#x1B;год")
    assert fields(text.encode())[1][1] == ("200", "1 \x1faОтчет \x07за\x1bгод")


@pytest.mark.parametrize("page", ["utf-8", "cp1251", "cp866", "koi8-r"])
@pytest.mark.parametrize("case", [str, str.upper])
def test_the_bytes_tell_the_code_page(page, case):
    stored = [declared("0102"), ("700", " 1\x1fa" + case("Достоевский Федор Михайлович"))]
    # A few capitals alone cannot outweigh the rest of a file.
    others = ["cp1251", "koi8-r"] if case is str else []
    for before in [b"", *(iso(encoding=usual) * 3 for usual in [page, "utf-8", *others])]:
        *_, record = rusmarc.read(before + iso(stored, page))
        assert (record.encoding, record.entries()) == (page, stored)


@pytest.mark.parametrize("page", ["cp1251", "cp866", "koi8-r"])
@pytest.mark.parametrize("text", ["Ли", "ров", "Я", "Smith, 20 с.", "Cмit"])
def test_a_record_with_little_text_follows_its_file(page, text):
    short = [("700", f" 1\x1fa{text}")]
    assert fields(iso(short, page) + iso(encoding=page) * 2)[0] == short


def test_an_ascii_record_takes_new_text_in_its_files_code_page():
    record, _ = rusmarc.read(iso([("700", " 1\x1faLee")]) + iso(encoding="cp866"))
    assert record.encoding is None
    assert record.edited({0: [FIELDS[2]]}).as_marc() == iso(FIELDS[2:], "cp866")


def test_text_in_an_unknown_code_page_is_noted():
    assert "--encoding" in notes(iso(encoding="gbk") * 9)
    assert not notes(iso(encoding="koi8-r") * 9)


def test_a_named_encoding_overrides():
    data = iso(encoding="iso8859-5")
    assert fields(data, encoding="ISO-8859-5") == [FIELDS]
    with pytest.raises(RecordError, match="mean nothing in utf-8"):
        fields(data, encoding="utf8")
    with pytest.raises(ConfigError):
        fields(data, encoding="rot13")


@pytest.mark.parametrize(
    ("sets", "data", "text"),
    [
        ("0103", b"Dvo\xcfr\xc2ak \xe8\xc2od\xc2z", "Dvořák Łódź"),
        ("0204", b"pU[KIN \xf1EDOROW\xc6", "Пушкин Ѳедорові"),
        ("010204", b"Ivan \x0ebELOW\x0f \x1bNP", "Ivan Белов ѣ"),
        ("0279", b"Plain English Words", "Plain English Words"),
        ("50", "Gérard Müller".encode("cp1252"), "Gérard Müller"),
    ],
)
def test_western_and_iso_character_sets(sets, data, text):
    raw = iso([declared(sets), ("700", b" 1\x1fa" + data)])
    (record,) = rusmarc.read(raw)
    assert record["700"]["a"] == text
    (again,) = rusmarc.read(record.edited({1: [("701", f" 1\x1fa{text}")]}).as_marc())
    assert again["701"]["a"] == text


@pytest.mark.skipif(not shutil.which("yaz-iconv"), reason="yaz is not installed")
def test_iso_5426_agrees_with_yaz():
    text = "Æsop Čapek Müller Łukasz François Ångström Erdős Straße Nguyễn"
    command = ["yaz-iconv", "-f", "iso5426", "-t", "utf-8"]
    seen = subprocess.run(command, input=text.encode("iso5426"), capture_output=True).stdout
    assert seen.decode().encode("iso5426").decode("iso5426") == text


def test_half_a_letter_leaves_the_record_utf8():
    raw = iso([*FIELDS, ("300", "  \x1faПримеч".encode()[:-1])])
    (record,) = rusmarc.read(raw)
    assert (record["700"]["a"], record.as_marc()) == ("Пушкин", raw)
    assert "mean nothing" in notes(raw)
    with pytest.raises(RecordError, match="field 300"):
        rusmarc.write([record], io.BytesIO(), format="marcxml")


def test_real_exports_read_whole(corpus):
    rows = [line.split("\t") for line in (corpus / "index.tsv").read_text("utf-8").splitlines()[1:]]
    for name, container, encoding, count, *_ in rows:
        if container != "foreign":
            records = list(rusmarc.read(corpus / name))
            assert len(records) == int(count), name
            assert {record.encoding for record in records} <= {encoding, None}, name
