"""Runs rules on fields and items, and uses their hints to pass over those that can find nothing.

A catalogue repeats its shapes, initials and qualifiers endlessly, so the rules that each of them
calls for are worked out once, and kept as a set of bits, one for each rule.
"""

import re
from collections.abc import Container, Iterator, Sequence
from functools import cache, lru_cache

from rusmarc.access_points.clues import NO_CLUES, Clues
from rusmarc.lint.items import Item
from rusmarc.lint.rule import UNUSUAL, Context, ItemCheck, RawFinding, Rule, Trigger
from rusmarc.records.field import DELIMITER, DataField
from rusmarc.shortcuts import is_on

_MOST_REMEMBERED = 10_000

Subfield = tuple[str, str]


class _Triggered(dict[Subfield, int]):
    """The bits of the rules that each subfield triggers."""

    def __init__(self, triggers: Sequence[tuple[int, Trigger]]) -> None:
        self._tests = lru_cache(512)(
            lambda code, is_usual: [
                (bit, t.test)
                for bit, t in triggers
                if (t.codes is None or code in t.codes) and not (is_usual and t.unusual)
            ]
        )

    def __missing__(self, subfield: Subfield) -> int:
        code, value = subfield
        bits = 0
        for bit, test in self._tests(code, not UNUSUAL.search(value)):
            if test(value):
                bits |= bit
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        self[subfield] = bits
        return bits


class RuleSet:
    """Those of the given rules that hold for one style and dialect."""

    def __init__(self, rules: Sequence[Rule], context: Context) -> None:
        self.context = context
        self.by_code = {rule.code: rule for rule in rules}
        held = [rule for rule in rules if rule.holds_for(context)]
        self._field_rules = [(1 << n, rule) for n, rule in enumerate(held) if not rule.judges_items]
        self._item_rules = [rule for rule in held if rule.judges_items]
        self._shapes: dict[tuple[str, str, str], tuple[int, int, _Triggered]] = {}
        self._field_rules_of = lru_cache(_MOST_REMEMBERED)(self._field_rules_for)
        self._item_rules_of = lru_cache(_MOST_REMEMBERED)(self._item_rules_for)
        self._rules_of = lru_cache(_MOST_REMEMBERED)(
            lambda bits: [rule for bit, rule in self._field_rules if bits & bit]
        )
        self._with_clues = lru_cache(64)(lambda clues: context._replace(clues=clues))
        self._triggered = cache(self._triggered_in)

    def triggered(self, field: DataField) -> list[Rule]:
        """The rules whose checks are worth running on this field."""
        shape = (field.tag, field.indicators, field.codes)
        if not is_on("triggers"):
            return [rule for _, rule in self._field_rules_of(*shape)]
        possible, bits, triggered = self._shapes.get(shape) or self._learn(shape, field)
        for subfield in field.subfields:
            bits |= triggered[subfield]
        return self._rules_of(bits & possible)

    def context_with(self, clues: Clues) -> Context:
        return self.context if clues == NO_CLUES else self._with_clues(clues)

    def field_findings(
        self, field: DataField, clues: Clues = NO_CLUES
    ) -> Iterator[tuple[Rule, RawFinding]]:
        context = self.context_with(clues)
        for rule in self.triggered(field):
            if finding := rule.check_field(field, context):
                yield rule, finding

    def item_findings(
        self, item: Item, but: Container[Rule] = ()
    ) -> list[tuple[int | None, Rule, RawFinding]]:
        found, context = [], self.context
        for rule, check, subfield in self._item_rules_of(item.tags):
            if rule not in but and (not subfield or subfield in item.text):
                for at, finding in check(item, context):
                    found.append((at, rule, finding))
        return found

    def _item_rules_for(self, tags: str) -> list[tuple[Rule, ItemCheck, str]]:
        rules = [rule for rule in self._item_rules if re.search(rule.shape, tags)]
        return [(r, r.check_item, r.subfield and DELIMITER + r.subfield) for r in rules]

    def _field_rules_for(self, tag: str, indicators: str, codes: str) -> list[tuple[int, Rule]]:
        for_tag = [(bit, rule) for bit, rule in self._field_rules if tag in rule.tags]
        return [(b, rule) for b, rule in for_tag if re.search(rule.shape, f"{indicators}${codes}")]

    def _learn(self, shape: tuple[str, str, str], field: DataField) -> tuple[int, int, _Triggered]:
        """The rules that a field of this shape may trigger, and those that need no trigger."""
        possible = always = 0
        for bit, rule in self._field_rules_of(*shape):
            if not rule.by_shape or rule.check_field(field, self.context):
                possible |= bit
                always |= 0 if rule.trigger else bit
        if len(self._shapes) > _MOST_REMEMBERED:
            self._shapes.clear()
        self._shapes[shape] = possible, always, self._triggered(field.tag)
        return self._shapes[shape]

    def _triggered_in(self, tag: str) -> _Triggered:
        rules = [(bit, rule) for bit, rule in self._field_rules if tag in rule.tags]
        return _Triggered([(bit, rule.trigger) for bit, rule in rules if rule.trigger])
