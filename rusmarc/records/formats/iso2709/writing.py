"""Builds an ISO 2709 record, or changes one field where it lies."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from struct import Struct

from rusmarc.messages import Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.formats.iso2709.reading import (
    LONGEST,
    LONGEST_FIELD,
    WRONG_LENGTHS,
    RawField,
    by_directory,
    unpack,
)
from rusmarc.records.layout import Notes

_LONG_FIELD = Message(
    "field {tag} takes {size} bytes, and ISO 2709 allows 9999; MARCXML has no such limit",
    "поле {tag} слишком длинное для ISO 2709 (байтов: {size}, допустимо 9999); в MARCXML такого "
    "ограничения нет",
)
_LONG_RECORD = Message(
    "the record takes {size} bytes, and ISO 2709 allows 99999; MARCXML has no such limit",
    "запись слишком длинная для ISO 2709 (байтов: {size}, допустимо 99999); в MARCXML такого "
    "ограничения нет",
)
_BAD_TAG = Message(
    "ISO 2709 cannot hold the tag “{tag}”", "метку «{tag}» нельзя записать в ISO 2709"
)


def pack(leader: bytes, fields: Iterable[RawField]) -> bytes:
    """One record. Of the leader only the two lengths are set."""
    entries, pieces, offset = [], [], 0
    for tag, piece in fields:
        size = len(piece) + 1
        if size > LONGEST_FIELD:
            raise UnwritableError(_LONG_FIELD.fill(tag=tag, size=size))
        if len(tag) != 3 or not (tag.isascii() and tag.isprintable()):
            raise UnwritableError(_BAD_TAG.fill(tag=tag))
        entries.append(b"%s%04d%05d" % (tag.encode(), size, offset))
        pieces.append(piece)
        offset += size
    base = 25 + 12 * len(entries)
    if base + offset + 1 > LONGEST:
        raise UnwritableError(_LONG_RECORD.fill(size=base + offset + 1))
    head = b"%05d%s%05d%s" % (base + offset + 1, leader[5:12], base, leader[17:])
    return b"\x1e".join([head + b"".join(entries), *pieces, b"\x1d"])


def replaced(data: bytes, place: int, field: RawField) -> tuple[bytes, bytes] | None:
    """The record with one field's data changed where it lies, and the old data.

    None where that will not do, and the record must be packed anew.
    """
    tag, new = field
    base, cut = _directory_before(data[12:17])
    parts = list(cut(data))
    at = 2 + 2 * place
    if not 2 <= at < len(parts):
        return None
    offset = int(own := parts[at + 1])
    start = base + offset
    end = data.find(b"\x1e", start)
    size, growth = end + 1 - start, len(new) + start - end
    listed = parts[at]
    if end < 0 or data[start - 1] != 0x1E or listed != b"%b%04d" % (tag.encode(), size):
        return None
    if size + growth > LONGEST_FIELD or len(data) + growth > LONGEST:
        return None
    parts[0] = b"%05d" % (len(data) + growth)
    parts[at] = b"%b%04d" % (listed[:3], size + growth)
    after, room = offset + size, len(data) - base
    for other in range(3, len(parts), 2):
        if parts[other] >= own and other != at + 1:
            moved = int(parts[other])
            if not after <= moved < room:
                return None
            parts[other] = b"%05d" % (moved + growth)
    parts += data[base - 1 : start], new, data[end:]
    return b"".join(parts), data[start:end]


@lru_cache(maxsize=256)
def _directory_before(base: bytes) -> tuple[int, Callable[[bytes], tuple[bytes, ...]]]:
    """The base address, and what cuts a record's head into pairs of parts.

    The first is its length and the rest of its leader. Then each field has one: its tag with its
    length, and its offset.
    """
    return int(base), Struct("5s19s" + "7s5s" * (int(base) // 12 - 2)).unpack_from


def mended(data: bytes, notes: Notes) -> bytes:
    """The record with a right directory. `looks_sound` checks only one of its entries."""
    base = int(data[12:17])
    if by_directory(data[24 : base - 1], data[base:-1]) is not None:
        return data
    notes[WRONG_LENGTHS] += 1
    return pack(data[:24], unpack(data))
