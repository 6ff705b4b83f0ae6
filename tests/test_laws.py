"""No safe fix loses a fact, and every route ends in the same bytes, whatever the rules."""

import re
import unicodedata
from dataclasses import replace
from random import Random

import pytest
from catalogues import contents, record
from hypothesis import given, settings
from hypothesis import strategies as st
from mutations import FIELDS, mutated

import rusmarc
from rusmarc import shortcuts
from rusmarc.access_points.roles import code_for_word
from rusmarc.access_points.style import STANDARDS, make_style
from rusmarc.lint.engine import Engine
from rusmarc.lint.facts import lost_facts
from rusmarc.lint.items import Items
from rusmarc.lint.rule import REMOVED, RawFinding
from rusmarc.records.field import DataField
from rusmarc.rules import all_rules, rules_by_code

STYLE = make_style()
TITLES = (
    "200 1#$aОчерки$fА. П. Чехов$gпер. Б. Пастернака",
    "200 1#$aТруды$fМосковское общество испытателей природы",
    "200 1#$aEssays",
)
EXPORTS = ("irbis-theology.iso", "ruslan-tatar.mrc", "tpu-koi8.mrc", "irbis-text-1.txt")


def plain_words(line):
    """Numbers and whole Russian words: no fix has a reason to write these another way.

    This is far cruder than the fixer's own check, and shares no code with it.
    """
    text = unicodedata.normalize("NFC", re.sub(r"\$4[^$]*|\$.|\xad", " ", line[6:]))
    return set(re.findall(r"(?<!\S)(?:\d{4}|[А-Я]?[а-я]{6,})(?=[ ,]|$)", text))


def stored(found):
    return list(found.entries()) if found.is_irbis else found.as_marc()


def assert_lawful(before, **options):
    safe, direct = (rusmarc.fix(before, unsafe, **options) for unsafe in (False, True))
    for change in direct.changes:
        if change.fix == "safe" and change.after:
            after = unicodedata.normalize("NFC", change.after.replace("\xad", ""))
            lost = {word for word in plain_words(change.before) if word not in after}
            assert not lost, change
    assert {change.fix for change in safe.changes} <= {"safe"}
    grades = {finding.fix for finding in rusmarc.audit(before, **options)} - {None}
    assert (bool(safe.changes), bool(direct.changes)) == ("safe" in grades, bool(grades))
    if direct.changes:
        stepwise = rusmarc.fix(safe.record, True, **options)
        assert stored(stepwise.record) == stored(direct.record)
        steps = [(c.code, c.fix, c.after) for c in safe.changes + stepwise.changes]
        assert steps == [(c.code, c.fix, c.after) for c in direct.changes]
        assert rusmarc.fix(safe.record, **options).changes == []
        # Rules that undo each other would still be offering their fixes.
        assert [f for f in rusmarc.audit(direct.record, **options) if f.fix] == []
        assert rusmarc.fix(direct.record, True, **options).changes == []


@pytest.mark.parametrize("standard", STANDARDS)
def test_fixtures_keep_both_laws(standard):
    for rule in all_rules():
        assert_lawful(record(*rule.bad.split("\n")), standard=standard)
    for field in FIELDS:
        assert_lawful(record(field.line), standard=standard)


def mutated_record(random):
    fields = [random.choice(FIELDS) for _ in range(random.randint(1, 3))]
    fields += random.choice([[], [], fields[:1]])
    lines = [(mutated(f, random) if random.random() < 0.7 else f).line for f in fields]
    if random.random() < 0.2:
        lines[0] = f"461 #0$12001#$aТом$1{lines[0][:3]}{lines[0][4:]}"
    return record(random.choice(TITLES), *lines)


@settings(max_examples=500)
@given(st.integers())
def test_mutated_records_keep_both_laws(seed):
    assert_lawful(mutated_record(Random(seed)))


def mutated_irbis_record(random):
    lines = ["#920: PAZK", "#200: ^AОчерки^FА. П. Чехов^Gпер. Б. Пастернака"]
    for field in random.sample(FIELDS, random.randint(1, 3)):
        field = mutated(field, random) if random.random() < 0.5 else field
        tag = random.choice([field.tag, field.tag, "961" if field.tag < "710" else "962"])
        text = "".join(f"^{code.upper()}{value}" for code, value in field.subfields)
        lines += [f"#{tag}: {text}"] * random.choice([1, 1, 2])
    (only,) = rusmarc.read("\n".join([*lines, "*****\n"]).encode())
    return only


@settings(max_examples=150)
@given(st.integers())
def test_mutated_records_of_irbis_keep_both_laws(seed):
    assert_lawful(mutated_irbis_record(Random(seed)))


@pytest.mark.parametrize("name", EXPORTS)
def test_real_exports_keep_both_laws(corpus, name):
    for before in rusmarc.read(corpus / name):
        assert_lawful(before)


def engine_with(*checks):
    """An engine whose only rules call these fixes safe."""
    model = replace(rules_by_code()["TXT005"], trigger=None)
    rules = [replace(model, check_field=lambda f, _, c=c: RawFinding(c(f))) for c in checks]
    return Engine(STYLE, tuple(rules))


