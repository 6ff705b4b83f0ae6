"""Sums up what can be seen around each word: capitals, names, and words that govern a case."""

from functools import cache, lru_cache
from itertools import dropwhile
from typing import Literal, NamedTuple

from rusmarc.language.abbreviations import lexicon
from rusmarc.language.abbreviations.readings import NUMBER, as_written, stays
from rusmarc.language.abbreviations.states import governed_by
from rusmarc.language.abbreviations.words import CONTRACTION, Word, is_cut, key, usage
from rusmarc.language.morphology import parses
from rusmarc.tables import table

Shape = Literal["none", "small", "capital", "name", "acronym", "mark"]
TWO_WAY_QUOTES = ('"', "“", "”")  # these may open a quotation or close it
_USUAL_CASES = frozenset({"nomn", "gent"})


class Surroundings(NamedTuple):
    """All that a word's readings depend on. Words recur in few such surroundings."""

    following: Shape
    touches: bool  # the next word follows with no blank
    cases: frozenset[str]  # those that anything here calls for
    odd_capital: float  # the cost of going on with a phrase in spite of this word's capital
    honour: bool  # within "ордена Ленина" or its like, which part adjectives from their noun
    in_date: bool  # "пол." in "2-я пол. XIX в."
    bearer: str | None  # the gender of the person named next: empty if it is not plain
    see: bool  # a bishop has been named
    first: bool  # it begins the text
    opens: bool  # the word may be a title, and begins the text or follows a comma
    after_initial: bool
    no_jurisdiction: bool  # a whole word here, such as a town's name, hardly ends a unit


def surroundings(found: list[Word]) -> list[Surroundings]:
    shapes: list[Shape] = [_shape(word.text, word.stop) for word in found]
    all_capitals = not any(word.text[0].islower() and len(word.text) > 2 for word in found)
    result = []
    governed: frozenset[str] = frozenset()
    honour = see = dedication = after_cut = False
    for at, (word, shown) in enumerate(zip(found, _cases_shown(found), strict=True)):
        short = key(word.text)
        last = at + 1 == len(found)
        if word.text in ("ордена", "орденов"):
            honour = not last and found[at + 1].text != "," and _in_order(found[at + 1])
        elif honour:
            honour = _in_order(word)
        titled = _may_be_title(word.text, word.stop)
        result.append(
            Surroundings(
                "none" if last else shapes[at + 1],
                not last and found[at + 1].start == word.end and shapes[at + 1] != "mark",
                _USUAL_CASES | governed | shown,
                (0.25 if all_capitals else 1.5) if after_cut and word.capital else 0.0,
                honour,
                word.stop and short in _date_words() and _by_number(found, at),
                _bearer(found[at + 1 :], dedication) if titled else None,
                see,
                at == 0,
                titled and (at == 0 or found[at - 1].text == ","),
                at > 0 and shapes[at - 1] == "name" and len(found[at - 1].text) == 1,
                _no_jurisdiction(found, at, all_capitals),
            )
        )
        governed |= _governs(word.text, word.stop)
        see = see or _is_bishop(short)
        dedication = dedication or short in usage("dedications")
        after_cut = word.cut
    return result


@lru_cache(maxsize=5_000)
def _shape(text: str, stop: bool) -> Shape:
    if not text[0].isupper():
        return "small" if text[0].islower() else "mark"
    if text.isupper():
        return "name" if stop and len(text) == 1 else "acronym"
    if CONTRACTION.search(text) or (stop and is_cut(text)):
        return "capital"
    return "name" if all(r.kind in ("name", "") for r in as_written(text)) else "capital"


def _no_jurisdiction(found: list[Word], at: int, all_capitals: bool) -> bool:
    if not found[at].cut or at + 1 == len(found):
        return False
    if not (found[at + 1].cut or CONTRACTION.search(found[at + 1].text)):
        return False
    if at:
        return found[at - 1].cut or found[at - 1].text == "при"
    # Where every word has a capital, none shows that a unit begins.
    return all_capitals and len(found) > 2


def _in_order(word: Word) -> bool:
    return key(word.text) in usage("orders") or word.text in (*TWO_WAY_QUOTES, *"«»,")


