"""Finds the records in an XML file of any shape, sound or not, without parsing it."""

import re

from rusmarc.records.layout import Notes, Span

_PREFIX = rb"(?:[\w.-]{1,40}:)?"
_RECORD = rb"%s(?:[Rr]ecord|RECORD|rec)" % _PREFIX
# A comment, CDATA, or a record's tag: `<marc:record>`, `</rec>`, `&lt;record&gt;` in a string.
_MARK = re.compile(rb"<!--|<!\[CDATA\[|<(/?)%s(?=[\s>])|&lt;(/?)%s(?=[\s>&])" % (_RECORD, _RECORD))
# The start of a leader or a field: `<leader>`, `<datafield `, `<df `, `<field id=`.
_FIELD = rb"%s(?i:(?:leader|lab)[\s>&/]|(?:controlfield|datafield|cf|df)\s|field\s+id=)" % _PREFIX
_FIELDS = re.compile(rb"(?:<|&lt;)" + _FIELD)
# Anything that only a record holds, and the start of a comment.
_SIGN = re.compile(
    rb"<!--|(?:<|&lt;)(?:%s|/?%s(?i:leader|controlfield|datafield|subfield|df|sf)(?=[\s>&]))"
    % (_FIELD, _PREFIX)
)
# From the last sign on: the rest of its tag, any text, and the tags that close it and its record.
_REST = re.compile(rb"[^<]*+(?:</(?:%s|%s(?:field|lab|cf))\s*>[^<]*+){0,2}" % (_RECORD, _PREFIX))
_CLOSE = re.compile(rb">|&gt;")
_COLLECTION_END = re.compile(rb"</%scollection\s*>\s*\Z" % _PREFIX)
_LONGEST_COMMENT = 3 * 2**20


def split(data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
    """Records are the innermost `record` elements that hold fields, whatever wraps them."""
    spans: list[Span] = []
    start = None
    at = seen = 0
    inside = False  # whether the element that opened at `start` has shown a field
    while mark := _MARK.search(data, at):
        at = mark.end()
        inside = start is not None and (inside or bool(_FIELDS.search(data, seen, mark.start())))
        if mark[0].startswith(b"<!"):
            if mark[0] == b"<!--" or inside:  # elsewhere CDATA may pack a whole record
                end = _end_of_section(data, mark, final)
                if end is None:
                    return spans, mark.start() if start is None else start
                at = end
        elif inside and mark[2] is not None and data.startswith(b"<", start):
            continue  # text that speaks of a record
        elif not (mark[1] or mark[2]):
            if inside and start is not None:
                spans.append((start, start + len(data[start : mark.start()].rstrip())))
            start, inside = mark.start(), False
            if end := _end_of_plain(data, mark):
                spans.append((start, end))
                start, at = None, end
        elif close := _CLOSE.search(data, at, at + 64):
            if inside and start is not None:
                spans.append((start, close.end()))
            start, at = None, close.end()
        seen = at
    if not final:
        return spans, max(seen, len(data) - 64) if start is None else start
    if start is not None and (inside or _FIELDS.search(data, seen)):
        last = _COLLECTION_END.search(data, max(start, len(data) - 200))
        spans.append((start, start + len(data[start : last.start() if last else None].rstrip())))
    return spans, len(data)


def _end_of_plain(data: bytes, opening: re.Match[bytes]) -> int:
    """Where the record ends if it holds fields and none of the marks, as most do; else 0."""
    name, start = opening[0][1:], opening.end()
    end = data.find(name, start, start + 2**16) - 2
    is_closed = end > 0 and data.startswith(b"</%s>" % name, end)
    if not is_closed or not _FIELDS.search(data, start, min(end, start + 400)):
        return 0
    inner = data[start:end]
    if (b"!" in inner and b"<!" in inner) or (b":" in name and b"ecord" in inner):
        return 0
    return end + len(name) + 3


def _end_of_section(data: bytes, opening: re.Match[bytes], final: bool) -> int | None:
    """Where a comment or CDATA ends, or None if more data must tell.

    One that is never closed ends where it starts, so that it hides no record.
    """
    start, closer = opening.end(), b"-->" if opening[0] == b"<!--" else b"]]>"
    limit = start + _LONGEST_COMMENT
    found = re.compile(re.escape(closer) + b"|" + re.escape(opening[0])).search(data, start, limit)
    if found and found[0] == closer:
        return found.end()
    return start if found or final or limit < len(data) else None


def stretch_in(gap: bytes) -> Span | None:
    """From the first to the last of the fields outside any record, and of comments left open."""
    first, at, last = None, 0, 0
    while sign := _SIGN.search(gap, at):
        at = (sign[0] == b"<!--" and _end_of_section(gap, sign, True)) or sign.end()
        if at == sign.end():
            first, last = sign.start() if first is None else first, at
    if first is None:
        return None
    if not gap.startswith(b"<!--", first):  # the text before it is of the record too
        first -= len(gap[gap.rfind(b">", 0, first) + 1 : first].lstrip())
    rest = _REST.match(gap, last)
    return first, len(gap[: rest.end() if rest else last].rstrip())
