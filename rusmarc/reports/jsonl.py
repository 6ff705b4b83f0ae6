"""JSON Lines: one object a row."""

import json
from collections.abc import Collection, Iterable, Sequence
from json.encoder import encode_basestring
from typing import Any

from rusmarc.reports.layout import Cell, Layout, Row, Streamed

# These are legal in JSON, but some readers end a line at them.
_LINE_ENDS = "\x85\u2028\u2029"
_CONTROLS = bytes(range(32))
_dump = json.JSONEncoder(ensure_ascii=False).encode


class JsonLinesReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        # Encoding column by column is several times quicker than json.dumps on each row.
        if not rows:
            return b""
        keys = [f'"{key}":'.encode() for key in self.layout.columns]
        leads = [b"{" + keys[0], *(b"," + key for key in keys[1:])]
        width = len(leads) + 1
        pieces = [b"}\n"] * (width * len(rows))
        for at, (lead, cells) in enumerate(zip(leads, zip(*rows, strict=True), strict=True)):
            pieces[at::width] = _column(lead, cells)
        return b"".join(pieces)


def _column(lead: bytes, cells: Sequence[Any]) -> Iterable[bytes]:
    """Each cell encoded, after its key."""
    if type(cells[0]) is int and set(map(type, cells)) == {int}:
        return map((lead + b"%d").__mod__, cells)
    distinct = dict.fromkeys(cells)
    if len(distinct) == 1:
        return [lead + _as_bytes(_encoded(cells[0]))] * len(cells)
    encoded = dict.fromkeys([None], lead + b"null")
    distinct.pop(None, None)
    lines = _texts(distinct) or _as_bytes("\n".join(map(_encoded, distinct)))
    encoded.update(zip(distinct, map(lead.__add__, lines.split(b"\n")), strict=True))
    return map(encoded.__getitem__, cells)


def _texts(cells: Collection[Any]) -> bytes | None:
    """The cells encoded, one a line; None unless they are texts with no control character."""
    try:
        text = "\n".join(cells)
        data = text.encode()
    except (TypeError, UnicodeEncodeError):
        return None
    controls = len(data) - len(data.translate(None, _CONTROLS))
    if controls >= len(cells) or any(map(text.__contains__, _LINE_ENDS)):
        return None
    return b'"%b"' % data.replace(b"\\", b"\\\\").replace(b'"', b'\\"').replace(b"\n", b'"\n"')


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
