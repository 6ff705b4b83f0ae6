"""XML out: whole records in a dialect, and single fields spelt as their neighbours are."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import quote

from rusmarc.messages import ConfigError, Message
from rusmarc.records.charsets.code_pages import encoding_name
from rusmarc.records.embedded import HOST_TAGS, embedded_fields
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DELIMITER, DataField
from rusmarc.records.formats.xml.reading import LEADER_PARTS
from rusmarc.records.layout import Entry, Layout, is_control

NAMESPACES = {
    "marcxml": "http://www.loc.gov/MARC21/slim",
    "marcxchange": "info:lc/xmlns/marcxchange-v1",
    "florence": "http://www.bncf.firenze.sbn.it/unimarc/slim",
}
_NESTED = re.compile(r"<(?:[\w.-]+:)?(s1|embeddeddata)[\s>]")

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


def collection(format: str, encoding: str) -> Layout:
    namespace = f' xmlns="{NAMESPACES[format]}"' if format in NAMESPACES else ""
    head = f'<?xml version="1.0" encoding="UTF-8"?>\n<collection{namespace}>\n  '
    return Layout(format, encoding, declaring(head, encoding), "\n  ", "\n</collection>\n")


def can_gather(layout: Layout, in_any_namespace: bool) -> bool:
    """Whether a file's own head and tail will do for a collection of its format."""
    wanted = NAMESPACES.get(layout.format, "").removesuffix("1")
    return bool(layout.tail.strip()) and (in_any_namespace or wanted in layout.head)


def is_standard(record: str, format: str) -> bool:
    """Whether any program that reads this format would understand the record."""
    spaces = re.findall(r"""xmlns(?::[\w.-]+)?=["']([^"']*)""", record.partition(">")[0])
    wanted = NAMESPACES.get(format, "").removesuffix("1")
    plain = not spaces or any(space.startswith(wanted) for space in spaces)
    return plain and (format == "florence" or not _NESTED.search(record))


def declares(head: str, encoding: str) -> bool:
    """Whether a parser that meets this opening would take the file to be in this encoding."""
    found = re.match(r"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head)
    if not found:
        return encoding.startswith("utf")
    with suppress(ConfigError):
        return encoding.startswith(encoding_name(found[1]))
    return False


def declaring(head: str, encoding: str) -> str:
    """The file's opening, with its declaration naming this encoding."""
    name = re.sub("^cp(?=125)", "windows-", encoding.removesuffix("-le").removesuffix("-be"))
    name = {"cp866": "IBM866"}.get(name) or (name.upper() if name[0] != "w" else name)
    rest = re.sub(r"^\s*<\?xml\s.*?\?>\r?\n?", "", head, flags=re.DOTALL)
    return f'<?xml version="1.0" encoding="{name}"?>\n{rest}'


def render(leader: str, entries: Sequence[Entry], layout: Layout) -> str:
    spelling = _SPELLINGS[layout.format]
    opening, text = spelling.record, _text(leader)
    if layout.format == "ruslan":
        opening += f' syntax="{_RUSMARC_SYNTAX}"'
        text, at = "", 0
        for name, width in LEADER_PARTS.items():
            text += f"<{name}>{_text(leader[at : at + width])}</{name}>"
            at += width
    elif layout.format in NAMESPACES and f'xmlns="{NAMESPACES[layout.format]}"' not in layout.head:
        opening += f' xmlns="{NAMESPACES[layout.format]}"'
    indent = layout.newline + "    "
    parts = [f"<{opening}>", f"<{spelling.leader}>{text}</{spelling.leader}>"]
    parts += [_field(entry, spelling, indent, "  ") for entry in entries]
    return f"{indent.join(parts)}{layout.newline}  </{spelling.record}>"


def render_field(entry: Entry, like: str, record: str) -> str:
    prefix = re.match(r"<([\w.-]+:)", like)
    spelling = _SPELLINGS[dialect(record, "")]._replace(prefix=prefix[1] if prefix else "")
    if nested := _NESTED.search(record):
        spelling = spelling._replace(nest=nested[1])
    inner, outer = re.search(r">(\s*)<", like), re.search(r">(\s*)</[^<]*$", like)
    indent = outer[1] if outer else ""
    return _field(entry, spelling, indent, inner[1].removeprefix(indent) if inner else "")


def joiner(layout: Layout) -> str:
    return layout.newline + "    "


def _field(entry: Entry, spelling: _Spelling, indent: str, step: str) -> str:
    tag, content = entry
    prefix, inner = spelling.prefix, indent + step
    label = f'{spelling.tag}="{_attribute(tag)}"'
    if DELIMITER not in content and (is_control(tag) or (content.strip() and not tag.isdigit())):
        return f"<{prefix}{spelling.control} {label}>{_text(content)}</{prefix}{spelling.control}>"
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
                f'<{prefix}indicator id="{number}">{_text(mark.strip())}</{prefix}indicator>'
            )
    if marks != field.indicators:
        # XML has room for two indicators exactly. Other readers pass over an instruction.
        parts.append(f'<?indicators "{quote(field.indicators, safe=" ")}"?>')
    nested = embedded_fields(field) if spelling.nest and tag in HOST_TAGS else []
    if not all(re.fullmatch(r"\d{3}", inside.field.tag) for inside in nested):
        nested = []
    name = prefix + spelling.subfield
    for code, value in field.subfields[: nested[0].start if nested else None]:
        parts.append(f'<{name} {spelling.code}="{_attribute(code)}">{_text(value)}</{name}>')
    for _, _, inside in nested:
        text = _field((inside.tag, inside.content), spelling, inner + step, step)
        name = prefix + spelling.nest
        code = "" if spelling.indicator else ' id="1"'
        parts.append(f"<{name}{code}>{inner}{step}{text}{inner}</{name}>")
    name = prefix + spelling.field
    return f"{inner.join([f'<{name} {label}>', *parts])}{indent}</{name}>"


def _text(text: str) -> str:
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
