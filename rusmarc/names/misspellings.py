"""Tells a mistyped surname from a different one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from rusmarc.language.morphology import is_known_as
from rusmarc.names.comparison import contradict, differ_in_gender, fit
from rusmarc.names.lifetimes import UNDATED
from rusmarc.names.name_parts import Name, initials_by_surname, is_cut, same_word

# The shorter the surname, the likelier that one letter makes another real surname of it.
_SHORT, _MIDDLING, _LONG = 4, 7, 9


def misspellings(counts: Mapping[Name, int]) -> Iterator[tuple[Name, Name]]:
    """Each misspelt name with the name that it was meant for. `counts` are their uses."""
    persons = [name for name in counts if name.kind == "person" and name.words]
    spread = initials_by_surname(persons)

    def standing(name: Name) -> tuple[bool, int, int, Name]:
        return _is_known(name.entry), spread[name.entry], counts[name], name

    for one, other in _near_pairs(persons):
        is_lone = 1 in (spread[one.entry], spread[other.entry])
        if not is_lone and not _same_life(one, other):
            continue  # spares the dictionary, which is slow
        if fit(one, other) and not differ_in_gender(one.entry, other.entry):
            wrong, right = sorted((one, other), key=standing)
            if _is_slip(wrong, right, spread[wrong.entry] == 1):
                yield wrong, right


def resembles(one: Name, other: Name) -> bool:
    """Whether two names that a link says are one differ by no more than slips and omissions."""
    if one.life.agrees(other.life):
        one = one._replace(life=UNDATED)  # the other year may be the slip
    if contradict(one, other) or (one.kind == "person" and not _alike(one.entry, other.entry)):
        return False
    return all(map(_alike, one.words, other.words)) and all(map(_alike, one.byname, other.byname))


def _near_pairs(persons: Iterable[Name]) -> Iterator[tuple[Name, Name]]:
    """Names with close surnames, sought only among those whose dates or forenames are equal."""
    blocks: dict[object, list[Name]] = defaultdict(list)
    for name in persons:
        if name.life.first_year and name.life.last_year:
            blocks[name.entry[:1], name.words[0][0], name.life].append(name)
        if _in_full(name):
            blocks[name.entry[:1], name.words].append(name)
    for names in blocks.values():
        entries = [name.entry for name in names]
        for at in range(1, len(names)):
            for found in _near(entries[at], entries[:at]):
                yield names[at], names[found]


def _near(entry: str, entries: list[str]) -> list[int]:
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract_iter

    found = extract_iter(entry, entries, scorer=OSA.distance, score_cutoff=_slips_allowed(entry))
    return [at for other, slips, at in found if slips and _alike(entry, other)]


def _is_slip(wrong: Name, right: Name, is_lone: bool) -> bool:
    """`is_lone`: no one with another initial bears the doubtful surname in this catalogue."""
    real = _is_known(wrong.entry)
    if _same_life(wrong, right):
        return not real or not (is_cut(wrong.words[0]) or is_cut(right.words[0]))
    if real or not is_lone or not _in_full(wrong):
        return False
    if wrong.life.agrees(right.life):
        return True
    enough = _MIDDLING if _is_known(right.entry) else _LONG
    return len(right.entry) >= enough and _distance(wrong.entry, right.entry) == 1


def _same_life(one: Name, other: Name) -> bool:
    return one.life == other.life and bool(one.life.first_year and one.life.last_year)


def _in_full(name: Name) -> bool:
    return len(name.words) > 1 and not any(map(is_cut, name.words))


def _alike(one: str, other: str) -> bool:
    if same_word(one, other):
        return True
    shorter = min(one, other, key=len)
    return not shorter.isdecimal() and _distance(one, other) <= _slips_allowed(shorter)


def _slips_allowed(word: str) -> int:
    return (len(word) >= _SHORT) + (len(word) >= _LONG)


def _distance(one: str, other: str) -> int:
    from rapidfuzz.distance import OSA

    return OSA.distance(one, other)


@lru_cache(maxsize=16384)
def _is_known(surname: str) -> bool:
    """Whether the dictionary has this surname."""
    return all(is_known_as(word, "Surn") for word in surname.split())
