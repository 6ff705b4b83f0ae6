"""Spelling out by what the field and its record show. Printing and fixing must agree."""

import io

import pytest

import rusmarc

IN_UKRAINIAN = "100 ##$a20240101u        u  y0ukry50      ca"
IN_RUSSIAN = IN_UKRAINIAN.replace("ukr", "rus")


def text_of(lines):
    return "001 1\n" + "\n".join(lines) + "\n"


def record_of(lines):
    return next(iter(rusmarc.read(io.BytesIO(text_of(lines).encode()))))


def proposal(record):
    found = [f for f in rusmarc.audit(record) if f.code in ("GST001", "GST050")]
    return (found[0].fix, found[0].fixed) if found else None


SURE = [
    (["712 02$aКаз. гос. ун-т$cКазань"], "Казанский государственный университет (Казань)."),
    (["210 ##$aМинск", "712 02$aБел. ун-т"], "Белорусский университет."),
    (["210 ##$aБелгород", "712 02$aБел. ун-т"], "Белгородский университет."),
    (["712 02$aБел. ун-т"], "Бел. ун-т."),
    (["712 02$aКалин. ун-т"], "Калин. ун-т."),
    (["210 ##$aКалининград", "712 02$aКалин. ун-т"], "Калининградский университет."),
    (["210 ##$aРостов-на-Дону", "712 02$aРос. ун-т"], "Российский университет."),
    (["210 ##$aЛенинград", "712 02$aЛенин. райком"], "Ленинский райком."),
    (["712 02$aКом. по культуре"], "Комитет по культуре."),
    (["200 1#$aТруды$fКомиссия по культуре", "712 02$aКом. по культуре"], "Комиссия по культуре."),
    (["200 1#$aТруды$fКомиссия по науке", "712 02$aКом. по культуре"], "Комитет по культуре."),
    (["200 1#$aТруды$fГорнолыжный клуб", "712 02$aГор. клуб"], "Горнолыжный клуб."),
    (["210 ##$cОтделение рукописей", "712 02$aОтд. рукописей"], "Отделение рукописей."),
    (["200 1#$aТруды$fНаучная конфференция", "712 02$aНауч. конф."], "Научная конференция."),
    (["200 1#$aТруды$fКурловскский завод", "712 02$aКур. завод"], "Кур. завод."),
    (["712 02$aОтд. рукописей"], "Отдел рукописей."),
    (["712 02$aАкадемия наук$bСиб. отд."], "Академия наук. Сибирское отделение."),
    (["712 01$aСССР$bНар. ком. внутр. дел"], "СССР. Народный комиссариат внутренних дел."),
    (["712 01$aРСФСР$bСовет нар. ком."], "РСФСР. Совет народных комиссаров."),
    (["712 02$aСоюз сельхоз. рабочих"], "Союз сельскохозяйственных рабочих."),
    (["712 02$aИнститут физики$c(Л.)"], "Институт физики (Ленинград)."),
    (["712 02$aИнститут физики (М.)"], "Институт физики (Москва)."),
    (["200 1#$aСлова$fархимандрит И. Орлов", "700 #1$aОрлов$cарх."], "Орлов (архимандрит)."),
    (["200 1#$aСлова$fархимандрит И. Петров", "700 #1$aОрлов$cарх."], "Орлов (арх.)."),
    (["200 1#$aЧто архитектор знал о саде Орлова", "700 #1$aОрлов$cарх."], "Орлов (арх.)."),
    (["700 #1$aПесков$cвоен. кор."], "Песков (военный корреспондент)."),
    (["700 #1$aБарт$cпрот. богослов"], "Барт (протестантский богослов)."),
    (["700 #0$aИгнатия$cмон."], "Игнатия (монахиня)."),
    (["700 #1$aИльин$cпроф."], "Ильин (профессор)."),
    (["700 #1$aІльїн$cпроф."], "Ільїн (проф.)."),
    (["700 #1$aӘхмәтов$cканд. ист. наук"], "Әхмәтов (кандидат исторических наук)."),
    ([IN_RUSSIAN, "712 02$aОдес. нац. ун-т"], "Одесский национальный университет."),
    ([IN_UKRAINIAN, "712 02$aМоск. гос. ун-т"], "Московский государственный университет."),
    ([IN_UKRAINIAN, "712 02$aОдес. нац. ун-т"], "Одес. нац. ун-т."),
]


@pytest.mark.parametrize(("lines", "heading"), SURE)
def test_a_heading_prints_as_its_safe_fix_reads(lines, heading):
    record = record_of(lines)
    assert str(rusmarc.headings(record)[0]) == heading
    grade, fixed = proposal(record) or (None, None)
    stored = record_of([fixed]) if grade == "safe" else record
    assert rusmarc.headings(stored)[0].render(as_is=True) == heading


@pytest.mark.parametrize("order", [1, -1])
def test_one_record_does_not_decide_for_the_next(run, order):
    cases = SURE[::order]
    export = "\n".join(text_of(lines) for lines, _ in cases)
    rows = run("headings", "-", "--format", "jsonl", stdin=export).rows
    assert [row["heading"] for row in rows] == [heading for _, heading in cases]


@pytest.mark.parametrize(
    ("lines", "fixed"),
    [
        (["712 02$aКур. завод$cКурган"], "712 02$aКурганский завод$cКурган"),
        (["712 02$aКалинин. порт$cКалининград"], "712 02$aКалининградский порт$cКалининград"),
        (["700 #0$aТатьяна$cвел. кн."], "700 #0$aТатьяна$cвеликая княгиня"),
        (["712 01$aУкраїна$bГос. архив"], "712 01$aУкраїна$bГосударственный архив"),
        ([IN_UKRAINIAN, "101 0#$arus", "712 02$aОдес. ун-т"], "712 02$aОдесский университет"),
    ],
)
def test_a_reading_in_doubt_waits_for_a_person(lines, fixed):
    assert proposal(record_of(lines)) == ("unsafe", fixed)


@pytest.mark.parametrize(
    "lines",
    [
        ["712 01$aУкраїна$bМ-во оборони"],
        ["712 02$aНАН України$bЦентр. наук. б-ка"],
        ["712 02$aКиївська бібліотека$cМ."],
        ["101 0#$aukr", "712 02$aОдес. нац. ун-т"],
        [IN_UKRAINIAN, "700 #1$aКоваль$cпроф."],
        [IN_UKRAINIAN, "700 #0$aНестор$fXI в."],
        ["700 #0$aІларіон$fXI в."],
    ],
)
def test_no_russian_word_enters_another_language(lines):
    record = record_of(lines)
    heading = rusmarc.headings(record)[0]
    assert proposal(record) is None
    assert all(value in str(heading) for _, value in heading.subfields)
