"""XML in every dialect. Only records are parsed, each alone, so no entity is ever defined."""

import re
from collections.abc import Mapping
from html import unescape
from urllib.parse import unquote
from xml.parsers import expat

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.field import DELIMITER
from rusmarc.records.formats.base import Parsed
from rusmarc.records.layout import (
    CUT_SHORT,
    DEEPEST_NESTING,
    DEFAULT_LEADER,
    NO_FIELDS,
    TOO_DEEP,
    Entry,
    Notes,
    Span,
    full_leader,
    is_control,
)

_PREFIX = rb"(?:[\w.-]{1,40}:)?"
# A comment, CDATA, or a record's tag: `<marc:record>`, `</rec>`, `&lt;record&gt;` in a string.
_MARK = re.compile(
    rb"<!--|<!\[CDATA\[|<(/?)%s(?:record|rec)(?=[\s>])|&lt;(/?)%s(?:record|rec)(?=[\s>&])"
    % (_PREFIX, _PREFIX)
)
# The start of a leader or a field: `<leader>`, `<datafield `, `<df `, `<field id=`.
_FIELDS = re.compile(
    rb"(?:<|&lt;)%s(?:(?:leader|lab)[\s>&/]|(?:controlfield|datafield|cf|df)\s|field\s+id=)"
    % _PREFIX
)
_CLOSE = re.compile(rb">|&gt;")
_KINDS = {
    **dict.fromkeys(("leader", "lab"), "leader"),
    **dict.fromkeys(("controlfield", "cf"), "control"),
    **dict.fromkeys(("datafield", "df", "field"), "field"),
    **dict.fromkeys(("subfield", "sf"), "subfield"),
    "indicator": "indicator",
}
# The widths of the elements that Руслан cuts a leader into.
LEADER_PARTS = {
    "length": 5,
    "status": 1,
    "type": 1,
    "leader07": 1,
    "leader08": 1,
    "leader09": 1,
    "indicatorCount": 1,
    "identifierLength": 1,
    "dataBaseAddress": 5,
    "leader17": 1,
    "leader18": 1,
    "leader19": 1,
    "entryMap": 4,
}
# Exports hold control characters, which XML forbids. They pass the parser as non-characters.
_FORBIDDEN = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#x0*(?:[0-8bcefBCEF]|1[0-9a-fA-F]);"
    r"|&#0*(?:[0-8]|1[124-9]|2\d|3[01]);"
)
_HIDDEN = 0xFDD0
_FILLER = "\ufdd9"
_RESTORED = {_HIDDEN + code: None if code == 9 else code for code in range(32)}

_BROKEN = Message(
    "broken XML at line {line} of the record: {reason}",
    "ошибка в XML, строка {line} записи: {reason}",
)
_ENTITY = Message(
    "the record uses an XML entity, and those are never resolved",
    "в записи использована сущность XML, а они никогда не раскрываются",
)
_NO_TAG = Message("a field has no tag", "у поля нет метки")
_CONTROLS = Message(
    "the XML holds control characters, which it may not",
    "в XML есть недопустимые управляющие символы",
)


