"""Finds the record that each approved row speaks of, in an export whose order may have changed."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import NamedTuple

from rusmarc.language.letters import WORD
from rusmarc.lint.items import Items
from rusmarc.messages import Message
from rusmarc.records.record import Record
from rusmarc.reports.sheet_format import from_cell
from rusmarc.review.applied import RowError, SkippedRow
from rusmarc.review.sheet import Approval, Sheet
from rusmarc.review.sheet_cells import reads_as, whole_number

# An id that a spreadsheet has spoilt: a rounded number, a date, a time, lost letters.
_SPOILT = re.compile(
    r"[\d.,]+[Ee][+-]?\d+|\d{15,}0|\d{1,4}[-./ ](?:\d\d?|[^\W\d]{3,4}\.?)(?:[-./ ]\d+)?(?: [\d:]+)?"
    r"|[^\W\d]{3,4}[-. ]\d+|\d+:[\d:]+|.*\?.*"
)

_NO_ID = Message(
    "The file has no record with the id {id}.", "В файле нет записи с идентификатором {id}."
)
_MANY = Message(
    "Several records have the id {id}, and nothing shows which is meant.",
    "Идентификатор {id} есть у нескольких записей; выбрать нужную не удалось.",
)
_MOVED = Message(
    "The row has no id, and record {position} of the file is missing or has another title.",
    "В строке нет идентификатора, а записи {position} в файле нет или у нее другое заглавие.",
)
_NO_RECORD = Message("The row names no record.", "В строке не указана запись.")


class Candidate(NamedTuple):
    """A record whose id or position an approved row gives."""

    position: int
    id: str | None
    title: str | None


@dataclass(frozen=True)
class RecordSearch:
    """The ids and positions that the approved rows give, for worker processes to look for."""

    ids: frozenset[str]
    positions: frozenset[int | None]

    @classmethod
    def by(cls, approvals: Iterable[Approval]) -> "RecordSearch":
        pairs = [(_loose(row.id), whole_number(row.record)) for row in approvals]
        return cls(frozenset(id for id, _ in pairs if id), frozenset(at for _, at in pairs))

    def candidates(self, records: Iterable[tuple[int, Record]]) -> list[Candidate]:
        found = []
        for position, record in records:
            record_id = record.id
            if position in self.positions or (record_id and _loose(record_id) in self.ids):
                found.append(Candidate(position, record_id, Items(record).title))
        return found


def for_file(sheet: Sheet, file: str) -> list[Approval]:
    """The approved rows, less those for the other files of a sheet that was made from several."""
    # A Windows path reads both kinds of slash.
    given = PureWindowsPath(file)
    names = {name for name in sheet.files if PureWindowsPath(name) == given}
    names = names or {
        n for n in sheet.files if PureWindowsPath(n).name.lower() == given.name.lower()
    }
    return [row for row in sheet.approvals if not names or row.file.strip() in {*names, ""}]


def locate(
    approvals: Iterable[Approval], candidates: Iterable[Candidate]
) -> tuple[dict[int, list[Approval]], list[SkippedRow]]:
    """The rows by the position that their record now has, and those that have no record."""
    by_position = {}
    by_id = defaultdict(list)
    for candidate in candidates:
        by_position[candidate.position] = candidate
        by_id[_loose(candidate.id or "")].append(candidate)
    located = defaultdict(list)
    skipped = []
    for row in approvals:
        there = by_position.get(whole_number(row.record) or 0)
        try:
            if key := _loose(row.id):
                candidate = _by_id(row, by_id[key], there)
            else:
                candidate = _by_position(row, there)
            located[candidate.position].append(row)
        except RowError as error:
            skipped.append(SkippedRow(row.place, error.message))
    return dict(located), skipped


def _by_id(row: Approval, same_id: list[Candidate], there: Candidate | None) -> Candidate:
    given = from_cell(row.id).strip()
    if not same_id:
        if there and there.id and _SPOILT.fullmatch(given) and _has_title(row, there):
            return there
        raise RowError(_NO_ID.fill(id=given))
    if len(same_id) > 1:
        same_id = [candidate for candidate in same_id if _has_title(row, candidate)]
        if there and there in same_id:
            return there
        same_id = [candidate for candidate in same_id if candidate.id == given] or same_id
    if len(same_id) != 1:
        raise RowError(_MANY.fill(id=given))
    return same_id[0]


def _by_position(row: Approval, there: Candidate | None) -> Candidate:
    if there and _has_title(row, there):
        return there
    position = whole_number(row.record)
    raise RowError(_MOVED.fill(position=position) if position else _NO_RECORD)


def _has_title(row: Approval, candidate: Candidate) -> bool:
    """A title with no word in it proves nothing, as a spreadsheet may have made it a date."""
    title = candidate.title or ""
    if row.title is None or (title and not WORD.search(title)):
        return True
    return reads_as(title, row.title)


def _loose(record_id: str) -> str:
    """The id as it would be after a spreadsheet took it for a number."""
    number = whole_number(record_id)
    return from_cell(record_id).strip() if number is None else str(number)
