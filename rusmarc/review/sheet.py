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
from rusmarc.review.applied import UNDECIDED, RowPlace, SkippedRow
from rusmarc.review.moved_cells import DecisionColumn, Seals, SheetNames
from rusmarc.review.proposal_sheet import COLUMNS, ProposalSheet
from rusmarc.review.sheet_cells import composed, word_of

_ROWS_BEFORE_HEADER = 30
# The columns that are read, and those among them that tell one row from another.
_IDENTITY = {
    "audit": (*WHERE, "code", "message", "field", "title", "stored"),
    "names": ("heading", "field"),
}
_READ = {
    **{kind: (*_IDENTITY[kind], *sheet_format.CHECKSUMMED[kind]) for kind in _IDENTITY},
    "review": COLUMNS,
}
_READ["audit"] += ("stored_fixed",)
_NEEDED = {
    "review": (("field",), ("fixed",), (DECISION,)),
    "audit": (("field",), ("record", "id"), (DECISION,)),
    "names": (("heading",), ("field", "preferred_field"), (DECISION,)),
}

_NO_SHEET = Message(
    "{file} is not a review sheet: no row has its headers. Make one with "
    "`rusmarc review FILE -o review.xlsx` or `rusmarc names FILE -o names.xlsx`.",
    "{file} — не таблица решений: в ней нет строки с названиями столбцов. Создайте таблицу "
    "командой rusmarc review ФАЙЛ -o review.xlsx или rusmarc names ФАЙЛ -o names.xlsx.",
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
_COLUMNS_GONE = Message(
    "{file} has rows of version 2, but lacks its columns “codes” and “later_forms”. Put them back.",
    "В таблице {file} есть строки версии 2, но нет столбцов «Коды правил» и «Поле после других "
    "исправлений». Верните их.",
)
_TWO_COLUMNS = Message(
    "{file} has two columns “{key}”. Rename the one that is not to be read.",
    "В таблице {file} два столбца «{russian}» ({key}). Переименуйте тот, который не нужно читать.",
)
_TWO_KINDS = Message(
    "{file} holds sheets of different commands. Apply them from separate files, the names last.",
    "В файле {file} есть таблицы разных команд. Разнесите их по отдельным файлам; указатель имен "
    "применяйте последним.",
)
_RAGGED = Message(
    "Its cells do not fit the header. Look for a stray quotation mark or separator.",
    "Ячейки не соответствуют названиям столбцов. Поищите лишнюю кавычку или разделитель.",
)
_ROW = Message("{file}, row {row}: {why}", "{file}, строка {row}: {why}")
_WORKSHEET = Message("{file}, sheet “{name}”", "{file}, лист «{name}»")


class NoSheetError(FileError):
    """The file has no row of headers."""


@dataclass(slots=True)
class Approval:
    """A row of a version 1 sheet that has a decision."""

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
    doubt: Message | None = dataclasses.field(default=None, init=False)  # a cell may have moved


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
    preferred: set[tuple[str, str]] = dataclasses.field(default_factory=set)  # forms, with fields
    decisions: DecisionColumn = dataclasses.field(default_factory=DecisionColumn)
    tables: list[str] = dataclasses.field(default_factory=list)
    refusals: list[Approval] = dataclasses.field(default_factory=list)
    names: SheetNames = dataclasses.field(default_factory=SheetNames)
    seals: Seals = dataclasses.field(default_factory=Seals)
    proposals: ProposalSheet = dataclasses.field(default_factory=ProposalSheet)  # of version 2
    empty_rows: list[RowPlace] = dataclasses.field(default_factory=list)  # but for a decision
    is_marked: bool = False  # some row has a decision
    is_refusing: bool = False  # some row says no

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
        raise NoSheetError(_NO_SHEET.fill(file=path))
    return sheet


@lru_cache(maxsize=256)  # decisions are few words
def _plain(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(composed(without_invisible(header)))))


_KEYS = {_plain(name): key for key, russian in RUSSIAN_HEADERS.items() for name in (key, russian)}


def _kind_of(keys: Sequence[str]) -> str:
    # A column that she added to a sheet of version 1 may have one of these names.
    if len({*keys} & {"group", "fixed_heading", "codes", "later_forms"}) > 1:
        return "review"
    return "names" if "heading" in keys else "audit"


