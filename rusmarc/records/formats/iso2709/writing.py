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
    base, entry, new = int(data[12:17]), 24 + 12 * place, field[1]
    if not 24 <= entry < base - 1 or data[entry : entry + 3] != field[0].encode():
        return None
    offset = data[entry + 7 : entry + 12]
    start = base + int(offset)
    end = start + int(data[entry + 3 : entry + 7]) - 1
    growth = len(new) - (end - start)
    fits = len(new) < LONGEST_FIELD and len(data) + growth <= LONGEST
    if not fits or data[start - 1 : start] != b"\x1e" or data.find(b"\x1e", start) != end:
        return None
    head = bytearray(data[:start])
    head[:5] = b"%05d" % (len(data) + growth)
    head[entry + 3 : entry + 7] = b"%04d" % (len(new) + 1)
    for other_place, other in enumerate(_offsets_before(base)(data)):
        if other >= offset and other_place != place:
            moved, at = int(other), 31 + 12 * other_place
            if not end < base + moved < len(data):
                return None
            head[at : at + 5] = b"%05d" % (moved + growth)
    return b"".join([head, new, data[end:]]), data[start:end]


@lru_cache(maxsize=256)
def _offsets_before(base: int) -> Callable[[bytes], tuple[bytes, ...]]:
    """Reads all the offsets of a directory that ends at this base address."""
    return Struct("24x" + "7x5s" * (base // 12 - 2)).unpack_from


def mended(data: bytes, notes: Notes) -> bytes:
    """The record with a right directory. `looks_sound` checks only one of its entries."""
    base = int(data[12:17])
    if by_directory(data[24 : base - 1], data[base:-1]) is not None:
        return data
    notes[WRONG_LENGTHS] += 1
    return pack(data[:24], unpack(data))
