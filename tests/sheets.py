"""A review sheet as a list of rows, saved again by writers other than ours."""

import csv
import difflib
from pathlib import Path

import openpyxl

FIXTURES = Path(__file__).parent.parent / "fixtures" / "review"
EXPORT = FIXTURES / "export.txt"


def load(path):
    header, *rows = openpyxl.load_workbook(path).worksheets[0].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def table(rows):
    return [list(rows[0]), *[list(row.values()) for row in rows]]


def save(path, *tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in tables:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def save_csv(path, rows, encoding="utf-8-sig", delimiter=";"):
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def pick(rows, **cells):
    return [row for row in rows if all(row[key] == value for key, value in cells.items())]


def decide(rows, decision, **cells):
    found = pick(rows, **cells)
    assert found, cells
    for row in found:
        row["decision"] = decision
    return found[0]


def changes(result):
    """What `fix -o -` changed in the export: the lines that went, and those that came."""
    before = EXPORT.read_text(encoding="utf-8").splitlines()
    lines = list(difflib.unified_diff(before, result.out.splitlines(), n=0))[2:]
    return tuple([line[1:] for line in lines if line[0] == sign] for sign in "-+")
