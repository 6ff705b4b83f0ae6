"""Line text, a field to a line, in the spellings that people paste and programs dump."""

import re
from collections.abc import Iterable, Iterator, Sequence

from rusmarc.messages import Message
from rusmarc.records.charsets.detection import detect
from rusmarc.records.errors import RecordError
from rusmarc.records.field import DELIMITER
from rusmarc.records.formats.base import Parsed, TextFormat
from rusmarc.records.layout import (
    NO_FIELDS,
    STRAY_LINE,
    Entry,
    FileLayout,
    Notes,
    Span,
    full_leader,
    is_control,
)

# `LDR 00000nam0#2200000#i#450#`, `=LDR  00000nam…`, or a bare leader. The group is the leader.
_LEADER = (
    r"[ \t]*(?:=?(?i:LDR|LBL|LAB|leader|marker|000)(?::[ \t]?|[ \t]{1,2})(?=.{0,9}[a-z]{2})"
    r"|(?=[\d#]{5}[a-z][a-z ].{3,5}22.{5}.{0,3}45))(.*)"
)
# The start of a field: `001 `, `700 #1$a`, `700#1 $a`, `700:`, `=700  `, `A01 ##$a`; but not
# `1812год`. The groups are the `=`, the tag and the `:`.
_TAG = (
    r"[ \t]*(=?)(00\d(?=[:\s]|$)|\d{3}(?=:|[\s#_\\]|[\d#_\\| ]{0,2} ?\$)"
    r"|[0-9A-Z]{3}(?=:? [^$]{0,4}\$)|(?<==)[0-9A-Za-z]{3}(?=  ))(:?)"
)
_LEADER_LINE, _FIELD_LINE = re.compile(_LEADER), re.compile(_TAG + "(.*)")
_RAW_LINE = re.compile(
    rb"(?:(?P<leader>%s)|(?P<field>%s)|(?P<blank>[-=*_\s\x1a\x1d]*$))?"
    % (_LEADER.encode(), _TAG.encode())
)
_RAW_LINES = re.compile(rb"([^\r\n]*)([\r\n]*)")
_LINES = re.compile(r"[^\r\n]+")
_ESCAPE = re.compile(r"\{(dollar|lcub|rcub|bsol|U\+[0-3][0-9A-F]{3})\}")
_NAMED = {"dollar": "$", "lcub": "{", "rcub": "}", "bsol": "\\"}
_UNSAFE = re.compile(r"[\x00-\x1e$]|(?=\{(?:dollar|lcub|rcub|bsol|U\+[0-3][0-9A-F]{3})\})\{")
_BLANKS = str.maketrans("#_\\", "   ")
_EMBEDDED = re.compile(r"1(?!00)\d{3}")
_LEADER_START = re.compile(rb"\s*(?:\d{5}|=?(?i:LDR|marker|leader))")
_WRAP_WIDTH = 60

_WRAPPED = Message(
    "a line with no tag was joined to the field above it",
    "строка без метки присоединена к предыдущему полю",
)


