"""The chosen rules, ready to audit and fix one record at a time."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import Any

from rusmarc.access_points.definitions import Dialect
from rusmarc.access_points.style import Style
from rusmarc.lint.auditor import Auditor, Cells, Finding
from rusmarc.lint.authority_lookup import AuthorityFile
from rusmarc.lint.fixer import Fixer, RawChange
from rusmarc.lint.items import Items, Origin
from rusmarc.lint.rule import Context, Rule, Severity
from rusmarc.lint.rule_set import RuleSet
from rusmarc.messages import Language
from rusmarc.records.record import Record

_READINGS = range(10)  # at most


@dataclass
class Engine:
    style: Style
    rules: tuple[Rule, ...]
    severities: Mapping[str, Severity] = field(default_factory=dict)
    dialect: Dialect | None = None  # told from each record unless it is given
    language: Language = "en"
    authorities: AuthorityFile | None = None
    _auditors: dict[Dialect, Auditor] = field(default_factory=dict, init=False)
    _fixers: dict[tuple[Dialect, bool], Fixer] = field(default_factory=dict, init=False)

    def __getstate__(self) -> dict[str, Any]:
        # Each worker makes its own.
        return vars(self) | {"_auditors": {}, "_fixers": {}}

    def audit(self, items: Items) -> list[Finding]:
        return [Finding(*cells) for cells in self.audit_cells(items)]

    def audit_cells(self, items: Items, skipped: Container[Rule] = ()) -> list[Cells]:
        """The findings as plain tuples, without those of the `skipped` rules on whole items."""
        dialect = self.dialect or items.dialect
        if dialect not in self._auditors:
            rule_set = self._rule_set(dialect, ("safe", "unsafe", None))
            self._auditors[dialect] = Auditor(rule_set, self.severities, self.language)
        return self._auditors[dialect].findings(items, skipped)

    def fix(
        self, items: Items, *, unsafe: bool = False, held: Container[Origin] = ()
    ) -> tuple[Record, list[RawChange]]:
        """The record with every fix made that is allowed, and those fixes in order.

        The `held` fields get safe fixes only. The items are left as the record has them.
        """
        changes: list[RawChange] = []
        # Unsafe fixes start from what safe ones leave, just as in a second run.
        self._settle(items, False, (), changes)
        if unsafe:
            self._settle(items, True, held, changes)
            if held:
                self._settle(items, False, (), changes)
        return items.edited(), changes

    def _settle(
        self, items: Items, unsafe: bool, held: Container[Origin], changes: list[RawChange]
    ) -> None:
        """Fix for as long as the next run would see the record otherwise than this one did."""
        for _ in _READINGS:
            dialect = self.dialect or items.dialect
            if not (made := self._fixer(dialect, unsafe).settle(items, held)):
                break
            changes += made
            if items.own.record.is_irbis:
                # What its own fields can take depends on how the last fixes were stored.
                items.reread()
            # Mended letters may show the record to be Russian after all.
            elif self.dialect or items.dialect == dialect:
                break

    def _fixer(self, dialect: Dialect, unsafe: bool) -> Fixer:
        if not (fixer := self._fixers.get((dialect, unsafe))):
            rule_set = self._rule_set(dialect, ("safe", "unsafe") if unsafe else ("safe",))
            fixer = self._fixers[dialect, unsafe] = Fixer(rule_set, unsafe=unsafe)
        return fixer

    def _rule_set(self, dialect: Dialect, fixes: tuple[str | None, ...]) -> RuleSet:
        context = Context(self.style, dialect, self.authorities, safe_only=fixes == ("safe",))
        return RuleSet([rule for rule in self.rules if rule.fix in fixes], context)
