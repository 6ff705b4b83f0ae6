"""ИРБИС's own fields, shown as RUSMARC where `mappings/irbis.toml` knows how."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import pymarc

from rusmarc.records.field import DELIMITER, DataField
from rusmarc.records.irbis import roles
from rusmarc.records.irbis.spelling import KEY, WORKSHEET
from rusmarc.records.layout import Entry
from rusmarc.tables import table

BODY, ITS_MEETING = "710", "971"
BETWEEN_TOWNS = " ; "
_AUTHOR = "070"
_RELATED = "488"  # other related works: where rules look for a name that has no 7XX
_SUBFIELD = re.compile("\x1f.?")
_NO = ("", "0", "нет")


class IrbisField(pymarc.Field):
    """A field of a record that is in ИРБИС's own format, where 700 has `^A` and 961 is a name."""


class Slot(NamedTuple):
    """A stored subfield that is shown."""

    part: int  # 1 for the 971 that continues a 710, else 0
    at: int  # among the subfields of its field
    code: str  # in lower case
    value: str


def rusmarc_field(field: pymarc.Field) -> DataField:
    """A caller's field in RUSMARC, even if it was taken from one of ИРБИС's own records."""
    stored = DataField.from_pymarc(field)
    if isinstance(field, IrbisField):
        return DataField.from_content(*OwnFields([stored.entry]).shown[0])
    return stored


def own_value(field: DataField, code: str) -> str:
    """The first subfield with this code, in either case."""
    return next((value.strip() for c, value in field.subfields if c.lower() == code), "")


def is_set(field: DataField, flag: str) -> bool:
    return own_value(field, flag).lower() not in _NO


class OwnFields:
    """The fields of one record. What some of them mean depends on the others."""

    def __init__(self, entries: Sequence[Entry], role_words: roles.RoleWords = ()) -> None:
        self.entries, self.role_words = entries, role_words
        self.tags = [tag for tag, _ in entries]
        worksheet = next(iter(self.texts(WORKSHEET)), "").upper()
        self.is_authority = worksheet.startswith("ATHR")
        mapping = table("irbis")
        self.name_fields: dict[str, dict[str, Any]] = (
            mapping["authorities"].get(worksheet, {})
            if self.is_authority
            else mapping["fields"] | mapping["worksheets"].get(worksheet, {})
        )

    def texts(self, tag: str) -> list[str]:
        return [text.strip() for found, text in self.entries if found == tag and text.strip()]

    @property
    def takes_meeting(self) -> bool:
        """Whether a 971 would continue this record's 710 as one heading."""
        return bool(self.name_fields.get(ITS_MEETING, {}).get("tag") == BODY)

    @cached_property
    def shown(self) -> list[Entry]:
        """Each field in RUSMARC. One with no known counterpart has an empty tag."""
        alike, naming = (
            () if self.is_authority else table("irbis")[k] for k in ("alike", "naming")
        )
        id_tag = KEY if self.texts(KEY) else "001"
        shown = []
        for place, (tag, content) in enumerate(self.entries):
            if tag in self.name_fields and place not in self._joined[1:]:
                shown.append(self.as_rusmarc(self.parts(place)).entry)
            elif tag in alike:
                field = DataField.from_content(tag, content)
                bare = [("a", field.indicators)] if field.indicators else []
                subfields = (*bare, *((code.lower(), value) for code, value in field.subfields))
                shown.append(DataField(tag, "  ", subfields).entry)
            elif tag in naming:
                shown.append((_RELATED, "  " + _SUBFIELD.sub(DELIMITER + "a", content)))
            else:
                shown.append(("001" if tag == id_tag else "", content))
        return shown

    def places(self, place: int) -> tuple[int, ...]:
        """Where the stored fields stand that are shown as the one at this place."""
        return self._joined if self._joined[:1] == (place,) else (place,)

    def parts(self, place: int) -> list[DataField]:
        return [DataField.from_content(*self.entries[at]) for at in self.places(place)]

    def is_of_whole_work(self, place: int) -> bool:
        return "of_whole_work" in self.name_fields.get(self.tags[place], ())

    def kind(self, tag: str) -> dict[str, Any]:
        kind: dict[str, Any] = table("irbis")["kinds"][self.name_fields[tag]["kind"]]
        return kind

    def is_person(self, tag: str) -> bool:
        return bool(self.name_fields[tag]["kind"] == "person")

    def slots(self, parts: Sequence[DataField]) -> list[Slot]:
        """The subfields that are shown. ИРБИС gives no meaning to their order, so it is ours."""
        name: list[Slot] = []
        rest: list[Slot] = []
        for part, field in enumerate(parts):
            found = [Slot(part, at, c.lower(), v) for at, (c, v) in enumerate(field.subfields)]
            for code in self.kind(field.tag)["subfields"]:
                name += [s for s in found if s.code == code and (code != "s" or s.value.strip())]
            for code in "" if part or self.is_authority else "3" + roles.CODES:
                rest += [s for s in found if s.code == code and not _is_second_wording(s, rest)]
        return name + rest

    def as_rusmarc(self, parts: Sequence[DataField]) -> DataField:
        """One stored field, or a 710 and its 971, as a RUSMARC field."""
        main = parts[0]
        about, is_person = self.name_fields[main.tag], self.is_person(main.tag)
        slots = self.slots(parts)
        subfields: list[tuple[str, str]] = []
        for part, _, own, value in slots:
            code = self.kind(parts[part].tag)["subfields"].get(own, own)
            if own in roles.CODES:
                code, value = "4", roles.shown(value)
            elif code == "a" and not is_person and any(c == "a" for c, _ in subfields):
                code = "b"
            elif code == "e" and subfields and subfields[-1][0] == "e":
                value = BETWEEN_TOWNS.join(filter(None, [subfields.pop()[1], value]))
            subfields.append((code, value))
        if is_person:
            direct = own_value(main, "9") == "0" if self.is_authority else is_set(main, "l")
            indicators = " 0" if direct else " 1"
        else:
            meets = about["kind"].startswith("meeting") or len(parts) > 1
            meets |= any(slot.code in "dehi" and slot.value.strip() for slot in slots)
            under = any(slot.code == "s" for slot in slots) or own_value(main, "u") == "5"
            indicators = ("1" if meets else "0") + ("1" if under else "2")
        if "as_heading" in about and is_set(main, "z"):
            tag = about["as_heading"]
        elif any(code == "4" and value not in (_AUTHOR, "") for code, value in subfields):
            tag = about.get("with_role", about["tag"])
        else:
            tag = about["tag"]
        if main.tag == ITS_MEETING and tag == BODY and self._joined:
            tag = "711"  # the first 971 has joined the heading
        return DataField(tag, indicators, tuple(subfields))

    @cached_property
    def _joined(self) -> tuple[int, ...]:
        if ITS_MEETING in self.tags and BODY in self.tags and self.takes_meeting:
            return self.tags.index(BODY), self.tags.index(ITS_MEETING)
        return ()


def _is_second_wording(slot: Slot, earlier: Sequence[Slot]) -> bool:
    """`570 орг.` and `570 докл.` are two roles, which two `$4570` would show as a slip."""
    code, words = roles.parted(slot.value.casefold())
    others = [roles.parted(s.value.casefold()) for s in earlier if s.code in roles.CODES]
    is_coded = slot.code in roles.CODES and bool(code)
    return is_coded and (code, words) not in others and code in dict(others)
