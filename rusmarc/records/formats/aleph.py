"""Aleph's sequential text: `000000017 700 1 L $$aПушкин$$bА. С.`, led by the record's number."""

import re
from collections.abc import Sequence

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.field import DELIMITER
from rusmarc.records.formats.base import Parsed, TextFormat
from rusmarc.records.formats.lines.captions import RAW_RULE, is_caption
from rusmarc.records.layout import (
    NO_FIELDS,
    Entry,
    FileLayout,
    Notes,
    Span,
    full_leader,
    is_control,
)

# The number, the tag, the indicators, a letter for the script, and the text.
_LINE = r"(?<![^\r\n])(\d{9}) (\w{3})([^\r\n]{2}) ([A-Z]) ([^\r\n]*)"
_FIELD, _RAW_FIELD = re.compile(_LINE), re.compile(_LINE.encode())
_INNER_FIELD = re.compile(r"\d{9} \w{3}.{0,2} [A-Z] \$\$")
_LINE_BELOW = re.compile(
    rb"(?:\r\n?|\n)(?!\d{9} |\xef\xbb\xbf)(?=[^\r\n]*?[\w\x80-\xff])([^\r\n]+)"
)
_RAW_RULE = re.compile(RAW_RULE)
_OWN_TAGS = ("LDR", "FMT")  # FMT names Aleph's input form
_STRAY = Message("a line in the record is no field", "в записи есть строка, не являющаяся полем")
_RUN_TOGETHER = Message(
    "another field starts inside field {tag}; give each field a line of its own",
    "внутри поля {tag} начинается другое поле; каждое поле должно начинаться с новой строки",
)
_NO_NUMBER = "000000000 LDR   L "  # a made-up number could overlay another record in Aleph


class Aleph(TextFormat):
    id_pattern = rb"(?m)^\d{9} 001   [A-Z] ([^\r\n]{1,99})[\r\n]"
    record_signs = rb"\$\$\w|\d \w{3}.. L "

    def recognises(self, data: bytes) -> bool:
        return b" $$" in data and any(f[5].startswith(b"$$") for f in _RAW_FIELD.finditer(data))

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        spans: list[Span] = []
        number, has_leader = b"", False
        for line in _RAW_FIELD.finditer(data):
            is_leader = line[2] == b"LDR"
            goes_on = line[1] == number and not (is_leader and has_leader)
            spans.append((spans.pop()[0] if goes_on else line.start(), _end_of(line)))
            number, has_leader = line[1], is_leader or (goes_on and has_leader)
        if final:
            return spans, len(data)
        return spans[:-1], spans[-1][0] if spans else 0

    def parse(self, text: str, notes: Notes) -> Parsed:
        if _FIELD.sub("", text).strip():
            raise RecordError(_STRAY)
        leader, entries, extras = "", [], ["SYS"] * (text[:9] != _NO_NUMBER[:9])
        for _, tag, marks, _, content in _FIELD.findall(text):
            if _INNER_FIELD.search(content):
                raise RecordError(_RUN_TOGETHER.fill(tag=tag))
            if tag == "LDR" and not leader:
                leader = full_leader(content.replace("^", " "))
            elif tag in _OWN_TAGS:
                extras.append(tag)
            else:
                content = content.replace("^", " ") if _is_coded(tag) else content
                entries.append(
                    (tag, content if is_control(tag) else marks + content.replace("$$", DELIMITER))
                )
        if not entries:
            raise RecordError(NO_FIELDS)
        return Parsed(leader, entries, extras=tuple(extras))

    def field_spans(self, text: str) -> list[Span]:
        return [field.span() for field in _FIELD.finditer(text) if field[2] not in _OWN_TAGS]

    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        fields = (self.render_field(entry, _NO_NUMBER, "") for entry in entries)
        return layout.newline.join([_NO_NUMBER + leader.replace(" ", "^"), *fields])

    def render_field(self, entry: Entry, like: str, record: str) -> str:
        tag, content = entry
        marks, text = ("  ", content) if is_control(tag) else (content[:2], content[2:])
        text = text.replace(" ", "^") if _is_coded(tag) else text
        return f"{like[:10]}{tag}{marks:2}{like[15:18]}{text.replace(DELIMITER, '$$')}"


def _end_of(field: re.Match[bytes]) -> int:
    """Text directly under a field may be its wrapped end, so it stays with the record."""
    end = field.end()
    while below := _LINE_BELOW.match(field.string, end):
        if _RAW_RULE.fullmatch(below[1]) or is_caption(below[1], field[2], field[5]):
            break
        end = below.end()
    return end


def _is_coded(tag: str) -> bool:
    """Whether the field's places have fixed meanings, so that a blank in it is spelt `^`."""
    return "005" < tag < "010" or tag[0] == "1"


FORMAT = Aleph()
