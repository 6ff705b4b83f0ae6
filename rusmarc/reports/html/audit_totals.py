"""An audit's totals, and as many of its findings as a page can list."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class FindingKind(NamedTuple):
    code: str
    severity: str
    fix: str | None


@dataclass
class Totals:
    findings: Counter[FindingKind] = field(default_factory=Counter)
    records: Counter[str] = field(default_factory=Counter)
    """By the severity of the record's gravest finding."""

    def add(self, other: "Totals") -> None:
        self.findings.update(other.findings)
        self.records.update(other.records)

    def by(
        self, part: Literal["code", "severity", "fix"], code: str | None = None
    ) -> Counter[str | None]:
        """The findings, of one rule or of all, counted by code, severity or fix."""
        found: Counter[str | None] = Counter()
        for kind, count in self.findings.items():
            if code in (None, kind.code):
                found[getattr(kind, part)] += count
        return found


class ListedFindings:
    """The first findings of each rule. Common rules give way, so a rare one is never lost."""

    def __init__(self, most_findings: int, most_bytes: int) -> None:
        self._most_findings, self._most_bytes = most_findings, most_bytes
        self._kept: defaultdict[str, list[tuple[int, bytes]]] = defaultdict(list)
        self._seen = self._bytes = self.count = 0
        self.most_per_rule = most_findings

    def add(self, findings: Iterable[tuple[str, bytes]]) -> None:
        for code, data in findings:
            self._seen += 1
            if len(self._kept[code]) < self.most_per_rule:
                self._kept[code].append((self._seen, data))
                self.count += 1
                self._bytes += len(data)
        while self.count > self._most_findings or self._bytes > self._most_bytes:
            self.most_per_rule = max(map(len, self._kept.values())) - 1
            for kept in self._kept.values():
                if len(kept) > self.most_per_rule:
                    self.count -= 1
                    self._bytes -= len(kept.pop()[1])

    def __iter__(self) -> Iterator[bytes]:
        """In the order in which they came."""
        return (data for _, data in heapq.merge(*self._kept.values()))
