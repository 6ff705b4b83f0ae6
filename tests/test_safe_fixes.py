"""Fields that a safe fix could get wrong, and faults that samples of real headings showed."""

import pytest
from fields import codes, fixed, record

import rusmarc

IN_UKRAINIAN = "100 ##$a20240101u        u  y0ukry50      ca\n"


@pytest.mark.parametrize(
    ("stored", "proposed"),
    [
        ("700 #1$aИванов$bI.", "700 #1$aИванов$bИ."),
        ("700 #1$aБыков$bI. A.", "700 #1$aБыков$bИ. А."),
        ("700 #1$aПетров$bI.", "700 #1$aПетров$bІ."),
        ("700 #1$aПетр$bI", "700 #0$aПетр$dI"),
        ("700 #1$aЛюдовик$bX.$cкороль", "700 #0$aЛюдовик$dX$cкороль"),
        ("700 #0$aЕкатерина$bII.$cимператрица", "700 #0$aЕкатерина$dII$cимператрица"),
        ("702 #1$aОрлов$bИ. И.$4науч. ред.", "702 #1$aОрлов$bИ. И.$4340"),
        ("702 #1$aОрлов$bИ. И.$4340 отв. ред.", "702 #1$aОрлов$bИ. И.$4340"),
        ("101 0#$aukr\n700 #1$aКоваль$bТ.$cпроф.", "700 #1$aКоваль$bТ.$cпрофессор"),
        ("700 #1$aОрлов$bА.$gсвящ. Александр", "700 #1$aОрлов$bА.$gАлександр$cсвященник"),
        ("700 #1$aОрлов$bо. Александр", "700 #1$aОрлов$bА.$gАлександр$cотец"),
        ("700 #1$aДюма$bА.$gАлександр отец", "700 #1$aДюма$bА.$gАлександр$cотец"),
        ("700 #1$aКинг$bМ. Л.$gМартин Лютер мл.", "700 #1$aКинг$bМ. Л.$gМартин Лютер$cмладший"),
        ("700 #1$aОрлова$bН. Ф.$gНинель.Федоровна", "700 #1$aОрлова$bН. Ф.$gНинель Федоровна"),
        ("700 #1$aОрлова$bГ. ф.", "700 #1$aОрлова$bГ. Ф."),
        ("700 #1$aМедведев$bР./", "700 #1$aМедведев$bР."),
        ("712 02$aОбщество при Томском Университете", "712 02$aОбщество при Томском университете"),
        ("712 02$aМузей древней Греции$cТверь", "712 02$aМузей Древней Греции$cТверь"),
        ("712 02$aМеждународная академия связи$cТверь", "712 02$aМеждународная академия связи"),
    ],
)
def test_a_change_with_a_second_reading_waits_for_a_person(stored, proposed):
    assert fixed(stored, unsafe=False) == stored.split("\n")[-1]
    assert fixed(stored) == proposed


@pytest.mark.parametrize(
    ("stored", "right"),
    [
        ("700 #1$aОгієнко$bI.", "700 #1$aОгієнко$bІ."),
        ("700 #1$aФранко$bI. Я.", "700 #1$aФранко$bІ. Я."),
        ("702 #1$aОрлов$bИ. И.$4340 ред.", "702 #1$aОрлов$bИ. И.$4340"),
        ("101 0#$aukr\n700 #0$aНил$cархиеп.", "700 #0$aНил$cархиепископ"),
    ],
)
def test_evidence_makes_it_safe(stored, right):
    assert fixed(stored, unsafe=False) == right


@pytest.mark.parametrize(
    "line",
    [
        "710 12$aСимпозиум по акустике$dC$f1990",
        "700 #1$aБетховен$bЛ. ван$gЛюдвиг ван",
        "700 #1$aТолкин$bДж. Р.$gДж. Рональд",
    ],
)
def test_what_only_looks_faulty_stays(line):
    assert fixed(line) == line


def test_the_fix_names_the_word_of_a_role_that_it_drops():
    (finding,) = rusmarc.audit(record("702 #1$aОрлов$bИ. И.$4науч. ред."))
    assert "науч" in finding.message.partition("drops")[2]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("711 02$aАН СССР$bИнститут востоковедения", "GST002"),
        ("711 02$aМГУ имени М. В. Ломоносова", "GST002"),
        ("711 02$aАтлантический НИИ океанографии$cКалининград", "GST002"),
        ('711 02$a"Картография", ПКО', "GST002"),
        ("700 #1$aОрлов$bМ. И.$cпрофессор Казанской ДА", "GST002"),
        ("711 02$aАрхивный комитет Санкт-Петербурга и Ленинградской области", "GST030"),
        ("711 02$aІн-т гісторыі", "GST064"),
        ("101 0#$aukr\n711 02$aОдес. ун-т", "GST064"),
        ("700 #1$aОгієнко$bІ.$cмитр.", "GST064"),
        ("711 02$aИнститут биофизики клетки", "GST070"),
        ("711 02$aУдмуртский государственный университет", "GST070"),
        ("711 02$aПоволжская академия государственной службы имени П. А. Столыпина", "GST070"),
        ("711 12$aФорум славистов$f21-28 июля 1986$eКиев", "GST071"),
    ],
)
def test_a_fault_that_only_a_person_can_mend_is_reported(line, code):
    assert codes(line) == [code]


@pytest.mark.parametrize(
    "name",
    [
        "Санкт-Петербургский университет Государственной противопожарной службы МЧС России",
        '"ТИСБИ", университет управления$cКазань',
        "ЮНЕСКО",
        "Российская академия наук$bИнститут востоковедения",
        "Центральный государственный архив Санкт-Петербурга",
        "Международный университет в Москве",
        "Пущинский научный центр",
        "Российская таможенная академия$bРостовский филиал",
    ],
)
def test_a_sound_body_is_not_reported(name):
    assert codes(f"711 02$a{name}") == []


@pytest.mark.parametrize(
    ("line", "heading"),
    [
        ("509 01$aМосква$hр.", "Москва, река."),
        ("509 01$aПариж$hг.$cФранция", "Париж, город (Франция)."),
        ("509 01$aБелуха$hг.", "Белуха, г."),
        ("509 01$aСев. Америка", "Северная Америка."),
        (IN_UKRAINIAN + "509 01$aДесна$hр.", "Десна, р."),
        ("029 13$b2.101-68$cГОСТ", "ГОСТ 2.101—68 и др."),
        (IN_UKRAINIAN + "029 13$b3008-95$cДСТУ", "ДСТУ 3008—95 та ін."),
        ("711 01$aSU$bМинистерство культуры", "СССР. Министерство культуры."),
        ("711 01$aUS$bCongress", "US. Congress."),
        ("711 02$aRU$bОтдел кадров", "RU. Отдел кадров."),
    ],
)
def test_a_heading_prints_in_full_and_in_its_own_language(line, heading):
    assert [str(each) for each in rusmarc.headings(record(line))] == [heading]


@pytest.mark.parametrize("names", ["А. Иванов, Алексей Иванов", "Алексей Иванов и А. Иванов"])
@pytest.mark.parametrize("first", ["700", "701"])
def test_namesakes_are_no_repeat_however_the_title_writes_them(names, first):
    both = record(f"{first} #1$aИванов$bА.\n701 #1$aИванов$bА.", f"Физика$f{names}")
    assert rusmarc.audit(both, select=["RSP01"]) == []
