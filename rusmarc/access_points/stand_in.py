"""Lets one result serve all the fields that differ only in surname, years and authority number.

These seldom repeat, but the rest of a person's field does: `$bА.С.$4070` follows thousands of
surnames, and is printed and judged alike after each. So the work is done once, on the field with
stand-ins for them, and the real ones are put into the result.

Code that must know which word the surname is, as a dictionary look-up must, has two ways. It may
put a question through `ask`, and the result then serves those people for whom the answer is the
same. Or it gets the word from `real_entry`, and the work is done again on the real field. Code that
must know which years or number a field has calls that too; only those of a plausible life are ever
replaced.
"""

import re
from collections.abc import Callable, Hashable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic, Literal, TypeVar, cast, final

from rusmarc.access_points.definitions import name_tags
from rusmarc.language.letters import LETTER, fold, without_invisible
from rusmarc.language.lookalikes import as_cyrillic, sure_script
from rusmarc.language.personal_names import is_rank
from rusmarc.language.russian import shows_other_language
from rusmarc.records.field import DataField
from rusmarc.shortcuts import is_on

Result = TypeVar("Result")
Answer = TypeVar("Answer", bound=Hashable)
Swaps = list[tuple[str, str]]  # each stand-in, and the real text

# It reads as a surname, but no language could have it.
STAND_IN = "Щъыжъов"
BORN, DIED, NUMBER = "1403", "1469", "9080706050"

_FIELDS_REMEMBERED = 8192
_PERSONS = name_tags("person")
_CAPITALS = "".join(filter(str.isupper, map(chr, range(0x400, 0x500))))
_WORD = f"[{_CAPITALS}][{_CAPITALS.lower()}]{{2,}}+"
_split_at_surname = re.compile(
    # `$aПушкин` or `$aМамин-Сибиряк, Д. Н.`, but not `$aСвящ.`, which may be an abbreviation.
    f"\x1fa({_WORD}(?:-{_WORD})?)(?=[\x1f, ]|\\Z)"
    # Some systems add the whole heading as a qualifier: `$cПушкин, Александр (1799-1837)`.
    "(?:((?:[^\x1f\n]*+\x1f)+?c)\\1(?=[, ]))?"
).split
_NO_PARTS = ("",) * 4
# A surname of only these, such as `Карр`, does not show which script its initials are in.
_TWINS = "".join(c for c in _CAPITALS + _CAPITALS.lower() if not sure_script(c))
_LOOKS_LATIN = re.compile(f"[{_TWINS}-]++").fullmatch
_HAS_WORDS = re.compile("\x1f(?:c|f[^\x1fА-я]*+[А-я])").search
_MISTYPED = re.compile("[^\x1f][^\x1f-@А-я]").search
# A word that begins with as many of the surname's letters may be compared with it.
_LETTERS_ALIKE = 3
_split_at_codes = re.compile(r"[\x1f$].").split
_openings = re.compile(rf"({LETTER}{{1,{_LETTERS_ALIKE}}}+){LETTER}*+").findall

_LONGEST_PLAUSIBLE_LIFE = 100
_find_life = re.compile(
    "(1[4-9][0-9]{2})(?:[^0-9\x1f]{1,9}(1[4-9][0-9]{2}|20[01][0-9]|202[0-4]))?"
).search
_ABOUT = r"(?:(?:род\.|ум\.|ок\.|после|†) ?)?"
_LIFE = rf"(?:\x1ff|\(|[;,] ){_ABOUT}{BORN}(?: ?[-–] ?(?:{_ABOUT}{DIED}|\?)?)?(?![^)\x1f])"
_NUMBER_PREFIX = r"\x1f3[A-Za-z\\/-]*+"
_find_number = re.compile(rf"{_NUMBER_PREFIX}([0-9]{{4,}})(?![^\x1f])").search
# A field has no figures but the stand-ins, each in a usual place, and codes. Nor has it a Roman
# numeral that could be one of its years.
_has_plain_figures = re.compile(
    rf"[^\x1f]{{2}}(?:{_LIFE}|(?:{_NUMBER_PREFIX}{NUMBER}|\x1f4[0-9]{{3}})(?![^\x1f])"
    r"|\x1f[0-9]|(?![MМ][MМDCС])\D)*+"
).fullmatch

_Question = tuple[Callable[..., Hashable], tuple[Any, ...]]  # a function, and its arguments
_Answers = tuple[tuple[_Question, Hashable], ...]
# While the work is on a stand-in, what is known of the real name.
_answers: ContextVar[_Answers | None] = ContextVar("answers", default=None)


class NeedsRealName(Exception):
    """The work at hand depends on which surname the field has."""


def real_entry(field: DataField) -> str:
    """The field's `$a`, for code whose answer depends on which word it is."""
    if _answers.get() is not None:
        raise NeedsRealName
    return field.get("a")


@final
class _Unanswered(Exception):
    def __init__(self, question: _Question) -> None:
        self.question = question


def ask(question: Callable[..., Answer], *texts: str | tuple[str, ...]) -> Answer:
    """`question(*texts)`, with the real surname in the texts. It should have few answers."""
    answers = _answers.get()
    if answers is None:
        return question(*texts)
    for asked, answer in answers:
        if asked == (question, texts):
            return cast(Answer, answer)
    raise _Unanswered((question, texts))


def swapped(text: str, swaps: Swaps) -> str:
    """The text with the real thing in the place of each stand-in."""
    for stand_in, real in swaps:
        text = text.replace(stand_in, real)
    return text


