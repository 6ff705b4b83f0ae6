"""Line text as programs dump it and people paste it: what it reads as, and how it is kept."""

import io

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_records_reading import fields, iso
from test_records_writing import entries, written

import rusmarc
from rusmarc.messages import FileError
from rusmarc.records import input_file


def read(text):
    return [
        [f"{tag} {content}".replace("\x1f", "‡") for tag, content in record]
        for record in fields(text.encode())
    ]


NAME = "700  1‡aПушкин‡bА. С."
VIEWS = {
    "blanks": "001 x\n200 1 # $a {t}\n700 # 1 $a {a} $b {b}\n",
    "tabs": "001\tx\n200\t1\t#\t$a {t}\n700\t#\t1\t$a {a} $b {b}\n",
    "empty cells": "001\t\t\tx\n200\t1\t\t$a {t}\n700\t\t1\t$a {a} $b {b}\n",
    "one cell": "001\t\tx\n200\t1#\t$a {t}\n700\t#1\t$a {a} $b {b}\n",
    "a subfield a line": "001\tx\n200\t1\t#\t$a {t} \n700\t#\t1\t$a {a} \n$b {b} \n",
    "cells for codes": "001\tx\n200\t1#\t$a\t{t}\n700\t#1\t$a\t{a}\n\t\t$b\t{b}\n",
    "heads apart": "001 x\n200 1#\n   $a {t}\n700 #1\n   $a {a}\n   $b {b}\n",
    "a cell a line": "001 x\n200\n1\n#\n$a {t}\n700\n#\n1\n$a {a}\n$b {b}\n",
    "no padding": "001 x\n200 1#\n$a{t}\n700 #1\n$a{a}\n$b{b}\n",
    "bars": "LEADER 02382nam0 2200421 i 450 \n001 x\n200 1 |a {t}\n700 1 |a {a}  |b {b} \n",
    "bars in cells": "001\tx\n200\t1\t\t|a {t} \n700\t\t1\t|a {a} \n|b {b} \n",
    "close bars": "001 x\n200 1#|a{t}\n700 #1|a{a}|b{b}\n",
    "nbsp": "001\xa0x\n200\xa01\xa0#\xa0$a\xa0{t}\n700\xa0#\xa01\xa0$a\xa0{a}\xa0$b\xa0{b}\n",
    "collapsed": "001 x\n200 1 $a {t}\n700 1 $a {a} $b {b}\n",
    "Russian": "Маркер: 00000nam0 2200000 i 450 \n001 x\n200 1_ $a{t}\n700 _1 $a{a} $b{b}\n",
    "yaz": "00139nam0 2200073 i 450 \n001 x\n200 1  $a {t}\n700  1 $a {a} $b {b}\n",
    "Aleph": "LDR   00139nam0^2200073^i^450^\n001   x\n2001  $$a{t}\n700 1 $$a{a}$$b{b}\n",
    "Aleph's page": "FMT\tBK\n001\tx\n2001\t|a {t}\n700 1\t|a {a} |b {b}\nSYS\t000000017\n",
    "daggers": "001 x\n200 1# ‡a {t}\n700 #1 ‡a {a} ‡b {b}\n",
    "close daggers": "001 x\n200 1#ǂa{t}\n700 #1ǂa{a}ǂb{b}\n",
    "Koha": "LDR 00139nam0 2200073 i 450 \n001     x\n200 1  _a{t}\n700  1 _a{a}\n       _b{b}\n",
    "doubled": "001 x\n200 1# $$a {t}\n700 #1 $$a {a} $$b {b}\n",
    "marks for 001": "001\t#\t#\tx\n200\t1\t#\t$a{t}\n700\t#\t1\t$a{a}$b{b}\n",
    "brackets": "001 x\n200 [1 ] $a{t}\n700 [ 1] $a{a} $b{b}\n",
    "close brackets": "001 x\n200[1 ]$a{t}\n700[ 1]$a{a}$b{b}\n",
    "brackets each": "001 x\n200 [1][ ] $a {t}\n700 [ ][1] $a {a} $b {b}\n",
    "parentheses": "001 x\n200 (1#) $a{t}\n700 (#1) $a{a} $b{b}\n",
    "boxes": "001 x\n200 1□ $a{t}\n700 □1 $a{a} $b{b}\n",
    **{
        f"{mark} for a blank {number}": view.replace("#", mark)
        for mark in "-.^"
        for number, view in enumerate(
            [
                "000 00139nam0#2200073#i#450#\n001 x\n200 1#$a{t}\n700 #1$a{a}$b{b}\n",
                "001 x\n200 1 # $a {t}\n700 # 1 $a {a} $b {b}\n",
                "001 x\n200 1# |a {t}\n700 #1 |a {a} |b {b}\n",
                "001 x\n200 1# ‡a {t}\n700 #1 ‡a {a} ‡b {b}\n",
                "001 x\n200 [1#] $a{t}\n700 [#1] $a{a} $b{b}\n",
            ]
        )
    },
    "colons": "001 x\n200 1# $a: {t}\n700 #1 $a: {a} $b: {b}\n",
    "close colons": "001 x\n200 1#$a:{t}\n700 #1$a:{a}$b:{b}\n",
    "equals signs": "001 x\n200 [1 ] $a={t}\n700 [ 1] $a={a} $b={b}\n",
    "a sheet": "001\t\tx\t\t\n200\t1#\t$a{t}\t\t\n700\t#1\t$a{a}\t$b{b}\t\n",
    "unseen indents": "\u200b001 x\n\xa0\xa0200 1#$a{t}\n\xa0\xa0700 #1$a{a}$b{b}\n",
    "appended files": "\ufeff001 x\n200 1#$a{t}\n700 #1$a{a}$b{b}\n",
    "pages": "\f001 x\n200 1#$a{t}\n700 #1$a{a}$b{b}\n",
    "mrk": "=LDR  00139nam0\\2200073\\i\\450\\\n=001  x\n=200  1\\$a{t}\n=700  \\1$a{a}$b{b}\n",
}


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("view", VIEWS)
def test_a_view_is_read_and_fixed_in_its_own_spelling(view, newline):
    text = ("Каталог\n\n" + "\n".join([VIEWS[view]] * 2) + "Итого: 2\n").replace("\n", newline)
    right, wrong = (text.format(t="Повести", a="Пушкин", b=b) for b in ("А. С.", "А.С."))
    assert read(right) == [["001 x", "200 1 ‡aПовести", NAME]] * 2
    out = io.BytesIO()
    assert rusmarc.fix_files(wrong.encode(), out).status == 0
    assert out.getvalue().decode() == right


