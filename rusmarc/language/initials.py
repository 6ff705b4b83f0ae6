"""What an initial is: reading, spacing and making them."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rusmarc.language.letters import APOSTROPHES, LETTER, LOWER, UPPER, WORD, fold
from rusmarc.language.name_endings import PATRONYMIC
from rusmarc.tables import table

_CONJUNCTIONS: frozenset[str] = frozenset(table("names")["conjunctions"])
PARTICLES = _CONJUNCTIONS.union(table("names")["particles"])
_DIGRAPHS: tuple[str, ...] = tuple(table("names")["digraphs"])

# One capital, or a short cut that ends in a consonant, such as `Дж.`, `Вл.`, `Chr.`
_CUT = rf"[{UPPER}](?:[{LOWER}]?[бвгджзклмнпрстфхцчшb-df-hj-np-tv-xz])?\."
INITIAL = rf"{_CUT}(?:-{LETTER}{{1,2}}\.)*"
INITIALS = rf"(?! )(?: ?{INITIAL})+"  # an initial is slow to compile, so it stands once
# Particles with the blank before each: ` ван дер`.
PARTICLE_RUN = f"(?: (?:{'|'.join(sorted(PARTICLES - _CONJUNCTIONS))})(?= |$))*"

_ONLY_INITIALS = re.compile(INITIALS)
# Initials, the blank after them, and the start of a surname if one follows: `А.С.Пушкин`.
_RUN = re.compile(rf"(?<![\w-])({INITIALS})( ?)(?=([{UPPER}]{LETTER})?)")
_STOP_WITHOUT_BLANK = re.compile(r"\.[^ ]")
_INSIDE_WORD = re.compile(f"[{APOSTROPHES}\u0301]")
_BETWEEN = re.compile(r"\. ?(?=[^-\s])")
# An initial that lacks its stop: the `М` of `В.М`, but not the `О` of `О’Нил`.
_LONE_CAPITAL = re.compile(
    rf"(?<![\w{APOSTROPHES}])([{UPPER}]|Дж)(?![\w.{APOSTROPHES}?\[<…*]|-\w\w)"
)
# `А. С.` or `Александр Сергеевич`: most texts are so, and have no slip.
_SOUND = re.compile(r"(?:[А-Я]\. ?)++|(?:[А-Я][а-я]{2,}+ ?)++")
_SLIPS = (
    (re.compile(rf"(?<!\w)([{UPPER}]),(?= ?[{UPPER}]\b|$)"), r"\1."),  # А,С.
    (re.compile(r"(?<=\w) \.(?!\.)"), "."),  # А .
    (re.compile(r"(?<=\w)\.\.(?!\.)"), "."),  # А..
    (re.compile(r"\. ?- ?(?=\w)"), ".-"),  # И. -Г.
    (re.compile(rf"\.(?=[{LOWER}]{{2}})"), ". "),  # Л.ван
)


@lru_cache(maxsize=8192)
def are_initials(text: str) -> bool:
    """Whether the text is initials alone, or initials and a closing particle."""
    return bool(_ONLY_INITIALS.fullmatch(split_particle(text)[0]))


@lru_cache(maxsize=8192)
def spaced(text: str, gap: str) -> str:
    """The text with `gap` between initials, and a blank between them and a surname."""

    def respace(match: re.Match[str]) -> str:
        run = match[1]
        # `Р.С.Ф.С.Р.` is an acronym; `Рос. Гос.` are words, which keep their blank.
        if run.count(".") < 5 and (gap or not re.search(r"\w{3}", run)):
            run = _BETWEEN.sub("." + gap, run)
        return run + (" " if match[3] else match[2])

    if "." not in text or (gap == " " and not _STOP_WITHOUT_BLANK.search(text)):
        return text
    return _RUN.sub(respace, text)


@lru_cache(maxsize=8192)
def with_stops(text: str) -> str:
    """Initials with their stops put right: `В.М`, `А,С.` and `И. -Г.` are slips."""
    if _SOUND.fullmatch(text):
        return text
    mended = text
    for slip, right in _SLIPS:
        mended = slip.sub(right, mended)
    stopped = _LONE_CAPITAL.sub(r"\1.", mended)
    # Among whole names a lone capital may be a name, as in Korean.
    if are_initials(stopped.strip(" ,")) or "." in text:
        return stopped
    return text


def split_particle(text: str) -> tuple[str, str]:
    """Forenames and their closing particle: `Антуан де`, `Л. ван дер`."""
    words = text.split(" ")
    cut = len(words)
    while cut > 1 and words[cut - 1] in PARTICLES:
        cut -= 1
    return " ".join(words[:cut]), " ".join(words[cut:])


@lru_cache(maxsize=8192)
def initials_of(forenames: str) -> str:
    """`Жан-Жак` gives `Ж.-Ж.`; particles and cuts such as `Вл.` are kept."""
    words = spaced(forenames, " ").split()
    return " ".join(
        word if word in PARTICLES else "-".join(filter(None, map(_initial, word.split("-"))))
        for word in words
    ).strip()


@lru_cache(maxsize=8192)
def name_parts(forenames: str) -> Sequence[str]:
    """Each forename or initial, folded, without particles."""
    return tuple([fold(w) for w in WORD.findall(_joined(forenames)) if w not in PARTICLES])


@lru_cache(maxsize=8192)
def initials_agree(initials: str, forenames: str) -> bool:
    """Whether the initials can stand for these forenames. Either may stop short."""
    short, full = name_parts(initials), name_parts(forenames)
    if all(a[0] == b[0] for a, b in zip(short, full, strict=False)):
        return True
    # `Ж. Р.` for `Жан-Поль Рене`, `С.` for `Уильям Сомерсет`: some forenames have no initial.
    rest = iter(full)
    from_first = short[0][0] == full[0][0] or not PATRONYMIC.search(forenames)
    return from_first and all(any(a[0] == b[0] for b in rest) for a in short)


def _joined(text: str) -> str:
    return _INSIDE_WORD.sub("", text)


def _initial(name: str) -> str:
    if _ONLY_INITIALS.fullmatch(name):
        return name
    letters = WORD.search(name)
    if not letters or letters[0].islower():
        return ""
    return next((d for d in _DIGRAPHS if letters[0].startswith(d)), letters[0][0]) + "."
