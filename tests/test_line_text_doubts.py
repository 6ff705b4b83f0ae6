"""Line text that could be misread is read rightly or rejected, and is never guessed at."""

import re
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_accounting import SPACING, outcome
from test_line_text import NAME, read
from test_records_reading import fields, iso
from test_records_writing import written

import rusmarc

TITLE, AUTHOR = "001 a\n200 1#$aПовести\n", "700 #1$aПушкин$bА. С."
SOUND = f"001 z\n200 1#$aСказки и повести\n{AUTHOR}\n"
FULL = "001 a\n200 1#$aПовести покойного Ивана Петровича Белкина, изданные\n"
DOUBTFUL = {
    "start inside a line": [
        f"001 a 200 1#$aПовести {AUTHOR}",
        f"LDR 00000nam0#2200000#i#450# 001 a 200 1#$aПовести {AUTHOR}",
        "200 1  $a Повести 700  1 $a Пушкин",
        f"{TITLE}{AUTHOR}701 #1$aГоголь",
        "=001  a\n=200  1\\$aПовести =700  \\1$aПушкин",
        f"001 a\n200 1#$aПовести\v{AUTHOR}",
    ],
    "ruled line": [
        f"{TITLE}330 ##$aОдин\n-----\n{AUTHOR}",
        f"{TITLE}330 ##$aОдин\n-----\nДва",
        f"{TITLE}-\n{AUTHOR}",
    ],
    "blank line above": [f"{TITLE}\n{AUTHOR}"],
    "inside a word or a code": [
        f"{TITLE}700 #1$aПуш\nкин$bА. С.",
        f"{TITLE}710 02$aРоссийская нацио-\nнальная библиотека",
        f"{TITLE}700 #1$aПушкин$\nbА. С.",
        "001 a\n100 ##$a19981005g19  9999u  y0ru\nsy0189    ca",
        TITLE + "\n".join([f"{'300 ##$a':x<76} tra\nduction"] * 2),
    ],
    "has no tag": [
        f"{TITLE}> {AUTHOR}",
        f"{TITLE}7ОО #1$aПушкин",
        "001\t\ta\n10\t##\t$a978-5\n200\t1#\t$aПовести",
        f"001 a\nМетка Индикаторы Данные\n{AUTHOR}",
        f"{TITLE}\nСтраница 1 из 2\n\nКаталог\n\n{AUTHOR}",
        f"{TITLE}710 02$aРоссийская\n\nбиблиотека",
        f"{TITLE}700-1$aПушкин",
        "=001  a\n=010  \\\\$d28-80\n=090\n00$a83.3",
        f"{FULL}606 ##$aЛес\nНаучная библиотека",
        f"{FULL}606 ##$aЛес\n12\n{AUTHOR}",
        f"{TITLE}606 ##$aЛес\nДата печати: 12.03.2024\n{AUTHOR}",
        f"{TITLE}{AUTHOR}\nНаучная библиотека\n801 #0$aRU",
        f"{TITLE}215 ##$a20 с.\nwww.a.ru",
    ],
    "a new field or the end": [
        f"{TITLE}600 1 $a Чечулин-Рычков, Петр Иванович $f 1705 -\n1770 $2 nlr-sh",
        f"{TITLE}702 #1$3{'1' * 30}$oISNI 0000 0001 0976\n8225$aГоголь",
        *(f"{FULL}{line}" for line in ("700 Пушкиных", "250 000 экз.", "200 г$fА", "300 $fА")),
        *(f"{above}700\n$aПушкин$bА. С." for above in (TITLE, FULL)),
        f"{TITLE}700 пушкин$bА. С.",
    ],
    "embedded": [
        f"{TITLE}461 #0$1001x$1\n2001#$aТруды",
        f"{TITLE}461 #0\n    001 x\n    200 1#$aТруды",
    ],
    "indicators cannot be told": [
        "001 a\n200 | 1# | $aПовести",
        '001\t\ta\n200\t1#\t"$aПовести ""Белкина"""',
        f"{TITLE}700 #1 \u200e$a Пушкин",
    ],
    "how subfields are marked": [
        f"{TITLE}700 #1$a:Пушкин$b:А. С.",
        "001 a\n700 #1$a:Пушкин$bА. С.",
        f"{TITLE}700 #1^aПушкин^bА. С.",
        f"{TITLE}700\t#\t1\ta\tПушкин",
        "001 a\n700  1 _aПушкин\n_bА. С.",
        f"{TITLE}700 #1 |a Пушкин|b А. С.",
        f"{TITLE}700 #1 $a Пушкин |b А. С.",
        "LDR 00000nam0#2200000#i#450#\n700 #1 $a Пушкин |b А. С.",
        f"{TITLE}700 #1$aПушкин|4070",
        f"{TITLE}700 #1$aПушкин‡bА. С.",
        f"{TITLE}700 #1 |a Пушкин $b А. С.",
        f"{TITLE}700 #1 ‡a Пушкин $4 070",
    ],
    "a price": [f"{TITLE}010 ##$a978-5$dUS$380", f"{TITLE}330 ##$aКак заработать $100 за день"],
    "HTML": ["001 a<br>\n200 1#$aПовести<br>"],
    "tag once": ["001 a\n700$a Пушкин\n700$b А. С."],
    "two records": [f"200 1#$aПовести\n{AUTHOR}\n200 1#$aСказки\n{AUTHOR}"],
}


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("cause", "text"), [(cause, text) for cause, texts in DOUBTFUL.items() for text in texts]
)
def test_a_doubtful_record_is_rejected_whole(cause, text, newline):
    doubtful, sound = (part.replace("\n", newline).encode() for part in (text, SOUND))
    data = sound + newline.encode() + doubtful + 2 * newline.encode() + sound
    summary, out, rejects, (error,) = outcome(rusmarc.fix_files, data, settings=SPACING)
    assert (summary.status, error.position, error.data) == (1, 2, doubtful)
    assert cause in error.cause.en and re.search("[а-я]{5}", error.cause.ru)
    assert doubtful in rejects and fields(out) == fields(sound) * 2