def grade(old, new):
    """What the auditor and the fixer make of a rule that calls this fix safe."""
    target = DataField.from_line(new) if new else REMOVED
    engine = engine_with(lambda field: target)
    with shortcuts.turned_off("stand_in"):  # this rule knows one surname only
        (finding,) = engine.audit(Items(record(old)))
        made = [engine.fix(Items(record(old)), unsafe=unsafe)[1] for unsafe in (False, True)]
    assert [change.how for change in made[1]] == [finding.fix]
    assert bool(made[0]) == (finding.fix == "safe")
    return finding


@pytest.mark.parametrize(
    ("old", "new", "dropped"),
    [
        ("702 #1$aKováč$4570 bak.", "702 #1$aKováč$4570", "bak."),
        ("702 #1$aОрлов$4730 пер., сост.", "702 #1$aОрлов$4730", "сост."),
        ("702 #1$aОрлов$4730 пер. с англ.", "702 #1$aОрлов$4730", "с англ."),
        ("702 #1$aОрлов$4730$4220", "702 #1$aОрлов$4730", "220"),
        ("700 #1$aЗимин$bА. А.", "700 #1$aЗимин$bА.", "А."),
        ("700 #1$aЗимин$bА. З.", "700 #1$aЗимин$bА.", "З."),
        ("700 #1$aЗимин$bА.$gАнна$cЗимин, А. А.", "700 #1$aЗимин$bА.$gАнна", "А."),
        ("700 #1$aЗимин$f1920?-1980", "700 #1$aЗимин$f1920-1980", "?"),
        ("700 #1$aЗимин$f1920-1980", "700 #1$aЗимин$f1920-1990", "1980"),
        ("700 #1$aЗимин$gИван", "700 #1$aЗимин$gИванович", "Иван"),
        ("700 #1$aЗимин$cсв.$cсвященник", "700 #1$aЗимин$cсвященник", "св."),
        ("700 #1$aЗимин$cТомск$yТомск", "700 #1$aЗимин$yТомск", "Томск"),
        ("700 #0$aПетр$dIII", "700 #0$aПетр$dII", "III"),
        ("710 02$aГос. музей", "710 02$aРусский музей", "Гос."),
        ("710 02$aМузей$cс. Кукмор", "710 02$aМузей$cКукмор", "с."),
    ],
)
def test_fix_that_loses_a_fact_is_unsafe_and_names_it(old, new, dropped):
    finding = grade(old, new)
    assert finding.fix == "unsafe"
    assert finding.message.endswith(f"The fix drops “{dropped}”.")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("702 #1$aОрлов$4730 пер., сост.", "702 #1$aОрлов$4730$4220"),
        ("702 #1$aОрлов$4ред. и сост.", "702 #1$aОрлов$4340$4220"),
        ("700 #1$aЗимин$gАнтон Ильич$cЗимин, А.И.", "700 #1$aЗимин$gАнтон Ильич"),
        ("700 #1$aЗимин$cпротоиерей$cЗимин, прот.", "700 #1$aЗимин$cпротоиерей"),
        ("700 #0$aПетр$dШ", "700 #0$aПетр$dIII"),
        ("700 #1$aÃîãîëü$bН.", "700 #1$aГоголь$bН."),
        ("700 #1$aМ&#x04D9;ликова", "700 #1$aМәликова"),
        ("710 02$aС.-х. ин-т$cСПб.", "710 02$aСельскохозяйственный институт$cСанкт-Петербург"),
        ("710 12$aФорум$d5-й$f2003 г.$eг. Омск", "710 12$aФорум$d5$f2003$eОмск"),
        ("710 12$aФорум$dдвадцать первый", "710 12$aФорум$d21"),
        ("700 #1$3X$aЗимин А.А.", "700 #1$3X$aЗимин$bА. А."),
        ("700 #1$3X$aЗимин$bC. А.", "700 #1$3X$aЗимин$bС. А."),
        ("700 #1$3X$aЗимин$bА.$bА.", "700 #1$3X$aЗимин$bА."),
    ],
)
def test_fix_that_keeps_every_fact_may_be_safe(old, new):
    assert grade(old, new).fix == "safe"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("710 02$3X$aГос. музей", "710 02$3X$aГосударственный музей"),
        ("700 #1$3X$aЗимин$gАнна", "700 #1$3X$aЗимин$bА.$gАнна"),
        ("700 #1$3X$aЗимин$bА.$cЗимин, А.", "700 #1$3X$aЗимин$bА."),
        ("700 #1$aЛавкрафт$bH.$gГовард", "700 #1$aЛавкрафт$bН.$gГовард"),
        ("700 #1$aЗимин", "702 #1$aЗимин"),
        ("700 #1$aЗимин", ""),
    ],
)
def test_linked_wording_initials_tag_and_the_field_itself_need_a_person(old, new):
    assert grade(old, new).fix == "unsafe"


