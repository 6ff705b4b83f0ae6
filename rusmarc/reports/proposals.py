"""Proposals: their columns and their lines of text."""

from typing import NamedTuple

from rusmarc.messages import Message
from rusmarc.reports.layout import Layout, Row
from rusmarc.reports.text import shown


class ProposalRow(NamedTuple):
    """A proposal as a review sheet lists it, with one of its records as an example."""

    decision: str  # empty, for the cataloguer
    group: str
    heading: str
    fixed_heading: str | None
    count: int  # type: ignore[assignment]  # the column's name hides tuple.count
    field: str
    fixed: str | None
    message: str | None
    title: str | None
    stored: str | None
    stored_fixed: str | None
    codes: tuple[str, ...]
    file: str
    record: int
    id: str | None
    later_forms: str
    sheet_version: str


_NEW = Message("(a new field)", "(новое поле)")


def _line(cells: Row, layout: Layout) -> str:
    row = ProposalRow._make(cells)
    field = row.field or _NEW.say(layout.language)
    change = f"{field} → {row.fixed}" if row.fixed else f"{field}: {row.message}"
    return "\t".join([str(row.count), row.group, shown(change), shown(row.fixed_heading or "")])


PROPOSALS = Layout("review", ProposalRow._fields, _line)
