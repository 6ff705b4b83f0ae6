"""Whether 100$a names a record's encoding, and making it do so."""

import re
from collections.abc import Sequence

from rusmarc.messages import Message
from rusmarc.records.layout import Entry, Notes
from rusmarc.tables import table

# 100$a up to its character sets, and those: `20240101d2020    u  y0rusy` and `0189    `.
# A full length, or a language in its place, shows that no earlier position is missing.
_BIBLIOGRAPHIC = re.compile(
    r"(\x1fa(?:(?=[^\x1f]{36}(?:\x1f|\Z)).{26}|[^\x1f]{22}[a-z]{3}[^\x1f]))([^\x1f]{2,8})"
)
_AUTHORITY = re.compile(
    r"(\x1fa(?:(?=[^\x1f]{24}(?:\x1f|\Z)).{13}|[^\x1f]{9}[a-z]{3}[^\x1f]))([^\x1f]{2,8})"
)

_NOT_DECLARED = Message(
    "100$a is missing or malformed, so it does not name the new character set",
    "подполе 100$a отсутствует или заполнено неверно, новая кодировка в нем не указана",
)


def code_of(encoding: str | None) -> str:
    """The code that tells this encoding from the others; empty if it has none."""
    return str(table("charsets")["declared"].get(encoding, "")).strip()[-2:]


def is_false(declared: str, encoding: str | None) -> bool:
    """Whether these positions of 100$a name character sets, and the encoding is not among them."""
    code = code_of(encoding)
    return bool(code) and declared[:2].isdecimal() and code not in re.findall("..", declared)


def declares_another(entries: Sequence[Entry], encoding: str, authority: bool) -> bool:
    found = _character_sets(entries, authority)
    return found is not None and is_false(found[1][2], encoding)


def declaring(
    entries: Sequence[Entry], encoding: str, authority: bool, notes: Notes
) -> list[Entry]:
    """The fields, with 100$a naming this encoding."""
    codes: str | None = table("charsets")["declared"].get(encoding)
    result = list(entries)
    if codes and (found := _character_sets(entries, authority)):
        place, match = found
        start, end = match.span(2)
        result[place] = ("100", match.string[:start] + codes[: end - start] + match.string[end:])
    else:
        notes[_NOT_DECLARED] += 1
    return result


def _character_sets(entries: Sequence[Entry], authority: bool) -> tuple[int, re.Match[str]] | None:
    """The place of field 100, and a match whose second group is its character sets."""
    pattern = _AUTHORITY if authority else _BIBLIOGRAPHIC
    for place, (tag, content) in enumerate(entries):
        if tag == "100" and (match := pattern.search(content)):
            return place, match
    return None
