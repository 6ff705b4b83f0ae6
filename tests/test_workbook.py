import io
import zipfile
from collections import Counter

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sheets import EXPORT, load

from rusmarc.reports import make_report
from rusmarc.reports.layout import Layout, cell_text
from rusmarc.reports.sheet_format import CUT, from_cell
from rusmarc.reports.xlsx import report as xlsx_report

COMMANDS = [
    ("headings", EXPORT),
    ("audit", EXPORT),
    ("names", EXPORT),
    ("fix", EXPORT, "--diff"),
    ("parse", "Пушкин, А. С."),
    ("rules",),
]


def book_of(*packs):
    report = make_report("xlsx", Layout("parse", ("text", "field"), None))
    stream = io.BytesIO()
    report.write(stream, map(report.pack, packs), Counter())
    return openpyxl.load_workbook(stream)


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_same_rows_as_json_lines_and_all_of_them_text(run, command):
    expected = run(*command, "--format", "jsonl").rows
    sheet = openpyxl.load_workbook(io.BytesIO(run(*command, "--format", "xlsx").data)).active
    header, *rows = sheet.values
    reviewed = command[0] in ("audit", "names")
    assert {*header} - {*expected[0]} == ({"decision", "sheet_version"} if reviewed else set())
    for row, wanted in zip(rows, expected, strict=True):
        cells = dict(zip(header, row, strict=True))
        for key, value in wanted.items():
            text = cell_text(tuple(value) if isinstance(value, list) else value)
            removal = key == "fixed" and value == ""
            assert from_cell(cells[key] or "") == ("delete" if removal else text)
    assert {cell.number_format for row in sheet.iter_rows() for cell in row} == {"@"}
    assert sheet.freeze_panes == ("B2" if reviewed else "A2")
    assert sheet.auto_filter.ref == sheet.dimensions


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_every_header_has_its_russian(run, command):
    data = run(*command, "--format", "xlsx", "--lang", "ru").data
    header = next(openpyxl.load_workbook(io.BytesIO(data)).active.values)
    assert not any(name.isascii() for name in header)
    assert len({*header}) == len(header)


def test_review_sheet_offers_words_without_insisting_and_explains_itself(run, tmp_path):
    run("audit", EXPORT, "--lang", "ru", "-o", "review.xlsx")
    sheet, help = openpyxl.load_workbook(tmp_path / "review.xlsx")
    hint, choice = sheet.data_validations.dataValidation
    assert (choice.formula1, str(choice.sqref)) == ('"да,нет"', f"A2:A{sheet.max_row}")
    assert not choice.showErrorMessage
    assert 0 < len(hint.prompt) <= 255
    assert any("--apply" in line for (line,) in help.values)
    assert all(row["Версия таблицы"].startswith("v1-") for row in load(tmp_path / "review.xlsx"))


@given(st.text(st.characters(), min_size=1).filter(lambda t: "<U+" not in t and "_x" not in t))
def test_any_text_comes_back(text):
    cell = book_of([(text, None)]).active["A2"]
    assert (from_cell(cell.value), cell.data_type) == (text, "s")


def test_formula_and_markup_stay_text():
    texts = ["=1+2", "@SUM(A1)", "</t><f>1</f>", "  007 ", "#N/A"]
    sheet = book_of([(text, None) for text in texts]).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(t, "s") for t in texts]


@pytest.mark.parametrize("letter", ["я", "𝔞"])
def test_overlong_cell_is_plainly_cut(letter):
    text = book_of([(letter * 40_000, None)]).active["A2"].value
    assert text.endswith(letter + CUT)
    assert 32_760 < len(text.encode("utf-16-le")) // 2 <= 32_767


@pytest.mark.parametrize(("count", "sizes"), [(0, [0]), (6, [3, 3]), (7, [3, 3, 1])])
def test_further_sheets_past_the_row_limit(monkeypatch, count, sizes):
    monkeypatch.setattr(xlsx_report, "MOST_ROWS", 4)
    rows = [(str(n), "x") for n in range(count)]
    sheets = [list(sheet.values) for sheet in book_of(rows[:2], [], rows[2:])]
    assert [len(sheet) - 1 for sheet in sheets] == sizes
    assert {sheet[0] for sheet in sheets} == {("text", "field")}
    assert [row for sheet in sheets for row in sheet[1:]] == rows


def test_refused_file_prints_nothing(run):
    result = run("audit", "-", "--format", "xlsx", stdin=b"%PDF-1.4")
    assert (result.status, result.data) == (2, b"")
    assert zipfile.is_zipfile(io.BytesIO(run("audit", EXPORT, "--format", "xlsx").data))
