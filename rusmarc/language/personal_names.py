"""Tells a person's name from a title or a rank."""

from functools import lru_cache

from rusmarc.language.initials import PARTICLES
from rusmarc.language.letters import WORD, fold
from rusmarc.language.numerals import from_roman
from rusmarc.tables import table

_KINSHIP = frozenset(table("names")["kinship"])
_RANKS = frozenset(table("names")["titles"] + table("names")["clergy"])


@lru_cache(maxsize=4096)
def looks_like_name(text: str) -> bool:
    """Capitalised words, initials and particles, and no title among them."""
    words = text.replace(",", " ").split()
    if not words or not words[0][0].isupper() or any(map(str.isdigit, text)):
        return False
    if is_rank(text) or (len(words[0]) > 1 and from_roman(words[0])):
        return False
    return all(word[0].isupper() or word.rstrip(".") in PARTICLES for word in words)


@lru_cache(maxsize=4096)
def is_rank(text: str) -> bool:
    """Whether a qualifier is a title, a rank of clergy or a word of kinship."""
    if text.isalpha():
        return text in _RANKS or fold(text) in _KINSHIP
    words = WORD.findall(text)
    if not words:
        return False
    if len(words) == 1 and fold(words[0]) in _KINSHIP:
        return True
    # `Бар`, `Хан` and `Лама` are names too; a stop or a small letter marks the title.
    first = fold(words[0]) in _RANKS and text[len(words[0]) :].startswith(".")
    return first or words[0] in _RANKS or words[-1] in _RANKS or "".join(words[1:2]) in _RANKS
