"""What every job on whole files needs: its inputs, a batch over them, and places for results."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO, TypedDict, Unpack, cast

from rusmarc.jobs.batch import MARC21_SKIPPED, Batch
from rusmarc.messages import ConfigError, FileError, Language, Message, RusmarcError
from rusmarc.records.exports import Exports, exports_in, is_folder
from rusmarc.records.folders import real_path
from rusmarc.records.input_file import Readable, name_of
from rusmarc.records.record import Record
from rusmarc.records.safe_files import backed_up, safe_output
from rusmarc.reports import format_for, make_report
from rusmarc.reports.file_summary import FileSummary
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
_TWO_RESULTS = Message(
    "Two results of this run would be written to {file}. Give one of them another name.",
    "Для двух разных результатов указан один файл {file}. Задайте разные имена.",
)
_NOT_A_FOLDER = Message(
    "{file} is a folder, but a report is one file for all the inputs. Name a file.",
    "{file} — папка, а отчет по всем входным файлам пишется в один файл. Укажите имя файла.",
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
    "{file}: по этому расширению не удалось определить формат отчета. Укажите .txt, .csv, .jsonl, "
    ".xlsx или .html либо добавьте --format.",
)
_SHEET_KEPT = Message(
    "{file} had been edited, and may hold decisions. It is kept as {backup}.",
    "Файл {file} был изменен, в нем могут быть решения. Он сохранен как {backup}.",
)
_MOST_NAMED = 5
_NO_EXPORTS = Message(
    "Files that are no exports, and were not read ({count}): {names}.",
    "Пропущены файлы, не являющиеся выгрузками ({count}): {names}.",
)
_NOTE = Message("{file}: note: {what} ({count})", "{file}: примечание: {what} ({count})")
_FAILURES = Message("Could not be read or written: {count}.", "Ошибок чтения или записи: {count}.")


class RunOptions(TypedDict, total=False):
    """The keywords that every job on whole files takes."""

    settings: Settings | None
    from_format: str | None
    encoding: str | None
    jobs: int | None  # processes; one a core if it is None
    summary: Output | None  # where the figures go, as JSON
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
    written: tuple[Path, ...] = ()  # every file that it wrote, but for those corrected in place
    files: tuple[FileSummary, ...] = ()  # one for each export, in the order of reading
    errors: tuple[Message, ...] = ()  # what went wrong beside `failures`; `--quiet` prints these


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
        self.errors: list[Message] = []  # see `Summary.errors`
        self.written: list[Path] = []
        self.folders = [Path(name_of(given)) for given in self.given if is_folder(given)]
        self._summaries: list[FileSummary] = []  # of the batch at work
        self._read = set(map(_identity, self.given))
        # These hold real paths.
        self._protected: set[Path] = set()
        self._left_out: set[Path] = set()
        self._reserved: set[Path] = set()
        self.protect(file_of(self.settings))
        if folder := folder_of(options.get("summary")):
            raise ConfigError(_NOT_A_FOLDER.fill(file=folder))

    @cached_property
    def exports(self) -> Exports:
        """What the given files and folders hold."""
        exports = exports_in(self.given, self._left_out)
        self._read.update(_identity(holder.source) for holder in exports.holders)
        self.reserve(self._options.get("summary"))
        if names := exports.passed_over:
            shown = ", ".join(names[:_MOST_NAMED]) + "…" * (len(names) > _MOST_NAMED)
            self.notes.append(_NO_EXPORTS.fill(count=len(names), names=shown))
        return exports

    @cached_property
    def inputs(self) -> list[Readable]:
        return [export.source for export in self.exports.found]

    def protect(self, *sources: object) -> None:
        """Let no output of this run replace these, if they are files, and no folder offer them."""
        paths = list(filter(None, map(path_of, sources)))
        self._read.update(map(_identity, paths))
        self._protected.update(map(real_path, paths))
        self.leave_out(*paths)

    def leave_out(self, *paths: Path | None) -> None:
        """Take these files and folders from no input folder. Call it before `exports` is used."""
        self._left_out.update(real_path(path) for path in paths if path)

    def is_in_a_folder(self, path: Path) -> bool:
        """Whether a file of this name lies in one of the input folders."""
        return (
            any(map(real_path(path).is_relative_to, map(real_path, self.folders)))
            and path.is_file()
        )

    def refuse_input(self, output: Output | None) -> None:
        """Raise if writing here would destroy something that the run reads."""
        path = path_of(output)
        is_read = (identity := _identity(path)) and identity in self._read
        if path and (is_read or real_path(path) in self._protected):
            raise FileError(_OVERWRITES_INPUT.fill(file=path))

    def reserve(self, output: Output | None) -> None:
        """As `refuse_input`, and let no other result of the run have this name."""
        self.refuse_input(output)
        if (path := path_of(output)) and (_identity(path) or not os.path.lexists(path)):
            if real_path(path) in self._reserved:
                raise ConfigError(_TWO_RESULTS.fill(file=path))
            self._reserved.add(real_path(path))

    def note_errors(self, *messages: Message) -> None:
        """Add notes that even a quiet run prints."""
        self.notes += messages
        self.errors += messages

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
        batch.count, batch.files = self.count, self._summaries
        batch.on_nothing = lambda failed: self._write_summary(failed, 2)
        if show := given.get("on_progress"):
            batch.on_progress = lambda s: show(s.name, s.consumed, s.size)
        return batch

    def tell(self, error: RusmarcError) -> None:
        """Tell the caller of something that was passed over."""
        if on_error := self._options.get("on_error"):
            on_error(error)

    def report(self, layout: Layout, output: Output | None, format: str | None) -> Report[Any]:
        """The report that `format`, or else the extension of `output`, asks for."""
        if folder := folder_of(output):
            raise ConfigError(_NOT_A_FOLDER.fill(file=folder))
        files = tuple(map(name_of, self.inputs))
        self.reserve(output)  # now, and not after minutes of work
        path = path_of(output)
        if not format and path and path.suffix.lower() in _NO_REPORT:
            raise ConfigError(_WRONG_EXTENSION.fill(file=path))
        format = format or format_for(path.suffix if path else "")
        if format == "xlsx" and is_terminal(output):
            raise ConfigError(_NEEDS_FILE)
        layout = replace(
            layout,
            language=self.language,
            files=files,
            summaries=self._summaries,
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
            self.written.append(path)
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
        for file, counted in batch.notes.items():  # `on_error` may leave these to be counted
            if count := counted[MARC21_SKIPPED]:
                self.errors.append(_NOTE.fill(file=file, what=MARC21_SKIPPED, count=count))
        status = int(failed or bool(batch.failures))
        if not self._write_summary(batch, status):
            status = 1
        return Summary(
            *(status, batch.records, batch.failures, +batch.counts),
            notes=(*notes, *after),
            written=tuple(self.written),
            files=tuple(batch.files),
            errors=tuple(self.errors),
        )

    def _write_summary(self, batch: Batch, status: int) -> bool:
        """False if it could not be written. The work itself is done by then, and stands."""
        if (output := self._options.get("summary")) is not None:
            from rusmarc.reports.summary_file import summary_json  # it would slow other runs

            try:
                with self.opened(output) as stream:
                    stream.write(summary_json(status, batch.counts, batch.files, self.language))
            except FileError as error:
                self.tell(error)
                return False
        return True


def path_of(source: object) -> Path | None:
    """The path that an input or an output is; None for bytes or a stream."""
    return Path(source) if isinstance(source, str | os.PathLike) else None


def folder_of(output: Output | None) -> Path | None:
    """The folder that an output names: one that exists, or any name with a slash at its end."""
    if not isinstance(output, str | os.PathLike):
        return None
    name = os.fspath(output)
    if name.endswith("\\"):  # a script from Windows means the same elsewhere
        name = name.replace("\\", os.sep)
    return Path(name) if name.endswith(("/", os.sep)) or is_folder(name) else None


def _identity(source: object) -> tuple[int, int] | None:
    """What all the names of an ordinary file have in common."""
    with suppress(OSError, ValueError):
        if (path := path_of(source)) and path.is_file():
            return (status := path.stat()).st_dev, status.st_ino
    return None


def _listed(files: Files) -> list[Readable]:
    single = isinstance(files, str | os.PathLike | bytes | bytearray | memoryview)
    if single or hasattr(files, "read"):
        return [cast(Readable, files)]
    return list(cast(Iterable[Readable], files))


def _holds_decisions(path: Path) -> bool:
    if not path.is_file() or path.suffix == ".rejects":
        return False
    from rusmarc.review.holding import may_hold_decisions  # it would slow a run to a new file

    return may_hold_decisions(path)
