"""`rusmarc rules`."""

import click

from rusmarc.cli import options
from rusmarc.cli.call import Call, target
from rusmarc.jobs.rules import report_rules
from rusmarc.messages import Message

_ABOUT = Message(
    "List the rules, or explain one.\n\nCODE is a rule's code or name, or the start of a code.",
    "Показать список правил или описание правила.\n\n"
    "CODE — код или название правила либо начало кода.",
)
_EXAMPLES = """
rusmarc rules
rusmarc rules TXT
rusmarc rules look-alike-letter --lang ru
"""
_PARAMETERS = (click.Argument(["code"], required=False), options.OUTPUT, options.FORMAT)


@options.command("rules", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(call: Call, code: str | None, output: str | None, format: str | None) -> int:
    report_rules(code or "ALL", target(output), format, call.settings)
    return 0
