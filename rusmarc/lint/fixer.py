"""Makes a record's fixes, one at a time, until none is left."""

from functools import lru_cache
from typing import Literal, NamedTuple

from rusmarc.lint.items import CanHold, Item, Items
from rusmarc.lint.rule import REMOVED, RawFinding, Rule, Safety, safety_of
from rusmarc.lint.rule_set import RuleSet
from rusmarc.records.field import DataField
from rusmarc.records.layout import Entry
from rusmarc.records.record import Record

# Rules that undid each other's work would otherwise never stop.
_MOST_FIXES = 200
_FIELDS_REMEMBERED = 8192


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
        self._allowed = ("safe", "unsafe") if unsafe else ("safe",)
        self._remembered = lru_cache(_FIELDS_REMEMBERED)(self.field_changes)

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

    def field_changes(
        self, entry: Entry, host: str | None, can_hold: CanHold
    ) -> tuple[RawChange, ...]:
        """What the rules on single fields do to this one, in order, until none has a fix."""
        field = DataField.from_content(*entry)
        changes: list[RawChange] = []
        while field is not REMOVED and len(changes) < _MOST_FIXES:
            for rule, finding in self._rule_set.field_faults(field):
                if fix := self._allowed_fix(rule, finding, field, can_hold):
                    field, safety = fix
                    after = None if field is REMOVED else field.entry
                    changes.append(RawChange(rule.code, host, entry, after, safety))
                    entry = after or entry
                    break
            else:
                break
        return tuple(changes)

    def _fix_fields(self, item: Item, changes: list[RawChange]) -> None:
        # What an ИРБИС field can hold depends on its record, so nothing carries over.
        changes_of = self.field_changes if item.record.is_irbis else self._remembered
        at = 0
        while at < len(item.entries):
            if made := changes_of(item.entries[at], item.host_tag, item.can_hold(at)):
                changes += made
                item.replace(at, made[-1].after)
                if not made[-1].after:
                    continue  # the next field has moved into this place
            at += 1

    def _fix_item(self, item: Item) -> RawChange | None:
        """Make the first fix that a rule on whole items offers."""
        for at, rule, finding in self._rule_set.item_faults(item):
            if at is not None and (
                fix := self._allowed_fix(rule, finding, item.fields[at], item.can_hold(at))
            ):
                field, safety = fix
                before, after = item.entries[at], None if field is REMOVED else field.entry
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
