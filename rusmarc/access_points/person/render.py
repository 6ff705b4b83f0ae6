"""Headings of persons and families."""

from functools import lru_cache

from rusmarc.access_points.editing import reworded
from rusmarc.access_points.person.qualifiers import (
    qualifiers_of,
    said_twice,
    without,
    without_stray_stops,
)
from rusmarc.access_points.punctuation import (
    clean,
    qualified,
    unbracket,
    with_initials,
    without_stop,
)
from rusmarc.access_points.render_dates import date_text
from rusmarc.access_points.style import Style
from rusmarc.language.initials import are_initials, initials_of, name_parts, spaced, split_particle
from rusmarc.language.letters import WORD
from rusmarc.language.name_endings import PATRONYMIC
from rusmarc.language.personal_names import is_rank, looks_like_name
from rusmarc.language.typography import split_outside
from rusmarc.records.field import DataField
from rusmarc.tables import table


def person(field: DataField, style: Style) -> str:
    first = dict(reversed(field.subfields))
    name = entry(first.get("a", ""), style)
    if not name:
        return ""
    if numeral := first.get("d"):
        name = f"{name} {unbracket(numeral).removesuffix('.')}".rstrip()
    if forenames := _forenames(first.get("b", ""), first.get("g", ""), style):
        name = f"{name}, {forenames}"
    if "c" not in first and "f" not in first and "k" not in first:
        return name
    if "c" in first and not style.as_is:
        field = _tidied(field)
    additions = [_addition(value, style) for value in field.get_all("c")]
    dates = date_text(clean(first.get("f", "")), style)
    if style.qualifiers == "strict":
        needed = [
            piece for addition in additions for piece in _always_printed(addition, bool(forenames))
        ]
        additions = needed if needed or dates else additions
    return qualified(name, [*additions, *_attributions(field), dates], style)


def family(field: DataField, style: Style) -> str:
    name = entry(field.get("a"), style)
    words = [without_stop(unbracket(value)) for code in "cd" for value in field.get_all(code)]
    return name and qualified(name, [*words, date_text(clean(field.get("f")), style)], style)


def plain_name(field: DataField, style: Style) -> str:
    return entry(field.get("a"), style)


def entry(value: str, style: Style) -> str:
    """The entry element as printed; empty if it holds no name."""
    if value.isalpha():
        return value
    name = without_stop(clean(value))
    if not any(map(str.isalnum, name)) and "*" not in name:
        return ""
    # A blank beside the hyphen of a double surname is a slip, not a dash.
    name = name.replace(" - ", "-").replace("- ", "-").replace(" -", "-")
    return spaced(name, style.between_initials)


@lru_cache(maxsize=16384)
def _forenames(short: str, full: str, style: Style) -> str:
    short, particle = split_particle(without_stop(unbracket(short)))
    full, own_particle = split_particle(without_stop(unbracket(full)))
    if are_initials(full) and _says_more(full, short):
        name = full
    elif style.names == "initials":
        name = short if are_initials(short) else initials_of(short or full)
    else:
        name = short if short and (not full or are_initials(full)) else full
    if not WORD.search(name):
        return ""
    particle = own_particle or particle
    if particle and particle not in name.split():
        name = f"{name} {particle}"
    return spaced(name, style.between_initials)


def _says_more(full: str, short: str) -> bool:
    """Whether `$g` has the initials of `$b` more fully: `Дж. Р. Р.` for `Д.`"""
    ours, theirs = name_parts(full), name_parts(short)
    return ours != theirs and len(ours) >= len(theirs) and all(map(str.startswith, ours, theirs))


def _tidied(field: DataField) -> DataField:
    """Each qualifier once. It comes after spelling out, which may make two of them alike."""
    field = reworded(field, without_stray_stops, frozenset("c"))
    if field.codes.count("c") < 2 and "," not in field.get("c"):
        return field
    return without(field, said_twice(qualifiers_of(field)))


def _attributions(field: DataField) -> list[str]:
    """`круг` or `мастерская` in `$k`. Some libraries keep data of their own there."""
    texts = [without_stop(unbracket(value)) for value in field.get_all("k")]
    known = tuple(table("names")["attributions"])
    return [text for text in texts if text[:1].islower() or text.lower().startswith(known)]


@lru_cache(maxsize=16384)
def _addition(value: str, style: Style) -> str:
    text = without_stop(unbracket(value))
    if text.count(",") == 1 and looks_like_name(text):
        text = text.replace(",", "")
    return with_initials(text, style)


def _always_printed(addition: str, has_surname: bool) -> list[str]:
    """The parts of a qualifier that clause 5.9 always prints: a secular name, a title, a rank."""
    # After a surname, capitalised words are a name only with initials or a patronymic.
    is_name = not has_surname or "." in addition or PATRONYMIC.search(addition)
    if is_name and looks_like_name(addition):
        return [addition]
    return [piece.strip() for piece in split_outside(addition, ",") if is_rank(piece.strip())]
