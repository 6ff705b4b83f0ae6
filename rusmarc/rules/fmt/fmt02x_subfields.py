"""Subfields against the field's definition."""

import re

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.language.name_endings import PATRONYMIC
from rusmarc.language.patterns import lazy_pattern
from rusmarc.lint.rule import (
    FIELD_DEFINITION,
    REMOVED,
    Context,
    RawFinding,
    Trigger,
    field_rule,
    quoted,
    quoted_field,
)
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.rules.fmt.fmt00x_coding import is_miscoded
from rusmarc.tables import table

_LOCAL = frozenset(table("fields")["local"].split())
_TWICE = Message(
    "“{text}” gives one role twice. Keep one.",
    "В «{text}» одна функция указана дважды. Оставьте одну.",
)
_NAME = lazy_pattern(r"[\w*]")
_ISNI = lazy_pattern(r"\s*ISNI[ :]*(.*?)\s*", re.IGNORECASE | re.DOTALL)


@field_rule(
    "FMT020",
    "missing-name",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "A field has no name in $a. It gives no heading. A field with nothing in it at all is "
        "removed by the fix.",
        "Не заполнено подполе $a. Без него нельзя сформировать заголовок. Полностью пустое поле "
        "при исправлении удаляется.",
    ),
    say=Message(
        "“{text}” has no name in $a. Add the name or remove the field.",
        "В поле «{text}» не заполнено подполе $a. Добавьте имя или удалите поле.",
    ),
    bad="702 #1$a$b\n702 #1$aМаршак$bС. Я.$4730",
    good="702 #1$aМаршак$bС. Я.$4730",
    fix="unsafe",
)
def missing_name(field: DataField, context: Context) -> RawFinding | None:
    if _NAME.search("".join(field.get_all("a"))) or is_miscoded(field):
        return None
    empty = not any(
        value.strip() or code not in _defined(field, context) for code, value in field.subfields
    )
    return RawFinding(REMOVED if empty else None, {"text": quoted_field(field)})


@field_rule(
    "FMT021",
    "empty-subfield",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A subfield holds nothing. Some systems print its punctuation all the same. The fix "
        "removes it; a library's local subfields are left.",
        "Пустое подполе. Некоторые системы все равно печатают для него знаки препинания. При "
        "исправлении оно удаляется; локальные подполя не затрагиваются.",
    ),
    say=Message("“{text}” is empty. Remove it.", "Подполе «{text}» пустое. Удалите его."),
    bad="702 #1$aТиторенко$bГ. А.$g$4340",
    good="702 #1$aТиторенко$bГ. А.$4340",
    fix="safe",
    trigger=Trigger(None, lambda value: not value.strip()),
)
def empty_subfield(field: DataField, context: Context) -> RawFinding | None:
    if not "".join(field.get_all("a")).strip():
        return None  # the missing name is the fault
    for at, (code, value) in enumerate(field.subfields):
        if not value.strip() and (not code or code in _defined(field, context)) and code != "9":
            return RawFinding(field.splice(at), {"text": quoted(code, "")})
    return None


@field_rule(
    "FMT022",
    "repeated-subfield",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "A non-repeatable subfield is repeated. Often two names share one field. An exact repeat "
        "is removed, and a patronymic joins its forename.",
        "Неповторяемое подполе указано дважды. Часто это два имени в одном поле. Точный повтор "
        "удаляется, а отчество присоединяется к имени.",
    ),
    say=Message(
        "${code} is not repeatable, but the field has “{text}”. Keep one, or split the field.",
        "Подполе ${code} неповторяемое, но указано дважды: «{text}». Оставьте одно или разделите "
        "поле на два.",
    ),
    bad="700 #1$aИльф$bИ. А.$bИ. А.",
    good="700 #1$aИльф$bИ. А.",
    fix="safe",
    shape=r"\$.*(.).*\1",
)
def repeated_subfield(field: DataField, context: Context) -> RawFinding | None:
    defined = _defined(field, context)
    is_body = DEFINITIONS[field.tag].kind == "body"
    seen: dict[str, str] = {}
    for at, (code, value) in enumerate(field.subfields):
        if is_body and code == "b":
            # Each unit may be a meeting with its own number, date and place.
            seen = {c: v for c, v in seen.items() if c not in ("d", "e", "f")}
        if code == "4" and value.strip() and (code, value) in field.subfields[:at]:
            return RawFinding(
                field.splice(at), {"code": code, "text": 2 * quoted(code, value)}, say=_TWICE
            )
        if defined.get(code, True) or not value.strip():
            continue
        if code in seen:
            text = quoted(code, seen[code]) + quoted(code, value)
            if (
                code in "bg"
                and not is_body
                and field.subfields[at - 1][0] == code
                and _goes_on(seen[code], value)
            ):
                both = field.splice(at).splice(at - 1, (code, f"{seen[code]} {value}"))
                return RawFinding(both, {"code": code, "text": text}, unsafe=True)
            mended = field.splice(at) if value == seen[code] else None
            return RawFinding(mended, {"code": code, "text": text})
        seen[code] = value
    return None


