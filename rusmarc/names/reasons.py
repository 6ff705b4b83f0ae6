"""Says why a form is in its group, or why it is in none."""

from collections.abc import Iterator
from functools import cache
from operator import attrgetter

from rusmarc.language.letters import WORD, fold
from rusmarc.messages import Message
from rusmarc.names.comparison import fit
from rusmarc.names.groups import Usage
from rusmarc.names.name_parts import Name

ACCEPTED = Message("the accepted form", "принятая форма")
LINKED = Message(
    "preferred: it has an authority number", "выбрана как форма с номером авторитетной записи"
)
HEADING = Message(
    "preferred: the others are variants", "выбрана, так как остальные формы — ее варианты"
)
FULLEST = Message("preferred: the fullest", "выбрана как самая полная форма")
BEST_SPELT = Message("preferred: the best spelt", "выбрана как самая правильная по написанию")
COMMONEST = Message("preferred: the commonest", "выбрана как самая частая форма")
EQUAL = Message("preferred: one of equals", "выбрана из равноценных форм")
FITS_TWO = Message(
    "fits more than one: {first} | {second}", "может относиться к разным именам: {first} | {second}"
)
SHARED = Message(
    "its fields do not all name one bearer: their $3 or initials differ",
    "поля с этой формой могут относиться к разным лицам или организациям: различаются $3 или "
    "инициалы",
)

_qualifiers = attrgetter("number", "kin", "byname", "ranks", "notes")

_NUMBER = Message("the same authority number", "тот же номер авторитетной записи")
_AUTHORITY = Message("a form of the authority record", "форма из авторитетной записи")
_VARIANT = Message("tied by a 79X field", "связь через поле 79X")
_MISSPELT = Message("the surname is misspelt", "опечатка в фамилии")
_INDIRECT = Message("agrees with another form in the group", "совпадает с другой формой в группе")
_INITIALS = Message("initials and forenames", "инициалы и полное имя")
_ABBREVIATED = Message("abbreviations", "сокращения")
_DATES = Message("dates", "даты")
_QUALIFIERS = Message("qualifiers", "идентифицирующие признаки")
_YO = Message("ё and е", "ё и е")
_CASE = Message("letter case", "регистр букв")
_SPELLING = Message("spelling", "написание")
_MARKS = Message("spacing or punctuation", "пробелы или пунктуация")
_DIFFERS = Message("differs in: {what}", "отличия: {what}")


def reason(usage: Usage, heading: str, preferred: Name, preferred_heading: str) -> Message:
    """What joins a form to the preferred form of its group."""
    name, group = usage.name, usage.group
    if name.block == preferred.block and fit(name, preferred):
        return _listed(
            tuple(_differences(name, preferred))
            or tuple(_spelling_differences(heading, preferred_heading))
        )
    if usage.is_misspelt:
        return _MISSPELT
    if group.authority and any(name.block == form.block for form in group.authority.names):
        return _AUTHORITY
    if any(set(usage.numbers) & set(u.numbers) for u in group.usages if u.name == preferred):
        return _NUMBER
    if any(u.is_variant for u in group.usages if u.name.block in (name.block, preferred.block)):
        return _VARIANT
    return _INDIRECT


@cache
def _listed(differences: tuple[Message, ...]) -> Message:
    what = Message(*(", ".join(side) for side in zip(*differences, strict=True)))
    return _DIFFERS.fill(what=what)


def _differences(one: Name, other: Name) -> Iterator[Message]:
    if one.words != other.words:
        yield _INITIALS if one.kind == "person" else _ABBREVIATED
    if one.life != other.life:
        yield _DATES
    if _qualifiers(one) != _qualifiers(other):
        yield _QUALIFIERS


def _spelling_differences(one: str, other: str) -> Iterator[Message]:
    """How two headings differ whose names are equal."""
    one, other = "".join(WORD.findall(one)), "".join(WORD.findall(other))
    if one == other:
        yield _MARKS
    elif fold(one) != fold(other):
        yield _SPELLING
    else:
        if one.lower() != other.lower():
            yield _YO
        if one.replace("ё", "е").replace("Ё", "Е") != other.replace("ё", "е").replace("Ё", "Е"):
            yield _CASE
