"""The name index: its columns and its lines of text."""

from rusmarc.names.index import IndexRow
from rusmarc.reports.layout import Layout, Row
from rusmarc.reports.text import shown


def _line(row: Row, layout: Layout) -> str:
    """A group's preferred form stands at the margin, and the others are indented under it."""
    cluster, heading, preferred, count, reason, *_ = row
    form = heading if heading == preferred else f"    {heading} → {preferred}"
    return "\t".join([str(cluster), str(count), *map(shown, filter(None, (form, reason)))])


NAME_INDEX = Layout("names", IndexRow._fields, _line)
