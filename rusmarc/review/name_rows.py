"""What the rows of a sheet of names ask for."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from rusmarc.access_points.definitions import DEFINITIONS, NAME_TAGS, Kind
from rusmarc.access_points.style import Style
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.records.irbis.typed import looks_typed
from rusmarc.reports.sheet_format import from_cell, to_cell
from rusmarc.review.applied import (
    CONTESTED,
    UNKNOWN_WORD,
    RowError,
    SkippedRow,
    conflict,
)
from rusmarc.review.decision import Decision
from rusmarc.review.moved_rows import moved_names
from rusmarc.review.name_forms import NameKey, NameReview, NewName, key_of
from rusmarc.review.proposals import comparable
from rusmarc.review.sheet import Approval, Sheet
from rusmarc.review.sheet_cells import (
    LOST_LETTERS,
    check_letters,
    is_form_of,
    looks_like_field,
    typed_field,
    word_of,
)
from rusmarc.review.typed import checked_name, parsed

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
    "Заголовок «{heading}» изменен, или в нем пропали буквы при сохранении в CSV. Правьте только "
    "основную форму и сохраняйте таблицу как XLSX или CSV UTF-8.",
)
_NO_KIND = Message("The row has no name field.", "В строке нет поля ответственности.")
_DISAGREE = Message(
    "The preferred form and its field have both been changed, and they differ. Clear one of them.",
    "Основная форма и ее поле изменены по-разному. Очистите одну из этих ячеек.",
)


def name_review(sheet: Sheet, style: Style) -> tuple[NameReview, list[Decision], list[SkippedRow]]:
    """What the sheet asks for, the same as decisions, and the rows that cannot be followed."""
    asked: dict[NameKey, list[tuple[NewName, Approval]]] = defaultdict(list)
    decisions, skipped = [], []
    for row in sheet.refusals:
        with suppress(RowError):
            if row.heading.strip() and "heading" not in (row.changed or ()):
                field, preferred = _own_field(row, style), from_cell(row.preferred_field)
                decisions.append(Decision("no", field, preferred, name=row.heading.strip()))
    moved = moved_names(sheet)
    for row in sheet.approvals:
        try:
            if row.contested:
                raise RowError(CONTESTED)
            tag = _tag_of(row)
            if row.place in moved:
                raise RowError(moved[row.place])
            form = _form_of(row, tag, sheet, style)
            asked[DEFINITIONS[tag].kind, to_cell(comparable(row.heading))].append((form, row))
        except RowError as error:
            skipped.append(SkippedRow(row.place, error.message))
    forms = {}
    for key, requests in asked.items():
        places = [row.place for _, row in requests]
        if len({form.name[1:] for form, _ in requests}) > 1:
            skipped += [SkippedRow(place, conflict(places)) for place in places]
            continue
        form, row = requests[0]
        forms[key] = form, places
        if name := row.heading.strip():
            field, line = _own_field(row, style), form.name.line
            decisions.append(
                Decision("typed", field, from_cell(row.preferred_field), typed=line, name=name)
                if form.typed
                else Decision("yes", field, line, name=name)
            )
    return NameReview(forms, style), decisions, skipped


def _own_field(row: Approval, style: Style) -> str:
    """The row's field if it prints as the row's heading, and else its bare tag."""
    tag, line = _tag_of(row), from_cell(row.field).strip()
    if line[:3] == tag and key_of(DataField.from_line(line), style)[1] == comparable(row.heading):
        return line
    return tag


def _tag_of(row: Approval) -> str:
    for line in (row.field, row.preferred_field):
        if (tag := line.strip()[:3]) in NAME_TAGS:
            return tag
    raise RowError(_NO_KIND)


def _form_of(row: Approval, tag: str, sheet: Sheet, style: Style) -> NewName:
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
    return NewName(_name_in(text, tag, row, sheet, style), typed)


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
    if key_of(_name_in(line, tag, row, sheet, style), style)[1] == text:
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
        is_kind = line[:3] in NAME_TAGS and DEFINITIONS[line[:3]].kind == kind
        if is_kind and looks_like_field(line) and not sheet.names.is_anothers(text, [line]):
            yield DataField.from_line(from_cell(line))


def _is_name(text: str, row: Approval, tag: str, sheet: Sheet) -> bool:
    is_listed = text in sheet.forms or f"{text}." in sheet.forms
    if is_listed or looks_like_field(text) or looks_typed(text):
        return True
    return is_form_of(text, (row.heading, row.preferred), tag)
