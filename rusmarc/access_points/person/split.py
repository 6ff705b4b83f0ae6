"""A person's name written as one string, taken apart."""

import re
from functools import lru_cache
from typing import NamedTuple

from rusmarc.language.dates import is_life_span
from rusmarc.language.initials import are_initials, with_stops
from rusmarc.language.letters import LETTER, UPPER
from rusmarc.language.name_endings import PATRONYMIC
from rusmarc.language.numerals import from_roman
from rusmarc.language.personal_names import looks_like_name
from rusmarc.language.typography import brackets_balance, closing_brackets, split_outside

_CAPITAL = rf"(?:Дж|[{UPPER}])"
# `Перельман В.Я.`, `Бетховен Л. ван`
_TRAILING_INITIALS = re.compile(
    rf"(.*?{LETTER}{{2}}) ((?:{_CAPITAL}\.[ -]?)+(?:{_CAPITAL}\b)?(?: ?\w+)?)"
)
# Where a blank is missing: `ПерельманВ.Я.`
_GLUED = re.compile(rf"(?<=[а-я]{{3}})(?={_CAPITAL}\.)")
# Where the comma is missing: `Шумов П. свящ.` A particle has no stop, and is shorter.
_BEFORE_TITLE = re.compile(
    rf"[^,(.]{{3,}} (?:{_CAPITAL}\. ?)*{_CAPITAL}\.(?= (?:[а-я]{{3,}}\.|[а-я]{{6}}))"
)
# `Петр I`, `Иван IV Грозный`
_NUMERAL = re.compile(rf"(.*?{LETTER}{{2}}) (([IVXL]+)(?: .+)?)")


class NameParts(NamedTuple):
    entry: str
    numeral: str = ""
    forenames: str = ""  # whole, or initials
    additions: tuple[str, ...] = ()
    dates: str = ""


@lru_cache(maxsize=1024)
def read_person(text: str) -> NameParts:
    """Read `Виталий (Гречулевич ; 1822—1885), еп.`, `Перельман В.Я.` and the like."""
    if text.isalpha():
        return NameParts(text)
    if name_alone := _BEFORE_TITLE.match(text):
        text = f"{name_alone[0]},{text[name_alone.end() :]}"
    first, *rest = [piece.strip() for piece in split_outside(text, ",")]
    entry, inside = closing_brackets(first.removesuffix(".") if ")" in first else first)
    if inside and not entry[-1:].isalpha() and not entry.endswith("."):
        entry, inside = first, ""
    qualifiers = _qualifiers(inside)
    entry, numeral, forenames = _split_entry(entry)
    if rest and not forenames:
        name, inside = closing_brackets(rest[0].removesuffix(".") if ")" in rest[0] else rest[0])
        if looks_like_name(name):
            forenames, rest = name, rest[1:]
            qualifiers += _qualifiers(inside)
    return NameParts(entry, numeral, forenames, *_sorted(qualifiers, rest))


def read_tail(text: str) -> tuple[str, tuple[str, ...], str]:
    """Forenames, and the additions and dates typed after them: `Иван (1800-1850), прот.`"""
    first, *rest = [piece.strip() for piece in split_outside(text, ",")]
    name, inside = closing_brackets("_" + first)
    if rest and looks_like_name(rest[0]):
        return text, (), ""
    return name[1:], *_sorted(_qualifiers(inside), rest)


def read_qualifiers(text: str) -> tuple[tuple[str, ...], str]:
    """The additions and the dates in `Брянчанинов, Д. А., епископ; 1807-1867`."""
    if not brackets_balance(text) or text.startswith("("):
        return (text,), ""
    additions: list[str] = []
    dates = ""
    for part in split_outside(text, ";"):
        pieces = [piece.strip() for piece in split_outside(part, ",")]
        if len(pieces) > 2 and looks_like_name(name := ", ".join(pieces[:2])):
            additions, pieces = [*additions, name], pieces[2:]
        found, when = _sorted([], pieces)
        # A lone year may be that of an office.
        if when and (dates or when.isdecimal()):
            return (text,), ""
        additions, dates = [*additions, *found], dates or when
    return tuple(additions), dates


def _split_entry(entry: str) -> tuple[str, str, str]:
    entry = _GLUED.sub(" ", entry) if "." in entry else entry
    if " " not in entry:
        return entry, "", ""
    match = _NUMERAL.fullmatch(entry)
    if match and from_roman(match[3]):
        return match[1], match[2], ""
    match = _TRAILING_INITIALS.fullmatch(entry)
    if match and "." not in match[1] and are_initials(with_stops(match[2])):
        return match[1], "", with_stops(match[2])
    words = entry.split()
    if len(words) == 3 and looks_like_name(entry) and "." not in entry:
        patronymics = [bool(PATRONYMIC.search(word)) for word in words[1:]]
        if patronymics == [False, True]:
            return words[0], "", " ".join(words[1:])
    return entry, "", ""


def _qualifiers(inside: str) -> list[str]:
    if not inside:
        return []
    found = []
    for piece in split_outside(inside, ";"):
        before, comma, last = piece.rpartition(",")
        found += [before, last] if comma and is_life_span(last) else [piece]
    return [piece.strip() for piece in found if piece.strip()]


def _sorted(bracketed: list[str], trailing: list[str]) -> tuple[tuple[str, ...], str]:
    """Additions apart from dates. Those after commas were one phrase and stay one."""
    phrase = []
    for piece in filter(None, trailing):
        words, inside = closing_brackets(piece)
        if inside and is_life_span(inside):
            bracketed, piece = [*bracketed, inside], words
        if is_life_span(piece):
            bracketed = [*bracketed, piece]
        else:
            phrase.append(piece)
    dates = next(filter(is_life_span, bracketed), "")
    additions = [piece for piece in bracketed if piece != dates]
    return (*additions, *([", ".join(phrase)] if phrase else [])), dates
