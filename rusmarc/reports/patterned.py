"""Rows whose middle cells still have the stand-in for a surname (`headings/stand_in.py`)."""

from collections.abc import Sequence
from typing import Any

from rusmarc.headings.stand_in import unmasked
from rusmarc.reports.layout import Report, Row

# One record's rows: the cells that open each; each one's own cells, with the surname that belongs
# in them if any; and the cells that close each.
Group = tuple[Row, Sequence[tuple[Row, str]], Row]


def pack_groups(report: Report[Any], groups: Sequence[Group]) -> Any:
    """As `report.pack` on the rows that the groups stand for."""
    if groups and hasattr(report, "pack_groups"):
        where, ((cells, _), *_), _ = groups[0]
        return report.pack_groups(groups, len(where), len(where) + len(cells))
    return report.pack(rows_of(groups))


def rows_of(groups: Sequence[Group]) -> list[Row]:
    return [where + unmasked(*own) + more for where, patterns, more in groups for own in patterns]
