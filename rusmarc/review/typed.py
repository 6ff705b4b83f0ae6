"""Turns what a cataloguer typed, a heading or a field, into the field that she means."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from unicodedata import normalize

from rusmarc.access_points.clues import NO_CLUES, Clues
from rusmarc.access_points.definitions import DEFINITIONS, NAME_TAGS
from rusmarc.access_points.parse import ParseError, parse
from rusmarc.access_points.renaming import name_only, with_name
from rusmarc.access_points.render import render
from rusmarc.access_points.style import Style, StyleSettings
from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.field import DataField
from rusmarc.records.irbis.typed import looks_typed
from rusmarc.records.reading import read
from rusmarc.records.record import Record
from rusmarc.review.applied import RowError
from rusmarc.review.decision import Decision
from rusmarc.review.proposals import REMOVAL
from rusmarc.review.sheet_cells import looks_like_field, typed_field, word_of

OTHER_TAG = Message(
    "The row is about field {old}, which cannot be removed here or replaced by a {new}.",
    "Строка относится к полю {old}: его нельзя здесь удалить или заменить полем {new}.",
)
OTHER_KIND = Message(
    "“{text}” is not a name of the kind that field {tag} holds.",
    "Вид заголовка «{text}» не соответствует полю {tag}.",
)
_IN_WORDS = Message("The field cannot be read: {cause}.", "Не удалось прочитать поле: {cause}.")
_NO_NAME = Message("“{text}” has no name in $a.", "В «{text}» нет имени или наименования в $a.")
_NEEDS_FIELD = Message(
    "Field {tag} gives no heading. Type the whole field, as in 701 #1$aПушкин$bА. С.",
    "У поля {tag} нет заголовка. Впишите поле целиком, например 701 #1$aПушкин$bА. С.",
)


def typed_decision(question: Decision, text: str, settings: StyleSettings) -> Decision:
    """The same decision, with what she typed as its answer. Raises RowError."""
    text = normalize("NFC", text)
    if question.name:
        name = _typed_name(text, question.field[:3], settings)
        return replace(question, decision="typed", typed=name.line)
    if looks_typed(text):
        line = _as_rusmarc(text, question.stored).line
        typed = _typed_instead(line, question.field, question.fixed, settings)
        return replace(question, decision="typed", typed=typed, stored_typed=text.strip())
    typed = _typed_instead(text, question.field, question.fixed, settings)
    return replace(question, decision="typed", typed=typed)


def irbis_spelling(decision: Decision, line: str) -> str | None:
    """How a typed answer will stand in ИРБИС, where `line` is its field as RUSMARC shows it."""
    if decision.stored and line[:3] in NAME_TAGS and decision.field[:3] in NAME_TAGS:
        with suppress(RecordError):
            record = _holding(decision.stored)
            if own := record.typed(0, decision.stored_typed):
                record = _holding(record.spelling(0, own.entry) or decision.stored)
            return record.spelling(0, DataField.from_line(line).entry)
    return None


def _holding(stored: str) -> Record:
    lines = re.sub(r" (?=#971: )", "\n", stored) or "#920: PAZK"
    return next(iter(read(f"{lines}\n*****\n".encode(errors="replace"), format="irbis")))


def _as_rusmarc(text: str, stored: str) -> DataField:
    """A field in ИРБИС's spelling, typed in place of the stored one, as RUSMARC shows it."""
    try:
        found = _holding(stored).typed(0 if stored else None, text)
    except RecordError as error:
        raise RowError(_IN_WORDS.fill(cause=error.cause)) from None
    if not found:
        raise RowError(_NEEDS_FIELD.fill(tag=stored[1:4]))
    return found


def _typed_instead(text: str, field: str, fixed: str | None, settings: StyleSettings) -> str:
    """The field, or `delete`, that she wants in place of a proposal. Raises RowError.

    A heading changes only the name, and any role that it gives, in the proposed field.
    """
    old = DataField.from_line(field) if field else None
    model = DataField.from_line(fixed) if fixed and fixed != REMOVAL else old
    tag = model.tag if model else ""
    if word_of(text) == "delete":
        if not old or old.tag not in NAME_TAGS:
            raise RowError(OTHER_TAG.fill(old=tag, new="7XX"))
        return REMOVAL
    if looks_like_field(text):
        new = typed_field(text, old)
        if new.tag != tag and not (new.tag in NAME_TAGS and (tag in NAME_TAGS or tag == "200")):
            raise RowError(OTHER_TAG.fill(old=tag, new=new.tag))
    elif model and tag in NAME_TAGS:
        new = _renamed(model, text, settings)
    else:
        raise RowError(_NEEDS_FIELD.fill(tag=tag))
    if new.tag in NAME_TAGS and not new.get("a").strip():
        raise RowError(_NO_NAME.fill(text=text))
    return new.line


def _typed_name(text: str, tag: str, settings: StyleSettings) -> DataField:
    """The name that she wants for a variant in such a field. Raises RowError."""
    name = typed_field(text) if looks_like_field(text) else parsed(text, tag, settings)
    return checked_name(name, text, tag, settings.heading_style())


def checked_name(name: DataField, text: str, tag: str, style: Style) -> DataField:
    same_kind = name.tag in NAME_TAGS and DEFINITIONS[name.tag].kind == DEFINITIONS[tag].kind
    if not same_kind or not render(name, style):
        raise RowError(OTHER_KIND.fill(text=text, tag=tag))
    return name_only(name)


def parsed(text: str, tag: str, settings: StyleSettings | None = None) -> DataField:
    """A name from its heading, or from its field in ИРБИС's spelling."""
    if looks_typed(text):
        return _as_rusmarc(text, "#700: ^A" if DEFINITIONS[tag].kind == "person" else "#711: ^A")
    try:
        heading = parse(text, tag=tag, settings=settings)
    except ParseError as error:
        raise RowError(error.message) from None
    return DataField(heading.tag, heading.indicators, heading.subfields)


@lru_cache(maxsize=8192)
def heading_text(line: str | None, style: Style, clues: Clues = NO_CLUES) -> str:
    """How a field in line notation prints; empty for what gives no heading."""
    if not line or line[:3] not in NAME_TAGS:
        return ""
    return render(DataField.from_line(line), style, clues=clues)


def _renamed(model: DataField, heading: str, settings: StyleSettings) -> DataField:
    style = settings.heading_style()
    name = parsed(heading, model.tag, settings)
    new = with_name(model, name)
    # A heading cannot show what the parser would have to guess: the forenames behind initials.
    hidden = model.get("g") and "g" not in name.codes and _same_initials(model, name)
    if hidden and model.get("g") not in render(model, style):
        new = new.splice(new.place("b"), ("b", new.get("b")), ("g", model.get("g")))
    roles = name.get_all("4")
    if roles and render(new, style) != render(name._replace(tag=new.tag), style):
        kept = [subfield for subfield in new.subfields if subfield[0] != "4"]
        new = new.with_subfields([*kept, *(("4", code) for code in roles)])
    return new


def _same_initials(one: DataField, other: DataField) -> bool:
    letters = [re.findall(r"\w+", field.get("b")) for field in (one, other)]
    return bool(letters[0]) and letters[0] == letters[1]
