"""The fields of one ISO 2709 record: by its directory, or by its terminators if that is wrong."""

import re
from itertools import accumulate, pairwise

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.layout import CUT_SHORT, SHORT_LEADER, Notes, full_leader

RawField = tuple[str, bytes]

_ENTRY = re.compile(rb"([ -~]{3})(\d{4})(\d{5})")
_DIRECTORY = re.compile(rb"(?:[ -~]{3}\d{9})*")
LONGEST_FIELD = 9_999
LONGEST = 99_999

WRONG_LENGTHS = Message(
    "a record's lengths are wrong; it was read by its terminators",
    "в маркере или справочнике неверные длины, запись прочитана по разделителям",
)
_CHARACTERS = Message(
    "lengths count characters, not bytes, as after recoding in a text editor",
    "длины указаны в символах, а не в байтах, как после перекодировки в текстовом редакторе",
)
_OVERSIZE = Message(
    "a record or a field is longer than ISO 2709 allows",
    "запись или поле длиннее, чем допускает ISO 2709",
)
_INNER_TERMINATOR = Message(
    "a terminator stands inside a field's data", "внутри данных поля стоит разделитель полей"
)
_NO_DIRECTORY = Message(
    "the directory is missing or does not match the fields",
    "справочник записи отсутствует или не соответствует полям",
)


def looks_sound(data: bytes) -> bool:
    """A quick test. What passes it can be read, by its terminators if not by its directory."""
    try:
        length, closing = len(data), int(data[12:17]) - 1  # the directory's terminator
        # Lengths that are wrong anywhere show in the entry of the field that is stored last.
        size, offset = divmod(int(data[closing - 9 : closing]), 100_000)
        before = closing + offset
        if not size or before + size + 2 != length:  # that is not the last entry
            before = data.rfind(b"\x1e", 0, -2)
            entry = b"%04d%05d" % (length - before - 2, before - closing)
            if data.rfind(entry, 24, closing + 1) % 12 != 3:
                return False
        return (
            int(data[:5]) == length
            and data[closing] == data[before] == data[-2] == 0x1E
            and data[-1] == 0x1D
            # It counts the terminators quicker than `count` does.
            and (length - len(data.replace(b"\x1e", b"")) + 1) * 12 == closing
            and data[24:closing].isdigit()
        )
    except (ValueError, IndexError):
        return False


def unpack(data: bytes) -> list[RawField]:
    """The fields of a record that `looks_sound`, or that `examine` found sound."""
    base = int(data[12:17])
    fields = by_directory(data[24 : base - 1], data[base:-1])
    if fields is None:
        return _by_terminators(data[: base - 1], data[base:-1])[1]
    return fields


def examine(data: bytes, notes: Notes) -> tuple[bytes, list[RawField], bool]:
    """Leader and fields of any record that can be read, and whether it is sound as it stands."""
    head, _, body = data.partition(b"\x1e")
    closed = body.endswith(b"\x1d")
    body = body[:-1] if closed else body.rstrip(b"\r\n\x1a")
    if closed and body and not body.endswith(b"\x1e"):
        body += b"\x1e"
    # A leader of another length shows in what is left over from whole entries.
    start = (len(head) - 18) % 12 + 18
    leader, directory = head[:start], head[start:]
    fields = by_directory(directory, body)
    if fields is not None:
        if body.count(b"\x1e") > len(fields) or b"\x1d" in body:
            notes[_INNER_TERMINATOR] += 1
        stated = b"%05d%05d" % (len(data), len(head) + 1)
        if start == 24 and data[:5] + data[12:17] == stated and data.endswith(b"\x1e\x1d"):
            return leader, fields, True
        damage = _OVERSIZE if len(data) > LONGEST else WRONG_LENGTHS
    elif (fields := _by_characters(directory, body)) is not None:
        damage = _CHARACTERS
    elif closed:
        leader, fields = _by_terminators(head, body)
        long = len(data) > LONGEST or any(len(field) >= LONGEST_FIELD for _, field in fields)
        damage = _OVERSIZE if long else WRONG_LENGTHS
    else:
        raise RecordError(CUT_SHORT if data[:5].isdigit() else _NO_DIRECTORY)
    if len(leader) != 24:
        damage = SHORT_LEADER if damage is WRONG_LENGTHS else damage
        text = full_leader(leader.decode(errors="replace"))
        leader = text.encode("cp1251", "replace")
    notes[damage] += 1
    return leader, fields, False


