"""One call of a command: its common options, turned into what a job takes."""

import codecs
import glob
import io
import os
import sys
from typing import Any, BinaryIO, cast

from rusmarc.cli.console import Console
from rusmarc.jobs.batch import tune_memory
from rusmarc.jobs.run import Output, RunOptions, Summary
from rusmarc.messages import FileError, Message, RusmarcError
from rusmarc.records.errors import Marc21Error
from rusmarc.reports.terminal import is_terminal
from rusmarc.settings import Settings, overridden

_MOST_ERRORS_SHOWN = 100
_MORE_ERRORS = Message(
    "Further faulty records are counted but not listed.",
    "Остальные поврежденные записи войдут только в итоги.",
)
# Options that outrank the settings of the same names.
_SETTINGS = ("standard", "names", "qualifiers", "dialect", "select", "ignore", "decisions")


class Call:
    """Takes the common options out of `given`, and leaves the command's own."""

    def __init__(self, given: dict[str, Any], console: Console) -> None:
        config = given.pop("config")
        stored = Settings.load(config)
        console.language = given.pop("lang") or (config and stored.lang) or console.language
        chosen = {key: given.pop(key, None) or None for key in _SETTINGS}
        self.settings = overridden(stored, **chosen, lang=console.language)
        self.overrides = {key for key, value in chosen.items() if value}
        self.console = console
        self.files = [source(name) for typed in given.pop("files", ()) for name in _expanded(typed)]
        self.options = RunOptions(
            settings=self.settings,
            from_format=given.pop("from_format"),
            encoding=given.pop("encoding"),
            jobs=given.pop("jobs"),
            on_error=self._show,
        )
        if summary := given.pop("summary", None):
            self.options["summary"] = target(summary)
        self._quiet = given.pop("quiet")
        # A bar among results on the same screen would garble them.
        if not self._quiet and (given.get("output") or not is_terminal(sys.stdout)):
            self.options["on_progress"] = console.progress
        self._errors_shown = 0
        tune_memory()

    def finish(self, summary: Summary) -> int:
        for note in summary.errors if self._quiet else summary.notes:
            self.console.note(note)
        return summary.status

    def _show(self, error: RusmarcError) -> None:
        if isinstance(error, Marc21Error):
            return  # the summary counts them
        self._errors_shown += 1
        if self._errors_shown <= _MOST_ERRORS_SHOWN or isinstance(error, FileError):
            self.console.note(error.message)
        elif self._errors_shown == _MOST_ERRORS_SHOWN + 1:
            self.console.note(_MORE_ERRORS)


def _expanded(name: str) -> list[str]:
    """The files that `*.iso` means: Windows leaves that to the program. A real name stays."""
    if os.name != "nt" or os.path.lexists(name):
        return [name]
    pattern = name.replace("[", "[[]")  # brackets are plain letters there
    return sorted(glob.glob(pattern)) or [name]  # noqa: PTH207


def source(name: str) -> str | BinaryIO:
    return sys.stdin.buffer if name == "-" else name


def target(path: str | None) -> Output:
    """The file, or else standard output."""
    if path and path != "-":
        return path
    if is_terminal(sys.stdout) and codecs.lookup(sys.stdout.encoding).name != "utf-8":
        return cast(BinaryIO, _Terminal())
    return sys.stdout.buffer


class _Terminal(io.RawIOBase):
    """Passes UTF-8 on to a terminal that wants another encoding."""

    def isatty(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        text = bytes(data).decode(errors="replace")
        sys.stdout.buffer.write(text.encode(sys.stdout.encoding, "backslashreplace"))
        return len(data)

    def flush(self) -> None:
        sys.stdout.buffer.flush()
