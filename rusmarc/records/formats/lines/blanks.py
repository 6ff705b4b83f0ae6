"""`-`, `.` or `^` for a blank indicator.

Each may also be a true, if wrong, indicator. It is a blank in a record that shows none otherwise.
"""

import re
from collections.abc import Sequence

from rusmarc.records.field import DELIMITER
from rusmarc.records.layout import Entry, is_control

_SIGNS = frozenset("-.^")
# Two indicators: a field's own, or those of a data field that is embedded in it.
_INDICATORS = re.compile(
    rf"(?:^|(?<={DELIMITER}1(?!00)\d{{3}}))[^{DELIMITER}]{{2}}(?={DELIMITER}|\Z)"
)


def blank_sign(entries: Sequence[Entry]) -> str:
    """The sign that stands for a blank in this record, or else nothing."""
    marks: set[str] = set()
    for tag, content in entries:
        if content[2:3] == DELIMITER and not is_control(tag):
            if " " in content[:2]:
                return ""
            marks.update(content[:2])
    sign = "".join(marks & _SIGNS)
    return sign if len(sign) == 1 else ""


def respelt(entry: Entry, old: str, new: str) -> Entry:
    """A field with one mark put for another among its indicators."""
    tag, content = entry
    if is_control(tag):
        return entry
    return tag, _INDICATORS.sub(lambda marks: marks[0].replace(old, new), content)
