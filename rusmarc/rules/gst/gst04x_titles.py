"""The standard's rules on the titles and numerals of rulers and clergy."""

import re
from functools import cache

from rusmarc.access_points.definitions import name_tags
from rusmarc.access_points.editing import reworded
from rusmarc.access_points.person.repeats import repeated_headings
from rusmarc.language.numerals import ordinal_in_words, ordinal_number, to_roman
from rusmarc.language.personal_names import is_rank
from rusmarc.lint.rule import Context, RawFinding, Trigger, changed, field_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.tables import phrase_list, word_list

_PERSONS = name_tags("person")
_QUALIFIER = frozenset("c")
_HIGHEST_NUMERAL = 40


@field_rule(
    "GST040",
    "land-of-russian-ruler",
    "warning",
    about=Message(
        "The title of a ruler of Russia has an adjective of the land. Only foreign rulers take "
        "one. The fix drops it.",
        "Географическое прилагательное при титуле отечественного правителя. Его указывают только "
        "для иностранных правителей. При исправлении оно удаляется.",
    ),
    say=Message(
        "“{old}” names the land of a Russian ruler. Write “{new}”.",
        "В «{old}» у отечественного правителя указана территория. Должно быть: «{new}».",
    ),
    bad="700 #0$aПетр$dI$cимператор российский$f1672-1725",
    good="700 #0$aПетр$dI$cимператор$f1672-1725",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    shape=r"\$[^bg]*$",
    trigger=Trigger("c"),
)
def land_of_russian_ruler(field: DataField, context: Context) -> RawFinding | None:
    if repeated_headings(field):
        return None
    return changed(field, reworded(field, lambda text: _ruler().sub(r"\1", text), _QUALIFIER))


@field_rule(
    "GST041",
    "arabic-numeral",
    "error",
    about=Message(
        "The numeral of a ruler or a cleric is in Arabic figures or in words. The fix writes it "
        "in Roman ones.",
        "Порядковое числительное записано не римскими цифрами. При имени правителя или духовного "
        "лица арабские цифры и слова заменяются римскими цифрами.",
    ),
    say=Message(
        "“{old}” should be in Roman figures: “{new}”.",
        "Числительное в «{old}» нужно записать римскими цифрами: «{new}».",
    ),
    bad="700 #0$aЕкатерина$d2-я$cимператрица",
    good="700 #0$aЕкатерина$dII$cимператрица",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    shape=r"\$[^bg]*$",
    trigger=Trigger("d"),
)
def arabic_numeral(field: DataField, context: Context) -> RawFinding | None:
    first, blank, rest = field.get("d").partition(" ")
    number = ordinal_number(first) if first[:1].isdecimal() else ordinal_in_words(first)
    if not number or number > _HIGHEST_NUMERAL or (rest and not rest[0].isupper()):
        return None
    return RawFinding(field.splice(field.place("d"), ("d", to_roman(number) + blank + rest)))


@field_rule(
    "GST042",
    "capitalised-title",
    "notice",
    about=Message(
        "A title or a rank of clergy begins with a capital. Qualifiers take a small letter unless "
        "they are proper names, and the fix gives it one.",
        "Титул или сан начинается с прописной буквы. Идентифицирующие признаки, кроме имен "
        "собственных, пишут со строчной. При исправлении буква заменяется.",
    ),
    say=Message(
        "“{old}” should begin with a small letter: “{new}”.",
        "Титул или сан в «{old}» пишется со строчной буквы: «{new}».",
    ),
    bad="700 #1$aМень$bА. В.$cПротоиерей",
    good="700 #1$aМень$bА. В.$cпротоиерей",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    trigger=Trigger("c", lambda value: _with_small_title(value) != value),
)
def capitalised_title(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, reworded(field, _with_small_title, _QUALIFIER))


def _with_small_title(text: str) -> str:
    # A shorter word may be a secular surname: `Король`, `Гетман`.
    first, _, rest = text.partition(" ")
    if not (len(first) > 6 and first.isalpha() and first.istitle() and is_rank(first.lower())):
        return text
    with_see = not rest or (re.match(r"[\w-]*(?:ий|ой|ая)\b", rest) and "вич" not in rest)
    return text[0].lower() + text[1:] if with_see else text


@cache
def _ruler() -> re.Pattern[str]:
    """A qualifier that is a ruler's title and the land, with the title as its group."""
    titles, lands = ("|".join(word_list("bodies", f"rulers.{k}")) for k in ("titles", "lands"))
    phrases = "|".join(phrase_list("bodies", "rulers.phrases"))
    land = rf"(?:(?:{lands})(?:ий|ая)|(?:{phrases})\.?)"
    title = rf"(?:(?:велик(?:ий|ая) |вел\. ?))?(?:{titles})\b\.?"
    start, end = r"(?:^|(?<=[,;] )|(?<=\())", r"(?=$|[,;)]| ;)"
    lands_after = rf"(?: ?{land}(?:(?:,| и) {land})*)?"
    return re.compile(rf"(?i){start}(?:{land} )?({title}(?: и {title})?){lands_after}{end}")
