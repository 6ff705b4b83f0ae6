"""The rules and the authority file that a job checks records by."""

from rusmarc.jobs.authority_file import AuthoritySource, check_authorities, load_authorities
from rusmarc.jobs.run import Run
from rusmarc.lint.authority_lookup import AuthorityFile
from rusmarc.lint.engine import Engine
from rusmarc.lint.selection import chosen_rules, chosen_severities
from rusmarc.messages import ConfigError, Message
from rusmarc.rules import all_rules
from rusmarc.settings import Settings

_NO_RULES = Message(
    "No rule is left to run. Check --select and --ignore; the AUT rules need --authority.",
    "Не выбрано ни одного применимого правила. Проверьте --select и --ignore; для правил AUT нужен "
    "параметр --authority.",
)


def make_engine(settings: Settings, authorities: AuthorityFile | None) -> Engine:
    check_authorities(authorities)
    return Engine(
        settings.heading_style(),
        chosen_rules(all_rules(), settings.select, settings.ignore),
        chosen_severities(all_rules(), settings.severity),
        settings.dialect,
        settings.lang or "en",
        authorities,
    )


def engine_for(run: Run, authorities: AuthoritySource) -> Engine:
    """As `make_engine`, but a run with no rule to apply is a mistake."""
    engine = make_engine(run.settings, load_authorities(run, authorities))
    if authorities is None and all(rule.authority for rule in engine.rules):
        raise ConfigError(_NO_RULES)
    return engine
