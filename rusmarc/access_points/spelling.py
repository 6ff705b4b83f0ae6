"""Which subfields of a field have their abbreviations spelt out, in what sense and language."""

from typing import Literal

from rusmarc.access_points.clues import NO_CLUES, Clues
from rusmarc.access_points.definitions import DEFINITIONS, Kind
from rusmarc.access_points.editing import reworded
from rusmarc.access_points.stand_in import ask
from rusmarc.language.abbreviations import (
    Evidence,
    OwnAbbreviations,
    Spelling,
    TextKind,
    is_abbreviated,
    spell_out,
)
from rusmarc.language.gender import Gender, gender, sure_signs
from rusmarc.language.letters import HAS_CYRILLIC
from rusmarc.language.places import is_town
from rusmarc.language.russian import shows_other_language, shows_russian
from rusmarc.records.field import DataField
from rusmarc.tables import table

_TEXT_KINDS: dict[Kind, dict[str, TextKind]] = {
    "person": {"c": "person"},
    "body": {"a": "body", "b": "body", "h": "body", "c": "place", "e": "place"},
    "family": {"c": "person", "d": "place"},
    "trademark": {"c": "body"},
    "name": {},
    "legal-title": {"a": "body", "b": "body", "c": "place", "t": "title", "i": "title"},
    "uniform-title": {"a": "title", "i": "title", "n": "place"},
    "designation": {"a": "place", "c": "title"},
    "place": {"a": "place", "b": "title", "c": "place", "e": "place", "g": "place", "h": "place"},
}
_PEOPLE = ("person", "family")


def _abbreviated(field: DataField, own: OwnAbbreviations) -> list[int]:
    """The places of the subfields that may hold an abbreviation."""
    text_kinds = _TEXT_KINDS[DEFINITIONS[field.tag].kind]
    return [
        at
        for at, (code, value) in enumerate(field.subfields)
        if code in text_kinds and is_abbreviated(value, text_kinds[code], own)
    ]


def spellings(
    field: DataField, own: OwnAbbreviations, clues: Clues = NO_CLUES
) -> list[tuple[int, Spelling]]:
    """The subfields that hold Russian abbreviations, by place, with their readings."""
    places = _abbreviated(field, own)
    if not places or (russian := _is_russian(field, clues)) == "no":
        return []
    text_kinds = _TEXT_KINDS[DEFINITIONS[field.tag].kind]
    found = []
    for at in places:
        code, value = field.subfields[at]
        evidence = _evidence(field, at, clues)
        spelling = spell_out(value, text_kinds[code], None, own, evidence)
        if spelling.certain == value and spelling.likely == value and not spelling.kept:
            continue
        # Gender is costly to tell, and few qualifiers depend on it.
        in_doubt = text_kinds[code] == "person" and (
            spelling.kept or spelling.certain != spelling.likely
        )
        if in_doubt and spelling != spell_out(value, "person", "femn", own, evidence):
            spelling = spell_out(value, "person", gender_of(field), own, evidence)
        found.append((at, spelling if russian == "yes" else spelling._replace(certain=value)))
    return found


def spelt_out(field: DataField, own: OwnAbbreviations, clues: Clues = NO_CLUES) -> DataField:
    """The field with the abbreviations of one reading spelt out."""
    if DEFINITIONS[field.tag].kind == "place" and takes_russian(field, clues):
        field = _with_full_terms(field, own)
    # A subfield once spelt out may settle another, as it does when the field is fixed.
    while changes := [
        (at, spelling.certain)
        for at, spelling in spellings(field, own, clues)
        if spelling.certain != field.subfields[at][1]
    ]:
        for at, text in changes:
            field = field.splice(at, (field.subfields[at][0], text))
    return field


def _with_full_terms(field: DataField, own: OwnAbbreviations) -> DataField:
    """`Москва, р.` as `Москва, река`."""
    terms = table("places")["short_terms"] | ({"г.": "город"} if is_town(field.get("a")) else {})
    terms |= dict(own)
    return reworded(field, lambda term: terms.get(term, term), frozenset("h"))


def foreign_abbreviations(field: DataField, own: OwnAbbreviations, clues: Clues) -> list[str]:
    """The subfields that look abbreviated, if the field is in a language that is not spelt out."""
    places = _abbreviated(field, own)
    is_foreign = places and _is_russian(field, clues) == "no"
    return [field.subfields[at][1] for at in places] if is_foreign else []


def takes_russian(field: DataField, clues: Clues = NO_CLUES) -> bool:
    """Whether a Russian word may be written into the field with no one to look at it."""
    return _is_russian(field, clues) == "yes"


def has_foreign_dates(field: DataField, clues: Clues) -> bool:
    """Whether `$f` has words, and the field is in a language that Russian ones would not suit."""
    return bool(HAS_CYRILLIC.search(field.get("f"))) and _is_russian(field, clues) == "no"


def _is_russian(field: DataField, clues: Clues) -> Literal["yes", "probably", "no"]:
    """The field's own words count first, then the language of cataloguing, then the book's."""
    is_person = DEFINITIONS[field.tag].kind in _PEOPLE
    texts = [value for code, value in field.subfields if code.isalpha() and code != "p"]
    other = [text for text in texts if shows_other_language(text)]
    if not (other or clues.language or clues.text_language):
        return "yes"
    # A person's qualifiers are in the cataloguer's language, whatever that of the name.
    worded = field.get_all("c") + field.get_all("f") if is_person else texts
    if any(shows_russian(text) for text in worded if text not in other):
        return "probably" if other and not is_person else "yes"
    # A Russian catalogue describes the author of a Ukrainian book in Russian; but it may be none.
    may_be_russian = clues.in_russian or (is_person and not clues.language)
    return "probably" if may_be_russian and not other else "no"


def _evidence(field: DataField, at: int, clues: Clues) -> Evidence:
    if DEFINITIONS[field.tag].kind in _PEOPLE:
        return Evidence(statements=clues.statements)
    rest = [(c, text) for n, (c, text) in enumerate(field.subfields) if n != at and c.isalpha()]
    # A name of one word before its units is a jurisdiction.
    places = [text for code, text in rest if code in "ce" or (code == "a" and " " not in text)]
    rest_text = " ".join(text for _, text in rest)
    return Evidence(rest_text, tuple(places), clues.imprint, clues.statements)


def gender_of(field: DataField) -> Gender | None:
    forenames, additions = field.get("g") or field.get("b"), tuple(field.get_all("c"))
    is_direct = not forenames and (field.indicators[1:] == "0" or additions or field.get("d"))
    name = ("", field.get("a")) if is_direct else (field.get("a"), forenames)
    if sure_signs(forenames, additions):
        return gender(*name, additions)
    return ask(gender, *name, additions)
