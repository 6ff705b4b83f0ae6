"""Lists the ways in which each word of a text can be read."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from rusmarc.language.abbreviations import lexicon
from rusmarc.language.abbreviations.forms import (
    adjective_forms,
    genders,
    noun_forms,
    with_capital_of,
)
from rusmarc.language.abbreviations.lexicon import ADJECTIVES, GUESS, Sense, stem
from rusmarc.language.abbreviations.model import Facts, Reading
from rusmarc.language.abbreviations.words import CONTRACTION, is_cut, key, usage
from rusmarc.language.letters import fold
from rusmarc.language.morphology import CASES, Parse, known_parses, parses
from rusmarc.tables import table

UNKNOWN = 7.5  # the cost of leaving an abbreviation unread
_PROPER = {"Name", "Surn", "Patr", "Geox", "Orgn", "Trad"}
_PART = re.compile(rf"({CONTRACTION.pattern}(?!\.-)|[^-. ]+)(\.?)")
NUMBER = re.compile(r"[\dIVXLХ-]+(?:-[а-я]{1,3})?")
_RIVER = re.compile(r"(?<=\.)-на-\w+$")  # Рост.-на-Дону
_RUSSIAN = re.compile("[А-ЯЁ]?[а-яё]+|СПб")
_MARKS = {
    "(": "bracket",
    ")": "bracket",
    ",": "comma",
    "и": "and",
    "или": "and",
    "«": "open",
    "„": "open",
    "»": "close",
}


# An unread word may be an adjective, which the phrase passes over, or a noun. A noun that has no
# case takes any.
UNREAD = (
    Reading("aside", kind="unknown", cost=UNKNOWN),
    Reading("noun", kind="unknown", cost=UNKNOWN + 1.5),
)
_NAME = Reading("noun", kind="name")


@lru_cache(maxsize=5_000)
def as_written(text: str) -> tuple[Reading, ...]:
    """The readings of a word that is taken to be whole."""
    small = key(text)
    if role := _MARKS.get(text):
        return (Reading(role, small, stem=small),)
    if not text[0].isalnum():
        return (Reading("aside" if text in "№+&'" else "break"),)
    if NUMBER.fullmatch(text):
        return (Reading("aside"),)
    if small in table("abbreviations/grammar")["prepositions"]:
        return (Reading("preposition", small, stem=small),)
    if small in usage("undeclined"):
        return (_NAME, Reading("aside", cost=1))
    if noun := _acronym_of(text):
        return (Reading("noun", small, "", noun_forms(noun)[0].gender, "acronym", stem(noun)),)
    if not _RUSSIAN.fullmatch(text.rpartition("-")[2]):
        return (_NAME,)
    parsed = _parses(small)
    if text.islower():
        parsed = [parse for parse in parsed if parse.tags.isdisjoint(_PROPER)] or parsed
    found = {reading: None for parse in parsed for reading in _of_parse(parse, text)}
    # The dictionary knows "приходской" only as a feminine form of "приходский".
    if small.endswith("ской") and (sense := lexicon.listed(small)):
        found[Reading("adjective", small, "nomn", "masc", sense.kind, stem(small))] = None
    # "Службы" is a genitive singular far more often than a nominative plural.
    singular = any(reading.role == "noun" and reading.gender != "plur" for reading in found)
    readings = [
        r._replace(odd_number=0) if r.odd_number and not (singular and r.gender == "plur") else r
        for r in found
    ]
    # "Математика" is the science, and seldom "of a mathematician".
    if any((r.kind, r.case) == ("subjects", "nomn") for r in readings):
        readings = [r._replace(cost=4) if r.kind == "people" else r for r in readings]
    # Capitals mark names that the dictionary lacks, or takes for something else.
    if text[0].isupper() and (not _is_known(small) or any(r.kind == "name" for r in readings)):
        # The gender of a place is well known: "Советская Россия".
        place = any(p.known and {"Geox", "nomn"} <= p.tags for p in parsed[:1])
        # So is that of an adjective, though it be a surname too: "Александровского".
        adjective = _is_known(small) and any(r.role == "adjective" for r in readings)
        readings.append(_NAME._replace(cost=5 if adjective else 3.25 if place else 1))
    elif text[0].isupper() and readings and all(r.kind == "common" for r in readings):
        readings.append(_NAME._replace(cost=5.5))  # "Космы и Дамиана"
    return tuple(readings) or (Reading("aside"),)


def _acronym_of(text: str) -> str | None:
    """The noun that an acronym stands for, which gives it its gender."""
    small = text.lower()
    for noun, endings in _acronyms():
        if (text.endswith(endings) and not text.endswith("СССР")) or small in endings:
            return noun
    return None


@cache
def _acronyms() -> list[tuple[str, tuple[str, ...]]]:
    listed = table("abbreviations/grammar")["acronyms"]
    return [(noun, tuple(acronyms.split())) for noun, acronyms in listed.items()]


@lru_cache(maxsize=64)  # one word is asked about several times in a row
def _parses(word: str) -> list[Parse]:
    first, _, last = word.rpartition("-")
    if first and not any(parse.known for parse in parses(word)):
        # "Научно-учебный" declines at its end, "школа-семинар" agrees by its beginning.
        leads = [p for p in parses(first) if p.known and "NOUN" in p.tags and first[-1] != "о"]
        word = first if leads and "NOUN" in parses(last)[0].tags else last
    return [parse for parse in parses(word) if not _is_short(parse)]


def _is_short(parse: Parse) -> bool:
    """Whether the dictionary's word is an abbreviation. One that declines is a word: "вузов"."""
    return "Init" in parse.tags or {"Abbr", "Fixd"} <= parse.tags


