"""Dates as a standard prints them."""

import re
from dataclasses import replace
from functools import lru_cache

from rusmarc.access_points.style import Style
from rusmarc.language.dates import DASHES, TypedDate, bare, read_typed
from rusmarc.language.numerals import from_roman, to_roman

# The dash in `11-13 апреля`, but not those in `2003-04-11`.
_BETWEEN_FIGURES = re.compile(rf"(?<![\d-])(\d+) ?[{DASHES}] ?(?=\d+(?![\d-]))")
_CENTURY = re.compile(r"\b(?:[IVX]+|\d\d?)\b(?!-| пол)")
_AFTER_WORD = re.compile(r"(?<=[а-я]) ?[-–] ?(?=\d)")
# French catalogues give every year four figures: `0354-0430`.
_LEADING_NOUGHTS = re.compile(r"(?<![\d.])(?=\d{4}(?!\d))0+(?=[1-9])")
_YEAR_WORD = re.compile(r"(?<=\d{4}) ?(?:гг?\.?|года?)(?=$|[ ,])")


@lru_cache(maxsize=16384)
def date_text(text: str, style: Style) -> str:
    text = _LEADING_NOUGHTS.sub("", text)
    reading = read_typed(text)
    if not reading:
        # Days and months, mostly: `11-13 апреля 2003 г.`
        plain = _AFTER_WORD.sub(style.between_dates_and_words, _YEAR_WORD.sub("", bare(text)))
        return _BETWEEN_FIGURES.sub(lambda match: match[1] + style.between_dates, plain)
    first, last = date_ends(text, style)
    if not reading[2]:
        return first
    if not first:
        return style.no_first_date + last
    if not last:
        return first + style.no_last_date
    beside_word = _is_word(first.split()[-1]) or _is_word(last.split()[0])
    return first + (style.between_dates_and_words if beside_word else style.between_dates) + last


@lru_cache(maxsize=64)
def without_date_words(style: Style) -> Style:
    """The style for a name in another language, whose dates keep their own words."""
    return replace(style, date_words={})


def date_ends(text: str, style: Style) -> tuple[str, str]:
    """Each end of readable dates in the standard's words; a missing one is empty."""
    start, end, _ = read_typed(text) or (None, None, False)
    if start and end and start.date.century and end.date.century and not start.era:
        # One word for century serves both ends.
        return _end(start, style, None), _end(end, style, "centuries")
    return (
        _end(start, style, "century") if start else "",
        _end(end, style, "century") if end else "",
    )


def _end(typed: TypedDate, style: Style, unit: str | None) -> str:
    date, words = typed.date, style.date_words
    if typed.foreign or not words:
        # Its words stay, but for `born` or `died`, which the open span says.
        text = date.text.split(None, 1)[-1] if typed.event else date.text
        return _CENTURY.sub(lambda number: _figure(number[0], bool(date.century), style), text)
    figures = "".join(_figure(figure, bool(date.century), style) for figure in typed.figures)
    if unit and (date.part or date.relation):
        unit = "of_century"
    part = words[date.part] if date.part else ""
    pieces = (
        words[date.relation] if date.relation else "",
        part,
        figures,
        words[unit] if unit and date.century else "",
        words[typed.era] if typed.era else "",
    )
    return " ".join(filter(None, pieces))


def _figure(figure: str, century: bool, style: Style) -> str:
    if figure == "or":
        return f" {style.date_words['or']} "
    if figure in DASHES:
        return style.between_dates
    number = int(figure) if figure.isdecimal() else from_roman(figure)
    if century and number:
        return to_roman(number) if style.roman_centuries else str(number)
    return figure


def _is_word(text: str) -> bool:
    return text[0].isalpha() and not from_roman(text.rstrip("?"))
