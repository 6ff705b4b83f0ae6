"""Spells out Russian abbreviations, each in the form that its phrase calls for.

`words` cuts the text up, `readings` lists what each word may stand for, `grammar` says what a
reading costs after another, and `choice` finds the cheapest reading of the whole text. A spelling
is certain when every reading without it costs far more.
"""

from typing import TYPE_CHECKING, Literal, NamedTuple

from rusmarc.language.abbreviations.words import Own, may_be_abbreviated, with_full_names
from rusmarc.memo import Memo

if TYPE_CHECKING:
    from rusmarc.language.gender import Gender

__all__ = ["Own", "Setting", "Spelling", "spell_out"]

Setting = Literal["body", "person", "place", "title"]


class Spelling(NamedTuple):
    """A text spelt out with more and with less caution."""

    certain: str  # only the abbreviations with one reading are spelt out
    likely: str  # those with a likely reading are too
    kept: tuple[str, ...]  # the Russian abbreviations that still stand in `likely`


def spell_out(
    text: str,
    setting: Setting,
    gender: "Gender | None" = None,
    own: Own = (),
) -> Spelling:
    """Spell out one subfield.

    `gender` is that of the person whom the text qualifies. `own` holds a library's additions:
    pairs of an abbreviation and its word in dictionary form.
    """
    return _spellings[text, setting, gender, own]


def _spelling(text: str, setting: Setting, gender: "Gender | None", own: Own) -> Spelling:
    if setting != "body" and ("." in text or "/" in text or "СП" in text or "Сп" in text):
        text = with_full_names(text, setting, own)
    if not may_be_abbreviated(text, setting, own):
        return Spelling(text, text, ())

    from rusmarc.language.abbreviations.choice import spell
    from rusmarc.language.abbreviations.readings import Context

    # A word once spelt out may settle its neighbours. Going on until nothing changes leaves a
    # second run nothing to do.
    context = Context(setting, gender, own)
    certain, likely, kept = spell(text, context)
    while certain != text:
        text = certain
        certain, likely, kept = spell(text, context)
    while likely != text:
        text = likely
        _, likely, kept = spell(text, context)
    return Spelling(certain, likely, kept)


_spellings = Memo("spellings", _spelling)
