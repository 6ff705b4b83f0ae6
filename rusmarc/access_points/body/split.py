"""A body's name written as one string, taken apart."""

import re
from collections.abc import Iterator
from functools import lru_cache

from rusmarc.access_points.body.kinds import head_of, opening, words
from rusmarc.access_points.body.repair import is_date
from rusmarc.access_points.punctuation import clean
from rusmarc.language.abbreviations.lexicon import listed, usual
from rusmarc.language.abbreviations.words import CONTRACTION, is_cut
from rusmarc.language.dates import is_life_span, plain_dates
from rusmarc.language.letters import HAS_CYRILLIC, fold
from rusmarc.language.morphology import is_known_as, parses
from rusmarc.language.numerals import from_roman, ordinal_number
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import is_country, is_territory
from rusmarc.language.typography import (
    QUOTES,
    closing_brackets,
    split_outside,
)

Subfield = tuple[str, str]

_LAST_WORD = lazy_pattern(r"(?:\w+\.?-)*(\w+)$")
_REPUBLIC = lazy_pattern(r"Республик[аи] \w+$")
# A semicolon, a colon, or a comma beside a number: `5, 2003, Тверь`.
_QUALIFIER_BREAK = lazy_pattern(r"\s*(?:[;:]|,(?= ?\d{4}\b)|(?<=\d),)\s*")


def is_meeting(name: str) -> bool:
    """Whether the name is that of a conference, a congress, an exhibition or the like."""
    head = head_of(name)
    return bool(head and head.is_meeting and not opening(name, "standing"))


@lru_cache(maxsize=4096)
def is_jurisdiction(name: str) -> bool:
    """Whether the name is that of a country, a region or a town."""
    return is_territory(without_closing_stop(clean(name)))


@lru_cache(maxsize=4096)
def split_units(text: str, *, typed: bool = False) -> tuple[str, ...]:
    """The units that stops part, each without its stop unless an abbreviation needs it.

    In a `typed` heading, the stop of an abbreviation ends a unit too if another body follows.
    """
    found: list[str] = []
    start = 0
    for at in _stops(text):
        before, after = text[start:at].strip(), text[at + 1 :].strip()
        if not ends_in_abbreviation(before):
            found.append(before)
        elif is_territory(before + ".") or (typed and _parts_two_bodies(before, after)):
            found.append(before + ".")
        else:
            continue
        start = at + 1
    return (*found, without_closing_stop(text[start:].strip()))


def read_unit(text: str) -> tuple[str, list[Subfield]]:
    """A unit's name, and its bracketed qualifiers under their codes."""
    name, inside = closing_brackets(text)
    # `ВКП(б)`, `Республика Саха (Якутия)` and `институт (технический университет)` are names.
    if not inside or (text[len(name)] != " " and not inside[0].isdecimal()):
        return text, []
    if (inside[0].islower() and head_of(inside)) or (_REPUBLIC.search(name) and is_country(inside)):
        return text, []
    pieces = qualifier_pieces(inside)
    dated = any(map(is_date, pieces))
    numbered = dated and bool(ordinal_number(pieces[0])) and not is_date(pieces[0])
    unknown = dated and not head_of(name) and name[0] in QUOTES
    if not (is_meeting(name) or numbered or unknown):
        return name, [("c", plain_dates(p) if is_life_span(p) else p) for p in pieces]
    coded: dict[str, list[str]] = {}
    for piece in pieces:
        code = "f" if is_date(piece) else "d" if ordinal_number(piece) else "e"
        code = "c" if code == "e" and piece[0].islower() and "." not in piece[:4] else code
        coded.setdefault(code, []).append(plain_dates(piece) if code == "f" else piece)
    return name, [(code, " ; ".join(values)) for code, values in coded.items()]


def name_and_marks(value: str) -> tuple[str, str]:
    """A stored name, and the punctuation stored after it."""
    name = without_closing_stop(value.rstrip(" ,;:"))
    return name, value[len(name) :]


def qualifier_pieces(inside: str) -> list[str]:
    return [piece for piece in _QUALIFIER_BREAK.split(inside.strip()) if piece]


def without_closing_stop(text: str) -> str:
    """The text without its last stop, unless that is an abbreviation's or part of an ellipsis."""
    closing = text.endswith(".") and not text.endswith("...")
    return text[:-1].rstrip() if closing and not ends_in_abbreviation(text[:-1]) else text


@lru_cache(maxsize=4096)
def ends_in_abbreviation(text: str) -> bool:
    """Whether a stop after this text belongs to its last word."""
    match = _LAST_WORD.search(text)
    if not match or not match[1].isalpha() or (from_roman(match[1]) and len(match[1]) > 1):
        return False
    word, folded = match[1], fold(match[1])
    if len(word) == 1:
        return not CONTRACTION.fullmatch(match[0]) and word != "I"
    if folded in words("short_words") or (".-" in match[0] and is_cut(folded)):
        return True
    if word.isupper() or not HAS_CYRILLIC.match(word) or not is_cut(folded):
        return False
    if folded in words("whole_words") or listed(folded) or CONTRACTION.fullmatch(match[0]):
        return False
    if folded in words("other_bodies") or is_territory(word):
        return False
    if usual(folded):
        # A long word that is whole as it stands: `спорт`, `проблем`, `Алтай`.
        whole = len(word) > 4 and (
            _is_whole(folded) if word.islower() else is_known_as(word, "Geox")
        )
        return not whole
    return word.islower() and word.isalpha() and not _is_whole(folded)


def _is_whole(word: str) -> bool:
    # The dictionary is Russian, and says nothing of a word with other letters.
    return not re.fullmatch("[а-я]+", word) or any(
        parse.known and "Abbr" not in parse.tags for parse in parses(word)
    )


def _stops(text: str) -> Iterator[int]:
    """The stops outside brackets and quotation marks that a new unit could follow."""
    at = -1
    for piece in split_outside(text, ".")[:-1]:
        at += len(piece) + 1
        after = text[at + 1 :].lstrip()[:1]
        numbered = after.isdecimal() and text[at + 1] == " "
        if piece.strip() and after and (after.isupper() or after in QUOTES or numbered):
            yield at


def _parts_two_bodies(before: str, after: str) -> bool:
    last = before.rpartition(" ")[2]
    never_last = len(last) == 1 or fold(last) in words("short_words") - {"др"}
    is_surname = last[0].isupper() and re.search(r"\b(?:им\.|имени) ", before)
    return bool(head_of(before + ".") and head_of(after) and not never_last) and (
        last[0].islower() or bool(is_surname)
    )
