"""Says what a reading costs after those before it: as much Russian syntax as names have.

A name is a chain of noun phrases. Adjectives agree with the noun that follows them; the first
noun is in the nominative, and each later one in the case that a preposition or the noun before it
governs, or in that of the noun which `и` or a comma joins it to.
"""

from functools import cache
from typing import NamedTuple

from rusmarc.language.abbreviations.lexicon import phrases, stem
from rusmarc.language.abbreviations.readings import Context, Reading
from rusmarc.tables import table

WRONG_CASE = 6.0
DISAGREEMENT = 9.0
PHRASE = -4.0
PATTERN = -2.5  # a phrase with any adjective, or that of any region


class State(NamedTuple):
    """What the next word has to fit."""

    after: str = "break"  # the role of the last word
    case: str = ""
    gender: str = ""
    kind: str = ""
    stem: str = ""
    spelt: bool = False
    waiting: bool = False  # adjectives still lack their noun
    joined: bool = False  # and "и" or a comma stands among them
    governed: str = "nomn"  # the case that the last preposition gave
    head: str = ""  # the gender of the first noun


@cache
def _governs(what: str) -> dict[str, dict[str, float]]:
    """The cases that words govern, the usual one first, by the words' stems."""
    return {
        (word if what == "prepositions" else stem(word)): {
            case: 3.0 * bool(n) for n, case in enumerate(cases.split())
        }
        for word, cases in table("abbreviations/grammar")[what].items()
    }


def _case_cost(state: State, reading: Reading, context: Context) -> float:
    """The cost of beginning a noun phrase in this case."""
    case, person = reading.case, context.setting == "person"
    if state.after in ("break", "open"):
        cases = {"nomn": 0.0}
    elif state.after == "preposition":
        cases = _governs("prepositions")[state.stem]
    elif state.after in ("and", "comma"):
        anew = 0.0 if person or state.kind == "name" else 2.0 if state.after == "comma" else 3.5
        cases = {"nomn": anew, state.governed: 1.0 if state.governed != "nomn" else anew}
        cases[state.case] = 0.5 if person and state.case != "nomn" else 0.0
    else:
        cases = dict(_governs("words").get(state.stem, {"gent": 0.0}))
        if reading.kind in ("name", "acronym"):
            return 0.0
        # Titles pile up: "профессор протоиерей", "святого апостола", "император византийский".
        if state.kind == "people" and reading.kind in ("people", "regions", "epithets"):
            fits = person or reading.gender == state.gender
            cases.setdefault(state.case, 0.0 if fits else WRONG_CASE)
    return cases.get(case, WRONG_CASE)


def _noun_cost(state: State, noun: Reading, context: Context) -> float:
    """The cost of this kind of noun in this place."""
    if not noun.spelt:
        # "Московский НИИ" is usual; "историческая Россия" is less so than "история России".
        return 2.0 * (noun.kind == "name" and state.waiting and state.kind != "epithets")
    person, first = context.setting == "person", noun.case == "nomn"
    if noun.kind == "people":
        if person:
            return 4.0 * (noun.gender == "plur") if first else 4.0 + (noun.gender != "plur")
        return 4.0 if first else 2.0 + 2 * (noun.gender != "plur")
    if first and person:
        return 6.0
    if noun.kind == "subjects":
        return 1.0 + 2 * (first and state.after != "open" and context.setting != "title")
    return 2.0 * (noun.kind == "parts" and not first)


def _company(state: State, reading: Reading) -> float:
    """What a reading gains by making a usual phrase with the word before it."""
    if not (state.spelt or reading.spelt):
        return 0.0
    pairs = phrases()
    if state.after != "adjective":
        return PHRASE * ((state.stem, reading.text.lower()) in pairs)
    follower = reading.stem + ("+" if reading.gender == "plur" else "-")
    if (state.stem, follower) in pairs:
        return PHRASE - 1.5 * state.joined
    if ("*", follower) in pairs or (state.kind == "regions" and ("@", follower) in pairs):
        return PATTERN - 1.5 * state.joined
    return 0.0


def closing(state: State, context: Context) -> float:
    """The cost of ending a phrase here, perhaps with adjectives that have no noun."""
    if not state.waiting or not state.spelt:
        return 1.0 * state.waiting
    if state.kind == "participles":
        return 0.0
    if context.setting != "person" or state.case != "nomn" or state.gender not in ("masc", "femn"):
        return 8.0
    gender = context.gender or (state.head if state.head == "femn" else None)
    doubt = 1.0 * (state.gender == "femn") if gender is None else 8.0 * (state.gender != gender)
    if gender is None and state.head and state.gender == "femn":
        doubt = 8.0
    return doubt + (0.0 if state.kind in ("regions", "epithets") else 6.0)


def step(state: State, reading: Reading, context: Context) -> tuple[float, State]:
    """The cost of a reading after `state`, and the state that it leaves."""
    role = reading.role
    if role in ("noun", "adjective"):
        return _declinable(state, reading, context)
    if role == "aside":
        return reading.cost, state
    if role in ("and", "comma"):
        cost = 1.5 * (state.waiting and state.spelt and state.kind != "regions")
        return cost, state._replace(after=role, stem=reading.stem, joined=state.waiting)
    cost = reading.cost + closing(state, context)
    if role == "preposition":
        return cost, State(role, stem=reading.stem, governed="", head=state.head)
    if role == "close":
        return cost, State("noun", "nomn", kind="name", head=state.head)
    return cost, State(role)


def _declinable(state: State, reading: Reading, context: Context) -> tuple[float, State]:
    cost, company = reading.cost, _company(state, reading)
    agrees = state.waiting and (state.case, state.gender) == (reading.case, reading.gender)
    participle = reading.kind == "participles" and state.after == "comma" and not agrees
    if participle:
        cost += 0 if (reading.case, reading.gender) == ("nomn", state.head) else WRONG_CASE
    elif not agrees:
        if state.waiting:
            loose = closing(state, context)
            cost += loose if state.after != "adjective" or not loose else DISAGREEMENT
            state = state._replace(waiting=False, joined=False)
            company = company if state.kind == "participles" else 0.0
        cost += _case_cost(state, reading, context)
        # "Химический факультет", not "химия факультета".
        if state.after == "noun" and state.spelt and state.kind == "subjects":
            cost += 3.0 * (reading.kind in ("bodies", "parts"))
    elif reading.role == "noun" and state.after != "adjective":
        cost += DISAGREEMENT
    if reading.role == "noun":
        cost += _noun_cost(state, reading, context)
    waiting = reading.role == "adjective" and not participle
    return cost + (company or reading.odd_number), State(
        reading.role if not participle else "noun",
        reading.case,
        reading.gender,
        reading.kind,
        reading.stem,
        reading.spelt or (waiting and state.waiting and state.spelt and reading.kind == "unknown"),
        waiting,
        waiting and state.joined,
        state.governed or reading.case,
        state.head or ("" if waiting else reading.gender),
    )
