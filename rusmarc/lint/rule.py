"""What a rule is: its words, its examples, when it is worth running, and its check."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple, get_args

from rusmarc.access_points.definitions import NAME_TAGS, Dialect
from rusmarc.access_points.style import Style
from rusmarc.lint.authority_lookup import AuthorityFile
from rusmarc.lint.items import CanHold, Item
from rusmarc.messages import Message
from rusmarc.records.field import DataField

Severity = Literal["error", "warning", "notice"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)
Safety = Literal["safe", "unsafe"]

GOST_2023 = "ГОСТ Р 7.0.80—2023"
GOST_2000 = "ГОСТ 7.80—2000"
FIELD_DEFINITION = "{format} {tag}"  # as a clause: the faulty field's own definition
_SENTENCE_END = re.compile(r"(?<!\b[А-ЯA-Zг])\. (?=[^a-zа-я])")
REMOVED = DataField("", "", ())  # as a fix: the field goes


class Context(NamedTuple):
    """What a record is judged by."""

    style: Style
    dialect: Dialect
    authorities: AuthorityFile | None = None


class RawFinding(NamedTuple):
    """What a check found. A fix is data: the field as it should be."""

    fixed: DataField | None = None
    values: Mapping[str, object] = {}  # for the message; `old` and `new` default to what changes
    unsafe: bool = False  # this fix needs a look, though the rule's usually do not
    say: Message | None = None  # in place of the rule's own message


FieldCheck = Callable[[DataField, Context], RawFinding | None]
# Gives each faulty field's place in `item.fields`. None is 200, or 100 if the rule's `tags` say so.
ItemCheck = Callable[[Item, Context], Iterable[tuple[int | None, RawFinding]]]


def _no_fault(field: DataField, context: Context) -> None:
    return None


def _no_faults(item: Item, context: Context) -> tuple[()]:
    return ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    code: str
    name: str
    severity: Severity
    clause: str
    about: Message  # first sentence: the fault; then why it matters and what the fix does
    say: Message  # quotes the offending text and says what to do
    bad: str  # fields in line notation, one a line
    good: str  # what the fix makes of `bad`; without a fix, a sound counterpart
    fix: Safety | None = None  # the best that it offers
    rewords: bool = False  # its fix changes wording, which is unsafe beside `$3`
    russian: bool = False  # it holds for RUSMARC records only
    only_2023: bool = False  # it holds only under a standard that spells abbreviations out
    once_a_file: bool = False  # it is about the export: the command lists only its first finding
    clause_2000: str = ""  # the clause under the older standards, where it differs
    authority: str = ""  # the examples' authority record

    # When the check is worth running. These only save time: the check has the last word.
    tags: frozenset[str] = NAME_TAGS
    # Searched in a field's indicators, `$` and codes, as in ` 1$abg`; for a rule on items,
    # in their tags, each followed by a blank, as in `700 701 `.
    shape: str = ""
    by_shape: bool = False  # the check looks at no subfield's text to tell if there is a fault
    on: str = ""  # the codes of subfields, one of which must match `when`; `*` is any.
    # A rule on items names one code, and only asks that some field has it.
    when: str = ""
    or_shape: str = ""  # a shape that triggers it though no subfield does

    # A rule has one of these.
    check_field: FieldCheck = _no_fault
    check_item: ItemCheck = _no_faults

    def __reduce__(self) -> tuple[Callable[[str], object], tuple[str]]:
        # A worker process imports the rule by the name that it was declared under.
        check = self.check_item if self.judges_items else self.check_field
        return resolve_name, (f"{check.__module__}:{check.__name__}",)

    @property
    def judges_items(self) -> bool:
        return self.check_item is not _no_faults

    @property
    def fault(self) -> Message:
        """The first sentence of `about`."""
        return Message(*(_SENTENCE_END.split(text)[0].rstrip(".") for text in self.about))

    def holds_for(self, context: Context) -> bool:
        return not (
            (self.russian and context.dialect != "rusmarc")
            or (self.only_2023 and not context.style.spell_out)
            or (self.authority and context.authorities is None)
        )


def field_rule(
    code: str, name: str, severity: Severity, **rest: Any
) -> Callable[[FieldCheck], Rule]:
    """Declare a rule that judges one field. The keywords are the attributes of `Rule`."""
    return lambda check: Rule(code=code, name=name, severity=severity, check_field=check, **rest)


def item_rule(code: str, name: str, severity: Severity, **rest: Any) -> Callable[[ItemCheck], Rule]:
    """Declare a rule that judges the fields of a record, or of a linked item, together."""
    return lambda check: Rule(code=code, name=name, severity=severity, check_item=check, **rest)


def changed(
    field: DataField, mended: DataField | None, *, unsafe: bool = False
) -> RawFinding | None:
    """The fault that a repair shows by changing the field."""
    return None if mended is None or mended == field else RawFinding(mended, unsafe=unsafe)


def safety_of(rule: Rule, fault: RawFinding, field: DataField, can_hold: CanHold) -> Safety | None:
    """How far the fix can be trusted; None if there is none, or the record cannot hold it."""
    fixed = fault.fixed
    if not fixed or fixed == field or not can_hold(fixed):
        return None
    if fault.unsafe or (rule.rewords and field.get("3").strip()):
        return "unsafe"
    return rule.fix


def quoted(code: str, value: str) -> str:
    """A subfield as a message quotes it."""
    return f"${code}{value}"
