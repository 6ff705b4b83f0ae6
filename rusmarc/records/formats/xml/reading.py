"""Reads an XML record in any dialect. Each is parsed alone, so no entity is ever defined."""

import re
from collections.abc import Container
from functools import cache, lru_cache
from html import unescape
from typing import Any
from urllib.parse import unquote

from rusmarc.messages import Message
from rusmarc.records.errors import RecordError
from rusmarc.records.field import DELIMITER
from rusmarc.records.formats.base import Parsed
from rusmarc.records.formats.marked_up import TWO_RECORDS, leader_among, odd_subfield
from rusmarc.records.layout import (
    CUT_SHORT,
    DEEPEST_NESTING,
    DEFAULT_LEADER,
    NO_FIELDS,
    TOO_DEEP,
    Entry,
    Notes,
    full_leader,
    is_control,
)

Element = Any  # of lxml, which is imported only once there is XML to parse

_KINDS = {
    **dict.fromkeys(("leader", "lab"), "leader"),
    **dict.fromkeys(("controlfield", "cf"), "control"),
    **dict.fromkeys(("datafield", "df", "field"), "field"),
    **dict.fromkeys(("subfield", "sf"), "subfield"),
    "indicator": "indicator",
}
# Attributes that say what the record is, and so are not left behind with it.
_OF_THE_RECORD = frozenset(
    ["format", "type", "syntax", "schemaLocation", "noNamespaceSchemaLocation"]
)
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
FORBIDDEN = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#x0*(?:[0-8bcefBCEF]|1[0-9a-fA-F]);"
    r"|&#0*(?:[0-8]|1[124-9]|2\d|3[01]);"
)
_HIDDEN = 0xFDD0
_FILLER = "\ufdd9"
_RESTORED = {_HIDDEN + code: None if code == 9 else code for code in range(32)}
# The prefix of an element or an attribute: `marc` in `<marc:record`, `xsi` in ` xsi:type="`.
_PREFIX = re.compile(r"[<\s]((?!xml)[A-Za-z_][\w.-]{0,40}):(?=[\w.-]+[\s=/>])")
_NAMESPACE = re.compile(r"""\sxmlns(?::[\w.-]+)?\s*=\s*(?:"[^"]*"|'[^']*')""")

_BROKEN = Message(
    "broken XML at line {line} of the record: {reason}",
    "ошибка в XML, строка {line} записи: {reason}",
)
_ENTITY = Message(
    "the record uses an XML entity, and those are never resolved",
    "в записи есть ссылка на сущность XML; такие ссылки не поддерживаются",
)
_NO_TAG = Message("a field has no tag", "у поля нет метки")
_CONTROLS = Message(
    "the XML holds control characters, which it may not",
    "в XML есть недопустимые управляющие символы",
)
_LOOSE_TEXT = Message(
    "field {tag} holds text that is in no subfield", "в поле {tag} есть текст вне подполей"
)
_MISNAMED = Message(
    "<{name}> seems to be a field or a subfield, but no dialect names one so",
    "элемент <{name}> похож на поле или подполе, но его имя не распознано",
)
_LOOSE_SUBFIELD = Message("a subfield stands outside any field", "подполе стоит вне поля")


def parse(text: str, notes: Notes) -> Parsed:
    record, has_controls = _element(unpacked(text))
    reader = _Reader(record, notes)
    leader, entries = reader.leader, reader.entries
    if not leader and (at := leader_among([tag for tag, _ in entries])) is not None:
        leader = entries.pop(at)[1]
    if not entries:
        raise RecordError(NO_FIELDS)
    if has_controls:
        notes[_CONTROLS] += 1
        leader = leader.translate(_RESTORED)
        entries = [(tag, content.translate(_RESTORED)) for tag, content in entries]
    return Parsed(leader and full_leader(leader), entries, extras=tuple(reader.extras))


def is_well_formed(document: str) -> bool:
    """Whether any parser would take the text, given in the encoding that it declares."""
    if "<!DOCTYPE" in document:  # it may name other files
        return False
    try:
        _parsed(document)
    except (SyntaxError, UnicodeError):
        return False
    return True


@lru_cache(maxsize=512)
def kind_of(name: object) -> str | None:
    """What an element of this name is, in any namespace and any letter case."""
    return _KINDS.get(_local(name).lower()) if isinstance(name, str) else None


