"""The switch of each shortcut: code that only saves time, and must never change a result.

Tests run the same input with a shortcut on and off. The switch is an environment variable,
`RUSMARC_NO_SHORTCUTS=triggers,directory_scan` or `=all`, so that worker processes obey it too.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, get_args

Shortcut = Literal[
    "directory_scan",
    "plain_text",
    "stand_in",
    "triggers",
]
SHORTCUTS: tuple[Shortcut, ...] = get_args(Shortcut)
_VARIABLE = "RUSMARC_NO_SHORTCUTS"


def _named_in_environment() -> frozenset[str]:
    names = os.environ.get(_VARIABLE, "")
    return frozenset(SHORTCUTS if names == "all" else names.split(","))


_off = _named_in_environment()


def is_on(shortcut: Shortcut) -> bool:
    return shortcut not in _off


@contextmanager
def turned_off(*shortcuts: Shortcut) -> Iterator[None]:
    """Run without these shortcuts; with none named, without any."""
    global _off
    before = os.environ.get(_VARIABLE)
    os.environ[_VARIABLE] = ",".join(_off.union(shortcuts or SHORTCUTS))
    _off = _named_in_environment()
    try:
        yield
    finally:
        if before is None:
            del os.environ[_VARIABLE]
        else:
            os.environ[_VARIABLE] = before
        _off = _named_in_environment()
