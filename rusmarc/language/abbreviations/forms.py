"""Declines the words of the lexicon."""

import re
from functools import lru_cache
from typing import NamedTuple

from rusmarc.language.abbreviations.words import usage
from rusmarc.language.morphology import CASES, declension

# In agreement the plural is a fourth gender.
GENDERS = ("masc", "femn", "neut", "plur")
_ENDINGS = {
    "masc": ("ый", "ого", "ому", "ый", "ым", "ом"),
    "femn": ("ая", "ой", "ой", "ую", "ой", "ой"),
    "neut": ("ое", "ого", "ому", "ое", "ым", "ом"),
    "plur": ("ые", "ых", "ым", "ые", "ыми", "ых"),
}
_BEFORE_I = tuple("гкхжшщч")
_VARIANTS = {"Abbr", "Infr", "Arch", "Erro", "Dist", "V-be", "V-oy", "V-ey", "V-bi"}


class Form(NamedTuple):
    text: str
    case: str
    gender: str


def adjective_form(adjective: str, case: str, gender: str) -> str:
    """One form. Adjectives are regular, and many of the regions' are in no dictionary."""
    return adjective[:-2] + _endings_of(adjective)[case, gender]


def _endings_of(adjective: str) -> dict[tuple[str, str], str]:
    return _endings(adjective[-3:], adjective in usage("possessives"))


@lru_cache(maxsize=256)
def _endings(last: str, possessive: bool) -> dict[tuple[str, str], str]:
    """The endings of all adjectives with these last three letters, by case and gender."""
    return {
        (case, gender): _ending(last, possessive, _ENDINGS[gender][at])
        for at, case in enumerate(CASES)
        for gender in GENDERS
    }


def _ending(last: str, possessive: bool, ending: str) -> str:
    root = last[:-2]
    if ending == "ый":
        return last[-2:]
    if possessive:
        soft = ending.replace("ы", "и").replace("ая", "я").replace("ую", "ю")
        return "ь" + {"ое": "е", "ие": "и"}.get(soft, re.sub("^о", "е", soft))
    if root.endswith(_BEFORE_I) or last.endswith("ий"):
        ending = ending.replace("ы", "и")
    if last.endswith("ий") and root[-1] not in "гкх":
        ending = "е" + ending[1:] if ending[0] == "о" else ending
        if root[-1] not in "жшщч":
            ending = ending.replace("ая", "яя").replace("ую", "юю")
    return ending


@lru_cache(maxsize=5_000)
def adjective_forms(adjective: str) -> tuple[Form, ...]:
    root, endings = adjective[:-2], _endings_of(adjective).items()
    return tuple([Form(root + ending, case, gender) for (case, gender), ending in endings])


@lru_cache(maxsize=1_000)
def genders(tags: frozenset[str]) -> tuple[str, ...]:
    """The genders that a word with these tags agrees in."""
    if "plur" in tags:
        return ("plur",)
    return tuple(gender for gender in GENDERS if gender in tags) or ("masc", "femn")


@lru_cache(maxsize=5_000)
def noun_forms(name: str) -> tuple[Form, ...]:
    """The forms of a noun, or of a phrase such as `железная дорога` or `дом культуры`."""
    parts = name.split()
    if parts[0].endswith("ющий") or (len(parts) == 1 and name.endswith(("ый", "щий"))):
        return tuple(
            form._replace(text=" ".join([form.text, *parts[1:]]))
            for form in adjective_forms(parts[0])
            if form.gender in ("masc", "plur")
        )
    at = next(
        (n for n, part in enumerate(parts[:-1]) if not re.search("[ыио][йе]$|[ая]я$", part)),
        len(parts) - 1,
    )
    # "Учреждение культуры" begins with a noun, for all its ending.
    at = next((n for n, part in enumerate(parts[:at]) if re.search("[нт]ие$", part)), at)
    adjectives = [_masculine(part) for part in parts[:at]]
    forms: dict[tuple[str, str], str] = {}
    for form in declension(parts[at].lower()):
        for case in form.tags.intersection(CASES) if form.tags.isdisjoint(_VARIANTS) else ():
            gender = genders(form.tags)[0]
            if (case, gender) in forms:
                continue
            before = [adjective_form(adjective, case, gender) for adjective in adjectives]
            noun = "-".join(map(with_capital_of, form.word.split("-"), parts[at].split("-")))
            forms[case, gender] = " ".join([*before, noun, *parts[at + 1 :]])
    return tuple(Form(text, case, gender) for (case, gender), text in forms.items())


def _masculine(adjective: str) -> str:
    if adjective.endswith("й"):
        return adjective
    soft = adjective[-3] in "гкхжшщч" or adjective.endswith(("яя", "ее", "ие"))
    return adjective[:-2] + ("ий" if soft else "ый")


def with_capital_of(word: str, model: str) -> str:
    """The word, with a capital if the model has one."""
    return word[0].upper() + word[1:] if model[0].isupper() else word
