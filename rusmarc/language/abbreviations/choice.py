"""Finds the cheapest reading of a whole text, and how sure each of its words is."""

from collections import defaultdict
from functools import lru_cache
from math import inf

from rusmarc.language.abbreviations import lexicon
from rusmarc.language.abbreviations.grammar import State, closing, step
from rusmarc.language.abbreviations.options import Option, options
from rusmarc.language.abbreviations.readings import Context
from rusmarc.language.abbreviations.words import (
    Word,
    is_russian,
    key,
    may_be_abbreviated,
    words,
)
from rusmarc.tables import table

# How much dearer every other spelling of a word must be.
CERTAIN = 3.0
LIKELY = 0.4
_BEAM = 10.0  # readings this much dearer than the best so far are dropped

Edge = tuple[State, Option, float, State]


@lru_cache(maxsize=1_000)
def spell(text: str, context: Context) -> tuple[str, str, tuple[str, ...]]:
    """One pass over a text: its certain spelling, its likely one, and what is left unread."""
    if not may_be_abbreviated(text, context.setting, context.own) or not is_russian(text):
        return text, text, ()
    found = words(text)
    if title := _lone_title(found, context):
        spelt = _written(text, found, [title])
        return spelt, spelt, ()
    choices = options(found, context)
    certain: list[str | None] = []
    likely: list[str | None] = []
    kept = []
    for word, costs in zip(found, _costs(found, choices, context), strict=True):
        best = min(costs, key=costs.__getitem__)
        spelling = _spelling(best, word)
        rivals = [cost for other, cost in costs.items() if _spelling(other, word) != spelling]
        lead = min(rivals, default=inf) - costs[best]
        certain.append(spelling if lead >= CERTAIN and not best.reading.guess else None)
        likely.append(spelling if lead >= LIKELY else None)
        if likely[-1] is None and (best.reading.spelt or best.reading.kind == "unknown"):
            kept.append(text[word.start : word.end])
    return _written(text, found, certain), _written(text, found, likely), tuple(kept)


def _lone_title(found: list[Word], context: Context) -> str | None:
    """The commonest qualifiers, "прот." and "проф.", need no grammar and so no dictionary."""
    if context.setting != "person" or len(found) != 1 or context.own or found[0].capital:
        return None
    senses = [s for s in lexicon.usual(key(found[0].text)) if s.kind in ("people", "epithets")]
    senses = [sense for sense in senses if sense.cost < CERTAIN]
    if (
        len(senses) != 1
        or senses[0].kind != "people"
        or not senses[0].word.startswith(found[0].text)
    ):
        return None
    gendered = senses[0].word in table("abbreviations/irregular")["feminine"]
    return None if gendered and context.gender != "masc" else senses[0].word


def _costs(
    found: list[Word], choices: list[list[Option]], context: Context
) -> list[dict[Option, float]]:
    """For each option of each word, the cost of the cheapest reading of the text that has it."""
    capitals = not any(word.text[0].islower() and len(word.text) > 2 for word in found)
    reached = [{State(): 0.0}]
    edges: list[list[Edge]] = []
    for at, choice in enumerate(choices):
        odd_capital = 0.0
        if at and found[at - 1].cut and found[at].capital:
            odd_capital = 0.25 if capitals else 1.5
        states: dict[State, float] = defaultdict(lambda: inf)
        edges.append([])
        limit = inf
        for state, so_far in sorted(reached[-1].items(), key=lambda item: item[1]):
            for option in choice:
                if so_far + option.reading.cost - 5.5 > limit:
                    continue
                cost, after = step(state, option.reading, context)
                # A capital after a stop mostly begins a new unit.
                if odd_capital and state.stem and option.reading.kind not in _CAPITALISED:
                    cost += odd_capital * (1.5 if state.waiting else 1)
                if option.ends_unit:
                    cost, after = cost + closing(after, context), State()
                if so_far + cost <= limit:
                    limit = min(limit, so_far + cost + _BEAM)
                    states[after] = min(states[after], so_far + cost)
                    edges[-1].append((state, option, cost, after))
        reached.append({state: cost for state, cost in states.items() if cost <= limit})

    remaining = {state: closing(state, context) for state in reached.pop()}
    result = []
    for word_edges, before in zip(reversed(edges), reversed(reached), strict=True):
        earlier: dict[State, float] = defaultdict(lambda: inf)
        costs: dict[Option, float] = defaultdict(lambda: inf)
        for state, option, cost, after in word_edges:
            if after in remaining:
                rest = cost + remaining[after]
                earlier[state] = min(earlier[state], rest)
                costs[option] = min(costs[option], before[state] + rest)
        remaining = earlier
        result.append(costs)
    return result[::-1]


_CAPITALISED = ("name", "acronym", "regions", "")


def _spelling(option: Option, word: Word) -> str | None:
    if not option.reading.spelt:
        return None
    return option.reading.text + ("." if option.ends_unit and word.stop else "")


def _written(text: str, found: list[Word], spellings: list[str | None]) -> str:
    for word, spelling in zip(reversed(found), reversed(spellings), strict=True):
        if spelling is not None:
            rest = text[word.end :]
            opens = rest[:1] in tuple('"“') and rest[1:2].isalnum()
            close = rest[:1].isalnum() or rest[:1] in tuple("«(№") or opens
            blank = " " if word.stop and close and not spelling.endswith(".") else ""
            text = text[: word.start] + spelling + blank + rest
    return text
