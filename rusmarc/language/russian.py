"""Tells Russian from the other languages that are written in Cyrillic."""

import re
from functools import lru_cache

from rusmarc.tables import word_list

# A quoted name, or a Roman numeral, whose `I` is no Ukrainian letter: `XIв.`
_ASIDE = re.compile(r'"[^"]*"|«[^»]*»|[IVXХ]+I|\bI(?=в\b)')
_WORD = re.compile(r"[\w-]+")
_OTHER_LETTER = re.compile("[\u0400-\u042f\u0450\u0452-\u052fə]")  # in a text of small letters
# A Ukrainian or old spelling: `ський`, `видання`. Each opens with a rare letter, for speed.
_OTHER_SPELLING = re.compile(
    r"i(?:[а-я]|(?<=[а-я]i))|ъ[бвгджзклмнпрстфхцчшщ]|ьк(?<=[сцз]ьк)(?:ий|а|е|ого|о[а-я]?)\b"
    r"|ння\b(?<=[аеі]ння)|ка[ей]\b(?<=[сц]ка.)|цыя\b"
)
# Endings that Ukrainian and Belarusian spell otherwise, and that Tatar does not borrow.
_RUSSIAN = re.compile(
    r"[сц]к(?:ий|ой|ое|ого|их|ие|ому?)\b|[а-я]{2}(?:ый|ое|ие|ии|ость|ости|ель|еля)\b|^и | и "
)


@lru_cache(maxsize=10_000)
def shows_other_language(text: str) -> bool:
    """Whether a letter or a word shows another language. A quoted name may be in any."""
    outside = _outside(text)
    is_spelt_so = _OTHER_LETTER.search(outside) or _OTHER_SPELLING.search(outside)
    return bool(is_spelt_so) or _has_word(outside, "foreign")


def shows_russian(text: str) -> bool:
    """Whether a word or an abbreviation of the text can only be Russian."""
    outside = _outside(text)
    return bool(_RUSSIAN.search(outside)) or _has_word(outside, "only_russian")


def _outside(text: str) -> str:
    has_aside = '"' in text or "«" in text or "I" in text
    return (_ASIDE.sub("", text) if has_aside else text).lower()


def _has_word(text: str, listed: str) -> bool:
    words = [text] if text.isalpha() else _WORD.findall(text)
    return not word_list("abbreviations/usage", listed).isdisjoint(words)
