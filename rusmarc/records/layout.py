"""What all formats share: a file's layout, a record's place in it, leaders and limits."""

import re
from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError

# A field's tag and its text as ISO 2709 holds it, less the terminator.
Entry = tuple[str, str]
Notes = Counter[Message]
Span = tuple[int, int]

DEFAULT_LEADER = "00000nam  2200000   450 "
LONGEST_RECORD = 4 * 2**20
DEEPEST_NESTING = 12

CUT_SHORT = Message("the record is cut short", "запись оборвана")
NO_FIELDS = Message("the record has no fields", "в записи нет полей")
TOO_DEEP = Message(
    f"the record is nested more than {DEEPEST_NESTING} levels deep",
    f"вложенность в записи глубже {DEEPEST_NESTING} уровней",
)
STRAY_LINE = Message(
    "a line that is no field was passed over", "пропущена строка, которая не является полем"
)
_LONG_LEADER = Message(
    "other text has run into the leader", "к маркеру записи примыкает посторонний текст"
)
SHORT_LEADER = Message(
    "a leader is not 24 characters long", "длина маркера записи не равна 24 символам"
)


class FileLayout(NamedTuple):
    """A file's format and encoding, and the text that stands around its records."""

    format: str
    encoding: str | None = None
    head: str = ""
    between: str = ""
    tail: str = ""
    newline: str = "\n"
    bom: bool = False
    closer: bytes = b""  # what follows the last record, unless the file is cut short
    wrapped: bool = False  # they came in an OAI-PMH or SRU reply; `head` and `tail` replace it
    role_words: tuple[tuple[str, str], ...] = ()  # an ИРБИС file's usual words for each role's code
    habits: Hashable = None  # what the format learnt from the file's opening, for `Format.for_file`


class Origin(NamedTuple):
    """Where a record was read, and its bytes there."""

    file: str
    position: int
    offset: int
    data: bytes
    encoding: str  # of `data`, which is UTF-8 where the file is UTF-16
    layout: FileLayout
    extras: tuple[str, ...] = ()  # names what `data` holds besides the leader and the fields


def is_control(tag: str) -> bool:
    return tag < "010" and tag.isdigit()


def full_leader(leader: str) -> str:
    """The leader at 24 characters, its codes in their places. Raises rather than cut text off."""
    if len(leader) == 24:
        return leader
    # Lengths get lost, or grow a sixth digit; blanks get trimmed: `nam022000001 450`.
    if start := re.match(r"[\d ]*(?=[a-z]{2})", leader):
        leader = start[0].strip().zfill(5)[-5:] + leader[start.end() :]
    if parts := re.fullmatch(r"(.{8,10}?)(22\d{5})\d?(.{0,3}?)(45.{0,2})", leader):
        leader = f"{parts[1]:10}{parts[2]}{parts[3]:3}{parts[4]}"
    if leader[24:].strip() and not re.fullmatch(r".{20,27}45.{0,2}\s*", leader):
        raise RecordError(_LONG_LEADER)
    return leader[:24] + DEFAULT_LEADER[len(leader) :]
