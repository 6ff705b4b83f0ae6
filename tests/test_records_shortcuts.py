"""A record reads the same whatever its neighbours are, and with the directory scan on or off."""

import os
import sys
from collections import Counter

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from test_records_reading import FIELDS, FORMATS, declared, iso

import rusmarc
from rusmarc import shortcuts
from rusmarc.jobs.batch import Batch
from rusmarc.messages import FileError, RusmarcError
from rusmarc.records.errors import RecordError
from rusmarc.records.reading import Source

TAGS = frozenset(["001", "200", "700", "701", "702", "710"])
ISO5427 = iso([declared("0204"), ("200", b"1 \x1fasTIHI"), ("700", b" 1\x1fapU[KIN")])


def backwards(data):
    """The record with its directory in reverse order, and so its data in another than that."""
    entries = [data[at : at + 12] for at in range(24, int(data[12:17]) - 1, 12)]
    return data[:24] + b"".join(reversed(entries)) + data[int(data[12:17]) - 1 :]


RECORDS = [record.as_marc() for record in rusmarc.read(FORMATS.parent / "sample.txt")]
ODD_RECORDS = [
    ISO5427,
    *map(backwards, RECORDS[:3]),
    *(iso(encoding=page) for page in ("cp1251", "cp866", "koi8-r")),
    iso([("200", "1 \x1faPoems"), ("700", " 1\x1faPoe")]),
    iso([("200", "1 \x1faPoems"), ("700", b" 1\x1fa\x1bnpU[KIN")]),
    iso([("200", "\x1fAСтихи"), ("700", "\x1fAПушкин")]),
    iso([("200", "1 ^aСтихи"), ("700", " 1^aПушкин")]),
    iso([*FIELDS, ("701", "1\x1fаГоголь")]),
    iso([("008", "x"), ("245", "10\x1faСтихи")]),
]


@st.composite
def exports(draw):
    records = draw(st.lists(st.sampled_from(RECORDS) | st.sampled_from(ODD_RECORDS), max_size=5))
    data = bytearray(b"".join([*RECORDS[:3], *records]))
    for _ in range(draw(st.integers(0, 3))):
        at, gone = draw(st.integers(0, len(data))), draw(st.sampled_from([1, 1, 1, 0, 9]))
        data[at : at + gone] = [draw(st.sampled_from(b"\x1d\x1e\x1f\x1b\xd0\xff^ 0159\n"))]
    return bytes(data)


def all_that_is_read(data, encoding=None):
    seen, notes = [], Counter()
    try:
        with Source(data, encoding=encoding) as source:
            for block in source.blocks():
                for position, found in block.records(notes):
                    if isinstance(found, RecordError):
                        seen.append((position, str(found), found.data))
                    else:
                        seen.append((found.origin, found.page, found.is_irbis, found.select(TAGS)))
                        for tags in (frozenset([tag]) for tag in TAGS):
                            assert found.may_have(tags) or not found.select(tags)
    except FileError as error:
        seen.append(str(error))
    return seen, +notes


@settings(max_examples=300, derandomize=True, deadline=None)
@given(exports(), st.sampled_from([None, None, "utf-8"]))
@example(b"".join([*RECORDS, *ODD_RECORDS]), None)
@example(b"".join([*RECORDS, ISO5427]), None)
def test_directory_scan_changes_nothing(data, encoding):
    with shortcuts.turned_off("directory_scan"):
        plain = all_that_is_read(data, encoding)
    assert all_that_is_read(data, encoding) == plain


@pytest.mark.parametrize("neighbour", [iso(), iso(encoding="cp1251")])
def test_iso5427_in_a_utf8_file_whatever_its_neighbour(neighbour):
    *_, last = rusmarc.read(iso() * 20 + neighbour + ISO5427)
    assert last["700"]["a"] == "Пушкин"


def test_one_wrong_offset_misplaces_no_other_field():
    sound = backwards(iso([*FIELDS, ("701", " 1\x1faГоголь"), ("702", " 1\x1faЧехов")]))
    at = sound.index(b"001000300000")
    data = sound[:at] + b"001000390000" + sound[at + 12 :]
    (record,) = rusmarc.read(data)
    assert record.select(TAGS - {"001"}) == next(rusmarc.read(sound)).select(TAGS - {"001"})
    assert record.entries() == next(rusmarc.read(sound)).entries()


@pytest.mark.parametrize("numbers", [b"000700043", b"002800022"], ids=["another's", "two fields"])
def test_a_wrong_entry_that_fits_terminators_misreads_no_name(numbers):
    sound = iso(
        [
            ("200", "1 \x1faPoems and stories"),
            ("700", " 1\x1faПо\x1fbЭ.А.    "),
            ("801", " 0\x1faRU"),
        ]
    )
    assert sound[39:60] == b"002100022801000700043"
    (record,), (right,) = (
        rusmarc.read(data) for data in (sound[:39] + numbers + sound[48:], sound)
    )
    assert list(map(str, rusmarc.headings(record))) == list(map(str, rusmarc.headings(right)))
    assert rusmarc.fix(record).record.entries() == rusmarc.fix(right).record.entries()


def surnames(records, log):
    return [record["700"]["a"] for _, record in records]


@pytest.fixture
def export(tmp_path):
    path = tmp_path / "export.iso"
    path.write_bytes(iso([*FIELDS, ("300", "  \x1fa" + "я" * 4000)]) * 500)
    return path


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be replaced there")
def test_an_export_replaced_during_a_run_is_read_as_it_was(export):
    batch = Batch([str(export)], jobs=2)
    results = batch.run(surnames)
    first = next(results)
    newer = export.with_name("newer.iso")
    newer.write_bytes(b"\n" + export.read_bytes())
    newer.replace(export)
    assert [*first, *(name for names in results for name in names)] == ["Пушкин"] * 500
    assert not batch.failures


def test_an_export_written_over_during_a_run_stops_it(export):
    records = rusmarc.read(export)
    next(records)
    export.write_bytes(export.read_bytes().replace("Пушкин".encode(), "Гоголь".encode()))
    os.utime(export, (1, 1))  # the clock of a file system may not have ticked yet
    with pytest.raises(RusmarcError, match=r"export\.iso: the file was changed"):
        list(records)


def test_a_name_after_a_thousand_fields_is_read_and_fixed():
    copies = [("899", f"  \x1fa{number}") for number in range(1200)]
    data = iso([("200", "1 \x1faСтихи"), *copies, ("702", " 1\x1faГоголь\x1fbН.В."), *copies[:2]])
    (record,) = rusmarc.read(data)
    (fixed,) = rusmarc.read(rusmarc.fix(record).record.as_marc())
    assert fixed["702"]["b"] == "Н. В."
    assert [f["a"] for f in fixed.get_fields("899")] == [f["a"] for f in record.get_fields("899")]
