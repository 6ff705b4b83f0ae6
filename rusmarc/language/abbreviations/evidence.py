"""Confirms or vetoes readings by what stands around a text: places, and its words in full."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import takewhile

from rusmarc.language.abbreviations import lexicon
from rusmarc.language.abbreviations.forms import genders
from rusmarc.language.abbreviations.lexicon import ADJECTIVES, Sense, stem
from rusmarc.language.abbreviations.model import Facts
from rusmarc.language.abbreviations.options import Choice, Option, choice_of, options_of
from rusmarc.language.abbreviations.readings import NUMBER, as_written, declined
from rusmarc.language.abbreviations.surroundings import Surroundings
from rusmarc.language.abbreviations.words import CONTRACTION, Evidence, Word, key, usage, words
from rusmarc.language.letters import WORD, fold
from rusmarc.language.morphology import is_known_as, known_parses
from rusmarc.tables import table

# What a reading gains, on the scale of `choice.CERTAIN`.
_IN_FULL = 7.0  # the record has the word in full, beside the same neighbour
_SAME_FORM = 3.5  # and in this very form
_OF_THE_PLACE = 5.5  # it is the adjective of a place that the field or the imprint names
_COMPANY = 2.5  # the field has a word that this sense keeps company with
_OF_A_PLACE = re.compile("([а-я]+[сц]к)(?:ий|ая|ое|ой|ого|ому?|ие|их)")


def weighed(
    found: list[Word],
    at: int,
    choice: Choice,
    around: Surroundings,
    facts: Facts,
    evidence: Evidence,
) -> Choice:
    """A word's options, with the costs that the evidence gives them."""
    if not choice.abbreviated or around.honour:
        return choice
    word = found[at]
    short = key(word.text)
    if any(key(mine) == short for mine, _ in facts.own):
        return choice

    def of_sense(sense: Sense) -> list[Option]:
        readings = declined(sense, word.text, facts._replace(cases=around.cases))
        return options_of(readings, word.text, word.stop, around, facts)

    options = _by_company(choice, found, at, evidence)
    in_full = {full for text in evidence.statements for full in _in_full(found, at, text)}
    known = {_stem(option) for option in options} if in_full else ()
    # A word that no dictionary has may be a misprint. Only an unknown town's may veto a reading.
    in_full = {
        full
        for full in in_full
        if _stem_of(full) in known or _sense_of(full) or _OF_A_PLACE.fullmatch(full)
    }
    if in_full:
        new = [full for full in sorted(in_full) if _stem_of(full) not in known]
        senses = [sense for full in new if word.text.isalpha() and (sense := _sense_of(full))]
        options += [option for sense in senses for option in of_sense(sense)]
        options = [_by_words(option, in_full) for option in options]
    elif (evidence.places or evidence.imprint) and _may_name_a_place(word):
        # "Ленин." is the whole of a name, wherever the book came out.
        is_name = is_known_as(short, "Geox") or is_known_as(short, "Surn")
        places = evidence.places + (() if is_name and len(short) > 4 else evidence.imprint)
        if region := next(filter(None, (_region_of(place, short) for place in places)), None):
            if any(_stem(option) == stem(region) for option in options):
                options = [_gaining(o, _OF_THE_PLACE * (_stem(o) == stem(region))) for o in options]
            else:
                # Few would cut the word so short, so it leads without being certain.
                options += of_sense(Sense(region, "regions", -2.0))
        elif any(fold(place).startswith(short) for place in evidence.places):
            options = [_doubted(o) if o.reading.kind == "regions" else o for o in options]
    result = tuple(options)
    return choice if result == choice.options else choice_of(result, choice.odd_capital)


def _may_name_a_place(word: Word) -> bool:
    short = key(word.text)
    return word.cut and word.capital and short.isalpha() and short not in usage("not_of_towns")


def _stem_of(text: str) -> str:
    return stem(fold(text).replace("-", " ").rpartition(" ")[2])


def _stem(option: Option) -> str:
    return option.reading.stem if option.reading.spelt else ""


def _gaining(option: Option, gain: float) -> Option:
    if not gain:
        return option
    return Option(option.reading.dearer(-gain), option.ends_unit, option.written)


def _doubted(option: Option) -> Option:
    return option._replace(written=option.written._replace(doubtful=option.reading.spelt))


@cache
def _company() -> dict[str, str]:
    """The pattern of each sense's company. Few are needed, so `re` compiles them on first use."""
    return {
        stem(sense): rf"\b(?:{'|'.join(cues.split()).replace('_', r'[ .,]')})"
        for sense, cues in table("abbreviations/irregular")["company"].items()
    }


