"""The standard's rules on organs and heads of state (6.6, 6.7)."""

import re
from itertools import pairwise

from rusmarc.access_points.body.kinds import head_of, opening, words
from rusmarc.access_points.body.render import office_holder
from rusmarc.access_points.body.repair import country_in_words, named_units
from rusmarc.access_points.body.split import (
    is_jurisdiction,
    name_and_marks,
    qualifier_pieces,
    split_units,
)
from rusmarc.access_points.editing import with_indicator
from rusmarc.access_points.person.split import read_person
from rusmarc.access_points.punctuation import clean, unbracket
from rusmarc.language.dates import is_life_span
from rusmarc.language.initials import initials_of
from rusmarc.language.letters import fold
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import stems, territory_in_genitive
from rusmarc.lint.rule import Context, RawFinding, Trigger, field_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.rules.org import BODIES
from rusmarc.tables import phrase_list, word_list

_TERRITORY_START = lazy_pattern(r"(?<= )(?:[А-ЯЁ]|г\.|города )")
# `Казанский`, but not `Юридический`, `Медицинский` and `Исследовательский`.
_OF_A_TOWN = lazy_pattern(r"(?!Медиц|Морск|Сельск)[А-ЯЁ][\w-]+(?<!че)(?<!тель)[сц]к(?:ий|ой|ая|ое)")
_TATAR_TERRITORY = lazy_pattern(r" (?:районы|шәһәре|[Рр]еспубликасы) ")

_NO_JURISDICTION = Message(
    "“{text}” is an organ of state. Put its country or region in $a, and the organ in $b.",
    "«{text}» — орган государственной власти. Укажите в $a страну или регион, а орган — в $b.",
)


@field_rule(
    "GST030",
    "jurisdiction-not-first",
    "warning",
    about=Message(
        "An organ of state is entered under its own name. The first unit must be its country, "
        "region or town. The fix takes that from the name; where the name lacks it, there is none.",
        "Заголовок органа власти начинается не с юрисдикции. Первым звеном должно быть название "
        "страны, региона или города. При исправлении оно берется из наименования; если там его "
        "нет, поле исправляется вручную.",
    ),
    say=Message(
        "“{old}” should begin with the jurisdiction. Write “{new}”.",
        "В «{old}» на первом месте должно стоять название юрисдикции: «{new}».",
    ),
    bad="710 02$aМинистерство финансов Российской Федерации",
    good="710 01$aРоссийская Федерация$bМинистерство финансов",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    shape=r"\$[^gh]*$",
)
def jurisdiction_not_first(field: DataField, context: Context) -> RawFinding | None:
    if not opening(field.get("a"), "organs") or opening(field.get("a"), "not_organs"):
        is_local = _is_local_organ(field.get("a"))
        return (
            RawFinding(None, {"text": field.get("a")}, say=_NO_JURISDICTION) if is_local else None
        )
    name, marks = name_and_marks(field.get("a"))
    if len(split_units(name)) > 1:
        return None
    if units := _under_jurisdiction(name):
        units[-1] += marks
        subfields = [("b" if number else "a", unit) for number, unit in enumerate(units)]
        return RawFinding(with_indicator(field.splice(field.place("a"), *subfields), 2, "1"))
    if opening(name, "only_of_state"):
        return RawFinding(None, {"text": name}, say=_NO_JURISDICTION)
    return None


