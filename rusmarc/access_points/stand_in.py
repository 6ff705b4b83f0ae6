"""Lets one piece of work serve all the fields that differ only in the surname.

Surnames seldom repeat, but the rest of a person's field does: `$bА.С.$4070` follows thousands
of them, and is printed and judged alike after each. So the work is done once, on the field with
a stand-in for the surname, and the real one is put into the result.

Code that must know which word the name is, as a dictionary look-up must, calls `real_entry`.
That raises on a stand-in, and the caller then does that work on the real field.
"""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from rusmarc.access_points.definitions import name_tags
from rusmarc.records.field import DataField

# It reads as a surname, but no language could have it.
STAND_IN = "Щъыжъов"

_PERSONS = name_tags("person")
# One plain word, or two with a hyphen. With a stop after it, it might be an abbreviation.
_PART = "[Ѐ-ЯӘӨҮҖҢҺҒҚҰҐ][а-џәөүҗңһғқұґ]{2,}+"
_SURNAME = re.compile(f"\x1fa({_PART}(?:-{_PART})?)(?=[\x1f, ]|$)")
# A qualifier that may be the heading over again in another spelling.
_has_other_name = re.compile(f"\x1fc(?!{STAND_IN}\\b)[^а-я][^\x1f]*[,(]").search
_AS_ENTRY, _AS_QUALIFIER = "\x1fa" + STAND_IN, "\x1fc" + STAND_IN


class NeedsRealName(Exception):
    """The work at hand depends on which surname the field has."""


def masked(tag: str, content: str) -> tuple[str, str]:
    """The surname and the content with the stand-in for it; else no surname, and the content."""
    match = _SURNAME.search(content) if tag in _PERSONS else None
    if match:
        word = match[1]
        text = content.replace(match[0], _AS_ENTRY)
        if "\x1fc" in text:
            text = text.replace("\x1fc" + word, _AS_QUALIFIER)
            if _has_other_name(text):
                return "", content
        if word not in text:
            return word, text
    return "", content


@dataclass(slots=True, eq=False)
class Pattern:
    """The result of that work: cells for rows of a report, with the stand-in still in them."""

    rows: Sequence[tuple[Any, ...]]
    kinds: Hashable = None  # what the rows count as in a summary
    encoded: bytes = b""  # kept here by the report that first writes them

    def __reduce__(self) -> tuple[Any, ...]:
        return Pattern, (self.rows, self.kinds, self.encoded)  # quicker than the default

    def unmasked(self, surname: str) -> Sequence[tuple[Any, ...]]:
        """The rows with the real surname put back."""
        if not surname:
            return self.rows
        return [
            tuple([c.replace(STAND_IN, surname) if type(c) is str else c for c in cells])
            for cells in self.rows
        ]


def real_entry(field: DataField) -> str:
    entry = field.get("a")
    if entry.startswith(STAND_IN):
        raise NeedsRealName
    return entry
