"""A dirty field made fit to print. The audit rules offer these same repairs as fixes."""

import re
from collections.abc import Callable

from rusmarc.access_points import text_repairs
from rusmarc.access_points.body import repair as body_repairs
from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.person import repair as person_repairs
from rusmarc.records.field import DataField

Repair = Callable[[DataField], DataField]

# Russian words with single blanks between them, as nearly all fields are, need no text repair.
_PLAIN = re.compile(
    r"..(?:\x1f(?:[0-35-9][^\x1f]*+|4\d++|[a-z]"
    r"(?:[А-ФЦ-яЁёӘәӨөҮүҖҗҢңҺһ0-9.,;’†—()\"-]++|Х(?=[а-я.])|(?<!\x1f.) (?=[^ \x1f]))*+))*+"
)
_TEXT: tuple[Repair, ...] = (
    text_repairs.real_delimiters,
    text_repairs.latin_codes,
    text_repairs.decoded,
    text_repairs.visible,
    text_repairs.composed,
    text_repairs.trimmed,
    text_repairs.latin_numerals,
    text_repairs.one_script,
    text_repairs.relator_codes,
)


def mended(field: DataField) -> DataField:
    kind = DEFINITIONS[field.tag].kind
    if not _PLAIN.fullmatch(field.content):
        for repair in _TEXT:
            field = repair(field)
        if kind == "person":
            field = person_repairs.numeral_in_place(field)
    if kind == "person":
        return _mended_person(field)
    if kind == "body":
        field = body_repairs.meeting_in_order(field)
        return body_repairs.plain_place(body_repairs.plain_number(field))
    if kind == "family":
        return person_repairs.unpacked_family(field)
    return field


def _mended_person(field: DataField) -> DataField:
    if "c" in field.codes:
        field = person_repairs.without_repeats(field)
    field = person_repairs.unpacked_entry(field)
    field = person_repairs.unpacked_qualifiers(person_repairs.stopped_initials(field))
    return person_repairs.dates_in_place(person_repairs.unpacked_forenames(field))
