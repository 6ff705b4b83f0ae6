"""Keeps 100$a true when a record moves to another encoding."""

import re
from collections.abc import Sequence

from rusmarc.messages import Message
from rusmarc.records.layout import Entry, Notes
from rusmarc.tables import table

# The language of cataloguing shows that the positions before the character sets are all there.
_BIBLIOGRAPHIC = re.compile(
    r"(\x1fa(?:(?=[^\x1f]{36}(?:\x1f|\Z)).{26}|[^\x1f]{22}[a-z]{3}[^\x1f]))([^\x1f]{2,8})"
)
_AUTHORITY = re.compile(
    r"(\x1fa(?:(?=[^\x1f]{24}(?:\x1f|\Z)).{13}|[^\x1f]{9}[a-z]{3}[^\x1f]))([^\x1f]{2,8})"
)

_NOT_DECLARED = Message(
    "100$a is missing or malformed, so it does not name the new character set",
    "подполе 100$a отсутствует или заполнено неверно, новая кодировка в нем не указана",
)


def declaring(
    entries: Sequence[Entry], encoding: str, authority: bool, notes: Notes
) -> list[Entry]:
    """The fields, with 100$a naming this encoding."""
    codes: str | None = table("charsets")["declared"].get(encoding)
    result = list(entries)
    for place, (tag, content) in enumerate(entries):
        found = tag == "100" and (_AUTHORITY if authority else _BIBLIOGRAPHIC).search(content)
        if found and codes:
            start, end = found.span(2)
            result[place] = (tag, content[:start] + codes[: end - start] + content[end:])
            return result
    notes[_NOT_DECLARED] += 1
    return result
