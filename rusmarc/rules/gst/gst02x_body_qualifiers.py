"""The standard's rules on what goes into a body's qualifiers, and what does not."""

import re

from rusmarc.access_points.body.kinds import head_of, opening, words
from rusmarc.access_points.body.repair import named_units, with_qualifier, without_qualifier
from rusmarc.access_points.body.split import (
    is_jurisdiction,
    is_meeting,
    name_and_marks,
    split_units,
)
from rusmarc.access_points.punctuation import clean, unbracket
from rusmarc.language.letters import WORD, fold
from rusmarc.language.numerals import ordinal_in_words, ordinal_number
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import is_town, names_town, stems
from rusmarc.language.typography import QUOTES, quotations
from rusmarc.lint.rule import Context, RawFinding, field_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.rules.gst.gst01x_body_names import capitalised, is_only_legal_form
from rusmarc.rules.org import BODIES

_SIGNED = lazy_pattern(r" ?(?:№|\bN) ?(\d{1,4})(?=$| им(?:ени|\.)| г(?:\.|ород)| с углубл)")
_NAMESAKE = lazy_pattern(r"\b(?:имени|им\.|памяти)")
_TWO_WORDS = lazy_pattern(r"(?<![\w-])(?=(\w++ \w++) )")
_ONE_WORD = lazy_pattern(r"(?<![\w-])(?=([\w-]++) )")
_COMMON_WORDS = lazy_pattern("[А-ЯЁ][а-яё ,-]+")
# A comma parts qualifiers only before a word: `1, 2 и 3` is one.
_BETWEEN_QUALIFIERS = lazy_pattern(r"( ?; ?|, ?(?=[^\W\d]))")

_TWO_NUMBERS = Message(
    "“{text}” has the number {number}, but its qualifier says otherwise. Keep the right one, "
    "as a qualifier.",
    "В «{text}» стоит номер {number}, а в идентифицирующих признаках другой. Оставьте верный "
    "номер в признаках.",
)
_IN_NAME = Message("the name says it already", "он уже назван в наименовании")
_OF_STATE = Message("this is an organ of state", "это орган государственной власти")
_NATIONAL = Message(
    "this is a national or international public body",
    "это общегосударственная или международная общественная организация",
)


@field_rule(
    "GST020",
    "number-in-name",
    "warning",
    about=Message(
        "The name holds the body's ordinal number. The fix moves it to $d for a meeting and to $c "
        "for a permanent body. A number in words is moved only for a meeting, as «Первый» often "
        "belongs to the name of a permanent body.",
        "Порядковый номер в наименовании. При исправлении он переносится в $d для временной "
        "организации и в $c для постоянной. Числительное, записанное словом, переносится только у "
        "временной: у постоянной слово «Первый» часто входит в само наименование.",
    ),
    say=Message(
        "“{old}” holds a number that belongs in the qualifiers. Write “{new}”.",
        "В «{old}» есть номер. Его нужно перенести в идентифицирующие признаки: «{new}».",
    ),
    bad="710 12$aXVII Международная конференция по голографии$f2020$eМосква",
    good="710 12$aМеждународная конференция по голографии$d17$f2020$eМосква",
    fix="unsafe",
    russian=True,
    tags=BODIES,
)
def number_in_name(field: DataField, context: Context) -> RawFinding | None:
    for at, unit in named_units(field):
        code, value = field.subfields[at]
        name, marks = name_and_marks(value)
        found = _signed_number(name) or _leading_number(name)
        if not found or len(split_units(name)) > 1:
            continue
        rest, number = found
        mended = field.splice(at, (code, rest + marks))
        stored = [
            ordinal_number(unbracket(v)) for c, v in field.subfields[at : unit.stop] if c in "cd"
        ]
        if number in stored:
            return RawFinding(mended)
        if any(stored):
            return RawFinding(None, {"text": name, "number": number}, say=_TWO_NUMBERS)
        if is_meeting(rest) or (code == "a" and field.indicators[:1] == "1"):
            return RawFinding(with_qualifier(mended, unit, "d", str(number)))
        # The standard keeps the sign where the number is all that tells the body apart.
        sign = "№ " if is_only_legal_form(rest) else ""
        return RawFinding(with_qualifier(mended, unit, "c", f"{sign}{number}"))
    return None


