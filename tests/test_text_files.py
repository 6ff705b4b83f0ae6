"""Settings, lists and sheets are read however Notepad or Excel saved them."""

import pytest

from rusmarc.records.charsets.text_files import decode_text

TEXT = '[abbreviations]\r\n"ЦГБ" = "Центральная городская библиотека"\r\n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866"]
)
def test_text_is_read_in_the_encoding_it_was_saved_in(encoding):
    assert decode_text(TEXT.encode(encoding)) == TEXT


@pytest.mark.parametrize(("text", "page"), [("", "utf-8"), ("a = 'ә'", "utf-8"), ("г.", "cp1251")])
def test_a_letter_or_none_is_enough(text, page):
    assert decode_text(text.encode(page)) == text


def test_a_byte_order_mark_outranks_the_named_encoding():
    assert decode_text(TEXT.encode("utf-8-sig"), "koi8-r") == TEXT
    assert decode_text("ЦГБ".encode("koi8-r"), "koi8-r") == "ЦГБ"
