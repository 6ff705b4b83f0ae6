"""Makes the changes that the approved rows of an audit sheet ask for in one record."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rusmarc.access_points.definitions import NAME_TAGS, Dialect
from rusmarc.lint.engine import Engine
from rusmarc.lint.fixer import RawChange
from rusmarc.lint.items import Item, Items
from rusmarc.lint.rule import REMOVED, Context, RawFinding
from rusmarc.lint.rule_set import RuleSet
from rusmarc.messages import Message
from rusmarc.records.embedded import embedded_fields
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DataField
from rusmarc.records.irbis.typed import TypedContent
from rusmarc.records.layout import Entry
from rusmarc.reports.sheet_format import from_cell, to_cell
from rusmarc.review.applied import (
    CONTESTED,
    UNKNOWN_WORD,
    Applied,
    RowError,
    SkippedRow,
    TypedOver,
    check_fits,
    conflict,
    unwritable,
)
from rusmarc.review.merge import merged
from rusmarc.review.proposals import REMOVAL
from rusmarc.review.sheet import Approval
from rusmarc.review.sheet_cells import (
    LOST_LETTERS,
    check_letters,
    composed,
    looks_like_field,
    reads_as,
    typed_field,
    whole_number,
    word_of,
)
from rusmarc.review.typed import OTHER_TAG
from rusmarc.rules import rules_by_code

_STALE = Message(
    "Record {position} no longer has the field “{field}”.",
    "В записи {position} больше нет поля «{field}».",
)
_NOT_SURPLUS = Message(
    "Record {position} no longer has the fault for which “{field}” was to be removed.",
    "В записи {position} больше нет ошибки, из-за которой предлагалось удалить поле «{field}».",
)
_NO_PROPOSAL = Message(
    "The row proposes no field. Type the field as it should be, or put “delete” to remove it.",
    "В строке нет предлагаемого поля. Впишите исправленное поле или поставьте «удалить».",
)
_OWN_FIELD = Message("type a whole field", "впишите поле целиком")


class _Target(NamedTuple):
    """A field, and where it stands in the record or in its host."""

    item: Item
    origin: int
    field: DataField


class _Request(NamedTuple):
    """What one row asks a field to become."""

    row: Approval
    field: DataField  # as the row wants it, or REMOVED
    by_rule: bool  # it is just what the row's rule proposes


@dataclass
class FieldReview:
    """Applies an audit sheet. `rows` are the approved ones, by the position of their record."""

    rows: dict[int, list[Approval]]
    engine: Engine
    _rule_sets: dict[tuple[str, Dialect], RuleSet] = field(default_factory=dict)

    def apply(self, position: int, items: Items) -> Applied:
        if position not in self.rows:
            return Applied(items.own.record)
        return _RecordEdit(self, position, items).apply()

    def rule_set(self, code: str, dialect: Dialect) -> RuleSet:
        if (code, dialect) not in self._rule_sets:
            rule = rules_by_code().get(code)
            context = Context(self.engine.style, dialect, self.engine.authorities)
            self._rule_sets[code, dialect] = RuleSet([rule] if rule else [], context)
        return self._rule_sets[code, dialect]


class _RecordEdit:
    """The work on one record. Every row is matched against the record as it came."""

    def __init__(self, parent: FieldReview, position: int, items: Items) -> None:
        self.parent, self.position, self.items = parent, position, items
        self.record = items.own.record
        self.applied = Applied(self.record)

    def apply(self) -> Applied:
        rows = self.parent.rows[self.position]
        requests: dict[_Target, list[_Request]] = defaultdict(list)
        additions = []
        for row in rows:
            try:
                target = self._target(row)
                request = self._request(row, target)
                if row.doubt and not request.by_rule:
                    raise RowError(row.doubt)
                if self._is_addition(target, request.field):
                    additions.append(request)
                else:
                    requests[target].append(request)
            except RowError as error:
                self.applied.skipped.append(SkippedRow(row.place, error.message))
        try:
            self._make(requests, additions)
        except UnwritableError as error:
            return self.applied.undone(self.record, unwritable(self.position, error))
        return self.applied

    def _make(self, requests: dict[_Target, list[_Request]], additions: Sequence[_Request]) -> None:
        for target, asked in requests.items():
            if target.item.host and (new := self._with_all_requests(target, asked, target.field)):
                # Not `replace`: the item's fields must stay as the sheet knew them.
                target.item.edits[target.origin] = None if new is REMOVED else new.entry
        # Embedded fields move no field of the record, so the places still hold.
        record = self.items.edited()
        edits: dict[int, list[Entry]] = {}
        for target, asked in requests.items():
            if not target.item.host:
                fields = record.select(frozenset([target.field.tag]))
                now = next(DataField.from_content(*f[1:]) for f in fields if f[0] == target.origin)
                if new := self._with_all_requests(target, asked, now):
                    edits[target.origin] = [] if new is REMOVED else [(new.tag, new.content)]
        self.applied.record = record.edited(edits) if edits else record
        for request in additions:
            self._add(request)

    def _targets(self, tag: str) -> Iterator[_Target]:
        for place, _, content in self.record.select(frozenset([tag])):
            yield _Target(self.items.own, place, DataField.from_content(tag, content))
        for item in self.items.all:
            for start, _, inner in embedded_fields(item.host[1]) if item.host else ():
                if inner.tag == tag:
                    yield _Target(item, start, inner)

    def _target(self, row: Approval) -> _Target:
        text = row.field
        tag = text.strip()[:3]
        targets = list(self._targets(tag)) if tag.isascii() and tag.isdigit() else []
        if row.host is not None:
            host = whole_number(row.host)
            targets = [s for s in targets if s.item.host_tag == (str(host) if host else None)]
        targets = [s for s in targets if composed(to_cell(s.field.line)) == to_cell(text)] or [
            s for s in targets if reads_as(s.field.line, text)
        ]
        if row.stored.strip() and self.record.is_irbis:
            targets = [s for s in targets if reads_as(self._spelling(s) or "", row.stored)]
        if not targets:
            raise RowError(_STALE.fill(position=self.position, field=row.stored.strip() or text))
        if len(targets) > 1:
            # Of identical fields, each has its own row, in order, if the rule finds fault with it.
            targets = [s for s in targets if self._findings(row, s, s.field)] or targets
        if row.contested and row.repeats > len(targets):
            raise RowError(CONTESTED)
        return targets[min(row.repeat, len(targets) - 1)]

    def _findings(self, row: Approval, target: _Target, field: DataField) -> list[RawFinding]:
        """What the row's rule would find if this field stood in the target."""
        dialect = self.parent.engine.dialect or self.items.dialect
        rule_set = self.parent.rule_set(row.code.strip(), dialect)
        findings = [finding for _, finding in rule_set.field_findings(field)]
        if target.origin in target.item.origins and field.tag in NAME_TAGS:
            at = target.item.origins.index(target.origin)
            item = target.item.supposing(at, field)
            findings += [
                finding for found, _, finding in rule_set.item_findings(item) if found == at
            ]
        return findings

    def _request(self, row: Approval, target: _Target) -> _Request:
        decision = row.decision
        word = word_of(decision)
        if word == "delete":
            return _Request(row, REMOVED, False)
        if self.record.is_irbis and (own := self._typed_as_stored(row, target)):
            return _Request(row, own, False)
        if not word and not looks_like_field(decision):
            raise RowError(UNKNOWN_WORD.fill(text=decision.strip(), own=_OWN_FIELD))
        text = row.fixed if word else decision
        proposals = _proposals(self._findings(row, target, target.field))
        if not text.strip() or word_of(text) == "delete":
            # Unless the cataloguer typed “delete”, a field goes only if the rule still says so.
            if text.strip() and row.changed:
                return _Request(row, REMOVED, False)
            if REMOVED in proposals and not row.changed:
                return _Request(row, REMOVED, True)
            stale = _NOT_SURPLUS.fill(position=self.position, field=row.field)
            raise RowError(stale if text.strip() else _NO_PROPOSAL)
        may_be_spoilt = row.in_code_page or not row.changed or "?" in text
        for proposal in proposals:
            exact = composed(to_cell(proposal.line)) == to_cell(text)
            if exact or (word and may_be_spoilt and reads_as(proposal.line, text)):
                return _Request(row, proposal, True)
        return _Request(row, self._typed(row, text, target.field), False)

    def _spelling(self, target: _Target, line: str = "") -> str | None:
        """The target as ИРБИС spells it, or else how the field in this line would be stored."""
        if not looks_like_field(line):
            return self.record.spelling(target.origin)
        return self.record.spelling(_name_place(target), DataField.from_line(from_cell(line)).entry)

    def _typed_as_stored(self, row: Approval, target: _Target) -> DataField | None:
        """The field that was typed in ИРБИС's spelling: as the decision, or over a proposal."""
        texts = [row.fixed] if word_of(row.decision) else [row.decision]
        if word_of(row.decision) and self._is_stored_cell_edited(row, target):
            texts.append(row.stored_fixed)
        for text in texts:
            try:
                field = self.record.typed(_name_place(target), from_cell(text))
            except UnwritableError as error:
                raise RowError(error.cause) from None
            if field:
                check_letters(text, self._spelling(target) or "", in_code_page=row.in_code_page)
                return field
        return None

    def _is_stored_cell_edited(self, row: Approval, target: _Target) -> bool:
        """Whether `stored_fixed` has parted from a `fixed` that is as the sheet was made."""
        if row.changed or not row.stored_fixed.strip():
            return False
        if not looks_like_field(row.fixed):
            return True
        proposals = _proposals(self._findings(row, target, target.field))
        if row.changed is None and not any(reads_as(one.line, row.fixed) for one in proposals):
            return False
        return not reads_as(self._spelling(target, row.fixed) or "", row.stored_fixed)

    def _typed(self, row: Approval, text: str, old: DataField) -> DataField:
        """The cell's field, with any letters put back that the old field lost in the sheet."""
        field = typed_field(text, old)
        seen = from_cell(row.field)
        if seen.strip() != composed(old.line).strip() and field.tag[0] == old.tag[0]:
            restored = merged(seen, old.line, field.line)
            if restored is None:
                raise RowError(LOST_LETTERS.fill(text=text))
            field = DataField.from_line(restored)
        check_letters(field.line, old.line, in_code_page=row.in_code_page)
        return field

    def _is_addition(self, target: _Target, new: DataField) -> bool:
        """Whether a name was typed on a row about the title. Raises if the title would be lost."""
        old = target.field
        if new.tag == old.tag or (
            old.tag in NAME_TAGS and (new is REMOVED or new.tag in NAME_TAGS)
        ):
            return False
        if old.tag == "200" and new.tag in NAME_TAGS and not target.item.host:
            return True
        raise RowError(OTHER_TAG.fill(old=old.tag, new=new.tag or "7XX"))

    def _with_all_requests(
        self, target: _Target, requests: list[_Request], now: DataField
    ) -> DataField | None:
        """The field after every row's change; None if it stays as it is, or the rows conflict."""
        order = list(rules_by_code())
        requests.sort(key=lambda r: order.index(r.row.code.strip()) if r.by_rule else -1)
        if any(request.field is REMOVED for request in requests):
            steps = [r for r in requests if r.field is REMOVED or not _is_proposal(r)]
        else:
            steps = requests
        places = [request.row.place for request in requests]
        changes = []
        field = now
        try:
            for request in steps:
                new = self._with_request(target, field, request, all(map(_is_proposal, requests)))
                if new is None:
                    raise RowError(conflict(places))
                if new != field:
                    change = _change(request, target.item.host_tag, field, new)
                    host = target.item.host
                    changes.append(change._replace(origin=(host[0] if host else -1, target.origin)))
                field = new
            if field is not REMOVED and field != now:
                check_fits(target.item, target.origin, field, self.position)
        except RowError as error:
            self.applied.skipped += [SkippedRow(place, error.message) for place in places]
            return None
        self.applied.done += places
        self.applied.changes += changes
        if typed := next((r.row for r in requests if not _is_proposal(r)), None):
            line = REMOVAL if field is REMOVED else field.line
            self.applied.typed.append(TypedOver(target.field.line, line, typed.code.strip()))
        return field if changes else None

    def _with_request(
        self, target: _Target, field: DataField, request: _Request, rerun: bool
    ) -> DataField | None:
        """`field`, which other rows may have changed, with one more row's change."""
        if field in (target.field, request.field):
            return request.field
        if REMOVED in (field, request.field):
            return None
        line = merged(target.field.line, field.line, request.field.line)
        # Merging lines would lose what was typed into subfields that RUSMARC does not show.
        is_exact = any(isinstance(one.content, TypedContent) for one in (field, request.field))
        both = DataField.from_line(line) if line and not is_exact else None
        if not request.by_rule:
            return both
        findings = self._findings(request.row, target, field)
        if not findings:
            return field  # an earlier row has mended this fault too
        again = _proposals(findings)
        # Merging adds nothing that was not on the sheet, but only the rule can vouch for its sense.
        if both and {*again} & {both, *_proposals(self._findings(request.row, target, both))}:
            return both
        # What a cataloguer typed is never rewritten by a rule.
        return again[0] if again and rerun else None

    def _add(self, request: _Request) -> None:
        record, new = self.applied.record, (request.field.tag, request.field.content)
        entries = record.entries()
        row = request.row
        self.applied.done.append(row.place)
        if not _is_proposal(request):
            self.applied.typed.append(
                TypedOver(from_cell(row.field), request.field.line, row.code.strip())
            )
        if all(found[1:] != new for found in record.select(frozenset([new[0]]))):
            at = max(n for n, (tag, _) in enumerate(entries) if tag <= new[0])
            self.applied.record = record.edited({at: [entries[at], new]})
            self.applied.changes.append(_change(request, None, None, request.field))


def _name_place(target: _Target) -> int | None:
    """Where a typed name goes. On a row about the title, it is a new field."""
    return target.origin if target.field.tag in NAME_TAGS else None


def _proposals(findings: Sequence[RawFinding]) -> list[DataField]:
    return [finding.fixed for finding in findings if finding.fixed]


def _is_proposal(request: _Request) -> bool:
    """Whether the row was only marked yes, as far as anything shows."""
    untouched = request.row.changed == frozenset() and word_of(request.row.decision) == "yes"
    return request.by_rule or untouched


def _change(
    request: _Request, host: str | None, before: DataField | None, after: DataField
) -> RawChange:
    code = request.row.code.strip() or None
    old, new = before.entry if before else None, None if after is REMOVED else after.entry
    return RawChange(code, host, old, new, "approved" if _is_proposal(request) else "typed")
