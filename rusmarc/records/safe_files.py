"""Output that appears whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO, NamedTuple

from rusmarc.messages import FileError, Message, system_reason

_CANNOT_WRITE = Message(
    "{file} could not be written: {reason}. If another program has it open, close it there; "
    "else choose another name or folder.",
    "Не удалось записать {file}: {reason}. Если файл открыт в другой программе, закройте его; "
    "иначе выберите другое имя или папку.",
)
_NOT_WRITTEN = Message(
    "{file} could not be written: {reason}.", "Не удалось записать {file}: {reason}."
)


class Finished(NamedTuple):
    """A complete file that waits, under a hidden name, to take its place."""

    path: Path
    temporary: Path

    def put_in_place(self) -> None:
        with writing_errors(self.path):
            with suppress(OSError):
                shutil.copymode(self.path, self.temporary)
            self.temporary.replace(self.path.resolve())

    def discard(self) -> None:
        with suppress(OSError):
            self.temporary.unlink()


@contextmanager
def safe_output(
    path: str | os.PathLike[str], waiting: list[Finished] | None = None
) -> Iterator[BinaryIO]:
    """A stream whose bytes take the place of `path` once the block ends without an error.

    With `waiting`, the file is added to that list instead, for the caller to place or discard.
    """
    given = Path(path)
    with writing_errors(given):
        if given.exists() and not given.is_file():
            with given.open("wb") as device:  # a pipe or a device cannot be renamed over
                yield device
        else:
            with _replacing(given, waiting) as stream:
                yield stream


@contextmanager
def writing_errors(path: Path) -> Iterator[None]:
    """Turn what the system says into a FileError that names the path."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        # Windows refuses to replace a file that Excel holds.
        text = _CANNOT_WRITE if isinstance(error, PermissionError) else _NOT_WRITTEN
        raise FileError(text.fill(file=path, reason=system_reason(error))) from error


@contextmanager
def _replacing(path: Path, waiting: list[Finished] | None) -> Iterator[BinaryIO]:
    target = path.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))  # renaming would not ask
    file = Finished(path, target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.tmp"))
    try:
        with file.temporary.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        file.put_in_place() if waiting is None else waiting.append(file)
    except BaseException:
        file.discard()
        raise


def backed_up(path: Path) -> Path:
    backup = unused(path.with_name(f"{path.name}.bak"))
    with path.open("rb") as old, safe_output(backup) as copy:
        shutil.copyfileobj(old, copy)
    shutil.copystat(path, backup)
    return backup


def unused(path: Path) -> Path:
    """The path, with a number after it if a file has that name."""
    names = (path.with_name(f"{path.name}{n if n > 1 else ''}") for n in count(1))
    return next(name for name in names if not name.exists())
