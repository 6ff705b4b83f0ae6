"""A file of line text that was cut at a fixed width is judged as a whole."""

import io
import textwrap

import pytest
from test_accounting import SPACING, outcome
from test_records_reading import fields

import rusmarc
from rusmarc.records import input_file


def catalogue(size=40, initials="А. С."):
    """Each record's lines break in another place."""
    return "".join(
        f"001 r{number}\n"
        f"100 ##$a19981005d1998    u  y0rusy0189    ca  \n"
        f"200 1#$aТом {'I' * (number % 40)}. Повести покойного Белкина за 100 лет$fА. Пушкин\n"
        f"461 #0$1001{'7' * (number % 40)}$12001#$aСобрание сочинений$v1941$1700#1$aПушкин\n"
        f"700 #1$aПушкин$b{initials}$gАлександр Сергеевич$f1799-1837$4070\n"
        f"801 #0$aRU$b{'4' * (number % 40)}$c20071107$gpsbo\n\n"
        for number in range(size)
    )


def cut(text, width):
    lines = text.split("\n")
    return "\n".join(
        "\n".join(line[at : at + width] for at in range(0, len(line), width)) for line in lines
    )


@pytest.mark.parametrize(("page", "newline"), [("utf-8", "\n"), ("cp1251", "\r\n")])
@pytest.mark.parametrize("width", [40, 45, 53, 61, 80])
def test_a_cut_file_is_read_and_fixed_at_its_width(width, page, newline):
    right, wrong = (
        cut(catalogue(initials=each), width).replace("\n", newline).encode(page)
        for each in ("А. С.", "А.С.")
    )
    assert fields(right) == fields(catalogue().encode())
    summary, out, *_ = outcome(rusmarc.fix_files, wrong, settings=SPACING)
    assert (summary.status, out) == (0, right)


def test_a_width_in_bytes_misreads_nothing():
    lines = catalogue(initials="A. S.").replace("Пушкин", "Pushkin").encode().split(b"\n")
    data = b"\n".join(
        b"\n".join(line[at : at + 61] for at in range(0, len(line), 61)) for line in lines
    )
    found, right = fields(data, on_error=lambda _: None), fields(b"\n".join(lines))
    assert found and all(record in right for record in found)


@pytest.mark.parametrize("jobs", [1, 2])
def test_every_block_is_read_at_the_width_of_the_first(jobs):
    text, out = catalogue(1500), io.BytesIO()
    data = cut(text, 61).encode()
    assert len(data) > 2 * input_file.CHUNK
    assert rusmarc.convert_files(data, out, to="json", jobs=jobs).status == 0
    assert fields(out.getvalue()) == fields(text.encode())


def test_records_that_leave_a_cut_file_are_whole():
    out = io.BytesIO()
    rusmarc.write(rusmarc.read(cut(catalogue(), 61).encode()), out)
    assert out.getvalue().decode().strip() == catalogue().strip()


@pytest.mark.parametrize("justified", [False, True])
@pytest.mark.parametrize("width", [61, 72, 80])
def test_wrapped_text_is_not_taken_for_cut(width, justified):
    words = "Повести покойного Ивана Петровича Белкина, изданные Александром Пушкиным " * 3
    lines = [f"330 ##$aТом {'I' * number} {words.strip()}" for number in range(1, 40)]
    records = []
    for line in lines:
        *full, last = textwrap.wrap(line, width)
        if justified:
            full = [(" " * (width - len(each) + 1)).join(each.rsplit(" ", 1)) for each in full]
        records.append("\n".join([*full, last]))
    found = fields("\n\n".join(records).encode(), on_error=lambda _: None)
    texts = {" ".join(record[0][1][4:].split()) for record in found}
    assert texts <= {line[8:] for line in lines}
    assert justified or len(found) == len(lines)


def test_a_run_too_long_for_a_wrapped_line_is_rejected():
    note = "330 ##$aПовести покойного Ивана Петровича Белкина, изданные Пушкиным в году"
    lines = [f"090 00$e{f'15412{number};' * 12}" for number in range(3)]
    lines += [f"{note} {number}" for number in range(3)]
    errors = []
    text = "\n\n".join(f"001 a\n{textwrap.fill(line, 60)}" for line in lines)
    assert len(fields(text.encode(), on_error=errors.append)) == len(errors) == 3


@pytest.mark.parametrize("title", ["Лес", "Повести покойного Ивана Петровича Белкина"])
@pytest.mark.parametrize("footer", ["Экземпляры: ЧЗ({})", "http://opac.example.org/{}", "{}."])
def test_a_footer_under_a_last_field_of_one_length_is_no_cut(footer, title):
    records = [
        f"001 r\n200 1#$a{title}\n801 #0$aRU$bНБ ТПУ$gpsbo$c200711{n}" for n in range(10, 30)
    ]
    text = "".join(f"{record}\n{footer.format(n)}\n\n" for n, record in enumerate(records))
    assert fields(text.encode()) == fields("\n\n".join(records).encode())


def test_a_wrapped_record_in_a_cut_file_loses_no_blank():
    line = "200 1#$aЖизнеописание святителя Павла Тобольского и чудеса от"
    wrapped = f"001 w\n{line}\nсвятых мощей, собранные и изданные при кафедральном\nблагочинии\n"
    errors = []
    found = fields((cut(catalogue(), len(line)) + wrapped).encode(), on_error=errors.append)
    assert (found, [error.id for error in errors]) == (fields(catalogue().encode()), ["w"])


def test_a_few_cuts_that_show_nothing_are_not_read_as_blanks():
    text = "".join(f"001 r\n899 ##$aЧитальный зал$x{'12345' * 12}{n}\n\n" for n in range(3))
    errors = []
    assert not fields(cut(text, 80).encode(), on_error=errors.append) and len(errors) == 3


def test_fix_does_not_cut_a_record_that_came_whole():
    right, wrong = (
        (cut(catalogue(), 61) + catalogue(2, each)).encode() for each in ("А. С.", "А.С.")
    )
    assert outcome(rusmarc.fix_files, wrong, settings=SPACING)[1] == right


def test_lines_padded_to_one_width_are_not_cut():
    # The last note fills its line, and its closing bracket looks like the rest of a cut one.
    notes = [f"300 ##$aТом {'I' * size}\nиздан в столице" for size in range(1, 5)]
    notes += [f"300 ##$aТом ({'I' * 27}\n)"]
    text = "".join(f"001 r\n{note}\n700  1 $a А\n\n" for note in notes)
    found = fields("\n".join(line.ljust(40) for line in text.split("\n")).encode())
    assert [[tag for tag, _ in record] for record in found] == [["001", "300", "700"]] * 5
