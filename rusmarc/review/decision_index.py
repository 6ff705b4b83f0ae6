"""Finds the decision that settles a proposal."""

from collections.abc import Iterator
from copy import copy

from rusmarc.review.decision import Decision
from rusmarc.review.number_table import NumberTable
from rusmarc.review.proposals import REMOVAL, comparable, field_key, is_about_export
from rusmarc.rules import rules_by_code


class DecisionIndex:
    """The decisions in force, by the fields that they speak of.

    Each worker gets a copy, so the decisions are kept packed, and the tables hold their numbers.
    """

    def __init__(self) -> None:
        self._packed: list[bytes] = []  # the oldest first; empty once replaced or withdrawn
        self._count = 0
        self._by_key = NumberTable()
        # By the field as it was stored, and by what fixes or the decision itself make of it.
        self._by_field, self._by_later_form = NumberTable(), NumberTable()
        self._on_exports = NumberTable()  # by a rule that judges whole files
        self.may_add_fields = False  # then any record may be concerned

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Decision]:
        return map(Decision.unpacked, filter(None, self._packed))

    def copy(self) -> "DecisionIndex":
        other = copy(self)
        vars(other).update({k: v.copy() for k, v in vars(self).items() if hasattr(v, "copy")})
        return other

    def changes_since(self, old: "DecisionIndex") -> list[Decision]:
        """The decisions that have come, and then those that have gone."""
        now, before = dict.fromkeys(self._packed), dict.fromkeys(old._packed)
        changed = [d for d in now if d not in before] + [d for d in before if d not in now]
        return [Decision.unpacked(data) for data in changed if data]

    def get(self, key: str) -> Decision | None:
        return next((d for _, d in self._in(self._by_key, key) if d.key == key), None)

    def put(self, key: str, decision: Decision) -> None:
        for number, old in self._in(self._by_key, key):
            if old.key == key:
                self._packed[number] = b""
                self._count -= 1
        if decision.decision != "withdrawn":
            self._packed.append(decision.packed())
            self._count += 1
            self.may_add_fields |= not decision.field
            for table, text in ((self._by_key, key), *self._places(decision)):
                table.add(text, len(self._packed) - 1)

    def may_know(self, field: str) -> bool:
        """A quick test: if not, no decision speaks of this field."""
        text = comparable(field)
        return any(True for t in (self._by_field, self._by_later_form) for _ in t.get(text))

    def about(self, field: str) -> list[Decision]:
        """The decisions on this stored field, the newest first."""
        text = comparable(field)
        return [d for _, d in self._in(self._by_field, text) if comparable(d.field) == text]

    def on(self, field: str, fixed: str | None, codes: tuple[str, ...]) -> Decision | None:
        """The decision on this change; or, with no `fixed`, on this fault."""
        if fixed and not field:
            return self.get(field_key(field, fixed, codes))
        text, fixed = comparable(field), fixed and comparable(fixed)
        own = self.about(text)
        exact = next((d for d in own if _answers(d, fixed, codes)), None)
        if exact and (exact.decision == "typed" or (exact.decision == "yes" and exact.on_record)):
            return exact
        if field and (typed := next(filter(is_typed_for_all, own), None)):
            return typed
        if exact:
            return exact
        # Fields that were answered differently may have come to be the same. Then no holds.
        for other in sorted(self._leading_to(text), key=lambda d: d.decision != "no"):
            if other.typed and comparable(other.typed) == text:
                # What she typed is her last word on the field itself.
                if fixed is not None and not any(map(_judges_items, codes)):
                    return other
            elif _answers(other, fixed, codes) or (fixed and _refuses_rest(other, codes)):
                return other
        if fixed is None:
            return self._on_export(codes[0])
        return next((d for d in own if field and _refuses_part(d, codes)), None)

    def refuses(self, field: str, code: str, *, unsafe: bool) -> bool:
        """Whether a finding of this rule in this field was refused; `unsafe` tells of its fix."""
        text = comparable(field)
        if self._on_export(code):
            return True
        # An unsafe fix of the field alone was part of any proposal for it.
        is_part = unsafe and not _judges_items(code)
        for decision in (*self.about(text), *self._leading_to(text)):
            if decision.decision == "no":
                if code in decision.codes or (is_part and _is_whole(decision)):
                    return True
            elif is_part and decision.typed and comparable(decision.typed) == text:
                return True
        return False

    def _in(self, table: NumberTable, text: str) -> Iterator[tuple[int, Decision]]:
        for number in table.get(text):
            if data := self._packed[number]:
                yield number, Decision.unpacked(data)

    def _leading_to(self, text: str) -> list[Decision]:
        return [d for _, d in self._in(self._by_later_form, text) if text in _later_forms(d)]

    def _on_export(self, code: str) -> Decision | None:
        return next((d for _, d in self._in(self._on_exports, code) if d.codes[0] == code), None)

    def _places(self, decision: Decision) -> Iterator[tuple[NumberTable, str]]:
        if decision.name:
            return
        if decision.field or not decision.fixed:  # a new field is found by its key alone
            yield self._by_field, comparable(decision.field)
        for form in _later_forms(decision):
            yield self._by_later_form, form
        if decision.fixed is None and decision.decision == "no" and is_about_export(decision.codes):
            yield self._on_exports, decision.codes[0]


def is_typed_for_all(decision: Decision) -> bool:
    """Whether it replaces its field wherever that stands."""
    return decision.decision == "typed" and not decision.on_record


def _later_forms(decision: Decision) -> set[str]:
    return set(map(comparable, {*decision.later_forms, decision.typed} - {"", REMOVAL}))


def _answers(decision: Decision, fixed: str | None, codes: tuple[str, ...]) -> bool:
    if decision.fixed is None or fixed is None:
        return decision.fixed == fixed and decision.codes == codes
    return comparable(decision.fixed) == fixed


def _refuses_part(decision: Decision, codes: tuple[str, ...]) -> bool:
    """A refused change stays refused where the record, or a later release, adds to it."""
    if decision.decision != "no" or decision.fixed is None or not decision.codes:
        return False
    # The same rules may read another record otherwise, and that is a new question.
    return {*decision.codes} < {*codes} if decision.on_record else {*decision.codes} <= {*codes}


def _refuses_rest(decision: Decision, codes: tuple[str, ...]) -> bool:
    """Likewise for the field as safe fixes leave it, when their rules are no longer at work."""
    return decision.decision == "no" and _is_whole(decision) and bool({*decision.codes} & {*codes})


def _is_whole(decision: Decision) -> bool:
    return decision.fixed is not None and not decision.on_record


def _judges_items(code: str) -> bool:
    rule = rules_by_code().get(code)
    return bool(rule and rule.judges_items)
