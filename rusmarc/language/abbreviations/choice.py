"""Finds the cheapest reading of a whole text, and how sure each of its words is."""

from functools import lru_cache
from itertools import takewhile
from math import inf
from operator import itemgetter

from rusmarc.language.abbreviations import lexicon
from rusmarc.language.abbreviations.evidence import weighed
from rusmarc.language.abbreviations.grammar import (
    closing,
    may_follow,
    may_have_capital,
    step,
)
from rusmarc.language.abbreviations.model import Facts
from rusmarc.language.abbreviations.options import Choice, WordSpelling, choice_for
from rusmarc.language.abbreviations.readings import invariable
from rusmarc.language.abbreviations.states import START, State, next_unit
from rusmarc.language.abbreviations.surroundings import surroundings
from rusmarc.language.abbreviations.words import (
    Evidence,
    Word,
    key,
    may_be_abbreviated,
    words,
)
from rusmarc.language.morphology import is_known_as
from rusmarc.language.russian import shows_other_language
from rusmarc.tables import table, word_list

# How much dearer every other spelling of a word must be.
CERTAIN = 3.0
LIKELY = 0.7
_LIKELY_BESIDE_UNREAD = 2.0  # an unread word may change the grammar of all the rest
# Readings that cost `_NARROW` more than the best so far are dropped. If one word then adds
# `_STRAIN` to the best, a dropped one might have won, and the search is done again with `_WIDE`.
_NARROW, _WIDE, _STRAIN = 5.75, 9.0, 3.5
_COST = itemgetter(0)


@lru_cache(maxsize=1_000)
def spell(text: str, facts: Facts, evidence: Evidence) -> tuple[str, str, tuple[str, ...]]:
    """One pass over a text: its certain spelling, its likely one, and what is left unread."""
    if not may_be_abbreviated(text, facts.text_kind, facts.own) or shows_other_language(text):
        return text, text, ()
    found = words(text)
    # No name has such words, and their readings would take very long to list.
    if any(len(word.text) > 60 or word.text.count("-") > 4 for word in found):
        return text, text, ()
    if not evidence.statements and (spellings := _fixed_spellings(found, facts)):
        spelt = _written(text, found, spellings)
        return spelt, spelt, ()
    choices, arounds = [], surroundings(found)
    for at, (word, around) in enumerate(zip(found, arounds, strict=True)):
        choice = choice_for(word.text, word.stop, around, facts)
        choices.append(weighed(found, at, choice, around, facts, evidence))
    certain: list[str | None] = []
    likely: list[str | None] = []
    kept = []
    all_costs = _costs(choices, facts, _NARROW) or _costs(choices, facts, _WIDE)
    for at in range(len(found)):
        if _is_surname(found, at) or (arounds[at].bearer is None and _ends_a_phrase(found, at)):
            all_costs[at] = {WordSpelling(None, False): 0.0}
        elif _may_be_a_label(found, at, all_costs[at]):
            all_costs[at] = {WordSpelling(None, True): 0.0}
    chosen = [min(costs, key=costs.__getitem__) for costs in all_costs]
    unread = any(best.doubtful and not best.spelling for best in chosen)
    enough = _LIKELY_BESIDE_UNREAD if unread else LIKELY
    for word, costs, best in zip(found, all_costs, chosen, strict=True):
        lead = _lead(best, costs) if best.spelling is not None else 0.0
        certain.append(best.spelling if lead >= CERTAIN and not best.doubtful else None)
        likely.append(best.spelling if lead >= enough else None)
        if likely[-1] is None and (best.spelling or best.doubtful):
            kept.append(text[word.start : word.end])
    _keep_phrases_whole(certain, chosen)
    _keep_phrases_whole(likely, chosen)
    return _written(text, found, certain), _written(text, found, likely), tuple(kept)


def _lead(best: WordSpelling, costs: dict[WordSpelling, float]) -> float:
    rivals = [cost for other, cost in costs.items() if other.spelling != best.spelling]
    return min(rivals, default=inf) - costs[best]


