"""What every command needs: settings, a batch over its files, a place for its report."""

import codecs
import io
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO, cast

from rusmarc.access_points.style import DEFAULT_STANDARD, Style, make_style
from rusmarc.cli.console import Console, wants_colour
from rusmarc.jobs.batch import Batch, tune_memory
from rusmarc.messages import ConfigError, FileError, Message, RusmarcError
from rusmarc.records.errors import Marc21Error
from rusmarc.records.safe_files import backed_up, safe_output
from rusmarc.reports import format_for, make_report
from rusmarc.reports.layout import Layout, Report
from rusmarc.settings import load_config

_MOST_ERRORS_SHOWN = 100

_OVERWRITES_INPUT = Message(
    "{file} is also an input of this run and will not be overwritten. Name another output.",
    "{file} — входной файл этой команды, он не будет перезаписан. Укажите для вывода другой файл.",
)
_NEEDS_FILE = Message(
    "A workbook cannot be shown on a terminal. Add -o FILE.xlsx.",
    "Книгу Excel нельзя вывести на экран. Добавьте -o ФАЙЛ.xlsx.",
)
# Files of records, and kinds that a report is not written in.
_NO_REPORT = (".iso", ".mrc", ".marc", ".xml", ".gz", ".xls", ".ods", ".doc", ".docx", ".pdf")
_WRONG_EXTENSION = Message(
    "{file}: a report is not written under this extension. Use .txt, .csv, .jsonl, .xlsx or .html, "
    "or add --format.",
    "{file}: отчет не сохраняется с таким расширением. Укажите .txt, .csv, .jsonl, .xlsx или .html "
    "либо добавьте --format.",
)
_SHEET_KEPT = Message(
    "{file} had been edited, and may hold decisions. It is kept as {backup}.",
    "Файл {file} редактировали, в нем могут быть решения. Он сохранен как {backup}.",
)
_NOTE = Message("{file}: note: {what} ({count})", "{file}: примечание: {what} ({count})")
_FAILURES = Message(
    "Could not be read or written: {count}.", "Не удалось прочитать или записать: {count}."
)
_MORE_ERRORS = Message(
    "Further faulty records are counted but not listed.",
    "Остальные сбойные записи будут подсчитаны, но не перечислены.",
)


class Run:
    """One call of a command. `run["names"]` is the option, else the setting, else None."""

    def __init__(self, options: dict[str, Any], console: Console) -> None:
        self._options = options
        self.config = load_config(options["config"])
        self.console = console
        console.language = (
            options["lang"] or (options["config"] and self["lang"]) or console.language
        )
        self._errors_shown = 0

    def __getitem__(self, name: str) -> Any:
        return self._options.get(name) or self.config.get(name)

    def style(self) -> Style:
        return make_style(
            self["standard"] or DEFAULT_STANDARD,
            self["names"] or "full",
            self["qualifiers"] or "all",
            bool(self["as_is"]),
            tuple(self.config.get("style", {}).items()),
            tuple(self.config.get("abbreviations", {}).items()),
        )

    def batch(self, on_error: Callable[[RusmarcError], None] | None = None) -> Batch:
        """A batch over the command's files. `on_error` also hears of each failure."""

        def report(error: RusmarcError) -> None:
            self._show(error)
            if on_error:
                on_error(error)

        tune_memory()
        batch = Batch(
            [sys.stdin.buffer if name == "-" else name for name in self["files"]],
            self["from_format"],
            self["encoding"],
            self["jobs"],
            report,
        )
        # A bar among results on the same screen would garble them.
        if self["output"] or not sys.stdout.isatty():
            batch.on_progress = lambda s: self.console.progress(s.name, s.consumed, s.size)
        return batch

    def report(self, layout: Layout, path: Path | None, format: str | None = None) -> Report[Any]:
        """The report that `--format`, or else the extension of `path`, asks for."""
        format = format or self["format"]
        if not format and path and path.suffix.lower() in _NO_REPORT:
            raise ConfigError(_WRONG_EXTENSION.fill(file=path))
        format = format or format_for(path.suffix if path else "")
        if format == "xlsx" and not path and sys.stdout.isatty():
            raise ConfigError(_NEEDS_FILE)
        layout = replace(
            layout,
            language=self.console.language,
            files=tuple(self["files"] or ()),
            standard=self.style().title,
            colour=not path and wants_colour(sys.stdout),
        )
        return make_report(format, layout)

    def write(self, report: Report[Any], packs: Iterable[Any], counts: Counter[str]) -> None:
        with self.output(self["output"]) as stream:
            report.write(stream, packs, counts)

    @contextmanager
    def output(self, path: Path | None) -> Iterator[BinaryIO]:
        """The file, which appears only when it is complete, or else standard output."""
        if path and str(path) != "-":
            self.refuse_input(path)
            with safe_output(path) as stream:
                yield stream
                if _is_edited_workbook(path):
                    self.console.note(_SHEET_KEPT.fill(file=path, backup=backed_up(path)))
        elif sys.stdout.isatty() and codecs.lookup(sys.stdout.encoding).name != "utf-8":
            yield cast(BinaryIO, _Terminal())
        else:
            yield sys.stdout.buffer
        sys.stdout.flush()

    def refuse_input(self, path: Path) -> None:
        """Raise if writing to this path would destroy something that the run reads."""
        others = (self[name] for name in ("authority", "apply", "file", "config"))
        for name in filter(None, (*(self["files"] or ()), *others)):
            if path.is_file() and Path(name).exists() and path.samefile(name):
                raise FileError(_OVERWRITES_INPUT.fill(file=path))

    def finish(self, batch: Batch, summary: Message) -> int:
        """Print the closing summary, and give the status that reading and writing earned."""
        for file, notes in batch.notes.items():
            for what, count in (+notes).items():
                self.console.note(_NOTE.fill(file=file, what=what, count=count))
        self.console.note(summary)
        if batch.failures:
            self.console.note(_FAILURES.fill(count=batch.failures))
        return 1 if batch.failures else 0

    def _show(self, error: RusmarcError) -> None:
        if isinstance(error, Marc21Error):
            return  # the summary counts them
        self._errors_shown += 1
        if self._errors_shown <= _MOST_ERRORS_SHOWN or isinstance(error, FileError):
            self.console.note(error.message)
        elif self._errors_shown == _MOST_ERRORS_SHOWN + 1:
            self.console.note(_MORE_ERRORS)


def _is_edited_workbook(path: Path) -> bool:
    """Spreadsheet programs add the document's properties when they save; our own have none."""
    if path.suffix.lower() != ".xlsx" or not path.is_file():
        return False
    import zipfile

    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as workbook:
        return any(name.startswith("docProps/") for name in workbook.namelist())
    return False


class _Terminal(io.RawIOBase):
    """Passes UTF-8 on to a terminal that wants another encoding."""

    def write(self, data: Any) -> int:
        text = bytes(data).decode(errors="replace")
        sys.stdout.buffer.write(text.encode(sys.stdout.encoding, "backslashreplace"))
        return len(data)
