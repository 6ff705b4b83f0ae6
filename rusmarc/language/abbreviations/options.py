"""Narrows a word's readings by its surroundings, and says what its stop may mean."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from rusmarc.language.abbreviations.lexicon import GUESS, Sense, shortest, stem, usual
from rusmarc.language.abbreviations.model import Facts, Reading
from rusmarc.language.abbreviations.readings import (
    UNKNOWN,
    UNREAD,
    as_written,
    declined,
    invariable,
    is_whole,
    spelt_out,
    stays,
)
from rusmarc.language.abbreviations.states import stems
from rusmarc.language.abbreviations.surroundings import TWO_WAY_QUOTES, Surroundings
from rusmarc.language.abbreviations.words import CONTRACTION, is_cut, key, usage
from rusmarc.language.morphology import parses
from rusmarc.tables import table

_TITLES = ("people", "epithets")
_CAPITALS = ("capital", "name", "acronym")
_STAYS = Reading("aside")
_NAME = Reading("noun", kind="name", cost=1)


class WordSpelling(NamedTuple):
    """What a reading does to its word."""

    spelling: str | None  # None leaves the word as it is
    doubtful: bool  # the spelling is a guess, or what is left is an unread abbreviation
    role: str = ""  # of the reading


class Option(NamedTuple):
    """A reading, and whether the stop after the word also ends a unit of the name."""

    reading: Reading
    ends_unit: bool
    written: WordSpelling


def _option(reading: Reading, ends_unit: bool) -> Option:
    spelling = reading.text + "." * ends_unit if reading.spelt else None
    doubtful = reading.guess or reading.kind == "unknown"
    # Options are made by the thousand, and this is twice as quick as calling the classes.
    written = tuple.__new__(WordSpelling, (spelling, doubtful, reading.role))
    return tuple.__new__(Option, (reading, ends_unit, written))


@dataclass(frozen=True, eq=False)
class Choice:
    """All that a word may be. It is cached, and so is known by identity, which is quick."""

    options: tuple[Option, ...]
    odd_capital: float

    @cached_property
    def stems(self) -> frozenset[str]:
        """Those of the words that it may be spelt out as."""
        return frozenset([o.reading.stem for o in self.options if o.reading.spelt])

    @cached_property
    def abbreviated(self) -> bool:
        return any(o.reading.spelt or o.reading.kind == "unknown" for o in self.options)


# Other surroundings often leave a word the same options.
choice_of = lru_cache(maxsize=5_000)(Choice)


@lru_cache(maxsize=5_000)
def choice_for(text: str, stop: bool, around: Surroundings, facts: Facts) -> Choice:
    if text in TWO_WAY_QUOTES and not around.honour:
        return Choice((_option(Reading("open" if around.touches else "close"), False),), 0)
    readings = _readings(text, stop, around, facts)
    if around.honour:
        return Choice((_option(_in_honour(readings), False),), 0)
    readings = [r for r in readings if r.case in around.cases or not r.case] or readings
    return choice_of(tuple(options_of(readings, text, stop, around, facts)), around.odd_capital)


def options_of(
    found: Iterable[Reading], text: str, stop: bool, around: Surroundings, facts: Facts
) -> list[Option]:
    """The options that these readings of a word give in its surroundings."""
    readings = list(found)
    if around.bearer is not None:
        readings = [_before_name(r, readings, around.bearer, facts) for r in readings]
    if around.opens and text.islower() and around.following in _CAPITALS:
        # "проф. Киевского университета" is no adjective.
        readings = [r.dearer(6 * (r.kind == "adjectives")) for r in readings]
    elif text.islower() and around.following in ("capital", "name") and _has_subject(readings):
        # Nor, mostly, is "геогр." in "Ин-т геогр. Сиб. отд-ния".
        readings = [r.dearer(2 * (r.kind == "adjectives")) for r in readings]
    if around.first and text[0].isupper() and around.following == "name":
        # A body that bears its owner's name: "Тип. Королева".
        readings = [r.dearer(2 * (r.kind == "adjectives")) for r in readings]
    if around.first and around.following in ("capital", "name"):
        workshops = stems("workshops")
        readings = [r._replace(cost=0) if r.stem in workshops else r for r in readings]
    if around.following == "acronym" and text.islower():
        # "Респ. СЭС" is an adjective sooner than a republic.
        readings = [r.dearer(1.5 * (r.kind == "places")) for r in readings]
    if around.see and facts.text_kind == "person":
        readings = [_as_see(reading) for reading in readings]
    if not stop or around.following == "small":
        return [_option(reading, False) for reading in readings]
    cut = is_cut(text) and not _contracted(text)
    return [o for reading in readings for o in _with_stop(reading, text, cut, around, facts)]


def _has_subject(readings: list[Reading]) -> bool:
    return any(r.spelt and r.kind == "subjects" and not r.cost for r in readings)


def _readings(text: str, stop: bool, around: Surroundings, facts: Facts) -> list[Reading]:
    short, following = key(text), around.following
    if any(key(mine) == short and (stop or "." not in mine) for mine, _ in facts.own):
        return list(spelt_out(text, stop, facts))
    if stop and stays(text, following == "name"):
        if short == "др":
            return [Reading("noun", "", "gent", "plur", "common")]
        # Letters at the very end may be an acronym: "проф. СПб. Д. А."
        return [_STAYS, _NAME] if following == "none" else [_STAYS]
    if around.in_date:
        return list(UNREAD)
    lost_stop = facts.text_kind == "person" and short in usage("stop_often_missing")
    if lost_stop and not text.isupper() and (stop or text.islower() or following == "none"):
        return [*spelt_out(text, True, facts), *UNREAD]
    if not stop and short in usage("stop_lost_in_bodies") and facts.text_kind == "body":
        # In capitals it is an acronym: "РОС".
        lost = () if text.isupper() else spelt_out(text, True, facts)
        return [*lost, *(r.dearer(UNKNOWN * bool(lost)) for r in as_written(text))]
    if stop and invariable(text):
        return [_STAYS] if following == "none" else list(spelt_out(text, stop, facts))
    if not text[0].isdigit():
        if re.search(r"[а-я]\.|\.-[А-Я]?[а-я]", text) or CONTRACTION.search(text):
            return _abbreviated_within(text, stop, facts)
        if stop and is_cut(text):
            return _cut_or_whole(text, around, facts)
    # With no noun to follow, an adjective is a name: "пос. Южный".
    named = text[0].isupper() and following in ("none", "mark") and facts.text_kind != "person"
    readings = list(as_written(text))
    if around.after_initial and text.istitle():
        return [*readings, _NAME]  # a surname, whatever else it means: "Н. Греча"
    return [*readings, _NAME] if named and readings[0].role == "adjective" else readings


def _abbreviated_within(text: str, stop: bool, facts: Facts) -> list[Reading]:
    spelt = spelt_out(text, stop, facts)
    if not spelt and not re.search(r"[а-я]\.", text):
        # Not every hyphen makes a contraction.
        head = text.partition("-")[0]
        if len(head) == 1 or parses(head)[0].known or parses(text)[0].known:
            return list(as_written(text))
    # "Ин-т" shows its own form, however ill that fits: "учреждение науки Ин-т катализа".
    plain = key(text) in table("abbreviations/irregular")["words"] and "." not in text
    if plain and len({r.text for r in spelt}) == 1 and not spelt[0].cost:
        return list(spelt)
    return [*spelt, *UNREAD]


def _cut_or_whole(text: str, around: Surroundings, facts: Facts) -> list[Reading]:
    spelt = spelt_out(text, True, facts._replace(cases=around.cases))
    cost = is_whole(text, around.following != "small")
    if around.following == "small" and _is_unlisted_surname(text):
        # "Чугаев. конф." is named after him.
        named = Sense(f"{key(text)}ский", "regions", GUESS)
        return [*spelt, *declined(named, text, facts._replace(cases=around.cases)), *UNREAD]
    # Before a person's name, "прав." is a title.
    if cost is None or (around.bearer is not None and text.islower() and shortest(key(text))):
        return [*spelt, *UNREAD]
    if facts.text_kind == "person":
        # Of a person, "полк." is a colonel, and "Новгород." a bishop's see.
        meant = (
            "people" if text.islower() else "regions" if around.see or around.odd_capital else ""
        )
        senses = (shortest if meant == "people" else usual)(key(text))
        cost = 6 if any(sense.kind == meant for sense in senses) else cost
    whole = [r._replace(cost=r.cost + cost, guess=cost > 1) for r in as_written(text)]
    # "Киев. Духов. Акад." is of Kiev, and "Правосл. Миссионер. О-во" is no missionary.
    if around.no_jurisdiction and not any(r.kind in ("bodies", "parts") for r in whole):
        kinds = ("regions",) if around.first or text.islower() else ("regions", "adjectives")
        if any(r.kind in kinds and not r.cost for r in spelt):
            return [*(r.dearer(2) for r in whole), *spelt]
    if cost:
        return [*whole, *spelt, *UNREAD]
    body = any(r.kind == "bodies" for r in whole)
    if body and around.following == "none":
        # However ill it fits the word before, a last "совет." is no "советской".
        spelt = tuple(r for r in spelt if r.role != "adjective")
    elif body and around.first:
        # No body is called just "Центр", so "Центр. НИИ" is hardly two units.
        whole = [r.dearer(2.5) for r in whole]
    # A word that is whole as it stands is not given up lightly, and never for a guess.
    doubt = 1 if around.following == "acronym" else 3
    return [*whole, *(r.dearer(doubt) for r in spelt if not r.guess)]


def _is_unlisted_surname(text: str) -> bool:
    short = key(text)
    return text.istitle() and short.endswith(("ов", "ев", "ин")) and not usual(short)


def _in_honour(readings: list[Reading]) -> Reading:
    """The word as the names of orders have it: "Труд." is "Трудового"."""
    spelt = (r.text for r in readings if r.spelt and key(r.text) in usage("orders"))
    text = next(spelt, "")
    return Reading("aside", text, spelt=bool(text))


def _with_stop(
    reading: Reading, text: str, cut: bool, around: Surroundings, facts: Facts
) -> list[Option]:
    """The options before a stop that may end a unit. `cut` says that it may cut the word too."""
    if reading.role in ("aside", "preposition"):
        return [_option(reading, False)]
    if not cut or not (reading.spelt or reading.kind == "unknown"):
        # Before an acronym, "Воронеж." is an adjective sooner than a unit.
        doubt = 2 * (around.following == "acronym" and is_cut(text))
        return [_option(reading.dearer(doubt), True)]
    if around.following in ("capital", "name"):
        # Few units begin with a proper name, and a qualifier has no units.
        qualifier = facts.text_kind in ("person", "place")
        # Nor does a name open with a unit of one cut word: "Типография. Министерство финансов".
        seldom = qualifier or around.following == "name" or (around.first and reading.spelt)
        # Nor does a unit end in one person's title: "при Императоре. Академия".
        titled = reading.kind in _TITLES
        cost = 6 if seldom or (titled and reading.gender != "plur") else 3 if titled else 1
        return [_option(reading, False), _option(reading.dearer(cost), True)]
    return [_option(reading, False)]


def _contracted(text: str) -> bool:
    return any(match.end() == len(text) for match in CONTRACTION.finditer(text))


def _before_name(reading: Reading, all_: list[Reading], bearer: str, facts: Facts) -> Reading:
    """Before a person's name, "акад." is an academician, and of that person's gender."""
    if facts.text_kind == "body" and reading.stem in map(stem, usage("heirs")):
        bearer = "plur"  # the name is not theirs: "Типография наследников А. Г. Григорьева"
        if reading.gender != "plur":
            return reading
    if reading.kind not in _TITLES or (reading.gender == "plur" and bearer != "plur"):
        return reading
    if reading.case != "gent" and (reading.case, facts.text_kind) != ("nomn", "person"):
        return reading
    other_gender = bearer not in ("", reading.gender) and any(
        (rival.kind, rival.gender) == (reading.kind, bearer) for rival in all_
    )
    # Of two people, only the first may bear the title. Two saints share theirs.
    doubt = other_gender * (1 if bearer == "plur" and reading.kind == "people" else 5)
    # Before a forename, "преп." is a saint and no teacher.
    doubt -= (reading.kind == "epithets") * (3 if bearer else 1)
    doubt += 3 * (reading.case == "nomn")
    return reading._replace(cost=reading.cost + doubt - 7.5, odd_number=0)


def _as_see(reading: Reading) -> Reading:
    """A see has a capital: "епископ Владимирский"."""
    if reading.spelt and reading.kind == "regions" and reading.case == "nomn":
        return reading._replace(text=reading.text.title())
    return reading
