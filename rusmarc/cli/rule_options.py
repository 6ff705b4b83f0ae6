"""The options that choose rules, shared by `audit` and `fix`."""

from rusmarc.access_points.definitions import DIALECTS
from rusmarc.cli import options
from rusmarc.cli.authority import AUTHORITY, load_authorities
from rusmarc.cli.run import Run
from rusmarc.lint.engine import Engine
from rusmarc.lint.selection import chosen_rules, chosen_severities
from rusmarc.messages import ConfigError, Message
from rusmarc.rules import all_rules

RULE_OPTIONS = (
    options.STANDARD,
    options.option(
        "--select",
        "Run only these rules: codes, starts of codes or names, with commas between.",
        "Применять только эти правила: коды, начала кодов или названия через запятую.",
        multiple=True,
        metavar="RULES",
    ),
    options.option(
        "--ignore",
        "Leave these rules out.",
        "Не применять эти правила.",
        multiple=True,
        metavar="RULES",
    ),
    options.choice(
        "--dialect",
        DIALECTS,
        "Judge every record as this. Default: told by language and script.",
        "Считать все записи записями этого формата. По умолчанию определяется по языку и графике.",
    ),
    AUTHORITY,
)
_NO_RULES = Message(
    "No rule is left to run. Check --select and --ignore; the AUT rules need --authority.",
    "Не выбрано ни одного применимого правила. Проверьте --select и --ignore; для правил AUT нужен "
    "параметр --authority.",
)


def make_linter(run: Run) -> Engine:
    rules = chosen_rules(all_rules(), run["select"] or (), run["ignore"] or ())
    if not any(run["authority"] or not rule.authority for rule in rules):
        raise ConfigError(_NO_RULES)
    return Engine(
        run.style(),
        rules,
        chosen_severities(all_rules(), run["severity"] or {}),
        run["dialect"],
        run.console.language,
        load_authorities(run),
    )
