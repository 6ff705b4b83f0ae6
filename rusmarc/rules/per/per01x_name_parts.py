"""Parts of a person's or a family's name that stand in the wrong subfield."""

from rusmarc.access_points.definitions import name_tags
from rusmarc.access_points.editing import with_indicator
from rusmarc.access_points.person.merging import merged_repeat
from rusmarc.access_points.person.repair import (
    BY_FORENAME,
    SEVERAL_QUALIFIERS,
    WORD_BESIDE_FORENAMES,
    dates_in_place,
    numeral_in_place,
    unpacked_entry,
    unpacked_family,
    unpacked_forenames,
    unpacked_qualifiers,
    without_title_in_forenames,
)
from rusmarc.access_points.person.repeats import repeated_headings
from rusmarc.access_points.person.split import read_person
from rusmarc.access_points.punctuation import clean, unbracket
from rusmarc.access_points.stand_in import ask, real_entry
from rusmarc.language.initials import are_initials, initials_of, spaced
from rusmarc.language.letters import UPPER, WORD
from rusmarc.language.morphology import is_known_as
from rusmarc.language.name_endings import has_surname_ending, is_only_forename
from rusmarc.language.numerals import from_roman
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.personal_names import is_rank, looks_like_name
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

_PERSONS = name_tags("person")
_WORDS = lazy_pattern(r"\(?[а-я]\D*\Z")
_FULL_NAME = lazy_pattern(r"[А-Я][а-яё]+ [А-Я][а-яё]+(?:ич|на)\Z")
_INITIALS = lazy_pattern(rf"[{UPPER}]\.(?: ?[{UPPER}]\.)?\Z")  # `А. С.`, but not `Jr.`
# `1472-1518` or `XI в.`; not the initials `I. В.`, nor what opens with a name.
_DATED = lazy_pattern(rf"\A(?![{UPPER}][^\W\d]{{3}}[^.]).*(?:\d|[IVX] ?в)")
_YEAR = lazy_pattern(r"\d{4}")
_SEVERAL_PARTS = lazy_pattern("[ ,(.].")
_REPEAT_DIFFERS = Message(
    "“{text}” repeats the heading, but with other details. Move what is right to its own "
    "subfields, and remove this one.",
    "Подполе «{text}» повторяет заголовок с расхождениями. Перенесите верные сведения в нужные "
    "подполя, а это подполе удалите.",
)


@field_rule(
    "PER010",
    "repeated-heading",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A $c says the whole heading again. Catalogues then print the name twice. The fix removes "
        "it, first moving dates, titles and forenames that only it holds to their own subfields. "
        "It is safe where the repeat adds nothing.",
        "Подполе $c повторяет весь заголовок. Из-за этого имя выводится дважды. При исправлении "
        "повтор удаляется, а даты, титулы и имена, которые были только в нем, переносятся в свои "
        "подполя. Если новых сведений в повторе нет, он удаляется автоматически.",
    ),
    say=Message(
        "“{text}” repeats the heading. Remove it, keeping any dates or titles in $f and $c.",
        "Подполе «{text}» повторяет заголовок. Удалите его; если в нем есть даты или титулы, "
        "сохраните их в $f и $c.",
    ),
    bad="700 #1$aЯхонтов$bИ. К.$cЯхонтов, Иван Константинович (1819-1888), протоиерей",
    good="700 #1$aЯхонтов$bИ. К.$gИван Константинович$cпротоиерей$f1819-1888",
    fix="safe",
    tags=_PERSONS,
    shape=r"\$.*c",
)
def repeated_heading(field: DataField, context: Context) -> RawFinding | None:
    for at in repeated_headings(field):
        years = _YEAR.findall(field.subfields[at][1]) if context.safe_only else ()
        if years and years[0] not in field.splice(at).content:
            return None  # it adds dates, so its fix is unsafe
        mended = merged_repeat(field, at)
        values = {"text": quoted(*field.subfields[at])}
        only_repeats = mended == field.splice(at) and not _is_title(field.subfields[at][1])
        return RawFinding(mended, values, not only_repeats, None if mended else _REPEAT_DIFFERS)
    return None


def _is_title(text: str) -> bool:
    """Under the surname `Король`, `Король` may be a title and no repeat."""
    return "," not in text and is_rank(text)


