"""Looks up Russian words in pymorphy3, which is loaded on first use."""

from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from rusmarc.language.letters import fold

CASES = ("nomn", "gent", "datv", "accs", "ablt", "loct")


class Parse(NamedTuple):
    """One reading of a word. `tags` are OpenCorpora's: NOUN, femn, gent, Surn and so on."""

    word: str  # like the lemma, in small letters and with е for ё
    lemma: str
    tags: frozenset[str]
    known: bool  # false where the reading is a guess from the word's ending


@cache
def _analyzer() -> Any:
    import pymorphy3
    import pymorphy3_dicts_ru  # type: ignore[import-untyped]
    from pymorphy3 import dawg

    # Without the path it would search every installed package, which takes as long as loading.
    path = pymorphy3_dicts_ru.get_path()
    if dawg.EXTENSION_AVAILABLE and not path.isascii():
        dawg.WordsDawg.load = dawg.ConditionalProbDistDAWG.load = _load_from_bytes
    return pymorphy3.MorphAnalyzer(path, lang="ru")


def _load_from_bytes(dictionary: Any, path: str) -> Any:
    """On Windows the compiled reader cannot itself open a path with Cyrillic in it."""
    return dictionary.frombytes(Path(path).read_bytes())


@lru_cache(maxsize=5_000)
def _is_known(word: str) -> bool:
    return bool(_analyzer().word_is_known(word))


def _plain(parse: Any) -> Parse:
    word, tag, lemma, _, methods = parse
    # What came straight from the dictionary need not be looked up again.
    looked_up = len(methods) == 1 and type(methods[0][0]).__name__ == "DictionaryAnalyzer"
    return Parse(fold(word), fold(lemma), tag.grammemes, looked_up or _is_known(word))


@lru_cache(maxsize=5_000)
def parses(word: str) -> tuple[Parse, ...]:
    """Every reading of a Russian word, in small letters, the commonest first."""
    return tuple(_plain(parse) for parse in _analyzer().parse(word))


def known_parses(word: str) -> tuple[Parse, ...]:
    """As `parses`, without guesses, which for an unknown word cost far more than a look-up."""
    if not _is_known(word):
        return ()
    return tuple(parse for parse in parses(word) if parse.known)


def is_known_as(word: str, tag: str) -> bool:
    """Whether the dictionary has the word in the nominative, with this tag."""
    return any({tag, "nomn"} <= parse.tags for parse in known_parses(fold(word)))


@lru_cache(maxsize=5_000)
def declension(noun: str) -> tuple[Parse, ...]:
    """The forms of a noun given in the nominative; none if the word is no such thing."""
    found = [parse for parse in _analyzer().parse(noun) if {"NOUN", "nomn"} in parse.tag]
    # A common noun comes before a surname that is spelt alike, a singular before a plural.
    found.sort(key=lambda parse: ("Surn" in parse.tag or "Name" in parse.tag, "plur" in parse.tag))
    if noun.endswith("ия") and not any(parse.is_known for parse in found):
        # The guess would be the plural of a noun in -ие.
        return tuple(
            Parse(noun[:-2] + form.word.removeprefix("лин"), noun, form.tags, False)
            for form in declension("линия")
        )
    return tuple(_plain(form) for form in found[0].lexeme) if found else ()


@lru_cache(maxsize=5_000)
def completions(stem: str) -> tuple[Parse, ...]:
    """The dictionary's nouns and adjectives that begin with `stem`, in their dictionary form."""
    dictionary = _analyzer().dictionary
    found = []
    for word, (paradigm, index) in dictionary.words.iteritems(stem):
        if index == 0 and (tag := dictionary.build_tag_info(paradigm, 0)).POS in ("NOUN", "ADJF"):
            lemma = fold(word)
            found.append(Parse(lemma, lemma, tag.grammemes, True))
    return tuple(found)
