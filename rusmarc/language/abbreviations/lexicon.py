"""Says which words an abbreviation may stand for, and which words keep company."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from rusmarc.language.abbreviations.words import key
from rusmarc.language.morphology import completions, known_parses
from rusmarc.language.name_endings import has_surname_ending
from rusmarc.tables import table

# Costs, on the scale of `choice.CERTAIN` and `choice.LIKELY`.
RARITY = (0.0, 2.0, 3.5, 5.5)  # by the number of question marks in the lexicon
GUESS = 4.5  # a word cut shorter than is usual, or one that only the dictionary has
NEARLY = 3.75  # a word of the lexicon, cut a letter or two shorter than is usual
REGULAR = 3.0  # a word of the dictionary, cut just before its suffix
PHRASE = -5.0  # two words that make a usual phrase

ADJECTIVES = frozenset({"adjectives", "regions", "epithets", "participles"})
# Taken off as often as they come, so that "проблем" and "проблемы" are left alike.
_ENDINGS = re.compile("(?<=...)(?:[иыая](?:ми|[мх])|[ое](?:го|му|[мв])|[аеийоуыьюя])+$")
_FLEETING = re.compile("(?<=...)[ое](?=к$)")  # разработок, разработки
_ADJECTIVE = re.compile("(?:[ыо]й|[гкхжшщчн]ий)$")
# The suffixes that ГОСТ 7.12 lets any word lose.
# What a regular abbreviation leaves off: the `ический` of `истор.`, the `ация` of `организ.`
_SUFFIX = re.compile(
    "(?:(?:[ая]ль|[аеи]?тель|ель|ь|ен|ион|ацион|ич|оч|ив|ирован|ован)?н[ыо]й|(?:ич|ь|ов|ев|ин|ен|ан|ий)?"
    "е?ск[ио]й|[ео]в[ыо]й|(?:из)?ация|ирование|ование|ение|ость|ь?ство"
    "|(?:олог|ог|аф)(?:ия|ический)|(?<=[кн])[иы]й)"
)
# Among the dictionary's words, these endings mark the ones that names are made of.
_BOOKISH = re.compile("(?:ский|[^н]ный|[оеа]нный|ия|ика|[нт]ие|ство)$")


class Sense(NamedTuple):
    """A word that an abbreviation may stand for."""

    word: str
    kind: str  # the list of the lexicon that holds it
    cost: float = 0.0
    plural: bool = False  # whether names mostly have it in the plural


@lru_cache(maxsize=5_000)
def stem(word: str) -> str:
    """A word without its ending: enough to tell it in any case."""
    root = _ENDINGS.sub("", word)
    return _FLEETING.sub("", root) if "к" in root[-2:] else root


@cache
def _shelves() -> dict[str, list[tuple[str, str]]]:
    """The unread entries with their kinds, by their first two letters."""
    shelves = defaultdict(list)
    for name in ("nouns", "adjectives"):
        for kind, entries in table(f"abbreviations/{name}").items():
            for entry in entries.split():
                shelves[entry[:2]].append((entry, kind))
    return shelves


@cache
def _shelf(letters: str) -> list[tuple[str, str, str, int]]:
    """The words that begin so, with their lists, marked endings and shortest abbreviations."""
    found = []
    for entry, kind in _shelves().get(letters, ()):
        short, _, endings = entry.partition("|")
        for ending in endings.split("/"):
            found.append((short + ending.rstrip("?+"), kind, ending, len(short)))
    return sorted(found)


def _between(first: str, last: str) -> list[tuple[Sense, int]]:
    """The words from `first` up to `last`, each with the length of its shortest abbreviation."""
    shelf = _shelf(first[:2])
    found = []
    for word, kind, ending, length in shelf[
        bisect_left(shelf, (first,)) : bisect_left(shelf, (last,))
    ]:
        # A field of knowledge is listed with its adjective.
        paired = kind in ("subjects", "places") and _is_adjective(word)
        cost = RARITY[ending.count("?")]
        found.append((Sense(word, "adjectives" if paired else kind, cost, "+" in ending), length))
    return sorted(found)


def _is_adjective(word: str) -> bool:
    return bool(_ADJECTIVE.search(word))


@lru_cache(maxsize=256)
def _beginning(short: str) -> list[tuple[Sense, int]]:
    return _between(short, short + "\uffff")


def beginning_with(short: str) -> list[Sense]:
    """All the words that begin so, whether or not they are ever cut so short."""
    return [sense for sense, _ in _beginning(short)]


@lru_cache(maxsize=5_000)
def listed(word: str) -> Sense | None:
    """The lexicon's entry for a word in dictionary form."""
    found = _between(word, word + "\0")
    return found[0][0] if found else None


