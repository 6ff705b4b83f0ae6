"""Writing loses nothing, and an edit changes nothing but what it names."""

import copy
import io
import pickle
import shutil
import subprocess
from xml.etree import ElementTree

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_records_reading import (
    EXPECTED,
    FIELDS,
    FORMATS,
    GOOD,
    declared,
    every_sample,
    fields,
    iso,
)

import rusmarc
from rusmarc.messages import RusmarcError
from rusmarc.records.errors import UnwritableError
from rusmarc.records.record import Record

WRITTEN = ("iso2709", "marcxml", "marcxchange", "ruslan", "json", "jsonl", "lines")
NAMES = frozenset(map(str, range(700, 800)))


def written(records, **options):
    out = io.BytesIO()
    rusmarc.write(records, out, **options)
    return out.getvalue()


PIECES = [
    *"aZ1 яЁә#_\\$^{}<>&\"'\t\n\r\x07\x1e\x1d\x85\x98\xa0\u2028😀",
    "{dollar}",
    "]]>",
    "</record>",
]
texts = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)
subfields = st.tuples(st.sampled_from(["a", "4", "б", "$", " ", "1700", "1001", "1"]), texts)
contents = st.builds(
    lambda head, parts: "\x1f".join([head, *map("".join, parts)]),
    st.sampled_from(["  ", " 1", "02"]) | texts,
    st.lists(subfields, max_size=3),
)
entries = st.tuples(st.just("005"), texts) | st.tuples(
    st.sampled_from(["461", "700", "LOC"]), contents
)


@pytest.mark.parametrize("format", WRITTEN)
@settings(max_examples=150)
@given(st.lists(st.lists(entries, max_size=3), min_size=1, max_size=2))
def test_write_then_read_is_the_identity(format, drawn):
    stored = [[FIELDS[1], *more] for more in drawn]
    original = b"".join(map(iso, stored))
    data = written(rusmarc.read(original), format=format)
    assert fields(data) == stored
    assert written(rusmarc.read(data), format="iso2709") == original
    if data.startswith(b"<"):
        assert len(ElementTree.fromstring(data)) == len(stored)


SEEDS = [GOOD * 2, iso(encoding="cp1251") * 2, *(p.read_bytes() for p in sorted(FORMATS.iterdir()))]
slips = st.tuples(
    st.floats(0, 1),
    st.integers(0, 30),
    st.binary(max_size=3) | st.sampled_from([bytes([b]) for b in b'\x1d\x1e\x1f09<>"{}[$^\n&']),
)


@settings(max_examples=500)
@given(st.sampled_from(SEEDS), st.lists(slips, min_size=1, max_size=3), st.sampled_from(WRITTEN))
def test_mangled_bytes_give_records_or_a_named_error(data, slips, format):
    for share, lost, new in slips:
        at = int(share * len(data))
        data = data[:at] + new + data[at + lost :]
    errors = []
    try:
        records = list(rusmarc.read(data, on_error=errors.append))
    except RusmarcError as error:
        records, errors = [], [error]
    assert records or errors
    for record in records:
        record.select(NAMES), str(record)
    for options in ({}, {"format": format}):
        written(records, on_error=errors.append, **options)
    assert all("<bytes>" in str(error) for error in errors)


