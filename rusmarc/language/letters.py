"""Letters of the scripts that catalogues hold, and the invisible damage done to them."""

import re
import unicodedata
from typing import Literal

Script = Literal["Cyrillic", "Latin"]

# Bodies of regular-expression classes: write f"[{UPPER}]".
CYRILLIC = "\u0400-\u052f"
LATIN = "A-Za-zÀ-ÖØ-öø-ɏə"
_RARE_CAPITALS = "ѠѢѦѪѲѴҐҒҖҘҚҜҠҢҤҪҮҰҲҶҸҺӐӒӔӖӘӜӞӢӤӦӨӮӰӲӴӸĀĂĄĆČĎĐĒĖĘĚĞĢĪĶĻĽŁŃŅŇŌŐŒŘŚŞŠŢŤŪŮŰŹŻŽȘȚƏ"
UPPER = "A-ZÀ-ÖØ-ÞİЀ-Я" + _RARE_CAPITALS
LOWER = "a-zß-öø-ÿıа-џ" + _RARE_CAPITALS.lower()
TATAR = "ӘәӨөҮүҖҗҢңҺһ"  # the letters that Russian lacks
LETTER = r"[^\W\d_]"
APOSTROPHES = "'’ʼ`"

WORD = re.compile(f"{LETTER}+")
HAS_CYRILLIC = re.compile(f"[{CYRILLIC}]")
HAS_LATIN = re.compile(f"[{LATIN}]")
NON_SORT_MARKS = "\x88\x89\x98\x9c"
# Controls, soft hyphens, zero-width and direction marks. Non-sort marks mean something and stay.
INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1e\x7f-\x84\x86\x87\x8a-\x97\x99-\x9b\x9d-\x9f"
    "\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]"
)
_ODD_BLANK = re.compile("[\t\n\v\f\r\x85\u2028\u2029]")
# Салтыков-/Щедрин and 1799-/1837 are whole; аудио-/и видеозаписи are not.
_BREAK_AT_HYPHEN = re.compile(
    r"(?:(?<=[^\W_][-‐‑–])|(?<=[^\W_]\.[-‐‑–]))[\r\n]\s*+(?!(?:и|или|і|та|and|or|und)\s)"
    r"|(?<=[^\W\d_])[\r\n]\s*+(?=-[^\W\d_])"
)
_BLANK_RUN = re.compile(r"\s{2,}")
# Blanks beside a dash stand for a missing date: `1946 —    `, `;     — 879`.
_MISSING_DATE = re.compile(r"((?<=\d) ?[-–—] +(?=$|[;)>])|(?:^|(?<=[;(<])) +[-–—] ?(?=\d))")


def fold(text: str) -> str:
    """The text as names are compared: without case, and with е for ё."""
    return text.lower().replace("ё", "е")


def script_of(text: str) -> Script | None:
    """The script of most of the letters."""
    cyrillic, latin = len(HAS_CYRILLIC.findall(text)), len(HAS_LATIN.findall(text))
    if cyrillic == latin:
        return None
    return "Cyrillic" if cyrillic > latin else "Latin"


def without_invisible(text: str) -> str:
    if text.isprintable():
        return text
    return _ODD_BLANK.sub(" ", INVISIBLE.sub("", without_broken_words(text)))


def without_broken_words(text: str) -> str:
    """The text less each line break that falls at the hyphen inside a word."""
    return _BREAK_AT_HYPHEN.sub("", text) if "\n" in text or "\r" in text else text


def without_stray_blanks(text: str) -> str:
    if text == text.strip() and not _BLANK_RUN.search(text):
        return text
    pieces = _MISSING_DATE.split(text)
    pieces[0] = pieces[0].lstrip()
    pieces[-1] = pieces[-1].rstrip()
    pieces[::2] = [_BLANK_RUN.sub(" ", piece) for piece in pieces[::2]]
    return "".join(pieces)


def composed(text: str) -> str:
    """`й` and `ё` as one character each. A stress mark on a vowel stays a stress mark."""
    return unicodedata.normalize("NFC", text)