def split(data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
    """Records are the innermost `record` elements that hold fields, whatever wraps them."""
    spans: list[Span] = []
    start = None
    at = done = seen = 0
    inside = False  # whether the element that opened at `start` has shown a field
    while mark := _MARK.search(data, at):
        at = mark.end()
        inside = start is not None and (inside or bool(_FIELDS.search(data, seen, mark.start())))
        if mark[0].startswith(b"<!"):
            comment = mark[0] == b"<!--"
            if comment or inside:  # elsewhere CDATA may pack a whole record
                at = data.find(b"-->" if comment else b"]]>", at)
                if at < 0 and not final:
                    return spans, mark.start() if start is None else start
                at = len(data) if at < 0 else at
        elif inside and mark[2] is not None and data.startswith(b"<", start):
            continue  # text that speaks of a record
        elif not (mark[1] or mark[2]):
            if inside and start is not None:
                spans.append((start, mark.start()))
            start, inside = mark.start(), False
        elif close := _CLOSE.search(data, at, at + 64):
            if inside and start is not None:
                spans.append((start, close.end()))
            start, done = None, close.end()
        seen = at
    if not final:
        return spans, max(done, len(data) - 64) if start is None else start
    if start is not None and _FIELDS.search(data, start):
        spans.append((start, len(data)))
    return spans, len(data)


def stretch_in(gap: bytes) -> Span | None:
    found = _FIELDS.search(gap)
    return (found.start(), len(gap.rstrip())) if found else None


def parse(text: str, notes: Notes) -> Parsed:
    reader = _Reader(unpacked(text), notes)
    if not reader.entries:
        raise RecordError(NO_FIELDS)
    return Parsed(reader.leader and full_leader(reader.leader), reader.entries)


def field_spans(text: str) -> list[Span]:
    reader = _Reader(text, Notes())
    spans = []
    for start, end in reader.places:
        # The parser tells where the end tag starts, or where an empty element ends.
        opening = reader.data.index(b">", start) + 1
        empty = reader.data.endswith(b"/>", start, opening)
        stop = opening if empty else reader.data.index(b">", end) + 1
        spans.append((len(reader.data[:start].decode()), len(reader.data[:stop].decode())))
    return spans


def unpacked(text: str) -> str:
    """The record itself, where an SRU reply has it as a string."""
    if not text.startswith("&lt;"):
        return text
    return re.sub(r"&(?:lt|gt|amp|quot|apos|#\d{1,7}|#x\w{1,6});", lambda e: unescape(e[0]), text)


def _hide(found: re.Match[str]) -> str:
    text = found[0]
    code = ord(text) if len(text) == 1 else int(text[2:-1].lstrip("x"), 16 if "x" in text else 10)
    return chr(_HIDDEN + code).ljust(len(text), _FILLER)


class _Reader:
    """Gathers a record's fields. An embedded field comes out flat, after `$1`, in every style."""

    def __init__(self, text: str, notes: Notes) -> None:
        self.leader = ""
        self.entries: list[Entry] = []
        self.places: list[Span] = []
        self._open: list[tuple[str | None, str]] = []  # kind; tag, code or number
        self._fields: list[list[str]] = []  # of each open field: indicators, then subfields
        self._text: list[str] = []
        self._leader_parts: list[str] = []
        self._start = 0
        self._embedded = False  # whether the open subfield held a field
        text, hidden = _FORBIDDEN.subn(_hide, text)
        self.data = text.encode()
        self._parse()
        if hidden:
            notes[_CONTROLS] += 1
            self.leader = self.leader.translate(_RESTORED)
            self.entries = [(tag, content.translate(_RESTORED)) for tag, content in self.entries]

    def _parse(self) -> None:
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._opened
        parser.EndElementHandler = self._closed
        parser.CharacterDataHandler = self._text.append
        parser.ProcessingInstructionHandler = self._instruction
        try:
            parser.Parse(self.data, True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            if reason == expat.errors.XML_ERROR_UNDEFINED_ENTITY:
                raise RecordError(_ENTITY) from None
            if not re.search(rb"</[^<]*rec(?:ord)?\s*>$", self.data):
                raise RecordError(CUT_SHORT) from None
            raise RecordError(_BROKEN.fill(line=error.lineno, reason=reason)) from None
        finally:
            del self._parser  # it and its handlers hold one another

    def _opened(self, name: str, attributes: Mapping[str, str]) -> None:
        if len(self._open) >= DEEPEST_NESTING:
            raise RecordError(TOO_DEEP)
        kind = _KINDS.get(name) or _KINDS.get(name.partition(":")[2])
        get = attributes.get
        key = ""
        if kind == "subfield":
            key = get("code") or get("c") or get("id") or ""
            self._embedded = False
        elif kind in ("field", "control"):
            key = get("tag") or get("t") or get("id") or ""
            if not key:
                raise RecordError(_NO_TAG)
            if not self._fields:
                self._start = self._parser.CurrentByteIndex
            first, second = get("ind1") or get("i1") or " ", get("ind2") or get("i2") or " "
            self._fields.append([first + second])
        elif kind == "indicator":
            key = get("id", "")
        elif not kind and self._open and self._open[-1][0] == "subfield":
            self._open.append(("markup", ""))
            return
        self._open.append((kind, key))
        self._text.clear()

    def _closed(self, name: str) -> None:
        kind, key = self._open.pop()
        if kind == "markup":
            return
        text = "".join(self._text)
        self._text.clear()
        if kind == "subfield":
            if self._fields and not self._embedded:
                self._fields[-1].append(key + text)
        elif kind in ("field", "control"):
            self._close_field(key, text, kind == "control")
        elif kind == "indicator" and self._fields:
            marks, mark = self._fields[-1][0], text if len(text) == 1 else text.strip() or " "
            self._fields[-1][0] = mark + marks[1:] if key == "1" else marks[:1] + mark
        elif kind == "leader" and not self._fields:
            # Exports misname the parts of a leader, so they are taken in order.
            parts = zip(self._leader_parts, LEADER_PARTS.values(), strict=False)
            joined = "".join(part.strip().ljust(width)[:width] for part, width in parts)
            self.leader = joined or text.strip("\r\n\t") or DEFAULT_LEADER
        elif self._open and self._open[-1][0] == "leader":
            self._leader_parts.append(text)

    def _close_field(self, tag: str, text: str, control: bool) -> None:
        parts = self._fields.pop()
        bare = len(parts) == 1 and (is_control(tag) or text.strip())
        content = text if control or bare else DELIMITER.join(parts)
        if self._fields:
            self._fields[-1].append(f"1{tag}{content}")
            self._embedded = True
        else:
            self.entries.append((tag, content))
            self.places.append((self._start, self._parser.CurrentByteIndex))

    def _instruction(self, target: str, data: str) -> None:
        if target == "character" and re.fullmatch("00[01][0-9A-F]|FFF[EF]", data):
            self._text.append(chr(int(data, 16)))
        elif target == "indicators" and self._fields:
            self._fields[-1][0] = unquote(data[1:-1])