@field_rule(
    "GST021",
    "redundant-place",
    "warning",
    about=Message(
        "A place is given though the name already holds it, or the body is an organ of state or a "
        "national public body. The fix drops the place.",
        "Лишнее указание местонахождения. Его не приводят, если оно отражено в наименовании, а "
        "также для органов власти и общегосударственных общественных организаций. При исправлении "
        "оно удаляется.",
    ),
    say=Message(
        "The town “{place}” is not needed after “{text}”: {why}. Remove it.",
        "Город «{place}» после «{text}» не нужен: {why}.",
    ),
    bad="710 02$aМосковский государственный университет имени М. В. Ломоносова$cМосква",
    good="710 02$aМосковский государственный университет имени М. В. Ломоносова",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    shape="[ce]",
)
def redundant_place(field: DataField, context: Context) -> RawFinding | None:
    for name_at, unit in named_units(field):
        name = clean(field.subfields[name_at][1])
        for at in unit:
            code, value = field.subfields[at]
            place = unbracket(value) if code in ("c", "e") else ""
            if place[:1].isupper() and (why := _why_needless(field, name_at, code, place)):
                values = {"place": place, "text": name, "why": why}
                return RawFinding(without_qualifier(field, unit, at), values)
    return None


@field_rule(
    "GST022",
    "meeting-without-organiser",
    "notice",
    about=Message(
        "A meeting's whole name is generic, such as «Конференция» or «Международный симпозиум». It "
        "should follow the body that held it. Only the book can tell which, so there is no fix.",
        "Типовое наименование мероприятия без организатора. Перед наименованием вроде "
        "«Конференция» или «Международный симпозиум» указывают организацию, которая проводила "
        "мероприятие. Исправляется вручную, по изданию.",
    ),
    say=Message(
        "“{text}” could be any meeting. Put the body that held it in $a, and this name in $b.",
        "«{text}» — типовое наименование. Укажите в $a организатора мероприятия, а это "
        "наименование перенесите в $b.",
    ),
    bad="710 12$aСъезд$d23$f2021$eМосква",
    good="710 02$aЛиберально-демократическая партия России$bСъезд$d23$f2021$eМосква",
    russian=True,
    tags=BODIES,
)
def meeting_without_organiser(field: DataField, context: Context) -> RawFinding | None:
    name = clean(field.get("a"))
    if not is_meeting(name):
        return None
    *lead, last = name.rstrip(".").split(" ")
    generic = all(stems(word) in words("generic_adjectives") for word in lead)
    return RawFinding(None, {"text": name}) if generic and WORD.fullmatch(last) else None


@field_rule(
    "GST023",
    "said-twice",
    "warning",
    about=Message(
        "A body's heading says one thing twice: a qualifier, a unit, or the place of a unit that "
        "its parent has too. The fix drops the repeat. It is safe where one unit has the very "
        "same qualifier twice.",
        "Повтор в заголовке организации. Дважды указан идентифицирующий признак или звено либо "
        "повторено местонахождение вышестоящего звена. Точный повтор признака у одного звена "
        "удаляется автоматически, остальные — с проверкой.",
    ),
    say=Message(
        "“{text}” is said twice. Give it once.", "«{text}» указано дважды. Уберите повтор."
    ),
    bad="710 02$aРоссийская национальная библиотека$cСанкт-Петербург$cСанкт-Петербург",
    good="710 02$aРоссийская национальная библиотека$cСанкт-Петербург",
    fix="safe",
    rewords=True,
    tags=BODIES,
    shape=r"\$.*[b-f]",
)
def said_twice(field: DataField, context: Context) -> RawFinding | None:
    above: set[str] = set()
    parent = ""
    for name_at, unit in named_units(field):
        name = _gist(field.subfields[name_at][1])
        if name and name == parent and unit.stop - unit.start == 1:
            text = field.subfields[name_at][1]
            return RawFinding(field.splice(name_at), {"text": text}, unsafe=True)
        if finding := _repeat_in(field, unit, name, above):
            return finding
        places = (unbracket(v) for c, v in field.subfields[unit.start : unit.stop] if c == "c")
        above, parent = {_gist(place) for place in places if is_town(place)}, name
    return None


@field_rule(
    "GST024",
    "body-without-parent",
    "notice",
    about=Message(
        "The whole heading is a department, or a short name that many bodies bear, such as "
        "«Институт истории». It needs its parent body before it, or its place. Only the book can "
        "tell which, so there is no fix.",
        "Наименования недостаточно для идентификации организации. Это название структурного "
        "подразделения или типовое наименование вроде «Институт истории». Нужно указать "
        "вышестоящую организацию или местонахождение. Исправляется вручную, по изданию.",
    ),
    say=Message(
        "“{text}” could be one of many bodies. Put its parent before it, or add its place in $c.",
        "Наименование «{text}» носят разные организации. Укажите перед ним вышестоящую "
        "организацию или добавьте местонахождение в $c.",
    ),
    bad="710 02$aИнститут истории",
    good="710 02$aАкадемия наук Республики Татарстан$bИнститут истории",
    russian=True,
    tags=frozenset(["710", "711", "712"]),
    shape=r"\$[^b-h3]*$",
)
def body_without_parent(field: DataField, context: Context) -> RawFinding | None:
    name = clean(field.get("a")).rstrip(".")
    return RawFinding(None, {"text": name}) if is_borne_by_many(name) else None


