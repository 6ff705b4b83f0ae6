"""Dates of life and of events, read from the many ways in which they are typed."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from rusmarc.language.initials import are_initials, with_stops
from rusmarc.language.lookalikes import latin_numerals
from rusmarc.language.numerals import ORDINAL_ENDING, from_roman
from rusmarc.tables import table

DASHES = "-‐‑‒–—―−"
_RELATIONS = ("about", "before", "after", "not_before", "not_after")
_PARTS = (
    "early",
    "middle",
    "late",
    "first_half",
    "second_half",
    "first_third",
    "second_third",
    "last_third",
    "first_quarter",
    "second_quarter",
    "third_quarter",
    "last_quarter",
)
_LAST_CENTURY = 21

_ENDING = re.compile(rf"(?<![\d])(\d\d?|[IVX]+)(?=-){ORDINAL_ENDING}")
_DASH = re.compile(f"[{DASHES}]+")
_SPACED_DASH = re.compile(f" [{DASHES}]+ ")
# The `в` of `род. в 1950`.
_PREPOSITION = re.compile(r"^(\S+?\.?) ?\b(?:в|во|у) (?=\S)")
# A year with unknown figures (`19..`), a number, a numeral, a word, or a mark.
_TOKEN = re.compile(rf"\d\d\.\.|\d{{3}}\.(?=$|\s)|\d+|[IVX]+(?=[а-я])|[^\W\d_]+|[{DASHES}]|[^\s.]")
_TWO_YEARS = re.compile("[12][0-9]{3}-[12][0-9]{3}")
_DIGIT = re.compile(r"\d")
_FIGURE = re.compile(r"[\dIVXХІУ]")
_UNKNOWN_DECADE = re.compile(r"(?<!\d)\d\d(?:--|\?\?)(?!\d)")  # `19--` is not the year 19
_NOTHING = re.compile(r"[\s._…]*")


@dataclass(frozen=True, slots=True)
class Date:
    """One end of a span: a year or a century, as sure as the text makes it."""

    text: str
    year: int | None = None
    century: int | None = None
    relation: str | None = None  # about, before, after, not_before, not_after
    part: str | None = None  # of a century: early, middle, late, first_half, last_third and so on
    uncertain: bool = False  # a question mark
    bc: bool = False
    alternatives: tuple[int, ...] = ()  # other years or centuries: `1758 или 1763`, `1758/59`

    @property
    def approximate(self) -> bool:
        return bool(self.relation or self.uncertain or self.alternatives) or self.year is None


@dataclass(frozen=True, slots=True)
class Dates:
    """A date or a span. Where the text cannot be read, both ends are None."""

    text: str
    start: Date | None = None
    end: Date | None = None
    span: bool = False  # with `end` None the span is open; otherwise `start` is a lone date

    @property
    def readable(self) -> bool:
        return bool(self.start or self.end)


@dataclass(frozen=True, slots=True)
class TypedDate:
    """A date, and how it was typed: printing needs both."""

    date: Date
    figures: tuple[str, ...]  # numbers and the marks between them, as typed
    era: str | None  # bc or ad, where this end states it
    foreign: bool
    event: str | None  # born or died
    bare_numeral: bool  # `XII` is a century only if the other date says so


# The two ends, and whether they are a span.
TypedDates = tuple[TypedDate | None, TypedDate | None, bool]


@lru_cache(maxsize=16384)
def read_dates(text: str) -> Dates:
    reading = read_typed(text)
    if not reading:
        return Dates(text)
    start, end, span = reading
    return Dates(text, start.date if start else None, end.date if end else None, span)


@lru_cache(maxsize=4096)
def is_life_span(text: str) -> bool:
    """Whether the text is dates and could be nothing else, such as a number."""
    if not _FIGURE.search(text):
        return False
    if _TWO_YEARS.fullmatch(text):
        return True
    # `I. В.` is not the first century.
    if not _DIGIT.search(text) and are_initials(with_stops(text)):
        return False
    dates = read_dates(text)
    ends = [end for end in (dates.start, dates.end) if end]
    if any(end.century for end in ends):
        return True
    years = [end.year for end in ends if end.year]
    # A small number is a year only where a word or a sign says so: `† 96`.
    is_marked = any(end.bc for end in ends) or text.lstrip("( ").startswith(("†", "ум.", "род."))
    return bool(years) and (is_marked or max(years) >= (100 if dates.span else 1000))


def bare(text: str) -> str:
    """The dates without the brackets and stops stored around them."""
    text = text.strip(" ,;:")
    wrapped = re.fullmatch(r"[(<]([^()<>]*)[)>]?[.,]?|([^()<>]*)[)>][.,]?", text)
    if wrapped:
        text = (wrapped[1] or wrapped[2] or "").strip()
    return re.sub(r"(?<=\d{4})\.$|(?<=\d{4}-)\.$", "", text)


def plain_dates(text: str) -> str:
    """Printed dates as a field stores them: `1946 —    ` is `1946-`."""
    text = " ".join(_DASH.sub("-", text).split())
    text = re.sub(r"^- | -$", "-", text)
    return re.sub(r"(?<=[\d?]) ?- ?(?=\d)", "-", text) if text.count("-") == 1 else text


def read_typed(text: str) -> TypedDates | None:
    text = _ENDING.sub(r"\1", latin_numerals(bare(text)))
    sides = _SPACED_DASH.split(text)
    if len(sides) != 2:
        sides = _DASH.split(text)
    if len(sides) > 2 or _UNKNOWN_DECADE.search(text):
        return None
    try:
        ends = [_read_side(side.strip()) for side in sides]
    except ValueError:
        return None
    if len(ends) == 1:
        only = ends[0]
        if not only or only.figures == ("?",) or only.bare_numeral:
            return None
        if only.event == "died":
            return None, only, True
        return only, None, only.event == "born"
    start, end = ends
    if start and end:
        start = _completed(start, end)
    last = end or start
    return (start, end, True) if last and not last.bare_numeral else None


def _completed(start: TypedDate, end: TypedDate) -> TypedDate:
    """The first date shares the second's century word and era: `6-7 вв.`, `384-322 до н. э.`"""
    date = start.date
    if end.date.century and date.year is not None and date.year <= _LAST_CENTURY:
        date = replace(date, year=None, century=date.year)
    if end.date.bc and not start.era:
        date = replace(date, bc=True)
    return replace(start, date=date)