def _by_company(choice: Choice, found: list[Word], at: int, evidence: Evidence) -> list[Option]:
    senses = _company().keys() & choice.stems
    if not senses:
        return list(choice.options)
    # "Сиб. отд." is a branch, as "II отд." may be, where "Отд. рукописей" is a department.
    branch = at > 0 and (_is_region(found[at - 1]) or _is_ordinal(found[at - 1]))
    others = [word.text for word in found[:at] + found[at + 1 :]]
    field = fold(" ".join([*others, evidence.rest, ""]))
    favoured = {sense for sense in senses if re.search(_company()[sense], field)}
    gains = dict.fromkeys(favoured, _COMPANY)
    for sense in map(stem, usage("after_regions") if branch else ()):
        gains[sense] = gains.get(sense, 0) + _COMPANY
    if any(
        is_known_as(word.text, "Geox") for word in found[at + 1 : at + 2] if word.text.istitle()
    ):
        gains |= dict.fromkeys(map(stem, usage("before_places")), 3 * _COMPANY)
    return [_gaining(option, gains.get(_stem(option), 0)) for option in choice.options]


def _is_ordinal(word: Word) -> bool:
    spelt = any("Anum" in parse.tags for parse in known_parses(key(word.text)))
    return not word.stop and (spelt or bool(NUMBER.fullmatch(word.text)))


def _is_region(word: Word) -> bool:
    if word.text.islower() and not lexicon.usual(key(word.text)):
        return False  # "школьников." is no town
    if word.cut:
        senses = lexicon.senses(key(word.text.rpartition("-")[2]))
        return any(sense.kind == "regions" for sense in senses)
    return any(reading.kind == "regions" for reading in as_written(word.text))


def _by_words(option: Option, in_full: set[str]) -> Option:
    if _stem(option) not in map(_stem_of, in_full):
        # The record vetoes any other word, even where its own is none that can be declined.
        return _doubted(option)
    gain = _IN_FULL + _SAME_FORM * (fold(option.reading.text) in in_full)
    return _gaining(option, gain)._replace(written=option.written._replace(doubtful=False))


def _in_full(found: list[Word], at: int, statement: str) -> Iterator[str]:
    """The words of a statement that this one may be cut from, beside the same neighbour."""
    theirs = _plain_words(statement)
    # A qualifier of one word has no neighbour, but its statements are those of its person.
    alone = len(found) == 1 and not found[0].capital
    for n, full in enumerate(theirs):
        if _is_whole_of(found[at], full) and (
            alone
            or _go_on_alike(found[at + 1 :], theirs[n + 1 :])
            or _go_on_alike(found[:at][::-1], theirs[:n][::-1])
        ):
            yield fold(full.text)


@lru_cache(maxsize=256)
def _plain_words(statement: str) -> list[Word]:
    return words(statement)


def _is_whole_of(word: Word, full: Word) -> bool:
    short, text = key(word.text), fold(full.text)
    # A stop after a consonant may cut the word, unless that is a usual noun: "институт."
    cut = full.cut and not lexicon.listed(text)
    if cut or CONTRACTION.search(text) or "." in text or len(text) <= len(short):
        return False
    if CONTRACTION.fullmatch(word.text):
        senses = lexicon.contracted(*short.split("-"))
        return any(stem(sense.word) == stem(text) for sense in senses)
    return bool(re.fullmatch(re.escape(short).replace(r"\.", r"\w+") + r"\w+", text))


def _go_on_alike(mine: list[Word], theirs: list[Word]) -> bool:
    """Whether the next words may be the same. Small words such as "по" show nothing themselves."""
    for word, other in zip(mine, theirs, strict=False):
        if stem(key(word.text)) != stem(key(other.text)):
            return bool(word.cut or CONTRACTION.search(word.text)) and _is_whole_of(word, other)
        if len(word.text) > 3 or word.cut:
            return True
    return False


def _sense_of(full: str) -> Sense | None:
    """The dictionary form of a whole word, as the lexicon would have it."""
    for parse in known_parses(full):
        if sense := lexicon.listed(parse.lemma):
            return sense._replace(cost=0)
        if "ADJF" in parse.tags and "Poss" not in parse.tags:
            return Sense(parse.lemma, "adjectives")
        if "NOUN" in parse.tags and parse.tags.isdisjoint({"Name", "Surn", "Patr", "Geox", "Abbr"}):
            kind = "people" if "anim" in parse.tags else "subjects"
            return Sense(parse.lemma, kind, plural=genders(parse.tags) == ("plur",))
    root = _OF_A_PLACE.fullmatch(full)
    return lexicon.listed(f"{root[1]}ий" if root else full)


def _shared(one: str, other: str) -> int:
    """How many first letters two words have in common."""
    return len(list(takewhile(bool, map(str.__eq__, one, other))))


def _region_of(place: str, short: str) -> str | None:
    """The adjective of a place, if `short` may be cut from it."""
    for name in WORD.findall(fold(place)):
        region = table("abbreviations/irregular")["region_of"].get(name)
        if region and region.startswith(short):
            return str(region)
        if region or not name.startswith(short):
            continue
        root = stem(name)
        near = [
            sense.word
            for sense in lexicon.beginning_with(short)
            if sense.kind in ADJECTIVES
            and sense.word.endswith(("ский", "ской", "цкий"))
            and _shared(sense.word, root) >= max(len(root) - 1, 4)
            and len(sense.word) <= len(root) + 6
        ]
        if near:
            return max(near, key=lambda word: (_shared(word, root), -len(word)))
    return None
