"""The place that a body's heading lacks, and the days that a meeting's has beside its year."""

import re
from functools import cache

from rusmarc.access_points.body.kinds import head_of, opening, words
from rusmarc.access_points.punctuation import clean, unbracket
from rusmarc.language.letters import fold
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import is_town, stems, territory_in_genitive
from rusmarc.language.russian import shows_other_language
from rusmarc.lint.rule import Context, RawFinding, Trigger, field_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.rules.gst.gst02x_body_qualifiers import is_borne_by_many, without_namesake
from rusmarc.rules.org import BODIES
from rusmarc.tables import word_list

# A town's adjective, but not `технический` or `исследовательский`.
_OF_A_PLACE = lazy_pattern(r"(?<!че)(?<!тель)[сц]к$")
# A word cut short, a bracket, `«Бийскэнергомаш»` or `в Москве` may hold the town.
_MAY_HOLD_PLACE = lazy_pattern(r"[а-я]\.|\(|[«\"]\w{9,}|\b(?:в|во|города) [А-ЯЁ]|[A-Za-z]")
_MONTH = lazy_pattern(rf"\b(?:{'|'.join(sorted(word_list('dates', 'months')))})", re.IGNORECASE)
_DAYS = lazy_pattern(rf"{_MONTH.pattern}|\b\d\d?\.\d\d\.\d{{4}}", re.IGNORECASE)
_ONLY_QUOTED = lazy_pattern(r'[«"][^«»"]+[»"]')
_WORD = lazy_pattern(r"\w[\w-]*")
_YEAR = lazy_pattern(r"\b\d{4}\b")


@field_rule(
    "GST070",
    "body-without-place",
    "notice",
    about=Message(
        "An institute, a library, a works or the like has its town neither in its name nor as a "
        "qualifier. Only the book or a directory can tell the town, so there is no fix.",
        "Не указано местонахождение организации. У института, библиотеки, завода и т. п. город не "
        "назван ни в наименовании, ни в идентифицирующих признаках. Исправляется вручную, по "
        "изданию или справочнику.",
    ),
    say=Message(
        "“{text}” does not say where the body is. Add its town in $c.",
        "Не указано местонахождение организации «{text}». Добавьте город в $c.",
    ),
    bad="710 02$aРоссийская национальная библиотека",
    good="710 02$aРоссийская национальная библиотека$cСанкт-Петербург",
    russian=True,
    tags=frozenset(["710", "711", "712", "713"]),
    shape=r"^0.\$[^cegh]*$",
)
def body_without_place(field: DataField, context: Context) -> RawFinding | None:
    name = clean(field.get("a")).rstrip(".")
    if _is_placeless_in_tatar(name):
        return RawFinding(None, {"text": name})
    if not _stands_in_one_place(name):
        return None
    units = [name, *field.get_all("b")]
    # GST024 asks for the parent or the place of such a one.
    if any(map(_may_name_place, units)) or (len(units) == 1 and is_borne_by_many(name)):
        return None
    return RawFinding(None, {"text": name})


def _is_placeless_in_tatar(name: str) -> bool:
    """Its kind closes the name, and outside quotation marks no word with a capital is a town."""
    if not name.endswith(tuple(words("seated_tatar"))):
        return False
    proper = [word for word in _WORD.findall(_ONLY_QUOTED.sub(" ", name)) if word[0].isupper()]
    return all(fold(word) in words("placeless_tatar") for word in proper)


def _stands_in_one_place(name: str) -> bool:
    head = head_of(name)
    if not head:
        return bool(_ONLY_QUOTED.fullmatch(name))
    if opening(name, "organs"):
        return False
    if head.word == "академия":
        return words("learned_societies").isdisjoint(fold(name).split())
    if head.word in words("seated_unless_national"):
        return set(map(stems, words("national"))).isdisjoint(stems(name).split())
    return head.word in words("seated") or head.is_part


def _may_name_place(unit: str) -> bool:
    name = without_namesake(unit)
    if _MAY_HOLD_PLACE.search(name) or shows_other_language(unit):
        return True
    for word in _WORD.findall(name):
        stem = stems(word)
        is_placeless = stem.rpartition("-")[2] in words("lands") or stem.endswith(_common_stems())
        is_adjective = _OF_A_PLACE.search(stem) and not is_placeless
        if is_adjective or (word[0].isupper() and is_town(territory_in_genitive(word) or word)):
            return True
    return False


@cache
def _common_stems() -> tuple[str, ...]:
    """The stems of adjectives that end as a town's do, and name none."""
    return tuple(map(stems, words("capitals.common_words")))


@field_rule(
    "GST071",
    "days-of-meeting",
    "notice",
    about=Message(
        "A meeting's date has its days or its month. The heading gives the year alone. There is no "
        "fix, as they may be all that tells two meetings of one year apart.",
        "В дате мероприятия указаны числа или месяц. В заголовке приводят только год. "
        "Исправляется вручную: иногда только по ним различаются два мероприятия одного года.",
    ),
    say=Message(
        "“{text}” says more than the year. Write “{year}”, unless it met twice that year.",
        "В дате «{text}» указан не только год. Оставьте «{year}», если в том году не было другого "
        "такого мероприятия.",
    ),
    bad="710 12$aРоссийско-корейский форум$d5$f20-22 октября 2003$eМосква",
    good="710 12$aРоссийско-корейский форум$d5$f2003$eМосква",
    russian=True,
    tags=BODIES,
    trigger=Trigger("f", _DAYS.search),
)
def days_of_meeting(field: DataField, context: Context) -> RawFinding | None:
    for date in map(unbracket, field.get_all("f")):
        if _DAYS.search(date) and (years := _YEAR.findall(date)):
            return RawFinding(None, {"text": date, "year": "-".join(dict.fromkeys(years))})
    return None