def _read_side(text: str) -> TypedDate | None:
    if _NOTHING.fullmatch(text):
        return None
    if len(text) <= 4 and text.isdecimal():  # a plain year, as most are
        return TypedDate(Date(text, int(text)), (text,), None, False, None, False)
    tokens = _TOKEN.findall(_PREPOSITION.sub(r"\1 ", text))
    said: list[bool] = []

    def take(*meanings: str) -> str | None:
        for phrase, meaning, foreign in _phrases(tokens[0].lower() if tokens else ""):
            if meaning in meanings and [t.lower() for t in tokens[: len(phrase)]] == phrase:
                del tokens[: len(phrase)]
                said.append(foreign)
                return meaning
        return None

    event = take("born", "died")
    relation, part = take(*_RELATIONS), take(*_PARTS)
    figures: list[str] = []
    while tokens:
        if tokens[0][0].isdecimal() or tokens[0] in f"?/{DASHES}" or from_roman(tokens[0]):
            figures.append(tokens.pop(0))
        elif figures and take("or"):
            figures.append("or")
        else:
            break
    unit, era = take("year", "century"), take("bc", "ad")
    event = event or take("born")  # `1962 г. р.`
    if tokens == ["?"]:
        figures.append(tokens.pop())
    if tokens or not figures:
        raise ValueError(text)
    date = _value(Date(text, relation=relation, part=part, bc=era == "bc"), figures, unit)
    bare_numeral = bool(date.century and not unit and not part)
    return TypedDate(date, tuple(figures), era, any(said), event, bare_numeral)


def _value(date: Date, figures: list[str], unit: str | None) -> Date:
    marks = [not (figure[0].isdecimal() or from_roman(figure)) for figure in figures]
    if figures == ["?"] or (len(figures) == 1 and figures[0].endswith(".")):
        return replace(date, uncertain=True)
    well_formed = not marks[0] and all(map(max, marks, marks[1:]))
    if not well_formed or (marks[-1] and figures[-1] != "?") or "." in "".join(figures):
        raise ValueError(date.text)
    numbers = [figure for figure, mark in zip(figures, marks, strict=True) if not mark]
    if any(len(number) > 4 and number.isdecimal() for number in numbers):
        raise ValueError(date.text)
    first, *others = [from_roman(number) or int(number) for number in numbers]
    date = replace(date, uncertain="?" in figures)
    if unit == "century" or date.part or not numbers[0].isdecimal():
        if not 0 < max(first, *others, 0) <= _LAST_CENTURY:
            raise ValueError(date.text)
        return replace(date, century=first, alternatives=tuple(others))
    if not all(number.isdecimal() for number in numbers):
        raise ValueError(date.text)
    others = [int(numbers[0][: -len(number)] + number) for number in numbers[1:]]
    return replace(date, year=first, alternatives=tuple(others))


def _phrases(first_word: str) -> list[tuple[list[str], str, bool]]:
    return _vocabulary().get(first_word, [])


@cache
def _vocabulary() -> dict[str, list[tuple[list[str], str, bool]]]:
    found: dict[str, list[tuple[list[str], str, bool]]] = {}
    for language in ("ru", "other"):
        for meaning, phrases in table("dates")[language].items():
            for phrase in phrases:
                words = phrase.split()
                found.setdefault(words[0], []).append((words, meaning, language != "ru"))
    return found
