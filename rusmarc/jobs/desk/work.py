"""Long work, in a process of its own: it can be stopped at once, and no click waits for it.

The process is spawned, and spawns its workers, since a server has threads and must not fork.
"""

import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from rusmarc.jobs.batch import tune_memory
from rusmarc.messages import Message, RusmarcError, system_reason

_SECONDS_TO_END = 1.5
_DIED = Message(
    "The work broke off, perhaps for lack of memory. Your decisions are kept.",
    "Работа прервана, возможно, из-за нехватки памяти. Ваши решения сохранены.",
)
_SYSTEM = Message("The system reports: {error}.", "Системная ошибка: {error}.")
_FAULT = Message(
    "A fault in rusmarc stopped the work: {error}. Please report it.",
    "Работа прервана из-за ошибки в rusmarc: {error}. Сообщите о ней разработчикам.",
)


class Progress(NamedTuple):
    file: str
    fraction: float


Task = Callable[[Callable[[Progress], object]], Any]  # it must pickle, and so must what it gives


def explained(error: Exception) -> Message:
    if isinstance(error, RusmarcError):
        return error.message
    if isinstance(error, OSError):
        return _SYSTEM.fill(error=system_reason(error))
    return _FAULT.fill(error=repr(error))


class Work:
    """A task under way. Another thread calls `on_end` with it and its result, or a RusmarcError."""

    def __init__(self, what: str, task: Task, on_end: Callable[["Work", Any], None]) -> None:
        self.what, self.progress = what, Progress("", 0.0)
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe(duplex=False)
        self._process = context.Process(target=_run, args=(task, theirs))
        with theirs:
            self._process.start()
        threading.Thread(target=self._follow, args=(on_end,), daemon=True).start()

    def stop(self) -> None:
        self._process.terminate()
        self._process.join(0.1)  # its workers may take a moment more to finish their blocks

    def _follow(self, on_end: Callable[["Work", Any], None]) -> None:
        with self._pipe:
            try:
                while isinstance(sent := self._pipe.recv(), Progress):
                    self.progress = sent
            except (EOFError, OSError):
                sent = RusmarcError(_DIED)
        on_end(self, sent)


def end_all_work() -> None:
    """Wait for the work that was stopped, so that none of it writes a file after this."""
    for process in multiprocessing.active_children():
        process.join(_SECONDS_TO_END)
        process.kill()
        process.join(_SECONDS_TO_END)


def _run(task: Task, pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to answer
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # which ends the workers in good order
    tune_memory()
    try:
        result = task(pipe.send)  # raises if the server was killed, and so ends the work
    except Exception as error:
        result = RusmarcError(explained(error))
    with suppress(OSError):
        pipe.send(result)
