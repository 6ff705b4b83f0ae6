"""Audits and fixes one record under a library's decisions.

An approved change is never pasted in. The rules are run, and it is made only where they arrive at
it again, so whatever it rests on is known to hold in this record too.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rusmarc.access_points.definitions import NAME_TAGS
from rusmarc.access_points.style import Style
from rusmarc.lint.auditor import Finding
from rusmarc.lint.engine import Engine
from rusmarc.lint.fixer import RawChange
from rusmarc.lint.items import Item, Items, Origin
from rusmarc.lint.rule import REMOVED
from rusmarc.lint.wording import line_of_entry
from rusmarc.messages import Message
from rusmarc.records.field import DataField, line_notation
from rusmarc.records.layout import Entry
from rusmarc.review.answers import RowsByKey
from rusmarc.review.applied import Applied, RowPlace, SkippedRow
from rusmarc.review.decision import Decision
from rusmarc.review.decision_index import DecisionIndex, is_typed_for_all
from rusmarc.review.name_forms import NameReview
from rusmarc.review.outcomes import Outcome, Outcomes, outcomes_of, unmended
from rusmarc.review.proposals import REMOVAL, comparable

_UNFIT = Message(
    "Record {position} cannot hold “{field}”: its code page or format has no place for it.",
    "В запись {position} нельзя внести поле «{field}»: этого не допускает ее кодировка или формат.",
)


@lru_cache(maxsize=2)
def _digest(
    index: DecisionIndex, style: Style, with_names: bool
) -> tuple[NameReview, bool, frozenset[str]]:
    """It takes a pass over all decisions, and a server replays the same ones for each request."""
    on_names, typed = [], set()
    for decision in index:
        if decision.name:
            on_names.append(decision)
        if decision.typed:
            typed.add(decision.field[:3])
    names = NameReview.of(on_names if with_names else (), style)
    # Fields outside 7XX that she typed over, such as a title that names a missing author.
    other_tags = frozenset(tag for tag in typed - NAME_TAGS if "" < tag < "400")
    return names, len(index) > len(on_names), other_tags


@dataclass
class Replay:
    """It is sent to the workers. `rows` are those of a sheet that is being applied, by key."""

    engine: Engine
    index: DecisionIndex
    rows: RowsByKey | None = None
    with_names: bool = True

    def __post_init__(self) -> None:
        digest = _digest(self.index, self.engine.style, self.with_names)
        self._names, self._on_fields, self._other_tags = digest

    def not_refused(self, findings: Iterable[Finding]) -> list[Finding]:
        return [finding for finding in findings if not self._is_refused(finding)]

    def fix(self, unsafe: bool, position: int, items: Items) -> Applied:
        applied, record = None, items.own.record
        if not self._bears_on(items):
            applied = Applied(*self.engine.fix(items, unsafe=unsafe))
            if unsafe and self._meets_a_known_field(applied.changes):
                applied, items = None, Items(record)
        if not applied:
            run = _Decided(self, unsafe, position, items)
            applied, items = run.applied, run.items
        if self._names.forms:
            self._rename(applied, position, items)
        return applied

    def _is_refused(self, finding: Finding) -> bool:
        if finding.fix == "safe":
            return False  # it is made whatever was decided
        if finding.fixed and finding.tag == "200" and finding.fixed[:3] in NAME_TAGS:
            offered = self.index.on("", finding.fixed, (finding.code,))
            if offered and offered.decision == "no":
                return True
        return self.index.refuses(finding.field, finding.code, unsafe=finding.fix == "unsafe")

    def _bears_on(self, items: Items) -> bool:
        if not self._on_fields:
            return False
        if items.links or self.index.may_add_fields:
            return True
        entries = [entry for item in items.all for entry in item.entries]
        entries += [entry for _, entry in self.other_fields(items)]
        return any(self.index.may_know(line_notation(*entry)) for entry in entries)

    def _meets_a_known_field(self, changes: Iterable[RawChange]) -> bool:
        """Whether safe fixes made a field into one that was decided, and unsafe ones went on."""
        lines = (line_of_entry(change.before) for change in changes if change.how == "unsafe")
        return self._on_fields and any(map(self.index.may_know, lines))

    def other_fields(self, items: Items) -> list[tuple[int, Entry]]:
        found = items.own.record.select(self._other_tags) if self._other_tags else ()
        return [(place, (tag, content)) for place, tag, content in found]

    def _rename(self, applied: Applied, position: int, items: Items) -> None:
        stored = {
            origin: before
            for origin, outcome in outcomes_of(applied.changes).items()
            if (before := outcome.steps[0].before) and before[0] in NAME_TAGS
            if all(step.how != "typed" for step in outcome.steps)
        }
        renamed = self._names.apply(position, items, stored)
        applied.unfit += renamed.unfit
        if renamed.changes:
            applied.followed += len(renamed.changes)
            applied.record, later = self.engine.fix(items)
            applied.changes += renamed.changes + later


class _Decided:
    """The work on one record that some decision may bear on."""

    def __init__(self, replay: Replay, unsafe: bool, position: int, items: Items) -> None:
        self._replay, self._index, self._engine = replay, replay.index, replay.engine
        self._unsafe, self._position = unsafe, position
        self._held: set[Origin] = set()
        # What she typed, or approved of a longer change, to be put in when the rules are done.
        self._instead: dict[Origin, tuple[Decision, Entry | None]] = {}
        self._typed_faults: dict[str, Decision] = {}  # by the stored field
        self._record = items.own.record  # as it came: the items come to hold a fixed one
        self.items = items
        self.applied = Applied(items.own.record)
        outcomes = self._run_rules()
        self._put_in(outcomes)

    def _run_rules(self) -> Outcomes:
        """Hold back one field after another, until all unsafe steps that are left are wanted."""
        while True:
            self.applied.record, changes = self._engine.fix(
                self.items, unsafe=True, held=self._held
            )
            outcomes = outcomes_of(changes)
            if not self._held:
                self._note_typed_faults(outcomes)
            approved: dict[Origin | None, Decision] = {}
            held = len(self._held)
            for origin, outcome in outcomes.items():
                if origin and outcome.unsafe and (decision := self._judge(origin, outcome)):
                    approved[origin] = decision
            if len(self._held) == held:
                break
            self.items = Items(self._record)
        for decision in approved.values():
            self._follow(decision)
        self.applied.changes = [
            c._replace(how="approved") if c.how == "unsafe" and c.origin in approved else c
            for c in changes
        ]
        return outcomes

    def _judge(self, origin: Origin, outcome: Outcome) -> Decision | None:
        """The yes that lets this proposal be made. Without one, it is held unless all goes."""
        decision = self._index.on(outcome.field, outcome.fixed, outcome.codes)
        if decision and decision.decision == "yes":
            return decision
        if not decision and self._unsafe:
            if self._is_refused_when_safe(outcome):
                self._held.add(origin)
                self.applied.refused += 1
            return None
        self._held.add(origin)
        if decision and decision.decision == "typed":
            if comparable(decision.typed) != comparable(outcome.field):
                self._instead[origin] = decision, _entry(decision.typed)
        elif part := self._approved_part(outcome):
            self._instead[origin] = part
        elif decision:
            self.applied.refused += 1
        return None

    def _is_refused_when_safe(self, outcome: Outcome) -> bool:
        """Another spelling of a refused field, which safe fixes make the same, is refused too."""
        rest = Outcome(outcome.steps[outcome.steps.index(outcome.unsafe[0]) :])
        decision = self._index.on(rest.field, rest.fixed, rest.codes)
        return bool(decision and decision.decision != "yes")

    def _approved_part(self, outcome: Outcome) -> tuple[Decision, Entry | None] | None:
        """An approved change of the field alone, to which this record would add another."""
        for decision in self._index.about(outcome.field) if outcome.field else ():
            if decision.decision == "yes" and decision.fixed and not decision.on_record:
                for step in outcome.steps:
                    if comparable(line_of_entry(step.after)) == comparable(decision.fixed):
                        return decision, step.after
        return None

    def _note_typed_faults(self, outcomes: Outcomes) -> None:
        """What she typed for a fault that rests on its record holds only where the fault does."""
        lines = [outcome.field for outcome in outcomes.values()]
        lines += [line_notation(*item.entries[at]) for item, at in self._places()]
        lines += [line_notation(*entry) for _, entry in self._replay.other_fields(self.items)]
        about = (decision for line in lines for decision in self._index.about(line))
        if any(d.typed and d.on_record and d.fixed is None for d in about):
            for finding, outcome in unmended(self._engine, self.items, outcomes):
                line = outcome.field if outcome else finding.field
                decision = self._index.on(line, None, (finding.code,))
                if decision and decision.decision == "typed":
                    self._typed_faults[line] = decision

    def _put_in(self, outcomes: Outcomes) -> None:
        items, made = self.items, len(self.applied.changes)
        # From the end, so that a removal moves no field that is still to come.
        for item, at in reversed(list(self._places())):
            origin = item.origin_of(at)
            line = (
                outcomes[origin].field if origin in outcomes else line_notation(*item.entries[at])
            )
            if origin in self._instead:
                self._replace(item, at, *self._instead.pop(origin))
            elif line and (decision := self._typed_for(line)):
                self._replace(item, at, decision, _entry(decision.typed))
        for origin, (decision, entry) in self._instead.items():
            if isinstance(origin[0], str) and entry:  # she typed over a proposed new field
                self._add(decision, entry)
        others = {}
        for place, old in self._replay.other_fields(items):
            if (decision := self._typed_for(line_notation(*old))) and (
                new := _entry(decision.typed)
            ):
                if new[0] in NAME_TAGS:
                    self._add(decision, new)
                elif new != old:
                    others[place] = new
                    self._made(decision, RawChange(None, None, old, new, "typed", (-1, place)))
        if len(self.applied.changes) > made:
            items.own.edits.update(others)
            self.applied.record, later = self._engine.fix(items)
            self.applied.changes += later

    def _places(self) -> Iterator[tuple[Item, int]]:
        items = self.items
        for item in (*items.all, items.links) if items.links else items.all:
            yield from ((item, at) for at in range(len(item.entries)))

    def _typed_for(self, line: str) -> Decision | None:
        typed = self._typed_faults.get(line)
        return typed or next(filter(is_typed_for_all, self._index.about(line)), None)

    def _replace(self, item: Item, at: int, decision: Decision, new: Entry | None) -> None:
        old, origin = item.entries[at], item.origin_of(at)
        if exact := self._as_stored(item, at, decision):
            new = exact.entry
        if new == old and not exact:
            self.applied.done += self._rows_of(decision)
        elif item.can_hold(at)(exact or (DataField.from_content(*new) if new else REMOVED)):
            item.replace(at, new)
            code = None if decision.typed else decision.codes[-1] if decision.codes else None
            change = RawChange(code, item.host_tag, old, new, "typed", origin)
            self._made(decision, change if decision.typed else change._replace(how="approved"))
        else:
            self._unfit(decision)

    def _as_stored(self, item: Item, at: int, decision: Decision) -> DataField | None:
        """What she typed in ИРБИС's spelling, if this is the very field that she saw.

        Another field that shows the same may hold subfields that she did not see, and keeps them.
        """
        place = item.origin_of(at)[1]
        if decision.stored_typed in ("", decision.stored) or not isinstance(place, int):
            return None
        if comparable(self._record.spelling(place) or "") != comparable(decision.stored):
            return None
        return item.record.typed(item.origins[at], decision.stored_typed)

    def _add(self, decision: Decision, new: Entry) -> None:
        own = self.items.own
        if new in own.entries:
            self.applied.done += self._rows_of(decision)
        elif own.can_add(DataField.from_content(*new)):
            own.insert(new)
            self._made(decision, RawChange(None, None, None, new, "typed", new))
        else:
            self._unfit(decision)

    def _made(self, decision: Decision, change: RawChange) -> None:
        self.applied.changes.append(change)
        self._follow(decision)

    def _follow(self, decision: Decision) -> None:
        self.applied.followed += 1
        self.applied.done += self._rows_of(decision)

    def _unfit(self, decision: Decision) -> None:
        why = _UNFIT.fill(position=self._position, field=decision.result)
        self.applied.unfit += 1
        self.applied.skipped += [SkippedRow(place, why) for place in self._rows_of(decision)]

    def _rows_of(self, decision: Decision) -> Sequence[RowPlace]:
        return self._replay.rows.get(decision.key) if self._replay.rows else ()


def _entry(line: str) -> Entry | None:
    return None if line == REMOVAL else DataField.from_line(line).entry
