"""A person's qualifiers that say too much."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import combinations

from rusmarc.access_points.definitions import DEFINITIONS, name_tags
from rusmarc.access_points.editing import reworded
from rusmarc.access_points.person.qualifiers import (
    STOP_AFTER_WORD,
    Qualifier,
    qualifiers_of,
    rival_sees,
    said_twice,
    superseded,
    tells_of_reversal,
    without,
    without_needless_capitals,
    without_roles,
    without_slips,
    without_stray_stops,
)
from rusmarc.access_points.person.repeats import repeated_headings
from rusmarc.access_points.roles import printed_role
from rusmarc.access_points.spelling import takes_russian
from rusmarc.access_points.stand_in import real_entry
from rusmarc.language.letters import fold, script_of
from rusmarc.language.morphology import is_known_as
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.personal_names import looks_like_name
from rusmarc.lint.rule import (
    FIELD_DEFINITION,
    Context,
    RawFinding,
    Trigger,
    changed,
    field_rule,
    quoted,
)
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.tables import word_list

_PERSONS = name_tags("person")
# `Сергий (Страгородский, Иван Николаевич; 1867-1944), патриарх`
_WHOLE_HEADING = lazy_pattern(r"[А-Я][^(),]*\([А-Я][^()]*[,;] [^()]*\d{3}[^()]*\)")
_PEN_NAME = lazy_pattern(r"\(?псевд(?:оним |\. ?)[А-ЯЁ]")
_ALIKE = 0.8  # a pen name and the real surname behind it are less so
_WHICH_IS_LAST = Message(
    "“{early}” and “{late}” were held in turn. Find out which was the last, and keep that one.",
    "Указаны и «{early}», и «{late}». Выясните, что было последним по времени, и оставьте только "
    "это.",
)


@field_rule(
    "PER030",
    "repeated-qualifier",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A qualifier is said twice. The fix keeps the fuller wording, as «епископ Тверской» beside "
        "«епископ».",
        "Идентифицирующий признак приведен дважды. При исправлении остается более полный: из "
        "«епископ» и «епископ Тверской» — второй.",
    ),
    say=Message(
        "“{text}” is said twice. Keep the fuller wording.",
        "Признак «{text}» приведен дважды. Оставьте более полный.",
    ),
    bad="700 #1$aМень$bА. В.$cпротоиерей$cпротоиерей, богослов",
    good="700 #1$aМень$bА. В.$cпротоиерей, богослов",
    fix="safe",
    tags=_PERSONS,
    shape=r"\$.*c",
)
def repeated_qualifier(field: DataField, context: Context) -> RawFinding | None:
    if not (repeats := said_twice(_own_qualifiers(field))):
        return None
    return RawFinding(without(field, repeats), {"text": repeats[0].text})


@field_rule(
    "PER031",
    "qualifier-repeats-role",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A $c only repeats the role in $4. Catalogues then print the word twice. The fix removes "
        "it; keep it if it tells the person from a namesake. A name with $3 is left.",
        "Подполе $c лишь повторяет функцию из $4. Из-за этого слово выводится дважды. При "
        "исправлении подполе удаляется; оставьте его, если оно отличает лицо от однофамильца. Имя "
        "с $3 не проверяется.",
    ),
    say=Message(
        "“{text}” repeats the role “$4{code}”. Remove it.",
        "Подполе «{text}» повторяет код отношения {code} из $4. Удалите его.",
    ),
    bad="702 #1$aБилибин$bИ. Я.$cхудожник$4040",
    good="702 #1$aБилибин$bИ. Я.$4040",
    fix="unsafe",
    russian=True,
    tags=frozenset(t for t in _PERSONS if DEFINITIONS[t].level not in ("primary", "variant")),
    shape=r"\$(?=.*c)(?=.*4)[^3]*$",
)
def qualifier_repeats_role(field: DataField, context: Context) -> RawFinding | None:
    for code in field.get_all("4"):
        mended = without_roles(field, [printed_role(code.strip(), context.style.own_roles)])
        for subfield in field.subfields:
            if subfield not in mended.subfields:
                return RawFinding(mended, {"text": quoted(*subfield), "code": code})
    return None


@field_rule(
    "PER032",
    "successive-ranks",
    "warning",
    about=Message(
        "A name has two ranks or titles that were held in turn. The heading gives the last one. "
        "The fix takes the higher for the last; between two sees a cataloguer must choose.",
        "Указан не только последний сан или титул. В заголовке приводят последний по времени. При "
        "исправлении последним считается высший; выбор между двумя кафедрами остается за "
        "каталогизатором.",
    ),
    say=Message(
        "“{early}” came before “{late}”. Keep only the last.",
        "Указаны и прежний сан или титул («{early}»), и последующий («{late}»). Оставьте "
        "последний.",
    ),
    bad="700 #0$aМакарий$cБулгаков$cепископ Винницкий$cмитрополит Московский",
    good="700 #0$aМакарий$cБулгаков$cмитрополит Московский",
    fix="unsafe",
    tags=_PERSONS,
    shape=r"\$.*c",
)
def successive_ranks(field: DataField, context: Context) -> RawFinding | None:
    if not (qualifiers := _own_qualifiers(field)):
        return None
    pairs = list(superseded(qualifiers))
    if not (named := pairs or list(rival_sees(qualifiers))):
        return None
    values = {"early": named[0][0].text, "late": named[0][1].text}
    if not pairs or tells_of_reversal(qualifiers):
        return RawFinding(None, values, say=_WHICH_IS_LAST)
    return RawFinding(without(field, [early for early, _ in pairs]), values)


@field_rule(
    "PER033",
    "stray-stop",
    "notice",
    clause=FIELD_DEFINITION,
    about=Message(
        "A whole word in a qualifier has a stop after it, as if cut short. The fix removes it.",
        "Лишняя точка в идентифицирующем признаке. Она стоит после несокращенного слова и при "
        "исправлении удаляется.",
    ),
    say=Message(
        "“{old}” has a stray stop. Write “{new}”.", "В «{old}» лишняя точка. Должно быть: «{new}»."
    ),
    bad="700 #1$aЯнин$bВ. Л.$cдоктор исторических наук., академик",
    good="700 #1$aЯнин$bВ. Л.$cдоктор исторических наук, академик",
    fix="safe",
    russian=True,
    tags=_PERSONS,
    trigger=Trigger("c", lambda value: ".," in value and STOP_AFTER_WORD.search(value)),
)
def stray_stop(field: DataField, context: Context) -> RawFinding | None:
    def mended(value: str) -> str:
        # A stop at the very end is stored punctuation, which the format allows.
        inner, comma, last = value.rpartition(".,")
        return without_stray_stops(inner + comma) + last

    return changed(field, reworded(field, mended, frozenset("c")))


@field_rule(
    "PER034",
    "capitals-in-qualifier",
    "warning",
    about=Message(
        "A calling, or the name of a school after it, has needless capital letters. The fix "
        "leaves them to proper names and to the first word of the school's name.",
        "Лишние прописные буквы в идентифицирующем признаке. Проверяются род занятий и название "
        "учебного заведения при нем. При исправлении прописные остаются в именах собственных и в "
        "первом слове названия.",
    ),
    say=Message(
        "“{old}” has needless capitals. Write “{new}”.",
        "В «{old}» лишние прописные буквы. Должно быть: «{new}».",
    ),
    bad="700 #1$aКареев$bН. И.$cпрофессор Петербургского Университета",
    good="700 #1$aКареев$bН. И.$cпрофессор Петербургского университета",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    trigger=Trigger("c", lambda value: without_needless_capitals(value) != value),
)
def capitals_in_qualifier(field: DataField, context: Context) -> RawFinding | None:
    mended, repeats = field, repeated_headings(field)
    for at, (code, value) in enumerate(field.subfields):
        if code == "c" and at not in repeats:
            mended = mended.splice(at, (code, without_needless_capitals(value)))
    return changed(field, mended)


@field_rule(
    "PER035",
    "misspelt-qualifier",
    "warning",
    about=Message(
        "A rank or a common word of a qualifier is misspelt. The fix puts in the word that it "
        "nearly is.",
        "Опечатка в идентифицирующем признаке. Проверяются названия санов и другие частые слова. "
        "При исправлении подставляется ближайшее по написанию слово.",
    ),
    say=Message(
        "“{old}” has a misspelt word. Write “{new}”.", "В «{old}» опечатка. Должно быть: «{new}»."
    ),
    bad="700 #1$aМень$bА. В.$cпротоирей",
    good="700 #1$aМень$bА. В.$cпротоиерей",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    trigger=Trigger("c", lambda value: without_slips(value) != value),
)
def misspelt_qualifier(field: DataField, context: Context) -> RawFinding | None:
    mended = reworded(field, without_slips, frozenset("c"))
    return (
        changed(field, mended)
        if mended is not field and takes_russian(field, context.clues)
        else None
    )


@field_rule(
    "PER036",
    "name-as-qualifier",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A $c holds the whole heading of the person's other name, a pen name, or the surname in "
        "another spelling. Such a form belongs in 790 or in the authority file.",
        "Другая форма имени в $c. Заголовок с другим именем того же лица, псевдоним или фамилию в "
        "ином написании приводят в поле 790 или в авторитетном файле.",
    ),
    say=Message(
        "“{text}” is another form of the name. Move it to a 790.",
        "В «{text}» — другая форма имени. Перенесите ее в поле 790.",
    ),
    bad="700 #1$aСэлинджер$bДж.$cСелинджер",
    good="700 #1$aСэлинджер$bДж.\n790 #1$aСелинджер$bДж.",
    russian=True,
    tags=_PERSONS,
    trigger=Trigger("c", lambda v: v[:1].isupper() or _PEN_NAME.match(v)),
)
def name_as_qualifier(field: DataField, context: Context) -> RawFinding | None:
    for at, (code, value) in enumerate(field.subfields):
        if code != "c" or at in repeated_headings(field):
            continue
        is_form = bool(_WHOLE_HEADING.match(value) or _PEN_NAME.match(value))
        if not is_form and field.indicators[1:] == "1" and "," not in value:
            is_form = looks_like_name(value) and _has_surname(value, field)
        if is_form:
            return RawFinding(None, {"text": quoted(code, value)})
    return None


@field_rule(
    "PER037",
    "calling-twice",
    "notice",
    clause=FIELD_DEFINITION,
    about=Message(
        "Two $c name the same calling in other words, as they do when one field was made of two. "
        "Which wording tells the person apart is for a cataloguer to say, so there is no fix.",
        "Один род занятий назван в двух подполях $c. Так бывает, когда поле собрано из двух. "
        "Нужную формулировку выбирает каталогизатор, поэтому поле исправляется вручную.",
    ),
    say=Message(
        "“{one}” and “{other}” name one calling. Keep one of them, or join them.",
        "«{one}» и «{other}» обозначают один род занятий. Оставьте один признак или объедините их.",
    ),
    bad="700 #1$aКареев$bН. И.$cзаслуженный профессор$cпрофессор Петербургского университета",
    good="700 #1$aКареев$bН. И.$cзаслуженный профессор Петербургского университета",
    russian=True,
    tags=_PERSONS,
    shape=r"\$.*c.*c",
)
def calling_twice(field: DataField, context: Context) -> RawFinding | None:
    qualifiers = _own_qualifiers(field)
    for one, other in combinations(qualifiers, 2):
        shared = set(one.words[:2]) & set(other.words[:2]) & word_list("ranks", "posts")
        if shared and one.at != other.at and not said_twice(qualifiers):
            return RawFinding(None, {"one": one.text, "other": other.text})
    return None


def _has_surname(name: str, field: DataField) -> bool:
    """Whether it is the field's own name again: `Г. Дьяченко`, `Селинджер`, `Boissier`."""
    surname, entry = name.split()[-1], real_entry(field)
    if script_of(entry) == "Cyrillic" and script_of(name) == "Latin":
        return name.istitle()
    # A monastic name may be like the secular surname: `Серафим (Серафимов)`.
    if "b" not in field.codes and is_known_as(entry, "Name"):
        return False
    return SequenceMatcher(None, fold(surname), fold(entry)).ratio() >= _ALIKE


def _own_qualifiers(field: DataField) -> Sequence[Qualifier]:
    """The qualifiers, if there are several; a `$c` that repeats the heading is none."""
    if field.codes.count("c") < 2 and "," not in field.get("c"):
        return []
    return qualifiers_of(field, *repeated_headings(field))
