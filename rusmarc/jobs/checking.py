"""The rules and the authority file that a job checks records by."""

from contextvars import ContextVar
from functools import lru_cache
from threading import get_ident

from rusmarc.jobs.authority_file import AuthoritySource, check_authorities, load_authorities
from rusmarc.jobs.run import Run
from rusmarc.lint.authority_lookup import AuthorityFile
from rusmarc.lint.engine import Engine
from rusmarc.lint.selection import chosen_rules, chosen_severities
from rusmarc.messages import ConfigError, Message
from rusmarc.rules import all_rules
from rusmarc.settings import Settings

# A server sets this for its many small jobs: warming an engine takes longer than one record does.
keeping_engines = ContextVar("keeping_engines", default=False)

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
    loaded = load_authorities(run, authorities)
    if keeping_engines.get():
        engine = _kept_engine(get_ident(), run.settings, loaded)
    else:
        engine = make_engine(run.settings, loaded)
    if authorities is None and all(rule.authority for rule in engine.rules):
        raise ConfigError(_NO_RULES)
    return engine


@lru_cache(maxsize=8)
def _kept_engine(thread: int, settings: Settings, authorities: AuthorityFile | None) -> Engine:
    """Each thread has its own."""
    return make_engine(settings, authorities)