class Lines(TextFormat):
    id_pattern = rb"(?m)^=?001:? ([^\r\n]{1,99})[\r\n]"

    def recognises(self, data: bytes) -> bool:
        lines = (line for line in data.splitlines() if re.search(rb"\$[0-9a-zA-Z]", line))
        return any(kind and kind["field"] for kind in map(_RAW_LINE.match, lines))

    def encoding_of(self, data: bytes) -> str | None:
        return detect(data, None)  # a dump of ISO 2709 may still be in ISO 5426

    def new_layout(self, name: str, encoding: str) -> FileLayout:
        return FileLayout(name, encoding, between="\n\n", tail="\n")

    def joined(self, records: Iterable[bytes], layout: FileLayout) -> bytes:
        if layout.between.count(layout.newline[-1]) >= 3:
            return super().joined(records, layout)
        # Where no blank line parts two records, only a leader can.
        between, blank = layout.between.encode(), 2 * layout.newline.encode()
        return b"".join([(between if _LEADER_START.match(r) else blank) + r for r in records])

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        spans = []
        at = done = end = blanks = count = 0
        start = None
        first = b""  # the tag that opened the record; 000 for a leader
        close = False  # whether the record has had two lines with no blank one between them
        ends = b""
        for line, following in _RAW_LINES.findall(data):
            blanks += max((ends.count(b"\n") or len(ends)) - 1, 0)
            here, at, ends = at, at + len(line) + len(following), following
            if at == len(data) and not final:
                break
            found = _RAW_LINE.match(line)
            kind = found and found.lastgroup
            if not found or kind == "blank":
                blanks += 1
                continue
            tag = b"000" if kind == "leader" else found[5] if kind else b""
            if first == b"" and tag > b"009" and b"$" not in line:
                tag = b""  # a title such as "100 books"
            # In double-spaced text a blank line ends nothing.
            spaced = blanks == 1 and not close and first < b"700" and first < tag
            if first and (tag == b"000" or tag == first == b"001" or (blanks and not spaced)):
                spans.append((start or 0, end))
                start, first, close, count, done = None, b"", False, 0, end
            if start is None:
                start = here
            close = close or bool(count and not blanks)
            first = first or tag
            count += bool(first)
            end, blanks = here + len(line), 0
        if not final:
            return spans, done if start is None else start
        if first:
            spans.append((start or 0, end))
        elif start is not None:
            notes[STRAY_LINE] += 1
        return spans, len(data)

    def parse(self, text: str, notes: Notes) -> Parsed:
        leader, entries = "", []
        for _, line in _fields(text, notes):
            if field := _FIELD_LINE.match(line) if not _LEADER_LINE.match(line) else None:
                entries.append((field[2], _content(field)))
            elif found := _LEADER_LINE.match(line):
                leader = full_leader(_unescaped(found[1].translate(_BLANKS)))
        if not entries:
            raise RecordError(NO_FIELDS)
        return Parsed(leader, entries)

    def field_spans(self, text: str) -> list[Span]:
        return [span for span, line in _fields(text, Notes()) if not _LEADER_LINE.match(line)]

    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        lines = [
            f"LDR {_blanked(leader, '#')}",
            *(self.render_field(entry, "", "") for entry in entries),
        ]
        return layout.newline.join(lines)

    def render_field(self, entry: Entry, like: str, record: str) -> str:
        tag, content = entry
        opening, gap, blank, spaced, padded = f"{tag} ", "", "#", False, False
        if model := _FIELD_LINE.match(like.splitlines()[0] if like else ""):
            separator, head, rest = _parts(model)
            opening = like[: model.start(2)] + tag + model[3] + separator
            if not is_control(model[2]):
                _, spaced, padded = _spacing(head, rest)
                usual = "\\" if model[1] else " " if model[3] or " " in head[:2] else "#"
                blank = next((mark for mark in "#_\\" if mark in head[:3]), usual)
            gap = " " * spaced
        if not tag.isdigit():
            opening = f"={tag}  "  # or it could be taken for a word
        if is_control(tag):
            return opening + _escaped(content).replace(DELIMITER, "{U+001F}")
        indicators, *subfields = content.split(DELIMITER)
        surplus = re.sub(r"\s$", _escape, _escaped(indicators[2:]))
        parts = [_blanked(indicators[:2], blank) + surplus]
        for subfield in subfields:
            if _EMBEDDED.match(subfield):
                text = subfield[:4] + _blanked(subfield[4:6], blank) + _escaped(subfield[6:])
            else:
                text = _escaped(subfield)
            parts.append(f"${text[:1]} {text[1:]}" if padded else f"${text}")
        return opening + gap.join(parts)


FORMAT = Lines()


