"""Rules that check names against an authority file."""

from functools import lru_cache, partial

from rusmarc.access_points.definitions import DEFINITIONS, NAME_TAGS, Dialect
from rusmarc.access_points.renaming import name_only, with_name
from rusmarc.access_points.render import render
from rusmarc.access_points.stand_in import real_entry
from rusmarc.access_points.style import Style, make_style
from rusmarc.language.patterns import lazy_pattern
from rusmarc.lint.authority_lookup import AuthorityFile, Lookup, Match
from rusmarc.lint.fixer import Fixer
from rusmarc.lint.rule import (
    FIELD_DEFINITION,
    REMOVED,
    Context,
    RawFinding,
    field_rule,
)
from rusmarc.lint.rule_set import RuleSet
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.rules.fix_order import RULES_WITHOUT_AUTHORITIES

_MOST_CANDIDATES_SHOWN = 3
_WHOLE = make_style()
_MARKS = lazy_pattern(r"\W+")
_NUMBERED = r"\$.*3"
_GORKY = "001 RU\\X\\1\n200 #1$aГорький$bМ.$gМаксим$f1868-1936\n400 #1$aПешков$bА. М."
_ACCEPTED = "700 #1$3RU\\X\\1$aГорький$bМ.$gМаксим$f1868-1936"
_CANDIDATE = Message("“{name}” ({number})", "«{name}» ({number})")
_AND_MORE = Message("{shown} and {count} more", "{shown} и еще {count}")
_NO_NUMBER = Message(
    "For “{name}” the authority file has “{accepted}”. Use that form.",
    "Для имени «{name}» в авторитетном файле принята форма «{accepted}». Используйте ее.",
)
_SEVERAL = Message(
    "The authority file does not settle who “{name}” is. It may be {forms}.",
    "По авторитетному файлу не удалось однозначно установить имя «{name}». Возможно, это {forms}.",
)
_UNNUMBERED = Message("“{name}”", "«{name}»")
_TOO_VAGUE = Message(
    "“{name}” may be the authority record {forms}, which says too little to be sure. If it is, "
    "complete that record and put its number in $3.",
    "«{name}», возможно, соответствует авторитетной записи {forms}, но в ней слишком мало "
    "сведений. Если это она, дополните ее и укажите ее номер в $3.",
)

# A 79X is there to hold a form other than the accepted one.
_HEADING_TAGS = frozenset(tag for tag in NAME_TAGS if DEFINITIONS[tag].level != "variant")
_rule = partial(
    field_rule,
    severity="warning",
    clause=FIELD_DEFINITION,
    authority=_GORKY,
    good=_ACCEPTED,
    tags=_HEADING_TAGS,
)


@_rule(
    "AUT001",
    "unknown-authority-number",
    about=Message(
        "No name in the authority file has the number in $3. The record may have been deleted "
        "or merged, or the number mistyped. Numbers of other authority files, which begin "
        "otherwise, are passed over.",
        "Номер из $3 не найден в авторитетном файле. Возможно, запись удалена, объединена с "
        "другой или в номере ошибка. Номера других авторитетных файлов (с иным началом) не "
        "проверяются.",
    ),
    say=Message(
        "No name in the authority file has the number {number}. Find the record for “{name}” and "
        "correct $3.",
        "В авторитетном файле нет имени с номером {number}. Найдите запись для «{name}» и "
        "исправьте $3.",
    ),
    bad="700 #1$3RU\\X\\9$aГорький$bМ.$gМаксим$f1868-1936",
    tags=NAME_TAGS,
    shape=_NUMBERED,
)
def unknown_number(field: DataField, context: Context) -> RawFinding | None:
    found = _found(field, context, "unknown")
    return found and RawFinding(values=_values(field, found, context))


