"""Makes a record's fixes, one at a time, until none is left."""

from typing import Literal, NamedTuple

from rusmarc.access_points.stand_in import STAND_IN, NeedsRealName, masked
from rusmarc.lint.items import CanHold, Item, Items, can_hold_in
from rusmarc.lint.rule import REMOVED, RawFinding, Rule, Safety, safety_of
from rusmarc.lint.rule_set import RuleSet
from rusmarc.memo import Memo
from rusmarc.records.field import DataField
from rusmarc.records.layout import Entry
from rusmarc.records.record import Record

# Rules that undid each other's work would otherwise never stop.
_MOST_STEPS = 200


class RawChange(NamedTuple):
    """One change to one field."""

    code: str | None  # of the rule, if one asked for it
    host: str | None
    before: Entry | None  # None for a new field
    after: Entry | None  # None where the field goes
    how: Safety | Literal["approved", "typed"]  # the last two come from a review sheet


# Each fix of a field as its rule's code, the tag and content that it leaves, and its safety;
# then whether that is all, or the next depends on the real surname.
_Course = tuple[list[tuple[str, str, str, Safety]], bool]


class Fixer:
    def __init__(self, rule_set: RuleSet, *, unsafe: bool) -> None:
        self._rule_set = rule_set
        self._allowed = ("safe", "unsafe") if unsafe else ("safe",)
        self._courses = Memo(f"fixes {rule_set.context.dialect} {unsafe}", self._course)

    def fixed(self, items: Items) -> tuple[Record, list[RawChange]]:
        steps: list[RawChange] = []
        if items.links:
            self._settle_fields(items.links, steps)
            if steps:
                # A mended linking field may show embedded fields that were hidden in it.
                items = Items(items.edited())
        for item in items.all:
            self._settle_fields(item, steps)
            for _ in range(_MOST_STEPS + 2 * len(item.entries)):
                if not self._mend_item(item, steps):
                    break
                self._settle_fields(item, steps)
        return items.edited() if steps else items.own.record, steps

    def _settle_fields(self, item: Item, steps: list[RawChange]) -> None:
        at = 0
        while at < len(item.entries):
            entry = item.entries[at]
            if item.record.is_irbis:
                surname, course = "", self._course(*entry, None, item.can_hold(at))
            else:
                surname, pattern = masked(*entry)
                course = self._courses[entry[0], pattern, item.record.page]
            mended = _followed(course, entry, surname, item, steps)
            if mended and not course[1]:
                course = self._courses[*mended, item.record.page]
                mended = _followed(course, mended, "", item, steps)
            if mended is not entry:
                item.replace(at, mended)
            at += bool(mended)

    def _course(
        self, tag: str, content: str, page: str | None, can_hold: CanHold | None = None
    ) -> _Course:
        field = DataField.from_content(tag, content)
        course: list[tuple[str, str, str, Safety]] = []
        try:
            while field is not REMOVED and len(course) < _MOST_STEPS:
                for rule, fault in self._rule_set.field_faults(field):
                    if fix := self._allowed_fix(rule, fault, field, can_hold or can_hold_in(page)):
                        field = fix[0]
                        course.append((rule.code, field.tag, field.content, fix[1]))
                        break
                else:
                    break
        except NeedsRealName:
            return course, False
        return course, True

    def _mend_item(self, item: Item, steps: list[RawChange]) -> bool:
        for at, rule, fault in self._rule_set.item_faults(item):
            if at is not None and (
                fix := self._allowed_fix(rule, fault, item.fields[at], item.can_hold(at))
            ):
                after = None if fix[0] is REMOVED else fix[0].entry
                steps.append(RawChange(rule.code, item.host_tag, item.entries[at], after, fix[1]))
                item.replace(at, after)
                return True
        return False

    def _allowed_fix(
        self, rule: Rule, fault: RawFinding, field: DataField, can_hold: CanHold
    ) -> tuple[DataField, Safety] | None:
        safety = safety_of(rule, fault, field, can_hold)
        return (fault.fixed, safety) if fault.fixed and safety and safety in self._allowed else None


def _followed(
    course: _Course, entry: Entry, surname: str, item: Item, steps: list[RawChange]
) -> Entry | None:
    """The field at the end of the course, with each step on the way noted."""
    for code, tag, content, safety in course[0]:
        after = (tag, content.replace(STAND_IN, surname) if surname else content)
        steps.append(RawChange(code, item.host_tag, entry, after if tag else None, safety))
        if not tag:
            return None
        entry = after
    return entry
