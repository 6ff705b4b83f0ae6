"""MARC-in-JSON: an array, a record to a line, or records anywhere inside an envelope."""

import json
import re
from collections.abc import Sequence
from typing import Any

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.field import DELIMITER, DataField
from rusmarc.records.formats.base import Opening, Parsed, TextFormat
from rusmarc.records.formats.marked_up import TWO_RECORDS, leader_among, odd_subfield
from rusmarc.records.layout import (
    CUT_SHORT,
    DEEPEST_NESTING,
    NO_FIELDS,
    TOO_DEEP,
    Entry,
    FileLayout,
    Notes,
    Span,
    full_leader,
    is_control,
)

_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
# A whole object, with others inside it to a depth of eight.
_OBJECT = r"\{" + rf'(?:[^"{{}}]++|{_STRING})*+' + r"\}"
for _ in range(8):
    _OBJECT = r"\{" + rf'(?:[^"{{}}]++|{_STRING}|{_OBJECT})*+' + r"\}"
# A string or a bracket, in text that is read backwards.
_BACKWARDS = re.compile(rb'"(?:[^"\n]++|"(?=\\))*+"|[{}\[\]]')
# A record in another dialect than its file's, or packed in a string, is not to pass for the frame.
ANY_DIALECT = rb'"(?:leader|subfields|sf)\\?"\s*:'
_MOST_KEYS = 6  # of `record_keys` in one record
_RECORD = re.compile(_OBJECT.encode())
_FIELD = re.compile(rf"[\s,]*({_OBJECT})")
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")

_NOT_JSON = Message(
    "broken JSON at line {line} of the record, column {column}",
    "ошибка в JSON: строка {line} записи, позиция {column}",
)
_NOT_MARC = Message(
    "the JSON is not shaped as MARC-in-JSON", "структура JSON не соответствует MARC-in-JSON"
)


class MarcJson(TextFormat):
    id_pattern = rb'"001":\s*"([^"\r\n]{1,99})"'
    has_escapes = True
    # The keys that make an object a record, wherever they stand in it.
    record_keys = rb'"(?:leader"\s*:|fields"\s*:\s*\[\s*(?:\{\s*"\w{3}"|\[))'
    record_signs = (
        ANY_DIALECT + rb'|"ind[12]"\s*:|\{\s*"\d{3}"\s*:\s*["{]'
        rb'|\{\s*"[0-9a-z]"\s*:\s*"[^"\n]*+"\s*\}\s*\]\s*\}\s*\}'
    )
    record_end = rb"\}\s*\}\s*\]\s*\}"
    punctuation = rb"[\s\x1a,\[\]]+"

    def recognises(self, data: bytes) -> bool:
        return b"{" in data and bool(re.search(self.record_keys, data))

    def framed(self, layout: FileLayout, opening: Opening) -> FileLayout:
        (head, _, between, tail), newline = opening, layout.newline
        if not head.strip():
            return layout._replace(format="jsonl", between=newline, tail=newline)
        return layout._replace(
            head=head if head.strip() == "[" else "[" + newline,
            between=between if between.strip() == "," else "," + newline,
            tail=tail if tail.strip() == "]" else f"{newline}]{newline}",
            closer={"[": b"]", ":": b"}"}.get(head.rstrip()[-1], b""),
            wrapped=head.strip() != "[",
        )

    def new_layout(self, name: str, encoding: str) -> FileLayout:
        if name == "jsonl":
            return super().new_layout(name, encoding)
        return FileLayout(name, encoding, "[\n", ",\n", "\n]\n")

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        spans: list[Span] = []
        keys = [found.start() for found in re.finditer(self.record_keys, data)]
        done = 0
        for number, key in enumerate(keys):
            start = _object_start(data, max(done, keys[number - 1] if number else 0), key)
            if start is None:
                continue
            reach = number + _MOST_KEYS
            if whole := _RECORD.match(data, start, keys[reach] if reach < len(keys) else len(data)):
                done = whole.end()
            else:
                later = (
                    _object_start(data, *keys[n : n + 2]) for n in range(number, len(keys) - 1)
                )
                following = next((at for at in later if at is not None), None)
                if not final and (following is None or reach >= len(keys)):
                    break
                done = start + self._end_of_broken(data[start:following])
            spans.append((start, done))
        return spans, len(data) if final else done

    def stretch_in(self, gap: bytes) -> Span | None:
        if not re.search(self.record_signs, gap):
            return None
        return len(gap) - len(gap.lstrip(b"[, \t\r\n")), self._end_of_broken(gap)

    def _end_of_broken(self, data: bytes) -> int:
        """Where the record ends in text that runs on to the next one."""
        signs = [found.end() for found in re.finditer(self.record_signs, data)]
        end = re.compile(self.record_end).search(data, signs[-1] - 2 if signs else 0)
        return end.end() if end else len(data.rstrip(b", \t\r\n"))

    def parse(self, text: str, notes: Notes) -> Parsed:
        try:
            parsed = self.parsed(text, notes)
            leader, entries = parsed.leader, parsed.entries
            if _SURROGATE.search(text):
                "".join([leader, *map("".join, entries)]).encode()  # half a pair is no character
        except json.JSONDecodeError as error:
            if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
                raise RecordError(CUT_SHORT) from None
            raise RecordError(_NOT_JSON.fill(line=error.lineno, column=error.colno)) from None
        except RecursionError:
            raise RecordError(TOO_DEEP) from None
        except (AttributeError, KeyError, TypeError, ValueError):
            deep = re.search(rf"(?:\[\s*){{{DEEPEST_NESTING}}}", text)
            raise RecordError(TOO_DEEP if deep else _NOT_MARC) from None
        if not entries:
            raise RecordError(NO_FIELDS)
        return parsed

    def parsed(self, text: str, notes: Notes) -> Parsed:
        """What `parse` gives. Any error of a wrong shape is left for it to word."""
        # Objects come as tuples of pairs, since a dict would drop a key that is repeated.
        record = once_each(json.loads(text, strict=False, object_pairs_hook=tuple))
        leader, fields = record.pop("leader", None) or "", record.pop("fields")
        extras = dict.fromkeys(record)
        entries = [_entry(tag, value, extras, notes) for field in fields for tag, value in field]
        if not leader and (at := leader_among([tag for tag, _ in entries])) is not None:
            leader = entries.pop(at)[1]
        return Parsed(leader and full_leader(leader + ""), entries, extras=tuple(extras))

    def field_spans(self, text: str) -> list[Span]:
        openings = re.finditer(r'"fields"\s*:\s*\[', text)
        own = (
            o for o in openings if _object_start(h := text[: o.start()].encode(), 0, len(h)) == 0
        )
        spans, at = [], next((opening.end() for opening in own), len(text))
        while field := _FIELD.match(text, at):
            spans.append(field.span(1))
            at = field.end()
        place = leader_among([text[start:end].lstrip("{ \t\r\n")[1:4] for start, end in spans])
        if place is not None and not re.search(r'"leader"\s*:\s*"[^"]', text):
            del spans[place]
        return spans

    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        record = {"leader": leader, "fields": list(map(_member, entries))}
        return json.dumps(record, ensure_ascii=False)

    def render_field(self, entry: Entry, like: str, record: str) -> str:
        return dumped_like(_member(entry), like, record)

    def changed_field(self, old: Entry, new: Entry, text: str, record: str) -> str:
        before, after = json.loads(text, strict=False).get(old[0]), _member(new)[new[0]]
        if isinstance(before, dict) and isinstance(after, dict):
            before.pop("indicators", None)
            after = before | after
        return dumped_like({new[0]: after}, text, record)

    def closed_up(self, before: bytes, after: bytes) -> bytes:
        last, rest = before.rstrip()[-1:], after.lstrip()
        if last == b":":
            return before + b"null" + after
        if last in (b"[", b",") and rest[:1] == b",":
            return before + rest[1:].lstrip()
        if last == b"," and rest[:1] == b"]":
            return before.rstrip()[:-1] + after
        return before + (rest if before[-1:] in (b"", b"\n") else after)

    def between_fields(self, layout: FileLayout) -> str:
        return ", "

    def escaped(self, text: str, page: str) -> str:
        return re.sub(r"[^\x00-\x7f]+", lambda run: json.dumps(run[0])[1:-1], text)

    def check(self, entries: Sequence[Entry], text: str, notes: Notes) -> None:
        if any(len(tag) != 3 for tag, _ in entries):  # JSON can hold all else
            super().check(entries, text, notes)


