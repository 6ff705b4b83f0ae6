"""Finds the faults of a record and words them."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Final

from rusmarc.access_points.clues import Clues
from rusmarc.access_points.stand_in import FieldCache, NeedsRealName, Swaps, swapped
from rusmarc.lint.facts import lost_facts
from rusmarc.lint.items import CanHold, Item, Items
from rusmarc.lint.rule import REMOVED, RawFinding, Rule, Safety, Severity
from rusmarc.lint.rule_set import RuleSet
from rusmarc.lint.safety import safety_of
from rusmarc.lint.wording import clause_of, dropping, line_of, message_of
from rusmarc.messages import Language
from rusmarc.records.field import DataField, line_notation
from rusmarc.records.layout import Entry

_PlacedFinding = tuple[int | None, Rule, RawFinding]
_TITLE = frozenset(["200"])


@dataclass(frozen=True)
class Finding:
    """One fault. The attributes are the keys of the `audit` command's rows."""

    tag: str
    host: str | None  # the linking field's tag, for an embedded field
    code: str
    name: str
    severity: Severity
    message: str
    clause: str
    field: str  # in line notation
    fix: Safety | None
    fixed: str | None  # the field after this fix alone; empty if the fix removes it
    # The same two as ИРБИС spells them, where the record is in its own fields.
    stored: str | None = None
    stored_fixed: str | None = None


# A finding's attributes in their order. A plain tuple is made several times quicker.
_Text = str | None
Cells = tuple[str, _Text, str, str, Severity, str, str, str, Safety | None, _Text, _Text, _Text]
_FIXED: Final = 9  # the place of `fixed`


