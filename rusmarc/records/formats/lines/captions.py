"""Tells a title or a footer from the wrapped end of the field above it."""

import re

from rusmarc.records.charsets.detection import detect
from rusmarc.records.formats.lines.numbers import SUBFIELD
from rusmarc.records.formats.lines.wrapping import NARROWEST, is_full

# A ruled line. A dash or a piece of a frame is UTF-8, or else one byte many times over.
RAW_RULE = (
    rb"(?:[-=*_\s]*+|(?:[-=*_~+\s]|\xe2\x80[\x93-\x95]|\xe2[\x94\x95].){4,}+"
    rb"|\s*(?:\x96{4,}|\x97{4,}|\xc4{9,}|\xcd{9,})\s*)"
)
_RULE = re.compile(RAW_RULE)
_PAGE_NUMBER = re.compile(
    r"\s*(?:(?:Страница|Стр\.|Page) ?\d+(?P<of> ?(?:из|of|/) ?\d+)?|[-–—] ?\d+ ?[-–—])\s*"
)
_LONGEST = 200
_PAGES = ("utf-8", "cp1251", "cp866", "koi8-r")
# What programs print above and below records. It is never the end of a wrapped field.
_CAPTION = re.compile(
    r"(?:Итого|Всего|Найдено|Выгружено|Разом|Усього|Всього|Знайдено|Total|Exported)\b.{0,30}\d"
    r"|(?:Запис[ьи]?|Записей|Документ|Страница|Records?|Page|MFN)[\s:№#=]*\d(?!\d{3} ?г)"
    r"|Конец (?:файла|списка|выгрузки|отч[её]та|записи)|End of (?:file|list|report|record)"
    r"|\d+ (?:запис(?:ь|и|ей|ів)|records?|rows?)(?: \w+)?\W*$|# |[-=*]{3}"
    r"|(?:\w+ ){1,2}(?:записей|записів|records|hits)\s*[:=–—-]\s*\d+\W*$"
    r"|(?:Дата|Время|Date) (?:печати|выгрузки|формирования|printed)|(?:Выгрузка|Экспорт) заверш"
    r"|Powered by |(?:\[.*\])?Record type: |nextResultSetPosition|Elapsed: |Z>|(?:SYS|FMT)\s",
    re.IGNORECASE,
)
# A link, a copyright, a menu, a page number, a day or a time. Only a note goes on so.
_PAGE_TEXT = re.compile(
    r"https?://|www\.|©|.* \| |[<«←]+ ?Назад|(?:Назад|Вернуться|Закрыть|Печать|Наверх|Back to)\b"
    r"|(?:Конец|Кінець|End|END|EOF)\W*$|Стр\. ?\d|[-–—] ?\d+ ?[-–—]\s*$"
    r"|[A-ZА-ЯЁІЇЄ].* (?:\d\d\.\d\d\.\d{4}|\d{4}-\d\d-\d\d|\d\d:\d\d)\b"
)
# A label and its value, or a record's number. A subject may go on so too.
_LABEL = re.compile(r"[A-ZА-ЯЁІЇЄ][^\W\d_]+(?: [^\W\d_]+){0,2}: \S|\d{1,3}[.)]$")
# The name of a library or a catalogue, or a bare page number.
_PHRASE = re.compile(r"[A-ZА-ЯЁІЇЄ]\S* +\S|\d+\s*$")
_SMALL = re.compile(r"\s*[а-яёіїє]")
_UNFINISHED = re.compile(r"(?:[,:;(«/=]|[$|‡ǂ]\w)\s*$")
_LAST_SUBFIELD = re.compile(r"(?s).*[$|‡ǂ]([a-z0-9])\s*(.*?)\s*$")
_INITIAL = r"[^\W\d_]{1,3}\."
# By tag and code, the values that are complete: codes, dates and numbers, and a person's initials.
_COMPLETE = re.compile(
    r"7..4 \d{3}|[67]..3 \S+|6..2 \S+|70.f \d{3,4}\s?[-–]\s?\d{3,4}\W*"
    r"|801[acg2] \w+|856u \S+\.(?:pdf|html?)"
)
_INITIALS = re.compile(rf"70.b (?:{_INITIAL}[\s-]*)+")
_MORE_INITIALS = re.compile(rf"(?:-?{_INITIAL}\s*|[^\W\d_]{{1,4}}['’]?(?:\s+|$))++")
_OF_A_NAME = re.compile(r"70.[ag] .*")