@pytest.mark.parametrize("page", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("path", sorted(FORMATS.iterdir()), ids=lambda path: path.name)
def test_an_edit_changes_only_its_own_text(path, page):
    text = path.read_text("utf-8").replace("\n", "\r\n")
    text = text.replace("UTF-8", {"utf-16": "UTF-16", "cp1251": "windows-1251"}.get(page, "UTF-8"))
    records = list(rusmarc.read(text.encode(page)))
    wanted = records[0].select(frozenset(["461", "700"]))
    edit = {at: [(tag, content.replace("Пушкин", "Белкин"))] for at, tag, content in wanted}
    data = written([records[0].edited(edit), records[1]])
    expected = text.replace("Пушкин", "Белкин").replace("Белкинские", "Пушкинские").encode(page)
    if path.name in ("oai.xml", "sru-packed.xml"):
        assert fields(data) == fields(expected)
        assert len(ElementTree.fromstring(data)) == 2
    else:
        assert data.decode(page) == expected.decode(page)


@given(
    st.dictionaries(
        st.integers(0, 2), st.lists(entries | contents.map(lambda c: ("200", c)), max_size=2)
    )
)
def test_an_edited_record_is_what_packing_it_anew_would_give(changes):
    stored = [entry for at, old in enumerate(FIELDS) for entry in changes.get(at, [old])]
    assert next(rusmarc.read(GOOD)).edited(changes).as_marc() == iso(stored)


def test_an_edit_leaves_the_order_of_the_data():
    def turned(data):
        return data[:36] + data[48:60] + data[36:48] + data[60:]

    new = ("200", "1 \x1faСказки")
    edited = next(rusmarc.read(turned(GOOD))).edited({2: [new]})
    assert edited.as_marc() == turned(iso([FIELDS[0], new, FIELDS[2]]))


@every_sample
def test_fields_can_be_dropped_and_added(path):
    record = next(rusmarc.read(path))
    edited = record.edited({0: [], 4: [FIELDS[2], ("701", " 1\x1faЛи")]})
    assert fields(written([edited])) == [[*EXPECTED[0][1:4], FIELDS[2], ("701", " 1\x1faЛи")]]
    assert list(record.entries()) == EXPECTED[0]


@every_sample
def test_marcxml_is_standard_whatever_the_dialect_was(path):
    records = pymarc.parse_xml_to_array(
        io.BytesIO(written(rusmarc.read(path), format="marcxml")), True
    )
    assert [list(Record.of(record).entries()) for record in records] == EXPECTED


def test_recoding_sets_100a_composes_letters_and_keeps_the_leader():
    leader = b"00000nam0a22000003i 4504"
    source = iso([declared("50"), ("700", " 1\x1faТолстои\u0306")], leader=leader)
    target = iso([declared("0179"), ("700", " 1\x1faТолстой")], "cp866", leader)
    assert written(rusmarc.read(source), encoding="cp866") == target


def test_recoding_an_authority_record_uses_its_own_positions():
    def authority(sets, page):
        stored = [("100", f"  \x1fa20240101arusy{sets}    ca0"), ("200", FIELDS[2][1])]
        return iso(stored, page, b"00000nx  a2200000   450 ")

    assert written(rusmarc.read(authority("50  ", "utf-8")), encoding="cp1251") == authority(
        "0189", "cp1251"
    )


@pytest.mark.parametrize(
    ("extra", "options", "cause"),
    [
        ([("700", " 1\x1faѲедоровъ")], {"encoding": "cp1251"}, "700 holds “Ѳ”"),
        ([("700", " 1\x1faѲедоровъ")], {"encoding": "cp1251", "format": "lines"}, "700 holds “Ѳ”"),
        ([("330", "  \x1fa" + "я" * 5000)], {}, "field 330"),
        ([("330", "  \x1fa" + "я" * 4000)] * 13, {}, "99999"),
    ],
)
def test_what_does_not_fit_is_refused_and_the_old_file_stays(tmp_path, extra, options, cause):
    target = tmp_path / "out.iso"
    target.write_bytes(b"earlier")
    with pytest.raises(UnwritableError, match=cause) as caught:
        rusmarc.write(rusmarc.read(GOOD + iso(FIELDS + extra)), target, **options)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.position, error.id, error.data) == (2, "r1", iso(FIELDS + extra))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.parametrize("format", ["marcxml", "json"])
def test_xml_and_json_hold_any_letter_in_any_code_page(format):
    stored = [*FIELDS, ("701", " 1\x1faѲедоровъ 😀")]
    assert fields(written(rusmarc.read(iso(stored)), format=format, encoding="koi8-r")) == [stored]