def _is_known(word: str) -> bool:
    return any(parse.known for parse in _parses(word))


def _of_parse(parse: Parse, text: str) -> Iterator[Reading]:
    tags = parse.tags
    if tags.isdisjoint(("NOUN", "ADJF", "PRTF")):
        return
    role = "noun" if "NOUN" in tags else "adjective"
    proper = role == "noun" and not tags.isdisjoint(_PROPER) and not text.islower()
    # The dictionary has "заслуженный" under its verb.
    sense = lexicon.listed(parse.word[:-2] + "ый" if "PRTF" in tags else parse.lemma)
    kind = "people" if role == "noun" and "anim" in tags else "common"
    if proper:
        kind = "name"
    elif sense and (sense.kind in ADJECTIVES) == (role == "adjective"):
        kind = sense.kind
    elif "PRTF" in tags:
        kind = "participles"
    elif role == "adjective" and text[0].isupper() and parse.lemma.endswith(("ский", "цкий")):
        kind = "regions"
    odd = 0 if role != "noun" else 2 if not sense else 0 if sense.plural else 3.5
    for case in CASES:
        if case in tags or (case == "loct" and "loc2" in tags):
            for gender in genders(tags):
                yield Reading(role, key(text), case, gender, kind, stem(parse.word), 0, odd)


def is_whole(text: str, last: bool) -> float | None:
    """What it costs to take a word with a stop for a whole one; None if it cannot be.

    `last` says that nothing follows in small letters, so the stop may end a unit of the name.
    """
    short = key(text.rpartition("-")[2])
    found = [p for p in known_parses(short) if p.tags & {"NOUN", "ADJF"} and not _is_short(p)]
    found = [p for p in found if text[0].isupper() or p.tags.isdisjoint(_PROPER)]
    if "о-" in text and found and all("anim" in p.tags for p in found) and lexicon.usual(short):
        return None  # "Медико-Хирург." is no surgeon
    if last and lexicon.listed(short):
        return 0
    if not (lexicon.usual(short) or lexicon.usual(key(text))):
        if last and (found or (text[0].isupper() and not lexicon.senses(short))):
            return 0
        return GUESS + 1.5 if found else None
    if not last or not found:
        return None
    customary = lexicon.shortest(short)
    long = len(short) > 3
    if any(lexicon.listed(p.lemma) or (long and "Geox" in p.tags) for p in found):
        return 0
    if long and not customary:
        # "Удмурт." with a capital is hardly one Udmurt.
        return 3 * (text[0].isupper() and any(s.kind == "regions" for s in lexicon.usual(short)))
    # "Ком." and "мед." are words as well, but hardly in a name.
    nouns = any(sense.kind not in ADJECTIVES for sense in customary)
    return 6 if nouns or not long or (text.islower() and customary[0].kind == "regions") else 1


