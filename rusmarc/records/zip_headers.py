"""The headers of a ZIP archive, as bytes.

zipfile's public interface cannot copy a member still packed, as one with a password must be, nor
keep a name that is not in UTF-8. So an archive is written without it.
"""

from collections.abc import Iterator, Sequence
from struct import pack, unpack_from
from typing import NamedTuple
from zipfile import ZipInfo

# A size or a count that reaches these is given in the format's 64-bit extension.
LARGE, MANY = 2**32 - 1, 2**16 - 1
_SEE_EXTENSION = 2**32 - 1
_EXTENSION_ID, _EXTENSION_VERSION = 1, 45


class Listed(NamedTuple):
    name: bytes
    info: ZipInfo
    offset: int


def header(name: bytes, info: ZipInfo) -> bytes:
    """What stands before a member's data."""
    described, extra = _described(info, name)
    return b"PK\3\4" + described + name + extra


def directory(members: Sequence[Listed], start: int, comment: bytes) -> Iterator[bytes]:
    """The end of an archive whose members take `start` bytes."""
    size, count = 0, len(members)
    for name, info, offset in members:
        described, extra = _described(info, name, offset)
        made = pack("<2B", info.create_version, info.create_system)
        attributes = (len(info.comment), 0, info.internal_attr, info.external_attr)
        place = pack("<3H2L", *attributes, _short(offset))
        line = b"".join([b"PK\1\2", made, described, place, name, extra, info.comment])
        size += len(line)
        yield line
    if count >= MANY or start + size >= LARGE:
        versions = (_EXTENSION_VERSION, _EXTENSION_VERSION)
        yield b"PK\6\6" + pack("<Q2H2L4Q", 44, *versions, 0, 0, count, count, size, start)
        yield b"PK\6\7" + pack("<LQL", 0, start + size, 1)
    count = min(count, 2**16 - 1)
    yield b"PK\5\6" + pack("<4H2LH", 0, 0, count, count, _short(size), _short(start), len(comment))
    yield comment


def _described(info: ZipInfo, name: bytes, offset: int = 0) -> tuple[bytes, bytes]:
    """What a member's header and its line in the directory share, and their extra field."""
    sizes = [info.compress_size, info.file_size]
    large = [offset] * (offset >= LARGE)
    if max(sizes) >= LARGE:
        large, sizes = [info.file_size, info.compress_size, *large], [_SEE_EXTENSION] * 2
    extra, version = _without_extension(info.extra), info.extract_version
    if large:
        extra = pack(f"<2H{len(large)}Q", _EXTENSION_ID, 8 * len(large), *large) + extra
        version = max(version, _EXTENSION_VERSION)
    year, month, day, hour, minute, second = info.date_time
    when = (hour << 11 | minute << 5 | second // 2, (year - 1980) << 9 | month << 5 | day)
    how = (version, info.flag_bits, info.compress_type)
    return pack("<5H3L2H", *how, *when, info.CRC, *sizes, len(name), len(extra)), extra


def _without_extension(extra: bytes) -> bytes:
    kept = b""
    while len(extra) >= 4:
        kind, size = unpack_from("<2H", extra)
        kept += extra[: 4 + size] * (kind != _EXTENSION_ID)
        extra = extra[4 + size :]
    return kept


def _short(number: int) -> int:
    return number if number < LARGE else _SEE_EXTENSION
