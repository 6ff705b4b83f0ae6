"""The standard's rules on titles, numerals, dates and brackets."""

import re
from dataclasses import replace
from functools import cache, lru_cache

from rusmarc.access_points.definitions import name_tags
from rusmarc.access_points.editing import WORDING, reworded
from rusmarc.access_points.person.repair import repeated_headings
from rusmarc.access_points.person.split import is_rank
from rusmarc.access_points.render_dates import date_text
from rusmarc.access_points.style import Style
from rusmarc.language.dates import DASHES, bare
from rusmarc.language.letters import WORD
from rusmarc.language.numerals import ordinal_in_words, ordinal_number, to_roman
from rusmarc.language.typography import brackets_balance
from rusmarc.lint.rule import GOST_2000, GOST_2023, Context, RawFinding, changed, field_rule, quoted
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.tables import phrase_list, word_list

_PERSONS = name_tags("person")
_QUALIFIER = frozenset("c")
_HIGHEST_NUMERAL = 40
_SPACED_DASH = re.compile(f" [{DASHES}] ")
_RANGE_DASH = re.compile(rf"[{DASHES}](?![а-я]{{1,2}}\b(?!\.))")
_REMARK = re.compile(r"\[(?:и др|и т|sic|так|т\. ?е|!|\?|et al)", re.IGNORECASE)
_GAP = re.compile(r"\[(?:\.\.\.|…)\]")

_BRACKETED_REMARK = Message(
    "“{text}” holds a remark in square brackets. Remove it, or make it a qualifier.",
    "В «{text}» есть помета в квадратных скобках. Удалите ее или перенесите в идентифицирующие "
    "признаки.",
)


@field_rule(
    "GST040",
    "land-of-russian-ruler",
    "warning",
    clause=f"{GOST_2023}, 5.10",
    about=Message(
        "The title of a ruler of Russia has an adjective of the land. Only foreign rulers take "
        "one. The fix drops it.",
        "При титуле отечественного правителя стоит географическое прилагательное. Его указывают "
        "только для иностранных правителей. Исправление его убирает.",
    ),
    say=Message(
        "“{old}” names the land of a Russian ruler. Write “{new}”.",
        "В «{old}» у отечественного правителя указана территория. Нужно: «{new}».",
    ),
    bad="700 #0$aПетр$dI$cимператор российский$f1672-1725",
    good="700 #0$aПетр$dI$cимператор$f1672-1725",
    fix="unsafe",
    russian=True,
    only_2023=True,
    tags=_PERSONS,
    shape=r"\$[^bg]*$",
    on="c",
    when=r"(?i)имп|цар|кн|цесар",
)
def land_of_russian_ruler(field: DataField, context: Context) -> RawFinding | None:
    if repeated_headings(field):
        return None
    return changed(field, reworded(field, lambda text: _ruler().sub(r"\1", text), _QUALIFIER))


@field_rule(
    "GST041",
    "arabic-numeral",
    "error",
    clause=f"{GOST_2023}, 5.8",
    clause_2000=f"{GOST_2000}, 5.11",
    about=Message(
        "The numeral of a ruler or a cleric is in Arabic figures or in words. The fix writes it "
        "in Roman ones.",
        "Порядковое числительное при имени правителя или духовного лица записано арабскими цифрами "
        "или словом. Исправление записывает его римскими цифрами.",
    ),
    say=Message(
        "“{old}” should be in Roman figures: “{new}”.",
        "«{old}» нужно записать римскими цифрами: «{new}».",
    ),
    bad="700 #0$aЕкатерина$d2-я$cимператрица",
    good="700 #0$aЕкатерина$dII$cимператрица",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    shape=r"\$[^bg]*$",
    on="d",
    when=r"\A[\dА-Яа-я]",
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
    clause=f"{GOST_2023}, 4.7.2",
    clause_2000=f"{GOST_2000}, 5.13",
    about=Message(
        "A title or a rank of clergy begins with a capital. Qualifiers take a small letter unless "
        "they are proper names, and the fix gives it one.",
        "Титул или сан начинается с прописной буквы. Идентифицирующие признаки, кроме имен "
        "собственных, пишут со строчной; исправление меняет букву.",
    ),
    say=Message(
        "“{old}” should begin with a small letter: “{new}”.",
        "«{old}» нужно писать со строчной буквы: «{new}».",
    ),
    bad="700 #1$aМень$bА. В.$cПротоиерей",
    good="700 #1$aМень$bА. В.$cпротоиерей",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    on="c",
    when=r"\A[А-Я][а-я]{6,}(?:\Z| [А-Яа-я][\w-]*(?:ий|ой|ая)\b)",
)
def capitalised_title(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, reworded(field, _with_small_title, _QUALIFIER))


