"""Writes records: the choice of format and encoding, each record's bytes, and the file."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import BinaryIO, cast

import pymarc

from rusmarc.messages import ConfigError, Message
from rusmarc.records.charsets.code_pages import encode, encoding_name
from rusmarc.records.charsets.text_files import is_wide
from rusmarc.records.errors import RecordError, UnwritableError
from rusmarc.records.formats.base import TextFormat
from rusmarc.records.formats.iso2709.wrapping import wrapped_like
from rusmarc.records.formats.table import (
    OUTPUT_FORMATS,
    check_format,
    format_named,
    with_extension,
)
from rusmarc.records.layout import DEFAULT_LEADER, Entry, FileLayout, Notes
from rusmarc.records.record import Record
from rusmarc.records.safe_files import safe_output
from rusmarc.tables import table

_REACH = 200  # bytes before a record that is left out, in which its separator may lie

NOT_RUSMARC = Message(
    "the fields are ИРБИС's own, not RUSMARC, and can be written only as ИРБИС text or ISO 2709; "
    "to get RUSMARC, export from ИРБИС with its RUSMARC conversion table",
    "поля записаны во внутреннем формате ИРБИС, а не в RUSMARC, и сохранить их можно только как "
    "текст ИРБИС или ISO 2709; чтобы получить RUSMARC, выгрузите записи из ИРБИС с таблицей "
    "переформатирования в RUSMARC",
)
_NOT_FROM_IRBIS = Message(
    "ИРБИС text has no leader, so it is written only for records that came without one",
    "в текстовом формате ИРБИС нет маркера, поэтому в нем можно сохранить только записи без "
    "маркера",
)
_LEFT_BEHIND = Message(
    "“{name}” in a record is no MARC field, and was left behind",
    "«{name}» в записи не является полем MARC и не перенесено",
)
_NOT_PATCHED = Message(
    "the record cannot be changed without losing “{name}”, which is no MARC field",
    "запись нельзя изменить, не потеряв «{name}»: это не поле MARC",
)
_NOT_WRITTEN_IN = Message(
    "Records are not written in {encoding}. Choose from: {names}.",
    "Сохранение в кодировке {encoding} не поддерживается. Возможные значения: {names}.",
)


@dataclass(frozen=True)
class Writer:
    """Turns a record into bytes: those it came as, if it can. It pickles, for the workers."""

    layout: FileLayout
    recode: bool = False  # whether every record must be in the layout's encoding
    faithful: bool = False  # whether a record keeps even its damage and its odd dialect
    keeps_frame: bool = False  # whether the records go back among all that stood around them

    def bytes_of(self, record: Record, notes: Notes) -> bytes:
        """Raises UnwritableError, which names the record, rather than lose anything."""
        try:
            if self.layout.format == "iso2709":
                return self._as_iso2709(record, notes)
            format = format_named(self.layout.format)
            if record.is_irbis and not format.holds_irbis_fields:
                raise UnwritableError(NOT_RUSMARC)
            return self._as_text(cast(TextFormat, format), record, notes)
        except RecordError as error:
            raise record.error(UnwritableError, error.cause) from None

    def _as_iso2709(self, record: Record, notes: Notes) -> bytes:
        origin = record.origin
        came_so = origin is not None and origin.layout.format == "iso2709"
        # In ISO 2709 each record may keep an encoding of its own.
        recoded = (self.recode or not came_so) and record.page_for(self.layout, self.recode)[1]
        if origin and origin.extras:
            notes.update([_LEFT_BEHIND.fill(name=name) for name in origin.extras])
        if self.faithful and not recoded:
            if origin and came_so and record.is_untouched:
                return origin.data
            if data := record.stored_bytes():
                return wrapped_like(data, origin.data) if origin and self.keeps_frame else data
        return record.iso2709_in(*record.page_for(self.layout, self.recode), notes)

    def _as_text(self, format: TextFormat, record: Record, notes: Notes) -> bytes:
        layout, origin = self.layout, record.origin
        if not format.has_leader and not record.is_irbis and record.leader_text:
            raise UnwritableError(_NOT_FROM_IRBIS)
        page, recoded = record.page_for(layout, self.recode)
        text = None
        entries: Sequence[Entry] = ()
        if origin and origin.layout.format == layout.format:
            old = origin.data.decode(origin.encoding)
            as_it_is = self.keeps_frame and not recoded and record.is_untouched
            if as_it_is and page == origin.encoding:
                return origin.data
            text = (
                old
                if self.keeps_frame
                else format.reusable(old, origin.layout, layout, self.faithful)
            )
        if not text or recoded or not record.is_untouched:
            entries = record.entries_in(page, recoded, notes)
            text = text and format.patched(text, record.leader_text, entries, layout)
        if not text:
            for name in origin.extras if origin else ():
                if self.keeps_frame:
                    raise UnwritableError(_NOT_PATCHED.fill(name=name))
                notes[_LEFT_BEHIND.fill(name=name)] += 1
            text = format.render(record.leader_text or DEFAULT_LEADER, entries, layout)
            format.check(entries, text, notes)
        with suppress(UnicodeEncodeError):
            return text.encode(page)
        if format.has_escapes and page != "utf-8":
            return encode(format.escaped(text, page), page, "?")
        for tag, content in entries:
            encode(content, page, tag)  # to name the field at fault
        return encode(text, page, "?")


def writer_for(
    source: FileLayout | None,
    path: Path | None,
    format: str | None = None,
    encoding: str | None = None,
    *,
    faithful: bool = False,
    sole: bool = False,
) -> Writer:
    """The writer that the options, or else the extension, or else the input ask for.

    A `faithful` one keeps the input's dialect and damage. `sole` says that only the records
    of this one input will be written, so that a faithful writer can keep its frame, and a lone
    XML record may stay without a collection.
    """
    check_format(format, OUTPUT_FORMATS)
    if encoding:
        encoding = encoding_name(encoding)
        if encoding not in (names := table("charsets")["declared"]):
            raise ConfigError(_NOT_WRITTEN_IN.fill(encoding=encoding, names=", ".join(names)))
    name = Path(path.name.lower().removesuffix(".gz")) if path else Path()
    fitting = with_extension(name.suffix)
    own = source.format if source else "iso2709"
    if format:
        as_is = faithful and format == own and not format_named(own).has_variants
    elif not fitting or own in fitting[:-1]:
        format, as_is = own, True
    else:
        as_is = faithful and isinstance(format_named(own), type(format_named(fitting[-1])))
        format = own if as_is else fitting[-1]
    target = format_named(format)
    if not source or format != own:
        return Writer(target.new_layout(format, encoding or "utf-8"), bool(encoding))
    keeps_frame = faithful and as_is and sole
    page = encoding or source.encoding or "utf-8"
    layout = source if keeps_frame else target.kept_layout(source, page, as_is, sole)
    if encoding and encoding != source.encoding:
        layout = layout._replace(encoding=encoding, bom=False)
    faithful = as_is and (faithful or isinstance(target, TextFormat))
    return Writer(layout, bool(encoding), faithful, keeps_frame)


def joined(records: Iterable[bytes], layout: FileLayout) -> bytes:
    """Records one after another, each after what separates it from the one before."""
    return format_named(layout.format).joined(records, layout)


class RecordFile:
    """Puts `joined` records on a stream, inside the layout's head and tail."""

    def __init__(self, stream: BinaryIO, layout: FileLayout) -> None:
        self._stream = stream
        self._layout = layout
        self._page = "utf-8" if is_wide(layout.encoding) else layout.encoding or "utf-8"
        self._started = False

    def add(self, *runs: bytes) -> None:
        records = b"".join(runs)
        if records and not self._started:
            self._start()
            records = records.removeprefix(self._layout.between.encode()).lstrip(b"\r\n")
        self._write(records)

    def finish(self) -> None:
        if self._started or self._layout.head:
            self._start()
            self._write(self._layout.tail.encode(self._page))

    def _start(self) -> None:
        if not self._started:
            self._started = True
            head = "\ufeff" * self._layout.bom + self._layout.head
            self._write(head.encode(self._page, "xmlcharrefreplace"))

    def _write(self, data: bytes) -> None:
        self._stream.write(_widened(data, self._layout.encoding))


