"""What the words so far leave for the next one to fit, and the cases that they call for."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from operator import attrgetter

from rusmarc.language.abbreviations.lexicon import followers, stem
from rusmarc.language.abbreviations.model import Reading
from rusmarc.language.abbreviations.words import usage
from rusmarc.tables import table

WRONG_CASE = 6.0
_PILED = ("people", "regions", "epithets")
_GENITIVE = {"gent": 0.0}


@dataclass(slots=True, eq=False)
class State:
    """What the next word has to fit. It is shared, and so never changed."""

    after: str = "break"  # the role of the last word
    case: str = ""
    gender: str = ""
    kind: str = ""
    stem: str = ""
    spelt: bool = False
    waiting: bool = False  # adjectives still lack their noun
    joined: str = ""  # the stem of the one that stands before "и" or a comma
    stacked: bool = False  # two of them stand side by side
    needs_noun: bool = False  # one of them cannot stand alone
    governed: str = "nomn"  # the case that the last preposition gave
    head: str = ""  # the gender of the first noun
    under_body: bool = False  # the phrase follows an abbreviated body, and has no capital
    unit_before: str = ""  # the kind of noun that ended the unit before, until this one has a noun


# One object serves for equal states, so that they are told apart by identity, which is quick.
one_state = lru_cache(maxsize=50_000)(State)
_parts = attrgetter(*State.__slots__)
START, AFTER_NOUN = State(), State("noun", "nomn")


@lru_cache(maxsize=20_000)
def changed(state: State, **changes: object) -> State:
    parts = list(_parts(state))
    for name, value in changes.items():
        parts[State.__slots__.index(name)] = value
    return one_state(*parts)


@cache
def next_unit(kind: str) -> State:
    """The state after a unit that ends in a noun of this kind."""
    return changed(START, unit_before=kind)


@cache
def governs(what: str) -> dict[str, dict[str, float]]:
    """The cases that words govern, with their costs, by the words' stems."""
    return {
        (word if what == "prepositions" else stem(word)): {
            case: 3.0 * bool(n) for n, case in enumerate(cases.split())
        }
        for word, cases in table("abbreviations/grammar")[what].items()
    }


def governed_by(word: str) -> Iterable[str]:
    """The cases that a preposition or another word calls for, if it has any of its own."""
    return governs("prepositions").get(word) or governs("words").get(stem(word), ())


def opening_cases(state: State, reading: Reading, person: bool) -> dict[str, float]:
    """The cases in which a noun phrase may begin here, with their costs."""
    if state.after in ("break", "open"):
        return {"nomn": 0.0}
    if state.after == "preposition":
        return governs("prepositions")[state.stem]
    if state.after in ("and", "comma"):
        anew = 0.0 if person else 2.0 if state.after == "comma" else 5.0
        if state.kind == "name" and not person:
            anew = 1.5 * (state.after == "and")
            if anew and reading.spelt and state.case == "nomn":
                # A surname seldom shows its case: "Типография Глазунова и Комп."
                return {state.governed: 1.0, "gent": 0.0, "nomn": anew}
        if state.after == "comma" and not person and reading.text[:1].isupper() and reading.spelt:
            # A comma and a capital begin the next unit: "М-во культуры РФ, Рос. гос. б-ка".
            return {state.case: 4.0, state.governed: 4.0} | {"nomn": 0.0}
        cases = {state.governed: 1.0, "nomn": anew}
        if person and reading.kind == "people" and reading.gender != "plur":
            return {"nomn": 0.0}  # the next of the person's callings
        if state.gender == "plur" != reading.gender and state.governed in ("datv", "loct"):
            # Like joins like: "по изучению причин и разработке мер".
            return cases | {state.case: 1.0, state.governed: 0.0}
        if person and state.case != "nomn":
            # After a comma, mostly the next calling: "доктор богословия, заслуженный профессор".
            return cases | {state.case: 2.0 if state.after == "comma" else 0.5}
        return cases | {state.case: 0.0}
    if reading.kind in ("name", "acronym"):
        return {reading.case or "gent": 0.0}
    cases = governs("words").get(state.stem, _GENITIVE)
    if reading.spelt and reading.text[0].isupper() and state.stem in stems("legal_forms"):
        return cases if reading.kind == "places" else {"nomn": 0.0} | cases
    if state.kind in ("name", "acronym") and not person:
        # The stop between two units may be missing: "АН СССР Ин-т истории".
        return {"nomn": 4.5} | cases
    if person and state.kind == "subjects" and (state.gender, reading.kind) == ("plur", "people"):
        return {"nomn": 0.0, "gent": 2.0}  # a comma is missing: "доктор наук профессор"
    # Titles pile up: "профессор протоиерей", "святого апостола", "император византийский".
    piled = state.kind == "people" and reading.kind in _PILED
    if not (piled and (person or reading.gender == state.gender)) or has_object(state):
        return cases
    if reading.kind == "regions":
        return {state.case: 0.0 if state.stem in stems("bishops", "rulers") else WRONG_CASE} | cases
    cost = (2.0 if reading.text.islower() else 5.0) if reading.kind == "people" else 0.0
    return {state.case: cost} | cases


def has_object(state: State) -> bool:
    """Whether the last word, such as "заместитель", calls for another after it."""
    return state.after == "noun" and state.stem in governs("words")


@cache
def stems(*lists: str) -> frozenset[str]:
    return frozenset(stem(word) for name in lists for word in usage(name))


@lru_cache(maxsize=10_000)
def kept_stem(word: str) -> str:
    """The stem, or `?` if no table lists it, so that all such words share one state."""
    # Every table in which a state's stem is looked up must be named here.
    listed = (
        followers(word)
        or word in governs("words")
        or word in stems("bishops", "rulers", "legal_forms", "owned", "often_nouns")
        or word in stems("actions", "before_adjectives", "branches")
        or word in stems("gatherings", "of_people", "translators")
    )
    return word if listed or not word else "?"
