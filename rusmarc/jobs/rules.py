"""The list of rules."""

from collections import Counter
from dataclasses import astuple, dataclass, fields

from rusmarc.jobs.run import Output, Run
from rusmarc.lint.rule import Safety, Severity
from rusmarc.lint.selection import chosen_severities, matching
from rusmarc.messages import Language
from rusmarc.reports.findings import severity_word
from rusmarc.reports.layout import Layout, Row
from rusmarc.reports.rule_pages import clause_of, explanation, fix_of, rules_in_order
from rusmarc.rules import all_rules, rules_by_code
from rusmarc.settings import Settings, overridden


@dataclass(frozen=True)
class RuleDescription:
    """One rule. The attributes are the keys of the `rules` command's rows."""

    code: str
    name: str
    severity: Severity
    fix: Safety | None  # the best that it offers
    clause: str
    fault: str  # in one sentence
    explanation: str
    bad: str  # an example, in line notation
    good: str


def list_rules(
    code: str = "ALL", *, lang: Language | None = None, settings: Settings | None = None
) -> list[RuleDescription]:
    """Every rule, or those with this code, start of a code or name."""
    settings = overridden(settings, lang=lang)
    language = settings.lang or "en"
    wanted = matching(all_rules(), code)
    severities = chosen_severities(all_rules(), settings.severity)
    return [
        RuleDescription(
            code=rule.code,
            name=rule.name,
            severity=severities.get(rule.code, rule.severity),
            fix=rule.fix,
            clause=clause_of(rule),
            fault=rule.fault.say(language),
            explanation=rule.about.say(language),
            bad=rule.bad,
            good=rule.good,
        )
        for rule in rules_in_order()
        if rule in wanted
    ]


def report_rules(code: str, output: Output, format: str | None, settings: Settings) -> None:
    """Write the list of these rules, or the explanation if there is one rule."""
    rows = [astuple(rule) for rule in list_rules(code, settings=settings)]
    columns = tuple(column.name for column in fields(RuleDescription))
    run = Run((), settings=settings)
    report = run.report(
        Layout("rules", columns, _explained if len(rows) == 1 else _listed), output, format
    )
    run.write(report, output, [report.pack(rows)], Counter())


def _listed(row: Row, layout: Layout) -> str:
    code, name, severity, _, _, fault, *_ = row
    fix = fix_of(rules_by_code()[code], layout.language)
    return f"{code} {name:<30} {severity_word(severity, layout.language)} {fault} [{fix}]"


def _explained(row: Row, layout: Layout) -> str:
    return explanation(rules_by_code()[row[0]], layout.language)
