"""Roles in `$4`."""

from rusmarc.access_points.definitions import DEFINITIONS, name_tags
from rusmarc.access_points.punctuation import unbracket
from rusmarc.access_points.roles import (
    code_for_word,
    is_known,
    is_marked,
    is_unspecified,
    read_roles,
    role,
    without_language,
)
from rusmarc.access_points.text_repairs import relator_codes
from rusmarc.language.patterns import lazy_pattern
from rusmarc.lint.rule import (
    FIELD_DEFINITION,
    Context,
    RawFinding,
    Trigger,
    field_rule,
    quoted,
)
from rusmarc.messages import Message
from rusmarc.records.field import DataField

_RELATORS = "{format} {tag} $4"
_ONE_ROLE = lazy_pattern(r"[^,\d]{2,40}")  # a list or a date says more than a role
_CODE = lazy_pattern("[0-9]{3}|[a-z]{3}")
_NOT_A_CODE = Message(
    "“{text}” is not a relator code. Put in the three-digit code of the role.",
    "В «{text}» нет кода отношения. Укажите трехзначный код.",
)
_ONLY_IN_LABEL = Message(
    "In “{text}” only the label tells the role. Put that role's code in its place, or give the "
    "word a code under [roles] in the settings.",
    "В «{text}» функция названа только в пояснении. Замените его кодом этой функции или задайте "
    "слову код в разделе [roles] настроек.",
)


@field_rule(
    "RSP001",
    "words-for-relator",
    "error",
    clause=_RELATORS,
    about=Message(
        "$4 holds a word, or a label after the code. Only the code belongs there. The fix puts "
        "in the code of each role that the words name. It is unsafe if it drops words that name "
        "none, and there is no fix if they are all that tells the role.",
        "В $4 текст вместо кода отношения или после него. В подполе должен быть только код. При "
        "исправлении ставятся коды всех названных функций. Если при этом удаляются другие слова, "
        "нужна проверка; если функция названа только ими, поле исправляется вручную.",
    ),
    say=Message(
        "“{text}” is not a bare relator code. Write “{codes}”.",
        "В «{text}» должен быть только код отношения: «{codes}».",
    ),
    bad="702 #1$aБабич$bА. М.$4сост.",
    good="702 #1$aБабич$bА. М.$4220",
    fix="safe",
    trigger=Trigger("4", lambda value: not _CODE.fullmatch(value)),
)
def words_for_relator(field: DataField, context: Context) -> RawFinding | None:
    words = [
        value
        for value in field.get_all("4")
        if value.strip() and not _CODE.fullmatch(value.strip())
    ]
    own = context.style.own_roles
    readings = [(value, read_roles(value, own)) for value in words]
    for value, (meant, dropped) in readings:
        if dropped and all(map(is_unspecified, meant)):
            return RawFinding(None, {"text": quoted("4", value)}, say=_ONLY_IN_LABEL)
    for value, (meant, _) in readings:
        if meant != (value.strip(),):
            codes = "".join(quoted("4", code) for code in meant)
            values = {"text": quoted("4", value), "codes": codes}
            drops = any(reading.dropped for _, reading in readings)
            return RawFinding(relator_codes(field, own), values, unsafe=drops)
    if words and not _other_scheme(field, context):
        return RawFinding(None, {"text": quoted("4", words[0])}, say=_NOT_A_CODE)
    return None


@field_rule(
    "RSP002",
    "unknown-relator",
    "notice",
    clause=_RELATORS,
    about=Message(
        "A code in $4 is not in the table of roles. It may be mistyped, new, or the library's "
        "own. No role is printed for it.",
        "Неизвестный код отношения в $4. Это опечатка, новый или локальный код. В заголовке "
        "функция для него не выводится.",
    ),
    say=Message(
        "“{text}” is not a known relator code. Check it.",
        "В «{text}» неизвестный код отношения. Проверьте его.",
    ),
    bad="702 #1$aБабич$bА. М.$4347",
    good="702 #1$aБабич$bА. М.$4340",
    shape=r"\$.*4",
)
def unknown_relator(field: DataField, context: Context) -> RawFinding | None:
    previous = ""
    for value in field.get_all("4"):
        # Letter codes for voices and instruments follow a numeric one, and are many.
        unknown = (
            not is_known(value, context.style.own_roles)
            and _CODE.fullmatch(value)
            and (value.isdecimal() or not previous)
        )
        if unknown and not _other_scheme(field, context):
            return RawFinding(None, {"text": quoted("4", value)})
        previous = value
    return None


