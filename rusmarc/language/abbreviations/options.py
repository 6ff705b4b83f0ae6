"""Narrows a word's readings by its surroundings, and says what its stop may mean."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from rusmarc.language.abbreviations.lexicon import usual
from rusmarc.language.abbreviations.readings import (
    UNREAD,
    Context,
    Reading,
    as_written,
    is_whole,
    spelt_out,
    stays,
)
from rusmarc.language.abbreviations.surroundings import QUOTES, Around
from rusmarc.language.abbreviations.words import CONTRACTION, is_cut, key, usage
from rusmarc.language.morphology import parses

_TITLES = ("people", "epithets")
_CAPITALS = ("capital", "name", "acronym")
_STAYS = Reading("aside")


class Option(NamedTuple):
    """A reading, and whether the stop after the word also ends a unit of the name."""

    reading: Reading
    ends_unit: bool


@dataclass(frozen=True, eq=False)
class Choice:
    """All that a word may be. It is cached, and so is known by identity, which is quick."""

    options: tuple[Option, ...]
    odd_capital: float


@lru_cache(maxsize=10_000)
def choice_for(text: str, stop: bool, around: Around, context: Context) -> Choice:
    if text in QUOTES and not around.honour:
        return Choice((Option(Reading("open" if around.touches else "close"), False),), 0)
    readings = _readings(text, stop, around, context)
    if around.honour:
        return Choice((Option(_in_honour(readings), False),), 0)
    readings = [r for r in readings if r.case in around.cases or not r.case] or readings
    if around.bearer is not None:
        readings = [_before_name(r, readings, around.bearer, context) for r in readings]
    if around.opens and text.islower() and around.following in _CAPITALS:
        # "проф. Киевского университета" is no adjective.
        readings = [r._replace(cost=r.cost + 6 * (r.kind == "adjectives")) for r in readings]
    if around.see and context.setting == "person":
        readings = [_as_see(reading) for reading in readings]
    found = [o for reading in readings for o in _with_stop(reading, text, stop, around, context)]
    return Choice(tuple(found), around.odd_capital)


def _readings(text: str, stop: bool, around: Around, context: Context) -> list[Reading]:
    short, following = key(text), around.following
    if any(key(mine) == short and (stop or "." not in mine) for mine, _ in context.own):
        return list(spelt_out(text, stop, context))
    if stop and stays(text, following == "name"):
        if short == "др":
            return [Reading("noun", "", "gent", "plur", "common")]
        # Letters at the very end may be an acronym: "проф. СПб. Д. А."
        return [_STAYS, Reading("noun", kind="name", cost=1)] if following == "none" else [_STAYS]
    if around.in_date:
        return list(UNREAD)
    lost_stop = context.setting == "person" and short in usage("stop_often_missing")
    if lost_stop and not text.isupper() and (stop or text.islower() or following == "none"):
        return [*spelt_out(text, True, context), *UNREAD]
    inner = re.search(r"[а-я]\.|\.-[А-Я]?[а-я]", text) or CONTRACTION.search(text)
    if text[0].isdigit() or not (inner or (stop and is_cut(text))):
        return list(as_written(text))
    spelt = spelt_out(text, stop, context)
    if spelt and spelt[0].role == "preposition":
        return [_STAYS] if following == "none" else list(spelt)
    if inner and not spelt and not re.search(r"[а-я]\.", text):
        head = text.partition("-")[0]
        if len(head) == 1 or parses(head)[0].known or parses(text)[0].known:
            return list(as_written(text))
    cost = None if inner else is_whole(text, following != "small")
    if cost is not None and context.setting == "person":
        # Of a person, "полк." is a colonel, and "Новгород." a bishop's see.
        meant = "regions" if around.see and text[0].isupper() else text.islower() and "people"
        cost = 6 if any(sense.kind == meant for sense in usual(short)) else cost
    whole = []
    if cost is not None:
        whole = [r._replace(cost=r.cost + cost, guess=cost > 1) for r in as_written(text)]
    if cost != 0:
        return [*whole, *spelt, *UNREAD]
    # A word that is whole as it stands is not given up lightly, and never for a guess.
    doubt = 1 if following == "acronym" else 3
    return [*whole, *(r._replace(cost=r.cost + doubt) for r in spelt if not r.guess)]


def _in_honour(readings: list[Reading]) -> Reading:
    """The word as the names of orders have it: "Труд." is "Трудового"."""
    spelt = (r.text for r in readings if r.spelt and key(r.text) in usage("orders"))
    text = next(spelt, "")
    return Reading("aside", text, spelt=bool(text))


def _with_stop(
    reading: Reading, text: str, stop: bool, around: Around, context: Context
) -> list[Option]:
    if not stop or reading.role in ("aside", "preposition") or around.following == "small":
        return [Option(reading, False)]
    if not is_cut(text) or not (reading.spelt or reading.kind == "unknown") or _contracted(text):
        # Before an acronym, "Воронеж." is an adjective sooner than a unit.
        doubt = 2 * (around.following == "acronym" and is_cut(text))
        return [Option(reading._replace(cost=reading.cost + doubt), True)]
    if around.following in ("capital", "name"):
        # Few units begin with a proper name, and a qualifier has no units.
        qualifier = context.setting in ("person", "place")
        cost = reading.cost + (6 if qualifier or around.following == "name" else 1)
        return [Option(reading, False), Option(reading._replace(cost=cost), True)]
    return [Option(reading, False)]


def _contracted(text: str) -> bool:
    return any(match.end() == len(text) for match in CONTRACTION.finditer(text))


def _before_name(reading: Reading, all_: list[Reading], bearer: str, context: Context) -> Reading:
    """Before a person's name, "акад." is an academician, and of that person's gender."""
    if reading.kind not in _TITLES or (reading.gender == "plur" and bearer != "plur"):
        return reading
    if reading.case != "gent" and (reading.case, context.setting) != ("nomn", "person"):
        return reading
    other_gender = bearer not in ("", reading.gender) and any(
        (rival.kind, rival.gender) == (reading.kind, bearer) for rival in all_
    )
    # Of two people, only the first may bear the title.
    doubt = other_gender * (1 if bearer == "plur" else 5) - (reading.kind == "epithets")
    doubt += 3 * (reading.case == "nomn")
    return reading._replace(cost=reading.cost + doubt - 7.5, odd_number=0)


def _as_see(reading: Reading) -> Reading:
    """A see has a capital: "епископ Владимирский"."""
    if reading.spelt and reading.kind == "regions" and reading.case == "nomn":
        return reading._replace(text=reading.text.title())
    return reading