def is_borne_by_many(name: str) -> bool:
    head = head_of(name) if _COMMON_WORDS.fullmatch(name) else None
    # An adjective before the noun may name a place.
    if not head or head.start or head.is_meeting:
        return False
    is_short = name.count(" ") < 2 and head.word in words("many_of_a_name")
    return head.is_part or is_short


def _repeat_in(field: DataField, unit: range, name: str, above: set[str]) -> RawFinding | None:
    """The first qualifier of the unit that repeats another, its name or its parent's town."""
    own = [at for at in unit if field.subfields[at][0] in ("c", "d", "e", "f")]
    said = {name} if not is_jurisdiction(field.subfields[unit.start][1]) else set()
    # Of `$c` and a meeting's own subfield, the latter stays.
    for at in sorted(own, key=lambda at: field.subfields[at][0] == "c"):
        code, value = field.subfields[at]
        pieces = _BETWEEN_QUALIFIERS.split(unbracket(value))
        for n in range(0, len(pieces), 2):
            gist = _gist(pieces[n])
            if gist and (gist in said or (code == "c" and gist in above)):
                rest = "".join([*pieces[: n - 1], *pieces[n + 1 :]] if n else pieces[2:])
                if rest:
                    mended = field.splice(at, (code, value.replace(unbracket(value), rest)))
                else:
                    mended = without_qualifier(field, unit, at)
                same = [field.subfields[other] for other in own].count((code, value)) > 1
                return RawFinding(mended, {"text": pieces[n]}, unsafe=bool(rest) or not same)
            said.add(gist)
    return None


def _gist(text: str) -> str:
    """A qualifier without what two writings of it may differ in."""
    text = unbracket(text)
    return str(ordinal_number(text) or " ".join(re.findall(r"\w+", fold(text))))


def _signed_number(name: str) -> tuple[str, int] | None:
    """`Колледж № 7 имени …` without its number, and the number."""
    match = _SIGNED.search(name) if "№" in name or "N" in name else None
    if not match or not head_of(name) or any(a < match.start() < b for a, b in quotations(name)):
        return None
    return name[: match.start()] + name[match.end() :], int(match[1])


def _leading_number(name: str) -> tuple[str, int] | None:
    """A name without the ordinal among the words before its noun, and the number."""
    head = head_of(name)
    if not head or not head.start:
        return None
    start = quotations(name)[0][1] if name[0] in QUOTES and quotations(name) else 0
    # Two words are tried before one: `Двадцать первая`.
    for pattern in (_TWO_WORDS, _ONE_WORD):
        for match in pattern.finditer(name, start, head.start):
            words_ = match[1]
            number = ordinal_in_words(words_) if head.is_meeting else None
            # A bare figure is an ordinal only at the start of a meeting's name, and never a year.
            if not words_.isdecimal() or (head.is_meeting and len(words_) < 4):
                number = number or ordinal_number(words_)
            before, after = name[: match.start()], name[match.end(1) + 1 :]
            if number and not after.startswith(("и ", "(")) and not before.endswith(" и "):
                return before + after if before else capitalised(after), number
    return None


def _why_needless(field: DataField, name_at: int, code: str, place: str) -> Message | None:
    unit_code, name = field.subfields[name_at]
    # After a jurisdiction a qualifier tells namesakes apart.
    if is_jurisdiction(name):
        return None
    if names_town(without_namesake(name), place):
        return _IN_NAME
    if code != "c" or not is_town(place):
        return None
    if unit_code == "b":
        is_organ = opening(name, "organs") and is_jurisdiction(field.get("a"))
        return _OF_STATE if is_organ else None
    head = head_of(name)
    is_public = head and (head.word in words("public") or name.startswith("Международная академия"))
    if not is_public or "кционерн" in name:
        return None
    national = set(map(stems, words("national"))) & set(stems(without_namesake(name)).split())
    return _NATIONAL if national else None


def without_namesake(name: str) -> str:
    return _NAMESAKE.split(name)[0]
