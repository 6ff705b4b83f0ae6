"""Writes a change that was made to the RUSMARC view back into ИРБИС's own fields.

Each way to store the wanted field is tried, the least change first. One is taken only if it
reads back as that field, and it keeps every subfield that the view does not show.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import combinations

from rusmarc.messages import Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DataField, Subfields
from rusmarc.records.irbis import roles
from rusmarc.records.irbis.fields import (
    BETWEEN_TOWNS,
    BODY,
    ITS_MEETING,
    OwnFields,
    Slot,
    is_set,
    own_value,
)
from rusmarc.records.irbis.spelling import line_of
from rusmarc.records.irbis.typed import TypedContent
from rusmarc.records.layout import Entry
from rusmarc.tables import phrase_list, table

_NO_PLACE = Message(
    "ИРБИС field {tag} has no place for this change",
    "это изменение нельзя записать в поле {tag} формата ИРБИС",
)
_HEADING, _AUTHOR, _FIRST_AUTHOR = "700", "701", "970"

Address = tuple[int, str]  # a part of the field, and an ИРБИС code
Filling = dict[Address, list[str]]
# Where the name of a body, of its unit or of its meeting can stand, in the order of printing.
_NAMES: tuple[Address, ...] = ((0, "s"), (0, "a"), (0, "b"), (1, "a"), (1, "b"))


def stored_changes(
    own: OwnFields, changes: Mapping[int, Sequence[Entry]]
) -> dict[int, list[Entry]]:
    """Changes to the RUSMARC view, as changes to the stored fields.

    Of the fields put at a place, the one that stood there, or else the first, is the old field.
    It comes first in the result too, and the others are new.
    """
    result: dict[int, list[Entry]] = {}
    for place, entries in changes.items():
        places, rest = own.places(place), list(entries)
        kept = next((e for e in rest if e in (own.entries[place], own.shown[place])), None)
        if kept and not isinstance(kept[1], TypedContent):
            rest.remove(kept)
            fields = [own.entries[at] for at in places]
        elif rest or own.tags[place] not in own.name_fields:
            fields = stored_as(own, place, rest.pop(0) if rest else ("", ""))
        else:
            fields = []
        for at in places[1:]:
            # A field may have been added beside the 971, in a change of its own.
            added = result.get(at, [])[1:]
            result[at] = fields[1:2] + added
            del fields[1:2]
        new = [field for entry in rest for field in stored_as(own, None, entry)]
        result[place] = result.get(place, fields) + new
    return result


def stored_as(own: OwnFields, place: int | None, entry: Entry) -> list[Entry]:
    """The stored fields that would show as this one, in place of another or as a new field."""
    wanted = DataField.from_content(*entry)
    if place is not None and own.tags[place] not in own.name_fields:
        raise UnwritableError(_NO_PLACE.fill(tag=own.tags[place]))
    if isinstance(entry[1], TypedContent):
        return list(entry[1].stored)
    old = [] if place is None else own.parts(place)
    before = own.as_rusmarc(old) if old else None
    if wanted == before:
        return [part.entry for part in old]
    for tag in _tags(own, place, wanted):
        start = [old[0]._replace(tag=tag), *old[1:]] if old else [DataField(tag, "", ())]
        for filling in _fillings(own, start, wanted):
            parts = _filled(own, start, filling)
            parts = parts and _flagged(own, parts, wanted)
            if parts and parts != old and _reads_as(own, parts, wanted, before):
                return [part.entry for part in parts]
    raise UnwritableError(_NO_PLACE.fill(tag=old[0].tag if old else wanted.tag))


def moved(places: Sequence[int | None], changes: Mapping[int, Sequence[Entry]]) -> list[int | None]:
    """The fields' first places once the stored changes are made; None for a new field."""
    return [
        None if nth else place
        for at, place in enumerate(places)
        for nth in range(len(changes[at]) if at in changes else 1)
    ]


def spelt(own: OwnFields, place: int | None, entry: Entry | None) -> str | None:
    if entry is None:
        places = () if place is None else own.places(place)
        return " ".join(line_of(own.entries[at]) for at in places)
    try:
        return " ".join(map(line_of, stored_as(own, place, entry)))
    except UnwritableError:
        return None


def is_expendable(own: OwnFields, place: int, gone: Container[int] = ()) -> bool:
    """Whether all that the view hides in this field stands in another for the same name.

    The fields at the places in `gone` are being removed, and do not count.
    """
    if not (hidden := _hidden(own, place)):
        return True
    name = _name(own, place)
    return any(
        at != place and _name(own, at) == name and hidden <= _hidden(own, at)
        for at, tag in enumerate(own.tags)
        if tag in own.name_fields and at not in gone
    )


def _name(own: OwnFields, place: int) -> str:
    return own_value(own.parts(place)[0], "a").casefold()


