"""Reads a list of headings, one a line, as Notepad or Excel saves it."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice

from rusmarc.messages import FileError, Message
from rusmarc.records.charsets.code_pages import encoding_name
from rusmarc.records.charsets.text_files import decode_text
from rusmarc.records.input_file import InputFile, Readable
from rusmarc.reports.spreadsheets import WORKBOOK_MARKS, worksheets

_QUOTED = r'"((?:[^"]|"")*)"'
# A quoted cell may hold line ends and be followed by other cells. After `"Наука", ` there is none.
_CSV_ROW = re.compile(rf"{_QUOTED}(?:[;,\t](?! )[^\n]*)?(?:\n|\Z)|[^\n]*\n?")
_QUOTED_LINE = re.compile(rf"{_QUOTED}[;,]*")

_NOT_A_LIST = Message(
    "{file} is not a list of headings. Give a text, CSV or XLSX file with one heading a line.",
    "{file} — не список заголовков. Нужен файл TXT, CSV или XLSX с одним заголовком в строке.",
)


def read_list(source: Readable, encoding: str | None) -> list[tuple[int, str]]:
    """The first cell of each line that has one, with the number of the line."""
    encoding = encoding and encoding_name(encoding)
    with closing(InputFile(source, encoding)) as stream:
        data = b"".join(stream.chunks())
    if data.startswith(WORKBOOK_MARKS):
        first = islice(worksheets(io.BytesIO(data), stream.name), 1)
        cells = [row[0] if row else "" for table in first for row in table.rows]
    else:
        # The stream has made UTF-8 of UTF-16.
        text = decode_text(data, "utf-8" if stream.wide or stream.marked else encoding, "replace")
        text = re.sub("\r\n?", "\n", text).rstrip("\x1a")
        if re.search("[\x00\x1d\x1e]", text):
            raise FileError(_NOT_A_LIST.fill(file=stream.name))
        is_csv = stream.name.lower().endswith((".csv", ".tsv"))
        cells = list(_csv_cells(text) if is_csv else map(_first_cell, text.split("\n")))
    numbered = ((number, cell.strip()) for number, cell in enumerate(cells, 1))
    return [(number, cell) for number, cell in numbered if cell]


def _csv_cells(text: str) -> Iterator[str]:
    text = re.sub(r"\Asep=.\n", "\n", text)
    for delimiter in ";,":
        with suppress(csv.Error):
            rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, strict=True))
            # Headings hold these marks too, but not in every line, or else with a blank after.
            if all(len(row) > 1 and row[1][:1] != " " for row in rows if row):
                yield from (" ".join(row[0].split("\n")) if row else "" for row in rows)
                return
    for row in _CSV_ROW.finditer(text):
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
