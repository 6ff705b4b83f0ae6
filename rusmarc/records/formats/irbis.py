"""ИРБИС's text export: `#700: ^AПушкин^BА.С.`, with a line of stars after each record.

Manuals print `# 700: …`, and the server's dumps have `700#^A…`, with stars or a blank line.
A record's view on the screen numbers each repeat: `#700/1:_^A…`.
"""

import re
from collections.abc import Sequence

from rusmarc.language.letters import without_broken_words
from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.formats.base import Parsed, TextFormat
from rusmarc.records.formats.marked_up import TWO_RECORDS
from rusmarc.records.irbis import spelling as irbis
from rusmarc.records.layout import NO_FIELDS, Entry, FileLayout, Notes, Span

_TAG = r"(?:# *\d+(?:/\d+)?:|\d+#)"
_START = re.compile(
    rb"(?:^|[\r\n])[ \t]*(?:# *\d+(?:/\d+)?:[^\r\n]*\^|\d+#\^[0-9A-Za-z]|920#[A-Z]+[\r\n])"
    rb"|^\s*# ?\d+: "
)
_ANY_FIELD = re.compile(rb"(?:(?<![^\r\n])|(?<=\*{5}))(?:\xef\xbb\xbf)?[ \t]*(%s)" % _TAG.encode())
_END = re.compile(rb"[\r\n][ \t]*(?:\*{5}|\d+#[^\r\n]*+(?=(?:\r?\n[ \t]*){2}\s*\d+#))")
# Where a file has no stars, a blank line ends a record, unless more of a field follows it.
_END_BY_BLANK = re.compile(rb"(?<![\r\n])(?=(?:\r?\n[ \t]*){2}\s*+%s)" % _TAG.encode())
_FOOTER = re.compile(rb"(?<![\r\n])(?:\r?\n[ \t]*){2}[^#^*]*+\Z")
# `#200: ^AСтихи`, up to the next tag or the stars: a line with no tag continues the field.
_FIELD = re.compile(
    r"(?<![^\r\n])[^\S\r\n]*(?:# *(\d+)(?:: ?|/\d+:[_ ]?)|(\d+)#)"
    rf"(.*?)(?=(?<![\r\n])[\r\n]++(?:\s*+{_TAG}|[ \t\r\n]*+\*{{5}})|\Z)",
    re.S,
)
_HEAD = re.compile(r"(\s*(?:# *)?)\d+(: ?|#|/\d+:[_ ]?)")
_LOST_TAG = re.compile(r"[\r\n][ \t]*(?:#\d+:?|#?\d*:) ?\^\w")
# Beside a second worksheet, a second of these shows another record. The last is its GUID.
_ONCE = ("200", "210", irbis.KEY, "2147483647")
_BROKEN_TAG = Message(
    "the tag of the field after {tag} is damaged", "повреждена метка поля, следующего за {tag}"
)
_LINE_ENDS = re.compile(r"[\r\n]+")
_UNCLOSED = Message(
    "the last record has no closing *****, so it may be cut short",
    "после последней записи нет строки *****: возможно, запись оборвана",
)


class IrbisText(TextFormat):
    id_pattern = rb"(?m)^(?:# ?903: |903#)([^\r\n]{1,99})[\r\n]"
    holds_irbis_fields = True
    has_leader = False
    record_signs = rb"[\^\x1f][0-9A-Za-z]|\$[A-Za-z]|(?<![^\r\n])#?9[02][03]: "

    def recognises(self, data: bytes) -> bool:
        return bool(_START.search(data))

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        spans, done = [], 0
        ends = [found.end() for found in _END.finditer(data)]
        if not ends and b"*****" not in data:
            ends = _ends_by_blanks(data)
        if final:
            footer = _FOOTER.search(data, ends[-1] if ends else 0)
            ends.append(footer.start() if footer else len(data.rstrip(b"\r\n\x1a")))
        for end in ends:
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
            if "\n" in content or "\r" in content:
                if _LOST_TAG.search(content):
                    raise RecordError(_BROKEN_TAG.fill(tag=tag))
                content = _LINE_ENDS.sub(" ", without_broken_words(content))
            entries.append((tag, irbis.from_carets(tag, content)))
        if not entries:
            raise RecordError(NO_FIELDS)
        tags = [tag for tag, _ in entries]
        if tags.count(irbis.WORKSHEET) > 1 and any(tags.count(tag) > 1 for tag in _ONCE):
            raise RecordError(TWO_RECORDS)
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


def _ends_by_blanks(data: bytes) -> list[int]:
    """There are none if the text is double-spaced, so that no two fields stand together."""
    if not re.search(rb"[^\r\n]\r?\n[ \t]*#", data):
        return []
    return [found.start() for found in _END_BY_BLANK.finditer(data)]


FORMAT = IrbisText()
