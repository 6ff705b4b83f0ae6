"""A field as the text of its heading."""

from collections.abc import Callable

from rusmarc.access_points.body.render import body
from rusmarc.access_points.clues import NO_CLUES, Clues
from rusmarc.access_points.definitions import DEFINITIONS, Kind
from rusmarc.access_points.person.qualifiers import without_roles
from rusmarc.access_points.person.render import family, person, plain_name
from rusmarc.access_points.punctuation import finished, without_stop
from rusmarc.access_points.render_dates import without_date_words
from rusmarc.access_points.repair import mended
from rusmarc.access_points.roles import printed_role
from rusmarc.access_points.spelling import gender_of, has_foreign_dates, spelt_out
from rusmarc.access_points.style import Style
from rusmarc.access_points.title.render import designation, legal_title, place, uniform_title
from rusmarc.records.field import DataField

_RENDERERS: dict[Kind, Callable[[DataField, Style], str]] = {
    "person": person,
    "family": family,
    "name": plain_name,
    "body": body,
    "trademark": body,
    "legal-title": legal_title,
    "uniform-title": uniform_title,
    "place": place,
}
_ABOUT = {
    "": {"masc": "о нем", "femn": "о ней", "family": "о них"},
    "ukr": {"masc": "про нього", "femn": "про неї", "family": "про них"},
}


def render(field: DataField, style: Style, *, role: bool = True, clues: Clues = NO_CLUES) -> str:
    """The heading, or an empty string where the field holds no name."""
    return render_ready(
        field if style.as_is else mended(field, style.own_roles), style, role=role, clues=clues
    )


def render_ready(
    field: DataField, style: Style, *, role: bool = True, clues: Clues = NO_CLUES
) -> str:
    """As `render`, for a field that is already mended or is to stay as it is."""
    kind, level = DEFINITIONS[field.tag][:2]
    if style.spell_out and not style.as_is:
        field = spelt_out(field, style.abbreviations, clues)
    has_roles = role and style.roles and level != "primary" and kind in ("person", "family")
    roles = _roles(field, kind, level, style, clues.language) if has_roles else []
    if roles and "c" in field.codes and not style.as_is:
        field = without_roles(field, roles)
    if style.spell_out and has_foreign_dates(field, clues):
        style = without_date_words(style)
    if kind == "designation":
        text = designation(field, style, clues.language)
    else:
        text = _RENDERERS[kind](field, style)
    if not text:
        return ""
    for word in roles:
        text = f"{without_stop(text)}, {word}"
    return finished(text, style)


def _roles(field: DataField, kind: Kind, level: str, style: Style, language: str) -> list[str]:
    if level == "subject":
        whom = "family" if kind == "family" else gender_of(field)
        words = [_ABOUT.get(language, _ABOUT[""])[whom]] if whom else []
    elif level == "variant":
        words = []
    else:
        codes = field.get_all("4")
        words = [printed_role(code.strip(), style.own_roles, language) for code in codes]
    return [word for word in dict.fromkeys(words) if word]
