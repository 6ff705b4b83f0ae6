"""Sorts proposals into groups that can be judged by a sample.

A group is told by the rules whose fixes need a look, and by what they do to the field. Neither is
listed for any rule, so a new rule gets its groups with no further work.
"""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.language.letters import fold
from rusmarc.messages import Language, Message
from rusmarc.records.field import DataField
from rusmarc.rules import rules_by_code

# Beyond this, the smallest groups are joined to their nearest kin.
_MOST_GROUPS = 50

_WORD = re.compile(r"[^\W\d_]+|\d+")
_EFFECTS = {
    "removed": Message("the field is removed", "поле удаляется"),
    "added": Message("a field is added", "добавляется поле"),
    "tag": Message("the tag changes", "меняется метка поля"),
    "dates": Message("adds dates", "добавляются даты"),
    "forenames": Message("adds forenames", "добавляются имя или инициалы"),
    "qualifier": Message("adds a qualifier", "добавляется признак"),
    "role": Message("adds a role", "добавляется код отношения"),
    "drops": Message("words are dropped or replaced", "слова исключаются или заменяются"),
    "other": Message("other cases", "прочие случаи"),
    "no fix": Message("no fix is proposed", "исправление не предложено"),
}
# What a person's name gains with each subfield.
_GAINS = {"f": "dates", "b": "forenames", "g": "forenames", "c": "qualifier", "4": "role"}
# A group that does one of these is never joined to one that does not.
_GRAVE = ("removed", "added", "tag", "drops", "no fix")
_AND_MORE = Message("{fault}, and other faults", "{fault} и другие ошибки")


class ChangeKind(NamedTuple):
    codes: tuple[str, ...]  # of the rules that need a look; a last empty one stands for any others
    effects: tuple[str, ...]

    def words(self, language: Language) -> str:
        faults = [rules_by_code()[code].fault.say(language) for code in self.codes if code]
        what = " + ".join(faults)
        if "" in self.codes:
            what = _AND_MORE.fill(fault=what).say(language)
        effects = ", ".join(_EFFECTS[effect].say(language) for effect in self.effects)
        return f"{what} → {effects}" if effects else what


def effects_of(before: DataField | None, after: DataField | None) -> tuple[str, ...]:
    """What the fixes that need a look do to a field whose safe ones are made."""
    if before is None or after is None:
        return ("added" if before is None else "removed",)
    effects = ["tag"] if before.tag != after.tag else []
    is_person = after.tag in DEFINITIONS and DEFINITIONS[after.tag].kind == "person"
    for code, gain in _GAINS.items():
        if (is_person or code == "4") and _gains(before, after, code):
            effects.append(gain)
    kept = _words(text for _, text in after.subfields)
    # An initial or an abbreviation lives on in the word that it stands for.
    old = _words(text for code, text in before.subfields if code != "4") - kept
    if "role" not in effects and any(not any(k.startswith(w) for k in kept) for w in old):
        effects.append("drops")
    return tuple(dict.fromkeys(effects))


def grouped(sizes: Counter[ChangeKind]) -> dict[ChangeKind, ChangeKind]:
    """The group of each kind, given how many proposals are of it."""
    groups = {kind: kind for kind in sizes}
    for widen in (_without_later_rules, _without_slight_effects, _by_first_rule):
        totals: Counter[ChangeKind] = Counter()
        for kind, group in groups.items():
            totals[group] += sizes[kind]
        kin: dict[ChangeKind, list[ChangeKind]] = {}
        joined: dict[ChangeKind, ChangeKind] = {}
        left = len(totals)
        for group in sorted(totals, key=lambda group: (totals[group], group)):
            if left <= _MOST_GROUPS:
                break
            members = kin.setdefault(widen(group), [])
            members.append(group)
            if len(members) > 1:  # alone, it would only lose its exact name
                joined.update(dict.fromkeys(members, widen(group)))
                left -= 1
        groups = {kind: joined.get(group, group) for kind, group in groups.items()}
    return groups


def _without_later_rules(kind: ChangeKind) -> ChangeKind:
    return kind._replace(codes=(kind.codes[0], "")) if len(kind.codes) > 1 else kind


def _without_slight_effects(kind: ChangeKind) -> ChangeKind:
    grave = tuple(effect for effect in kind.effects if effect in _GRAVE)
    return _without_later_rules(kind)._replace(effects=(*grave, "other"))


def _by_first_rule(kind: ChangeKind) -> ChangeKind:
    grave = tuple(effect for effect in kind.effects if effect in _GRAVE)
    return ChangeKind((kind.codes[0], ""), (*grave[:1], "other"))


def _gains(before: DataField, after: DataField, code: str) -> bool:
    return bool(_words(after.get_all(code)) - _words(before.get_all(code)))


def _words(texts: Iterable[str]) -> set[str]:
    return set(_WORD.findall(fold(" ".join(texts))))
