"""Output that appears whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from rusmarc.messages import FileError, Message

_CANNOT_WRITE = Message(
    "{file} could not be written: {reason}. If another program has it open, close it there.",
    "Не удалось записать {file}: {reason}. Если файл открыт в другой программе, закройте его.",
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
        raise FileError(text.fill(file=given, reason=error.strerror or error)) from error


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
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
