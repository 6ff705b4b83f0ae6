"""Puts the preferred form in every field that prints as the heading of an approved row."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from rusmarc.access_points.definitions import DEFINITIONS, NAME_TAGS, Kind
from rusmarc.access_points.extraction import linked_to
from rusmarc.access_points.parse import ParseError, parse
from rusmarc.access_points.renaming import with_name
from rusmarc.access_points.render import render
from rusmarc.access_points.style import Style
from rusmarc.language.letters import UPPER, WORD, fold
from rusmarc.lint.fixer import RawChange
from rusmarc.lint.items import Item, Items, Origin
from rusmarc.messages import Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DataField
from rusmarc.reports.sheet_format import from_cell, to_cell
from rusmarc.review.applied import (
    CONTESTED,
    UNKNOWN_WORD,
    Applied,
    RowError,
    RowPlace,
    SkippedRow,
    check_fits,
    conflict,
    unwritable,
)
from rusmarc.records.layout import Entry
from rusmarc.review.decision import Decision
from rusmarc.review.proposals import comparable
from rusmarc.review.typed import checked_name, parsed
from rusmarc.review.sheet import Approval, Sheet
from rusmarc.review.sheet_cells import (
    LOST_LETTERS,
    check_letters,
    looks_like_field,
    typed_field,
    word_of,
)

NOT_FOUND = Message(
    "No field of the file prints as “{heading}”. If the sheet was made under another --standard, "
    "give that one.",
    "В файле нет поля с заголовком «{heading}». Если таблица составлена с другим параметром "
    "--standard, укажите его.",
)
_OWN_FORM = Message(
    "type your own form over the preferred one and put yes",
    "впишите свою форму вместо основной и поставьте «да»",
)
_NO_FORM = Message("The row has no preferred form.", "В строке нет основной формы.")
_OTHER_HEADING = Message(
    "The heading “{heading}” was edited, or lost letters when the sheet was saved as CSV. Type "
    "over the preferred form only, and save as XLSX or CSV UTF-8.",
    "Заголовок «{heading}» изменен или потерял буквы при сохранении в CSV. Правьте только основную "
    "форму и сохраняйте таблицу как XLSX или CSV UTF-8.",
)
_NO_KIND = Message("The row has no name field.", "В строке нет поля с именем.")
_DISAGREE = Message(
    "The preferred form and its field have both been changed, and they differ. Clear one of them.",
    "Основная форма и ее поле изменены по-разному. Очистите одну из этих ячеек.",
)

_INITIAL_OR_YEAR = re.compile(rf"^[^ ]+,? [{UPPER}]\.|\(.*\d{{3}}")

_Key = tuple[Kind, str]  # a heading, as a cell holds it


class _NewName(NamedTuple):
    name: DataField
    typed: bool


@dataclass
class NameReview:
    """The form that each approved heading is to take, and the rows that ask for it."""

    forms: dict[_Key, tuple[_NewName, list[RowPlace]]]
    style: Style

    @classmethod
    def of(cls, decisions: Iterable[Decision], style: Style) -> "NameReview":
        """The forms that these decisions ask for. Of two that undo each other, the later holds."""
        chosen: dict[_Key, tuple[_NewName, _Key]] = {}
        for decision in sorted(decisions, key=lambda decision: decision.at):
            if decision.name and decision.result:
                old, new = map(DataField.from_line, (decision.field, decision.result))
                # The field counts too, since under another standard it prints otherwise.
                keys = {(DEFINITIONS[old.tag].kind, to_cell(comparable(decision.name)))}
                keys |= {_key_of(old, style)} if old.subfields else set()
                target = step = _key_of(new, style)
                while step in chosen and step not in keys and chosen[step][1] != step:
                    if (step := chosen[step][1]) in keys:
                        del chosen[target]
                chosen |= dict.fromkeys(keys, (_NewName(new, decision.decision == "typed"), target))
        forms: dict[_Key, tuple[_NewName, list[RowPlace]]] = {}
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
                found = self.forms.get(_key_of(old, self.style))
                if not found and (entry := stored.get(item.origin_of(at))):
                    found = self.forms.get(_key_of(DataField.from_content(*entry), self.style))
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


def name_review(sheet: Sheet, style: Style) -> tuple[NameReview, list[SkippedRow]]:
    """What the sheet asks for, and the rows that cannot be followed."""
    asked: dict[_Key, list[tuple[_NewName, RowPlace]]] = defaultdict(list)
    skipped = []
    for row in sheet.approvals:
        try:
            if row.contested:
                raise RowError(CONTESTED)
            tag = _tag_of(row)
            form = _form_of(row, tag, sheet, style)
            asked[DEFINITIONS[tag].kind, to_cell(comparable(row.heading))].append((form, row.place))
        except RowError as error:
            skipped.append(SkippedRow(row.place, error.message))
    forms = {}
    for key, requests in asked.items():
        places = [place for _, place in requests]
        if len({form.name[1:] for form, _ in requests}) == 1:
            forms[key] = requests[0][0], places
        else:
            skipped += [SkippedRow(place, conflict(places)) for place in places]
    return NameReview(forms, style), skipped


@lru_cache(maxsize=16384)
def _key_of(field: DataField, style: Style) -> _Key:
    return DEFINITIONS[field.tag].kind, to_cell(comparable(render(field, style, role=False)))


def _tag_of(row: Approval) -> str:
    for line in (row.field, row.preferred_field):
        if (tag := line.strip()[:3]) in NAME_TAGS:
            return tag
    raise RowError(_NO_KIND)


def _form_of(row: Approval, tag: str, sheet: Sheet, style: Style) -> _NewName:
    decision = row.decision.strip()
    if row.changed and "heading" in row.changed:
        raise RowError(_OTHER_HEADING.fill(heading=row.heading))
    check_letters(decision.rstrip("?"), in_code_page=row.in_code_page)
    if word_of(decision) == "yes":
        text, typed = _chosen(row, tag, sheet, style)
    elif not word_of(decision) and _is_name(decision, row, tag, sheet):
        text, typed = decision, True
    else:
        raise RowError(UNKNOWN_WORD.fill(text=decision, own=_OWN_FORM))
    return _NewName(_name_in(text, tag, row, sheet, style), typed)


def _chosen(row: Approval, tag: str, sheet: Sheet, style: Style) -> tuple[str, bool]:
    """Of the preferred form and its field, the one to follow; and whether it was typed."""
    text, line = row.preferred.strip(), row.preferred_field.strip()
    changed = row.changed
    if not (text or line):
        raise RowError(_NO_FORM)
    if not (text and line):
        return text or line, True
    if changed is not None and len(changed) < 2:
        return text if "preferred" in changed else line, bool(changed)
    if row.in_code_page and changed:
        raise RowError(LOST_LETTERS.fill(text=text))
    if _key_of(_name_in(line, tag, row, sheet, style), style)[1] == text:
        return line, bool(changed)
    if changed:
        raise RowError(_DISAGREE)
    # With no checksum to tell which was typed over, it is the field only if it alone is new.
    return line if text in sheet.forms and line not in sheet.fields else text, True


def _name_in(text: str, tag: str, row: Approval, sheet: Sheet, style: Style) -> DataField:
    if row.changed != frozenset():
        check_letters(text, in_code_page=row.in_code_page)
    kind = DEFINITIONS[tag].kind
    if looks_like_field(text):
        # A field of the catalogue is taken as it is, faults and all.
        known = text in sheet.fields or (text == row.preferred_field.strip() and not row.changed)
        name = DataField.from_line(from_cell(text)) if known else typed_field(text)
    else:
        name = next(_listed(text, kind, sheet), None) or parsed(text, tag)
    return checked_name(name, text, tag, style)


def _listed(heading: str, kind: Kind, sheet: Sheet) -> Iterator[DataField]:
    """The field of the row with this heading. It has all that a heading's text does not show."""
    for text in (heading, f"{heading}."):
        line = sheet.forms.get(text, "")
        if looks_like_field(line) and line[:3] in NAME_TAGS and DEFINITIONS[line[:3]].kind == kind:
            yield DataField.from_line(from_cell(line))


