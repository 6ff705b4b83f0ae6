"""Tells a file's format from its first bytes, or what else the file seems to be."""

import re

from rusmarc.messages import Message
from rusmarc.records.formats.table import MODULES, format_named

# The control record: MFN 0, the next MFN, and the next free place; of ИРБИС64, then of ИРБИС32.
_MASTER_FILE = rb"(?s)\0{4}(?!\0{4})(?:\0...(?!\0{4})....\0\0\0|...\0(?!\0{4})...\0..\0\0)"
_SIGNATURES = {
    rb"%PDF": Message("a PDF document", "документ PDF"),
    rb"PK\x03\x04": Message(
        "an Office document, or a ZIP archive inside another archive or a pipe (unpack it first)",
        "документ Office либо архив ZIP в другом архиве или на стандартном вводе (сначала "
        "распакуйте его)",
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
_IRBIS_DATABASE = Message(
    "{file}: this is part of an ИРБИС database, not an export. In АРМ «Администратор» or "
    "«Каталогизатор», export the records as ISO 2709 or as text, and give that file.",
    "{file}: это часть базы данных ИРБИС, а не выгрузка. Экспортируйте записи в АРМ "
    "«Администратор» или «Каталогизатор» в формате ISO 2709 или в текстовом формате и укажите "
    "полученный файл.",
)
_EMPTY = Message("{file}: the file is empty.", "{file}: файл пуст.")
_FOREIGN = Message(
    "{file}: no records were found. It seems to be {what}.",
    "{file}: записи не найдены. Похоже, это {what}.",
)


def format_of(data: bytes) -> str | None:
    """The name of the module that reads a file which starts with this data."""
    if any(re.match(signature, data) for signature in (*_SIGNATURES, _MASTER_FILE)):
        return None
    modules = dict.fromkeys(MODULES.values())
    sure = (name for name in modules if format_named(name).recognises(data))
    likely = (name for name in modules if format_named(name).resembles(data))
    return next(sure, None) or next(likely, None)


def refusal(file: str, data: bytes) -> Message:
    """What to say of a file that starts with this data and holds no records."""
    if not data.strip(b" \t\r\n\x1a"):
        return _EMPTY.fill(file=file)
    if re.match(_MASTER_FILE, data) or file.lower().endswith((".mst", ".xrf")):
        return _IRBIS_DATABASE.fill(file=file)
    kinds = (_SIGNATURES | _NO_RECORDS).items()
    what = next((name for pattern, name in kinds if re.match(pattern, data[:2000])), _TEXT)
    return _FOREIGN.fill(file=file, what=what)
