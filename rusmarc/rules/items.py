"""A record's name fields, grouped by the item that they describe, and the way back."""

import re

from rusmarc.headings.definitions import NAME_TAGS, Dialect
from rusmarc.language.letters import HAS_CYRILLIC
from rusmarc.records.embedded import HOST_TAGS, as_subfields, embedded_fields
from rusmarc.records.field import DataField
from rusmarc.records.record import Record
from rusmarc.tables import table

_WANTED = NAME_TAGS | HOST_TAGS | {"001", "100", "200"}
_PUBLICATION = frozenset(["210"])
_BROKEN_LINK = re.compile(r"\$[0-9a-z]|\x1f1(?!\d{3})")
_RUSMARC_LANGUAGES = frozenset(table("fields")["rusmarc_languages"])
_TITLE_PROPER = re.compile("\x1fa([^\x1f]*)")


class Item:
    """The record's own item, or one that a linking field describes.

    The fields that rules only read are kept as undecoded content, since few rules need them.
    """

    __slots__ = ("edits", "fields", "general", "host", "origins", "record", "title")

    def __init__(self, record: Record, host: tuple[int, DataField] | None = None) -> None:
        self.record = record
        self.host = host  # the linking field and its place in the record
        self.fields: list[DataField] = []
        self.origins: list[int] = []  # each field's place in the record, or in the host
        self.edits: dict[int, DataField | None] = {}
        self.general = self.title = ""  # 100 and 200

    @property
    def host_tag(self) -> str | None:
        return self.host[1].tag if self.host else None

    @property
    def published(self) -> str:
        """The content of 210."""
        if self.host:
            return "".join(f.content for *_, f in embedded_fields(self.host[1]) if f.tag == "210")
        return "".join(content for *_, content in self.record.select(_PUBLICATION))

    def replace(self, at: int, field: DataField | None) -> None:
        """Put another field in this one's place, or take it out."""
        self.edits[self.origins[at]] = field
        if field:
            self.fields[at] = field
        else:
            del self.fields[at], self.origins[at]


class Items:
    """All that the rules look at in one record."""

    __slots__ = ("all", "id", "links", "own")

    def __init__(self, record: Record) -> None:
        self.id: str | None = None
        self.own = own = Item(record)
        self.all = [own]
        self.links: Item | None = None  # linking fields whose own coding is in doubt
        for place, tag, content in record.select(_WANTED):
            if tag in NAME_TAGS:
                own.fields.append(DataField.from_content(tag, content))
                own.origins.append(place)
            elif tag == "200":
                own.title = own.title or content
            elif tag == "100":
                own.general = content
            elif tag == "001":
                self.id = self.id or content.strip() or None
            elif not record.is_irbis:  # its own 4XX embed nothing
                self._add_host(place, tag, content)

    @property
    def title(self) -> str | None:
        """The title proper, by which a cataloguer knows a record that has no id."""
        match = _TITLE_PROPER.search(self.own.title)
        return match[1] if match else None

    @property
    def dialect(self) -> Dialect:
        """RUSMARC or UNIMARC, by the language of cataloguing and then by the script."""
        own = self.own
        if own.general[26:29] in _RUSMARC_LANGUAGES or HAS_CYRILLIC.search(own.title):
            return "rusmarc"
        texts = [own.published, *(field.content for item in self.all for field in item.fields)]
        return "rusmarc" if HAS_CYRILLIC.search("".join(texts)) else "unimarc"

    def edited(self) -> Record:
        """The record with the items' changes made; the same record if there are none."""
        edits: dict[int, list[tuple[str, str]]] = {}
        for item in (*self.all, self.links) if self.links else self.all:
            if item.host and item.edits:
                place, host = item.host
                edits[place] = [(host.tag, _host_content(host, item.edits))]
            else:
                for place, field in item.edits.items():
                    edits[place] = [(field.tag, field.content)] if field else []
        return self.own.record.edited(edits) if edits else self.own.record

    def _add_host(self, place: int, tag: str, content: str) -> None:
        record = self.own.record
        if _BROKEN_LINK.search(content):
            self.links = self.links or Item(record)
            self.links.fields.append(DataField.from_content(tag, content))
            self.links.origins.append(place)
        if "\x1f17" in content:
            host = DataField.from_content(tag, content)
            item = Item(record, (place, host))
            for start, _, field in embedded_fields(host):
                if field.tag in NAME_TAGS:
                    item.fields.append(field)
                    item.origins.append(start)
                elif field.tag == "200":
                    item.title = item.title or field.content
            self.all.append(item)


def _host_content(host: DataField, edits: dict[int, DataField | None]) -> str:
    subfields = list(host.subfields)
    for start, stop, _ in reversed(embedded_fields(host)):
        if start in edits:
            field = edits[start]
            subfields[start:stop] = as_subfields(field) if field else ()
    return host.with_subfields(subfields).content
