"""ZIP archives: their members by name, and a copy in which some members are replaced."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from copy import copy
from functools import partial
from pathlib import Path, PurePosixPath, PureWindowsPath
from struct import Struct
from tempfile import TemporaryFile
from typing import IO, Any, BinaryIO, NamedTuple, cast

from rusmarc.messages import FileError, Message
from rusmarc.records.input_file import CHUNK, Packed
from rusmarc.records.zip_headers import Listed, directory, header

_ENCRYPTED_FLAG, _UTF8_FLAG = 0x1, 0x800
_HEADER = Struct("<26x2H")  # of a member: the lengths of its name and of its extra field
# zipfile unpacks the other methods with no limit on memory.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)

_DAMAGED = Message(
    "{file}: the ZIP archive is damaged or cut short.", "{file}: архив ZIP поврежден или неполон."
)
_ENCRYPTED = Message(
    "{file}: it has a password. Unpack the archive first.",
    "{file}: файл защищен паролем. Сначала распакуйте архив.",
)
_OTHER_METHOD = Message(
    "{file}: it is packed by a method other than Deflate. Unpack the archive first.",
    "{file}: файл сжат не методом Deflate. Сначала распакуйте архив.",
)


class Member(NamedTuple):
    archive: "Archive"
    info: zipfile.ZipInfo
    name: str  # as it is stored, decoded
    end: int  # of its bytes in the archive

    @property
    def relative(self) -> PurePosixPath:
        """Its name, with nothing in it that could lead out of a folder."""
        path = PureWindowsPath(self.name)
        parts = [part for part in path.parts[bool(path.anchor) :] if part.strip(". ")]
        return PurePosixPath(*[part.replace(":", "_") for part in parts])

    @property
    def stored_name(self) -> bytes:
        return self.info.orig_filename.encode(
            "utf-8" if self.info.flag_bits & _UTF8_FLAG else "cp437"
        )

    @property
    def packed(self) -> Packed:
        name = f"{self.archive.name}/{self.relative}"
        return Packed(name, self.info.file_size, partial(self.archive.open, self.info, name))


class Archive:
    """An open archive. Raises FileError if its directory is not sound."""

    def __init__(self, file: str | IO[bytes], name: str) -> None:
        self.name = name
        with _as_damage(name), ExitStack() as opened:
            self._file = (
                opened.enter_context(Path(file).open("rb")) if isinstance(file, str) else file
            )
            self._zip = opened.enter_context(zipfile.ZipFile(self._file))
            infos = sorted(self._zip.infolist(), key=lambda info: info.header_offset)
            ends = [*(info.header_offset for info in infos[1:]), *map(self._end_of, infos[-1:])]
            self._opened = opened.pop_all()
        self.members = [Member(self, i, _name(i), end) for i, end in zip(infos, ends, strict=False)]
        self.comment = self._zip.comment
        # Members that share their bytes are how a small archive unpacks without end.
        if any(not 0 <= m.info.header_offset < m.end - m.info.compress_size for m in self.members):
            self.close()
            raise FileError(_DAMAGED.fill(file=name))

    @property
    def is_document(self) -> bool:
        """Whether it is a file of Word, Excel or their like."""
        return any(member.name in ("[Content_Types].xml", "mimetype") for member in self.members)

    def open(self, info: zipfile.ZipInfo, name: str) -> BinaryIO:
        if info.flag_bits & _ENCRYPTED_FLAG:
            raise FileError(_ENCRYPTED.fill(file=name))
        if info.compress_type not in _METHODS:
            raise FileError(_OTHER_METHOD.fill(file=name))
        with _as_damage(name):
            return cast(BinaryIO, _Unpacking(self._zip.open(info), name))

    def stored_bytes(self, member: Member) -> Iterator[bytes]:
        """The member as it lies in the archive, with its header and still packed."""
        for at in range(member.info.header_offset, member.end, CHUNK):
            with _as_damage(self.name):
                self._file.seek(at)
                chunk = self._file.read(min(CHUNK, member.end - at))
            yield chunk

    def close(self) -> None:
        self._opened.close()

    def _end_of(self, last: zipfile.ZipInfo) -> int:
        """Where the last member ends. Its sizes may be repeated after its data."""
        self._file.seek(last.header_offset)
        lengths = _HEADER.unpack(self._file.read(_HEADER.size).ljust(_HEADER.size))
        end = self._file.seek(self._file.tell() + sum(lengths) + last.compress_size)
        return int(end + max(self._file.read(32).find(b"PK\1\2"), 0))


class NewArchive:
    """An archive being written to a stream, which need not be seekable."""

    def __init__(self, stream: BinaryIO, comment: bytes = b"") -> None:
        self._stream, self._comment = stream, comment
        self._listed: list[Listed] = []
        self._size = 0

    def keep(self, member: Member) -> None:
        """Copy a member without unpacking it, so that even one with a password is kept."""
        self._listed.append(Listed(member.stored_name, member.info, self._size))
        self._write(member.archive.stored_bytes(member))

    def add(self, name: str, content: IO[bytes], old: Member | None = None) -> None:
        """Add a file, in the place of an `old` member whose date and attributes it takes."""
        info = copy(old.info) if old else zipfile.ZipInfo(name)
        info.file_size, info.CRC = content.seek(0, io.SEEK_END), 0
        for chunk in _chunks(content):
            info.CRC = zlib.crc32(chunk, info.CRC)
        if old and name == old.name:
            if (info.file_size, info.CRC) == (old.info.file_size, old.info.CRC):
                self.keep(old)
                return
            stored_name, info.flag_bits = old.stored_name, old.info.flag_bits & _UTF8_FLAG
        else:
            stored_name, info.flag_bits = name.encode(), _UTF8_FLAG * (not name.isascii())
        if not old:
            info.compress_type, info.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
        info.extra = b""  # it may state the old sizes
        with TemporaryFile() as deflated:
            if info.compress_type == zipfile.ZIP_DEFLATED:
                packer = zlib.compressobj(wbits=-zlib.MAX_WBITS)
                deflated.writelines(map(packer.compress, _chunks(content)))
                deflated.write(packer.flush())
                content = deflated
            info.compress_size = content.seek(0, io.SEEK_END)
            self._listed.append(Listed(stored_name, info, self._size))
            self._write([header(stored_name, info)])
            self._write(_chunks(content))

    def sort_like(self, members: list[Member]) -> None:
        """List the files in the order that these have, and new ones after them."""
        places = {member.stored_name: at for at, member in enumerate(members)}
        self._listed.sort(key=lambda listed: places.get(listed.name, len(places)))

    def close(self) -> None:
        """Write the directory. The stream stays open."""
        self._write(directory(self._listed, self._size, self._comment))
        self._stream.flush()

    def _write(self, pieces: Iterable[bytes]) -> None:
        for piece in pieces:
            self._stream.write(piece)
            self._size += len(piece)


class _Unpacking(io.RawIOBase):
    def __init__(self, stream: IO[bytes], name: str) -> None:
        self._stream, self.name = stream, name

    def read(self, size: int = -1) -> bytes:
        with _as_damage(self.name):
            return self._stream.read(size)

    def close(self) -> None:
        self._stream.close()
        super().close()


@contextmanager
def _as_damage(name: str) -> Iterator[Any]:
    try:
        yield
    except _FAULTS:
        raise FileError(_DAMAGED.fill(file=name)) from None


def _chunks(content: IO[bytes]) -> Iterator[bytes]:
    content.seek(0)
    return iter(partial(content.read, CHUNK), b"")


def _name(info: zipfile.ZipInfo) -> str:
    """Unless it is marked as UTF-8, a name is in CP866 from Russian Windows, or unmarked UTF-8."""
    if info.flag_bits & _UTF8_FLAG:
        return info.filename
    stored = info.orig_filename.encode("cp437")
    try:
        return stored.decode()
    except UnicodeDecodeError:
        name = stored.decode("cp866")
    has_frames = any("\u2500" <= character <= "\u25ff" for character in name)
    return stored.decode("cp1251", "replace") if has_frames else name
