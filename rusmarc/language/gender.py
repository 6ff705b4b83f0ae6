"""Tells a person's gender from the name, where it is beyond doubt."""

import re
from functools import lru_cache
from typing import Literal

from rusmarc.language.letters import LETTER, fold
from rusmarc.language.morphology import known_parses
from rusmarc.language.name_endings import endings
from rusmarc.tables import word_list

Gender = Literal["masc", "femn"]
_GENDERS: tuple[Gender, ...] = ("masc", "femn")
# A word with a stop after it is an initial or an abbreviation, and tells nothing.
_WORD = re.compile(rf"{LETTER}{{2,}}+(?!\.)")

# A title begins a qualifier or follows a comma. Any later word may speak of somebody else.
_TITLE = re.compile(rf"(?:^|[,;])[ (]*({LETTER}+\.?)")


@lru_cache(maxsize=10_000)
def gender(surname: str, forenames: str, additions: tuple[str, ...] = ()) -> Gender | None:
    """The gender, or None unless it is certain.

    `surname` is empty for a name in direct order; `forenames` may be initials or empty.
    """
    names = _words(forenames)
    # In direct order the last word may be a surname, as in "Милена Павлович".
    signs = set(sure_signs(forenames if surname else "", additions))
    if not signs:
        signs = _by_forename(names[0]) if names else set()
        family = _by_surname(_words(surname)[-1]) if _words(surname) else set()
        foreign = names and not signs and not _is_forename(names[0])
        signs |= set() if foreign else family
        # An epithet agrees with its bearer, whatever the forename suggests: "Гильда Премудрый".
        if not surname and len(names) > 1:
            signs |= _by_ending(names[-1], "epithet")
    return signs.pop() if len(signs) == 1 else None


@lru_cache(maxsize=4096)
def sure_signs(forenames: str, additions: tuple[str, ...]) -> frozenset[Gender]:
    """The genders that a title and a patronymic show. They outweigh the rest of the name."""
    titles = [title for addition in additions for title in _TITLE.findall(fold(addition))]
    signs = {sex for sex in _GENDERS if any(_is_title(title, sex) for title in titles)}
    if len(names := _words(forenames)) > 1:
        signs |= _by_ending(names[-1], "patronymic patronymic_word")
    return frozenset(signs)


def _words(text: str) -> list[str]:
    return _WORD.findall(fold(text))


def _is_title(word: str, sex: Gender) -> bool:
    return not word_list("gender", f"{sex}.titles").isdisjoint((word, word.rstrip(".")))


def _by_ending(word: str, kinds: str) -> set[Gender]:
    return {sex for sex in _GENDERS if word.endswith(endings(kinds, sex))}


def _is_forename(word: str) -> bool:
    return any("Name" in parse.tags for parse in known_parses(word))


def _by_forename(word: str) -> set[Gender]:
    if word in word_list("gender", "either.forenames"):
        return set()
    if listed := {sex for sex in _GENDERS if word in word_list("gender", f"{sex}.forenames")}:
        return listed
    readings = [p.tags for p in known_parses(word) if {"Name", "nomn", "sing"} <= p.tags]
    # Nuns take men's names with a feminine ending, which the dictionary has only as genitives.
    if not readings and word.endswith("ия") and _is_forename(word[:-1] + "й"):
        return {"femn"}
    found = {sex for sex in _GENDERS for tags in readings if sex in tags or "ms-f" in tags}
    return found if len(found) == 1 else set()


def _by_surname(word: str) -> set[Gender]:
    if sure := _by_ending(word, "surname"):
        return sure
    # Пушкин is a man, but Остин, Дарвин and Щербина may be anyone. The dictionary must know the
    # surname as one that has a form for each gender, and in no other way.
    readings = [p for p in known_parses(word) if {"Surn", "nomn", "sing"} <= p.tags]
    if word in word_list("gender", "either.surnames") or any("Fixd" in p.tags for p in readings):
        return set()
    return _by_ending(word, "usual_surname adjective") if readings else set()
