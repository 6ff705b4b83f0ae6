"""Repairs of a body's number, date and place."""

import re
from itertools import pairwise

from rusmarc.access_points.editing import reworded, with_value
from rusmarc.access_points.punctuation import unbracket
from rusmarc.language.abbreviations.words import with_full_names
from rusmarc.language.dates import is_life_span
from rusmarc.language.morphology import is_known_as
from rusmarc.language.numerals import ordinal_in_words, ordinal_number
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.russian import shows_other_language
from rusmarc.language.typography import brackets_balance
from rusmarc.records.field import DataField
from rusmarc.tables import table, word_list

# The word before a town: `г. Тверь`, `(город Тверь`.
_TOWN = lazy_pattern(r"(^\(?|; )(?:г\. ?|гор\. ?|город )(?=[А-ЯЁ][а-яё])")
_OF_A_MEETING = frozenset("def")
_ENDING = lazy_pattern(r"\d-[а-я]")
_SHORT = lazy_pattern(r"\d{1,3}")
_PLACE = lazy_pattern(r"[^\W\d_][^\d]*")
_MONTHS = "|".join(sorted(word_list("dates", "months")))
_MONTH_OR_YEAR = lazy_pattern(rf"\b(?:{_MONTHS})|\b(?:1[5-9]|20)\d\d\b")


def plain_number(field: DataField) -> DataField:
    """A body's number in figures, with no ending."""
    mended = reworded(field, _in_figures, frozenset("d"))
    return reworded(mended, lambda v: _in_figures(v) if _ENDING.search(v) else v, frozenset("c"))


def plain_place(field: DataField) -> DataField:
    """A place without the word for town before it."""
    return reworded(field, lambda text: _TOWN.sub(r"\1", text), frozenset("ce"))


def country_in_words(field: DataField) -> DataField:
    """A jurisdiction by its name, where ИРБИС has stored its code: `SU`."""
    code = field.get("a")
    if len(code) != 2 or field.indicators[1:] != "1" or shows_other_language(field.get("b")):
        return field
    name = table("places")["country_codes"].get(code)
    return with_value(field, "a", name) if name and not field.get("b").isascii() else field


def meeting_in_order(field: DataField) -> DataField:
    """Number, date and place, each in its own subfield, where what each is leaves no doubt."""
    if _OF_A_MEETING.isdisjoint(field.codes):
        return field
    subfields = list(field.subfields)
    for unit in reversed(units(field)):
        own = [at for at in unit if subfields[at][0] in _OF_A_MEETING]
        # A permanent body's number may look like a year.
        is_event = field.indicators[:1] == "1" or unit.start > 0
        pieces = [_pieces(*subfields[at], is_event) for at in own]
        if [code for parts in pieces for code, _ in parts].count("f") > 1:
            # With the year elsewhere, a short figure in `$f` is the number and no early date.
            pieces = [[("d" if _SHORT.fullmatch(v) else c, v) for c, v in p] for p in pieces]
        codes = [code for parts in pieces for code, _ in parts]
        if len(set(codes)) < len(codes):
            continue
        for at, parts in reversed(list(zip(own, pieces, strict=True))):
            subfields[at : at + 1] = parts
    return field.with_subfields(subfields)


def units(field: DataField) -> list[range]:
    """The places of each unit's subfields: `$a` or a `$b`, and what follows it."""
    starts = [at for at, (code, _) in enumerate(field.subfields) if code in ("a", "b")]
    edges = [0, *starts[1:], len(field.subfields)]
    return [range(start, stop) for start, stop in pairwise(edges)]


def with_qualifier(field: DataField, unit: range, code: str, value: str) -> DataField:
    """The field with one more qualifier, the first in this unit."""
    names = [at for at in unit if field.subfields[at][0] in ("a", "b", "g", "h")]
    return field.splice(names[-1], field.subfields[names[-1]], (code, value))


def without_qualifier(field: DataField, unit: range, at: int) -> DataField:
    """The field without this qualifier. Brackets that it shared with others go with it."""
    if not brackets_balance(field.subfields[at][1]):
        for other in unit:
            code, value = field.subfields[other]
            if code in ("c", "d", "e", "f"):
                field = field.splice(other, (code, unbracket(value)))
    return field.splice(at)


def named_units(field: DataField) -> list[tuple[int, range]]:
    """The place of each unit's name, with the places of all its subfields."""
    names = [at for at, (code, _) in enumerate(field.subfields) if code in ("a", "b")]
    if len(names) == 1:
        return [(names[0], range(len(field.subfields)))]
    return list(zip(names, units(field), strict=False))


def is_date(text: str) -> bool:
    """Whether a meeting's qualifier is its year or its days."""
    return is_life_span(text) or bool(text[:1].isdecimal() and _MONTH_OR_YEAR.search(text))


def _in_figures(value: str) -> str:
    text = unbracket(value)
    number = ordinal_number(text) or ordinal_in_words(text)
    if number is None or text.rstrip(".").isdecimal():
        return value
    # A lone `C` or `D` is the letter of a section sooner than its number.
    return value if number >= 100 and len(text) == 1 else value.replace(text, str(number))


def _pieces(code: str, value: str, is_event: bool) -> list[tuple[str, str]]:
    """The subfields that a value should be: several if it is `5; 2003; Тверь`."""
    parts = [part.strip() for part in re.split("[;,]", value)]
    codes = [_code_for("", part, is_event) for part in parts]
    if len(parts) > 1 and all(parts) and all(codes) and len(set(codes)) == len(codes):
        return (
            list(zip(codes, parts, strict=True)) if brackets_balance(parts[0]) else [(code, value)]
        )
    return [(code if all(parts[1:]) and parts[1:] else _code_for(code, value, is_event), value)]


def _code_for(code: str, value: str, is_event: bool) -> str:
    text = unbracket(value)
    if is_date(text):
        return "f" if is_event or not text.isdecimal() else code
    if ordinal_number(text) or (code == "d" and ordinal_in_words(text)):
        # The councils of the Church met in years of three figures.
        return code if code == "f" and text.isdecimal() else "d"
    # `Юбилейная` in `$d` and `Весна` in `$f` are no towns.
    return "e" if code != "e" and _PLACE.fullmatch(text) and _is_place(text) else code


def _is_place(text: str) -> bool:
    word = _TOWN.sub("", text)
    return with_full_names(word, "place", ()) != word or is_known_as(word.split()[-1], "Geox")
