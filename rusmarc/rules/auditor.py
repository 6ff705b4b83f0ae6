"""Finds the faults of a record and words them."""

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from rusmarc.headings.stand_in import STAND_IN, NeedsRealName, masked
from rusmarc.memo import Memo
from rusmarc.messages import Language
from rusmarc.records.field import DataField
from rusmarc.rules.checker import Checker
from rusmarc.rules.items import Item, Items
from rusmarc.rules.registry import rules_by_code
from rusmarc.rules.rule import Fault, Rule, Safety, Severity, safety_of
from rusmarc.rules.wording import clause_of, line_of, message_of

# A finding as the cells of a report's row. A plain tuple, for speed.
REMARK = ("tag", "host", "code", "name", "severity", "message", "clause", "field", "fix", "fixed")
Remark = tuple[str, str | None, str, str, Severity, str, str, str, Safety | None, str | None]
Repeats = Counter[tuple[Any, ...]]  # by the rule, then what it found


class Auditor:
    def __init__(
        self, checker: Checker, severities: Mapping[str, Severity], language: Language
    ) -> None:
        self._checker = checker
        self._severities = severities
        self._language = language
        self._remembered = Memo(f"remarks {checker.practice.dialect}", self._judge)
        self._clause = lru_cache(None)(lambda rule, tag: clause_of(rule, tag, checker.practice))

    def remarks(self, items: Items, repeats: Repeats | None = None) -> list[Remark]:
        """With `repeats`, a fault of the whole export is counted there, and worded only once."""
        remarks: list[Remark] = []
        page = items.own.record.page
        for item in (items.links, *items.all) if items.links else items.all:
            host = item.host_tag
            for field in item.fields:
                self._add_remarks(remarks, field, host, page)
            if item is not items.links:
                for at, rule, fault in self._checker.item_faults(item):
                    if rule.once_a_file and repeats is not None:
                        key = (rule, *fault.values.values())
                        repeats[key] += 1
                        if repeats[key] > 1:
                            continue
                    remarks.append(self._remark(rule, fault, _subject(item, at, rule), host, page))
        return remarks

    def _add_remarks(
        self, remarks: list[Remark], field: DataField, host: str | None, page: str | None
    ) -> None:
        surname, content = masked(field.tag, field.content)
        for found in self._remembered[field.tag, content, host, page]:
            if isinstance(found, str):
                rule = rules_by_code()[found]
                if fault := rule.check_field(field, self._checker.practice):
                    remarks.append(self._remark(rule, fault, field, host, page))
            elif surname:
                tag, _, code, name, severity, message, clause, line, fix, fixed = found
                message, line = message.replace(STAND_IN, surname), line.replace(STAND_IN, surname)
                fixed = fixed and fixed.replace(STAND_IN, surname)
                remarks.append((tag, host, code, name, severity, message, clause, line, fix, fixed))
            else:
                remarks.append(found)

    def _judge(
        self, tag: str, content: str, host: str | None, page: str | None
    ) -> list[Remark | str]:
        """The field's remarks, and among them the codes of rules that need the real surname."""
        field = DataField.from_content(tag, content)
        found: list[Remark | str] = []
        for rule in self._checker.triggered(field):
            try:
                if fault := rule.check_field(field, self._checker.practice):
                    found.append(self._remark(rule, fault, field, host, page))
            except NeedsRealName:
                found.append(rule.code)
        return found

    def _remark(
        self, rule: Rule, fault: Fault, field: DataField, host: str | None, page: str | None
    ) -> Remark:
        safety = safety_of(rule, fault, field, page)
        return (
            field.tag,
            host,
            rule.code,
            rule.name,
            self._severities.get(rule.code, rule.severity),
            message_of(rule, fault, field, self._language),
            self._clause(rule, field.tag),
            field.line,
            safety,
            line_of(fault.fixed) if fault.fixed and safety else None,
        )


def _subject(item: Item, at: int | None, rule: Rule) -> DataField:
    if at is not None:
        return item.fields[at]
    if "100" in rule.tags:
        return DataField.from_content("100", item.general)
    return DataField.from_content("200", item.title)