class Auditor:
    def __init__(
        self, rule_set: RuleSet, severities: Mapping[str, Severity], language: Language
    ) -> None:
        self._rule_set = rule_set
        self._style = rule_set.context.style
        self._severities = severities
        self._language = language
        self._cache = FieldCache(self._field_findings, _made_real, _wordings)
        self._clause = lru_cache(2048)(lambda rule, tag: clause_of(rule, tag, rule_set.context))

    def findings(self, items: Items, skipped: Container[Rule] = ()) -> list[Cells]:
        """The record's findings. `skipped` holds rules on whole items that are not to be run."""
        if items.own.record.is_irbis:
            return [found for item in items.all for found in self._of_own_fields(item, skipped)]
        findings = self._findings_of_fields(items.links) if items.links else []
        for item in items.all:
            findings += self._findings_of_fields(item)
            if found := self._rule_set.item_findings(item, skipped):
                twins = _twins(item, found)
                findings += [self._of_item(item, *one, twins) for one in found]
        return findings

    def _of_own_fields(self, item: Item, skipped: Container[Rule]) -> Iterator[Cells]:
        """The findings in ИРБИС's own fields, less those that ask for what these cannot say."""
        found: list[_PlacedFinding] = [
            (at, rule, raw)
            for at, field in enumerate(item.fields)
            for rule, raw in self._rule_set.field_findings(field, item.clues(*item.entries[at]))
        ]
        found += self._rule_set.item_findings(item, skipped)
        record, twins = item.record, _twins(item, found)
        for at, rule, raw in found:
            # A field with no name is at fault even if it holds too much to be removed.
            stands = raw.fixed is REMOVED and not rule.judges_items
            if raw.fixed and not stands and not item.has_place(at, raw.fixed):
                continue
            finding = self._of_item(item, at, rule, raw, twins)
            place = None if at is None else item.origins[at]
            after = finding[_FIXED]
            if after and raw.fixed:
                after = record.spelling(place, raw.fixed.entry)
            yield (*finding[:10], _stored_at(item, place), after)

    def _of_item(
        self, item: Item, at: int | None, rule: Rule, raw: RawFinding, twins: Container[int]
    ) -> Cells:
        entry, host, style = _field_at_fault(item, at, rule), item.host_tag, self._style
        if not raw.fixed:
            return self._worded(rule, raw, entry, host, None, None)
        if at is None:
            safety = safety_of(rule, raw, None, item.can_add, style)
            return self._worded(rule, raw, entry, host, None, safety)
        field, twin = item.fields[at], at in twins
        safety = safety_of(rule, raw, field, item.can_hold(at), style, has_twin=twin)
        return self._worded(rule, raw, entry, host, field, safety)

    def _findings_of_fields(self, item: Item) -> list[Cells]:
        findings_of = self._cache.result
        findings: list[Cells] = []
        host = item.host_tag
        for at, entry in enumerate(item.entries):
            tag, content = entry
            can_hold, clues = item.can_hold(at), item.clues(tag, content)
            for found in findings_of(tag, content, host, can_hold, clues):
                if isinstance(found, tuple):
                    findings.append(found)
                elif raw := found.check_field(item.fields[at], self._rule_set.context_with(clues)):
                    safety = safety_of(found, raw, item.fields[at], can_hold, self._style)
                    findings.append(self._worded(found, raw, entry, host, item.fields[at], safety))
        return findings

    def _field_findings(
        self, tag: str, content: str, host: str | None, can_hold: CanHold, clues: Clues
    ) -> list[Cells | Rule]:
        """The field's findings. A rule that cannot judge a stand-in is listed, to be run later."""
        field = DataField.from_content(tag, content)
        context = self._rule_set.context_with(clues)
        found: list[Cells | Rule] = []
        for rule in self._rule_set.triggered(field):
            try:
                if raw := rule.check_field(field, context):
                    safety = safety_of(rule, raw, field, can_hold, self._style)
                    found.append(self._worded(rule, raw, (tag, content), host, field, safety))
            except NeedsRealName:
                found.append(rule)
        return found

    def _worded(
        self,
        rule: Rule,
        raw: RawFinding,
        entry: Entry,
        host: str | None,
        field: DataField | None,
        safety: Safety | None,
    ) -> Cells:
        message = message_of(rule, raw, field, self._language)
        # A field that goes whole is quoted by its rule.
        if safety == "unsafe" and field and raw.fixed and raw.fixed is not REMOVED:
            lost = lost_facts(field, raw.fixed, self._style, any_ending=True)
            message += dropping(lost, self._language)
        return (
            entry[0],
            host,
            rule.code,
            rule.name,
            self._severities.get(rule.code, rule.severity),
            message,
            self._clause(rule, entry[0]),
            line_notation(*entry),
            safety,
            line_of(raw.fixed) if raw.fixed and safety else None,
            None,
            None,
        )


def _twins(item: Item, found: list[_PlacedFinding]) -> Container[int]:
    """The fields that stand twice, if any finding would remove a field."""
    if not any(raw.fixed is REMOVED for *_, raw in found):
        return ()
    stored = item.as_stored()
    standing = Counter(stored)
    return {at for at, field in enumerate(stored) if standing[field] > 1}


def _wordings(found: list[Cells | Rule]) -> list[str]:
    return [fixed for one in found if isinstance(one, tuple) and (fixed := one[_FIXED])]


def _made_real(found: list[Cells | Rule], swaps: Swaps) -> list[Cells | Rule]:
    real: list[Cells | Rule] = []
    line = ""
    for one in found:
        if isinstance(one, tuple):
            tag, host, code, name, severity, message, clause, field, fix, fixed, _, _ = one
            line = line or swapped(field, swaps)
            message, fixed = swapped(message, swaps), fixed and swapped(fixed, swaps)
            one = tag, host, code, name, severity, message, clause, line, fix, fixed, None, None
        real.append(one)
    return real


def _stored_at(item: Item, place: int | None) -> str | None:
    """The stored field at this place, or else the title."""
    places = [place] if place is not None else [at for at, *_ in item.record.select(_TITLE)]
    return item.record.spelling(places[0]) if places else None


def _field_at_fault(item: Item, at: int | None, rule: Rule) -> Entry:
    """A fault that is in no name field is shown at 100 or at the title."""
    if at is not None:
        return item.entries[at]
    return ("100", item.general) if "100" in rule.tags else ("200", item.title)
