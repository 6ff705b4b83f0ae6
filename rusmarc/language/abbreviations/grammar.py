"""Says what a reading costs after those before it: as much Russian syntax as names have.

A name is a chain of noun phrases. Adjectives agree with the noun that follows them; the first
noun is in the nominative, and each later one in the case that a preposition or the noun before it
governs, or in that of the noun which `и` or a comma joins it to.
"""

from functools import lru_cache

from rusmarc.language.abbreviations.lexicon import PHRASE, followers, stem
from rusmarc.language.abbreviations.model import Facts, Reading
from rusmarc.language.abbreviations.states import (
    AFTER_NOUN,
    START,
    WRONG_CASE,
    State,
    changed,
    has_object,
    kept_stem,
    one_state,
    opening_cases,
    stems,
)
from rusmarc.language.abbreviations.words import key, usage
from rusmarc.tables import table

DISAGREEMENT = 9.0
PATTERN = -3.0  # a phrase with any adjective, or that of any region
_AFTER_SUBJECT = {"bodies": 3.0, "parts": 3.0, "subjects": 2.2, "common": 2.2, "people": 1.0}
_AFTER_PEOPLE = ("subjects", "common", "bodies", "people")


def _noun_cost(state: State, noun: Reading, text_kind: str) -> float:
    """The cost of this kind of noun in this place."""
    person, first = text_kind == "person", noun.case == "nomn"
    if not noun.spelt:
        if not (state.waiting and state.spelt) or noun.kind == "unknown":
            return 0.0
        if noun.kind == "acronym" and noun.stem in stems("parents") and state.kind != "regions":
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
        return 5.0 if first else 1.5 if noun.gender == "plur" or has_object(state) else 4.0
    if first and person:
        return 6.0
    # Units run from the greater to the lesser.
    if first and state.unit_before and (noun.kind == "places" or noun.stem in stems("parents")):
        return 5.0
    if first and state.unit_before == "parts" and noun.kind == "bodies":
        return 4.0
    if noun.kind == "places":
        return 0.0
    if first and text_kind == "place":
        return 3.0
    if noun.kind == "subjects" and state.stem in stems("bishops", "rulers"):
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
    if state.case == "datv" and state.gender == "plur" and state.stem in stems("actions"):
        return reading.odd_number + 4.0 * state.spelt
    if _in_phrase(state, reading):
        # "И" does not say which number is meant.
        return PHRASE + (state.after in ("and", "comma")) * reading.odd_number
    if state.after == "adjective" and reading.role == "adjective":
        # Before "губернская", "Черн." is a town sooner than a colour.
        regional = state.spelt and state.kind == "regions"
        return PATTERN * (regional and _numbered(reading) in followers("@"))
    if state.after == "adjective" and reading.role == "noun":
        # No adjective comes before that of a province.
        regional = state.kind == "regions" and not (state.stacked and reading.kind == "places")
        numbered = _numbered(reading)
        of_regions = numbered in followers("@")
        # A whole "технологии" is no likelier to head the name for being often plural.
        many = numbered in followers("*") and (reading.spelt or reading.case != "nomn")
        if many or (regional and of_regions):
            return PATTERN
        if reading.kind == "people" and state.stem in stems("of_people") and reading.spelt:
            return PATTERN if reading.gender == "plur" else reading.odd_number
        if regional and (reading.kind, reading.case) == ("people", "nomn"):
            return reading.odd_number - 1.0  # "испанский мистик", not "исполнительный"
        if state.spelt and state.kind != "regions" and of_regions:
            return reading.odd_number + 2.0 * (reading.kind in ("places", "acronym"))
        if (
            state.kind == "adjectives"
            and reading.case != "nomn"
            and reading.stem in stems("either_number")
        ):
            return 0.0
    # "Совет рект." has many rectors.
    members = reading.kind == "people" and reading.spelt and state.after == "noun"
    if members and state.stem in stems("gatherings"):
        return 0.0 if reading.gender == "plur" else reading.odd_number + 1.0
    # "Химический факультет" and "химический анализ", not "химия факультета" or "химия анализа".
    if state.after == reading.role == "noun" and state.spelt and state.kind == "subjects":
        if key(reading.text) in usage("after_adjectives"):
            return reading.odd_number + 4.5
        if key(reading.text) in usage("after_subjects"):
            return reading.odd_number + 1.0
        if state.stem in stems("often_nouns") and reading.kind in ("subjects", "common"):
            return reading.odd_number + 1.6
        return reading.odd_number + _AFTER_SUBJECT.get(reading.kind, 0.0)
    # "Институт художественного воспитания", not "институт художников воспитания".
    if state.after == reading.role == "noun" and state.spelt and state.kind == "people":
        many = state.gender == "plur" and reading.kind in _AFTER_PEOPLE
        return reading.odd_number + 2.0 * many
    # "Санкт-Петербургского университета", not "Санкт-Петербурга университета".
    if state.after == "noun" and state.spelt and state.kind == "name":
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
    if state.kind != "regions" and noun.stem not in stems("one_of_a_kind"):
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
    case = reading.case
    if not (case and reading.spelt) or reading.kind == "participles":
        return True
    if state.waiting:
        if case == state.case and reading.gender in (state.gender, "plur"):
            return True
        return state.after != "adjective" or not state.needs_noun or state.kind == "participles"
    return case in opening_cases(state, reading, facts.text_kind == "person")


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
            state = changed(state, head="")
        elif role == "comma" and state.stacked and f"{state.stem}-" in followers("@"):
            cost -= PATTERN  # "Ленингр. обл.," is a province after all
        return cost, changed(state, after=role, joined=state.stem if state.waiting else "")
    cost = reading.cost + closing(state, facts)
    if role == "preposition":
        word = "из" if reading.stem == "с" and state.stem in stems("translators") else reading.stem
        return cost, changed(START, after=role, stem=word, governed="", head=state.head)
    if role == "close" or (reading.text == ")" and state.stem in stems("branches")):
        return cost, changed(AFTER_NOUN, kind="name", head=state.head)
    return cost, changed(START, after="open" if role == "open" else "break")


