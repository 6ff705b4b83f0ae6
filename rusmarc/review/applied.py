"""What applying a sheet gives: a record's changes, and the rows that were done or skipped."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rusmarc.lint.fixer import RawChange
from rusmarc.lint.items import Item
from rusmarc.messages import Message, RusmarcError
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DataField
from rusmarc.records.record import Record

UNKNOWN_WORD = Message(
    "The decision “{text}” is not understood. Put yes or no, or {own}.",
    "Решение «{text}» не распознано. Поставьте «да» или «нет» либо {own}.",
)
UNDECIDED = Message(
    "The proposal has been changed, but the decision is empty. Put yes or no.",
    "Предложенный вариант изменен, но решение не указано. Поставьте «да» или «нет».",
)
CONTESTED = Message(
    "The same row stands elsewhere in the sheet with the decision no.",
    "Такая же строка есть в таблице с решением «нет».",
)
CONFLICT = Message(
    "Rows {rows} ask for different things in one place. None of them is applied.",
    "В строках {rows} для одного поля указаны разные решения. Ни одна из них не применена.",
)
_LEFT = Message(
    "left as it was, since once corrected {cause}",
    "оставлена без изменений, так как после исправления {cause}",
)
_IN_RECORD = Message("Record {position}: {why}.", "Запись {position}: {why}.")


class RowPlace(NamedTuple):
    """Where a row stands in a review sheet."""

    table: int  # the worksheet, from 0
    row: int  # as a spreadsheet numbers it


class SkippedRow(NamedTuple):
    place: RowPlace
    why: Message


class TypedOver(NamedTuple):
    """A field that a row of a version 1 sheet replaced with what she typed."""

    field: str
    typed: str
    code: str  # of the row


class RowResults(NamedTuple):
    """What became of the rows that bear on a block of records."""

    done: list[RowPlace]
    skipped: list[SkippedRow]
    typed: list[TypedOver]


class RowError(RusmarcError):
    """Why a row of the sheet cannot be applied."""


@dataclass(slots=True)
class Applied:
    """A record after its changes."""

    record: Record
    changes: list[RawChange] = field(default_factory=list)
    done: list[RowPlace] = field(default_factory=list)
    skipped: list[SkippedRow] = field(default_factory=list)
    typed: list[TypedOver] = field(default_factory=list)
    # Under decisions: how many fields were changed as decided, and how many were refused a change.
    followed: int = 0
    refused: int = 0
    unfit: int = 0  # and how many the record could not take

    def undone(self, record: Record, why: Message) -> "Applied":
        """The record as it came, and every row that would have changed it skipped."""
        return Applied(record, skipped=self.skipped + [SkippedRow(p, why) for p in self.done])


def conflict(places: Sequence[RowPlace]) -> Message:
    return CONFLICT.fill(rows=", ".join(str(place.row) for place in sorted(places)))


def unwritable(position: int, error: UnwritableError) -> Message:
    return _IN_RECORD.fill(position=position, why=error.cause)


def left_as_it_was(
    error: UnwritableError, file: str, position: int, id: str | None
) -> UnwritableError:
    """The error for a record that could not be written once it was fixed."""
    return UnwritableError(_LEFT.fill(cause=error.cause), file, position, id=id)


def check_fits(item: Item, origin: int, new: DataField, position: int) -> None:
    """Raise if the record's code page or format cannot take this field, so other rows go on."""
    try:
        item.record.edited({item.host[0] if item.host else origin: [(new.tag, new.content)]})
    except UnwritableError as error:
        raise RowError(unwritable(position, error)) from None