@_rule(
    "AUT002",
    "link-to-another-name",
    about=Message(
        "The name is none of the forms in the authority record that $3 points to. Either the "
        "name or the number is wrong, and only the book can tell which, so there is no fix.",
        "Имя не соответствует авторитетной записи, указанной в $3. Оно не совпадает ни с одной из "
        "ее форм: ошибка либо в имени, либо в номере. Исправляется вручную, по изданию.",
    ),
    say=Message(
        "The field names “{name}”, but {number} is the record of “{accepted}”. Correct the number "
        "or the name.",
        "В поле указано «{name}», а {number} — это запись «{accepted}». Исправьте номер или имя.",
    ),
    bad="700 #1$3RU\\X\\1$aЧехов$bА. П.",
    shape=_NUMBERED,
)
def another_name(field: DataField, context: Context) -> RawFinding | None:
    found = _found(field, context, "mislinked")
    return found and RawFinding(values=_values(field, found, context))


@_rule(
    "AUT003",
    "differs-from-authority",
    about=Message(
        "The name differs from the accepted form in its authority record. Readers then find one "
        "author in two places. The fix puts in the accepted form and keeps roles, links and "
        "copy-level subfields. What other rules mend, such as spacing, is no difference.",
        "Имя отличается от принятой формы. Из-за этого издания одного автора оказываются в разных "
        "местах каталога. При исправлении подставляется форма из связанной авторитетной записи; "
        "коды отношения, связи и сведения об экземпляре сохраняются. То, что исправляют другие "
        "правила (например, пробелы), отличием не считается.",
    ),
    say=Message(
        "“{name}” differs from the accepted form in {number}. Write “{accepted}”.",
        "Имя «{name}» отличается от принятой формы в записи {number}. Должно быть: «{accepted}».",
    ),
    bad="700 #1$3RU\\X\\1$aГорький$bМ.",
    fix="unsafe",
    shape=_NUMBERED,
)
def differs(field: DataField, context: Context) -> RawFinding | None:
    return _renamed(field, context, "linked")


@_rule(
    "AUT004",
    "variant-as-heading",
    about=Message(
        "The heading is a form that the authority file lists as a variant (4XX). The fix puts in "
        "the accepted form and its number. A 79X may hold a variant, and is left alone.",
        "Вариантная форма имени вместо принятой. В авторитетном файле она приведена в поле 4XX. "
        "При исправлении подставляются принятая форма и номер записи. В полях 79X вариантная "
        "форма уместна, они не затрагиваются.",
    ),
    say=Message(
        "“{name}” is a variant form in {number}. Write the accepted form, “{accepted}”.",
        "«{name}» — вариантная форма из записи {number}. Укажите принятую: «{accepted}».",
    ),
    bad="700 #1$aПешков$bА. М.",
    fix="unsafe",
)
def variant_as_heading(field: DataField, context: Context) -> RawFinding | None:
    return _renamed(field, context, "variant")


@_rule(
    "AUT005",
    "unlinked-name",
    about=Message(
        "The name has no $3, and fits exactly one authority record. The fix puts in that record's "
        "accepted form and number. Look it over: the file may lack the namesake who is meant.",
        "Имя не связано с авторитетной записью. Подполя $3 нет, а в авторитетном файле есть ровно "
        "одна подходящая запись. При исправлении подставляются ее принятая форма и номер. "
        "Проверьте результат: речь может идти об однофамильце, которого в файле нет.",
    ),
    say=Message(
        "“{name}” has no $3 and fits one authority record, “{accepted}”. Link it to {number}.",
        "У имени «{name}» нет $3; ему подходит одна авторитетная запись — «{accepted}». Укажите "
        "ее номер: {number}.",
    ),
    bad="700 #1$aГорький$bМ.",
    fix="unsafe",
)
def unlinked(field: DataField, context: Context) -> RawFinding | None:
    return _renamed(field, context, "unlinked")


