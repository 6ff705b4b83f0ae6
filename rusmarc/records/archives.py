"""ZIP archives: their members by name, and a copy in which some members are replaced."""

import io
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import partial
from pathlib import PurePosixPath, PureWindowsPath
from typing import IO, Any, BinaryIO, NamedTuple, cast

from rusmarc.messages import FileError, Message
from rusmarc.records.input_file import CHUNK, Packed

_ENCRYPTED_FLAG, _UTF8_FLAG = 0x1, 0x800
# zipfile unpacks the other methods with no limit on memory.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)

_DAMAGED = Message(
    "{file}: the ZIP archive is damaged or cut short.", "{file}: архив ZIP поврежден или оборван."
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
    def packed(self) -> Packed:
        name = f"{self.archive.name}/{self.relative}"
        return Packed(name, self.info.file_size, partial(self.archive.open, self.info, name))


class Archive:
    """An open archive. Raises FileError if its directory is not sound."""

    def __init__(self, file: str | IO[bytes], name: str) -> None:
        self.name = name
        try:
            self._zip = zipfile.ZipFile(file)
        except _FAULTS:
            raise FileError(_DAMAGED.fill(file=name)) from None
        infos = sorted(self._zip.infolist(), key=lambda info: info.header_offset)
        ends = [*(info.header_offset for info in infos[1:]), self._zip.start_dir]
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
        file = cast(BinaryIO, self._zip.fp)
        for at in range(member.info.header_offset, member.end, CHUNK):
            with _as_damage(self.name):
                file.seek(at)
                chunk = file.read(min(CHUNK, member.end - at))
            yield chunk

    def close(self) -> None:
        self._zip.close()


class NewArchive:
    """An archive being written to a stream, which need not be seekable."""

    def __init__(self, stream: BinaryIO, comment: bytes = b"") -> None:
        self._zip = zipfile.ZipFile(stream, "w")
        self._zip.comment = comment

    def keep(self, member: Member) -> None:
        """Copy a member without unpacking it, so that even one with a password is kept."""
        file = cast(BinaryIO, self._zip.fp)
        info = _SameName.of(member.info)
        info.header_offset = file.tell()
        for chunk in member.archive.stored_bytes(member):
            file.write(chunk)
        self._zip.filelist.append(info)
        self._zip.start_dir = file.tell()

    def add(self, name: str, content: IO[bytes], old: Member | None = None) -> None:
        """Add a file, in the place of an `old` member whose date and attributes it takes."""
        size = content.seek(0, io.SEEK_END)
        info = zipfile.ZipInfo(name)
        if old and name == old.name:
            if size == old.info.file_size and _checksum(content) == old.info.CRC:
                self.keep(old)
                return
            info = _SameName.of(old.info)
            info.extra = b""  # it may state the old sizes
        elif old:
            info.date_time, info.external_attr = old.info.date_time, old.info.external_attr
            info.create_system = old.info.create_system
        info.compress_type = old.info.compress_type if old else zipfile.ZIP_DEFLATED
        info.file_size = size
        content.seek(0)
        with self._zip.open(info, "w") as packed:
            shutil.copyfileobj(content, packed)

    def sort_like(self, members: list[Member]) -> None:
        """List the files in the order that these have, and new ones after them."""
        places = {member.info.orig_filename: at for at, member in enumerate(members)}
        self._zip.filelist.sort(key=lambda info: places.get(info.orig_filename, len(places)))

    def close(self) -> None:
        self._zip.close()


class _SameName(zipfile.ZipInfo):
    """A member that keeps the bytes of its name, which zipfile would turn into UTF-8."""

    stored_name = b""
    name_flag = 0

    @classmethod
    def of(cls, old: zipfile.ZipInfo) -> "_SameName":
        info = cls()
        for slot in zipfile.ZipInfo.__slots__:
            if hasattr(old, slot):
                setattr(info, slot, copy(getattr(old, slot)))
        info.name_flag = old.flag_bits & _UTF8_FLAG
        info.stored_name = old.orig_filename.encode("utf-8" if info.name_flag else "cp437")
        return info

    def _encodeFilenameFlags(self) -> tuple[bytes, int]:
        return self.stored_name, self.flag_bits & ~_UTF8_FLAG | self.name_flag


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


def _checksum(content: IO[bytes]) -> int:
    content.seek(0)
    checksum = 0
    while chunk := content.read(CHUNK):
        checksum = zlib.crc32(chunk, checksum)
    return checksum
