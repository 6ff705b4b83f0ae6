"""Turns the text of a heading, typed under either standard, into a field."""

import re
from collections.abc import Callable

from rusmarc.access_points.body.parse import body_field, is_body, is_legal_text, legal_field
from rusmarc.access_points.body.repair import is_date
from rusmarc.access_points.body.split import qualifier_pieces, without_closing_stop
from rusmarc.access_points.definitions import DEFINITIONS, Kind, Level, tag_for
from rusmarc.access_points.model import Heading, heading_of, with_settings
from rusmarc.access_points.person.parse import (
    family_field,
    is_family,
    is_person,
    is_several,
    loose_words,
    person_field,
)
from rusmarc.access_points.roles import AUTHOR, OwnRoles
from rusmarc.access_points.style import StyleSettings, check_choice
from rusmarc.access_points.title.parse import (
    designation_field,
    is_designation,
    is_place,
    is_uniform_title,
    place_field,
    title_field,
)
from rusmarc.access_points.typed_roles import name_and_roles, role_before_name, unknown_role
from rusmarc.language import letters, lookalikes
from rusmarc.language.dates import plain_dates
from rusmarc.language.typography import (
    brackets_balance,
    closing_brackets,
    quotes_balance,
)
from rusmarc.messages import Message, RusmarcError
from rusmarc.records.field import DataField
from rusmarc.tables import phrase_list

TAGS = tuple(sorted(DEFINITIONS))

_LONGEST = 1000
_ABOUT = re.compile(r", (о н(?:[её]м|ей|их)|про н(?:ього|еї|их))\.?$")
# `Толстой,Лев` and `Тихон(патриарх)`, but not `ВКП(б)`.
_BLANK_MISSING = re.compile(r"(?<=,)(?=[^\W\d])|(?<=[^\W\d]{2})(?=\([^()]{2,}\)\.?$)")
_BLANK_TOO_MANY = re.compile(r" (?=[,.](?: |$))")

_EMPTY = Message("there is no name in it", "в нем нет имени или наименования")
_TOO_LONG = Message(
    f"it is longer than {_LONGEST} characters", f"его длина превышает {_LONGEST} знаков"
)
_IS_FIELD = Message("it is a field already", "это уже готовое поле")
_UNPAIRED = Message(
    "a bracket or a quotation mark lacks its pair", "в нем непарная скобка или кавычка"
)
_LOST_LETTERS = Message(
    "some of its letters were lost in a wrong encoding",
    "часть букв утрачена из-за неверной кодировки",
)
_SEVERAL = Message(
    "it seems to hold several names; give one at a time",
    "похоже, в нем несколько имен; укажите их по одному",
)
_NO_KIND = Message(
    "nothing in it shows what it names; give a tag: 700 for a person, 710 a body, "
    "720 a family, 500 a title, 509 a place",
    "не удалось определить вид заголовка; укажите метку поля: 700 — лицо, 710 — организация, 720 "
    "— род, 500 — заглавие, 509 — географическое название",
)
_NO_NUMBER = Message(
    "field 029 takes one index and one number, as in ГОСТ Р 7.0.4—2020",
    "в поле 029 приводят один индекс и один номер, например ГОСТ Р 7.0.4—2020",
)
_NO_ROLE = Message(
    "field {tag} has no place for “{role}”", "в поле {tag} нет подполя для функции «{role}»"
)
_UNKNOWN_ROLE = Message(
    "“{words}” may be a role, and has no relator code; give it one under [roles] in the "
    "settings, put it in brackets if it is a qualifier, or give a tag",
    "слова «{words}» могут означать функцию, но кода отношения для них нет; задайте код в разделе "
    "[roles] настроек, заключите их в скобки, если это идентифицирующий признак, или укажите "
    "метку поля",
)
_ROLE_FIRST = Message(
    "the name follows “{words}”; give it first, in the nominative, and its role after a comma",
    "имя стоит после слов «{words}»; укажите сначала имя в именительном падеже, а функцию — после "
    "запятой",
)
_CANNOT = Message(
    "“{text}” cannot be read as a heading: {reason}.",
    "Текст «{text}» не удалось разобрать как заголовок: {reason}.",
)


class ParseError(RusmarcError, ValueError):
    """A text that cannot be read as a heading. `reason` says why, without quoting the text."""

    def __init__(self, text: str, reason: Message) -> None:
        shown = text if len(text) <= 200 else text[:200] + "…"
        super().__init__(_CANNOT.fill(text=shown, reason=reason))
        self.text = text
        self.reason = reason
        self.args = (text, reason)