def unpacked(text: str) -> str:
    """The record itself, where an SRU reply has it as a string."""
    if not text.startswith("&lt;"):
        return text
    return re.sub(r"&(?:lt|gt|amp|quot|apos|#\d{1,7}|#x\w{1,6});", lambda e: unescape(e[0]), text)


def _hide(found: re.Match[str]) -> str:
    text = found[0]
    code = ord(text) if len(text) == 1 else int(text[2:-1].lstrip("x"), 16 if "x" in text else 10)
    return chr(_HIDDEN + code).ljust(len(text), _FILLER)


def _local(name: str) -> str:
    return name.rpartition("}")[2].rpartition(":")[2]


@cache
def _parser() -> Any:
    from lxml import etree

    return etree.XMLParser(
        encoding="utf-8", resolve_entities=False, load_dtd=False, no_network=True, collect_ids=False
    )


def _parsed(text: str) -> Element:
    from lxml.etree import fromstring

    return fromstring(text.encode(), _parser())


def _with_prefixes(text: str, sample: str) -> Element:
    """A record's prefixes are declared outside it, and what they stand for does not matter."""
    if prefixes := set(_PREFIX.findall(sample)):
        declared = "".join([f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes])
        return _parsed(f"<_{declared}>{text}</_>")[0]
    return _parsed(text)


def _element(text: str) -> tuple[Element, bool]:
    """The parsed record, and whether control characters had to be hidden in it."""
    opening = text[: text.find(">") + 1]
    try:
        return _with_prefixes(text, opening), False
    except SyntaxError:
        text, hidden = FORBIDDEN.subn(_hide, _NAMESPACE.sub("", opening) + text[len(opening) :])
    try:
        return _with_prefixes(text, text), bool(hidden)
    except SyntaxError as error:
        reason = re.sub(r"(?s),? line \d+.*", "", error.msg).strip()[:200]
        if re.match("Entity .* not defined", reason):
            raise RecordError(_ENTITY) from None
        if "depth" in reason:
            raise RecordError(TOO_DEEP) from None
        if not re.search(r"(?i)</[^<]*rec(?:ord)?\s*>$", text[-200:]):
            raise RecordError(CUT_SHORT) from None
        raise RecordError(_BROKEN.fill(line=error.lineno, reason=reason)) from None


