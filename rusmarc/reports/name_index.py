"""The name index: its columns and its lines of text."""

from rusmarc.names.index import IndexRow
from rusmarc.reports.layout import Layout, Row
from rusmarc.reports.text import shown


def _line(cells: Row, layout: Layout) -> str:
    """A group's preferred form stands at the margin, and the others are indented under it."""
    row = IndexRow._make(cells)
    form = row.heading if row.heading == row.preferred else f"    {row.heading} → {row.preferred}"
    return "\t".join(
        [str(row.cluster), str(row.count), *map(shown, filter(None, (form, row.reason)))]
    )


NAME_INDEX = Layout("names", IndexRow._fields, _line)
