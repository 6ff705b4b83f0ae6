"""Gathers the distinct proposals of many records: block by block, and then all together."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from sys import intern
from typing import Any

from rusmarc.access_points.clues import clues_for, record_language
from rusmarc.access_points.definitions import NAME_TAGS
from rusmarc.language.sort_order import sort_key
from rusmarc.lint.auditor import Finding
from rusmarc.lint.engine import Engine
from rusmarc.lint.items import Items, Origin
from rusmarc.lint.wording import line_of_entry
from rusmarc.messages import Language
from rusmarc.records.field import DataField
from rusmarc.records.record import Record
from rusmarc.review.groups import ChangeKind, grouped, kind_of
from rusmarc.review.outcomes import Outcome, outcomes_of, unmended
from rusmarc.review.proposals import Book, Proposal, field_key
from rusmarc.review.typed import heading_text
from rusmarc.rules import rules_by_code

_MOST_GROUNDS = 3


@dataclass(slots=True)
class Found:
    """A proposal that is still being counted."""

    kind: ChangeKind
    in_doubt: tuple[str, ...]  # the codes of the rules that need a look
    field: str
    fixed: str | None
    heading: str
    fixed_heading: str | None
    codes: tuple[str, ...]
    message: str
    on_record: bool
    later_forms: tuple[str, ...]
    stored: str | None = None
    stored_fixed: str | None = None
    count: int = 0
    books: tuple[Book, ...] = ()


class Gathering:
    """The proposals of the records that it is shown, by key."""

    def __init__(self, engine: Engine, most_books: int) -> None:
        self.found: dict[str, Found] = {}
        self.counts: Counter[str] = Counter()
        self._engine, self._most_books = engine, most_books

    def add(self, record: Record, file: str, position: int) -> None:
        items = Items(record)
        changes = self._engine.fix(items, unsafe=True)[1]
        outcomes = outcomes_of(changes)
        touched = []
        for outcome in outcomes.values():
            if outcome.unsafe:
                touched.append(self._change(outcome, record))
            else:
                self.counts.update(["safe", *(f"{code} safe" for code in outcome.codes)])
        for finding, own in unmended(self._engine, items, outcomes):
            touched.append(self._fault(finding, own, record))
        book = Book(file, position, items.id, items.title) if touched else None
        for found in touched:
            found.count += 1
            if book and len(found.books) < self._most_books and book not in found.books:
                found.books += (book,)

    def join(self, block: dict[str, Found]) -> None:
        """Take in what was gathered from a later block of records."""
        for key, new in block.items():
            old = self.found.setdefault(key, new)
            if old is new:
                # A million records give many proposals, and they share few kinds.
                new.kind, new.codes = _shared(new.kind), _shared(new.codes)
                new.in_doubt = _shared(new.in_doubt)
                new.books = tuple(book._replace(file=intern(book.file)) for book in new.books)
            else:
                old.count += new.count
                old.on_record &= new.on_record
                old.books = (*old.books, *new.books)[: self._most_books]

    def proposals(self, language: Language) -> list[Proposal]:
        """All that was gathered, which is given up, in the order for reading."""
        groups = grouped(Counter(found.kind for found in self.found.values()))
        words = {kind: group.words(language) for kind, group in groups.items()}
        proposals = []
        while self.found:
            key, f = self.found.popitem()
            proposals.append(
                Proposal(
                    key,
                    words[f.kind],
                    f.field,
                    f.fixed,
                    f.heading,
                    f.fixed_heading,
                    f.codes,
                    f.count,
                    f.books,
                    f.message,
                    f.on_record,
                    f.later_forms,
                    f.stored,
                    f.stored_fixed,
                )
            )
        return in_order(proposals)

    def _change(self, outcome: Outcome, record: Record) -> Found:
        field, fixed = outcome.field, outcome.fixed
        key = field_key(field, fixed, ())
        if found := self.found.get(key):
            found.on_record &= outcome.on_record
            return found
        safe, after = outcome.when_safe, outcome.steps[-1].after
        old, new = (entry and DataField.from_content(*entry) for entry in (safe, after))
        codes = tuple(dict.fromkeys(step.code or "" for step in outcome.unsafe))
        self.found[key] = found = Found(
            kind_of(codes, old, new, self._engine.style),
            codes,
            field,
            fixed,
            self._heading(field, record),
            self._heading(fixed, record),
            outcome.codes,
            _ground(outcome, record) if any(step.by_record for step in outcome.unsafe) else "",
            outcome.on_record,
            _others([line_of_entry(safe)], field),
        )
        if record.is_irbis:
            place = _place_of(outcome.steps[0].origin)
            found.stored = record.spelling(place) or None
            found.stored_fixed = after and record.spelling(place, after)
        return found

    def _fault(self, finding: Finding, outcome: Outcome | None, record: Record) -> Found:
        rule = rules_by_code()[finding.code]
        field = outcome.field if outcome else finding.field
        codes = (finding.code,)
        key = field_key(field, None, codes)
        if key not in self.found:
            later = [line_of_entry(outcome.when_safe), outcome.fixed] if outcome else []
            self.found[key] = Found(
                ChangeKind(codes, ("no fix",)),
                codes,
                field,
                None,
                self._heading(field, record),
                None,
                codes,
                finding.message,
                rule.judges_items,
                _others(later, field),
            )
            origin = outcome and outcome.steps[0].origin
            self.found[key].stored = (
                record.spelling(_place_of(origin)) if origin else finding.stored
            )
        return self.found[key]

    def _heading(self, line: str, record: Record) -> str:
        if line[:3] not in NAME_TAGS:
            return ""
        clues = clues_for(record, *DataField.from_line(line).entry)
        return heading_text(
            line, self._engine.style, clues._replace(language=record_language(record))
        )


def in_order(proposals: Iterable[Proposal]) -> list[Proposal]:
    """Group by group, the largest first; within a group, in the order of the alphabet."""
    groups: dict[str, list[Proposal]] = {}
    for proposal in proposals:
        groups.setdefault(proposal.group, []).append(proposal)
    ordered = []
    for group in sorted(groups, key=lambda group: (-len(groups[group]), group)):
        ordered += sorted(groups[group], key=_place_in_group)
    return ordered


def _place_in_group(proposal: Proposal) -> tuple[str, str]:
    return sort_key(
        (proposal.fixed_heading or proposal.heading or proposal.field)[:60]
    ), proposal.key


def _ground(outcome: Outcome, record: Record) -> str:
    """What the example record has that bears on the change: its statements, or its other names."""
    first, last = outcome.steps[0], outcome.steps[-1]
    if first.host:
        return ""
    items = Items(record)
    if first.before and (not last.after or last.after[0] != first.before[0]):
        others = [line_of_entry(entry) for entry in items.own.entries if entry != first.before]
        return " ".join(others[:_MOST_GROUNDS]) + " …" * (len(others) > _MOST_GROUNDS)
    title = DataField.from_content("200", items.own.title)
    said = "".join(f"${code}{text}" for code, text in title.subfields if code in ("f", "g"))
    return said and f"200 {said}"


def _place_of(origin: Origin | None) -> int | None:
    return origin[1] if origin and isinstance(origin[1], int) else None


def _others(lines: list[str], field: str) -> tuple[str, ...]:
    return tuple(line for line in dict.fromkeys(lines) if line and line != field)


@lru_cache(maxsize=4096, typed=True)
def _shared(value: Any) -> Any:
    return value
