"""Finds each `$c` in which a system has stored the person's whole heading again."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from rusmarc.access_points.stand_in import real_entry
from rusmarc.language.letters import WORD, fold
from rusmarc.language.personal_names import is_rank
from rusmarc.records.field import DataField

_NAME_END = re.compile(r" [,(]|,|\(")  # so written, it is searched for by its first sign
# Dates in brackets, or a title after brackets: `Иннокентий (Вениаминов), митр.`
_HEADING_LIKE = re.compile(r"\([^()]*\d{3}|\), ")


@lru_cache(maxsize=8)  # several rules ask about each field in turn
def repeated_headings(field: DataField) -> Sequence[int]:
    """The places of each `$c` that says the whole heading again."""
    if "c" not in field.codes:
        return ()
    entry = fold(_NAME_END.split(field.get("a"), 1)[0].strip())
    return [
        at
        for at, (code, value) in enumerate(field.subfields)
        if code == "c" and entry and (value[:1].isupper() or value[:3] == entry[:3])
        # Under the surname `Король`, `король` is a title.
        if _repeats(value, entry, field) and not (value.islower() and is_rank(value))
    ]


def without_repeats(field: DataField) -> DataField:
    for at in reversed(repeated_headings(field)):
        field = field.splice(at)
    return field


def _repeats(value: str, entry: str, field: DataField) -> bool:
    text = fold(value)
    if text.startswith(entry) and text[len(entry) : len(entry) + 1] in ("", ",", " ", "(", "."):
        return True
    if "," not in text and "(" not in text:
        return False
    # The heading under another spelling or another of the person's names.
    name = _NAME_END.split(text, 1)[0]
    if _HEADING_LIKE.search(text) and set(WORD.findall(entry)) & set(WORD.findall(text)):
        return True
    forenames = field.get("b") or field.get("g")
    # Under a monastic name, a like surname before a comma is the secular one: `Серафимов, Петр`.
    secular = field.indicators[1:] == "0" and text[len(name) :].startswith(",")
    if secular or not (forenames or "(" in text):
        return False
    real_entry(field)  # how alike the names are depends on the surname's own letters
    matcher = SequenceMatcher(None, name, entry)
    return matcher.quick_ratio() >= 0.75 and matcher.ratio() >= 0.75
