"""Writing files of records: which format and encoding, and what stands around the records."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO, cast

import pymarc

from rusmarc.messages import ConfigError, Message
from rusmarc.records.charsets.code_pages import encoding_name
from rusmarc.records.charsets.text_files import is_wide
from rusmarc.records.errors import RecordError, UnwritableError
from rusmarc.records.layout import Layout, Notes, family
from rusmarc.records.reading import check_format
from rusmarc.records.record import Record
from rusmarc.records.record_bytes import Writer
from rusmarc.records.safe_files import safe_output
from rusmarc.tables import table

OUTPUT_FORMATS = ("iso2709", "marcxml", "marcxchange", "ruslan", "json", "jsonl", "lines", "irbis")

_EXTENSIONS = {
    **dict.fromkeys((".mrc", ".iso", ".marc", ".iso2709"), "iso2709"),
    **dict.fromkeys((".xml", ".marcxml", ".mrx"), "marcxml"),
    **dict.fromkeys((".jsonl", ".ndjson"), "jsonl"),
    **dict.fromkeys((".txt", ".mrk"), "lines"),
    ".json": "json",
}
_NOT_WRITTEN_IN = Message(
    "Records are not written in {encoding}. Choose from: {names}.",
    "Записи не сохраняются в кодировке {encoding}. Возможны: {names}.",
)


def writer_for(
    source: Layout | None,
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
    named = _EXTENSIONS.get(name.suffix)
    own = source.format if source else "iso2709"
    # One extension serves several formats.
    alike = family(named or own) == family(own) and (faithful or not named)
    as_it_came = not format and (alike or (named, own) == ("lines", "irbis"))
    as_it_came |= faithful and format == own and family(own) != "xml"
    format = format or (own if as_it_came or not named else named)
    if not source or format != own:
        return Writer(_fresh(format, encoding or "utf-8"), bool(encoding))
    layout = source
    if family(format) == "xml":
        from rusmarc.records.formats.xml import writing as xml_writing

        if not (sole and as_it_came) and not xml_writing.can_gather(source, as_it_came):
            layout = _fresh(format, source.encoding or "utf-8")._replace(bom=source.bom)
        page = encoding or source.encoding or "utf-8"
        if not xml_writing.declares(layout.head, page):
            layout = layout._replace(head=xml_writing.declaring(layout.head, page))
    if encoding and encoding != source.encoding:
        layout = layout._replace(encoding=encoding, bom=False)
    return Writer(layout, bool(encoding), as_it_came and (faithful or format != "iso2709"))


def _fresh(format: str, encoding: str) -> Layout:
    if family(format) == "xml":
        from rusmarc.records.formats.xml.writing import collection

        return collection(format, encoding)
    frames = {
        "iso2709": ("", "", ""),
        "json": ("[\n", ",\n", "\n]\n"),
        "lines": ("", "\n\n", "\n"),
    }
    return Layout(format, encoding, *frames.get(format, ("", "\n", "\n")))


def joined(records: Iterable[bytes], layout: Layout) -> bytes:
    """Records one after another, each after what separates it from the one before."""
    between = layout.between.encode()
    if layout.format == "lines" and layout.between.count(layout.newline[-1]) < 3:
        # Where no blank line parts two records, only a leader can.
        blank = 2 * layout.newline.encode()
        opens = re.compile(rb"\s*(?:\d{5}|=?(?i:LDR|marker|leader))").match
        return b"".join([(between if opens(data) else blank) + data for data in records])
    return b"".join([between + data for data in records])


class RecordFile:
    """Puts `joined` records on a stream, inside the layout's head and tail."""

    def __init__(self, stream: BinaryIO, layout: Layout) -> None:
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


def as_iso2709(record: Record) -> bytes:
    return Writer(Layout("iso2709")).bytes_of(record, Notes())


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
