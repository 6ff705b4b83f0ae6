"""What a file holds besides the fields of its records: `fix` keeps it, `convert` names it."""

import io
import json
from xml.etree import ElementTree

import pytest
from test_accounting import SPACING, outcome
from test_records_reading import FIELDS, FORMATS, GOOD, fields, iso, notes

import rusmarc
from rusmarc.jobs.batch import Batch
from rusmarc.jobs.convert import convert_files
from rusmarc.jobs.fix import fix_files

LEADER = "00000nam0 2200000 i 450 "
XML = (
    f'<record><leader>{LEADER}</leader><controlfield tag="001">r1</controlfield>'
    '<datafield tag="700" ind1=" " ind2="1"><subfield code="a">Пушкин</subfield>'
    '<subfield code="b">А.С.</subfield></datafield></record>'
)
NAME = {"ind1": " ", "ind2": "1", "subfields": [{"a": "Пушкин"}, {"b": "А.С."}]}
RECORD = {"leader": LEADER, "fields": [{"001": "r1"}, {"700": NAME}]}
JSON = json.dumps(RECORD, ensure_ascii=False)
READ = [("001", "r1"), ("700", " 1\x1faПушкин\x1fbА.С.")]
FAULTY = [*FIELDS[:2], READ[1]]


def dumped(value, **options):
    return json.dumps(value, ensure_ascii=False, **options)


def fixed(text, page="utf-8", **options):
    summary, out, rejects, _ = outcome(fix_files, text.encode(page), settings=SPACING, **options)
    return summary.status, out.decode(options.get("to_encoding", page)), rejects.decode(page)


def spaced(text):
    return text.replace("А.С.", "А. С.")


KEPT = {
    "holdings and comments": f'<all><i><s>А 15</s>{XML}</i><!-- так --><c n="7"/>{XML}</all>',
    "attributes": XML.replace('tag="700"', "id='f7' tag='700'").replace('"b"', '"b"  by="a>b"'),
    "comments in a field": XML.replace("</subfield>", "</subfield><!-- кто? --><note/>"),
    "text before a subfield": XML.replace('ind2="1">', 'ind2="1"> см. '),
    "CDATA beside the change": XML.replace("Пушкин", "<![CDATA[Пушкин]]>"),
    "an element in the record": XML.replace("</record>", "<copy>17</copy></record>"),
    "capitals": f"<c>{XML}{XML.replace('record', 'Record').replace('datafield', 'DataField')}</c>",
    "a leader as a field": XML.replace("<leader", '<controlfield tag="LDR"').replace(
        "</leader", "</controlfield"
    ),
    "a packed reply": "<data>{}</data>".format(XML.replace("<", "&lt;").replace(">", "&gt;")),
    "a JSON envelope": dumped({"items": [{"id": 1, "content": RECORD}], "total": 1}, indent=3),
    "compact JSON": dumped([RECORD, RECORD], separators=(",", ":")),
    "other keys first": dumped({"codes": ['}"'], "meta": {"fields": ["a"], "b": {}}, **RECORD}),
    "a key in the field": JSON.replace('"ind1"', '"by": "op3", "ind1"'),
    "titles": "Выгрузка\n\n001 r1\n700 #1$aПушкин$bА.С.\n\n-----\n\nИтого: 1\n",
}


