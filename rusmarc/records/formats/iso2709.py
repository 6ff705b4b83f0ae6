"""ISO 2709: finding records in bytes, reading their directories, mending and building them."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import accumulate, pairwise
from struct import Struct

from rusmarc.messages import Message
from rusmarc.records.charsets.detection import detect
from rusmarc.records.errors import RecordError, UnwritableError
from rusmarc.records.formats.base import Format
from rusmarc.records.layout import CUT_SHORT, SHORT_LEADER, FileLayout, Notes, Span, full_leader

RawField = tuple[str, bytes]

# A leader and the first entry of a directory: nothing else in a file looks like it.
# `00714nam0 2200205 i 450 001001100000`
_START = re.compile(rb"[\d ]{5}[a-z ][^\x1d-\x1f]{4,6}[2 ]{2}\d{5}[^\x1d-\x1f]{3,5}45.{0,2}\d{12}")
_ODD_LEADER = re.compile(rb"\s*\d{5}[^\r\n\x1e]{10,22}\d{12}")
_GAP = re.compile(rb"(?:[\r\n\x1a\x00\x1d\t]+|\xef\xbb\xbf| +(?! {0,4}[a-z]{2}))*+")
_ENTRY = re.compile(rb"([ -~]{3})(\d{4})(\d{5})")
_DIRECTORY = re.compile(rb"(?:[ -~]{3}\d{9})*")
_numbers = Struct("24x3x4s5s").unpack_from  # of the first entry: a length and an offset
_LONGEST_FIELD = 9_999
_LONGEST = 99_999
_LINE_END = re.compile(rb"\r?\n")
_NARROWEST, _WIDEST = 60, 256  # lines that a record may be broken into

_BETWEEN = Message(
    "line ends or other filler stand between records",
    "между записями стоят переводы строк или другие лишние символы",
)
_LENGTHS = Message(
    "a record's lengths are wrong; it was read by its terminators",
    "длины в записи указаны неверно, она прочитана по разделителям",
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
_LONG_FIELD = Message(
    "field {tag} takes {size} bytes, and ISO 2709 allows 9999; MARCXML has no such limit",
    "поле {tag} занимает {size} байт, а ISO 2709 допускает 9999; в MARCXML такого предела нет",
)
_LONG_RECORD = Message(
    "the record takes {size} bytes, and ISO 2709 allows 99999; MARCXML has no such limit",
    "запись занимает {size} байт, а ISO 2709 допускает 99999; в MARCXML такого предела нет",
)
_BAD_TAG = Message(
    "ISO 2709 cannot hold the tag “{tag}”", "метку «{tag}» нельзя записать в ISO 2709"
)


class Iso2709(Format):
    id_pattern = rb"(?s)\A.{24}001\d{4}00000[^\x1e]*\x1e([^\x1e\x1f]{1,99})\x1e"
    holds_irbis_fields = True

    def recognises(self, data: bytes) -> bool:
        has_fields = data.lstrip()[:1] != b"<" and b"\x1e" in data
        return has_fields and bool(_ODD_LEADER.match(data) or _START.search(data))

    def resembles(self, data: bytes) -> bool:
        return b"\x1f" in data and bool(_START.search(data))

    def layout_of(self, name: str, data: bytes, final: bool, encoding: str | None) -> FileLayout:
        sample = data[: data.rfind(b"\x1e") + 1]
        if unwrapped(data[: data.find(b"\x1d") + 1].lstrip()):  # a line end may cut a letter in two
            sample = sample.translate(None, b"\r\n")
        return FileLayout(name, encoding or detect(sample, None))

    def new_layout(self, name: str, encoding: str) -> FileLayout:
        return FileLayout(name, encoding)

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        spans: list[Span] = []
        at, size = 0, len(data)
        while at < size:
            end = data.find(b"\x1d", at) + 1
            if data[at : at + 5] != b"%05d" % (end - at):
                gap = _GAP.match(data, at)
                if gap and gap.end() > at:
                    if not final and size - gap.end() < 8:
                        return spans, max(at, gap.end() - 8)
                    notes[_BETWEEN] += 1
                    at = gap.end()
                    continue
                if not unwrapped(data[at:end]):
                    end = _end_of_damaged(data, at, final)
                if not end:
                    break
            spans.append((at, end))
            at = end
        return spans, at


FORMAT = Iso2709()


def _end_of_damaged(data: bytes, at: int, final: bool) -> int:
    end = data.find(b"\x1d", at, at + _LONGEST) + 1
    for start in range(at + 1, at + 5):  # a few stray bytes are no part of a sound record's leader
        if data[start : start + 5] == b"%05d" % (end - start) and looks_sound(data[start:end]):
            return start
    following = _START.search(data, at + 5)
    if not following and not final:
        return 0
    limit = following.start() if following else len(data)
    stated = at + int(data[at : at + 5]) if data[at : at + 5].isdigit() else 0
    if at < stated <= limit and data[stated - 2 : stated] == b"\x1e\x1d":
        return stated
    if (end := data.find(b"\x1e\x1d", at, limit)) >= 0:
        return end + 2
    return data.rfind(b"\x1d", at, limit) + 1 or limit


def looks_sound(data: bytes) -> bool:
    """A quick test. What passes it can be read, by its terminators if not by its directory."""
    try:
        base = int(data[12:17])
        # Lengths that are wrong anywhere show in the entry of the field that is stored last.
        size, offset = divmod(int(data[base - 10 : base - 1]), 100_000)
        if not size or base + offset + size + 1 != len(data):  # that is not the last entry
            offset = data.rfind(b"\x1e", 0, -2) + 1 - base
            entry = b"%04d%05d" % (len(data) - base - offset - 1, offset)
            if data.rfind(entry, 24, base) % 12 != 3:
                return False
        return (
            int(data[:5]) == len(data)
            and data[base - 1] == data[base + offset - 1] == data[-2] == 0x1E
            and data[-1] == 0x1D
            # It counts the terminators quicker than `count` does.
            and (len(data) - len(data.replace(b"\x1e", b""))) * 12 + 13 == base
            and data[24 : base - 1].isdigit()
        )
    except (ValueError, IndexError):
        return False


def unwrapped(data: bytes) -> bytes | None:
    """The sound record that this is, if it was broken into lines of a fixed width."""
    if len(data) > 2 * _LONGEST or not (found := _LINE_END.search(data)):
        return None
    width = found.start()
    # If the data has line ends of its own, only those at the width are taken out.
    lines = (data[at : at + width] for at in range(0, len(data), found.end()))
    if looks_sound(whole := data.replace(found[0], b"")):
        return whole
    if width >= _NARROWEST and looks_sound(whole := b"".join(lines)):
        return whole if _wrapped(whole, width, found[0]) == data else None
    return None


def wrapped_like(data: bytes, original: bytes) -> bytes:
    """A changed record, broken into lines if it came so."""
    if b"\n" not in original or looks_sound(original) or not unwrapped(original):
        return data
    line_end = b"\r\n" if b"\r\n" in original else b"\n"
    lines = original.split(line_end)
    width = max(map(len, lines))
    is_regular = width == len(lines[0]) or (len(lines) > 2 and width == len(lines[1]))
    return (
        _wrapped(data, width, line_end) if is_regular and _NARROWEST <= width <= _WIDEST else data
    )


def _wrapped(data: bytes, width: int, line_end: bytes) -> bytes:
    return line_end.join([data[at : at + width] for at in range(0, len(data), width)])


def unpack(data: bytes) -> list[RawField]:
    """The fields of a record that `looks_sound`, or that `examine` found sound."""
    base = int(data[12:17])
    fields = _by_directory(data[24 : base - 1], data[base:-1])
    if fields is None:
        return _by_terminators(data[: base - 1], data[base:-1])[1]
    return fields


def mended(data: bytes, notes: Notes) -> bytes:
    """The record with a right directory. `looks_sound` checks only one of its entries."""
    base = int(data[12:17])
    if _by_directory(data[24 : base - 1], data[base:-1]) is not None:
        return data
    notes[_LENGTHS] += 1
    return pack(data[:24], unpack(data))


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
    fields = _by_directory(directory, body)
    if fields is not None:
        if body.count(b"\x1e") > len(fields) or b"\x1d" in body:
            notes[_INNER_TERMINATOR] += 1
        stated = b"%05d%05d" % (len(data), len(head) + 1)
        if start == 24 and data[:5] + data[12:17] == stated and data.endswith(b"\x1e\x1d"):
            return leader, fields, True
        damage = _OVERSIZE if len(data) > _LONGEST else _LENGTHS
    elif (fields := _by_characters(directory, body)) is not None:
        damage = _CHARACTERS
    elif closed:
        leader, fields = _by_terminators(head, body)
        long = len(data) > _LONGEST or any(len(field) >= _LONGEST_FIELD for _, field in fields)
        damage = _OVERSIZE if long else _LENGTHS
    else:
        raise RecordError(CUT_SHORT if data[:5].isdigit() else _NO_DIRECTORY)
    if len(leader) != 24:
        damage = SHORT_LEADER if damage is _LENGTHS else damage
        text = full_leader(leader.decode(errors="replace"))
        leader = text.encode("cp1251", "replace")
    notes[damage] += 1
    return leader, fields, False


def _by_directory(directory: bytes, body: bytes) -> list[RawField] | None:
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
    if len(text) == len(body) or _by_directory(directory, text.encode("ascii", "replace")) is None:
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


def pack(leader: bytes, fields: Iterable[RawField]) -> bytes:
    """One record. Of the leader only the two lengths are set."""
    entries, pieces, offset = [], [], 0
    for tag, piece in fields:
        size = len(piece) + 1
        if size > _LONGEST_FIELD:
            raise UnwritableError(_LONG_FIELD.fill(tag=tag, size=size))
        if len(tag) != 3 or not (tag.isascii() and tag.isprintable()):
            raise UnwritableError(_BAD_TAG.fill(tag=tag))
        entries.append(b"%s%04d%05d" % (tag.encode(), size, offset))
        pieces.append(piece)
        offset += size
    base = 25 + 12 * len(entries)
    if base + offset + 1 > _LONGEST:
        raise UnwritableError(_LONG_RECORD.fill(size=base + offset + 1))
    head = b"%05d%s%05d%s" % (base + offset + 1, leader[5:12], base, leader[17:])
    return b"\x1e".join([head + b"".join(entries), *pieces, b"\x1d"])


def replaced(data: bytes, place: int, field: RawField) -> tuple[bytes, bytes] | None:
    """The record with one field's data changed where it lies, and the old data.

    None where that will not do, and the record must be packed anew.
    """
    base, entry, new = int(data[12:17]), 24 + 12 * place, field[1]
    if not 24 <= entry < base - 1 or data[entry : entry + 3] != field[0].encode():
        return None
    offset = data[entry + 7 : entry + 12]
    start = base + int(offset)
    end = start + int(data[entry + 3 : entry + 7]) - 1
    growth = len(new) - (end - start)
    fits = len(new) < _LONGEST_FIELD and len(data) + growth <= _LONGEST
    if not fits or data[start - 1 : start] != b"\x1e" or data.find(b"\x1e", start) != end:
        return None
    head = bytearray(data[:start])
    head[:5] = b"%05d" % (len(data) + growth)
    head[entry + 3 : entry + 7] = b"%04d" % (len(new) + 1)
    for at in range(31, base, 12):
        other = data[at : at + 5]
        if other >= offset and at != entry + 7:
            if not end < base + int(other) < len(data):
                return None
            head[at : at + 5] = b"%05d" % (int(other) + growth)
    return b"".join([head, new, data[end:]]), data[start:end]


def picked(data: bytes, tags: frozenset[str], page: str) -> list[tuple[int, str, str]] | None:
    """Place, tag and text of just these fields. None if the directory misplaces one of them."""
    base, wanted = int(data[12:17]), _by_bytes(tags)
    found = []
    try:
        for place, tag in enumerate(_tags_before(base)(data)):
            if tag in wanted:
                size, offset = _numbers(data, 12 * place)
                start = base + int(offset)
                end = start + int(size) - 1
                if end < start or not data[end] == data[start - 1] == 0x1E:
                    return None
                found.append((place, wanted[tag], data[start:end].decode(page)))
    except (IndexError, UnicodeDecodeError):
        return None
    return found


@lru_cache(maxsize=256)
def _by_bytes(tags: frozenset[str]) -> dict[bytes, str]:
    return {tag.encode(): tag for tag in tags}


@lru_cache(maxsize=256)
def _tags_before(base: int) -> Callable[[bytes], tuple[bytes, ...]]:
    """Reads all the tags of a directory that ends at this base address."""
    return Struct("24x" + "3s9x" * (base // 12 - 2)).unpack_from
