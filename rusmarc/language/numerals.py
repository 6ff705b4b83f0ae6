"""Roman numerals and the endings of ordinal numbers."""

import re

from rusmarc.language.letters import fold
from rusmarc.tables import table

_VALUES = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}
# What follows a figure in `5-й`, `2-ая`, `19-го`, `3rd`.
ORDINAL_ENDING = r"(?:\s?[-–]\s?|)(?:[аяоеыиі]?[йяеєх]|[ое]?го|[ое]?м|[ь][яе]|тя|st|nd|rd|th)\b"
_NUMBER = re.compile(rf"(?:№\s*)?(?:(\d{{1,4}})|([IVXLC]+))(?:{ORDINAL_ENDING})?\.?")
_ORDINAL = re.compile(r"(\w+?)(?:[ыо]й|ая|[оы]е|(?<=трет)(?:ий|ь[яеи]))")
_STEMS = dict(
    zip(table("numerals")["ordinals"].split(), (*range(1, 20), *range(20, 100, 10)), strict=True)
)
_ALL_STEMS = tuple(_STEMS)
_TENS = dict(zip(table("numerals")["tens"].split(), range(20, 100, 10), strict=True))


def to_roman(number: int) -> str:
    text = ""
    for letters, value in _VALUES.items():
        count, number = divmod(number, value)
        text += letters * count
    return text


_ROMAN = {to_roman(number): number for number in range(1, 200)}


def from_roman(text: str) -> int | None:
    """The value of a well-formed numeral below 200; higher ones are initials and acronyms."""
    return _ROMAN.get(text)


def ordinal_number(text: str) -> int | None:
    """The number in `5`, `5-й`, `№ 5`, `V` or `V-я`."""
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    return int(match[1]) if match[1] else from_roman(match[2])


def ordinal_in_words(text: str) -> int | None:
    """The number in `Пятая` or `двадцать первый`: Russian, in the nominative, below a hundred."""
    *tens, last = fold(text).split() or [""]
    match = _ORDINAL.fullmatch(last) if last.startswith(_ALL_STEMS) else None
    number = _STEMS.get(match[1]) if match else None
    if not number or not tens:
        return number
    return _TENS[tens[0]] + number if len(tens) == 1 and tens[0] in _TENS and number < 10 else None
