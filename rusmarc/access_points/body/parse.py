"""The typed heading of a body, a meeting or a legal text, as a field."""

import re

from rusmarc.access_points.body.kinds import head_of, kind_of, words
from rusmarc.access_points.body.repair import is_date
from rusmarc.access_points.body.split import (
    Subfield,
    is_jurisdiction,
    is_meeting,
    read_unit,
    split_units,
    without_closing_stop,
)
from rusmarc.access_points.body.unpacking import listed_units
from rusmarc.access_points.punctuation import with_initials
from rusmarc.access_points.style import make_style
from rusmarc.language.initials import are_initials
from rusmarc.language.letters import WORD, fold
from rusmarc.language.morphology import is_known_as
from rusmarc.language.numerals import ordinal_number
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.personal_names import looks_like_name
from rusmarc.language.places import is_territory
from rusmarc.language.typography import QUOTES
from rusmarc.records.field import DataField

# `МГУ`, `СПбГУ`, `АН`
_ACRONYM = lazy_pattern(r"(?:[А-ЯЁA-Z][а-яa-z]?){2,}[А-ЯЁA-Z](?:\b|$)|[А-ЯЁ]{2}\b")


def body_field(text: str, tag: str) -> DataField:
    subfields = _under_surname(text)
    if subfields:
        form, name = "0", dict(subfields)["h"]
    else:
        subfields = _units(text)
        name = subfields[0][1]
        town = "b" in dict(subfields) and " " not in name and is_known_as(name, "Geox")
        form = "1" if town or is_jurisdiction(name) else "2"
    # A meeting of a permanent body is coded as the body is.
    first_unit = "".join(code for code, _ in subfields).partition("b")[0]
    meeting = is_meeting(name) or "d" in first_unit or "f" in first_unit
    return DataField(tag, ("1" if meeting else "0") + form, tuple(subfields))


def legal_field(text: str, tag: str) -> DataField:
    subfields = _units(text)
    later = [at for at, (code, _) in enumerate(subfields) if code == "b"]
    title = next((at for at in later if _is_law(subfields[at][1])), later[-1] if later else 0)
    treaty = fold(subfields[title][1]).startswith(tuple(words("treaties")))
    coded = []
    for at, (code, value) in enumerate(subfields):
        if code == "b" and at >= title:
            code = "t" if at == title else "e" if treaty and is_jurisdiction(value) else "i"
        elif code not in "ab":
            code = "f" if is_date(value) else "c"
        coded.append((code, value))
    return DataField(tag, " 1" if is_jurisdiction(coded[0][1]) else " 2", tuple(coded))


def is_legal_text(text: str) -> bool:
    names = [value for code, value in _units(text) if code in "ab"]
    if not any(map(_is_law, names[1:])):
        return False
    head = head_of(names[0])
    return is_jurisdiction(names[0]) or not head or head.word in words("lawgivers")


def is_body(text: str) -> bool:
    if _under_surname(text):
        return True
    subfields = _units(text)
    names = [value for code, value in subfields if code in "ab"]
    if not names[0]:
        return False
    if is_jurisdiction(names[0]):
        return len(names) > 1
    if any(map(head_of, names)) or names[0][0] in QUOTES or _ACRONYM.match(names[0]):
        return True
    qualifiers = [value for code, value in subfields if code not in "ab"]
    if any(is_territory(value) or ordinal_number(value) for value in qualifiers):
        return not any(map(is_date, qualifiers)) or any(c == "d" for c, _ in subfields)
    # The noun may follow a dedication: `Московская имени Чайковского консерватория`.
    return "имени" in text.split() or " им. " in text or _ends_in_kind(names[0])


def _units(text: str) -> list[Subfield]:
    subfields: list[Subfield] = []
    for unit in (unit for part in split_units(text, typed=True) for unit in listed_units(part)):
        name, qualifiers = read_unit(unit)
        subfields += [("b" if subfields else "a", name), *qualifiers]
    return [(code, with_initials(value, make_style())) for code, value in subfields]


def _under_surname(text: str) -> list[Subfield]:
    """The subfields of `Швабе, Ф., магазин` or `Козлов, Валентин. Выставка`; none for others."""
    surname, _, tail = text.partition(", ")
    if " " in surname or head_of(surname) or not looks_like_name(surname):
        return []
    for mark in re.finditer(r"[.,] ", tail):
        forenames, rest = tail[: mark.start() + 1].removesuffix(","), tail[mark.end() :]
        if looks_like_name(forenames) and head_of(rest) and not are_initials(rest.split()[0]):
            (_, name), *others = _units(rest)
            return [("a", surname), ("g", without_closing_stop(forenames)), ("h", name), *others]
    return []


def _is_law(name: str) -> bool:
    first = WORD.match(name)
    return bool(first and fold(first[0]) in words("laws")) and not head_of(name)


def _ends_in_kind(name: str) -> bool:
    last = name.rpartition(" ")[2]
    return bool(kind_of(last)) or fold(last) in words("closing_kinds")
