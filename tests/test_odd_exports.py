"""Exports that look sound at a glance: each is read rightly, or refused aloud."""

import io
import json

import pytest
from irbis_base import own
from test_records_reading import fields, iso

import rusmarc

LEADER = "00000naa2 2200000 i 450 "
NAME = [("001", "r"), ("200", "1 \x1faПовести"), ("700", " 1\x1faПушкин\x1fbА.С.")]
XML = (
    '<record><datafield tag="700" ind1=" " ind2="1"><subfield code="a">Пушкин</subfield>'
    '<subfield code="b">А.С.</subfield></datafield></record>'
)
JSON = (
    '{"fields": [{"700": {"ind1": " ", "ind2": "1",'
    ' "subfields": [{"a": "Пушкин"}, {"b": "А.С."}]}}]}'
)
OPAC = (
    '{"fields": [{"tag": "000", "data": "' + LEADER + '"}, {"tag": "700", "ind1": " ", "ind2": "1",'
    ' "subfields": [{"code": "a", "data": "Пушкин"}, {"code": "b", "data": "А.С."}]}]}'
)
IRBIS = own("700: ^AПушкин^BА.С.")
ALEPH = "".join(
    f"00000000{number} {line}\n"
    for number in (1, 2)
    for line in (
        "FMT   L BK",
        f"LDR   L {LEADER.replace(' ', '^')}",
        "001   L r",
        "100   L $$a20240312d1999^^^^u^^y0rusy50^^^^^^ca",
        "700 1 L $$aПушкин$$bА.С.",
    )
)
SOUND = {
    "Aleph": ALEPH,
    "an instruction in a subfield": XML.replace("А.С.", "А.С.<?check it?>") * 2,
    "fields of the envelope": f'{{"fields": [{{"name": "id"}}], "docs": [{JSON}, {JSON}]}}',
    "no fields in the envelope": f'{{"fields": [], "_source": {JSON}}}\n' * 2,
    "a leader among the fields": f"[{OPAC}, {OPAC}]",
    "ИРБИС files appended": ("\ufeff" + IRBIS) * 2,
    "ИРБИС with no stars": IRBIS.replace("*****", "") * 2 + "Всего 2 записи\r\n",
    "ИРБИС's view": IRBIS.replace(": ", "/1:_") * 2,
}


def fixed(data):
    out = io.BytesIO()
    assert rusmarc.fix_files(data, out).status == 0
    return out.getvalue()


@pytest.mark.parametrize("kind", SOUND)
def test_both_records_are_read_and_fixed_where_they_lie(kind):
    first, second = fields(SOUND[kind].encode())
    assert first == second
    assert first[-1][1].endswith(("Пушкин\x1fbА.С.", "Пушкин\x1fBА.С."))
    assert fixed(SOUND[kind].encode()).decode() == SOUND[kind].replace("А.С.", "А. С.")


@pytest.mark.parametrize("text", [ALEPH, OPAC])
def test_the_leader_is_found(text):
    assert next(rusmarc.read(text.encode())).leader_text == LEADER


def test_aleph_spells_a_coded_blank_as_a_caret():
    assert fields(ALEPH.encode())[0][1] == ("100", "  \x1fa20240312d1999    u  y0rusy50      ca")


@pytest.mark.parametrize(
    "text",
    [
        XML + XML.replace('<subfield code="a">Пушкин</subfield>', '<subfeld code="a">П</subfeld>'),
        XML + XML.replace("<record>", '<record><controlfeld tag="001">r</controlfeld>'),
        f"[{JSON}, {json.dumps(JSON)}]",
        f'[{JSON}, {{"l": "", "df": [{{"tag": "700", "sf": []}}]}}]',
        f"[{OPAC}, {OPAC.replace('data', 'value')}]",
        IRBIS + IRBIS.replace("*****\r\n", "") + IRBIS,
        IRBIS + IRBIS.replace("#700", "700"),
        IRBIS + IRBIS.replace("#700:", "#700"),
    ],
)
def test_what_would_be_misread_is_reported(text):
    errors = []
    assert (len(fields(text.encode(), on_error=errors.append)), len(errors)) == (1, 1)


def test_json_may_have_numbers_and_a_field_with_no_subfields():
    text = '{"fields": [{"001": 17}, {"200": {"subfields": [{"a": 0}]}}, {"300": {"ind1": "1"}}]}'
    assert fields(text.encode()) == [[("001", "17"), ("200", "  \x1fa0"), ("300", "1 ")]]


def test_a_field_with_no_subfields_keeps_its_indicators():
    text = '<record><datafield tag="300" ind1="1" ind2="2">Текст</datafield></record>'
    assert fields(text.encode()) == [[("300", "12Текст")]]


def test_a_title_and_a_footer_around_iso_2709_are_kept_and_named(run):
    def export(initials):
        record = iso([(tag, text.replace("А.С.", initials)) for tag, text in NAME])
        return "Март\r\n".encode() + record + b"^" * 40 + record + "\r\nВсего 2".encode()

    assert fixed(export("А.С.")) == export("А. С.")
    done = run("convert", "-", "-o", "out.xml", stdin=export("А."))
    assert (done.status, "Places: 2" in done.err, "Март" in done.err) == (0, True, True)


def test_a_wrapped_year_is_no_irbis_tag():
    (record,) = fields(own("700: ^AБлок^F1880-\r\n1921^Cпоэт").encode())
    assert record[-1] == ("700", "\x1fAБлок\x1fF1880-1921\x1fCпоэт")


def test_iso_2709_wrapped_with_bare_returns():
    record = iso(NAME)
    assert fields(record[:80] + b"\r" + record[80:] + b"\r") == [NAME]


@pytest.mark.parametrize("surname", ["Салтыков-\nЩедрин", "Салтыков\r\n  -Щедрин"])
@pytest.mark.parametrize(
    "export",
    [
        lambda name: XML.replace("Пушкин", name).encode(),
        lambda name: JSON.replace('"Пушкин"', json.dumps(name)).encode(),
        lambda name: IRBIS.replace("Пушкин", name).encode(),
        lambda name: iso([(tag, text.replace("Пушкин", name)) for tag, text in NAME]),
    ],
)
def test_a_line_break_inside_a_double_surname(export, surname):
    for data in (export(surname), fixed(export(surname))):
        (heading,) = rusmarc.headings(next(rusmarc.read(data)))
        assert heading.render() == "Салтыков-Щедрин, А. С."


def test_a_subfield_with_markup_is_left_as_it_was(run):
    marked = XML.replace("А.С.", "<i>А.</i>С.")
    done = run("fix", "-", "-o", "-", stdin=marked + XML)
    assert (done.status, "left as it was" in done.err) == (1, True)
    assert done.out == marked + XML.replace("А.С.", "А. С.")
