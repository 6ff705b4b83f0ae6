"""JSON Lines: one object a row."""

import json
from collections.abc import Iterable, Sequence
from json.encoder import encode_basestring
from typing import Any

from rusmarc.reports.layout import Layout, Row, Streamed

# These are legal in JSON, but some readers end a line at them.
_LINE_ENDS = {"\x85": r"\u0085", "\u2028": r"\u2028", "\u2029": r"\u2029"}


class JsonLinesReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        # Column by column, each distinct value is encoded once: several times quicker than
        # json.dumps on a dict a row.
        template = "{" + ", ".join(f'"{key}": %s' for key in self.layout.columns) + "}\n"
        columns = map(_encoded, zip(*rows, strict=True))
        text = "".join(map(template.__mod__, zip(*columns, strict=True)))
        for mark, escape in _LINE_ENDS.items():
            text = text.replace(mark, escape)
        return text.encode(errors="backslashreplace")


def _encoded(cells: Sequence[Any]) -> Iterable[str]:
    distinct = set(cells)
    texts = [cell for cell in distinct if type(cell) is str]
    encoded = dict(zip(texts, map(encode_basestring, texts), strict=True))
    for cell in distinct.difference(texts):
        encoded[cell] = str(cell) if type(cell) is int else json.dumps(cell, ensure_ascii=False)
    return map(encoded.__getitem__, cells)


def make(layout: Layout) -> JsonLinesReport:
    return JsonLinesReport(layout)
