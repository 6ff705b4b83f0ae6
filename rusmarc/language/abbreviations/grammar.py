"""Says what a reading costs after those before it: as much Russian syntax as names have.

A name is a chain of noun phrases. Adjectives agree with the noun that follows them; the first
noun is in the nominative, and each later one in the case that a preposition or the noun before it
governs, or in that of the noun which `и` or a comma joins it to.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from operator import attrgetter

from rusmarc.language.abbreviations.lexicon import PHRASE, followers, stem
from rusmarc.language.abbreviations.readings import Facts, Reading
from rusmarc.language.abbreviations.words import key, usage
from rusmarc.tables import table

WRONG_CASE = 6.0
DISAGREEMENT = 9.0
PATTERN = -3.0  # a phrase with any adjective, or that of any region
_AFTER_SUBJECT = {"bodies": 3.0, "parts": 3.0, "subjects": 2.2, "common": 2.2, "people": 1.0}
_MAY_STAND_ALONE = ("regions", "epithets")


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
_one_state = lru_cache(maxsize=50_000)(State)
_parts = attrgetter(*State.__slots__)
START, _AFTER_NOUN = State(), State("noun", "nomn")


@lru_cache(maxsize=20_000)
def _changed(state: State, **changes: object) -> State:
    parts = dict(zip(State.__slots__, _parts(state), strict=True)) | changes
    return _one_state(*parts.values())


def next_unit(kind: str) -> State:
    """The state after a unit that ends in a noun of this kind."""
    return _changed(START, unit_before=kind)


@cache
def _governs(what: str) -> dict[str, dict[str, float]]:
    """The cases that words govern, with their costs, by the words' stems."""
    return {
        (word if what == "prepositions" else stem(word)): {
            case: 3.0 * bool(n) for n, case in enumerate(cases.split())
        }
        for word, cases in table("abbreviations/grammar")[what].items()
    }


def governed_by(word: str) -> Iterable[str]:
    """The cases that a preposition or another word calls for, if it has any of its own."""
    return _governs("prepositions").get(word) or _governs("words").get(stem(word), ())


def _cases(state: State, reading: Reading, person: bool) -> dict[str, float]:
    """The cases in which a noun phrase may begin here, with their costs."""
    if state.after in ("break", "open"):
        return {"nomn": 0.0}
    if state.after == "preposition":
        return _governs("prepositions")[state.stem]
    if state.after in ("and", "comma"):
        anew = 0.0 if person else 2.0 if state.after == "comma" else 5.0
        if state.kind == "name" and not person:
            anew = 1.5 * (state.after == "and")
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
    cases = _governs("words").get(state.stem, {"gent": 0.0})
    if state.stem in _stems("legal_forms") and reading.spelt and reading.text[0].isupper():
        return {"nomn": 0.0} | cases
    if state.kind in ("name", "acronym") and not person:
        # The stop between two units may be missing: "АН СССР Ин-т истории".
        return {"nomn": 4.5} | cases
    if person and (state.kind, state.gender, reading.kind) == ("subjects", "plur", "people"):
        return {"nomn": 0.0, "gent": 2.0}  # a comma is missing: "доктор наук профессор"
    # Titles pile up: "профессор протоиерей", "святого апостола", "император византийский".
    piled = state.kind == "people" and reading.kind in ("people", *_MAY_STAND_ALONE)
    if not (piled and (person or reading.gender == state.gender)) or _has_object(state):
        return cases
    if reading.kind == "regions":
        return {
            state.case: 0.0 if state.stem in _stems("bishops", "rulers") else WRONG_CASE
        } | cases
    cost = (2.0 if reading.text.islower() else 5.0) if reading.kind == "people" else 0.0
    return {state.case: cost} | cases


def _has_object(state: State) -> bool:
    """Whether the last word, such as "заместитель", calls for another after it."""
    return state.after == "noun" and state.stem in _governs("words")


@cache
def _stems(*lists: str) -> frozenset[str]:
    return frozenset(stem(word) for name in lists for word in usage(name))


