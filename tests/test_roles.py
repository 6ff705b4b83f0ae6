"""The words for roles, printed and read."""

import pytest
from fields import codes, fixed, record

import rusmarc
from rusmarc.access_points.roles import code_for_word
from rusmarc.tables import table

NAME = "702 #1$aСоколова$bН. В."


def test_every_word_of_a_role_is_read_as_that_role():
    for code, entry in table("relators").items():
        for word in filter(None, (entry["ru"], entry.get("official"), *entry.get("words", ()))):
            assert code_for_word(word) == code, word


@pytest.mark.parametrize("language", ["ru", "uk"])
def test_every_printed_role_is_parsed_back(language):
    for code, entry in table("relators").items():
        if not entry.get("silent"):
            heading = rusmarc.parse(f"Коваль, І. П., {entry[language]}.")
            assert [role.code for role in heading.roles] == [code], entry[language]


@pytest.mark.parametrize(
    ("stored", "safe", "unsafe"),
    [
        ("$4ответственный за выпуск", "$4540", "$4540"),
        ("$4куратор работ по договору", "$4540", "$4540"),
        ("$4Автор обозрения, рецензии", "$4675", "$4675"),
        ("$4автор либретто", "$4480", "$4480"),
        ("$4перекладач", "$4730", "$4730"),
        ("$4730 пер., сост.", "$4730$4220", "$4730$4220"),
        ("$4340 редактор-составитель", "$4340$4220", "$4340$4220"),
        ("$4570 bak.", None, None),
        ("$4570 диссертант", None, "$4305"),
        ("$4340 сост.", None, None),
    ],
)
def test_words_in_the_role_become_codes_and_no_role_is_lost(stored, safe, unsafe):
    assert "RSP001" in codes(NAME + stored)
    assert fixed(NAME + stored, unsafe=False) == NAME + (safe or stored)
    assert fixed(NAME + stored) == NAME + (unsafe or stored)


def test_role_is_printed_in_rusmarcs_own_word():
    (heading,) = rusmarc.headings(record(NAME + "$4540"))
    assert str(heading) == "Соколова, Н. В., ответственный за выпуск."


def test_own_word_in_the_field_outranks_the_table():
    settings = rusmarc.Settings(roles={"440": "художник", "991": "летописец"})
    found = record(NAME + "$4художник$4летописец")
    (heading,) = rusmarc.headings(found, settings=settings)
    assert [(r.code, r.ru) for r in heading.roles] == [("440", "художник"), ("991", "летописец")]
    assert str(heading) == "Соколова, Н. В., художник, летописец."
    assert rusmarc.heading(found["702"], settings=settings).roles == heading.roles
    (plain,) = rusmarc.headings(found)
    assert plain.roles[0].code == "040"
    assert plain.render(settings=settings) == str(heading)
    assert rusmarc.parse(str(heading), settings=settings).roles == heading.roles
