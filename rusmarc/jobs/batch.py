"""Runs one task over the records of files: in blocks, in worker processes, in order."""

import gc
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from typing import Any, Generic, TypeVar

from rusmarc.messages import FileError, Message, RusmarcError
from rusmarc.records.errors import Marc21Error, RecordError
from rusmarc.records.input_file import Readable
from rusmarc.records.reading import Block, Source
from rusmarc.records.record import Record

T = TypeVar("T")

# Fewer blocks than this are done before a worker would have started.
_BLOCKS_FOR_WORKERS = 4
_MOST_WORKERS = 8

_NO_RECORDS = Message("{file}: no record could be read.", "{file}: не прочитано ни одной записи.")
_MARC21 = Message(
    "{file}: this is MARC 21, whose 7XX fields mean other things. "
    "Only RUSMARC and UNIMARC are read.",
    "{file}: это формат MARC 21, в нем поля 7XX значат другое. Читаются только RUSMARC и UNIMARC.",
)
_AUTHORITIES = Message(
    "{file}: this is an authority file, whose 700 is no author. Give it with --authority, "
    "beside a file of bibliographic records.",
    "{file}: это авторитетный файл, в нем поле 700 — не автор. Укажите его в параметре "
    "--authority вместе с файлом библиографических записей.",
)
_MARC21_SKIPPED = Message("MARC 21 records were skipped", "пропущены записи в формате MARC 21")
_MARC21_COPIED = Message(
    "MARC 21 records were copied unchanged", "записи в формате MARC 21 скопированы без изменений"
)
_AUTHORITIES_SKIPPED = Message(
    "authority records were left alone", "авторитетные записи не обрабатывались"
)
_DEAD_WORKER = Message(
    "A worker process died, perhaps for lack of memory. Nothing was written. Try --jobs 1.",
    "Рабочий процесс аварийно завершился, возможно из-за нехватки памяти. Ничего не записано. "
    "Попробуйте --jobs 1.",
)
_ABSURD = Message(
    "a field is nested or repeats itself too many times to be worked through",
    "в поле слишком много вложений или повторов, обработать его нельзя",
)
_FAILED = Message(
    "{file}, record {position}: a fault in rusmarc stopped the run ({error}). Please report it.",
    "{file}, запись {position}: работа прервана из-за ошибки в rusmarc ({error}). Сообщите о ней "
    "разработчикам.",
)


@dataclass
class BlockLog:
    """The counts, errors and notes that a task gathers on one block, beside its result."""

    file: str
    counts: Counter[str] = field(default_factory=Counter)
    errors: list[RecordError] = field(default_factory=list)
    notes: Counter[Message] = field(default_factory=Counter)
    records: int = 0  # that could be read
    passed_on: int = 0  # MARC 21 records that the task copied to its result
    position: int = 0  # of the record at hand
    block: Block | None = None  # only while the task runs
    has_frame: bool = False  # whether the result counts even if no record could be read


Records = Iterable[tuple[int, Record]]
# It is sent to each worker once, so it must pickle.
Task = Callable[[Records, BlockLog], T]


def bibliographic(records: Records, block_log: BlockLog) -> Records:
    """The bibliographic records. Authority records are skipped, and counted in a note."""
    for position, record in records:
        if record.is_authority:
            block_log.notes[_AUTHORITIES_SKIPPED] += 1
        else:
            yield position, record


