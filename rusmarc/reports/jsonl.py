"""JSON Lines: one object a row."""

import json
from collections.abc import Iterable, Sequence
from json.encoder import encode_basestring
from typing import Any

from rusmarc.reports.layout import Cell, Layout, Row, Streamed

# These are legal in JSON, but some readers end a line at them.
_LINE_ENDS = "\x85\u2028\u2029"
_dump = json.JSONEncoder(ensure_ascii=False).encode


class JsonLinesReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        # Encoding column by column is several times quicker than json.dumps on each row.
        template = ("{" + ",".join(f'"{key}":%b' for key in self.layout.columns) + "}\n").encode()
        columns = map(_column, zip(*rows, strict=True))
        return b"".join(map(template.__mod__, zip(*columns, strict=True)))


def _column(cells: Sequence[Any]) -> Iterable[bytes]:
    kinds = set(map(type, cells))
    if kinds == {int}:
        return map(b"%d".__mod__, cells)
    distinct = dict.fromkeys(cells)
    texts = map(encode_basestring if kinds == {str} else _encoded, distinct)
    encoded = _as_bytes("\n".join(texts)).split(b"\n")
    return map(dict(zip(distinct, encoded, strict=True)).__getitem__, cells)


def _encoded(cell: Cell) -> str:
    if type(cell) is str:
        return encode_basestring(cell)
    return _dump(cell)


def _as_bytes(text: str) -> bytes:
    for mark in _LINE_ENDS:
        if mark in text:
            text = text.replace(mark, f"\\u{ord(mark):04x}")
    return text.encode(errors="backslashreplace")


def make(layout: Layout) -> JsonLinesReport:
    return JsonLinesReport(layout)
