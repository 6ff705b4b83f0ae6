"""Audits and fixes one record at a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from dataclasses import field as attribute
from functools import cached_property
from typing import Any, NamedTuple

from rusmarc.headings.definitions import DIALECTS, Dialect
from rusmarc.headings.style import Style
from rusmarc.messages import Language
from rusmarc.records.field import DataField
from rusmarc.records.record import Record
from rusmarc.rules.checker import Checker
from rusmarc.rules.items import Item, Items
from rusmarc.rules.lookup import AuthorityFile
from rusmarc.rules.registry import rules_by_code
from rusmarc.rules.rule import REMOVED, Fault, Practice, Rule, Safety, Severity
from rusmarc.rules.wording import clause_of, line_of, message_of

# Each step mends one fault. Rules that undid each other's work would otherwise never stop.
_MOST_STEPS = 1000


class Remark(NamedTuple):
    """A finding, as the cells of a report's row."""

    tag: str
    host: str | None
    code: str
    name: str
    severity: Severity
    message: str
    clause: str
    field: str
    fix: Safety | None
    fixed: str | None  # empty where the fix removes the field


class Step(NamedTuple):
    """One change that `fix` made."""

    rule: Rule
    host: str | None
    before: DataField
    after: DataField
    safety: Safety


@dataclass
class Linter:
    """The chosen rules and what they judge by. It pickles until it is first used."""

    style: Style
    codes: tuple[str, ...]
    severities: Mapping[str, Severity] = attribute(default_factory=dict)
    dialect: Dialect | None = None  # told from each record unless it is given
    language: Language = "en"
    authorities: AuthorityFile | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name[0] != "_"}

    def audit(self, items: Items) -> list[Remark]:
        checker = self._checkers["all"][self.dialect or items.dialect]
        practice = checker.practice
        remarks = []
        for item in (items.links, *items.all) if items.links else items.all:
            for field in item.fields:
                for rule, fault in checker.field_faults(field):
                    remarks.append(self._remark(rule, fault, field, item, practice))
            if item is not items.links:
                for at, rule, fault in checker.item_faults(item):
                    field = _subject(item, at, rule)
                    remarks.append(self._remark(rule, fault, field, item, practice))
        return remarks

    def fix(self, items: Items, *, unsafe: bool = False) -> tuple[Record, list[Step]]:
        """The record with every fix made that is allowed, and again until none is left."""
        checker = self._checkers["unsafe" if unsafe else "safe"][self.dialect or items.dialect]
        steps: list[Step] = []
        if items.links:
            _settle_fields(items.links, checker, unsafe, steps)
            if steps:
                # A mended linking field may show embedded fields that were hidden in it.
                items = Items(items.edited())
        for item in items.all:
            _settle_fields(item, checker, unsafe, steps)
            while len(steps) < _MOST_STEPS and _mend_item(item, checker, unsafe, steps):
                _settle_fields(item, checker, unsafe, steps)
        return items.edited() if steps else items.own.record, steps

    def _remark(
        self, rule: Rule, fault: Fault, field: DataField, item: Item, practice: Practice
    ) -> Remark:
        safety = safety_of(rule, fault, field, item.record)
        return Remark(
            field.tag,
            item.host_tag,
            rule.code,
            rule.name,
            self.severities.get(rule.code, rule.severity),
            message_of(rule, fault, field, self.language),
            clause_of(rule, field.tag, practice),
            field.line,
            safety,
            line_of(fault.fixed) if fault.fixed and safety else None,
        )

    @cached_property
    def _checkers(self) -> dict[str, dict[Dialect, Checker]]:
        rules = [rules_by_code()[code] for code in self.codes]
        sets = {
            "all": rules,
            "unsafe": [rule for rule in rules if rule.fix],
            "safe": [rule for rule in rules if rule.fix == "safe"],
        }
        return {
            name: {d: Checker(chosen, Practice(self.style, d, self.authorities)) for d in DIALECTS}
            for name, chosen in sets.items()
        }


def safety_of(rule: Rule, fault: Fault, field: DataField, record: Record) -> Safety | None:
    """How far the fix can be trusted; None if there is none, or the record cannot hold it."""
    fixed = fault.fixed
    if not fixed or fixed == field:
        return None
    if record.encoding not in (None, "utf-8") and not record.can_hold(fixed.content):
        return None
    if fault.unsafe or (rule.rewords and field.get("3").strip()):
        return "unsafe"
    return rule.fix


def _subject(item: Item, at: int | None, rule: Rule) -> DataField:
    if at is not None:
        return item.fields[at]
    if "100" in rule.tags:
        return DataField.from_content("100", item.general)
    return DataField.from_content("200", item.title)


def _settle_fields(item: Item, checker: Checker, unsafe: bool, steps: list[Step]) -> None:
    at = 0
    while at < len(item.fields) and len(steps) < _MOST_STEPS:
        for rule, fault in checker.field_faults(item.fields[at]):
            if _made(item, at, rule, fault, unsafe, steps):
                break
        else:
            at += 1


def _mend_item(item: Item, checker: Checker, unsafe: bool, steps: list[Step]) -> bool:
    for at, rule, fault in checker.item_faults(item):
        if at is not None and _made(item, at, rule, fault, unsafe, steps):
            return True
    return False


def _made(item: Item, at: int, rule: Rule, fault: Fault, unsafe: bool, steps: list[Step]) -> bool:
    field = item.fields[at]
    safety = safety_of(rule, fault, field, item.record)
    if not fault.fixed or not safety or (safety == "unsafe" and not unsafe):
        return False
    item.replace(at, None if fault.fixed is REMOVED else fault.fixed)
    steps.append(Step(rule, item.host_tag, field, fault.fixed, safety))
    return True
