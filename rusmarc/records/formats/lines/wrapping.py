"""What a line break inside a value stands for: a blank, or nothing because it cut a word."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from rusmarc.language.letters import without_broken_words
from rusmarc.messages import Message
from rusmarc.records.errors import RecordError

NARROWEST = 30
_USUAL_WIDTHS = (64, 70, 72, 75, 76, 78, 79, 80, 100, 120, 128, 132, 255, 256)
_TAIL = 40  # characters at a line's end, which hold its last word
_LAST_WORD = re.compile(r"(?:[$|‡ǂ][a-z0-9])?([^\W_]*)(-?)$")
_FIRST_WORD = re.compile(r"[^\W_]*")
_RUSSIAN = re.compile(r"[А-Яа-яЁё]+")
_IN_ADDRESS = re.compile(r"(?:[$|‡ǂ]u ?)(?:https?|ftp)://[^\s$]*$")
# Signs that no blank comes before, and signs that none comes after.
_CLOSING, _OPENING = re.compile(r"[,)\]»\\]|\.(?!\.)"), "([«\\"
# No wrapped line starts with one blank, with a comma, or with half a letter.
_AFTER_CUT = re.compile(r" \S|[,)\]\ufffd]")
_CODED = re.compile(r"\s*=?1(?:00|0[5-9]|[1-9]\d)")

_UNSURE = Message(
    "a line seems to break inside a word or a code: “{before}” and “{after}”; "
    "join the two lines, with a blank if one belongs there",
    "похоже, строка разорвана внутри слова или кода: «{before}» и «{after}»; "
    "соедините эти строки, при необходимости поставив пробел",
)


class Break(NamedTuple):
    field: str  # its first line
    above: str
    below: str


class _Place(Enum):
    """Where a break falls, to judge by the text on its two sides."""

    BETWEEN_WORDS = auto()  # and it took the blank
    IN_WORD = auto()
    HYPHENATED = auto()  # in a word, with a hyphen that the word does not have
    IN_CODES = auto()
    EITHER = auto()
    OTHER = auto()  # at a blank that is still there, or at punctuation


def are_cuts(breaks: Sequence[Break], lines: Sequence[str]) -> bool:
    """Whether a record's lines were cut at a fixed width, and not wrapped at blanks.

    Raises RecordError where a word may be broken but the widths do not bear that out.
    """
    if _keep_their_blanks(breaks, lines):
        return True
    places = [_place(each) for each in breaks]
    width = _fixed_width(breaks, lines)
    is_even = bool(width) and _Place.BETWEEN_WORDS not in places
    if is_even and _Place.IN_WORD in places and _Place.HYPHENATED not in places:
        return True
    doubtful = {_Place.IN_WORD, _Place.HYPHENATED, _Place.IN_CODES}
    if is_even and are_too_even(len(breaks), width):
        doubtful.add(_Place.EITHER)
    for at, place in zip(breaks, places, strict=True):
        if place in doubtful:
            raise RecordError(unsure(at))
    return False


def are_too_even(count: int, width: int) -> bool:
    """A line or two that were wrapped at a blank often have the full width by chance."""
    return count > (1 if width in _USUAL_WIDTHS else 2)


def unsure(at: Break) -> Message:
    return _UNSURE.fill(before=at.above[-20:].strip(), after=at.below.strip()[:20])


def sign_of_cut(at: Break) -> int:
    """1 if a break looks like a cut, -1 if it looks like wrapping, and else 0."""
    if at.above[-1].isspace():
        return 0
    if _AFTER_CUT.match(at.below):
        return 1
    return {_Place.IN_WORD: 1, _Place.BETWEEN_WORDS: -1, _Place.HYPHENATED: -1}.get(_place(at), 0)


def least_width(text: str) -> int:
    """How wide a record's page is at least, as a wrapped line would have broken at its blank."""
    return max(1, *(line.rstrip().rfind(" ") for line in text.splitlines()))


def is_full(above: str, below: str, width: int) -> bool:
    """Whether a line may have been wrapped for want of room. Letters differ in width."""
    return len(above) + 1 + len(below.split(maxsplit=1)[0]) >= max(NARROWEST, 0.8 * width)


