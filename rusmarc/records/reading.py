"""Reading: a source is cut into blocks of raw records, which workers turn into records."""

import io
import os
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Self

from rusmarc.messages import ConfigError, FileError, Message
from rusmarc.records import irbis, iso2709
from rusmarc.records.charsets import encoding_name
from rusmarc.records.detection import detect
from rusmarc.records.errors import Marc21Error, RecordError
from rusmarc.records.layout import Layout, Notes, Origin
from rusmarc.records.record import Record

FORMATS = ("iso2709", "xml", "json", "lines", "irbis")


@dataclass
class Block:
    file: str
    layout: Layout
    first: int
    offset: int
    data: bytes
    spans: list[tuple[int, int]]
    forced: bool

    def records(self, notes: Notes) -> Iterator[tuple[int, Record | RecordError]]:
        for position, (start, end) in enumerate(self.spans, self.first):
            data = self.data[start:end]
            origin = Origin(self.file, position, self.offset + start, data, self.layout)
            try:
                if not iso2709.looks_sound(data):
                    leader, fields, sound = iso2709.examine(data, notes)
                    data = data if sound else iso2709.pack(leader, fields)
                page = self.layout.encoding if self.forced else detect(data, self.layout.encoding)
                record = Record.from_bytes(data, page, origin)
                if data[23] == 48 and record.select(frozenset(["245", "008"])):
                    raise Marc21Error(Message("MARC 21", "MARC 21"))
                yield position, record
            except RecordError as error:
                yield position, type(error)(error.cause, *origin[:3], None, data)


class Source:
    def __init__(self, source, format=None, encoding=None):
        self.name = str(source) if isinstance(source, str | Path) else "-"
        self._stream = open(source, "rb") if isinstance(source, str | Path) else io.BytesIO(source) if isinstance(source, bytes) else source
        self.format, self.size, self.consumed, self.notes = "iso2709", None, 0, Counter()
        self._encoding = encoding and encoding_name(encoding)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stream.close()

    def blocks(self):
        data, offset, first, usual = b"", 0, 1, self._encoding
        while True:
            chunk = self._stream.read(2**18)
            data += chunk
            usual = usual or detect(data, None)
            spans, done = iso2709.split(data, not chunk, self.notes)
            yield Block(self.name, Layout("iso2709", usual), first, offset, data, spans, bool(self._encoding))
            data, offset, first = data[done:], offset + done, first + len(spans)
            if not chunk:
                return


def read(source, *, format=None, encoding=None, on_error=None):
    with Source(source, format, encoding) as opened:
        for block in opened.blocks():
            for _, record in block.records(Counter()):
                if not isinstance(record, RecordError):
                    yield record
                elif on_error:
                    on_error(record)
                else:
                    raise record
