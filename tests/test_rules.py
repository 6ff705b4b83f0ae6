"""Each rule's own examples, the table of faults, and the choice of rules."""

import pickle
import re
from dataclasses import replace

import pytest
from catalogues import ROOT, contents, iso, record
from fields import table

import rusmarc
from rusmarc import tables
from rusmarc.access_points.style import make_style
from rusmarc.lint.rule import Context
from rusmarc.lint.selection import by_code
from rusmarc.lint.wording import clause_of
from rusmarc.reports.rule_pages import page
from rusmarc.rules import rules_by_code

RULES = list(rules_by_code().values())


def options_for(rule):
    if not rule.authority:
        return {"select": [rule.code]}
    entries = [f"00000nx  a2200000   450 \n{text}" for text in rule.authority.split("\n\n")]
    return {
        "select": [rule.code],
        "authorities": rusmarc.Authorities("\n\n".join(entries).encode()),
    }


def any_order(found):
    return sorted(
        (tag, head, sorted(subfields, key=lambda s: s[0]))
        for tag, head, subfields in contents(found)
    )


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.code)
def test_examples_show_the_fault_and_its_fix(rule):
    options = options_for(rule)
    bad, good = record(*rule.bad.split("\n")), record(*rule.good.split("\n"))
    assert rusmarc.audit(good, **options) == []
    english, russian = (rusmarc.audit(bad, lang=lang, **options)[0] for lang in ("en", "ru"))
    assert (english.code, english.severity) == (rule.code, rule.severity)
    assert "“" in english.message
    assert re.search(r"«|\$\w", russian.message)
    assert not re.search(r"«\$|\x1f", russian.message + english.message)
    assert contents(rusmarc.fix(bad, unsafe=True, **options).record) == contents(
        good if rule.fix else bad
    )


@pytest.mark.parametrize(
    ("code", "field", "message"),
    [
        ("PER001", "700 #1$aБунин$bИ", "В подполе $b «И» неверно расставлены точки. "),
        ("TXT005", "700 #1$aБунин $bИ. ", "В подполях $a «Бунин » $b «И. » лишние пробелы. "),
        ("FMT020", "702 #1$4220", "В поле 702 #1 $4 «220» не заполнено подполе $a. "),
        ("FMT021", "700 #1$aБунин$c", "Подполе $c пустое. "),
        ("FMT001", "700 #1$aБунин{dollar}bИ.", "В «Бунин$bИ.» вместо разделителя "),
    ],
)
def test_russian_message_keeps_a_code_apart_from_its_text(code, field, message):
    assert rusmarc.audit(record(field), select=[code], lang="ru")[0].message.startswith(message)


@pytest.mark.parametrize(
    "name",
    ["Министерство культуры Республики Татарстан", "Правительство Тверской области"],
)
def test_word_that_is_only_inflected_is_not_said_to_be_dropped(name):
    (finding,) = rusmarc.audit(record(f"710 02$a{name}"), select=["GST030"])
    assert finding.fix == "unsafe"
    assert "drops" not in finding.message


@pytest.mark.parametrize("other", [{"name": "another-name"}, {"code": "FMT999"}])
def test_second_rule_with_the_same_code_or_name_is_refused(other):
    with pytest.raises(ValueError, match="More than one rule"):
        by_code([*RULES, replace(RULES[0], **other)])


def test_every_declared_rule_is_run_and_its_code_leads_to_its_file():
    declared = []
    for path in (ROOT / "rusmarc" / "rules").rglob("*.py"):
        for code in re.findall(r'_rule\(\s*"(\w+)"', path.read_text(encoding="utf-8")):
            declared.append(code)
            family, ten = code[:3].lower(), code[:5].lower()
            assert path.match(f"rules/{family}.py") or path.match(f"{family}/{ten}x_*.py"), code
    assert sorted(declared) == sorted(rule.code for rule in RULES)


def test_rules_reach_a_worker_process_as_themselves():
    assert pickle.loads(pickle.dumps(RULES)) == RULES


@pytest.mark.parametrize(
    ("standard", "spell_out", "cited"),
    [
        ("gost-2023", True, "ГОСТ Р 7.0.80—2023, 5.8"),
        ("gost-2023", False, "ГОСТ Р 7.0.80—2023, 5.8"),
        ("gost-2000", False, "ГОСТ 7.80—2000, 5.11"),
        ("gost-2000", True, "ГОСТ 7.80—2000, 5.11"),
        ("dstu-2007", False, "ГОСТ 7.80—2000, 5.11"),
    ],
)
def test_finding_cites_the_chosen_standard_whatever_the_style(standard, spell_out, cited):
    context = Context(make_style(standard, marks=(("spell_out", spell_out),)), "rusmarc")
    assert clause_of(rules_by_code()["GST041"], "700", context) == cited


def test_standards_give_a_clause_to_each_rule_that_rests_on_them_and_to_no_other():
    older, newer = (tables.table(f"standards/gost-{year}") for year in (2000, 2023))
    assert set(newer["clauses"]) == {rule.code for rule in RULES if not rule.clause}
    lacking = set(newer["clauses"]) - set(newer["own_rules"].split()) - {"PER002"}
    assert set(older["clauses"]) == lacking