@lru_cache(maxsize=10_000)
def _kept_stem(word: str) -> str:
    """The stem, or `?` if no table lists it, so that all such words share one state."""
    # Every table in which a state's stem is looked up must be named here.
    listed = (
        followers(word)
        or word in _governs("words")
        or word in _stems("bishops", "rulers", "legal_forms", "owned", "often_nouns")
        or word in _stems("actions", "before_adjectives")
    )
    return word if listed or not word else "?"


def _noun_cost(state: State, noun: Reading, text_kind: str) -> float:
    """The cost of this kind of noun in this place."""
    person, first = text_kind == "person", noun.case == "nomn"
    if not noun.spelt:
        if not (state.waiting and state.spelt) or noun.kind == "unknown":
            return 0.0
        if noun.kind == "acronym" and noun.stem in _stems("parents") and state.kind != "regions":
            return 5.5  # "Архив АН СССР", not "архивная АН СССР"
        # "История России" is likelier than "историческая Россия".
        return 3.0 * (noun.kind == "name" and state.needs_noun) + 4 * (
            person and first and noun.kind not in ("people", "name")
        )
    if noun.kind == "name":
        return 0.0
    if noun.kind == "people":
        if person and first:
            # Whatever its usual number, one person is meant.
            second = 3.0 * bool(state.head and state.waiting)
            return 6.0 if noun.gender == "plur" else second - noun.odd_number
        return 5.0 if first else 1.5 if noun.gender == "plur" or _has_object(state) else 4.0
    if first and person:
        return 6.0
    # Units run from the greater to the lesser.
    if first and state.unit_before and (noun.kind == "places" or noun.stem in _stems("parents")):
        return 5.0
    if first and state.unit_before == "parts" and noun.kind == "bodies":
        return 4.0
    if noun.kind == "places":
        return 0.0
    if first and text_kind == "place":
        return 3.0
    if noun.kind == "subjects" and state.stem in _stems("bishops", "rulers"):
        return 5.0
    if noun.kind == "subjects":
        return 1.0 + 3 * (first and state.after != "open" and text_kind != "title")
    # "Академический камерный оркестр", not "академия камерного оркестра".
    if state.under_body and noun.gender != "plur":
        return 4.5
    return 0.0 if first else 2.5 if noun.kind == "parts" else 1.5


def _in_phrase(state: State, reading: Reading) -> bool:
    """Whether a reading makes a usual phrase with the word before it."""
    usual = followers(state.stem)
    if not usual:
        return False
    if state.after in ("and", "comma"):
        return f"&{reading.stem}-" in usual or f"&{reading.stem}+" in usual
    if state.after != "adjective":
        return key(reading.text) in usual
    # A name is that of one body, though a phrase may speak of many.
    if reading.odd_number and reading.case == "nomn" and reading.kind in ("bodies", "parts"):
        return False
    return _numbered(reading) in usual


def _numbered(reading: Reading) -> str:
    return reading.stem + ("+" if reading.gender == "plur" else "-")