@field_rule(
    "PER011",
    "packed-name",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "$a holds more than the entry element: initials, forenames, a numeral, qualifiers or "
        "dates. The name then sorts apart from its other forms. Initials are moved safely; the "
        "rest needs a look.",
        "В $a не только начальный элемент ввода. Там же записаны инициалы, имя, номер, признаки "
        "или даты, и при сортировке имя отрывается от других своих форм. Инициалы переносятся "
        "автоматически, остальное — с проверкой.",
    ),
    say=Message(
        "“{old}” holds more than the entry element. Write “{new}”.",
        "В «{old}» записан не только начальный элемент ввода. Должно быть: «{new}».",
    ),
    bad="700 #1$aВейдемейер, Александр Иванович (1789-1852)",
    good="700 #1$aВейдемейер$bА. И.$gАлександр Иванович$f1789-1852",
    fix="safe",
    tags=_PERSONS,
    trigger=Trigger("a", _SEVERAL_PARTS.search),
)
def packed_name(field: DataField, context: Context) -> RawFinding | None:
    if not _SEVERAL_PARTS.search(field.get("a")):
        return None
    parts = read_person(clean(field.get("a")))
    plain = are_initials(parts.forenames) and not parts.additions and parts.entry[:1].isupper()
    if (context.safe_only and not plain) or (mended := unpacked_entry(field)) is field:
        return None
    if plain and len(parts.forenames) == 2:
        # `Louis X.` may be a king, and `Анна К.` a pen name in direct order.
        first = field.get("a").split()[0]
        plain = parts.forenames[0] not in "IVX" and not ask(is_only_forename, first)
    return changed(field, mended, unsafe=not plain or field.codes.count("a") > 1)


@field_rule(
    "PER012",
    "packed-forenames",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "$b or $g holds qualifiers or dates beside the forenames. The fix moves them to $c and $f.",
        "Идентифицирующие признаки или даты в $b или $g. При исправлении они переносятся в $c и "
        "$f.",
    ),
    say=Message(
        "“{old}” holds more than forenames. Write “{new}”.",
        "В «{old}» есть сведения, которые не относятся к имени или инициалам. Должно быть: "
        "«{new}».",
    ),
    bad="700 #1$aМень$bА. В. (1935-1990)",
    good="700 #1$aМень$bА. В.$f1935-1990",
    fix="unsafe",
    tags=_PERSONS,
    trigger=Trigger("bg", lambda v: "," in v or "(" in v or WORD_BESIDE_FORENAMES.match(v)),
)
def packed_forenames(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, without_title_in_forenames(unpacked_forenames(field)))


@field_rule(
    "PER013",
    "misplaced-dates",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "Dates of life stand outside $f. Often they are in $d, as MARC 21 has them. The fix moves "
        "them.",
        "Даты жизни стоят не в $f. Часто они попадают в $d, как принято в MARC 21. При "
        "исправлении они переносятся в $f.",
    ),
    say=Message(
        "“{text}” holds dates. Move them to $f.", "В «{text}» записаны даты. Перенесите их в $f."
    ),
    bad="700 #1$aBebel$bH.$d1472-1518",
    good="700 #1$aBebel$bH.$f1472-1518",
    fix="safe",
    tags=name_tags("person", "family"),
    trigger=Trigger("bcdg", _DATED.search),
)
def misplaced_dates(field: DataField, context: Context) -> RawFinding | None:
    mended = dates_in_place(field)
    moved = [subfield for subfield in field.subfields if subfield not in mended.subfields]
    if not moved or not _DATED.search(moved[0][1]):
        return None
    # In `$c` they may be the years of a reign or an office.
    return RawFinding(mended, {"text": quoted(*moved[0])}, moved[0][0] == "c")


@field_rule(
    "PER014",
    "misplaced-numeral",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "A ruler's or a pope's numeral stands outside $d. The fix moves it, and marks the name as "
        "one in direct order.",
        "Порядковый номер правителя или папы стоит не в $d. При исправлении он переносится в $d, "
        "а второй индикатор меняется на 0.",
    ),
    say=Message(
        "“{old}” holds a numeral. Write “{new}”.", "В «{old}» записан номер. Должно быть: «{new}»."
    ),
    bad="700 #1$aЕкатерина$bII",
    good="700 #0$aЕкатерина$dII",
    fix="safe",
    tags=_PERSONS,
    trigger=Trigger("bcg", lambda value: value[:1] in "IVX" or from_roman(value)),
)
def misplaced_numeral(field: DataField, context: Context) -> RawFinding | None:
    # Beside a Latin name `II` may be initials that lost their stops.
    # So may a lone `I` beside a forename that is marked as a surname.
    short = field.get("b") or next((c for c in field.get_all("c") if len(c) == 1), "")
    may_be_initial = short.endswith(".") or (len(short) == 1 and field.indicators[1:] != "0")
    return changed(
        field, numeral_in_place(field), unsafe=field.get("a").isascii() or may_be_initial
    )


