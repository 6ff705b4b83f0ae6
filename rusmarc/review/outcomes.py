"""What the fixes of one record come to, field by field, and what they leave unmended."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rusmarc.lint.auditor import Finding
from rusmarc.lint.engine import Engine
from rusmarc.lint.fixer import RawChange
from rusmarc.lint.items import Items, Origin
from rusmarc.lint.wording import line_of_entry
from rusmarc.records.layout import Entry
from rusmarc.review.proposals import REMOVAL


class Outcome(NamedTuple):
    """All the steps that one stored field takes."""

    steps: list[RawChange]

    @property
    def field(self) -> str:
        return line_of_entry(self.steps[0].before)

    @property
    def fixed(self) -> str:
        return line_of_entry(self.steps[-1].after) or REMOVAL

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([step.code for step in self.steps if step.code]))

    @property
    def unsafe(self) -> list[RawChange]:
        """The steps that need a look; none if they come to nothing, as a twin that is added."""
        if self.steps[0].before == self.steps[-1].after:
            return []
        return [step for step in self.steps if step.how == "unsafe"]

    @property
    def on_record(self) -> bool:
        return any(step.by_record for step in self.steps)

    @property
    def when_safe(self) -> Entry | None:
        """The field as safe fixes alone leave it."""
        return next((s.before for s in self.steps if s.how == "unsafe"), self.steps[-1].after)


Outcomes = dict[Origin | None, Outcome]


def outcomes_of(changes: Iterable[RawChange]) -> Outcomes:
    outcomes: Outcomes = {}
    for change in changes:
        if change.origin in outcomes:
            outcomes[change.origin].steps.append(change)
        else:
            outcomes[change.origin] = Outcome([change])
    return outcomes


def unmended(
    engine: Engine, items: Items, outcomes: Outcomes
) -> Iterator[tuple[Finding, Outcome | None]]:
    """The errors and warnings left in items that are fixed, each with its field's own fixes."""
    for finding in engine.audit(items):
        if finding.severity != "notice":
            own = (
                outcome
                for outcome in outcomes.values()
                if outcome.steps[-1].host == finding.host and outcome.fixed == finding.field
            )
            outcome = next(own, None)
            # What is wrong with a field that is only proposed cannot be asked before it is there.
            if not outcome or outcome.field:
                yield finding, outcome
