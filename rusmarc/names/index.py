"""The name index: every form of a name, grouped by bearer, in alphabetical order."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from rusmarc.access_points.render import render
from rusmarc.language.sort_order import sort_key
from rusmarc.messages import Language, Message
from rusmarc.names import reasons
from rusmarc.names.forms import Forms, Spelling
from rusmarc.names.grouping import gather
from rusmarc.names.groups import Group, Usage
from rusmarc.records.field import DataField


class IndexRow(NamedTuple):
    cluster: int
    heading: str
    preferred: str
    count: int  # type: ignore[assignment]  # the column's name hides tuple.count
    reason: str | None
    field: str
    preferred_field: str


class _Form:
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
    def model_field(self) -> DataField:
        """The field that the group's other forms should become."""
        model = self.spellings[0] if self.is_shared else self._model
        field = model.field
        if model.usage.numbers or "3" not in field.codes:
            return field
        # A number that is a placeholder, or is another's, is not to be spread.
        return field.with_subfields(s for s in field.subfields if s[0] != "3")

    @property
    def merits(self) -> tuple[object, ...]:
        """What makes a form the preferred one, the weightiest first. `_MERITS` words them."""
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


_MERITS = (
    reasons.HEADING,
    reasons.LINKED,
    reasons.BEST_SPELT,
    reasons.HEADING,
    reasons.FULLEST,
    reasons.BEST_SPELT,
    reasons.COMMONEST,
    reasons.EQUAL,
)


class _Cluster(NamedTuple):
    preferred: str
    forms: list[_Form]  # the best first
    accepted: DataField | None  # from the authority file

    @property
    def has_variants(self) -> bool:
        return any(form.heading != self.preferred for form in self.forms)


class NameIndex:
    """The index of the forms that were counted. Making it groups them."""

    def __init__(self, forms: Forms) -> None:
        store = forms.authorities.store if forms.authorities else None
        gather(forms.usages.values(), forms.variants, store)
        self._style = forms.style
        self._clusters = [self._cluster(members) for members in _members(forms)]
        self._clusters.sort(key=_place)
        self._shown = _headings_of_rivals(self._clusters)
        self.groups = len(self._clusters)
        self.forms = sum(len(cluster.forms) for cluster in self._clusters)
        self.groups_with_variants = sum(cluster.has_variants for cluster in self._clusters)

    def rows(self, language: Language, *, variants_only: bool = False) -> Iterator[IndexRow]:
        """A group keeps its number whether or not the others are shown."""
        for number, cluster in enumerate(self._clusters, 1):
            if variants_only and not cluster.has_variants:
                continue
            preferred, forms, accepted = cluster
            model = (accepted or forms[0].model_field).line
            if len(forms) > 2 or accepted:
                forms = sorted(forms, key=lambda f: (f.heading != preferred, sort_key(f.heading)))
            for form in forms:
                reason = self._reason(form, cluster)
                why = reason.say(language) if reason else None
                field = form.spellings[0].field.line
                yield IndexRow(number, form.heading, preferred, form.count, why, field, model)

    def _cluster(self, forms: list[_Form]) -> _Cluster:
        if len(forms) > 1:
            forms.sort(key=lambda form: form.merits, reverse=True)
        entry = None if forms[0].is_shared else forms[0].usage.group.entry
        if not entry:
            return _Cluster(forms[0].heading, forms, None)
        accepted = entry.accepted[0]
        return _Cluster(render(accepted, self._style, role=False), forms, accepted)

    def _reason(self, form: _Form, cluster: _Cluster) -> Message | None:
        best, group = cluster.forms[0], form.usage.group
        if form.heading != cluster.preferred:
            name = group.entry.names[0] if group.entry else best.usage.name
            return reasons.reason(form.usage, form.heading, name, cluster.preferred)
        if cluster.accepted:
            return reasons.ACCEPTED
        if rivals := _rivals(form):
            first, second = (self._rival(usage) for usage in rivals)
            return reasons.FITS_TWO.fill(first=first, second=second)
        if len(cluster.forms) == 1:
            return reasons.SHARED if form.is_shared else None
        merits = zip(_MERITS, best.merits, cluster.forms[1].merits, strict=True)
        return next(words for words, ours, theirs in merits if ours != theirs)

    def _rival(self, usage: Usage) -> str:
        entry = usage.group.entry
        return render(entry.accepted[0], self._style, role=False) if entry else self._shown[usage]


def _members(forms: Forms) -> Iterator[list[_Form]]:
    """The forms of each group. A form whose fields fell into different groups stands alone."""
    printed: dict[str, dict[str, list[Spelling]]] = defaultdict(lambda: defaultdict(list))
    for spelling in forms.spellings.values():
        printed[spelling.usage.name.kind][spelling.heading].append(spelling)
    groups: dict[Group, list[_Form]] = defaultdict(list)
    for form in (_Form(found) for kind in printed.values() for found in kind.values()):
        if form.is_shared:
            yield [form]
        else:
            groups[form.usage.group].append(form)
    yield from groups.values()


def _place(cluster: _Cluster) -> tuple[str, str, str]:
    return sort_key(cluster.preferred), cluster.preferred, cluster.forms[0].spellings[0].content


def _rivals(form: _Form) -> tuple[Usage, ...]:
    """Two whom the form fits, if that is what keeps it apart."""
    groups = (spelling.usage.group for spelling in form.spellings)
    return next((group.rivals for group in groups if group.rivals), ())


def _headings_of_rivals(clusters: list[_Cluster]) -> dict[Usage, str]:
    forms = [form for cluster in clusters for form in cluster.forms]
    wanted = {usage for form in forms for usage in _rivals(form)}
    return {s.usage: s.heading for f in reversed(forms) for s in f.spellings if s.usage in wanted}
