"""The options that choose rules, shared by `audit` and `fix`."""

from rusmarc.access_points.definitions import DIALECTS
from rusmarc.cli import options
from rusmarc.cli.authority import AUTHORITY, load_authorities
from rusmarc.cli.run import Run
from rusmarc.lint.engine import Engine
from rusmarc.lint.selection import chosen_codes, chosen_severities, rules_by_code
from rusmarc.messages import ConfigError, Message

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
    codes = chosen_codes(run["select"] or (), run["ignore"] or ())
    if not any(run["authority"] or not rules_by_code()[code].authority for code in codes):
        raise ConfigError(_NO_RULES)
    return Engine(
        run.style(),
        codes,
        chosen_severities(run["severity"] or {}),
        run["dialect"],
        run.console.language,
        load_authorities(run),
    )
