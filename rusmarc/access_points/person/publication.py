"""When a book came out, and which of its persons must have been born by then."""

import re

from rusmarc.access_points.definitions import DEFINITIONS, name_tags
from rusmarc.access_points.roles import is_marked

_MAKERS = frozenset(
    tag
    for tag in name_tags("person")
    if DEFINITIONS[tag].level in ("primary", "alternative", "secondary")
)
_DATE = re.compile("\x1f[dh]([^\x1f]*)")
_YEAR = re.compile(r"(?<!\d)(?:1[4-9]|20)\d\d(?!\d)")
_OPEN = re.compile(r"[-–—]\W*$|[-–—]\d\d\b")
_ROLE = re.compile("\x1f4([^\x1f]*)")


def year_of_publication(published: str) -> int | None:
    """The last year in the content of 210; None if it has none, or the work goes on."""
    stated = " ".join(_DATE.findall(published))
    if len(stated) == 4 and _YEAR.match(stated):
        return int(stated)
    return None if _OPEN.search(stated) else max(map(int, _YEAR.findall(stated)), default=None)


def made_the_book(tag: str, content: str) -> bool:
    """Whether the field names a person with a part in the edition, and not an owner of a copy."""
    if tag not in _MAKERS or "\x1f5" in content:
        return False
    return not any(is_marked(code, "of_the_copy") for code in _ROLE.findall(content))
