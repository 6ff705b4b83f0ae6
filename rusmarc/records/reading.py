"""Opens a file of records and cuts it into blocks. The bytes of every format pass through here."""

from codecs import BOM_UTF8
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain
from os import PathLike
from typing import IO, Self

from rusmarc.messages import FileError, Message
from rusmarc.records.charsets.code_pages import encoding_name
from rusmarc.records.charsets.detection import detect, is_doubtful
from rusmarc.records.errors import RecordError
from rusmarc.records.exports import exports_in, is_folder
from rusmarc.records.formats.base import TextFormat
from rusmarc.records.formats.detection import format_of, refusal
from rusmarc.records.formats.table import INPUT_FORMATS, MODULES, check_format, format_named
from rusmarc.records.input_file import CHUNK, InputFile, Readable
from rusmarc.records.irbis import roles
from rusmarc.records.layout import LONGEST_RECORD, Notes
from rusmarc.records.parsing import Block
from rusmarc.records.record import Record

__all__ = ["Block", "Source", "read"]

_LONGEST_GAP = 64 * 2**20
_FIRST_RECORDS = 2**15
_LARGE_BLOCK = 3 * 2**18

_OTHER_FORMAT = Message(
    "{file}: no records of the format that was named. It seems to be {seen}: leave out --from.",
    "{file}: записей в указанном формате нет. Похоже, это {seen}: уберите параметр --from.",
)
_ENDLESS = Message(
    "{file}: after byte {offset} no record ends within {size} MB, which is the limit.",
    "{file}: после байта {offset} не найден конец записи. Допустимый размер записи — {size} МБ.",
)
_DOUBTFUL = Message(
    "the text makes little sense in {encoding}; name the character set with --encoding",
    "в кодировке {encoding} текст не читается; укажите кодировку в параметре --encoding",
)
_BOM = Message(
    "the file starts with a byte order mark", "файл начинается с метки порядка байтов (BOM)"
)


