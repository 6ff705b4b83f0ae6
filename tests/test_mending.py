"""A field is mended alike whatever else it holds, and each word list serves all its users."""

import re
from unittest.mock import patch

import pytest
from catalogues import field
from fields import record
from hypothesis import example, given, settings
from hypothesis import strategies as st

import rusmarc
from rusmarc import shortcuts
from rusmarc.access_points import punctuation
from rusmarc.access_points.repair import mended
from rusmarc.access_points.style import make_style
from rusmarc.language import dates
from rusmarc.language.name_endings import PATRONYMIC
from rusmarc.language.typography import split_outside
from rusmarc.records.field import DataField
from rusmarc.tables import phrase_list

# Pieces that some repair acts on, or nearly does.
WORDS = "Ш П У Х С ХУ ХХ МГУ І I iv в. век Пётр А. Рё Р’ Р† Сә О e 19 070 340 сост $a $4070"
PIECES = [*WORDS.split(), *"()-,. \xa0\xad\u0306"]
VALUES = st.lists(st.sampled_from(PIECES), max_size=4).map("".join)
FIELDS = st.builds(
    DataField,
    st.sampled_from(["700", "710", "720", "740"]),
    st.sampled_from([" 0", " 1", "12", "$a", ""]),
    st.lists(st.tuples(st.sampled_from("abcdfgp349с"), VALUES), min_size=1, max_size=3).map(tuple),
)


def safety(line, code):
    (finding,) = rusmarc.audit(record(line), select=[code])
    return finding.fix


def printed(line, **options):
    return rusmarc.heading(field(line)).render(**options)


@settings(max_examples=600)
@given(FIELDS)
@example(DataField("700", " 0", (("a", "Нестор"), ("f", "У в."))))
@example(DataField("700", " 1", (("a", "Р†Р†"),)))
@example(DataField("700", " 1", (("a", "Чехов"), ("3", "1\xad2 "))))
@example(DataField("700", "$a", (("b", "А."),)))
def test_skipping_the_repairs_of_plain_text_changes_nothing(stored):
    quick = mended(stored)
    with shortcuts.turned_off("plain_text"):
        assert mended(stored) == quick


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*PIECES, *"«»\"'<>;—", "1744-1818"]), min_size=1, max_size=6))
def test_the_first_look_for_punctuation_or_figures_changes_nothing(pieces):
    def results(text):
        clean, finished = punctuation.clean.__wrapped__, punctuation.finished
        return clean(text), finished(text, make_style()), dates.is_life_span(text)

    text, always, never = "".join(pieces), re.compile(""), re.compile("(?!)")
    quick = results(text)
    with (
        patch.multiple(punctuation, _ROUGH=always, _TYPOGRAPHY=always),
        patch.multiple(dates, _FIGURE=always, _TWO_YEARS=never),
    ):
        assert results(text) == quick
    assert split_outside(f"(),{text}", ",")[1:] == split_outside(f",{text}", ",")[1:]


@given(st.sampled_from(["700 #0", "700 #1", "720 ##"]), st.text("ПетровХІIVДжә", min_size=1))
def test_a_name_of_one_word_prints_as_it_does_before_a_comma(start, word):
    assert printed(f"{start}$a{word}") == printed(f"{start}$a{word},")


@pytest.mark.parametrize("blank", ["", " "])
@pytest.mark.parametrize(
    ("line", "heading"),
    [
        ("700 #0$aАлександр$dШ", "Александр III."),
        ("700 #0$aЕкатерина$dП", "Екатерина II."),
        ("700 #0$aКарл$dУ", "Карл V."),
        ("700 #0$aРоман$fУ в.", "Роман (V век)."),
        ("710 12$aСъезд$dШ", "Съезд (3)."),
        ("700 #0$aСимеон$cXIв", "Симеон (XI век)."),
        ("710 12$aЧтения$eЕкб", "Чтения (Екатеринбург)."),
    ],
)
def test_a_stray_blank_does_not_decide_what_is_mended(line, heading, blank):
    assert printed(line + blank) == heading


@pytest.mark.parametrize("kind", phrase_list("designations", "patents"))
def test_every_kind_of_patent_prints_with_its_sign_and_country(kind):
    heading = rusmarc.parse(f"{kind.capitalize()} № 2010612345 Российская Федерация")
    assert heading.render().endswith(" № 2010612345 Российская Федерация.")


@pytest.mark.parametrize(
    "name",
    [
        "Пушкин",
        "Некрасов",
        "Ахматова",
        "Королёв",
        "Солженицын",
        "Шевченко",
        "Грушевський",
        "Гоголь",
        "Толстой",
        "Иванович",
        "Сергеевич Пушкин",
        "Николай Некрасов",
    ],
)
def test_initials_are_not_safely_made_of_a_surname(name):
    assert safety(f"700 #1$aАлександр$g{name}", "PER004") == "unsafe"


@pytest.mark.parametrize("name", ["Лев", "Валентин", "Ирина", "Яков", "Константин Ильич", "Джон"])
def test_initials_are_safely_made_of_a_forename(name):
    assert safety(f"700 #1$aЧехов$g{name}", "PER004") == "safe"


def test_a_surname_before_a_patronymic_is_not_safely_moved():
    assert safety("700 #1$aНиколай$bНекрасов Алексеевич", "PER005") == "unsafe"
    assert safety("700 #1$aНекрасов$bНиколай Алексеевич", "PER005") == "safe"


@pytest.mark.parametrize("initials", ["I. В.", "І. В.", "Х. В.", "V. В."])
def test_initials_are_not_read_as_a_century(initials):
    heading = rusmarc.heading(field(f"700 #1$aФранко$b{initials}"))
    assert heading.initials and heading.dates is None


@pytest.mark.parametrize("surname", ["Некрасов", "Пушкин", "Королёв", "Солженицын"])
def test_the_stop_after_a_surname_is_not_part_of_it(surname):
    assert printed(f"700 #1$a{surname}.$bА.") == f"{surname}, А."


@pytest.mark.parametrize("patronymic", ["Ильич", "Фомич", "Лукич", "Никитич", "Іванович"])
def test_a_patronymic_serves_both_parsing_and_gender(patronymic):
    assert PATRONYMIC.search(patronymic)
    assert printed(f"600 #1$aКох Саша {patronymic}") == f"Кох, Саша {patronymic}, о нем."