@field_rule(
    "GST050",
    "date-words",
    "warning",
    clause=f"{GOST_2023}, 4.7.2, 4.10, 5.9.1",
    about=Message(
        "The words of a date are abbreviated, or a century is in Arabic figures. The fix writes "
        "the date as the 2023 standard does, with the record's own dash.",
        "Слова в дате сокращены или век указан арабскими цифрами. Исправление записывает дату по "
        "стандарту 2023 года и сохраняет тире, принятое в записи.",
    ),
    say=Message(
        "“{old}” is not worded as the standard asks. Write “{new}”.",
        "Дата «{old}» записана не по стандарту. Нужно: «{new}».",
    ),
    bad="700 #0$aИосиф Волоцкий$fок. 1439-1515",
    good="700 #0$aИосиф Волоцкий$fоколо 1439-1515",
    fix="unsafe",
    russian=True,
    only_2023=True,
    on="f",
    when="[а-я]",
)
def date_words(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, reworded(field, lambda v: _in_words(v, context.style), frozenset("f")))


@field_rule(
    "GST051",
    "square-brackets",
    "warning",
    clause=f"{GOST_2023}, 4.5, 4.6",
    clause_2000=f"{GOST_2000}, 4.5",
    about=Message(
        "The heading holds square brackets. They mark supplied words in a description, but a "
        "heading may draw on any source and has none. The fix removes the brackets and keeps the "
        "words; a remark such as [и др.] is only reported.",
        "В заголовке есть квадратные скобки. В описании ими отмечают заимствованные сведения, но "
        "для заголовка годится любой источник, и скобки не нужны. Исправление убирает скобки и "
        "оставляет слова; о пометах вроде [и др.] правило только сообщает.",
    ),
    say=Message(
        "“{old}” has square brackets. Write “{new}”.",
        "В «{old}» есть квадратные скобки. Нужно: «{new}».",
    ),
    bad="700 #1$a[Пушкин]$bА. С.",
    good="700 #1$aПушкин$bА. С.",
    fix="unsafe",
    russian=True,
    on="".join(sorted(WORDING)),
    when=r"\[",
)
def square_brackets(field: DataField, context: Context) -> RawFinding | None:
    named = [(code, value) for code, value in field.subfields if code in WORDING]
    whole = "".join(value for _, value in named)
    # `С[...]ский` stands for letters that nobody knows.
    if _GAP.search(whole) or not brackets_balance(whole):
        return None
    for code, value in named:
        # After a person's name the words would run into it: `Иванов [псевдоним]`.
        aside = field.tag in _PERSONS and code in "abg" and re.search(r" \[[а-я\d]{2}", value)
        if aside or _REMARK.search(value):
            return RawFinding(None, {"text": quoted(code, value)}, say=_BRACKETED_REMARK)
    return changed(field, reworded(field, lambda text: re.sub(r"[\[\]]", "", text)))


def _with_small_title(text: str) -> str:
    # A shorter word may be a secular surname: `Король`, `Гетман`.
    first, _, rest = text.partition(" ")
    is_title = len(first) > 6 and first.istitle() and is_rank(first.lower())
    with_see = not rest or (re.match(r"[\w-]*(?:ий|ой|ая)\b", rest) and "вич" not in rest)
    return text[0].lower() + text[1:] if is_title and with_see else text


@lru_cache(maxsize=4096)
def _in_words(value: str, style: Style) -> str:
    stored = bare(value)
    printed = date_text(stored, style)
    if WORD.findall(printed) == WORD.findall(stored):
        return value
    spaced, dash = _SPACED_DASH.search(stored), _RANGE_DASH.search(stored)
    close = dash[0] if dash else "-"
    between = spaced[0] if spaced else close
    own = replace(
        style,
        between_dates=close,
        between_dates_and_words=between,
        no_first_date=close,
        no_last_date=close,
    )
    worded = date_text.__wrapped__(stored, own)
    return value.replace(stored, worded) if date_text(worded, style) == printed else value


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
