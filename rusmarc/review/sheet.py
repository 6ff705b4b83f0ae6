"""Reads a review sheet back: which rows were approved, and which cannot be understood."""

import dataclasses
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path

from rusmarc.language.letters import fold, without_invisible
from rusmarc.messages import FileError, Message
from rusmarc.reports import sheet_format
from rusmarc.reports.labels import RUSSIAN_HEADERS
from rusmarc.reports.layout import WHERE
from rusmarc.reports.sheet_format import DECISION, STAMP
from rusmarc.reports.spreadsheets import Table, tables
from rusmarc.review.applied import RowPlace, SkippedRow
from rusmarc.review.sheet_cells import word_of

_ROWS_BEFORE_HEADER = 30
# The columns that are read, and those among them that tell one row from another.
_IDENTITY = {
    "audit": (*WHERE, "code", "message", "field", "title", "stored"),
    "names": ("heading", "field"),
}
_NEEDED = {
    "audit": (("field",), ("record", "id"), (DECISION,)),
    "names": (("heading",), ("field", "preferred_field"), (DECISION,)),
}

_NO_SHEET = Message(
    "{file} is not a review sheet: no row has its headers. Make one with "
    "`rusmarc audit FILE -o review.xlsx` or `rusmarc names FILE -o names.xlsx`.",
    "{file} — не таблица для проверки: в ней нет строки с названиями столбцов. Создайте таблицу "
    "командой rusmarc audit ФАЙЛ -o review.xlsx или rusmarc names ФАЙЛ -o names.xlsx.",
)
_LATER = Message(
    "{file} is a sheet of version {version}, and this rusmarc reads up to {known}. Update rusmarc.",
    "{file} — таблица версии {version}, а эта версия rusmarc читает таблицы не новее {known}. "
    "Обновите rusmarc.",
)
_NO_COLUMN = Message(
    "{file} has no column “{key}”. Add it, or give the column its name back.",
    "В таблице {file} нет столбца «{russian}» ({key}). Добавьте его или верните ему это название.",
)
_TWO_COLUMNS = Message(
    "{file} has two columns “{key}”. Rename the one that is not to be read.",
    "В таблице {file} два столбца «{russian}» ({key}). Переименуйте тот, который не нужно читать.",
)
_TWO_KINDS = Message(
    "{file} holds both findings and names. Apply them from two files, the findings first.",
    "В файле {file} есть и замечания, и указатель имен. Разнесите их по двум файлам и начните с "
    "замечаний.",
)
_RAGGED = Message(
    "Its cells do not fit the header. Look for a stray quotation mark or separator.",
    "Ячейки не соответствуют названиям столбцов. Поищите лишнюю кавычку или разделитель.",
)
_UNDECIDED = Message(
    "The proposal has been changed, but the decision is empty. Put yes or no.",
    "Предложенный вариант изменен, но решение не указано. Поставьте «да» или «нет».",
)
_ROW = Message("{file}, row {row}: {why}", "{file}, строка {row}: {why}")
_WORKSHEET = Message("{file}, sheet “{name}”", "{file}, лист «{name}»")


@dataclass(slots=True)
class Approval:
    """A row whose decision is neither empty nor no."""

    place: RowPlace
    changed: frozenset[str] | None  # the cells that were typed over; None with no checksums
    in_code_page: bool  # the sheet was saved in one, and may have lost letters
    repeat: int  # how many rows just like it came before, as identical fields give
    # The cells, by the keys of their columns. None marks a deleted column where that matters.
    decision: str = ""
    file: str = ""
    record: str = ""
    id: str = ""
    title: str | None = None
    tag: str = ""
    host: str | None = None
    code: str = ""
    message: str = ""
    field: str = ""
    fixed: str = ""
    stored: str = ""
    stored_fixed: str = ""
    heading: str = ""
    preferred: str = ""
    preferred_field: str = ""
    # Known once the whole sheet is read.
    repeats: int = dataclasses.field(default=1, init=False)  # how many such rows there are
    contested: bool = dataclasses.field(default=False, init=False)  # one of them says no


@dataclass
class Sheet:
    path: Path
    kind: str = ""  # the command that made it
    approvals: list[Approval] = dataclasses.field(default_factory=list)
    skipped: list[SkippedRow] = dataclasses.field(default_factory=list)
    files: set[str] = dataclasses.field(default_factory=set)  # that its rows speak of
    forms: dict[str, str] = dataclasses.field(
        default_factory=dict
    )  # each heading that it lists, as a field
    fields: set[str] = dataclasses.field(default_factory=set)  # those fields
    tables: list[str] = dataclasses.field(default_factory=list)

    def describe(self, skip: SkippedRow) -> Message:
        name = self.tables[skip.place.table]
        file = _WORKSHEET.fill(file=self.path, name=name) if len(self.tables) > 1 else self.path
        return _ROW.fill(file=file, row=skip.place.row, why=skip.why)


