"""Capital letters in the Russian name of a body: only its first word and proper names have one."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from rusmarc.access_points.body.kinds import head_of, kind_of, may_name_order, orders, words
from rusmarc.language.letters import fold
from rusmarc.language.morphology import Parse, is_known_as, known_parses
from rusmarc.language.numerals import ordinal_in_words, ordinal_number
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import is_territory, stems
from rusmarc.language.typography import QUOTES, quotations
from rusmarc.tables import phrase_list, word_list

_TOKEN = lazy_pattern(r"\w+(?:-\w+)*|[^\w\s]")
_INNER_CAPITAL = lazy_pattern(r"[ -][А-ЯЁ](?:[а-яё]| )")
# Readings are named after a person: `Ломоносовские чтения`.
_READINGS = lazy_pattern(r"(?<= )([а-яё]+(?:ов|ев|ин))ские(?= чтения)")
_NOT_RUSSIAN = lazy_pattern(r"[^\W\dА-яЁёA-Za-z]|[ъЪ]\b")
_PROPER = frozenset({"Geox", "Name", "Surn", "Patr", "Orgn", "Trad", "Poss"})
_ADJECTIVES = frozenset({"ADJF", "PRTF"})
# `Тверской`, `Кузнецкого`: made from a place or a person, as a rule.
_OF_A_NAME = lazy_pattern(r"(?:с|ц)к(?:ий|ой)$")
# A field of work or those who work in it, in the genitive: `Археологии`, `Писателей`.
_SUBJECT = lazy_pattern(r"(?:и[ияй]|[ие]ки|уры|сти|ства?|[лр]ей|ов|та|ем|ти|ла)$")
_OF_A_THING = lazy_pattern(r"(?:ческ|тельск|[ое]рск|истск|ентск|антск|ерск)(?:ий|ой)$")


def may_have_wrong_capitals(name: str) -> bool:
    """A quick first test, which needs no dictionary."""
    found = _INNER_CAPITAL.search(name) or _always().search(name) or _READINGS.search(name)
    return name[:1].islower() or bool(found)


@lru_cache(maxsize=4096)
def with_right_capitals(name: str) -> str:
    """The name as Russian spelling has it. A word that may be a proper name is left."""
    head = head_of(name) if may_have_wrong_capitals(name) else None
    if not head or _NOT_RUSSIAN.search(name) or is_territory(name):
        return name
    letters = list(name)
    if head.word not in words("capitals.sacred"):
        kept = quotations(name)
        if may_name_order(name):
            kept += [held.span() for held in orders().finditer(name)]
        found = dict(_needless(name, head.end, kept))
        # One sure fault shows a habit, and settles the doubtful words too.
        for at in found if any(found.values()) else ():
            letters[at] = name[at].lower()
    for phrase in _always().finditer(name):
        for word in re.finditer(r"\w+", phrase[0]):
            at = phrase.start() + word.start()
            letters[at] = name[at].upper()
    for named in _READINGS.finditer(name) if " чтения" in name else ():
        if is_known_as(named[1], "Surn") or not known_parses(named[0]):
            letters[named.start()] = name[named.start()].upper()
    if name.partition(" ")[0].islower() and "а" <= name[0] <= "я":
        letters[0] = name[0].upper()
    return "".join(letters)


def _needless(name: str, head_end: int, kept: list[tuple[int, int]]) -> Iterator[tuple[int, bool]]:
    """The places of the capitals that should be small letters, and whether each is sure."""
    tokens = list(_TOKEN.finditer(name))
    texts = [token[0] for token in tokens]
    protected = _in_proper_phrases(texts)
    for n, token in enumerate(tokens):
        word, at = token[0], token.start()
        if kept and any(start <= at < stop for start, stop in kept):
            continue
        if fold(word) in words("capitals.before_namesake"):
            if n and fold(word) in ("имени", "им", "памяти") and texts[n - 1] != ".":
                yield at, True
            return
        if n in protected or not word[0].isalpha() or (word.isupper() and len(word) > 1):
            continue
        if texts[n + 1 : n + 2] == ["."] and (n + 2 < len(texts) or len(word) < 5):
            continue  # an initial, or cut short
        in_lead = at < head_end
        if not in_lead and _is_own_name(texts, n):
            return
        if not word[0].isupper() or _opens(texts, n):
            small = False
        else:
            small = _is_common(word) if in_lead else _is_common_in_tail(texts, n)
        if small:
            # `Фонд Форда` and `Театр на Таганке` have common nouns too.
            is_kind = kind_of(word) or (_is_adjective(texts[n - 1]) and _names_body(texts, n))
            plain = in_lead or is_kind or _lemmas(word) & words("capitals.common_words")
            yield (
                at,
                bool(plain or _is_adjective(word) or _is_linking(word) or _SUBJECT.search(word)),
            )
        if "-" in word and _is_compound(word):
            yield from (
                (at + hyphen.end(), True) for hyphen in re.finditer("-(?=[А-ЯЁ][а-яё])", word)
            )


def _opens(texts: list[str], n: int) -> bool:
    """Whether the word begins a name, and so has a capital by right."""
    if not n:
        return True
    before = texts[n - 1]
    if before == ",":
        # `«Наука», издательство`, or a list of subjects; else another body follows.
        return texts[n - 2][0] not in QUOTES and _names_body(texts, n, "nomn")
    if not before[0].isalnum():
        return True
    ordinal = ordinal_number(before) or ordinal_in_words(before)
    return bool(ordinal) or fold(before).startswith("императорск")


def _is_own_name(texts: list[str], n: int) -> bool:
    """`Издательство Новый мир`: a name that lacks its quotation marks."""
    if not texts[n][0].isupper() or not texts[n - 1][0].isalnum():
        return False
    readings = _readings(texts[n])
    return (
        any("nomn" in parse.tags for parse in readings)
        and not any(parse.tags & {"gent", "PREP", "CONJ"} for parse in readings)
        and not any("PREP" in parse.tags for parse in _readings(texts[n - 1]))
    )


def _is_common_in_tail(texts: list[str], n: int) -> bool:
    """After the kind of body, a capital may begin the name of another body or of a place."""
    word = texts[n]
    if _is_linking(word):
        return True
    noun = _noun_after(texts, n)
    if _names_body(texts, n) and not _is_adjective(texts[n - 1]):
        return False
    if noun != word:
        if not noun or not _is_common(noun) or _lemmas(noun) & _territories():
            return False
        # `Институт Российской истории`
        if _lemmas(word) & words("capitals.nations") and not _names_body(texts, n):
            return True
        # `Музей Серебряного века`: a proper name, begun as one should be.
        if noun.islower() and not _is_adjective(texts[n - 1]):
            return False
    elif _lemmas(word) & _territories():
        return bool(_lemmas(word) & words("capitals.regions")) and _is_adjective(texts[n - 1])
    return _is_common(word)


def _names_body(texts: list[str], n: int, case: str = "") -> bool:
    """Whether the noun here, or after these adjectives, is one body: `Тверской комиссии`."""
    wanted = {"sing", case} - {""}
    lemmas = {parse.lemma for parse in _readings(_noun_after(texts, n)) if wanted <= parse.tags}
    return any(map(kind_of, lemmas - words("subjects")))


def _noun_after(texts: list[str], n: int) -> str:
    return next((word for word in texts[n:] if not _is_adjective(word) and word != "и"), "")


@lru_cache(maxsize=512)
def _is_common(word: str) -> bool:
    """Whether the dictionary has the word, and it is no proper name nor made from one."""
    first, hyphen, _ = word.rpartition("-")
    if hyphen:
        return _is_compound(word) and (_is_common(first) or not _is_of_a_name(first))
    readings = _readings(word)
    if not readings or _lemmas(word) & words("capitals.proper_words"):
        return False
    if kind_of(word) or _lemmas(word) & words("capitals.common_words"):
        return True
    if _is_adjective(word):
        lemma = readings[0].lemma
        proper = any(parse.tags & _PROPER for parse in readings)
        return not proper and not (_OF_A_NAME.search(lemma) and not _is_of_a_thing(lemma))
    return not any(parse.tags & _PROPER for parse in readings)


def _is_of_a_thing(adjective: str) -> bool:
    # `актерский` and `авторский`, but not `Тверской`, `Приморский` and `Ташкентский`.
    thing = _OF_A_THING.search(adjective)
    noun = adjective[:-4]
    return bool(thing) and (
        adjective.endswith(("ический", "тельский"))
        or any(not p.tags & _PROPER and "anim" in p.tags for p in known_parses(noun))
    )


def _is_of_a_name(start: str) -> bool:
    """Whether the first part of a compound adjective is proper: `Волго-`, but not `научно-`."""
    stem = fold(start)[:-1]
    forms = [stem + ending for ending in ("ый", "ий", "ой", "ический", "ия", "а")]
    return not any(map(_is_common, forms))


def _is_compound(word: str) -> bool:
    """`Научно-Исследовательский` or `Музей-Заповедник`: no later part is a proper name."""
    first, *later = word.split("-")
    if fold(first) in words("capitals.before_hyphen") or not first.isalpha() or first.isupper():
        return False
    return _is_common(later[-1]) and all(_is_common(p) or not _is_of_a_name(p) for p in later[:-1])


def _is_adjective(word: str) -> bool:
    readings = _readings(word)
    # The dictionary has `Московском` as a town first.
    likely = readings if "ск" in word[-6:] else readings[:1]
    return any(parse.tags & _ADJECTIVES for parse in likely)


def _is_linking(word: str) -> bool:
    return fold(word) in word_list("audit", "linking_words") or word == "И"


def _readings(word: str) -> tuple[Parse, ...]:
    return known_parses(fold(word.rpartition("-")[2])) if word else ()


def _lemmas(word: str) -> set[str]:
    return {parse.lemma for parse in _readings(word)}


def _in_proper_phrases(texts: list[str]) -> set[int]:
    """The numbers of the words that belong to a phrase such as `Верховного Совета`."""
    found: set[int] = set()
    stemmed = [_stem(word) for word in texts]
    for n, first in enumerate(stemmed):
        for phrase in _phrases().get(first, ()):
            if stemmed[n : n + len(phrase)] == phrase:
                found.update(range(n, n + len(phrase)))
    return found


@lru_cache(maxsize=1024)
def _stem(word: str) -> str:
    return re.sub(r"(?<=\w{3})(?:[ое]му|[ыи]ми?|[ыи]х|[уюь]ю|[ое]м|[ая]х|[ую])$", "", stems(word))


@cache
def _phrases() -> dict[str, list[list[str]]]:
    found: dict[str, list[list[str]]] = {}
    for key in ("capitals.proper_phrases", "capitals.always"):
        for phrase in phrase_list("bodies", key):
            stemmed = [_stem(word) for word in phrase.split()]
            found.setdefault(stemmed[0], []).append(stemmed)
    return found


@cache
def _always() -> re.Pattern[str]:
    """The phrases that have capitals wherever they stand, written with a small letter."""
    phrases = [phrase.split() for phrase in phrase_list("bodies", "capitals.always")]
    forms = [
        f"[{first[0]}{first[0].upper()}]{first[1:]} {last}|{first} {last.title()}"
        for first, last in phrases
    ]
    return re.compile(rf"\b(?:{'|'.join(forms)})\b")


@cache
def _territories() -> frozenset[str]:
    return word_list("places", "territories") | word_list("places", "features")
