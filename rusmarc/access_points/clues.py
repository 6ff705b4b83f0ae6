"""What the rest of a record says about one of its fields: its languages, and words in full."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rusmarc.access_points.definitions import name_tags
from rusmarc.language.letters import WORD, fold
from rusmarc.records.layout import Entry
from rusmarc.records.record import Record
from rusmarc.tables import table

CLUE_TAGS = frozenset({"100", "101", "200", "210"})
_GENERAL = frozenset({"100"})
_PERSONS = name_tags("person")
_OTHER_LANGUAGES = frozenset(table("fields")["rusmarc_languages"]) - {"rus"}
_HAS_CUT_WORD = re.compile(r"[.-](?<=[а-я].)").search
_BEGINNING = re.compile(r"(?<![а-я])([а-я]++)(?:(?<=[а-я]{2})\.|-(?=[а-я]))")
_TEXT_LANGUAGE = re.compile("\x1fa *([a-z]{3})")
_ENTRY = re.compile("\x1fa([^\x1f ,]+)")
# The subfields that may name a body or a person.
_CODES = {"200": "aefg", "210": "c"}
_STATEMENTS = {tag: re.compile(f"\x1f[{codes}]([^\x1f]+)") for tag, codes in _CODES.items()}
_UP_TO_LAST_PERSON = re.compile("(?s).*(?:[,;:]| и )").match
_LONG_WORD = re.compile("[а-я]{3,}")
_HAS_LONG_WORD = re.compile("[А-яЁё]{3}").search
_PLACES = re.compile("\x1fa([^\x1f]+)")


class Clues(NamedTuple):
    """It is part of the key wherever a field's result is remembered, so it holds little."""

    language: str = ""  # of cataloguing, as `cataloguing_language` gives it
    text_language: str = ""  # likewise of the book, unless any of it is in Russian
    in_russian: bool = False  # the book is in Russian, though it is not catalogued so
    imprint: tuple[str, ...] = ()  # places of publication that an abbreviation may be cut from
    statements: tuple[str, ...] = ()  # of 200 and 210, that may have the field's words in full


NO_CLUES = Clues()


def cataloguing_language(general: str) -> str:
    """The language in this content of 100, such as `ukr`.

    It is empty for Russian, and for every code that is not of another language written in Cyrillic.
    """
    code = general[26:29]
    return code if code in _OTHER_LANGUAGES else ""


def record_language(record: Record) -> str:
    """The record's language of cataloguing, as `cataloguing_language` gives it."""
    found = record.select(_GENERAL)
    return cataloguing_language(found[-1][2]) if found else ""


def clues_for(record: Record, tag: str, content: str) -> Clues:
    """The record's clues to a field's abbreviations. A field that has none gets `NO_CLUES`."""
    return RecordClues(record).for_field(tag, content)


class RecordClues:
    """The clues to many fields of one record, of which no more is read than they need."""

    __slots__ = ("_describing", "_languages", "_record", "_sources", "_titled")

    def __init__(self, record: Record, sources: Sequence[tuple[int, str, str]] = ()) -> None:
        """`sources` spares a reading: the record's fields of `CLUE_TAGS`, and any others."""
        self._record, self._sources = record, sources
        self._languages: Clues | None = None

    def for_field(self, tag: str, content: str) -> Clues:
        _, has_qualifier, qualifiers = content.partition("\x1fc")
        # A qualifier may be abbreviated with no other sign of it: `М.`, `прот`.
        if not (has_qualifier or "\x1fe" in content or _HAS_CUT_WORD(content)):
            return NO_CLUES
        languages = self._languages or self._read()
        if tag in _PERSONS:
            titles = "." in qualifiers and self._titles(content, qualifiers)
            return Clues(*languages[:4], titles) if titles else languages
        statements = _bearing_on(content, _statements(self._describing))
        return Clues(*languages[:3], _places_for(content, self._describing), statements)

    def for_printing(self, tag: str, content: str) -> Clues:
        """As `for_field`, always with the language of cataloguing, in which roles are printed."""
        clues = self.for_field(tag, content)
        if clues is NO_CLUES and (language := (self._languages or self._read()).language):
            return Clues(language)
        return clues

    def _read(self) -> Clues:
        describing: list[Entry] = []
        self._describing = describing  # 200 and 210
        self._titled: dict[str, list[str]] = {}  # `_words_before` each name
        general = texts = ""
        for _, tag, content in self._sources or self._record.select(CLUE_TAGS):
            if tag in _STATEMENTS:
                describing.append((tag, content))
            elif tag == "100":
                general = content
            elif tag == "101":
                texts = f"{texts}\x1f {content}" if texts else content
        self._languages = _language_clues(cataloguing_language(general), texts)
        return self._languages

    def _titles(self, content: str, qualifiers: str) -> tuple[str, ...]:
        """The words before the person's name, if they may spell a qualifier: `диакон Орлов`."""
        if not (entry := _ENTRY.search(content)):
            return ()
        name = entry[1]
        if (titled := self._titled.get(name)) is None:
            titled = self._titled[name] = _words_before(name, self._describing)
        if not titled:
            return ()
        return tuple([f"{words} {name}" for words in titled if _may_spell(words, qualifiers)])


