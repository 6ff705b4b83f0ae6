"""Tells a cell that has landed in another's row, as when one column is sorted alone."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from io import BytesIO

from rapidfuzz.fuzz import ratio

from rusmarc.language.letters import WORD, fold, without_invisible
from rusmarc.language.lookalikes import as_cyrillic
from rusmarc.messages import Message
from rusmarc.reports.sheet_format import checksum

MOVED = Message(
    "Its cells seem to come from different rows, as when one column is sorted alone. Undo the "
    "sorting, or make the sheet again.",
    "Похоже, ячейки попали сюда из разных строк: так бывает, если отсортировать один столбец. "
    "Отмените сортировку или составьте таблицу заново.",
)
ANOTHERS_NAME = Message(
    "“{text}” is the name of another row, and not of this one, as when one column is sorted alone. "
    "If you mean it, type it both as the decision and over the proposal.",
    "«{text}» — имя из другой строки, а не из этой: так бывает, если отсортировать один столбец. "
    "Если ошибки нет, впишите его и в столбец «Решение», и вместо предложенного варианта.",
)
SORTED = Message(
    "The decisions stand in alphabetical order, as when their column is sorted alone, and “{text}” "
    "would take this row's name away. If you mean it, type it over the proposal as well.",
    "Решения идут по алфавиту: возможно, этот столбец отсортирован отдельно от остальных. Решение "
    "«{text}» уберет из записей имя, указанное в этой строке. Если ошибки нет, впишите его также "
    "вместо предложенного варианта.",
)
_FIELD_HEAD = re.compile(r"\s*\d{3}[^$]{0,5}(?=\$)")
_IRBIS_CODE = re.compile(r"\^(.)")
_NOT_A_NAME = re.compile(r"\$[^abg][^$]*|\$.|\(.*?\)")


class DecisionColumn:
    """The cells of the column `decision`, from the top."""

    def __init__(self) -> None:
        self._runs: list[str] = []  # equal neighbours stand once
        self._filled = 0

    def add(self, cell: str) -> None:
        self._filled += bool(cell)
        if not self._runs or fold(cell) != fold(self._runs[-1]):
            self._runs.append(cell)

    @cached_property
    def is_in_order(self) -> bool:
        """Sorting leaves the filled cells in order, and together at one end."""
        runs = self._runs
        if "" in runs[1:-1] or runs.count("") > 1:
            return False
        filled = [cell for cell in runs if cell]
        # Programs differ over case and punctuation.
        orders = filled, list(map(fold, filled)), [WORD.findall(fold(cell)) for cell in filled]
        return any(sorted(order) in (order, order[::-1]) for order in orders)

    @property
    def looks_sorted(self) -> bool:
        """In order, and with enough in it for that to be more than chance."""
        return self._filled > 2 and len(self._runs) - self._runs.count("") > 1 and self.is_in_order


class Seals:
    """The cells that are not as they were written: what each column has lost, and gained."""

    def __init__(self) -> None:
        self.lost: set[str] = set()
        self._by_column: dict[str, tuple[set[str], set[str]]] = defaultdict(lambda: (set(), set()))

    def add(self, column: str, written: str, now: str) -> None:
        self.lost.add(written)
        self._by_column[column][0].add(written)
        self._by_column[column][1].add(now)

    @cached_property
    def shuffled(self) -> set[str]:
        """The columns in which cells have changed rows. What was typed there may have too."""
        columns = self._by_column.items()
        return {key for key, (lost, gained) in columns if len(lost & gained - {checksum("")}) > 1}


def is_unlike(text: str, own: Iterable[str]) -> bool:
    """Whether this name has nothing of a row's `own`."""
    words = _words(text)
    return bool(words) and not any(ratio(words[0], w) > 70 for name in own for w in _words(name))


class SheetNames:
    """The names that the rows of a sheet are about, each given as a field or as a heading."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self._texts = bytearray()  # most sheets never need them, so they are kept small
        for text in texts:
            self.add(text)

    def add(self, text: str) -> None:
        self._texts += text.replace("\n", " ").encode(errors="replace") + b"\n"

    def is_anothers(self, text: str, own: Iterable[str]) -> bool:
        """Whether this name is unlike a row's `own`, and is that of some other row."""
        if not (words := _words(text)):
            return False
        surname, initials = words[0], _initials(words)
        known = [found for found in map(_words, own) if found]
        namesakes = [_initials(found) for found in known if found[0] == surname]
        if any(initials.startswith(other) or other.startswith(initials) for other in namesakes):
            return False
        if namesakes:
            return initials in self._initials_by_surname.get(surname, ())
        # A slip of the pen is often mended to a name that the catalogue has elsewhere.
        if any(ratio(surname, word) > 70 for found in known for word in found):
            return False
        # Its own row may have the word cut short: `Рос. нац. б-ка`.
        starts = (surname[:length] for length in range(min(3, len(surname)), len(surname) + 1))
        return any(start in self._initials_by_surname for start in starts)

    @cached_property
    def _initials_by_surname(self) -> dict[str, set[str]]:
        names = defaultdict(set)
        for words in filter(None, map(_words, map(bytes.decode, BytesIO(self._texts)))):
            names[words[0]].add(_initials(words))
        return names


def _words(text: str) -> list[str]:
    if "^" in text:  # as ИРБИС spells it
        text = "700 " + _IRBIS_CODE.sub(lambda code: f"${code[1].lower()}", text[text.index("^") :])
    if head := _FIELD_HEAD.match(text):
        text = text[head.end() :]
        if head[0].strip() < "700":  # a title, in any part of which a name may stand
            return _plain_words(re.sub(r"\$.", " ", text))
    return _plain_words(_NOT_A_NAME.sub(" ", text))


def _plain_words(text: str) -> list[str]:
    return WORD.findall(fold(as_cyrillic(without_invisible(text).upper())))


def _initials(words: list[str]) -> str:
    return "".join(word[0] for word in words[1:3])
