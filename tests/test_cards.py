"""`rusmarc headings --cards`, on records after Appendix A of the 2023 standard."""

import csv
import io

import openpyxl
import pytest

RECORDS = """001 a1
200 1#$aАлександр Невский$eимя, символ, легенда$fЛюдмила Гаврилова, Федор Панфилов$gМузеи Кремля
600 #0$aАлександр Невский$cкнязь
700 #1$aГаврилова$bЛ. М.$gЛюдмила Михайловна
701 #1$aПанфилов$bФ. М.$gФедор Михайлович
790 #1$aGavrilova$bL.

001 a2
200 1#$aИзобретатели Липецкой области$hВып. 9$iМеханика$d= Inventors
702 #1$aТигров$bВ. П.$4340
702 #1$aТигров$bВ. П.$4340
702 #1$bА. С.

001 a3
200 1#$aСвященный Коран :$eперевод /$fН. А. Зейналов.
500 11$aКоран
700 #1$aЗейналов$bН. А.
"""
CARDS = """[1] a1
Гаврилова, Людмила Михайловна.
    Александр Невский : имя, символ, легенда / Людмила Гаврилова, Федор Панфилов ; Музеи Кремля.
    Дополнительные точки доступа:
    I. Панфилов, Федор Михайлович.
    II. Александр Невский (князь), о нем.

[2] a2
    Изобретатели Липецкой области. Вып. 9, Механика = Inventors.
    Дополнительная точка доступа:
    I. Тигров, В. П., редактор.

[3] a3
Коран.
    Священный Коран : перевод / Н. А. Зейналов.
    Дополнительная точка доступа:
    I. Зейналов, Н. А.

"""


@pytest.fixture
def cards(run):
    return lambda *options: run("headings", "-", "--cards", *options, stdin=RECORDS)


def test_cards_as_text(cards):
    result = cards("--subjects", "--lang", "ru")
    assert (result.status, result.out) == (0, CARDS)
    assert "Заголовков: 6" in result.err
    assert "Пропущено полей без $a: 1" in result.err


def test_a_row_is_a_record(cards):
    rows = cards("--format", "jsonl").rows
    assert [(row["id"], row["tag"], row["heading"], row["added"]) for row in rows] == [
        ("a1", "700", "Гаврилова, Людмила Михайловна.", ["I. Панфилов, Федор Михайлович."]),
        ("a2", None, None, ["I. Тигров, В. П., редактор."]),
        ("a3", "500", "Коран.", ["I. Зейналов, Н. А."]),
    ]


def test_main_leaves_out_the_added_entries(cards):
    assert [row["added"] for row in cards("--main", "--format", "jsonl").rows] == [[], [], []]


def test_added_entries_share_a_cell(cards, tmp_path):
    added = "I. Панфилов, Федор Михайлович. II. Александр Невский (князь), о нем."
    text = cards("--subjects", "--format", "csv").data.decode("utf-8-sig")
    assert next(csv.DictReader(io.StringIO(text)))["added"] == added
    assert added.replace(" II.", "\nII.") in cards("--subjects", "--format", "html").out
    cards("--subjects", "-o", "cards.xlsx")
    assert added in list(openpyxl.load_workbook(tmp_path / "cards.xlsx").active.values)[1]


def test_a_title_cannot_steer_the_terminal(run):
    out = run("headings", "-", "--cards", stdin="001 a\x1b[2J\n200 1#$aКнига\x1b[31m\n").out
    assert "Книга" in out
    assert "\x1b" not in out
