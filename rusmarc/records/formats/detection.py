"""Tells a file's format and layout from its first bytes, whatever its name."""

import re
from contextlib import suppress

from rusmarc.messages import ConfigError, Message
from rusmarc.records.charsets.code_pages import encoding_name
from rusmarc.records.charsets.detection import detect
from rusmarc.records.charsets.text_files import is_wide
from rusmarc.records.formats import iso2709
from rusmarc.records.formats.table import splitter
from rusmarc.records.layout import Layout, Notes, Span

_SIGNATURES = {
    rb"%PDF": Message("a PDF document", "документ PDF"),
    rb"PK\x03\x04": Message(
        "a ZIP archive (unpack it first) or an Office document",
        "архив ZIP (сначала распакуйте его) или документ Office",
    ),
    rb"Rar!|7z\xbc\xaf|BZh\d|\xfd7zXZ|\x1f\x8b|\x28\xb5\x2f\xfd|(?s:.{257})ustar": Message(
        "an archive (unpack it first)", "архив (сначала распакуйте его)"
    ),
    rb"\xd0\xcf\x11\xe0|\{\\rtf": Message("a Word or Excel document", "документ Word или Excel"),
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\x00": Message("a picture", "изображение"),
    rb"SQLite format": Message("an SQLite database", "база данных SQLite"),
}
_NO_RECORDS = {
    rb"(?is)\s*(?:<\?xml.*?>\s*)?<(?:!doctype\s+)?html": Message("a web page", "веб-страница"),
    rb"(?s)\s*<.*?(?:OAI-PMH|searchRetrieveResponse)": Message(
        "an OAI-PMH or SRU reply that holds no MARC records",
        "ответ OAI-PMH или SRU без записей MARC",
    ),
    rb"\s*<": Message("XML that holds no MARC records", "XML без записей MARC"),
    rb"\s*[\[{]": Message(
        "JSON that holds no MARC-in-JSON records", "JSON без записей в формате MARC-in-JSON"
    ),
    rb"\d{5}[a-z0-9 ]{7}\d{5}": Message(
        "ISO 2709 that has lost its terminators", "ISO 2709 без разделителей полей и записей"
    ),
    rb"[^\x00]*\x00": Message("binary data", "двоичные данные"),
    rb"[^\n]*[;,\t][^\n]*\n[^\n]*[;,\t]": Message(
        "a table, or other text with no MARC fields", "таблица или другой текст без полей MARC"
    ),
}
_TEXT = Message("text with no MARC fields", "текст без полей MARC")
_EMPTY = Message("{file}: the file is empty.", "{file}: файл пуст.")
_FOREIGN = Message(
    "{file}: no records were found. It seems to be {what}.",
    "{file}: записи не найдены. Похоже, это {what}.",
)
_ODD_LEADER = re.compile(rb"\s*\d{5}[^\r\n\x1e]{10,22}\d{12}")
_PROLOG = r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)*+"
_ROOT = re.compile(rf"(?s){_PROLOG}<([\w.:-]+)[^<>]*>")


def format_of(data: bytes) -> str | None:
    """The family of formats that a file which opens so belongs to."""
    if any(re.match(signature, data) for signature in _SIGNATURES):
        return None
    opening = data.lstrip()[:1]
    framed = opening != b"<" and b"\x1e" in data
    if framed and (_ODD_LEADER.match(data) or iso2709.START.search(data)):
        return "iso2709"
    from rusmarc.records.formats import irbis as irbis_text
    from rusmarc.records.formats import lines
    from rusmarc.records.formats import marc_json as json_text

    if opening == b"<" or re.search(rb"<\?xml\s|<(?:\w+:)?(?:collection|record)[\s>]", data[:2000]):
        return "xml"
    if json_text.START.search(data):
        return "json"
    if irbis_text.START.search(data) or re.match(rb"\s*#\d{1,5}: ", data):
        return "irbis"
    if any(map(lines.is_field, data.splitlines())):
        return "lines"
    return "iso2709" if iso2709.START.search(data) and b"\x1f" in data else None


