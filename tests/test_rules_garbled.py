"""Names that another system garbled, and names that only look so."""

import pytest
from catalogues import record
from fields import codes, fixed
from hypothesis import given, settings
from hypothesis import strategies as st

import rusmarc

NAMES = [
    "700 #1$aГоголь$bН. В.",
    "700 #1$aФёдоров$bИ.$gИван",
    "700 #1$aМамин-Сибиряк$bД. Н.$cписатель$f1852-1912",
    "700 #1$aРерих$bР.",
    "712 02$aРусское географическое общество",
]


def shown(line, stored, page):
    """The line as a program that took one character set for another shows it."""
    return "".join(bytes([b]).decode(page, "ignore") or chr(b) for b in line.encode(stored))


def mended(line, unsafe):
    result = rusmarc.fix(record(line), unsafe, select=["TXT"])
    (heading,) = rusmarc.headings(result.record)
    return "".join(f"${code}{value}" for code, value in heading.subfields)


@pytest.mark.parametrize("page", ["cp1251", "cp1252", "latin-1", "cp866", "koi8-r"])
@pytest.mark.parametrize(
    "line", [*NAMES, "700 #1$aMénard$bÉ.", "700 #1$aDvořák$bA.", "700 #1$aӘхмәтов$bҖ."]
)
def test_utf8_read_as_a_code_page_is_restored_safely(line, page):
    assert mended(shown(line, "utf-8", page), False) == line[6:]


@pytest.mark.parametrize(
    ("stored", "page"),
    [("cp1251", "latin-1"), ("koi8-r", "cp1252"), ("cp1251", "cp866"), ("cp1251", "koi8-r")],
)
@pytest.mark.parametrize("line", NAMES)
def test_wrong_code_page_is_restored_only_on_request(line, stored, page):
    garbled = shown(line, stored, page)
    assert mended(garbled, False) == garbled[6:]
    assert mended(garbled, True) == line[6:]


def test_surname_of_two_letters_is_restored():
    assert mended("700 #1$aËè$bÀ. Â.", True) == "$aЛи$bА. В."


def test_text_encoded_three_times_is_restored():
    twice = shown(shown(NAMES[0], "utf-8", "cp1252"), "utf-8", "cp1252")
    assert mended(twice, True) == NAMES[0][6:]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.from_regex("[А-Я][а-яәөүіїє]{2,9}", fullmatch=True), st.sampled_from(["cp1252", "cp866"]))
def test_any_cyrillic_surname_comes_back(surname, page):
    line = f"700 #1$a{surname}"
    assert mended(line, False) == mended(shown(line, "utf-8", page), False) == line[6:]


@pytest.mark.parametrize(
    ("stored", "meant"),
    [
        ("700 #1$aМ&#x04D9;ликова$bА. С.", "700 #1$aМәликова$bА. С."),
        ("700 #1$aЕники$b&#1240;.", "700 #1$aЕники$bӘ."),
        ("700 #1$aM&eacute;rim&#233;e$bP.", "700 #1$aMérimée$bP."),
        ("712 02$aSmith &amp; Sons", "712 02$aSmith & Sons"),
        ("712 02$a&quot;Наука&quot;, издательство", '712 02$a"Наука", издательство'),
    ],
)
def test_character_references_become_characters(stored, meant):
    assert fixed(stored, unsafe=False) == meant


@pytest.mark.parametrize(
    "name",
    [
        "Þórðarson", "Jääskeläinen", "Çağlar", "João", "Åström", "Öç", "Гёте", "Сірі", "Дідро",
        "Рєпін", "AT&T; Bell", "R&notes;", "Иванов&#31;b", "«PERÚ»", "Nguyễn", "Сёмин",
    ],
)  # fmt: skip
def test_sound_names_are_left(name):
    assert not {"TXT001", "TXT011", "TXT012"} & {*codes(f"700 #1$a{name}$bА.")}
