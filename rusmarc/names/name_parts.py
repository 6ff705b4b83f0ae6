"""A name taken apart for comparing, with all that is mere spelling folded away."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from sys import intern
from typing import NamedTuple

from rusmarc.access_points.body.render import office_holder, unit_name
from rusmarc.access_points.definitions import DEFINITIONS, Kind
from rusmarc.access_points.punctuation import clean, unbracket, without_stop
from rusmarc.access_points.spelling import spelt_out
from rusmarc.access_points.style import make_style
from rusmarc.language.abbreviations.words import CONTRACTION
from rusmarc.language.dates import is_life_span
from rusmarc.language.initials import PARTICLES
from rusmarc.language.letters import APOSTROPHES, UPPER, fold
from rusmarc.language.numerals import ORDINAL_ENDING, from_roman, ordinal_number
from rusmarc.language.personal_names import looks_like_name
from rusmarc.language.sort_order import without_leading_particles
from rusmarc.language.typography import split_outside
from rusmarc.names.lifetimes import UNDATED, Lifetime, lifetime
from rusmarc.records.field import DataField
from rusmarc.tables import table

# Folded words. One that is cut short ends in a stop, `вл.`; a contraction has one inside, `ун.т`.
Words = tuple[str, ...]

_STYLE = make_style()
_OLD_LETTERS = str.maketrans("ѣѳѵ", "ефи", APOSTROPHES + "\u0301")
_OLD_ENDINGS = re.compile(r"ъ\b|і(?=[аеийоуюя])")
_MAY_BE_OLD = re.compile(f"[ѣѳѵъі{APOSTROPHES}\u0301]")
# A Latin letter with an accent, or a stress mark. The Cyrillic й, ї and ў are letters of their own.
_ACCENTED = re.compile("[ß-ɏḀ-ỿѐѝ]|(?<=[a-zß-ɏ])[\u0300-\u036f]+|\u0300")
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "ß": "ss", "œ": "oe"})
_WORD = re.compile(r"(\d+)(?:" + ORDINAL_ENDING + r")?|([^\W\d_]+(?:·\w+)?)(\.?)")
_UNIT_END = re.compile(rf"\w{{4}}\. (?=[{UPPER}])")


class Name(NamedTuple):
    kind: Kind
    entry: str  # a person's entry element; for the rest, the first letter of each word
    words: Words  # a person's forenames; for the rest, the words of every unit
    life: Lifetime = UNDATED
    number: str = ""  # a ruler's or a meeting's
    kin: str = ""  # отец, младший
    byname: Words = ()  # a secular name, an epithet, the holder of an office
    ranks: Words = ()  # titles, ranks and degrees, which change in a lifetime
    notes: Words = ()  # the other words of the qualifiers: a calling, a see, a place
    units: tuple[int, ...] = ()  # how many words stand before each subordinate unit

    @property
    def block(self) -> str:
        """The key under which names are compared: for a person, the surname and first initial."""
        initial = self.words[0][0] if self.words and self.kind == "person" else ""
        return f"{self.kind[0]}{self.entry},{initial}"

    @property
    def is_vague(self) -> bool:
        """Whether it is one word with at most one initial, and nothing sure to go by."""
        if self.kind != "person" or len(self.words) > 1 or not all(map(is_cut, self.words)):
            return False
        return self.life == UNDATED and not (self.byname or self.number or self.kin)

    @property
    def has_one_initial(self) -> bool:
        return bool(self.words) and self.is_vague

    @property
    def fullness(self) -> tuple[int, ...]:
        return (
            sum(not is_cut(word) for word in self.words),
            len(self.words),
            bool(self.number) + bool(self.kin) + (0 if self.words else len(self.byname)),
            bool(self.life.born) + bool(self.life.died),
            bool(self.ranks or self.notes),
        )


def name_of(field: DataField) -> Name:
    """The parts of a 7XX field that is already mended."""
    kind = DEFINITIONS[field.tag].kind
    if kind != "person":
        return _corporate(spelt_out(field, ()), kind)
    return _person(spelt_out(field, ()) if "c" in field.codes else field)


def initials_by_surname(names: Iterable[Name]) -> Counter[str]:
    """How many different first initials each surname has."""
    persons = {(n.entry, n.words[0][0]) for n in names if n.kind == "person" and n.words}
    return Counter(surname for surname, _ in persons)


def is_cut(word: str) -> bool:
    return "." in word


def same_word(one: str, other: str) -> bool:
    """Whether the words are the same, or one can stand for the other."""
    return stands_for(one, other) or stands_for(other, one)


def stands_for(short: str, full: str) -> bool:
    start, cut, end = short.partition(".")
    return short == full or (bool(cut) and full.startswith(start) and full.endswith(end))


@lru_cache(maxsize=65536)
def words_of(text: str) -> Words:
    text = CONTRACTION.sub(lambda match: match[0].replace("-", "·"), text) if "-" in text else text
    found = []
    for digits, word, stop in _WORD.findall(_folded(text)):
        cut = stop and "·" not in word and not from_roman(word.upper() if word[1:] else "")
        found.append(intern(digits or word.replace("·", ".") + ("." if cut else "")))
    return tuple(found)


def _folded(text: str) -> str:
    text = _ACCENTED.sub(_without_accent, fold(text))
    if not _MAY_BE_OLD.search(text):
        return text
    return _OLD_ENDINGS.sub(lambda m: "и" if m[0] == "і" else "", text.translate(_OLD_LETTERS))


def _without_accent(letter: re.Match[str]) -> str:
    parts = unicodedata.normalize("NFD", letter[0]).translate(_PLAIN_LETTERS)
    return "".join(part for part in parts if not unicodedata.combining(part))


def _person(field: DataField) -> Name:
    first = dict(reversed(field.subfields))
    forenames = _forenames(first.get("b", ""), first.get("g", ""))
    entry, kin, byname = _entry(first.get("a", ""), bool(forenames))
    number = ""
    if numeral := unbracket(first.get("d", "")):
        figure, _, epithet = numeral.partition(" ")
        number = str(ordinal_number(figure.upper()) or "")
        byname += _name_words(epithet if number else numeral)
    secular: Words = ()  # any name after the first is the same one again, or a pen name
    ranks: set[str] = set()
    notes: set[str] = set()
    for value in field.get_all("c") if "c" in first else ():
        added = _addition(value)
        kin, secular, number = kin or added.kin, secular or added.byname, number or added.number
        ranks.update(added.ranks)
        notes.update(added.notes)
    life, byname = lifetime(first.get("f", "")), byname + secular
    return Name(
        "person", entry, forenames, life, number, kin, byname, _sorted(ranks), _sorted(notes)
    )


def _entry(value: str, has_forenames: bool) -> tuple[str, str, Words]:
    """The entry element, and the word of kinship or the epithet that was typed into it."""
    if value.isalpha():
        return intern(_folded(value)), "", ()
    text = without_leading_particles(without_stop(clean(value)))
    start, last = re.split(r"[ -](?=[^ -]*$)|$", text, maxsplit=1)
    kin = _kinship().get(fold(last).rstrip("."), "")
    text = start if kin else text
    # `Иоанн Златоуст` is also stored with its epithet in `$c`.
    entry, _, epithet = (text, "", "") if has_forenames or "." in text else text.partition(" ")
    words = [word.rstrip(".") for word in words_of(entry.replace("-", " "))]
    return intern(" ".join(words) or text), kin, _name_words(epithet)


@lru_cache(maxsize=65536)
def _forenames(short: str, full: str) -> Words:
    """The forenames, and after them any further initials that only `$b` has."""
    initials, names = _given_names(short), _given_names(full)
    if not all(map(same_word, initials, names)):
        return names
    fuller = [b if stands_for(a, b) else a for a, b in zip(initials, names, strict=False)]
    return (*fuller, *initials[len(fuller) :], *names[len(fuller) :])


def _given_names(value: str) -> Words:
    words = without_stop(unbracket(value)).replace("-", " ").split()
    kept = words_of(" ".join(word for word in words if word not in PARTICLES))
    return tuple(word + "." if len(word) == 1 else word for word in kept)


def _name_words(text: str) -> Words:
    """`Цзэ-дун` is `Цзэдун`, and `Петров-Шапошников` is one word."""
    return words_of(text.replace("-", ""))


@lru_cache(maxsize=16384)
def _addition(value: str) -> Name:
    """What one `$c` says of a person."""
    said = Name("person", "", ())
    for piece in split_outside(without_stop(unbracket(value)), ";"):
        piece = piece.strip()
        words = words_of(piece)
        kin = [_kinship().get(fold(part).strip(" ."), "") for part in piece.split(",")]
        if any(kin):
            said = said._replace(kin=max(kin))
            words = tuple(word for word in words if word.rstrip(".") not in _kinship())
        ranks = tuple(filter(_is_rank, words))
        if number := ordinal_number(piece):
            said = said._replace(number=str(number))
        elif looks_like_name(piece) and words and not any(kin) and not _is_rank(words[0]):
            said = said._replace(byname=said.byname or _name_words(piece))
        else:
            notes = tuple(word for word in _distinctive(words) if word not in ranks)
            said = said._replace(ranks=said.ranks + ranks, notes=said.notes + notes)
    return said


def _corporate(field: DataField, kind: Kind) -> Name:
    """Units run together, as they print alike whether one subfield holds them or several."""
    is_meeting = kind == "body" and field.indicators[:1] == "1"
    words: Words = ()
    numbers, dates, qualifiers, units = [], [], [], []
    for code, value in field.subfields:
        if code == "f":
            dates.append(value)
        elif code == "d" and kind == "body":
            numbers.append(" ".join(words_of(value)))
        elif code in ("c", "d") or (code == "e" and kind == "body"):
            qualifiers.append(unbracket(value))
        elif code.isalpha():
            name, stored = unit_name(value, _STYLE)
            first, _, rest = name.partition(" ")
            if is_meeting and rest and (number := ordinal_number(first)):
                name = rest
                numbers.append(str(number))
            starts = [0] if code not in "agh" else []
            starts += [len(words_of(name[: stop.end()])) for stop in _UNIT_END.finditer(name)]
            units += [len(words) + start for start in starts]
            words += words_of(name)
            qualifiers += stored
    holder: Words = ()
    notes: set[str] = set()
    for piece in (p.strip() for text in qualifiers for p in re.split(";| : ", text)):
        if is_life_span(piece):
            dates.append(piece)
        elif number := ordinal_number(piece):
            numbers.append(str(number))
        elif person := office_holder(piece, dated=False):
            holder = words_of(" ".join(person))
        else:
            notes.update(_distinctive(words_of(without_stop(piece))))
    # The last dates are the named unit's own; those of the units above it must simply be equal.
    numbers += [" ".join(words_of(text)) for text in dates[:-1]]
    return Name(
        kind,
        "".join([word if word.isdecimal() else word[0] for word in words]),
        words,
        lifetime(dates[-1] if dates else ""),
        ";".join(filter(None, numbers)),
        byname=holder,
        notes=_sorted(notes),
        units=tuple(units),
    )


def _sorted(words: set[str]) -> Words:
    return tuple(sorted(words)) if words else ()


def _distinctive(words: Words) -> list[str]:
    return [word for word in words if word.rstrip(".") not in _listed("commonplace")]


def _is_rank(word: str) -> bool:
    ranks = _ranks()
    cut_short = is_cut(word) and len(word) > 3 and any(stands_for(word, rank) for rank in ranks)
    return cut_short or word.rstrip(".") in ranks


@cache
def _ranks() -> frozenset[str]:
    return _listed("career").union(table("names")["titles"], table("names")["clergy"])


@cache
def _listed(what: str) -> frozenset[str]:
    return frozenset(table("identity")[what].split())


@cache
def _kinship() -> dict[str, str]:
    return {word: word for word in table("names")["kinship"]} | dict(table("identity")["kinship"])
