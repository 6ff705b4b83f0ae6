"""Capitals, packed units and repeats in bodies. fixtures/bodies.tsv is model-labelled."""

import pytest
from fields import codes, fixed, record, table

import rusmarc

CASES = table("bodies.tsv")


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_body_is_mended_or_left(case):
    after = case["before"] if case["after"] == "-" else case["after"]
    assert fixed(case["before"]) == after
    assert fixed(after) == after


def test_only_an_exact_repeat_is_dropped_safely():
    assert fixed("712 02$aМузей книги$cТверь$cТверь", unsafe=False) == "712 02$aМузей книги$cТверь"
    in_two_units = "712 02$aМузей книги$cТверь$bБиблиотека$cТверь"
    assert fixed(in_two_units, unsafe=False) == in_two_units
    assert "GST023" in codes(in_two_units)


@pytest.mark.parametrize(
    ("line", "heading"),
    [
        ("712 02$aRand Corporation$cSanta Monica, C.A.", "Rand Corporation (Santa Monica, C.A.)."),
        (
            "712 02$aCarnegie Institution$c(Washington, D.C.)",
            "Carnegie Institution (Washington, D.C.).",
        ),
        ("710 12$aКонгресс химиков$f2014$eСочи;Россия", "Конгресс химиков (2014 ; Сочи ; Россия)."),
        ("710 12$aКонгресс химиков$f2014; 2015", "Конгресс химиков (2014 ; 2015)."),
        ("710 12$aForum$cAlbany, N.Y.$f1999", "Forum (1999 ; Albany, N.Y.)."),
        ("710 12$a» Наука», конференция$d3", "«Наука», конференция (3)."),
        ("710 02$aШкола$d1593$cМосква", "Школа (1593 ; Москва)."),
        ("710 02$aГимназия$cТверь$c12", "Гимназия (12 ; Тверь)."),
        ("710 02$aЛицей$cМосква$f1868-1917", "Лицей (1868—1917 ; Москва)."),
        ('712 02$aОб"єднання "Просвіта"', "Об’єднання «Просвіта»."),
        ('712 02$aТовариство "Сім"я і дім"', "Товариство «Сім’я і дім»."),
        ('712 02$aТеатр Жанны д"Арк "Орлеан"', "Театр Жанны д’Арк «Орлеан»."),
        ("710 12$a»Наука», конференция$d3", "«Наука», конференция (3)."),
        ("710 12$a«Наука«, конференция$d3", "«Наука», конференция (3)."),
        ("500 11$aКвартеты$rструнные$s№ 10$uля мажор", "Квартеты, струнные, № 10, ля мажор."),
        ("500 11$aСонаты$sop. 2$wаранжировка$k1796", "Сонаты, op. 2, аранжировка (1796)."),
    ],
)
def test_heading_is_printed(line, heading):
    assert [str(found) for found in rusmarc.headings(record(line))] == [heading]


@pytest.mark.parametrize(
    ("name", "code", "reported"),
    [
        ("Международный симпозиум$f2009", "GST022", True),
        ("Международный библиографический конгресс$f2010", "GST022", False),
        ("Кафедра общей физики", "GST024", True),
        ("ТР Мәдәният м-гы", "GST064", True),
        ("Львівський університет ім. Івана Франка", "GST064", True),
        ("Києво-Могилянська академія", "GST064", False),
        ("Бөтендөнья татар конгрессы.", "GST064", False),
        ("Київ. Міська рада", "GST064", False),
        ("Томский ун-т", "GST064", False),
        ("Академия наук", "GST024", True),
        ("Институт географии$cМосква", "GST024", False),
        ("Институт истории материальной культуры", "GST024", False),
        ("Россия$bМинистерство внутренних дел$bЮридический институт", "GST034", False),
    ],
)
def test_fault_that_only_a_person_can_mend(name, code, reported):
    assert (code in codes(f"712 02$a{name}")) == reported