def _hidden(own: OwnFields, place: int) -> set[tuple[str, str]]:
    parts = own.parts(place)
    shown = {slot[:2] for slot in own.slots(parts)}
    found = {("", field.indicators) for field in parts}
    for part, field in enumerate(parts):
        for at, (code, value) in enumerate(field.subfields):
            if code in roles.CODES:
                found.add(("4", roles.parted(value)[1]))
            elif (part, at) not in shown and code.lower() not in table("irbis")["flags"]:
                found.add((code.lower(), value))
    return {(code, value.strip().casefold()) for code, value in found if value.strip()}


def _tags(own: OwnFields, place: int | None, wanted: DataField) -> list[str]:
    """The stored tags that the field could have, the likeliest first."""
    fields, old = own.name_fields, None if place is None else own.tags[place]
    if place is not None and (own.is_of_whole_work(place) or own.places(place)[1:]):
        return [own.tags[place]]
    tags = [
        tag
        for tag, about in fields.items()
        if wanted.tag in (about["tag"], about.get("with_role"))
        and "of_whole_work" not in about
        and (tag == old or tag not in (ITS_MEETING, _FIRST_AUTHOR))
    ]
    if place is None or old is None:
        is_meeting = wanted.indicators[:1] == "1"
        return sorted(tags, key=lambda tag: (fields[tag]["kind"] == "meeting") != is_meeting)
    is_first = own.tags.count(_HEADING) == 1 and _FIRST_AUTHOR not in own.tags
    if (old, wanted.tag) == (_HEADING, _AUTHOR) and is_first:
        return [_FIRST_AUTHOR]
    # In a field of another kind, what is hidden would mean something else.
    part = own.parts(place)[0]
    codes = {code.lower() for code, _ in part.subfields} - {*table("irbis")["flags"], *"34567"}
    tags = [
        tag
        for tag in tags
        if own.kind(tag) is own.kind(old)
        or (own.is_person(tag) == own.is_person(old) and codes <= {*own.kind(tag)["subfields"]})
    ]
    return sorted(tags, key=lambda tag: (tag != old, own.kind(tag) is not own.kind(old)))


def _fillings(own: OwnFields, parts: Sequence[DataField], wanted: DataField) -> Iterator[Filling]:
    """Ways to share the wanted subfields out among ИРБИС's."""
    slots = own.slots(parts)
    shared: Filling = {(0, "3"): wanted.get_all("3")}
    old_roles = [slot for slot in slots if slot.code in roles.CODES]
    new = roles.stored(wanted.get_all("4"), [s.value for s in old_roles], own.role_words)
    hidden = {c for c, _ in parts[0].subfields} - {slot.code for slot in old_roles}
    free = [code for code in roles.CODES if code not in hidden]
    if new == [slot.value for slot in old_roles]:
        free = [slot.code for slot in old_roles]
    for code, role in zip(free, new, strict=False):
        shared.setdefault((0, code), []).append(role)
    if own.is_person(parts[0].tag):
        yield shared | _person(wanted, slots)
        return
    units = _units(wanted.subfields)
    for names in _name_places(own, parts, units, slots):
        for number in ("nd", "dn") if (0, "n") in _values(slots) else ("dn", "nd"):
            yield shared | _body(units, names, number, slots)


def _person(wanted: DataField, slots: Sequence[Slot]) -> Filling:
    filling = {(0, code): wanted.get_all(code) for code in "abgdfp"}
    old, new = _values(slots), wanted.get_all("c")
    integral, other = old[0, "1"], old[0, "c"]
    if len(new) == len(integral) + len(other):
        cut = len(integral)
    else:
        cut = int(len(new) > 1 or (bool(integral) and new == integral))
    return filling | {(0, "1"): new[:cut], (0, "c"): new[cut:]}


def _units(subfields: Subfields) -> list[list[tuple[str, str]]]:
    """A body's subfields, less links and roles, cut before the name of each unit."""
    units: list[list[tuple[str, str]]] = []
    for code, value in subfields:
        if code not in "34":
            if code in "ab" or not units:
                units.append([])
            units[-1].append((code, value))
    return units


def _name_places(
    own: OwnFields,
    parts: Sequence[DataField],
    units: Sequence[Sequence[tuple[str, str]]],
    slots: Sequence[Slot],
) -> list[tuple[Address, ...]]:
    old = {address for address, values in _values(slots).items() if values} & {*_NAMES}
    tag = parts[0].tag
    may_join = len(parts) > 1 or (tag == BODY and own.takes_meeting and ITS_MEETING not in own.tags)
    is_country = bool(units) and units[0][0][1] in phrase_list("places", "countries")
    ends_in_meeting = bool(units) and any(code in "def" for code, _ in units[-1])
    offered = [
        (part, code)
        for part, code in _NAMES
        if (part, code) in old
        or not ((code == "s" and not is_country) or (part and not (may_join and ends_in_meeting)))
    ]
    needed = (0, "b") if tag == ITS_MEETING and (0, "a") not in old else (0, "a")
    ways = [
        names for names in combinations(offered, len(units)) if needed in names or needed not in old
    ]
    return sorted(ways, key=lambda names: (needed not in names, len(old ^ {*names})))


