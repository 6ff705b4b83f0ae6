"""How a body or a meeting is coded: its subfields and indicators."""

import re
from collections.abc import Iterator

from rusmarc.access_points.body.kinds import head_of, words
from rusmarc.access_points.body.repair import (
    is_date,
    meeting_in_order,
    named_units,
    plain_number,
    plain_place,
)
from rusmarc.access_points.body.split import is_jurisdiction, is_meeting
from rusmarc.access_points.body.unpacking import unpacked_body
from rusmarc.access_points.definitions import name_tags
from rusmarc.access_points.editing import with_indicator
from rusmarc.access_points.punctuation import clean, unbracket
from rusmarc.access_points.title.parse import is_uniform_title
from rusmarc.language.numerals import ordinal_number
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import is_country, is_town
from rusmarc.language.typography import QUOTES
from rusmarc.lint.items import Item
from rusmarc.lint.rule import (
    FIELD_DEFINITION,
    Context,
    RawFinding,
    changed,
    field_rule,
    item_rule,
    quoted,
)
from rusmarc.messages import Message
from rusmarc.records.field import DataField

BODIES = name_tags("body")

_PUNCTUATED = r"\A\s*\(|[:;]\s*\Z|\A[^(]*\)\W*\Z"
_SURNAME = r"[А-ЯЁ][а-яё]+(?:-[А-ЯЁ][а-яё]+)?"
_PERSON = lazy_pattern(rf"{_SURNAME},? (?:[А-ЯЁ]\. ?[А-ЯЁ]\.|{_SURNAME} \w+(?:[ео]вич|[ео]вна)\.?)")
_IS_PERMANENT = Message(
    "“{text}” is a permanent body, but indicator 1 marks it as a meeting. Set it to 0.",
    "«{text}» — постоянная организация: первый индикатор должен быть 0.",
)
_IS_DIRECT = Message(
    "“{text}” is a body's own name in direct order, but indicator 2 is {stored}. Set it to 2.",
    "«{text}» — наименование в прямой форме: второй индикатор должен быть 2, а не {stored}.",
)


@field_rule(
    "ORG001",
    "ordinal-ending",
    "error",
    about=Message(
        "The number of a meeting or a body has an ending, or is in Roman figures or in words. "
        "The fix writes it in Arabic figures alone.",
        "Неверная форма порядкового номера. Его приводят арабскими цифрами без наращения "
        "окончания; римские цифры и слова при исправлении заменяются.",
    ),
    say=Message(
        "“{old}” is not a plain number. Write “{new}”.",
        "Номер в «{old}» нужно записать арабскими цифрами без окончания: «{new}».",
    ),
    bad="710 12$aРоссийско-корейский форум$d5-й$f2003$eМосква",
    good="710 12$aРоссийско-корейский форум$d5$f2003$eМосква",
    fix="safe",
    rewords=True,
    russian=True,
    tags=BODIES,
    shape="[cd]",
)
def ordinal_ending(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, plain_number(field))


@field_rule(
    "ORG002",
    "mixed-up-qualifiers",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "A meeting's number, date and place stand in each other's subfields. They belong in $d, "
        "$f and $e, and are printed in that order. The fix changes only the codes.",
        "Перепутаны подполя номера, даты и места проведения. Номер приводят в $d, дату — в $f, "
        "место — в $e; в таком порядке они и выводятся. При исправлении меняются только коды "
        "подполей.",
    ),
    say=Message(
        "“{old}” is in the wrong subfield. Write “{new}”.",
        "Неверный код подполя: «{old}». Должно быть: «{new}».",
    ),
    bad="710 12$aРоссийско-корейский форум$d5$e2003$fМосква",
    good="710 12$aРоссийско-корейский форум$d5$f2003$eМосква",
    fix="safe",
    tags=BODIES,
    shape="[def]",
)
def mixed_up_qualifiers(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, meeting_in_order(field))


@field_rule(
    "ORG003",
    "word-before-place",
    "warning",
    about=Message(
        "A town is given with «г.» or «город» before it. A qualifier is the name alone, and the "
        "fix leaves just that.",
        "Перед названием города стоит «г.» или «город». В идентифицирующих признаках приводят "
        "только название. При исправлении лишнее слово удаляется.",
    ),
    say=Message(
        "“{old}” needs no word for town. Write “{new}”.",
        "В «{old}» перед названием города лишнее слово. Должно быть: «{new}».",
    ),
    bad="710 12$aРоссийско-корейский форум$f2003$eг. Москва",
    good="710 12$aРоссийско-корейский форум$f2003$eМосква",
    fix="safe",
    rewords=True,
    russian=True,
    tags=BODIES,
)
def word_before_place(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, plain_place(field))


