"""Reads the statements of responsibility in 200: who is named, and in what role."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from rusmarc.access_points.roles import AUTHOR, OwnRoles, role_words
from rusmarc.language.initials import INITIALS, PARTICLE_RUN
from rusmarc.language.letters import LOWER, UPPER, WORD, composed, fold, without_invisible
from rusmarc.language.lookalikes import as_cyrillic
from rusmarc.language.patterns import lazy_pattern

_STATEMENT = lazy_pattern("\x1f[fg]([^\x1f]*)")
_FIRST_STATEMENT = lazy_pattern("\x1f(?:f([^\x1f;]*)|[cg])")
_PART = rf"[{UPPER}][{LOWER}]+"
_SURNAME = rf"(?:[{UPPER}]['’])?{_PART}(?:-?{_PART})?"
_NAME = lazy_pattern(
    rf"(?<![\w-])(?:({INITIALS}){PARTICLE_RUN} ?({_SURNAME})(?![\w.]\w)"
    rf"|({_SURNAME}),? ((?>{INITIALS}))(?! ?{_PART}))"
)
_IN_FULL = lazy_pattern(
    rf"[\s,\[]*(?:и )?(({_PART}(?: {_PART}(?:ич|на))?) ({_SURNAME}))(?= ?[,;\]]| и |\.?$)"
)
_GOES_ON = lazy_pattern(r" ?[^\W\d]{2}")
_CUT_WORD = lazy_pattern(r"\w{3}")
_BETWEEN_NAMES = lazy_pattern(r"[\s,.\[\]]*(?:(?:и|і|та|and) )?")
_OLD_LETTERS = str.maketrans({"ѣ": "е", "і": "и", "ѳ": "ф", "ѵ": "и"})
_ODD_LETTER = lazy_pattern("[^ -@\\[\\]А-яЁё«»—–’†№]")
_ENDING = lazy_pattern("(?:[иыо]й|[ая]я|[аяьйое]|(?<=..)(?:ец|ок|ек))$")
_CASE_ENDING = "(?:[ео]?[цк])?(?:[аяуюеыийьо]|[оеа]го|[ое]му|[оеыи]м|[оеыи][йюх]|ая|ую|ые)?"
_LONGEST_ROLE = 3  # words
MOST_AUTHORS = 3  # under a name heading
_EDITOR = "340"


@dataclass(eq=False, slots=True)
class Named:
    surname: str
    initials: str
    text: str
    entry: str  # the surname as a field with forenames holds it
    in_full: bool  # it has forenames for initials, and two such words may be no person's name

    @property
    def plain(self) -> str:
        """The surname as it is compared. Few need it, as most stand in a field as they are."""
        return _plain_again(self.surname)


def _named(surname: str, initials: str, text: str) -> Named:
    return Named(surname, initials, text, f"\x1fa{surname}\x1f", "." not in initials)


@lru_cache(maxsize=64)  # titles seldom repeat, but several rules ask about each
def authors(title: str) -> tuple[Named, ...]:
    """Those whom the first statement names, if it opens with names and gives them no role."""
    match = _FIRST_STATEMENT.search(title)
    # After `$c` it is another author's work, which has a linking field of its own.
    return _opening_names(match[1]) if match and match[1] else ()


@lru_cache(maxsize=4096)
def _opening_names(statement: str) -> tuple[Named, ...]:
    found, end = [], 0
    while end < len(statement) and (name := _NAME.match(statement, _next_name(statement, end))):
        initials = name[1] or name[4]
        # Three letters before a stop are as likely a role: `Рис. В. Лебедева`.
        if _CUT_WORD.search(initials):
            break
        found.append(_named(name[2] or name[3], initials, name[0]))
        end = name.end()
    while not found or found[0].in_full:
        if not (full := _IN_FULL.match(statement, end)):
            break
        found.append(_named(full[3], full[2], full[1]))
        end = full.end()
    # A role after the names, or more of the last name, makes it something else.
    rest = statement[end:]
    if found and rest and (_GOES_ON.match(rest) or _roles(rest)):
        return ()
    return tuple(found)


def _next_name(statement: str, at: int) -> int:
    between = _BETWEEN_NAMES.match(statement, at)
    return between.end() if between else at


@lru_cache(maxsize=64)
def each_author(title: str) -> tuple[Named, ...]:
    """As `authors`, also where some have initials and others forenames. Some may be no persons."""
    match = _FIRST_STATEMENT.search(title)
    pieces = re.split(r",| и ", match[1]) if match and match[1] and authors(title) else ()
    one_by_one = tuple(name for piece in pieces for name in _opening_names(piece.strip()))
    return max(authors(title), one_by_one, key=len)


def many_authors(title: str) -> int:
    """How many authors 200$f shows there to be, if too many for a name heading; else 0."""
    named = authors(title)
    # It says `[и др.]` only of four or more.
    if (
        "[и др" in title
        and named
        and title.partition(named[-1].text)[2].lstrip(" .").startswith("[и др")
    ):
        return max(len(named), MOST_AUTHORS + 1)
    count = len({name.plain for name in named}) if len(named) > MOST_AUTHORS else 0
    return count if count > MOST_AUTHORS else 0


def plain(text: str) -> str:
    """Text as surnames are compared in it: folded, and in today's letters."""
    if _ODD_LETTER.search(text):
        text = fold(as_cyrillic(composed(without_invisible(text)))).translate(_OLD_LETTERS)
    return fold(text).replace("э", "е").replace("ъ", "")


