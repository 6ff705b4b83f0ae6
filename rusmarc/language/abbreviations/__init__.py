"""Spells out Russian abbreviations, each in the form that its phrase calls for.

`words` cuts the text up, `readings` lists what each word may stand for, `grammar` says what a
reading costs after another, `evidence` weighs what stands around the text, and `choice` finds the
cheapest reading of the whole. A spelling is certain when every reading without it costs far more.
"""

from functools import lru_cache
from typing import Literal, NamedTuple

from rusmarc.language.abbreviations.words import (
    NO_EVIDENCE,
    Evidence,
    OwnAbbreviations,
    may_be_abbreviated,
    with_full_names,
)
from rusmarc.language.gender import Gender

__all__ = [
    "NO_EVIDENCE",
    "Evidence",
    "OwnAbbreviations",
    "Spelling",
    "TextKind",
    "is_abbreviated",
    "spell_out",
]

TextKind = Literal["body", "person", "place", "title"]


class Spelling(NamedTuple):
    """A text spelt out with more and with less caution."""

    certain: str  # only the abbreviations with one reading are spelt out
    likely: str  # those with a likely reading are too
    kept: tuple[str, ...]  # the Russian abbreviations that still stand in `likely`


@lru_cache(maxsize=8_000)
def is_abbreviated(text: str, text_kind: TextKind, own: OwnAbbreviations = ()) -> bool:
    """A quick test. Where it fails, `spell_out` would leave the text as it is."""
    return may_be_abbreviated(text, text_kind, own) or with_full_names(text, text_kind, own) != text


@lru_cache(maxsize=8_000)
def spell_out(
    text: str,
    text_kind: TextKind,
    gender: Gender | None = None,
    own: OwnAbbreviations = (),
    evidence: Evidence = NO_EVIDENCE,
) -> Spelling:
    """Spell out one subfield.

    `gender` is that of the person whom the text qualifies. `own` holds a library's additions:
    pairs of an abbreviation and its word in dictionary form.
    """
    text = with_full_names(text, text_kind, own)
    if not may_be_abbreviated(text, text_kind, own):
        return Spelling(text, text, ())

    # Imported here, so that a run with no abbreviation does not wait for the grammar.
    from rusmarc.language.abbreviations.choice import spell
    from rusmarc.language.abbreviations.model import Facts

    # A word once spelt out may settle its neighbours. Going on until nothing changes leaves a
    # second run nothing to do.
    facts = Facts(text_kind, gender, own)
    certain, likely, kept = spell(text, facts, evidence)
    while certain != text:
        text = certain
        certain, likely, kept = spell(text, facts, evidence)
    while likely != text:
        text = likely
        _, likely, kept = spell(text, facts, evidence)
    return Spelling(certain, likely, kept)