def refusal(file: str, data: bytes) -> Message:
    """What to say of a file that opens so and holds no records."""
    if not data.strip(b" \t\r\n\x1a"):
        return _EMPTY.fill(file=file)
    kinds = (_SIGNATURES | _NO_RECORDS).items()
    what = next((name for pattern, name in kinds if re.match(pattern, data[:2000])), _TEXT)
    return _FOREIGN.fill(file=file, what=what)


def layout_of(family: str, data: bytes, final: bool, encoding: str | None) -> Layout:
    """The layout of a file that opens so. `encoding` is given if it is known already."""
    if family == "iso2709":
        return Layout(family, encoding or detect(data[: data.rfind(b"\x1e") + 1], None))
    spans = splitter(family)(data, final, Notes())[0]
    sample = data if final else data[: spans[-1][1] if spans else 0]
    encoding = encoding or _text_encoding(sample, family)
    line_end = re.search(rb"\r\n|\n|\r", data)
    newline = line_end[0].decode() if line_end else "\n"
    head, record, between, tail = (
        part.decode(encoding or "utf-8", "replace") for part in _around(data, spans, final)
    )
    layout = Layout(family, encoding, newline=newline)
    if family == "xml":
        return _xml_layout(layout, head, record, between, tail)
    if family == "json":
        if not head.strip():
            return layout._replace(format="jsonl", between=newline, tail=newline)
        closer = b"]" if head.rstrip().endswith("[") else b""
        head = head if head.strip() == "[" else "[" + newline
        between = between if between.strip() == "," else "," + newline
        tail = tail if tail.strip() == "]" else f"{newline}]{newline}"
        return layout._replace(head=head, between=between, tail=tail, closer=closer)
    usual = newline * (2 if family == "lines" else 1)
    return layout._replace(between=between if between.isspace() else usual, tail=newline)


def _around(data: bytes, spans: list[Span], final: bool) -> tuple[bytes, bytes, bytes, bytes]:
    """What stands before the first record, that record, and what follows it and the last."""
    start, end = spans[0] if spans else (len(data), len(data))
    between = data[end : spans[1][0]] if len(spans) > 1 else b""
    return data[:start], data[start:end], between, data[spans[-1][1] :] if final and spans else b""


def _text_encoding(data: bytes, family: str) -> str | None:
    found = detect(data, None)
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data)
    if family == "xml" and declared and (found != "utf-8"):
        # An editor that saves the file in another code page leaves the declaration as it was.
        with suppress(ConfigError):
            name = encoding_name(declared[1].decode())
            if not is_wide(name) and (found is None or name not in ("utf-8", "ascii")):
                return detect(data, name) if name in ("cp1251", "cp866", "koi8-r") else name
    return "cp1252" if found == "iso5426" and family != "lines" else found


def _xml_layout(layout: Layout, head: str, record: str, between: str, tail: str) -> Layout:
    from rusmarc.records.formats.xml import reading as xml_reading
    from rusmarc.records.formats.xml import writing as xml_writing

    format = xml_writing.dialect(xml_reading.unpacked(record), head)
    root = _ROOT.match(head)
    layout = layout._replace(format=format, closer=f"</{root[1]}".encode() if root else b"")
    if root and re.fullmatch(_PROLOG, head[root.end() :], re.DOTALL) and record.startswith("<"):
        closing = f"</{root[1]}>"
        tail = tail if tail.strip() == closing else layout.newline + closing + layout.newline
        between = between if between.isspace() else head[len(head.rstrip()) :]
        return layout._replace(head=head, between=between, tail=tail)
    if not between and not tail.strip() and re.fullmatch(_PROLOG, head, re.DOTALL):
        return layout._replace(head=head, tail=tail)  # a lone record is the whole document
    plain = xml_writing.collection(format, layout.encoding or "utf-8")
    return plain._replace(encoding=layout.encoding, closer=layout.closer, wrapped=True)
