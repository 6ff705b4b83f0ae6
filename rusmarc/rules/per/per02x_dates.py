"""Dates of life that cannot be right."""

import re
from collections.abc import Iterator
from datetime import date

from rusmarc.access_points.definitions import name_tags
from rusmarc.access_points.person.publication import made_the_book, year_of_publication
from rusmarc.access_points.punctuation import clean
from rusmarc.language.dates import Date, read_dates
from rusmarc.language.patterns import lazy_pattern
from rusmarc.lint.items import Item
from rusmarc.lint.rule import Context, RawFinding, Trigger, field_rule, item_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField

_LONGEST_LIFE = 122

_MISTYPED = lazy_pattern(r"\d{5}|\d[ОоOolЗ]\d|\d{3}[ОO]\b")

_UNFINISHED = lazy_pattern(r"(?:1[5-9]|20)\d? ?[-–—]")

_NO_YEAR = Message("a year is mistyped", "год указан с опечаткой")
_BACKWARDS = Message("the second date is before the first", "вторая дата раньше первой")
_TOO_LONG = Message("no one lives {years} years", "между датами слишком много лет ({years})")
_FUTURE = Message("{year} has not come yet", "{year} год еще не наступил")


@field_rule(
    "PER020",
    "impossible-dates",
    "error",
    about=Message(
        f"The dates in $f cannot be right. They run backwards, lie in the future, or span more "
        f"than {_LONGEST_LIFE} years of one life.",
        "Невозможные даты в $f. Они идут в обратном порядке, относятся к будущему или "
        f"дают срок жизни больше {_LONGEST_LIFE} лет.",
    ),
    say=Message(
        "The dates “{text}” are impossible: {why}. Check them in a reference book.",
        "Ошибка в датах «{text}»: {why}. Проверьте их по справочнику.",
    ),
    bad="700 #1$aПушкин$bА. С.$f1899-1837",
    good="700 #1$aПушкин$bА. С.$f1799-1837",
    tags=name_tags("person", "family"),
    trigger=Trigger("f"),
)
def impossible_dates(field: DataField, context: Context) -> RawFinding | None:
    dates = read_dates(clean(field.get("f")))
    first, last = _year(dates.start), _year(dates.end)
    latest = max(first or 0, last or 0)
    why = _FUTURE.fill(year=latest) if latest > date.today().year else None
    if not dates.readable and _MISTYPED.search(dates.text):
        why = _NO_YEAR
    if first and last and not why:
        if last < first:
            why = _BACKWARDS
        # A name in direct order may be a shared pen name, with its bearers' dates.
        elif last - first > _LONGEST_LIFE and field.tag[1] != "2" and field.indicators[1:] == "1":
            why = _TOO_LONG.fill(years=last - first)
    return RawFinding(None, {"text": dates.text, "why": why}) if why else None


@field_rule(
    "PER021",
    "unreadable-dates",
    "notice",
    about=Message(
        "The dates in $f are not recognised. The text is printed as it stands.",
        "Даты в $f не распознаны. Текст подполя выводится без изменений.",
    ),
    say=Message(
        "“{text}” does not read as dates. Write years such as 1799-1837, or a century.",
        "Даты «{text}» не распознаны. Укажите годы, например 1799-1837, или век.",
    ),
    bad="700 #1$aПушкин$bА. С.$fэпоха Николая I",
    good="700 #1$aПушкин$bА. С.$f1799-1837",
    russian=True,
    tags=name_tags("person"),
    trigger=Trigger("f"),
)
def unreadable_dates(field: DataField, context: Context) -> RawFinding | None:
    dates = read_dates(clean(field.get("f")))
    is_fine = dates.readable or not re.search(r"\w", dates.text) or _MISTYPED.search(dates.text)
    # `19-` beside initials is a year left unfinished, and none of the first century.
    is_unfinished = "b" in field.codes and _UNFINISHED.fullmatch(dates.text)
    return None if is_fine and not is_unfinished else RawFinding(None, {"text": dates.text})


@item_rule(
    "PER022",
    "born-after-publication",
    "warning",
    about=Message(
        "A person responsible for the book was born after the year in 210. The record is probably "
        "linked to a namesake. Owners and others tied to one copy are not checked.",
        "Год рождения позже года издания в поле 210. Скорее всего, запись привязана к "
        "однофамильцу. Владельцы и другие лица, связанные с экземпляром, не проверяются.",
    ),
    say=Message(
        "“{text}” was born in {born}, after the book came out in {year}. Check who is meant.",
        "«{text}»: год рождения ({born}) позже года издания ({year}). Проверьте, то ли это лицо.",
    ),
    bad="210 ##$aМосква$d1901\n700 #1$aИванов$bА. А.$f1936-1996",
    good="210 ##$aМосква$d1901\n700 #1$aИванов$bА. А.$f1806-1858",
    shape="70[012]",
    subfield="f",
)
def born_after_publication(item: Item, context: Context) -> Iterator[tuple[int, RawFinding]]:
    for at, field in enumerate(item.fields):
        text = field.get("f")
        if not text or not made_the_book(*item.entries[at]):
            continue
        dates = read_dates(clean(text))
        born = _year(dates.start) if dates.span else None
        year = year_of_publication(item.published)
        if born and year and born > year:
            yield at, RawFinding(None, {"text": field.get("a"), "born": born, "year": year})


def _year(end: Date | None) -> int | None:
    """A year that can be compared, negative before our era."""
    if not end or not end.year or end.alternatives or end.relation not in (None, "about"):
        return None
    return -end.year if end.bc else end.year