def _is_name(text: str, row: Approval, tag: str, sheet: Sheet) -> bool:
    """Whether a decision is a form of the name, and not a note such as “ask Anna”."""
    if looks_like_field(text) or text in sheet.forms or f"{text}." in sheet.forms:
        return True
    name = text.partition("(")[0]
    words = WORD.findall(name)
    if not words or "?" in name or word_of(words[0]):
        return False
    known = [WORD.findall(form.partition("(")[0]) for form in (row.heading, row.preferred)]
    opens_alike = any(_alike(words[0], others[:1]) for others in known)
    if DEFINITIONS[tag].kind != "person":
        shared = sum(_alike(word, known[0] + known[1]) for word in words)
        return shared * 2 > len(words) or (opens_alike and shared * 3 >= len(words))
    try:
        is_person = len(words) == 1 or parse(text).kind == "person"
    except ParseError:
        return False
    # Under a new surname, only initials or dates show that a name is meant.
    is_plain = not re.search(r", *[а-яё]", name)
    return is_person and is_plain and (opens_alike or bool(_INITIAL_OR_YEAR.search(text)))


def _alike(word: str, others: Iterable[str]) -> bool:
    return any(SequenceMatcher(None, fold(word), fold(other)).ratio() > 0.7 for other in others)


def _would_repeat_main_name(new: DataField, item: Item) -> bool:
    """Whether a 79X would become a copy of the name that it is there to vary."""
    if DEFINITIONS[new.tag].level != "variant":
        return False
    names = [field for field in item.fields if DEFINITIONS[field.tag].level != "variant"]
    partners = linked_to(new, names) or names
    return any(fold(name.get("a")) == fold(new.get("a")) for name in partners)
