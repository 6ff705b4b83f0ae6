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
from rusmarc.records.layout import Entry
from rusmarc.reports.sheet_format import DECISION, from_cell, to_cell
from rusmarc.review import outcome as review
from rusmarc.review.merge import merged
from rusmarc.review.outcome import Applied, Problem, RowError
from rusmarc.review.sheet import Approval
from rusmarc.review.sheet_cells import (
    LOST_LETTERS,
    check_letters,
    looks_like_field,
    reads_as,
    typed_field,
    whole_number,
    word_of,
)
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
_OTHER_TAG = Message(
    "The row is about field {old}, which cannot be removed here or replaced by a {new}.",
    "Строка относится к полю {old}: его нельзя здесь удалить или заменить полем {new}.",
)
_OWN_FIELD = Message("type a whole field", "впишите поле целиком")


class _Spot(NamedTuple):
    """A field, and where it stands in the record or in its host."""

    item: Item
    origin: int
    field: DataField


class _Wish(NamedTuple):
    row: Approval
    field: DataField  # as the row wants it, or REMOVED
    by_rule: bool  # it is just what the row's rule proposes


@dataclass
class FieldReview:
    """The approved rows by the position of their record. It pickles until it is first used."""

    rows: dict[int, list[Approval]]
    engine: Engine
    _checkers: dict[tuple[str, Dialect], RuleSet] = field(default_factory=dict)

    def apply(self, position: int, items: Items) -> Applied:
        if position not in self.rows:
            return Applied(items.own.record)
        return _Edit(self, position, items).outcome()

    def rule_set(self, code: str, dialect: Dialect) -> RuleSet:
        if (code, dialect) not in self._checkers:
            rule = rules_by_code().get(code)
            context = Context(self.engine.style, dialect, self.engine.authorities)
            self._checkers[code, dialect] = RuleSet([rule] if rule else [], context)
        return self._checkers[code, dialect]


