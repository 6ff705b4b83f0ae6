"""Small changes to a field that leave the rest of it alone."""

from collections.abc import Callable

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.records.field import DataField

# Subfields that hold the words of a name. The rest are codes, links or a library's own.
WORDING = frozenset("abcdefghilnt")
_PERSON_ORDER = "adbgcf"


def reworded(
    field: DataField, change: Callable[[str], str], codes: frozenset[str] = WORDING
) -> DataField:
    """The field with `change` applied to each subfield of these codes."""
    subfields = None
    for at, (code, value) in enumerate(field.subfields):
        if code in codes and (new := change(value)) != value:
            subfields = subfields or list(field.subfields)
            subfields[at] = code, new
    return field.with_subfields(subfields) if subfields else field


def with_value(field: DataField, code: str, value: str) -> DataField:
    """The field with this as the first subfield of its code, added if there is none."""
    at = field.place(code)
    return field.splice(at, (code, value)) if at >= 0 else with_added(field, code, value)


def with_added(field: DataField, code: str, value: str, *, first: bool = False) -> DataField:
    """The field with one more subfield: after those that it follows in a name, else last."""
    subfields = field.subfields
    at = len(subfields)
    if code in _PERSON_ORDER:
        earlier = _PERSON_ORDER[: _PERSON_ORDER.index(code) + (not first)]
        if code == "b":
            earlier = "a"
        places = [n for n, (found, _) in enumerate(subfields, 1) if found and found in earlier]
        at = max(places, default=0)
        if first and code in field.codes:
            at = min(at, field.place(code))
    return field.with_subfields((*subfields[:at], (code, value), *subfields[at:]))


def with_indicator(field: DataField, which: int, value: str) -> DataField:
    """The field with indicator 1 or 2 set. A field that lacks two indicators is left."""
    if len(field.indicators) != 2:
        return field
    first, second = field.indicators[0], field.indicators[1]
    if which == 2 and second == " " and DEFINITIONS[field.tag].kind == "person":
        first = " "  # the form of name stood first, as in MARC 21
    return DataField(field.tag, value + second if which == 1 else first + value, field.subfields)
