"""Findings and changes: their columns, their lines of text, and the summary by rule."""

from collections import Counter
from collections.abc import Mapping
from itertools import takewhile
from operator import eq

import click

from rusmarc.lint.auditor import REMARK
from rusmarc.lint.rule import SEVERITIES, Severity
from rusmarc.lint.selection import rules_by_code
from rusmarc.messages import Language, Message
from rusmarc.reports.layout import WHERE, Layout, Row
from rusmarc.reports.text import shown, tag_text

FINDING_COLUMNS = (*WHERE[:3], *REMARK, "title")
CHANGE_COLUMNS = (*WHERE, "code", "name", "fix", "before", "after", "title")

SEVERITY_WORDS = {
    "error": Message("error", "ошибка"),
    "warning": Message("warning", "предупреждение"),
    "notice": Message("notice", "к сведению"),
}
FIX_WORDS = {
    "safe": Message("safe fix", "исправляется надежно"),
    "unsafe": Message("unsafe fix", "исправление требует проверки"),
}
_COLOURS = {"error": "red", "warning": "yellow", "notice": "cyan"}
_SUMMARY_HEAD = Message("found safe unsafe", "найдено надежно проверить")
_REMOVED = Message("(field removed)", "(поле удалено)")


def finding_line(row: Row, layout: Layout) -> str:
    _, _, _, tag, host, code, _, severity, message, _, _, fix, _, _ = row
    language = layout.language
    kind = _painted(f"{code} {severity_word(severity, language)}", layout, fg=_COLOURS[severity])
    mark = _painted(f" [{FIX_WORDS[fix].say(language)}]", layout, dim=True) if fix else ""
    record_id = f" (001 {shown(row[2])})" if row[2] else ""
    return (
        f"{_where(row, layout)} {tag_text(tag, host):<7} {kind} {shown(message)}{mark}{record_id}"
    )


def change_line(row: Row, layout: Layout) -> str:
    _, _, _, _, host, code, _, _, before, after, _ = row
    after = after or _REMOVED.say(layout.language)
    within = f"{host}/" if host else ""
    return f"{_where(row, layout)} {code or '-'} {within}{shown(before)} → {shown(after)}"


def diff_lines(row: Row, layout: Layout) -> str:
    """A field before and after, with what differs picked out on a terminal."""
    _, _, record_id, tag, host, code, _, _, before, after, _ = row
    head = f"{_where(row, layout).strip()} {tag_text(tag, host)} {code or ''}".rstrip()
    lines = [
        _painted(head + (f" (001 {shown(record_id)})" if record_id else ""), layout, bold=True)
    ]
    start = _shared(before, after)
    end = _shared(before[start:][::-1], after[start:][::-1])
    for sign, colour, text in (("-", "red", before), ("+", "green", after)):
        if text:
            stop = len(text) - end
            pieces = (f"{sign} {text[:start]}", text[start:stop], text[stop:])
            painted = (
                _painted(shown(p), layout, fg=colour, reverse=n == 1) for n, p in enumerate(pieces)
            )
            lines.append("".join(painted))
    return "\n".join(lines)


def summary_by_rule(counts: Counter[str], severities: Mapping[str, Severity]) -> Message:
    """A table of the rules that fired, gravest first. `counts` has keys such as `TXT007 safe`."""
    rules = [r for r in rules_by_code().values() if counts[r.code]]
    grade = {rule.code: severities.get(rule.code, rule.severity) for rule in rules}
    rules.sort(key=lambda r: (SEVERITIES.index(grade[r.code]), -counts[r.code], r.code))

    def table(language: Language) -> str:
        lines = ["".join(f"{word:>10}" for word in _SUMMARY_HEAD.say(language).split())]
        for rule in rules:
            keys = (rule.code, f"{rule.code} safe", f"{rule.code} unsafe")
            figures = "".join(f"{counts[key] or '-':>10}" for key in keys)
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


def _where(row: Row, layout: Layout) -> str:
    return f"{shown(row[0])}:{row[1]}:".ljust(len(row[0]) + 8)


def _painted(text: str, layout: Layout, fg: str | None = None, **effects: bool) -> str:
    if not layout.colour:
        return text
    bold, dim, reverse = (effects.get(name) or None for name in ("bold", "dim", "reverse"))
    return click.style(text, fg, bold=bold, dim=dim, reverse=reverse)
