"""Finds the records that hold the fields of some rows, even if the cells have lost letters."""

import re
from collections.abc import Iterable

from rusmarc.records.embedded import HOST_TAGS
from rusmarc.records.field import line_notation
from rusmarc.records.record import Record
from rusmarc.review.proposals import comparable

# Every code page of a Russian spreadsheet keeps these. A cell may have been cut, too.
_NOT_KEPT = re.compile("[^А-я0-9]+")
_LONGEST = 200


class FieldSearch:
    """It is sent to the workers. It may pass a record too many, but none too few."""

    def __init__(self, cells: Iterable[str]) -> None:
        self._outlines = frozenset(map(_outline, cells))
        self._tags = frozenset(outline[:3] for outline in self._outlines)

    def finds(self, record: Record) -> bool:
        if "" in self._tags:
            return True  # a new field may be proposed for any record
        return any(
            "\x1f17" in content or _outline(line_notation(tag, content)) in self._outlines
            for _, tag, content in record.select(self._tags | HOST_TAGS)
        )


def _outline(line: str) -> str:
    return _NOT_KEPT.sub("", comparable(line))[:_LONGEST]
