"""Lets one result serve all the fields that differ only in the surname.

Surnames seldom repeat, but the rest of a person's field does: `$bА.С.$4070` follows thousands
of them, and is printed and judged alike after each. So the work is done once, on the field with
a stand-in for the surname, and the real one is put into the result.

Code that must know which word the surname is, as a dictionary look-up must, gets it from
`real_entry`. The work is then done again on the real field.
"""

import re
from collections.abc import Callable, Hashable, Iterable
from contextvars import ContextVar
from functools import lru_cache
from typing import Generic, TypeVar

from rusmarc.access_points.definitions import name_tags
from rusmarc.language.letters import fold
from rusmarc.language.lookalikes import sure_script
from rusmarc.language.personal_names import is_rank
from rusmarc.language.russian import shows_other_language
from rusmarc.records.field import DataField
from rusmarc.shortcuts import is_on

Result = TypeVar("Result")

# It reads as a surname, but no language could have it.
STAND_IN = "Щъыжъов"

_FIELDS_REMEMBERED = 4096
_PERSONS = name_tags("person")
_CAPITALS = "".join(filter(str.isupper, map(chr, range(0x400, 0x500))))
_WORD = f"[{_CAPITALS}][{_CAPITALS.lower()}]{{2,}}+"
_split_at_surname = re.compile(
    # `$aПушкин` or `$aМамин-Сибиряк, Д. Н.`, but not `$aСвящ.`, which may be an abbreviation.
    f"\x1fa({_WORD}(?:-{_WORD})?)(?=[\x1f, ]|\\Z)"
    # Some systems add the whole heading as a qualifier: `$cПушкин, Александр (1799-1837)`.
    "(?:(.*?\x1fc)\\1(?=[, ]))?"
).split
# A surname of only these, such as `Карр`, does not show which script its initials are in.
_LOOK_LATIN = "".join(c for c in _CAPITALS + _CAPITALS.lower() if not sure_script(c)) + "-"
_HAS_WORDS = re.compile("\x1f(?:c|f[^\x1fА-я]*+[А-я])").search
_BETWEEN_WORDS = re.compile(r"(?:[\x1f$].|[\W\d_])+")
# A word that begins with as many of the surname's letters may be compared with it.
_LETTERS_ALIKE = 3

_standing_in = ContextVar("standing_in", default=False)


class NeedsRealName(Exception):
    """The work at hand depends on which surname the field has."""


def real_entry(field: DataField) -> str:
    """The field's `$a`, for code whose answer depends on which word it is."""
    if _standing_in.get():
        raise NeedsRealName
    return field.get("a")


class FieldCache(Generic[Result]):
    """`work(tag, content, *more)`, remembered for the field and for its like under other surnames.

    `with_surname` gives a result with the surname in the place of `STAND_IN`. Work that mends
    the field step by step also needs `texts`, which gives the wordings that came of it: a step
    may bring the surname to light elsewhere in the field.
    """

    def __init__(
        self,
        work: Callable[..., Result],
        with_surname: Callable[[Result, str], Result],
        texts: Callable[[Result], Iterable[str]] = lambda result: (),
    ) -> None:
        self._work, self._texts, self._with_surname = work, texts, with_surname
        self._of_field = lru_cache(_FIELDS_REMEMBERED // 2)(work)
        self._of_any_surname = lru_cache(_FIELDS_REMEMBERED)(self._work_on_stand_in)

    def result(self, tag: str, content: str, *more: Hashable) -> Result:
        if tag in _PERSONS and is_on("stand_in") and len(parts := _split_at_surname(content)) == 4:
            surname = parts.pop(1)
            # In its repeat, a surname such as `Старший` may be taken for a qualifier.
            plain = surname.strip(_LOOK_LATIN) and not (parts[1] and is_rank(surname))
            # The surname's language decides whether a qualifier or a date is spelt out.
            if _HAS_WORDS(content) and shows_other_language(surname):
                plain = False
            if plain and (shared := self._of_any_surname(tag, *parts, *more)):
                result, text = shared
                for word in fold(surname).split("-"):
                    start = word[:_LETTERS_ALIKE]
                    if start in text and " " + start in _BETWEEN_WORDS.sub(" ", text):
                        break
                else:
                    return result and self._with_surname(result, surname)
        return self._of_field(tag, content, *more)

    def _work_on_stand_in(
        self, tag: str, before: str, between: str | None, after: str, *more: Hashable
    ) -> tuple[Result, str] | None:
        """The result, and the rest of the field with its new wordings; None if it is no use.

        `between` is the text from the surname to its repeat in `$c`, if it has one.
        """
        tail = f"{between}{STAND_IN}{after}" if between else after
        rest = f"{before} {tail}"
        if "\x1fa" in rest or rest.count(STAND_IN) > bool(between):
            return None
        token = _standing_in.set(True)
        try:
            result = self._work(tag, f"{before}\x1fa{STAND_IN}{tail}", *more)
        except NeedsRealName:
            return None
        finally:
            _standing_in.reset(token)
        return result, fold("\x1f ".join([rest, *self._texts(result)]))
