"""A person's name as people type it: `прот. А. Свирелин`, `Альберт Лиханов`, `Кинг Стивен`."""

import re

from rusmarc.language.initials import INITIALS, PARTICLE_RUN, are_initials, with_stops
from rusmarc.language.letters import HAS_CYRILLIC, UPPER, WORD, fold
from rusmarc.language.morphology import is_known_as, known_parses
from rusmarc.language.name_endings import PATRONYMIC, has_surname_ending, is_surname
from rusmarc.language.numerals import from_roman
from rusmarc.language.personal_names import is_rank
from rusmarc.tables import phrase_list, table, word_list

_WORD = rf"[{UPPER}][\w’'`-]+"
# `А. С. Пушкин`, `Вячеслав Вс. Иванов`, `Л. ван Бетховен`, `Г. Гарсиа Маркес`
_INITIALS_FIRST = re.compile(
    rf"((?:{_WORD} )?{INITIALS}(?:[{UPPER}](?= ))?{PARTICLE_RUN}) ?"
    rf"((?:[дd][’'])?{_WORD}(?: {_WORD})?)"
)
# Slips of typing, and what they stand for.
_SLIPS = (
    # `Ковалева - Огородникова`
    (re.compile(rf"^({_WORD}\w)(?: - ?|- )(?=[{UPPER}]\w\w)"), r"\1-"),
    # `Желязны (Зилазни) Р.`
    (re.compile(rf"^({_WORD}(?: {_WORD})?) ?(\({_WORD}\)),? ({INITIALS})$"), r"\1, \3 \2"),
    # `Пушкин А С`, `Свифт Дж`, `А Фроссар`. `Карл X` has a numeral.
    (re.compile(rf"^({_WORD}) ([А-Я]) ([А-Я])$"), r"\1 \2. \3."),
    (re.compile(rf"^({_WORD}) (Дж|[А-ТФЦЧЭЮЯ])$"), r"\1 \2."),
    (re.compile(rf"^([А-Я]) (?={_WORD}(?:,|$))"), r"\1. "),
    # `Пушкин А. С. 1799-1837`
    (re.compile(r"(?<=[^\W\d]|\.) (\d{4} ?[-–—] ?(?:\d{4})?)$"), r" (\1)"),
    # `Иванов И. И. проф.`, but not `Бетховен Л. ван`
    (re.compile(rf"(?<=[ .][{UPPER}]\.)(?!{PARTICLE_RUN}$) (?=[а-я]{{4}})"), ", "),
)
_BEFORE_NAME = re.compile(r"((?:[^\W\d]+\.?-)?[^\W\d]+)(\. ?|,? )")
_PARTICLE_BETWEEN = re.compile(rf"({_WORD}(?: {_WORD})? (?:де|фон|ван|de|von|van)) ({_WORD})")
_AS_RUSSIAN = str.maketrans("іїєґІЇЄҐ", "ииегИИЕГ")
# `Кураев` is a surname after any forename; `Саровский` and `Сирин` may be bynames.
_SURE_SURNAME = re.compile(r"(?:[оеё]ва?|енко)$")


def in_heading_order(text: str) -> str:
    """The text with slips of typing mended, and the name before its qualifiers."""
    text = _titles_last(text)
    for slip, meant in _SLIPS:
        text = slip.sub(meant, text)
    return text


def _titles_last(text: str) -> str:
    """The text with the ranks and degrees that open it moved behind the name."""
    at = 0
    while (word := _BEFORE_NAME.match(text, at)) and _is_title(word, text[word.end() :]):
        at = word.end()
    titles, name = text[:at].strip(" ,"), text[at:]
    see, _, rest = name.partition(" ")
    if not titles or not name[:1].isupper() or are_initials(name) or from_roman(see):
        return text
    # `митрополит Сурожский Антоний`
    if see.endswith(("ский", "цкий")) and is_forename(rest.partition(" ")[0]) and _is_high(titles):
        return f"{rest}, {titles.lower()} {see}"
    return f"{name}, {titles.lower()}"


