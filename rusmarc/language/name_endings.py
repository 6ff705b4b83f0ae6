"""What the ending of a word says of it: surname, patronymic, or neither."""

import re
from functools import cache

from rusmarc.language.morphology import is_known_as
from rusmarc.tables import table


@cache
def endings(kinds: str, groups: str = "masc femn either") -> tuple[str, ...]:
    """The endings under these keys, in these parts of `name_endings.toml`. Blanks part both."""
    lists = [table("name_endings")[group] for group in groups.split()]
    return tuple(e for listed in lists for k in kinds.split() for e in listed.get(k, "").split())


# At the end of a text, in a word of five letters or more: `Ильич`, `Анна Львовна`.
PATRONYMIC = re.compile(rf"(?:{'|'.join(endings('patronymic'))})(?<=\w{{5}})$")


def has_surname_ending(word: str, groups: str = "masc femn either") -> bool:
    """Whether the word ends as a surname does, after two letters or more: `Белов`, not `Лев`."""
    return word[2:].replace("ё", "е").endswith(endings("surname usual_surname", groups))


def is_surname(word: str) -> bool:
    """Whether a word that stands alone is surely a surname: `Пушкин`, but not `Августин`."""
    if " " in word or not has_surname_ending(word) or is_known_as(word, "Name"):
        return False
    return not word.endswith(endings("also_forename")) or is_known_as(word, "Surn")


def is_only_forename(word: str) -> bool:
    """Whether the dictionary has the word as a forename and not as a surname: `Анна`."""
    return is_known_as(word, "Name") and not is_known_as(word, "Surn")


def may_be_misplaced(forenames: str) -> bool:
    """Whether stored forenames seem to hold a surname, or to begin with the patronymic."""
    words = forenames.split()
    if any(map(is_surname, words)):
        return True
    if not words or is_known_as(words[0], "Name"):
        return False
    return bool(PATRONYMIC.search(words[0])) or (len(words) == 1 and is_known_as(words[0], "Surn"))
