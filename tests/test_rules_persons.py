"""A person's qualifiers and surname, and the fields that a record lacks or has twice."""

import pytest
from catalogues import contents, record
from hypothesis import given, settings
from hypothesis import strategies as st

import rusmarc


def made(text):
    return record(*text.split(" ¶ "))


def flagged(text):
    return {f.code for f in rusmarc.audit(made(text)) if f.severity != "notice"}


def fixed(text, unsafe=True):
    return contents(rusmarc.fix(made(text), unsafe).record)


@pytest.mark.parametrize(
    ("stored", "meant"),
    [
        ("$cпрофессор$cпрофессор", "$cпрофессор"),
        ("$cписатель, историк$cИсторик", "$cписатель, историк"),
        ("$cпрофессор, богослов$cпрофессор МДА", "$cбогослов$cпрофессор МДА"),
        ("$cпроф.$cпрофессор", "$cпрофессор"),
        ("$cдоктор физических наук., профессор", "$cдоктор физических наук, профессор"),
    ],
)
def test_what_is_said_twice_goes_safely(stored, meant):
    name = "700 #1$aЛебедев$bА. П."
    assert fixed(name + stored, unsafe=False) == contents(made(name + meant))


@pytest.mark.parametrize(
    ("code", "stored", "meant"),
    [
        ("PER030", "700 #1$aМень$bА.$cиерей, богослов, иерей", "700 #1$aМень$bА.$cиерей, богослов"),
        ("PER031", "702 #1$aЛюбимов$bН. М.$cПереводчик$4730", "702 #1$aЛюбимов$bН. М.$4730"),
        ("PER032", "700 #1$aМень$bА.$cдиакон$cпротоиерей", "700 #1$aМень$bА.$cпротоиерей"),
        ("PER032", "700 #1$aМень$bА.$cпротоиерей$cиерей", "700 #1$aМень$bА.$cпротоиерей"),
        ("PER032", "700 #1$aМень$bА.$cсвященник, протоиерей", "700 #1$aМень$bА.$cпротоиерей"),
        (
            "PER032",
            "700 #0$aТихон$cархиепископ Камчатский, Курильский и Алеутский, богослов$cпатриарх",
            "700 #0$aТихон$cбогослов$cпатриарх",
        ),
        ("PER032", "700 #0$aТаисия$cмонахиня$cигумения", "700 #0$aТаисия$cигумения"),
        ("PER032", "700 #0$aСимеон$cкнязь$cцарь болгарский", "700 #0$aСимеон$cцарь болгарский"),
        (
            "PER010",
            "700 #1$aЛавров$bИ. П.$cдиак.$cЛавров, Иван Петрович (1870-1931), свящ.",
            "700 #1$aЛавров$bИ. П.$gИван Петрович$cсвященник$f1870-1931",
        ),
        ("PER040", "700 #1$aГалиев Шәүкәт", "700 #1$aГалиев$bШ.$gШәүкәт"),
        ("PER040", "700 #1$aЦветаева Марина", "700 #1$aЦветаева$bМ.$gМарина"),
        ("PER040", "700 #0$aШевченко Тарас", "700 #1$aШевченко$bТ.$gТарас"),
        ("PER040", "700 #1$aИван Тургенев", "700 #1$aТургенев$bИ.$gИван"),
        ("PER040", "700 #1$aЛев Николаевич Толстой", "700 #1$aТолстой$bЛ. Н.$gЛев Николаевич"),
        ("PER040", "700 #1$aСадыков Шамил$bШ.", "700 #1$aСадыков$bШ.$gШамил"),
        ("PER041", "700 #1$aИлзар$bИ.$gЗарипов,Илгиз", "700 #1$aИлзар$bИ.$cЗарипов, Илгиз"),
        (
            "PER041",
            "700 #1$aЧерный$bС.$gГликберг, Александр",
            "700 #1$aЧерный$bС.$cГликберг, Александр",
        ),
        ("PER041", "700 #1$aГорький$bМ.$gПешков Алексей", "700 #1$aГорький$bМ.$cПешков, Алексей"),
        ("PER041", "700 #1$aБунин$bИ.$gБунин, Иван", "700 #1$aБунин$bИ.$gИван"),
        ("PER042", "702 #1$aЯрошевского$bМ. Г.$4340", "702 #1$aЯрошевский$bМ. Г.$4340"),
        ("PER042", "702 #1$aТолстого$bН. И.$4340", "702 #1$aТолстой$bН. И.$4340"),
        (
            "PER042",
            "702 #1$aПетрова$bИ. И.$gИван Иванович$4340",
            "702 #1$aПетров$bИ. И.$gИван Иванович$4340",
        ),
        ("PER042", "702 #1$aЧукавиной$bИ.$4730", "702 #1$aЧукавина$bИ.$4730"),
        (
            "PER042",
            "700 #1$aРимского-Корсакова$bН. А.$gНиколая Андреевича",
            "700 #1$aРимский-Корсаков$bН. А.$gНиколай Андреевич",
        ),
    ],
)
def test_likely_fix_is_made_only_on_request(code, stored, meant):
    assert code in flagged(stored)
    assert fixed(stored) == contents(made(meant))
    assert fixed(stored, unsafe=False) != fixed(stored)


