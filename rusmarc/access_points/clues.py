"""What the rest of a record says about one of its fields: its languages, and words in full."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rusmarc.access_points.definitions import name_tags
from rusmarc.language.letters import WORD, fold
from rusmarc.records.record import Record
from rusmarc.tables import table

_GENERAL = frozenset({"100"})
_SOURCES = frozenset({"100", "101", "200", "210"})
_PERSONS = name_tags("person")
_OTHER_LANGUAGES = frozenset(table("fields")["rusmarc_languages"]) - {"rus"}
# A stop or a hyphen after a small letter, or a qualifier, which may be `М.` or `прот`.
_MAY_BE_ABBREVIATED = re.compile(r"[.-](?<=[а-я].)|\x1f[ce]").search
_BEGINNING = re.compile(r"([а-я]{2,})\.|([а-я]+)-[а-я]")
_TEXT_LANGUAGE = re.compile("\x1fa *([a-z]{3})")
_ENTRY = re.compile("\x1fa([^\x1f ,]+)")
# The subfields that may name a body or a person.
_STATEMENTS = {"200": re.compile("\x1f[aefg]([^\x1f]+)"), "210": re.compile("\x1fc([^\x1f]+)")}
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
    """The clues to many fields of one record, which is read at most once."""

    __slots__ = ("_all", "_record")

    def __init__(self, record: Record) -> None:
        self._record = record
        self._all: Clues | None = None

    def for_field(self, tag: str, content: str) -> Clues:
        if not _MAY_BE_ABBREVIATED(content):
            return NO_CLUES
        self._all = self._all or _all_clues(self._record)
        language, other, in_russian, imprint, statements = self._all
        bearing = statements and _bearing_on(tag, content, statements)
        places = () if tag in _PERSONS else tuple(p for p in imprint if _may_explain(p, content))
        return Clues(language, other, in_russian, places, bearing)


def _all_clues(record: Record) -> Clues:
    language, texts, statements, imprint = "", [], [], []
    for _, source, text in record.select(_SOURCES):
        if source == "100":
            language = cataloguing_language(text)
        elif source == "101":
            texts += _TEXT_LANGUAGE.findall(text)
        else:
            statements += _STATEMENTS[source].findall(text)
            if source == "210":
                imprint += _PLACES.findall(text)
    other = "" if "rus" in texts else next((code for code in texts if code in _OTHER_LANGUAGES), "")
    in_russian = bool(language) and "rus" in texts
    return Clues(language, other, in_russian, tuple(imprint), tuple(statements))


def printing_clues(record: Record, tag: str, content: str, language: str) -> Clues:
    """As `clues_for`, always with the language of cataloguing, in which roles are printed."""
    if _MAY_BE_ABBREVIATED(content):
        return clues_for(record, tag, content)
    return Clues(language) if language else NO_CLUES


def _may_explain(place: str, content: str) -> bool:
    """Whether a word of the field begins as the place or its adjective does."""
    regions = table("abbreviations/irregular")["region_of"]
    names = (regions.get(name, name) for name in WORD.findall(fold(place)) if len(name) > 2)
    return any(name[:2].title() in content for name in names)


def _bearing_on(tag: str, content: str, statements: Sequence[str]) -> tuple[str, ...]:
    if tag in _PERSONS:
        # Only what stands just before this person's name counts: `протоиерей А. Орлов`.
        entry, qualifiers = _ENTRY.search(content), content.partition("\x1fc")[2]
        if not entry or "." not in qualifiers:
            return ()
        content = qualifiers
        if not _beginnings(content)(fold(" ".join(statements))):
            return ()  # as with most, so the statements need not be cut up
        pieces = (piece for text in statements for piece in re.split("[,;:]| и ", text))
        parted = (piece.partition(entry[1]) for piece in pieces if entry[1] in piece)
        statements = [" ".join([*before.split()[-3:], name]) for before, name, _ in parted]
    return tuple(text for text in statements if _beginnings(content)(fold(text)))


@lru_cache(maxsize=4096)
def _beginnings(content: str) -> Callable[[str], bool]:
    """A test of whether a folded text has the beginning of one of the field's abbreviations."""
    starts = {cut or head for cut, head in _BEGINNING.findall(fold(content))}
    return lambda text: any(map(text.__contains__, starts))
