"""Merges a `$c` that repeats a person's heading into the other subfields."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rusmarc.access_points.editing import with_added, with_indicator, with_value
from rusmarc.access_points.person.repair import (
    covers,
    pieces_of,
    unpacked_entry,
    with_forenames,
    with_qualifiers,
    words_of,
)
from rusmarc.access_points.person.split import (
    read_person,
)
from rusmarc.access_points.punctuation import clean, without_stop
from rusmarc.language.abbreviations import NO_EVIDENCE, spell_out
from rusmarc.language.initials import (
    are_initials,
    name_parts,
)
from rusmarc.language.letters import fold
from rusmarc.language.personal_names import looks_like_name
from rusmarc.records.field import DataField

_CUT_WORD = re.compile(r"\b(\w{4,}+)\.")


def merged_repeat(field: DataField, at: int) -> DataField | None:
    """The field with this repeat merged into its other subfields; None if they disagree."""
    repeat, rest = clean(field.subfields[at][1]), field.splice(at)
    stated = " ".join([value for code, value in rest.subfields if code in "abcdfg"])
    parts = read_person(repeat)
    # `Зимин, А. А.` has no word that `$bА.` lacks, but it has another initial.
    initials = are_initials(parts.forenames) and name_parts(rest.get("b"))
    same = not initials or covers(initials, name_parts(parts.forenames))
    if same and words_of(repeat) <= words_of(stated):
        return rest
    merged: DataField | None = unpacked_entry(rest)
    if not merged or fold(parts.entry) != fold(clean(merged.get("a"))):
        return None
    if parts.numeral and parts.numeral != merged.get("d"):
        if merged.get("d") or merged.get("b") or merged.get("g"):
            return None
        merged = with_indicator(with_value(merged, "d", parts.numeral), 2, "0")
    if parts.forenames:
        merged = with_forenames(merged, without_stop(parts.forenames))
    merged = merged and with_qualifiers(merged, (), parts.dates)
    for addition in parts.additions:
        merged = merged and _with_fuller(merged, addition)
    return merged


def _with_fuller(field: DataField, addition: str) -> DataField:
    """Add a qualifier. It replaces any that says less, as `еп. Тверской` does `еп.`"""
    own = [(at, value) for at, (code, value) in enumerate(field.subfields) if code == "c"]
    # What the field has in full is not to be abbreviated again.
    in_full = [piece for _, value in own for piece in pieces_of(value)]
    if not looks_like_name(addition):
        addition = ", ".join([_longest_form(piece, in_full) for piece in pieces_of(addition)])
    if included := [at for at, value in own if _says(addition, value)]:
        for at in reversed(included[1:]):
            field = field.splice(at)
        return field.splice(included[0], ("c", addition))
    new = [p for p in pieces_of(addition) if not any(_says(value, p) for _, value in own)]
    if not new:
        return field
    for at, value in reversed(own):
        # A secular name has a comma too, but is one qualifier.
        pieces = [value] if looks_like_name(value) else pieces_of(value)
        kept = [piece for piece in pieces if not any(_says(fuller, piece) for fuller in new)]
        if kept != pieces:
            field = field.splice(at, ("c", ", ".join(kept))) if kept else field.splice(at)
    return with_added(field, "c", ", ".join(new), first=looks_like_name(addition))


def _longest_form(piece: str, others: Sequence[str]) -> str:
    rivals = [other for other in others if len(other) >= len(piece)]
    same = [other for other in rivals if _says(other, piece) and _says(piece, other)]
    return max([*same, piece], key=len)


@lru_cache(maxsize=4096)
def _says(text: str, part: str) -> bool:
    """Whether the text holds all the part's words, in full or abbreviated."""
    words, wanted = words_of(text), words_of(part)
    if looks_like_name(part) and looks_like_name(text):
        wanted -= {word[0] for word in words}  # in a name, an initial stands for its word
    if wanted <= words:
        return True
    words |= words_of(_in_full(text))
    if wanted <= words:
        return True
    part = _in_full(part)
    cut = _CUT_WORD.findall(fold(part)) if "." in part else ()
    listed, stems = " " + " ".join(words), tuple([word for word in words if len(word) > 5])

    def is_said(word: str) -> bool:
        """A long stem stands for its word: `богосл`."""
        return word.startswith(stems) or ((len(word) > 5 or word in cut) and f" {word}" in listed)

    return all(map(is_said, wanted - words)) or all(map(is_said, words_of(part) - words))


def _in_full(qualifier: str) -> str:
    # Given every argument, as in `spellings`, it remembers one result for both callers.
    return spell_out(qualifier, "person", None, (), NO_EVIDENCE).likely
