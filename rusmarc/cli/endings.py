"""Makes every way of ending the command act as Ctrl-C, so that temporary files are removed."""

import signal
import sys
import time
from typing import NoReturn

_CLOSING_EVENTS = (2, 5, 6)  # of a Windows console: closed, logged off, shut down
_SECONDS_TO_CLEAN_UP = 4.5  # Windows allows five
_handlers: list[object] = []  # Windows calls them, so they must stay alive


def interrupt_on_signals() -> None:
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _interrupt)
    if sys.platform == "win32":
        import ctypes

        _handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(_on_console_event))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_handlers[-1], True)


def _interrupt(number: int, frame: object) -> NoReturn:
    signal.signal(number, signal.SIG_IGN)  # a closing terminal sends it twice
    raise KeyboardInterrupt


def _on_console_event(event: int) -> bool:
    """Windows ends the process as soon as this returns, so it waits for the main thread."""
    if event not in _CLOSING_EVENTS:
        return False
    signal.raise_signal(signal.SIGINT)
    time.sleep(_SECONDS_TO_CLEAN_UP)
    return True
