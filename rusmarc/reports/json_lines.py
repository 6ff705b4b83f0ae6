"""JSON Lines: one object a row."""

import json
from collections.abc import Iterable, Sequence
from functools import cache
from json.encoder import encode_basestring
from typing import Any

from rusmarc.headings.stand_in import STAND_IN
from rusmarc.reports.layout import Cell, Layout, Row, Streamed
from rusmarc.reports.patterned import Group

# These are legal in JSON, but some readers end a line at them.
_LINE_ENDS = "\x85\u2028\u2029"
_STAND_IN = STAND_IN.encode()
_MOST_REMEMBERED = 20_000
_dump = json.JSONEncoder(ensure_ascii=False).encode


class JsonLinesReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        return b"".join(_members(self.layout.columns, rows, b"{", b"}\n"))

    def pack_groups(self, groups: Sequence[Group], first: int, last: int) -> bytes:
        """As `pack`, encoding a pattern's cells once for all its surnames."""
        keys = self.layout.columns
        known = _patterns(keys[first:last])
        wheres, owns, mores = zip(*groups, strict=True)
        plain = [cells for own in owns for cells, surname in own if not surname]
        next_plain = iter(_members(keys[first:last], plain)).__next__
        heads = _members(keys[:first], wheres, b"{", b",")
        tails = _members(keys[last:], mores, b"," if keys[last:] else b"", b"}\n")
        pieces: list[bytes] = []
        for head, own, tail in zip(heads, owns, tails, strict=True):
            for cells, surname in own:
                middle = surname.encode().join(known[cells]) if surname else next_plain()
                pieces += head, middle, tail
        return b"".join(pieces)


class _Patterns(dict[Row, list[bytes]]):
    """Patterns' cells, encoded under these keys and cut where the surname goes."""

    def __init__(self, keys: Sequence[str]) -> None:
        self._template = _template(keys)

    def __missing__(self, cells: Row) -> list[bytes]:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        self[cells] = _as_bytes(self._template % tuple(map(_encoded, cells))).split(_STAND_IN)
        return self[cells]


_patterns = cache(_Patterns)


def _members(
    keys: Sequence[str], rows: Sequence[Row], before: bytes = b"", after: bytes = b""
) -> list[bytes]:
    """Each row as `"key":value,…`. Going by columns is several times quicker than json.dumps."""
    template = before + _template(keys).encode() + after
    if not keys:
        return [template] * len(rows)
    return list(map(template.__mod__, zip(*map(_column, zip(*rows, strict=True)), strict=True)))


def _template(keys: Sequence[str]) -> str:
    return ",".join(f'"{key}":%s' for key in keys)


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
    return "null" if cell is None else "[]" if cell == () else _dump(cell)


def _as_bytes(text: str) -> bytes:
    for mark in _LINE_ENDS:
        if mark in text:
            text = text.replace(mark, f"\\u{ord(mark):04x}")
    return text.encode(errors="backslashreplace")


def make(layout: Layout) -> JsonLinesReport:
    return JsonLinesReport(layout)
