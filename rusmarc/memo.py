"""Remembers costly results, and lets worker processes pass theirs on to each other."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Value = TypeVar("Value")
Key = tuple[Hashable, ...]
News = list[tuple[str, Key, Any]]  # a memo's name, a key, its value

_MOST_REMEMBERED = 12_000

_news: News | None = None  # None but in a worker
_heard: dict[str, dict[Key, Any]] = {}


class Memo(dict[Key, Value]):
    """`memo[a, b]` is `work(a, b)`, worked out once.

    Within one run, memos of one name must give the same values, and those must pickle.
    """

    def __init__(self, name: str, work: Callable[..., Value]) -> None:
        self._name, self._work = name, work

    def __missing__(self, key: Key) -> Value:
        value: Value | None = _heard.get(self._name, {}).pop(key, None)
        if value is None:
            value = self._work(*key)
            if _news is not None:
                _news.append((self._name, key, value))
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        self[key] = value
        return value


def take_news() -> News:
    """What this process has worked out since the last call. The first call starts the list."""
    global _news
    news, _news = _news or [], []
    return news


def hear(news: News) -> None:
    for name, key, value in news:
        heard = _heard.setdefault(name, {})
        if len(heard) > _MOST_REMEMBERED:
            heard.clear()
        heard[key] = value
