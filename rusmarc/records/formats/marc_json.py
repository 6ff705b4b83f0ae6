"""MARC-in-JSON, as an array or a record to a line."""

import json
import re
from collections.abc import Sequence
from typing import Any

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.field import DELIMITER, DataField
from rusmarc.records.layout import (
    CUT_SHORT,
    DEEPEST_NESTING,
    NO_FIELDS,
    TOO_DEEP,
    Entry,
    Layout,
    Notes,
    Parsed,
    Span,
    full_leader,
    is_control,
)

_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
_OBJECT = r"\{" + rf'(?:[^"{{}}]++|{_STRING})*+' + r"\}"
for _ in range(5):
    _OBJECT = r"\{" + rf'(?:[^"{{}}]++|{_STRING}|{_OBJECT})*+' + r"\}"
_KEY = r'"(?:leader|fields)"'
_OTHER_MEMBER = rf"(?!{_KEY}){_STRING}\s*:\s*(?:{_STRING}|[-\w.]++|\{{[^{{}}]*+\}})\s*,\s*"

START = re.compile(rf"\{{\s*(?:{_OTHER_MEMBER}){{0,20}}+{_KEY}\s*:".encode())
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


def split(data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
    spans: list[Span] = []
    done = 0
    while start := START.search(data, done):
        following = START.search(data, start.end())
        limit = following.start() if following else len(data)
        if whole := _RECORD.match(data, start.start(), limit):
            done = whole.end()
        elif following or final:
            done = start.start() + len(data[start.start() : limit].rstrip(b", \r\n"))
        else:
            return spans, done
        spans.append((start.start(), done))
    return spans, len(data) if final else done


def parse(text: str, notes: Notes) -> Parsed:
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


def field_spans(text: str) -> list[Span]:
    opening = re.search(r'"fields"\s*:\s*\[', text)
    spans, at = [], opening.end() if opening else len(text)
    while field := _FIELD.match(text, at):
        spans.append(field.span(1))
        at = field.end()
    return spans


def render(leader: str, entries: Sequence[Entry], layout: Layout) -> str:
    record = {"leader": leader, "fields": list(map(_member, entries))}
    return json.dumps(record, ensure_ascii=False)


def render_field(entry: Entry, like: str, record: str) -> str:
    return json.dumps(_member(entry), ensure_ascii=record.isascii() and "\\u" in record)


def joiner(layout: Layout) -> str:
    return ", "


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


def escaped(text: str) -> str:
    """The same JSON in ASCII."""
    return re.sub(r"[^\x00-\x7f]+", lambda run: json.dumps(run[0])[1:-1], text)
