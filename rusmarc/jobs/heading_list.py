"""Reads a list of headings, one a line, as Notepad or Excel saves it."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import closing, suppress

from rusmarc.messages import FileError, Message
from rusmarc.records.charsets.code_pages import encoding_name
from rusmarc.records.charsets.detection import detect
from rusmarc.records.stream import Readable, Stream

_QUOTED = r'"((?:[^"]|"")*)"'
# A quoted cell may hold line ends and be followed by other cells. After `"Наука", ` there is none.
_SHEET_ROW = re.compile(rf"{_QUOTED}(?:[;,\t](?! )[^\n]*)?(?:\n|\Z)|[^\n]*\n?")
_QUOTED_LINE = re.compile(rf"{_QUOTED}[;,]*")

_NOT_A_LIST = Message(
    "{file} is not a list of headings. Give a text, CSV or XLSX file with one heading a line.",
    "{file} — не список заголовков. Нужен файл TXT, CSV или XLSX с одним заголовком в строке.",
)


def read_list(source: Readable, encoding: str | None) -> list[tuple[int, str]]:
    """The first cell of each line that has one, with the number of the line."""
    encoding = encoding and encoding_name(encoding)
    with closing(Stream(source, encoding)) as stream:
        data = b"".join(stream.chunks())
    if data.startswith(b"PK\x03\x04"):
        cells = _first_column(data, stream.name)
    else:
        # The stream has made UTF-8 of UTF-16.
        page = "utf-8" if stream.wide or stream.marked else encoding or detect(data, "cp1251")
        text = re.sub("\r\n?", "\n", data.decode(page or "utf-8", "replace")).rstrip("\x1a")
        if re.search("[\x00\x1d\x1e]", text):
            raise FileError(_NOT_A_LIST.fill(file=stream.name))
        is_sheet = stream.name.lower().endswith((".csv", ".tsv"))
        cells = list(_sheet_cells(text) if is_sheet else map(_first_cell, text.split("\n")))
    numbered = ((number, cell.strip()) for number, cell in enumerate(cells, 1))
    return [(number, cell) for number, cell in numbered if cell]


def _sheet_cells(text: str) -> Iterator[str]:
    text = re.sub(r"\Asep=.\n", "\n", text)
    for delimiter in ";,":
        with suppress(csv.Error):
            rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, strict=True))
            # Headings hold these marks too, but not in every line, or else with a blank after.
            if all(len(row) > 1 and row[1][:1] != " " for row in rows if row):
                yield from (" ".join(row[0].split("\n")) if row else "" for row in rows)
                return
    for row in _SHEET_ROW.finditer(text):
        if row[1] is not None:
            yield " ".join(row[1].replace('""', '"').split("\n"))
        else:
            yield _first_cell(row[0])


def _first_cell(line: str) -> str:
    cell = line.strip().partition("\t")[0].strip()
    quoted = _QUOTED_LINE.fullmatch(cell)
    # Excel quotes only a cell that needs it, so `"Наука"` alone is a name with its own marks.
    if quoted and re.search('[",;]', quoted[1]):
        return quoted[1].replace('""', '"')
    return cell.rstrip(";,")


def _first_column(data: bytes, name: str) -> list[str]:
    import openpyxl

    try:
        with closing(openpyxl.load_workbook(io.BytesIO(data), True, data_only=True)) as book:
            rows = book.worksheets[0].iter_rows(min_row=1, max_col=1, values_only=True)
            return [str(row[0]) if row and row[0] is not None else "" for row in rows]
    except Exception as error:  # openpyxl has no one error for a damaged workbook
        raise FileError(_NOT_A_LIST.fill(file=name)) from error