@pytest.mark.parametrize(
    ("statement", "stored", "meant"),
    [
        ("под общ. ред. проф. Д. Н. Шведовой", "Шведовой", "Шведова"),
        ("под редакцией Д. Н. Крупской", "Крупской", "Крупская"),
        ("под ред. А. Петрова и Д. Н. Маршака", "Маршака", "Маршак"),
        ("под ред. Д. Н. Ушаковой", "Ушакова", "Ушакова"),
        ("под ред. Д. Н. Полевого", "Полевой", "Полевой"),
        ("под ред. Д. Н. Трубецкой", "Трубецкой", "Трубецкой"),
        ("под ред. Д. Н. Дюма", "Дюма", "Дюма"),
        ("сост. Д. Н. Ушакова", "Ушакова", "Ушакова"),
    ],
)
def test_title_shows_a_genitive(statement, stored, meant):
    text = f"200 1#$aСловарь$g{statement} ¶ 702 #1$a{{}}$bД. Н.$4340"
    assert fixed(text.format(stored)) == contents(made(text.format(meant)))


@pytest.mark.parametrize(
    ("code", "stored"),
    [
        ("PER032", "700 #0$aГригорий$cепископ Можайский$cепископ Калужский"),
        ("PER032", "700 #0$aИона$cархимандрит$cмонах, бывший епископ"),
        ("PER042", "200 1#$aСловарь$gпод ред. Д. Н. Ушакова ¶ 702 #1$aУшакова$bД. Н.$4340"),
        ("PER040", "700 #1$aСинугыл Әдхәт"),
        ("PER040", "700 #1$aBoissier Gaston ¶ 200 1#$aЦицерон"),
        ("PER041", "700 #1$aПауэлл$bДж.$gДжон, О. И."),
        ("RSP012", "700 #1$aИванов$bИ. И. ¶ 740 #1$aРоссия$tКонституция"),
        ("RSP012", "710 02$aРусское географическое общество ¶ 740 #1$aРоссия$tЗаконы"),
        ("RSP012", "700 #1$aЧехов$bА. П. ¶ 700 #1$aTwain$bM."),
        ("FMT030", "540 1#$6z01791$aProceedings ¶ 791 02$6z01540$aRoyal society"),
    ],
)
def test_fault_with_no_likely_fix_is_reported(code, stored):
    assert code in flagged(stored)
    assert fixed(stored) == contents(made(stored))


@pytest.mark.parametrize(
    "stored",
    [
        "700 #0$aТихон$cсвятитель, епископ Воронежский",
        "700 #0$aАнсельм$cепископ Альбанский, кардинал",
        "700 #0$aПетр$cепископ, ученик архимандрита Фотия",
        "700 #1$aОрлов$bС. П.$cдоктор богословия$cдоктор медицины",
        "700 #1$aОрлов$bС. П.$cпрофессор РАН, доцент",
        "702 #1$aТрауберг$bН. Л.$cпереводчик, эссеист$4730",
        "700 #1$aПлатонов$bС. Ф.$cисторик, академик",
        "700 #1$aГарсиа Маркес$bГ.",
        "700 #0$aФома Аквинский",
        "700 #0$aМао Цзэдун",
        "700 #1$aАнгелов$bС. Х.$gСтефан Христов",
        "700 #1$aКротов$bЯ. Г.$gЯков Гаврилович",
        *(f"700 #1$a{name}$bС." for name in ("Полевой", "Лановой", "Донской", "Живаго", "Сухово")),
        "700 #1$aЩербина$bН. Ф.$gНиколай Федорович",
        "700 #1$aРоманова$bМ.$gМария$cкнягиня Радзивилл-Петрович",
        "700 #1$aКраснова$bС.$gСмаранда Павлович",
        "700 #1$aСуриков$bВ. И.$kмастерская$81880-1890",
        "510 1#$6z01700$aStars ¶ 700 #1$6z01510$aShklovsky$bI. S. ¶ 700 #1$aШкловский$bИ. С.",
        "710 02$aРусское общество ¶ 710 02$7ba$aRussian society",
        "541 1#$6z02$aPoems ¶ 700 #1$aБлок$bА. А. ¶ 790 #1$6z02$aBlok$bA. A.",
    ],
)
def test_sound_name_is_left(stored):
    assert flagged(stored) == set()
    assert fixed(stored) == contents(made(stored))


