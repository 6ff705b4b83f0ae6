"""The JSON of Руслан-Нео and of OPAC-Global reads as any other, and keeps its shape."""

import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_records_reading import fields
from test_records_writing import subfields, texts, written

import rusmarc
from rusmarc.records import input_file
from rusmarc.records.record import Record

EXPECTED = [
    ("001", "r1"),
    ("200", "1 \x1faПовести"),
    ("461", " 0\x1f1001s1\x1f1700 1\x1faГоголь\x1fbН. В."),
    ("700", " 1\x1faПушкин\x1fbА. С."),
]


def junimarc(gap=" "):
    def field(tag, marks, **values):
        subfields = [{"id": code, "d": text} for code, text in values.items()]
        return {"tag": tag, "i1": marks[0], "i2": marks[1], "sf": subfields}

    linked = {
        "cf": [{"tag": "001", "d": "s1"}],
        "df": [field("700", " 1", a="Гоголь", b=f"Н.{gap}В.")],
    }
    name = field("700", " 1", a="Пушкин", b=f"А.{gap}С.")
    name["sf"][1]["by"] = name["origin"] = "op3"
    host = field("461", " 0") | {"esf": [{"id": "1", **linked}]}
    record = {
        "l": "00000nam0 2200000 i 450 ",
        "cf": [{"tag": "001", "d": "r1"}],
        "df": [field("200", "1 ", a="Повести"), host, name],
    }
    item = {"recordData": {"content": [{"syntax": "1.2", "record": record}]}, "recordPosition": 1}
    return {"numberOfRecords": 2, "records": {"record": [item, item]}}


def opac(gap=" "):
    def field(tag, marks, **values):
        subfields = [{"code": code, "data": text} for code, text in values.items()]
        return {"tag": tag, "ind1": marks[0], "ind2": marks[1], "subfields": subfields}

    host = field("461", "#0")
    host["subfields"] = [
        {"code": "1", "data": {"tag": "001", "data": "s1"}},
        {"code": "1", "data": [field("700", "#1", a="Гоголь", b=f"Н.{gap}В.")]},
    ]
    name = field("700", "#1", a="Пушкин", b=f"А.{gap}С.") | {"origin": "op3"}
    listed = [{"tag": "001", "data": "r1"}, field("200", "1#", a="Повести"), host, name]
    item = {"id": "7", "attributes": {"fields": listed, "leader": "00000nam0#2200000#i#450#"}}
    return {"meta": {"count": 2}, "data": [item, item]}


each_dialect = pytest.mark.parametrize("reply", [junimarc, opac])
SAVINGS = [
    {"ensure_ascii": False},
    {"ensure_ascii": False, "indent": 4},
    {"ensure_ascii": False, "indent": "\t", "sort_keys": True},
    {"separators": (",", ":")},
]


@each_dialect
@pytest.mark.parametrize("saving", SAVINGS)
def test_a_reply_is_read_and_fixed_in_its_own_shape(reply, saving, tmp_path):
    right, wrong = (json.dumps(reply(gap), **saving).encode() for gap in (" ", ""))
    assert fields(right) == [EXPECTED] * 2
    assert str(next(rusmarc.read(right)).leader) == "00000nam0 2200000 i 450 "
    assert rusmarc.fix_files(wrong, tmp_path / "out.json").status == 0
    assert (tmp_path / "out.json").read_bytes() == right


@each_dialect
def test_convert_gives_marc_in_json_and_names_what_it_left(reply, run, tmp_path):
    done = run("convert", "-", "-o", "out.json", stdin=json.dumps(reply()))
    assert json.loads((tmp_path / "out.json").read_bytes())[0]["fields"][0] == {"001": "r1"}
    assert (done.status, "origin" in done.err) == (0, True)


@each_dialect
@pytest.mark.parametrize("size", range(1100, 1500, 57))
def test_records_may_straddle_chunks(reply, size, monkeypatch):
    monkeypatch.setattr(input_file, "CHUNK", size)
    assert fields(json.dumps([reply()] * 5, sort_keys=True).encode()) == [EXPECTED] * 10


@each_dialect
@pytest.mark.parametrize(
    "damage", [('"tag": "200"', '"tag" "200"'), ('"200"', '"2000"'), ('"r1"', "[1]")]
)
def test_a_damaged_record_goes_to_the_rejects(reply, damage, tmp_path):
    text = json.dumps(reply(), ensure_ascii=False).replace(*damage, 1)
    assert rusmarc.fix_files(text.encode(), tmp_path / "out.json").status == 1
    assert fields(tmp_path / "out.json") == [EXPECTED]
    assert "Пушкин" in (tmp_path / "out.json.rejects").read_text("utf-8")


contents = st.builds(
    lambda head, parts: "\x1f".join([head, *map("".join, parts)]),
    st.sampled_from(["  ", " 1", "02"]),
    st.lists(subfields | st.tuples(st.just("1700 1\x1fa"), texts), max_size=3),
)


@each_dialect
@settings(max_examples=60)
@given(st.lists(st.tuples(st.sampled_from(["461", "700"]), contents), max_size=3))
def test_any_fields_are_written_back(reply, more):
    old = next(rusmarc.read(json.dumps(reply(), indent=1).encode()))
    stored = EXPECTED[:2] + more
    old.fields = Record.from_entries(old.leader_text, stored, None, old.origin).fields
    data = written([old])
    assert fields(io.BytesIO(data)) == [stored]


def test_real_replies_come_back_as_they_were(corpus):
    path = corpus.parent / "samples" / "ruslan-neo.json"
    out = io.BytesIO()
    wrong = path.read_bytes().replace("В. В.".encode() + b'"', "В.В.".encode() + b'"')
    rusmarc.fix_files(wrong, out, settings=rusmarc.Settings(select=("PER002",)))
    assert len(fields(out.getvalue())) == 2
    assert out.getvalue() == path.read_bytes() != wrong
    assert len(rusmarc.Authorities(path.with_name("ruslan-neo-authorities.json"))) == 2
