"""Finds the approved rows of a version 1 sheet that hold a cell of another row."""

from collections import Counter

from rusmarc.messages import Message
from rusmarc.reports import sheet_format
from rusmarc.review.applied import RowPlace
from rusmarc.review.moved_cells import ANOTHERS_NAME, MOVED, SORTED, SheetNames, is_unlike
from rusmarc.review.sheet import Approval, Sheet
from rusmarc.review.sheet_cells import word_of


def doubt_about(row: Approval, sheet: Sheet) -> Message | None:
    """Why a row of findings may not be followed, unless its rule proposes just what it asks."""
    if _is_displaced(row, sheet):
        return MOVED
    word = word_of(row.decision)
    if word == "delete":
        is_doubted = sheet.decisions.looks_sorted and word_of(row.fixed) != "delete"
        return SORTED.fill(text=row.decision) if is_doubted else None
    if row.decision == row.fixed:
        return None
    is_intact = row.changed == frozenset()
    own = [row.field, row.fixed] if is_intact else [row.field]
    for text in [row.stored_fixed, "" if is_intact else row.fixed] if word else [row.decision]:
        if ("$" in text or "^" in text) and sheet.names.is_anothers(text, own):
            return ANOTHERS_NAME.fill(text=text)
    is_field = "$" in row.decision or "^" in row.decision
    if is_field and sheet.decisions.looks_sorted and is_unlike(row.decision, own):
        return SORTED.fill(text=row.decision)
    return None


def moved_names(sheet: Sheet) -> dict[RowPlace, Message]:
    """The rows of names that would give a heading the name of somebody else, and why."""
    moved = {
        row.place: SORTED.fill(text=row.decision)
        for row in (_typed_names(sheet) if sheet.decisions.looks_sorted else ())
        if is_unlike(row.decision, _own_names(row))
    }
    moved |= {row.place: ANOTHERS_NAME.fill(text=row.decision) for row in _moved_decisions(sheet)}
    unsealed = [row for row in sheet.approvals if row.changed is None]
    strays = _stray_forms(sheet) if unsealed else Counter()
    moved |= {row.place: MOVED for row in sheet.approvals if _is_displaced(row, sheet)}
    for row in unsealed:
        is_apart = row.field.strip() and sheet.names.is_anothers(row.heading, [row.field])
        if is_apart or _has_stray_form(row, strays):
            moved[row.place] = MOVED
    return moved


def _is_displaced(row: Approval, sheet: Sheet) -> bool:
    """Whether an edited cell has just the text that another row has lost, or may have moved too."""
    changed = row.changed or frozenset()
    seals = (sheet_format.checksum(getattr(row, key)) for key in changed)
    is_moved = not sheet.seals.lost.isdisjoint(seals) or bool(changed & sheet.seals.shuffled)
    return is_moved and word_of(row.decision) == "yes"


def _typed_names(sheet: Sheet) -> list[Approval]:
    """The rows with a name as their decision, and not over the preferred form as well."""
    rows = (row for row in sheet.approvals if not word_of(row.decision))
    return [row for row in rows if row.decision != row.preferred.strip()]


def _own_names(row: Approval) -> list[str]:
    return [row.heading, row.field, row.preferred, row.preferred_field]


def _moved_decisions(sheet: Sheet) -> list[Approval]:
    """The rows whose decision is another row's name, and was not copied there on purpose."""
    foreign = [r for r in _typed_names(sheet) if sheet.names.is_anothers(r.decision, _own_names(r))]
    if sheet.decisions.is_in_order:
        return foreign
    # Copying a heading is how a pseudonym is joined to its bearer. But not both ways at once.
    homes = SheetNames([row.heading for row in foreign])
    copied = {*sheet.forms, *(heading.removesuffix(".") for heading in sheet.forms), *sheet.fields}
    return [r for r in foreign if r.decision not in copied or homes.is_anothers(r.decision, [])]


def _stray_forms(sheet: Sheet) -> Counter[str]:
    """The preferred forms, and their fields, of the rows in which these are of different names."""
    pairs = (pair for pair in sheet.preferred if sheet.names.is_anothers(pair[0], [pair[1]]))
    return Counter(text for pair in pairs for text in pair)


def _has_stray_form(row: Approval, strays: Counter[str]) -> bool:
    """One edited row leaves only its own two names astray; a sorted column leaves others' too."""
    own = [row.preferred, row.preferred_field]
    if row.preferred not in strays:
        return False
    others = SheetNames(list(strays - Counter(own)))
    return all(others.is_anothers(text, []) for text in own)