class _Reader:
    """Gathers a record's fields. An embedded field comes out flat, after `$1`, in every style."""

    def __init__(self, record: Element, notes: Notes) -> None:
        self.leader = ""
        self.entries: list[Entry] = []
        self.extras: dict[str, None] = {}
        self._notes = notes
        self._pass_over(record, _OF_THE_RECORD)
        self._gather(record, 1)

    def _gather(self, parent: Element, depth: int) -> None:
        """The fields in the record, or in an element that only groups them."""
        _check_depth(depth)
        loose = [parent.text]
        for element in parent:
            kind = kind_of(element.tag)
            if kind == "field" or kind == "control":
                self.entries.append(self._field(element, kind, depth + 1))
            elif kind == "leader":
                if self.leader:
                    raise RecordError(TWO_RECORDS)
                self.leader = self._leader(element)
            elif kind == "subfield":
                raise RecordError(_LOOSE_SUBFIELD)
            elif _holds_fields(element):
                self._gather(element, depth + 1)
            else:
                _refuse_misnamed(element, "tag", r"\d{3}")
                self._name(element)
            loose.append(element.tail)
        if words := "".join(filter(None, loose)).split():
            self.extras[" ".join(words)[:30]] = None

    def _leader(self, element: Element) -> str:
        # Exports misname the parts of a leader, so they are taken in order.
        texts = [part.text or "" for part in element if isinstance(part.tag, str)]
        parts = zip(texts, LEADER_PARTS.values(), strict=False)
        joined = "".join(part.strip().ljust(width)[:width] for part, width in parts)
        return joined or self._text(element).strip("\r\n\t") or DEFAULT_LEADER

    def _field(self, element: Element, kind: str, depth: int) -> Entry:
        if element.keys() == ["tag", "ind1", "ind2"]:
            tag, first, second = element.values()
        else:
            get = element.get
            tag = get("tag") or get("t") or get("id")
            first, second = get("ind1") or get("i1"), get("ind2") or get("i2")
            label = next((key for key in ("tag", "t") if get(key)), "id")
            self._pass_over(element, (label, "ind1", "ind2", "i1", "i2"))
        if not tag:
            raise RecordError(_NO_TAG)
        parts = [(first or " ") + (second or " ")]
        if kind == "control" or not self._subfields(element, tag, parts, depth):
            text = self._text(element)
            if kind == "control" or is_control(tag) or (text.strip() and parts == ["  "]):
                return tag, text
            parts[0] += text if text.strip() else ""
        elif (text := element.text) and not text.isspace():
            parts[0] += text.strip()
        return tag, DELIMITER.join(parts)

    def _subfields(self, parent: Element, tag: str, parts: list[str], depth: int) -> bool:
        """Add to `parts`, of which the first is the indicators. Whether any subfield was found."""
        _check_depth(depth)
        is_loose, count = False, len(parts)
        for element in parent:
            kind = kind_of(element.tag)
            if kind == "subfield":
                items = element.items()
                name, code = items[0] if len(items) == 1 else ("", "")
                if name in ("code", "id") and len(code) == 1 and not len(element):  # as most are
                    parts.append(code + (element.text or ""))
                else:
                    self._subfield(element, tag, parts, depth + 1)
            elif kind == "field" or kind == "control":
                parts.append("1" + "".join(self._field(element, kind, depth + 1)))
            elif kind == "indicator":
                text = self._text(element)
                mark = text if len(text) == 1 else text.strip() or " "
                is_first = element.get("id") == "1"
                parts[0] = mark + parts[0][1:] if is_first else parts[0][:1] + mark
            elif getattr(element, "target", None) == "indicators":
                parts[0] = unquote((element.text or "")[1:-1])
            elif _holds_fields(element):
                is_loose |= bool((element.text or "").strip())
                self._subfields(element, tag, parts, depth + 1)
            else:
                _refuse_misnamed(element, "code", "[a-z0-9]")
                self._name(element)
            if (tail := element.tail) and not tail.isspace():
                is_loose = True
        if is_loose and len(parts) > count:
            raise RecordError(_LOOSE_TEXT.fill(tag=tag))
        return len(parts) > count

    def _subfield(self, element: Element, tag: str, parts: list[str], depth: int) -> None:
        label = next((key for key in ("code", "c") if element.get(key) is not None), "id")
        self._pass_over(element, (label,))
        if len(element) and _holds_fields(element):
            if (element.text or "").strip():
                raise RecordError(_LOOSE_TEXT.fill(tag=tag))
            self._subfields(element, tag, parts, depth)
        else:
            code, text = element.get(label, ""), self._text(element)
            parts.append(code + text if len(code) == 1 else odd_subfield(code, text, self._notes))

    def _text(self, element: Element, depth: int = 1) -> str:
        """All the text in an element, with the characters that instructions stand for."""
        _check_depth(depth)
        text: str = element.text or ""
        for inner in element:
            target = getattr(inner, "target", None)
            if target == "character" and re.fullmatch("00[01][0-9A-F]|FFF[EF]", inner.text or ""):
                text += chr(int(inner.text, 16))
            elif target != "indicators" and kind_of(inner.tag) != "indicator":
                self._name(inner)
                text += self._text(inner, depth + 1) if isinstance(inner.tag, str) else ""
            text += inner.tail or ""
        return text

    def _name(self, element: Element) -> None:
        """Count an element, a comment or an instruction among the extras."""
        if isinstance(element.tag, str):
            self.extras[f"<{_local(element.tag)}>"] = None
        elif (target := getattr(element, "target", None)) != "character":
            self.extras[f"<?{target}?>" if target else "<!-- -->"] = None

    def _pass_over(self, element: Element, known: Container[str]) -> None:
        for name in map(_local, element.keys()):
            if name not in known:
                self.extras[f"{name}="] = None


def _refuse_misnamed(element: Element, attribute: str, value: str) -> None:
    if isinstance(element.tag, str) and re.fullmatch(value, element.get(attribute, "")):
        raise RecordError(_MISNAMED.fill(name=_local(element.tag)))


def _holds_fields(element: Element) -> bool:
    return any(
        kind_of(e.tag) in ("field", "control", "subfield") for e in element.iterdescendants()
    )


def _check_depth(depth: int) -> None:
    if depth >= DEEPEST_NESTING:
        raise RecordError(TOO_DEEP)