@field_rule(
    "ORG004",
    "packed-body",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "$a or $b holds subordinate bodies or qualifiers besides the name, after stops or commas "
        "or in brackets. They cannot be searched or sorted there. The fix gives each its own "
        "subfield.",
        "Подразделения или признаки не выделены в подполя. Они записаны в $a или $b после точки, "
        "запятой или в скобках и недоступны для поиска и сортировки. При исправлении они "
        "разносятся по подполям.",
    ),
    say=Message(
        "“{old}” holds more than the name. Write “{new}”.",
        "В «{old}» записано не только наименование. Должно быть: «{new}».",
    ),
    bad="710 02$aДальневосточный федеральный университет (Владивосток). Восточный институт",
    good="710 02$aДальневосточный федеральный университет$cВладивосток$bВосточный институт",
    fix="unsafe",
    russian=True,
    tags=BODIES,
)
def packed_body(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, unpacked_body(field))


@field_rule(
    "ORG005",
    "meeting-qualifier-in-c",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A meeting's number, date or place stands in $c, which is for other qualifiers. The fix "
        "moves it to $d, $f or $e.",
        "Номер, дата или место проведения записаны в $c. Это подполе предназначено для прочих "
        "признаков. При исправлении сведения переносятся в $d, $f или $e.",
    ),
    say=Message(
        "“{old}” is a meeting's number, date or place. Write “{new}”.",
        "В «{old}» — номер, дата или место проведения мероприятия. Должно быть: «{new}».",
    ),
    bad="710 12$aМеждународный симпозиум по трибологии$cЯрославль$f2000",
    good="710 12$aМеждународный симпозиум по трибологии$eЯрославль$f2000",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    shape="c",
)
def meeting_qualifier_in_c(field: DataField, context: Context) -> RawFinding | None:
    mended = field
    for name, unit in named_units(field):
        for at in unit if _is_surely_meeting(field, name, unit) else ():
            code, value = field.subfields[at]
            own = _meeting_code(unbracket(value)) if code == "c" else None
            if own and all(mended.subfields[other][0] != own for other in unit):
                mended = mended.splice(at, (own, value))
    return changed(field, mended)


@field_rule(
    "ORG006",
    "meeting-indicator",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "Indicator 1 marks a meeting as a permanent body, or the reverse. It follows the first "
        "unit, so the congress of a party has 0. The fix sets it by the name.",
        "Первый индикатор не соответствует виду организации. У постоянной он равен 0, у временной "
        "— 1. Вид определяют по первому звену, поэтому у съезда партии индикатор 0. При "
        "исправлении он ставится по наименованию.",
    ),
    say=Message(
        "“{text}” is a meeting, but indicator 1 marks it as a permanent body. Set it to 1.",
        "«{text}» — временная организация: первый индикатор должен быть 1.",
    ),
    bad="710 02$aМеждународная конференция по голографии$f2020$eМосква",
    good="710 12$aМеждународная конференция по голографии$f2020$eМосква",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    shape=r"^[01].\$",
)
def meeting_indicator(field: DataField, context: Context) -> RawFinding | None:
    if field.place("a") < 0 or "h" in field.codes:
        return None
    at, unit = named_units(field)[0]
    name = clean(field.subfields[at][1])
    if field.indicators[0] == "0":
        if _is_surely_meeting(field, at, unit):
            return RawFinding(with_indicator(field, 1, "1"), {"text": name})
        return None
    head = head_of(name)
    # A school, an assembly or a salon may be an event, and then has a number or a date.
    permanent = head and not head.is_meeting and head.word not in words("sometimes_meetings")
    if (permanent or is_jurisdiction(name)) and not _has_meeting_subfields(field, unit):
        return RawFinding(with_indicator(field, 1, "0"), {"text": name}, say=_IS_PERMANENT)
    return None