words = st.lists(
    st.sampled_from(["Орлов", "Smith", "і", "1917", "д'Арк", "(СПб.)", "№"]), min_size=1
)


@settings(max_examples=80)
@given(st.sampled_from(list(VIEWS)), st.lists(words.map(" ".join), min_size=3, max_size=3))
def test_any_words_go_through_any_view(view, values):
    t, a, b = values
    text = VIEWS[view].format(t=t, a=a, b=b)
    assert read(text) == [["001 x", f"200 1 ‡a{t}", f"700  1‡a{a}‡b{b}"]]
    (record,) = rusmarc.read(text.encode())
    record["700"]["b"] = "US$5 |a {dollar}"
    assert read(written([record]).decode())[0][2] == f"700  1‡a{a}‡bUS$5 |a {{dollar}}"


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("710 02$aРоссийская академия\nнаук", "710 02‡aРоссийская академия наук"),
        ("710 02$aШкола\n№ 5", "710 02‡aШкола № 5"),
        ("700 #1$aПушкин$gАлександр\nСергеевич", "700  1‡aПушкин‡gАлександр Сергеевич"),
        ("700 #1$aСалтыков-\nЩедрин$bМ. Е.", "700  1‡aСалтыков-Щедрин‡bМ. Е."),
        ("700 #1$aСалтыков\n-Щедрин", "700  1‡aСалтыков-Щедрин"),
        ("700 #1$aПушкин$f1799-\n1837", "700  1‡aПушкин‡f1799-1837"),
        ("700 #1$aДюма$bА.\nД. де", "700  1‡aДюма‡bА. Д. де"),
        ("710 02$aУниверситет\nЛомоносова", "710 02‡aУниверситет Ломоносова"),
        ("856 4#$zРежим доступа:\nhttp://a.ru", "856 4 ‡zРежим доступа: http://a.ru"),
        ("830 ##$aСверено.\nДата 12.03.2024", "830   ‡aСверено. Дата 12.03.2024"),
        ("600 #1$aБлок$f1880 -\n1921$xБиография", "600  1‡aБлок‡f1880 - 1921‡xБиография"),
        ("200 1#$aПортрет,\n1907$eхолст", "200 1 ‡aПортрет, 1907‡eхолст"),
        ("606\n0#$3RU1$aЛичность", "606 0 ‡3RU1‡aЛичность"),
        ("101\t|\t#\t|a tat", "101 | ‡atat"),
        ("105 ## |a |y", "105   ‡a|y"),
        ("856 1 # |U a.jpg |Z обложка", "856 1 ‡Ua.jpg‡Zобложка"),
        ("181 1 $$6z01$$ai", "181  1‡6z01‡ai"),
        ("010   $$a978-5$$dUS$380", "010   ‡a978-5‡dUS$380"),
        ("710 02$aНацио\xad\nнальный музей", "710 02‡aНациональный музей"),
        ("710 02$aСеверо-\nзападный банк", "710 02‡aСеверо-западный банк"),
        ("710 02$aМузей ун-\nта", "710 02‡aМузей ун-та"),
        ("856 4#$uhttp://a.ru/lo\nng.pdf", "856 4 ‡uhttp://a.ru/long.pdf"),
        ("330 ##$aВ книге\nвсего 20 рассказов", "330   ‡aВ книге всего 20 рассказов"),
        ("300 ##$aЗвук.\nЗапись 1975 г.", "300   ‡aЗвук. Запись 1975 г."),
        ("320 ##$aБиблиогр.:\nСтр. 5", "320   ‡aБиблиогр.: Стр. 5"),
        (
            "200 1#$aИстория Петербурга за первые\n100 лет$fА",
            "200 1 ‡aИстория Петербурга за первые 100 лет‡fА",
        ),
        ("600 #1 $a Блок $f 1880 -\n1921 $x Жизнь", "600  1‡aБлок‡f1880 - 1921‡xЖизнь"),
        ("600: #1$aБлок$f1880 -\n1921$xЖизнь", "600  1‡aБлок‡f1880 - 1921‡xЖизнь"),
        ("600  1 $a Блок $f 1880 -\n1921 $x Жизнь", "600  1‡aБлок‡f1880 - 1921‡xЖизнь"),
        ("600 #1 |a Блок |f 1880 -\n1921 |x Жизнь", "600  1‡aБлок‡f1880 - 1921‡xЖизнь"),
        ("600\t#1\t$aБлок$f1880 -\n1921$xЖизнь", "600  1‡aБлок‡f1880 - 1921‡xЖизнь"),
        ("=600  \\1$aБлок$f1880 -\n1921$xЖизнь", "600  1‡aБлок‡f1880 - 1921‡xЖизнь"),
        ("606:   $a Лес$2nlr-sh", "606   ‡a Лес‡2nlr-sh"),
        ("710 0 $a Архив$4070", "710 0 ‡a Архив‡4070"),
        ("606 ##$aИстория\nСтр. 5", "606   ‡aИстория"),
        ("606 ##$aИстория\nДревнего Рима", "606   ‡aИстория Древнего Рима"),
        ("200 1#$aДа|нет$eА | Б", "200 1 ‡aДа|нет‡eА | Б"),
        ("010 ## |a 978-5 |d $5 (в пер.)", "010   ‡a978-5‡d$5 (в пер.)"),
        ("606\n0#$aЛес$2nlr-\nsh", "606 0 ‡aЛес‡2nlr-sh"),
        ("606\n0#$aЛес\nРФ", "606 0 ‡aЛес РФ"),
        ("510 1#$a= Tales$e: stories", "510 1 ‡a= Tales‡e: stories"),
        ("461 #0 $1 200 1# $a Труды", "461  0‡12001 ‡aТруды"),
        ("300 ##$aАудио-\nи видео", "300   ‡aАудио- и видео"),
        ("300 ##$aТираж -\nмалый", "300   ‡aТираж - малый"),
        ("300 ##$aТираж\n500 экземпляров", "300   ‡aТираж 500 экземпляров"),
        ("215 ##$a\n200 с.$cил.", "215   ‡a200 с.‡cил."),
        ("200 1#$aПервые\n100 Великих$fА", "200 1 ‡aПервые 100 Великих‡fА"),
        ("330 ##$aАгент\n007 снова в деле", "330   ‡aАгент 007 снова в деле"),
        ("330 ##$aОдин абзац.\n\nДругой абзац.", "330   ‡aОдин абзац. Другой абзац."),
        ("010    $a 978-5 $d US$380", "010   ‡a978-5‡dUS$380"),
        ("010    $d $5 $9 100", "010   ‡d$5‡9100"),
        ("010    $d 12 $ США $9 100", "010   ‡d12 $ США‡9100"),
        ("010    $d цена $12.50 $z 5", "010   ‡dцена $12.50‡z5"),
        ("700  0 $a Ke$ha $c A$AP $4 070", "700  0‡aKe$ha‡cA$AP‡4070"),
        ("700 #1 $a Пушкин $bА. С. $4070", "700  1‡aПушкин‡bА. С.‡4070"),
        ("200 1  $ drama $e пьеса", "200 1 ‡ drama‡eпьеса"),
        ("200 1  $a Пьеса $  drama", "200 1 ‡aПьеса‡ drama"),
        ("200 1#$$aПьеса$", "200 1 ‡‡aПьеса‡"),
        ("461  0 $1 2001  $a Труды", "461  0‡12001 ‡aТруды"),
        ("710 |2$aСъезд", "710 |2‡aСъезд"),
        ("105 ## |a y|||z|||000yy", "105   ‡ay|||z|||000yy"),
        ("010 |a 978-5 |d $12", "010   ‡a978-5‡d$12"),
        ("100    $a 1986    ca  ", "100   ‡a1986    ca  "),
        ("=009  a\\b\\\\c{bsol}", "009 a b  c\\"),
        ("=003  RU\\NLR\\5996", "003 RU\\NLR\\5996"),
        ("=700  \\1$aM{acute}erim{eacute}e {dollar}{x}", "700  1‡aMérimée ${x}"),
    ],
)
@pytest.mark.parametrize("rest", ["", "801 #0$aRU\n"])
def test_a_field_reads_rightly(text, field, rest):
    last = ["801  0‡aRU"] if rest else []
    found = read(f"001 r1\n{text}\n{rest}\n001 r2\n700 #1$aПушкин$bА. С.\n")
    assert found == [["001 r1", field, *last], ["001 r2", NAME]]


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        ("500 11$aБиблия\n\n700 #1$aА\n\n700 #1$aБ\n\n710 02$aВ", "500|700|700|710"),
        ("200 1#$aА\n\n700 #1$aБ\n\n\n\n200 1#$aВ\n\n700 #1$aГ", "200 700|200 700"),
        ("Запись 1\n700 #1$aА\n\nЗапись 2\n710 02$aБ", "700|710"),
        ("200 1#$aА\n700 #1$aБ\nЗапись 2\n200 1#$aВ", "200 700|200"),
        ("001 a\n330 ##$aА\n\n700 #1$aБ\n\n001 b\n700 #1$aВ", "001 330 700|001 700"),
        ("200 1#$aА\n330 ##$aА\n\nБ\n\nВ\n700 #1$aГ", "200 330 700"),
        ("001 a\n330 ##$aА\n-----\n200 1#$aБ", "001 330|200"),
        ("200 1#$aА\n-----\n700 #1$aБ\n-----\n710 02$aВ", "200|700|710"),
        ("001 a\n330 ##$aА\n-----\nИтого: 1", "001 330"),
        ("LDR 00000nam0#2200000#i#450#\n-----\n001 a\n700 #1$aБ", "001 700"),
        ("001 a\n200 1#$aА\n\nСтраница 1 из 2\n\n700 #1$aБ", "001 200 700"),
        ("001 a\n200 1#$aА\n\f\n700 #1$aБ", "001 200 700"),
        *(
            (f"200 1#$aА\n700 #1$aБ\n{line}\n200 1#$aВ", "200 700|200")
            for line in ("\xa0", "──────", "~~~~~~", "————")
        ),
    ],
)
def test_where_records_end(text, tags):
    assert "|".join(" ".join(field[:3] for field in record) for record in read(text)) == tags


