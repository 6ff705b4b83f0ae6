"""A table from texts to numbers that takes some twenty bytes an entry, for a million entries."""

from array import array
from collections.abc import Iterator
from zlib import crc32


class NumberTable:
    """Only a checksum of each text is kept, so `get` may also give the numbers of another."""

    def __init__(self) -> None:
        self._sums, self._numbers = array("I"), array("I")
        # Entries count from 1. Those whose checksums end alike form a chain, the newest first.
        self._first, self._next = array("I", [0]), array("I")

    def copy(self) -> "NumberTable":
        other = NumberTable()
        vars(other).update({name: column[:] for name, column in vars(self).items()})
        return other

    def add(self, text: str, number: int) -> None:
        self._sums.append(_sum(text))
        self._numbers.append(number)
        self._next.append(0)
        count = len(self._sums)
        is_full = count > len(self._first)
        if is_full:
            self._first = array("I", [0]) * (4 * len(self._first))
        for at in range(0 if is_full else count - 1, count):
            chain = self._sums[at] % len(self._first)
            self._next[at], self._first[chain] = self._first[chain], at + 1

    def get(self, text: str) -> Iterator[int]:
        """The newest first."""
        wanted = _sum(text)
        entry = self._first[wanted % len(self._first)]
        while entry:
            if self._sums[entry - 1] == wanted:
                yield self._numbers[entry - 1]
            entry = self._next[entry - 1]


def _sum(text: str) -> int:
    return crc32(text.encode(errors="surrogatepass"))
