"""MARCXML and its dialects: the document around the records, and its declared encoding."""

import re
from collections.abc import Sequence
from contextlib import suppress
from html import escape

from rusmarc.messages import ConfigError, Message
from rusmarc.records.charsets.code_pages import encoding_name
from rusmarc.records.charsets.detection import CYRILLIC_PAGES, detect
from rusmarc.records.charsets.text_files import is_wide
from rusmarc.records.formats.base import Opening, TextFormat
from rusmarc.records.formats.xml import finding, patching, reading, writing
from rusmarc.records.layout import Entry, FileLayout, Notes

_START = re.compile(rb"<\?xml\s|<(?:\w+:)?(?:collection|record)[\s>]")
# What may stand before the root: `<?xml version="1.0"?> <!-- note --> <!DOCTYPE collection []>`.
_PROLOG = r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)*+"
_ROOT = re.compile(rf"(?s){_PROLOG}<([\w.:-]+)[^<>]*>")
_DECLARED = r"""\s*<\?xml[^>]*encoding=["']([\w-]+)"""

_HIDDEN = Message(
    "control characters or odd indicators are kept in XML instructions, which other programs skip",
    "управляющие символы или неверные индикаторы сохранены в инструкциях XML, которые другие "
    "программы пропускают",
)


class Xml(TextFormat):
    id_pattern = rb'"001">([^<"\r\n]{1,99})[<"\r\n]'
    has_escapes = has_variants = True

    # A declaration, and tags with no attributes of their own.
    punctuation = (
        rb"[\s\x1a]+|<\?xml\s[^<>]*>"
        rb"""|</?[\w.:-]+(?:\s+(?:xmlns|xsi:)[\w.:-]*=(?:"[^"]*"|'[^']*'))*\s*>"""
    )

    split = staticmethod(finding.split)
    stretch_in = staticmethod(finding.stretch_in)
    parse = staticmethod(reading.parse)
    field_spans = staticmethod(patching.field_spans)
    render = staticmethod(writing.render)
    render_field = staticmethod(writing.render_field)

    def recognises(self, data: bytes) -> bool:
        return data.lstrip()[:1] == b"<" or bool(_START.search(data, 0, 2000))

    def encoding_of(self, data: bytes) -> str | None:
        found = super().encoding_of(data)
        declared = re.match(_DECLARED.encode(), data)
        if declared and found != "utf-8":
            # An editor that saves the file in another code page leaves the declaration as it was.
            with suppress(ConfigError):
                name = encoding_name(declared[1].decode())
                if not is_wide(name) and (found is None or name not in ("utf-8", "ascii")):
                    return detect(data, name) if name in CYRILLIC_PAGES else name
        return found

    def framed(self, layout: FileLayout, opening: Opening) -> FileLayout:
        head, record, between, tail = opening
        format = writing.dialect(reading.unpacked(record), head)
        root = _ROOT.match(head)
        layout = layout._replace(format=format, closer=f"</{root[1]}".encode() if root else b"")
        if root and re.fullmatch(_PROLOG, head[root.end() :], re.DOTALL) and record.startswith("<"):
            closing = f"</{root[1]}>"
            tail = tail if tail.strip() == closing else layout.newline + closing + layout.newline
            between = between if between.isspace() else head[len(head.rstrip()) :]
            return layout._replace(head=head, between=between, tail=tail)
        if not between and not tail.strip() and re.fullmatch(_PROLOG, head, re.DOTALL):
            return layout._replace(head=head, tail=tail)  # a lone record is the whole document
        plain = self.new_layout(format, layout.encoding or "utf-8")
        return plain._replace(encoding=layout.encoding, closer=layout.closer, wrapped=True)

    def new_layout(self, name: str, encoding: str) -> FileLayout:
        namespace = f' xmlns="{writing.NAMESPACES[name]}"' if name in writing.NAMESPACES else ""
        head = _declaring(f"<collection{namespace}>\n  ", encoding)
        return FileLayout(name, encoding, head, "\n  ", "\n</collection>\n")

    def kept_layout(self, source: FileLayout, page: str, as_is: bool, sole: bool) -> FileLayout:
        layout = source
        # A lone record has no collection around it, and so no room for a second.
        has_room = source.tail.strip() or (sole and as_is)
        if (
            not has_room
            or not (as_is or _is_in_own_namespace(source))
            or not reading.is_well_formed(_document(source, "<record/>"))
        ):
            layout = self.new_layout(source.format, source.encoding or "utf-8")
        return layout._replace(head=self.declaring(layout.head.lstrip(), page), bom=source.bom)

    def declaring(self, head: str, encoding: str) -> str:
        return head if _declares(head, encoding) else _declaring(head, encoding)

    def between_fields(self, layout: FileLayout) -> str:
        return layout.newline + "    "

    def reusable(self, text: str, old: FileLayout, new: FileLayout, as_is: bool) -> str | None:
        text = reading.unpacked(text)
        if not as_is and not _is_standard(text, new.format):
            return None
        return text if reading.is_well_formed(_document(new, text)) else None

    def changed_field(self, old: Entry, new: Entry, text: str, record: str) -> str:
        return patching.merged(text, self.render_field(new, text, record))

    def patched(
        self, text: str, leader: str, entries: Sequence[Entry], layout: FileLayout
    ) -> str | None:
        plain = reading.unpacked(text)
        result = super().patched(plain, leader, entries, layout)
        if result is None or plain is text:
            return result
        result = escape(result, quote=False)
        return result.replace('"', "&quot;") if "&quot;" in text and '"' not in text else result

    def escaped(self, text: str, page: str) -> str:
        if re.search("[\ud800-\udfff]", text):  # half a surrogate pair has no reference
            return text
        pieces = re.split(r"(?s)(<!\[CDATA\[.*?\]\]>)", text)
        for at in range(1, len(pieces), 2):  # in CDATA a reference is plain text
            pieces[at] = "".join(
                [c if c.encode(page, "ignore") else f"]]>{c}<![CDATA[" for c in pieces[at]]
            )
        return "".join(pieces).encode(page, "xmlcharrefreplace").decode(page)

    def check(self, entries: Sequence[Entry], text: str, notes: Notes) -> None:
        notes[_HIDDEN] += "<?" in text


