"""The numbers of authority records, as 001 and `$3` hold them."""

import re
from dataclasses import dataclass, field
from functools import cache

from rusmarc.records.field import DataField
from rusmarc.tables import table

_SLASHES = re.compile(r"[\\/]+")
_FILE_PREFIX = re.compile(r"\D*")


def numbers_of(field: DataField) -> tuple[str, ...]:
    """The field's authority numbers, as they are compared."""
    values = field.get_all("3")
    return tuple(sorted(set(filter(None, map(folded_number, values))))) if values else ()


def cited_number(number: str) -> str:
    """A record's 001 as `$3` cites it. Some libraries cite only a part."""
    match = _short_form(number)
    return match[1] if match else number


def folded_number(number: str) -> str:
    """A number without regard to case or to the kind of slash. Noughts alone are no number."""
    number = _SLASHES.sub("/", cited_number(number.strip()).lower())
    return number if any(char.isalnum() and char != "0" for char in number) else ""


def file_of(number: str) -> str:
    """What the numbers of one authority file share: all that precedes the first digit."""
    match = _FILE_PREFIX.match(number)
    return match[0] if match and match[0] != number else ""


@dataclass
class Numbering:
    """What the numbers of one authority file look like, to tell them from those of other files."""

    prefixes: set[str] = field(default_factory=set)
    short_lengths: set[int] = field(default_factory=set)  # of numbers cited without their prefix

    def add(self, control_number: str) -> None:
        if match := _short_form(control_number):
            self.short_lengths.add(len(match[1]))
        else:
            self.prefixes.add(file_of(folded_number(control_number)))

    def __contains__(self, folded: str) -> bool:
        is_short = folded.isdecimal() and len(folded) in self.short_lengths
        return is_short or file_of(folded) in self.prefixes


def _short_form(number: str) -> re.Match[str] | None:
    for pattern in _short_forms():
        if match := pattern.fullmatch(number):
            return match
    return None


@cache
def _short_forms() -> list[re.Pattern[str]]:
    return [re.compile(text, re.IGNORECASE) for text in table("identity")["cited_numbers"].values()]
