"""Brackets without a pair, and text that another system garbled."""

from rusmarc.access_points import text_repairs
from rusmarc.access_points.editing import WORDING
from rusmarc.language.garbled import MISREAD, REFERENCE
from rusmarc.language.typography import brackets_balance
from rusmarc.lint.rule import Context, RawFinding, Trigger, changed, field_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField


@field_rule(
    "TXT010",
    "unbalanced-brackets",
    "warning",
    about=Message(
        "A bracket has no pair anywhere in the field. Part of a qualifier may have been cut off.",
        "Непарная скобка. Возможно, часть идентифицирующих признаков потеряна.",
    ),
    say=Message(
        "A bracket in “{text}” has no pair. Add the other one, or remove it.",
        "В «{text}» непарная скобка. Добавьте вторую или удалите эту.",
    ),
    bad="712 02$aЦентральный музей связи (Санкт-Петербург",
    good="712 02$aЦентральный музей связи$cСанкт-Петербург",
    trigger=Trigger(WORDING, lambda value: not brackets_balance(value)),
)
def unbalanced_brackets(field: DataField, context: Context) -> RawFinding | None:
    text = text_repairs.wording(field)
    return None if brackets_balance(text) else RawFinding(None, {"text": text})


@field_rule(
    "TXT011",
    "wrong-code-page",
    "error",
    about=Message(
        "A Cyrillic name was read in the wrong code page and reads as gibberish. The fix takes "
        "the page that makes words of it: Windows-1251, KOI8-R or CP866.",
        "Имя прочитано в неверной кодировке. Кириллица стала нечитаемой. При исправлении "
        "подбирается кодировка, в которой получаются слова: Windows-1251, KOI8-R или CP866.",
    ),
    say=Message(
        "“{old}” was read in the wrong code page. Restore it as “{new}”.",
        "Текст в «{old}» прочитан в неверной кодировке. Восстановите его: «{new}».",
    ),
    bad="700 #1$aÁóíèí$bÈ. À.",
    good="700 #1$aБунин$bИ. А.",
    fix="unsafe",
    trigger=Trigger(None, MISREAD.search, unusual=True),
)
def wrong_code_page(field: DataField, context: Context) -> RawFinding | None:
    if text_repairs.decoded(field) != field:
        return None
    return changed(field, text_repairs.reread(field))


@field_rule(
    "TXT012",
    "character-reference",
    "error",
    about=Message(
        "A name holds a character reference of HTML or XML in place of the character. The fix "
        "puts the character in, if the record's character set has it.",
        "Код HTML или XML вместо символа. При исправлении подставляется сам символ, если он есть "
        "в кодировке записи.",
    ),
    say=Message(
        "“{old}” holds a character reference. Write “{new}”.",
        "В «{old}» вместо символа стоит его код. Должно быть: «{new}».",
    ),
    bad="700 #1$aХ&#1241;ким$bС.",
    good="700 #1$aХәким$bС.",
    fix="safe",
    trigger=Trigger(None, REFERENCE.search, unusual=True),
)
def character_reference(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, text_repairs.without_references(field))
