"""ИРБИС's text export: `#700: ^AПушкин^BА.С.`, with a line of stars after each record.

Manuals print `# 700: …`, and the server's dumps have `700#^A…`, with stars or a blank line.
"""

import re
from collections.abc import Sequence

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.formats.base import Parsed, TextFormat
from rusmarc.records.irbis import spelling as irbis
from rusmarc.records.layout import NO_FIELDS, Entry, FileLayout, Notes, Span

_TAG = r"(?:# ?\d+:|\d+#)"
_START = re.compile(
    rb"(?:^|[\r\n])[ \t]*(?:# ?\d+:[^\r\n]*\^|\d+#\^[0-9A-Za-z]|920#[A-Z]+[\r\n])|^\s*# ?\d+: "
)
_ANY_FIELD = re.compile(rb"(?:(?<![^\r\n])|(?<=\*{5}))[ \t]*(%s)" % _TAG.encode())
_END = re.compile(rb"[\r\n][ \t]*(?:\*{5}|\d+#[^\r\n]*+(?=(?:\r?\n[ \t]*){2}\s*\d+#))")
# `#200: ^AСтихи`, up to the next tag or the stars: a line with no tag continues the field.
_FIELD = re.compile(
    r"(?<![^\r\n])[^\S\r\n]*(?:# ?(\d+): ?|(\d+)#)"
    rf"(.*?)(?=(?<![\r\n])[\r\n]++(?:\s*+{_TAG}|[ \t\r\n]*+\*{{5}})|\Z)",
    re.S,
)
_HEAD = re.compile(r"(\s*(?:# ?)?)\d+(: ?|#)")
_LINE_ENDS = re.compile(r"[\r\n]+")
_UNCLOSED = Message(
    "the last record has no closing *****, so it may be cut short",
    "после последней записи нет строки *****: возможно, запись оборвана",
)


class IrbisText(TextFormat):
    id_pattern = rb"(?m)^(?:# ?903: |903#)([^\r\n]{1,99})[\r\n]"
    holds_irbis_fields = True
    has_leader = False

    def recognises(self, data: bytes) -> bool:
        return bool(_START.search(data))

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        spans, done = [], 0
        ends = [found.end() for found in _END.finditer(data)]
        for end in [*ends, len(data.rstrip(b"\r\n\x1a"))] if final else ends:
            if first := _ANY_FIELD.search(data, done, end):
                spans.append((first.start(1), end))
                is_dump = first[1].endswith(b"#")
                notes[_UNCLOSED] += not is_dump and not data.endswith(b"*****", 0, end)
            done = end
        return spans, len(data) if final else done

    def parse(self, text: str, notes: Notes) -> Parsed:
        entries = []
        for after_hash, before_hash, content in _FIELD.findall(text):
            tag = (after_hash or before_hash).lstrip("0").zfill(3)
            entries.append((tag, irbis.from_carets(tag, _LINE_ENDS.sub(" ", content))))
        if not entries:
            raise RecordError(NO_FIELDS)
        # ИРБИС also exports RUSMARC in this text.
        return Parsed("", entries, irbis.lacks_indicators(entries) or irbis.has_own_signs(entries))

    def field_spans(self, text: str) -> list[Span]:
        return [field.span() for field in _FIELD.finditer(text)]

    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        return layout.newline.join(
            [*(self.render_field(entry, "", "") for entry in entries), "*****"]
        )

    def render_field(self, entry: Entry, like: str, record: str) -> str:
        before, after = head.groups() if (head := _HEAD.match(like)) else ("#", ": ")
        return f"{before}{irbis.short_tag(entry[0])}{after}{irbis.to_carets(entry[1])}"


FORMAT = IrbisText()
