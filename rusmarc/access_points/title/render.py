"""Prints the headings of laws, uniform titles, standards and patents, and places."""

import re

from rusmarc.access_points.body.render import qualifiers, unit_name
from rusmarc.access_points.punctuation import clean, joined, qualified, unbracket, without_stop
from rusmarc.access_points.render_dates import date_text
from rusmarc.access_points.style import Style
from rusmarc.records.embedded import embedded_fields
from rusmarc.records.field import DataField
from rusmarc.tables import phrase_list, table

_PATENTS = tuple(kind.rstrip(".") for kind in phrase_list("designations", "patents"))
# The dash before the year in `7.0.4-2020` or `7.80-00`.
_YEAR_OF_ADOPTION = re.compile(r"(?<=\d) ?[-–—] ?(?=(?:\d\d|(?:19|20)\d\d)[^\W\d]?$)")
# Medium of performance, number, key and arrangement.
_OF_MUSIC = "rsuw"


def legal_title(field: DataField, style: Style) -> str:
    return _units(field, style, "abeilnt", "cf")


def uniform_title(field: DataField, style: Style) -> str:
    return _units(field, style, "ahil", "kn", _OF_MUSIC)


def designation(field: DataField, style: Style, language: str = "") -> str:
    """A standard as `ГОСТ Р 7.0.4—2020`; a patent with its country and class."""
    if (at := field.place("1")) >= 0:
        own = designation(field.with_subfields(field.subfields[:at]), style, language)
        twins = [designation(other.field, style, language) for other in embedded_fields(field)]
        return own and qualified(own, twins, style)
    index, country, patent_class = (clean(field.get(code)) for code in "cad")
    numbers = list(filter(None, map(clean, field.get_all("b"))))
    if not numbers:
        return ""
    if patent_class or index.lower().startswith(_PATENTS):
        number = style.number_sign + numbers[0].lstrip("№ ")
        text = " ".join(filter(None, (index, number, country)))
        return f"{text}, {patent_class}" if patent_class else text
    named = [
        f"{index} {_YEAR_OF_ADOPTION.sub('—', number.removeprefix(index).strip())}".strip()
        for number in numbers
    ]
    # Indicator 2 tells a list from a range, and from the first of a range.
    form = field.indicators[1:]
    text = (style.dash if form == "2" else ", ").join(named)
    others = table("designations")["and_others"]
    return f"{text} {others.get(language, others['rus'])}" if form == "3" else text


def place(field: DataField, style: Style) -> str:
    if not clean(field.get("a")):
        return ""
    text = ""
    waiting: dict[str, list[str]] = {}

    def bracketed() -> str:
        found = [style.dash.join(values) for values in waiting.values()]
        waiting.clear()
        return qualified(text, found, style)

    for code, stored in field.subfields:
        value = without_stop(unbracket(stored))
        if not value:
            continue
        if code in ("c", "e", "f"):
            waiting.setdefault(code, []).append(date_text(value, style) if code == "f" else value)
        elif code in ("b", "l", "n"):
            text = joined([bracketed(), value])
        elif mark := {"a": style.dash, "g": " ", "h": ", "}.get(code):
            text = bracketed() + mark + value if text else value
    return bracketed()


def _units(field: DataField, style: Style, names: str, brackets: str, commas: str = "") -> str:
    """Units in stored order, each with its words after commas and its bracketed qualifiers."""
    if not any(map(str.isalnum, field.get("a"))):
        return ""
    units: list[tuple[str, list[str]]] = []
    early: list[str] = []
    for code, value in field.subfields:
        if code and code in names:
            name, stored = unit_name(value, style)
            units.append((style.short_titles.get(name, name), [*stored, *early]))
            early = []
        elif code and code in commas and units and (words := without_stop(unbracket(value))):
            units[-1] = (f"{units[-1][0]}, {words}", units[-1][1])
        elif code and code in brackets:
            (units[-1][1] if units else early).append(value)
    return joined(qualified(name, qualifiers(found, style), style) for name, found in units)