@_rule(
    "AUT006",
    "doubtful-authority",
    about=Message(
        "The name has no $3, and the authority file does not settle whose it is. It fits several "
        "records, or one that has only an initial. None is ever picked.",
        "Авторитетная запись не определяется однозначно. Подполя $3 нет, а имени соответствуют "
        "несколько записей или одна, в которой есть только инициал. Выбор остается за "
        "каталогизатором.",
    ),
    say=Message(
        "“{name}” fits several authority records: {forms}. Choose one and put its number in $3.",
        "Имени «{name}» подходят несколько авторитетных записей: {forms}. Выберите нужную и "
        "укажите ее номер в $3.",
    ),
    authority=(
        "001 RU\\X\\2\n200 #1$aТолстой$bА. К.$gАлексей Константинович\n\n"
        "001 RU\\X\\3\n200 #1$aТолстой$bА. Н.$gАлексей Николаевич"
    ),
    bad="700 #1$aТолстой$bА.",
    good="700 #1$3RU\\X\\3$aТолстой$bА. Н.$gАлексей Николаевич",
)
def doubtful(field: DataField, context: Context) -> RawFinding | None:
    if not (found := _found(field, context, "doubtful")):
        return None
    shown = found.forms[:_MOST_CANDIDATES_SHOWN]
    candidate = _CANDIDATE if shown[0].get("3") else _UNNUMBERED
    named = [candidate.fill(number=form.get("3"), name=_quoted(form, context)) for form in shown]
    listed = Message(*map(", ".join, zip(*named, strict=True)))
    more = len(found.forms) - len(shown)
    forms = _AND_MORE.fill(shown=listed, count=more) if more else listed
    values = {"name": _quoted(field, context), "forms": forms}
    if candidate is _UNNUMBERED:
        return RawFinding(values=values, say=_SEVERAL)
    return RawFinding(values=values, say=_TOO_VAGUE if len(found.forms) == 1 else None)


def _found(field: DataField, context: Context, outcome: Match) -> Lookup | None:
    real_entry(field)  # raises on a stand-in, which no authority file holds
    found = _look_up(context.authorities, field) if context.authorities else None
    if not found or found.outcome != outcome:
        return None
    # An ИРБИС authority base gives no number that a sound name could lack.
    lacks_number = not found.has_number and any(form.get("3") for form in found.forms)
    is_sound = not lacks_number and any(_same_form(field, form, context) for form in found.forms)
    return None if is_sound else found


# Every rule asks about the same field in turn.
@lru_cache(maxsize=16384)
def _look_up(authorities: AuthorityFile, field: DataField) -> Lookup | None:
    return authorities.look_up(field)


def _renamed(field: DataField, context: Context, outcome: Match) -> RawFinding | None:
    """The finding for a field that lacks its record's accepted form, or its number."""
    if not (found := _found(field, context, outcome)):
        return None
    accepted = found.forms[0]
    if found.has_number:
        accepted = accepted.splice(accepted.place("3"))  # the field's own number is right
    say = None if found.forms[0].get("3") else _NO_NUMBER
    return RawFinding(with_name(field, accepted), _values(field, found, context), say=say)


def _same_form(field: DataField, accepted: DataField, context: Context) -> bool:
    """Whether the two say the same, as they stand or after the other rules' fixes.

    Otherwise these rules would put back what those had just respelt, without end.
    """
    if DEFINITIONS[field.tag].kind != DEFINITIONS[accepted.tag].kind:
        return False
    if _wording(field) == _wording(accepted):
        return True
    fixer = _fixer(context.style, context.dialect)
    pair = field, with_name(field, accepted)
    ours, theirs = (_wording(_with_all_fixes(one, fixer)) for one in pair)
    return ours == theirs


def _wording(field: DataField) -> list[str]:
    return _MARKS.split(render(name_only(field), _WHOLE, role=False))


@lru_cache(maxsize=8)
def _fixer(style: Style, dialect: Dialect) -> Fixer:
    rules = [rule for rule in RULES_WITHOUT_AUTHORITIES if rule.fix]
    return Fixer(RuleSet(rules, Context(style, dialect)), unsafe=True)


def _with_all_fixes(field: DataField, fixer: Fixer) -> DataField:
    changes = fixer.field_changes(field.entry, None, lambda fixed: fixed is not REMOVED)
    after = changes[-1].after if changes else None
    return DataField.from_content(*after) if after else field


def _values(field: DataField, found: Lookup, context: Context) -> dict[str, str]:
    values = {"name": _quoted(field, context), "number": ", ".join(field.get_all("3"))}
    for form in found.forms[:1]:
        values |= {"accepted": _quoted(form, context), "number": form.get("3")}
    return values


def _quoted(field: DataField, context: Context) -> str:
    unstopped = make_style(context.style.standard, marks=(("closing", ""),))
    return render(field, unstopped, role=False) or field.line
