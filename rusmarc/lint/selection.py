"""Every rule, in the order in which fixes are tried, and the choice among them."""

import difflib
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import import_module
from typing import cast

from rusmarc.lint.rule import SEVERITIES, Rule, Severity
from rusmarc.messages import ConfigError, Message

# Coding is mended before text, and text before what the text says.
_MODULES: tuple[str, ...] = (
    "fmt.coding",
    "txt",
    "fmt.indicators",
    "fmt.subfields",
    "rsp.roles",
    "per.name_parts",
    "per.initials",
    "per.dates",
    "fmt.links",
    "rsp.responsibility",
    "ttl.title_statement",
    "gst.abbreviations",
    "org",
    "gst.body_names",
    "gst.body_qualifiers",
    "gst.state_bodies",
    "gst.titles_and_dates",
    "aut",
)
FAMILIES = {
    "FMT": Message("Format", "Формат"),
    "TXT": Message("Text", "Текст"),
    "PER": Message("Persons and families", "Лица и роды"),
    "ORG": Message("Bodies", "Организации"),
    "RSP": Message("Responsibility", "Ответственность"),
    "TTL": Message("Against the title statement", "Сверка со сведениями об ответственности"),
    "GST": Message("The 2023 standard", "Стандарт 2023 года"),
    "AUT": Message("Authority files", "Авторитетные файлы"),
}

_UNKNOWN = Message(
    "No rule has the code, prefix or name “{word}”.{hint} `rusmarc rules` lists them.",
    "Нет правила с кодом, началом кода или названием «{word}».{hint} Список: rusmarc rules.",
)
_HINT = Message(" Did you mean {word}?", " Может быть, {word}?")
_BAD_SEVERITY = Message(
    "severity.{word}: “{value}” is unknown. Choose from: error, warning, notice.",
    "severity.{word}: значение «{value}» неизвестно. Возможные значения: error, warning, notice.",
)


@cache
def rules_by_code() -> dict[str, Rule]:
    modules = [import_module(f"rusmarc.rules.{name}") for name in _MODULES]
    found = [value for module in modules for value in vars(module).values()]
    return {rule.code: rule for rule in found if isinstance(rule, Rule)}


def matching(word: str) -> list[Rule]:
    """The rules with this code, start of a code, or name; `ALL` is every rule."""
    rules = rules_by_code().values()
    start = "" if word.upper() == "ALL" else word.upper()
    found = [rule for rule in rules if rule.code.startswith(start) or rule.name == word.lower()]
    if not found or not word:
        known = [text for rule in rules for text in (rule.code, rule.name)]
        close = difflib.get_close_matches(word, known, 1)
        hint = _HINT.fill(word=close[0]) if close else ""
        raise ConfigError(_UNKNOWN.fill(word=word, hint=hint))
    return found


def chosen_codes(select: Iterable[str] = (), ignore: Iterable[str] = ()) -> tuple[str, ...]:
    """The codes of the selected rules, all by default, less the ignored ones.

    Where both lists name a rule, the narrower word wins, and `ignore` on a tie.
    """
    wanted, unwanted = _breadths(select) or _breadths(["ALL"]), _breadths(ignore)
    most = len(rules_by_code()) + 1
    return tuple(c for c in rules_by_code() if wanted.get(c, most) < unwanted.get(c, most))


def chosen_severities(given: Mapping[str, str]) -> dict[str, Severity]:
    """Severity by code. A narrower key overrides a broader one."""
    found: dict[str, Severity] = {}
    for word in sorted(given, key=lambda word: -len(matching(word))):
        if given[word] not in SEVERITIES:
            raise ConfigError(_BAD_SEVERITY.fill(word=word, value=given[word]))
        found |= {rule.code: cast(Severity, given[word]) for rule in matching(word)}
    return found


def _breadths(entries: Iterable[str]) -> dict[str, int]:
    """For each rule that is named: how many rules the narrowest word that names it covers."""
    entries = [entries] if isinstance(entries, str) else entries
    words = [word for entry in entries for word in entry.replace(",", " ").split()]
    groups = sorted(map(matching, words), key=len, reverse=True)
    return {rule.code: len(group) for group in groups for rule in group}
