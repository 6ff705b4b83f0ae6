"""The alphabetical order of headings: word by word, Cyrillic before Latin."""

import re
import unicodedata

from rusmarc.language.initials import PARTICLES
from rusmarc.language.letters import APOSTROPHES, HAS_CYRILLIC, fold
from rusmarc.language.numerals import from_roman

# Russian and Ukrainian agree on the letters that they share, so one alphabet serves both, and
# has room for the Belarusian, Tatar, Bashkir, Kazakh and pre-1918 letters too.
_ALPHABET = "аәбвгґғдеєжҗзҙиіїйкқҡлмнңоөпрсҫтуўұүфхһцчшщъыьѣэюяѳѵ"
# The end of an entry element comes first, so `Иванов, Я.` precedes `Иванов-Петров, А.`
_BREAKS = {"(": "\x01", ",": "\x02", ".": "\x02", ";": "\x02", " ": "\x03", "-": "\x03"}
_FIRST_LETTER = ord(":")  # after the digits
_NUMBER = re.compile(r"\d+|(?<=\w )[IVXL]+\b(?!\.[ -]?\w)")
_BREAK_RUN = re.compile("[\x01-\x03]{2,}")


class _Ranks(dict[int, str]):
    def __missing__(self, code: int) -> str:
        char = chr(code)
        if char in _BREAKS:
            rank = _BREAKS[char]
        elif char in _ALPHABET:
            rank = chr(_FIRST_LETTER + _ALPHABET.index(char))
        elif not char.isalnum() or char in APOSTROPHES:
            rank = ""
        elif char.isdecimal():
            rank = char
        elif (plain := unicodedata.normalize("NFD", char)[0]) != char:
            rank = self[ord(plain)]
        else:
            rank = chr(code + len(_ALPHABET))
        self[code] = rank
        return rank


_RANKS = _Ranks()


def sort_key(heading: str) -> str:
    """Case, ё, accents, quotes and a leading particle do not count; numbers go by value."""
    text = without_leading_particles(heading)
    cyrillic = bool(HAS_CYRILLIC.search(text))

    def padded(match: re.Match[str]) -> str:
        value = from_roman(match[0]) if cyrillic or len(match[0]) > 1 else None
        return str(value or match[0]).zfill(5) if value or match[0].isdecimal() else match[0]

    ranks = fold(_NUMBER.sub(padded, text)).translate(_RANKS)
    return _BREAK_RUN.sub(lambda match: min(match[0]), ranks).strip("\x01\x02\x03")


def without_leading_particles(name: str) -> str:
    """`де Голль` files as `Голль`. A capital makes the particle a part of the surname."""
    first, _, rest = name.partition(" ")
    return without_leading_particles(rest) if rest and first in PARTICLES else name
