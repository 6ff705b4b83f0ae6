"""The audit rules. A rule's code names its file: FMT032 is in `fmt/fmt03x_links.py`."""

from functools import cache

from rusmarc.lint.rule import Rule
from rusmarc.lint.selection import by_code, declared_in
from rusmarc.messages import Message
from rusmarc.rules import aut
from rusmarc.rules.fix_order import RULES_WITHOUT_AUTHORITIES

FAMILIES = {
    "FMT": Message("Format", "Формат"),
    "TXT": Message("Text", "Текст"),
    "PER": Message("Persons and families", "Лица и роды"),
    "ORG": Message("Bodies", "Организации"),
    "RSP": Message("Responsibility", "Ответственность"),
    "TTL": Message("Against the title statement", "Сверка со сведениями об ответственности"),
    "GST": Message("The 2023 standard", "ГОСТ Р 7.0.80—2023"),
    "AUT": Message("Authority files", "Авторитетные файлы"),
}


@cache
def rules_by_code() -> dict[str, Rule]:
    return by_code((*RULES_WITHOUT_AUTHORITIES, *declared_in(aut)))


def all_rules() -> tuple[Rule, ...]:
    """Every rule, in the order in which fixes are tried."""
    return tuple(rules_by_code().values())
