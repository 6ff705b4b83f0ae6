"""Which subfields of a field have their abbreviations spelt out, and in what sense."""

from rusmarc.access_points.definitions import DEFINITIONS, Kind
from rusmarc.access_points.stand_in import real_entry
from rusmarc.language.abbreviations import OwnAbbreviations, Spelling, TextKind, spell_out
from rusmarc.language.gender import Gender, gender
from rusmarc.records.field import DataField

_TEXT_KINDS: dict[Kind, dict[str, TextKind]] = {
    "person": {"c": "person"},
    "body": {"a": "body", "b": "body", "h": "body", "c": "place", "e": "place"},
    "family": {"c": "person", "d": "place"},
    "trademark": {"c": "body"},
    "name": {},
    "legal-title": {"a": "body", "b": "body", "c": "place", "t": "title", "i": "title"},
    "uniform-title": {"a": "title", "i": "title", "n": "place"},
    "designation": {"a": "place", "c": "title"},
    "place": {"a": "place", "c": "place", "e": "place", "g": "place", "h": "place"},
}


def spellings(field: DataField, own: OwnAbbreviations) -> list[tuple[int, Spelling]]:
    """The subfields that hold abbreviations, by place, with their readings."""
    text_kinds = _TEXT_KINDS[DEFINITIONS[field.tag].kind]
    found = []
    for at, (code, value) in enumerate(field.subfields):
        if code in text_kinds:
            spelling = spell_out(value, text_kinds[code], None, own)
            if spelling.certain == value and spelling.likely == value and not spelling.kept:
                continue
            # Gender is costly to tell, and few qualifiers depend on it.
            in_doubt = text_kinds[code] == "person" and (
                spelling.kept or spelling.certain != spelling.likely
            )
            if in_doubt and spelling != spell_out(value, "person", "femn", own):
                spelling = spell_out(value, "person", gender_of(field), own)
            found.append((at, spelling))
    return found


def spelt_out(field: DataField, own: OwnAbbreviations) -> DataField:
    """The field with the abbreviations of one reading spelt out."""
    for at, spelling in spellings(field, own):
        field = field.splice(at, (field.subfields[at][0], spelling.certain))
    return field


def gender_of(field: DataField) -> Gender | None:
    entry, forenames = real_entry(field), field.get("g") or field.get("b")
    additions = tuple(field.get_all("c"))
    if not forenames and (field.indicators[1:] == "0" or additions or field.get("d")):
        return gender("", entry, additions)
    return gender(entry, forenames, additions)
