"""Every dialect, re-saving, character set and kind of damage reads as the same records."""

import gzip
import io
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import rusmarc
from rusmarc.messages import ConfigError, FileError
from rusmarc.records import stream
from rusmarc.records.errors import Marc21Error, RecordError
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


@pytest.mark.parametrize("size", range(1200, 1500, 17))
def test_records_may_straddle_chunks(monkeypatch, size):
    monkeypatch.setattr(stream, "CHUNK", size)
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
    for before in (b"", iso(encoding="cp1251") * 3, iso(encoding="koi8-r") * 3, iso() * 3):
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


GOOD = iso()
DAMAGE = {
    "byte order mark": b"\xef\xbb\xbf" + GOOD,
    "between records": GOOD + b"\r\n\x1a",
    "lengths are wrong": b"00000" + GOOD[5:],
    "its terminators": GOOD[:24]
    + re.sub(rb"(...).{9}", rb"\g<1>000000000", GOOD[24:60])
    + GOOD[60:],
    "are wrong": GOOD[:39] + b"0007" + GOOD[43:].replace(b"\x1e\x1d", b"\x1d"),
    "count characters": iso(encoding="cp1251").decode("cp1251").encode(),
    "not 24 characters": GOOD[:23] + GOOD[24:],
}


@pytest.mark.parametrize("note", DAMAGE)
def test_damage_is_read_through_noted_and_mended(note):
    data = DAMAGE[note] * 2 + GOOD
    assert [record.as_marc() for record in rusmarc.read(data)] == [GOOD] * 3
    assert note in notes(data)


@pytest.mark.parametrize("page", ["utf-8", "cp1251"])
def test_data_in_another_order_than_the_directory(page):
    data = iso(encoding=page)
    turned = data[:36] + data[48:60] + data[36:48] + data[60:]
    wrong_length = turned[:27] + b"0009" + turned[31:]
    recoded = turned.decode(page).encode()
    for variant in (turned, wrong_length, recoded):
        assert fields(variant) == [[FIELDS[0], FIELDS[2], FIELDS[1]]]


def test_a_wrong_entry_in_mid_directory_gives_no_wrong_text():
    (record,) = rusmarc.read(GOOD[:39] + b"0007" + GOOD[43:])
    assert record.select(frozenset(["200"])) == [(1, *FIELDS[1])]


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("  \x1faодин\x1eдва\x1dтри", "inside a field"),
        ("\x1faТекст", "lacks indicators"),
        ("1\x1faТекст", "lacks indicators"),
        ("1 Текст\x1faТекст", "before its first subfield"),
        ("  \x1fаТекст", "not a Latin letter"),
        ("  \x1fa" + "я" * 60_000, "longer than ISO 2709 allows"),
    ],
    ids=range(6),
)
def test_odd_fields_are_kept_and_noted(content, note):
    stored = [FIELDS[0], ("300", content), *FIELDS[1:]]
    data = iso(stored) + GOOD
    assert fields(data) == [stored, FIELDS]
    assert note in notes(data)


@pytest.mark.parametrize("broken", [GOOD[:70], b"not a record\x1d"])
def test_an_unreadable_record_is_named_and_the_rest_are_read(broken):
    errors = []
    assert fields(GOOD + broken + GOOD, on_error=errors.append) == [FIELDS] * 2
    assert [(e.position, e.offset, e.data) for e in errors] == [(2, len(GOOD), broken)]
    with pytest.raises(RecordError, match="record 2"):
        fields(GOOD + broken + GOOD)


@pytest.mark.parametrize("name", ["marcxml.xml", "oai.xml", "array.json", "ruslan.xml"])
@pytest.mark.parametrize("lost", [3, 14, 60, 200])
def test_a_file_cut_short_keeps_what_is_before_the_cut(name, lost):
    data = (FORMATS / name).read_bytes()
    errors = []
    assert fields(data[: -lost - 1], on_error=errors.append)[0] == EXPECTED[0]
    assert ["cut short" in str(error) for error in errors] == [True]


def test_a_gzip_cut_short_says_so():
    errors = []
    assert fields(gzip.compress(GOOD * 3)[:-6], on_error=errors.append) == [FIELDS] * 3
    assert "cut short" in str(errors[0])


def test_marc21_is_refused_by_name():
    foreign = iso([("001", "m"), ("245", "10\x1faTitle"), ("700", "1 \x1faLee")])
    errors = []
    assert fields(foreign + GOOD, on_error=errors.append) == [FIELDS]
    assert [(type(error), error.id) for error in errors] == [(Marc21Error, "m")]


@pytest.mark.parametrize(
    ("data", "seems"),
    [
        (b"", "empty"),
        (b"%PDF-1.4\n700 #1$aX", "PDF"),
        (b"PK\x03\x04....", "ZIP"),
        (b"<!DOCTYPE html><html></html>", "web page"),
        (b"<OAI-PMH><error/></OAI-PMH>", "OAI-PMH"),
        (b'{"a": 1}', "JSON"),
        (b"author;title\nLee;Poems\n", "table"),
        (b"Dear colleague", "text"),
        (b"\x1f\x8b\x08 broken gzip", "gzip"),
    ],
)
def test_a_foreign_file_is_named(data, seems):
    with pytest.raises(FileError, match=seems):
        fields(data)


class Endless(io.RawIOBase):
    def __init__(self, opening, filler):
        self.opening, self.filler, self.given = opening, filler, 0

    def read(self, size):
        data, self.opening = self.opening + self.filler * (size // len(self.filler)), b""
        self.given += len(data)
        assert self.given < 70 * 2**20
        return data


@pytest.mark.parametrize(
    ("opening", "filler"),
    [
        (GOOD[:70], b"x"),
        (GOOD, b"\0"),
        (b"<record><leader>", b"x"),
        (b"<collection>", b" "),
        (b"<collection><!--", b"x"),
        (b'{"leader": "', b"x"),
        (b"700 #1$a", b"x"),
        (b"#700: ^A", b"x"),
    ],
)
def test_an_endless_record_is_refused(opening, filler):
    with pytest.raises(FileError, match="limit"):
        fields(Endless(opening, filler))


@pytest.mark.parametrize(
    "data", [b"<record><leader/>" + b"<a>" * 99_999, b'{"fields": ' + b"[" * 99_999], ids=range(2)
)
def test_deep_nesting_is_refused(data):
    with pytest.raises(RecordError, match="nested"):
        fields(data)


def test_no_entity_is_resolved():
    head = '<!DOCTYPE record [<!ENTITY x "text">]>'
    with pytest.raises(RecordError, match="entity"):
        fields(f'{head}<record><controlfield tag="001">&x;</controlfield></record>'.encode())


def test_real_exports_read_whole(corpus):
    rows = [line.split("\t") for line in (corpus / "index.tsv").read_text("utf-8").splitlines()[1:]]
    for name, container, encoding, count, *_ in rows:
        if container != "foreign":
            records = list(rusmarc.read(corpus / name))
            assert len(records) == int(count), name
            assert {record.encoding for record in records} <= {encoding, None}, name
