"""The roles typed beside a name, and the words there that might be one."""

import re

from rusmarc.access_points.roles import (
    OwnRoles,
    code_for_word,
    codes_meant,
    is_known,
    is_marked,
    without_language,
)
from rusmarc.language.initials import INITIALS
from rusmarc.language.letters import UPPER, fold
from rusmarc.language.personal_names import is_rank
from rusmarc.language.typography import split_outside
from rusmarc.tables import word_list

# `Бабич А. М. (сост.)`, `Бабич А. М. — составитель`, `Бабич А. М. сост.`
_SET_APART = re.compile(
    r"(.+?)(?: \(([^()]+)\)\.?|,? \[([^\[\]]+)\]\.?| [-–—/] ([^()]+)|(?<=\b\w\.) ([а-яі][^()]+)"
    r"| ([^\W\d]{3,5}\.))"
)
# `сост. А. М. Бабич`
_BEFORE_NAME = re.compile(rf"([^\W\d][^{UPPER}\d()]+?):? ?((?:{INITIALS}|[{UPPER}]\w).*)")
_GENITIVE = re.compile(r"(?:[ая]|ого|ой)\.?$")
_INSTRUMENTAL = re.compile(r"(?:[вн]ым|[сц]ким|ием)\.?$")
_WORDS = re.compile(r"[^\W\d]+(?:\.?-[^\W\d]+)*\.?")


def name_and_roles(text: str, own: OwnRoles) -> tuple[str, list[str]]:
    """The name, and the codes of the roles typed with it."""
    pieces = split_outside(text, ", ")
    roles: list[str] = []
    while len(pieces) > 1:
        # A few roles have a comma in them.
        found = [
            (size, _codes(", ".join(pieces[-size:]), own, _is_whole_name(pieces[:-size])))
            for size in (2, 1)
            if size < len(pieces)
        ]
        size, codes = next((pair for pair in found if pair[1]), (0, ()))
        if not codes or _is_biography(pieces, size, codes):
            break
        roles[:0] = codes
        del pieces[-size:]
    name = ", ".join(pieces)
    # In `«Наука», издательство` the word is part of the name.
    if roles and name[-1] in '»"”':
        return text, []
    if not roles:
        return _set_apart(text, own) or _before_name(text, own) or (text, [])
    return name, list(dict.fromkeys(roles))


def unknown_role(phrases: list[str]) -> str | None:
    """Of the phrases after a name, one that could say what the person did, not who it is."""
    starts = tuple(word_list("typed", "role_words"))
    told = any(map(is_calling, phrases))
    for phrase in phrases:
        parts = [part for word in _WORDS.findall(fold(phrase)) for part in word.split("-")]
        is_role = any(part.startswith(starts) for part in parts) and not is_calling(phrase)
        # A capital is that of a place or an institution: `настоятель Казанского собора`.
        if (is_role and not (told and codes_meant(phrase) != (phrase,))) or (
            phrase.islower() and not told
        ):
            return phrase
    return None


def role_before_name(text: str) -> str | None:
    """The words before a name in `собр. Г. Мансветов`, whatever they mean."""
    match = _BEFORE_NAME.fullmatch(text)
    is_name = match and re.match(rf"{INITIALS} ?[{UPPER}]", match[2])
    return match[1] if match and is_name and text[0].islower() else None


def is_calling(words: str) -> bool:
    """Whether the words tell a person's rank, degree or occupation."""
    return is_rank(words) or any(map(_is_calling, _WORDS.findall(fold(words))))


def _is_calling(word: str) -> bool:
    word = word.rstrip(".")
    return (
        any(word in word_list("typed", key) for key in ("callings", "degrees", "nationalities"))
        or word.endswith(tuple(word_list("typed", "calling_endings")))
        or is_rank(word)
        or ("-" in word and any(map(_is_calling, word.split("-"))))
    )


def _is_biography(pieces: list[str], size: int, codes: tuple[str, ...]) -> bool:
    """`Козлов, Иван (1779-1840), рус. поэт, переводчик`: the last word is a calling too."""
    *name, before = pieces[:-size]
    if any(is_marked(code, "never_trade") for code in codes) or "." in pieces[-1][:-1]:
        return False
    dated = re.search(r"\d{3}", "".join(name))
    return bool(dated) and before[:1].islower() and is_calling(before) and not is_rank(before)


def _is_whole_name(pieces: list[str]) -> bool:
    """Whether a capitalised word after these pieces is no forename."""
    return len(pieces) > 1 or pieces[0].endswith((".", ")"))


def _codes(words: str, own: OwnRoles, any_case: bool = False) -> tuple[str, ...]:
    code = code_for_word(words, own)
    if code and words.rstrip(".") == dict(own).get(code, "").rstrip("."):
        return (code,)
    if "(" in words or not (words[:1].islower() or (any_case and words[:1].isalpha())):
        return ()
    codes = codes_meant(words if code else without_language(words.removesuffix(".")), own)
    return codes if all(is_known(code, own) for code in codes) else ()


def _set_apart(text: str, own: OwnRoles) -> tuple[str, list[str]] | None:
    match = _SET_APART.fullmatch(text)
    words = match[match.lastindex or 0] if match else ""
    if not match or not (codes := _codes(words, own)):
        return None
    # In round brackets a whole word is the standard's qualifier: `Рудин, А. М. (художник)`.
    return (match[1], list(codes)) if "." in words or not match[2] else None


def _before_name(text: str, own: OwnRoles) -> tuple[str, list[str]] | None:
    match = _BEFORE_NAME.fullmatch(text)
    if not match or (match[1][0].isupper() and "." not in text[:-1]):
        return None
    words = match[1].lower().split(" ")
    surname = match[2].partition(",")[0].rstrip()
    # After `под ред.` a name is in the genitive, and after `пер.` or `рис.` it may be.
    governs = not re.search(r"\b(?:сост|ред|худ|авт)", match[1].lower())
    inflected = _INSTRUMENTAL.search(surname) or (governs and _GENITIVE.search(surname))
    is_surname = match[1].istitle() and "." not in match[1] and match[2].endswith(".")
    if words[0] in ("под", "за") or inflected or is_surname:
        return None
    # A rank may stand between: `сост. прот. А. Рудаков`.
    for size in range(len(words), 0, -1):
        codes = _codes(" ".join(words[:size]), own)
        if codes and all(map(is_calling, words[size:])):
            return " ".join([*words[size:], match[2]]), list(codes)
    return None
