"""The decisions file: a library's answers, kept from one export to the next.

Lines are only ever added, under a lock, so neither a crash nor a second writer loses one.
"""

import codecs
import errno
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import BinaryIO, NamedTuple
from zlib import crc32

from rusmarc.messages import ConfigError, FileError, Message, system_reason
from rusmarc.review.decision import VERSION, Decision, LaterVersionError
from rusmarc.review.decision_index import DecisionIndex
from rusmarc.review.proposals import NameVariant, Proposal

Subject = Proposal | NameVariant

_LINE_START = b'{"version": '
_CUT_SHORT = b" <cut short>"  # closes a line that a killed writer left unfinished

_UNREADABLE = Message(
    "{file}: the decisions cannot be read: {why}.", "{file}: не удалось прочитать решения: {why}."
)
_UNWRITABLE = Message(
    "{file}: the decisions could not be saved: {why}.",
    "{file}: не удалось сохранить решения: {why}.",
)
_FOREIGN = Message(
    "{file} is not a decisions file: no line of it is a decision, from line 1 on.",
    "{file} — не файл решений: начиная со строки 1 в нем нет ни одного решения.",
)
_LATER = Message(
    "{file}, line {line}: the decision is of version {version}, and this rusmarc reads up to "
    "{known}. Update rusmarc.",
    "{file}, строка {line}: решение записано в формате версии {version}, а эта версия rusmarc "
    "читает форматы не новее {known}. Обновите rusmarc.",
)
_DAMAGED = Message(
    "{file}, line {line}: it is damaged, and holds no decision. Mend it or delete it.",
    "{file}, строка {line}: данные повреждены, решение не прочитано. Исправьте или удалите строку.",
)
_UNFINISHED = Message(
    "{file}, line {line}: it was cut short as it was written, and is passed over.",
    "{file}, строка {line}: строка сохранена не полностью и пропущена.",
)
_NOTHING_PROPOSED = Message(
    "Nothing is proposed for “{field}”, so there is nothing to approve.",
    "Для поля «{field}» исправление не предложено, поэтому принять его нельзя.",
)


class _Passed(NamedTuple):
    """The whole lines at the start of the file that have been taken in."""

    lines: int = 0
    size: int = 0
    checksum: int = 0

    def with_line(self, text: bytes) -> "_Passed":
        return _Passed(self.lines + 1, self.size + len(text), crc32(text, self.checksum))

    def begins(self, file: BinaryIO) -> bool:
        """If so, the file is left just past them."""
        file.seek(0)
        checksum, left = 0, self.size
        while left and (data := file.read(min(left, 2**20))):
            checksum, left = crc32(data, checksum), left - len(data)
        return not left and checksum == self.checksum


