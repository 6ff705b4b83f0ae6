"""A name field that a cataloguer typed as ИРБИС spells it: `#700: ^AПушкин^BА. С.`."""

import re
from collections.abc import Sequence

from rusmarc.messages import Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DataField
from rusmarc.records.irbis.fields import BODY, ITS_MEETING, OwnFields
from rusmarc.records.irbis.spelling import from_carets
from rusmarc.records.layout import Entry

_TYPED = re.compile(r"\s*(?:#? ?(\d+) ?[:#]?\s*)?(\^.*?)(?:\s+#? ?971[:#]\s*(\^.*?))?\s*", re.S)
_NOT_ONE_FIELD = Message(
    "“{text}” is not one ИРБИС name field, such as #700: ^AПушкин^BА. С.",
    "«{text}» не распознано как одно поле ответственности в формате ИРБИС; образец: #700: "
    "^AПушкин^BА. С.",
)
# A code that is no Latin letter or digit, a line end, or the start of another field.
_SLIP = re.compile(r"\^(?![0-9A-Za-z])|[\x00-\x1f]|\d[:#] ?\^")


class TypedContent(str):
    """The content of a field's RUSMARC view, with the stored fields that were typed for it."""

    stored: tuple[Entry, ...]


class _TypedField(DataField):
    """It differs from every plain field, since the change may lie in what the view hides."""

    stored: tuple[Entry, ...] = ()

    @property
    def content(self) -> str:
        if not self.stored:  # a changed copy
            return super().content
        content = TypedContent(super().content)
        content.stored = self.stored
        return content

    def __eq__(self, other: object) -> bool:
        return tuple.__eq__(self, other) is True and self.stored == getattr(other, "stored", ())

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__


def looks_typed(text: str) -> bool:
    return bool(_TYPED.fullmatch(text))


def typed_field(own: OwnFields, place: int | None, text: str) -> DataField | None:
    """The RUSMARC view of the text; None if it is not in ИРБИС's spelling.

    With no tag, it is that of the field at this place. The field's `entry`, given to
    `Record.edited`, is stored just as it was typed.
    """
    if not (match := _TYPED.fullmatch(text)):
        return None
    tag = match[1] or ("" if place is None else own.tags[place])
    texts = [(tag, match[2]), *([(ITS_MEETING, match[3])] if match[3] else [])]
    is_sound = tag in own.name_fields and not any(_SLIP.search(part) for _, part in texts)
    if not is_sound or (match[3] and not (tag == BODY and own.takes_meeting)):
        raise UnwritableError(_NOT_ONE_FIELD.fill(text=text.strip()))
    parts: Sequence[DataField] = [DataField.from_content(t, from_carets(t, c)) for t, c in texts]
    shown = own.as_rusmarc(parts)
    if place is not None and parts == own.parts(place):
        return shown
    field = _TypedField(*shown)
    field.stored = tuple(part.entry for part in parts)
    return field