def is_caption(line: bytes, tag: bytes, above: bytes) -> bool:
    """Whether a line with no tag is no part of a record. `above` is the last field."""
    if len(line) > _LONGEST:
        return False
    if b"$" not in line and any(_CAPTION.match(line.decode(page, "replace")) for page in _PAGES):
        return not (is_note(tag) and starts_small(line, above) and not _counts_records(line))
    # An indented line is wrapped, and a note may go on with anything.
    if tag[:1] not in (b"6", b"7", b"8", b"9") or is_note(tag) or line[:1].isspace():
        return False
    page = detect(above + b" " + line, None) or "utf-8"
    return _stands_apart(line.decode(page, "replace"), tag.decode(), above.decode(page, "replace"))


def may_be_footer(line: str, tag: str, above: str, width: int) -> bool:
    """Of a line inside a record. `above` is the last line of a field, on a page of this width."""
    if is_note(tag.encode()) or line[0].isspace() or _SMALL.match(line) or above.endswith("-"):
        return False
    if len(line) > _LONGEST or SUBFIELD.search(line) or _UNFINISHED.search(above[-9:]):
        return False
    had_room = not is_full(above, line, width)
    if tag < "600" and not had_room:  # a title may go on with anything
        return False
    if tag[0] == "6" and had_room and width > NARROWEST and _PHRASE.match(line):
        return True
    return bool(_CAPTION.match(line) or _LABEL.match(line) or _stands_apart(line, tag, above))


def reads_as_footer(line: str) -> bool:
    """Whether a line could be no part of a record, whatever stands above it."""
    return len(line) <= _LONGEST and _stands_apart(line, "999", "")


def is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line.replace("\xa0", " ").encode(errors="replace")))


def is_page_number(line: str, is_apart: bool) -> bool:
    """Unless it stands apart from the field above, `Стр. 5` could be the end of its text."""
    found = _PAGE_NUMBER.fullmatch(line)
    return bool(found and (is_apart or found["of"]))


def starts_small(line: bytes, above: bytes) -> bool:
    """Whether a line starts with a small Cyrillic letter, as no title or footer would."""
    if line.isascii() or len(line) > _LONGEST:
        return False
    text = line.decode(detect(above + b" " + line, None) or "utf-8", "replace")
    return bool(_SMALL.match(text))


def is_note(tag: bytes) -> bool:
    return tag[:1] == b"3" or tag == b"830"


def _counts_records(line: bytes) -> bool:
    return any(re.search("запис|итого", line.decode(page, "replace")) for page in _PAGES)


def _stands_apart(line: str, tag: str, above: str) -> bool:
    if SUBFIELD.search(line) or _UNFINISHED.search(above):
        return False
    if _PAGE_TEXT.match(line):
        return True
    if _LABEL.match(line) and (tag >= "700" or len(above) + len(line.split()[0]) < NARROWEST):
        return True
    if not (last := _LAST_SUBFIELD.match(above)):
        return False
    subfield, words = f"{tag}{last[1]} {last[2]}", line.split()
    if _INITIALS.fullmatch(subfield):
        return line[0].isupper() and len(words) > 1 and not _MORE_INITIALS.fullmatch(line)
    if _OF_A_NAME.fullmatch(subfield):  # Иван / Иванович, but not Иван / Список новых книг
        return line[0].isupper() and any(len(word) > 4 and word.islower() for word in words)
    return line[0].isupper() and bool(_COMPLETE.fullmatch(subfield))
