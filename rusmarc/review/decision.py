"""One answer of a person, and its line in the decisions file."""

import json
import marshal
import re
from dataclasses import KW_ONLY, dataclass, fields, replace
from operator import attrgetter
from typing import Literal, Self

from rusmarc.access_points.definitions import DEFINITIONS, NAME_TAGS
from rusmarc.records.field import DataField
from rusmarc.review.proposals import REMOVAL, NameVariant, Proposal, field_key, name_key

VERSION = 1
Answer = Literal["yes", "no", "typed", "withdrawn"]

_ANSWERS = ("yes", "no", "typed", "withdrawn")
_dump = json.JSONEncoder(ensure_ascii=False).encode
# Legal in JSON, but an editor may end a line at them; and what UTF-8 cannot hold.
_ESCAPED = re.compile("[\x85\u2028\u2029\ud800-\udfff]")


class LaterVersionError(ValueError):
    """A line that a later release wrote."""


@dataclass(frozen=True, slots=True)
class Decision:
    """An answer to a proposal or to a name variant. The attributes are the keys of its line."""

    decision: Answer
    field: str
    fixed: str | None  # what was proposed
    _: KW_ONLY
    typed: str = ""  # the field that she gave instead, or `delete`
    # If she typed it as ИРБИС spells it: the stored field that she saw, and her own text.
    stored: str = ""
    stored_typed: str = ""
    codes: tuple[str, ...] = ()
    on_record: bool = False
    later_forms: tuple[str, ...] = ()
    name: str = ""  # the heading, if it is about a form of a name and not about one field
    at: str = ""  # when it was recorded, in UTC

    @classmethod
    def on(cls, subject: Proposal | NameVariant, answer: Answer) -> Self:
        if isinstance(subject, NameVariant):
            return cls(answer, subject.field, subject.preferred_field, name=subject.heading)
        return cls(
            answer,
            subject.field,
            subject.fixed,
            stored=subject.stored or "",
            codes=subject.codes,
            on_record=subject.on_record,
            later_forms=subject.later_forms,
        )

    @property
    def key(self) -> str:
        """That of the proposal or the variant which it answers."""
        if self.name:
            return name_key(DEFINITIONS[self.field[:3]].kind, self.name)
        return field_key(self.field, self.fixed, self.codes)

    @property
    def result(self) -> str | None:
        """What the field is to become; None if it is to stay."""
        return {"yes": self.fixed, "typed": self.typed}.get(self.decision)

    def says_the_same(self, other: "Decision | None") -> bool:
        return other is not None and _said(self) == _said(other)

    def packed(self) -> bytes:
        """For keeping in memory, at a third of the size. It is never written to a file."""
        return marshal.dumps(_values(self), 2)  # this version gives equal values equal bytes

    @classmethod
    def unpacked(cls, data: bytes) -> Self:
        return cls(**dict(zip(_NAMES, marshal.loads(data), strict=True)))

    def to_line(self) -> bytes:
        entry: dict[str, object] = {"version": VERSION, "decision": self.decision}
        if self.name:
            entry["name"] = self.name
        entry |= {"field": self.field, "fixed": self.fixed}
        for key in ("typed", "stored", "stored_typed", "codes", "on_record", "later_forms", "at"):
            if value := getattr(self, key):
                entry[key] = value
        return _ESCAPED.sub(lambda found: f"\\u{ord(found[0]):04x}", _dump(entry)).encode() + b"\n"

    @classmethod
    def from_line(cls, line: bytes) -> Self:
        """Raises ValueError for a line that is no decision. Keys that are not known are ignored."""
        try:
            entry = json.loads(line.decode())
        except RecursionError:
            raise ValueError("nested too deeply") from None
        if not isinstance(entry, dict) or type(entry.get("version")) is not int:
            raise ValueError("no version")
        if entry["version"] > VERSION:
            raise LaterVersionError(entry["version"])
        field, fixed = entry.get("field"), entry.get("fixed")
        texts = {
            key: entry.get(key, "") for key in ("typed", "stored", "stored_typed", "name", "at")
        }
        codes, later = entry.get("codes", []), entry.get("later_forms", [])
        if not (
            entry.get("decision") in _ANSWERS
            and type(codes) is type(later) is list
            and all(type(text) is str for text in (field, *texts.values(), *codes, *later))
            and (fixed is None or type(fixed) is str)
        ):
            raise ValueError("a value of the wrong kind")
        made = cls(
            entry["decision"],
            entry["field"],
            fixed,
            codes=tuple(codes),
            on_record=bool(entry.get("on_record")),
            later_forms=tuple(later),
            **texts,
        )
        made.check()
        # One that was turned from `typed` to another answer by hand may still have her text.
        return made if made.decision == "typed" else replace(made, typed="", stored_typed="")

    def check(self) -> None:
        """Raise ValueError unless it can be carried out."""
        if self.name and self.field[:3] not in NAME_TAGS:
            raise ValueError("a name in no name field")
        if self.decision in ("yes", "typed") and (self.name or self.result != REMOVAL):
            new = DataField.from_line(self.result or "")
            if not new.subfields or (self.name and new.tag not in NAME_TAGS):
                raise ValueError("no field to put in")


_NAMES = [attribute.name for attribute in fields(Decision)]
_values = attrgetter(*_NAMES)
_said = attrgetter(*(name for name in _NAMES if name != "at"))
