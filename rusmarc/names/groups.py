"""A name as the catalogue uses it, and a group of such names with one bearer."""

from collections.abc import Collection
from itertools import combinations

from rusmarc.names.authority_numbers import file_of
from rusmarc.names.authority_store import AuthorityRecord
from rusmarc.names.comparison import Fit, best_fit, contradict, new_pairs
from rusmarc.names.name_parts import Name


class Usage:
    """One name with one set of authority numbers, however it is spelt."""

    __slots__ = (
        "count",
        "first_book",
        "group",
        "is_heading",
        "is_misspelt",
        "is_variant",
        "name",
        "numbers",
    )

    def __init__(self, name: Name, numbers: tuple[str, ...]) -> None:
        self.name = name
        self.numbers = numbers
        self.count = 0
        self.first_book: int | None = None  # the year of the earliest book that it stands in
        self.is_heading = False  # it stands somewhere other than in a 79X
        self.is_variant = False  # a 79X tied it to another name
        self.is_misspelt = False
        self.group = Group(self)


class Group:
    """The usages that are taken for one person, family or body."""

    __slots__ = ("authority", "numbers", "rivals", "usages")

    def __init__(self, usage: Usage) -> None:
        self.usages = [usage]
        self.numbers = usage.numbers
        self.authority: AuthorityRecord | None = None  # its record in the authority file
        self.rivals: tuple[Usage, ...] = ()  # two different bearers, both of whom it fits

    @property
    def names(self) -> list[Name]:
        return [usage.name for usage in self.usages]

    @property
    def key(self) -> tuple[Name, tuple[str, ...]]:
        """Puts groups in an order that owes nothing to the order of the input."""
        return min((usage.name, usage.numbers) for usage in self.usages)

    @property
    def is_vague(self) -> bool:
        return not self.numbers and all(usage.name.is_vague for usage in self.usages)

    def fit(self, other: "Group", block: str) -> Fit:
        if self._numbers_differ(other) or self._one_is_too_young(other):
            return Fit.NONE
        return best_fit(self.names, other.names, block)

    def clashes(self, other: "Group") -> bool:
        """Whether something in one forbids joining the other, whatever speaks for it."""
        if self._numbers_differ(other) or self._one_is_too_young(other):
            return True
        return any(contradict(*pair) for pair in new_pairs(self.names, other.names))

    def _one_is_too_young(self, other: "Group") -> bool:
        return self._is_born_after_book(other) or other._is_born_after_book(self)

    def _is_born_after_book(self, other: "Group") -> bool:
        """Whether the other has a name with no year of birth in a book older than this person."""
        for usage in self.usages:
            if born := usage.name.life.born:
                books = (u.first_book for u in other.usages if not u.name.life.born)
                if any(year and year < born[0] for year in books):
                    return True
        return False

    def _numbers_differ(self, other: "Group") -> bool:
        if not self.numbers or not other.numbers:
            return False
        if self.authority and other.authority:
            return True
        ours, theirs = set(self.numbers), set(other.numbers)
        return not set(map(file_of, ours - theirs)).isdisjoint(map(file_of, theirs - ours))


def merge(groups: Collection[Group]) -> Group:
    largest = max(groups, key=lambda group: len(group.usages))
    for group in groups:
        if group is not largest:
            largest.usages += group.usages
            largest.numbers = tuple(sorted({*largest.numbers, *group.numbers}))
            largest.authority = largest.authority or group.authority
            largest.rivals = ()
            for usage in group.usages:
                usage.group = largest
    return largest


def merge_if_sound(groups: Collection[Group]) -> bool:
    """Merge the groups unless two clash. Merging only some would depend on their order."""
    if len(groups) < 2 or any(one.clashes(other) for one, other in combinations(groups, 2)):
        return False
    merge(groups)
    return True
