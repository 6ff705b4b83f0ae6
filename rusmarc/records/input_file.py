"""Reads any file in chunks: unzipped, less its byte order mark, UTF-16 turned into UTF-8."""

import codecs
import io
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from stat import S_ISREG
from typing import BinaryIO

from rusmarc.messages import FileError, Message, system_reason
from rusmarc.records.charsets.text_files import byte_order_mark, is_wide, unmarked_utf16


@dataclass(frozen=True)
class Packed:
    """A file inside another. It can be opened any number of times."""

    name: str
    size: int
    open: Callable[[], BinaryIO]  # raises FileError


Readable = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO | Packed

CHUNK = 2**18
_MISSING = Message("{file}: there is no such file.", "{file}: файл не найден.")
_FOLDER = Message("{file}: this is a folder, not a file.", "{file}: это папка, а не файл.")
_UNREADABLE = Message(
    "{file} could not be read: {reason}.", "Не удалось прочитать {file}: {reason}."
)
_TEXT_STREAM = Message(
    "{file} is open as text. Open it in binary mode, or give its path.",
    "{file} открыт как текст. Откройте его в двоичном режиме или укажите путь к нему.",
)
_BROKEN_WIDE = Message(
    "{file}: the text is not sound {encoding}.", "{file}: текст в кодировке {encoding} поврежден."
)
_CHANGED = Message(
    "{file}: the file was changed while it was being read.",
    "{file}: файл изменился во время чтения.",
)
_BROKEN_GZIP = Message("{file}: the gzip data is damaged.", "{file}: архив gzip поврежден.")


def name_of(source: Readable) -> str:
    """What rows and messages call an input."""
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    if isinstance(source, bytes | bytearray | memoryview):
        return "<bytes>"
    name = getattr(source, "name", None)
    return name.replace("<stdin>", "-") if isinstance(name, str) else "<stream>"


class InputFile:
    """An open path, bytes or binary stream. Only a file that it opened itself is closed."""

    def __init__(self, source: Readable, encoding: str | None) -> None:
        self.name = name_of(source)
        self.consumed = 0
        self.cut_short = False
        self.gzipped = False
        self.skipped = 0  # bytes before the first chunk
        self.marked: str | None = None  # the encoding that a byte order mark names
        self.wide: str | None = None
        self._encoding = encoding
        self._own = isinstance(source, str | os.PathLike | Packed)
        self._file: BinaryIO
        if isinstance(source, str | os.PathLike):
            try:
                self._file = Path(source).open("rb")  # noqa: SIM115
            except (OSError, ValueError) as error:
                raise self._unreadable(error) from error
        elif isinstance(source, bytes | bytearray | memoryview):
            self._file = io.BytesIO(source)
        else:
            self._file = source.open() if isinstance(source, Packed) else source
        self._when_opened = self._size_and_time()
        self.size = (source.size if isinstance(source, Packed) else self._when_opened[0]) or None

    def close(self) -> None:
        if self._own:
            self._file.close()

    def chunks(self) -> Iterator[bytes]:
        chunks = _full_chunks(self._raw())
        first = next(chunks, b"")
        if first.startswith(b"\x1f\x8b"):
            self.gzipped = True
            chunks = _full_chunks(self._gunzipped(chain([first], chunks)))
            first = next(chunks, b"")
        mark, self.marked = byte_order_mark(first)
        self.skipped = len(mark)
        first = first[len(mark) :]
        is_binary = first.startswith(b"\0\0\0\0")  # no text starts so, but a database does
        named = None if is_binary else self.marked or unmarked_utf16(first) or self._encoding
        self.wide = named if is_wide(named) else None
        whole = chain([first], chunks)
        return self._as_utf8(whole, self.wide) if self.wide else whole

    def _raw(self) -> Iterator[bytes]:
        while True:
            try:
                chunk = self._file.read(CHUNK)
            except UnicodeError:
                raise FileError(_TEXT_STREAM.fill(file=self.name)) from None
            except OSError as error:
                raise self._unreadable(error) from error
            if not isinstance(chunk, bytes):
                raise FileError(_TEXT_STREAM.fill(file=self.name))
            # Written over, it would give the start of one export and the end of another.
            if self._own and self._size_and_time() != self._when_opened:
                raise FileError(_CHANGED.fill(file=self.name))
            if not chunk:
                return
            self.consumed += len(chunk)
            yield chunk

    def _size_and_time(self) -> tuple[int, int]:
        """Of the open file, whatever has its name by now. Zeros for a pipe."""
        with suppress(OSError, AttributeError):
            if S_ISREG((status := os.fstat(self._file.fileno())).st_mode):
                return status.st_size, status.st_mtime_ns
        return 0, 0

    def _gunzipped(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        member = zlib.decompressobj(31)
        try:
            for data in chunks:
                while data := data.lstrip(b"\0") if member.eof else data:
                    if member.eof:
                        member = zlib.decompressobj(31)
                    yield member.decompress(data, CHUNK)
                    data = member.unused_data if member.eof else member.unconsumed_tail
            yield member.flush()
        except zlib.error:
            raise FileError(_BROKEN_GZIP.fill(file=self.name)) from None
        self.cut_short = not member.eof

    def _as_utf8(self, chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            for chunk in chunks:
                yield decoder.decode(chunk).encode()
        except UnicodeError:
            raise FileError(_BROKEN_WIDE.fill(file=self.name, encoding=encoding)) from None
        self.cut_short |= decoder.getstate()[0] not in (b"", b"\n", b"\x1a")

    def _unreadable(self, error: Exception) -> FileError:
        if isinstance(error, FileNotFoundError):
            return FileError(_MISSING.fill(file=self.name))
        if self._own and os.path.isdir(self.name):  # noqa: PTH112 (it raises nothing)
            return FileError(_FOLDER.fill(file=self.name))
        return FileError(_UNREADABLE.fill(file=self.name, reason=system_reason(error)))


def _full_chunks(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Chunks of full size, however little a pipe gives at a time."""
    gathered = bytearray()
    for piece in pieces:
        if not gathered and len(piece) == CHUNK:
            yield piece
            continue
        gathered += piece
        if len(gathered) >= CHUNK:
            yield bytes(gathered)
            gathered.clear()
    if gathered:
        yield bytes(gathered)
