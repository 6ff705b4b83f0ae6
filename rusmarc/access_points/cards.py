"""A record as a catalogue card: main heading, title and added entries (Appendix A)."""

from typing import NamedTuple

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.extraction import Found, heading_fields, main_first
from rusmarc.access_points.punctuation import clean, joined
from rusmarc.access_points.render import render
from rusmarc.access_points.style import Style
from rusmarc.language.numerals import to_roman
from rusmarc.records.field import DataField
from rusmarc.records.record import Record

_TITLE = frozenset({"200"})
# The mark of ГОСТ Р 7.0.100 before each part of the title area; a stop is `joined`'s to put.
_MARKS = {"a": " ; ", "c": "", "d": " = ", "e": " : ", "f": " / ", "g": " ; ", "h": "", "i": ""}


class Card(NamedTuple):
    id: str | None
    tag: str | None  # of the main heading; a record entered under its title has none
    heading: str | None
    title: str | None
    added: tuple[str, ...]  # each with its numeral
    nameless: int  # fields that gave no heading


def card_of(record: Record, style: Style, *, embedded: bool, subjects: bool) -> Card:
    record_id, found, clues = heading_fields(record, embedded=embedded, subjects=subjects)
    # A variant of a name is a reference, not an entry.
    texts = {
        (tag, content, host): render(
            DataField.from_content(tag, content),
            style,
            clues=clues.for_printing(tag, content),
        )
        for tag, content, host in sorted(found, key=_order)
        if DEFINITIONS[tag].level != "variant"
    }
    main = next((field for field in main_first(found) if texts[field]), None)
    heading = texts[main] if main else None
    added = [text for text in dict.fromkeys(texts.values()) if text and text != heading]
    titles = (title_area(DataField.from_content(t, c)) for _, t, c in record.select(_TITLE))
    return Card(
        record_id,
        main[0] if main else None,
        heading,
        next(titles, "") or None,
        tuple(f"{to_roman(number)}. {text}" for number, text in enumerate(added, 1)),
        list(texts.values()).count(""),
    )


def _order(found: Found) -> tuple[bool, bool, str]:
    """Names by their tags, then subjects, then the names of linked items."""
    tag, _, host = found
    return bool(host), DEFINITIONS[tag].level == "subject", tag


def title_area(field: DataField) -> str:
    """The title and statement of responsibility in a 200, with their prescribed marks."""
    text = before = ""
    for code, stored in field.subfields:
        value = clean(stored).lstrip("=/ ")
        if code in _MARKS and value:
            mark = ", " if (before, code) == ("h", "i") else _MARKS[code]
            text = text + mark + value if text and mark else joined([text, value])
            before = code
    return text if text[-1:] in ".?!…" else text + "."