@pytest.mark.parametrize(("language", "name"), [("en", "rules.md"), ("ru", "rules.ru.md")])
def test_rule_pages_are_fresh(language, name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == page(language), "run `make rules`"


@pytest.mark.parametrize("case", table("fixes.tsv"), ids=lambda case: case["fault"])
def test_fault_gets_the_grade_of_fix_that_it_deserves(case):
    before = record(*case["before"].split(" ¶ "))
    findings = rusmarc.audit(before)
    grave = [finding.message for finding in findings if finding.severity != "notice"]
    safe, unsafe = (rusmarc.fix(before, unsafe=unsafe) for unsafe in (False, True))
    if case["expect"] == "clean":
        assert (grave, unsafe.changes) == ([], [])
    elif case["expect"] == "report":
        assert grave
        assert safe.changes == []
    else:
        wanted = any_order(record(*case["after"].split(" ¶ ")))
        assert findings
        assert any_order((safe if case["expect"] == "safe" else unsafe).record) == wanted
        assert case["expect"] != "unsafe" or any_order(safe.record) != wanted


FAULTY = ("700 1#$aЧЕХОВ$bА.П.", "702 #1$aБунин$bИ. А.")


@pytest.mark.parametrize(
    ("options", "codes"),
    [
        ({}, {"FMT011", "TXT008", "PER002", "RSP004"}),
        ({"select": ["TXT", "per002"]}, {"TXT008", "PER002"}),
        ({"select": "capitals,FMT01"}, {"TXT008", "FMT011"}),
        ({"ignore": ["RSP", "unspaced-initials"]}, {"FMT011", "TXT008"}),
        ({"select": ["TXT008"], "ignore": ["TXT"]}, {"TXT008"}),
        ({"standard": "gost-2000"}, {"FMT011", "TXT008", "RSP004"}),
        ({"dialect": "unimarc"}, {"FMT011"}),
    ],
)
def test_rules_are_chosen_by_code_prefix_name_standard_and_dialect(options, codes):
    assert {finding.code for finding in rusmarc.audit(record(*FAULTY), **options)} == codes


def test_unknown_rule_gets_a_hint():
    with pytest.raises(rusmarc.ConfigError, match="Did you mean capitals"):
        rusmarc.audit(record(*FAULTY), select=["capitols"])


def test_french_record_is_judged_as_unimarc():
    french = record(
        "100 ##$a20240101d2024    u  y0frey50      ba",
        "200 1#$aLes misérables$fV. Hugo",
        "700 #|$aHUGO$bVictor$f1802-1885",
        "702 #1$aGohin$b, Yves$f <1931-    >",
    )
    assert rusmarc.audit(french) == []


def test_each_linked_item_is_counted_alone():
    two = "$1700#1$aИльф$bИ. А.$1700#1$aПетров$bЕ. П."
    found = rusmarc.audit(
        record("423 #0$1700#1$aГоголь$bН. В.", f"423 #0{two}", "700 #1$aБунин$bИ. А.")
    )
    assert [(f.code, f.host, f.field) for f in found] == [
        ("RSP012", "423", "700 #1$aПетров$bЕ. П.")
    ]


def test_rule_that_needs_the_real_name_gets_it():
    verdicts = [
        [f.fixed for f in rusmarc.audit(record(f"700 #0$a{name}$cимп."))]
        for name in ("Павел", "Анна")
    ]
    assert verdicts == [["700 #0$aПавел$cимператор"], ["700 #0$aАнна$cимператрица"]]


def test_rules_command_lists_and_explains(run):
    assert [row["code"] for row in run("rules", "--format", "jsonl").rows] == [
        line[:6] for line in run("rules").out.splitlines()
    ]
    assert "700 #1$aСТЕПАНИЩЕВ" in run("rules", "capitals").out
    assert "прописными" in run("rules", "TXT008", "--lang", "ru").out
    assert run("rules", "XYZ").status == 2


def test_settings_choose_rules_and_change_severity(run, tmp_path):
    data = iso(*FAULTY)
    assert run("audit", "-", stdin=data).status == 1
    settings = 'ignore = ["FMT"]\n[severity]\nALL = "error"\n'
    settings += 'TXT = "notice"\nPER = "notice"\nmissing-role = "notice"\n'
    (tmp_path / "rusmarc.toml").write_text(settings, encoding="utf-8")
    result = run("audit", "-", "--format", "jsonl", stdin=data)
    assert {(row["code"], row["severity"]) for row in result.rows} == {
        ("TXT008", "notice"),
        ("PER002", "notice"),
        ("RSP004", "notice"),
    }
    assert result.status == 0


def test_summary_puts_a_rare_error_above_many_notices(run):
    data = iso("700 #1$aЧехов$bА.П.") * 30 + iso("700 #1$aПушкин$f1899-1837")
    result = run("audit", "-", stdin=data)
    table_rows = [line.split() for line in result.err.splitlines() if "PER0" in line]
    assert len(result.out.splitlines()) == 31
    assert [row[:4] for row in table_rows] == [
        ["1", "-", "-", "PER020"],
        ["30", "30", "-", "PER002"],
    ]
