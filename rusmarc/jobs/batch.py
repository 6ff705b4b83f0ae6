"""Runs one task over the records of files, and keeps each file's account."""

from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, TypeVar, cast

from rusmarc.jobs.workers import BlockLog, Done, Records, Task, Work, tune_memory, worked
from rusmarc.messages import FileError, Message, RusmarcError
from rusmarc.records.errors import Marc21Error
from rusmarc.records.input_file import Readable, name_of
from rusmarc.records.reading import Source
from rusmarc.records.record import Record
from rusmarc.reports.file_summary import MOST_FAILURES_LISTED, Failure, FileSummary

__all__ = ["Batch", "BlockLog", "Input", "Records", "Task", "bibliographic", "tune_memory"]

T = TypeVar("T")

_NO_RECORDS = Message("{file}: no record could be read.", "{file}: не прочитано ни одной записи.")
_MARC21 = Message(
    "{file}: this is MARC 21, whose 7XX fields mean other things. "
    "Only RUSMARC and UNIMARC are read.",
    "{file}: это формат MARC 21, в нем у полей 7XX другое назначение. Поддерживаются только "
    "RUSMARC и UNIMARC.",
)
_AUTHORITIES = Message(
    "{file}: this is an authority file, whose 700 is no author. Give it with --authority, "
    "beside a file of bibliographic records.",
    "{file}: это авторитетный файл, а не библиографические записи. Укажите его в параметре "
    "--authority вместе с файлом библиографических записей.",
)
MARC21_SKIPPED = Message("MARC 21 records were skipped", "пропущены записи в формате MARC 21")
_MARC21_COPIED = Message(
    "MARC 21 records were copied unchanged", "записи в формате MARC 21 скопированы без изменений"
)
_AUTHORITIES_SKIPPED = Message(
    "authority records were left alone", "авторитетные записи не обрабатывались"
)


def bibliographic(records: Records, block_log: BlockLog) -> Records:
    """The bibliographic records. Authority records are skipped, and counted in a note."""
    for position, record in records:
        if record.is_authority:
            block_log.notes[_AUTHORITIES_SKIPPED] += 1
        else:
            yield position, record


@dataclass
class Input(Generic[T]):
    """One file of a batch, as its turn comes."""

    number: int  # among the batch's inputs, from 0
    name: str
    source: Source | None = None  # None if it could not be opened, and once its turn is over
    plan: Any = None
    results: Iterator[T] = field(init=False)  # for each block
    error: FileError | None = None  # final once the results are exhausted


@dataclass
class _End:
    """Follows the blocks of a file."""

    error: FileError | None = None


