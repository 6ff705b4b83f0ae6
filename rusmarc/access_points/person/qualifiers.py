"""A person's qualifiers in `$c`: those that are said twice, and ranks that a later one replaced."""

import re
from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import combinations, filterfalse, permutations, product
from typing import NamedTuple

from rusmarc.access_points.punctuation import unbracket, without_stop
from rusmarc.language.abbreviations import spell_out
from rusmarc.language.letters import LETTER, fold
from rusmarc.language.morphology import known_parses
from rusmarc.language.personal_names import is_rank, looks_like_name
from rusmarc.language.typography import split_outside
from rusmarc.records.field import DataField
from rusmarc.tables import table, word_list

_WORD = re.compile(r"\w+(?:-\w+)*\.?")
# The second see in `архиепископ Камчатский, Курильский и Алеутский`.
_SEE = re.compile(rf"[А-ЯЁ](?:{LETTER}|-)+[сц]к[ио]й\b")
# What goes on after a comma: `священник церкви, состоящей при миссии, что на Тверской`.
_CLAUSE = re.compile(r"(?:[а-я]+(?:щ|вш)(?:ей|его|их)|что|на|при|котор[а-я]+) ")
STOP_AFTER_WORD = re.compile(r"(?<![\w-])([а-яё]{4,}|[А-ЯЁ][а-яё]+[сц]кий)\.(?=,| ?;|$)")
_LONG_WORD = re.compile(r"(?<![\w-])[а-яё]{5,}(?![\w.-])")
_NEARLY = 0.88  # one wrong letter of nine, or one left out of five
_CAPITALISED_RUN = re.compile(r"[А-Я][\w-]+(?:ого|ой|ей|ом)(?: [А-Я][\w-]*[а-я]\b)+")
_SUBJECT = re.compile(r"\b(?:доктор|магистр|кандидат|профессор) (?:Богословия|Церковной)\b")
_OPENING_CAPITAL = re.compile(r"([А-Я](?:(?<=^.)|(?<=, .))[а-яё]{3,}) ([а-яё]{3,})\b")
_ADJECTIVE_BEFORE = re.compile(r"(?:([иыо]й)|[иы]х) $")


class Qualifier(NamedTuple):
    """One of the things that a `$c` lists with commas."""

    at: int  # the place of its subfield
    number: int  # its place in the list
    text: str
    words: tuple[str, ...]  # folded; an abbreviation has its stop


@lru_cache(maxsize=1)  # several rules ask about each field in turn
def qualifiers_of(field: DataField, *but: int) -> Sequence[Qualifier]:
    """The field's qualifiers, but for those of the subfields at these places."""
    return [
        Qualifier(at, number, *listed)
        for at, (code, value) in enumerate(field.subfields)
        if code == "c" and at not in but
        for number, listed in enumerate(_listed(value))
    ]


def without(field: DataField, dropped: Collection[Qualifier]) -> DataField:
    """The field less these qualifiers."""
    for at in sorted({qualifier.at for qualifier in dropped}, reverse=True):
        gone = {qualifier.number for qualifier in dropped if qualifier.at == at}
        value = field.subfields[at][1]
        kept = ", ".join(text for n, (text, _) in enumerate(_listed(value)) if n not in gone)
        field = field.splice(at, ("c", kept)) if kept else field.splice(at)
    return field


def without_roles(field: DataField, roles: Collection[str]) -> DataField:
    """The field less each `$c` that is only one of these words for a role."""
    words = {fold(role) for role in roles if role}
    return field.with_subfields(
        (code, value)
        for code, value in field.subfields
        if code != "c" or fold(without_stop(unbracket(value))) not in words
    )


def said_twice(qualifiers: Sequence[Qualifier]) -> list[Qualifier]:
    """Those that another says too, or says more fully: `епископ` beside `епископ Тверской`."""
    if not qualifiers:
        return []

    def worth(qualifier: Qualifier) -> tuple[int, ...]:
        # Of two alike, the one that stands in a longer list stays, or else the first.
        neighbours = sum(other.at == qualifier.at for other in qualifiers)
        return len("".join(qualifier.words)), neighbours, -qualifier.at, -qualifier.number

    return [
        brief
        for brief in qualifiers
        if any(
            (full is not brief and _opens(brief.words, full.words) and worth(brief) < worth(full))
            or _is_address_of(brief.words, full.words)
            for full in qualifiers
        )
    ]


def superseded(qualifiers: Sequence[Qualifier]) -> Iterator[tuple[Qualifier, Qualifier]]:
    """Each rank that stands beside a later one, and that one."""
    ranked = [(q, rank) for q in qualifiers if (rank := _rank(q.words))]
    for (early, low), (late, high) in permutations(ranked, 2):
        if (low, high) in _in_turn("exclusive") or (
            early.at != late.at and (low, high) in _in_turn("usually_in_turn")
        ):
            yield early, late


def rival_sees(qualifiers: Sequence[Qualifier]) -> Iterator[tuple[Qualifier, Qualifier]]:
    """Two qualifiers that give one rank of clergy, each with a place of its own."""
    ranked = [(q, _rank(q.words)) for q in qualifiers if len(q.words) > 1]
    for (one, rank), (other, same) in combinations(ranked, 2):
        differ = not _opens(one.words, other.words) and not _opens(other.words, one.words)
        if rank == same and rank in _ranks("exclusive") and differ:
            yield one, other


def tells_of_reversal(qualifiers: Sequence[Qualifier]) -> bool:
    """Whether the highest rank may not be the last, as with a bishop who was deposed."""
    stems = tuple(word_list("ranks", "reversals"))
    return any(word.startswith(stems) for qualifier in qualifiers for word in qualifier.words)


