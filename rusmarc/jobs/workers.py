"""Does a task on blocks of records, here or in worker processes, and keeps their order."""

import gc
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Generic, NamedTuple, TypeVar

from rusmarc.messages import FileError, Message, RusmarcError
from rusmarc.records.errors import RecordError
from rusmarc.records.input_file import CHUNK
from rusmarc.records.reading import Block
from rusmarc.records.record import Record

T = TypeVar("T")
Mark = TypeVar("Mark")

# Less than this is done before a worker would have started.
_BLOCKS_FOR_WORKERS, _BYTES_FOR_WORKERS = 4, 5 * CHUNK // 2
_MOST_WORKERS = 8
_MOST_AHEAD = 1000  # steps of any kind, however little they hold

_DEAD_WORKER = Message(
    "A worker process died, perhaps for lack of memory. Nothing was written. Try --jobs 1.",
    "Рабочий процесс аварийно завершился, возможно, из-за нехватки памяти. Ничего не записано. "
    "Попробуйте --jobs 1.",
)
_ABSURD = Message(
    "a field is nested or repeats itself too many times to be worked through",
    "в поле слишком много вложений или повторов, обработать его нельзя",
)
_FAILED = Message(
    "{file}, record {position}: a fault in rusmarc stopped the work on this file ({error}). "
    "Please report it.",
    "{file}, запись {position}: обработка файла прервана из-за ошибки в rusmarc ({error}). "
    "Сообщите о ней разработчикам.",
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
    plan: Any = None  # what the task must know of this block's file; only while it runs
    has_frame: bool = False  # whether the result counts even if no record could be read


Records = Iterable[tuple[int, Record]]
# It is sent to each worker once, so it must pickle.
Task = Callable[[Records, BlockLog], T]
Done = tuple[T, BlockLog] | FileError


class Work(NamedTuple):
    block: Block
    plan: Any


def worked(
    steps: Iterator[Work | Mark], task: Task[T], jobs: int | None
) -> Generator[Done[T] | Mark, None, None]:
    """The steps in their order, each block as its result. Blocks of many files share workers."""
    jobs = jobs or min(os.cpu_count() or 1, _MOST_WORKERS)
    first: deque[Work | Mark] = deque()
    blocks = size = 0
    for step in steps if jobs > 1 else ():
        first.append(step)
        if isinstance(step, Work):
            blocks, size = blocks + 1, size + len(step.block.data)
        is_large = size >= _BYTES_FOR_WORKERS or len(first) >= _MOST_AHEAD
        if is_large and blocks >= _BLOCKS_FOR_WORKERS:
            yield from _in_workers(chain(_emptied(first), steps), task, jobs)
            return
    worker = _Worker(task)
    for step in chain(_emptied(first), steps):
        yield worker(step) if isinstance(step, Work) else step


def _emptied(steps: deque[T]) -> Iterator[T]:
    while steps:
        yield steps.popleft()


def _in_workers(steps: Iterable[Work | Mark], task: Task[T], jobs: int) -> Iterator[Done[T] | Mark]:
    from concurrent.futures import Future
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(task,))
    waiting: deque[Future[Done[T]] | Mark] = deque()
    blocks = 0  # among them
    try:
        for step in steps:
            waiting.append(pool.submit(_work, step) if isinstance(step, Work) else step)
            blocks += isinstance(step, Work)
            # Reading no further ahead than this is what keeps memory flat.
            while blocks > 2 * jobs or len(waiting) > _MOST_AHEAD:
                oldest = waiting.popleft()
                blocks -= isinstance(oldest, Future)
                yield oldest.result() if isinstance(oldest, Future) else oldest
        for oldest in _emptied(waiting):
            yield oldest.result() if isinstance(oldest, Future) else oldest
    except BrokenProcessPool:
        raise RusmarcError(_DEAD_WORKER) from None
    finally:
        pool.shutdown(cancel_futures=True)


@dataclass
class _Worker(Generic[T]):
    task: Task[T]

    def __call__(self, work: Work) -> Done[T]:
        block = work.block
        absurd: set[int] = set()  # the block is done anew without these records
        while True:
            block_log = BlockLog(block.file, block=block, plan=work.plan)
            try:
                return self.task(_readable(block, block_log, absurd), block_log), block_log
            except FileError as error:
                return error.with_traceback(None)
            except RusmarcError:
                raise
            except Exception as error:
                if not isinstance(error, RecursionError) or block_log.position in absurd:
                    where = {"file": block.file, "position": block_log.position}
                    fault = FileError(_FAILED.fill(**where, error=repr(error)))
                    fault.__cause__ = error
                    return fault
                absurd.add(block_log.position)
            finally:
                block_log.block = block_log.plan = None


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


def _work(work: Work) -> Done[Any]:
    return _worker(work)
