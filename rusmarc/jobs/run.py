"""What every job on whole files needs: its inputs, a batch over them, and places for results."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO, TypedDict, Unpack, cast

from rusmarc.jobs.batch import Batch
from rusmarc.messages import ConfigError, FileError, Language, Message, RusmarcError
from rusmarc.records.exports import Exports, exports_in
from rusmarc.records.input_file import Readable, name_of
from rusmarc.records.record import Record
from rusmarc.records.safe_files import backed_up, safe_output
from rusmarc.reports import format_for, make_report
from rusmarc.reports.layout import Layout, Report
from rusmarc.reports.terminal import InertTerminal, is_terminal, wants_colour
from rusmarc.reports.text import TextReport
from rusmarc.settings import Settings, file_of, overridden

PathName = str | os.PathLike[str]
Files = Readable | Iterable[Readable]
Output = PathName | BinaryIO

_OVERWRITES_INPUT = Message(
    "{file} is also an input of this run and will not be overwritten. Name another output.",
    "{file} — входной файл этой команды, он не будет перезаписан. Укажите для вывода другой файл.",
)
_NEEDS_FILE = Message(
    "A workbook cannot be shown on a terminal. Add -o FILE.xlsx.",
    "Книгу Excel нельзя вывести на экран. Добавьте -o ФАЙЛ.xlsx.",
)
_NO_FILES = Message("No input file is given.", "Не указан входной файл.")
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
_MOST_NAMED = 5
_NO_EXPORTS = Message(
    "Files that are no exports, and were not read ({count}): {names}.",
    "Файлы, которые не являются выгрузками и не читались ({count}): {names}.",
)
_NOTE = Message("{file}: note: {what} ({count})", "{file}: примечание: {what} ({count})")
_FAILURES = Message(
    "Could not be read or written: {count}.", "Не удалось прочитать или записать: {count}."
)


class RunOptions(TypedDict, total=False):
    """The keywords that every job on whole files takes."""

    settings: Settings | None
    from_format: str | None
    encoding: str | None
    jobs: int | None  # processes; one a core if it is None
    on_error: Callable[[RusmarcError], object] | None  # a record or a file was passed over
    on_progress: Callable[[str, int, int | None], object] | None  # file, bytes read, size


@dataclass(frozen=True)
class Summary:
    """How a job on whole files ended."""

    status: int  # the command's exit status, 0 or 1
    records: int  # that were read
    failures: int  # records and files that could not be read or written
    counts: Mapping[str, int]  # the job's own figures; one that is absent is 0
    notes: tuple[Message, ...]  # what the command prints as it ends
    written: tuple[Path, ...] = ()  # every file that it wrote, but for one corrected in place


class Run:
    """One job on some files."""

    def __init__(self, files: Files, **options: Unpack[RunOptions]) -> None:
        if unknown := options.keys() - RunOptions.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        self.given = _listed(files)
        self.settings = overridden(options.get("settings"))
        self.language: Language = self.settings.lang or "en"
        self.notes: list[Message] = []
        self.count: Callable[[Record, Counter[str]], None] | None = None  # see `Batch.count`
        self.closing: list[Callable[[Counter[str]], Message]] = []  # notes made of the counts
        self._options = options
        self._read: list[Path] = []
        self._written: list[Path] = []
        self.protect(*self.given, file_of(self.settings))

    @cached_property
    def exports(self) -> Exports:
        """What the given files hold."""
        exports = exports_in(self.given)
        if names := exports.passed_over:
            shown = ", ".join(names[:_MOST_NAMED]) + "…" * (len(names) > _MOST_NAMED)
            self.notes.append(_NO_EXPORTS.fill(count=len(names), names=shown))
        return exports

    @cached_property
    def inputs(self) -> list[Readable]:
        return [export.source for export in self.exports.found]

    def protect(self, *sources: object) -> None:
        """Let no output of this run replace these, if they are files."""
        self._read += filter(None, map(path_of, sources))

    def refuse_input(self, output: Output | None) -> None:
        """Raise if writing here would destroy something that the run reads."""
        path = path_of(output)
        if path and path.is_file() and any(p.exists() and path.samefile(p) for p in self._read):
            raise FileError(_OVERWRITES_INPUT.fill(file=path))

    def batch(self) -> Batch:
        if not self.inputs:
            raise ConfigError(_NO_FILES)
        given = self._options
        batch = Batch(
            self.inputs,
            given.get("from_format"),
            given.get("encoding"),
            given.get("jobs"),
            self.tell,
        )
        batch.count = self.count
        if show := given.get("on_progress"):
            batch.on_progress = lambda s: show(s.name, s.consumed, s.size)
        return batch

    def tell(self, error: RusmarcError) -> None:
        """Tell the caller of something that was passed over."""
        if on_error := self._options.get("on_error"):
            on_error(error)

    def report(self, layout: Layout, output: Output | None, format: str | None) -> Report[Any]:
        """The report that `format`, or else the extension of `output`, asks for."""
        self.refuse_input(output)  # now, and not after minutes of work
        path = path_of(output)
        if not format and path and path.suffix.lower() in _NO_REPORT:
            raise ConfigError(_WRONG_EXTENSION.fill(file=path))
        format = format or format_for(path.suffix if path else "")
        if format == "xlsx" and is_terminal(output):
            raise ConfigError(_NEEDS_FILE)
        layout = replace(
            layout,
            language=self.language,
            files=tuple(map(name_of, self.inputs)),
            standard=self.settings.heading_style().title,
            colour=is_terminal(output) and wants_colour(),
        )
        return make_report(format, layout)

    def write(
        self,
        report: Report[Any] | None,
        output: Output | None,
        packs: Iterable[Any],
        counts: Counter[str],
    ) -> None:
        """Drive the work that makes the packs, into the report if there is an output."""
        if report is None or output is None:
            for _ in packs:
                pass
        else:
            with self.opened(output, painted=isinstance(report, TextReport)) as stream:
                report.write(stream, packs, counts)

    @contextmanager
    def opened(self, output: Output, *, painted: bool = False) -> Iterator[BinaryIO]:
        """The stream itself, or a file that appears only when it is complete.

        A terminal gets no escape code, but from `painted` text, which has only its own colours.
        """
        if path := path_of(output):
            self.refuse_input(path)
            with safe_output(path) as stream:
                yield stream
                if _holds_decisions(path):
                    self.notes.append(_SHEET_KEPT.fill(file=path, backup=backed_up(path)))
            self._written.append(path)
        else:
            stream = cast(BinaryIO, output)
            is_raw = is_terminal(stream) and not painted
            yield cast(BinaryIO, InertTerminal(stream)) if is_raw else stream
            stream.flush()

    def finish(
        self, batch: Batch, totals: Message, *, failed: bool = False, after: Sequence[Message] = ()
    ) -> Summary:
        """The run's notes, the files' notes, the totals, and what comes `after` them."""
        if "exports" in vars(self):
            self.exports.close()
        notes = [*self.notes]
        for file, counted in batch.notes.items():
            notes += (_NOTE.fill(file=file, what=what, count=n) for what, n in (+counted).items())
        notes += (note(batch.counts) for note in self.closing)
        notes.append(totals)
        if batch.failures:
            notes.append(_FAILURES.fill(count=batch.failures))
        status = int(failed or bool(batch.failures))
        figures = (status, batch.records, batch.failures, +batch.counts)
        return Summary(*figures, (*notes, *after), tuple(self._written))


def path_of(source: object) -> Path | None:
    """The path that an input or an output is; None for bytes or a stream."""
    return Path(source) if isinstance(source, str | os.PathLike) else None


def _listed(files: Files) -> list[Readable]:
    single = isinstance(files, str | os.PathLike | bytes | bytearray | memoryview)
    if single or hasattr(files, "read"):
        return [cast(Readable, files)]
    return list(cast(Iterable[Readable], files))


def _holds_decisions(path: Path) -> bool:
    if not path.is_file():
        return False
    from rusmarc.review.holding import may_hold_decisions  # it would slow a run to a new file

    return may_hold_decisions(path)
