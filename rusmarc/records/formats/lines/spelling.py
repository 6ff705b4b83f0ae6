"""One field of line text: what it holds, in whichever spelling.

A field's text has a line end before each subfield that starts a line, and no other.
"""

import re
from typing import NamedTuple

from rusmarc.records.field import DELIMITER
from rusmarc.records.formats.lines.delimiters import with_dollars
from rusmarc.records.formats.lines.escapes import (
    unblanked,
    unescaped,
)
from rusmarc.records.layout import Entry, is_control

# `LDR 00000nam0#2200000#i#450#`, `=LDR  00000nam…`, `Маркер: 00000nam…` or a bare leader. The
# group is the leader. This pattern and the next are used on bytes too.
LEADER = (
    r"[ \t]*+(?:=?(?i:LDR|LBL|LAB|leader|marker|000)(?::[ \t]?|\t+|[ \t]{1,2})(?=.{0,9}[a-z]{2})"
    r"|(?:(?i:LDR|leader|000)[^!-~]{1,9}?|[^!-~]{6,40}?:?[ \t]{1,9})??"
    r"(?=[\d#]{5}[a-z][a-z ].{3,5}22.{5}.{0,3}45))(.*)"
)
# The start of a field: `001 `, `700 #1$a`, `700#1 $a`, `700:`, `=700  `, `A01 ##$a`; but not
# `1812год`. The groups are the `=`, the tag and the `:`.
TAG = (
    r"[ \t]*+(=?)(00\d(?=[:\s]|\xc2?\xa0|$)"
    r"|\d{3}(?=:|[\s#_\\]|\xc2?\xa0|[\d#_\\| ]{0,2}[ \t]?\$|[\d#_ ]{0,2}[ \t]?\|[a-z0-9]"
    r"|\[[\d#_ \[\]]{2,5}\][ \t]?\$)"
    r"|[0-9A-Z]{3}(?=:?[ \t][^$]{0,4}\$|[ \t][ \t\d#_]{0,4}\|[a-z])|(?<==)[0-9A-Za-z]{3}(?=  ))(:?)"
)
LEADER_LINE, FIELD_LINE = re.compile(LEADER), re.compile(TAG + "(?s:(.*))")
# The start of nearly every line, which can only be a data field's. It is used on bytes too.
USUAL_HEAD = r"(?!00)[0-9]{3}:? [0-9#_ ]{2} ?\$[a-z0-9]"

# A record as rusmarc or MarcEdit writes it. Its values may look like anything, and are trusted.
AS_WRITTEN = re.compile(
    r"(?:LDR (?:\{[\w+]{4,6}\}|\S){24}(?:[\r\n]{1,2}+"
    r"(?:00\d |=[!-~]{3}  |\d{3} (?![^$\r\n]? |[-.^\d#]{2} [$|‡ǂ]))[^\r\n]*+)++"
    r"|=LDR  (?:\{[\w+]{4,6}\}|.){24}(?:[\r\n]{1,2}+=[!-~]{3}  [^\r\n]*+)++)\s*"
)
# A field that shows its record to have no other delimiter than `$`.
PLAIN_FIELD = re.compile(r"[\r\n]\d{3} [^\s$]{2}\$\w")
SMALL_WORD = re.compile(r"\s*[а-яёіїє]{3}")  # too long for indicators

