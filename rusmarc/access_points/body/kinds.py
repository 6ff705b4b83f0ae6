"""What a body is, told from the noun at the head of its name."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from rusmarc.language.abbreviations.lexicon import ADJECTIVES, listed, usual
from rusmarc.language.letters import HAS_CYRILLIC, fold
from rusmarc.language.numerals import ordinal_in_words, ordinal_number
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import ADJECTIVE
from rusmarc.language.typography import QUOTES, quotations
from rusmarc.tables import phrase_list, word_list

_WORD = lazy_pattern(r"\w+(?:(?:\.?-|['’])\w+)*\.?|[^\w\s,]")
# Ukrainian, or possessive, before a noun in small letters: `Книжкова палата`, `Сергиева лавра`.
_SHORT_ADJECTIVE = lazy_pattern(r"[\w-]{2,}(?:[оеє]в|[чщн])[аеі] (?=[а-яіїє])")
_KINDS = ("bodies", "parts")


class Head(NamedTuple):
    """The noun that says what a body is, and where it stands in the name."""

    word: str  # in full, folded
    start: int
    end: int

    @property
    def is_meeting(self) -> bool:
        return self.word in words("meetings") or self.word in words("mostly_meetings")

    @property
    def is_part(self) -> bool:
        """Whether it names a part of a body, such as a department."""
        sense = listed(self.word)
        return bool(sense and sense.kind == "parts")


def words(key: str) -> frozenset[str]:
    return word_list("bodies", key)


@lru_cache(maxsize=8192)
def head_of(name: str) -> Head | None:
    """The first noun, if it is a kind of body. A quoted name at the start is passed over."""
    start = 0
    if name[:1] in QUOTES and (quoted := quotations(name)):
        start = quoted[0][1]
    if head := _first_noun(name, start):
        return head
    # `Запрыбпромразведка, управление`
    inverted = re.match(r"[^\s,]+(?: [^\s,]+)?, (?=[а-я])", name)
    return _first_noun(name, inverted.end()) if inverted else None


@lru_cache(maxsize=1024)
def kind_of(word: str) -> str | None:
    """The kind of body that a word names, whole or abbreviated, in the nominative."""
    short = fold(word).removesuffix(".")
    # In `школа-семинар` and `конгресс-центр` the last part decides.
    for part in dict.fromkeys((short, short.rpartition("-")[2], short.partition("-")[0])):
        if part in _own_kinds():
            return part
        sense = listed(part)
        if not sense and (word.endswith(".") or "-" in part):
            senses = [s for s in usual(part) if s.kind in _KINDS or s.kind in ADJECTIVES]
            sense = min(senses, key=lambda s: (s.cost, s.kind in ADJECTIVES), default=None)
        if sense and sense.kind in _KINDS and sense.word not in words("texts"):
            return sense.word
        if ADJECTIVE.search(short):
            break
    return next((kind for kind in words("compounds") if short[3:].endswith(kind)), None)


@lru_cache(maxsize=4096)
def opening(name: str, key: str) -> str | None:
    """The phrase of this list in `bodies.toml` with which the name begins."""
    folded = fold(name) + " "
    phrases = phrase_list("bodies", key)
    if not folded.startswith(phrases):
        return None
    return next((phrase for phrase in phrases if folded.startswith(phrase + " ")), None)


def may_name_order(name: str) -> bool:
    """A first test, which spares most runs the making of the pattern."""
    return "орд" in name.casefold()


@cache
def orders() -> re.Pattern[str]:
    """The orders that a body holds, as in `ордена Ленина и Трудового Красного Знамени`."""
    names = "|".join(map(_cuttable, phrase_list("bodies", "honours.orders")))
    one = rf"[{QUOTES}]?(?:{names})[{QUOTES}]?(?: (?:[IV]+|\d(?:-?й)?) (?:степени|ст\.))?"
    times = "|".join(sorted(words("honours.times"))).replace("е", "[её]")
    lead = rf"(?:(?:{times}) )?орд(?:ена|енов|\.) ?"
    return re.compile(rf"\b{lead}{one}(?:(?:, ?| и | )(?:{lead})?{one})*", re.IGNORECASE)


def _cuttable(phrase: str) -> str:
    """A pattern for a phrase in which any word may be cut short."""
    forms = [
        "|".join([rf"{word}\b", *(rf"{word[:size]}\." for size in range(2, len(word)))])
        for word in phrase.split()
    ]
    return " ?".join(f"(?:{form})" for form in forms).replace("е", "[её]")


def _first_noun(name: str, start: int) -> Head | None:
    latin = not HAS_CYRILLIC.search(name)
    while match := _WORD.search(name, start):
        word, start = match[0], match.end()
        if word[:3].lower() == "орд" and (held := orders().match(name, match.start())):
            start = held.end()
        elif kind := kind_of(word):
            return Head(kind, *match.span())
        elif not (latin or _is_attribute(word) or _SHORT_ADJECTIVE.match(name, match.start())):
            break
    return None


@lru_cache(maxsize=1024)
def _is_attribute(word: str) -> bool:
    cut = word.endswith(".") and len(word) > 2
    number = ordinal_number(word) or ordinal_in_words(word + " первый") or ordinal_in_words(word)
    return bool(
        cut or number or word.lower() in words("before_kind") or ADJECTIVE.search(word.lower())
    )


@cache
def _own_kinds() -> frozenset[str]:
    return words("meetings") | words("mostly_meetings") | words("other_bodies")
