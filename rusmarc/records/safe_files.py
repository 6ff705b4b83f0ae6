"""Output that appears whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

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


@contextmanager
def safe_output(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose bytes take the place of `path` once the block ends without an error."""
    given = Path(path)
    try:
        if given.exists() and not given.is_file():
            with given.open("wb") as device:  # a pipe or a device cannot be renamed over
                yield device
        else:
            with _replacing(given.resolve()) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        # Windows refuses to replace a file that Excel holds.
        text = _CANNOT_WRITE if isinstance(error, PermissionError) else _NOT_WRITTEN
        raise FileError(text.fill(file=given, reason=system_reason(error))) from error


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))  # renaming would not ask
    temporary = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.tmp")
    try:
        with temporary.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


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