def test_changes_made_through_pymarc_are_seen():
    (record,) = rusmarc.read(iso(encoding="cp1251"))
    assert [field.tag for field in record] == ["001", "200", "700"]
    assert record.as_marc() == iso(encoding="cp1251")
    record["700"]["a"] = "Белкин"
    record.remove_fields("001")
    record.leader.record_status = "c"
    stored = [FIELDS[1], ("700", " 1\x1faБелкин\x1fbА. С.")]
    for same in (
        record,
        copy.copy(record),
        copy.deepcopy(record),
        pickle.loads(pickle.dumps(record)),
    ):
        assert same.select(NAMES) == [(1, *stored[1])]
        assert same.as_marc() == iso(stored, "cp1251", b"00000cam0 2200000 i 450 ")
    record["700"]["a"] = "Ѳедоровъ"
    with pytest.raises(UnwritableError):
        record.as_marc()


def test_plain_pymarc_records_are_written():
    plain = pymarc.Record(GOOD, force_utf8=True)
    raw = pymarc.Record(iso(encoding="cp1251"), to_unicode=False)
    assert written([plain, raw]) == GOOD * 2


def irbis_names(record):
    return [f"{tag} {content}".replace("\x1f", "$") for _, tag, content in record.select(NAMES)]


def test_irbis_names_are_shown_as_rusmarc_from_text_and_iso():
    for format in ("irbis", "iso2709"):
        records = list(rusmarc.read(FORMATS / "irbis.txt"))
        records[0].remove_fields("1119")
        first, second = rusmarc.read(written(records, format=format))
        assert irbis_names(first) + irbis_names(second) == [
            "700  1$aПушкин$bА.С.$gАлександр Сергеевич",
            "702  1$aПанков$bИ.$4340$4730",
            "700  0$aПетр$dI$cВеликий",
            "710 12$aПушкинские чтения$d5$eПсков$f1999",
            "710 02$aРоссийская академия наук$cМосква",
        ]


def test_an_irbis_edit_keeps_what_was_not_shown():
    record = next(rusmarc.read(FORMATS / "irbis.txt"))
    edit = {4: [("702", " 1\x1faПанков\x1fbИ. П.\x1ff1950-\x1f4340\x1f4730")]}
    assert (
        "#702: ^4340 ред.^aПанков^bИ. П.^5730 пер.^f1950-\n"
        in written([record.edited(edit)]).decode()
    )
    for refused in ({3: [("700", " 1\x1faПушкин\x1fo0000")]}, {2: [FIELDS[1]]}):
        with pytest.raises(UnwritableError, match="ИРБИС"):
            record.edited(refused)


@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="yaz is not installed")
@pytest.mark.parametrize(
    ("format", "name", "page"),
    [
        ("iso2709", "marc", "utf-8"),
        ("iso2709", "marc", "cp1251"),
        ("marcxml", "marcxml", "utf-8"),
        ("marcxchange", "marcxchange", "utf-8"),
    ],
)
def test_yaz_reads_what_we_write(tmp_path, format, name, page):
    path = tmp_path / "out"
    rusmarc.write(rusmarc.read(FORMATS / "lines.txt"), path, format=format, encoding=page)
    command = ["yaz-marcdump", "-i", name, "-o", "line", "-f", page, "-t", "utf-8", path]
    dump = subprocess.run(command, capture_output=True, check=True).stdout
    assert fields(dump) == fields(path)
    assert "700  1 $a Пушкин $b А. С." in dump.decode()


def test_real_exports_survive_every_format(corpus):
    for name in ("liber-cp866.mrc", "irbis-demo.iso", "cyrillic-leader.iso", "line-dump.mrc"):
        records = list(rusmarc.read(corpus / name))[:200]
        expected = [[entry for entry in r.entries() if entry[0] != "100"] for r in records]
        for format in WRITTEN:
            back = fields(written(records, format=format))
            assert [[entry for entry in r if entry[0] != "100"] for r in back] == expected