@pytest.mark.parametrize("after", ["\nИтого: 1 запись\n", "Всего записей: 1", "\nНовинки\n001 b\n"])
def test_a_caption_is_no_part_of_a_note(after):
    assert read(f"001 a\n330 ##$aО книге\n{after}")[0] == ["001 a", "330   ‡aО книге"]


@pytest.mark.parametrize("page", ["utf-8", "cp1251", "cp866"])
@pytest.mark.parametrize(
    ("field", "footer"),
    [
        ("700 #1$aПушкин$bА. С.", "Библиотека имени Горького"),
        ("700 #1$aПушкин$gАлександр", "Список новых поступлений"),
        ("700 #1$aПушкин$f1799-1837", "Спасибо"),
        ("702 #1$aМаршак$4730", "Научная библиотека"),
        ("801 #0$aRU$c20240312", "Научная библиотека"),
        ("606 ##$aЛес$2nlr-sh", "Научная библиотека"),
        ("606 ##$aЛес", "Исполнитель: Иванова"),
        ("610 0#$aЛесное хозяйство$aЛесные пожары", "http://opac.example.org/1"),
        *(
            ("710 02$aЛесной союз", footer)
            for footer in (
                "Дата печати: 12.03.2024",
                "Отчет сформирован 01.02.2024",
                "Исполнитель: Иванова",
                "Обработано записей: 2",
                "Печать | Закрыть",
                "http://opac.example.org/1",
                "nextResultSetPosition = 3",
                "2.",
            )
        ),
    ],
)
def test_a_footer_directly_under_a_field_is_no_part_of_it(field, footer, page):
    text = f"001 a\n200 1#$aПовести и рассказы\n{field}\n"
    assert fields(f"{text}{footer}\n".encode(page)) == fields(text.encode(page))