def continued(above: str, below: str) -> tuple[str, str]:
    """Two lines as they are to be joined, with the blank that wrapping took, if it took one."""
    more = below.lstrip()
    if above.endswith("\xad"):  # a soft hyphen only marks the break
        return above[:-1], more
    if above[-1:].isspace() or above[-2:-1] == "$" or _IN_ADDRESS.search(above[-2000:]):
        return above, more
    is_whole = "\n" not in without_broken_words(f"{above[-3:]}\n{more[:5]}")
    return above, more if is_whole else f" {more}"


def _keep_their_blanks(breaks: Sequence[Break], lines: Sequence[str]) -> bool:
    """As `fold -s` wraps: after a blank, or else at the full width of a line that has none."""
    cut = [each.above for each in breaks if not each.above[-1].isspace()]
    if not 0 < len(cut) < len(breaks) or any(" " in line for line in cut):
        return False
    return not _is_indented(breaks) and any(
        min(map(size, cut)) == max(map(size, lines)) >= NARROWEST for size in (len, size_in_bytes)
    )


def size_in_bytes(line: str) -> int:
    return len(line.encode(errors="replace"))


def _fixed_width(breaks: Sequence[Break], lines: Sequence[str]) -> int:
    """The length of every broken line, if they have one and no line is longer; else 0."""
    widths = {len(each.above) for each in breaks}
    is_fixed = widths == {max(map(len, lines))} and max(widths) >= NARROWEST
    return max(widths) if is_fixed and not _is_indented(breaks) else 0


def _is_indented(breaks: Sequence[Break]) -> bool:
    return any(each.below[:2].isspace() and len(each.below) > 1 for each in breaks)


def _place(at: Break) -> _Place:
    above, below = at.above[-_TAIL:], at.below.lstrip()
    if above[-1].isspace() or above[-2:-1] == "$" or _IN_ADDRESS.search(at.above[-2000:]):
        return _Place.OTHER
    if above[-1] == "$" and re.match("[a-z0-9]", at.below):
        return _Place.IN_WORD
    if _CODED.match(at.field):
        return _Place.IN_CODES
    last, first = _LAST_WORD.search(above), _FIRST_WORD.match(below)
    left, hyphen = last.groups() if last else ("", "")
    right = first[0] if first else ""
    if not left or not right:
        return _Place.EITHER if _CLOSING.match(at.below) or above[-1] in _OPENING else _Place.OTHER
    if hyphen:
        return _Place.HYPHENATED if _is_hyphenated(left, right) else _Place.OTHER
    place = _between(left, right, below[len(right) :])
    # One blank is the text's own. More are an indent, which may stand inside a word.
    indent = len(at.below) - len(below)
    return place if not indent or (indent > 1 and place == _Place.IN_WORD) else _Place.OTHER


def _between(left: str, right: str, rest: str) -> _Place:
    """Of a break with letters or digits on both sides. `rest` follows the right part."""
    if left[-1].islower() and right[0].isupper():
        return _Place.BETWEEN_WORDS
    if not _RUSSIAN.fullmatch(left + right):
        is_alike = left[-1].isdigit() == right[0].isdigit()
        return _Place.EITHER if is_alike else _Place.OTHER
    are_words = _is_word(left) and _is_word(right)
    if not _is_word(left + right):
        if are_words and min(len(left), len(right)) > 3:
            return _Place.BETWEEN_WORDS
        return _Place.OTHER if are_words and len(left + right) > 4 else _Place.EITHER
    # The dictionary lacks most abbreviations, so it says little about a part with a full stop.
    may_be_short = rest[:1] in (".", "-") and _is_word(left)
    return _Place.EITHER if are_words or may_be_short else _Place.IN_WORD


def _is_hyphenated(left: str, right: str) -> bool:
    """`нацио-нальная`, but not `северо-западный` or `ун-та`."""
    whole = left + right
    if len(whole) < 6 or not right.islower() or not _RUSSIAN.fullmatch(whole):
        return False
    is_compound = _is_word(f"{left}-{right}") or (len(right) > 4 and _is_word(right))
    return _is_word(whole) and not is_compound


def _is_word(word: str) -> bool:
    """The dictionary is slow to load, so only a record with a wrapped line calls for it."""
    from rusmarc.language.morphology import known_parses

    return bool(known_parses(word.lower()))
