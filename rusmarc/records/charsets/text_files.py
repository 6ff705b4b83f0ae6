"""The encoding of a file that a person saved from Notepad or Excel."""

import codecs

from rusmarc.records.charsets.detection import CYRILLIC_PAGES, detect

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


def decode_text(data: bytes, encoding: str | None = None, errors: str = "strict") -> str:
    """A user's text file as text, less its byte order mark. The mark outranks `encoding`."""
    return data.decode(text_encoding(data, encoding), errors).removeprefix("\ufeff")


def text_encoding(data: bytes, given: str | None = None) -> str:
    """What the byte order mark names, or UTF-16, or `given`, or UTF-8, or a Cyrillic code page.

    The data may be only the start of a file that is too large to read at once.
    """
    if known := byte_order_mark(data)[1] or unmarked_utf16(data) or given:
        return known
    if data.isascii() or detect(data, None) == "utf-8":
        return "utf-8"
    page = detect(data, "cp1251")
    return page if page and page in CYRILLIC_PAGES else "cp1251"


def byte_order_mark(data: bytes) -> tuple[bytes, str | None]:
    """The mark that the data starts with, if any, and the encoding that it names."""
    return next((pair for pair in _MARKS.items() if data.startswith(pair[0])), (b"", None))


def unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16 every other byte of Latin or Cyrillic text is 0 or 4."""
    even, odd = (half.count(0) + half.count(4) for half in (data[:400:2], data[1:400:2]))
    if max(even, odd) < min(len(data), 400) * 0.4 or min(even, odd) * 8 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def is_wide(encoding: str | None) -> bool:
    """Whether this is UTF-16 or UTF-32, in which even ASCII takes several bytes."""
    return bool(encoding and encoding.startswith(("utf-16", "utf-32")))