@pytest.mark.parametrize("page", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("case", KEPT)
def test_fix_changes_nothing_but_the_name(case, page):
    assert fixed(KEPT[case], page) == (0, spaced(KEPT[case]), "")


def test_fix_keeps_the_filler_of_iso_2709():
    data = b"\xef\xbb\xbf%s\r\n%s\r\n\x1a"
    assert outcome(fix_files, data % (iso(FAULTY), GOOD), settings=SPACING)[1] == data % (
        GOOD,
        GOOD,
    )


def test_the_frame_is_recoded_with_the_records():
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n<c><i>Ѳ я</i>{XML}<![CDATA[ѣ]]></c>'
    _, out, _ = fixed(text, to_encoding="cp1251")
    assert "".join(ElementTree.fromstring(out.encode("cp1251")).itertext()) == spaced(
        "".join(ElementTree.fromstring(text.encode()).itertext())
    )


@pytest.mark.parametrize(
    ("case", "named"),
    [
        ("holdings and comments", "Places: 2; the first, at byte 0: “А 15"),
        ("attributes", "“by=”"),
        ("comments in a field", "“<note>”"),
        ("an element in the record", "“<copy>”"),
        ("a JSON envelope", '"items"'),
        ("other keys first", "“codes”"),
        ("a key in the field", "“by”"),
        ("titles", "Выгрузка"),
    ],
)
def test_convert_names_what_it_left_behind(case, named):
    summary, out, *_ = outcome(convert_files, KEPT[case].encode(), "out.iso")
    assert (summary.status, fields(out)[0]) == (0, READ)
    assert any(named in note.en and "left behind" in note.en for note in summary.notes)


@pytest.mark.parametrize(
    ("shape", "broken"),
    [
        ("<c>{0}{1}{0}</c>", XML.removeprefix("<record>")),
        ("<c>{0}{1}{0}</c>", "<!-- проверить ->"),
        ("<c>{0}{1}{0}<!-- конец --></c>", "<!-- проверить ->"),
        ("<c>{0}<item>{1}</item>{0}</c>", XML[8:-9]),
        ("<c>{0}{1}{0}</c>", XML[:-9] + XML[8:]),
        ("<c>{0}{1}{0}</c>", XML.replace("</subfield>", "</subfield>Сергеевич", 1)),
        ("<c>{0}{1}{0}</c>", XML.replace('code="a"', 'code="ab"')),
        ("<c>{0}{1}{0}</c>", XML.replace(LEADER, f"{LEADER}Повести Белкина")),
    ],
    ids=range(8),
)
def test_what_cannot_be_read_moves_to_the_rejects(shape, broken):
    text, errors = shape.format(XML, broken), []
    status, out, rejects = fixed(text)
    assert (status, out) == (1, spaced(shape.format(XML, ""))) and broken in rejects
    assert fields(text.encode(), on_error=errors.append) == [READ] * 2
    (error,) = errors
    assert (error.offset, error.data) == (
        text.encode().index(broken.encode(), len(XML)),
        broken.encode(),
    )


@pytest.mark.parametrize(
    "broken", [JSON[5:], JSON.replace('"r1"', "r1"), JSON[:-1] + ", " + JSON[1:]]
)
@pytest.mark.parametrize("shape", ["[B, G, G]", "[G,\nB,\nB,\nG]", "[G, G, B]", "[G, G, B"])
def test_json_stays_json_without_its_rejects(shape, broken):
    status, out, rejects = fixed("".join({"G": JSON, "B": broken}.get(c, c) for c in shape))
    assert (status, json.loads(out)) == (1, [json.loads(spaced(JSON))] * 2) and broken in rejects


def test_a_rejected_record_leaves_null_in_its_envelope():
    broken = JSON.replace('"r1"', "r1")
    _, out, _ = fixed(f'{{"items": [{{"content": {broken}}}, {{"content": {JSON}}}]}}')
    assert json.loads(out)["items"] == [{"content": None}, {"content": json.loads(spaced(JSON))}]


@pytest.mark.parametrize("lost", [3, 13, 40])
def test_a_collection_that_is_cut_short_is_closed(lost):
    status, out, _ = fixed(f"<collection>{XML}{XML}</collection>"[:-lost])
    assert (status, len(ElementTree.fromstring(out))) == (1, 1 if lost == 40 else 2)


@pytest.mark.parametrize("lost", range(1, 60))
def test_an_iso_record_that_lost_its_start_is_read_whole_or_rejected(lost):
    errors = []
    found = fields(GOOD + GOOD[lost:] + GOOD, on_error=errors.append)
    assert (found, [e.data for e in errors]) in [
        ([FIELDS] * 3, []),
        ([FIELDS] * 2, [GOOD[lost:].lstrip()]),
    ]


def test_an_irbis_field_after_a_hard_blank_is_read():
    text = "#200: ^AСтихи\n\xa0#700: ^AПушкин\n*****\n"
    assert fields(text.encode()) == [[("200", "\x1fAСтихи"), ("700", "\x1fAПушкин")]]


def test_a_stray_byte_is_no_part_of_the_next_leader():
    errors = []
    records = rusmarc.read(GOOD + b"}" + GOOD, on_error=errors.append)
    assert [record.as_marc() for record in records] == [GOOD] * 2 and errors[0].data == b"}"


def wrapped(data, line_end=b"\r\n"):
    return b"".join(data[at : at + 80] + line_end for at in range(0, len(data), 80))


@pytest.mark.parametrize("page", ["utf-8", "cp1251"])
@pytest.mark.parametrize("line_end", [b"\r\n", b"\n"])
def test_iso_2709_broken_into_lines(page, line_end):
    stored = [[FIELDS[0], ("300", "  \x1fa" + "я" * n), *FIELDS[1:]] for n in range(90)]
    records = [iso(entries, page) for entries in stored]
    each = b"".join(wrapped(record, line_end) for record in records)
    for data in (each, wrapped(b"".join(records), line_end)):
        assert fields(data) == stored
        assert "broken into lines" in notes(data) and "--encoding" not in notes(data)
    out = outcome(fix_files, wrapped(iso(FAULTY, page), line_end) + each, settings=SPACING)[1]
    assert out == wrapped(iso(FIELDS, page), line_end) + each


def test_a_wrapped_record_keeps_its_own_line_ends():
    stored = [*FIELDS, ("330", "  \x1faОдин\r\nДва")]
    assert fields(wrapped(iso(stored)) * 2) == [stored] * 2


@pytest.mark.parametrize(
    "text",
    [KEPT["a leader as a field"], dumped({"fields": [{"LDR": LEADER}, *RECORD["fields"]]})],
)
def test_a_leader_given_as_a_control_field(text):
    text = text.replace("nam0", "naa2")
    (record,) = rusmarc.read(text.encode())
    assert (str(record.leader)[5:9], list(record.entries())) == ("naa2", READ)
    assert fixed(text)[1] == spaced(text)
    assert b"<leader>00000naa2" in outcome(convert_files, text.encode(), "out.xml")[1]


@pytest.mark.parametrize("text", [XML.replace('code="a"', 'code=""'), JSON.replace('"a"', '""')])
def test_an_empty_code_takes_no_letter(text):
    assert fields(text.encode())[0][1] == ("700", " 1\x1f Пушкин\x1fbА.С.")
    assert "no code" in notes(text.encode())


@pytest.mark.parametrize("to", [None, "marcxml", "marcxchange"])
@pytest.mark.parametrize(
    "text",
    [
        f'<collection>\n<?xml version="1.0"?>{XML}<?xml version="1.0"?>{XML}</collection>',
        f'\n\n<?xml version="1.0"?><collection>{XML}{XML}</collection>',
        f"<collection><!-- a -- b -->{XML}{XML}</collection>",
        f'<collection xsi:type="a">{XML}{XML}</collection>',
        "<collection>{}</collection>".format(XML.replace("r1", "r\x01") * 2),
        "<collection>{}</collection>".format(XML.replace("<leader", '<leader m:a="1"') * 2),
    ],
    ids=range(6),
)
def test_convert_writes_well_formed_xml(text, to):
    assert len(ElementTree.fromstring(outcome(convert_files, text.encode(), to=to)[1])) == 2


def test_marcxchange_is_written_in_one_version():
    out = io.BytesIO()
    files = [FORMATS / "marcxchange-2.xml", FORMATS / "marcxml.xml", FORMATS / "marcxchange-2.xml"]
    convert_files(files, out, to="marcxchange")
    names = {e.tag.partition("}")[0] for e in ElementTree.fromstring(out.getvalue()).iter()}
    assert names == {"{info:lc/xmlns/marcxchange-v1"}


def test_a_thousand_brackets_stop_no_run(run):
    absurd = iso([("700", " 1\x1faОрлов\x1fc" + "(" * 1200 + "химик" + ")" * 1200)])
    done = run("headings", "-", stdin=absurd + GOOD)
    assert done.status == 0 and "химик" in done.out and "Пушкин" in done.out


def test_a_record_that_exhausts_the_stack_is_passed_over():
    def task(records, block_log):
        def id_of(record):
            return id_of(record) if record.id == "deep" else record.id

        return [id_of(record) for _, record in records]

    errors, deep = [], iso([("001", "deep"), FIELDS[1]])
    assert list(Batch([GOOD + deep + GOOD], on_error=errors.append).run(task)) == [["r1", "r1"]]
    assert [(error.position, error.data) for error in errors] == [(2, deep)]
