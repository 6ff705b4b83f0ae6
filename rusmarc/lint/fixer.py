"""Makes a record's fixes until none is left.

An unsafe fix is made only when no safe one is left, and what is done next depends on the fields
alone, never on how they came to be so. That is why every route ends in the same record.
"""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import Literal, NamedTuple

from rusmarc.access_points.clues import NO_CLUES, Clues
from rusmarc.access_points.stand_in import FieldCache, Swaps, swapped
from rusmarc.lint.items import CanHold, Item, Items, Origin
from rusmarc.lint.rule import REMOVED, Context, RawFinding, Rule, Safety
from rusmarc.lint.rule_set import RuleSet
from rusmarc.lint.safety import safety_of
from rusmarc.records.field import DataField
from rusmarc.records.layout import Entry

# Beyond one for each subfield. A rule that always found more to do would otherwise never stop.
_MOST_FIXES = 200
_TURNS = range(_MOST_FIXES)


class RawChange(NamedTuple):
    """One change to one field."""

    code: str | None  # of the rule, if one asked for it
    host: str | None
    before: Entry | None  # None for a new field
    after: Entry | None  # None where the field goes
    how: Safety | Literal["approved", "typed"]  # the last two come from a review sheet
    origin: Origin | None = None  # the stored field that it is a step of
    by_record: bool = False  # it rests on more of the record than this field


# A change as it is remembered for every field of the same text: `code`, `after`, `how` and
# `by_record`. A plain tuple, for speed.
_Step = tuple[str, Entry | None, Safety, bool]
_ItemFinding = tuple[int | None, Rule, RawFinding]