def _neighbour_cost(state: State, reading: Reading) -> float:
    """What a reading gains or loses by the word before it, and by its number."""
    if not (state.spelt or reading.spelt):
        return reading.odd_number
    # "По изданию энциклопедии" has an object, which "по изданиям" cannot.
    if state.stem in _stems("actions") and (state.gender, state.case) == ("plur", "datv"):
        return reading.odd_number + 4.0 * state.spelt
    if _in_phrase(state, reading):
        # "И" does not say which number is meant.
        return PHRASE + (state.after in ("and", "comma")) * reading.odd_number
    if state.after == "adjective" and reading.role == "noun":
        # No adjective comes before that of a province.
        regional = state.kind == "regions" and not (state.stacked and reading.kind == "places")
        numbered = _numbered(reading)
        of_regions = numbered in followers("@")
        # A whole "технологии" is no likelier to head the name for being often plural.
        many = numbered in followers("*") and (reading.spelt or reading.case != "nomn")
        if many or (regional and of_regions):
            return PATTERN
        if regional and (reading.kind, reading.case) == ("people", "nomn"):
            return reading.odd_number - 1.0  # "испанский мистик", not "исполнительный"
        if state.spelt and state.kind != "regions" and of_regions:
            return reading.odd_number + 2.0 * (reading.kind in ("places", "acronym"))
        if (
            state.kind == "adjectives"
            and reading.case != "nomn"
            and reading.stem in _stems("either_number")
        ):
            return 0.0
    # "Химический факультет" and "химический анализ", not "химия факультета" or "химия анализа".
    if state.after == reading.role == "noun" and state.spelt and state.kind == "subjects":
        if key(reading.text) in usage("after_adjectives"):
            return reading.odd_number + 4.5
        if key(reading.text) in usage("after_subjects"):
            return reading.odd_number + 1.0
        if state.stem in _stems("often_nouns") and reading.kind in ("subjects", "common"):
            return reading.odd_number + 1.6
        return reading.odd_number + _AFTER_SUBJECT.get(reading.kind, 0.0)
    # "Институт художественного воспитания", not "институт художников воспитания".
    if state.after == reading.role == "noun" and state.spelt and state.kind == "people":
        many = state.gender == "plur" and reading.kind in ("subjects", "common", "bodies")
        return reading.odd_number + 2.0 * many
    # "Санкт-Петербургского университета", not "Санкт-Петербурга университета".
    if (state.after, state.spelt, state.kind) == ("noun", True, "name"):
        return reading.odd_number + 3.5
    # "Республиканская научная конференция", not "республика научной конференции".
    if state.after == "noun" and state.spelt and state.kind == "places":
        if reading.spelt:
            return reading.odd_number + 4.5 * reading.text.islower()
        # "Московского областного исполкома", not "Московской области исполкома".
        return reading.odd_number + 5.5 * (reading.kind in ("bodies", "parts"))
    return reading.odd_number


def _one_each(state: State, noun: Reading) -> bool:
    """Whether singular adjectives share a plural noun: "немецкого и французского языков"."""
    if (state.after, noun.gender) != ("adjective", "plur"):
        return False
    if state.kind != "regions" and noun.stem not in _stems("one_of_a_kind"):
        return False
    nouns = table("abbreviations/grammar")["one_each"].get(state.gender, "")
    return state.case == noun.case and noun.stem in map(stem, nouns.split())


def may_have_capital(state: State, reading: Reading) -> bool:
    """Whether a word may well have a capital in the middle of a unit."""
    if reading.kind in ("name", "acronym", "regions", "places", "epithets", ""):
        return True
    # A body that is named within another's name keeps its capital.
    return state.after == "preposition" or (not state.waiting and reading.role == "adjective")


def closing(state: State, facts: Facts) -> float:
    """The cost of ending a phrase here, perhaps with adjectives that have no noun."""
    if not state.waiting or state.kind == "participles":
        return 0.0
    if not state.spelt:
        return 8.0 if state.needs_noun else 1.0
    if facts.text_kind != "person" or state.case != "nomn" or state.gender not in ("masc", "femn"):
        return 10.0
    cost = 8.0 if state.needs_noun else 5.0 * (state.kind == "regions" and not state.head)
    # The adjective agrees with the title before it, or else with the person.
    if gender := state.head or facts.gender:
        return cost + 8.0 * (state.gender != gender)
    return cost + (state.gender == "femn")


def may_follow(state: State, reading: Reading, facts: Facts) -> bool:
    """Whether this form of an abbreviation can fit here. The search weighs only those that can."""
    if not (reading.spelt and reading.case) or reading.kind == "participles":
        return True
    if state.waiting:
        if reading.case == state.case and reading.gender in (state.gender, "plur"):
            return True
        return state.after != "adjective" or not state.needs_noun or state.kind == "participles"
    return reading.case in _cases(state, reading, facts.text_kind == "person")