@lru_cache(maxsize=256)
def _language_clues(language: str, text_languages: str) -> Clues:
    texts = _TEXT_LANGUAGE.findall(text_languages)
    other = "" if "rus" in texts else next((code for code in texts if code in _OTHER_LANGUAGES), "")
    clues = Clues(language, other, bool(language) and "rus" in texts)
    return NO_CLUES if clues == NO_CLUES else clues  # the same object compares at once


def _statements(describing: Sequence[Entry]) -> list[str]:
    return [text for tag, content in describing for text in _STATEMENTS[tag].findall(content)]


def _places_for(content: str, describing: Sequence[Entry]) -> tuple[str, ...]:
    """The places of publication that begin, or whose adjectives do, as a word of the field does."""
    places = [place for tag, text in describing if tag == "210" for place in _PLACES.findall(text)]
    return tuple([place for place in places if any(map(content.__contains__, _openings(place)))])


@lru_cache(maxsize=1024)
def _openings(place: str) -> list[str]:
    regions = table("abbreviations/irregular")["region_of"]
    names = (regions.get(name, name) for name in WORD.findall(fold(place)) if len(name) > 2)
    return [name[:2].title() for name in names]


def _bearing_on(content: str, statements: Sequence[str]) -> tuple[str, ...]:
    """The statements that have the beginning of one of the field's abbreviations."""
    starts = _beginnings(content)
    return tuple([text for text in statements if any(map(fold(text).__contains__, starts))])


def _words_before(name: str, describing: Sequence[Entry]) -> list[str]:
    """Up to three words from before the name in each statement, unless they are only initials."""
    found = []
    for tag, content in describing:
        if name not in content:
            continue
        at, codes = content.find(name), _CODES[tag]
        while at > 0:
            start = content.rfind("\x1f", 0, at) + 2
            # Most often no more than initials stand before it.
            if start > 1 and _HAS_LONG_WORD(content, start, at) and content[start - 1] in codes:
                earlier = _UP_TO_LAST_PERSON(content, start, at)
                before = content[earlier.end() if earlier else start : at]
                if _HAS_LONG_WORD(before) and name not in before:
                    found.append(" ".join(before.split()[-3:]))
            at = content.find(name, at + len(name))
    return found


def _may_spell(words: str, qualifiers: str) -> bool:
    """Whether one of the words goes on from the beginning of an abbreviation."""
    text = fold(qualifiers)
    for word in _long_words(words):
        # A contraction may keep a single letter of it.
        is_near = word[:2] in text or word[0] + "-" in text
        if is_near and word.startswith(_beginnings(qualifiers), 0, -1):
            return True
    return False


@lru_cache(maxsize=1024)
def _long_words(text: str) -> list[str]:
    return _LONG_WORD.findall(fold(text))


@lru_cache(maxsize=4096)
def _beginnings(content: str) -> tuple[str, ...]:
    return tuple(_BEGINNING.findall(fold(content)))
