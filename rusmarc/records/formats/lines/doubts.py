"""Signs that a record's fields would be misread. Such a record is refused.

A true value may look the same. A changed field is then written with one character escaped.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rusmarc.messages import Message

_RUN_TOGETHER = Message(
    "another field seems to start inside a line, at “{text}”; give each field a line of its own",
    "похоже, внутри строки начинается другое поле: «{text}»; "
    "каждое поле должно начинаться с новой строки",
)
_ODD_HEAD = Message(
    "the indicators cannot be told from the signs around them in “{line}”",
    "в строке «{line}» не удается отделить индикаторы от окружающих знаков",
)
ODD_MARKERS = Message(
    "it is not clear how subfields are marked in “{line}”; mark each as $a",
    "неясно, как обозначены подполя в строке «{line}»; обозначьте каждое по образцу $a",
)
_MONEY = Message(
    "“{text}” may be a price or a subfield; write a dollar sign as {dollar}",
    "«{text}» может быть и ценой, и подполем; знак доллара записывается как {dollar}",
)
_LOST_EMBEDDED = Message(
    "“{line}” ends in an empty $1, so the next line may be its embedded field; join the two",
    "поле «{line}» заканчивается пустым $1, и следующая строка может быть встроенным полем; "
    "соедините эти строки",
)
_MARKUP = Message(
    "lines such as “{line}” end in HTML tags; copy the page's text, not its source",
    "строки (например, «{line}») заканчиваются тегами HTML; "
    "скопируйте текст страницы, а не ее исходный код",
)
_TAG_REPEATED = Message(
    "“{line}” may be a subfield of the field above it; give a field's tag once",
    "возможно, «{line}» — подполе предыдущего поля; метка поля указывается один раз",
)
_TWO_RECORDS = Message(
    "two records seem to run together, the second from “{line}” or above; "
    "put a blank line between them",
    "похоже, две записи слились: строка «{line}» относится уже ко второй; "
    "разделите записи пустой строкой",
)

# A tag, indicators and a subfield. Where no mark stands for a blank, it could as well be the
# numbers that end a value, so only the commonest tags count.
_FIELD_START = re.compile(
    r"(?<!\d)(?:\d{3}:?[ \t\xa0]{0,2}"
    r"(?:[#\\][ \t]?[#\\\d]|\d[ \t]?[#\\]|(?<=\s)(?:_[_\d]|\d_)|\[.{2}\])"
    r"\s{0,2}(?:\$\$?|[|‡ǂ])[a-z0-9]"
    r"|(?<=\s)(?:101|200|225|5[01]0|60[0-7]|610|7[0-2][0-2]|801):?[ \t\xa0]{1,3}[012](?:\s?[012])?"
    r"\s{0,3}(?:\$\$?|[|‡ǂ])[a3]|(?<=\s)005:?\s{1,3}\d{14})"
)
# A far quicker search, which most fields fail.
_NUMBER = re.compile(r"[0-9][0-9][0-9][:\s#\\\[]|[0-9]#|[0-9]\\").search
_EMBEDS = re.compile(r"[$|‡ǂ_]\s?[1lI]\s*$")
_IN_CONTROL = re.compile(r"\s*=?00\d.*?\s(\d{3})[\s:][\s\d#_]{0,5}[$|‡ǂ][a-z]")
_TAG = r"\s*(?!00)\d{3}"
# A code and the start of its value, as against a Latin word or a price.
_CODE = r"(?:[a-z](?![a-z])|(?<=\s.)[2-9](?=\s\S)(?<!d \$.)|4\d{3}\b|[23][A-Za-z])"
_BLIND = r"\u200b-\u200f\u202a-\u202e"
# Each group is the character whose escape takes the doubt away.
_IN_FIELD = (
    # `200 | 1# | $a`, `200 1# "$a`
    (
        rf"{_TAG}(?=[^$]{{0,14}}\$[a-z0-9])(?=(?:\s*[^\s$]){{3}})(?![^${{]*[^\W\d_])"
        rf"[\s\d#_\\:]*+([|;,\"'\[({_BLIND}])",
        _ODD_HEAD,
    ),
    # `700 #1^a`, or a code in a cell of its own
    (
        rf"{_TAG}(?! .. _)[\s\d#_]{{0,6}}?([\^▼¶§¤@]|(?<=\s)_|\t(?=[a-z]\t))[a-z](?!.*[$‡ǂ])",
        ODD_MARKERS,
    ),
    # Koha's `_b`, without the indent that marks it
    (rf"{_TAG} .. _\w(?s:.*?)(?<!\s{{7}})\s(_)[a-z0-9]", ODD_MARKERS),
    # A bar that is spaced unlike the first one, or has a Cyrillic code
    (
        r"\s*(?!00|1|856)\d{3}[\s\d#_]{0,8}\|\w\s(?s:.*?)"
        r"((?<=[^\s|])\|(?=[a-z] )|(?<=\s)\|(?=[асеорху] |[a-z][A-Z]|4\d{3}))",
        ODD_MARKERS,
    ),
    # `$a Пушкин |b А. С.`, or the other way round. In coded data and addresses a bar is text.
    (
        r"\s*(?!00|1|856)\d{3}[^$|‡ǂ]{0,9}[$‡ǂ](?s:.*?)"
        rf"(?<!\|)(\|){_CODE}(?![^\s$]{{0,40}}\|(?![a-z0-9]))",
        ODD_MARKERS,
    ),
    (rf"{_TAG}[^$|‡ǂ]{{0,9}}[$|]\w(?s:.*?)([‡ǂ])[a-z0-9]", ODD_MARKERS),
    (rf"{_TAG}[^$|‡ǂ]{{0,9}}(?!\|\d\s?\$)[|‡ǂ][a-z0-9](?s:.*?)(?<!US)(\$){_CODE}", ODD_MARKERS),
    # `$a:` in this field but not in the others
    (rf"{_TAG}[^$]{{0,8}}\$[a-z0-9](:)[^$]*(?:\$[a-z0-9]:[^$]*)+$", ODD_MARKERS),
    # `за $100`, `US$380`
    (r"\s*(?:200|3\d\d) ..\$[a-z]\S.*?( )\$\d+(?:[ ,.]|$)", _MONEY),
    (r"\s*010 ..(?!\$\$)(?=\$).*\$d[^$]*?(U)S\$\d", _MONEY),
)
_FIELD_DOUBTS = [(re.compile(pattern), cause) for pattern, cause in _IN_FIELD]
_ANY_IN_FIELD = re.compile("|".join(pattern for pattern, _ in _IN_FIELD))
_OPEN_EMBEDDED = re.compile(r"\s*(?!00)\d{3}.*[$|‡ǂ](1)\s*$", re.S)
_HTML_END = re.compile(r"(?i)(<)(?:br ?/?|/(?:p|div|td|tr|li|span))>\s*$")
_LONE_SUBFIELD = re.compile(r"\s*(200|7\d\d)\s*\$([a-z0-9])[^$]*$")


class Doubt(NamedTuple):
    cause: Message
    field: int
    at: int  # the character to escape


def first_doubt(fields: Sequence[str]) -> Doubt | None:
    """`fields` are a record's leader, if it has one, and its fields, with wrapped lines joined."""
    for cause, number, at in _doubts(fields):
        field = fields[number]
        line, text = (" ".join(field[start : start + 30].split()) for start in (0, at))
        return Doubt(cause.fill(line=line, text=text, dollar="{dollar}"), number, at)
    return None