def _read_table(
    sheet: Sheet, table: Table, keys: Sequence[str], rows: Iterator[tuple[int, list[str]]]
) -> None:
    kind = _kind_of(keys)
    wanted = (*_READ[kind], DECISION, STAMP)
    marked = _marked_rows(sheet, table, keys, wanted, rows)
    if kind != "review":
        _read_version_1(sheet, kind, bool(table.page), marked)
    for place, cells in marked:
        if {"field", "fixed"} <= cells.keys():
            decision, stamp = cells.pop(DECISION, ""), cells.pop(STAMP, "")
            sheet.proposals.add(place, composed(decision), stamp, cells, bool(table.page))
    # Only now, since a later version may have other columns, and should be refused as that.
    _check_columns(sheet, kind, keys, wanted)
    sheet.kind = kind
    sheet.tables.append(table.name)


def _marked_rows(
    sheet: Sheet,
    table: Table,
    keys: Sequence[str],
    wanted: Sequence[str],
    rows: Iterator[tuple[int, list[str]]],
) -> Iterator[tuple[RowPlace, dict[str, str]]]:
    """The wanted cells of each row that says something."""
    columns = {key: at for at, key in enumerate(keys) if key in wanted}
    for number, row in rows:
        place = RowPlace(len(sheet.tables), number)
        cells = {key: row[at] if at < len(row) else "" for key, at in columns.items()}
        if (version := sheet_format.version_in(cells.get(STAMP, ""))) > sheet_format.LATEST:
            raise FileError(
                _LATER.fill(file=sheet.path, version=version, known=sheet_format.LATEST)
            )
        decision = without_invisible(cells.pop(DECISION, "")).strip()
        if _KEYS.get(_plain(decision)) == DECISION:
            continue  # the header again
        sheet.is_marked |= bool(decision)
        sheet.is_refusing |= word_of(decision) == "no"
        if not table.name and _is_ragged(row, len(keys)):
            sheet.skipped.append(SkippedRow(place, _RAGGED))
        elif any(map(str.strip, cells.values())):
            yield place, cells | {DECISION: decision}
        elif decision:
            sheet.empty_rows.append(place)


def _read_version_1(
    sheet: Sheet, kind: str, in_code_page: bool, rows: Iterator[tuple[RowPlace, dict[str, str]]]
) -> None:
    seen: Counter[int] = Counter()
    refused = set()
    approvals = []
    checksummed = sheet_format.CHECKSUMMED[kind]
    for place, as_saved in rows:
        stamp = as_saved.pop(STAMP, "")
        if sheet_format.version_in(stamp) > 1:
            raise FileError(_COLUMNS_GONE.fill(file=sheet.path))
        checksums = sheet_format.checksums_in(stamp)
        changed = _changed(as_saved, checksummed, checksums)
        for key, written in zip(checksummed, checksums, strict=False):
            if key in (changed or ()):
                sheet.seals.add(key, written, sheet_format.checksum(composed(as_saved[key])))
        identity = hash(tuple(as_saved.get(key) for key in _IDENTITY[kind]))
        cells = {key: composed(text) for key, text in as_saved.items()}
        if cells[DECISION]:
            row = Approval(place, changed, in_code_page, seen[identity], **cells)
            if word_of(row.decision) == "no":
                refused.add(identity)
                sheet.refusals.append(row)
            else:
                approvals.append((identity, row))
        elif changed and not (in_code_page and any("?" in cells[key] for key in changed)):
            sheet.skipped.append(SkippedRow(place, UNDECIDED))
        seen[identity] += 1
        if file := cells.get("file", "").strip():
            sheet.files.add(file)
        sheet.decisions.add(cells[DECISION])
        sheet.names.add(cells.get("field") or cells.get("heading", ""))
        if kind == "names":
            sheet.forms.setdefault(cells["heading"].strip(), cells.get("field", ""))
            sheet.fields.add(cells.get("field", "").strip())
            sheet.preferred.add((cells.get("preferred", ""), cells.get("preferred_field", "")))
    for identity, row in approvals:
        row.repeats, row.contested = seen[identity], identity in refused
        sheet.approvals.append(row)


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
        if sheet_format.checksum(composed(cells[key])) != checksum
    )


def _check_columns(sheet: Sheet, kind: str, keys: Sequence[str], wanted: Sequence[str]) -> None:
    missing = [choices[0] for choices in _NEEDED[kind] if not {*choices} & {*keys}]
    doubled = [key for key in wanted if keys.count(key) > 1]
    for message, found in ((_NO_COLUMN, missing), (_TWO_COLUMNS, doubled)):
        for key in found:
            raise FileError(message.fill(file=sheet.path, key=key, russian=RUSSIAN_HEADERS[key]))
    if sheet.kind not in ("", kind):
        raise FileError(_TWO_KINDS.fill(file=sheet.path))
