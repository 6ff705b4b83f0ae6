"""Reads a spreadsheet file as rows of text: XLSX, XLS, ODS, or CSV as any spreadsheet saves it."""

import csv
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain, islice
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, NamedTuple

from rusmarc.messages import FileError, Message
from rusmarc.records.charsets.text_files import text_encoding
from rusmarc.records.input_file import InputFile
from rusmarc.reports.csv import FORMULA_MARKS
from rusmarc.reports.spreadsheet_limits import LONGEST_CELL, check_workbook
from rusmarc.reports.workbook_pieces import copy_in_pieces

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # XLSX or ODS; XLS, or XLSX with a password
_DELIMITERS = ";,\t|"

_NOT_XLSX = Message(
    "{file} cannot be read as a workbook: it is damaged, locked with a password, or in another "
    "format. Save it as XLSX or CSV.",
    "{file} не читается как книга Excel: файл поврежден, защищен паролем или сохранен в другом "
    "формате. Сохраните его как XLSX или CSV.",
)
_BROKEN_CSV = Message(
    "{file}, row {row}: the CSV is damaged, perhaps by a stray quotation mark.",
    "{file}, строка {row}: файл CSV поврежден, возможно, из-за лишней кавычки.",
)
_LONG_CELL = Message(
    "{file}, row {row}: a cell holds over a million characters, which is the limit. In a CSV, "
    "look for a stray quotation mark.",
    "{file}, строка {row}: слишком длинный текст в ячейке (более миллиона символов). Если это "
    "CSV, поищите лишнюю кавычку.",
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
    csv.field_size_limit(LONGEST_CELL)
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
    except csv.Error as error:
        why = _LONG_CELL if "field limit" in str(error) else _BROKEN_CSV
        raise FileError(why.fill(file=path, row=number + 1)) from None


def worksheets(file: BinaryIO, name: str) -> Iterator[Table]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    with _as_workbook(name), SpooledTemporaryFile(2**20) as copy:
        if zipfile.is_zipfile(file):
            check_workbook(file, name)
        sheets = copy_in_pieces(file, copy)
        source = copy if sheets else file
        source.seek(0)
        book = CalamineWorkbook.from_filelike(source)

    def rows(pieces: Iterable[int]) -> Iterator[list[str]]:
        done = 0
        for at in pieces:
            with _as_workbook(name):
                piece = book.get_sheet_by_index(at)
            if piece.start and piece.end:  # an empty one has neither
                top, margin = piece.start
                yield from ([] for _ in range(done, top))
                # Rows count from the first of the worksheet, but cells from the start.
                yield from _texts(islice(piece.iter_rows(), top, None), top, margin, name)
                done = piece.end[0] + 1

    for title, pieces in sheets or [
        (about.name, range(at, at + 1))
        for at, about in enumerate(book.sheets_metadata)
        if about.typ == SheetTypeEnum.WorkSheet
    ]:
        yield Table(title, rows(pieces))


@contextmanager
def _as_workbook(name: str) -> Iterator[None]:
    try:
        yield
    except (FileError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the reader's own failures derive from nothing narrower
        raise FileError(_NOT_XLSX.fill(file=name)) from error


def _texts(
    rows: Iterable[Sequence[object]], top: int, margin: int, name: str
) -> Iterator[list[str]]:
    for number, row in enumerate(rows, top + 1):
        cells = [v if type(v) is str and v[:1] != "'" else _cell_text(v) for v in row]
        if max(map(len, cells), default=0) > LONGEST_CELL:
            raise FileError(_LONG_CELL.fill(file=name, row=number))
        yield [""] * margin + cells if margin else cells


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)  # every number is read as a float
    return _unguarded(str(value))


def _unguarded(cell: str) -> str:
    """Less the apostrophe that our CSV puts before what would run as a formula."""
    return cell[1:] if cell[:1] == "'" and cell[1:].lstrip().startswith(FORMULA_MARKS) else cell