_SPACE = " \t\xa0\r\n"
EMBEDDED = re.compile(r"1(?!00)\d{3}")
# `$1200 1#`: a blank parts the embedded tag from its indicators.
_EMBEDDED_APART = re.compile(r"1(?!00)\d{3} (?:[#_][#_\d]|\d[#_]) ?")
# All that stands before the first subfield, if that starts with a bar. An indicator may be one too.
_BAR_FIRST = re.compile(
    r"(?!\s*(?!\|[a-z] )(?:\S\s*){0,2}\$)\s*(?:(?:[-.^\d#_\\]|\|(?=[\s#_|]))\s*){0,2}"
    r"(?=\|(?:[a-z0-9]|[A-Z] ))"
)
_MARKS = re.compile(r"\s*(?:\S\s*){0,2}")
_PADDING = re.compile(r".\S?(?:(?<=\S)[ \t\xa0]|$)|.[ ]", re.S)
_CLOSE_CODE = re.compile(r"\S\$[a-z]|\$[a-z]\S|[^\sA-Z]\$\d|\S\$\d[A-Za-z]")  # but not `US$380`
_NEEDS_CARE = re.compile(r"[{\r\n]|[$|]1")  # an escape, a line end or an embedded field
LINE_END = re.compile(r"[\r\n]")
# In coded data (1XX) a blank is a code, and a bar fills an unused place.
_BARS = {
    False: re.compile(r"\|(?=[a-z0-9])"),
    True: re.compile(r"(?<!\|)\|(?=[a-z0-9][^|]*(?:\|[a-z0-9]|$))"),
}
_PADDED_BARS = re.compile(r"(?<=\s)\|(?=[a-zA-Z0-9]\s|[a-z][^\x00-\x7f]|(?<!\|a \|)[a-z0-9]$)")
# Tags whose first indicator is undefined, so that a lone one is the second.
_SECOND_ONLY = re.compile(r"4..|600|70.|74.|79[04]|801")
# In MarcEdit's control fields `\` is a blank, but other programs leave `RU\NLR\5996` unescaped.
_BLANK_IN_NUMBER = re.compile(r"\\{2,}|^\\|\\$")
# A view that gives every field two indicators, even a control field.
MARKS_OF_CONTROL = re.compile(r"(?:[#_]\s*[#_]\s+| {2,4})(?=\S)")


class _Cut(NamedTuple):
    """What follows a data field's tag, cut at its delimiters."""

    separator: str
    head: str
    marks: str  # the indicators, and any text before the first subfield
    subfields: list[str]
    delimiter: str = "$"
    spaced: bool = False  # a blank stands before each delimiter
    padded: bool = False  # and after each code
    loose: bool = False  # laid out for the eye, so that no blank around a value is data


def entry_of(field: re.Match[str], is_plain: bool = False) -> Entry:
    """The tag and content of a match of FIELD_LINE.

    In a record that `is_plain`, spelt just as rusmarc writes it, every blank and bar is data.
    """
    tag, mrk = field[2], bool(field[1])
    if is_control(tag):
        separator, text = separated(field)
        marks = None if mrk or tag >= "006" else MARKS_OF_CONTROL.match(text)
        if marks and not (is_plain and marks[0].isspace()):
            text = text[marks.end() :]
        if mrk and tag in ("001", "003"):
            text = _BLANK_IN_NUMBER.sub(lambda run: " " * len(run[0]), text)
        elif mrk:
            text = text.replace("\\", " ")
        return tag, unescaped(text if separator in ("", " ", "  ") else text.strip(_SPACE), mrk)
    if is_plain:
        head, *subfields = separated(field)[1].split("$")
        cut, mrk = _Cut(" ", head, head, subfields), False
    else:
        if not mrk and (respelt := with_dollars(field[4])):
            field = FIELD_LINE.match(field.string[: field.start(4)] + respelt.text) or field
        cut = cut_of(field)
    parts = [unblanked(cut.marks, 0, mrk)]
    if not cut.spaced and not _NEEDS_CARE.search(field[4]):
        return tag, DELIMITER.join(parts + cut.subfields)
    for at, text in enumerate(cut.subfields, 1):
        if cut.padded and text[1:2] in _SPACE:
            text = text[:1] + text[2:]
        if "\n" in text or "\r" in text:
            text, *more = LINE_END.split(text)  # more, if a line only seemed to start a subfield
            text = " ".join([text, *filter(None, map(str.strip, more))])
            text = text if tag[0] == "1" else text.rstrip(_SPACE)
        elif cut.spaced and at < len(cut.subfields) and text[-1:] in _SPACE:
            text = text[:-1]
        if cut.loose and tag[0] != "1":
            text = text[:1] + text[1:].strip(_SPACE)
        if not (mrk or is_plain) and _EMBEDDED_APART.fullmatch(text):
            text = text[:4] + text[5:7]
        if EMBEDDED.match(text):
            parts.append(unblanked(text.ljust(6) if cut.spaced else text, 4, mrk))
        else:
            parts.append(unescaped(text, mrk))
    return tag, DELIMITER.join(parts)


