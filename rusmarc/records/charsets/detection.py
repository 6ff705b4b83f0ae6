"""Tells a record's character set from its bytes, as what it declares is usually false."""

import re
from functools import cache
from math import log2

from rusmarc.records.charsets.code_pages import declared_encoding
from rusmarc.tables import table

CYRILLIC_PAGES = ("cp1251", "cp866", "koi8-r")

_ASCII = bytes(range(128))
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe1\xe2][\x80-\xbf]{2}")
_IN_LATIN_WORD = re.compile(rb"(?<=[A-Za-z])(?<!\x1f.)[\x80-\xff]|[\x80-\xff](?=[A-Za-z])")
_DIACRITIC = re.compile(rb"[\xc1-\xdf][A-Za-z]")
_NO_ACCIDENT = re.compile("[\xa0-\u017f\u0400-\u045f\u2010-\u2122]")
# Costs are in quarters of a bit. A record leaves its file's code page only on this much evidence.
_FILE_BONUS = 48
_ALL_CAPITALS = 16
_SWAPPED_CASE = 32
_GLANCE = 96
_NONSENSE = 32
_PLAIN_RUSSIAN = 21  # what a letter of ordinary text costs at most, on average


def detect(data: bytes, usual: str | None) -> str | None:
    """The encoding of these bytes; `usual`, the file's, where they say too little."""
    if data.isascii():
        return declared_encoding(data) or usual
    try:
        text = data.decode()
    except UnicodeDecodeError:
        return _not_utf8(data, usual)
    if usual in CYRILLIC_PAGES and len(data) - len(text) < 5 and not _NO_ACCIDENT.search(text):
        return usual
    return "utf-8"


def is_doubtful(data: bytes, page: str | None) -> bool:
    """Whether bytes read in a Cyrillic code page come out as anything but words."""
    if not page or page not in CYRILLIC_PAGES:
        return False
    high = data[:65536].translate(None, _ASCII)
    return len(high) > _GLANCE and sum(high.translate(_costs(page, False))) > _NONSENSE * len(high)


def _not_utf8(data: bytes, usual: str | None) -> str:
    high = data.translate(None, _ASCII)
    if usual and usual in CYRILLIC_PAGES and len(high) > 24 and b"\x1b" not in data:
        # The common case: plenty of text, and it reads as well as Russian does.
        glance = high[:_GLANCE]
        if sum(glance.translate(_costs(usual, False))) < _PLAIN_RUSSIAN * len(glance):
            return usual
    # A letter cut in half, or a stray byte, does not make the rest any less UTF-8.
    if len(b"".join(_UTF8_LETTER.findall(data))) > len(high) * (0.5 if usual == "utf-8" else 0.7):
        return "utf-8"
    if declared := declared_encoding(data):
        return declared
    if len(_IN_LATIN_WORD.findall(data)) * 2 > len(high):
        accents = len(_DIACRITIC.findall(data))
        if usual in CYRILLIC_PAGES:
            return "iso5426" if accents == len(high) and b"y0103" in data else usual
        if usual in ("iso5426", "cp1252") and len(high) < 3:
            return usual
        return "iso5426" if accents * 2 > len(high) or b"0103" in data else "cp1252"
    if usual in ("iso5426", "cp1252") and len(high) < 8:
        return usual
    return _best(data[:65536], usual)


def _best(data: bytes, usual: str | None) -> str:
    high = data.translate(None, _ASCII)

    def cost(page: str) -> int:
        ordinary, capitals = (sum(high.translate(_costs(page, upper))) for upper in (False, True))
        # KOI8-R and Windows-1251 swap each other's cases: пУШКИН.
        swapped = data.translate(_cases(page)).count(b"aA")
        total = min(ordinary, capitals + _ALL_CAPITALS) + swapped * _SWAPPED_CASE
        return total - _FILE_BONUS * (page == usual)

    return min(CYRILLIC_PAGES, key=cost)


@cache
def _costs(page: str, upper: bool) -> bytes:
    """For each byte, how surprising its character is in ordinary text, or in one of capitals."""
    shares: dict[str, float] = table("charsets")["frequency"]
    costs = []
    for character in bytes(range(256)).decode(page, "replace"):
        other_case = character.islower() if upper else character.isupper()
        share = shares.get(character.lower(), 0.001) / (4 if other_case else 1)
        costs.append(round(-4 * log2(share / 1000)))
    return bytes(costs)


@cache
def _cases(page: str) -> bytes:
    letters = bytes(range(128, 256)).decode(page, "replace")
    return bytes(128) + bytes(
        ord("A") if c.isupper() else ord("a") if c.islower() else 0 for c in letters
    )