@lru_cache(maxsize=4096)
def without_slips(value: str) -> str:
    """A qualifier with its common words spelt right: `магистр бословия`."""
    return _LONG_WORD.sub(lambda match: _spelt_right(match[0]), value)


@lru_cache(maxsize=4096)
def _spelt_right(word: str) -> str:
    # One with another beginning or ending may be another word or case: `иеросхимонаха`.
    common = _common_words().get(word[0] + word[-1], ())
    if word in common:
        return word
    alike = [w for w in common if len(w) >= len(word) > 4]
    nearest = alike and get_close_matches(word, alike, 1, _NEARLY)
    return nearest[0] if nearest and not known_parses(fold(word)) else word


@cache
def _common_words() -> dict[str, list[str]]:
    """Callings, ranks and titles, by their first and last letters."""
    names = table("names")
    found: dict[str, list[str]] = {}
    for word in (*names["callings"], *names["clergy"], *names["titles"]):
        found.setdefault(word[0] + word[-1], []).append(word)
    return found


def without_needless_capitals(value: str) -> str:
    """Small letters in `Французский писатель` and `профессор Петербургского Университета`."""

    def mended(match: re.Match[str]) -> str:
        first, *rest = match[0].split(" ")
        # `Императорского` stands before the name, which has its own capital.
        kept = [first, rest.pop(0)] if first.startswith("Императорск") else [first]
        known = table("names")["school_words"]
        return " ".join(kept + [w.lower() if w.lower() in known else w for w in rest])

    if value.islower():
        return value
    value = _SUBJECT.sub(lambda match: match[0].lower(), value)
    return _OPENING_CAPITAL.sub(_small_calling, _CAPITALISED_RUN.sub(mended, value))


def _small_calling(match: re.Match[str]) -> str:
    first, second = ([p.tags for p in known_parses(fold(word))] for word in match.groups())
    is_name = any(tags & {"Name", "Surn", "Patr"} for tags in first)
    if is_name or fold(match[1]) in word_list("ranks", "honorifics"):
        return match[0]
    is_adjective = any({"ADJF", "nomn"} <= tags for tags in first)
    names_person = any({"NOUN", "anim", "nomn"} <= t for t in (second if is_adjective else first))
    # `Апостол славян` and `Патриарх всея Руси` are a byname and a title, not callings.
    return match[0].lower() if names_person and not is_rank(fold(match[0])) else match[0]


def is_abbreviation(word: str) -> bool:
    """Whether the word, with a stop, is one that cataloguers put after a name: `акад`."""
    return spell_out(word + ".", "person", None, ()).likely.rstrip(".") != word


@lru_cache(maxsize=4096)
def without_stray_stops(value: str) -> str:
    """A qualifier without the stop after a whole word: `кандидат исторических наук., доцент`."""

    def mended(match: re.Match[str]) -> str:
        word, before = match[1], value[: match.start()]
        if without_stop(match[0]) == word or word.endswith("кий"):
            return word
        nouns = [p.tags for p in known_parses(fold(word)) if "NOUN" in p.tags]
        nouns = [tags for tags in nouns if "Abbr" not in tags]
        adjective = _ADJECTIVE_BEFORE.search(before)
        # In `магистр богослов.` the word stands where a calling cannot, and is cut short.
        if before.rstrip()[-1:] in ("", ",", ";") or (adjective and adjective[1]):
            is_whole = any({"nomn", "anim"} <= tags for tags in nouns)
        else:
            is_plural = any({"gent", "plur"} <= tags for tags in nouns)
            is_whole = word == "наук" or bool(adjective and is_plural)
        return word if is_whole and not is_abbreviation(word) else match[0]

    return STOP_AFTER_WORD.sub(mended, value) if "." in value else value


@lru_cache(maxsize=4096)
def _listed(value: str) -> Sequence[tuple[str, tuple[str, ...]]]:
    text = unbracket(value)
    pieces: list[str] = []
    # A secular name has a comma too, but is one qualifier.
    for piece in [text] if looks_like_name(text) else split_outside(text, ","):
        piece = piece.strip()
        if pieces and (_SEE.match(piece) or _CLAUSE.match(piece)):
            pieces[-1] += f", {piece}"
        elif piece:
            pieces.append(piece)
    return [(piece, tuple(_WORD.findall(fold(without_stop(piece))))) for piece in pieces]


def _opens(brief: Sequence[str], full: Sequence[str]) -> bool:
    """Whether the second begins with the words of the first, some of them perhaps spelt out."""
    if not 0 < len(brief) <= len(full) or brief[0][0] != full[0][0]:
        return False
    # `отец Церкви` does not say that he is the elder of two.
    if len(brief) < len(full) and brief[0] in table("names")["kinship"]:
        return False
    return all(
        a == b or (a[-1] == "." and b.startswith(a[:-1])) for a, b in zip(brief, full, strict=False)
    )


def _is_address_of(brief: Sequence[str], full: Sequence[str]) -> bool:
    """`отец` beside `священник`: a form of address stands only where no rank is known (5.11.6)."""
    is_address = len(brief) == 1 and brief[0] in word_list("ranks", "addresses")
    return is_address and _rank(full) in word_list("ranks", "addressed_so")


def _rank(words: Sequence[str]) -> str:
    """The word that the qualifier opens with, after any form of address."""
    return next(filterfalse(word_list("ranks", "honorifics").__contains__, words), "")


@cache
def _in_turn(kind: str) -> frozenset[tuple[str, str]]:
    """Each pair of an earlier and a later rank."""
    return frozenset(
        pair
        for career in table("ranks")[kind]
        for early, late in combinations(career.split(), 2)
        for pair in product(early.split("/"), late.split("/"))
    )


@cache
def _ranks(kind: str) -> frozenset[str]:
    return frozenset(rank for pair in _in_turn(kind) for rank in pair)