def _fields(text: str, notes: Notes) -> Iterator[tuple[Span, str]]:
    """The leader and each field as one line, wrapped lines joined."""
    lines = [line for line in _LINES.finditer(text) if line[0].strip("-=*_ \t\x1a\x1d")]
    tagged = [bool(_FIELD_LINE.match(line[0]) or _LEADER_LINE.match(line[0])) for line in lines]
    last = max((at for at, has_tag in enumerate(tagged) if has_tag), default=0)
    start = end = width = 0
    parts: list[str] = []
    for at, found in enumerate(lines):
        line = found[0].rstrip("\x1a\x1d\x1e")
        opens = "$" in line or re.match(r"\s*=?00", line) or _LEADER_LINE.match(line)
        if tagged[at] and (parts or opens):
            if parts:
                yield (start, end), "".join(parts)
            start, parts = found.start(), [line]
        elif parts and (at < last or "$" in line or line[0] in " \t" or width >= _WRAP_WIDTH):
            more = line.lstrip()
            parts.append(more if more[:1] == "$" or parts[-1][-1:] == " " else f" {more}")
            notes[_WRAPPED] += 1
        else:
            notes[STRAY_LINE] += 1
            continue
        end, width = found.start() + len(line), len(line)
    if parts:
        yield (start, end), "".join(parts)


def _parts(field: re.Match[str]) -> tuple[str, str, list[str]]:
    """What follows the tag: the separator, the text before the first subfield, the subfields."""
    rest = field[4]
    width = 2 if field[1] and rest[:2] == "  " else int(rest[:1] in (" ", "\t", "\xa0"))
    head, *subfields = rest[width:].split("$")
    return rest[:width], head, subfields


def _spacing(head: str, subfields: list[str]) -> tuple[str, bool, bool]:
    """The indicators; whether a blank stands before each `$`, and after each code."""
    marks = head.strip()
    if len(head) <= 2 or len(marks) > 2 or "{" in head:
        return head, False, False
    if len(marks) < 2:
        marks = head[:2] if head[2:].isspace() else head.rstrip()[-2:]
    spaced = head[-1].isspace()
    padded = spaced and all(subfield[1:2] in ("", " ") for subfield in subfields)
    return marks, spaced, padded


def _content(field: re.Match[str]) -> str:
    separator, head, subfields = _parts(field)
    if is_control(field[2]):
        return _unescaped(field[4][len(separator) :])
    head, spaced, padded = _spacing(head, subfields)
    parts = [_unblanked(head, 0)]
    for at, subfield in enumerate(subfields, 1):
        text = subfield[:1] + subfield[2:] if padded else subfield
        text = text.removesuffix(" ") if spaced and at < len(subfields) else text
        if _EMBEDDED.match(text):
            parts.append(_unblanked(text.ljust(6) if spaced else text, 4))
        else:
            parts.append(_unescaped(text))
    return DELIMITER.join(parts)


def _unblanked(text: str, at: int) -> str:
    """Plain text, the two indicators at this place having their blanks back."""
    if "{" not in text:
        return text[:at] + text[at : at + 2].translate(_BLANKS) + text[at + 2 :]
    marks = re.match(rf"(?:{_ESCAPE.pattern}|.){{0,2}}", text[at:])
    end = at + (marks.end() if marks else 0)
    return _unescaped(text[:at] + text[at:end].translate(_BLANKS) + text[end:])


def _blanked(text: str, blank: str) -> str:
    return re.sub(r"[#_\\{$\x00-\x1f]|[^\S ]", _escape, text).replace(" ", blank)


def _escaped(text: str) -> str:
    return _UNSAFE.sub(_escape, text)


def _escape(found: re.Match[str]) -> str:
    return {"$": "{dollar}", "{": "{lcub}"}.get(found[0]) or f"{{U+{ord(found[0]):04X}}}"


def _unescaped(text: str) -> str:
    if "{" not in text:
        return text
    return _ESCAPE.sub(lambda name: _NAMED.get(name[1]) or chr(int(name[1][2:], 16)), text)
