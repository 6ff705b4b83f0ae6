"""Which lines of a record make up each field."""

import re
from dataclasses import dataclass

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.formats.lines.captions import is_note, is_page_number, is_rule, may_be_footer
from rusmarc.records.formats.lines.numbers import (
    BARE_TAG,
    SUBFIELD,
    counts_its_lines,
    is_number,
    may_be_field,
    may_be_number,
)
from rusmarc.records.formats.lines.spelling import (
    AS_WRITTEN,
    FIELD_LINE,
    LEADER_LINE,
    USUAL_HEAD,
)
from rusmarc.records.formats.lines.wrapping import Break, are_cuts, continued, is_full, least_width
from rusmarc.records.layout import Notes, Span

# A line, less what a web page may put unseen before a tag.
_LINES = re.compile(
    r"(?:[ \t]*+[\xa0\u200b\u200e\u200f][ \t\xa0]*+(?=\d{3}\s))?+([^\r\n\f\ufeff][^\r\n]*)"
)
_USUAL_HEAD = re.compile(USUAL_HEAD)
_HEAD = 80  # characters of a field, which show how it is spelt
# A table pasted with each cell on a line: the tag, the indicators, the first subfield.
# Or a field that was wrapped straight after its tag.
_CELLS = re.compile(
    r"\d{3}[\r\n](?!\s*\d{3})(?:[\s\d#_]{0,12}(?<=\s)[$|][a-z13]\s|\s*[\d#_|]{2}\$\w)"
)
_FILLED_NUMBER = re.compile(r"\s*=?00[15]:?\s+\S")
# A field's head that is not read as one: a lone `=700`, `700-1$a`, `7ОО #1$a`, `10<tab>##<tab>$a`.
_SPOILT_TAG = re.compile(
    r"=\d{3}$|\d{3}(?:[-.^][-.^\d]|\d[-.^]) ?\$[a3]|"
    r"\W{0,6}\w{1,4}(?::?[ \t]+(?:[#_][#_\d]|\d[#_])\s*|\t[\d \t]*\t)[$|‡][a-z0-9]"
)

_WRAPPED = Message(
    "a line with no tag was joined to the field above it",
    "строка без метки присоединена к предыдущему полю",
)
CUT = Message(
    "lines that were cut at a fixed width were joined with no blank",
    "строки, разрезанные по заданной ширине, соединены без пробела",
)
_RULED = Message(
    "it is not clear whether the ruled line above “{line}” ends the record; "
    "remove it, or start the next record with a leader or 001",
    "неясно, заканчивается ли запись чертой перед строкой «{line}»; "
    "удалите черту или начните следующую запись с маркера или поля 001",
)
_PARTED = Message(
    "it is not clear whether the blank line above “{line}” ends the record; "
    "remove it, or start the next record with a leader or 001",
    "неясно, заканчивается ли запись пустой строкой перед «{line}»; "
    "удалите пустую строку или начните следующую запись с маркера или поля 001",
)
_STRAY = Message(
    "the line “{line}” has no tag, and may not belong to the field above it; "
    "join it to its field, or remove it",
    "у строки «{line}» нет метки, и неясно, относится ли она к предыдущему полю; "
    "присоедините ее к нужному полю или удалите",
)
_TAG_OR_TEXT = Message(
    "the line “{line}” may be a new field or the end of the one above it; "
    "join it to that field, or give it a tag and two indicators",
    "строка «{line}» может быть и новым полем, и окончанием предыдущего; "
    "присоедините ее к предыдущему полю или укажите метку и два индикатора",
)
_NESTED = Message(
    "the line “{line}” may be a field embedded in the one above it; "
    "put an embedded field on that field's line, after $1",
    "возможно, строка «{line}» — поле, встроенное в предыдущее; "
    "встроенное поле должно стоять в одной строке с ним, после $1",
)


@dataclass(slots=True)
class _Field:
    """A field, a leader or a page number."""

    start: int
    end: int
    tag: str  # 000 for a leader; empty for a page number
    indent: int
    lines: list[str]
    gaps: list[str | None]  # before each further line; None where a value is wrapped


def fields_in(text: str, notes: Notes) -> list[tuple[Span, str]]:
    """The leader and each field of a record, wrapped lines joined. Raises RecordError."""
    fields, doubts = _gathered(text)
    if doubts:
        raise RecordError(doubts[0])
    breaks = [
        Break(field.lines[0], field.lines[at], field.lines[at + 1])
        for field in fields
        for at, gap in enumerate(field.gaps)
        if gap is None
    ]
    is_cut = False
    if breaks:
        is_cut = are_cuts(breaks, [line for field in fields for line in field.lines])
        notes[CUT if is_cut else _WRAPPED] += len(breaks)
    return [((field.start, field.end), _joined(field, is_cut)) for field in fields]


def unwrapped(text: str) -> str:
    """One field on its own, joined well enough to show how it is spelt."""
    return next((_joined(field, False) for field in _gathered(text)[0]), "")


def _joined(field: _Field, is_cut: bool) -> str:
    if is_cut or not field.gaps:
        return "".join(field.lines)
    parts = field.lines[:1]
    for gap, line in zip(field.gaps, field.lines[1:], strict=True):
        parts[-1:] = continued(parts[-1], line) if gap is None else (parts[-1], gap + line)
    return "".join(parts)


