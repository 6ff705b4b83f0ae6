"""MARC-in-JSON, as an array or a record to a line."""

import json
import re
from collections.abc import Sequence
from typing import Any

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.field import DELIMITER, DataField
from rusmarc.records.formats.base import Opening, Parsed, TextFormat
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
# A whole object, with others inside it to a depth of five.
_OBJECT = r"\{" + rf'(?:[^"{{}}]++|{_STRING})*+' + r"\}"
for _ in range(5):
    _OBJECT = r"\{" + rf'(?:[^"{{}}]++|{_STRING}|{_OBJECT})*+' + r"\}"
_KEY = r'"(?:leader|fields)"'
_OTHER_MEMBER = rf"(?!{_KEY}){_STRING}\s*:\s*(?:{_STRING}|[-\w.]++|\{{[^{{}}]*+\}})\s*,\s*"

# Where a record starts: `{"leader":`, or `{"id": 7, "fields":` with other members first.
_START = re.compile(rf"\{{\s*(?:{_OTHER_MEMBER}){{0,20}}+{_KEY}\s*:".encode())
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
    record_signs = rb'"(?:leader|subfields|ind[12])"\s*:|\{\s*"\d{3}"\s*:'
    punctuation = rb"[\s\x1a,\[\]]+"

    def recognises(self, data: bytes) -> bool:
        return bool(_START.search(data))

    def framed(self, layout: FileLayout, opening: Opening) -> FileLayout:
        (head, _, between, tail), newline = opening, layout.newline
        if not head.strip():
            return layout._replace(format="jsonl", between=newline, tail=newline)
        return layout._replace(
            head=head if head.strip() == "[" else "[" + newline,
            between=between if between.strip() == "," else "," + newline,
            tail=tail if tail.strip() == "]" else f"{newline}]{newline}",
            closer=b"]" if head.rstrip().endswith("[") else b"",
        )

    def new_layout(self, name: str, encoding: str) -> FileLayout:
        if name == "jsonl":
            return super().new_layout(name, encoding)
        return FileLayout(name, encoding, "[\n", ",\n", "\n]\n")

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        spans: list[Span] = []
        done = 0
        while start := _START.search(data, done):
            following = _START.search(data, start.end())
            limit = following.start() if following else len(data)
            if whole := _RECORD.match(data, start.start(), limit):
                done = whole.end()
            elif following or final:
                done = start.start() + len(data[start.start() : limit].rstrip(b", \r\n"))
            else:
                return spans, done
            spans.append((start.start(), done))
        return spans, len(data) if final else done

    def parse(self, text: str, notes: Notes) -> Parsed:
        try:
            record = json.loads(text, strict=False)
            entries = [_entry(*pair) for field in record["fields"] for pair in field.items()]
            leader = record.get("leader") or ""
            if _SURROGATE.search(text):
                "".join([leader, *map("".join, entries)]).encode()  # half a pair is no character
            parsed = Parsed(leader and full_leader(leader + ""), entries)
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

    def field_spans(self, text: str) -> list[Span]:
        opening = re.search(r'"fields"\s*:\s*\[', text)
        spans, at = [], opening.end() if opening else len(text)
        while field := _FIELD.match(text, at):
            spans.append(field.span(1))
            at = field.end()
        return spans

    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        record = {"leader": leader, "fields": list(map(_member, entries))}
        return json.dumps(record, ensure_ascii=False)

    def render_field(self, entry: Entry, like: str, record: str) -> str:
        return json.dumps(_member(entry), ensure_ascii=record.isascii() and "\\u" in record)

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


def _entry(tag: str, value: Any) -> Entry:
    if len(tag) != 3 or tag == "tag":
        raise ValueError(tag)
    if isinstance(value, str):
        return tag, value
    head = value.get("indicators")
    if head is None:
        head = "".join([str(value.get(name, " ") or " ") for name in ("ind1", "ind2")])
    subfields = [code + (text or "") for pair in value["subfields"] for code, text in pair.items()]
    return tag, DELIMITER.join([head, *subfields])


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
