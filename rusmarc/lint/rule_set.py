"""Runs rules on fields and items, passing over those that could not fire.

A catalogue repeats its shapes, initials and qualifiers endlessly, so what each of them
triggers is worked out once and kept as a set of bits, one a rule.
"""

import re
from collections.abc import Container, Iterator, Sequence
from functools import cache, lru_cache

from rusmarc.lint.items import Item
from rusmarc.lint.rule import Context, RawFinding, Rule
from rusmarc.records.field import DELIMITER, DataField

_MOST_REMEMBERED = 10_000

Subfield = tuple[str, str]


class _Triggers(dict[Subfield, int]):
    """For the fields of one set of rules: the rules that each subfield triggers."""

    def __init__(self, rules: Sequence[tuple[int, Rule]]) -> None:
        self._rules = rules
        self._by_code: dict[str, list[tuple[int, re.Pattern[str]]]] = {}

    def __missing__(self, subfield: Subfield) -> int:
        code, value = subfield
        patterns = self._by_code.get(code)
        if patterns is None:
            wanted = [(bit, r.when) for bit, r in self._rules if r.on == "*" or code in [*r.on]]
            patterns = self._by_code[code] = [(bit, re.compile(when)) for bit, when in wanted]
        bits = 0
        for bit, pattern in patterns:
            if pattern.search(value):
                bits |= bit
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        self[subfield] = bits
        return bits


class RuleSet:
    """A set of rules under one practice."""

    def __init__(self, rules: Sequence[Rule], context: Context) -> None:
        self.context = context
        self.by_code = {rule.code: rule for rule in rules}
        held = [rule for rule in rules if rule.holds_for(context)]
        self._field_rules = [(1 << n, rule) for n, rule in enumerate(held) if not rule.judges_items]
        self._item_rules = [rule for rule in held if rule.judges_items]
        self._shapes: dict[tuple[str, str, str], tuple[int, int, _Triggers]] = {}
        self._item_rules_of = lru_cache(_MOST_REMEMBERED)(self._item_rules_for)
        self._rules_of = cache(lambda bits: [rule for bit, rule in self._field_rules if bits & bit])
        self._triggers = cache(_Triggers)

    def triggered(self, field: DataField) -> list[Rule]:
        shape = (field.tag, field.indicators, field.codes)
        possible, bits, triggers = self._shapes.get(shape) or self._learn(shape, field)
        for subfield in field.subfields:
            bits |= triggers[subfield]
        return self._rules_of(bits & possible)

    def field_faults(self, field: DataField) -> Iterator[tuple[Rule, RawFinding]]:
        for rule in self.triggered(field):
            if fault := rule.check_field(field, self.context):
                yield rule, fault

    def item_faults(
        self, item: Item, but: Container[Rule] = ()
    ) -> list[tuple[int | None, Rule, RawFinding]]:
        found = []
        for rule, subfield in self._item_rules_of(item.tags):
            if rule not in but and subfield in item.text:
                for at, fault in rule.check_item(item, self.context):
                    found.append((at, rule, fault))
        return found

    def _item_rules_for(self, tags: str) -> list[tuple[Rule, str]]:
        rules = [rule for rule in self._item_rules if re.search(rule.shape, tags)]
        return [(rule, rule.on and DELIMITER + rule.on) for rule in rules]

    def _learn(self, shape: tuple[str, str, str], field: DataField) -> tuple[int, int, _Triggers]:
        """The rules that a field of this shape may trigger, and those that it always does."""
        tag, indicators, codes = shape
        for_tag = [(bit, rule) for bit, rule in self._field_rules if tag in rule.tags]
        text = f"{indicators}${codes}"
        possible = always = 0
        for bit, rule in for_tag:
            if not re.search(rule.shape, text):
                continue
            if rule.by_shape and not rule.check_field(field, self.context):
                continue
            possible |= bit
            if not rule.on or (rule.or_shape and re.search(rule.or_shape, text)):
                always |= bit
        triggers = self._triggers(tuple((bit, rule) for bit, rule in for_tag if rule.on))
        if len(self._shapes) > _MOST_REMEMBERED:
            self._shapes.clear()
        self._shapes[shape] = possible, always, triggers
        return possible, always, triggers
