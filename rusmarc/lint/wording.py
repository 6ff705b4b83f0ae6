"""A finding put into words."""

import re
from collections.abc import Mapping, Sequence

from rusmarc.lint.rule import (
    REMOVED,
    SUBFIELD_MARK,
    Context,
    RawFinding,
    Rule,
    quoted,
    quoted_field,
)
from rusmarc.lint.standards import standard_clause
from rusmarc.messages import Language, Message
from rusmarc.records.field import DataField, line_notation
from rusmarc.records.layout import Entry

_FORMAT_NAMES = {"rusmarc": "RUSMARC", "unimarc": "UNIMARC"}
_DROPS = Message(" The fix drops “{}”.", " При исправлении удаляется: «{}».")
_RUSSIAN_QUOTATION = re.compile(r"(\b[Вв] )?«\{(\w+)\}»")
_BETWEEN_QUOTED = Message("”, “", "», «")


def message_of(rule: Rule, finding: RawFinding, field: DataField | None, language: Language) -> str:
    template = (finding.say or rule.say).say(language)
    values = finding.values
    for name, value in finding.values.items():
        if type(value) is Message:
            values = {**values, name: value.say(language)}
    if field and finding.fixed and ("{old}" in template or "{new}" in template):
        old, new = _difference(field, finding.fixed)
        values = {"old": old, "new": new, **values}
    if language == "ru":
        template, values = _with_codes_apart(template, values)
    return template.format_map(values).replace(SUBFIELD_MARK, "$")


def _with_codes_apart(
    template: str, values: Mapping[str, object]
) -> tuple[str, Mapping[str, object]]:
    """Subfields as Russian prose names them: `в подполе $c «свящ.»`, not `в «$cсвящ.»`."""
    spelt = dict(values)

    def respell(quotation: re.Match[str]) -> str:
        preposition, name = quotation[1], quotation[2]
        before, *subfields = str(values[name]).split(SUBFIELD_MARK)
        if not subfields:
            return quotation[0]
        spelt[name] = " ".join(f"${s[:1]} «{s[1:]}»" if s[1:] else f"${s}" for s in subfields)
        noun = "подполях" if len(subfields) > 1 else "подполе"
        if before:  # a tag and indicators
            noun, spelt[name] = "поле", f"{before.rstrip()} {spelt[name]}"
        return f"{preposition}{noun} {{{name}}}" if preposition else f"{{{name}}}"

    return _RUSSIAN_QUOTATION.sub(respell, template), spelt


def dropping(lost: Sequence[str], language: Language) -> str:
    """The sentence that names what a fix drops, if it drops anything."""
    listed = _BETWEEN_QUOTED.say(language).join(dict.fromkeys(lost))
    return listed and _DROPS.say(language).format(listed)


def clause_of(rule: Rule, tag: str, context: Context) -> str:
    clause = rule.clause.format(format=_FORMAT_NAMES[context.dialect], tag=tag)
    return clause or standard_clause(rule.code, context.style.standard)


def line_of(field: DataField) -> str:
    """A field in line notation; one that is removed is no text at all."""
    return "" if field is REMOVED else field.line


def line_of_entry(entry: Entry | None) -> str:
    return line_notation(*entry) if entry else ""


def _difference(field: DataField, fixed: DataField) -> tuple[str, str]:
    """The subfields that differ; the whole fields where that would leave one side empty."""
    before, after = field.subfields, fixed.subfields
    old = "".join([quoted(*s) for s in before if s not in after])
    new = "".join([quoted(*s) for s in after if s not in before])
    if old and new and field.tag == fixed.tag:
        return old, new
    return quoted_field(field), "" if fixed is REMOVED else quoted_field(fixed)
