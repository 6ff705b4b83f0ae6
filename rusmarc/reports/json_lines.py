"""JSON Lines: one object a row."""

import json
from collections.abc import Iterable, Sequence
from json.encoder import encode_basestring
from typing import Any

from rusmarc.headings.stand_in import STAND_IN
from rusmarc.reports.layout import Layout, Row, Streamed
from rusmarc.reports.patterned import Group

# These are legal in JSON, but some readers end a line at them.
_LINE_ENDS = "\x85\u2028\u2029"
_STAND_IN = STAND_IN.encode()
_MOST_REMEMBERED = 20_000

# Patterns' cells, encoded under these keys and cut where the surname goes.
_known: dict[Sequence[str], dict[Row, list[bytes]]] = {}


class JsonLinesReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        return b"".join([b"{%b}\n" % members for members in _members(self.layout.columns, rows)])

    def pack_groups(self, groups: Sequence[Group], first: int, last: int) -> bytes:
        """As `pack`, encoding a pattern's cells once for all its surnames."""
        keys = self.layout.columns
        known = _known.setdefault(keys[first:last], {})
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        wheres, owns, mores = zip(*groups, strict=True)
        new = {cells for own in owns for cells, surname in own if surname and cells not in known}
        for cells, members in zip(new, _members(keys[first:last], [*new]), strict=True):
            known[cells] = members.split(_STAND_IN)
        plain = [cells for own in owns for cells, surname in own if not surname]
        next_plain = iter(_members(keys[first:last], plain)).__next__
        heads = _members(keys[:first], wheres, "{", ",")
        tails = _members(keys[last:], mores, "," if keys[last:] else "", "}")
        pieces: list[bytes] = []
        for head, own, tail in zip(heads, owns, tails, strict=True):
            for cells, name in own:
                middle = name.encode().join(known[cells]) if name else next_plain()
                pieces += head, middle, tail, b"\n"
        return b"".join(pieces)


def _members(
    keys: Sequence[str], rows: Sequence[Row], before: str = "", after: str = ""
) -> list[bytes]:
    """Each row as `"key":value,…`. Going by columns is several times quicker than json.dumps."""
    if not rows or not keys:
        return [(before + after).encode()] * len(rows)
    template = before + ",".join(f'"{key}":%s' for key in keys) + after
    columns = map(_encoded, zip(*rows, strict=True))
    text = "\n".join(map(template.__mod__, zip(*columns, strict=True)))
    for mark in _LINE_ENDS:
        text = text.replace(mark, f"\\u{ord(mark):04x}")
    return text.encode(errors="backslashreplace").split(b"\n")


def _encoded(cells: Sequence[Any]) -> Iterable[Any]:
    kinds = set(map(type, cells))
    if kinds == {int}:
        return cells
    if kinds == {str}:
        return map(encode_basestring, cells)
    encoded = {
        cell: encode_basestring(cell) if type(cell) is str else json.dumps(cell, ensure_ascii=False)
        for cell in set(cells)
    }
    return map(encoded.__getitem__, cells)


def make(layout: Layout) -> JsonLinesReport:
    return JsonLinesReport(layout)