@cache
def _irregular() -> dict[str, list[str]]:
    """The unread entries of the abbreviations that are not simply cut from their words."""
    found: dict[str, list[str]] = {}
    tables = table("abbreviations/irregular")["words"] | table("abbreviations/usage")["two_words"]
    for short, full in tables.items():
        for entry in full.split("/"):
            found.setdefault(key(short), []).append(entry)
    return found


def _irregular_senses(short: str) -> list[Sense]:
    return [
        described(entry.rstrip("?"))._replace(cost=RARITY[entry.count("?")])
        for entry in _irregular().get(short, ())
    ]


def described(word: str) -> Sense:
    """A word's entry, or else what its ending says of it."""
    if found := listed(word.lower()):
        return found
    if word.partition(" ")[0].endswith("ющий"):
        return Sense(word, "people")
    if word.istitle():
        return Sense(word, "name")
    if last := listed(word.lower().rpartition("-")[2]):
        return Sense(word, last.kind)
    if (last := listed(word.rpartition(" ")[2])) and last.kind == "people":
        return Sense(word, "people")
    return Sense(word, "adjectives" if _is_adjective(word) else "bodies")


@lru_cache(maxsize=10_000)
def usual(short: str) -> tuple[Sense, ...]:
    """The words for which `short` is a usual abbreviation."""
    cut = [(s, length) for s, length in _beginning(short) if length <= len(short) < len(s.word)]
    found = _irregular_senses(short)
    for sense, length in cut:
        # Whoever writes "универс." means "универсальный": for "университетский", "унив." would do.
        nearer = any(other > length and _sort(rival) == _sort(sense) for rival, other in cut)
        found.append(sense._replace(cost=sense.cost + 1) if nearer else sense)
    return tuple(found)


def shortest(short: str) -> list[Sense]:
    """The words whose shortest usual abbreviation is just this."""
    exact = [s for s, length in _beginning(short) if length == len(short) < len(s.word)]
    return _irregular_senses(short) + exact


def _sort(sense: Sense) -> tuple[bool, bool]:
    return sense.kind in ADJECTIVES, sense.kind == "people"


@lru_cache(maxsize=10_000)
def senses(short: str) -> tuple[Sense, ...]:
    """The usual senses of a word cut short, and guesses where those may not be enough."""
    found = usual(short)
    sorts = {sense.kind in ADJECTIVES for sense in found}
    if len(short) < 3 or len(sorts) == 2 or (found and len(short) < 5):
        return found
    guesses = {s.word: s for s in sorted(_guesses(short), key=lambda sense: -sense.cost)}
    return found + tuple(
        sense
        for sense in guesses.values()
        if len(sense.word) > len(short) + 1 and (sense.kind in ADJECTIVES) not in sorts
    )


def _guesses(short: str) -> Iterator[Sense]:
    for prefix in table("abbreviations/irregular")["prefixes"].split():
        if short.startswith(prefix) and len(short) > len(prefix) + 2:
            for sense in usual(short.removeprefix(prefix)):
                # A made-up word is only a guess: "книгопрод." is no "книгопродукт".
                word = prefix + sense.word
                usual_pair = known_parses(word) or (not sense.cost and sense.kind == "adjectives")
                yield sense._replace(
                    word=word, cost=sense.cost + (REGULAR if usual_pair else GUESS)
                )
    for sense in usual(short):
        yield from _derived(sense, short)
    # The dictionary lists participles under their verbs.
    if short.endswith("ир") and known_parses(f"{short}ованный"):
        yield Sense(f"{short}ованный", "adjectives", REGULAR)
    for joint in re.finditer("(?<=....[ое])(?=...)", short):
        start = short[: joint.start()]
        for sense in usual(short[joint.start() :]):
            if sense.kind == "adjectives":
                yield sense._replace(word=start + sense.word, cost=sense.cost + GUESS + 0.5)
    if len(short) > 3:
        for sense, length in _beginning(short):
            nearly = length - len(short) <= 2 and not sense.cost and sense.kind != "people"
            yield sense._replace(cost=NEARLY if nearly else GUESS)
    for parse in completions(short) if len(short) > 3 else ():
        if "Geox" in parse.tags:
            # The dictionary has far more towns than adjectives of towns.
            root = re.sub("(?:ск|ский|(?<=[ео]в)о|(?<=ин)о)$", "", parse.word)
            if root == short or (parse.word.endswith(("ск", "ский")) and len(short) > 4):
                yield Sense(f"{root}ский", "regions", GUESS + 0.5)
        elif "Surn" in parse.tags and parse.word == short and has_surname_ending(short, "masc"):
            yield Sense(f"{short}ский", "regions", GUESS + 0.5)
        elif parse.tags.isdisjoint({"Name", "Surn", "Patr", "Abbr", "Poss", "Supr", "Orgn"}):
            adjective, rest = "ADJF" in parse.tags, parse.word.removeprefix(short)
            regular = _SUFFIX.fullmatch(parse.word, len(short))
            if regular and len(short) > 4:
                cost = REGULAR + 0.5 * (not adjective)
                # "Канонич." is "канонический" sooner than "каноничный".
                cost += 1.4 * (short.endswith("ич") and rest == "ный")
            elif regular or (len(short) > 4 and (adjective or _BOOKISH.search(parse.word))):
                cost = GUESS + (0 if _BOOKISH.search(parse.word) else 1)
                # Those who abbreviate drop an ending and a suffix, seldom more.
                cost += min(1.0, 0.25 * max(0, len(rest) - 5))
            else:
                continue
            kind = "people" if "anim" in parse.tags else "subjects"
            sense = Sense(parse.word, "adjectives" if adjective else kind, cost)
            yield from (sense, *_derived(sense, short))


