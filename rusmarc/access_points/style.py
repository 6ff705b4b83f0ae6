"""How headings print: a standard's punctuation and words, and a library's changes to them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal, Protocol, get_args

from rusmarc.messages import ConfigError, Message
from rusmarc.tables import MAPPINGS, table

Names = Literal["full", "initials"]
Qualifiers = Literal["all", "strict", "none"]
DEFAULT_STANDARD = "gost-2023"
STANDARDS = tuple(sorted(path.stem for path in (MAPPINGS / "standards").glob("*.toml")))

_UNKNOWN = Message(
    "{what}: “{value}” is unknown. Choose from: {choices}.",
    "{what}: значение «{value}» неизвестно. Возможные значения: {choices}.",
)
_BAD_MARK = Message(
    "style.{key} must be of the same kind as {example}.",
    "Неверный тип значения style.{key}. Образец: {example}.",
)
_BAD_ROLE = Message(
    'roles: “{code}” is not a relator code. Write three digits, as in "440" = "{word}".',
    'roles: «{code}» — не код отношения. Укажите три цифры, например "440" = "{word}".',
)


# Compared by identity, which makes it a cheap key for caches.
@dataclass(frozen=True, eq=False)
class Style:
    """All that decides how a heading prints. `mappings/standards/` explains the marks."""

    standard: str
    title: str
    between_qualifiers: str
    between_initials: str
    between_dates: str
    between_dates_and_words: str
    no_first_date: str
    no_last_date: str
    dash: str
    quotes: str
    inner_quotes: str
    closing: str
    number_sign: str
    roman_centuries: bool
    surname_first: bool
    roles: bool
    spell_out: bool
    date_words: Mapping[str, str] = field(repr=False)
    short_titles: Mapping[str, str] = field(repr=False)
    names: Names = "full"
    qualifiers: Qualifiers = "all"
    as_is: bool = False
    abbreviations: tuple[tuple[str, str], ...] = ()
    own_roles: tuple[tuple[str, str], ...] = ()  # a code, and the library's word for it


class StyleSettings(Protocol):
    """What headings need of `rusmarc.Settings`. An argument that is given outranks the setting."""

    def heading_style(
        self,
        *,
        standard: str | None = None,
        names: Names | None = None,
        qualifiers: Qualifiers | None = None,
        as_is: bool | None = None,
    ) -> Style: ...


@lru_cache(maxsize=64)
def make_style(
    standard: str = DEFAULT_STANDARD,
    names: Names = "full",
    qualifiers: Qualifiers = "all",
    as_is: bool = False,
    marks: tuple[tuple[str, str | bool], ...] = (),
    abbreviations: tuple[tuple[str, str], ...] = (),
    roles: tuple[tuple[str, str], ...] = (),
) -> Style:
    check_choice("standard", standard, STANDARDS)
    check_choice("names", names, get_args(Names))
    check_choice("qualifiers", qualifiers, get_args(Qualifiers))
    data = _standard(standard)
    style = dict(data["style"])
    for key, value in marks:
        check_choice("style", key, tuple(style))
        usual = style[key]
        if type(value) is not type(usual) or (key.endswith("quotes") and len(str(value)) != 2):
            example = str(usual).lower() if isinstance(usual, bool) else f'"{usual}"'
            raise ConfigError(_BAD_MARK.fill(key=key, example=example))
        style[key] = value
    for code, word in roles:
        if not re.fullmatch("[0-9]{3}|[a-z]{3}", code):
            raise ConfigError(_BAD_ROLE.fill(code=code, word=word))
    return Style(
        standard,
        data["title"],
        **style,
        date_words=data["date_words"],
        short_titles=data["short_titles"],
        names=names,
        qualifiers=qualifiers,
        as_is=as_is,
        abbreviations=abbreviations,
        own_roles=tuple((code, " ".join(word.split())) for code, word in roles),
    )


def check_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ConfigError(_UNKNOWN.fill(what=what, value=value, choices=", ".join(choices)))


def _standard(name: str) -> dict[str, Any]:
    data = table(f"standards/{name}")
    if "extends" not in data:
        return data
    base = _standard(data["extends"])
    return base | {k: base[k] | v if isinstance(v, dict) else v for k, v in data.items()}
