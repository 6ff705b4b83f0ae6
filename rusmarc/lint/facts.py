"""What a fix loses of a field. No rule is asked: the old field is compared with the new one.

A word or number is kept if it is still there, is spelt out, or has become a code that means the
same. Case, punctuation, subfield codes and the shape of a letter are not facts.
"""

import html
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import cycle, starmap
from typing import NamedTuple

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.editing import WORDING
from rusmarc.access_points.roles import code_meaning
from rusmarc.access_points.style import Style
from rusmarc.language.abbreviations import spell_out
from rusmarc.language.initials import initials_agree
from rusmarc.language.letters import fold, without_invisible
from rusmarc.language.lookalikes import as_cyrillic, latin_numerals
from rusmarc.language.numerals import ORDINAL_ENDING, from_roman, ordinal_in_words
from rusmarc.language.places import stems
from rusmarc.records.field import DataField, Subfields
from rusmarc.tables import table

# A number with its ending, a word, or a sign that says something of a date. Then what follows it.
_FACT = re.compile(rf"((\d+)(?:{ORDINAL_ENDING})?|([^\W\d_]+|[?†]))(?=(\.?[-/]|\.|))")
_LITERAL_DELIMITER = re.compile(r"\$[a-z0-9]")
_MARKS = re.compile(r"[\W_]+")
_CONTROLS = re.compile("([\x80-\x9f]+)")
_LONGEST_ROLE = 8  # words
_LONGEST_BARE_ABBREVIATION = 5  # letters, as in `архим` with no stop
_PAGES = ("utf-8", "cp1251", "cp866", "koi8-r", "cp1252")


class _Fact(NamedTuple):
    key: str  # as it is compared
    text: str
    mark: str  # the stop or hyphen after it


def lost_facts(
    old: DataField, new: DataField, style: Style, *, any_ending: bool = False
) -> list[str]:
    """The words and numbers of the old field that the new one lacks, as the old one has them.

    With `any_ending`, a word that has only been inflected counts as kept.
    """
    if old.tag not in DEFINITIONS:  # a linking field, whose fixes only move delimiters
        same = _MARKS.sub("", old.content) == _MARKS.sub("", new.content)
        return [] if same else [old.line]
    before, after = _subfields(old), _subfields(new)
    gone = [subfield for subfield in before if subfield not in after]
    came = [subfield for subfield in after if subfield not in before]
    lost: list[str] = []
    inflected: set[str] | None = None
    brought = [_keys(value) for _, value in came] if gone else []
    for code, value in gone:
        # Most fixes only respace a subfield, or move it.
        if _keys(value) in brought or not (missing := _missing(code, value, came, new, style)):
            continue
        if any_ending:
            inflected = _new_stems(gone, came) if inflected is None else inflected
            missing = [at for at in missing if stems(_keys(value)[at]) not in inflected]
        if missing and DEFINITIONS[new.tag].kind == "person":
            missing = _not_in_full(value, missing, new, style)
        if missing and not any(_is_misread(value, other) for _, other in came):
            lost += _phrases(_facts(value), missing)
    return lost


def is_reworded(old: DataField, new: DataField) -> bool:
    """Whether the name has gained or lost a word. A doubled subfield counts once."""
    gone, came = (
        [fact for value in _wording(one) - _wording(other) for fact in _facts(value)]
        for one, other in ((old, new), (new, old))
    )
    # A subfield that had no proper code had its words all the same.
    if not all(code.isascii() for code, _ in old.subfields) or len(old.indicators) > 2:
        return False
    if _texts(gone) == _texts(came):
        return False
    return _spelling(gone) != _spelling(came) and not any(
        _is_misread(value, other)
        for _, value in _wording_pairs(old, new)
        for _, other in _wording_pairs(new, old)
    )


def parts_initials_from_forenames(old: DataField, new: DataField) -> bool:
    """Whether the fix rewrites initials, and they then stand for other forenames than `$g` has."""
    if not (forenames := new.get("g")) or DEFINITIONS[new.tag].kind != "person":
        return False
    initials, before = new.get("b"), old.get("b")
    if initials == before or _MARKS.sub("", initials) == _MARKS.sub("", before):
        return False
    return not initials_agree(initials, forenames)


def _subfields(field: DataField) -> Subfields:
    """With any text that stands before the first of them."""
    text = len(field.indicators) > 2 and re.sub(r"\A[\d #|]{0,2}", "", field.indicators)
    return (("", text), *field.subfields) if text else field.subfields


def _wording(field: DataField) -> set[str]:
    return {value for code, value in field.subfields if code in WORDING}