def escaped_doubts(fields: Sequence[str]) -> list[str]:
    """Fields that are about to be written, spelt so that they raise no doubt."""
    found = list(fields)
    while (doubt := first_doubt(found)) and (text := found[doubt.field])[doubt.at] not in "{}":
        escape = f"{{U+{ord(text[doubt.at]):04X}}}"
        found[doubt.field] = text[: doubt.at] + escape + text[doubt.at + 1 :]
        if sum(map(len, found)) > 9 * sum(map(len, fields)):
            break  # it cannot be spelt, as the writer's check will find
    return found


def _doubts(fields: Sequence[str]) -> Iterator[Doubt]:
    for number, field in enumerate(fields):
        start = len(field) - len(field.lstrip(" \t=")) + 3
        for found in _FIELD_START.finditer(field, start) if _NUMBER(field, start) else ():
            if not _EMBEDS.search(field[max(found.start() - 9, 0) : found.start()]):
                yield Doubt(_RUN_TOGETHER, number, found.start())
        if inner := _IN_CONTROL.match(field):
            yield Doubt(_RUN_TOGETHER, number, inner.start(1))
        if _ANY_IN_FIELD.match(field):
            for pattern, cause in _FIELD_DOUBTS:
                if sign := pattern.match(field):
                    yield Doubt(cause, number, sign.start(1))
    yield from _between_fields(fields)


def _between_fields(fields: Sequence[str]) -> Iterator[Doubt]:
    for number, (field, below) in enumerate(pairwise(fields)):
        if found := _OPEN_EMBEDDED.match(field):
            yield Doubt(_LOST_EMBEDDED, number, found.start(1))
        if number < 2 and (found := _HTML_END.search(field)) and _HTML_END.search(below):
            yield Doubt(_MARKUP, number, found.start(1))
        first = _LONE_SUBFIELD.match(field)
        found = first and _LONE_SUBFIELD.match(below)
        if first and found and first[1] == found[1] and found[2] not in ("a", first[2]):
            yield Doubt(_TAG_REPEATED, number + 1, found.start(2))


def second_record(fields: Sequence[str], tags: Sequence[str]) -> Message | None:
    """For fields under no leader and no opening 001, where nothing else would part two records."""
    if tags[0] != "001" and tags.count("200") > 1:
        first = tags.index("200")
        second = tags.index("200", first + 1)
        if any(tag < "200" or tag >= "600" for tag in tags[first:second]):
            return _TWO_RECORDS.fill(line=" ".join(fields[second][:30].split()))
    return None
