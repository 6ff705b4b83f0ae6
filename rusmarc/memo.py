"""Remembers costly results."""

from collections.abc import Callable, Hashable
from typing import TypeVar

Value = TypeVar("Value")
Key = tuple[Hashable, ...]


class Memo(dict[Key, Value]):
    """`memo[a, b]` is `work(a, b)`, worked out once."""

    def __init__(self, name: str, work: Callable[..., Value]) -> None:
        self._work = work

    def __missing__(self, key: Key) -> Value:
        if len(self) > 12_000:
            self.clear()
        value = self[key] = self._work(*key)
        return value