@dataclass
class Batch:
    """A run over files. Its counts are final once `run` is exhausted."""

    inputs: Sequence[Readable]
    format: str | None = None
    encoding: str | None = None
    jobs: int | None = None
    on_error: Callable[[RusmarcError], None] = lambda error: None
    on_progress: Callable[[Source], object] = lambda source: None
    on_nothing: Callable[["Batch"], object] = lambda batch: None  # every file has failed
    # Looks at each record before the task does, in the worker, and adds to the counts.
    count: Callable[[Record, Counter[str]], None] | None = None
    records: int = 0
    failures: int = 0  # records and files that could not be read or written
    counts: Counter[str] = field(default_factory=Counter)
    notes: dict[str, Counter[Message]] = field(default_factory=dict)
    files: list[FileSummary] = field(default_factory=list)  # those whose turn is over
    _lost: int = 0  # files
    _last_error: FileError | None = None

    def run(self, task: Task[T]) -> Iterator[T]:
        """The task's result for each block. Raises FileError if no file gave a record."""
        with closing(self.each(task)) as files:
            for file in files:
                yield from file.results

    def each(
        self, task: Task[T], plan_for: Callable[[int, Source], Any] = lambda number, source: None
    ) -> Generator[Input[T], None, None]:
        """As `run`, file by file. Each file's results must be exhausted before the next is taken.

        `plan_for` gives the task its `BlockLog.plan`. Files are opened ahead of their turn, and
        it is called then.
        """
        self.files.clear()
        if self.count:
            task = partial(_counted, self.count, task)
        with closing(self._read(plan_for)) as read, closing(worked(read, task, self.jobs)) as steps:
            for step in steps:
                file = cast(Input[T], step)
                file.results = self._results(file, cast(Iterator[Done[T] | _End], steps))
                yield file
                file.source = None
        self.raise_if_all_failed()

    def give_up(self, file: Input[Any], error: FileError) -> None:
        """Count a file as failed, whether or not its turn is over. Nothing of it is written."""
        is_over = file.number < len(self.files)
        if not file.error:
            file.error = error
            if is_over:
                self._lose(file.number, error)
        deque(file.results, 0)
        self.take_back(file)

    def take_back(self, file: Input[Any]) -> None:
        """Take what the task counted in a file out of the totals."""
        self.counts.subtract(self.files[file.number].counts)
        self.files[file.number] = replace(self.files[file.number], counts=Counter())

    def raise_if_all_failed(self) -> None:
        if self._last_error and self._lost == len(self.inputs):
            self.on_nothing(self)
            raise self._last_error

    def _read(
        self, plan_for: Callable[[int, Source], Any]
    ) -> Generator[Input[Any] | Work | _End, None, None]:
        for number, given in enumerate(self.inputs):
            file: Input[Any] = Input(number, name_of(given))
            end = _End()
            try:
                with Source(given, self.format, self.encoding) as source:
                    file.plan, file.source = plan_for(number, source), source
                    yield file
                    for block in source.blocks():
                        if file.error:
                            break
                        yield Work(block, file.plan)
            except FileError as error:
                end.error = error
                if not file.source:
                    yield file
            yield end

    def _results(self, file: Input[T], steps: Iterator[Done[T] | _End]) -> Iterator[T]:
        before, records, failures = self.counts.copy(), 0, 0
        notes: Counter[Message] = Counter()
        failed: list[Failure] = []
        while not isinstance(step := next(steps), _End):
            if file.error or isinstance(step, FileError):
                file.error = file.error or cast(FileError, step)
                continue
            result, block_log = step
            records += block_log.records
            failures += len(block_log.errors)
            self.counts.update(block_log.counts)
            notes.update(block_log.notes)
            for error in block_log.errors:
                if len(failed) < MOST_FAILURES_LISTED:
                    failed.append(Failure(error.position, error.offset, error.id, error.message))
                self.on_error(error)
                notes[MARC21_SKIPPED] += isinstance(error, Marc21Error)
            notes[_MARC21_COPIED] += block_log.passed_on
            self.on_progress(cast(Source, file.source))
            if block_log.records or block_log.passed_on or block_log.has_frame:
                yield result
        records -= notes[_AUTHORITIES_SKIPPED]
        file.error = file.error or step.error or (None if records else _why_none(file.name, notes))
        if records and file.source:
            self.notes.setdefault(file.name, Counter()).update(notes + file.source.notes)
        self.records += records
        self.failures += failures
        counts = self.counts - before
        self.files.append(FileSummary(file.name, records, counts, failures, tuple(failed)))
        if file.error:
            self._lose(file.number, file.error)

    def _lose(self, number: int, error: FileError) -> None:
        self.files[number] = replace(self.files[number], error=error.message, output=None)
        self.failures += 1
        self._lost += 1
        # The very last is raised instead, and one error may be that of many files in an archive.
        if self._lost < len(self.inputs) and error is not self._last_error:
            self.on_error(error)
        self._last_error = error


def _why_none(name: str, notes: Counter[Message]) -> FileError:
    is_marc21 = notes[MARC21_SKIPPED] or notes[_MARC21_COPIED]
    why = _AUTHORITIES if notes[_AUTHORITIES_SKIPPED] else _NO_RECORDS
    return FileError((_MARC21 if is_marc21 else why).fill(file=name))


def _counted(
    count: Callable[[Record, Counter[str]], None],
    task: Task[T],
    records: Records,
    block_log: BlockLog,
) -> T:
    def counting() -> Records:
        for position, record in records:
            count(record, block_log.counts)
            yield position, record

    return task(counting(), block_log)
