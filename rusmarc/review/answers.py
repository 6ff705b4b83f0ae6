"""The answers on a version 2 sheet and their rows, kept small: a sheet may be very long."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from rusmarc.review.applied import RowPlace, SkippedRow, conflict
from rusmarc.review.decision import Decision
from rusmarc.review.decision_index import DecisionIndex, is_typed_for_all
from rusmarc.review.number_table import NumberTable
from rusmarc.review.proposals import comparable


class RowsByKey:
    """The places of the rows that ask for each change. It is sent to the workers."""

    def __init__(self) -> None:
        self._numbers = NumberTable()
        self._keys, self._tables, self._rows = array("Q"), array("I"), array("I")

    def __iter__(self) -> Iterator[RowPlace]:
        return map(RowPlace, self._tables, self._rows)

    def __len__(self) -> int:
        return len(self._keys)

    def add(self, key: str, place: RowPlace) -> None:
        self._numbers.add(key, len(self._keys))
        self._keys.append(int(key, 16))
        self._tables.append(place.table)
        self._rows.append(place.row)

    def get(self, key: str) -> list[RowPlace]:
        found = (at for at in self._numbers.get(key) if self._keys[at] == int(key, 16))
        return [RowPlace(self._tables[at], self._rows[at]) for at in found]


class Answers:
    """The rows' decisions as they are read, before they are compared."""

    def __init__(self) -> None:
        self.places = RowsByKey()
        self._packed: list[bytes] = []
        self._listed = array("q")  # the hashes of the fields that have rows

    def note_row(self, field: str) -> None:
        self._listed.append(hash(comparable(field)))

    def add(self, place: RowPlace, decision: Decision) -> None:
        self.places.add(decision.key, place)
        self._packed.append(decision.packed())

    def agreed(self, skipped: list[SkippedRow]) -> tuple[DecisionIndex, RowsByKey]:
        """The decisions, and the rows of those that ask for a change. The answers are given up.

        Rows that contradict each other go to `skipped`.
        """
        index, rows, listed = DecisionIndex(), RowsByKey(), set(self._listed)
        typed: dict[str, dict[str, str]] = defaultdict(dict)
        contested: list[list[str]] = []
        self._packed.reverse()
        while self._packed:
            decision = Decision.unpacked(self._packed.pop())
            if decision.result and decision.later_forms:
                # A field that has a row of its own is not spoken for by this one.
                later = (f for f in decision.later_forms if hash(comparable(f)) not in listed)
                decision = replace(decision, later_forms=tuple(later))
            key = decision.key
            if (other := index.get(key)) and other.result != decision.result:
                contested.append([key])
            index.put(key, decision)
            if is_typed_for_all(decision):
                typed[comparable(decision.field)][key] = decision.typed
        contested += [list(texts) for texts in typed.values() if len({*texts.values()}) > 1]
        for keys in contested:
            standing = [(key, found) for key in keys if (found := index.get(key))]
            places = [place for key, _ in standing for place in self.places.get(key)]
            skipped += [SkippedRow(place, conflict(places)) for place in places]
            for key, decision in standing:
                index.put(key, replace(decision, decision="withdrawn"))
        for key in (decision.key for decision in index if decision.result):
            for place in self.places.get(key):
                rows.add(key, place)
        return index, rows