def test_a_file_of_one_line_is_told_why():
    with pytest.raises(rusmarc.RecordError, match="start inside a line"):
        fields(f"LDR 00000nam0#2200000#i#450# 001 a {AUTHOR}\n".encode())


@pytest.mark.parametrize("rule", ["-----", "* * *", "─────"])
def test_a_ruled_line_in_a_note_is_its_text(rule):
    found = read(f"001 a\n330 ##$aОдин\n{rule}\nДва\n{AUTHOR}\n")
    assert found == [["001 a", f"330   ‡aОдин {rule} Два", NAME]]


LONG = [
    "001 a",
    "200 1#$aПовести покойного Ивана Петровича Белкина, изданные Александром Пушкиным$eсборник",
    "700 #1$aПушкин$bА.С.$gАлександр Сергеевич$cрусский поэт, драматург и прозаик$4070",
    "712 02$aРоссийская национальная библиотека$bОтдел рукописей и редких изданий",
]


def cut(width):
    return "\n".join(line[at : at + width] for line in LONG for at in range(0, len(line), width))


def wrapped(width):
    return "\n".join(textwrap.fill(line, width, break_long_words=False) for line in LONG)


@pytest.mark.parametrize("broken", [cut, wrapped])
def test_broken_lines_are_read_rightly_or_rejected(broken):
    right, rejected = fields("\n".join(LONG).encode()), []
    for width in range(40, 73):
        assert fields(broken(width).encode(), on_error=rejected.append) in (right, [])
    assert len(rejected) <= 4


def test_a_line_with_no_blank_is_cut_where_wrapping_keeps_the_blanks():
    numbers = "1541290;" * 9
    line = f"00$e{numbers}"
    text = f"001 a\n090 \n{line[:50]}\n{line[50:]}\n"
    assert read(text) == [["001 a", f"090 00‡e{numbers}"]]


def test_one_wrapped_line_may_have_the_full_width_by_chance():
    line = f"{'300 ##$a':x<72} Version"
    assert fields(f"001 a\n{line}\nabrégée\n".encode())[0][1][1].endswith(" Version abrégée")


def test_a_record_cut_at_a_fixed_width_is_fixed():
    summary, out, *_ = outcome(rusmarc.fix_files, cut(60).encode(), settings=SPACING)
    assert summary.status == 0
    assert fields(out) == fields("\n".join(LONG).replace("А.С.", "А. С.").encode())


@pytest.mark.parametrize(
    "text", ["7101  L $$aРоссийская\nбиблиотека", "2001  L $$aА 000000017 700 1 L $$aПушкин"]
)
def test_broken_lines_of_aleph_are_rejected(text):
    record, errors = f"000000017 {text}", []
    data = f"{record}\n000000018 700 1 L $$aГоголь\nИтого: 2\n".encode()
    assert fields(data, on_error=errors.append) == [[("700", " 1\x1faГоголь")]]
    assert [error.data.decode() for error in errors] == [record]


