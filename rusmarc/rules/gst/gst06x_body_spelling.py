"""The standard's rules that a body's name is spelt as its language requires (4.9, 4.10)."""

import re

from rusmarc.access_points.body.capitals import may_have_wrong_capitals, with_right_capitals
from rusmarc.access_points.body.kinds import head_of
from rusmarc.access_points.definitions import name_tags
from rusmarc.access_points.editing import reworded
from rusmarc.access_points.spelling import foreign_abbreviations
from rusmarc.language.letters import HAS_CYRILLIC, fold
from rusmarc.language.morphology import known_parses
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.russian import shows_other_language
from rusmarc.language.typography import quotation_marks
from rusmarc.lint.rule import Context, RawFinding, Trigger, changed, field_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.rules.org import BODIES

_NAMES = frozenset("ab")
# A first part in -о is that of a compound, as a rule: `научно-технический`.
_HYPHENATED = lazy_pattern(r"(?<![\w.-])([А-ЯЁа-яё][а-яё]*[а-нп-яё])- ?([а-яё]{3,})(?![\w.-])")
# `м-гы`, `ун-т`, or a short word whose stop does not end the name: `ім. Франка`, `Наук. б-ка`.
# In `Київ. Міська рада` the stop parts two units.
_CUT = r"[а-яіїє]{0,3}[б-джзк-нп-тф-щ]\."
_CUT_SHORT = lazy_pattern(
    r"(?<![\w’'-])(?:[А-Яа-яІі][нрв]?-[а-яіїє][^\W\d]*"
    rf"|[а-яі]{_CUT}(?= ?\w)|[А-ЯІ]{_CUT}(?= ?[а-яіїє]))"
)
_CUT_QUALIFIER = lazy_pattern(rf"^[а-яі]{_CUT}")
_MAY_BE_CUT = lazy_pattern(f"{_CUT_SHORT.pattern}|{_CUT_QUALIFIER.pattern}")
_ADJECTIVE = lazy_pattern(r"[\w-]{3,}([ыи]й|[ая]я|[оеыи]е)")
# Masculine, feminine, neuter and plural: after a hard consonant, after г, к or х, and soft.
_ENDINGS = {
    "masc": ("ый", "ий", "ий"),
    "femn": ("ая", "ая", "яя"),
    "neut": ("ое", "ое", "ее"),
    "plur": ("ые", "ие", "ие"),
}
_FORM_OF = {ending: form for form, endings in _ENDINGS.items() for ending in endings}


@field_rule(
    "GST060",
    "capitals-in-body",
    "warning",
    about=Message(
        "A body's name has capital letters where Russian spelling has small ones, or the reverse. "
        "The fix leaves a capital to the first word and to proper names. It keeps those of "
        "churches and supreme organs, of words in quotation marks, and of any word in doubt.",
        "Неверные прописные буквы в наименовании организации. При исправлении они остаются в "
        "первом слове и в именах собственных. Наименования церквей и высших органов власти, слова "
        "в кавычках и сомнительные слова не меняются.",
    ),
    say=Message(
        "“{old}” has its capital letters wrong. Write “{new}”.",
        "В «{old}» неверно употреблены прописные буквы. Должно быть: «{new}».",
    ),
    bad="712 02$aЦентральный Государственный Исторический Архив$4570",
    good="712 02$aЦентральный государственный исторический архив$4570",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    shape=r"\$[^gh]*$",
    trigger=Trigger(_NAMES, may_have_wrong_capitals),
)
def capitals_in_body(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, reworded(field, with_right_capitals, _NAMES))


@field_rule(
    "GST061",
    "broken-word",
    "warning",
    about=Message(
        "A word in a body's name keeps the hyphen of a line break. The fix joins its halves, "
        "where they make a word and are none themselves.",
        "В наименовании остался знак переноса. При исправлении части слова соединяются, если "
        "вместе они образуют слово, а порознь словами не являются.",
    ),
    say=Message(
        "“{old}” has a word broken by a hyphen. Write “{new}”.",
        "В «{old}» слово разорвано знаком переноса. Должно быть: «{new}».",
    ),
    bad="710 12$aМеждународная конфе-ренция по голографии$f2020$eМосква",
    good="710 12$aМеждународная конференция по голографии$f2020$eМосква",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    trigger=Trigger(_NAMES, lambda value: "-" in value and _HYPHENATED.search(value)),
)
def broken_word(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, reworded(field, lambda name: _HYPHENATED.sub(_joined, name), _NAMES))


