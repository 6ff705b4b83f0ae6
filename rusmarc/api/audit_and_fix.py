"""Audit and repair of one record. These take what plain pymarc built, too."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Literal

import pymarc

from rusmarc.access_points.definitions import Dialect
from rusmarc.jobs.checking import make_engine
from rusmarc.jobs.deciding import DecisionSource, replay_for_record
from rusmarc.lint.auditor import Finding
from rusmarc.lint.authority_lookup import AuthorityFile
from rusmarc.lint.fixer import RawChange
from rusmarc.lint.items import Items
from rusmarc.lint.rule import Safety
from rusmarc.messages import Language
from rusmarc.records.record import Record, checked
from rusmarc.reports.changes import change_row
from rusmarc.settings import Settings, overridden

# Building an engine takes longer than checking a record with it.
_engine = lru_cache(maxsize=8)(make_engine)


@dataclass(frozen=True)
class Change:
    """One fix that was made. The attributes are the keys of the rows of `fix --log`."""

    tag: str
    host: str | None
    code: str | None  # None for a change that a decision asked for, and no rule
    name: str | None
    fix: Safety | Literal["approved", "typed"]
    before: str
    after: str  # empty if the field was removed
    # The same two as ИРБИС spells them, where the record is in its own fields.
    stored: str | None = None
    stored_fixed: str | None = None


@dataclass(frozen=True)
class FixResult:
    record: Record
    changes: list[Change]


def audit(
    record: pymarc.Record,
    *,
    standard: str | None = None,
    select: Iterable[str] | None = None,
    ignore: Iterable[str] | None = None,
    dialect: Dialect | None = None,
    authorities: AuthorityFile | None = None,
    lang: Language | None = None,
    decisions: DecisionSource = None,
    settings: Settings | None = None,
) -> list[Finding]:
    """The faults in the record's name fields. A keyword that is given outranks `settings`."""
    settings = overridden(
        settings, standard=standard, select=select, ignore=ignore, dialect=dialect, lang=lang
    )
    engine = _engine(settings, authorities)
    ours = checked(record)
    findings = [] if ours.is_authority else engine.audit(Items(ours))
    replay = replay_for_record(settings, authorities, decisions)
    return replay.not_refused(findings) if replay else findings


def fix(
    record: pymarc.Record,
    unsafe: bool = False,
    *,
    standard: str | None = None,
    select: Iterable[str] | None = None,
    ignore: Iterable[str] | None = None,
    dialect: Dialect | None = None,
    authorities: AuthorityFile | None = None,
    decisions: DecisionSource = None,
    settings: Settings | None = None,
) -> FixResult:
    """A corrected copy of the record, and what was changed. The argument is left as it was.

    With `decisions`, the approved changes are made too, and never a refused one.
    Raises UnwritableError if the corrected record would be too long for ISO 2709.
    """
    settings = overridden(
        settings, standard=standard, select=select, ignore=ignore, dialect=dialect
    )
    engine = _engine(settings, authorities)
    ours = checked(record)
    if ours.is_authority:
        fixed, steps = ours, []
    elif replay := replay_for_record(settings, authorities, decisions):
        applied = replay.fix(unsafe, 1, Items(ours))
        fixed, steps = applied.record, applied.changes
    else:
        fixed, steps = engine.fix(Items(ours), unsafe=unsafe)
    changes = [_change(step, ours) for step in steps]
    return FixResult(deepcopy(fixed) if fixed is record else fixed, changes)


def _change(change: RawChange, record: Record) -> Change:
    row = change_row(change, source=record)
    return Change(*(getattr(row, each.name) for each in fields(Change)))
