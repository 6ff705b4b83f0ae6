"""Dates as the years that they allow, so that vague and exact ones can be compared."""

import re
from functools import lru_cache
from typing import NamedTuple

from rusmarc.access_points.punctuation import clean
from rusmarc.language.dates import Date, read_dates

Years = tuple[int, ...]  # the earliest and the latest; empty where nothing is known

_ABOUT = 3
_LONGEST_LIFE = 110
_WORKING_LIFE = 70


class Lifetime(NamedTuple):
    """A person's life, a family's or a body's span, or the date of a meeting."""

    born: Years = ()
    died: Years = ()
    unread: str = ""  # the figures of dates that could not be read; they must simply be equal

    def conflicts(self, other: "Lifetime", *, mortal: bool) -> bool:
        if self.unread or other.unread:
            return UNDATED not in (self, other) and self != other
        if _disjoint(self.born, other.born) or _disjoint(self.died, other.died):
            return True
        return self != other and (
            _no_life(self.born, other.died, mortal) or _no_life(other.born, self.died, mortal)
        )

    def agrees(self, other: "Lifetime") -> bool:
        """Whether both state one of the two years, and state the same. A century is too wide."""
        ends = ((self.born, other.born), (self.died, other.died))
        return bool(self.unread and self == other) or any(
            _is_year(one) and _is_year(two) and not _disjoint(one, two) for one, two in ends
        )

    def includes(self, other: "Lifetime") -> bool:
        """Whether the other says nothing that this does not."""
        return all(not theirs or ours == theirs for ours, theirs in zip(self, other, strict=True))

    @property
    def first_year(self) -> int | None:
        return _exact(self.born)

    @property
    def last_year(self) -> int | None:
        return _exact(self.died)


UNDATED = Lifetime()


@lru_cache(maxsize=32768)
def lifetime(text: str) -> Lifetime:
    if not text:
        return UNDATED
    dates = read_dates(clean(text))
    if not dates.readable:
        return Lifetime(unread=" ".join(re.findall(r"\d+|\b[IVX]+\b", text)))
    born, died = _years(dates.start), _years(dates.end)
    if dates.start and dates.start.century and not dates.span:
        # A lone century is when the person was at work.
        return Lifetime((born[0] - _WORKING_LIFE, born[1]), (born[0], born[1] + _WORKING_LIFE))
    return Lifetime(born, died)


def _years(date: Date | None) -> Years:
    if not date or not (value := date.century or date.year):
        return ()
    values = (value, *date.alternatives)
    first, last = min(values), max(values)
    if date.century:
        first, last = first * 100 - 100, last * 100
    if date.bc:
        first, last = -last, -first
    if date.relation in ("before", "not_after"):
        return first - _WORKING_LIFE, last
    if date.relation in ("after", "not_before"):
        return first, last + _WORKING_LIFE
    return (first - _ABOUT, last + _ABOUT) if date.relation or date.uncertain else (first, last)


def _disjoint(one: Years, other: Years) -> bool:
    return bool(one and other) and (one[1] < other[0] or other[1] < one[0])


def _no_life(born: Years, died: Years, mortal: bool) -> bool:
    if not born or not died:
        return False
    return died[1] < born[0] or (mortal and died[0] - born[1] > _LONGEST_LIFE)


def _is_year(years: Years) -> bool:
    return bool(years) and years[1] - years[0] <= 2 * _ABOUT


def _exact(years: Years) -> int | None:
    return years[0] if years and years[0] == years[1] else None
