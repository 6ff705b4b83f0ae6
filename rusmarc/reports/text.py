"""One line a row, fit for a terminal and for grep."""

import re
from collections.abc import Sequence

from rusmarc.reports.layout import Layout, Row, Streamed

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def shown(text: str) -> str:
    """Record text with each character that would steer a terminal named instead."""
    return _CONTROL.sub(lambda match: f"<U+{ord(match[0]):04X}>", text)


def tag_text(tag: str, host: str | None) -> str:
    return f"{host}/{tag}" if host else tag


class TextReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        layout = self.layout
        return "".join([layout.line(row, layout) + "\n" for row in rows]).encode()


def make(layout: Layout) -> TextReport:
    return TextReport(layout)
