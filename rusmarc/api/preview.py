"""What a heading or a field that a person types, in place of a proposal, would come to."""

from dataclasses import dataclass, replace

from rusmarc.api.audit_and_fix import audit, fix
from rusmarc.lint.auditor import Finding
from rusmarc.messages import Message
from rusmarc.records.field import DataField, line_notation
from rusmarc.records.record import Record
from rusmarc.review.applied import RowError
from rusmarc.review.decision import Decision
from rusmarc.review.proposals import REMOVAL, NameVariant, Proposal
from rusmarc.review.typed import heading_text, typed_decision
from rusmarc.rules import rules_by_code
from rusmarc.settings import Settings, overridden

_LEADER = "00000nam  2200000   450 "


@dataclass(frozen=True)
class Preview:
    """A typed answer, before it is recorded. With an `error`, the rest is empty."""

    field: str = ""  # as it will stand once its safe fixes are made, or `delete`
    heading: str = ""  # as it will print
    findings: tuple[Finding, ...] = ()  # what will still be wrong with the field by itself
    decision: Decision | None = None  # to be given to `Decisions.record`
    error: Message | None = None  # why it cannot be taken


def preview(
    subject: Proposal | NameVariant, text: str, *, settings: Settings | None = None
) -> Preview:
    """What typing this heading, field or `delete` would do. Nothing is recorded."""
    settings = overridden(settings)
    try:
        decision = typed_decision(Decision.on(subject, "no"), text, settings)
    except RowError as error:
        return Preview(error=error.message)
    if decision.typed == REMOVAL:
        return Preview(REMOVAL, decision=decision)
    alone = replace(settings, decisions=None)
    record = Record.from_entries(_LEADER, [DataField.from_line(decision.typed).entry], None, None)
    record = fix(record, settings=alone).record
    line = line_notation(*record.entries()[0]) if record.entries() else decision.typed
    rules = rules_by_code()
    findings = [f for f in audit(record, settings=alone) if not rules[f.code].judges_items]
    return Preview(line, heading_text(line, settings.heading_style()), tuple(findings), decision)
