"""A dirty field made fit to print. The audit rules offer these same repairs as fixes."""

import re
from collections.abc import Callable

from rusmarc import shortcuts
from rusmarc.access_points import text_repairs
from rusmarc.access_points.body.repair import (
    country_in_words,
    meeting_in_order,
    plain_number,
    plain_place,
)
from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.person.repair import (
    dates_in_place,
    numeral_in_place,
    stopped_initials,
    unpacked_entry,
    unpacked_family,
    unpacked_forenames,
    unpacked_qualifiers,
)
from rusmarc.access_points.person.repeats import without_repeats
from rusmarc.access_points.roles import OwnRoles
from rusmarc.language.garbled import looks_encoded_twice
from rusmarc.language.letters import TATAR
from rusmarc.records.field import DataField

Repair = Callable[[DataField], DataField]

# A field that no text repair would change, as nearly all are: `700 #1$aЧехов$bА. П.$4070`.
# Words in Х, У and С alone may be Roman numerals, and so may any letter in `$d`.
_LETTERS = f"А-ТФЦ-яЁё{TATAR}"
_PLAIN = re.compile(
    r"[^$\x1f]{2}(?:\x1f(?:"
    r"[0-25-9][^\x1f]*+|3[!-~А-я]*+|[4d][0-9]*+|[a-ce-z]"  # codes and numbers, or else words:
    rf"(?:[{_LETTERS}0-9.,;’†—()\"-]++|[ХУ](?=[а-я.])|(?<=[А-Р])[ХУ]|(?<!\x1f.) (?=[^ \x1f]))*+"
    r"))*+"
)
_TEXT: tuple[Repair, ...] = (
    text_repairs.real_delimiters,
    text_repairs.latin_codes,
    text_repairs.without_references,
    text_repairs.decoded,
    text_repairs.visible,
    text_repairs.composed,
    text_repairs.trimmed,
    text_repairs.latin_numerals,
    text_repairs.one_script,
    text_repairs.relator_codes,
)


def mended(field: DataField, own_roles: OwnRoles = ()) -> DataField:
    kind = DEFINITIONS[field.tag].kind
    if own_roles:
        # First, as a library's word outranks the table's.
        field = text_repairs.relator_codes(field, own_roles)
    if not (shortcuts.is_on("plain_text") and _is_plain(field.content)):
        for repair in _TEXT:
            field = repair(field)
        if kind == "person":
            field = numeral_in_place(field)
    if kind == "person":
        return _mended_person(field)
    if kind == "body":
        field = meeting_in_order(country_in_words(field))
        return plain_place(plain_number(field))
    if kind == "family":
        return unpacked_family(field)
    return field


def _is_plain(content: str) -> bool:
    return bool(_PLAIN.fullmatch(content)) and not looks_encoded_twice(content)


def _mended_person(field: DataField) -> DataField:
    if "c" in field.codes:
        field = without_repeats(field)
    field = unpacked_entry(field)
    field = unpacked_qualifiers(stopped_initials(field))
    return dates_in_place(unpacked_forenames(field))
