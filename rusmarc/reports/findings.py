"""Findings and changes: their columns, their lines of text, and the summary by rule."""

from collections import Counter
from collections.abc import Mapping
from itertools import takewhile
from operator import eq
from typing import NamedTuple

from rusmarc.lint.rule import SEVERITIES, Safety, Severity
from rusmarc.messages import Language, Message
from rusmarc.reports.labels import SEVERITY_WORDS
from rusmarc.reports.layout import Layout, Row
from rusmarc.reports.text import shown, tag_text
from rusmarc.rules import rules_by_code


class FindingRow(NamedTuple):
    """A finding and the record that it is in, as a row of a report."""

    file: str
    record: int  # its position in the file, from 1
    id: str | None
    tag: str
    host: str | None
    code: str
    name: str
    severity: Severity
    message: str
    clause: str
    field: str
    fix: Safety | None
    fixed: str | None
    title: str | None
    stored: str | None = None  # `field` as ИРБИС spells it, where the record is in its own fields
    stored_fixed: str | None = None


class ChangeRow(NamedTuple):
    """A change and the record that it is in, as a row of a report."""

    file: str
    record: int
    id: str | None
    tag: str
    host: str | None
    code: str | None  # None for a change that no rule asked for
    name: str | None
    fix: str  # safe or unsafe; from a review sheet, approved or typed
    before: str  # empty for a new field
    after: str  # empty for a removed one
    title: str | None
    stored: str | None = None  # `before` as ИРБИС spells it, where the record is in its own fields
    stored_fixed: str | None = None

    def as_stored(self) -> "ChangeRow":
        """The row with its fields as the cataloguer's own system shows them."""
        if self.stored is None or self.stored_fixed is None:
            return self
        return self._replace(before=self.stored, after=self.stored_fixed)


FINDING_COLUMNS: tuple[str, ...] = FindingRow._fields
CHANGE_COLUMNS: tuple[str, ...] = ChangeRow._fields

FIX_WORDS = {
    "safe": Message("safe fix", "исправляется автоматически"),
    "unsafe": Message("unsafe fix", "исправляется с проверкой"),
}
# A terminal's codes for colours and effects.
_BOLD, _DIM, _REVERSE, _RED, _GREEN, _YELLOW, _CYAN = 1, 2, 7, 31, 32, 33, 36
_COLOURS = {"error": _RED, "warning": _YELLOW, "notice": _CYAN}
_SUMMARY_HEAD = Message("found|safe|unsafe", "всего|автоматически|с проверкой")
_REMOVED = Message("(field removed)", "(поле удалено)")


def finding_line(cells: Row, layout: Layout) -> str:
    row, language = FindingRow._make(cells), layout.language
    severity = severity_word(row.severity, language)
    kind = _painted(f"{row.code} {severity}", layout, _COLOURS[row.severity])
    mark = _painted(f" [{FIX_WORDS[row.fix].say(language)}]", layout, _DIM) if row.fix else ""
    tag = tag_text(row.tag, row.host)
    line = f"{_where(row)} {tag:<7} {kind} {shown(row.message)}{mark}{_record_id(row)}"
    return f"{line} {_painted(shown(row.stored), layout, _DIM)}" if row.stored else line


def change_line(cells: Row, layout: Layout) -> str:
    row = ChangeRow._make(cells).as_stored()
    after = row.after or _REMOVED.say(layout.language)
    within = f"{row.host}/" if row.host else ""
    return f"{_where(row)} {row.code or '-'} {within}{shown(row.before)} → {shown(after)}"


def diff_lines(cells: Row, layout: Layout) -> str:
    """A field before and after, with what differs picked out on a terminal."""
    row = ChangeRow._make(cells).as_stored()
    head = f"{_where(row).strip()} {tag_text(row.tag, row.host)} {row.code or ''}".rstrip()
    lines = [_painted(head + _record_id(row), layout, _BOLD)]
    start = _shared(row.before, row.after)
    end = _shared(row.before[start:][::-1], row.after[start:][::-1])
    for sign, colour, text in (("-", _RED, row.before), ("+", _GREEN, row.after)):
        if text:
            stop = len(text) - end
            lines.append(
                _painted(f"{sign} {shown(text[:start])}", layout, colour)
                + _painted(shown(text[start:stop]), layout, colour, _REVERSE)
                + _painted(shown(text[stop:]), layout, colour)
            )
    return "\n".join(lines)


def summary_by_rule(counts: Counter[str], severities: Mapping[str, Severity]) -> Message:
    """A table of the rules that fired, gravest first. `counts` has keys such as `TXT007 safe`."""
    rules = [r for r in rules_by_code().values() if counts[r.code]]
    grade = {rule.code: severities.get(rule.code, rule.severity) for rule in rules}
    rules.sort(key=lambda r: (SEVERITIES.index(grade[r.code]), -counts[r.code], r.code))

    def table(language: Language) -> str:
        heads = _SUMMARY_HEAD.say(language).split("|")
        widths = [max(10, len(head) + 2) for head in heads]
        lines = ["".join(map(str.rjust, heads, widths))]
        for rule in rules:
            keys = (rule.code, f"{rule.code} safe", f"{rule.code} unsafe")
            figures = "".join(map(str.rjust, (str(counts[key] or "-") for key in keys), widths))
            what = rule.name if language == "en" else rule.fault.ru
            lines.append(
                f"{figures}  {rule.code} {severity_word(grade[rule.code], language)} {what}"
            )
        return "\n".join(lines)

    return Message(table("en"), table("ru"))


def severity_word(severity: str, language: Language) -> str:
    return (
        SEVERITY_WORDS[severity].say(language).ljust(len(SEVERITY_WORDS["warning"].say(language)))
    )


def _shared(one: str, other: str) -> int:
    """How many characters both begin with."""
    return sum(takewhile(bool, map(eq, one, other)))


def _where(row: FindingRow | ChangeRow) -> str:
    return f"{shown(row.file)}:{row.record}:".ljust(len(row.file) + 8)


def _record_id(row: FindingRow | ChangeRow) -> str:
    tag = "001" if row.stored is None else "903"
    return f" ({tag} {shown(row.id)})" if row.id else ""


def _painted(text: str, layout: Layout, *codes: int) -> str:
    if not layout.colour:
        return text
    return "".join(f"\x1b[{code}m" for code in codes) + f"{text}\x1b[0m"
