"""Towns, regions and countries, and the forms that their names take."""

import re
from functools import cache, lru_cache

from rusmarc.language.letters import fold
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.typography import closing_brackets
from rusmarc.tables import phrase_list, table, word_list

# The ending of a Russian or Ukrainian adjective in the nominative: `Тверская`, `Київська`.
ADJECTIVE = lazy_pattern(r"(?:[ыио]й|[ая]я|[оеы]е|[кгхшщ]ие|ьк[аеі]|(?<![иае])н[аеі])$")
# What `Тверская область` and `Тверской области` differ in.
_ENDING = lazy_pattern(
    r"(?<=\w{3})(?:[ое]го|[оеиы]й|ая|яя|[оеиы]е|и[ия]|[аяыиьйое])\b|(?<=\w\w)[аы]\b"
)
_TOWN_WORD = lazy_pattern(r"(?:города|гор\.|г\.) ?")
_SUFFIXED = "(?:ь|ов|ев|ин|ен|ий|н)?(?:ск|к)"
_ADJECTIVE_ENDING = r"(?:ий|ой|ая|ое|ие)\b"


@lru_cache(maxsize=1024)
def stems(text: str) -> str:
    """A name without its endings, which is the same in the nominative and the genitive."""
    return _ENDING.sub("", fold(text))


def is_town(text: str) -> bool:
    return fold(text) in _listed("towns") or (
        text.istitle()
        and " " not in text
        and text.endswith(tuple(word_list("places", "town_endings")))
    )


def is_country(text: str) -> bool:
    return fold(text) in _listed("countries")


@lru_cache(maxsize=4096)
def is_territory(name: str) -> bool:
    """Whether this is a country, a region or a town, and nothing more."""
    name = closing_brackets(name)[0].split(" — ")[0].split(" - ")[0]
    if not name[:1].isupper():
        return False
    if is_town(name) or is_country(name):
        return True
    terms = word_list("places", "territories")
    first, *rest = words = [word.rstrip(".,") for word in name.split()]
    if not rest or len(words) > 5:
        return False
    if fold(first) in terms and fold(first) != "федерация":
        return all(word[:1].isupper() for word in rest)
    if fold(rest[-1]) not in terms:
        return False
    if name.endswith(f", {rest[-1]}"):
        return True
    if fold(rest[-1]) == "федерация" or rest[-1] == "СССР":
        return fold(name) == "рос. федерация"
    return all(ADJECTIVE.search(w) or f"{w}." in name for w in words[:-1])


def territory_in_genitive(text: str) -> str | None:
    """The territory that the text names in the genitive: `Тверской области`, `города Москвы`."""
    if town := _TOWN_WORD.match(text):
        text = text[town.end() :]
    if listed := _by_stems().get(stems(text)):
        return "Российская Федерация" if listed == "РФ" else listed
    if text.endswith("а") and is_town(text[:-1]):
        return text[:-1]
    first, *rest = text.split(" ")
    if not rest or not first[:1].isupper():
        return None
    if first == "Республики":
        name = " ".join(["Республика", *rest])
    else:
        term = _terms().get(stems(rest[-1]))
        adjectives = [first, *rest[:-1]]
        if not term or not all(word.endswith(("ой", "ого")) for word in adjectives):
            return None
        term = rest[-1] if rest[-1].isupper() else rest[-1][0] + term[1:]
        name = " ".join([*map(_nominative, adjectives), term])
    return name if is_territory(name) else None


def names_town(name: str, town: str) -> bool:
    """Whether a body's name holds this town: as an adjective, after `г.`, or in a compound."""
    name, folded = fold(name), fold(town)
    start = table("places")["adjectives"].get(town.replace("ё", "е"))
    stem = re.escape(folded.rstrip("аяыиоеьэу"))
    adjective = start or (stem if folded.endswith(("ск", "цк")) else stem + _SUFFIXED)
    forms = [rf"{adjective}{_ADJECTIVE_ENDING}", rf"{_TOWN_WORD.pattern}{stem}\w?\b"]
    if folded.endswith(("ск", "цк", "бург", "град")):
        forms.append(rf"{stem}(?!ск|ого|ому|ими|ая|ий|ие|их)[а-я]{{3}}")
    return bool(re.search(rf"(?<![\w-])(?:{'|'.join(forms)})", name))


def _nominative(adjective: str) -> str:
    if adjective.endswith("ой"):
        return adjective[:-2] + "ая"
    return adjective[:-3] + ("ий" if adjective[-4:-3] == "к" else "ый")


@cache
def _listed(key: str) -> frozenset[str]:
    return frozenset(map(fold, phrase_list("places", key)))


@cache
def _by_stems() -> dict[str, str]:
    names = (*phrase_list("places", "towns"), *phrase_list("places", "countries"))
    return {stems(name): name for name in names}


@cache
def _terms() -> dict[str, str]:
    return {stems(term): term for term in word_list("places", "territories")}