@dataclass
class Batch:
    """A run over files. Its counts are final once `run` is exhausted."""

    inputs: Sequence[Readable]
    format: str | None = None
    encoding: str | None = None
    jobs: int | None = None
    on_error: Callable[[RusmarcError], None] = lambda error: None
    on_progress: Callable[[Source], object] = lambda source: None
    # Looks at each record before the task does, in the worker, and adds to the counts.
    count: Callable[[Record, Counter[str]], None] | None = None
    records: int = 0
    failures: int = 0  # records and files that could not be read or written
    counts: Counter[str] = field(default_factory=Counter)
    notes: dict[str, Counter[Message]] = field(default_factory=dict)

    def run(self, task: Task[T]) -> Iterator[T]:
        """The task's result for each block. Raises FileError if no file gave a record."""
        return self.run_each(lambda source: task)

    def run_each(self, task_for: Callable[[Source], Task[T]]) -> Iterator[T]:
        """As `run`, for a task that depends on each file's format."""
        for number, given in enumerate(self.inputs, 1):
            try:
                with Source(given, self.format, self.encoding) as source:
                    yield from self._run_source(source, task_for(source))
            except FileError as error:
                if number == len(self.inputs) and not self.records:
                    raise
                self._fail(error)

    def _run_source(self, source: Source, task: Task[T]) -> Iterator[T]:
        notes = self.notes.setdefault(source.name, Counter())
        records = 0
        if self.count:
            task = partial(_counted, self.count, task)
        for result, block_log in _results(source.blocks(), task, self.jobs):
            records += block_log.records
            self.counts.update(block_log.counts)
            notes.update(block_log.notes)
            for error in block_log.errors:
                self._fail(error)
                notes[_MARC21_SKIPPED] += isinstance(error, Marc21Error)
            notes[_MARC21_COPIED] += block_log.passed_on
            self.on_progress(source)
            if block_log.records or block_log.passed_on or block_log.has_frame:
                yield result
        notes.update(source.notes)
        records -= notes[_AUTHORITIES_SKIPPED]
        if not records:
            del self.notes[source.name]
            is_marc21 = notes[_MARC21_SKIPPED] or notes[_MARC21_COPIED]
            why = _AUTHORITIES if notes[_AUTHORITIES_SKIPPED] else _NO_RECORDS
            raise FileError((_MARC21 if is_marc21 else why).fill(file=source.name))
        self.records += records

    def _fail(self, error: RusmarcError) -> None:
        self.failures += 1
        self.on_error(error)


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


def _results(
    blocks: Iterator[Block], task: Task[T], jobs: int | None
) -> Iterator[tuple[T, BlockLog]]:
    jobs = jobs or min(os.cpu_count() or 1, _MOST_WORKERS)
    first = list(islice(blocks, _BLOCKS_FOR_WORKERS))
    if jobs == 1 or len(first) < _BLOCKS_FOR_WORKERS:
        return (_Worker(task)(block) for block in chain(first, blocks))
    return _in_workers(chain(first, blocks), task, jobs)


def _in_workers(blocks: Iterable[Block], task: Task[T], jobs: int) -> Iterator[tuple[T, BlockLog]]:
    from concurrent.futures import Future
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(task,))
    waiting: deque[Future[tuple[T, BlockLog]]] = deque()
    try:
        for block in blocks:
            waiting.append(pool.submit(_work, block))
            # Reading no further ahead than this is what keeps memory flat.
            if len(waiting) > 2 * jobs:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except BrokenProcessPool:
        raise RusmarcError(_DEAD_WORKER) from None
    finally:
        pool.shutdown(cancel_futures=True)


@dataclass
class _Worker(Generic[T]):
    task: Task[T]

    def __call__(self, block: Block) -> tuple[T, BlockLog]:
        absurd: set[int] = set()  # the block is done anew without these records
        while True:
            block_log = BlockLog(block.file, block=block)
            try:
                return self.task(_readable(block, block_log, absurd), block_log), block_log
            except RusmarcError:
                raise
            except Exception as error:
                if not isinstance(error, RecursionError) or block_log.position in absurd:
                    where = {"file": block.file, "position": block_log.position}
                    raise RusmarcError(_FAILED.fill(**where, error=repr(error))) from error
                absurd.add(block_log.position)
            finally:
                block_log.block = None


def _readable(block: Block, block_log: BlockLog, absurd: set[int]) -> Records:
    for position, record in block.records(block_log.notes):
        if isinstance(record, RecordError):
            block_log.errors.append(record)
        elif position in absurd:
            block_log.errors.append(record.error(RecordError, _ABSURD))
        else:
            block_log.records += 1
            block_log.position = position
            yield position, record


_worker: _Worker[Any]


def tune_memory() -> None:
    """Make garbage collection rarer in this process, which speeds up work on blocks."""
    # A block's many small tuples would set the collector off again and again. As it now runs
    # seldom, no reference cycle may hold a record or a block.
    gc.set_threshold(500_000)
    gc.freeze()  # modules and tables live to the end, and need no scanning
    # Made only to be freed: after that, glibc keeps smaller buffers for the next block.
    bytes(8 * 2**20)


def _start_worker(task: Task[Any]) -> None:
    global _worker
    _worker = _Worker(task)
    tune_memory()
    # Ctrl-C reaches the whole process group; the main process alone answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, which would wait for it for ever."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _work(block: Block) -> tuple[Any, BlockLog]:
    return _worker(block)
