"""Tells a terminal from a file, and keeps record text from steering it."""

import codecs
import io
import os
import re
import sys
from contextlib import suppress
from typing import Any, BinaryIO

from rusmarc.reports.text import shown


def is_terminal(stream: Any) -> bool:
    if not (hasattr(stream, "isatty") and stream.isatty()):
        return False
    if sys.platform == "win32":
        # Windows calls every device a terminal, NUL too. Only a console has a mode.
        import ctypes
        import msvcrt

        with suppress(io.UnsupportedOperation):  # a wrapper has no handle of its own
            handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
            mode = ctypes.byref(ctypes.c_ulong())
            return bool(ctypes.windll.kernel32.GetConsoleMode(handle, mode))
    return True


def wants_colour() -> bool:
    """Whether the terminal takes colour codes."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # The old Windows console prints colour codes as text; its successors name themselves.
    return os.name != "nt" or any(
        name in os.environ for name in ("WT_SESSION", "TERM_PROGRAM", "TERM")
    )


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
