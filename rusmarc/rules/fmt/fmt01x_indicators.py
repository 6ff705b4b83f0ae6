"""Indicators, against the field's definition and against its subfields."""

from rusmarc.access_points.definitions import DEFINITIONS, name_tags
from rusmarc.access_points.editing import with_indicator, with_value
from rusmarc.access_points.person.repair import numeral_in_place
from rusmarc.access_points.punctuation import clean
from rusmarc.language.dates import is_life_span
from rusmarc.language.initials import are_initials, with_stops
from rusmarc.language.letters import HAS_CYRILLIC
from rusmarc.language.morphology import is_known_as
from rusmarc.language.numerals import from_roman
from rusmarc.lint.rule import (
    FIELD_DEFINITION,
    Context,
    RawFinding,
    field_rule,
    quoted,
    quoted_field,
)
from rusmarc.messages import Message
from rusmarc.records.field import DataField

_BLANKS = " #_\\|-"  # what people type for a blank


@field_rule(
    "FMT010",
    "missing-indicator",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "A field has fewer than two indicators. Other programs then misread its first subfield. "
        "The fix supplies them where the subfields leave one choice.",
        "Не хватает индикаторов. Из-за этого другие программы неверно читают первое подполе. При "
        "исправлении индикаторы добавляются, если они однозначно следуют из подполей.",
    ),
    say=Message(
        "“{field}” has fewer than two indicators. Use: {allowed}.",
        "В «{field}» не хватает индикаторов. Допустимы: {allowed}.",
    ),
    bad="700 $aЧехов$bА. П.",
    good="700 #1$aЧехов$bА. П.",
    fix="safe",
    shape=r"^[^$]?\$[^$]*$",
)
def missing_indicator(field: DataField, context: Context) -> RawFinding | None:
    allowed = DEFINITIONS[field.tag].indicators
    if len(field.indicators) > 1 or not allowed:
        return None
    lone = field.indicators.strip(_BLANKS)
    fits = [pair for pair in (f" {lone}", f"{lone} ") if lone and _valid(pair, allowed)]
    pair = fits[0] if fits else None if lone else _implied(field._replace(indicators="  "))
    return RawFinding(field._replace(indicators=pair) if pair else None, _values(field))


@field_rule(
    "FMT011",
    "swapped-indicators",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "The indicators are in the wrong order. This is a habit from MARC 21, where the form of a "
        "name is the first indicator. The fix swaps them.",
        "Индикаторы перепутаны местами. Обычно это влияние MARC 21, где форму имени показывает "
        "первый индикатор. При исправлении они переставляются.",
    ),
    say=Message(
        "The indicators “{text}” are in the wrong order. Swap them.",
        "Индикаторы «{text}» перепутаны местами. Переставьте их.",
    ),
    bad="700 1#$aKrol$bE.",
    good="700 #1$aKrol$bE.",
    fix="safe",
    by_shape=True,
)
def swapped_indicators(field: DataField, context: Context) -> RawFinding | None:
    if not _is_swapped(field):
        return None
    mended = field._replace(indicators=field.indicators[::-1])
    return RawFinding(mended, _values(field), unsafe=" " not in field.indicators)


@field_rule(
    "FMT012",
    "undefined-indicator",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "An indicator has a value that the field does not define. The fix puts in the right one "
        "where the definition or the subfields leave one choice.",
        "Недопустимое значение индикатора. При исправлении ставится верное значение, если оно "
        "однозначно следует из описания поля или из подполей.",
    ),
    say=Message(
        "The indicators “{text}” are not defined for this field. Use: {allowed}.",
        "Индикаторы «{text}» для этого поля не предусмотрены. Допустимы: {allowed}.",
    ),
    bad="700 ##$aЧехов$bА. П.",
    good="700 #1$aЧехов$bА. П.",
    fix="safe",
    by_shape=True,
)
def undefined_indicator(field: DataField, context: Context) -> RawFinding | None:
    pair, allowed = field.indicators, DEFINITIONS[field.tag].indicators
    if len(pair) != 2 or not allowed or _valid(pair, allowed) or _is_swapped(field):
        return None
    implied = _implied(field)
    # A first indicator of 0 or 1 may be what the cataloguer meant for the second.
    unsafe = pair[0] in "01" and implied is not None and pair[0] != implied[1]
    return RawFinding(
        field._replace(indicators=implied) if implied else None, _values(field), unsafe
    )


