"""Stored punctuation taken off, and the standard's put on."""

import re
from collections.abc import Iterable
from functools import lru_cache

from rusmarc.access_points.style import Style
from rusmarc.language.initials import spaced
from rusmarc.language.letters import HAS_CYRILLIC, NON_SORT_MARKS, without_invisible
from rusmarc.language.name_endings import PATRONYMIC, has_surname_ending
from rusmarc.language.numerals import from_roman
from rusmarc.language.typography import (
    QUOTES,
    brackets_balance,
    closing_brackets,
    with_dashes,
    with_quotes,
)
from rusmarc.tables import word_list

# Marks around a word that does not count in sorting: `<<The >>Times`.
_NON_SORT = re.compile(rf"[{NON_SORT_MARKS}]|^<<([^<>]*[ '’-])>>(?=\w)")
# What is dropped: a blank before a mark or after `(`, a doubled comma or stop, empty brackets.
_UNTIDY = re.compile(r" (?=[,;:)](?: |$)|,)|(?<=\() |,(?=,)|(?<=[^\W\d]\.)\.(?!\.)|\( *\)")
_MAY_BE_UNTIDY = re.compile(r" [,;:)]|\([ )]|,,|\.\.")  # far quicker to search for
_COMMA = re.compile(r",(?=[^\W\d])")
_LAST_WORD = re.compile(r"([^\W_]+|[)»”\"\]])\.$")
# A text with none of these has nothing for `clean` to do but strip it.
_ROUGH = re.compile(r"[^\w .-]|  | -|\.\.")
_TYPOGRAPHY = re.compile(f"[{QUOTES}<>'`]| [-–—]")
# The dash of a missing date, with its blanks: `(1946 —    )`.
_OPEN_DATE = re.compile(r"( +— +(?=[;)])|(?<=[;(]) +— )")
_MOST_BRACKETS = 20  # each takes a pass over the text, so more are left as they are


@lru_cache(maxsize=4096)
def clean(value: str) -> str:
    """A subfield without control characters, and without the marks stored at its edges."""
    if _ROUGH.search(value):
        if not value.isprintable() or value.startswith("<<"):
            value = _NON_SORT.sub(lambda match: match[1] or "", without_invisible(value))
        value = " ".join(value.split())
        if _MAY_BE_UNTIDY.search(value):
            value = _UNTIDY.sub("", value)
        value = _COMMA.sub(", ", value)
        value = value.lstrip(" ,;:").rstrip(" ,;:/=")
    return value.strip()


@lru_cache(maxsize=4096)
def unbracket(value: str) -> str:
    """A qualifier without the brackets stored around it, or around it and its neighbours."""
    for _ in range(_MOST_BRACKETS):
        value = clean(value)
        if value.endswith((").", ">.")):
            value = value[:-1]
        if value[:1] == "<" or (value[-1:] == ">" and "<" not in value):
            return clean(value.strip("<>"))
        if value[:1] == "(" and closing_brackets("_" + value)[0] == "_":
            value = value[1:-1]
        elif brackets_balance(value) or not (value[:1] == "(" or value[-1:] == ")"):
            break
        else:
            value = value[1:] if value[:1] == "(" else value[:-1]
    return value


def without_stop(text: str) -> str:
    """The text without a closing stop, unless the stop belongs to an abbreviation."""
    return text[:-1] if text[-1:] == "." and _stop_is_stored(text) else text


@lru_cache(maxsize=4096)
def _stop_is_stored(text: str) -> bool:
    match = _LAST_WORD.search(text)
    if not match:
        return False
    word = match[1]
    if not word.isalpha() or (len(word) > 1 and (from_roman(word) or word.isupper())):
        return True
    if not HAS_CYRILLIC.match(word):
        return len(word) > 5
    # A Russian word is cut after a consonant.
    if len(word) > 3 and (word[-1] in "аеёиоуыэюяйь" or PATRONYMIC.search(word)):
        return True
    is_name = has_surname_ending(word) or word.endswith(tuple(word_list("places", "town_endings")))
    return word.istitle() and len(word) > 5 and is_name


def with_initials(text: str, style: Style) -> str:
    """Initials inside running text. Latin ones may be `U.S.A.`, so they stay."""
    if "." in text and HAS_CYRILLIC.search(text):
        return spaced(text, style.between_initials)
    return text


def qualified(name: str, qualifiers: Iterable[str], style: Style) -> str:
    """The name with its qualifiers in one pair of brackets."""
    text = ""
    mark = style.between_qualifiers
    for qualifier in dict.fromkeys(qualifiers) if style.qualifiers != "none" else ():
        if qualifier and text:
            # The blanks that stand for a missing date are not added to.
            text += mark.lstrip() if text[-1] == " " else mark
        text += qualifier
    return f"{name} ({text})" if text else name


def joined(units: Iterable[str]) -> str:
    """Units of a heading, with one stop between them."""
    text = ""
    for unit in units:
        if unit and text:
            text += " " if text[-1] in ".?!…" else ". "
        text += unit
    return text


def finished(text: str, style: Style) -> str:
    """The whole heading with the standard's quotation marks, dashes and closing stop."""
    if _TYPOGRAPHY.search(text):
        pieces = _OPEN_DATE.split(with_quotes(text, style.quotes, style.inner_quotes))
        pieces[::2] = [with_dashes(piece, style.dash) for piece in pieces[::2]]
        text = "".join(pieces)
    return text if text[-1] in ".?!…" else text + style.closing