FORMAT = Xml()


def _document(layout: FileLayout, record: str) -> str:
    return layout.head.lstrip() + record + layout.tail


def _is_in_own_namespace(layout: FileLayout) -> bool:
    """Whether the head names the namespace that the format is written in, and no other version."""
    own = writing.NAMESPACES.get(layout.format, "")
    return own in layout.head and "xmlns/marcxchange" not in layout.head.replace(own, "")


def _is_standard(record: str, format: str) -> bool:
    """Whether any program that reads this format would understand the record."""
    own = writing.NAMESPACES.get(format)
    spaces = re.findall(r"""xmlns(?::[\w.-]+)?=["']([^"']*)""", record.partition(">")[0])
    if own and spaces and (own not in spaces or "xmlns/marcxchange" in record.replace(own, "")):
        return False
    if re.search(r"""</?(?:[\w.-]+:)?[A-Z]|\stag=["'](?:LDR|ldr|000)|\scode=(?:""|'')""", record):
        return False
    return format == "florence" or not writing.NESTED.search(record)


def _declares(head: str, encoding: str) -> bool:
    """Whether a parser that meets this opening would take the file to be in this encoding."""
    found = re.match(_DECLARED, head)
    if not found:
        return encoding.startswith("utf")
    with suppress(ConfigError):
        return encoding.startswith(encoding_name(found[1]))
    return False


def _declaring(head: str, encoding: str) -> str:
    """The file's opening, with its declaration naming this encoding."""
    name = re.sub("^cp(?=125)", "windows-", encoding.removesuffix("-le").removesuffix("-be"))
    name = {"cp866": "IBM866"}.get(name) or (name.upper() if name[0] != "w" else name)
    rest = re.sub(r"^\s*<\?xml\s.*?\?>\r?\n?", "", head, flags=re.DOTALL)
    return f'<?xml version="1.0" encoding="{name}"?>\n{rest}'
