"""XML out: whole records in a dialect, and single fields spelt as their neighbours are."""

import re
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import quote

from rusmarc.messages import Message
from rusmarc.records.embedded import HOST_TAGS, embedded_fields
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DELIMITER, DataField
from rusmarc.records.formats.xml.reading import LEADER_PARTS
from rusmarc.records.layout import Entry, FileLayout, is_control

NAMESPACES = {
    "marcxml": "http://www.loc.gov/MARC21/slim",
    "marcxchange": "info:lc/xmlns/marcxchange-v1",
    "florence": "http://www.bncf.firenze.sbn.it/unimarc/slim",
}
NESTED = re.compile(r"<(?:[\w.-]+:)?(s1|embeddeddata)[\s>]")

_RUSMARC_SYNTAX = "1.2.840.10003.5.28"
_UNSAFE = re.compile("[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]")
_REFERENCES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_REFERENCES |= {character: f"&#{ord(character)};" for character in "\t\n\r"}
_CONTROL = Message(
    "a control character stands for a tag or a subfield code, which XML cannot hold",
    "на месте метки или кода подполя стоит управляющий символ, в XML его записать нельзя",
)


class _Spelling(NamedTuple):
    record: str = "record"
    leader: str = "leader"
    control: str = "controlfield"
    field: str = "datafield"
    subfield: str = "subfield"
    tag: str = "tag"
    indicator: str = "ind"  # empty where indicators are elements
    code: str = "code"
    nest: str = ""  # the element around an embedded field; empty where it is flat
    prefix: str = ""


_SPELLINGS = {
    "marcxml": _Spelling(),
    "marcxchange": _Spelling(),
    "florence": _Spelling("rec", "lab", "cf", "df", "sf", "t", "i", "c", "s1"),
    "ruslan": _Spelling(
        "record", "leader", "field", "field", "subfield", "id", "", "id", "subfield"
    ),
}


def dialect(record: str, context: str) -> str:
    """The format of a record, given the text that stands before it."""
    if re.match(r"<(?:[\w.-]+:)?rec[\s>]", record):
        return "florence"
    if re.search(r"<(?:[\w.-]+:)?field\s+id=", record):
        return "ruslan"
    return "marcxchange" if "xmlns/marcxchange" in context + record.split(">")[0] else "marcxml"


def render(leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
    spelling = _SPELLINGS[layout.format]
    opening, text = spelling.record, _escaped(leader)
    namespace = NAMESPACES.get(layout.format)
    if layout.format == "ruslan":
        opening += f' syntax="{_RUSMARC_SYNTAX}"'
        text, at = "", 0
        for name, width in LEADER_PARTS.items():
            text += f"<{name}>{_escaped(leader[at : at + width])}</{name}>"
            at += width
    elif namespace and f'xmlns="{namespace.removesuffix("1")}' not in layout.head:
        opening += f' xmlns="{namespace}"'  # but a collection in MarcXchange 2 stays in it
    indent = layout.newline + "    "
    parts = [f"<{opening}>", f"<{spelling.leader}>{text}</{spelling.leader}>"]
    parts += [_field(entry, spelling, indent, "  ") for entry in entries]
    return f"{indent.join(parts)}{layout.newline}  </{spelling.record}>"


def render_field(entry: Entry, like: str, record: str) -> str:
    prefix = re.match(r"<([\w.-]+:)", like)
    spelling = _SPELLINGS[dialect(record, "")]._replace(prefix=prefix[1] if prefix else "")
    if nested := NESTED.search(record):
        spelling = spelling._replace(nest=nested[1])
    inner, outer = re.search(r">(\s*)<", like), re.search(r">(\s*)</[^<]*$", like)
    indent = outer[1] if outer else ""
    return _field(entry, spelling, indent, inner[1].removeprefix(indent) if inner else "")


def _field(entry: Entry, spelling: _Spelling, indent: str, step: str) -> str:
    tag, content = entry
    prefix, inner = spelling.prefix, indent + step
    label = f'{spelling.tag}="{_attribute(tag)}"'
    if DELIMITER not in content and (is_control(tag) or (content.strip() and not tag.isdigit())):
        return (
            f"<{prefix}{spelling.control} {label}>{_escaped(content)}</{prefix}{spelling.control}>"
        )
    field = DataField.from_content(tag, content)
    marks = field.indicators
    if len(marks) != 2 or not marks.isprintable():
        marks = "".join(mark if mark.isprintable() else " " for mark in marks[:2].ljust(2))
    parts = []
    for number, mark in enumerate(marks, 1):
        if spelling.indicator:
            label += f' {spelling.indicator}{number}="{_attribute(mark)}"'
        else:
            parts.append(
                f'<{prefix}indicator id="{number}">{_escaped(mark.strip())}</{prefix}indicator>'
            )
    if marks != field.indicators:
        # XML has room for two indicators exactly. Other readers pass over an instruction.
        parts.append(f'<?indicators "{quote(field.indicators, safe=" ")}"?>')
    nested = embedded_fields(field) if spelling.nest and tag in HOST_TAGS else []
    if not all(re.fullmatch(r"\d{3}", inside.field.tag) for inside in nested):
        nested = []
    name = prefix + spelling.subfield
    for code, value in field.subfields[: nested[0].start if nested else None]:
        parts.append(f'<{name} {spelling.code}="{_attribute(code)}">{_escaped(value)}</{name}>')
    for _, _, inside in nested:
        text = _field((inside.tag, inside.content), spelling, inner + step, step)
        name = prefix + spelling.nest
        code = "" if spelling.indicator else ' id="1"'
        parts.append(f"<{name}{code}>{inner}{step}{text}{inner}</{name}>")
    name = prefix + spelling.field
    return f"{inner.join([f'<{name} {label}>', *parts])}{indent}</{name}>"


def _escaped(text: str) -> str:
    return _UNSAFE.sub(_reference, text)


def _reference(found: re.Match[str]) -> str:
    # XML cannot hold a control character even as a reference.
    return _REFERENCES.get(found[0]) or f"<?character {ord(found[0]):04X}?>"


def _attribute(text: str) -> str:
    if text.isalnum():
        return text
    if re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", text):
        raise UnwritableError(_CONTROL)
    return "".join(_REFERENCES.get(character, character) for character in text)
