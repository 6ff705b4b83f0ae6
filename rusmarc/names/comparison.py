"""Whether two names can be one person's, family's or body's, and how sure that is."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache

from rusmarc.names.lifetimes import UNDATED
from rusmarc.names.name_parts import Name, Words, same_word, stands_for
from rusmarc.tables import table

_STEM = 5  # `историк` and `исторических` are one calling


class Fit(IntEnum):
    NONE = 0
    POSSIBLE = 1  # nothing stands against it, and too little speaks for it
    LIKELY = 2  # enough, unless the name fits someone else too
    SURE = 3  # dates or a secular name agree as well


def fit(one: Name, other: Name) -> Fit:
    """How well two names of one block agree, or two that differ by a slip in the surname."""
    if not all(map(same_word, one.words, other.words)) or _marks_conflict(one, other):
        return Fit.NONE
    if not all(map(same_word, one.byname, other.byname)):
        return Fit.NONE
    same_dates = one.life.agrees(other.life)
    if one.kind != "person":
        return _corporate_fit(one, other, same_dates)
    if same_dates:
        return Fit.SURE
    return _surname_fit(one, other) if one.words else _forename_fit(one, other)


def contradict(one: Name, other: Name) -> bool:
    """Whether the names must be two bearers', even if an authority number or a 79X links them."""
    if one.kind != other.kind:
        return True
    if one.kind != "person":
        body, part = sorted((one, other), key=lambda name: len(name.words))
        unit = len(body.words) in part.units and all(map(same_word, body.words, part.words))
        return unit or _marks_conflict(one, other)
    if one.entry != other.entry:
        return differ_in_gender(one.entry, other.entry) or _marks_conflict(one, other)
    return _marks_conflict(one, other) or any(
        a[0] != b[0] or differ_in_gender(a, b) for a, b in zip(one.words, other.words, strict=False)
    )


def covers(full: Name, brief: Name) -> bool:
    """Whether the second name says nothing that the first does not."""
    return (
        full.block == brief.block
        and _spells_out(full.words, brief.words)
        and _spells_out(full.byname, brief.byname)
        and full.life.includes(brief.life)
        and brief.number in ("", full.number)
        and brief.kin in ("", full.kin)
        and {*brief.ranks, *brief.notes} <= {*full.ranks, *full.notes}
    )


def new_pairs(ours: Sequence[Name], theirs: Sequence[Name]) -> list[tuple[Name, Name]]:
    """The pairs that joining two sets of names would bring together for the first time.

    A name that the other set already holds, as fully or more so, brings nothing new to it.
    """
    if len(ours) == len(theirs) == 1:
        return [(ours[0], theirs[0])]
    new = [name for name in theirs if not any(covers(known, name) for known in ours)]
    own = [name for name in ours if new and not any(covers(known, name) for known in theirs)]
    return [(one, other) for one in own for other in new]


def best_fit(ours: Sequence[Name], theirs: Sequence[Name], block: str) -> Fit:
    """The best fit of two groups' names in this block; NONE if any of their names conflict."""
    if len(ours) == len(theirs) == 1:
        return fit(ours[0], theirs[0])
    here, there = ([name for name in names if name.block == block] for names in (ours, theirs))
    best = max(fit(one, other) for one in here for other in there)
    for one, other in new_pairs(ours, theirs) if best else ():
        if not fit(one, other) if one.block == other.block else contradict(one, other):
            return Fit.NONE
    return best


@lru_cache(maxsize=4096)
def differ_in_gender(one: str, other: str) -> bool:
    return any(
        man.endswith(his) and woman == man.removesuffix(his) + hers
        for his, hers in table("identity")["endings"]["pairs"]
        for man, woman in ((one, other), (other, one))
    )


def _marks_conflict(one: Name, other: Name) -> bool:
    if one.number != other.number and one.number and other.number:
        return True
    if one.kin != other.kin and one.kin and other.kin:
        return True
    dated = one.life is not UNDATED and other.life is not UNDATED
    return dated and one.life.conflicts(other.life, mortal=one.kind == "person")


def _surname_fit(one: Name, other: Name) -> Fit:
    # A calling is added to a name just to tell namesakes apart.
    if one.notes and other.notes and not any(_among(word, other.notes) for word in one.notes):
        return Fit.NONE
    # Beside `младший`, the plain name is as likely the elder's.
    if one.kin != other.kin or one.number != other.number:
        return Fit.POSSIBLE
    brief, full = (one, other) if _spells_out(other.words, one.words) else (other, one)
    # `Алексей` and `А. П.` each know something that the other does not confirm,
    if not _spells_out(full.words, brief.words):
        return Fit.POSSIBLE
    # and so do `А. (священник)` and `А. П.`
    unconfirmed = (brief.ranks or brief.notes) and not (full.ranks or full.notes)
    vague = unconfirmed and brief.is_vague and brief.words != full.words
    return Fit.POSSIBLE if vague else Fit.LIKELY


def _forename_fit(one: Name, other: Name) -> Fit:
    """Monks and rulers share a few names, so the qualifiers have to do the telling."""
    if one.byname and other.byname:
        return Fit.SURE if one.kin == other.kin else Fit.POSSIBLE
    if not _nested(one.ranks + one.notes, other.ranks + other.notes):
        return Fit.NONE
    if one.kin != other.kin or one.number != other.number:
        return Fit.POSSIBLE
    same_see = one.ranks and other.ranks and one.notes and other.notes
    # `Гомер` needs no more than that. `Н. А.` is anyone.
    sole_name = not (one.ranks or other.ranks or one.byname or other.byname or " " in one.entry)
    return Fit.LIKELY if one == other or one.number or same_see or sole_name else Fit.POSSIBLE


def _corporate_fit(one: Name, other: Name, same_dates: bool) -> Fit:
    if len(one.words) != len(other.words) or not _nested(one.notes, other.notes):
        return Fit.NONE
    if same_dates or (one.number and other.number):
        return Fit.SURE
    if one.kind == "family" or one == other or (one.byname and other.byname):
        return Fit.LIKELY
    # A series of meetings is not one of them, nor is an office one holder's term.
    particular = any(name.number or name.byname or name.life != UNDATED for name in (one, other))
    return Fit.POSSIBLE if particular else Fit.LIKELY


def _spells_out(full: Words, brief: Words) -> bool:
    return len(brief) <= len(full) and all(map(stands_for, brief, full))


def _nested(one: Words, other: Words) -> bool:
    return all(_among(word, other) for word in one) or all(_among(word, one) for word in other)


def _among(word: str, words: Words) -> bool:
    return any(same_word(word, other) or _same_stem(word, other) for other in words)


def _same_stem(one: str, other: str) -> bool:
    """Whether the words differ in their endings alone."""
    stem = max(_STEM, min(len(one), len(other)) - 2)
    return len(one) >= _STEM and one[:stem] == other[:stem]