@cache
def _date_words() -> frozenset[str]:
    phrases = (phrase for listed in table("dates")["ru"].values() for phrase in listed)
    return frozenset(word for phrase in phrases for word in phrase.split() if len(word) > 1)


def _by_number(found: list[Word], at: int) -> bool:
    return at + 1 < len(found) and bool(NUMBER.fullmatch(found[at + 1].text))


def _senses(text: str, stop: bool) -> tuple[lexicon.Sense, ...]:
    if CONTRACTION.fullmatch(text):
        return lexicon.contracted(*key(text).split("-"))
    return lexicon.usual(key(text.rpartition("-")[2])) if stop else ()


@lru_cache(maxsize=5_000)
def _governs(text: str, stop: bool) -> frozenset[str]:
    candidates = (key(text), *(sense.word for sense in _senses(text, stop)))
    return frozenset(case for word in candidates for case in governed_by(word))


def _cases_shown(found: list[Word]) -> list[frozenset[str]]:
    """For each word, the unusual cases that it or the next whole word can only be in."""
    shown: list[frozenset[str]] = []
    cases: frozenset[str] = frozenset()
    for word in reversed(found):
        if not word.cut:
            cases = _unusual_cases(word.text)
        shown.append(cases)
    return shown[::-1]


@lru_cache(maxsize=5_000)
def _unusual_cases(text: str) -> frozenset[str]:
    cases = frozenset(reading.case for reading in as_written(text) if reading.case)
    if CONTRACTION.search(text) and text.endswith(("е", "у", "ю", "м", "х", "й", "ми")):
        return frozenset({"datv", "accs", "ablt", "loct"})
    return cases if cases.isdisjoint(_USUAL_CASES) else frozenset()


@lru_cache(maxsize=5_000)
def _may_be_title(text: str, stop: bool) -> bool:
    return any(sense.kind in ("people", "epithets") for sense in _senses(text, stop))


@lru_cache(maxsize=5_000)
def _is_bishop(short: str) -> bool:
    return not usage("bishops").isdisjoint((short, *(s.word for s in lexicon.usual(short))))


def _bearer(rest: list[Word], dedication: bool) -> str | None:
    """The gender of whoever is named next: empty if it is not plain, None if nobody is."""
    for at, word in enumerate(rest[:5]):
        initial = word.stop and word.capital and stays(word.text)
        if not initial and _may_be_title(word.text, word.stop):
            continue
        if (sex := "" if initial else _sex_of_name(word.text, dedication)) is not None:
            return "plur" if _two_names(rest[at:]) else sex
        # In a dedication a rank may be long: "имени ген. армии В. Ф. Маргелова".
        if not word.text[0].isalnum() or not (dedication or _is_person(word.text)):
            break
    return None


def _two_names(rest: list[Word]) -> bool:
    after = list(dropwhile(lambda word: word.capital, rest))
    if len(after) < 2 or after[0].text != "и":
        return False
    return len(after[1].text) == 1 or _sex_of_name(after[1].text, False) is not None


@lru_cache(maxsize=5_000)
def _sex_of_name(text: str, dedication: bool) -> str | None:
    if not text[0].isupper() or text.isupper() or (is_cut(text) and lexicon.usual(key(text))):
        return None
    if CONTRACTION.search(text):
        return None  # the dictionary takes "М-ва" for a surname
    found = parses(text)
    names = [p.tags for p in found if p.tags & {"Name", "Surn"} and "sing" in p.tags]
    # "Московского" and "Наций" are names too, but only in the dictionary.
    if not names or "Geox" in found[0].tags or any(lexicon.listed(p.lemma) for p in found):
        return None
    if not dedication and any("ADJF" in p.tags and "Poss" not in p.tags for p in found):
        return None
    genitive = [tags for tags in names if "gent" in tags] or names
    sexes = {sex for tags in genitive for sex in ("masc", "femn") if sex in tags}
    return sexes.pop() if len(sexes) == 1 else ""


def _is_person(text: str) -> bool:
    return text.islower() and "anim" in parses(text)[0].tags