@field_rule(
    "GST031",
    "head-of-state",
    "warning",
    about=Message(
        "The qualifiers of a head of state are not the years in office, then the surname, then "
        "the initials. The fix puts them in that order, in $c.",
        "Неверный порядок признаков главы государства или региона. Сначала приводят даты "
        "пребывания у власти, затем фамилию и инициалы. При исправлении они записываются в $c в "
        "этом порядке.",
    ),
    say=Message(
        "“{old}” should give the years, the surname and the initials, in that order: “{new}”.",
        "В «{old}» нужен порядок «годы, фамилия, инициалы»: «{new}».",
    ),
    bad="710 01$aРоссийская Федерация$bПрезидент$c1991-1999; Б. Н. Ельцин",
    good="710 01$aРоссийская Федерация$bПрезидент$c1991-1999; Ельцин Б. Н.",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    trigger=Trigger("cf"),
)
def head_of_state(field: DataField, context: Context) -> RawFinding | None:
    unit = _office(field)
    places = [at for at in unit or () if field.subfields[at][0] in ("c", "f")]
    stored = [(at, p) for at in places for p in qualifier_pieces(unbracket(field.subfields[at][1]))]
    dates = [(at, piece) for at, piece in stored if is_life_span(piece)]
    names = [(at, piece, form) for at, piece in stored if (form := _surname_first(piece))]
    if len(names) != 1 or len(dates) > 1 or len(stored) > len(dates) + 1:
        return None
    at, name, form = names[0]
    # `$f` is printed after `$c`, wherever it stands.
    if dates and (stored[0] != dates[0] or field.subfields[dates[0][0]][0] == "f"):
        for place in reversed(places[1:]):
            field = field.splice(place)
        return RawFinding(field.splice(places[0], ("c", dates[0][1]), ("c", form)))
    if form == name:
        return None
    code, value = field.subfields[at]
    return RawFinding(field.splice(at, (code, value.replace(name, form))))


@field_rule(
    "GST032",
    "office-without-holder",
    "notice",
    about=Message(
        "The highest office of a country or a region ends the heading, with no years in office "
        "and no name. Only the book can tell whose it is, so there is no fix.",
        "Не указано лицо, занимавшее должность. После названия высшей должности страны или "
        "региона приводят даты пребывания у власти и имя. Исправляется вручную, по изданию.",
    ),
    say=Message(
        "“{text}” does not say who held the office. Add the years, surname and initials in $c.",
        "Не указано, кто занимал должность «{text}». Добавьте в $c годы, фамилию и инициалы.",
    ),
    bad="710 01$aРеспублика Коми$bГлава",
    good="710 01$aРеспублика Коми$bГлава$c1994-2002$cСпиридонов Ю. А.",
    russian=True,
    tags=BODIES,
    shape=r"\$[^cf]*$",
)
def office_without_holder(field: DataField, context: Context) -> RawFinding | None:
    unit = _office(field)
    if unit and unit.stop == len(field.subfields):
        return RawFinding(None, {"text": field.subfields[unit.start][1]})
    return None


@field_rule(
    "GST033",
    "jurisdiction-alone",
    "notice",
    about=Message(
        "A country, a region or a town is the whole heading. It should be followed by an organ of "
        "state, or by a kind of legal text in 740. Only the book can tell, so there is no fix.",
        "В заголовке только название юрисдикции. За названием страны, региона или города должен "
        "следовать орган власти или, в поле 740, вид официального документа. Исправляется "
        "вручную, по изданию.",
    ),
    say=Message(
        "“{text}” names no body. Add the organ in $b, or enter a law in 740.",
        "«{text}» — не организация. Укажите в $b орган власти или запишите закон в поле 740.",
    ),
    bad="710 01$aРоссийская Федерация",
    good="710 01$aРоссийская Федерация$bПравительство",
    russian=True,
    tags=frozenset(["710", "711", "712"]),
    shape=r"\$[^b-h]*$",
)
def jurisdiction_alone(field: DataField, context: Context) -> RawFinding | None:
    name = field.get("a")
    return RawFinding(None, {"text": name}) if is_jurisdiction(name) else None


@field_rule(
    "GST034",
    "needless-ministry",
    "notice",
    about=Message(
        "A university or an institute is entered under its ministry, though its name has its town "
        "and tells it from all others. Such a body is entered under its own name.",
        "Лишнее звено с названием министерства. Если в наименовании вуза или института есть город "
        "и оно понятно само по себе, составляют простой заголовок.",
    ),
    say=Message(
        "“{text}” is known without its ministry. Begin the heading with it.",
        "Наименование «{text}» понятно и без министерства. Начните заголовок с этого звена.",
    ),
    bad="710 01$aРСФСР$bМинистерство просвещения$bКазанский педагогический институт",
    good="710 02$aКазанский педагогический институт",
    russian=True,
    tags=BODIES,
    shape="b",
)
def needless_ministry(field: DataField, context: Context) -> RawFinding | None:
    names = [field.subfields[at][1] for at, _ in named_units(field)]
    for parent, name in pairwise(names):
        head = head_of(name) if opening(parent, "only_of_state") else None
        first = name.partition(" ")[0]
        if head and head.word in words("self_standing") and _OF_A_TOWN.fullmatch(first):
            return RawFinding(None, {"text": name})
    return None