def by_directory(directory: bytes, body: bytes) -> list[RawField] | None:
    entries = _ENTRY.findall(directory)
    if not entries or len(entries) * 12 != len(directory):
        return None
    fields = []
    claimed = {}
    for tag, length, offset in entries:
        start = int(offset)
        end = start + int(length) - 1
        if not start <= end < len(body) or body[end] != 0x1E or body[start - 1] != 0x1E:
            return None
        fields.append((tag.decode(), body[start:end]))
        claimed[end] = end + 1 - start
    # Data that no entry claims would be lost.
    return fields if sum(claimed.values()) == len(body) else None


def _by_characters(directory: bytes, body: bytes) -> list[RawField] | None:
    text = body.decode(errors="surrogateescape")
    if len(text) == len(body) or by_directory(directory, text.encode("ascii", "replace")) is None:
        return None
    return [
        (tag.decode(), text[int(at) : int(at) + int(size) - 1].encode(errors="surrogateescape"))
        for tag, size, at in _ENTRY.findall(directory)
    ]


def _by_terminators(head: bytes, body: bytes) -> tuple[bytes, list[RawField]]:
    """Pair the directory's tags with the pieces between terminators, trusting no length."""
    pieces = body.split(b"\x1e")[:-1]
    if not pieces:
        raise RecordError(_NO_DIRECTORY)
    start = len(head) - 12 * len(pieces)
    is_leader = start == 24 or (18 <= start <= 29 and re.search(rb"45(?:0.?|  )?$", head[:start]))
    if not is_leader or not _DIRECTORY.fullmatch(head, start):
        return _by_wide_entries(head, pieces)
    entries = [(t.decode(), int(size), int(at)) for t, size, at in _ENTRY.findall(head, start)]
    # The data may stand in another order than the directory: that of the offsets.
    order = sorted(range(len(entries)), key=lambda place: entries[place][2])
    moved = [piece for _, piece in sorted(zip(order, pieces, strict=True))]
    # Or only a few entries are wrong: they get the pieces that the right ones leave.
    offsets = accumulate((len(piece) + 1 for piece in pieces), initial=0)
    free = {(len(piece) + 1, at): piece for piece, at in zip(pieces, offsets, strict=False)}
    claimed = [free.pop(entry[1:], None) for entry in entries]
    left = iter(free.values())
    placed = [next(left) if piece is None else piece for piece in claimed]
    chained = all(sum(entries[a][1:]) == entries[b][2] for a, b in pairwise(order))

    def agreement(paired: list[bytes]) -> int:
        return sum(e[1] == len(piece) + 1 for e, piece in zip(entries, paired, strict=True))

    pieces = moved if chained else max(pieces, placed, moved, key=agreement)
    return head[:start], [(e[0], piece) for e, piece in zip(entries, pieces, strict=True)]


def _by_wide_entries(head: bytes, pieces: list[bytes]) -> tuple[bytes, list[RawField]]:
    """Some writers let a number that is too large widen its entry."""
    numbers, offset = [], 0
    for piece in pieces:
        numbers.append(b"%04d%05d" % (len(piece) + 1, offset))
        offset += len(piece) + 1
    at = start = len(head) - sum(map(len, numbers)) - 3 * len(pieces)
    fields = []
    for piece, number in zip(pieces, numbers, strict=True):
        if not 18 <= start <= 29 or not head.startswith(number, at + 3):
            raise RecordError(_NO_DIRECTORY)
        fields.append((head[at : at + 3].decode("latin-1"), piece))
        at += 3 + len(number)
    return head[:start], fields
