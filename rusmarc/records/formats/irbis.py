"""ИРБИС's text export: `#700: ^AПушкин^BА.С.`, with a line of stars after each record."""

import re
from collections.abc import Sequence

from rusmarc.messages import Message
from rusmarc.records import irbis_fields as irbis
from rusmarc.records.errors import RecordError
from rusmarc.records.formats.base import Parsed, TextFormat
from rusmarc.records.layout import NO_FIELDS, STRAY_LINE, Entry, FileLayout, Notes, Span

_START = re.compile(rb"(?:^|[\r\n])[ \t]*#\d{1,5}:[^\r\n]*\^|^\s*#\d{1,5}: ")
_ANY_FIELD = re.compile(rb"#\d{1,5}:")
_END = re.compile(rb"[\r\n][ \t]*\*{5}")
_FILLER = re.compile(rb"[\s\x1a*]*")
# `#200: ^AСтихи`, up to the next tag or the stars: a line with no tag continues the field.
_FIELD = re.compile(
    r"(?<![^\r\n])[ \t]*#(\d{1,5}): ?(.*?)(?=(?<![\r\n])[\r\n]++\s*+(?:#\d{1,5}:|\*{5})|\Z)", re.S
)
_LINE_ENDS = re.compile(r"[\r\n]+")
_UNCLOSED = Message(
    "the last record has no closing *****, so it may be cut short",
    "после последней записи нет строки *****: возможно, запись оборвана",
)


class IrbisText(TextFormat):
    id_pattern = rb"(?m)^#0*1: ([^\r\n]{1,99})[\r\n]"
    holds_irbis_fields = True
    has_leader = False

    def recognises(self, data: bytes) -> bool:
        return bool(_START.search(data))

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        spans, done = [], 0
        ends = [found.end() for found in _END.finditer(data)]
        for end in [*ends, len(data.rstrip(b"\r\n\x1a"))] if final else ends:
            filler = _FILLER.match(data, done)
            start = filler.end() if filler else done
            if _ANY_FIELD.search(data, start, end):
                spans.append((start, end))
                notes[_UNCLOSED] += not data.endswith(b"*****", 0, end)
            elif start < end:
                notes[STRAY_LINE] += 1
            done = end
        return spans, len(data) if final else done

    def parse(self, text: str, notes: Notes) -> Parsed:
        fields = list(_FIELD.finditer(text))
        if not fields:
            raise RecordError(NO_FIELDS)
        notes[STRAY_LINE] += fields[0].start() > 0
        entries = []
        for field in fields:
            tag = field[1].zfill(3)
            entries.append((tag, irbis.from_carets(tag, _LINE_ENDS.sub(" ", field[2]))))
        return Parsed("", entries, irbis.has_own_fields(entries))

    def field_spans(self, text: str) -> list[Span]:
        return [field.span() for field in _FIELD.finditer(text)]

    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        return layout.newline.join(
            [*(self.render_field(entry, "", "") for entry in entries), "*****"]
        )

    def render_field(self, entry: Entry, like: str, record: str) -> str:
        return f"#{entry[0].lstrip('0') or 0}: {irbis.to_carets(entry[1])}"


FORMAT = IrbisText()