class Fixer:
    def __init__(self, rule_set: RuleSet, *, unsafe: bool) -> None:
        self._rule_set = rule_set
        self._style = rule_set.context.style
        self._allowed: tuple[Safety, ...] = ("safe", "unsafe") if unsafe else ("safe",)
        self._cache = FieldCache(
            self._steps, _made_real, lambda steps: [after[1] for _, after, *_ in steps if after]
        )

    def settle(self, items: Items, held: Container[Origin] = ()) -> list[RawChange]:
        """Make every allowed fix in the items, but none in the `held` fields."""
        changes: list[RawChange] = []
        if items.links:
            items.show_edits_in_links()
            self._fix_fields(items.links, range(len(items.links.entries)), held, changes)
            if changes:
                # A mended linking field may show embedded fields that were hidden in it.
                items.reread_links()
        for item in items.all:
            places: Sequence[int] = range(len(item.entries))
            for _ in _TURNS:
                self._fix_fields(item, places, held, changes)
                findings = self._rule_set.item_findings(item)
                if not (findings and (made := self._fix_item(item, findings, held))):
                    break
                changes += made
                changed = {change.origin for change in made}
                places = [at for at in range(len(item.entries)) if item.origin_of(at) in changed]
        return changes

    def field_changes(self, entry: Entry, host: str | None, can_hold: CanHold) -> list[RawChange]:
        """What the rules on single fields do to one that stands in no record."""
        changes: list[RawChange] = []
        for code, after, safety, _ in self._steps(*entry, can_hold, NO_CLUES):
            before = changes[-1].after if changes else entry
            changes.append(RawChange(code, host, before, after, safety))
        return changes

    def _fix_fields(
        self, item: Item, places: Sequence[int], held: Container[Origin], changes: list[RawChange]
    ) -> None:
        # What an ИРБИС field can hold depends on its stored form, so nothing carries over.
        steps_of = self._steps if item.record.is_irbis else self._cache.result
        removed, clues_of = 0, item.clues
        for place in places:
            at = place - removed
            if held and item.origin_of(at) in held:
                continue
            entry: Entry | None = item.entries[at]
            for _ in _TURNS:
                assert entry
                tag, content = entry
                clues = clues_of(tag, content)
                if not (steps := steps_of(tag, content, item.can_hold(at), clues)):
                    break
                origin, host, settled = item.origin_of(at), item.host_tag, True
                for code, after, safety, by_record in steps:
                    change = code, host, entry, after, safety, origin, by_record
                    changes.append(tuple.__new__(RawChange, change))  # twice as quick as its own
                    entry = after
                    if entry and clues_of(entry[0], entry[1]) != clues:
                        settled = False  # the rest was worked out from other clues
                        break
                item.replace(at, entry)
                if settled:
                    break
            removed += entry is None

    def _steps(self, tag: str, content: str, can_hold: CanHold, clues: Clues) -> list[_Step]:
        field = DataField.from_content(tag, content)
        context = self._rule_set.context_with(clues)
        steps: list[_Step] = []
        seen = {field: 0}
        most = _MOST_FIXES + len(field.subfields)
        while len(steps) < most and (fix := self._next_fix(field, can_hold, context)):
            rule, finding, safety = fix
            by_record = clues != NO_CLUES and finding != rule.check_field(
                field, self._rule_set.context
            )
            assert finding.fixed
            field = finding.fixed
            if field in seen:
                # Rules that undo each other are not obeyed, so a second run has nothing to do.
                return steps[: seen[field]]
            steps.append((rule.code, _entry_of(field), safety, by_record))
            seen[field] = len(steps)
            if field is REMOVED:
                break
        return steps

    def _next_fix(
        self, field: DataField, can_hold: CanHold, context: Context
    ) -> tuple[Rule, RawFinding, Safety] | None:
        """The first safe fix, or else the first unsafe one that is allowed."""
        rules = self._rule_set.triggered(field)
        demoted: dict[Rule, RawFinding] = {}
        for rule in rules:
            if rule.fix == "safe" and (finding := rule.check_field(field, context)):
                if finding.unsafe and "unsafe" not in self._allowed:
                    continue
                if safety_of(rule, finding, field, can_hold, self._style) == "safe":
                    return rule, finding, "safe"
                demoted[rule] = finding
        for rule in rules if "unsafe" in self._allowed else ():
            found = rule.check_field(field, context) if rule.fix == "unsafe" else demoted.get(rule)
            if found and found.fixed and found.fixed != field and can_hold(found.fixed):
                return rule, found, "unsafe"
        return None

    def _fix_item(
        self, item: Item, findings: Sequence[_ItemFinding], held: Container[Origin]
    ) -> list[RawChange]:
        """Make the fixes of the first rule on whole items that has any, safe ones first.

        One rule's are made together, since asking again after each would take quadratic time.
        """
        for grade in self._allowed:
            for rule in dict.fromkeys([rule for _, rule, _ in findings]):
                own = [found for found in findings if found[1] is rule]
                if changes := list(self._changes_in(item, own, grade, held)):
                    places = {item.origin_of(at): at for at in range(len(item.entries))}
                    for change in sorted(changes, key=lambda c: -places.get(c.origin or (0, 0), 0)):
                        if change.origin in places and change.before:
                            item.replace(places[change.origin], change.after)
                        elif change.after:
                            item.insert(change.after)
                    return changes
        return []

    def _changes_in(
        self, item: Item, findings: Sequence[_ItemFinding], grade: Safety, held: Container[Origin]
    ) -> Iterator[RawChange]:
        removes = any(finding.fixed is REMOVED for *_, finding in findings)
        stored = item.as_stored() if removes else item.entries
        standing = Counter(stored)
        done: set[int] = set()
        for at, rule, finding in findings:
            if not finding.fixed or at in done:
                continue
            after = _entry_of(finding.fixed)
            if at is None:
                # One new field at a time: it may decide the tag of the next.
                is_wanted = after and after not in held and not item.was_added(after)
                if is_wanted and not done and grade == "unsafe" and item.can_add(finding.fixed):
                    yield RawChange(rule.code, None, None, after, grade, after, True)
                    return
            elif (origin := item.origin_of(at)) not in held:
                before, field, can_hold = item.entries[at], item.fields[at], item.can_hold(at)
                twin = standing[stored[at]] > 1
                if safety_of(rule, finding, field, can_hold, self._style, has_twin=twin) == grade:
                    done.add(at)
                    standing[stored[at]] -= 1
                    if not after:
                        item.gone.add(item.origins[at])
                    yield RawChange(rule.code, item.host_tag, before, after, grade, origin, True)


def _entry_of(field: DataField) -> Entry | None:
    return None if field is REMOVED else field.entry


def _made_real(steps: list[_Step], swaps: Swaps) -> list[_Step]:
    real = []
    for code, after, safety, by_record in steps:
        real.append((code, after and (after[0], swapped(after[1], swaps)), safety, by_record))
    return real
