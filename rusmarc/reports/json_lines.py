"""JSON Lines: one object a row."""

import json
from collections.abc import Sequence
from json.encoder import encode_basestring
from typing import Any

from rusmarc.reports.layout import Layout, Row, Streamed

# These are legal in JSON, but some readers end a line at them.
_LINE_ENDS = "\x85\u2028\u2029"


class JsonLinesReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        # Column by column, each distinct value is encoded once: several times quicker than
        # json.dumps on a dict a row.
        keys = self.layout.columns
        pieces = [b"}\n"] * (len(keys) + 1) * len(rows)
        for at, cells in enumerate(zip(*rows, strict=True)):
            pieces[at :: len(keys) + 1] = _encoded(f'{", " if at else "{"}"{keys[at]}": ', cells)
        return b"".join(pieces)


def _encoded(key: str, cells: Sequence[Any]) -> list[bytes]:
    distinct = set(cells)
    texts = [encode_basestring(cell) if type(cell) is str else _other(cell) for cell in distinct]
    # JSON has no raw line feed, so it can part the values while they are encoded at one go.
    joined = key + ("\n" + key).join(texts)
    for mark in _LINE_ENDS:
        joined = joined.replace(mark, f"\\u{ord(mark):04x}")
    encoded = dict(
        zip(distinct, joined.encode(errors="backslashreplace").split(b"\n"), strict=True)
    )
    return list(map(encoded.__getitem__, cells))


def _other(cell: Any) -> str:
    return str(cell) if type(cell) is int else json.dumps(cell, ensure_ascii=False)


def make(layout: Layout) -> JsonLinesReport:
    return JsonLinesReport(layout)
