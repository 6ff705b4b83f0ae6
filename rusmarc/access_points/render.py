"""A field as the text of its heading."""

from collections.abc import Callable

from rusmarc.access_points.body.render import body
from rusmarc.access_points.definitions import DEFINITIONS, Kind
from rusmarc.access_points.person.render import family, person, plain_name
from rusmarc.access_points.punctuation import finished, without_stop
from rusmarc.access_points.repair import mended
from rusmarc.access_points.roles import printed_role
from rusmarc.access_points.spelling import gender_of, spelt_out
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
    "designation": designation,
    "place": place,
}
_ABOUT = {"masc": "о нем", "femn": "о ней", None: ""}


def render(field: DataField, style: Style, *, role: bool = True) -> str:
    """The heading, or an empty string where the field holds no name."""
    return render_ready(field if style.as_is else mended(field), style, role=role)


def render_ready(field: DataField, style: Style, *, role: bool = True) -> str:
    """As `render`, for a field that is already mended or is to stay as it is."""
    kind, level = DEFINITIONS[field.tag][:2]
    if style.spell_out and not style.as_is:
        field = spelt_out(field, style.abbreviations)
    text = _RENDERERS[kind](field, style)
    if not text:
        return ""
    if role and style.roles and level != "primary" and kind in ("person", "family"):
        for word in _roles(field, kind, level, style):
            text = f"{without_stop(text)}, {word}"
    return finished(text, style)


def _roles(field: DataField, kind: Kind, level: str, style: Style) -> list[str]:
    if level == "subject":
        words = ["о них" if kind == "family" else _ABOUT[gender_of(field)]]
    elif level == "variant":
        words = []
    else:
        words = [printed_role(code.strip(), style.own_roles) for code in field.get_all("4")]
    return [word for word in dict.fromkeys(words) if word]
