"""What XML and JSON share: they can say things that ISO 2709 has no room for."""

from collections.abc import Sequence

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.layout import Notes

_LEADER_TAGS = frozenset(["LDR", "ldr", "000"])

TWO_RECORDS = Message(
    "two records have run together, or a part of one is given twice",
    "две записи слились в одну или часть записи повторена",
)
_NO_CODE = Message(
    "a subfield has no code, so a blank stands for it",
    "у подполя нет кода, вместо него поставлен пробел",
)
_LONG_CODE = Message(
    "the subfield code “{code}” is longer than one character",
    "код подполя «{code}» длиннее одного символа",
)


def odd_subfield(code: str, text: str, notes: Notes) -> str:
    """A subfield whose code is not one character. The code neither takes a letter nor gives one."""
    if len(code.strip()) > 1:
        raise RecordError(_LONG_CODE.fill(code=code[:20]))
    if not code and not text:
        return ""
    notes[_NO_CODE] += not code.strip()
    return (code.strip() or " ") + text


def leader_among(tags: Sequence[str]) -> int | None:
    """The place of a leader that is given as a control field."""
    return next((at for at, tag in enumerate(tags) if tag in _LEADER_TAGS), None)
