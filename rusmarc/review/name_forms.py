"""Puts the preferred form in every field that prints as the heading of an approved row."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from rusmarc.access_points.definitions import DEFINITIONS, Kind
from rusmarc.access_points.extraction import linked_to
from rusmarc.access_points.renaming import with_name
from rusmarc.access_points.render import render
from rusmarc.access_points.style import Style
from rusmarc.language.letters import fold
from rusmarc.lint.fixer import RawChange
from rusmarc.lint.items import Item, Items, Origin
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DataField
from rusmarc.records.layout import Entry
from rusmarc.reports.sheet_format import to_cell
from rusmarc.review.applied import (
    Applied,
    RowError,
    RowPlace,
    SkippedRow,
    check_fits,
    unwritable,
)
from rusmarc.review.decision import Decision
from rusmarc.review.proposals import comparable

NameKey = tuple[Kind, str]  # a heading, as a cell holds it


class NewName(NamedTuple):
    name: DataField
    typed: bool


@dataclass
class NameReview:
    """The form that each approved heading is to take, and the rows that ask for it."""

    forms: dict[NameKey, tuple[NewName, list[RowPlace]]]
    style: Style

    @classmethod
    def of(cls, decisions: Iterable[Decision], style: Style) -> "NameReview":
        """The forms that these decisions ask for. Of two that undo each other, the later holds."""
        chosen: dict[NameKey, tuple[NewName, NameKey]] = {}
        for decision in sorted(decisions, key=lambda decision: decision.at):
            if decision.name and decision.result:
                old, new = map(DataField.from_line, (decision.field, decision.result))
                # The field counts too, since under another standard it prints otherwise.
                keys = {(DEFINITIONS[old.tag].kind, to_cell(comparable(decision.name)))}
                keys |= {key_of(old, style)} if old.subfields else set()
                target = step = key_of(new, style)
                while step in chosen and step not in keys and chosen[step][1] != step:
                    if (step := chosen[step][1]) in keys:
                        del chosen[target]
                chosen |= dict.fromkeys(keys, (NewName(new, decision.decision == "typed"), target))
        forms: dict[NameKey, tuple[NewName, list[RowPlace]]] = {}
        for key, (form, target) in chosen.items():
            last, passed = form, {key}
            while target in chosen and target not in passed:
                passed.add(target)
                last, target = chosen[target]
            forms[key] = last, []
        return cls(forms, style)

    def apply(
        self, position: int, items: Items, stored: Mapping[Origin | None, Entry] = {}
    ) -> Applied:
        """`stored` has the fields that were fixed, as they came: a row may know them so."""
        applied = Applied(items.own.record)
        for item in items.all:
            for at, old in enumerate(item.fields):
                found = self.forms.get(key_of(old, self.style))
                if not found and (entry := stored.get(item.origin_of(at))):
                    found = self.forms.get(key_of(DataField.from_content(*entry), self.style))
                if not found:
                    continue
                form, places = found
                new = with_name(old, form.name)
                if _would_repeat_main_name(new, item):
                    applied.done += places
                    continue
                try:
                    if new != old:
                        check_fits(item, max(item.origins[at], 0), new, position)
                        item.replace(at, new.entry)
                        change = RawChange(
                            None,
                            item.host_tag,
                            old.entry,
                            new.entry,
                            "typed" if form.typed else "approved",
                            item.origin_of(at),
                        )
                        applied.changes.append(change)
                    applied.done += places
                except RowError as error:
                    applied.unfit += 1
                    applied.skipped += [SkippedRow(place, error.message) for place in places]
        try:
            applied.record = items.edited()
        except UnwritableError as error:
            return applied.undone(items.own.record, unwritable(position, error))
        return applied


@lru_cache(maxsize=16384)
def key_of(field: DataField, style: Style) -> NameKey:
    return DEFINITIONS[field.tag].kind, to_cell(comparable(render(field, style, role=False)))


def _would_repeat_main_name(new: DataField, item: Item) -> bool:
    """Whether a 79X would become a copy of the name that it is there to vary."""
    if DEFINITIONS[new.tag].level != "variant":
        return False
    names = [field for field in item.fields if DEFINITIONS[field.tag].level != "variant"]
    partners = linked_to(new, names) or names
    return any(fold(name.get("a")) == fold(new.get("a")) for name in partners)
