"""Text that was read in the wrong character set, or holds character references, restored."""

import html
import re
from collections.abc import Sequence

from rusmarc.language.letters import CYRILLIC, HAS_CYRILLIC, WORD
from rusmarc.language.morphology import known_parses
from rusmarc.language.name_endings import has_surname_ending
from rusmarc.language.patterns import lazy_pattern

_BOXES = "\u2500-\u25a0"
# How Windows-1252 and Windows-1251 show the bytes that go on a UTF-8 letter.
_TAIL = "\x80-\xbfŒœŠšŸŽžƒˆ˜–-›€™"
_CYRILLIC_TAIL = f"{_TAIL}Ё-Џё-џҐґ№"
# UTF-8 shown in a code page: each letter becomes two characters, the first of them one of a few.
ENCODED_TWICE = lazy_pattern(
    f"[РС][{_CYRILLIC_TAIL}][РСТУ][{_CYRILLIC_TAIL}]|[ТУ][{_CYRILLIC_TAIL}][РС][{_CYRILLIC_TAIL}]"
    f"|[Â-ÅÈÌÐ-Óâ][{_TAIL}]|[{_BOXES}]"
    f"|[A-Za-z][ГДЕ][{_CYRILLIC_TAIL}]|[ГДЕ][{_CYRILLIC_TAIL}][A-Za-z]"
)
_TAIL_OR_BOX = lazy_pattern(f"[{_CYRILLIC_TAIL}{_BOXES}]")  # each of those has one
# What is left where that cannot be undone, since some of the bytes were lost on the way.
BEYOND_REPAIR = lazy_pattern(f"Ð[{_TAIL}]|[╨╤]")
_SHOWN_IN = ("cp1251", "cp1252", "cp866", "koi8-r")
# Letters that names are written in, and the marks between them.
_SOUND = lazy_pattern(f"[ -~\xa0-\u024f\u02bc\u0300-\u03ff{CYRILLIC}\u1e00-\u1eff\u2010-\u2026№]*")

# One Cyrillic code page shown as another, or as Latin-1: `Ãîãîëü`, `├юуюы№`, `зПЗПМШ`, `ѓ®Ј®«м`.
MISREAD = lazy_pattern(
    f"(?<![A-Za-zÀ-ÿ])[À-ÿ¨¸²³ªº¯¿]{{3,}}+(?![A-Za-z])|\\A[À-ß][à-ÿ]\\Z|[{_BOXES}]"
    r"|\b[а-я][А-Я]{4,}\b|[Ђ-ЏЁђ-џ‚-›ƒ][\xa0-¯ЎўЈҐЁЄЇ]{2}|[\x80-\x87\x8a-\x97][\xa0-¯]{2}"
)
_PAGES = ("cp1251", "koi8-r", "cp866")
_READABLE = lazy_pattern("[ -~А-яЁёІіЇїЄєҐґЎў«»№’–—]*")
_VOWEL = lazy_pattern("[аеёиоуыэюяіїє]")
_NO_SUCH_LETTERS = lazy_pattern(r"\b[ъыь]|[аеёиоуыэюя][ъь]|[ъь]{2}")

REFERENCE = lazy_pattern(r"&(?:amp;)*(?:#\d{2,7}|#[xX][0-9A-Fa-f]{2,6}|[A-Za-z]{2,8}\d?);")


def looks_encoded_twice(text: str) -> bool:
    return bool(_TAIL_OR_BOX.search(text) and ENCODED_TWICE.search(text))


def decoded_once_more(texts: Sequence[str]) -> Sequence[str]:
    """Undo UTF-8 that was read as a code page and saved again. Other text is left.

    The texts are those of one field: a long one shows what befell an initial beside it.
    """
    garbled = [text for text in texts if looks_encoded_twice(text)]
    for page in _SHOWN_IN if garbled else ():
        if any(_as_utf8(text, page) != text for text in garbled):
            return decoded_once_more([_as_utf8(text, page) for text in texts])
    return texts


def reread(texts: Sequence[str]) -> Sequence[str]:
    """Cyrillic that was read in the wrong code page, in the one that makes words of it."""
    if not any(map(MISREAD.search, texts)):
        return texts
    readings = []
    for shown in ("cp1252", *_PAGES):
        for meant in _PAGES:
            reading = [_recoded(text, shown, meant) for text in texts]
            words = " ".join(new for new, old in zip(reading, texts, strict=True) if new != old)
            if not any(map(MISREAD.search, reading)) and _are_words(words):
                readings.append((_likelihood(words), reading))
    return max(readings, key=lambda found: found[0])[1] if readings else texts


def without_references(text: str) -> str:
    """`&#x04D9;` and `&quot;` as the characters that they stand for."""
    return REFERENCE.sub(_character, text) if "&" in text else text


def _character(reference: re.Match[str]) -> str:
    meant = html.unescape(re.sub("^&(?:amp;)+(?=.)", "&", reference[0]))
    # A control would pass for a delimiter, and `&notes;` is not `¬es;`.
    is_one = len(meant) == 1 and meant != "\ufffd" and (meant.isprintable() or meant == "\xa0")
    return meant if is_one else reference[0]


def _as_utf8(text: str, page: str) -> str:
    meant = _recoded(text, page, "utf-8")
    # What was encoded three times is still unsound after one step.
    return meant if _SOUND.fullmatch(meant) or ENCODED_TWICE.search(meant) else text


def _recoded(text: str, shown: str, meant: str) -> str:
    try:
        # Windows passes the bytes that a page leaves undefined through as control characters.
        pieces = [char.encode("latin-1" if "\x80" <= char <= "\x9f" else shown) for char in text]
        return b"".join(pieces).decode(meant)
    except UnicodeError:
        return text


def _are_words(text: str) -> bool:
    if not HAS_CYRILLIC.search(text) or not _READABLE.fullmatch(text):
        return False
    words = WORD.findall(text)
    in_one_case = all(word.isupper() or word[1:] == word[1:].lower() for word in words)
    in_one_script = all(word.isascii() or not re.search("[A-Za-z]", word) for word in words)
    small = text.lower()
    speakable = bool(_VOWEL.search(small)) and not _NO_SUCH_LETTERS.search(small)
    return in_one_case and in_one_script and speakable


def _likelihood(text: str) -> tuple[int, int, int]:
    """How Russian the text looks: by its words, its capitals, and its share of common letters."""
    words = [word for word in WORD.findall(text) if len(word) > 3]
    known = sum(bool(known_parses(w.lower())) or has_surname_ending(w.lower()) for w in words)
    return known, sum(map(str.istitle, words)), sum(c in "оеаинтсрвлк" for c in text.lower())
