"""One line a row, fit for a terminal and for grep."""

import codecs
import io
import os
import re
from collections.abc import Sequence
from typing import Any, BinaryIO

from rusmarc.reports.layout import Layout, Row, Streamed

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def shown(text: str) -> str:
    """Record text with each character that would steer a terminal named instead."""
    return _CONTROL.sub(lambda match: f"<U+{ord(match[0]):04X}>", text)


def wants_colour() -> bool:
    """Whether the terminal takes colour codes."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # The old Windows console prints colour codes as text; its successors name themselves.
    return os.name != "nt" or any(
        name in os.environ for name in ("WT_SESSION", "TERM_PROGRAM", "TERM")
    )


def tag_text(tag: str, host: str | None) -> str:
    return f"{host}/{tag}" if host else tag


class InertTerminal(io.RawIOBase):
    """Passes text on to a terminal, with every control character named but tabs and line ends."""

    def __init__(self, terminal: BinaryIO) -> None:
        self._terminal = terminal
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def write(self, data: Any) -> int:
        pieces = re.split("(\t|\r?\n)", self._decoder.decode(bytes(data)))
        pieces[::2] = map(shown, pieces[::2])
        self._terminal.write("".join(pieces).encode())
        return len(data)


class TextReport(Streamed):
    def pack(self, rows: Sequence[Row]) -> bytes:
        layout = self.layout
        return "".join([layout.line(row, layout) + "\n" for row in rows]).encode()


def make(layout: Layout) -> TextReport:
    return TextReport(layout)
