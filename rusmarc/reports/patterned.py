"""Rows whose middle cells still have the stand-in for a surname (`access_points/stand_in.py`)."""

from collections.abc import Sequence
from typing import Any

from rusmarc.access_points.stand_in import Pattern
from rusmarc.reports.layout import Report, Row

# One record's rows: the cells that open each; patterns for their own cells, each with the surname
# that belongs in it if any; and the cells that close each.
Group = tuple[Row, Sequence[tuple[Pattern, str]], Row]


def pack_groups(report: Report[Any], groups: Sequence[Group]) -> Any:
    """As `report.pack` on the rows that the groups stand for."""
    if groups and hasattr(report, "pack_groups"):
        return report.pack_groups(groups)
    rows = [
        where + cells + more
        for where, patterns, more in groups
        for pattern, surname in patterns
        for cells in pattern.unmasked(surname)
    ]
    return report.pack(rows)
