"""Audit and repair of one record. These take what plain pymarc built, too."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache
from typing import cast, get_args

import pymarc

from rusmarc.access_points.definitions import DIALECTS, Dialect
from rusmarc.access_points.style import DEFAULT_STANDARD, check_choice, make_style
from rusmarc.lint.authority_lookup import AuthorityFile
from rusmarc.lint.engine import Engine
from rusmarc.lint.fixer import RawChange
from rusmarc.lint.items import Items
from rusmarc.lint.rule import Safety, Severity
from rusmarc.lint.selection import chosen_rules
from rusmarc.lint.wording import line_of_entry
from rusmarc.messages import ConfigError, Language, Message
from rusmarc.records.record import Record, checked
from rusmarc.rules import all_rules, rules_by_code

_NOT_AUTHORITIES = Message(
    "authorities must be a rusmarc.Authorities(…), loaded once for all records.",
    "В authorities нужен объект rusmarc.Authorities(…), загруженный один раз для всех записей.",
)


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


@dataclass(frozen=True)
class Change:
    """One fix that was made. The attributes are the keys of the rows of `fix --log`."""

    tag: str
    host: str | None
    code: str
    name: str
    fix: Safety
    before: str
    after: str  # empty if the field was removed


@dataclass(frozen=True)
class FixResult:
    record: Record
    changes: list[Change]


def audit(
    record: pymarc.Record,
    *,
    standard: str = DEFAULT_STANDARD,
    select: Iterable[str] = (),
    ignore: Iterable[str] = (),
    dialect: Dialect | None = None,
    authorities: AuthorityFile | None = None,
    lang: Language = "en",
) -> list[Finding]:
    """The faults in the record's name fields. The arguments are the command's options."""
    engine = _linter(standard, _words(select), _words(ignore), dialect, authorities, lang)
    ours = checked(record)
    remarks = [] if ours.is_authority else engine.audit(Items(ours))
    return [Finding(*row) for pattern, surname in remarks for row in pattern.unmasked(surname)]


def fix(
    record: pymarc.Record,
    unsafe: bool = False,
    *,
    standard: str = DEFAULT_STANDARD,
    select: Iterable[str] = (),
    ignore: Iterable[str] = (),
    dialect: Dialect | None = None,
    authorities: AuthorityFile | None = None,
) -> FixResult:
    """A corrected copy of the record, and what was changed. The argument is left as it was.

    Raises UnwritableError if the corrected record would be too long for ISO 2709.
    """
    engine = _linter(standard, _words(select), _words(ignore), dialect, authorities, "en")
    ours = checked(record)
    fixed, steps = (ours, []) if ours.is_authority else engine.fix(Items(ours), unsafe=unsafe)
    changes = list(map(_change, steps))
    return FixResult(deepcopy(fixed) if fixed is record else fixed, changes)


def _change(step: RawChange) -> Change:
    rule = rules_by_code()[step.code or ""]
    before, after = line_of_entry(step.before), line_of_entry(step.after)
    return Change(
        before[:3], step.host, rule.code, rule.name, cast(Safety, step.how), before, after
    )


def _words(words: Iterable[str]) -> tuple[str, ...]:
    return (words,) if isinstance(words, str) else tuple(words)


@lru_cache(maxsize=8)
def _linter(
    standard: str,
    select: tuple[str, ...],
    ignore: tuple[str, ...],
    dialect: Dialect | None,
    authorities: AuthorityFile | None,
    language: Language,
) -> Engine:
    check_choice("dialect", dialect or DIALECTS[0], DIALECTS)
    if authorities is not None and not hasattr(authorities, "look_up"):
        raise ConfigError(_NOT_AUTHORITIES)
    check_choice("lang", language, get_args(Language))
    return Engine(
        make_style(standard),
        chosen_rules(all_rules(), select, ignore),
        {},
        dialect,
        language,
        authorities,
    )