class Decisions:
    """The decisions in a file, which need not exist yet. With no path they are kept in memory.

    Each is on the disk by the time its call returns. Threads may share one of these.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.path = None if path is None else Path(path)
        self._lock = threading.RLock()
        self._snapshot: DecisionIndex | None = None
        self._forget()
        self.refresh()

    def __len__(self) -> int:
        return len(self._index)

    def __iter__(self) -> Iterator[Decision]:
        """The decisions in force."""
        return iter(self.index)

    def get(self, subject: Subject) -> Decision | None:
        """The decision that settles this proposal or variant, if one does."""
        with self._lock:
            if isinstance(subject, NameVariant):
                return self._index.get(subject.key)
            return self._index.on(subject.field, subject.fixed, subject.codes)

    def approve(self, *subjects: Subject) -> None:
        for subject in subjects:
            if isinstance(subject, Proposal) and subject.fixed is None:
                raise ConfigError(_NOTHING_PROPOSED.fill(field=subject.field))
        self.record(Decision.on(subject, "yes") for subject in subjects)

    def refuse(self, *subjects: Subject) -> None:
        self.record(Decision.on(subject, "no") for subject in subjects)

    def withdraw(self, *subjects: Subject) -> None:
        """Leave these undecided again, by taking back the decision that settles each."""
        settling = filter(None, map(self.get, subjects))
        self.record(replace(d, decision="withdrawn", typed="", stored_typed="") for d in settling)

    def record(self, decisions: Iterable[Decision]) -> int:
        """Add these, each in place of any earlier answer. Gives how many said something new."""
        given = [(decision.key, decision) for decision in decisions]
        for _, decision in given:
            decision.check()
        if not given:
            return 0
        with self._lock, self._opened("a+b") as file:
            if file:
                self._read(file)
            now = self._now()
            new = {}
            for key, decision in dict(given).items():
                old = self._index.get(key)
                if not decision.says_the_same(old) and (old or decision.decision != "withdrawn"):
                    new[key] = replace(decision, at=now)
            if file and new:
                self._append(file, list(new.values()))
            for key, decision in new.items():
                self._take(key, decision)
        return len(new)

    def check_writable(self) -> None:
        """For the package's own use: raise now what `record` would raise after a long run."""
        if self.path and self.path.exists():
            with self._opened("a+b"):
                pass
        elif self.path and not self.path.parent.is_dir():
            why = system_reason(FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT)))
            raise FileError(_UNWRITABLE.fill(file=self.path, why=why))

    def refresh(self) -> None:
        """Read what others have written to the file since it was last read."""
        with self._lock:
            if self.path and _state(self.path) != self._state:
                with self._opened("rb") as file:
                    self._read(file) if file else self._forget()

    @property
    def index(self) -> DecisionIndex:
        """For the package's own use: a copy of the decisions as they are now."""
        with self._lock:
            if self._snapshot is None:
                self._snapshot = self._index.copy()
            return self._snapshot

    def _forget(self) -> None:
        self.damaged: list[Message] = []  # each line that could not be read
        self.unfinished: Message | None = None  # a last line that a killed writer left
        self._index = DecisionIndex()
        self._snapshot = None
        self._times: dict[str, str] = {}  # by key: of withdrawals, and of lines with no time
        self._newest = ""
        self._state: tuple[int, int, int] | None = None
        self._ending = b""  # what the file's last line lacks
        self._passed: _Passed | None = None

    def _read(self, file: BinaryIO) -> None:
        if (state := _state(file.fileno())) == self._state:
            return
        # Reading it all takes seconds, and another writer only adds lines.
        passed, self._passed, self._state = self._passed, None, None
        if not (passed and passed.begins(file)):
            self._forget()
            passed = _Passed()
            file.seek(0)
        for text in file:
            passed = passed.with_line(text)
            self._ending = b"" if text.endswith(b"\n") else b"\n"
            line = text.removeprefix(codecs.BOM_UTF8).strip()
            if line and not line.endswith(_CUT_SHORT):
                self._read_line(line, passed.lines)
        if self.damaged and not self._times and not self._index:
            file.seek(0)
            if b'"decision"' not in file.read(2**16).replace(b'"decision",', b""):
                self._forget()
                raise FileError(_FOREIGN.fill(file=self.path))
        self._state, self._passed = state, None if self._ending else passed

    def _read_line(self, line: bytes, number: int) -> None:
        try:
            decision = Decision.from_line(line)
        except LaterVersionError as error:
            raise FileError(
                _LATER.fill(file=self.path, line=number, version=error, known=VERSION)
            ) from None
        except ValueError:
            is_ours = _LINE_START.startswith(line[: len(_LINE_START)])
            if self._ending and is_ours and not line.endswith(b"}"):
                self.unfinished = _UNFINISHED.fill(file=self.path, line=number)
                self._ending = _CUT_SHORT + b"\n"
            else:
                self.damaged.append(_DAMAGED.fill(file=self.path, line=number))
        else:
            self._take(decision.key, decision)

    def _take(self, key: str, decision: Decision) -> None:
        """The later answer holds, wherever a merge has put its line."""
        at = decision.at or self._newest
        old = self._index.get(key) if at < self._newest else None  # else none can be later
        if at >= max(self._times.get(key, ""), old.at if old else ""):
            if decision.decision == "withdrawn" or not decision.at:
                self._times[key] = at
            self._newest = max(self._newest, at)
            self._index.put(key, decision)
            self._snapshot = None

    def _now(self) -> str:
        """The time; or just after the newest decision, if a clock that runs fast dated that."""
        now = datetime.now(UTC)
        with suppress(ValueError, TypeError, OverflowError):
            now = max(now, datetime.fromisoformat(self._newest) + timedelta(milliseconds=1))
        return max(now.isoformat(timespec="milliseconds").replace("+00:00", "Z"), self._newest)

    def _append(self, file: BinaryIO, decisions: list[Decision]) -> None:
        file.seek(0, os.SEEK_END)
        file.write(self._ending)
        passed, self._passed = self._passed, None
        for line in map(Decision.to_line, decisions):
            file.write(line)
            passed = passed and passed.with_line(line)
        file.flush()
        os.fsync(file.fileno())
        self._ending, self.unfinished = b"", None
        self._state, self._passed = _state(file.fileno()), passed

    @contextmanager
    def _opened(self, mode: str) -> Iterator[BinaryIO | None]:
        """The file, locked; None if there is none to read, or the decisions are in memory."""
        if not self.path or (mode == "rb" and not self.path.exists()):
            yield None
            return
        try:
            file = self.path.open("rb") if mode == "rb" else self.path.open("a+b")
            with file, _locked(file, shared=mode == "rb"):
                yield file
        except OSError as error:
            text = _UNREADABLE if mode == "rb" else _UNWRITABLE
            raise FileError(text.fill(file=self.path, why=system_reason(error))) from error


def _state(file: Path | int) -> tuple[int, int, int] | None:
    """What changes when a file does."""
    try:
        found = os.stat(file)  # noqa: PTH116, as it may be a descriptor
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns


@contextmanager
def _locked(file: BinaryIO, *, shared: bool) -> Iterator[None]:
    """Wait until no other process writes the file. The system frees the lock of one that dies."""
    if sys.platform == "win32":
        import msvcrt

        # Windows bars others from the bytes that are locked, so they lie far beyond the end.
        far = 2**31 - 2
        file.seek(far)
        while True:
            try:
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                break
            except OSError as error:
                if error.errno in (errno.EBADF, errno.EINVAL):  # no waiting will mend these
                    raise
                time.sleep(0.01)  # Windows' own way to wait tries only once a second
        try:
            yield
        finally:
            file.seek(far)
            msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_SH if shared else fcntl.LOCK_EX)
        yield  # closing the file unlocks it
