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
from rusmarc.records.formats.table import (
    MODULES,
    OUTPUT_FORMATS,
    check_format,
    format_named,
    with_extension,
)
from rusmarc.records.layout import DEFAULT_LEADER, Entry, FileLayout, Notes
from rusmarc.records.record import Record
from rusmarc.records.safe_files import safe_output
from rusmarc.tables import table

NOT_RUSMARC = Message(
    "the fields are ИРБИС's own, not RUSMARC, and can be written only as ИРБИС text or ISO 2709; "
    "to get RUSMARC, export from ИРБИС with its RUSMARC conversion table",
    "поля записаны во внутреннем формате ИРБИС, а не в RUSMARC, и сохранить их можно только как "
    "текст ИРБИС или ISO 2709; чтобы получить RUSMARC, выгрузите записи из ИРБИС с таблицей "
    "переформатирования в RUSMARC",
)
_NOT_FROM_IRBIS = Message(
    "ИРБИС text has no leader, so it is written only for records that came without one",
    "в тексте ИРБИС нет маркера, поэтому так записываются только записи, не имевшие его",
)
_NOT_WRITTEN_IN = Message(
    "Records are not written in {encoding}. Choose from: {names}.",
    "Записи не сохраняются в кодировке {encoding}. Возможны: {names}.",
)


@dataclass(frozen=True)
class Writer:
    """Turns a record into bytes: those it came as, if it can. It pickles, for the workers."""

    layout: FileLayout
    recode: bool = False  # whether every record must be in the layout's encoding
    faithful: bool = False  # whether a record keeps even its damage and its odd dialect

    def bytes_of(self, record: Record, notes: Notes) -> bytes:
        """Raises UnwritableError, which names the record, rather than lose anything."""
        format = format_named(self.layout.format)
        try:
            if record.is_irbis and not format.holds_irbis_fields:
                raise UnwritableError(NOT_RUSMARC)
            if isinstance(format, TextFormat):
                return self._as_text(format, record, notes)
            return self._as_iso2709(record, notes)
        except RecordError as error:
            raise record.error(UnwritableError, error.cause) from None

    def _as_iso2709(self, record: Record, notes: Notes) -> bytes:
        page, recoded = record.page_for(self.layout, self.recode)
        if self.faithful and not recoded:
            origin = record.origin
            if origin and origin.layout.format == self.layout.format and record.is_untouched:
                return origin.data
            if data := record.stored_bytes():
                return data
        return record.iso2709_in(page, recoded, notes)

    def _as_text(self, format: TextFormat, record: Record, notes: Notes) -> bytes:
        layout, origin = self.layout, record.origin
        if not format.has_leader and not record.is_irbis and record.leader_text:
            raise UnwritableError(_NOT_FROM_IRBIS)
        page, recoded = record.page_for(layout, self.recode)
        text = None
        entries: Sequence[Entry] = ()
        if origin and origin.layout.format == layout.format:
            old = origin.data.decode(origin.encoding)
            text = format.reusable(old, origin.layout, layout, self.faithful)
        if not text or recoded or not record.is_untouched:
            entries = record.entries_in(page, recoded, notes)
            text = text and format.patched(text, record.leader_text, entries, layout)
        if not text:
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
    of this one input will be written, so that a lone XML record may stay without a collection.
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
        as_is = faithful and MODULES[fitting[-1]] == MODULES[own]
        format = own if as_is else fitting[-1]
    target = format_named(format)
    if not source or format != own:
        return Writer(target.new_layout(format, encoding or "utf-8"), bool(encoding))
    layout = target.kept_layout(source, encoding or source.encoding or "utf-8", as_is, sole)
    if encoding and encoding != source.encoding:
        layout = layout._replace(encoding=encoding, bom=False)
    return Writer(layout, bool(encoding), as_is and (faithful or isinstance(target, TextFormat)))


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

    def add(self, records: bytes) -> None:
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
        encoding = self._layout.encoding
        self._stream.write(
            data.decode().encode(encoding) if encoding and is_wide(encoding) else data
        )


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