def _keep_phrases_whole(spellings: list[str | None], chosen: list[WordSpelling]) -> None:
    """Spell out a noun and its adjectives together or not at all.

    Not "великая кн." or "Бел. университет", but "вел. кн." and "Бел. ун-т".
    """
    start, has_unspelt = 0, False
    for at, (spelling, _, role) in enumerate(chosen):
        if spelling and not spellings[at]:
            has_unspelt = True
        joins = role == "and" and at > start  # "обл. и гор. ком."
        if role != "adjective" and not joins:
            if role == "noun" and has_unspelt:
                spellings[start : at + 1] = [None] * (at + 1 - start)
            start, has_unspelt = at + 1, False


def _may_be_a_label(found: list[Word], at: int, costs: dict[WordSpelling, float]) -> bool:
    """In "Изд. Имп. о-во" the first word names a trade, though it could agree as an adjective."""
    word, after = found[at], found[at + 1 : at + 2]
    if at or not (word.cut and after and after[0].capital):
        return False
    is_trade = any(
        noun.startswith(key(word.text)) for noun in word_list("abbreviations/usage", "owned")
    )
    return is_trade and len(word.text) > 2 and min(costs, key=costs.__getitem__).role == "adjective"


def _is_surname(found: list[Word], at: int) -> bool:
    """In "имени И. Кант." the stop after the name ends it, and cuts nothing."""
    word, before = found[at], found[max(at - 3, 0) : at]
    if not (before and before[-1].stop and word.capital and word.text.isalpha()):
        return False
    initials = list(
        takewhile(lambda w: w.stop and w.text.isupper() and len(w.text) == 1, before[::-1])
    )
    dedicated = len(initials) < len(before) and before[-len(initials) - 1].text in ("им", "имени")
    return bool(initials) and dedicated


def _ends_a_phrase(found: list[Word], at: int) -> bool:
    """Whether a noun is whole before its stop: "Русский мир. Отдел", "Лес. Наука. Молодежь"."""
    word, after = found[at], found[at + 1 : at + 2]
    if not (word.cut and after and after[0].capital) or found[at - 1].text == "ордена":
        return False
    if key(word.text) in word_list("bodies", "whole_words") and not after[0].cut:
        return True
    in_quotes = sum(other.text in '"«»“”„' for other in found[:at]) % 2
    in_a_row = found[at - 1].stop or found[at - 1].text in '"«“„'
    slogan = in_quotes and in_a_row and len(word.text) > 2
    return bool(slogan) and is_known_as(word.text, "NOUN") and not is_known_as(word.text, "Abbr")


def _fixed_spellings(found: list[Word], facts: Facts) -> list[str | None] | None:
    """The spellings, if the only abbreviations are titles such as "прот." and words such as "им."

    These have one form wherever they stand, so the words around them are not weighed.
    """
    if facts.own and {key(short) for short, _ in facts.own} & {key(word.text) for word in found}:
        return None
    if len(found) == 1:
        title = facts.text_kind == "person" and _lone_title(found[0].text, facts)
        return [title] if title else None
    spellings = [invariable(word.text) if word.stop else None for word in found[:-1]] + [None]
    at = 0
    while facts.text_kind == "person" and (title := _opening_title(found[at:], facts)):
        spellings[at] = title
        at += 2
        if at > len(found) or found[at - 1].text != ",":
            break
    others = (word for word, spelling in zip(found, spellings, strict=True) if not spelling)
    rest = " ".join(word.text + "." * word.stop for word in others)
    return None if may_be_abbreviated(rest, facts.text_kind, facts.own) else spellings


def _opening_title(rest: list[Word], facts: Facts) -> str | None:
    """The title in "прот., …" or "еп. Тверской". Before a small letter it may be an adjective."""
    if not rest or not rest[0].stop or not rest[0].text.islower():
        return None
    stands_alone = len(rest) == 1 or rest[1].text == "," or rest[1].capital
    return _lone_title(rest[0].text, facts) if stands_alone else None


