"""A rule explained: as text for a terminal, and as the manual's pages."""

import re
import textwrap

from rusmarc.access_points.style import make_style
from rusmarc.lint.rule import Rule
from rusmarc.lint.standards import needs_spell_out, standard_clause
from rusmarc.messages import Language, Message
from rusmarc.reports.findings import FIX_WORDS
from rusmarc.reports.labels import SEVERITY_WORDS
from rusmarc.rules import FAMILIES, rules_by_code

_HIDDEN = re.compile("[\xad\u0300-\u036f]")
_NO_FIX = Message("no fix", "исправляется вручную")
_BASIS = Message("Rests on: {clause}.", "Основание: {clause}.")
_RUSSIAN = Message("RUSMARC records only.", "Только для записей RUSMARC.")
_ONLY_UNDER = Message("Only under {title}.", "Только по {title}.")
_REWORDS = Message("Beside $3 the fix is unsafe.", "В поле с $3 исправление требует проверки.")
_AUTHORITY = Message(
    "With this record in --authority:", "Запись в авторитетном файле (--authority):"
)
_BAD, _GOOD = Message("Wrong:", "Неверно:"), Message("Right:", "Верно:")
_INTRODUCTION = Message(
    """# Rules

<!-- Made by `make rules` from the rules themselves. Do not edit. -->

An **error** breaks the format or the standard. A **warning** is probably wrong. A **notice** is
house style, or for information.

A **safe** fix has only one reading and loses no fact; `rusmarc fix` makes it. An **unsafe** one is
very likely right; `--unsafe` or a [review sheet](review.md) makes it. The table gives the best fix
that a rule has: a doubtful case gets a lower grade, or none. [По-русски](rules.ru.md).
""",
    """# Правила

<!-- Страница создается командой `make rules` из самих правил. Не редактируйте ее. -->

**Ошибка** — нарушение формата или стандарта. **Предупреждение** — вероятная ошибка.
**К сведению** — вопрос принятой в библиотеке методики или справочная информация.

**Автоматически** исправляется то, что не допускает другого прочтения и не ведет к потере сведений;
это делает `rusmarc fix`. **С проверкой** исправляется то, где результат скорее всего верен; для
этого нужен параметр `--unsafe` или [таблица решений](guide.ru.md). Остальное исправляется
**вручную**. Ниже для каждого правила указан лучший случай: при сомнении исправление потребует
проверки или не будет предложено. [In English](rules.md).
""",
)
_TABLE_HEAD = Message(
    "| Code | Fault | Severity | Fix |", "| Код | Замечание | Важность | Исправление |"
)


def rules_in_order() -> list[Rule]:
    families = list(FAMILIES)
    return sorted(rules_by_code().values(), key=lambda r: (families.index(r.code[:3]), r.code))


def fix_of(rule: Rule, language: Language) -> str:
    return (FIX_WORDS[rule.fix] if rule.fix else _NO_FIX).say(language)


def clause_of(rule: Rule) -> str:
    return rule.clause.format(format="RUSMARC", tag="7XX") or standard_clause(rule.code)


def explanation(rule: Rule, language: Language) -> str:
    paragraphs = [textwrap.fill(text, 78) for text in _paragraphs(rule, language)]
    for label, example in _examples(rule, language):
        paragraphs.append(f"{label}\n{textwrap.indent(example, '  ')}")
    return "\n\n".join([f"{rule.code} {rule.name}", *paragraphs])


def page(language: Language) -> str:
    """Every rule, in Markdown."""
    parts = [_INTRODUCTION.say(language).rstrip()]
    rows = [_TABLE_HEAD.say(language), "|---|---|---|---|"]
    for rule in rules_in_order():
        link = f"[{rule.code}](#{rule.code.lower()}-{rule.name})"
        severity = SEVERITY_WORDS[rule.severity].say(language)
        fault = _plain(rule.fault.say(language))
        rows.append(f"| {link} | {fault} | {severity} | {fix_of(rule, language)} |")
    parts.append("\n".join(rows))
    for prefix, family in FAMILIES.items():
        parts.append(f"## {prefix}: {family.say(language)}")
        for rule in (rule for rule in rules_in_order() if rule.code.startswith(prefix)):
            parts += [f"### {rule.code} {rule.name}", *map(_plain, _paragraphs(rule, language))]
            parts += [f"{label}\n\n```\n{text}\n```" for label, text in _examples(rule, language)]
    return "\n\n".join(parts) + "\n"


def _paragraphs(rule: Rule, language: Language) -> list[str]:
    grade = f"{SEVERITY_WORDS[rule.severity].say(language).capitalize()}, {fix_of(rule, language)}."
    limits = (
        (_RUSSIAN, rule.russian),
        (_ONLY_UNDER.fill(title=make_style().title), needs_spell_out(rule.code)),
        (_REWORDS, rule.rewords and rule.fix == "safe"),
    )
    facts = [_BASIS.fill(clause=clause_of(rule)), *(limit for limit, holds in limits if holds)]
    return [rule.about.say(language), " ".join([grade, *(fact.say(language) for fact in facts)])]


def _examples(rule: Rule, language: Language) -> list[tuple[str, str]]:
    examples = ((_AUTHORITY, rule.authority), (_BAD, rule.bad), (_GOOD, rule.good))
    return [
        (label.say(language), _HIDDEN.sub(lambda match: f"<U+{ord(match[0]):04X}>", text))
        for label, text in examples
        if text
    ]


def _plain(text: str) -> str:
    # Between two dollar signs Markdown sees a formula.
    return text.replace("$", r"\$")


if __name__ == "__main__":
    from pathlib import Path

    Path("docs/rules.md").write_text(page("en"), encoding="utf-8", newline="\n")
    Path("docs/rules.ru.md").write_text(page("ru"), encoding="utf-8", newline="\n")
