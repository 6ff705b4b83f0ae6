"""Makes a record's fixes, one at a time, until none is left."""

from typing import Literal, NamedTuple

from rusmarc.access_points.stand_in import STAND_IN, FieldCache
from rusmarc.lint.items import CanHold, Item, Items
from rusmarc.lint.rule import REMOVED, RawFinding, Rule, Safety, safety_of
from rusmarc.lint.rule_set import RuleSet
from rusmarc.records.field import DataField
from rusmarc.records.layout import Entry
from rusmarc.records.record import Record

# Rules that undid each other's work would otherwise never stop.
_MOST_FIXES = 200


class RawChange(NamedTuple):
    """One change to one field."""

    code: str | None  # of the rule, if one asked for it
    host: str | None
    before: Entry | None  # None for a new field
    after: Entry | None  # None where the field goes
    how: Safety | Literal["approved", "typed"]  # the last two come from a review sheet


class Fixer:
    def __init__(self, rule_set: RuleSet, *, unsafe: bool) -> None:
        self._rule_set = rule_set
        self._allowed: tuple[Safety, ...] = ("safe", "unsafe") if unsafe else ("safe",)
        self._cache = FieldCache(
            self._changes_of,
            _with_surname,
            lambda changes: [change.after[1] for change in changes if change.after],
        )

    def fixed(self, items: Items) -> tuple[Record, list[RawChange]]:
        """The record with every allowed fix made, and those fixes in order."""
        changes: list[RawChange] = []
        if items.links:
            self._fix_fields(items.links, changes)
            if changes:
                # A mended linking field may show embedded fields that were hidden in it.
                items = Items(items.edited())
        for item in items.all:
            self._fix_fields(item, changes)
            for _ in range(_MOST_FIXES + 2 * len(item.entries)):
                if not (change := self._fix_item(item)):
                    break
                changes.append(change)
                self._fix_fields(item, changes)
        return items.edited() if changes else items.own.record, changes

    def field_changes(self, entry: Entry, host: str | None, can_hold: CanHold) -> list[RawChange]:
        """What the rules on single fields do to this one, in order, until none has a fix."""
        field = DataField.from_content(*entry)
        changes: list[RawChange] = []
        while field is not REMOVED and len(changes) < _MOST_FIXES:
            for rule, finding in self._rule_set.field_findings(field):
                if fix := self._allowed_fix(rule, finding, field, can_hold):
                    field, safety = fix
                    before = changes[-1].after if changes else entry
                    changes.append(RawChange(rule.code, host, before, _entry_of(field), safety))
                    break
            else:
                break
        return changes

    def _fix_fields(self, item: Item, changes: list[RawChange]) -> None:
        # What an ИРБИС field can hold depends on its whole record, so nothing carries over.
        changes_of = self._changes_of if item.record.is_irbis else self._cache.result
        at = 0
        while at < len(item.entries):
            if made := changes_of(*item.entries[at], item.host_tag, item.can_hold(at)):
                changes += made
                item.replace(at, made[-1].after)
                if not made[-1].after:
                    continue  # the next field has moved into this place
            at += 1

    def _changes_of(
        self, tag: str, content: str, host: str | None, can_hold: CanHold
    ) -> list[RawChange]:
        return self.field_changes((tag, content), host, can_hold)

    def _fix_item(self, item: Item) -> RawChange | None:
        """Make the first fix that a rule on whole items offers."""
        for at, rule, finding in self._rule_set.item_findings(item):
            if at is not None and (
                fix := self._allowed_fix(rule, finding, item.fields[at], item.can_hold(at))
            ):
                field, safety = fix
                before, after = item.entries[at], _entry_of(field)
                item.replace(at, after)
                return RawChange(rule.code, item.host_tag, before, after, safety)
        return None

    def _allowed_fix(
        self, rule: Rule, finding: RawFinding, field: DataField, can_hold: CanHold
    ) -> tuple[DataField, Safety] | None:
        safety = safety_of(rule, finding, field, can_hold)
        if finding.fixed and safety and safety in self._allowed:
            return finding.fixed, safety
        return None


def _entry_of(field: DataField) -> Entry | None:
    return None if field is REMOVED else field.entry


def _with_surname(changes: list[RawChange], surname: str) -> list[RawChange]:
    def named(entry: Entry | None) -> Entry | None:
        return entry and (entry[0], entry[1].replace(STAND_IN, surname))

    return [RawChange(c.code, c.host, named(c.before), named(c.after), c.how) for c in changes]