def uninverted(entry: str, additions: tuple[str, ...], formal: bool) -> tuple[str, str]:
    """Surname and forenames of a name typed with no comma; the name whole if it has no surname.

    A `formal` text has qualifiers in brackets, as a heading does, and is likely to be in order.
    """
    if fold(entry) in phrase_list("typed", "direct_names"):
        return entry, ""
    if match := _INITIALS_FIRST.fullmatch(entry):
        first = match[1].partition(" ")[0]
        # `Рим. Конвенция` and `Гос. Эрмитаж` begin with no initial.
        is_word = re.fullmatch(r"[А-ЯЁ]\w\w\.", match[1]) and not is_surname(match[2])
        if ("." in first or not is_surname(first)) and not is_word:
            return match[2], with_stops(match[1])
    words = entry.split()
    if any(map(_is_high, additions)) or any(fold(w) in _listed("epithets") for w in words[1:]):
        return entry, ""
    if (match := _PARTICLE_BETWEEN.fullmatch(entry)) and is_forename(words[0]):
        return match[2], match[1]
    if len(words) not in (2, 3) or not all(re.fullmatch(_WORD, word) for word in words):
        return entry, ""
    # `Даниил Галицкий (князь)`
    ranks = {fold(word) for addition in additions for word in WORD.findall(addition)}
    rules = ranks & word_list("bodies", "rulers.titles") and not _SURE_SURNAME.search(entry)
    listed = len(words) == 3 or is_known_as(words[-1], "Surn")
    if (
        _ends_in_surname(words, any(map(is_rank, additions)))
        and not rules
        and (listed or not formal)
    ):
        return words[-1], " ".join(words[:-1])
    if _begins_with_surname(words):
        return words[0], " ".join(words[1:])
    return entry, ""


def forename_out_of_entry(entry: str, initials: str) -> tuple[str, str]:
    """`Вильф Фернандо` and `Ж.` as `Вильф` and `Фернандо Ж.`; `Гарсиа Маркес` stays whole."""
    surname, _, last = entry.rpartition(" ")
    if surname[:1].isupper() and is_forename(last) and not is_known_as(last, "Surn"):
        return surname, f"{last} {initials}"
    return entry, initials


def is_forename(word: str) -> bool:
    if fold(word) in _listed("church_forenames"):
        return True
    return all(is_known_as(part.translate(_AS_RUSSIAN), "Name") for part in word.split("-"))


def _is_title(word: re.Match[str], rest: str) -> bool:
    title, cut = word[1].lower(), "." in word[2]
    if not (_is_one_title(title) or all(_is_one_title(p.rstrip(".")) for p in title.split("-"))):
        return False
    if word[1][0].islower():
        return True
    if cut:
        return len(title) > 3 or title in ("свт", "прп", "dr", "rev", "св", "еп")
    # `Король, И. И.` and `Граф Оскар` are surnames.
    is_long = len(title) > 6 and not is_known_as(title, "Surn")
    return "," not in word[2] and (is_long or bool(_INITIALS_FIRST.match(rest)))


def _is_one_title(word: str) -> bool:
    return fold(word) in _listed("degrees") or is_rank(word)


def _is_high(addition: str) -> bool:
    """Whether the words hold a rank whose bearers are known by their forename."""
    words = re.findall(r"[\w-]+", fold(addition))
    ruler = {"вел", "великий", "великая"}.intersection(words) and is_rank(addition)
    return bool(ruler) or any(word in table("names")["known_by_forename"] for word in words)


def _ends_in_surname(words: list[str], has_rank: bool) -> bool:
    first, last = words[0], words[-1]
    if fold(first) in _listed("surnames_first"):
        return False
    if not HAS_CYRILLIC.match(first):
        return len(words) == 2 and first.istitle() and not last.isupper()
    if len(words) == 3 and PATRONYMIC.search(words[1]) and not is_surname(first):
        return True
    if len(words) == 3 and is_forename(first) and not known_parses(fold(words[1])):
        return is_known_as(last, "Surn")  # `Клайв Стейплз Льюис`
    if not all(map(is_forename, words[:-1])):
        # A forename that the dictionary lacks: `Олесь Гончаров`.
        strange = (
            len(words) == 2 and not has_surname_ending(first) and not known_parses(fold(first))
        )
        return strange and is_surname(last)
    if fold(first) in _listed("church_forenames") and not has_rank:
        listed = is_known_as(last, "Surn") and not last.endswith("ий")
        return listed or bool(_SURE_SURNAME.search(last))
    if PATRONYMIC.search(last) and is_known_as(last, "Patr"):
        return False  # `Алексей Михайлович`
    if is_known_as(last, "Surn") or _SURE_SURNAME.search(last):
        return len(words) == 2 or len(last) > 3
    # A common word is a byname: `Никон Черногорец`, `Эразм Роттердамский`.
    return not known_parses(fold(last))


def _begins_with_surname(words: list[str]) -> bool:
    first, *forenames = words
    if (is_forename(first) and not is_surname(first)) or fold(first) in _listed("surnames_first"):
        return False
    strange = len(words[1]) < 4 or not known_parses(fold(words[1]))
    named = is_forename(words[1]) or (is_surname(first) and strange)
    return named and all(is_forename(w) or PATRONYMIC.search(w) for w in forenames[1:])


def _listed(key: str) -> frozenset[str]:
    return word_list("typed", key)
