"""Narrows each word's readings by what can be seen around it: capitals, stops and names."""

import re
from typing import NamedTuple

from rusmarc.language.abbreviations import lexicon
from rusmarc.language.abbreviations.readings import (
    UNREAD,
    Context,
    Reading,
    as_written,
    is_whole,
    spelt_out,
    stays,
)
from rusmarc.language.abbreviations.words import CONTRACTION, Word, key, usage
from rusmarc.language.morphology import parses

_QUOTES = '"“”'


class Option(NamedTuple):
    """A reading, and whether the stop after the word also ends a unit of the name."""

    reading: Reading
    ends_unit: bool


def options(found: list[Word], context: Context) -> list[list[Option]]:
    """For each word, all that it may be."""
    result: list[list[Option]] = []
    honours = _honours(found)
    for at, word in enumerate(found):
        following = found[at + 1] if at + 1 < len(found) else None
        if at in honours:
            result.append([Option(Reading("aside"), False)])
            continue
        if word.text in _QUOTES:
            opens = following and following.start == word.end and following.text[0].isalnum()
            result.append([Option(Reading("open" if opens else "close"), False)])
            continue
        readings = _readings(word, following, context)
        if any(reading.spelt for reading in readings):
            readings = _before_name(readings, found[at + 1 :], context)
            if context.setting == "person" and _follows_bishop(result):
                readings = [_as_see(reading) for reading in readings]
        result.append(
            [option for r in readings for option in _with_stop(r, word, following, context)]
        )
    return result


def _honours(found: list[Word]) -> set[int]:
    """Where "ордена Ленина" and its like stand, which part adjectives from their noun."""
    places: set[int] = set()
    for at, word in enumerate(found):
        if word.text in ("ордена", "орденов") or (
            at - 1 in places and (key(word.text) in usage("orders") or word.text in _QUOTES + "«»,")
        ):
            places.add(at)
    return places


def _readings(word: Word, following: Word | None, context: Context) -> list[Reading]:
    short = key(word.text)
    if any(key(mine) == short and (word.stop or "." not in mine) for mine, _ in context.own):
        return list(spelt_out(word.text, word.stop, context))
    if word.stop and stays(word):
        return [
            Reading("noun", "", "gent", "plur", "common") if short == "др" else Reading("aside")
        ]
    lost_stop = context.setting == "person" and short in usage("stop_often_missing")
    if lost_stop and not word.text.isupper() and not (word.capital and following):
        return [*spelt_out(word.text, True, context), *UNREAD]
    inner = re.search(r"[а-я]\.|\.-[А-Я]?[а-я]", word.text) or CONTRACTION.search(word.text)
    if not inner and not word.cut:
        return list(as_written(word.text))
    spelt = spelt_out(word.text, word.stop, context)
    if inner and not spelt and not re.search(r"[а-я]\.", word.text):
        head = word.text.partition("-")[0]
        if len(head) == 1 or parses(head)[0].known or parses(word.text)[0].known:
            return list(as_written(word.text))
    cost = None if inner else is_whole(word, not following or not following.text[0].islower())
    whole = [] if cost is None else [r._replace(cost=r.cost + cost) for r in as_written(word.text)]
    if cost != 0:
        return [*whole, *spelt, *UNREAD]
    # A word that is whole as it stands is not given up lightly, and never for a guess.
    doubt = 1 if following and following.text.isupper() else 3
    return [*whole, *(r._replace(cost=r.cost + doubt) for r in spelt if not r.guess)]


def _with_stop(
    reading: Reading, word: Word, following: Word | None, context: Context
) -> list[Option]:
    if not word.stop or reading.role in ("aside", "preposition"):
        return [Option(reading, False)]
    if following and following.text[0].islower():
        return [Option(reading, False)]
    if not word.cut or not (reading.spelt or reading.kind == "unknown") or _is_contraction(word):
        # Before an acronym, "Воронеж." is an adjective sooner than a unit.
        acronym = following and following.text.isupper() and len(following.text) > 1
        return [Option(reading._replace(cost=reading.cost + 2 * bool(acronym and word.cut)), True)]
    if following and following.capital and not following.text.isupper():
        cost = reading.cost + (6 if context.setting == "person" else 1)
        return [Option(reading, False), Option(reading._replace(cost=cost), True)]
    return [Option(reading, False)]


def _is_contraction(word: Word) -> bool:
    return any(match.end() == len(word.text) for match in CONTRACTION.finditer(word.text))


def _before_name(readings: list[Reading], rest: list[Word], context: Context) -> list[Reading]:
    """Before a person's name, "акад." is an academician, and of that person's gender."""
    bearer = _bearer(rest)
    if bearer is None or not any(reading.kind in ("people", "epithets") for reading in readings):
        return readings
    fitted = []
    for reading in readings:
        if reading.kind in ("people", "epithets") and reading.gender != "plur":
            clash = bearer and reading.gender != bearer and _has_both_genders(reading, readings)
            reading = reading._replace(cost=reading.cost + 5 * bool(clash) - 7.5, odd_number=0)
        fitted.append(reading)
    return fitted


def _has_both_genders(reading: Reading, readings: list[Reading]) -> bool:
    return any(
        r.kind == reading.kind and r.gender not in (reading.gender, "plur") for r in readings
    )


def _bearer(rest: list[Word]) -> str | None:
    """The gender of the person named next: empty if it is not plain, None if nobody is."""
    for word in rest[:4]:
        if word.stop and word.capital and stays(word):
            return ""
        titled = any(s.kind in ("people", "epithets") for s in lexicon.usual(key(word.text)))
        if word.stop and titled:
            continue
        found = parses(word.text)
        names = [p.tags for p in found if p.tags & {"Name", "Surn"} and "sing" in p.tags]
        if word.capital and names and not word.text.isupper() and "Geox" not in found[0].tags:
            genitive = [tags for tags in names if "gent" in tags] or names
            sexes = {sex for tags in genitive for sex in ("masc", "femn") if sex in tags}
            return sexes.pop() if len(sexes) == 1 else ""
        if "anim" not in found[0].tags or word.capital:
            break
    return None


def _follows_bishop(before: list[list[Option]]) -> bool:
    bishops = usage("bishops")
    return any(option.reading.text.lower() in bishops for word in before for option in word)


def _as_see(reading: Reading) -> Reading:
    """A see has a capital: "епископ Владимирский"."""
    if reading.spelt and reading.kind == "regions" and reading.case == "nomn":
        return reading._replace(text=reading.text.title())
    return reading
