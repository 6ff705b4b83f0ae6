"""The ORG rules."""

import pytest
from fields import codes, fixed, record

import rusmarc


@pytest.mark.parametrize(
    ("stored", "right"),
    [
        ("$d5-й", "$d5"),
        ("$dXVII", "$d17"),
        ("$dДвадцать первая", "$d21"),
        ("$d(4-й:$f2000:$eг. Ярославль)", "$d(4:$f2000:$eЯрославль)"),
        ("$d2003$e5$fМосква", "$f2003$d5$eМосква"),
    ],
)
def test_a_safe_fix_is_made_in_print_too(stored, right):
    before, after = (f"710 12$aФорум славистов{tail}" for tail in (stored, right))
    assert fixed(before, unsafe=False) == after
    assert [str(h) for h in rusmarc.headings(record(before))] == [
        h.render(as_is=True) for h in rusmarc.headings(record(after))
    ]


def test_rewording_beside_an_authority_number_is_unsafe():
    line = "710 12$3RU\\1$aФорум славистов$d5-й"
    assert fixed(line, unsafe=False) == line
    assert fixed(line).endswith("$d5")


@pytest.mark.parametrize(
    ("packed", "unpacked"),
    [
        ("Казанский университет.Научная библиотека", "Казанский университет$bНаучная библиотека"),
        ("Моск. гос. ун-т. Каф. права", "Моск. гос. ун-т$bКаф. права"),
        ("Музей им. А. С. Пушкина (Москва)$4570", "Музей им. А. С. Пушкина$cМосква$4570"),
        ("Музей связи (Москва)$cМосква", "Музей связи$cМосква"),
        ("ВКП(б). Съезд (17; 1934; Москва)", "ВКП(б)$bСъезд$d17$f1934$eМосква"),
        ('"А. Дюрер. Шедевры", выставка (2021)', '"А. Дюрер. Шедевры", выставка$f2021'),
        ("Республика Саха (Якутия). Правительство", "Республика Саха (Якутия)$bПравительство"),
    ],
)
def test_a_packed_name_is_unpacked(packed, unpacked):
    assert fixed(f"712 02$a{packed}", select=["ORG004"]) == f"712 02$a{unpacked}"


@pytest.mark.parametrize(
    "name",
    [
        "Гос. Академ. Симф. Орк. СССР",
        "Институт Рос. Акад. наук",
        "Колледж им. св. Фомы Аквинского",
        "Московский авиационный институт (технический университет)",
        "Институт научной информации (ВИНИТИ)",
        'Общество "Знание. Отдел науки"',
        "Конференция по химии (5; 2003)$f2004",
        "Музей связи (Москва. Отдел фондов",
    ],
)
def test_a_doubtful_name_stays_packed(name):
    assert codes(f"712 02$a{name}", select=["ORG004"]) == []


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("02$aСимпозиум по химии", "12"),
        ("02$aВыставка графики$f2004", "12"),
        ("12$aРоссийская академия наук", "02"),
        ("12$aДемократическая партия$bСъезд$d3", "02"),
        ("00$aИнститут истории", "02"),
        ("01$aАкадемия наук$bАрхив", "02"),
        ("02$aТверская область$bПравительство", "01"),
        ("02$aВсемирный конгресс татар", "02"),
        ("02$aКонференция католических епископов", "02"),
        ("12$aЛетняя школа по семиотике", "12"),
        ("01$aЕвропейский союз$bСовет", "01"),
        ("00$aШвабе$gФ.$hмагазин", "00"),
        ('00$a"Знание", общество', "00"),
    ],
)
def test_indicators_follow_the_name(before, after):
    assert fixed(f"710 {before}", select=["ORG006", "ORG007"]) == f"710 {after}{before[2:]}"


def test_irbis_fields_have_no_indicator_to_be_wrong():
    text = "#200: ^AКнига\n#711: ^AРоссийская Федерация^BПравительство\n*****\n"
    (own,) = rusmarc.read(text.encode())
    assert [str(h) for h in rusmarc.headings(own)] == ["Российская Федерация. Правительство."]
    assert rusmarc.audit(own, select=["ORG"]) == []


def test_stored_punctuation_is_noted_and_kept():
    line = "710 12$aСимпозиум по трибологии$d(4:$f2000:$eЯрославль)"
    assert [(f.code, f.severity) for f in rusmarc.audit(record(line))] == [("ORG008", "notice")]
    assert fixed(line) == line


def test_russian_practice_is_not_asked_of_unimarc():
    french = record("710 02$aColloque de linguistique (Paris)$dIV", title="Actes")
    assert rusmarc.audit(french, select=["ORG"]) == []