def _wording_pairs(field: DataField, other: DataField) -> list[tuple[str, str]]:
    return [s for s in field.subfields if s[0] in WORDING and s not in other.subfields]


def _spelling(facts: Sequence[_Fact]) -> list[str]:
    """The words, with each number's ending, and Roman numerals in any letters alike."""
    return sorted(as_cyrillic(_as_numeral(fact.text)).lower() for fact in facts)


@lru_cache(maxsize=4096)
def _facts(text: str) -> tuple[_Fact, ...]:
    text = _LITERAL_DELIMITER.sub(" ", without_invisible(text))
    return tuple(starmap(_fact, _FACT.findall(unicodedata.normalize("NFC", text))))


@lru_cache(maxsize=8192)
def _fact(text: str, number: str, word: str, mark: str) -> _Fact:
    return _Fact(number or fold(as_cyrillic(word.upper())), text, mark)


@lru_cache(maxsize=4096)
def _keys(text: str) -> tuple[str, ...]:
    return tuple([fact.key for fact in _facts(text)])


def _missing(
    code: str, value: str, came: Sequence[tuple[str, str]], new: DataField, style: Style
) -> list[int]:
    """The places of the subfield's facts that the new field has in no form."""
    facts = _facts(value)
    spare: dict[str, int] = {}
    for new_code, text in new.subfields:
        for key in _keys(text) if _may_hold(new_code, code) else ():
            spare[key] = spare.get(key, 0) + 1
    missing = []
    for at, fact in enumerate(facts):
        if spare.get(fact.key):
            spare[fact.key] -= 1
        else:
            missing.append(at)
    if not missing:
        return []
    fresh = [fact for _, text in came for fact in _facts(text)]
    kept = set(_spelt_out(facts, missing, fresh, style))
    if not kept.issuperset(missing):
        kept.update(
            _said_by_code(code, facts), _made_codes(facts, new, style), _same_numbers(facts, fresh)
        )
    return [at for at in missing if at not in kept]


def _new_stems(gone: Sequence[tuple[str, str]], came: Sequence[tuple[str, str]]) -> set[str]:
    """The stems of the words that a fix brought. Initials and numbers have none."""
    had, has = ([key for _, text in side for key in _keys(text)] for side in (gone, came))
    return {stems(key) for key in _surplus(has, had) if key.isalpha() and len(key) > 2}


def _surplus(has: Sequence[str], had: Sequence[str]) -> set[str]:
    """The keys that the first has more often than the second."""
    counts = dict.fromkeys(has, 0)
    for key in has:
        counts[key] += 1
    for key in had:
        counts[key] = counts.get(key, 0) - 1
    return {key for key, count in counts.items() if count > 0}


def _may_hold(code: str, old_code: str) -> bool:
    """A word of the name is not kept by its like in a link or a library's own subfield."""
    return code == old_code or code in WORDING or old_code not in WORDING or code in "4pr"


def _said_by_code(code: str, facts: Sequence[_Fact]) -> list[int]:
    words = table("facts")["said_by_code"].get(code, "").split()
    # Alone such a word is all that the subfield says, and with a capital it is an initial.
    return [at for at, fact in enumerate(facts) if fact.text in words and len(facts) > 1]


def _made_codes(facts: Sequence[_Fact], new: DataField, style: Style) -> Iterator[int]:
    """The words that name a role whose code the new field has."""
    codes = new.get_all("4")
    for start in range(len(facts) if codes else 0):
        for stop in range(start + 1, min(start + _LONGEST_ROLE, len(facts)) + 1):
            if facts[stop - 1].key.isdecimal():
                break
            phrase = " ".join([fact.text for fact in facts[start:stop]])
            if code_meaning(phrase, style.own_roles) in codes:
                yield from range(start, stop)


def _same_numbers(facts: Sequence[_Fact], fresh: Sequence[_Fact]) -> Iterator[int]:
    """The numbers that are written another way: `XVII`, `17`, `семнадцатая`."""
    numbers = {_number(fact.text, fact.key) for fact in fresh} - {None}
    for at, fact in enumerate(facts if numbers else ()):
        if _number(fact.text, fact.key) in numbers:
            yield at
            if re.fullmatch(f"-{ORDINAL_ENDING}", "".join(["-", *_texts(facts[at + 1 : at + 2])])):
                yield at + 1
        elif ordinal_in_words(" ".join(_texts(facts[at : at + 2]))) in numbers:
            yield from (at, at + 1)


@lru_cache(maxsize=4096)
def _number(text: str, key: str) -> int | None:
    if key.isdecimal():
        return int(key) if len(key) < 10 else None
    return from_roman(_as_numeral(text)) or ordinal_in_words(text)