def _gathered(text: str) -> tuple[list[_Field], list[Message]]:
    """The fields, and each doubt about which field or record a line belongs to."""
    fields: list[_Field] = []
    doubts: list[Message] = []
    head, end = "", 0
    width = 0  # of the page, found when a line first calls for it
    is_trusted = is_whole = False  # the second, if no line of the record is wrapped
    rules: list[str] = []  # that wait for the next line to show what they are
    is_close = False  # whether a field has stood directly under another line
    has_paragraph = False  # whether the last field has text after a blank line
    last_doubt = None  # that stands unless a field follows
    for found in _LINES.finditer(text):
        line, start = found[1].rstrip("\x1a\x1d\x1e"), found.start(1)
        if start - end < 3 and text[end:start] in ("\n", "\r\n") and _USUAL_HEAD.match(line):
            end = start + len(line)
            fields.append(_Field(start, end, line[:3], 0, [line], []))
            head, is_close, has_paragraph, last_doubt = line[:_HEAD], True, False, None
            continue
        if not line.strip():
            continue
        above = fields[-1] if fields else None
        last = above.lines[-1] if above and above.tag > "009" else ""
        is_bare = bool(above and len(above.lines) < 3 and BARE_TAG.fullmatch(head))
        # An indicator in a cell of its own.
        is_mark = is_bare and len(line.strip()) <= 2 and not SUBFIELD.search(last)
        tag = LEADER_LINE.match(line) or FIELD_LINE.match(line)
        if above and not tag and not is_mark and is_rule(line):
            rules.append(line)
            continue
        if last and not width:
            width, is_trusted = least_width(text), bool(AS_WRITTEN.fullmatch(text))
            is_whole = is_trusted and counts_its_lines(text)
        no_room = bool(last) and not is_whole and is_full(last, line, width)
        opens = not is_number(tag, head, no_room, is_trusted) if tag else _CELLS.match(text, start)
        is_footer = bool(
            above and last and not opens and may_be_footer(line, above.tag, last, width)
        )
        gap = text[end:start]
        is_apart = len(gap) > 1 and ((gap.count("\n") or gap.count("\r")) > 1 or "\ufeff" in gap)
        if line[-1] == "\t" and (line if opens else head)[3:4] == "\t" and _has_text(line):
            line = line.rstrip("\t")  # a sheet's empty cells
        end, doubt = start + len(line), None
        if opens or not above:
            name = "000" if tag and tag.re is LEADER_LINE else tag[2] if tag else line[:3]
            indent = start - found.start() + len(line) - len(line.lstrip())
            field = _Field(start, end, name, indent, [line], [])
            if above and above.tag > "009":
                if rules:
                    doubt = _RULED
                elif is_apart and is_close and not has_paragraph and "\f" not in gap:
                    doubt = None if is_note(above.tag.encode()) else _PARTED
                elif above.tag[0] == "4" and indent > above.indent + 1:
                    doubt = _NESTED
                elif no_room and may_be_number(line, head, is_trusted):
                    doubt = _TAG_OR_TEXT
            is_close = is_close or bool(above and not is_apart)
            fields.append(field)
            head, has_paragraph, last_doubt = line[:_HEAD], False, None
        elif is_page_number(line, is_apart or "\f" in gap or (is_footer and not no_room)):
            fields.append(_Field(start, end, "", 0, [line], []))
        else:
            starts_subfield = is_mark or _starts_subfield(line, head)
            is_in_note = is_note(above.tag.encode())
            if not above.tag or _SPOILT_TAG.match(line) or _FILLED_NUMBER.match(head):
                doubt = _STRAY
            elif rules and not is_in_note:
                doubt = _RULED
            elif rules:
                last_doubt = _RULED.fill(line=_excerpt(line))
            elif is_apart and not is_in_note and not starts_subfield:
                last_doubt = _STRAY.fill(line=_excerpt(line))
                doubt = _STRAY if is_close and line.lstrip()[0].isupper() else None
            elif is_footer and not starts_subfield:
                doubt = _STRAY
            elif may_be_field(line, last, above.tag, no_room):
                doubt = _TAG_OR_TEXT
            has_paragraph = has_paragraph or is_apart
            above.lines += [*rules, line]
            above.gaps += [None] * len(rules)
            above.gaps.append(_line_end(gap, rules) if starts_subfield else None)
            above.end = end
        rules = []
        if doubt:
            doubts.append(doubt.fill(line=_excerpt(line)))
    return fields, [*doubts, last_doubt] if last_doubt else doubts


def _line_end(gap: str, rules: list[str]) -> str:
    return gap[gap.rindex(rules[-1]) + len(rules[-1]) :] if rules else gap


def _has_text(line: str) -> bool:
    return line.startswith("00") or bool(SUBFIELD.search(line))


def _excerpt(line: str) -> str:
    return " ".join(line[:80].split())[:30]


def _starts_subfield(line: str, field: str) -> bool:
    if LEADER_LINE.match(field) or re.match(r"\s*=?00", field):
        return False
    if line.startswith("       _") and field[6:8] == " _":  # as Koha prints
        return True
    more = line.lstrip()
    if re.match(r"\$\d\d", more) and not re.match(r"\s*=?[4-7]|.*?\$\w\S", field):
        return False  # a price
    return bool(SUBFIELD.match(more)) and (more[0] == "$" or not re.match(r".{0,9}\$", field))