@field_rule(
    "PER015",
    "misplaced-qualifier",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A title or rank stands in the subfield for forenames, a numeral or dates, or initials or "
        "forenames stand in that for qualifiers. The fix changes the subfield's code.",
        "Часть имени или признак не в своем подполе. Титул или сан записан в подполе имени, "
        "номера или дат, либо имя или инициалы — в подполе идентифицирующих признаков. При "
        "исправлении меняется код подполя.",
    ),
    say=Message(
        "“{old}” is in the wrong subfield. Write “{new}”.",
        "Неверный код подполя: «{old}». Должно быть: «{new}».",
    ),
    bad="700 #1$aМень$bА. В.$fпротоиерей",
    good="700 #1$aМень$bА. В.$cпротоиерей",
    fix="unsafe",
    tags=_PERSONS,
    trigger=Trigger(
        "bcdfg", lambda v: _WORDS.match(v) or _FULL_NAME.match(v) or _INITIALS.match(v)
    ),
)
def misplaced_qualifier(field: DataField, context: Context) -> RawFinding | None:
    for at, (code, value) in enumerate(field.subfields):
        if code == "c":
            surname = field.indicators[1:] == "1" and "." not in field.get("a")
            if surname and "b" not in field.codes and _INITIALS.match(value):
                return RawFinding(field.splice(at, ("b", value)))
            spells_b = _FULL_NAME.fullmatch(value) and initials_of(value) == spaced(
                field.get("b"), " "
            )
            if surname and "g" not in field.codes and spells_b:
                return RawFinding(field.splice(at, ("g", value)))
        elif code in ("b", "d", "f", "g") and _WORDS.match(value) and is_rank(unbracket(value)):
            return RawFinding(field.splice(at, ("c", value)))
    return None


@field_rule(
    "PER016",
    "forename-as-surname",
    "warning",
    about=Message(
        "A heading under a forename needs indicator 2 to be 0. A monk's name is one such. The fix "
        "sets it.",
        "Заголовок под личным именем: второй индикатор должен быть 0. Так приводят, например, "
        "имена монашествующих. При исправлении индикатор меняется.",
    ),
    say=Message(
        "“{text}” opens with a forename, not a surname. Set indicator 2 to 0.",
        "Заголовок под личным именем «{text}»: второй индикатор должен быть 0.",
    ),
    bad="700 #1$aИоанн Златоуст$cсвятитель",
    good="700 #0$aИоанн Златоуст$cсвятитель",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    shape=r"^.1\$[^bdg]*$",
)
def forename_as_surname(field: DataField, context: Context) -> RawFinding | None:
    name = clean(field.get("a"))
    if not name.replace(" ", "").isalpha() or read_person(name).entry != name:
        return None
    has_rank = not BY_FORENAME.isdisjoint(WORD.findall(" ".join(field.get_all("c"))))
    if not has_rank and " " not in name:
        return None
    first = real_entry(field).split()[0]
    # A secular name shows that this one is monastic, however rare it is.
    secular = has_rank and looks_like_name(field.get("c")) and not has_surname_ending(first)
    if secular or (is_known_as(first, "Name") and (has_rank or not is_known_as(first, "Surn"))):
        return RawFinding(with_indicator(field, 2, "0"), {"text": name})
    return None


@field_rule(
    "PER017",
    "packed-family",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A family's $a holds its type, place or dates too. The fix moves them to $c, $d and $f.",
        "В $a родового имени записаны также тип рода, место или даты. При исправлении они "
        "переносятся в $c, $d и $f.",
    ),
    say=Message(
        "“{old}” holds more than the family's name. Write “{new}”.",
        "В «{old}» не только родовое имя. Должно быть: «{new}».",
    ),
    bad="720 ##$aАстафьевы (семья)",
    good="720 ##$aАстафьевы$cсемья",
    fix="unsafe",
    tags=name_tags("family"),
)
def packed_family(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, unpacked_family(field))


@field_rule(
    "PER018",
    "packed-qualifiers",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "One $c holds dates, or qualifiers of different kinds. The fix gives each a subfield.",
        "Несколько признаков в одном подполе $c. При исправлении даты и разнородные признаки "
        "разносятся по отдельным подполям.",
    ),
    say=Message(
        "“{old}” holds several qualifiers. Write “{new}”.",
        "В «{old}» записано несколько признаков. Должно быть: «{new}».",
    ),
    bad="700 #1$aЧехов$bА. П.$cписатель, 1860-1904",
    good="700 #1$aЧехов$bА. П.$cписатель$f1860-1904",
    fix="unsafe",
    tags=_PERSONS,
    trigger=Trigger("c", SEVERAL_QUALIFIERS.search),
)
def packed_qualifiers(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, unpacked_qualifiers(field))
