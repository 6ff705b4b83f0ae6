"""`rusmarc rules`."""

from collections import Counter

import click

from rusmarc.cli import options
from rusmarc.cli.run import Run
from rusmarc.lint.selection import chosen_severities, matching
from rusmarc.messages import Message
from rusmarc.reports.findings import severity_word
from rusmarc.reports.layout import Layout, Row
from rusmarc.reports.rule_pages import clause_of, explanation, fix_of, rules_in_order
from rusmarc.rules import all_rules, rules_by_code

COLUMNS = ("code", "name", "severity", "fix", "clause", "fault", "explanation", "bad", "good")

_ABOUT = Message(
    "List the rules, or explain one.\n\nCODE is a rule's code or name, or the start of a code.",
    "Перечислить правила или объяснить одно из них.\n\nCODE — код или название правила либо начало "
    "кода.",
)
_EXAMPLES = """
rusmarc rules
rusmarc rules TXT
rusmarc rules look-alike-letter --lang ru
"""
_PARAMETERS = (click.Argument(["code"], required=False), options.OUTPUT, options.FORMAT)


@options.command("rules", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(run: Run) -> int:
    wanted = matching(all_rules(), run["code"] or "ALL")
    severities = chosen_severities(all_rules(), run["severity"] or {})
    language = run.console.language
    rows = [
        (
            *(rule.code, rule.name, severities.get(rule.code, rule.severity), rule.fix),
            *(
                clause_of(rule),
                rule.fault.say(language),
                rule.about.say(language),
                rule.bad,
                rule.good,
            ),
        )
        for rule in rules_in_order()
        if rule in wanted
    ]
    layout = Layout("rules", COLUMNS, _explained if len(rows) == 1 else _listed)
    report = run.report(layout, run["output"])
    run.write(report, [report.pack(rows)], Counter())
    return 0


def _listed(row: Row, layout: Layout) -> str:
    code, name, severity, _, _, fault, *_ = row
    fix = fix_of(rules_by_code()[code], layout.language)
    return f"{code} {name:<30} {severity_word(severity, layout.language)} {fault} [{fix}]"


def _explained(row: Row, layout: Layout) -> str:
    return explanation(rules_by_code()[row[0]], layout.language)
