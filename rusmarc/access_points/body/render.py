"""Headings of bodies and meetings."""

import re

from rusmarc.access_points.body.repair import units
from rusmarc.access_points.punctuation import (
    clean,
    joined,
    qualified,
    unbracket,
    with_initials,
    without_stop,
)
from rusmarc.access_points.render_dates import date_text
from rusmarc.access_points.style import Style
from rusmarc.language.dates import is_life_span
from rusmarc.language.initials import INITIALS, PARTICLE_RUN, name_parts
from rusmarc.language.letters import HAS_CYRILLIC, LOWER, UPPER
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import is_country
from rusmarc.language.typography import closing_brackets, split_outside
from rusmarc.records.field import DataField

_SURNAME = rf"[{UPPER}][{LOWER}]+(?:-[{UPPER}][{LOWER}]+)?"
_FORENAMES = INITIALS + PARTICLE_RUN
# `В. В. Путин` or `Путин, В. В.`
_OFFICE_HOLDER = rf"({_FORENAMES}) ?({_SURNAME})|({_SURNAME}),? ({_FORENAMES})"
# `университет.Кафедра`, `СССР.Совет`
_STOP_WITHOUT_BLANK = lazy_pattern(r"\.(?:(?<=[а-яё]{4}\.)|(?<=[А-ЯЁ]{3}\.))(?=[А-ЯЁ][а-яё])")


def body(field: DataField, style: Style) -> str:
    if not any(map(str.isalnum, field.get("a"))):
        return ""
    return joined(_unit(field.subfields[span.start : span.stop], style) for span in units(field))


def unit_name(value: str, style: Style) -> tuple[str, list[str]]:
    """A unit's name as printed, and the qualifiers that were stored in it."""
    name, inside = without_stop(clean(value).lstrip(". ")), ""
    if not style.as_is:
        name = _STOP_WITHOUT_BLANK.sub(". ", name)
        before, inside = closing_brackets(name)
        # `ВКП(б)` is one word.
        if name[len(before) : len(before) + 1] == " ":
            name = without_stop(before)
        else:
            inside = ""
    return with_initials(name, style), [inside]


def qualifiers(values: list[str], style: Style) -> list[str]:
    """Free qualifiers as printed: dates, an office holder's name, or words."""
    pieces = [without_stop(part) for piece in _pieces(values) for part in piece.split(" : ")]
    dated = any(map(is_life_span, pieces))
    return [
        date_text(piece, style) if is_life_span(piece) else _words(piece, dated, style)
        for piece in pieces
    ]


def office_holder(text: str, dated: bool) -> tuple[str, str] | None:
    """The surname and initials in a qualifier. One initial may be a town's: `Н. Новгород`."""
    match = re.fullmatch(_OFFICE_HOLDER, text) if "." in text else None
    if not match:
        return None
    surname, initials = match[2] or match[3], match[1] or match[4]
    sure = len(name_parts(initials)) > 1 or match[3] or (dated and not surname.endswith("город"))
    return (surname, initials) if sure and not re.search(r"\w{3}\.", initials) else None


def _unit(subfields: tuple[tuple[str, str], ...], style: Style) -> str:
    for at, (code, value) in enumerate(subfields):
        if code == "h" and value[:1].isupper() and any(c == "c" for c, _ in subfields[:at]):
            # The qualifiers before a new unit in `$h` are those of the name that it follows.
            rest = (("b", value), *subfields[at + 1 :])
            return joined([_unit(subfields[:at], style), _unit(rest, style)])
    name = ""
    found: dict[str, list[str]] = {code: [] for code in "cdfe"}
    for code, value in subfields:
        if code in ("a", "b"):
            name, stored = unit_name(value, style)
            found["c"][:0] = stored
        elif code in found:
            found[code].append(value)
    for code, value in subfields:
        if code in ("g", "h") and (text := with_initials(without_stop(unbracket(value)), style)):
            new_unit = code == "h" and text[0].isupper()
            name = joined([name, text]) if new_unit or not name else f"{name}, {text}"
    if not any(map(any, found.values())):
        return name.lstrip()
    free = qualifiers(found["c"], style)
    counted = [
        *(without_stop(piece) for piece in _pieces(found["d"])),
        *(date_text(piece, style) for piece in _pieces(found["f"])),
    ]
    # A number and a date come before a place, in whichever subfield each is stored (6.3).
    numbered = counted or any(text[:1].isdecimal() or text[:1] == "№" for text in free)
    places = [text for text in free if numbered and _may_be_place(text)]
    printed = [
        *(text for text in free if text not in places),
        *counted,
        *places,
        *(with_initials(without_stop(piece), style) for piece in _pieces(found["e"])),
    ]
    return qualified(name, printed, style).lstrip()


def _pieces(values: list[str]) -> list[str]:
    return [unbracket(piece) for value in values for piece in split_outside(unbracket(value), ";")]


def _may_be_place(text: str) -> bool:
    is_word = text[:1].isupper() and (not text.isupper() or is_country(text))
    return is_word and not is_life_span(text) and not _holder(text, True)


def _holder(text: str, dated: bool) -> tuple[str, str] | None:
    # In Latin letters the form with a comma is a town and its state: `Washington, D.C.`
    return office_holder(text, dated) if HAS_CYRILLIC.search(text) or "," not in text else None


def _words(text: str, dated: bool, style: Style) -> str:
    if holder := _holder(text, dated):
        text = " ".join(holder if style.surname_first else reversed(holder))
    return with_initials(text, style)