def _lone_title(short: str, facts: Facts) -> str | None:
    senses = [s for s in lexicon.usual(short) if s.kind in ("people", "epithets")]
    senses = sorted((s for s in senses if s.cost < CERTAIN), key=lambda sense: sense.cost)
    if len({s.word for s in senses}) != 1 or (senses[0].kind, senses[0].cost) != ("people", 0):
        return None
    gendered = senses[0].word in table("abbreviations/irregular")["feminine"]
    return None if gendered and facts.gender != "masc" else senses[0].word


def _costs(choices: list[Choice], facts: Facts, beam: float) -> list[dict[WordSpelling, float]]:
    """For each spelling of each word, the cost of the cheapest reading of the text that has it.

    Nothing, if the beam proves too narrow.
    """
    reached, best = {START: 0.0}, 0.0
    layers = []
    # After a noun, adjectives agree with it and not with the person, so genders share the moves.
    genderless = Facts(facts.text_kind, None, facts.own)
    for choice in choices:
        ways, before, best = [], best, inf
        for state, so_far in reached.items():
            moves = _moves(state, choice, genderless if state.head else facts)
            ways.append((so_far, state, moves))
            if (total := so_far + moves[0][0]) < best:
                best = total
        if beam < _WIDE and best - before >= _STRAIN:
            return []
        reached, limit = {}, best + beam
        for so_far, _, moves in ways:
            for cost, after, _ in moves:
                if (total := so_far + cost) > limit:
                    break
                if total < reached.get(after, inf):
                    reached[after] = total
        layers.append((ways, limit))

    remaining = {state: closing(state, facts) for state in reached}
    if (
        beam < _WIDE
        and min(reached[state] + remaining[state] for state in reached) >= best + _STRAIN
    ):
        return []
    result = []
    for ways, limit in reversed(layers):
        earlier = {}
        costs: dict[WordSpelling, float] = {}
        for so_far, state, moves in ways:
            least = inf
            for cost, after, written in moves:
                if so_far + cost > limit:
                    break
                if (rest := cost + remaining[after]) < least:
                    least = rest
                if so_far + rest < costs.get(written, inf):
                    costs[written] = so_far + rest
            earlier[state] = least
        remaining = earlier
        result.append(costs)
    return result[::-1]


@lru_cache(maxsize=10_000)
def _moves(state: State, choice: Choice, facts: Facts) -> list[tuple[float, State, WordSpelling]]:
    """The ways through a word from one state, the cheapest first."""
    moves = []
    options = choice.options
    if len(options) > 1:
        options = tuple([o for o in options if may_follow(state, o.reading, facts)]) or options
    # A capital after a stop mostly begins a new unit.
    odd_capital = choice.odd_capital * (1.5 if state.waiting else 1) if state.stem else 0
    for reading, ends_unit, written in options:
        cost, after = step(state, reading, facts)
        if odd_capital and not may_have_capital(state, reading):
            cost += odd_capital
        if ends_unit:
            cost += closing(after, facts)
            after = next_unit(after.kind if reading.spelt else "")
        moves.append((cost, after, written))
    moves.sort(key=_COST)
    while moves[-1][0] > moves[0][0] + _WIDE:
        moves.pop()
    return moves


def _written(text: str, found: list[Word], spellings: list[str | None]) -> str:
    for word, spelling in zip(reversed(found), reversed(spellings), strict=True):
        if spelling is not None:
            rest = text[word.end :]
            opens = rest.startswith(('"', "“")) and rest[1:2].isalnum()
            close = rest[:1].isalnum() or rest.startswith(("«", "(", "№")) or opens
            blank = " " if word.stop and close and not spelling.endswith(".") else ""
            text = text[: word.start] + spelling + blank + rest
    return text