def read_sheet(path: Path) -> Sheet:
    """Raises FileError for a file that is no review sheet, or one of a later version."""
    sheet = Sheet(path)
    for table in tables(path):
        rows = enumerate(table.rows, 1)
        for _, cells in islice(rows, _ROWS_BEFORE_HEADER):
            keys = [_KEYS.get(_plain(cell), "") for cell in cells]
            if len({*keys} - {""}) > 2 and {*keys} & {"field", "heading", STAMP}:
                _read_table(sheet, table, keys, rows)
                break
    if not sheet.tables:
        raise FileError(_NO_SHEET.fill(file=path))
    return sheet


@lru_cache(maxsize=256)  # decisions are few words
def _plain(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(without_invisible(header))))


_KEYS = {_plain(name): key for key, russian in RUSSIAN_HEADERS.items() for name in (key, russian)}


def _read_table(
    sheet: Sheet, table: Table, keys: Sequence[str], rows: Iterator[tuple[int, list[str]]]
) -> None:
    kind = "names" if "heading" in keys else "audit"
    wanted = (*_IDENTITY[kind], *sheet_format.CHECKSUMMED[kind], "stored_fixed", DECISION, STAMP)
    columns = {key: at for at, key in enumerate(keys) if key in wanted}
    seen: Counter[int] = Counter()
    refused = set()
    approvals = []
    for number, row in rows:
        place = RowPlace(len(sheet.tables), number)
        cells = {key: row[at] if at < len(row) else "" for key, at in columns.items()}
        version, checksums = sheet_format.read_stamp(cells.pop(STAMP, ""))
        if version > sheet_format.VERSION:
            raise FileError(
                _LATER.fill(file=sheet.path, version=version, known=sheet_format.VERSION)
            )
        if not table.name and _is_ragged(row, len(keys)):
            sheet.skipped.append(SkippedRow(place, _RAGGED))
            continue
        decision = without_invisible(cells.get(DECISION, "")).strip()
        if not any(cells.values()) or _KEYS.get(_plain(decision)) == DECISION:
            continue  # an empty row, or the header again
        identity = hash(tuple(cells.get(key) for key in _IDENTITY[kind]))
        changed = _changed(cells, sheet_format.CHECKSUMMED[kind], checksums)
        if word_of(decision) == "no":
            refused.add(identity)
        elif decision:
            approval = Approval(place, changed, bool(table.page), seen[identity], **cells)
            approvals.append((identity, approval))
        elif changed and not (table.page and any("?" in cells[key] for key in changed)):
            sheet.skipped.append(SkippedRow(place, _UNDECIDED))
        seen[identity] += 1
        if file := cells.get("file", "").strip():
            sheet.files.add(file)
        if kind == "names":
            sheet.forms.setdefault(cells["heading"].strip(), cells.get("field", ""))
            sheet.fields.add(cells.get("field", "").strip())
    # Only now, since a later version may have other columns, and should be refused as that.
    _check_columns(sheet, kind, keys, wanted)
    for identity, approval in approvals:
        approval.repeats, approval.contested = seen[identity], identity in refused
        sheet.approvals.append(approval)
    sheet.kind = kind
    sheet.tables.append(table.name)


def _is_ragged(row: Sequence[str], width: int) -> bool:
    """Whether a CSV row has spilt over, or a quotation mark has swallowed the rows after it."""
    swallowed = len(row) < width and any("\n" in cell for cell in row)
    return swallowed or any(cell.strip() for cell in row[width:])


def _changed(
    cells: dict[str, str], checksummed: Sequence[str], checksums: Sequence[str]
) -> frozenset[str] | None:
    if len(checksums) != len(checksummed):
        return None
    pairs = zip(checksummed, checksums, strict=True)
    return frozenset(
        key
        for key, checksum in pairs
        if key in cells and sheet_format.checksum(cells[key]) != checksum
    )


def _check_columns(sheet: Sheet, kind: str, keys: Sequence[str], wanted: Sequence[str]) -> None:
    missing = [choices[0] for choices in _NEEDED[kind] if not {*choices} & {*keys}]
    doubled = [key for key in wanted if keys.count(key) > 1]
    for message, found in ((_NO_COLUMN, missing), (_TWO_COLUMNS, doubled)):
        for key in found:
            raise FileError(message.fill(file=sheet.path, key=key, russian=RUSSIAN_HEADERS[key]))
    if sheet.kind not in ("", kind):
        raise FileError(_TWO_KINDS.fill(file=sheet.path))
