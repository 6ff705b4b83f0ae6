"""What a rule is: its words, its examples, the fields that it applies to, and its check."""

import re
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from pkgutil import resolve_name
from typing import Literal, NamedTuple, ParamSpec, get_args

from rusmarc.access_points.clues import NO_CLUES, Clues
from rusmarc.access_points.definitions import NAME_TAGS, Dialect
from rusmarc.access_points.style import Style
from rusmarc.lint.authority_lookup import AuthorityFile
from rusmarc.lint.items import Item
from rusmarc.lint.standards import needs_spell_out
from rusmarc.messages import Message
from rusmarc.records.field import DataField

Severity = Literal["error", "warning", "notice"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)
Safety = Literal["safe", "unsafe"]

FIELD_DEFINITION = "{format} {tag}"  # as a clause: the faulty field's own definition
_SENTENCE_END = re.compile(r"(?<!\b[А-ЯA-Zг])\. (?=[^a-zа-я])")
SUBFIELD_MARK = "\x1f"  # in the values of a message, where a `$` may be part of the text
# Anything but А to я, figures, blanks and `.,;:()-`; or a capital straight after a small letter.
UNUSUAL = re.compile("[^а-я0-9 .,;:()-](?:(?<![А-Я])|(?<=[а-я].))")
REMOVED = DataField("", "", ())  # as a fix: the field goes


class Context(NamedTuple):
    """What a record is judged by."""

    style: Style
    dialect: Dialect
    authorities: AuthorityFile | None = None
    clues: Clues = NO_CLUES  # for a rule on fields: what the record says of this one
    safe_only: bool = False  # only safe fixes will be used, so a check may spare itself the rest


class RawFinding(NamedTuple):
    """What a check found. A fix is data: the field as it should be."""

    fixed: DataField | None = None
    values: Mapping[str, object] = {}  # for the message; `old` and `new` default to what changes
    unsafe: bool = False  # this fix needs a look, though the rule's usually do not
    say: Message | None = None  # in place of the rule's own message


FieldCheck = Callable[[DataField, Context], RawFinding | None]
# Gives each faulty field's place in `item.fields`. None is 200, or 100 if the rule's `tags` say so;
# with a fix, None adds that field. One rule's other fixes are made together, so they must agree.
ItemCheck = Callable[[Item, Context], Iterable[tuple[int | None, RawFinding]]]


def _no_finding(field: DataField, context: Context) -> None:
    return None


def _no_findings(item: Item, context: Context) -> tuple[()]:
    return ()


class Trigger(NamedTuple):
    """A hint that saves time: the check can find nothing unless such a subfield passes the test.

    It must never change a result, so build the test from what the check itself uses.
    """

    codes: Container[str] | None  # None is any code
    test: Callable[[str], object] = bool
    unusual: bool = False  # only a text in which `UNUSUAL` is found can pass, so no other is tested


@dataclass(frozen=True, eq=False)
class Rule:
    code: str
    name: str
    severity: Severity
    _: KW_ONLY
    about: Message  # first sentence: the fault; then why it matters and what the fix does
    say: Message  # quotes the offending text and says what to do
    bad: str  # fields in line notation, one a line
    good: str  # what the fix makes of `bad`; without a fix, a sound counterpart
    clause: str = ""  # of the format; a standard's clauses are in `mappings/standards/`
    fix: Safety | None = None  # the best that it offers; `lint.safety` grades each one
    rewords: bool = False  # its fix changes wording, which is unsafe beside `$3`
    russian: bool = False  # it holds for RUSMARC records only
    once_a_file: bool = False  # it is about the export: the command lists only its first finding
    authority: str = ""  # the examples' authority record

    # What the rule applies to. This is part of its logic: the check is shown nothing else.
    tags: frozenset[str] = NAME_TAGS
    # A pattern, searched in a field's indicators, `$` and subfield codes, as in ` 1$abg`.
    # For a rule on items it is searched in their tags, each with a blank after it: `700 701 `.
    shape: str = ""
    subfield: str = ""  # for a rule on items: a code that one of the fields must have

    # Hints for a rule on fields. They only save time.
    trigger: Trigger | None = None
    by_shape: bool = False  # tag, indicators and subfield codes alone tell if there is a finding

    # A rule has one of these.
    check_field: FieldCheck = _no_finding
    check_item: ItemCheck = _no_findings

    def __reduce__(self) -> tuple[Callable[[str], object], tuple[str]]:
        # A worker process imports the rule by the name that it was declared under.
        return resolve_name, (f"{self.check.__module__}:{self.check.__name__}",)

    @property
    def judges_items(self) -> bool:
        return self.check_item is not _no_findings

    @property
    def check(self) -> FieldCheck | ItemCheck:
        return self.check_item if self.judges_items else self.check_field

    @property
    def fault(self) -> Message:
        """The first sentence of `about`."""
        return Message(*(_SENTENCE_END.split(text)[0].rstrip(".") for text in self.about))

    def holds_for(self, context: Context) -> bool:
        return not (
            (self.russian and context.dialect != "rusmarc")
            or (needs_spell_out(self.code) and not context.style.spell_out)
            or (self.authority and context.authorities is None)
        )


_P = ParamSpec("_P")


def _on_fields(make: Callable[_P, Rule]) -> Callable[_P, Callable[[FieldCheck], Rule]]:
    return lambda *args, **named: lambda check: replace(make(*args, **named), check_field=check)


def _on_items(make: Callable[_P, Rule]) -> Callable[_P, Callable[[ItemCheck], Rule]]:
    return lambda *args, **named: lambda check: replace(make(*args, **named), check_item=check)


# Decorators that make a rule of a check. They take the arguments of `Rule`, with its types.
field_rule = _on_fields(Rule)  # judges one field
item_rule = _on_items(Rule)  # judges the fields of a record, or of a linked item, together


def changed(
    field: DataField, mended: DataField | None, *, unsafe: bool = False
) -> RawFinding | None:
    """A finding with this fix, if the repair changed the field."""
    return None if mended is None or mended == field else RawFinding(mended, unsafe=unsafe)


def quoted(code: str, value: str) -> str:
    """A subfield for a message to quote. Each language spells the mark in its own way."""
    return f"{SUBFIELD_MARK}{code}{value}"


def quoted_field(field: DataField) -> str:
    """A whole field for a message to quote."""
    return field.line.replace("$", SUBFIELD_MARK)