@field_rule(
    "RSP003",
    "role-as-qualifier",
    "warning",
    clause=_RELATORS,
    about=Message(
        "A role is written in $c, where it prints as part of the name. The fix moves it to $4. "
        "An occupation such as художник is left, unless the field has no other role.",
        "Функция указана в $c, а не в $4. Из-за этого она выводится как часть имени. При "
        "исправлении она заменяется кодом отношения. Род занятий, например «художник», остается, "
        "если функция в поле уже указана.",
    ),
    say=Message(
        "“{text}” names a role, not the person. Write “$4{code}” instead.",
        "В «{text}» указана функция, а не признак лица. Замените его на $4 «{code}».",
    ),
    bad="702 #1$aИванова$bН. Г.$cред.",
    good="702 #1$aИванова$bН. Г.$4340",
    fix="unsafe",
    tags=name_tags("person", "family"),
    trigger=Trigger("c", _ONE_ROLE.fullmatch),
)
def role_as_qualifier(field: DataField, context: Context) -> RawFinding | None:
    for at, (subfield, value) in enumerate(field.subfields):
        if subfield != "c" or not _ONE_ROLE.fullmatch(value):
            continue
        if not (code := code_for_word(without_language(value), context.style.own_roles)):
            continue
        lacks_role = DEFINITIONS[field.tag].level == "secondary" and "4" not in field.codes
        cut = "." in unbracket(value) or without_language(value) != value
        is_role = is_marked(code, "never_trade") or (cut and is_marked(code, "never_author"))
        # An authority record may well tell namesakes apart by their trade.
        if (is_role or lacks_role) and (cut or not field.get("3")):
            mended = field.splice(at)
            if code not in field.get_all("4"):
                mended = mended.with_subfields((*mended.subfields, ("4", code)))
            return RawFinding(mended, {"text": quoted("c", value), "code": code})
    return None


@field_rule(
    "RSP004",
    "missing-role",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A name with secondary responsibility has no role. Without $4 it counts as an author's, "
        "and its heading lacks the word that the standard asks for. Where 200 states the role, "
        "TTL003 offers its code.",
        "Нет кода отношения при вторичной ответственности. Без $4 лицо считается автором, а в "
        "заголовке нет слова, которого требует стандарт. Если функция названа в поле 200, код "
        "предложит правило TTL003.",
    ),
    say=Message(
        "“{text}” has no role. Add $4, such as 340 for an editor or 730 for a translator.",
        "У имени «{text}» нет кода отношения. Добавьте $4, например 340 (редактор) или 730 "
        "(переводчик).",
    ),
    bad="702 #1$aМишина$bЕ. М.",
    good="702 #1$aМишина$bЕ. М.$4340",
    russian=True,
    tags=frozenset(["702", "722"]),
    shape=r"\$[^4]*a[^4]*$",
)
def missing_role(field: DataField, context: Context) -> RawFinding | None:
    name = field.get("a").strip()
    return RawFinding(None, {"text": name}) if name and "4" not in field.codes else None


@field_rule(
    "RSP005",
    "secondary-role-as-author",
    "warning",
    about=Message(
        "A translator, editor or the like stands in 700 or 701, which are for authors. The fix "
        "moves the name to 702.",
        "В поле 700 или 701 указан не автор. Переводчиков, редакторов и других лиц со вторичной "
        "ответственностью приводят в поле 702. При исправлении имя переносится туда.",
    ),
    say=Message(
        "“{text}” is not an author ({role}). Move the name to 702.",
        "«{text}» — не автор ({role}). Перенесите имя в поле 702.",
    ),
    bad="700 #1$aЛозинский$bМ. Л.$4730",
    good="702 #1$aЛозинский$bМ. Л.$4730",
    fix="unsafe",
    russian=True,
    tags=frozenset(["700", "701"]),
    trigger=Trigger("4", lambda code: is_marked(code.strip(), "never_author")),
)
def secondary_role_as_author(field: DataField, context: Context) -> RawFinding | None:
    if not is_no_author(field):
        return None
    first = role(field.get("4").strip(), context.style.own_roles)
    values = {"text": field.get("a"), "role": Message(first.en or "", first.ru or "")}
    return RawFinding(field._replace(tag="702"), values)


def is_no_author(field: DataField) -> bool:
    """Whether every role in the field is one that an author never has alone."""
    codes = field.get_all("4")
    return bool(codes) and all(is_marked(code.strip(), "never_author") for code in codes)


def _other_scheme(field: DataField, context: Context) -> bool:
    return context.dialect == "unimarc" and "2" in field.codes