@field_rule(
    "FMT023",
    "undefined-subfield",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A field has a subfield that belongs to other fields. Its text is not printed in the "
        "heading. It is never removed; a capital typed for a missing code is made small.",
        "Подполе не предусмотрено для этого поля. Его текст не попадает в заголовок. При "
        "исправлении подполе не удаляется; прописная буква в коде заменяется строчной.",
    ),
    say=Message(
        "“{text}” is not defined for this field. Move its text to the right subfield.",
        "Подполе «{text}» для этого поля не предусмотрено. Перенесите его текст в нужное подполе.",
    ),
    bad="700 #1$aБунин$BИ. А.",
    good="700 #1$aБунин$bИ. А.",
    fix="unsafe",
    by_shape=True,
)
def undefined_subfield(field: DataField, context: Context) -> RawFinding | None:
    for at in _undefined(field, context):
        code, value = field.subfields[at]
        if not _is_local(code, field, context):
            mended = field.splice(at, (code.lower(), value)) if code.isupper() else None
            return RawFinding(mended, {"text": quoted(code, value)})
    return None


@field_rule(
    "FMT024",
    "local-subfield",
    "notice",
    clause=FIELD_DEFINITION,
    about=Message(
        "A field has a subfield of the library's own. It is kept and never printed, but another "
        "library's system may drop it.",
        "Локальное подполе. Оно сохраняется и в заголовок не выводится, но может потеряться при "
        "загрузке в систему другой библиотеки.",
    ),
    say=Message(
        "“{text}” is not in the format. Keep it if your system uses it.",
        "Подполе «{text}» не предусмотрено форматом. Оставьте его, если оно нужно вашей системе.",
    ),
    bad="700 #1$aСеряков$bВ. М.$yТомск",
    good="700 #1$aСеряков$bВ. М.",
    by_shape=True,
)
def local_subfield(field: DataField, context: Context) -> RawFinding | None:
    found = [field.subfields[at] for at in _undefined(field, context)]
    text = "".join(quoted(code, value) for code, value in found if _is_local(code, field, context))
    return RawFinding(None, {"text": text}) if text else None


@field_rule(
    "FMT025",
    "part-without-role",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "A field names the part played ($r) but no role ($4). The format allows $r only beside $4.",
        "Исполняемая партия ($r) указана без кода отношения ($4). Формат допускает $r только "
        "вместе с $4.",
    ),
    say=Message(
        "“{text}” needs a role. Add $4, such as 005 for an actor or 721 for a singer.",
        "Подполе «{text}» приведено без кода отношения. Добавьте $4, например 005 (актер) или 721 "
        "(певец).",
    ),
    bad="702 #1$aКараченцов$bН. П.$rРезанов",
    good="702 #1$aКараченцов$bН. П.$rРезанов$4005",
    shape=r"\$[^4]*r[^4]*$",
)
def part_without_role(field: DataField, context: Context) -> RawFinding | None:
    if field.get("r").strip() and "r" in _defined(field, context) and "4" not in field.codes:
        return RawFinding(None, {"text": quoted("r", field.get("r"))})
    return None


@field_rule(
    "FMT026",
    "invalid-isni",
    "error",
    clause="ISO 27729",
    about=Message(
        "An ISNI in $o has the wrong length or check digit. It identifies no one.",
        "Ошибка в идентификаторе ISNI ($o). Неверна его длина или контрольная цифра.",
    ),
    say=Message(
        "“{text}” is not a valid ISNI. Copy it again from the ISNI register.",
        "В «{text}» неверный ISNI. Скопируйте его заново из реестра ISNI.",
    ),
    bad="700 #1$aТолстой$bЛ. Н.$oISNI0000000122424495",
    good="700 #1$aТолстой$bЛ. Н.$oISNI0000000122424494",
    shape=r"\$.*o",
)
def invalid_isni(field: DataField, context: Context) -> RawFinding | None:
    for value in field.get_all("o"):
        if (match := _ISNI.fullmatch(value)) and not _is_isni(re.sub("[ -]", "", match[1])):
            return RawFinding(None, {"text": quoted("o", value)})
    return None


def _goes_on(first: str, second: str) -> bool:
    """Whether the second is the first's patronymic, in full or as an initial."""
    if " " in first + second or first == second:
        return False
    return bool(PATRONYMIC.search(second)) or len(first) == len(second) == 2


def _is_isni(number: str) -> bool:
    """ISO 7064 MOD 11-2."""
    if not re.fullmatch("[0-9]{15}[0-9Xx]", number):
        return False
    total = 0
    for digit in number[:15]:
        total = (total + int(digit)) * 2
    return "0123456789X"[(12 - total % 11) % 11] == number[15].upper()


def _defined(field: DataField, context: Context) -> dict[str, bool]:
    return DEFINITIONS[field.tag].subfields.get(context.dialect, {})


def _undefined(field: DataField, context: Context) -> list[int]:
    defined = _defined(field, context)
    codes = enumerate(code for code, _ in field.subfields)
    return [at for at, code in codes if defined and code and code.isascii() and code not in defined]


def _is_local(code: str, field: DataField, context: Context) -> bool:
    if code.isupper():
        return code.lower() in field.codes or code.lower() not in _defined(field, context)
    return code in _LOCAL
