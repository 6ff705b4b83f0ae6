"""The name index: every form of a name, grouped by bearer, in alphabetical order."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from rusmarc.access_points.render import render
from rusmarc.language.sort_order import sort_key
from rusmarc.messages import Language, Message
from rusmarc.names import reasons
from rusmarc.names.grouping import group_usages
from rusmarc.names.groups import Group, Usage
from rusmarc.names.spellings import CatalogueNames, Spelling
from rusmarc.records.field import DataField


class IndexRow(NamedTuple):
    """A form of a name, as a report lists it."""

    cluster: int  # the number of its group
    heading: str
    preferred: str
    count: int  # type: ignore[assignment]  # the column's name hides tuple.count
    reason: str | None
    field: str
    preferred_field: str


class Form:
    """The spellings that print as one heading."""

    __slots__ = ("count", "heading", "is_shared", "spellings", "usage")

    def __init__(self, spellings: list[Spelling]) -> None:
        if len(spellings) > 1:
            spellings.sort(key=lambda spelling: (-spelling.count, spelling.content))
        self.spellings = spellings  # the commonest first
        self.heading = spellings[0].heading
        self.count = sum([spelling.count for spelling in spellings])
        self.usage = self._model.usage
        self.is_shared = any(s.usage.group is not self.usage.group for s in spellings)

    @property
    def field(self) -> DataField:
        return self.spellings[0].field

    @property
    def preferred_field(self) -> DataField:
        """The field that the group's other forms should become."""
        model = self.spellings[0] if self.is_shared else self._model
        field = model.field
        if model.usage.numbers or "3" not in field.codes:
            return field
        # A number that is a placeholder, or is another's, is not to be spread.
        return field.with_subfields(s for s in field.subfields if s[0] != "3")

    @property
    def preference(self) -> tuple[object, ...]:
        """Sorts the preferred form last. `_PREFERENCES` has a reason for each of these values."""
        usages = [spelling.usage for spelling in self.spellings]
        return (
            any(usage.is_heading for usage in usages),
            bool(self.usage.numbers),
            not self.usage.is_misspelt,
            not all(usage.is_variant for usage in usages),
            self.usage.name.fullness,
            not self.heading[:3].isupper(),
            self.count,
            ("ё" in self.heading, len(self.heading), self.heading),
        )

    @property
    def _model(self) -> Spelling:
        return next((s for s in self.spellings if s.usage.numbers), self.spellings[0])


_PREFERENCES = (
    reasons.HEADING,
    reasons.LINKED,
    reasons.BEST_SPELT,
    reasons.HEADING,
    reasons.FULLEST,
    reasons.BEST_SPELT,
    reasons.COMMONEST,
    reasons.EQUAL,
)


class IndexGroup(NamedTuple):
    """The forms of one bearer's name that occur in the catalogue."""

    preferred: str
    forms: list[Form]  # the best first
    accepted: DataField | None  # from the authority file

    @property
    def preferred_field(self) -> DataField:
        return self.accepted or self.forms[0].preferred_field

    @property
    def has_variants(self) -> bool:
        return any(form.heading != self.preferred for form in self.forms)


class NameIndex:
    """Groups the counted forms, and lists the groups in alphabetical order."""

    def __init__(self, names: CatalogueNames) -> None:
        store = names.authorities.store if names.authorities else None
        group_usages(names.usages.values(), names.variants, store)
        self._style = names.style
        self._groups = [self._with_preferred(members) for members in _members(names)]
        self._groups.sort(key=_sort_key)
        self._rival_headings = _headings_of_rivals(self._groups)
        self.group_count = len(self._groups)
        self.form_count = sum(len(group.forms) for group in self._groups)
        self.groups_with_variants = sum(group.has_variants for group in self._groups)

    def numbered(self, *, variants_only: bool = False) -> Iterator[tuple[int, IndexGroup]]:
        """A group keeps its number whether or not the others are shown."""
        for number, group in enumerate(self._groups, 1):
            if group.has_variants or not variants_only:
                yield number, group

    def explained(self, group: IndexGroup, language: Language) -> Iterator[tuple[Form, str | None]]:
        """The group's forms, the preferred one first, each with the reason why it is there."""
        forms = group.forms
        if len(forms) > 2 or group.accepted:
            forms = sorted(forms, key=lambda f: (f.heading != group.preferred, sort_key(f.heading)))
        for form in forms:
            reason = self._reason(form, group)
            yield form, reason.say(language) if reason else None

    def rows(self, language: Language, *, variants_only: bool = False) -> Iterator[IndexRow]:
        for number, group in self.numbered(variants_only=variants_only):
            preferred, line = group.preferred, group.preferred_field.line
            for form, reason in self.explained(group, language):
                yield IndexRow(
                    number, form.heading, preferred, form.count, reason, form.field.line, line
                )

    def _with_preferred(self, forms: list[Form]) -> IndexGroup:
        if len(forms) > 1:
            forms.sort(key=lambda form: form.preference, reverse=True)
        authority = None if forms[0].is_shared else forms[0].usage.group.authority
        if not authority:
            return IndexGroup(forms[0].heading, forms, None)
        accepted = authority.accepted[0]
        return IndexGroup(render(accepted, self._style, role=False), forms, accepted)

    def _reason(self, form: Form, group: IndexGroup) -> Message | None:
        best, authority = group.forms[0], form.usage.group.authority
        if form.heading != group.preferred:
            name = authority.names[0] if authority else best.usage.name
            return reasons.reason(form.usage, form.heading, name, group.preferred)
        if group.accepted:
            return reasons.ACCEPTED
        if rivals := _rivals(form):
            first, second = (self._rival(usage) for usage in rivals)
            return reasons.FITS_TWO.fill(first=first, second=second)
        if len(group.forms) == 1:
            return reasons.SHARED if form.is_shared else None
        preference = zip(_PREFERENCES, best.preference, group.forms[1].preference, strict=True)
        return next(words for words, ours, theirs in preference if ours != theirs)

    def _rival(self, usage: Usage) -> str:
        authority = usage.group.authority
        return (
            render(authority.accepted[0], self._style, role=False)
            if authority
            else self._rival_headings[usage]
        )


def _members(names: CatalogueNames) -> Iterator[list[Form]]:
    """The forms of each group. A form whose fields fell into different groups stands alone."""
    printed: dict[str, dict[str, list[Spelling]]] = defaultdict(lambda: defaultdict(list))
    for spelling in names.spellings.values():
        printed[spelling.usage.name.kind][spelling.heading].append(spelling)
    groups: dict[Group, list[Form]] = defaultdict(list)
    for form in (Form(found) for kind in printed.values() for found in kind.values()):
        if form.is_shared:
            yield [form]
        else:
            groups[form.usage.group].append(form)
    yield from groups.values()


def _sort_key(group: IndexGroup) -> tuple[str, str, str]:
    return sort_key(group.preferred), group.preferred, group.forms[0].spellings[0].content


def _rivals(form: Form) -> tuple[Usage, ...]:
    """Two different bearers whom the form fits, if that is why it stands alone."""
    groups = (spelling.usage.group for spelling in form.spellings)
    return next((group.rivals for group in groups if group.rivals), ())


def _headings_of_rivals(groups: list[IndexGroup]) -> dict[Usage, str]:
    forms = [form for group in groups for form in group.forms]
    wanted = {usage for form in forms for usage in _rivals(form)}
    return {s.usage: s.heading for f in reversed(forms) for s in f.spellings if s.usage in wanted}