@field_rule(
    "GST035",
    "needless-jurisdiction",
    "notice",
    about=Message(
        "A works, a theatre or the like is entered under its country or region. Only an organ of "
        "state is; any other body is entered under its own name, with its town.",
        "Лишнее звено с названием юрисдикции. Под названием страны или региона приводят только "
        "органы власти; заводы, театры и другие организации — под собственным наименованием с "
        "городом.",
    ),
    say=Message(
        "“{text}” is no organ of state. Begin the heading with it.",
        "«{text}» — не орган власти. Начните заголовок с этого звена.",
    ),
    bad="710 01$aРоссия$bЗавод Гарднера$cДмитров",
    good="710 02$aЗавод Гарднера$cДмитров",
    russian=True,
    tags=BODIES,
    shape=r"^.1\$.*b",
)
def needless_jurisdiction(field: DataField, context: Context) -> RawFinding | None:
    name = field.get("b")
    head = head_of(name) if name else None
    is_apart = head and head.word in words("never_organs")
    under = is_apart and is_jurisdiction(country_in_words(field).get("a"))
    return RawFinding(None, {"text": name}) if under else None


def _is_local_organ(name: str) -> bool:
    """`Московская городская дума`, which the standard enters as `Москва. Дума`."""
    if head := head_of(name) if _OF_A_TOWN.match(name) else None:
        return head.word in words("local_organs") or bool(
            opening(name[head.start :], "local_committees")
        )
    is_tatar_organ = name.lower().endswith(phrase_list("bodies", "tatar_organs"))
    return is_tatar_organ and bool(_TATAR_TERRITORY.search(name))


def _under_jurisdiction(name: str) -> list[str] | None:
    """The units of an organ's name, its jurisdiction first; None if the name does not give it."""
    # `Министерство Российской Федерации по делам …` has it in the middle.
    for stop in (len(name), *(match.start() for match in re.finditer(" по ", name))):
        for match in _TERRITORY_START.finditer(name, 0, stop):
            before = name[: match.start()].rstrip()
            territory = territory_in_genitive(name[match.start() : stop])
            if territory:
                organs = _hierarchy(before, name[stop:])
                return [territory, *organs] if organs else None
    return None


def _hierarchy(organ: str, tail: str) -> list[str] | None:
    """`Администрация Президента` as `Президент`, `Администрация`; None where it is in doubt."""
    own = len((opening(organ, "organs") or "").split())
    parts = organ.split()
    if not own or parts[-1] in word_list("audit", "linking_words") or "при" in parts:
        return None
    for at in range(own, len(parts)):
        if parts[at][0].isupper():
            for phrase in phrase_list("bodies", "organs"):
                size = len(phrase.split())
                if stems(" ".join(parts[at : at + size])) == stems(phrase):
                    lower = " ".join(parts[:at]) + tail
                    upper = " ".join([phrase.capitalize(), *parts[at + size :]])
                    passed = phrase in phrase_list("bodies", "passed_over")
                    return [lower] if passed else [upper, lower]
            # Another proper name: a district of the region, or a body that the organ serves.
            if not all(word[0].isupper() for word in parts) or not head_of(organ):
                return None
            if any(stems(word) in word_list("audit", "districts") for word in parts[at:]):
                return None
    return [organ + tail]


def _office(field: DataField) -> range | None:
    """The unit that names the highest office of the jurisdiction in `$a`."""
    found = named_units(field)
    if len(found) < 2 or not is_jurisdiction(field.get("a")):
        return None
    at, unit = found[1]
    return unit if fold(clean(field.subfields[at][1]).rstrip(".")) in words("offices") else None


def _surname_first(text: str) -> str | None:
    if holder := office_holder(text, True):
        return " ".join(holder)
    parts = read_person(text)
    return f"{parts.entry} {initials_of(parts.forenames)}" if parts.forenames else None