class _Edit:
    """The work on one record. Every row is matched against the record as it came."""

    def __init__(self, parent: FieldReview, position: int, items: Items) -> None:
        self.parent, self.position, self.items = parent, position, items
        self.record = items.own.record
        self.result = Applied(self.record)

    def outcome(self) -> Applied:
        rows = self.parent.rows[self.position]
        wishes: dict[_Spot, list[_Wish]] = defaultdict(list)
        additions = []
        for row in rows:
            try:
                spot = self._spot(row)
                wish = self._wish(row, spot)
                if self._is_addition(spot, wish.field):
                    additions.append(wish)
                else:
                    wishes[spot].append(wish)
            except RowError as error:
                self.result.problems.append(Problem(row.place, error.message))
        try:
            self._make(wishes, additions)
        except UnwritableError as error:
            return self.result.undone(self.record, review.unwritable(self.position, error))
        return self.result

    def _make(self, wishes: dict[_Spot, list[_Wish]], additions: Sequence[_Wish]) -> None:
        for spot, group in wishes.items():
            if spot.item.host and (new := self._settled(spot, group, spot.field)):
                # Not `replace`: the item's fields must stay as the sheet knew them.
                spot.item.edits[spot.origin] = None if new is REMOVED else new.entry
        # Embedded fields move no field of the record, so the places still hold.
        record = self.items.edited()
        edits: dict[int, list[Entry]] = {}
        for spot, group in wishes.items():
            if not spot.item.host:
                fields = record.select(frozenset([spot.field.tag]))
                now = next(DataField.from_content(*f[1:]) for f in fields if f[0] == spot.origin)
                if new := self._settled(spot, group, now):
                    edits[spot.origin] = [] if new is REMOVED else [(new.tag, new.content)]
        self.result.record = record.edited(edits) if edits else record
        for wish in additions:
            self._add(wish)

    def _spots(self, tag: str) -> Iterator[_Spot]:
        for place, _, content in self.record.select(frozenset([tag])):
            yield _Spot(self.items.own, place, DataField.from_content(tag, content))
        for item in self.items.all:
            for start, _, inner in embedded_fields(item.host[1]) if item.host else ():
                if inner.tag == tag:
                    yield _Spot(item, start, inner)

    def _spot(self, row: Approval) -> _Spot:
        text = row["field"]
        tag = text.strip()[:3]
        spots = list(self._spots(tag)) if tag.isascii() and tag.isdigit() else []
        if "host" in row.cells:
            host = whole_number(row["host"])
            spots = [s for s in spots if s.item.host_tag == (str(host) if host else None)]
        spots = [s for s in spots if to_cell(s.field.line) == to_cell(text)] or [
            s for s in spots if reads_as(s.field.line, text)
        ]
        if not spots:
            raise RowError(_STALE.fill(position=self.position, field=text))
        if len(spots) > 1:
            # Of identical fields, each has its own row, in order, if the rule finds fault with it.
            spots = [s for s in spots if self._faults(row, s, s.field)] or spots
        if row.contested and row.twins > len(spots):
            raise RowError(review.CONTESTED)
        return spots[min(row.twin, len(spots) - 1)]

    def _faults(self, row: Approval, spot: _Spot, field: DataField) -> list[RawFinding]:
        """What the row's rule would find if this field stood in the spot."""
        dialect = self.parent.engine.dialect or self.items.dialect
        rule_set = self.parent.rule_set(row["code"].strip(), dialect)
        faults = [fault for _, fault in rule_set.field_faults(field)]
        if spot.origin in spot.item.origins and field.tag in NAME_TAGS:
            at = spot.item.origins.index(spot.origin)
            item = spot.item.supposing(at, field)
            faults += [fault for found, _, fault in rule_set.item_faults(item) if found == at]
        return faults

    def _wish(self, row: Approval, spot: _Spot) -> _Wish:
        decision = row[DECISION]
        word = word_of(decision)
        if word == "delete":
            return _Wish(row, REMOVED, False)
        if not word and not looks_like_field(decision):
            raise RowError(review.UNKNOWN_WORD.fill(text=decision.strip(), own=_OWN_FIELD))
        text = row["fixed"] if word else decision
        proposals = _proposals(self._faults(row, spot, spot.field))
        if not text.strip() or word_of(text) == "delete":
            # Unless she asked for it herself, a field goes only while it is still one too many.
            if text.strip() and row.changed:
                return _Wish(row, REMOVED, False)
            if REMOVED in proposals and not row.changed:
                return _Wish(row, REMOVED, True)
            stale = _NOT_SURPLUS.fill(position=self.position, field=row["field"])
            raise RowError(stale if text.strip() else _NO_PROPOSAL)
        may_be_spoilt = row.narrow or not row.changed or "?" in text
        for proposal in proposals:
            exact = to_cell(proposal.line) == to_cell(text)
            if exact or (word and may_be_spoilt and reads_as(proposal.line, text)):
                return _Wish(row, proposal, True)
        return _Wish(row, self._typed(row, text, spot.field), False)

    def _typed(self, row: Approval, text: str, old: DataField) -> DataField:
        """The cell's field, with any letters put back that the old field lost in the sheet."""
        field = typed_field(text, old)
        seen = from_cell(row["field"])
        if seen.strip() != old.line.strip() and field.tag[0] == old.tag[0]:
            restored = merged(seen, old.line, field.line)
            if restored is None:
                raise RowError(LOST_LETTERS.fill(text=text))
            field = DataField.from_line(restored)
        check_letters(field.line, old.line, narrow=row.narrow)
        return field

    def _is_addition(self, spot: _Spot, new: DataField) -> bool:
        """Whether a name was typed on a row about the title. Raises if the title would be lost."""
        old = spot.field
        if new.tag == old.tag or (
            old.tag in NAME_TAGS and (new is REMOVED or new.tag in NAME_TAGS)
        ):
            return False
        if old.tag == "200" and new.tag in NAME_TAGS and not spot.item.host:
            return True
        raise RowError(_OTHER_TAG.fill(old=old.tag, new=new.tag or "7XX"))

    def _settled(self, spot: _Spot, wishes: list[_Wish], now: DataField) -> DataField | None:
        """The field with all its wishes granted; None if it stays, or they cannot all be."""
        order = list(rules_by_code())
        wishes.sort(key=lambda w: order.index(w.row["code"].strip()) if w.by_rule else -1)
        if any(wish.field is REMOVED for wish in wishes):
            steps = [w for w in wishes if w.field is REMOVED or not _is_proposal(w)]
        else:
            steps = wishes
        places = [wish.row.place for wish in wishes]
        changes = []
        field = now
        try:
            for wish in steps:
                new = self._granted(spot, field, wish, all(map(_is_proposal, wishes)))
                if new is None:
                    raise RowError(review.conflict(places))
                if new != field:
                    changes.append(_change(wish, spot.item.host_tag, field, new))
                field = new
            if field is not REMOVED and field != now:
                review.check_fits(spot.item, spot.origin, field, self.position)
        except RowError as error:
            self.result.problems += [Problem(place, error.message) for place in places]
            return None
        self.result.done += places
        self.result.changes += changes
        return field if changes else None

    def _granted(self, spot: _Spot, field: DataField, wish: _Wish, rerun: bool) -> DataField | None:
        """`field`, which other rows may have changed, with one more row's change."""
        if field in (spot.field, wish.field):
            return wish.field
        if REMOVED in (field, wish.field):
            return None
        line = merged(spot.field.line, field.line, wish.field.line)
        both = DataField.from_line(line) if line else None
        if not wish.by_rule:
            return both
        faults = self._faults(wish.row, spot, field)
        if not faults:
            return field  # an earlier row has mended this fault too
        again = _proposals(faults)
        # Merging adds nothing that was not on the sheet, but only the rule can vouch for its sense.
        if both and {*again} & {both, *_proposals(self._faults(wish.row, spot, both))}:
            return both
        # What a cataloguer typed is never rewritten by a rule.
        return again[0] if again and rerun else None

    def _add(self, wish: _Wish) -> None:
        record, new = self.result.record, (wish.field.tag, wish.field.content)
        entries = record.entries()
        self.result.done.append(wish.row.place)
        if new not in entries:
            at = max(n for n, (tag, _) in enumerate(entries) if tag <= new[0])
            self.result.record = record.edited({at: [entries[at], new]})
            self.result.changes.append(_change(wish, None, None, wish.field))


def _proposals(faults: Sequence[RawFinding]) -> list[DataField]:
    return [fault.fixed for fault in faults if fault.fixed]


def _is_proposal(wish: _Wish) -> bool:
    """Whether the row was only marked yes, as far as anything shows."""
    untouched = wish.row.changed == frozenset() and word_of(wish.row[DECISION]) == "yes"
    return wish.by_rule or untouched


def _change(wish: _Wish, host: str | None, before: DataField | None, after: DataField) -> RawChange:
    code = wish.row["code"].strip() or None
    old, new = before.entry if before else None, None if after is REMOVED else after.entry
    return RawChange(code, host, old, new, "approved" if _is_proposal(wish) else "typed")