@lru_cache(maxsize=256)
def _in_form(reading: Reading, case: str, gender: str) -> Reading:
    return reading._replace(case=case, gender=gender)


def _declinable(state: State, reading: Reading, facts: Facts) -> tuple[float, State]:
    role, _, case, gender, kind, root, cost, _, spelt, _ = reading
    adjective, person = role == "adjective", facts.text_kind == "person"
    if not case:
        cases = {state.case: 0.0} if state.waiting else opening_cases(state, reading, person)
        case = min(cases, key=cases.__getitem__)
        gender = gender or (state.gender if state.waiting else "masc")
        reading = _in_form(reading, case, gender)
        cost += gender == "plur"
    same_form = state.case == case and state.gender == gender
    agrees = same_form and state.waiting and (adjective or state.after == "adjective")
    if kind == "participles" and state.after == "comma" and not agrees:
        # It follows the noun that it agrees with.
        cost += 0 if (case, gender) == ("nomn", state.head) else WRONG_CASE
        return cost, changed(AFTER_NOUN, stem=reading.stem, head=state.head)
    if (
        same_form
        and kind == "regions"
        and state.after == "noun"
        and state.stem in stems("before_adjectives")
    ):
        return cost, changed(state, stem="?", spelt=spelt)
    if state.joined and _one_each(state, reading):
        # It makes the phrases that its singular does.
        agrees, cost = True, cost - 2
        reading = reading._replace(gender=state.gender, odd_number=0)
    if agrees:
        if state.stacked and kind in ("subjects", "common") and state.case != "nomn":
            cost += 1.5  # "истории русской литературы", not "исторической русской"
    else:
        if state.waiting:
            loose = closing(state, facts)
            if state.after == "adjective" and state.kind != "participles":
                loose = DISAGREEMENT if loose else 3.5
            cost += loose
            after = "noun" if state.after == "adjective" else state.after
            state = changed(state, after=after, waiting=False, joined="", needs_noun=False)
        if state.kind == "bodies" and state.after == "noun" and state.spelt:
            small = spelt and reading.text.islower() and state.stem not in stems("owned")
            state = changed(state, under_body=small and not _in_phrase(state, reading))
        # A text may have a word in an odd case, but no abbreviation is given one lightly.
        wrong = DISAGREEMENT + 0.5 if spelt else WRONG_CASE
        cost += opening_cases(state, reading, person).get(case, wrong)
    cost += _neighbour_cost(state, reading)
    # "Физической и коллоидной химии" holds two phrases.
    if agrees and state.joined and _numbered(reading) in followers(state.joined):
        cost += PATTERN
    if not adjective:
        cost += _noun_cost(state, reading, facts.text_kind)
    alone = kind == "regions" or (person and kind == "epithets")
    needs_noun = spelt and not alone
    return cost, one_state(
        role,
        case,
        gender,
        kind,
        kept_stem(root),
        spelt,
        adjective,
        state.joined if adjective else "",
        adjective and agrees and state.after == "adjective" and (state.spelt or state.stacked),
        adjective and (needs_noun or (state.needs_noun and not (person and kind == "epithets"))),
        state.governed or case,
        state.head or ("" if adjective else gender),
        adjective and state.under_body,
        state.unit_before if adjective else "",
    )
