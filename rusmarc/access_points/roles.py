"""Roles: relator codes and the words that stand for them."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from rusmarc.language.letters import WORD, fold
from rusmarc.tables import table

AUTHOR = "070"
# A library's own words for codes, which outrank the table's: (("440", "художник"),).
OwnRoles = tuple[tuple[str, str], ...]
# `другое` and `функция не определена`: a label beside these is all that tells the role.
_UNSPECIFIED = ("570", "000")
_LABELLED = re.compile(r"(\d{3})(\W+\D*|[^\W\d]{2}\D*)?")
_BETWEEN_ROLES = re.compile(r"[,;/]| (?:и|і|та) |(?<=\d) (?=\d)")
_FROM_LANGUAGE = re.compile(r" (?:со?|з) [а-яіїє]+\.?(?: яз\.| языка)?$")


@dataclass(frozen=True, slots=True)
class Role:
    """A relator code and its words; they are None for a code that the table lacks."""

    code: str
    ru: str | None = None
    en: str | None = None


def role(code: str, own: OwnRoles = ()) -> Role:
    entry, word = table("relators").get(code, {}), dict(own).get(code)
    return Role(code, word or entry.get("ru"), entry.get("en") or word)


def is_known(code: str, own: OwnRoles = ()) -> bool:
    return code in table("relators") or code in dict(own)


def is_marked(code: str, mark: str) -> bool:
    """Whether the table gives the role this mark, such as `never_author`."""
    return bool(table("relators").get(code, {}).get(mark))


def printed_role(code: str, own: OwnRoles = (), language: str = "rus") -> str:
    """The word that follows a name, or an empty string for a role that is not printed."""
    entry = table("relators").get(code)
    word = entry["uk" if language == "ukr" else "ru"] if entry and not entry.get("silent") else ""
    return dict(own).get(code, word)


def code_for_word(text: str, own: OwnRoles = ()) -> str | None:
    """The code of a role named in words: `сост.`, `Редактор`, `translator`."""
    return role_words(own).get(_plain(text))


def code_meaning(text: str, own: OwnRoles = ()) -> str | None:
    """As `code_for_word`, unless the words say more than the code: `науч. ред.`"""
    code = code_for_word(text, own)
    if not code or _plain(text) == _plain(dict(own).get(code, "")):
        return code
    narrowing = table("relators").get(code, {}).get("narrowing", "").split()
    return None if any(word in narrowing for word in _plain(text).split()) else code


def without_language(text: str) -> str:
    """`пер. с англ.` as `пер.`"""
    return _FROM_LANGUAGE.sub("", text)


class RoleReading(NamedTuple):
    """What a `$4` means."""

    codes: tuple[str, ...]  # the value itself, where it cannot be read
    dropped: str = ""  # what it says besides


def codes_meant(value: str, own: OwnRoles = ()) -> tuple[str, ...]:
    """The codes that a `$4` stands for, where it has a label or words; else the value itself."""
    return read_roles(value, own).codes


@lru_cache(maxsize=1024)
def read_roles(value: str, own: OwnRoles = ()) -> RoleReading:
    value = value.strip()
    if is_known(value, own):
        return RoleReading((value,))
    labelled = _LABELLED.fullmatch(value)
    if not labelled:
        codes, unread = _listed(value, own)
        return RoleReading((value,) if unread or not codes else codes)
    code, label = labelled[1], (labelled[2] or "").strip(" -–—:=()[]")
    codes, unread = _listed(label, own)
    wider = _wider(code)
    if not codes or code in codes or wider in codes:
        others = [other for other in codes if other != wider or code in codes]
        return RoleReading(tuple(dict.fromkeys((code, *others))), unread)
    if not unread and (code in _UNSPECIFIED or code in map(_wider, codes)):
        return RoleReading(codes, code)
    # A label that names only another role leaves two readings.
    return RoleReading((value,))


def is_unspecified(code: str) -> bool:
    return code in _UNSPECIFIED


@lru_cache(maxsize=16)
def role_words(own: OwnRoles = ()) -> dict[str, str]:
    """Folded words without stops, and the code that each names. Words of two roles are left out."""
    found: dict[str, set[str]] = {}
    for code, entry in table("relators").items():
        for phrase in (*map(entry.get, ("ru", "official", "en", "uk")), *entry.get("words", ())):
            if phrase:
                found.setdefault(_plain(phrase), set()).add(code)
    sure = {phrase: codes.pop() for phrase, codes in found.items() if len(codes) == 1}
    russian = {_plain(e["ru"]): c for c, e in table("relators").items()}
    return sure | russian | {_plain(word): code for code, word in own if _plain(word)}


def _listed(text: str, own: OwnRoles) -> tuple[tuple[str, ...], str]:
    """The codes of the roles in a list, and the words of it that name none."""
    if (code := code_for_word(text, own)) and not any(map(str.isdecimal, text)):
        return (code,), ""
    codes: list[str] = []
    unread = []
    for part in map(str.strip, _BETWEEN_ROLES.split(text)):
        whole = part if is_known(part, own) else code_for_word(part, own)
        # `авт.-сост.`, `редактор-составитель`
        halves = [whole] if whole else [code_for_word(half, own) for half in part.split("-")]
        if all(halves) and (part == whole or not any(map(str.isdecimal, part))):
            codes += filter(None, halves)
        elif any(map(str.isalnum, part)):
            unread.append(part)
    return tuple(dict.fromkeys(codes)), ", ".join(unread)


def _wider(code: str) -> str:
    return str(table("relators").get(code, {}).get("kind_of", ""))


def _plain(text: str) -> str:
    return " ".join(WORD.findall(fold(text)))