@item_rule(
    "ORG007",
    "jurisdiction-indicator",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "Indicator 2 does not fit the name. It is 1 under a country, a region or a town, 2 for a "
        "name in direct order, and 0 only for an inverted one. The fix sets it by the name.",
        "Второй индикатор не соответствует наименованию. Он равен 1 под названием юрисдикции, 2 "
        "при прямой форме и 0 только при инверсии. При исправлении он ставится по наименованию.",
    ),
    say=Message(
        "“{text}” is a jurisdiction, but indicator 2 is {stored}. Set it to 1.",
        "«{text}» — название юрисдикции: второй индикатор должен быть 1, а не {stored}.",
    ),
    bad="710 02$aРоссийская Федерация$bМинистерство финансов",
    good="710 01$aРоссийская Федерация$bМинистерство финансов",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    shape="71[0-3]|791",
)
def jurisdiction_indicator(item: Item, context: Context) -> Iterator[tuple[int, RawFinding]]:
    # ИРБИС's own fields have no such indicator; the one shown is made up.
    for at, field in enumerate(() if item.record.is_irbis else item.fields):
        if field.tag in BODIES and (finding := _wrong_form(field)):
            yield at, finding


def _wrong_form(field: DataField) -> RawFinding | None:
    if not re.fullmatch(r"[01][012]\$[^gh]*", f"{field.indicators}${field.codes}"):
        return None
    name, stored = clean(field.get("a")), field.indicators[1]
    values = {"text": name, "stored": stored}
    if is_jurisdiction(name):
        sure = is_country(name.rstrip(".")) or head_of(clean(field.get("b")))
        return RawFinding(with_indicator(field, 2, "1"), values) if sure and stored != "1" else None
    head = head_of(name) if stored != "2" else None
    if not head or head.word in words("unions") or unpacked_body(field) != field:
        return None
    inverted = name[0] in QUOTES or re.search("[,(]", name[: head.start])
    if stored == "0" and inverted:
        return None
    return RawFinding(with_indicator(field, 2, "2"), values, say=_IS_DIRECT)


@field_rule(
    "ORG008",
    "stored-punctuation",
    "notice",
    clause=FIELD_DEFINITION,
    about=Message(
        "Brackets or colons are stored in a body's qualifiers. RUSMARC allows this, and headings "
        "print right either way, so there is no fix. A catalogue that adds its own marks will "
        "show them twice.",
        "Скобки или двоеточия в идентифицирующих признаках организации. RUSMARC это допускает, и "
        "заголовки выводятся верно, поэтому поле не меняется. Если система расставляет знаки "
        "сама, они удвоятся.",
    ),
    say=Message(
        "“{text}” stores its own punctuation. Remove it if your catalogue adds the marks itself.",
        "В «{text}» введены знаки пунктуации. Удалите их, если ваша система расставляет знаки "
        "сама.",
    ),
    bad="710 12$aМеждународный симпозиум по трибологии$d(4:$f2000:$eЯрославль)",
    good="710 12$aМеждународный симпозиум по трибологии$d4$f2000$eЯрославль",
    russian=True,
    tags=BODIES,
)
def stored_punctuation(field: DataField, context: Context) -> RawFinding | None:
    marked = [
        quoted(code, value)
        for code, value in field.subfields
        if code in ("c", "d", "e", "f") and re.search(_PUNCTUATED, value)
    ]
    return RawFinding(None, {"text": "".join(marked)}) if marked else None


@field_rule(
    "ORG009",
    "not-a-body",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A body's field holds only a person's name or the title of a sacred book. Which field it "
        "should be depends on the book, so there is no fix.",
        "Имя лица или заглавие в поле организации. В поле записано только имя лица или заглавие "
        "священной книги. Исправляется вручную, по изданию.",
    ),
    say=Message(
        "“{text}” is not a body. Enter a person in 700–702, and a title in 500.",
        "«{text}» — не организация. Имя лица записывают в поля 700–702, заглавие — в поле 500.",
    ),
    bad="710 02$aКоран",
    good="500 11$aКоран",
    russian=True,
    tags=BODIES,
    shape=r"\$[^b-h]*$",
)
def not_a_body(field: DataField, context: Context) -> RawFinding | None:
    name = clean(field.get("a"))
    other = is_uniform_title(name) or (_PERSON.fullmatch(name) and not head_of(name))
    return RawFinding(None, {"text": name}) if other else None


def _is_surely_meeting(field: DataField, at: int, unit: range) -> bool:
    name = clean(field.subfields[at][1])
    head = head_of(name)
    if not head or not is_meeting(name):
        return False
    marked = field.subfields[at][0] == "a" and field.indicators[:1] == "1"
    return head.word in words("meetings") or marked or _has_meeting_subfields(field, unit)


def _has_meeting_subfields(field: DataField, unit: range) -> bool:
    own = field.subfields[unit.start : unit.stop]
    return any(code in ("d", "e", "f") and value.strip() for code, value in own)


def _meeting_code(text: str) -> str | None:
    if is_date(text):
        return "f"
    return "d" if ordinal_number(text) else "e" if is_town(text) else None
