"""A data field as a value, and its three outer forms: content, line notation and pymarc's."""

import re
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

import pymarc

DELIMITER = "\x1f"
Subfields = tuple[tuple[str, str], ...]

_new = tuple.__new__  # twice as quick as the constructor of a named tuple
_CODE = itemgetter(0)
_SUBFIELD = re.compile("\x1f([^\x1f]?)([^\x1f]*)")
_LINE = re.compile(r"\s*(\d{3}) ?([^$]*)(\$.*)?", re.DOTALL)
_EMBEDDED_INDICATORS = re.compile(r"\x1f1(?!00)\d{3}[^\x1f]{0,2}")
_EMBEDDED_HEAD = re.compile(r"(?!00)\d{3}")


class DataField(NamedTuple):
    """A field exactly as stored, faults included.

    `indicators` is all that stands before the first subfield: two characters in a sound
    field, but real files have none, three, or a whole phrase there.
    """

    tag: str
    indicators: str
    subfields: Subfields

    @classmethod
    def from_content(cls, tag: str, content: str) -> "DataField":
        """From the field's text as ISO 2709 holds it, less the terminator."""
        return _new(cls, (tag, content.partition(DELIMITER)[0], tuple(_SUBFIELD.findall(content))))

    @classmethod
    def from_line(cls, line: str) -> "DataField":
        """From line notation, `700 #1$aПушкин$bА. С.`. Raises ValueError for other text."""
        match = _LINE.fullmatch(line)
        if not match:
            raise ValueError(f"not a field in line notation: {line!r}")
        tag, head, rest = match.groups("")
        subfields = []
        for part in rest.split("$")[1:]:
            code, value = part[:1], part[1:].replace("{dollar}", "$")
            subfields.append((code, _embedded_blanks(code, value)))
        head = head.replace("{dollar}", "$")
        return cls(tag, head[:2].replace("#", " ") + head[2:], tuple(subfields))

    @classmethod
    def from_pymarc(cls, field: pymarc.Field) -> "DataField":
        indicators = "".join(field.indicators or ())
        return cls(field.tag, indicators, tuple((s.code, s.value) for s in field.subfields))

    @property
    def content(self) -> str:
        return DELIMITER.join([self.indicators, *map("".join, self.subfields)])

    @property
    def entry(self) -> tuple[str, str]:
        """Tag and content, as a record holds a field."""
        return self.tag, self.content

    @property
    def line(self) -> str:
        """The field in line notation."""
        return line_notation(self.tag, self.content)

    def to_pymarc(self, kind: type[pymarc.Field] = pymarc.Field) -> pymarc.Field:
        # Surplus text rides in the second indicator, so that pymarc writes it back.
        first, second = self.indicators[:1], self.indicators[1:]
        subfields = [pymarc.Subfield(code, value) for code, value in self.subfields]
        return kind(self.tag, pymarc.Indicators(first, second), subfields)

    @property
    def codes(self) -> str:
        return "".join(map(_CODE, self.subfields))

    def get(self, code: str) -> str:
        """The first subfield with this code, or an empty string."""
        for found, value in self.subfields:
            if found == code:
                return value
        return ""

    def get_all(self, code: str) -> list[str]:
        return [value for found, value in self.subfields if found == code]

    def with_subfields(self, subfields: Iterable[tuple[str, str]]) -> "DataField":
        return _new(DataField, (self.tag, self.indicators, tuple(subfields)))

    def splice(self, at: int, *subfields: tuple[str, str]) -> "DataField":
        """The field with the subfield at this place replaced by none, one or several."""
        tag, indicators, kept = self
        return _new(DataField, (tag, indicators, kept[:at] + subfields + kept[at + 1 :]))

    def place(self, code: str) -> int:
        """Where the first subfield with this code stands, or -1."""
        for at, (found, _) in enumerate(self.subfields):
            if found == code:
                return at
        return -1


def line_notation(tag: str, content: str) -> str:
    if "\x1f1" in content:
        content = _EMBEDDED_INDICATORS.sub(lambda head: head[0].replace(" ", "#"), content)
    blanks = 0 if content.startswith(DELIMITER) else content.count(" ", 0, 2)
    text = content.replace(" ", "#", blanks).replace("$", "{dollar}").replace(DELIMITER, "$")
    return f"{tag} {text}"


def _embedded_blanks(code: str, value: str) -> str:
    """Blanks for the `#` among the indicators that `$1` holds."""
    if code == "1" and _EMBEDDED_HEAD.match(value):
        return value[:3] + value[3:5].replace("#", " ") + value[5:]
    return value