@pytest.mark.parametrize(
    "text",
    ["461 #0$1001x$1\n700 #1$aПушкин", "200 1#$a: повести$e: сборник", "330 ##$aТекст $9100"],
)
def test_line_text_that_an_earlier_release_wrote_is_trusted(text):
    ((*found,),) = fields(f"LDR 00000nam0#2200000#i#450#\n{text}\n".encode())
    assert [content[2:].replace("\x1f", "$") for _, content in found] == [
        line[6:] for line in text.split("\n")
    ]


pieces = ["\x1fa", "\x1fb", "\x1fd", "\x1f1", ":", "=", " ", "700 #1", " 710 02", "US", "100", "Я"]
pieces += [
    "-",
    "|b ",
    "‡c",
    "<br>",
    "[",
    "]",
    "|",
    "_a",
    "^a",
    '"',
    "□",
    "1",
    " 005 20200101000000",
]
contents = st.lists(st.sampled_from(pieces), max_size=7).map("".join)
tags = st.sampled_from(["010", "200", "330", "461", "700"])


@pytest.mark.parametrize("format", ["lines", "mrk"])
@settings(max_examples=200)
@given(st.lists(st.tuples(tags, st.sampled_from(["", "1 ", "1 \x1fa"]), contents), max_size=3))
def test_a_true_value_that_looks_doubtful_reads_back(format, drawn):
    stored = [("001", "a"), *((tag, head + text) for tag, head, text in drawn), ("200", "1 \x1fa:")]
    (record,) = rusmarc.read(iso(stored))
    assert fields(written([record], format=format)) == [list(record.entries())]


@pytest.mark.parametrize("tag", ["100", "300", "701"])
def test_text_in_the_place_of_indicators_opens_as_the_first_release_wrote_it(tag):
    title = "Очень длинное заглавие книги о вкусной и здоровой пище для всех"
    text = f"LDR 00000nam0#2200000###450#\n200 1#$a{title}\n{tag} автор$aПушкин\n"
    (record,) = rusmarc.read(text.encode())
    assert record.entries() == [("200", f"1 \x1fa{title}"), (tag, "автор\x1faПушкин")]


@pytest.mark.parametrize(
    ("line", "field"),
    [
        ("610 история", ("610", "история")),
        ("035 $a 17", ("035", "\x1fa 17")),
        ("463 |1", ("463", "|1")),
        ("610 ##‡aЛес", ("610", "  ‡aЛес")),
        ("003    17", ("003", "   17")),
        ("=A01  ##$a{acute}e", ("A01", "  \x1fa{acute}e")),
    ],
)
def test_an_odd_field_opens_as_the_first_release_wrote_it(line, field):
    title = "Очень длинное заглавие книги о вкусной и здоровой пище для всех"
    text = f"LDR 00000nam0#2200049###450#\n200 1#$a{title}\n{line}\n"
    assert fields(text.encode()) == [[("200", f"1 \x1fa{title}"), field]]


def test_a_number_is_wrapped_text_where_the_leader_has_no_field_for_it():
    text = "LDR 00000nam0#2200037###450#\n300 ##$aКнига отпечатана на веленевой бумаге в\n500 экз."
    assert read(text) == [["300   ‡aКнига отпечатана на веленевой бумаге в 500 экз."]]


@pytest.mark.parametrize("format", ["lines", "mrk"])
@pytest.mark.parametrize("sign", "#_-.^")
def test_a_sign_stored_in_the_leader_and_indicators_reads_back(sign, format):
    stored = [("200", f"1{sign}\x1faА |b Б"), ("700", f"{sign}1\x1faА\x1f1"), ("801", "10\x1faRU")]
    data = iso(stored, leader=b"00000nam0 2200000 i 450 ".replace(b" ", sign.encode()))
    (record,) = rusmarc.read(written(rusmarc.read(data), format=format))
    assert (record.entries(), str(record.leader)) == (stored, data[:24].decode())


@pytest.mark.parametrize("head", ["700 1$a", "700$a", "702 $3123$a", "461 0$12001#$a"])
def test_a_typed_field_that_lacks_an_indicator_is_read_under_a_full_line(head):
    (record,) = fields(f"{FULL}{head}Пушкин".encode())
    assert [tag for tag, _ in record] == ["001", "200", head[:3]]
