"""Finds the words of a text, and those that look abbreviated, without the lexicon."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from rusmarc.language.letters import LETTER, fold
from rusmarc.tables import table, word_list

OwnAbbreviations = tuple[tuple[str, str], ...]

# An abbreviation breaks off after a consonant; a contraction keeps the last letters of its word.
_CONSONANTS = "бвгджзйклмнпрстфхцчшщ"
# What follows the hyphen in `ун-т`, `б-ка`, `пром-сти`.
_TAIL = "(?:[тдрнвкцщ]|ст|ств|тв|тр|нт|ни|ци|ри|ти|ли|чк|рь|ль|ниц)[аеиоуыьюя]{0,2}(?:[вймх]|ми)?"
CONTRACTION = re.compile(rf"[А-Яа-я][а-я]*+(?<![аеиуыя])-{_TAIL}\b")
# These begin with the mark and look back from it, which is many times quicker than the reverse.
_STOP = re.compile(rf"\.(?:(?<={LETTER}[{_CONSONANTS}]\.)|(?<=\b[дхио]\.)|-[А-Я]?[а-я])")
_HYPHEN = re.compile(rf"-(?<={LETTER}-){_TAIL}\b")
# What parts places in a list: `М.; Л.`, `М.-Л.`, `Москва и СПб.`
_PLACE_BREAK = re.compile(
    r"([;:,()—–]\s*|\s\s*+(?:[;:,()—–]\s*|-\s+)|-(?<=\b[МЛ]\.-)| и | (?<=[а-я]{4}\. ))"
)


class Evidence(NamedTuple):
    """What stands around a text, and may show what its abbreviations mean."""

    rest: str = ""  # the other parts of the same name
    places: tuple[str, ...] = ()  # those of them that are places
    imprint: tuple[str, ...] = ()  # where the book was published
    statements: tuple[str, ...] = ()  # what its title page says


NO_EVIDENCE = Evidence()


class Word(NamedTuple):
    """A word or a mark, and where it stands."""

    text: str  # without the stop that follows it
    start: int
    end: int  # past that stop
    stop: bool

    @property
    def capital(self) -> bool:
        return self.text[0].isupper()

    @property
    def cut(self) -> bool:
        return self.stop and is_cut(self.text)


def is_cut(text: str) -> bool:
    """Whether a word ends as an abbreviation does."""
    return text[-1] in _CONSONANTS


@cache
def _whole_endings() -> tuple[str, ...]:
    return tuple(usage("whole_endings"))


def usage(name: str) -> frozenset[str]:
    """A list of words in `usage.toml`."""
    return word_list("abbreviations/usage", name)


@lru_cache(maxsize=5_000)
def key(text: str) -> str:
    """An abbreviation as it is looked up: in small letters, with no blanks or closing stop."""
    return "".join(fold(text).split()).removesuffix(".")


def may_be_abbreviated(text: str, text_kind: str, own: OwnAbbreviations) -> bool:
    """Whether the text has a cut word, a contraction, or one of the library's abbreviations."""
    return bool(
        ("." in text and any(_may_be_cut(text, stop) for stop in _STOP.finditer(text)))
        or ("-" in text and _HYPHEN.search(text))
        or (text_kind == "person" and _lacks_stop(text))
        or (own and any(key(short) in key(text) for short, _ in own))
    )


def _lacks_stop(text: str) -> bool:
    bare = text.lower().replace(",", " ").strip("()").split()
    return not usage("stop_often_missing").isdisjoint(bare)


def _may_be_cut(text: str, stop: re.Match[str]) -> bool:
    if len(stop[0]) > 1 or not text.endswith(_whole_endings(), 0, stop.start()):
        return True
    return text[stop.end() : stop.end() + 2].strip().islower()  # "университет. б-ка"


@cache
def _word() -> re.Pattern[str]:
    spaced = "|".join(
        re.escape(short.removesuffix(".")).replace(r"\ ", " ?")
        for short in table("abbreviations/usage")["two_words"]
    )
    compound = r"\w+(?:(?:\.?-|\.- (?=[а-я])|\. -(?=[а-я])|['’\u0301])\w+)*"
    return re.compile(rf"((?i:{spaced})(?=\.)|{compound})(\.(?!\.\.))?|(\S)")


def words(text: str) -> list[Word]:
    """The words and marks of a text. A compound is one word."""
    return [
        Word(match[1] or match[3], match.start(), match.end(), bool(match[2]))
        for match in _word().finditer(text)
    ]


@cache
def _names(text_kind: str) -> dict[str, str]:
    names = table("abbreviations/usage")[text_kind]
    return {"".join(short.split()): full for short, full in names.items()}


def with_full_names(text: str, text_kind: str, own: OwnAbbreviations) -> str:
    """Spell out places, titles and degrees that have a set abbreviation and stand alone."""
    if text_kind == "body":
        # Of a body's name, only a place in brackets at its end: "Институт физики (М.)".
        name, bracket, place = text.rpartition(" (")
        return name + bracket + with_full_names(place, "place", own) if bracket else text
    names = _names(text_kind)
    pieces = _PLACE_BREAK.split(text)
    mine = {key(short): full for short, full in own}
    after_name = True
    for at in range(0, len(pieces), 2):
        piece = pieces[at].strip()
        short = "".join(piece.split())
        full = names.get(short) or (names.get(f"{short}.") if len(short) > 2 else None)
        # In "Горбачев, М." and "М.-Р. Иванов" the letter is an initial.
        initial = (not after_name and ";" not in pieces[at - 1]) or (
            pieces[at + 1 : at + 2] == ["-"] and pieces[at + 2].strip() not in names
        )
        after_name = bool(full and not (len(short) == 2 and initial)) or (at == 0 and not piece)
        if full and after_name:
            pieces[at] = pieces[at].replace(piece, mine.get(key(piece), full))
    return "".join(pieces)
