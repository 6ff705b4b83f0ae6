"""The hints of the rules save time and change no result."""

from functools import cache

import pytest
from fields import codes
from hypothesis import given, settings
from hypothesis import strategies as st
from mutations import FIELDS, mutated

from rusmarc import shortcuts, tables
from rusmarc.access_points.definitions import DIALECTS
from rusmarc.access_points.style import STANDARDS, make_style
from rusmarc.lint.fixer import Fixer
from rusmarc.lint.rule import UNUSUAL, Context
from rusmarc.lint.rule_set import RuleSet
from rusmarc.records.field import DataField
from rusmarc.rules import all_rules

OWN_WORDS = (("ЦГБ", "Центральная городская библиотека"), ("еп", "епископ"))


@cache
def rule_set(standard, dialect, own_words):
    return RuleSet(all_rules(), Context(make_style(standard, abbreviations=own_words), dialect))


def assert_one_answer(rules, fields):
    def answers():
        fixers = [Fixer(rules, unsafe=unsafe) for unsafe in (False, True)]
        return [
            (
                list(rules.field_findings(field)),
                [fixer.field_changes(field.entry, None, bool) for fixer in fixers],
            )
            for field in fields
        ]

    quick = answers()
    with shortcuts.turned_off("triggers"):
        plain = answers()
    for field, one, other in zip(fields, quick, plain, strict=True):
        assert one == other, field.line


@pytest.mark.parametrize("standard", STANDARDS)
def test_fixtures_get_one_answer_with_triggers_and_without(standard):
    assert_one_answer(rule_set(standard, "rusmarc", ()), FIELDS)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sampled_from(STANDARDS),
    st.sampled_from(DIALECTS),
    st.sampled_from([(), OWN_WORDS]),
    st.randoms(use_true_random=True),
)
def test_mutated_fields_get_one_answer_with_triggers_and_without(standard, dialect, own, random):
    fields = [mutated(field, random) for field in random.sample(FIELDS, 15)]
    assert_one_answer(rule_set(standard, dialect, own), fields)


@given(st.text("АВРСТУХЯавосухя019 .,;:()-", max_size=12))
def test_ordinary_text_passes_no_trigger_that_is_marked_unusual(text):
    marked = [rule for rule in all_rules() if rule.trigger and rule.trigger.unusual]
    assert marked
    assert UNUSUAL.search(text) or not [rule.code for rule in marked if rule.trigger.test(text)]


def test_switch_turns_the_hints_off():
    rules = rule_set("gost-2023", "rusmarc", ())
    field = DataField("700", " 1", (("a", "Бунин"), ("b", "И. А.")))
    hinted = set(rules.triggered(field))
    with shortcuts.turned_off("triggers"):
        assert {"TXT005", "FMT012"} <= {r.code for r in set(rules.triggered(field)) - hinted}


def test_word_added_to_a_table_works_at_once(monkeypatch):
    field = DataField("710", "02", (("a", "Губернская комиссия"),))
    rules, bodies = rule_set("gost-2023", "rusmarc", ()), tables.table("bodies")
    assert list(rules.field_findings(field)) == []
    monkeypatch.setitem(bodies, "levels", bodies["levels"] + " губернск")
    tables.word_list.cache_clear()
    found = [rule.code for rule, _ in rules.field_findings(field)]
    tables.word_list.cache_clear()
    assert found == ["GST014"]


def test_own_abbreviation_with_no_stop_is_found():
    field = DataField("710", "02", (("a", "ЦГБ"),))
    ((rule, finding),) = rule_set("gost-2023", "rusmarc", OWN_WORDS).field_findings(field)
    assert (rule.code, finding.fixed.get("a")) == ("GST001", "Центральная городская библиотека")


@pytest.mark.parametrize(
    ("line", "code", "found"),
    [
        ("700 #1$aәхмәтов$bР.", "TXT008", True),
        ("700 #0$aИгнатий$cеп", "GST001", True),
        ("710 12$aКиївські читання$eсел. Буча", "GST064", True),
        ("700 #1$aΝΙΚΟΛΑΟΥ$bΑ.", "TXT008", False),
        ("700 #1$aДʼАртаньян$bШ.", "TXT008", False),
        ("700 #1$aHolmes$gOliver Wendell$cJr.", "PER015", False),
        ("700 #1$aГоголь$bI. В.", "PER013", False),
        ("700 #1$aИвановы$bА. и К.", "PER005", False),
        ("702 #1$aИванова$bН. Г.$cред., 1990", "RSP003", False),
    ],
)
def test_the_check_decides_and_not_its_hint(line, code, found):
    assert (code in codes(line)) == found
