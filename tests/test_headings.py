"""Headings through the library. Rows with a clause are the standards' own examples."""

import dataclasses
import pickle
import re
from itertools import pairwise

import pymarc
import pytest
from catalogues import field, record
from fields import table
from hypothesis import given
from hypothesis import strategies as st

import rusmarc

CASES = table("headings.tsv")
NAME_TAGS = [
    str(tag)
    for first, last in [
        (700, 703),
        (710, 713),
        (716, 716),
        (720, 723),
        (730, 730),
        (740, 742),
        (790, 794),
    ]
    for tag in range(first, last + 1)
]
TEXT = st.text('АВСПаеиновёӘәіѣAab12 .,-;:()"«?\u0306\xad\x98', max_size=14)
FIELDS = st.builds(
    pymarc.Field,
    st.sampled_from(NAME_TAGS),
    st.builds(pymarc.Indicators, st.sampled_from(" 01"), st.sampled_from(" 012")),
    st.lists(st.builds(pymarc.Subfield, st.sampled_from("aabcdefght349"), TEXT), max_size=6),
)


def heading(line):
    return rusmarc.heading(field(line))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["heading"][:40])
def test_heading_prints_as_its_standard_asks(case):
    words = case["options"].split()
    options = {w[2:]: v for w, v in pairwise(words) if w.startswith("--")}
    assert heading(case["field"]).render(as_is="--as-is" in words, **options) == case["heading"]


@pytest.mark.parametrize("tag", NAME_TAGS)
def test_every_name_tag_gives_a_heading(tag):
    assert str(heading(f"{tag} ##$aМелодия")) == "Мелодия."


@given(FIELDS)
def test_field_comes_back_whole(original):
    found = rusmarc.heading(original)
    if found:
        back = found.to_field()
        assert (back.tag, back.indicators, back.subfields) == (
            original.tag,
            original.indicators,
            original.subfields,
        )


@given(FIELDS, st.sampled_from(["gost-2023", "gost-2000", "dstu-2007"]))
def test_any_heading_ends_in_a_stop_and_shows_no_control(original, standard):
    found = rusmarc.heading(original)
    if found:
        text = found.render(standard=standard)
        assert text[-1] in ".?"
        assert not re.search("[\x00-\x1f\x80-\x9f\xad]", text)


def test_person_has_its_parts_as_values():
    person = heading("702 #1$3RU\\X\\7$aДюма$bА.$gАлександр$cотец$f1802-1870$4730$4999")
    assert isinstance(person, rusmarc.Person)
    assert (person.name, person.initials, person.forenames) == ("Дюма", "А.", "Александр")
    assert (person.additions, person.level, person.authority_id) == (
        ("отец",),
        "secondary",
        "RU\\X\\7",
    )
    assert person.roles == (rusmarc.Role("730", "переводчик", "translator"), rusmarc.Role("999"))
    assert (person.dates.start.year, person.dates.end.year) == (1802, 1870)


def test_body_has_units_with_their_own_qualifiers():
    body = heading("710 02$aЭрмитаж$cСанкт-Петербург$bКонференция$d5-я$f2001$eКазань")
    museum, meeting = body.units
    assert (museum.name, museum.qualifiers, museum.number) == (
        "Эрмитаж",
        ("Санкт-Петербург",),
        None,
    )
    assert (meeting.number, meeting.dates.start.year, meeting.place) == ("5", 2001, "Казань")


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("1946-", {"year": 1946, "approximate": False}, None),
        ("род. 1946", {"year": 1946}, None),
        ("ум. 1521", None, {"year": 1521}),
        ("ок. 1439-1515", {"year": 1439, "relation": "about", "approximate": True}, {"year": 1515}),
        ("1314?-1392", {"year": 1314, "uncertain": True}, {"year": 1392}),
        ("384-322 до н. э.", {"year": 384, "bc": True}, {"year": 322, "bc": True}),
        ("2-я пол. 11 в.", {"century": 11, "part": "second_half"}, None),
        ("XII—XIII вв.", {"century": 12}, {"century": 13}),
        ("1758 или 1763-1848", {"alternatives": (1763,)}, {"year": 1848}),
        ("эпоха Тан", None, None),
    ],
)
def test_dates_are_values(text, start, end):
    dates = heading(f"700 #0$aИмя$f{text}").dates
    assert dates.text == text
    for found, wanted in ((dates.start, start), (dates.end, end)):
        assert (found and {key: getattr(found, key) for key in wanted}) == wanted


def test_heading_is_an_immutable_value():
    one, other = heading("700 #1$aБунин$bИ. А."), heading("700 #1$aБунин$bИ. А.")
    assert {one, other, pickle.loads(pickle.dumps(one))} == {one}
    with pytest.raises(dataclasses.FrozenInstanceError):
        one.tag = "701"


def test_to_field_takes_only_a_tag_of_the_same_kind():
    person = heading("700 #1$aБунин$bИ. А.")
    assert person.to_field("701").tag == "701"
    with pytest.raises(ValueError, match="710"):
        person.to_field("710")


def test_no_name_or_another_tag_gives_no_heading():
    assert heading("702 #1$bА. С.$4730") is None
    assert heading("200 1#$aПовести") is None


@pytest.mark.parametrize("code", "69")
def test_variant_knows_the_field_that_it_varies(code):
    _, gorky, variant = rusmarc.headings(
        record(
            "700 #1$aБунин$bИ.",
            f"701 #1${code}z01790$aГорький$bМ.",
            f"790 #1${code}z01701$aПешков$bА.",
        )
    )
    assert (variant.level, variant.varies) == ("variant", gorky)


def test_embedded_names_belong_to_the_linked_item():
    volume = record("461 #0$12001#$aСочинения$1700#1$aГоголь$bН. В.", "702 #1$aМанн$bЮ. В.")
    assert [h.name for h in rusmarc.headings(volume)] == ["Манн"]
    assert rusmarc.headings(volume, main=True, embedded=True) == []
    assert [(h.name, h.host) for h in rusmarc.headings(volume, embedded=True)] == [
        ("Гоголь", "461"),
        ("Манн", None),
    ]


def test_indicator_makes_a_uniform_title_the_main_heading():
    assert [
        h.tag for h in rusmarc.headings(record("500 11$aКоран", "702 #1$aКулиев"), main=True)
    ] == ["500"]
    assert [
        h.tag for h in rusmarc.headings(record("500 10$aГамлет", "700 #1$aШекспир"), main=True)
    ] == ["700"]


def test_plain_pymarc_record_gives_headings():
    plain = pymarc.Record()
    plain.add_field(field("700 #1$aПушкин$bА.С."))
    assert [str(h) for h in rusmarc.headings(plain)] == ["Пушкин, А. С."]


def test_unknown_standard_is_refused_by_name():
    with pytest.raises(rusmarc.ConfigError, match="gost-2023"):
        heading("700 #1$aБунин").render(standard="gost-1984")