def _as_numeral(text: str) -> str:
    return latin_numerals(text, numeral_expected=True)


def _spelt_out(
    facts: Sequence[_Fact], missing: Sequence[int], fresh: Sequence[_Fact], style: Style
) -> Iterator[int]:
    """The abbreviations whose letters run, in order, through words that the fix brought."""
    order = [fact.key for fact in fresh]
    if not (words := _surplus(order, [fact.key for fact in facts])):
        return
    for short, _ in style.abbreviations:  # a library's own may stand for anything
        yield from (at for at in missing if facts[at].key in _keys(short))
    for at in missing:
        start, stop = at, at + 1
        while start and facts[start - 1].mark[-1:] in ("-", "/"):
            start -= 1
        while stop < len(facts) and facts[stop - 1].mark[-1:] in ("-", "/"):
            stop += 1
        fact, is_part = facts[at], stop - start > 1
        if fact.key.isalpha() and (fact.mark or is_part or _may_be_short(fact.text)):
            # `ун-т` is one word, and `науч.-исслед.` is two.
            firsts = {at, start, max(start, at - 1)}
            shorts = ["".join([part.key for part in facts[first : at + 1]]) for first in firsts]
            # Only `СПб.` and `ЦГБ` stand for several words.
            reach = max(1, sum(map(str.isupper, fact.text)) * 2 - 1)
            runs = ["".join(order[n : n + reach]) for n, key in enumerate(order) if key in words]
            if any(_runs_through(short, run) for short in shorts for run in runs):
                yield at


def _may_be_short(word: str) -> bool:
    """Whether a word with no stop may be an abbreviation: `архим`, `ЦГБ`, `СПб`."""
    if word.islower():
        return len(word) <= _LONGEST_BARE_ABBREVIATION
    return not (word.istitle() and len(word) > 2) and not from_roman(word)


def _runs_through(short: str, full: str) -> bool:
    # A doubled last letter marks a plural: `вв.`, `свв.`
    short = short[:-1] if short[-2:-1] == short[-1] else short
    letters = iter(full)
    return short[0] == full[0] and all(letter in letters for letter in short)


def _not_in_full(value: str, missing: Sequence[int], new: DataField, style: Style) -> list[int]:
    """Those that the field did not have in full already: `А.` beside `$gАлександр`."""
    with_initials = len(_keys(new.get("b")))
    forenames = [key for key in _keys(new.get("b")) if len(key) > 2]
    forenames += _keys(new.get("g"))[with_initials:]
    qualifiers = {key for text in new.get_all("c") for key in _keys(text)}
    facts, left = _facts(value), []
    for at in missing:
        fact = facts[at]
        if fact.text.istitle() and len(fact.key) < 3:
            if full := next((name for name in forenames if name.startswith(fact.key)), None):
                forenames.remove(full)
                continue
        elif qualifiers and (fact.mark or facts[at - 1].mark == "-"):
            # Letters alone would take `св.`, a saint, for `священник`.
            phrase = next((p for p in re.split("[,;()]", value) if fact.text + fact.mark in p), "")
            spelt = _keys(spell_out(phrase.strip(), "person", None, style.abbreviations).certain)
            if fact.key not in spelt and spelt and qualifiers.issuperset(spelt):
                continue
        left.append(at)
    return left


def _is_misread(garbled: str, text: str) -> bool:
    """Whether the first is the second's bytes read in another code page, or its HTML."""
    if "&" in garbled and _keys(html.unescape(garbled)) == _keys(text):
        return True
    if garbled.isascii() or text.isascii() or len(garbled) < len(text):
        return False
    return not _as_bytes(garbled).isdisjoint(_as_bytes(text))


def _as_bytes(text: str) -> set[bytes]:
    # Windows passes the bytes that a page leaves undefined through as control characters.
    found, pieces = set(), _CONTROLS.split(text)
    for page in _PAGES:
        try:
            found.add(b"".join(map(str.encode, pieces, cycle([page, "latin-1"]))))
        except UnicodeError:
            continue
    return found


def _texts(facts: Sequence[_Fact]) -> list[str]:
    return [fact.text for fact in facts]


def _phrases(facts: Sequence[_Fact], places: Sequence[int]) -> list[str]:
    """The facts at these places, with neighbours joined."""
    phrases: list[str] = []
    for n, at in enumerate(places):
        text = facts[at].text + facts[at].mark
        if n and places[n - 1] == at - 1:
            phrases[-1] += text if phrases[-1][-1] in "-/" or text[0] == "?" else " " + text
        else:
            phrases.append(text)
    return [phrase.rstrip("-/") for phrase in phrases]
