"""Where the desk keeps things: her data folder, and in it a folder for one server's copies."""

import os
import shutil
import sys
import threading
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_data_path


def data_folder() -> Path:
    named = os.environ.get("RUSMARC_DATA")
    return Path(named).absolute() if named else user_data_path("rusmarc", appauthor=False)


class Copies:
    """A folder that lasts as long as its server. Those of servers that were killed are removed.

    A server holds a lock on the file `NAME.lock` beside its folder, and the system frees that
    lock however the server ends.
    """

    def __init__(self, parent: Path) -> None:
        self._folder = parent / os.urandom(8).hex()
        self._lock_file: BinaryIO | None = None
        self._numbers = count(1)
        self._guard = threading.Lock()
        self._closed = False
        with suppress(OSError):
            for other in list(parent.iterdir()):
                if other.is_dir() and not _is_held(other.with_suffix(".lock")):
                    _remove(other)

    def new_path(self) -> Path:
        """A path that is only a number, so nothing in it comes from a request."""
        with self._guard:
            if not self._lock_file and not self._closed:
                self._folder.parent.mkdir(0o700, parents=True, exist_ok=True)
                self._lock_file = self._folder.with_suffix(".lock").open("wb")
                _hold(self._lock_file)
                self._folder.mkdir(0o700)
            return self._folder / str(next(self._numbers))

    def close(self) -> None:
        with self._guard:
            self._closed = True
            if self._lock_file:
                self._lock_file.close()
                _remove(self._folder)


def discard(path: Path) -> None:
    """Remove a file or a folder. What Windows holds open goes with the whole folder, later."""
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()


def _remove(folder: Path) -> None:
    discard(folder)
    discard(folder.with_suffix(".lock"))


def _hold(file: BinaryIO) -> None:
    if sys.platform != "win32":  # there, a file that is open cannot be deleted
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _is_held(lock: Path) -> bool:
    try:
        with lock.open("rb") as file:
            _hold(file)
        lock.unlink()
    except FileNotFoundError:
        return False
    except OSError:
        return True
    return False
