"""JSON that names each part of a field, as in `{"tag": "700", "ind1": …}`: what dialects share."""

import json
import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from rusmarc.records.errors import RecordError
from rusmarc.records.field import DELIMITER
from rusmarc.records.formats.base import Opening, Parsed, TextFormat
from rusmarc.records.formats.json import MarcJson, dumped_like, once_each, text_of
from rusmarc.records.formats.marked_up import leader_among, odd_subfield
from rusmarc.records.layout import (
    DEEPEST_NESTING,
    TOO_DEEP,
    Entry,
    FileLayout,
    Notes,
    Span,
    full_leader,
    is_control,
)

Object = dict[str, Any]

_DECODER = json.JSONDecoder(strict=False)
_PUNCTUATION = re.compile(r"[\s,:]*")
_EMBEDDED = re.compile(r"\x1f1(?=00\d|\d{3}[^\x1f#]{2}(?:\x1f|$))")


class Keys(NamedTuple):
    """A dialect's names for the parts of a record."""

    leader: str
    control_fields: str
    data_fields: str  # it may be the same list
    first: str  # indicator
    second: str
    subfields: str
    code: str
    text: str


class KeyedJson(MarcJson):
    keys: Keys
    record_end = rb"\}\s*\]\s*\}\s*\]\s*\}"

    @abstractmethod
    def embedded_in(self, subfield: Object) -> list[Object] | None:
        """The fields that a subfield holds; None if it holds text."""

    @abstractmethod
    def embed(self, host: Object, field: Object) -> None:
        """Add a subfield that holds this field."""

    def subfield_lists(self) -> tuple[str, ...]:
        return (self.keys.subfields,)

    def framed(self, layout: FileLayout, opening: Opening) -> FileLayout:
        return super().framed(layout, opening)._replace(format=layout.format)

    def parsed(self, text: str, notes: Notes) -> Parsed:
        record = json.loads(text, strict=False, object_pairs_hook=once_each)
        extras = dict.fromkeys(key for key in record if key not in self.keys[:3])
        entries = [self._entry(field, extras, notes) for field in self.fields_of(record)]
        leader = text_of(record.get(self.keys.leader))
        if not leader and (at := leader_among([tag for tag, _ in entries])) is not None:
            leader = entries.pop(at)[1]
        leader = leader.replace("#", " ")
        return Parsed(leader and full_leader(leader), entries, extras=tuple(extras))

    def fields_of(self, record: Object) -> list[Object]:
        return [field for key in self._lists() for field in record.get(key) or ()]

    def field_spans(self, text: str) -> list[Span]:
        return [span for key in self._lists() for span in _items(text, key)]

    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        record: Object = {self.keys.leader: leader, **{key: [] for key in self._lists()}}
        for entry in entries:
            record[self._list_for(entry[0])].append(self._changed({}, entry, " "))
        return json.dumps(record, ensure_ascii=False)

    def render_field(self, entry: Entry, like: str, record: str) -> str:
        return dumped_like(self._changed({}, entry, self._blank_in(record)), like, record)

    def changed_field(self, old: Entry, new: Entry, text: str, record: str) -> str:
        field = self._changed(_DECODER.decode(text), new, self._blank_in(record))
        return dumped_like(field, text, record)

    def check(self, entries: Sequence[Entry], text: str, notes: Notes) -> None:
        TextFormat.check(self, entries, text, notes)

    def patched(
        self, text: str, leader: str, entries: Sequence[Entry], layout: FileLayout
    ) -> str | None:
        """Control and data fields may have a list each, so each list is patched by itself."""
        if self.parse(text, Notes()).leader != leader:
            return None
        has_leader = bool(_DECODER.decode(text).get(self.keys.leader))
        for key in self._lists():
            if spans := _items(text, key):
                own = [entry for entry in entries if self._list_for(entry[0]) == key]
                if not has_leader:  # it may be given as a field
                    old = [
                        self._entry(_DECODER.raw_decode(text, at)[0], {}, Notes())
                        for at, _ in spans
                    ]
                    if (at := leader_among([tag for tag, _ in old])) is not None:
                        own.insert(at, old[at])
                text = text[: spans[0][0]] + self._relisted(text, spans, own) + text[spans[-1][1] :]
        return text if self._read_back(text) == list(entries) else None

    def _relisted(self, record: str, spans: list[Span], entries: list[Entry]) -> str:
        texts = [record[start:end] for start, end in spans]
        old = [self._entry(_DECODER.decode(text), {}, Notes()) for text in texts]
        gaps = [record[spans[at - 1][1] : start] for at, (start, _) in enumerate(spans)]
        gaps[0] = gaps[1] if len(spans) > 1 else ", "
        pieces = []
        matcher = SequenceMatcher(None, old, entries, autojunk=False)
        for _, old_start, old_end, start, end in matcher.get_opcodes():
            free = list(range(old_start, old_end))
            for place, entry in enumerate(entries[start:end], start):
                same = [at for at in free if old[at][0] == entry[0]]
                if not same and len(free) < end - place:
                    pieces += [gaps[0], self.render_field(entry, texts[-1], record)]
                    continue
                free.remove(at := (same or free)[0])
                text = texts[at]
                text = (
                    text if old[at] == entry else self.changed_field(old[at], entry, text, record)
                )
                pieces += [gaps[at], text]
        return "".join(pieces[1:])

    def _lists(self) -> list[str]:
        return list(dict.fromkeys(self.keys[1:3]))

    def _list_for(self, tag: str) -> str:
        return self.keys.control_fields if is_control(tag) else self.keys.data_fields

    def _blank_in(self, record: str) -> str:
        marks = rf'"(?:{self.keys.first}|{self.keys.second})"\s*:\s*"#"'
        return "#" if re.search(marks, record) else " "

    def _subfields(self, field: Object) -> Iterator[Object]:
        for key in self.subfield_lists():
            yield from field.get(key) or ()

    def _entry(self, field: Object, extras: dict[str, None], notes: Notes, depth: int = 0) -> Entry:
        keys, tag = self.keys, field["tag"]
        tag = f"{tag:03}" if type(tag) is int else text_of(tag)
        if len(tag) != 3:
            raise ValueError(tag)
        if depth > DEEPEST_NESTING:
            raise RecordError(TOO_DEEP)
        known = ("tag", keys.text, keys.first, keys.second, *self.subfield_lists())
        extras.update({key: None for key in field if key not in known})
        text = text_of(field.get(keys.text))
        subfields = list(self._subfields(field))
        if not subfields and is_control(tag):
            self._check_has_text(field, known)
        if not subfields and (is_control(tag) or (text and keys.first not in field)):
            return tag, text
        parts = [_mark(field.get(keys.first)) + _mark(field.get(keys.second)) + text]
        for subfield in subfields:
            embedded = self.embedded_in(subfield)
            known = (keys.code, keys.text, *(self._lists() if embedded is not None else ()))
            extras.update({key: None for key in subfield if key not in known})
            if embedded is not None:
                parts += ["1" + "".join(self._entry(f, extras, notes, depth + 1)) for f in embedded]
                continue
            self._check_has_text(subfield, known)
            code, value = text_of(subfield.get(keys.code)), text_of(subfield.get(keys.text))
            parts.append(code + value if len(code) == 1 else odd_subfield(code, value, notes))
        return tag, DELIMITER.join(parts)

    def _check_has_text(self, part: Object, known: Sequence[str]) -> None:
        """Text under a key of another name would be read as nothing."""
        if self.keys.text not in part and any(part[key] for key in part if key not in known):
            raise ValueError(part)

    def _changed(self, field: Object, entry: Entry, blank: str) -> Object:
        """The field made to say `entry`. What it has besides, such as other keys, stays."""
        keys, (tag, content) = self.keys, entry
        if field and self._entry(field, {}, Notes()) == entry:
            return field
        field["tag"] = tag
        if is_control(tag):
            field[keys.text] = content
            return field
        old = list(self._subfields(field))
        plain = [subfield for subfield in old if self.embedded_in(subfield) is None]
        is_flat = any(subfield.get(keys.code) == "1" for subfield in plain)
        own, *embedded = [content] if is_flat else _EMBEDDED.split(content)
        if any(is_control(text[:3]) and DELIMITER in text for text in embedded):
            own, embedded = content, []
        head, *subfields = own.split(DELIMITER)
        for key, mark in zip((keys.first, keys.second), head.ljust(2), strict=False):
            if key not in field or _mark(field[key]) != mark:
                field[key] = mark.replace(" ", blank)
        if head[2:] or keys.text in field:
            field[keys.text] = head[2:]
        holders = [s for s in field.get(keys.subfields) or () if self.embedded_in(s) is not None]
        inner = [one for subfield in old for one in self.embedded_in(subfield) or ()]
        texts = [self._subfield(text, plain) for text in subfields]
        if len(inner) == len(embedded):
            field[keys.subfields] = texts + holders
            for one, text in zip(inner, embedded, strict=True):
                self._changed(one, (text[:3], text[3:]), blank)
            return field
        field.update({key: [] for key in self.subfield_lists() if key in field})
        field[keys.subfields] = texts
        for text in embedded:
            self.embed(field, self._changed({}, (text[:3], text[3:]), blank))
        return field

    def _subfield(self, text: str, unused: list[Object]) -> Object:
        code, new = self.keys.code, {self.keys.code: text[:1], self.keys.text: text[1:]}
        alike = [old for old in unused if text_of(old.get(code)) == text[:1]]
        alike = [old for old in alike if old.get(self.keys.text) == text[1:]] or alike
        if not alike:
            return new
        unused.remove(alike[0])
        return alike[0] | new


def _mark(value: object) -> str:
    return text_of(value).replace("#", " ") or " "


def _values(text: str, at: int) -> Iterator[tuple[Any, Span]]:
    """The items of the list, or the keys and values of the object, that opens at this place."""
    at += 1
    while (gap := _PUNCTUATION.match(text, at)) and text[gap.end()] not in "]}":
        value, at = _DECODER.raw_decode(text, gap.end())
        yield value, (gap.end(), at)


def _items(record: str, key: str) -> list[Span]:
    """Where each item of the record's own list under this key stands."""
    parts = _values(record, 0)
    for (name, _), (value, (start, _)) in zip(parts, parts, strict=True):
        if name == key and isinstance(value, list):
            return [span for _, span in _values(record, start)]
    return []