@dataclass(slots=True)
class _Shared:
    """The result for a stand-in, and what tells the surnames that it cannot serve."""

    result: Any
    beginnings: str  # of the words of the field and of its new wordings
    has_words: bool  # in a qualifier or a date, which the surname's language may bear on


class FieldCache(Generic[Result]):
    """`work(tag, content, *more)`, remembered for the field and for its like about other people.

    `made_real` gives a result with its texts `swapped`. Work that mends the field step by step
    also needs `texts`, which gives the wordings that came of it: a step may bring the surname to
    light elsewhere in the field.
    """

    def __init__(
        self,
        work: Callable[..., Result],
        made_real: Callable[[Result, Swaps], Result],
        texts: Callable[[Result], Iterable[str]] = lambda result: (),
    ) -> None:
        self._work, self._texts, self._made_real = work, texts, made_real
        self._plainly = lru_cache(_FIELDS_REMEMBERED // 4)(work)
        # The volumes of a set stand together. Looking further back costs more than it finds.
        self._of_field = lru_cache(64)(self._by_stand_in)
        self._of_anyone = lru_cache(_FIELDS_REMEMBERED)(self._work_on_stand_in)

    @property
    def result(self) -> Callable[..., Result]:
        """It takes the arguments of `work`."""
        return self._of_field if is_on("stand_in") else self._plainly

    def _by_stand_in(self, tag: str, content: str, *more: Hashable) -> Result:
        if tag in _PERSONS:
            general, swaps = _without_figures(content)
            parts = _split_at_surname(general)
            before, surname, between, after = parts if len(parts) == 4 else _NO_PARTS
            if surname and _stands_apart(before, surname, between, after):
                figures = bool(swaps)
                shared = self._of_anyone(tag, before, between, after, figures, more, ())
                if shared is None and figures:
                    before, _, between, after = _split_at_surname(content)
                    figures, swaps = False, []
                    shared = self._of_anyone(tag, before, between, after, figures, more, ())
                swaps = [(STAND_IN, surname), *swaps]
                answers: _Answers = ()
                while type(shared) is _Unanswered:
                    answers += ((shared.question, _answer(shared.question, swaps)),)
                    shared = self._of_anyone(tag, before, between, after, figures, more, answers)
                if shared and _serves(shared, surname):
                    return shared.result and self._made_real(shared.result, swaps)
        # These cost the most, so they are remembered apart from the many that cost little.
        return self._plainly(tag, content, *more)

    def _work_on_stand_in(
        self,
        tag: str,
        before: str,
        between: str | None,
        after: str,
        figures: bool,
        more: tuple[Hashable, ...],
        answers: _Answers,
    ) -> _Shared | _Unanswered | Literal[False] | None:
        """False if the work needs the real field; None if it needs only the real figures.

        `between` is the text from the surname to its repeat in `$c`, if it has one.
        """
        tail = f"{between}{STAND_IN}{after}" if between else after
        rest = f"{before} {tail}"
        if "\x1fa" in rest or rest.count(STAND_IN) > bool(between):
            return False
        content = f"{before}\x1fa{STAND_IN}{tail}"
        if figures and not answers and not _has_plain_figures(content):
            return None
        token = _answers.set(answers)
        try:
            result = self._work(tag, content, *more)
        except NeedsRealName:
            return False
        except _Unanswered as unanswered:
            return _Unanswered(unanswered.question)  # without the frames that it came through
        finally:
            _answers.reset(token)
        texts = [rest, *self._texts(result)]
        if _MISTYPED(rest):  # the surname may hide under Latin letters
            texts.append(as_cyrillic(without_invisible(rest)))
        subfields = set(_split_at_codes("\x1f ".join(texts)))
        beginnings = " ".join(set(_openings(fold(" ".join(subfields)))))
        return _Shared(result, beginnings, bool(_HAS_WORDS(content)))


def _answer(question: _Question, swaps: Swaps) -> Hashable:
    function, texts = question
    return function(
        *[
            swapped(text, swaps)
            if isinstance(text, str)
            else tuple(swapped(t, swaps) for t in text)
            for text in texts
        ]
    )


def _without_figures(content: str) -> tuple[str, Swaps]:
    """The field with stand-ins for its authority number and for the years of a plausible life."""
    swaps: Swaps = []
    if BORN in content or DIED in content or NUMBER in content:
        return content, swaps
    if "\x1f3" in content and (number := _find_number(content)):
        content = content[: number.start(1)] + NUMBER + content[number.end() :]
        swaps.append((NUMBER, number[1]))
    if life := _find_life(content):
        born, died = life.groups()
        if not died:
            return content.replace(born, BORN), [(BORN, born), *swaps]
        if 0 < int(died) - int(born) <= _LONGEST_PLAUSIBLE_LIFE:
            content = content.replace(born, BORN).replace(died, DIED)
            return content, [(BORN, born), (DIED, died), *swaps]
    return content, swaps


def _stands_apart(before: str, surname: str, between: str | None, after: str) -> bool:
    """A first test, which spares the work on most stand-ins that would not serve."""
    opening = surname[:_LETTERS_ALIKE]
    if opening in after or opening in before or _LOOKS_LATIN(surname):
        return False
    # In its repeat, a surname such as `Старший` may be taken for a qualifier.
    return not (between and (opening in between or is_rank.__wrapped__(surname)))


def _serves(shared: _Shared, surname: str) -> bool:
    for word in surname.split("-"):
        if fold(word[:_LETTERS_ALIKE]) in shared.beginnings:
            return False
    # Surnames seldom repeat, so none is remembered.
    return not (shared.has_words and shows_other_language.__wrapped__(surname))
