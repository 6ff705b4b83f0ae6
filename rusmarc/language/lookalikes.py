"""Latin letters typed for Cyrillic ones that look the same, and the reverse."""

import re

from rusmarc.language.letters import (
    CYRILLIC,
    HAS_CYRILLIC,
    HAS_LATIN,
    LATIN,
    LETTER,
    WORD,
    Script,
)
from rusmarc.language.numerals import from_roman

_LATIN_TWINS = "ABCEHIKMOPTXYËÏƏaceikopxyëïə"
_CYRILLIC_TWINS = "АВСЕНІКМОРТХУЁЇӘасеікорхуёїә"
# `translate` raises and catches an error for each character that its table lacks.
_KEPT = {code: code for code in range(0x460)}
_INTO: dict[Script, dict[int, int]] = {
    "Cyrillic": _KEPT | str.maketrans(_LATIN_TWINS, _CYRILLIC_TWINS),
    "Latin": _KEPT | str.maketrans(_CYRILLIC_TWINS, _LATIN_TWINS),
}
_OTHER = {"Cyrillic": HAS_LATIN, "Latin": HAS_CYRILLIC}
# The Turkic Latin alphabets of the 1930s are typed with these Cyrillic letters on purpose.
_TURKIC_LATIN = re.compile(f"(?:[{LATIN}]|[әөүңһьӘӨҮҢҺЬ])+")
_INITIAL = re.compile(rf"(?<!{LETTER}){LETTER}(?!{LETTER}|['’])")
_INTO_ROMAN = str.maketrans("ХІСМУ", "XICMV")
_TYPED_FOR = {"П": "II", "Ш": "III"}  # as on a typewriter
_NUMERAL = re.compile(r"[IVXLCMХІСУ](?<!\w.)[IVXLCMХІСУ]*\b")  # a leading `\b` is far slower
# What follows the first numeral in `ХV в.` or `ХV-ХVI вв.`
_BEFORE_CENTURY = re.compile(r"(?:\s*[-–—]\s*[IVXХІ]+)?\s*(?:вв?\b|век|ст\.)")

MIXED = re.compile(f"[{LATIN}][{CYRILLIC}]|[{CYRILLIC}][{LATIN}]")


def mixed_words(text: str) -> list[str]:
    """The words that hold both scripts, but for those that plainly mean to, like `ИнтерNet`."""
    return [word for word in WORD.findall(text) if _is_slip(word)]


def in_one_script(text: str, script: Script | None = None) -> str:
    """Each mixed word in the one script that can spell it; `script` settles where both can."""
    if not MIXED.search(text):
        return text
    return WORD.sub(lambda match: _unmixed(match[0], script), text)


def initials_in_script(text: str, script: Script) -> str:
    """Initials in the surname's script, unless one of them cannot be."""
    mended = _INITIAL.sub(lambda match: match[0].translate(_INTO[script]), text)
    return text if _OTHER[script].search(mended) else mended


def as_cyrillic(text: str) -> str:
    """Every Latin twin as its Cyrillic letter: for comparing texts, not for keeping."""
    return text.translate(_INTO["Cyrillic"])


def sure_script(text: str) -> Script | None:
    """The script shown by the letters that have no twin, if they agree."""
    cyrillic = HAS_CYRILLIC.search(text.translate(_INTO["Latin"]))
    latin = HAS_LATIN.search(text.translate(_INTO["Cyrillic"]))
    if bool(cyrillic) == bool(latin):
        return None
    return "Cyrillic" if cyrillic else "Latin"


def latin_numerals(text: str, *, numeral_expected: bool = False) -> str:
    """Roman numerals in Latin letters.

    One typed wholly in Cyrillic may be an initial or an acronym, so it counts only
    before a word for century, or where a numeral is expected.
    """
    if numeral_expected:
        text = _TYPED_FOR.get(text, text if text.strip("ivx") else text.upper())
    if not _NUMERAL.search(text):
        return text

    def mend(match: re.Match[str]) -> str:
        word = match[0]
        latin = word.translate(_INTO_ROMAN)
        value = from_roman(latin)
        if value is None or value >= 100:
            return word
        sure = HAS_LATIN.search(word) or word in ("ХХ", "ХХХ") or word[:2] == "ХІ"
        if sure or numeral_expected or _BEFORE_CENTURY.match(text, match.end()):
            return latin
        return word

    return _NUMERAL.sub(mend, text)


def _is_slip(word: str) -> bool:
    one_case = word[1:].islower() or word.isupper()
    # Ossetian and Chuvash are commonly typed with these Latin letters.
    if not one_case or not MIXED.search(re.sub("[æÆçÇĕĔăĂÿ]", "", word)):
        return False
    return not (_TURKIC_LATIN.fullmatch(word) and sure_script(re.sub("[^A-Za-z]", "", word)))


def _unmixed(word: str, script: Script | None) -> str:
    if not _is_slip(word):
        return word
    fits = {
        into: spelt
        for into, twins in _INTO.items()
        if not _OTHER[into].search(spelt := word.translate(twins))
    }
    if len(fits) == 1:
        return fits.popitem()[1]
    return fits.get(script, word) if script else word
