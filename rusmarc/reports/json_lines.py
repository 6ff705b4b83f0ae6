"""JSON Lines: one object a row."""

import json
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from json.encoder import encode_basestring
from typing import Any

from rusmarc.headings.stand_in import STAND_IN
from rusmarc.reports.layout import Layout, Row, Streamed
from rusmarc.reports.patterned import Group

# These are legal in JSON, but some readers end a line at them.
_LINE_ENDS = "\x85\u2028\u2029"
_STAND_IN = STAND_IN.encode()


class JsonLinesReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        template = "{" + _template(self.layout.columns) + "}\n"
        return b"".join([_filled(template, row) for row in rows])

    def pack_groups(self, groups: Iterable[Group], first: int, last: int) -> bytes:
        """As `pack`, encoding a pattern's cells once for all its surnames."""
        keys = self.layout.columns
        opening, middle = "{" + _template(keys[:first]) + ", ", _template(keys[first:last])
        closing = "".join(f', "{key}": %s' for key in keys[last:]) + "}\n"
        pieces: list[bytes] = []
        for where, patterns, more in groups:
            head, tail = _filled(opening, where), _filled(closing, more) if more else b"}\n"
            for cells, surname in patterns:
                if surname:
                    pieces += head, _known(middle, cells).replace(_STAND_IN, surname.encode()), tail
                else:
                    pieces += head, _filled(middle, cells), tail
        return b"".join(pieces)


def _template(keys: Sequence[str]) -> str:
    return ", ".join(f'"{key}": %s' for key in keys)


def _filled(template: str, cells: Row) -> bytes:
    """Several times quicker than json.dumps on a dict."""
    text = template % tuple([_ENCODERS.get(type(cell), _any)(cell) for cell in cells])
    for mark in _LINE_ENDS:
        if mark in text:
            text = text.replace(mark, f"\\u{ord(mark):04x}")
    return text.encode(errors="backslashreplace")


_any = lru_cache(maxsize=1024, typed=True)(json.JSONEncoder(ensure_ascii=False).encode)
_ENCODERS: dict[type, Callable[[Any], str]] = {str: encode_basestring, int: str}
_known = lru_cache(maxsize=16384)(_filled)


def make(layout: Layout) -> JsonLinesReport:
    return JsonLinesReport(layout)