@lru_cache(maxsize=10_000)
def spelt_out(text: str, stop: bool, facts: Facts) -> tuple[Reading, ...]:
    """The readings of an abbreviation, simple or compound."""
    whole = key(text)
    if mine := [full for short, full in facts.own if key(short) == whole]:
        return tuple(_of_own(mine[0], text))
    if full := invariable(text):
        return (Reading("preposition", full, stem=key(full), spelt=True),)
    guards = table("abbreviations/irregular")["guards"].get(whole)
    if guards and (facts.text_kind == "person" or not lexicon.usual(whole)):
        return (Reading("aside", with_capital_of(guards, text), spelt=True),)
    if stop and not whole.isalpha() and (found := lexicon.usual(whole)):
        return tuple(reading for sense in found for reading in declined(sense, text, facts))
    if river := _RIVER.search(text):
        towns = spelt_out(text[: river.start()].removesuffix("."), True, facts)
        return tuple(r._replace(text=r.text + river[0]) for r in towns if r.kind == "regions")
    written = text
    for short, full in table("abbreviations/irregular")["beginnings"].items():
        if text.lower().startswith(short):
            text = with_capital_of(full, text) + text.partition("-")[2]
    *before, (last, _) = _PART.findall(text)
    readings = list(_of_part(last, stop, facts))
    for part, part_stop in reversed(before):
        readings = list(_joined(part, bool(part_stop), readings, facts))
    return tuple(
        [r if r.spelt else r._replace(spelt=True) for r in readings if r.spelt or text != written]
    )


def invariable(text: str) -> str | None:
    """The full word, if the abbreviation has but one reading and one form."""
    full = table("abbreviations/irregular")["invariable"].get(key(text))
    return with_capital_of(full, text) if full and not text.isupper() else None


def _of_own(full: str, text: str) -> Iterator[Reading]:
    model = text.lower() if text.isupper() and len(text) > 1 and full[0].isupper() else text
    sense = lexicon.described(full)._replace(word=full, cost=0)
    if " " in full:
        sense = sense._replace(kind="bodies")
    forms = list(declined(sense, model, Facts("body", None, ())))
    yield from forms or [Reading("aside", with_capital_of(full, model), spelt=True)]


def _of_part(part: str, stop: bool, facts: Facts) -> Iterator[Reading]:
    short = key(part)
    if mine := [full for abbreviation, full in facts.own if key(abbreviation) == short]:
        yield from _of_own(mine[0], part)
    elif CONTRACTION.fullmatch(part):
        head, tail = short.split("-")
        for sense in lexicon.contracted(head, tail):
            for reading in declined(sense, part, facts):
                if reading.text.endswith(tail) and len(reading.text) > len(head + tail):
                    yield reading._replace(odd_number=min(reading.odd_number, 3.5))
    elif stop and _RUSSIAN.fullmatch(part) and is_cut(part):
        for sense in lexicon.senses(short):
            for reading in declined(sense, part, facts):
                # Few would put a stop to save one letter, and nobody to save none.
                if (saved := len(reading.text) - len(part)) > 0:
                    yield reading.dearer(2.5) if saved == 1 else reading
    else:
        yield from (r._replace(text=part, spelt=False) for r in as_written(part) if r.case)


def declined(sense: Sense, model: str, facts: Facts) -> Iterator[Reading]:
    """A sense in each of its forms, with a capital if the abbreviation has one."""
    adjective = sense.kind in ADJECTIVES
    role = "adjective" if adjective else "noun"
    many = key(model) in usage("plurals")
    cases, kind, capital = facts.cases, sense.kind, model[0].isupper()
    # "Муз." may be a musician, but a cataloguer should look.
    guess = sense.cost >= GUESS or (sense.kind == "people" and sense.cost > 0)
    for word, cost in _by_gender(sense, key(model), facts.gender):
        if "-" in word and model[0].isupper() and sense.kind == "regions":
            word = word.title()
        for text, case, gender in adjective_forms(word) if adjective else noun_forms(word):
            if case in cases and (gender == "plur" or not many):
                odd = 0.0
                if not (adjective or many) and sense.plural != (gender == "plur"):
                    odd = 2 if sense.plural else 4
                last = _last_stem(text)
                spelt = with_capital_of(text, model) if capital else text
                yield Reading(role, spelt, case, gender, kind, last, cost, odd, True, guess)


