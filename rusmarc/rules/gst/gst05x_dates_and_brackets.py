"""The standard's rules on the words of dates, and on square brackets."""

import re
from dataclasses import replace
from functools import lru_cache

from rusmarc.access_points.definitions import name_tags
from rusmarc.access_points.editing import WORDING, reworded
from rusmarc.access_points.render_dates import date_text, without_date_words
from rusmarc.access_points.spelling import has_foreign_dates
from rusmarc.access_points.style import Style
from rusmarc.language.dates import DASHES, bare
from rusmarc.language.letters import WORD
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.typography import brackets_balance
from rusmarc.lint.rule import Context, RawFinding, Trigger, changed, field_rule, quoted
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.tables import phrase_list

_PERSONS = name_tags("person")
_SPACED_DASH = lazy_pattern(f" [{DASHES}] ")
_RANGE_DASH = lazy_pattern(rf"[{DASHES}](?![а-я]{{1,2}}\b(?!\.))")
_REMARKS = tuple(f"[{start}" for start in phrase_list("audit", "remarks"))
_RUSSIAN_WORD = lazy_pattern("[а-я]")
_GAP = lazy_pattern(r"\[(?:\.\.\.|…)\]")

_BRACKETED_REMARK = Message(
    "“{text}” holds a remark in square brackets. Remove it, or make it a qualifier.",
    "В «{text}» есть помета в квадратных скобках. Удалите ее или перенесите в идентифицирующие "
    "признаки.",
)


@field_rule(
    "GST050",
    "date-words",
    "warning",
    about=Message(
        "The words of a date are abbreviated, or a century is in Arabic figures. The fix writes "
        "the date as the 2023 standard does, with the record's own dash.",
        "Дата записана не по стандарту. В ней есть сокращения или век указан арабскими цифрами. "
        "При исправлении дата приводится к ГОСТ Р 7.0.80—2023; тире остается таким, как в записи.",
    ),
    say=Message(
        "“{old}” is not worded as the standard asks. Write “{new}”.",
        "Дата в «{old}» записана не по стандарту. Должно быть: «{new}».",
    ),
    bad="700 #0$aИосиф Волоцкий$fок. 1439-1515",
    good="700 #0$aИосиф Волоцкий$fоколо 1439-1515",
    fix="unsafe",
    russian=True,
    trigger=Trigger("f", _RUSSIAN_WORD.search),
)
def date_words(field: DataField, context: Context) -> RawFinding | None:
    style = context.style
    if has_foreign_dates(field, context.clues):
        style = without_date_words(style)
    return changed(field, reworded(field, lambda v: _in_words(v, style), frozenset("f")))


@field_rule(
    "GST051",
    "square-brackets",
    "warning",
    about=Message(
        "The heading holds square brackets. They mark supplied words in a description, but a "
        "heading may draw on any source and has none. The fix removes the brackets and keeps the "
        "words; a remark such as [и др.] is only reported.",
        "Квадратные скобки в заголовке. В описании ими отмечают заимствованные сведения, но для "
        "заголовка допустим любой источник, и скобки не нужны. При исправлении скобки удаляются, "
        "а слова остаются; пометы вроде [и др.] исправляются вручную.",
    ),
    say=Message(
        "“{old}” has square brackets. Write “{new}”.",
        "В «{old}» есть квадратные скобки. Должно быть: «{new}».",
    ),
    bad="700 #1$a[Пушкин]$bА. С.",
    good="700 #1$aПушкин$bА. С.",
    fix="unsafe",
    russian=True,
    trigger=Trigger(WORDING, lambda value: "[" in value, unusual=True),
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
        if aside or any(remark in value.lower() for remark in _REMARKS):
            return RawFinding(None, {"text": quoted(code, value)}, say=_BRACKETED_REMARK)
    return changed(field, reworded(field, lambda text: re.sub(r"[\[\]]", "", text)))


@lru_cache(maxsize=4096)
def _in_words(value: str, style: Style) -> str:
    stored = bare(value)
    printed = date_text(stored, style)
    if not _RUSSIAN_WORD.search(value) or WORD.findall(printed) == WORD.findall(stored):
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