def test_a_sign_is_a_blank_only_in_a_record_that_has_no_other():
    assert read("461 -0$12001-$aТруды") == [["461  0‡12001 ‡aТруды"]]
    assert read("200 1#$aТруды\n700 -1$aА") == [["200 1 ‡aТруды", "700 -1‡aА"]]
    (record,) = rusmarc.read(b"00000nam0-2200000-i-450-\n700 -1$aA")
    assert str(record.leader) == "00000nam0 2200000 i 450 "


@pytest.mark.parametrize("format", ["lines", "mrk"])
@pytest.mark.parametrize(
    "field",
    [
        ("700", "-1\x1faА"),
        ("700", "01\x1faА |b Б"),
        ("700", "Пушкин"),
        ("250", "000 экз."),
        ("100", "лет\x1ffА"),
        ("300", "\x1ffА"),
    ],
)
def test_an_odd_field_under_a_long_one_reads_back(field, format):
    stored = [("001", "a"), ("200", "10\x1faПовести покойного Ивана Петровича Белкина"), field]
    assert fields(written(rusmarc.read(iso(stored)), format=format)) == [stored]


def test_a_wrapped_code_is_no_tag_for_the_field_below():
    found = read("702 #1 $a Блок $4\n730\n702 #1 $a Фет")
    assert found == [["702  1‡aБлок‡4730", "702  1‡aФет"]]


