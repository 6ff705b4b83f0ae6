"""Surnames and forenames in the genitive, and their nominative."""

from rusmarc.language.letters import fold
from rusmarc.language.morphology import is_known_as, known_parses
from rusmarc.language.patterns import lazy_pattern

_OF_A_MAN = lazy_pattern("(?<=..)(?:(?<=[оеё]в)|(?<=[иы]н)|(?<=ич)|(?<=[ую]к))а$")
_OF_A_WOMAN = lazy_pattern("(?<=..)(?:(?<=[оеё]в)|(?<=[иы]н)|(?<=[сц]к))ой$")
_FORENAMES = lazy_pattern(r"(\w+) (\w+(?:ича|вны|чны))")
_ONLY_OF_A_WOMAN = lazy_pattern("(?:ин|ын|[аиунч]ков|[аеиь]ев)ой$")


def nominative_surname(word: str, *, man: bool = False, governed: bool = False) -> str | None:
    """The nominative of a surname that must be in the genitive; None if it need not be.

    `man`: the bearer is a man. `governed`: the word is known to follow one that takes the genitive.
    """
    *first, last = word.split("-")
    if not (mended := _nominative(last, man, governed)):
        return None
    return "-".join([*(_nominative(part, man, True) or part for part in first), mended])


def nominative_forenames(text: str) -> str:
    """`Ивана Петровича` as `Иван Петрович`. Without such a patronymic the text is left."""
    match = _FORENAMES.fullmatch(text) if text.endswith(("а", "ы")) else None
    if not match:
        return text
    sex, patronymic = ("masc", match[2][:-1]) if text[-1] == "а" else ("femn", match[2][:-1] + "а")
    names = [p.lemma for p in known_parses(fold(match[1])) if {"Name", "gent", sex} <= p.tags]
    return f"{names[0].capitalize()} {patronymic}" if names else text


def _nominative(word: str, man: bool, governed: bool) -> str | None:
    if word.endswith("ого"):
        if _is_name(word):
            return None
        if _is_name(word[:-3] + "ой", "masc") and not _is_name(word[:-3] + "ий", "masc"):
            return word[:-3] + "ой"
        if word.endswith(("ского", "цкого", "ького")):
            return word[:-3] + "ий"
        return word[:-3] + "ый" if governed or _is_name(word[:-3] + "ый", "masc") else None
    if _OF_A_WOMAN.search(word):
        # Полевой and Донской are men.
        woman = word[:-2] + ("ая" if word[-3] == "к" else "а")
        by_ending = _ONLY_OF_A_WOMAN.search(word) or (
            word[-3] == "в" and is_known_as(word[:-2], "Surn")
        )
        sure = (governed or by_ending) and not _is_name(word, "masc")
        return woman if sure and not man else None
    if _OF_A_MAN.search(word):
        # Щербина may be a man too.
        return word[:-1] if governed or (man and word[-2] == "в" and _is_name(word[:-1])) else None
    if governed and word[-1:] in ("а", "я") and not _is_name(word):
        lemmas = [p.lemma for p in known_parses(fold(word)) if {"Surn", "gent", "masc"} <= p.tags]
        return lemmas[0].capitalize() if lemmas and lemmas[0] != fold(word) else None
    return None


def _is_name(word: str, *tags: str) -> bool:
    """Whether the dictionary has the word in the nominative: any word may be someone's surname."""
    return any({"nomn", *tags} <= parse.tags for parse in known_parses(fold(word)))