def _body(
    units: Sequence[Sequence[tuple[str, str]]],
    names: Sequence[Address],
    number: str,
    slots: Sequence[Slot],
) -> Filling:
    filling: Filling = defaultdict(list)
    old = _values(slots)
    for (part, name), unit in zip(names, units, strict=True):
        numbers = iter(number if name == "a" else "d")
        for code, value in unit:
            if code != "e":
                own_code = name if code in "ab" else next(numbers, "d") if code == "d" else code
                filling[part, own_code].append(value)
            elif value == BETWEEN_TOWNS.join(town for c in "ehi" for town in old[part, c]):
                filling |= {(part, c): list(old[part, c]) for c in "ehi"}
            else:
                for own_code, town in zip("ehi", value.split(BETWEEN_TOWNS, 2), strict=False):
                    filling[part, own_code].append(town)
    return filling


def _values(slots: Sequence[Slot]) -> Filling:
    values: Filling = defaultdict(list)
    for slot in slots:
        values[slot.part, slot.code].append(slot.value)
    return values


def _filled(own: OwnFields, start: Sequence[DataField], filling: Filling) -> list[DataField]:
    """The fields with these values, each where the old one stood. Empty if one has no place."""
    left = {address: list(values) for address, values in filling.items()}
    shown = {slot[:2] for slot in own.slots(start)}
    parts = list(start)
    if len(parts) == 1 and any(part and values for (part, _), values in left.items()):
        parts.append(DataField(ITS_MEETING, "", ()))
    for part, field in enumerate(parts):
        subfields = []
        for at, (code, value) in enumerate(field.subfields):
            if (part, at) not in shown:
                subfields.append((code, value))
            elif values := left.get((part, code.lower())):
                subfields.append((code, values.pop(0)))
        kind = own.kind(field.tag)
        for code in (*kind["subfields"], "3", *roles.CODES):
            for value in left.pop((part, code), ()):
                # ИРБИС reads only the first subfield of a code, so none is repeated.
                if code in kind.get("strays", "") or any(c.lower() == code for c, _ in subfields):
                    return []
                subfields.append((_in_case_of(start[0], code), value))
        parts[part] = field.with_subfields(subfields)
    if any(left.values()):
        return []
    return [parts[0], *(part for part in parts[1:] if part.content)]


def _flagged(own: OwnFields, parts: list[DataField], wanted: DataField) -> list[DataField]:
    """The fields with the flags that stand for RUSMARC's indicator and tag."""
    main, about = parts[0], own.name_fields[parts[0].tag]
    if own.is_person(main.tag):
        main = _with_flag(main, "l", "1", wanted.indicators[1:2] == "0")
    if "as_heading" in about:
        main = _with_flag(main, "z", "ДА", wanted.tag == about["as_heading"])
    return [main, *parts[1:]]


def _with_flag(field: DataField, flag: str, value: str, wanted: bool) -> DataField:
    if is_set(field, flag) == wanted:
        return field
    kept = [subfield for subfield in field.subfields if subfield[0].lower() != flag]
    return field.with_subfields([*kept, (_in_case_of(field, flag), value)] if wanted else kept)


def _in_case_of(field: DataField, code: str) -> str:
    return code if field.codes.islower() else code.upper()


def _reads_as(
    own: OwnFields, parts: Sequence[DataField], wanted: DataField, before: DataField | None
) -> bool:
    again, about = own.as_rusmarc(parts), own.name_fields[parts[0].tag]
    # One stored field is 711 or 712 by its role alone, and it is the same with 961.
    same_tag = again.tag == wanted.tag or (
        {again.tag, wanted.tag} == {about["tag"], about.get("with_role")}
    )
    if own.is_person(parts[0].tag):
        return same_tag and _said(again, True) == _said(wanted, True)
    # A body's indicators are not stored. But a meeting is not to be passed off as a body.
    kinds = (again.indicators[0], before.indicators[0] if before else wanted.indicators[:1])
    return same_tag and wanted.indicators[:1] in kinds and _said(again) == _said(wanted)


def _said(field: DataField, is_person: bool = False) -> object:
    """What a field says, whatever the order of the subfields in each unit."""
    links = field.get_all("3"), [roles.shown(role) for role in field.get_all("4")]
    units = _units(field.subfields)
    if is_person:
        units = [[subfield for unit in units for subfield in unit]]
    return links, [sorted(unit, key=lambda subfield: subfield[0]) for unit in units]
