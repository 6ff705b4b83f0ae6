"""The choice among rules, by code, start of a code or name."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from types import ModuleType
from typing import cast

from rusmarc.lint.rule import SEVERITIES, Rule, Severity
from rusmarc.messages import ConfigError, Message

_UNKNOWN = Message(
    "No rule has the code, prefix or name “{word}”.{hint} `rusmarc rules` lists them.",
    "Нет правила с кодом, началом кода или названием «{word}».{hint} Список: rusmarc rules.",
)
_HINT = Message(" Did you mean {word}?", " Возможно, имелось в виду {word}.")
_BAD_SEVERITY = Message(
    "severity.{word}: “{value}” is unknown. Choose from: error, warning, notice.",
    "severity.{word}: значение «{value}» неизвестно. Возможные значения: error, warning, notice.",
)


def declared_in(*modules: ModuleType) -> tuple[Rule, ...]:
    """The rules of these modules, in the order in which they are written."""
    values = [value for module in modules for value in vars(module).values()]
    return tuple(value for value in values if isinstance(value, Rule))


def by_code(rules: Sequence[Rule]) -> dict[str, Rule]:
    """The rules under their codes. Raises ValueError if two share a code or a name."""
    words = [word for rule in rules for word in (rule.code, rule.name)]
    if repeated := sorted({word for word in words if words.count(word) > 1}):
        raise ValueError(f"More than one rule is called {', '.join(repeated)}.")
    return {rule.code: rule for rule in rules}


def matching(rules: Sequence[Rule], word: str) -> list[Rule]:
    """The rules with this code, start of a code, or name; `ALL` is every rule."""
    start = "" if word.upper() == "ALL" else word.upper()
    found = [rule for rule in rules if rule.code.startswith(start) or rule.name == word.lower()]
    if not found or not word:
        known = [text for rule in rules for text in (rule.code, rule.name)]
        close = difflib.get_close_matches(word, known, 1)
        hint = _HINT.fill(word=close[0]) if close else ""
        raise ConfigError(_UNKNOWN.fill(word=word, hint=hint))
    return found


def chosen_rules(
    rules: Sequence[Rule], select: Iterable[str] = (), ignore: Iterable[str] = ()
) -> tuple[Rule, ...]:
    """The selected rules, all by default, less the ignored ones.

    Where both lists name a rule, the narrower word wins, and `ignore` on a tie.
    """
    wanted = _breadths(rules, select) or _breadths(rules, ["ALL"])
    unwanted, most = _breadths(rules, ignore), len(rules) + 1
    return tuple(r for r in rules if wanted.get(r.code, most) < unwanted.get(r.code, most))


def chosen_severities(rules: Sequence[Rule], given: Mapping[str, str]) -> dict[str, Severity]:
    """Severity by code. A narrower key overrides a broader one."""
    found: dict[str, Severity] = {}
    for word in sorted(given, key=lambda word: -len(matching(rules, word))):
        if given[word] not in SEVERITIES:
            raise ConfigError(_BAD_SEVERITY.fill(word=word, value=given[word]))
        found |= {rule.code: cast(Severity, given[word]) for rule in matching(rules, word)}
    return found


def _breadths(rules: Sequence[Rule], entries: Iterable[str]) -> dict[str, int]:
    """For each rule that is named: how many rules the narrowest word that names it covers."""
    entries = [entries] if isinstance(entries, str) else entries
    words = [word for entry in entries for word in entry.replace(",", " ").split()]
    groups = sorted((matching(rules, word) for word in words), key=len, reverse=True)
    return {rule.code: len(group) for group in groups for rule in group}