@pytest.mark.parametrize(
    ("statement", "others", "added"),
    [
        ("И.П. Поспелов", [], ["700 #1$aПоспелов$bИ. П."]),
        ("А. П. Лебедевпроф.", [], ["700 #1$aЛебедев$bА. П."]),
        ("Поспелов И. П.", [], ["700 #1$aПоспелов$bИ. П."]),
        ("Альберт Лиханов", [], ["700 #1$aЛиханов$bА.$gАльберт"]),
        ("А. де Сент-Экзюпери", [], ["700 #1$aСент-Экзюпери$bА. де"]),
        ("И. Ильф, Е. Петров", [], ["700 #1$aИльф$bИ.", "701 #1$aПетров$bЕ."]),
        ("В. Г. Белов [и др.]", [], ["701 #1$aБелов$bВ. Г."]),
        ("В. Г. Белов", ["710 02$aГосударственный Эрмитаж"], ["702 #1$aБелов$bВ. Г.$4070"]),
        ("В. Г. Белов и др.", ["710 02$aГосударственный Эрмитаж"], []),
        ("сост. В. Г. Белов", [], []),
    ],
)
def test_author_whom_only_the_title_names_gets_a_field(statement, others, added):
    title = f"200 1#$aБеседы$f{statement}"
    stored = " ¶ ".join([title, *others])
    assert fixed(stored) == contents(record(title, *added, *others))
    assert fixed(stored, unsafe=False) == contents(made(stored))


@pytest.mark.parametrize(
    ("stored", "heading"),
    [
        ("700 #0$aPlaton$f0427-0348", "Platon (427—348)."),
        ("700 #0$aSeneca$f0004?-0065", "Seneca (4?—65)."),
        ("700 #1$aЯнин$bВ.$cпрофессор., археолог", "Янин, В. (профессор, археолог)."),
        ("700 #1$aЯнин$bВ.$cдоктор исторических наук.", "Янин, В. (доктор исторических наук)."),
        ("700 #1$aЯнин$bВ.$cпроф.$cпрофессор, археолог", "Янин, В. (профессор, археолог)."),
        ("700 #1$aЛьюис$bК.$gК.С.", "Льюис, К. С."),
        ("700 #1$aЛьюис$bК. С.$gК.", "Льюис, К. С."),
        ("702 #1$aМаршак$bС.$cпереводчик$f1887-1964$4730", "Маршак, С. (1887—1964), переводчик."),
        ("702 #1$aМаршак$bС.$cред.$4340", "Маршак, С., редактор."),
        ("700 #1$aРепин$bИ.$cхудожник$4040", "Репин, И. (художник)."),
        ("700 #0$aДионисий$kМастерская", "Дионисий (Мастерская)."),
        ("700 #1$aРепин$bИ.$f1844-1930$k(школа)", "Репин, И. (школа ; 1844—1930)."),
        ("700 #1$aРепин$bИ.$k20090525", "Репин, И."),
    ],
)
def test_heading_says_each_thing_once(stored, heading):
    assert str(rusmarc.headings(made(stored))[0]) == heading


PIECES = ["епископ", "епископ Тверской", "митрополит", "писатель", "профессор", "профессор МДА"]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.sampled_from(PIECES), min_size=1, max_size=3), min_size=1, max_size=3))
def test_safe_fix_keeps_every_qualifier(subfields):
    stored = made("700 #0$aНил" + "".join("$c" + ", ".join(listed) for listed in subfields))
    (heading,) = rusmarc.headings(rusmarc.fix(stored).record)
    kept = ", ".join(heading.additions).split(", ")
    assert all(any(k.startswith(p) for k in kept) for listed in subfields for p in listed)


def groups(*texts):
    return len(list(rusmarc.name_index([made(text) for text in texts])))


@pytest.mark.parametrize(
    ("other", "count"),
    [
        ("210 ##$d1741 ¶ 700 #1$aНадеждин$bИ.$gИван", 2),
        ("210 ##$d[1759?] ¶ 702 #1$aНадеждин$bИ.$4730", 2),
        ("210 ##$d1795 ¶ 700 #1$aНадеждин$bИ.$gИван", 1),
        ("210 ##$d1741- ¶ 700 #1$aНадеждин$bИ.$gИван", 1),
        ("210 ##$d1741 ¶ 702 #1$aНадеждин$bИ.$gИван$4390", 1),
        ("210 ##$d1741 ¶ 700 #1$aНадеждин$bИ.$f1760-1820", 1),
    ],
)
def test_no_one_is_joined_to_a_book_older_than_he(other, count):
    assert groups("700 #1$aНадеждин$bИ.$gИван$f1760-1820", other) == count


@pytest.mark.parametrize(
    ("one", "other", "count"),
    [
        ("Zola$gÉmile", "Zola$bE.", 1),
        ("Čapek$gKarel", "Capek$gKarel", 1),
        ("Miłosz$gCzesław", "Milosz$gCzeslaw", 1),
        ("Me\u0301rime\u0301e$gProsper", "Mérimée$gProsper", 1),
        ("Ивано\u0301в$gВячеслав", "Иванов$gВячеслав", 1),
        ("Бойко$gЙосип", "Боико$gИосип", 2),
    ],
)
def test_accents_part_no_name(one, other, count):
    assert groups(f"700 #1$a{one}", f"700 #1$a{other}") == count