def test_a_price_in_a_title_is_no_subfield():
    assert read("Книги до $50\n\n001 a\n700 #1$aА\n\nСумма: US$250\n") == [["001 a", "700  1‡aА"]]


@pytest.mark.parametrize("field", [("001", "  x"), ("001", "## x"), ("300", "  \x1f\x1faА")])
def test_what_looks_like_a_view_is_written_so_as_to_read_back(field):
    stored = [("200", "1 \x1faПовести"), field]
    assert fields(written(rusmarc.read(iso(stored)), format="lines")) == [stored]


@pytest.mark.parametrize("size", range(90, 200, 11))
def test_a_note_may_straddle_chunks(monkeypatch, size):
    text = "001 a\n330 ##$aА\n\nБ\n700 #1$aВ-\nГ\n\nЗапись 2\n" * 20
    monkeypatch.setattr(input_file, "CHUNK", size)
    assert read(text) == [["001 a", "330   ‡aА Б", "700  1‡aВ-Г"]] * 20


def test_the_rest_of_a_record_that_lost_its_start_is_reported():
    errors = []
    fields("001 a\n700 #1$aА\n\n#$aПовести\n\n001 b\n700 #1$aБ".encode(), on_error=errors.append)
    assert [error.data.decode() for error in errors] == ["#$aПовести"]


def test_mrk_is_written_as_marcedit_spells_it(tmp_path):
    stored = [("001", "RU\\1"), ("009", "a b"), ("700", " 1\x1faПушкин\x1fc{$}")]
    rusmarc.write(rusmarc.read(iso(stored)), tmp_path / "out.mrk")
    text = (tmp_path / "out.mrk").read_bytes().decode()
    assert text.split("\n")[1:] == [
        "=001  RU{bsol}1",
        "=009  a\\b",
        "=700  \\1$aПушкин$c{lcub}{dollar}{rcub}",
        "",
    ]
    with (tmp_path / "out.mrk").open(encoding="utf-8") as file:
        assert next(iter(pymarc.MARCMakerReader(file)))["700"]["a"] == "Пушкин"


@settings(max_examples=100)
@given(st.lists(entries, max_size=3), st.text("a \\", max_size=4))
def test_mrk_round_trip(more, number):
    stored = [("001", number), ("200", "1 \x1faПовести"), *more]
    assert fields(written(rusmarc.read(iso(stored)), format="mrk")) == [stored]


@pytest.mark.parametrize(
    "control", ["00000000 0000010e 0009f3a0 00000000", "00000000 0e010000 f9040000 41000000"]
)
def test_an_irbis_master_file_is_refused_with_advice(control):
    data = bytes.fromhex(control) + bytes(20) + "^AПушкин^BА.С.\0\0\2\xbc".encode() * 50
    with pytest.raises(FileError, match=r"ИРБИС database.*export the records"):
        fields(data)