FORMAT = MarcJson()


def dumped_like(value: object, like: str, record: str) -> str:
    """JSON with the spacing and indents of `like`, and escaped if its record is."""
    margins = re.findall(r"((?:\r\n|\n|\r)+)([ \t]*)", like)
    colon = found[1] if (found := re.search(r'"( ?: ?)', like)) else ": "
    newline, margin = margins[-1] if margins else ("", "")
    text = json.dumps(
        value,
        ensure_ascii=record.isascii() and "\\u" in record,
        indent=margins[0][1].removeprefix(margin) if margins else None,
        separators=("," if margins or colon == ":" else ", ", colon),
    )
    return text.replace("\n", newline + margin)


def _object_start(data: bytes, floor: int, key: int) -> int | None:
    """Where the object opens that holds the key at this place, if that is not before `floor`."""
    if key > floor and data[key - 1] == 0x7B:
        return key - 1
    depth = 0
    for token in _BACKWARDS.finditer(data[floor:key][::-1]):
        depth += (token[0] in b"}]") - (token[0] in b"{[")
        if depth < 0:
            return key - token.end() if token[0] == b"{" else None
    return None


def once_each(pairs: Sequence[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise RecordError(TWO_RECORDS)
    return members


def text_of(value: object) -> str:
    """A value as text. Some programs write an id or a year as a number."""
    if isinstance(value, str):
        return value
    if value is not None and type(value) is not int:
        raise TypeError(value)
    return "" if value is None else str(value)


def _entry(tag: str, value: Any, extras: dict[str, None], notes: Notes) -> Entry:
    if len(tag) != 3 or tag == "tag":
        raise ValueError(tag)
    if isinstance(value, str) or type(value) is int:
        return tag, str(value)
    members = once_each(value)
    marks = _indicator(members.pop("ind1", " ")) + _indicator(members.pop("ind2", " "))
    head = members.pop("indicators", None)
    subfields = [
        code + text_of(text) if len(code) == 1 else odd_subfield(code, text_of(text), notes)
        for pairs in (members.pop("subfields") if members else ())
        for code, text in pairs
    ]
    extras.update(dict.fromkeys(members))
    return tag, DELIMITER.join([marks if head is None else head, *subfields])


def _indicator(value: object) -> str:
    return " " if value is None else str(value) or " "


def _member(entry: Entry) -> dict[str, Any]:
    tag, content = entry
    if is_control(tag):
        return {tag: content}
    field = DataField.from_content(tag, content)
    marks = field.indicators.ljust(2)
    value = {"ind1": marks[0], "ind2": marks[1], "subfields": [{c: v} for c, v in field.subfields]}
    if len(field.indicators) != 2:
        value["indicators"] = field.indicators
    return {tag: value}
