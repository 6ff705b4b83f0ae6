"""`parse`. The fields in fixtures/parse.tsv are model-labelled; `-` marks a text to be refused."""

import codecs
import pickle

import openpyxl
import pytest
from fields import fixed, line_of, table
from hypothesis import given, settings
from hypothesis import strategies as st

import rusmarc
from rusmarc.access_points.parse import ParseError, parse

CASES = table("parse.tsv")
READABLE = [case for case in CASES if case["field"] != "-"]
LIST = ["Толстой, Лев Николаевич.", "Тихон (патриарх ; 1865—1925).", '"Наука", издательство.']
FIELDS = [
    "700 #1$aТолстой$bЛ. Н.$gЛев Николаевич",
    "700 #0$aТихон$cпатриарх$f1865-1925",
    '710 02$a"Наука", издательство',
]
QUOTED = '"""Наука"", издательство."'


def read(case):
    return parse(case["text"], tag=None if case["tag"] == "-" else case["tag"])


@pytest.mark.parametrize("case", READABLE, ids=lambda case: case["text"][:40])
def test_text_gives_its_field(case):
    assert line_of(read(case)) == case["field"]


@pytest.mark.parametrize("case", [c for c in CASES if c not in READABLE], ids=lambda c: c["text"])
def test_what_cannot_be_read_is_refused(case):
    with pytest.raises(ParseError, match="cannot be read as a heading"):
        read(case)


@pytest.mark.parametrize("standard", ["gost-2023", "gost-2000"])
def test_a_printed_heading_is_read_back(standard):
    for heading in map(read, READABLE):
        text = heading.render(standard=standard)
        assert parse(text, tag=heading.tag).render(standard=standard) == text


@given(
    st.sampled_from(["Иванов", "Петров-Водкин", "Гарсиа Маркес", "Әхмәтҗанов", "Хор", "Twain"]),
    st.sampled_from(["Лев Николаевич", "Жан-Жак", "Антуан де", "А. С.", "Дж.", "Ян", "Ия"]),
    st.lists(st.sampled_from(["сын", "граф", "кандидат химических наук"]), unique=True),
    st.sampled_from(["", "1744—1818", "1946 —    ", "VI век", "около 150 — около 215"]),
    st.sampled_from(["", ", редактор", ", составитель, переводчик"]),
)
def test_a_person_comes_back_as_typed(surname, forenames, additions, dates, role):
    inside = " ; ".join(filter(None, [*additions, dates]))
    if surname == "Twain":
        forenames = "Mark"
    text = f"{surname}, {forenames}{f' ({inside})' if inside else ''}{role}"
    text += "" if text.endswith(".") else "."
    heading = parse(text)
    assert (str(heading), heading.name, heading.tag) == (text, surname, "702" if role else "700")


PIECES = [word for case in CASES for word in case["text"].split()] + list('.,;:()«»"-—$[]№ ')


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(PIECES), max_size=8),
    st.sampled_from([" ", ""]),
    st.sampled_from([None, "700", "710", "716", "720", "730", "740", "029", "500", "509"]),
)
def test_any_text_is_read_or_refused(pieces, glue, tag):
    try:
        heading = parse(glue.join(pieces), tag=tag)
    except ParseError as error:
        assert error.reason.ru in error.message.ru
    else:
        assert str(heading)
        assert all(value.strip() for _, value in heading.subfields)


def test_the_error_is_a_value_error_that_pickles():
    with pytest.raises(ValueError, match="lacks its pair") as caught:
        parse("Дюма (сын")
    assert isinstance(caught.value, rusmarc.RusmarcError)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_an_unknown_tag_is_refused(run):
    with pytest.raises(rusmarc.ConfigError):
        parse("Гомер.", tag="245")
    assert run("parse", "--tag", "245", "Гомер.").status == 2


def test_the_command_goes_on_after_a_text_that_it_cannot_read(run):
    result = run(
        "parse", "Басни.", "Семенов, А. И.", "--standard", "gost-2000", "--format", "jsonl"
    )
    unread, person = result.rows
    assert result.status == 1
    assert (unread["field"], unread["heading"]) == (None, None)
    assert unread["reason"] in result.err
    assert (person["field"], person["heading"]) == ("700 #1$aСеменов$bА. И.", "Семенов, А.И.")


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("list.txt", "\n".join(LIST).encode()),
        ("list.txt", codecs.BOM_UTF8 + "\r\n\r\n".join(LIST).encode()),
        ("list.txt", "\r\n".join(LIST).encode("cp1251")),
        ("list.txt", "\r".join(LIST).encode("utf-16")),
        ("list.txt", f"{LIST[0]}\tда\n{LIST[1]}\t\n{QUOTED}\t\n".encode("utf-16")),
        ("list.csv", f'{LIST[0]}\r\n"{LIST[1]}"\r\n{QUOTED}\r\n'.encode("cp1251")),
        ("list.csv", f'"{LIST[0]}"\n{LIST[1]}\n{QUOTED}\n'.encode()),
        ("list.csv", f'"{LIST[0]}",да\n{LIST[1]},нет\n{QUOTED},\n'.encode()),
        ("list.csv", f'sep=;\n{LIST[0]};\n;\n"{LIST[1]}";\n{QUOTED};\n'.encode()),
        ("list.csv", "\n".join(LIST).encode()),
    ],
    ids=range(10),
)
def test_a_list_is_read_however_it_was_saved(run, tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    result = run("parse", "--file", name)
    assert (result.status, result.out.splitlines()) == (0, FIELDS)


def test_a_workbook_gives_its_first_column(run, tmp_path):
    book = openpyxl.Workbook()
    for text in (LIST[0], None, *LIST[1:]):
        book.active.append([text, "примечание"])
    book.save(tmp_path / "list.xlsx")
    assert run("parse", "--file", "list.xlsx").out.splitlines() == FIELDS


def test_an_unread_line_is_named_and_keeps_its_place(run):
    result = run("parse", "--file", "-", stdin="Гомер.\n\nБасни.\nЦветаевы.\n")
    assert result.out.splitlines() == ["700 #0$aГомер", "? Басни.", "720 ##$aЦветаевы"]
    assert "line 3: “Басни.”" in result.err


@pytest.mark.parametrize("data", [b"", b" \n\n", b"PK\x03\x04broken", b"00026\x1e\x1d"])
def test_a_file_that_is_no_list_is_refused(run, tmp_path, data):
    (tmp_path / "list.txt").write_bytes(data)
    result = run("parse", "--file", "list.txt")
    assert (result.status, result.out) == (2, "")
    assert "list.txt" in result.err


def test_the_list_is_not_overwritten(run, tmp_path):
    (tmp_path / "list.txt").write_text("Гомер.", encoding="utf-8")
    assert run("parse", "--file", "list.txt", "-o", "list.txt").status == 2
    assert (tmp_path / "list.txt").read_text(encoding="utf-8") == "Гомер."


@pytest.mark.parametrize(
    ("code", "word"), [("440", "художник"), ("901", "Научный консультант"), ("340", "редактор")]
)
def test_own_word_for_a_role_is_printed_read_back_and_coded(code, word):
    own = rusmarc.Settings(roles={"440": "художник", "901": "Научный консультант"})
    text, name = f"Сутеев, В. Г., {word}.", "702 #1$aСутеев$bВ. Г."
    heading = rusmarc.parse(text, settings=own)
    assert line_of(heading) == f"{name}$4{code}"
    assert heading.render(settings=own) == text
    assert heading.render(settings=own, standard="gost-2000") == "Сутеев, В.Г."
    assert fixed(f"{name}$4{word}", settings=own) == f"{name}$4{code}"
