"""ИРБИС's own fields: shown as RUSMARC where `mappings/irbis.toml` knows how, and taken back."""

import re
from collections.abc import Sequence
from typing import Any

import pymarc

from rusmarc.messages import Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DELIMITER, DataField
from rusmarc.records.layout import Entry, is_control
from rusmarc.tables import table

OWN_FIELDS = Message(
    "the fields are ИРБИС's own, not RUSMARC; only its name fields are understood",
    "поля записаны во внутреннем формате ИРБИС, а не в RUSMARC; из них понятны только поля имен",
)
_NO_PLACE = Message(
    "ИРБИС field {tag} has no place for this change",
    "это изменение нельзя записать в поле {tag} формата ИРБИС",
)
_CARET = Message(
    "a field holds “^”, which ИРБИС takes for the start of a subfield",
    "в поле есть знак «^», который ИРБИС считает началом подполя",
)
_ROLE = re.compile(r"(\d{3})\b.*", re.DOTALL)


class IrbisField(pymarc.Field):
    """A field of a record that is in ИРБИС's own format, where 700 has `^A` and 961 is a name."""


def rusmarc_field(field: pymarc.Field) -> DataField:
    """A caller's field in RUSMARC, even if it was taken from one of ИРБИС's own records."""
    stored = DataField.from_pymarc(field)
    if isinstance(field, IrbisField):
        return DataField.from_content(*as_rusmarc(stored.entry))
    return stored


def from_carets(tag: str, text: str) -> str:
    return text if is_control(tag) else text.replace("^", DELIMITER)


def to_carets(content: str) -> str:
    if "^" in content and DELIMITER in content:
        raise UnwritableError(_CARET)
    return content.replace(DELIMITER, "^")


def has_own_fields(entries: Sequence[Entry]) -> bool:
    """Whether the fields lack indicators, as ИРБИС's do. It also exports RUSMARC with `^`."""
    starts = [content.find(DELIMITER) for _, content in entries]
    return starts.count(0) > starts.count(2)


def as_rusmarc(entry: Entry) -> Entry:
    """The field in RUSMARC. One with no known counterpart gets an empty tag."""
    tag, content = entry
    mapping = table("irbis")
    if tag not in mapping["fields"] and tag not in mapping["alike"]:
        return "", content
    if is_control(tag):
        return entry
    field = DataField.from_content(tag, content)
    if tag in mapping["alike"]:
        bare = [("a", field.indicators)] if field.indicators else []
        subfields = (*bare, *((code.lower(), value) for code, value in field.subfields))
        return tag, DataField(tag, "  ", subfields).content
    shown = _shown(field)[0]
    return shown.tag, shown.content


def from_rusmarc(stored: Entry, replacements: Sequence[Entry]) -> list[Entry]:
    """The ИРБИС fields that would be shown as these, with all that was hidden in `stored`."""
    field = DataField.from_content(*stored)
    refusal = UnwritableError(_NO_PLACE.fill(tag=field.tag))
    if field.tag not in table("irbis")["fields"]:
        raise refusal
    shown, places = _shown(field)
    if not replacements and (len(places) < len(field.subfields) or field.indicators):
        raise refusal
    results = []
    for entry in replacements:
        wanted = DataField.from_content(*entry)
        for candidate in _candidates(field, shown, places, wanted):
            again = _shown(candidate)[0]
            if again[:2] == wanted[:2] and sorted(again.subfields) == sorted(wanted.subfields):
                results.append((candidate.tag, candidate.content))
                break
        else:
            raise refusal
    return results


def _kind(tag: str) -> dict[str, Any]:
    mapping = table("irbis")
    kind: dict[str, Any] = mapping["kinds"][mapping["fields"][tag]["kind"]]
    return kind


def _shown(field: DataField) -> tuple[DataField, list[int]]:
    """The RUSMARC field, and for each of its subfields the place of the one that it shows."""
    about, kind = table("irbis")["fields"][field.tag], _kind(field.tag)
    # ИРБИС gives no meaning to the order of subfields, so they are put in the table's.
    order = list(kind["subfields"])
    codes = [code.lower() for code, _ in field.subfields]
    places = [at for at, code in enumerate(codes) if code in order]
    places.sort(key=lambda at: order.index(codes[at]))
    subfields = []
    for at in places:
        code, value = kind["subfields"][codes[at]], field.subfields[at][1]
        role = code == "4" and _ROLE.fullmatch(value)
        subfields.append((code, role[1] if role else value))
    indicators = kind["indicators"]
    if set(codes) & set(kind.get("direct_order", "")):
        indicators = indicators[0] + "0"
    has_role = any(code == "4" and value != "070" for code, value in subfields)
    tag = about.get("with_role", about["tag"]) if has_role else about["tag"]
    return DataField(tag, indicators, tuple(subfields)), places


def _candidates(
    field: DataField, shown: DataField, places: list[int], wanted: DataField
) -> list[DataField]:
    """Ways to write `wanted` into the field, the least change first."""
    kind = _kind(field.tag)
    slots: list[tuple[str, str] | None] = list(field.subfields)
    free = dict(zip(places, shown.subfields, strict=True))
    new = []
    for subfield in wanted.subfields:
        same = next((at for at in free if free[at] == subfield), None)
        if same is None:
            new.append(subfield)
        else:
            del free[same]
    for code, value in new:
        old = next((at for at in free if free[at][0] == code), None)
        if old is not None:
            del free[old]
            slots[old] = (field.subfields[old][0], value)
            continue
        taken = {slot[0].lower() for slot in slots if slot}
        own = [c for c, meant in kind["subfields"].items() if meant == code and c not in taken]
        if own:  # ИРБИС reads only the first subfield of a code, so none is repeated
            letter = code if code in own else own[0]
            slots.append((letter if field.codes.islower() else letter.upper(), value))
    written = field.with_subfields(s for at, s in enumerate(slots) if s and at not in free)
    forms = [written]
    if flag := kind.get("direct_order", "")[:1]:
        forms.append(written.with_subfields([*written.subfields, (flag, "1")]))
    fields = table("irbis")["fields"]
    tags = [field.tag]
    if wanted.tag != shown.tag:
        tags += [tag for tag in fields if _kind(tag) is kind and fields[tag]["tag"] == wanted.tag]
    return [form._replace(tag=tag) for tag in tags for form in forms]