def step(state: State, reading: Reading, facts: Facts) -> tuple[float, State]:
    """The cost of a reading after `state`, and the state that it leaves."""
    role = reading.role
    if role in ("noun", "adjective"):
        return _declinable(state, reading, facts)
    # In "Северный (Арктический) университет" the brackets part nothing.
    if role == "aside" or (role == "bracket" and state.waiting and state.spelt):
        return reading.cost, state
    if role in ("and", "comma"):
        cost = 0.25 * state.waiting
        if role == "comma" and facts.text_kind == "person":
            cost += 3.0 * (state.needs_noun and state.case == "nomn")
            state = _changed(state, head="")
        return cost, _changed(state, after=role, joined=state.stem if state.waiting else "")
    cost = reading.cost + closing(state, facts)
    if role == "preposition":
        return cost, _changed(START, after=role, stem=reading.stem, governed="", head=state.head)
    if role == "close":
        return cost, _changed(_AFTER_NOUN, kind="name", head=state.head)
    return cost, _changed(START, after="open" if role == "open" else "break")


@lru_cache(maxsize=256)
def _in_form(reading: Reading, case: str, gender: str) -> Reading:
    return reading._replace(case=case, gender=gender)


def _declinable(state: State, reading: Reading, facts: Facts) -> tuple[float, State]:
    cost, person = reading.cost, facts.text_kind == "person"
    adjective = reading.role == "adjective"
    if not reading.case:
        cases = {state.case: 0.0} if state.waiting else _cases(state, reading, person)
        gender = reading.gender or (state.gender if state.waiting else "masc")
        reading = _in_form(reading, min(cases, key=cases.__getitem__), gender)
        cost += gender == "plur"
    agrees = state.waiting and state.case == reading.case and state.gender == reading.gender
    agrees = agrees and (adjective or state.after == "adjective")
    if reading.kind == "participles" and state.after == "comma" and not agrees:
        # It follows the noun that it agrees with.
        cost += 0 if (reading.case, reading.gender) == ("nomn", state.head) else WRONG_CASE
        return cost, _changed(_AFTER_NOUN, stem=reading.stem, head=state.head)
    same_form = (state.after, state.case, state.gender) == ("noun", reading.case, reading.gender)
    if same_form and reading.kind == "regions" and state.stem in _stems("before_adjectives"):
        return cost, _changed(state, stem="?", spelt=reading.spelt)
    if state.joined and _one_each(state, reading):
        agrees, cost = True, cost - reading.odd_number - 2
    if agrees:
        if state.stacked and reading.kind in ("subjects", "common") and state.case != "nomn":
            cost += 1.5  # "истории русской литературы", not "исторической русской"
    else:
        if state.waiting:
            loose = closing(state, facts)
            if state.after == "adjective" and state.kind != "participles":
                loose = DISAGREEMENT if loose else 3.5
            cost += loose
            after = "noun" if state.after == "adjective" else state.after
            state = _changed(state, after=after, waiting=False, joined="", needs_noun=False)
        if (state.after, state.kind, state.spelt) == ("noun", "bodies", True):
            small = reading.spelt and reading.text.islower() and state.stem not in _stems("owned")
            state = _changed(state, under_body=small and not _in_phrase(state, reading))
        # A text may have a word in an odd case, but no abbreviation is given one lightly.
        wrong = DISAGREEMENT + 0.5 if reading.spelt else WRONG_CASE
        cost += _cases(state, reading, person).get(reading.case, wrong)
    cost += _neighbour_cost(state, reading)
    # "Физической и коллоидной химии" holds two phrases.
    if agrees and state.joined and _numbered(reading) in followers(state.joined):
        cost += PATTERN
    if not adjective:
        cost += _noun_cost(state, reading, facts.text_kind)
    alone = reading.kind == "regions" or (person and reading.kind == "epithets")
    needs_noun = reading.spelt and not alone
    return cost, _one_state(
        reading.role,
        reading.case,
        reading.gender,
        reading.kind,
        _kept_stem(reading.stem),
        reading.spelt,
        adjective,
        state.joined if adjective else "",
        adjective and agrees and state.after == "adjective" and (state.spelt or state.stacked),
        adjective
        and (needs_noun or (state.needs_noun and not (person and reading.kind == "epithets"))),
        state.governed or reading.case,
        state.head or ("" if adjective else reading.gender),
        adjective and state.under_body,
        state.unit_before if adjective else "",
    )
