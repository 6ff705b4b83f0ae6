"""Findings in how a field is cut into subfields. They hide the name, so they are mended first."""

import re

from rusmarc.access_points.definitions import NAME_TAGS
from rusmarc.access_points.text_repairs import latin_codes, real_delimiters, split_at_dollars
from rusmarc.language.patterns import lazy_pattern
from rusmarc.lint.rule import FIELD_DEFINITION, Context, RawFinding, changed, field_rule, quoted
from rusmarc.messages import Message
from rusmarc.records.embedded import HOST_TAGS
from rusmarc.records.field import DataField

_EMBEDDING = "{format} 4XX $1"
_TAG = lazy_pattern(r"\d{3}")
_TYPED_EMBEDDING = lazy_pattern(r"\$1\d{3}")
_TYPED_HEAD = lazy_pattern(r"(?!00)\d{3}.{0,2}\$[a-z0-9]")
_LOOSE_TEXT = lazy_pattern(r"([ #|\d]{0,2})(.*)", re.DOTALL)


@field_rule(
    "FMT001",
    "literal-delimiter",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "A dollar sign was typed where a subfield should begin. The catalogue takes it for "
        "text, so the name is neither indexed nor printed. The fix makes real subfields.",
        "Вместо разделителя подполей набран знак доллара. Каталог считает его текстом, поэтому "
        "имя не попадает ни в словарь, ни в заголовок. При исправлении текст разбивается на "
        "подполя.",
    ),
    say=Message(
        "“{text}” holds a typed $ where a subfield should begin. Split it into subfields.",
        "В «{text}» вместо разделителя набран знак $. Разбейте текст на подполя.",
    ),
    bad="423 #0$12001#$aРоссия$1701#1{dollar}aКислицын{dollar}bС. А.",
    good="423 #0$12001#$aРоссия$1701#1$aКислицын$bС. А.",
    fix="safe",
    tags=NAME_TAGS | HOST_TAGS,
)
def literal_delimiter(field: DataField, context: Context) -> RawFinding | None:
    mended = real_delimiters(field) if field.tag in NAME_TAGS else _split_host(field)
    if mended == field:
        return None
    # A safe fix touches nothing but names.
    unsafe = field.tag in HOST_TAGS and "$17" not in field.content
    texts = (field.indicators, *(value for _, value in field.subfields))
    return RawFinding(mended, {"text": next(text for text in texts if "$" in text).strip()}, unsafe)


def _split_host(host: DataField) -> DataField:
    """Typed `$` that hide embedded fields. Those of an embedded name are its own fault."""
    subfields: list[tuple[str, str]] = []
    for code, value in host.subfields:
        other = code == "1" and value[:3] not in NAME_TAGS and _TYPED_HEAD.match(value)
        typed = other or _TYPED_EMBEDDING.search(value)
        subfields += split_at_dollars(value, code) if typed else [(code, value)]
    return host.with_subfields(subfields)


@field_rule(
    "FMT002",
    "malformed-embedded-tag",
    "error",
    clause=_EMBEDDING,
    about=Message(
        "A $1 does not open with a three-digit tag. No program can tell which field is embedded "
        "there. The fix removes blanks before the tag; anything else needs a person.",
        "В начале $1 нет трехзначной метки. Невозможно понять, какое поле в него встроено. "
        "Пробелы перед меткой удаляются автоматически, остальное исправляется вручную.",
    ),
    say=Message(
        "“{text}” does not open with a tag. Begin $1 with three digits and two indicators.",
        "В «{text}» нет метки. Подполе $1 должно начинаться с трехзначной метки и двух "
        "индикаторов.",
    ),
    bad="461 #0$1 700 1$aГоголь$bН. В.",
    good="461 #0$1700#1$aГоголь$bН. В.",
    fix="safe",
    tags=HOST_TAGS,
)
def malformed_embedded_tag(field: DataField, context: Context) -> RawFinding | None:
    for at, (code, value) in enumerate(field.subfields):
        if code == "1" and not _TAG.match(value):
            mended = (
                field.splice(at, (code, value.lstrip())) if _TAG.match(value.lstrip()) else None
            )
            return RawFinding(mended, {"text": quoted(code, value)})
    return None


@field_rule(
    "FMT003",
    "cyrillic-subfield-code",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "A subfield's code is a Cyrillic letter. It looks right, but no program finds the "
        "subfield. The fix puts in the Latin twin, where the letter has one.",
        "Код подполя набран кириллицей. На вид он верен, но программы такое подполе не находят. "
        "При исправлении ставится латинская буква того же начертания, если она есть.",
    ),
    say=Message(
        "The code of “{text}” is a Cyrillic letter. Retype it in Latin.",
        "Код подполя «{text}» набран кириллицей. Замените его латинской буквой.",
    ),
    bad="700 #1$аПушкин$bА. С.",
    good="700 #1$aПушкин$bА. С.",
    fix="safe",
    shape=r"\$.*[\u0400-\u052f]",
)
def cyrillic_subfield_code(field: DataField, context: Context) -> RawFinding | None:
    for at, (code, value) in enumerate(field.subfields):
        if not code.isascii():
            # `$Пушкин` has lost its code; it has no Cyrillic one.
            lost = code.isupper() and value[:1].islower()
            twin = field.splice(at, latin_codes(field).subfields[at])
            mended = None if lost or twin == field else twin
            return RawFinding(mended, {"text": quoted(code, value)})
    return None


@field_rule(
    "FMT004",
    "text-before-subfield",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "There are stray characters before the first subfield. Only two indicators belong there, "
        "and most systems drop the rest. Surplus blanks are removed safely; text becomes $a if "
        "the field has none.",
        "Лишние символы перед первым подполем. Там должны быть только два индикатора, остальное "
        "большинство систем отбрасывает. Лишние пробелы удаляются автоматически; текст "
        "переносится в $a, если этого подполя нет.",
    ),
    say=Message(
        "“{text}” stands before the first subfield. Leave only two indicators there.",
        "Лишние символы перед первым подполем: «{text}». Оставьте только два индикатора.",
    ),
    bad="700 #1Пушкин$bА. С.",
    good="700 #1$aПушкин$bА. С.",
    fix="safe",
    shape=r"(?s)^.{3,}\$",
)
def text_before_subfield(field: DataField, context: Context) -> RawFinding | None:
    head = field.indicators
    if len(head) < 3 or changed(field, real_delimiters(field)):
        return None
    values = {"text": head if head.strip()[2:] else head.replace(" ", "#")}
    if not head[2:].strip():
        return RawFinding(field._replace(indicators=head[:2]), values)
    if not head[:-2].strip() and head[-1].isdecimal():
        return RawFinding(field._replace(indicators=head[-2:]), values, unsafe=True)
    indicators, text = _LOOSE_TEXT.findall(head)[0]
    if "a" in field.codes or not text.strip()[:1].isupper():
        return RawFinding(None, values)
    mended = DataField(field.tag, indicators, (("a", text.strip()), *field.subfields))
    return RawFinding(mended, values, unsafe=True)


def is_miscoded(field: DataField) -> bool:
    """Whether one of this module's faults hides the field's true indicators or subfields."""
    return len(field.indicators) > 2 or not field.codes.isascii()