@field_rule(
    "GST062",
    "adjective-disagrees",
    "warning",
    about=Message(
        "An adjective does not agree with the kind of body that follows it. The fix gives it the "
        "gender and number of the adjective next to that noun.",
        "Слова в наименовании не согласованы. При исправлении прилагательное ставится в том же "
        "роде и числе, что и ближайшее к слову, обозначающему тип организации.",
    ),
    say=Message(
        "The words of “{old}” do not agree. Write “{new}”.",
        "Слова в «{old}» не согласованы. Должно быть: «{new}».",
    ),
    bad="710 02$aТомская государственный университет",
    good="710 02$aТомский государственный университет",
    fix="unsafe",
    russian=True,
    tags=BODIES,
)
def adjective_disagrees(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, reworded(field, _agreed, _NAMES))


@field_rule(
    "GST063",
    "turned-quote",
    "warning",
    about=Message(
        "A quotation opens with a closing mark, or closes with an opening one. The fix turns the "
        "mark round.",
        "Перепутаны открывающая и закрывающая кавычки. При исправлении ставится нужный знак.",
    ),
    say=Message(
        "A quotation mark in “{old}” faces the wrong way. Write “{new}”.",
        "В «{old}» перепутаны открывающая и закрывающая кавычки. Должно быть: «{new}».",
    ),
    bad="710 12$a»Наука и школа», конференция$d3$f2011",
    good="710 12$a«Наука и школа», конференция$d3$f2011",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    trigger=Trigger(_NAMES, re.compile("[«»]").search, unusual=True),
)
def turned_quote(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, reworded(field, _facing_right, _NAMES))


@field_rule(
    "GST064",
    "abbreviation-in-another-language",
    "notice",
    about=Message(
        "A body's name or a person's qualifier in Ukrainian, Tatar or another language has an "
        "abbreviated word. Only Russian words are spelt out, so there is no fix.",
        "Сокращение не на русском языке. В наименованиях организаций и идентифицирующих признаках "
        "лиц на украинском, татарском и других языках сокращения раскрываются вручную.",
    ),
    say=Message(
        "“{text}” is abbreviated. Spell it out in the language of the name.",
        "«{text}» — сокращение. Раскройте его на языке наименования.",
    ),
    bad="712 01$aУкраїна$bМ-во оборони$4570",
    good="712 01$aУкраїна$bМіністерство оборони$4570",
    russian=True,
    tags=BODIES | name_tags("person"),
    trigger=Trigger("abceh", lambda v: ("." in v or "-" in v) and _MAY_BE_CUT.search(v)),
)
def abbreviation_in_another_language(field: DataField, context: Context) -> RawFinding | None:
    if field.tag in BODIES:
        names = [value for code, value in field.subfields if code in _NAMES]
        cut = next(filter(None, map(_CUT_SHORT.search, names)), None)
        if cut and shows_other_language(" ".join(names)):
            return RawFinding(None, {"text": cut[0]})
    # The record, or a person's surname, may be what shows the language.
    for text in foreign_abbreviations(field, (), context.clues):
        if cut := _CUT_SHORT.search(text) or _CUT_QUALIFIER.search(text):
            return RawFinding(None, {"text": cut[0]})
    return None


def _facing_right(name: str) -> str:
    # German print sets its marks so: »Wissen«.
    for start, stop, opens in quotation_marks(name) if HAS_CYRILLIC.search(name) else ():
        if name[start:stop] in ("«", "»"):
            name = name[:start] + ("«" if opens else "»") + name[stop:]
    return name


def _joined(match: re.Match[str]) -> str:
    whole = match[1] + match[2]
    # `уч-ще` is a contraction, and `пресс-центр` has two words.
    broken = known_parses(fold(whole)) and not all(map(_is_word, match.groups()))
    return whole if broken else match[0]


def _is_word(text: str) -> bool:
    return any("Abbr" not in parse.tags for parse in known_parses(fold(text)))


def _agreed(name: str) -> str:
    head = head_of(name)
    lead = name[: head.start].split(" ")[:-1] if head else []
    found = [_ADJECTIVE.fullmatch(word) for word in lead]
    forms = [_FORM_OF[match[1]] for match in found if match]
    if not head or len(forms) < len(lead) or len(set(forms)) < 2:
        return name
    form = forms[-1]
    noun = known_parses(fold(name[head.start : head.end]))
    if not any({form, "nomn"} <= p.tags and (form == "plur" or "sing" in p.tags) for p in noun):
        return name
    return " ".join([*(_in_form(word, form) for word in lead), name[head.start :]])


def _in_form(adjective: str, form: str) -> str:
    """The adjective with the ending of this form; itself where the dictionary has no such word."""
    for ending in (*_ENDINGS[form], "ой") if form == "masc" else _ENDINGS[form]:
        word = adjective[:-2] + ending
        readings = known_parses(fold(word.rpartition("-")[2]))
        if any({"ADJF", "nomn", form} <= parse.tags for parse in readings):
            return word
    return adjective
