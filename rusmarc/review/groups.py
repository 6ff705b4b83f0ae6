"""Sorts proposals into groups that can be judged by a sample.

A group is told by the rules whose fixes need a look, and by what they do to the field. Neither is
listed for any rule, so a new rule gets its groups with no further work.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.style import Style
from rusmarc.language.letters import fold
from rusmarc.lint.facts import lost_facts
from rusmarc.messages import Language, Message
from rusmarc.records.field import DataField
from rusmarc.rules import rules_by_code

# Beyond this, the smallest groups are joined to their nearest kin.
_MOST_GROUPS = 55

_WORD = re.compile(r"[^\W\d_]+|\d+")
_EFFECTS = {
    "removed": Message("the field is removed", "поле удаляется"),
    "added": Message("a field is added", "добавляется поле"),
    "tag": Message("the tag changes", "меняется метка поля"),
    "dates": Message("adds dates", "добавляются даты"),
    "forenames": Message("adds forenames", "добавляются имя или инициалы"),
    "qualifier": Message("adds a qualifier", "добавляется признак"),
    "role": Message("adds a role", "добавляется код отношения"),
    "drops": Message("words are dropped or replaced", "слова удаляются или заменяются"),
    "other": Message("other cases", "прочие случаи"),
    "no fix": Message("no fix is proposed", "исправление не предложено"),
}
# What a person's name gains with each subfield.
_GAINS = {"f": "dates", "b": "forenames", "g": "forenames", "c": "qualifier", "4": "role"}
# A group that does one of these is never joined to one that does not.
_GRAVE = ("removed", "added", "tag", "drops", "no fix")
_AND_MORE = Message("{fault} + other faults", "{fault} + другие замечания")
_RARE = Message("Rare faults: read every row", "Редкие замечания: проверьте каждую строку")


class ChangeKind(NamedTuple):
    codes: tuple[str, ...]  # of the rules that need a look; a last empty one stands for any others
    effects: tuple[str, ...]

    def words(self, language: Language) -> str:
        faults = [rules_by_code()[code].fault.say(language) for code in self.codes if code]
        what = " + ".join(faults) or _RARE.say(language)
        if "" in self.codes:
            what = _AND_MORE.fill(fault=what).say(language)
        effects = ", ".join(_EFFECTS[effect].say(language) for effect in self.effects)
        return f"{what} → {effects}" if effects else what


def kind_of(
    codes: Sequence[str], before: DataField | None, after: DataField | None, style: Style
) -> ChangeKind:
    """`codes` are of the unsafe steps, and `before` is the field as safe ones leave it."""
    if before is None:
        return ChangeKind((codes[0],), ("added",))
    if after is None:
        return ChangeKind((codes[-1],), ("removed",))  # what came before that leaves no trace
    effects = ["tag"] if before.tag != after.tag else []
    is_person = after.tag in DEFINITIONS and DEFINITIONS[after.tag].kind == "person"
    for code, gain in _GAINS.items():
        if (is_person or code == "4") and _gains(before, after, code):
            effects.append(gain)
    if lost_facts(before, after, style):
        effects.append("drops")
    return ChangeKind(tuple(dict.fromkeys(codes)), tuple(dict.fromkeys(effects)))


def grouped(sizes: Counter[ChangeKind]) -> dict[ChangeKind, ChangeKind]:
    """The group of each kind, given how many proposals are of it."""
    groups = {kind: kind for kind in sizes}
    smallest = 1
    while len(set(groups.values())) > _MOST_GROUPS:
        smallest += 1 + smallest // 4
        groups = {kind: kind for kind in sizes}
        for widen in (_without_later_rules, _without_slight_effects, _as_rare):
            totals: Counter[ChangeKind] = Counter()
            for kind, group in groups.items():
                totals[group] += sizes[kind]
            groups = {k: widen(g) if totals[g] < smallest else g for k, g in groups.items()}
    return groups


def _without_later_rules(kind: ChangeKind) -> ChangeKind:
    return kind._replace(codes=(kind.codes[0], "")) if len(kind.codes) > 1 else kind


def _without_slight_effects(kind: ChangeKind) -> ChangeKind:
    grave = tuple(effect for effect in kind.effects if effect in _GRAVE)
    return ChangeKind(_without_later_rules(kind).codes, grave or ("other",))


def _as_rare(kind: ChangeKind) -> ChangeKind:
    return ChangeKind((), tuple(effect for effect in kind.effects if effect in _GRAVE)[:1])


def _gains(before: DataField, after: DataField, code: str) -> bool:
    """Whether such subfields have a word that they had in no form, spelt out or cut short."""
    name = before.get("a").partition(" ")[0]
    # One that opens with the name repeats the heading, and is not what its code says.
    old = _words(text for text in before.get_all(code) if not (name and text.startswith(name)))
    new = _words(after.get_all(code)) - old
    if code == "f" and old:  # a century or `около` is reworded, but a year stays as it is
        return any(word.isdigit() for word in new)
    return any(not any(word[:2] == other[:2] for other in old) for word in new)


def _words(texts: Iterable[str]) -> set[str]:
    return set(_WORD.findall(fold(" ".join(texts))))
