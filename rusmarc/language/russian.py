"""Tells Russian from the other languages that are written in Cyrillic."""

import re
from functools import lru_cache

from rusmarc.language.letters import CYRILLIC
from rusmarc.tables import word_list

# A quoted name, or a Roman numeral, whose `I` is no Ukrainian letter: `XIв.`
_ASIDE = re.compile(r'"[^"]*"|«[^»]*»|[IVXХ]+I|\bI(?=в\b)')
_WORD = re.compile(r"[\w-]+")
# A letter that Russian lacks, or a Ukrainian or old spelling: `ський`, `видання`.
_OTHER = re.compile(
    rf"(?![а-яё])[{CYRILLIC}ə]|[а-я]i|i[а-я]|ъ[бвгджзклмнпрстфхцчшщ]"
    r"|[сцз]ьк(?:ий|а|е|ого|о[а-я]?)\b|[аеі]ння\b|[сц]ка[ей]\b|цыя\b"
)
# Endings that Ukrainian and Belarusian spell otherwise, and that Tatar does not borrow.
_RUSSIAN = re.compile(
    r"[сц]к(?:ий|ой|ое|ого|их|ие|ому?)\b|[а-я]{2}(?:ый|ое|ие|ии|ость|ости|ель|еля)\b|^и | и "
)


@lru_cache(maxsize=10_000)
def shows_other_language(text: str) -> bool:
    """Whether a letter or a word shows another language. A quoted name may be in any."""
    outside = _ASIDE.sub("", text).lower()
    return bool(_OTHER.search(outside)) or _has_word(outside, "foreign")


def shows_russian(text: str) -> bool:
    """Whether a word or an abbreviation of the text can only be Russian."""
    outside = _ASIDE.sub("", text).lower()
    return bool(_RUSSIAN.search(outside)) or _has_word(outside, "only_russian")


def _has_word(text: str, listed: str) -> bool:
    return not word_list("abbreviations/usage", listed).isdisjoint(_WORD.findall(text))
