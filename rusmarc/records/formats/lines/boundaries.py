"""Where the records of line text start and end, and which lines make up each field."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rusmarc.language.letters import without_broken_words
from rusmarc.messages import Message
from rusmarc.records.formats.lines.captions import is_caption, is_note
from rusmarc.records.formats.lines.spelling import (
    FIELD_LINE,
    LEADER,
    LEADER_LINE,
    TAG,
    reads_as_prose,
)
from rusmarc.records.layout import Notes, Span

RAW_LINE = re.compile(
    rb"(?:(?P<leader>%s)|(?P<field>%s)|(?P<blank>[\s\x1a\x1d]*$)|(?P<rule>[-=*_\s]*$))?"
    % (LEADER.encode(), TAG.encode())
)
_RAW_LINES = re.compile(rb"([^\r\n]*)([\r\n]*)")
RAW_DAGGER = rb"\xe2\x80\xa1|\xc7\x82|(?<![\x80-\xff])\x87"  # ‡ and ǂ; ‡ in Windows-1251
_RAW_SUBFIELD = re.compile(rb"\s*(?:\$?\$|\||%s)[0-9a-zA-Z]| {7}_\w" % RAW_DAGGER)
# A page break, or the byte order mark of a file that was appended to another.
_NEW_PAGE = re.compile(rb"(?:\f|\xef\xbb\xbf)+")
# A data field, as against a title such as "100 books": it has a subfield, or only indicators.
_RAW_DATA_FIELD = re.compile(
    rb"\$|(?:\||%s)[a-z0-9]|^\d{3} .. _\w|^\s*=?\d{3}:?\s[\s\d#_\\]{0,5}$|^\d{3} [A-Z\d#_]+$"
    % RAW_DAGGER
)
_LINES = re.compile(r"[^\r\n\f\ufeff][^\r\n]*")
_SUBFIELD = re.compile(r"\$\S|[|‡ǂ][a-z0-9]|(?<=^\d{3} .. )_\w")
_LONGEST_FIELD = 2_000  # that is searched for its last subfield
_HEAD = 80  # characters of a field, which show how it is spelt
_BARE_TAG = re.compile(r"\s*(?!00)\d{3}\s*")
# A table pasted with each cell on a line: the tag, the indicators, the first subfield.
# Or a field that was wrapped straight after its tag.
_CELLS = re.compile(r"\d{3}[\r\n](?:[\s\d#_]{0,12}(?<=\s)[$|][a-z13]\s|\s*[\d#_|]{2}\$[a-z0-9])")
# The end of a wrapped value, such as a year, and the next subfield: `1941$xБиография`.
_NUMBER_AND_SUBFIELD = re.compile(r"\s*\d{3,5}\$([a-z0-9])")
_PLAIN_HEAD = re.compile(r"\s*\d{3}(?: ..\$|$)")

_WRAPPED = Message(
    "a line with no tag was joined to the field above it",
    "строка без метки присоединена к предыдущему полю",
)


class _Line(NamedTuple):
    start: int
    end: int
    tag: bytes  # 000 for a leader; empty for a line that is no field
    blanks: int  # lines above it; a ruled one counts as many
    is_subfield: bool
    is_caption: bool


def record_spans(data: bytes, final: bool) -> tuple[list[Span], int]:
    """Each whole record, without titles, and how many bytes need not be looked at again."""
    spans: list[Span] = []
    start = end = 0
    first = last = b""  # the open record's tags
    close = False  # whether it has had two lines with no blank one between them
    held: list[_Line] = []  # text after a blank line: more of a note, or else a title
    for line in _raw_lines(data, final):
        if not line.tag:
            attached = not line.blanks or (line.is_subfield and line.blanks < 3)
            if first and attached and not held and not line.is_caption:
                end = line.end
            elif first:
                held.append(line)
            continue
        if first and not _continues(line, held, first, last, close):
            spans.append((start, _end_of_note(end, last, held, line)))
            first = b""
        if first:
            close = close or not line.blanks
        else:
            start, first, close = line.start, line.tag, False
        last, end, held = line.tag, line.end, []
    if final and first:
        spans.append((start, _end_of_note(end, last, held, None)))
    return spans, len(data) if final else start


def _raw_lines(data: bytes, final: bool) -> Iterator[_Line]:
    at = blanks = 0
    open_tag = above = b""  # of the field that a line would continue
    for line, ends in _RAW_LINES.findall(data):
        start, at = at, at + len(line) + len(ends)
        if at == len(data) and not final:
            return
        if page := _NEW_PAGE.match(line):
            line, start = line[page.end() :], start + page.end()
            blanks += b"\f" not in page[0] or line.startswith(b"001")
        found = RAW_LINE.match(line)
        kind = found and found.lastgroup
        if kind in ("blank", "rule"):
            blanks += 1 if kind == "blank" else 9
        else:
            tag = b"000" if kind == "leader" else found[5] if found and kind else b""
            if tag > b"009" and not _RAW_DATA_FIELD.search(line) and not (found and found[4]):
                tag = b""
            is_subfield = not tag and bool(_RAW_SUBFIELD.match(line))
            apart = not tag and is_caption(line, b"" if blanks else open_tag, above)
            yield _Line(start, start + len(line), tag, blanks, is_subfield, apart)
            above = above if len(above) < _LONGEST_FIELD else b""
            open_tag, above = (tag, line) if tag else (open_tag, above + b" " + line)
            blanks = 0
        if len(ends) > 1:
            blanks += (ends.count(b"\n") or len(ends)) - 1


def _continues(line: _Line, held: list[_Line], first: bytes, last: bytes, close: bool) -> bool:
    """Whether a field belongs to the record that has these first and last tags."""
    if line.tag == b"000" or line.tag == first == b"001":
        return False
    if line.tag < last and any(text.is_caption for text in held):
        return False
    blanks = max([line.blanks, *(text.blanks for text in held)])
    if not blanks:
        return True
    if blanks > 8:
        return False
    numbered = first < b"010"
    if is_note(last) and line.tag >= last and (numbered or (held and line.tag > last)):
        return True
    if held and numbered and line.tag > last:
        return True
    # In double-spaced text a blank line ends nothing. No record has two fields 700.
    if blanks > 1 or close or line.tag <= first:
        return False
    return numbered or (first <= b"200" and line.tag != b"001" and not line.tag == last == b"700")


def _end_of_note(end: int, last: bytes, held: list[_Line], following: _Line | None) -> int:
    """The end of a record whose last field may be a note that has more paragraphs."""
    if not held or not is_note(last):
        return end
    paragraphs = [line for line in held if line.blanks]
    title = paragraphs[-1] if paragraphs and following and not following.blanks else None
    for line in held:
        if line.blanks > 2 or line.is_caption or line is title:
            break
        end = line.end
    return end


def fields_in(text: str, notes: Notes) -> Iterator[tuple[Span, str]]:
    """The leader and each field of a record, wrapped lines joined."""
    start = end = 0
    head = ""
    parts: list[str] = []
    for found in _LINES.finditer(text):
        line = found[0].rstrip("\x1a\x1d\x1e")
        if not line.strip():
            continue
        is_bare = len(parts) < 3 and bool(_BARE_TAG.fullmatch(head))  # its indicators may follow
        tag = LEADER_LINE.match(line) or FIELD_LINE.match(line)
        opens = not _is_number(tag, head) if tag else _CELLS.match(text, found.start())
        if opens or not parts:
            if parts:
                yield (start, end), "".join(parts)
            start, parts, head = found.start(), [line], line[:_HEAD]
        elif _starts_subfield(line, head) or (is_bare and len(line.strip()) <= 2):
            parts.append(text[end : found.start()] + line)
        else:
            parts.append(_continued(parts[-1], line))
            notes[_WRAPPED] += 1
        end = found.start() + len(line)
    if parts:
        yield (start, end), "".join(parts)


def _is_number(tag: re.Match[str], field: str) -> bool:
    """Whether a wrapped line merely starts with a number: `500 экземпляров`."""
    if tag.re is not FIELD_LINE or tag[1] or tag[3]:
        return False
    above = field.lstrip(" \t=")[:3]
    if (number := _NUMBER_AND_SUBFIELD.match(tag.string)) and _PLAIN_HEAD.match(field):
        return tag[2] < above or (number[1] != "a" and not tag[2].startswith(("4", "7")))
    is_data = _SUBFIELD.search(field) or _BARE_TAG.fullmatch(field)
    return bool(is_data) and reads_as_prose(tag[2], tag[4], above)


def _starts_subfield(line: str, field: str) -> bool:
    if LEADER_LINE.match(field) or re.match(r"\s*=?00", field):
        return False
    if line.startswith("       _") and field[6:8] == " _":  # as Koha prints
        return True
    more = line.lstrip()
    if re.match(r"\$\d\d", more) and not re.match(r"\s*=?[4-7]|.*?\$\w\S", field):
        return False  # a price
    return bool(_SUBFIELD.match(more)) and (more[0] == "$" or not re.match(r".{0,9}\$", field))


def _continued(before: str, line: str) -> str:
    """A wrapped line, with the blank that the wrapping took, if it took one."""
    more = line.lstrip()
    if before[-1:].isspace() or before[-2:-1] == "$":
        return more
    is_whole = "\n" not in without_broken_words(f"{before[-3:]}\n{more[:5]}")
    return more if is_whole else f" {more}"