def parse(text: str, *, tag: str | None = None, settings: StyleSettings | None = None) -> Heading:
    """The heading that the text is. `tag` settles its kind and level where the text cannot.

    `settings` gives the library's own words for roles, and the heading prints by them.
    Raises ParseError for a text that cannot be read, and ConfigError for an unknown tag.
    """
    if tag is not None:
        tag = str(tag)
        check_choice("tag", tag, TAGS)
    typed = _tidied(text)
    if reason := _flaw(typed):
        raise ParseError(text, reason)
    kind = DEFINITIONS[tag].kind if tag else None
    own_roles = settings.heading_style().own_roles if settings else ()
    name, roles, about = _without_role(typed, kind, own_roles)
    if kind in (None, "person") and is_several(name):
        raise ParseError(text, _SEVERAL)
    if not kind and not is_person(name) and (words := role_before_name(name)):
        raise ParseError(text, _ROLE_FIRST.fill(words=words))
    kind = kind or _kind_of(name, bool(roles), about)
    if not kind:
        raise ParseError(text, _NO_KIND)
    as_author = kind == "person" and not (tag or about or roles)
    if as_author and (words := unknown_role(loose_words(name))):
        raise ParseError(text, _UNKNOWN_ROLE.fill(words=words))
    level: Level = "subject" if about else "secondary" if set(roles) - {AUTHOR} else "primary"
    tag = tag or tag_for(kind, level) or next(t for t in TAGS if DEFINITIONS[t].kind == kind)
    definition = DEFINITIONS[tag]
    takes_role = "4" in definition.subfields.get("rusmarc", ())
    if (roles and not takes_role) or (about and definition.level != "subject"):
        raise ParseError(text, _NO_ROLE.fill(tag=tag, role=typed[len(name) :].strip(" ,.")))
    field = _READERS[kind](name, tag)
    if not field:
        raise ParseError(text, _NO_NUMBER)
    heading = heading_of(field.with_subfields((*field.subfields, *(("4", r) for r in roles))))
    if not heading:
        raise ParseError(text, _EMPTY)
    return with_settings(heading, settings)


def _tidied(text: str) -> str:
    text = " ".join(letters.composed(letters.without_invisible(text)).split())
    if len(text) > _LONGEST:
        return text
    text = lookalikes.in_one_script(lookalikes.latin_numerals(text), lookalikes.sure_script(text))
    return _BLANK_MISSING.sub(" ", _BLANK_TOO_MANY.sub("", text)).strip(" ,;")


def _flaw(text: str) -> Message | None:
    if len(text) > _LONGEST:
        return _TOO_LONG
    if re.search(r"[\ufffd\ud800-\udfff]|\?\?\?", text):
        return _LOST_LETTERS
    if not letters.WORD.search(closing_brackets("_" + text.removesuffix("."))[0]):
        return _EMPTY
    if re.match(r"\d{3} ?.{0,2} ?\$\w", text):
        return _IS_FIELD
    return None if brackets_balance(text) and quotes_balance(text) else _UNPAIRED


def _without_role(text: str, kind: Kind | None, own: OwnRoles) -> tuple[str, list[str], str]:
    """The name, the codes of the roles that follow it, and the words `о нем` if it has them."""
    if kind in ("uniform-title", "designation", "place", "trademark"):
        return text, [], ""
    if about := _ABOUT.search(text):
        return text[: about.start()], [], about[1]
    return *name_and_roles(text, own), ""


def _kind_of(name: str, has_role: bool, about: str) -> Kind | None:
    kind = next((kind for kind, holds in _SIGNS if holds(name)), None)
    is_lone_name = "," not in name and " " not in closing_brackets(name)[0]
    if about.endswith("них") and is_lone_name and kind in ("person", None):
        return "family"
    if not kind and (has_role or about) and is_person(name, has_role=True):
        return "person"
    return kind


def _is_trademark(text: str) -> bool:
    return any(f"({words}" in text for words in phrase_list("bodies", "trademarks"))


def _trademark_field(text: str, tag: str) -> DataField:
    name, inside = closing_brackets(without_closing_stop(text))
    qualifiers = [
        ("f", plain_dates(piece)) if is_date(piece) else ("c", piece)
        for piece in qualifier_pieces(inside)
    ]
    return DataField(tag, "  ", (("a", name), *qualifiers))


def _plain_field(text: str, tag: str) -> DataField:
    return DataField(tag, "0 ", (("a", without_closing_stop(text)),))


# The surer sign comes first.
_SIGNS: tuple[tuple[Kind, Callable[[str], bool]], ...] = (
    ("designation", is_designation),
    ("uniform-title", is_uniform_title),
    ("family", is_family),
    ("place", is_place),
    ("legal-title", is_legal_text),
    ("trademark", _is_trademark),
    ("person", is_person),
    ("body", is_body),
)
_READERS: dict[Kind, Callable[[str, str], DataField | None]] = {
    "person": person_field,
    "family": family_field,
    "body": body_field,
    "legal-title": legal_field,
    "uniform-title": title_field,
    "designation": designation_field,
    "place": place_field,
    "trademark": _trademark_field,
    "name": _plain_field,
}
