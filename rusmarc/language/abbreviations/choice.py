"""Finds the cheapest reading of a whole text, and how sure each of its words is."""

from functools import lru_cache
from math import inf
from operator import itemgetter
from typing import NamedTuple

from rusmarc.language.abbreviations import lexicon
from rusmarc.language.abbreviations.grammar import State, closing, may_have_capital, step
from rusmarc.language.abbreviations.options import Choice, choice_for
from rusmarc.language.abbreviations.readings import Context, Reading, invariable
from rusmarc.language.abbreviations.surroundings import surroundings
from rusmarc.language.abbreviations.words import (
    Word,
    is_russian,
    may_be_abbreviated,
    words,
)
from rusmarc.tables import table

# How much dearer every other spelling of a word must be.
CERTAIN = 3.0
LIKELY = 0.4
_BEAM = 9.0  # readings this much dearer than the best so far are dropped


class Outcome(NamedTuple):
    """What a reading does to its word."""

    spelling: str | None  # None leaves the word as it is
    doubtful: bool  # the spelling is a guess, or what is left is an unread abbreviation


@lru_cache(maxsize=1_000)
def spell(text: str, context: Context) -> tuple[str, str, tuple[str, ...]]:
    """One pass over a text: its certain spelling, its likely one, and what is left unread."""
    if not may_be_abbreviated(text, context.setting, context.own) or not is_russian(text):
        return text, text, ()
    found = words(text)
    if spellings := _without_grammar(found, context):
        spelt = _written(text, found, spellings)
        return spelt, spelt, ()
    choices = [
        choice_for(word.text, word.stop, around, context)
        for word, around in zip(found, surroundings(found), strict=True)
    ]
    certain: list[str | None] = []
    likely: list[str | None] = []
    kept = []
    for word, costs in zip(found, _costs(choices, context), strict=True):
        best = min(costs, key=costs.__getitem__)
        rivals = [cost for other, cost in costs.items() if other.spelling != best.spelling]
        lead = min(rivals, default=inf) - costs[best]
        certain.append(best.spelling if lead >= CERTAIN and not best.doubtful else None)
        likely.append(best.spelling if lead >= LIKELY else None)
        if likely[-1] is None and (best.spelling or best.doubtful):
            kept.append(text[word.start : word.end])
    return _written(text, found, certain), _written(text, found, likely), tuple(kept)


def _without_grammar(found: list[Word], context: Context) -> list[str | None] | None:
    """The commonest cases, a lone "прот." or nothing but "им.", need no dictionary."""
    if context.own:
        return None
    if len(found) == 1:
        title = context.setting == "person" and _lone_title(found[0].text, context)
        return [title] if title else None
    spellings = [invariable(word.text) if word.stop else None for word in found[:-1]] + [None]
    others = (word for word, spelling in zip(found, spellings, strict=True) if not spelling)
    rest = " ".join(word.text + "." * word.stop for word in others)
    return None if may_be_abbreviated(rest, context.setting, ()) else spellings


def _lone_title(short: str, context: Context) -> str | None:
    senses = [s for s in lexicon.usual(short) if s.kind in ("people", "epithets")]
    senses = [sense for sense in senses if sense.cost < CERTAIN]
    if [(sense.kind, sense.cost) for sense in senses] != [("people", 0)]:
        return None
    gendered = senses[0].word in table("abbreviations/irregular")["feminine"]
    return None if gendered and context.gender != "masc" else senses[0].word


def _costs(choices: list[Choice], context: Context) -> list[dict[Outcome, float]]:
    """For each outcome of each word, the cost of the cheapest reading of the text that has it."""
    reached = {State(): 0.0}
    layers = []
    for choice in choices:
        ways = [(cost, state, _moves(state, choice, context)) for state, cost in reached.items()]
        limit = min(so_far + moves[0][0] for so_far, _, moves in ways) + _BEAM
        reached = {}
        for so_far, _, moves in ways:
            for cost, after, _ in moves:
                if (total := so_far + cost) > limit:
                    break
                if total < reached.get(after, inf):
                    reached[after] = total
        layers.append((ways, limit))

    remaining = {state: closing(state, context) for state in reached}
    result = []
    for ways, limit in reversed(layers):
        earlier = {}
        costs: dict[Outcome, float] = {}
        for so_far, state, moves in ways:
            least = inf
            for cost, after, outcome in moves:
                if so_far + cost > limit:
                    break
                if (rest := cost + remaining[after]) < least:
                    least = rest
                if so_far + rest < costs.get(outcome, inf):
                    costs[outcome] = so_far + rest
            earlier[state] = least
        remaining = earlier
        result.append(costs)
    return result[::-1]


@lru_cache(maxsize=20_000)
def _moves(state: State, choice: Choice, context: Context) -> list[tuple[float, State, Outcome]]:
    """The ways through a word from one state, the cheapest first."""
    moves = []
    for reading, ends_unit in choice.options:
        cost, after = step(state, reading, context)
        # A capital after a stop mostly begins a new unit.
        if choice.odd_capital and state.stem and not may_have_capital(state, reading):
            cost += choice.odd_capital * (1.5 if state.waiting else 1)
        if ends_unit:
            cost += closing(after, context)
            after = State(unit_before=after.kind if reading.spelt else "")
        moves.append((cost, after, reading, ends_unit))
    moves.sort(key=itemgetter(0))
    return [
        (cost, after, _outcome(reading, ends_unit))
        for cost, after, reading, ends_unit in moves
        if cost <= moves[0][0] + _BEAM
    ]


def _outcome(reading: Reading, ends_unit: bool) -> Outcome:
    if not reading.spelt:
        return Outcome(None, reading.kind == "unknown" or reading.guess)
    return Outcome(reading.text + "." * ends_unit, reading.guess)


def _written(text: str, found: list[Word], spellings: list[str | None]) -> str:
    for word, spelling in zip(reversed(found), reversed(spellings), strict=True):
        if spelling is not None:
            rest = text[word.end :]
            opens = rest[:1] in tuple('"“') and rest[1:2].isalnum()
            close = rest[:1].isalnum() or rest[:1] in tuple("«(№") or opens
            blank = " " if word.stop and close and not spelling.endswith(".") else ""
            text = text[: word.start] + spelling + blank + rest
    return text
