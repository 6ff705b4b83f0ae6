"""The one channel for notes, progress and errors: standard error, in the user's language."""

import io
import locale
import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

import click

from rusmarc.messages import Language, Message
from rusmarc.reports.terminal import is_terminal
from rusmarc.reports.text import shown
from rusmarc.settings import configured_language

_BAR_WIDTH = 30
_SECONDS_BETWEEN_FRAMES = 0.2


def language_of(arguments: Sequence[str]) -> Language:
    """`--lang` if given, else the setting, else the locale's. Usage errors need it first."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    for word, value in pairwise(words):
        if word == "--lang":
            return "ru" if value == "ru" else "en"
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = configured_language() or next(filter(None, names), None)
    name = name or locale.setlocale(locale.LC_CTYPE)
    return "ru" if name.lower().startswith("ru") else "en"


class Console:
    def __init__(self, language: Language) -> None:
        self.language = language
        self._drawn = 0
        self._next_frame = time.monotonic() + _SECONDS_BETWEEN_FRAMES
        self._has_screen = is_terminal(sys.stderr)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper) and not is_terminal(stream):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    def note(self, message: Message) -> None:
        self.clear_progress()
        lines = message.say(self.language).split("\n")
        click.echo("\n".join(map(shown, lines)), err=True)

    def fail(self, message: Message, status: int = 2) -> int:
        with suppress(OSError):  # the terminal may be gone
            self.note(message)
        return status

    def progress(self, name: str, done: int, size: int | None) -> None:
        if time.monotonic() < self._next_frame or not self._has_screen:
            return
        self._next_frame = time.monotonic() + _SECONDS_BETWEEN_FRAMES
        if size:
            share = min(done / size, 1)
            state = f"[{'#' * int(share * _BAR_WIDTH):-<{_BAR_WIDTH}}] {share:4.0%}"
        else:
            state = f"{done // 2**20} {Message('MB', 'МБ').say(self.language)}"
        frame = f"{shown(name)[-35:]} {state}"
        click.echo("\r" + frame.ljust(self._drawn), err=True, nl=False)
        self._drawn = len(frame)

    def clear_progress(self) -> None:
        if self._drawn:
            click.echo("\r" + " " * self._drawn + "\r", err=True, nl=False)
            self._drawn = 0
