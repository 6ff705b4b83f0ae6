"""Where the records of line text start and end.

Lines that may or may not belong to a record are left in it, for its reader to refuse.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rusmarc.records.formats.lines.captions import RAW_RULE, is_caption, is_note, starts_small
from rusmarc.records.formats.lines.spelling import LEADER, TAG, USUAL_HEAD
from rusmarc.records.layout import Span

RAW_LINE = re.compile(
    rb"(?:(?P<leader>%s)|(?P<field>%s)|(?P<blank>(?:[\s\x1a\x1d]|\xc2\xa0)*+$)|(?P<rule>%s$))?"
    % (LEADER.encode(), TAG.encode(), RAW_RULE)
)
_RAW_LINES = re.compile(rb"([^\r\n]*)([\r\n]*)")
_USUAL_HEAD = re.compile(USUAL_HEAD.encode())
RAW_DAGGER = rb"\xe2\x80\xa1|\xc7\x82|(?<![\x80-\xff])\x87"  # ‡ and ǂ; ‡ in Windows-1251
_RAW_SUBFIELD = re.compile(rb"\s*(?:\$?\$|\||%s)[0-9a-zA-Z]| {7}_\w" % RAW_DAGGER)
# A page break, or the byte order mark of a file that was appended to another.
_NEW_PAGE = re.compile(rb"(?:\f|\xef\xbb\xbf)+")
# What a web page may put unseen before a tag.
UNSEEN = re.compile(rb"^[ \t]*+(?:\xc2\xa0|\xe2\x80[\x8b\x8e\x8f])(?:[ \t]|\xc2\xa0)*+(?=\d{3}\s)")
_OPEN_EMBEDDED = re.compile(rb"[$|]1\s*$")
# A data field, as against a title such as "100 books": it has a subfield, or only indicators.
_RAW_DATA_FIELD = re.compile(
    rb"\$|(?:\||%s)[a-z0-9]|^\d{3} .. _\w|^\s*=?\d{3}:?\s[\s\d#_\\]{0,5}$|^\d{3} [A-Z\d#_]+$"
    % RAW_DAGGER
)
_LONGEST_FIELD = 2_000  # that is searched for its last subfield


class _Line(NamedTuple):
    start: int
    end: int
    tag: bytes  # 000 for a leader; empty for a line that is no field
    blanks: int  # lines above it; a ruled one counts as many
    is_subfield: bool = False
    is_caption: bool = False
    is_ruled_off: bool = False
    is_inner: bool = False  # it may be embedded in the field above
    is_ending: bool = False  # it reads as the end of the field above, despite a blank line


def record_spans(data: bytes, final: bool) -> tuple[list[Span], int]:
    """Each whole record, without titles, and how many bytes need not be looked at again."""
    spans: list[Span] = []
    start = end = 0
    first = last = b""  # the open record's tags
    close = False  # whether it has had two lines with no blank one between them
    held: list[_Line] = []  # text after a blank line: more of a note, or else a title
    for line in _raw_lines(data, final):
        if not line.tag:
            attached = not line.blanks or (line.is_subfield and line.blanks < 3) or line.is_ending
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
    at = blanks = indent = 0
    is_ruled = False
    open_tag = above = b""  # of the field that a line would continue
    for line, ends in _RAW_LINES.findall(data):
        start, at = at, at + len(line) + len(ends)
        if at == len(data) and not final:
            return
        if not blanks and ends in (b"\n", b"\r\n") and _USUAL_HEAD.match(line):
            open_tag, above, indent = line[:3], line, 0
            yield _Line(start, start + len(line), open_tag, 0)
            continue
        if page := _NEW_PAGE.match(line):
            line, start = line[page.end() :], start + page.end()
            blanks += b"\f" not in page[0] or line.startswith(b"001")
        unseen = UNSEEN.match(line)
        margin = len(unseen[0].decode()) if unseen else len(line) - len(line.lstrip())
        if unseen:
            line, start = line[unseen.end() :], start + unseen.end()
        found = RAW_LINE.match(line)
        kind = found and found.lastgroup
        if kind in ("blank", "rule"):
            blanks += 1 if kind == "blank" else 9
            is_ruled = is_ruled or kind == "rule"
        else:
            tag = b"000" if kind == "leader" else found[5] if found and kind else b""
            if tag > b"009" and not _RAW_DATA_FIELD.search(line) and not (found and found[4]):
                tag = b""
            if tag == b"000" and b"$a" in line and (blanks or open_tag <= b"001"):
                tag = b"001"  # a whole record on one line, so the next 001 is another's
            is_subfield = not tag and bool(_RAW_SUBFIELD.match(line))
            apart = not tag and is_caption(line, b"" if blanks else open_tag, above)
            is_inner = (
                open_tag[:1] == b"4"
                and not blanks
                and (margin > indent + 1 or bool(_OPEN_EMBEDDED.search(above[-9:])))
            )
            is_ending = not tag and blanks == 1 and starts_small(line, above)
            signs = (is_subfield, apart, is_ruled, is_inner, is_ending)
            yield _Line(start, start + len(line), tag, blanks, *signs)
            above = above if len(above) < _LONGEST_FIELD else b""
            open_tag, above = (tag, line) if tag else (open_tag, above + b" " + line)
            blanks, is_ruled, indent = 0, False, margin if tag else indent
        if len(ends) > 1:
            blanks += (ends.count(b"\n") or len(ends)) - 1


def _continues(line: _Line, held: list[_Line], first: bytes, last: bytes, close: bool) -> bool:
    """Whether a field belongs to the record that has these first and last tags."""
    if line.tag == b"000" or (line.tag == first == b"001" and not line.is_inner):
        return False
    if line.tag < last and any(text.is_caption for text in held):
        return False
    blanks = max([line.blanks, *(text.blanks for text in held)])
    if not blanks:
        return True
    numbered = first < b"010"
    # The tags go on rising, and the next record would lack the start that this one has.
    rises = line.tag > last or (line.tag == last and is_note(last))
    if blanks > 8:
        if not any(text.is_ruled_off for text in (line, *held)):
            return False
        is_headed = numbered or (close and first <= b"200" and is_note(last))
        return is_headed and rises and not any(text.is_caption for text in held)
    if is_note(last) and line.tag >= last and (numbered or (held and line.tag > last)):
        return True
    if (held or close) and numbered and line.tag > last:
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
        is_under_rule = line.is_ruled_off and line.blanks == 9  # and under no blank line
        if (line.blanks > 2 and not is_under_rule) or line.is_caption or line is title:
            break
        end = line.end
    return end