def reads_as_prose(tag: str, text: str, above: str = "999") -> bool:
    """Whether three digits are a number, as in `500 экз.`, and no tag after the tag `above`."""
    word = re.match(r"\s*([^\W\d_]+)([^\w$]?)", text)
    if not word or tag == "001":
        return False
    is_latin, is_small = word[1].isascii(), word[1].islower()
    if is_control(tag):
        return is_small and not is_latin
    if not is_small:  # `700 Пушкин` is a field that lacks its $a
        return not is_latin and tag < min(above, "500") and len(word[1]) > 2
    if re.match(r"\s*(?:[^\s.]\s*){0,3}\$", text):
        return False  # letters for indicators
    return not is_latin or bool(word[2])


def trailing(text: str) -> str:
    return text[len(text.rstrip(_SPACE)) :]


def separated(field: re.Match[str]) -> tuple[str, str]:
    """The blank that follows the tag, and the rest."""
    rest = field[4]
    width = 2 if field[1] and rest[:2] == "  " else int(rest[:1] in (" ", "\t", "\xa0"))
    return rest[:width], rest[width:]


def cut_of(field: re.Match[str]) -> _Cut:
    tag = field[2]
    separator, rest = separated(field)
    if "|" in rest and (barred := _BAR_FIRST.match(rest)):
        delimiter, head = "|", barred[0]
    else:
        delimiter, head = "$", rest.partition("$")[0]
    body = rest[len(head) :]
    spaced = (head or separator)[-1:].isspace()
    if delimiter == "$" and ((len(head) <= 2 and not spaced) or "{" in head):
        return _Cut(separator, head, head, rest.split("$")[1:])
    if not _MARKS.fullmatch(head):
        return _Cut(separator, head, LINE_END.split(head)[0], rest.split("$")[1:])
    # `700 1 $a Пушкин` is as `200 1 $a…`, whose first value may truly start with a blank.
    narrow = len(head) <= 2 and delimiter == "$" and head.replace(" ", "#").isprintable()
    if narrow and (tag[0] == "1" or not _is_padded_throughout(body)):
        return _Cut(separator, head, head, rest.split("$")[1:])
    padded = spaced and bool(_PADDING.match(body))
    loose = padded and (delimiter == "|" or len(head) != 3 or not head.isprintable())
    loose = loose or (padded and (separator not in " " or not body.isprintable()))
    if delimiter == "|":
        subfields = (_PADDED_BARS if padded else _BARS[tag[0] == "1"]).split(" " + body)[1:]
        subfields = subfields or [body[1:]]
    else:
        subfields = _padded_subfields(tag, body) if padded else body.split("$")[1:]
    marks = _indicators(tag, head, padded)
    return _Cut(separator, head, marks, subfields, delimiter, spaced, padded, loose)


def _is_padded_throughout(body: str) -> bool:
    """Whether each code has a blank after it, and each further delimiter one before it."""
    return bool(re.match(r"\$\S \S", body)) and not _CLOSE_CODE.search(body)


def _indicators(tag: str, head: str, padded: bool) -> str:
    marks = "".join(head.split())
    if len(marks) == 2:
        return marks
    cells = head.split("\t")
    if len(cells) > 2:
        return "".join([cell.strip() or " " for cell in cells[:2]]) if marks else "  "
    if not marks:
        return "  " if padded else " " * min(len(head), 2)
    line = LINE_END.split(head)[0].replace("\xa0", " ")
    # A web page shows two blanks as one, and so hides which indicator is missing.
    if padded and line.rstrip() == marks and line[1:3] != "  " and _SECOND_ONLY.match(tag):
        return " " + marks
    return (line[:2] if line[:2].strip() else " " + marks).replace("\t", " ").ljust(2)


def _padded_subfields(tag: str, body: str) -> list[str]:
    """`$a 978-5 $d US$380`, cut at each `$` that starts a subfield and is not money."""
    first, *pieces = body.split("$")[1:]
    subfields = [first]
    has_prices = tag[0] not in "4567"
    for piece in pieces:
        before = subfields[-1]
        code, apart = piece[:1], before[-1:].isspace()
        if LINE_END.search(trailing(before)):
            starts = True
        elif code.isalnum() and piece[1:2] in _SPACE:
            starts = (apart and (len(before) > 2 or not has_prices)) or not code.isdigit()
        elif code.isdigit() or code == " ":
            starts = apart and (not has_prices or piece[:2] == "  ")
        else:
            starts = code.islower() and (apart or not re.match("[a-z]", piece[1:]))
        if starts:
            subfields.append(piece)
        else:
            subfields[-1] += "$" + piece
    return subfields