class Source:
    """An open file of records. Raises FileError if it is missing, empty or of a foreign format."""

    def __init__(
        self, source: Readable, format: str | None = None, encoding: str | None = None
    ) -> None:
        check_format(format, INPUT_FORMATS)
        given = encoding_name(encoding) if encoding else None
        self._file = file = InputFile(source, given)
        self.name, self.size = file.name, file.size
        self.notes = Notes()
        try:
            self._chunks = file.chunks()
            self._opening = next(self._chunks, b"")
            self._next = next(self._chunks, None)
            kind = MODULES[format] if format else format_of(self._opening)
            if not kind or not self._opening.strip():
                raise FileError(refusal(self.name, self._opening))
        except BaseException:
            file.close()
            raise
        known = "utf-8" if file.wide else given
        self._format = format_named(kind)
        self.layout = self._format.layout_of(kind, self._opening, self._next is None, known)
        self._format = self._format.for_file(self.layout)
        self._usual, self._forced = self.layout.encoding, bool(known)
        self.notes[_DOUBTFUL.fill(encoding=self._usual)] += is_doubtful(self._opening, self._usual)
        if not isinstance(self._format, TextFormat):
            self.notes[_BOM] += bool(file.marked)
        else:
            encoding = file.wide or self._usual or file.marked
            self.layout = self.layout._replace(
                encoding=encoding, bom=bool(file.marked) and encoding == file.marked
            )
        self.format = self.layout.format
        # The byte order mark, as UTF-8. ISO 2709 is never written in UTF-16.
        is_marked = file.marked and (not file.wide or isinstance(self._format, TextFormat))
        self.mark = BOM_UTF8 if is_marked else b""
        self.gzipped = file.gzipped
        self._copy: IO[bytes] | None = None
        try:
            if self._has_irbis_fields():
                self.layout = self.layout._replace(role_words=self._role_words(source, given))
        except BaseException:
            self.__exit__()
            raise

    @property
    def consumed(self) -> int:
        """How many of the file's `size` bytes have been read."""
        return self._file.consumed

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._file.close()
        if self._copy:
            self._copy.close()

    def blocks(self) -> Iterator[Block]:
        """Runs of whole records and all that is between them, for workers to parse."""
        data, offset, position, last_end = self._opening, self._file.skipped, 1, 0
        closed = False
        gap = bytearray()  # what lies between the last record and `data`
        while True:
            final = self._next is None
            spans, done = self._format.split(data, final, self.notes)
            if spans:
                last_end = offset + spans[-1][1]
                self._usual = self._usual or detect(data[spans[0][0] : spans[-1][1]], None)
            closed = self.layout.closer in data[max(last_end - offset, 0) :] or (
                closed and not spans
            )
            cut_short = final and (self._file.cut_short or not closed)
            if final and position == 1 and not spans:
                seen = format_of(self._opening)
                if seen and seen != MODULES[self.format]:
                    raise FileError(_OTHER_FORMAT.fill(file=self.name, seen=seen))
                raise FileError(refusal(self.name, self._opening))
            end = len(data) if final else spans[-1][1] if spans else 0
            if end or (final and (gap or cut_short)):
                how = (self.layout, self._usual, self._forced, position, offset - len(gap))
                if gap:
                    spans = [(start + len(gap), stop + len(gap)) for start, stop in spans]
                yield Block(self.name, *how, bytes(gap) + data[:end], spans, cut_short)
                gap.clear()
            gap += data[end:done]
            if self._next is None:
                return
            data, offset, position = data[done:], offset + done, position + len(spans)
            if len(data) > LONGEST_RECORD or offset - last_end > _LONGEST_GAP:
                size = (LONGEST_RECORD if len(data) > LONGEST_RECORD else _LONGEST_GAP) // 2**20
                raise FileError(_ENDLESS.fill(file=self.name, offset=last_end, size=size))
            # Doubling what is at hand keeps a long record from being scanned over and over.
            wanted = min(2 * len(data), LONGEST_RECORD)
            # Blocks start small, so that all workers soon have one, and then grow.
            data = self._extended(data, max(wanted, min(offset // 16, _LARGE_BLOCK)))

    def _has_irbis_fields(self) -> bool:
        """Whether one of the first few records is in ИРБИС's own fields."""
        if not self._format.holds_irbis_fields:
            return False
        data = self._opening[:_FIRST_RECORDS]
        spans = self._format.split(data, True, Notes())[0][:3]
        block = Block(self.name, self.layout, self._usual, self._forced, 1, 0, data, spans)
        if not any(getattr(record, "is_irbis", False) for _, record in block.records(Notes())):
            return False
        # A record with no end is refused by its size, before a pipe is copied whole.
        return self._next is None or bool(self._format.split(self._opening, False, Notes())[0])

    def _role_words(self, source: Readable, encoding: str | None) -> roles.RoleWords:
        """The whole file is searched first, so that the first record gets the same as the last."""
        if self._next is None:
            counts = roles.counted([self._opening])
        elif isinstance(source, bytes) or (isinstance(source, str | PathLike) and self.size):
            with closing(InputFile(source, encoding)) as again:
                counts = roles.counted(again.chunks())
        else:  # a stream can be read only once
            from tempfile import TemporaryFile

            self._copy = copy = TemporaryFile()  # noqa: SIM115
            copy.writelines(self._chunks)
            copy.seek(0)
            self._chunks = iter(partial(copy.read, CHUNK), b"")
            counts = roles.counted(chain([self._opening, self._next], self._chunks))
            copy.seek(0)
            self._chunks = iter(partial(copy.read, CHUNK), b"")
        return roles.usual_words(counts, self._usual or "utf-8")

    def _extended(self, data: bytes, size: int) -> bytes:
        """The data and the chunks after it, to just past this size."""
        pieces, lacking = [data], size - len(data)
        while self._next is not None and lacking >= 0:
            pieces.append(self._next)
            lacking -= len(self._next)
            self._next = next(self._chunks, None)
        return b"".join(pieces)


def read(
    source: Readable,
    *,
    format: str | None = None,
    encoding: str | None = None,
    on_error: Callable[[RecordError], object] | None = None,
) -> Iterator[Record]:
    """The records of a path, bytes or a binary stream, one at a time.

    Format and encoding are told from the content unless given. A record that cannot be read
    raises RecordError; if `on_error` is given, it gets the error instead and reading goes on.
    So does a stretch between records that looks like part of one; its `position` is None.
    A file that is missing or holds no records raises FileError. Of a folder or a ZIP archive,
    every export is read, in name order; `on_error` also gets the error of one that cannot be read.
    """
    with closing(exports_in([source])) as exports:
        for export in exports.found:
            try:
                yield from _records_of(export.source, format, encoding, on_error)
            except FileError as error:
                if not (on_error and (export.member or is_folder(source))):
                    raise
                on_error(RecordError(error.message))


def _records_of(
    source: Readable,
    format: str | None,
    encoding: str | None,
    on_error: Callable[[RecordError], object] | None,
) -> Iterator[Record]:
    with Source(source, format, encoding) as opened:
        for block in opened.blocks():
            for _, record in block.records(opened.notes):
                if isinstance(record, Record):
                    yield record
                elif on_error:
                    on_error(record)
                else:
                    raise record
