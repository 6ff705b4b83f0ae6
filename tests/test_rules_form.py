"""The standard's rules of form.

The fields in fixtures/form.tsv and fixtures/migration.tsv are model-labelled. In the first, `-`
under `fixed` means no change, and `left` lists the findings that have no fix.
"""

import pytest
from fields import codes, fixed, line_of, record, table
from hypothesis import given, settings
from hypothesis import strategies as st

import rusmarc
from rusmarc.access_points.parse import parse

FORM = table("form.tsv")
OURS = ["ORG", "GST01", "GST02", "GST03", "GST04", "GST05"]
EXAMPLES = """
Школа (1593 ; Москва).
Президентская библиотека имени Б. Н. Ельцина (Санкт-Петербург).
Республика Коми. Глава (1994—2002 ; Спиридонов Ю. А.).
«Норильский никель», горно-металлургическая компания.
Мурманская областная детско-юношеская библиотека имени В. П. Махаевой.
Муниципальное автономное дошкольное образовательное учреждение г. Мурманска (№ 91).
«Нацразвитие», гуманитарный национальный исследовательский институт (Санкт-Петербург).
«Румянцевские чтения — 2021», международная научно-практическая конференция (Москва).
Международная конференция на тему: «Трансформация регионального управления» (3 ; 2020 ; Москва).
«Дагестанские республиканские Гусаевские чтения», конференция (2019 ; Махачкала).
Российская национальная библиотека (Санкт-Петербург).
Удмуртский государственный университет (Ижевск).
Алтайский краевой госпиталь ветеранов войны (Барнаул).
Благотворительный фонд преподобного Серафима Саровского (Москва).
Выставка произведений А. М. Шапошникова (2008 ; Астрахань).
Союз писателей Российской Федерации.
Международная академия менеджмента.
Новосибирский государственный университет. Международная студенческая конференция (57 ; 2019).
Государственный Эрмитаж (Санкт-Петербург). Выставка «Сокровища хана Кубрата» (1997).
Российская Федерация. Президент. Администрация.
Российская Федерация. Министерство обороны. Главное военно-медицинское управление.
Республика Бурятия. Народный Хурал. Созыв (4).
Москва. Дума. Бюджетно-финансовая комиссия.
Международный симпозиум IUPAC по макромолекулярным металлокомплексам (18 ; 2019 ; Москва и др.).
«Волконские чтения», международная научная конференция (8 ; 2020 ; Санкт-Петербург).
Либерально-демократическая партия России. Съезд (23 ; 2021 ; Москва).
Сибирский государственный университет геосистем и технологий (Новосибирск). Конференция (69 ; 2021).
Российская Федерация. Конституция (1993).
Александр Македонский (царь македонский).
Александр Михайлович (великий князь ; 1866—1933).
Иоанн Лествичник (VI — первая половина VII века).
Симон (епископ Владимирский и Суздальский ;     — 1226).
Лазар, Пинхос Берл (главный раввин России ; 1964 —    ).
Аюшеев, Дамба Бадмаевич (XXIV Пандито Хамбо-лама ; 1962 —    ).
""".strip().splitlines()


@pytest.mark.parametrize("case", FORM, ids=lambda case: case["field"][8:48])
def test_a_field_is_brought_to_the_standard(case):
    after = fixed(case["field"], select=OURS)
    assert after == (case["field"] if case["fixed"] == "-" else case["fixed"])
    assert (" ".join(codes(after, select=OURS)) or "-") == case["left"]


@pytest.mark.parametrize("case", table("migration.tsv"), ids=lambda case: case["heading"][:40])
def test_an_old_field_comes_to_hold_the_new_heading(case):
    (heading,) = rusmarc.headings(record(fixed(case["field"])))
    assert heading.render(as_is=True) == case["heading"]


@pytest.mark.parametrize("text", EXAMPLES, ids=lambda text: text[:40])
def test_a_heading_in_the_standards_form_has_no_finding(text):
    """These are its examples; the longest are cut to fit a line."""
    heading = parse(text)
    assert str(heading) == text
    assert codes(line_of(heading)) == []


def test_no_rule_of_form_is_a_safe_fix():
    for case in FORM:
        assert fixed(case["field"], unsafe=False, select=OURS[1:]) == case["field"]


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ("700 #0$aПетр$dI$cимп. рос.$fок. 1672-1725", []),
        ("710 01$aРоссийская Федерация$bПрезидент$c2000- ; В.В. Путин", []),
        ("710 02$aМосковский ордена Ленина университет$cМосква", []),
        ('710 02$aИздательский дом "Аванта+"', ["GST013"]),
        ("710 02$aПедагогический колледж № 6", ["GST020"]),
    ],
)
def test_the_2000_standard_asks_less(line, found):
    assert codes(line, select=OURS, standard="gost-2000") == found


SUBFIELDS = [part for case in FORM for part in case["field"].split("$")[1:]]
WORDS = [word for part in SUBFIELDS for word in part[1:].split()]


@settings(max_examples=300)
@given(
    st.sampled_from(["710 02", "710 12", "710 01", "700 #0"]),
    st.lists(st.sampled_from(WORDS), min_size=1, max_size=6),
    st.lists(st.sampled_from([part for part in SUBFIELDS if part[0] != "a"]), max_size=3),
)
def test_a_second_run_changes_nothing(start, words, others):
    once = rusmarc.fix(record("$".join([start, "a" + " ".join(words), *others])), True, select=OURS)
    assert len(once.changes) < 20
    assert rusmarc.fix(once.record, True, select=OURS).changes == []