def _last_stem(text: str) -> str:
    if text.isalpha():
        return stem(fold(text))
    return stem(key(text.replace("-", " ").rpartition(" ")[2]))


def _by_gender(sense: Sense, short: str, gender: str | None) -> list[tuple[str, float]]:
    """A title as a man or a woman bears it, with its cost."""
    feminine = table("abbreviations/irregular")["feminine"].get(sense.word)
    if (
        not feminine
        or gender == "masc"
        or (sense.word.startswith(short) > feminine.startswith(short))
    ):
        return [(sense.word, sense.cost)]
    if gender == "femn":
        # "Кн." is a prince's wife or his daughter.
        other = table("abbreviations/irregular")["also_feminine"].get(sense.word)
        return [(feminine, sense.cost), *([(other, sense.cost + 1)] if other else [])]
    return [(sense.word, sense.cost), (feminine, sense.cost + 1)]


def _joined(part: str, stop: bool, rest: list[Reading], facts: Facts) -> Iterator[Reading]:
    """The readings of a compound, from its first part and the readings of the rest."""
    short = key(part)
    # "Науч-практ." has lost a stop.
    stop = stop or (is_cut(short) and bool(lexicon.usual(short)) and not _is_known(short))
    cut = stop or bool(CONTRACTION.fullmatch(part))
    firsts = list(_of_part(part, stop, facts))
    starts = [] if cut else [Reading("adjective", part, stem=stem(short))]
    for first in firsts if cut else ():
        if (first.role, first.case, first.gender) == ("adjective", "nomn", "masc"):
            form = with_capital_of(lexicon.combining(first.text.lower()), part)
            starts.append(first._replace(text=form, stem=stem(key(form))))
    for last in rest:
        nouns = [
            first
            for first in firsts
            if first.role == last.role == "noun"
            and (first.case, first.gender == "plur") == (last.case, last.gender == "plur")
            and (first.kind == "people") == (last.kind == "people")
            and (cut or not short.endswith("о"))
        ]
        # "Инженер-механик" and "школа-семинар" are two nouns; "химия-технология" is unheard of.
        for first in nouns:
            yield _compound(first, last, 4 * (first.kind == "subjects"))._replace(
                gender=first.gender
            )
        if last.role == "adjective":
            noun_first = not cut and short[-1] not in "ое"
            # Only a place joins the name of a place.
            place = cut and last.kind == "regions" and last.text[0].isupper()
            for start in starts:
                odd = place and start.kind != "regions" and start.stem not in _parts_of_regions()
                named = cut and part[0].isupper() and last.text[0].isupper()
                odd = odd or (named and start.kind == "regions" != last.kind)
                yield _compound(start, last, 2 * noun_first + 6 * odd)
        elif not cut:
            yield _compound(starts[0], last, 4 if short.endswith("о") else 1)


@cache
def _parts_of_regions() -> frozenset[str]:
    return frozenset(stem(lexicon.combining(word)) for word in usage("parts_of_regions"))


def _compound(first: Reading, last: Reading, cost: float) -> Reading:
    if f"{last.stem}-" in lexicon.followers(first.stem):
        cost += lexicon.PHRASE
    return last._replace(
        text=f"{first.text}-{last.text}",
        cost=first.cost + last.cost + cost,
        spelt=first.spelt or last.spelt,
        guess=first.guess or last.guess,
    )


def stays(text: str, before_name: bool = True) -> bool:
    """Whether a word with a stop is an initial, or an abbreviation that even a full name keeps."""
    if text.istitle() and key(text) in usage("forenames"):
        return before_name or not lexicon.usual(key(text))
    if all(len(part) == 1 for part in re.split(r"[-. ]+", text)):
        return text.isupper() or not lexicon.usual(key(text))
    return key(text) in usage("always_kept")
