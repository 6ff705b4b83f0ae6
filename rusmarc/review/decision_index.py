"""Finds the decision that settles a proposal."""

from collections.abc import Iterator
from copy import copy

from rusmarc.review.decision import Decision
from rusmarc.review.proposals import REMOVAL, comparable, field_key, is_about_export
from rusmarc.rules import rules_by_code


class DecisionIndex:
    """The decisions in force, by the fields that they speak of. It is sent to the workers."""

    def __init__(self) -> None:
        self.latest: dict[str, Decision] = {}  # by key, the oldest first
        # By the field as it was stored, and by what fixes or the decision itself make of it.
        self._by_field: dict[str, tuple[Decision, ...]] = {}
        self._by_later_form: dict[str, tuple[Decision, ...]] = {}
        self._on_exports: dict[str, tuple[Decision, ...]] = {}  # by a rule that judges whole files

    def copy(self) -> "DecisionIndex":
        other = copy(self)
        vars(other).update({name: dict(table) for name, table in vars(self).items()})
        return other

    def put(self, key: str, decision: Decision) -> None:
        if old := self.latest.pop(key, None):
            for table, text in self._places(old):
                if kept := tuple(other for other in table.pop(text, ()) if other is not old):
                    table[text] = kept
        if decision.decision != "withdrawn":
            self.latest[key] = decision
            for table, text in self._places(decision):
                table[text] = (decision, *table.get(text, ()))

    def knows(self, field: str) -> bool:
        text = comparable(field)
        return text in self._by_field or text in self._by_later_form

    def about(self, field: str) -> tuple[Decision, ...]:
        """The decisions on this stored field, the newest first. New fields stand under ``."""
        return self._by_field.get(comparable(field), ())

    def on(self, field: str, fixed: str | None, codes: tuple[str, ...]) -> Decision | None:
        """The decision on this change; or, with no `fixed`, on this fault."""
        if fixed and not field:  # all new fields stand in one list, which may be long
            return self.latest.get(field_key(field, fixed, codes))
        text, fixed = comparable(field), fixed and comparable(fixed)
        own = self._by_field.get(text, ())
        exact = next((d for d in own if _answers(d, fixed, codes)), None)
        if exact and (exact.decision == "typed" or (exact.decision == "yes" and exact.on_record)):
            return exact
        if field and (typed := next(filter(is_typed_for_all, own), None)):
            return typed
        if exact:
            return exact
        for other in self._by_later_form.get(text, ()):
            if other.typed and comparable(other.typed) == text:
                # What she typed is her last word on the field itself.
                if fixed is not None and not any(map(_judges_items, codes)):
                    return other
            elif _answers(other, fixed, codes):
                return other
        if fixed is None:
            return next(iter(self._on_exports.get(codes[0], ())), None)
        return next((d for d in own if field and _refuses_part(d, codes)), None)

    def refuses(self, field: str, code: str, *, unsafe: bool) -> bool:
        """Whether a finding of this rule in this field was refused; `unsafe` tells of its fix."""
        text = comparable(field)
        if code in self._on_exports:
            return True
        # An unsafe fix of the field alone was part of any proposal for it.
        is_part = unsafe and not _judges_items(code)
        for decision in (*self._by_field.get(text, ()), *self._by_later_form.get(text, ())):
            if decision.decision == "no":
                if code in decision.codes or (is_part and _is_whole(decision)):
                    return True
            elif is_part and decision.typed and comparable(decision.typed) == text:
                return True
        return False

    def _places(self, decision: Decision) -> Iterator[tuple[dict[str, tuple[Decision, ...]], str]]:
        if decision.name:
            return
        yield self._by_field, comparable(decision.field)
        for form in {*decision.later_forms, decision.typed} - {"", REMOVAL}:
            yield self._by_later_form, comparable(form)
        if decision.fixed is None and decision.decision == "no" and is_about_export(decision.codes):
            yield self._on_exports, decision.codes[0]


def is_typed_for_all(decision: Decision) -> bool:
    """Whether it replaces its field wherever that stands."""
    return decision.decision == "typed" and not decision.on_record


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


def _is_whole(decision: Decision) -> bool:
    return decision.fixed is not None and not decision.on_record


def _judges_items(code: str) -> bool:
    rule = rules_by_code().get(code)
    return bool(rule and rule.judges_items)