class FramedFile:
    """Puts records on a stream together with the frame that they came in."""

    def __init__(self, stream: BinaryIO, layout: FileLayout, mark: bytes) -> None:
        self._stream = stream
        self._layout = layout
        self._held = b""  # the last run, whose end may have to change
        self._cut = False  # whether something was left out after it
        stream.write(_widened(mark, layout.encoding))

    def add(self, *runs: bytes) -> None:
        """Runs of records and frame. Between each two, something was left out."""
        for number, run in enumerate(runs):
            self._cut |= number > 0
            if run and self._cut:
                # Only the end of what is held can change.
                ready, end = self._held[:-_REACH], self._held[-_REACH:]
                if is_wide(self._layout.encoding):  # where no character may be cut in two
                    rest = end.lstrip(bytes(range(0x80, 0xC0)))
                    ready, end = ready + end[: len(end) - len(rest)], rest
                self._held, run = ready, format_named(self._layout.format).closed_up(end, run)
            if run:
                self.finish()
                self._held, self._cut = run, False

    def finish(self) -> None:
        self._stream.write(_widened(self._held, self._layout.encoding))
        self._held = b""


def _widened(data: bytes, encoding: str | None) -> bytes:
    """Text that goes to a file in UTF-16 is UTF-8 up to here."""
    return data.decode().encode(encoding) if encoding and is_wide(encoding) else data


@contextmanager
def compressing(stream: BinaryIO, wanted: bool) -> Iterator[BinaryIO]:
    if not wanted:
        yield stream
        return
    import gzip

    with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
        yield cast(BinaryIO, packed)


def write(
    records: Iterable[pymarc.Record],
    target: str | os.PathLike[str] | BinaryIO,
    *,
    format: str | None = None,
    encoding: str | None = None,
    on_error: Callable[[RecordError], object] | None = None,
) -> int:
    """Write records to a path or a binary stream, and return how many were written.

    Without `format` the extension decides, or else the format that the first record came in.
    A record that cannot be written whole raises UnwritableError, and a path is left as it was;
    if `on_error` is given, it gets the error instead and writing goes on.
    """
    path = Path(target) if isinstance(target, str | os.PathLike) else None
    ours = map(Record.of, [records] if isinstance(records, pymarc.Record) else records)
    first = next(ours, None)
    source = first.origin.layout if first is not None and first.origin else None
    writer = writer_for(source, path, format, encoding)
    count = 0
    with ExitStack() as stack:
        stream = stack.enter_context(safe_output(path)) if path else cast(BinaryIO, target)
        stream = stack.enter_context(compressing(stream, bool(path and path.suffix == ".gz")))
        file = RecordFile(stream, writer.layout)
        for record in chain([] if first is None else [first], ours):
            try:
                file.add(joined([writer.bytes_of(record, Notes())], writer.layout))
                count += 1
            except UnwritableError as error:
                if not on_error:
                    raise
                on_error(error)
        file.finish()
    return count