@field_rule(
    "FMT013",
    "indicator-against-subfields",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "Indicator 2 contradicts the subfields. $b belongs to a name entered under a surname (1), "
        "and $d to a name in direct order (0). The fix changes the indicator.",
        "Второй индикатор не соответствует подполям. Подполе $b используется, если имя вводится "
        "под фамилией (1), а $d — если под личным именем или в прямом порядке (0). При "
        "исправлении меняется индикатор.",
    ),
    say=Message(
        "“{text}” needs indicator 2 to be {needed}. Change the indicator or the subfield.",
        "При наличии «{text}» второй индикатор должен быть {needed}. Измените индикатор или "
        "подполе.",
    ),
    bad="700 #1$aПавел$dI$cимператор",
    good="700 #0$aПавел$dI$cимператор",
    fix="safe",
    tags=name_tags("person"),
    shape=r"^.0\$.*b|^.1\$.*d",
)
def indicator_against_subfields(field: DataField, context: Context) -> RawFinding | None:
    code, needed = ("b", "1") if field.indicators[1:] == "0" else ("d", "0")
    value = clean(field.get(code))
    if not value or is_life_span(value) or numeral_in_place(field) != field:
        return None
    mended = with_indicator(field, 2, needed) if _form_of_name(field) == needed else None
    initials = are_initials(with_stops(value))
    if (
        code == "b"
        and not initials
        and HAS_CYRILLIC.match(value)
        and " " not in value
        and not is_known_as(value, "Name")
    ):
        # `Елизавета` and `Петровна`, or `Мао` and `Цзэдун`, are one name in direct order.
        joined = with_value(field, "a", f"{clean(field.get('a'))} {value}")
        mended = (
            joined.splice(joined.place("b")) if value.istitle() and not field.get("g") else None
        )
    # Beside a rank, initials may be those of a monk's secular name.
    unsafe = code == "b" and (not initials or "c" in field.codes)
    return RawFinding(mended, {"text": quoted(code, value), "needed": needed}, unsafe)


def _valid(pair: str, allowed: tuple[str, ...]) -> bool:
    return all(map(_fits, pair, allowed))


def _fits(indicator: str, allowed: str) -> bool:
    return indicator in allowed or (indicator == "|" and len(allowed) > 1)


def _is_swapped(field: DataField) -> bool:
    pair, allowed = field.indicators, DEFINITIONS[field.tag].indicators
    if len(pair) != 2 or not allowed:
        return False
    return not _valid(pair, allowed) and _valid(pair[::-1], allowed)


def _implied(field: DataField) -> str | None:
    """The one valid pair that the definition, the stored values and the subfields leave."""
    pair = ""
    for stored, allowed in zip(field.indicators, DEFINITIONS[field.tag].indicators, strict=True):
        pair += stored if _fits(stored, allowed) else allowed if len(allowed) == 1 else "?"
    if pair == " ?" and DEFINITIONS[field.tag].kind == "person":
        pair = " " + (_form_of_name(field) or "?")
    return None if "?" in pair else pair


def _form_of_name(field: DataField) -> str | None:
    """Indicator 2 as a person's subfields show it."""
    surname = bool(field.get("b").strip() or field.get("g").strip())
    numeral = bool(from_roman("".join(clean(field.get("d")).split()[:1]).rstrip(".")))
    return None if surname == numeral else "1" if surname else "0"


def _values(field: DataField) -> dict[str, object]:
    first, second = (
        Message(" or ".join(values), " или ".join(values))
        for values in (each.replace(" ", "#") for each in DEFINITIONS[field.tag].indicators)
    )
    allowed = Message("first {first}, second {second}", "первый — {first}, второй — {second}")
    return {
        "text": field.indicators.replace(" ", "#"),
        "field": quoted_field(field),
        "allowed": allowed.fill(first=first, second=second),
    }