def _derived(sense: Sense, short: str) -> Iterator[Sense]:
    """The adjective of a field of knowledge, which the dictionary often lacks."""
    for noun, adjective in table("abbreviations/irregular")["derived"].items():
        if sense.kind == "subjects" and sense.word.endswith(noun):
            word = sense.word.removesuffix(noun) + adjective
            if word.startswith(short):
                yield Sense(word, "adjectives", sense.cost + 0.5)


@lru_cache(maxsize=10_000)
def contracted(head: str, tail: str) -> tuple[Sense, ...]:
    """The nouns that `head-tail` may stand for, if one of their forms ends in `tail`."""
    start = f"{head}-{tail[0]}"
    shorts = [short for short in _irregular() if short.startswith(start)]
    known = [sense for short in shorts for sense in _irregular_senses(short)]
    if known or len(head) < 2:
        return tuple(known)
    cut = [(sense, len(head) >= shortest) for sense, shortest in _beginning(head)]
    for prefix in table("abbreviations/irregular")["prefixes"].split():
        if head.startswith(prefix) and head != prefix:
            inner = contracted(head.removeprefix(prefix), tail)
            cut += [(sense._replace(word=prefix + sense.word), True) for sense in inner]
    return tuple(
        sense._replace(cost=0 if is_usual else GUESS)
        for sense, is_usual in cut
        if sense.kind not in ADJECTIVES
    )


def combining(adjective: str) -> str:
    """The form that an adjective takes before a hyphen: научно-, физико-, северо-."""
    if irregular := table("abbreviations/irregular")["combining"].get(adjective):
        return str(irregular)
    root = re.sub("(?<=лог)ическ$|(?<=граф)ическ$", "", adjective[:-2])
    root = re.sub("ическ$", "ик", root)
    return root + ("е" if re.search("[жшщчн]ий$", adjective) else "о")


@cache
def _neighbours() -> dict[str, list[tuple[str, str]]]:
    """Pairs of neighbours in the usual phrases, by the first three letters of the first."""
    pairs = defaultdict(list)
    phrases = table("abbreviations/phrases")["phrases"].replace("\n", ",").replace(" и ", " &")
    for phrase in phrases.split(","):
        first = None
        for second in phrase.split():
            if first is not None:
                pairs[first[:3]].append((first, second))
            first = second.lstrip("&")
    return pairs


@lru_cache(maxsize=10_000)
def followers(first_stem: str) -> frozenset[str]:
    """What follows a word in the usual phrases.

    Each is given as it stands, and as a stem with `+` for the plural or `-` for the singular,
    since an adjective and its noun change case together. `&` marks one that "и" joins to the word.
    """
    found, start = set(), first_stem[:-1]
    for first, second in _neighbours().get(first_stem[:3], ()):
        # A stem is the beginning of its word, but for a fleeting vowel before its last letter.
        if first.startswith(start) and stem(first) == first_stem:
            plural = first == "*" or first.endswith(("ые", "ие", "ых", "их", "ыми", "ими"))
            found |= {second, stem(second) + ("+" if plural else "-")}
    return frozenset(found)
