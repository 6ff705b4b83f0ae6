"""Gathers a catalogue's names into groups, the strongest evidence first.

Each step sees the groups that the steps before it made, and joins two only if nothing in either
contradicts anything in the other. So no chain of matches joins what a direct comparison forbids.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from rusmarc.language.letters import script_of
from rusmarc.names.authority_store import AuthorityStore
from rusmarc.names.comparison import covers
from rusmarc.names.groups import Group, Usage, merge, merge_if_sound
from rusmarc.names.misspellings import misspellings
from rusmarc.names.name_parts import Name, initials_by_surname
from rusmarc.names.namesakes import join_namesakes

# A `$3` that heads more different names than this is a placeholder, not anyone's number.
_MOST_NAMES = 6
# A surname is common where the catalogue has it with this many different first initials.
_COMMON = 4

Tie = tuple[Usage, Usage]  # a form, and the one that it is said to be a form of


def group_usages(
    usages: Collection[Usage], variants: Collection[Tie], store: AuthorityStore | None
) -> None:
    """Set each usage's `group`. `variants` are the 79X fields with their headings."""
    every = [*usages, *_authority_usages(usages, store)] if store else usages
    _join_numbers(every)
    _join_blocks(every)
    _join_misspellings(every)
    _join_variants(variants)


def _authority_usages(usages: Iterable[Usage], store: AuthorityStore) -> list[Usage]:
    """The names of each authority record that matches a usage by name or number, as a group."""
    numbers = {number for usage in usages for number in usage.numbers}
    records = {record.number: record for record in filter(None, map(store.numbered, numbers))}
    for block in {usage.name.block for usage in usages}:
        records.update((record.number, record) for record in store.in_block(block))
    found = []
    for number, authority in records.items():
        forms = [Usage(name, (number,)) for name in authority.names]
        merge([form.group for form in forms]).authority = authority
        found += forms
    return found


def _join_numbers(usages: Iterable[Usage]) -> None:
    bearers: dict[str, list[Usage]] = defaultdict(list)
    for usage in usages:
        for number in usage.numbers:
            bearers[number].append(usage)
    for number in sorted(number for number, found in bearers.items() if len(found) > 1):
        groups = {usage.group for usage in bearers[number]}
        authority = next(
            (g.authority for g in groups if g.authority and g.authority.number == number), None
        )
        if authority:
            # The record vouches for its own forms, however they differ from one another.
            vouched = {
                group
                for group in groups
                if group.authority is authority
                or (group.numbers == (number,) and _all_among(group.names, authority.names))
            }
            merge_if_sound({merge(vouched), *(groups - vouched)})
        elif len({u.name.block for u in bearers[number] if u.is_heading}) <= _MOST_NAMES:
            merge_if_sound(groups)


def _all_among(names: Iterable[Name], forms: Collection[Name]) -> bool:
    return all(any(covers(form, name) for form in forms) for name in names)


def _join_blocks(usages: Iterable[Usage]) -> None:
    blocks: dict[str, list[Usage]] = defaultdict(list)
    for usage in usages:
        blocks[usage.name.block].append(usage)
    initials = initials_by_surname(found[0].name for found in blocks.values())
    # A group may reach into several blocks, so their order is fixed.
    for block in sorted(block for block, found in blocks.items() if len(found) > 1):
        found = blocks[block]
        join_namesakes(found, block, is_common=initials[found[0].name.entry] >= _COMMON)


def _join_misspellings(usages: Collection[Usage]) -> None:
    counts: Counter[Name] = Counter()
    for usage in usages:
        counts[usage.name] += usage.count
    slips = list(misspellings(counts))
    named: dict[Name, list[Usage]] = {name: [] for slip in slips for name in slip}
    for usage in usages if slips else ():
        if usage.name in named:
            named[usage.name].append(usage)
    ties = [
        (one, other) for wrong, right in slips for one in named[wrong] for other in named[right]
    ]
    _attach(ties)
    for wrong, right in ties:
        if wrong.group is right.group:
            for usage in wrong.group.usages:
                usage.is_misspelt |= usage.name.entry == wrong.name.entry


def _join_variants(variants: Collection[Tie]) -> None:
    # A pen name such as `Иванов, И.` must not draw in the one real Ivanov that it happens to fit.
    ties = [
        (variant, heading)
        for variant, heading in variants
        if not variant.name.is_vague or set(variant.group.names) == {variant.name}
    ]
    # Two authors in their own right under one heading: a joint pen name, and no variants.
    authors: dict[tuple[Group, str | None], set[Group]] = defaultdict(set)
    for variant, heading in ties:
        if variant.group is not heading.group and any(u.is_heading for u in variant.group.usages):
            script = script_of(variant.name.entry)
            authors[heading.group, script].add(variant.group)
    joint = {group for groups in authors.values() if len(groups) > 1 for group in groups}
    _attach([tie for tie in ties if tie[0].group not in joint])
    for variant, heading in variants:
        if variant.group is heading.group:
            variant.is_variant = True


def _attach(ties: Iterable[Tie]) -> None:
    """Join each form's group to the group that it is tied to, unless there are two of those."""
    targets: dict[Group, set[Group]] = defaultdict(set)
    for form, target in ties:
        if form.group is not target.group:
            targets[form.group].add(target.group)
    drawn: dict[Group, list[Usage]] = defaultdict(list)
    for group, found in targets.items():
        if len(found) == 1:
            drawn[found.pop()].append(group.usages[0])
    # Groups are reached through a usage, as an earlier join may have dissolved them.
    for members in [[g.usages[0], *drawn[g]] for g in sorted(drawn, key=lambda group: group.key)]:
        merge_if_sound({usage.group for usage in members})
