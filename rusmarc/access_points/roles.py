"""Roles: relator codes and the words that stand for them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from rusmarc.language.letters import WORD, fold
from rusmarc.tables import table

AUTHOR = "070"
# A library's own words for codes, which outrank the table's: (("440", "художник"),).
OwnRoles = tuple[tuple[str, str], ...]
_LABELLED = re.compile(r"(\d{3})(?:\W+\D*)?")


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


def printed_role(code: str, own: OwnRoles = ()) -> str:
    """The word that follows a name, or an empty string for a role that is not printed."""
    entry = table("relators").get(code)
    return dict(own).get(code, entry["ru"] if entry and not entry.get("silent") else "")


def code_for_word(text: str, own: OwnRoles = ()) -> str | None:
    """The code of a role named in words: `сост.`, `Редактор`, `translator`."""
    return role_words(own).get(_plain(text))


@lru_cache(maxsize=1024)
def codes_meant(value: str, own: OwnRoles = ()) -> tuple[str, ...]:
    """The codes that a `$4` stands for, where it has a label or words; else the value itself."""
    value = value.strip()
    if is_known(value, own):
        return (value,)
    if labelled := _LABELLED.fullmatch(value):
        label = code_for_word(value, own)
        # A label that names another role leaves two readings.
        return (labelled[1],) if label in (None, labelled[1]) else (value,)
    parts = re.split(r"[,;]| и |(?<=\.)-|(?<=\d) (?=\d)", value)
    codes = [p.strip() if is_known(p.strip(), own) else code_for_word(p, own) for p in parts]
    return tuple(filter(None, codes)) if all(codes) else (value,)


@lru_cache(maxsize=16)
def role_words(own: OwnRoles = ()) -> dict[str, str]:
    """Folded words without stops, and the code that each names. Words of two roles are left out."""
    found: dict[str, set[str]] = {}
    for code, entry in table("relators").items():
        for phrase in (entry["ru"], entry.get("en"), entry.get("uk"), *entry.get("words", ())):
            if phrase:
                found.setdefault(_plain(phrase), set()).add(code)
    sure = {phrase: codes.pop() for phrase, codes in found.items() if len(codes) == 1}
    russian = {_plain(e["ru"]): c for c, e in table("relators").items()}
    return sure | russian | {_plain(word): code for code, word in own if _plain(word)}


def _plain(text: str) -> str:
    return " ".join(WORD.findall(fold(text)))