_plain_again = lru_cache(maxsize=256)(plain)  # for texts that are compared with many others


def find_surname(surname: str, text: str) -> int:
    """Where the surname stands, in any case, in plain text; -1 if nowhere."""
    if surname[:-2] not in text:  # no ending is longer
        return -1
    ending = len(surname) > 3 and _ENDING.search(surname, len(surname) - 2)
    stem = surname[: ending.start()] if ending else surname
    at = text.find(stem) if stem else -1
    while at >= 0:
        if not text[at - 1 : at].isalpha() and _AFTER_STEM.match(text, at + len(stem)):
            return at
        at = text.find(stem, at + 1)
    return -1


_AFTER_STEM = lazy_pattern(rf"{_CASE_ENDING}(?![^\W\d])")


def roles_of(surname: str, title: str, own: OwnRoles) -> tuple[str, list[str]]:
    """The statement that gives this person a role, and the role's codes."""
    surname = plain(surname)
    for statement, compared in _statements(title):
        if (at := find_surname(surname, compared)) < 0:
            continue
        # Words before an earlier name hold for this one too, if nothing new comes between.
        before = _own_forenames().sub("", statement[:at])
        for words in reversed(_NAME.sub("|", before).split("|")):
            if codes := _roles(words, own):
                return statement.strip(" []"), codes
            if not _BETWEEN_NAMES.fullmatch(words):
                break
    return "", []


@lru_cache(maxsize=1)  # each of an item's fields is looked for in turn
def _statements(title: str) -> list[tuple[str, str]]:
    """Each statement of responsibility, and its plain text."""
    values = _STATEMENT.findall(title)
    pieces = ";".join(values).replace("ъ", "").split(";") if values else ()
    return [(statement, plain(statement)) for statement in pieces]


@cache
def _own_forenames() -> re.Pattern[str]:
    return re.compile(rf"(?:{INITIALS} ?|{_PART} ){{1,2}}$")


@lru_cache(maxsize=1024)
def _roles(text: str, own: OwnRoles = ()) -> list[str]:
    words, known = WORD.findall(fold(text)), role_words(own)
    codes, at = [], 0
    while at < len(words):
        for size in range(_LONGEST_ROLE, 0, -1):
            if code := known.get(" ".join(words[at : at + size])):
                break
        codes += [code] if code and code != AUTHOR else []
        at += size if code else 1
    # `перевод под редакцией` names the editor alone.
    return [_EDITOR] if "под" in words and _EDITOR in codes else list(dict.fromkeys(codes))
