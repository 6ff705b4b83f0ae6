"""Groups the names of one block: those of one person or body, and those that fit two."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from rusmarc.names.comparison import Fit
from rusmarc.names.groups import Group, Usage, merge
from rusmarc.names.lifetimes import UNDATED
from rusmarc.names.name_parts import Name, is_cut

# For each group, the groups that it does not conflict with.
Fits = dict[Group, dict[Group, Fit]]


def join_namesakes(usages: Sequence[Usage], block: str, *, is_common: bool) -> None:
    """Join first the names whose dates or secular names agree, and then those that merely fit.

    `is_common`: the surname has so many bearers that one initial identifies no one.
    """
    marked = [u for u in usages if u.name.life != UNDATED or u.name.byname or u.name.number]
    if len(marked) > 1:
        _join(_fits(marked, block), Fit.SURE, Fit.SURE)
    fits = _fits(usages, block)
    brief = [group for group in fits if all(name.has_one_initial for name in group.names)]
    # An authority record with one initial joins no one either: it would shorten fuller names.
    if is_common or any(group.authority for group in brief):
        for group in brief:
            for other in fits[group]:
                if set(group.names).isdisjoint(other.names):
                    fits[group][other] = fits[other][group] = Fit.POSSIBLE
    _join(fits, Fit.LIKELY, Fit.POSSIBLE)


def _join(fits: Fits, enough: Fit, rivalling: Fit) -> None:
    """Join the groups that fit well enough, except those that fit two different bearers."""
    partners: dict[Group, list[Group]] = {}
    vague = {group for group in fits if group.is_vague}
    for group, others in fits.items():
        good = [other for other, grade in others.items() if grade >= enough]
        rivals = {other for other, grade in others.items() if grade >= rivalling}
        if group not in vague:
            # A form that could be anyone's casts no doubt on a fuller one.
            rivals = {other for other in rivals if other not in vague or others[other] >= enough}
        # The index says whom a vague form fits, even if it joins no one.
        matches = rivals if group in vague and not good else good
        conflicting = [other for other in matches if len(rivals.difference(fits[other])) > 1]
        if conflicting:
            first = min(conflicting, key=_prominence)
            apart = [first, min(rivals.difference(fits[first], [first]), key=_prominence)]
        else:
            apart = _linked_only_by(good, fits, enough) if group in vague and len(good) > 1 else []
        if not apart:
            partners[group] = good
        elif enough < Fit.SURE:
            group.rivals = tuple(max(g.usages, key=_frequency) for g in apart)
    for joined in _chains(partners):
        if len(joined) > 1 and all(other in fits[one] for one, other in combinations(joined, 2)):
            merge(joined)


def _linked_only_by(good: list[Group], fits: Fits, enough: Fit) -> list[Group]:
    """Two of a vague form's partners that nothing but it would join, if there are such.

    `И.` fits both `И. (священник)` and `И. П.`, and is no evidence that those are one.
    """
    links = {one: [g for g, grade in fits[one].items() if grade >= enough] for one in good}
    heads = sorted((min(chain, key=_prominence) for chain in _chains(links)), key=_prominence)
    return heads[:2] if len(heads) > 1 else []


def _chains(links: dict[Group, list[Group]]) -> Iterator[list[Group]]:
    """The sets of groups that links lead through. It empties `links`."""
    while links:
        group, waiting = links.popitem()
        joined = [group]
        while waiting:
            if (other := waiting.pop()) in links:
                joined.append(other)
                waiting += links.pop(other)
        yield joined


def _frequency(usage: Usage) -> tuple[object, ...]:
    return usage.count, usage.name, usage.numbers


def _prominence(group: Group) -> tuple[object, ...]:
    return -max(usage.count for usage in group.usages), group.key


def _fits(usages: Sequence[Usage], block: str) -> Fits:
    keys: dict[Group, tuple[object, ...]] = {}
    for usage in usages:
        own = _keys(usage.name)
        known = keys.setdefault(usage.group, own)
        if known != own:
            keys[usage.group] = tuple(
                a if a == b else None for a, b in zip(known, own, strict=True)
            )
    groups = list(keys)
    fits: Fits = defaultdict(dict)
    for at, earlier in _candidates(list(keys.values())):
        one, other = groups[at], groups[earlier]
        if grade := one.fit(other, block):
            fits[one][other] = fits[other][one] = grade
    return fits


def _keys(name: Name) -> tuple[object, ...]:
    """Values that two names must share if both have them. None is a value not known."""
    words, year = name.words, name.life.first_year
    if name.kind != "person":
        return None if any(map(is_cut, words)) else words, name.number or None, year
    if not words:
        secular = name.byname[0] if name.byname and not is_cut(name.byname[0]) else None
        return secular, name.number or None, year
    return None if is_cut(words[0]) else words[0], words[1][0] if words[1:] else None, year


def _candidates(keys: list[tuple[object, ...]]) -> Iterator[tuple[int, int]]:
    """The positions of each pair of names that differ in no known key.

    Sets of positions are held as bits, so a thousand Ivanovs need no million comparisons.
    """
    having: dict[tuple[int, object], int] = {}
    for at, values in enumerate(keys):
        bit = 1 << at
        earlier = bit - 1
        for key, value in enumerate(values):
            same = having.get((key, value), 0)
            having[key, value] = same | bit
            if value is not None:
                earlier &= same | having.get((key, None), 0)
        while earlier:
            place = earlier.bit_length() - 1
            earlier ^= 1 << place
            yield at, place
