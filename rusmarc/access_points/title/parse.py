"""Typed headings that name no one, as fields: uniform titles, standards and patents, places."""

import re
from functools import cache

from rusmarc.access_points.body.repair import is_date
from rusmarc.access_points.body.split import (
    Subfield,
    qualifier_pieces,
    split_units,
    without_closing_stop,
)
from rusmarc.language.dates import DASHES, is_life_span, plain_dates
from rusmarc.language.initials import INITIAL
from rusmarc.language.letters import fold
from rusmarc.language.places import ADJECTIVE
from rusmarc.language.typography import closing_brackets
from rusmarc.records.field import DataField
from rusmarc.tables import phrase_list, word_list

_TESTAMENT = re.compile(r"(?<=\. )([ВН]\. ?З\.) ?")
# An index and a number: `ГОСТ Р 7.0.4—2020`.
_STANDARD = re.compile(r"([^\W\d][^\d(),]*?) ?(\d[^(),]*)")
_DASH = re.compile(f" ?[{DASHES}] ?")


def title_field(text: str, tag: str) -> DataField:
    pieces = _TESTAMENT.split(text, 1)
    units = [*split_units(pieces[0].strip()), *pieces[1:2], *split_units("".join(pieces[2:]))]
    subfields: list[Subfield] = []
    for unit in filter(None, units):
        name, inside = closing_brackets(unit)
        subfields.append(("i" if subfields else "a", name))
        subfields += [
            ("k", plain_dates(piece)) if is_date(piece) else ("n", piece)
            for piece in qualifier_pieces(inside)
        ]
    return DataField(tag, "11", tuple(subfields))


def is_uniform_title(text: str) -> bool:
    return fold(re.split(r"\.| \(", text)[0]) in phrase_list("bodies", "uniform_titles")


def designation_field(text: str, tag: str) -> DataField | None:
    text = without_closing_stop(text)
    if patent := _patent().fullmatch(text):
        kind, number, country, classes = patent.groups()
        subfields = (("a", country), ("c", kind), ("b", number), ("d", classes))
        return DataField(tag, "10", tuple((code, value) for code, value in subfields if value))
    if standard := _STANDARD.fullmatch(text):
        return DataField(tag, "10", (("c", standard[1]), ("b", _DASH.sub("-", standard[2]))))
    return None


def is_designation(text: str) -> bool:
    standard = _STANDARD.match(text)
    if standard and all(word.isupper() for word in standard[1].split()[1:]):
        index = re.split("[ /]", standard[1])[0]
        if index in word_list("designations", "indexes"):
            return True
    return bool(_patent().fullmatch(without_closing_stop(text)))


def place_field(text: str, tag: str) -> DataField:
    whole, inside = closing_brackets(without_closing_stop(text))
    name, *terms = whole.split(", ")
    subfields = [("a", name)]
    start, _, last = name.rpartition(" ")
    # `Доброй Надежды мыс` is inverted; `Белое море` is not.
    if start and last in _terms() and not ADJECTIVE.search(start):
        subfields = [("a", start), ("g", last)]
    subfields += [("h", term) for term in terms]
    subfields += [
        ("f", plain_dates(piece)) if is_life_span(piece) else ("e", piece)
        for piece in qualifier_pieces(inside)
    ]
    return DataField(tag, "01", tuple(subfields))


def is_place(text: str) -> bool:
    """Whether a geographic term after the name shows it to be a place."""
    field = place_field(text, "509")
    if re.match(INITIAL, text):
        return False  # `Ф. Эве, о.` is a priest
    return bool(field.get("g")) or field.get("h").partition(".")[0] in _terms()


@cache
def _terms() -> frozenset[str]:
    return word_list("places", "territories") | word_list("places", "features")


@cache
def _patent() -> re.Pattern[str]:
    """Kind, number, country and class: `Патент № 2637215 Российская Федерация, МПК B02C 19/16`."""
    kinds = "|".join(map(re.escape, phrase_list("designations", "patents")))
    return re.compile(rf"((?i:{kinds})) ?(?:[№N] ?)?(\d[\d/]*)(?: ([^,]+))?(?:, (.+))?")
