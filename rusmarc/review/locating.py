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
from rusmarc.review.outcome import Problem, RowError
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
    "Идентификатор {id} есть у нескольких записей, и неясно, о какой из них речь.",
)
_MOVED = Message(
    "The row has no id, and record {position} of the file is missing or has another title.",
    "В строке нет идентификатора, а записи {position} в файле нет или у нее другое заглавие.",
)
_NO_RECORD = Message("The row names no record.", "В строке не указана запись.")


class Sighting(NamedTuple):
    position: int
    id: str | None
    title: str | None


@dataclass(frozen=True)
class Wanted:
    """The records that rows may speak of. It pickles, so that workers can look for them."""

    ids: frozenset[str]
    positions: frozenset[int | None]

    @classmethod
    def by(cls, approvals: Iterable[Approval]) -> "Wanted":
        pairs = [(_loose(row["id"]), whole_number(row["record"])) for row in approvals]
        return cls(frozenset(id for id, _ in pairs if id), frozenset(at for _, at in pairs))

    def sight(self, records: Iterable[tuple[int, Record]]) -> list[Sighting]:
        found = []
        for position, record in records:
            record_id = record.id
            if position in self.positions or (record_id and _loose(record_id) in self.ids):
                found.append(Sighting(position, record_id, Items(record).title))
        return found


def for_file(sheet: Sheet, file: str) -> list[Approval]:
    """The approved rows, less those for the other files of a sheet that was made from several."""
    # A Windows path reads both kinds of slash.
    given = PureWindowsPath(file)
    names = {name for name in sheet.files if PureWindowsPath(name) == given}
    names = names or {
        n for n in sheet.files if PureWindowsPath(n).name.lower() == given.name.lower()
    }
    return [row for row in sheet.approvals if not names or row["file"].strip() in {*names, ""}]


def locate(
    approvals: Iterable[Approval], sightings: Iterable[Sighting]
) -> tuple[dict[int, list[Approval]], list[Problem]]:
    """The rows by the position that their record now has, and those that have no record."""
    by_position = {}
    by_id = defaultdict(list)
    for seen in sightings:
        by_position[seen.position] = seen
        by_id[_loose(seen.id or "")].append(seen)
    located = defaultdict(list)
    problems = []
    for row in approvals:
        there = by_position.get(whole_number(row["record"]) or 0)
        try:
            if key := _loose(row["id"]):
                seen = _by_id(row, by_id[key], there)
            else:
                seen = _by_position(row, there)
            located[seen.position].append(row)
        except RowError as error:
            problems.append(Problem(row.place, error.message))
    return dict(located), problems


def _by_id(row: Approval, same_id: list[Sighting], there: Sighting | None) -> Sighting:
    given = from_cell(row["id"]).strip()
    if not same_id:
        if there and there.id and _SPOILT.fullmatch(given) and _has_title(row, there):
            return there
        raise RowError(_NO_ID.fill(id=given))
    if len(same_id) > 1:
        same_id = [seen for seen in same_id if _has_title(row, seen)]
        if there and there in same_id:
            return there
        same_id = [seen for seen in same_id if seen.id == given] or same_id
    if len(same_id) != 1:
        raise RowError(_MANY.fill(id=given))
    return same_id[0]


def _by_position(row: Approval, there: Sighting | None) -> Sighting:
    if there and _has_title(row, there):
        return there
    position = whole_number(row["record"])
    raise RowError(_MOVED.fill(position=position) if position else _NO_RECORD)


def _has_title(row: Approval, seen: Sighting) -> bool:
    """A title with no word in it proves nothing, as a spreadsheet may have made it a date."""
    title = seen.title or ""
    if "title" not in row.cells or (title and not WORD.search(title)):
        return True
    return reads_as(title, row["title"])


def _loose(record_id: str) -> str:
    """The id as it would be after a spreadsheet took it for a number."""
    number = whole_number(record_id)
    return from_cell(record_id).strip() if number is None else str(number)
