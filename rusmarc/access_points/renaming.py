"""A field's name apart from all else that it holds, and one name put in place of another."""

from rusmarc.access_points.definitions import DEFINITIONS, Kind
from rusmarc.access_points.text_repairs import latin_codes, real_delimiters
from rusmarc.records.field import DataField

# The subfields that make up a name. The rest tell of a role, a link, a copy or a library.
NAME_CODES: dict[Kind, frozenset[str]] = {
    "person": frozenset("abcdfg"),
    "body": frozenset("abcdefgh"),
    "family": frozenset("acdf"),
    "trademark": frozenset("acf"),
    "name": frozenset("a"),
    "legal-title": frozenset("abcefilnt"),
}


def name_only(field: DataField) -> DataField:
    """A 7XX field with nothing but its name subfields and `$3`."""
    codes = NAME_CODES[DEFINITIONS[field.tag].kind]
    field = latin_codes(real_delimiters(field))
    kept = [subfield for subfield in field.subfields if subfield[0] in codes or subfield[0] == "3"]
    return field if len(kept) == len(field.subfields) else field.with_subfields(kept)


def with_name(field: DataField, name: DataField) -> DataField:
    """The 7XX field with the indicators, name subfields and `$3` of `name` in place of its own.

    Its tag and its other subfields stay, and so does its `$3` if `name` has none.
    """
    codes = NAME_CODES[DEFINITIONS[field.tag].kind]
    field = latin_codes(real_delimiters(field))
    name = name_only(name._replace(tag=field.tag))
    field = _replaced(field, codes, [s for s in name.subfields if s[0] != "3"])
    if numbers := [s for s in name.subfields if s[0] == "3" and s[1].strip()]:
        field = _replaced(field, frozenset("3"), numbers)
    return field._replace(indicators=_indicators(field, name))


def _indicators(field: DataField, name: DataField) -> str:
    """Those of `name`, but for one that says nothing: many authority files leave them blank."""
    if len(name.indicators) != 2:
        return field.indicators
    allowed = DEFINITIONS[field.tag].indicators or (" ", " ")
    own = field.indicators.ljust(2)
    return "".join(
        new if new in values and new != "|" else old
        for new, old, values in zip(name.indicators, own, allowed, strict=False)
    )


def _replaced(field: DataField, codes: frozenset[str], new: list[tuple[str, str]]) -> DataField:
    """The new subfields stand where the first old one did; with no old one, they come first."""
    at = next((at for at, (code, _) in enumerate(field.subfields) if code in codes), 0)
    kept = [subfield for subfield in field.subfields if subfield[0] not in codes]
    return field.with_subfields([*kept[:at], *new, *kept[at:]])
