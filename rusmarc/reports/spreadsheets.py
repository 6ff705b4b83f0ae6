"""Reads a spreadsheet file as rows of text: XLSX, or CSV as any spreadsheet saves it."""

import csv
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple

from rusmarc.messages import FileError, Message
from rusmarc.records.charsets.text_files import text_encoding
from rusmarc.records.input_file import InputFile
from rusmarc.reports.csv import FORMULA_MARKS

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # XLSX; XLS, or XLSX with a password
_DELIMITERS = ";,\t|"
_LONGEST_CELL = 2**24
# How a workbook spells a control character, and an underscore that would look like one.
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff])_")

_NOT_XLSX = Message(
    "{file} cannot be read as a workbook: it is damaged, locked with a password, or in another "
    "format, such as XLS or ODS. Save it as XLSX or CSV.",
    "{file} не читается как книга Excel: файл поврежден, защищен паролем или сохранен в другом "
    "формате, например XLS или ODS. Сохраните его как XLSX или CSV.",
)
_BROKEN_CSV = Message(
    "{file}, row {row}: the CSV is damaged, perhaps by a stray quotation mark.",
    "{file}, строка {row}: файл CSV поврежден, возможно из-за лишней кавычки.",
)
_MIXED = Message(
    "{file}: part of the text is not in {encoding}. Save it again as XLSX or CSV.",
    "{file}: часть текста не в кодировке {encoding}. Сохраните файл заново как XLSX или CSV.",
)


class Table(NamedTuple):
    name: str  # of the worksheet; a CSV has none
    rows: Iterator[list[str]]
    page: str | None = None  # the code page that it was saved in, which may have lost letters


def tables(path: Path) -> Iterator[Table]:
    """Each worksheet. A CSV is given once for each delimiter: its header shows the right one."""
    with closing(InputFile(path, None)) as stream:
        chunks = stream.chunks()
        first = next(chunks, b"")
        if first.startswith(WORKBOOK_MARKS):
            with path.open("rb") as file:
                yield from worksheets(file, str(path))
            return
        sample = next((chunk for chunk in chain([first], chunks) if not chunk.isascii()), b"")
    encoding = text_encoding(sample, stream.wide or stream.marked)
    page = None if encoding.startswith("utf") else encoding
    for delimiter in _DELIMITERS:
        yield Table("", _csv_rows(path, encoding, delimiter), page)


def _csv_rows(path: Path, encoding: str, delimiter: str) -> Iterator[list[str]]:
    csv.field_size_limit(_LONGEST_CELL)
    number = 0
    try:
        with path.open(encoding=encoding, newline="") as file:
            lines = chain([file.readline().lstrip("\ufeff")], file)
            reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
            for row in reader:
                number += 1
                yield list(map(_unguarded, row))
    except UnicodeError:
        raise FileError(_MIXED.fill(file=path, encoding=encoding)) from None
    except csv.Error:
        raise FileError(_BROKEN_CSV.fill(file=path, row=number + 1)) from None


def worksheets(file: BinaryIO, name: str) -> Iterator[Table]:
    import openpyxl

    def rows(values: Iterator[tuple[object, ...]]) -> Iterator[list[str]]:
        try:
            yield from ([_cell_value(value) for value in row] for row in values)
        except Exception as error:  # the library has no one error for a damaged part
            raise FileError(_NOT_XLSX.fill(file=name)) from error

    # The library warns of every feature that it would not keep, but nothing is saved here.
    with warnings.catch_warnings(action="ignore"):
        try:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        except Exception as error:
            raise FileError(_NOT_XLSX.fill(file=name)) from error
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state a size that hides rows
            yield Table(sheet.title, rows(sheet.iter_rows(values_only=True)))


def _cell_value(value: object) -> str:
    if isinstance(value, str):
        if "_x00" in value:
            value = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
        return _unguarded(value)
    return "" if value is None else str(value)


def _unguarded(cell: str) -> str:
    """Less the apostrophe that our CSV puts before what would run as a formula."""
    return cell[1:] if cell[:1] == "'" and cell[1:].lstrip().startswith(FORMULA_MARKS) else cell
