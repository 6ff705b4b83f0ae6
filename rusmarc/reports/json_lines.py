"""JSON Lines: one object a row."""

import json
from collections.abc import Sequence
from json.encoder import encode_basestring

from rusmarc.reports.layout import Cell, Layout, Row, Streamed


class JsonLinesReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        # Column by column, each distinct value is encoded once: several times quicker than
        # json.dumps on a dict a row.
        template = "{" + ", ".join(f'"{key}": %s' for key in self.layout.columns) + "}\n"
        columns = []
        for cells in zip(*rows, strict=True):
            encoded = {cell: _encoded(cell) for cell in set(cells)}
            columns.append(map(encoded.__getitem__, cells))
        text = "".join(map(template.__mod__, zip(*columns, strict=True)))
        return text.encode(errors="backslashreplace")


def _encoded(cell: Cell) -> str:
    if type(cell) is str:
        # These are legal in JSON, but some readers end a line at them.
        text = encode_basestring(cell)
        return text if text.isprintable() else text.translate(_LINE_ENDS)
    return str(cell) if type(cell) is int else json.dumps(cell, ensure_ascii=False)


_LINE_ENDS = {code: f"\\u{code:04x}" for code in (*range(0x7F, 0xA0), 0x2028, 0x2029)}


def make(layout: Layout) -> JsonLinesReport:
    return JsonLinesReport(layout)
