"""JSON Lines: one object a row."""

import json
from collections.abc import Iterable, Sequence
from itertools import islice
from json.encoder import encode_basestring
from typing import Any

from rusmarc.access_points.stand_in import STAND_IN, Pattern
from rusmarc.reports.layout import Cell, Layout, Row, Streamed
from rusmarc.reports.patterned import Group

# These are legal in JSON, but some readers end a line at them.
_LINE_ENDS = "\x85\u2028\u2029"
_STAND_IN = STAND_IN.encode()
# Marks in an encoded pattern. JSON escapes these bytes, so no text holds them.
_SURNAME, _NEXT_ROW = b"\0", b"\n"
_dump = json.JSONEncoder(ensure_ascii=False).encode


class JsonLinesReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        return b"".join(_members(self.layout.columns, rows, b"{", b"}\n"))

    def pack_groups(self, groups: Sequence[Group]) -> bytes:
        """As `pack`, encoding a pattern once for all its surnames."""
        keys = self.layout.columns
        wheres, owns, mores = zip(*groups, strict=True)
        first, last = len(wheres[0]), len(keys) - len(mores[0])
        _encode([p for own in owns for p, _ in own if not p.encoded], keys[first:last])
        heads = _members(keys[:first], wheres, b"{", b",")
        tails = _members(keys[last:], mores, b"," if keys[last:] else b"", b"}\n")
        pieces: list[bytes] = []
        for head, own, tail in zip(heads, owns, tails, strict=True):
            for pattern, surname in own:
                text = pattern.encoded.replace(_SURNAME, surname.encode() or _STAND_IN)
                pieces += head, text.replace(_NEXT_ROW, tail + head), tail
        return b"".join(pieces)


def _encode(patterns: list[Pattern], keys: Sequence[str]) -> None:
    members = iter(_members(keys, [cells for pattern in patterns for cells in pattern.rows]))
    for pattern in patterns:
        text = _NEXT_ROW.join(islice(members, len(pattern.rows)))
        pattern.encoded = text.replace(_STAND_IN, _SURNAME)


def _members(
    keys: Sequence[str], rows: Sequence[Row], before: bytes = b"", after: bytes = b""
) -> list[bytes]:
    """Each row as `"key":value,…`. Going by columns is several times quicker than json.dumps."""
    template = before + ",".join(f'"{key}":%b' for key in keys).encode() + after
    if not keys:
        return [template] * len(rows)
    return list(map(template.__mod__, zip(*map(_column, zip(*rows, strict=True)), strict=True)))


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
