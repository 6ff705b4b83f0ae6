"""Units and qualifiers that were stored in one subfield, each moved to its own."""

import re

from rusmarc.access_points.body.kinds import head_of, words
from rusmarc.access_points.body.render import office_holder
from rusmarc.access_points.body.repair import named_units
from rusmarc.access_points.body.split import (
    Subfield,
    is_jurisdiction,
    is_meeting,
    read_unit,
    split_units,
)
from rusmarc.access_points.punctuation import clean, unbracket
from rusmarc.language.dates import is_life_span
from rusmarc.language.letters import HAS_CYRILLIC
from rusmarc.language.numerals import ordinal_number
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import is_territory, is_town
from rusmarc.language.typography import QUOTES, brackets_balance, quotes_balance, split_outside
from rusmarc.records.field import DataField
from rusmarc.tables import phrase_list, word_list

_PACKED = lazy_pattern(r"[.(,;/]")
_ACRONYMS = lazy_pattern(r"(?:[А-ЯЁ]{2,}|СПб[А-ЯЁ]+)(?: [А-ЯЁ]{2,})*(?: им(?:ени|\.) ?.+)?")


def unpacked_body(field: DataField) -> DataField:
    """Units and qualifiers out of `$a` and `$b`; the field itself if there are none, or doubt."""
    if "g" in field.codes or "h" in field.codes:
        return field
    for at, unit in reversed(named_units(field)):
        code, stored = field.subfields[at]
        subfields = _unpacked(code, clean(stored))
        if len(subfields) < 2:
            continue
        own = field.subfields[unit.start : unit.stop]
        taken = {code for code, value in own if value.strip()}
        last = max(n for n, (code, _) in enumerate(subfields) if code in "ab")
        if any(code in "def" and code in taken for code, _ in subfields[last:]):
            continue
        # `Университет (Москва)$cМосква` needs the place once.
        said = {unbracket(value) for code, value in own if code in ("c", "e")}
        subfields[last:] = [s for s in subfields[last:] if s[0] in "ab" or s[1] not in said]
        field = field.splice(at, *subfields)
    return field


def listed_units(text: str) -> list[str]:
    """The units that commas, semicolons or slashes part, the highest first."""
    for mark in (";", " /", ","):
        first, *rest = split_outside(text, mark)
        names = [first]
        for piece in rest:
            if _is_subordinate(names[-1].strip(), piece.strip()):
                names.append(piece.strip()[0].upper() + piece.strip()[1:])
            else:
                names[-1] += mark + piece
        if len(names) > 1:
            names = [name.strip() for name in names]
            # `Кафедра физики, Томский университет`
            return names[::-1] if _level(names[0]) > _level(names[-1]) >= 0 else names
    return [text]


def _unpacked(code: str, stored: str) -> list[Subfield]:
    if not (_PACKED.search(stored) and brackets_balance(stored) and quotes_balance(stored)):
        return []
    parted = split_units(stored)
    under_place = code == "a" and is_jurisdiction(parted[0])
    if not (under_place or all(map(head_of, parted[1:]))):
        return []
    subfields: list[Subfield] = []
    for name in (name for part in parted for name in listed_units(part)):
        own, found = read_unit(name)
        if not all(_is_sure(*qualifier) for qualifier in found):
            own, found = name, []
        if not found:
            own, found = _without_town(name)
        subfields += [("b" if subfields else code, own), *found]
    return subfields


def _is_subordinate(before: str, piece: str) -> bool:
    """Whether the piece names a unit of its own, and does not go on with the name before it."""
    head = head_of(piece) if piece and HAS_CYRILLIC.search(piece) else None
    if not head or not before or (before[-1] in QUOTES and before[0] in QUOTES):
        return False
    if head_of(before) is None:
        known = is_jurisdiction(before) or _ACRONYMS.fullmatch(before)
        # `ТИСБИ, университет управления` and `Москва, театр` are inverted names.
        return bool(known) and (piece[0].isupper() or head.is_part)
    if piece[0].islower():
        return (head.is_part or head.word in words("subordinate")) and not is_meeting(before)
    # Two universities are two bodies, and neither is a part of the other.
    return _level(before) != _level(piece) or _level(piece) not in (0, 1)


def _level(name: str) -> int:
    """How low a body of this kind stands, from 0; -1 where the kind does not tell."""
    head = head_of(name)
    if not head:
        return -1
    levels = [level.split() for level in phrase_list("bodies", "hierarchy")]
    return next((n for n, kinds in enumerate(levels) if head.word in kinds), -1)


def _without_town(name: str) -> tuple[str, list[Subfield]]:
    """`Институт географии, Москва` as its name and its place."""
    *pieces, last = split_outside(name, ",")
    own, town = ",".join(pieces).strip(), last.strip()
    if own and head_of(own) and is_town(re.sub(r"^г\. ?", "", town)) and not own[-1].isupper():
        # `Союз архитекторов Москвы, Санкт-Петербурга` has no town in the nominative.
        return own, [("e" if is_meeting(own) else "c", town)]
    return name, []


def _is_sure(code: str, value: str) -> bool:
    """Whether a bracketed piece is a qualifier, and no part of the name such as an acronym."""
    if code in ("d", "f") or is_life_span(value) or ordinal_number(value):
        return True
    place = value.removeprefix("г.").strip().partition(",")[0]
    if code == "e":
        return not place.isupper() or place.endswith(".")
    return (
        is_territory(place)
        or place in word_list("places", "short_towns")
        or bool(office_holder(value, True))
    )
