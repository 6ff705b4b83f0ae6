"""Makes a record's fixes, one at a time, until none is left."""

from typing import NamedTuple

from rusmarc.headings.stand_in import STAND_IN, NeedsRealName, masked
from rusmarc.memo import Memo
from rusmarc.records.field import DataField
from rusmarc.records.record import Record
from rusmarc.rules.checker import Checker
from rusmarc.rules.items import Item, Items
from rusmarc.rules.registry import rules_by_code
from rusmarc.rules.rule import REMOVED, Fault, Rule, Safety, safety_of

# Rules that undid each other's work would otherwise never stop.
_MOST_STEPS = 200


class Step(NamedTuple):
    """One change that `fix` made."""

    rule: Rule
    host: str | None
    before: DataField
    after: DataField
    safety: Safety


# Each fix of a field as its rule's code, the tag and content that it leaves, and its safety;
# then whether that is all, or the next depends on the real surname.
_Course = tuple[list[tuple[str, str, str, Safety]], bool]


class Fixer:
    def __init__(self, checker: Checker, *, unsafe: bool) -> None:
        self._checker = checker
        self._allowed = ("safe", "unsafe") if unsafe else ("safe",)
        self._course = Memo(f"fixes {checker.practice.dialect} {unsafe}", self._work_out)

    def fixed(self, items: Items) -> tuple[Record, list[Step]]:
        steps: list[Step] = []
        if items.links:
            self._settle_fields(items.links, steps)
            if steps:
                # A mended linking field may show embedded fields that were hidden in it.
                items = Items(items.edited())
        for item in items.all:
            self._settle_fields(item, steps)
            for _ in range(_MOST_STEPS + 2 * len(item.fields)):
                if not self._mend_item(item, steps):
                    break
                self._settle_fields(item, steps)
        return items.edited() if steps else items.own.record, steps

    def _settle_fields(self, item: Item, steps: list[Step]) -> None:
        at = 0
        while at < len(item.fields):
            field = item.fields[at]
            mended = self._settled(field, item, steps, *masked(field.tag, field.content))
            if mended is not field:
                item.replace(at, None if mended is REMOVED else mended)
            at += mended is not REMOVED

    def _settled(
        self, field: DataField, item: Item, steps: list[Step], surname: str, content: str
    ) -> DataField:
        course, whole = self._course[field.tag, content, item.record.page]
        for code, tag, left, safety in course:
            left = left.replace(STAND_IN, surname) if surname else left
            after = DataField.from_content(tag, left) if tag else REMOVED
            steps.append(Step(rules_by_code()[code], item.host_tag, field, after, safety))
            field = after
        return (
            field if whole or not surname else self._settled(field, item, steps, "", field.content)
        )

    def _work_out(self, tag: str, content: str, page: str | None) -> _Course:
        field = DataField.from_content(tag, content)
        course: list[tuple[str, str, str, Safety]] = []
        try:
            while field is not REMOVED and len(course) < _MOST_STEPS:
                for rule, fault in self._checker.field_faults(field):
                    if fix := self._allowed_fix(rule, fault, field, page):
                        field = fix[0]
                        course.append((rule.code, field.tag, field.content, fix[1]))
                        break
                else:
                    break
        except NeedsRealName:
            return course, False
        return course, True

    def _mend_item(self, item: Item, steps: list[Step]) -> bool:
        for at, rule, fault in self._checker.item_faults(item):
            if at is not None and (
                fix := self._allowed_fix(rule, fault, item.fields[at], item.record.page)
            ):
                steps.append(Step(rule, item.host_tag, item.fields[at], *fix))
                item.replace(at, None if fix[0] is REMOVED else fix[0])
                return True
        return False

    def _allowed_fix(
        self, rule: Rule, fault: Fault, field: DataField, page: str | None
    ) -> tuple[DataField, Safety] | None:
        safety = safety_of(rule, fault, field, page)
        return (fault.fixed, safety) if fault.fixed and safety and safety in self._allowed else None
