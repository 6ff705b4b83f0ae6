"""What each standard says about the rules: its clauses, and the rules that are its alone."""

from rusmarc.access_points.style import DEFAULT_STANDARD
from rusmarc.tables import table, word_list

_DEFAULT_TABLE = f"standards/{DEFAULT_STANDARD}"


def standard_clause(code: str, standard: str = DEFAULT_STANDARD) -> str:
    """The standard's title and its clause for this rule: `ГОСТ 7.80—2000, 5.6`.

    One with no such clause cites the standard that it extends, or else the default one.
    """
    data = table(f"standards/{standard}")
    if code in data.get("clauses", ()) or standard == DEFAULT_STANDARD:
        return f"{data['title']}, {data['clauses'][code]}"
    return standard_clause(code, data.get("extends", DEFAULT_STANDARD))


def needs_spell_out(code: str) -> bool:
    """Whether only the default standard has the rule, so that `spell_out = false` turns it off."""
    return code in word_list(_DEFAULT_TABLE, "own_rules")
