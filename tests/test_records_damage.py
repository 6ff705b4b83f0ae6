"""Damage is read through or named, and limits give a quick refusal."""

import gzip
import io
import re

import pytest
from test_records_reading import EXPECTED, FIELDS, FORMATS, GOOD, fields, iso, notes

import rusmarc
from rusmarc.messages import FileError
from rusmarc.records.errors import Marc21Error, RecordError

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


def test_a_last_entry_of_no_length_is_noted_and_mended(run):
    base = int(GOOD[12:17])
    data = GOOD[: base - 10] + b"0000%05d" % (len(GOOD) - base - 1) + GOOD[base - 1 :]
    assert "lengths are wrong" in run("headings", "-", stdin=data).err
    assert run("convert", "-", "-o", "-", stdin=data).data == GOOD


def test_a_wrong_entry_in_mid_directory_gives_no_wrong_text():
    (record,) = rusmarc.read(GOOD[:39] + b"0007" + GOOD[43:])
    assert record.select(frozenset(["200"])) == [(1, *FIELDS[1])]
    assert record.as_marc() == GOOD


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
        (b"700 #1$a", b"\n"),
        (b"<record>", b"<!-- -->"),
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