@settings(max_examples=200)
@given(st.sampled_from(FIELDS), st.integers())
def test_no_word_can_be_taken_out_unnoticed(field, seed):
    # A role's word beside its own code is rightly kept by the code.
    words = [w for w in plain_words(field.line) if code_for_word(w) not in field.get_all("4")]
    if words := sorted(words):
        word = Random(seed).choice(words)
        cut = DataField.from_line(field.line.replace(word, ""))
        assert word in " ".join(lost_facts(field, cut, STYLE))


def test_rules_that_undo_each_other_change_nothing():
    def respaced(old, new):
        return lambda field: DataField.from_line(field.line.replace(old, new))

    engine = engine_with(respaced("А.С.", "А. С."), respaced("А. С.", "А.С."))
    assert engine.fix(Items(record("700 #1$aПушкин$bА.С.")))[1] == []


def test_changes_name_their_stored_field_and_a_held_one_gets_safe_fixes_only():
    before = record("700 #1$aЧЕХОВ$bА.П.", "701 #1$aБУНИН$bИ.А.", "701 #1$aБУНИН$bИ. А.")
    engine, own = Engine(STYLE, all_rules()), Items(before).own
    first, second, third = map(own.origin_of, range(3))
    fixed, changes = engine.fix(Items(before), unsafe=True, held={first})
    assert [(c.origin, c.code, c.by_record) for c in changes] == [
        (first, "PER002", False),
        (second, "PER002", False),
        (third, "RSP010", True),
        (second, "TXT008", False),
    ]
    assert [subfields[0][1] for _, _, subfields in contents(fixed)[1:]] == ["ЧЕХОВ", "Бунин"]


def test_twins_in_irbis_do_not_both_go_with_what_only_they_hold():
    names = "".join(f"#701: ^AОрлов^BА.^Q{note}\n" for note in ("111", "222", "222"))
    (before,) = rusmarc.read(f"#920: PAZK\n#200: ^AОчерки\n{names}*****\n".encode())
    stored = rusmarc.fix(before, True, select=["RSP010"]).record.entries()
    assert [content[-3:] for tag, content in stored if tag == "701"] == ["111", "222"]


def test_twin_in_irbis_goes_safely_only_if_it_is_stored_alike():
    names = "#701: ^AОрлов^BА.\n#701: ^AОрлов^BА.^YДА\n#701: ^AОрлов^BА.\n"
    (before,) = rusmarc.read(f"#920: PAZK\n#200: ^AОчерки\n{names}*****\n".encode())
    assert [f.fix for f in rusmarc.audit(before, select=["RSP010"])] == ["unsafe", "safe"]
    assert len(rusmarc.fix(before, select=["RSP010"]).changes) == 1


def test_rules_on_items_are_not_asked_again_for_each_name():
    asked = []
    rule = rules_by_code()["RSP012"]
    counted = replace(rule, check_item=lambda *a: asked.append(1) or rule.check_item(*a))
    before = record(*(f"700 #1$aИванов$f{1700 + n}-" for n in range(250)))
    _, changes = Engine(STYLE, (counted,)).fix(Items(before), unsafe=True)
    assert (len(changes), len(asked)) == (249, 1)


@pytest.mark.parametrize(
    ("before", "safe", "unsafe"),
    [
        ("$aВолков$bР.$cпрот.$cВолков, Р., прот.", "$aВолков$bР.$cпротоиерей", None),
        ("$aЗимин$bА.$cЗимин, А.А.", None, "$aЗимин$bА. А."),
        ("$aЗимин$bА. Б.$cЗимин, Б.А.", None, None),
        ("$aЦветаев$bД.$cЦветаев, Дм.", None, "$aЦветаев$bДм."),
        ("$aЛобье$bП.$gПатрик$cЛобье, Патрик де", None, "$aЛобье$bП. де$gПатрик де"),
        ("$aКороль$bД.$cкороль", None, None),
        ("$aKozlov$bВ. Н.$gVladimir Nikolaevich", None, None),
        ("$aЛавкрафт$bH. P.", None, "$aЛавкрафт$bН. Р."),
        ("$aИванов$bH. P.", "$aИванов$bН. Р.", None),
        ("$aГоголь$bH. B.$gНиколай Васильевич", "$aГоголь$bН. В.$gНиколай Васильевич", None),
    ],
)
def test_repeats_and_initials_are_mended_without_loss(before, safe, unsafe):
    stored = record("700 #1" + before)
    for bold, wanted in ((False, safe or before), (True, unsafe or safe or before)):
        assert contents(rusmarc.fix(stored, bold).record) == contents(record("700 #1" + wanted))


@pytest.mark.parametrize(
    ("statement", "kept"),
    [("Алексей Зайцев, Андрей Зайцев", 2), ("А. Зайцев, Б. Зайцев", 1), ("А. Зайцев", 1)],
)
def test_two_authors_with_like_initials_are_no_duplicate(statement, kept):
    for first in ("700", "701"):
        before = record(
            f"200 1#$aОчерки$f{statement}", f"{first} #1$aЗайцев$bА.", "701 #1$aЗайцев$bА."
        )
        fixed = rusmarc.fix(before, True, select=["RSP010", "RSP011"]).record
        assert len(rusmarc.headings(fixed)) == kept
