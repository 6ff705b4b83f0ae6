"""Finds the faults of a record and words them."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from operator import itemgetter
from typing import Any

from rusmarc.access_points.stand_in import NeedsRealName, Pattern, masked
from rusmarc.lint.items import CanHold, Item, Items, can_hold_in
from rusmarc.lint.rule import RawFinding, Rule, Safety, Severity, safety_of
from rusmarc.lint.rule_set import RuleSet
from rusmarc.lint.wording import clause_of, line_of, message_of
from rusmarc.memo import Memo
from rusmarc.messages import Language
from rusmarc.records.field import DataField, line_notation
from rusmarc.records.layout import Entry

# A finding as the cells of a report's row. A plain tuple, for speed.
REMARK = ("tag", "host", "code", "name", "severity", "message", "clause", "field", "fix", "fixed")
Remark = tuple[str, str | None, str, str, Severity, str, str, str, Safety | None, str | None]
Remarks = list[tuple[Pattern, str]]  # each with the surname that its stand-in hides, if any
Kind = tuple[str, Severity, Safety | None]  # what a remark counts as
KIND = ("code", "severity", "fix")
_KIND = itemgetter(*map(REMARK.index, KIND))
Firsts = dict[Rule, Remark]


class Auditor:
    def __init__(
        self, rule_set: RuleSet, severities: Mapping[str, Severity], language: Language
    ) -> None:
        self._rule_set = rule_set
        self._severities = severities
        self._language = language
        self._judged = Memo(f"remarks {rule_set.context.dialect}", self._judge)
        self._judged_by_name = Memo(f"by name {rule_set.context.dialect}", self._judge_by_name)
        self._clause = cache(lambda rule, tag: clause_of(rule, tag, rule_set.context))

    def remarks(self, items: Items, firsts: Firsts | None = None) -> Remarks:
        """With `firsts`, a fault of the whole export is put there, and then sought no more."""
        remarks: Remarks = []
        if items.links:
            self._add_field_remarks(remarks, items.links)
        for item in items.all:
            if item.entries:
                self._add_field_remarks(remarks, item)
            found = []
            for at, rule, fault in self._rule_set.item_faults(item, firsts or ()):
                entry, can_hold = _subject(item, at, rule), item.can_hold(at or 0)
                found.append(self._remark(rule, fault, entry, item.host_tag, can_hold))
                if rule.once_a_file and firsts is not None:
                    firsts[rule] = found.pop()
            if found:
                remarks.append((pattern_of(found), ""))
        return remarks

    def _add_field_remarks(self, remarks: Remarks, item: Item) -> None:
        host, page = item.host_tag, item.record.page
        for at, (tag, content) in enumerate(item.entries):
            if item.record.is_irbis:
                surname, judged = "", self._judge(tag, content, host, page, item.can_hold(at))
            else:
                surname, rest = masked(tag, content)
                judged = self._judged[tag, rest, host, page]
            for found in judged:
                if isinstance(found, str):
                    remarks += self._judged_by_name[found, tag, content, host, page]
                else:
                    remarks.append((found, surname))

    def _judge(
        self,
        tag: str,
        content: str,
        host: str | None,
        page: str | None,
        can_hold: CanHold | None = None,
    ) -> tuple[Pattern | str, ...]:
        """The field's remarks, and among them the codes of rules that need the real surname."""
        field = DataField.from_content(tag, content)
        parts: list[Pattern | str] = []
        found: list[Remark] = []
        can_hold = can_hold or can_hold_in(page)
        for rule in self._rule_set.triggered(field):
            try:
                if fault := rule.check_field(field, self._rule_set.context):
                    found.append(self._remark(rule, fault, (tag, content), host, can_hold, field))
            except NeedsRealName:
                parts += (pattern_of(found), rule.code) if found else (rule.code,)
                found = []
        return (*parts, pattern_of(found)) if found else tuple(parts)

    def _judge_by_name(
        self, code: str, tag: str, content: str, host: str | None, page: str | None
    ) -> Remarks:
        rule, field = self._rule_set.by_code[code], DataField.from_content(tag, content)
        if fault := rule.check_field(field, self._rule_set.context):
            remark = self._remark(rule, fault, (tag, content), host, can_hold_in(page), field)
            return [(pattern_of([remark]), "")]
        return []

    def _remark(
        self,
        rule: Rule,
        fault: RawFinding,
        entry: Entry,
        host: str | None,
        can_hold: CanHold,
        field: DataField | None = None,
    ) -> Remark:
        field = (field or DataField.from_content(*entry)) if fault.fixed else None
        safety = safety_of(rule, fault, field, can_hold) if field else None
        return (
            entry[0],
            host,
            rule.code,
            rule.name,
            self._severities.get(rule.code, rule.severity),
            message_of(rule, fault, field, self._language),
            self._clause(rule, entry[0]),
            line_notation(*entry),
            safety,
            line_of(fault.fixed) if fault.fixed and safety else None,
        )


def pattern_of(remarks: Sequence[tuple[Any, ...]]) -> Pattern:
    return Pattern(remarks, _one_tuple(tuple(map(_KIND, remarks))))


@lru_cache(maxsize=1024)
def _one_tuple(kinds: tuple[Kind, ...]) -> tuple[Kind, ...]:
    """One object for equal values, which makes them quicker to count."""
    return kinds


def _subject(item: Item, at: int | None, rule: Rule) -> Entry:
    if at is not None:
        return item.entries[at]
    return ("100", item.general) if "100" in rule.tags else ("200", item.title)
