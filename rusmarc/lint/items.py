"""A record's name fields, grouped by the item that they describe, and edits to them."""

import re
from collections.abc import Callable, Hashable, Sequence
from copy import copy
from functools import cache, lru_cache
from operator import itemgetter

from rusmarc.access_points.clues import CLUE_TAGS, RecordClues
from rusmarc.access_points.definitions import NAME_TAGS, Dialect
from rusmarc.language.letters import HAS_CYRILLIC
from rusmarc.records.charsets.code_pages import fits
from rusmarc.records.embedded import HOST_TAGS, as_subfields, embedded_fields
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DELIMITER, DataField
from rusmarc.records.irbis.editing import is_expendable
from rusmarc.records.layout import Entry
from rusmarc.records.record import Record
from rusmarc.tables import table

_CONTENT = itemgetter(1)
NAMING_TAGS = NAME_TAGS | HOST_TAGS
_WANTED = NAMING_TAGS | CLUE_TAGS | {"001"}
_MALFORMED_TAG = re.compile(r"\x1f1(?!\d{3})")
_RUSMARC_LANGUAGES = frozenset(table("fields")["rusmarc_languages"])
_TITLE_PROPER = re.compile("\x1fa([^\x1f]*)")

CanHold = Callable[[DataField], bool]  # whether a record can take this field in another's place
# Tells a field from all others of its record, through every fix and in every run: the place of its
# linking field, or -1, and its own place. An added field is known by its first text.
Origin = tuple[int, int] | Entry


@cache
def can_hold_in(page: str | None) -> CanHold:
    return lambda field: fits(field.content, page)


class Item:
    """The record's own item, one that a linking field describes, or ИРБИС's whole work.

    Fields are kept as tag and content, and cut into subfields only if a rule asks.
    """

    def __init__(self, record: Record, clues: RecordClues) -> None:
        self.record = record
        self.clues = clues.for_field
        self.host: tuple[int, DataField] | None = None  # the linking field's place, and itself
        self.host_tag: str | None = None
        self.title = ""  # the content of 200
        self.general = ""  # of 100, which a linked item lacks
        self.published = ""  # of 210
        self.entries: list[Entry] = []
        self.tags = ""  # of all these, for quick searches: `700 701 `
        # Each field's place in the record, or in the host. Added fields count down from -1.
        self.origins: list[int] = []
        self.edits: dict[int, Entry | None] = {}  # by origin
        self.gone: set[int] = set()  # the origins of the fields that are removed, or about to be
        self.known_as: dict[int, Origin] = {}  # by origin, where the record has been read anew
        self._added: tuple[Entry, ...] = ()
        self._fields: list[DataField] | None = None
        self._text: str | None = None

    @property
    def text(self) -> str:
        """All contents in one text, for quick searches."""
        if self._text is None:
            self._text = DELIMITER.join([*map(_CONTENT, self.entries), ""])
        return self._text

    @property
    def fields(self) -> list[DataField]:
        if self._fields is None:
            self._fields = [DataField.from_content(*entry) for entry in self.entries]
        return self._fields

    def add(self, origin: int, tag: str, content: str) -> None:
        """Take in a field that the record has."""
        self.entries.append((tag, content))
        self.origins.append(origin)
        self.tags += tag + " "

    def origin_of(self, at: int) -> Origin:
        place = self.origins[at]
        if place in self.known_as:
            return self.known_as[place]
        return self._added[~place] if place < 0 else (self.host[0] if self.host else -1, place)

    def replace(self, at: int, entry: Entry | None) -> None:
        """Put another field in this one's place, or take it out."""
        self.edits[self.origins[at]] = entry
        self._fields = self._text = None
        if not entry or entry[0] != self.entries[at][0]:
            self._retag(at, at + 1, entry)
        if entry:
            self.entries[at] = entry
        else:
            self.gone.add(self.origins[at])
            del self.entries[at], self.origins[at]

    def _retag(self, start: int, stop: int, entry: Entry | None) -> None:
        """Put the entry's tag, if there is an entry, in the place of these."""
        tag = f"{entry[0]} " if entry else ""
        self.tags = self.tags[: 4 * start] + tag + self.tags[4 * stop :]

    def insert(self, entry: Entry) -> None:
        """Give the record's own item a new field, after those whose tags are no higher."""
        origin = ~len(self._added)
        self._added += (entry,)
        at = max((n for n, (tag, _) in enumerate(self.entries, 1) if tag <= entry[0]), default=0)
        self.entries.insert(at, entry)
        self.origins.insert(at, origin)
        self._retag(at, at, entry)
        self.replace(at, entry)

    def as_stored(self) -> Sequence[Hashable]:
        """What each field is compared by to tell exact twins. ИРБИС's hold more than they show."""
        if not self.record.is_irbis:
            return self.entries
        places = [None if place < 0 else place for place in self.origins]
        return list(zip(self.entries, map(self.record.spelling, places, self.entries), strict=True))

    def was_added(self, entry: Entry) -> bool:
        return entry in self._added

    def can_add(self, field: DataField) -> bool:
        if self.host:
            return False
        try:
            _with_field(self.record, field.entry)
        except UnwritableError:
            return False
        return True

    def supposing(self, at: int, field: DataField) -> "Item":
        """A copy of the item, as it would be with this field at that place."""
        item = copy(self)
        item.entries, item.edits = list(self.entries), {}
        item.replace(at, field.entry)
        return item

    def can_hold(self, at: int) -> CanHold:
        """A test of whether the record can store a given field in this one's place."""
        return self._can_hold_own(at) if self.record.is_irbis else can_hold_in(self.record.page)

    def _can_hold_own(self, at: int) -> CanHold:
        return lambda field: self.has_place(at, field) and fits(field.content, self.record.page)

    def has_place(self, at: int | None, field: DataField) -> bool:
        """Whether ИРБИС's own fields can say this, in place of that field or as a new one."""
        place = None if at is None or self.origins[at] < 0 else self.origins[at]
        if not field.tag:
            return place is None or is_expendable(self.record.own_fields, place, self.gone)
        return self.record.spelling(place, field.entry) is not None


class Items:
    """All that the rules look at in one record."""

    def __init__(self, record: Record) -> None:
        self.id: str | None = None
        self.links: Item | None = None  # linking fields whose own coding is in doubt
        fields = record.select(_WANTED)
        self._clues = RecordClues(record, fields)
        self.own = own = Item(record, self._clues)
        self.all = [own]
        for place, tag, content in fields:
            if tag in NAME_TAGS:
                own.add(place, tag, content)
            elif tag == "101":
                pass  # only the clues read it
            elif tag == "200":
                own.title = own.title or content
            elif tag == "210":
                own.published += content
            elif tag == "100":
                own.general = content
            elif tag == "001":
                self.id = self.id or content.strip() or None
            elif not record.is_irbis:  # its own 4XX embed nothing
                self._add_host(place, tag, content)
        if record.is_irbis:
            self._part_whole_work()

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
        texts = [own.published, *(content for item in self.all for _, content in item.entries)]
        return "rusmarc" if HAS_CYRILLIC.search("".join(texts)) else "unimarc"

    def edited(self) -> Record:
        """The record with the items' changes made; the same record if there are none."""
        edits: dict[int, list[Entry]] = {}
        # An embedded field's edit is made in the mended linking field, so it comes later.
        for item in (self.links, *self.all) if self.links else self.all:
            if item.host and item.edits:
                place, host = item.host
                edits[place] = [(host.tag, _host_content(host, item.edits))]
            else:
                for place, entry in item.edits.items():
                    if place >= 0:
                        edits[place] = [entry] if entry else []
        own = self.own
        record = own.record.edited(edits) if edits else own.record
        for origin, entry in own.edits.items():
            if origin < 0 and entry:
                record = _with_field(record, entry)
        return record

    def reread(self) -> None:
        """Store an ИРБИС record's changes, and read it as the next run would. Origins are kept."""
        fresh = Items(self.edited())
        old, new = self.own.record.exported_places, fresh.own.record.exported_places
        stored: dict[int, Origin] = {}  # by place in the export
        added: dict[str, Origin] = {}  # by name
        for item in self.all:
            for at, place in enumerate(item.origins):
                exported = None if place < 0 else old[place] if old else place
                if exported is None:
                    added[item.fields[at].get("a")] = item.origin_of(at)
                else:
                    stored[exported] = item.origin_of(at)
        for item in fresh.all:
            for at, place in enumerate(item.origins):
                exported = new[place] if new else place
                name = item.fields[at].get("a")
                origin = added.pop(name, None) if exported is None else stored.get(exported)
                item.known_as[place] = origin or item.entries[at]
        self.own, self.all, self._clues = fresh.own, fresh.all, fresh._clues

    def show_edits_in_links(self) -> None:
        """Let the linking fields in doubt show what was changed in the fields that they embed."""
        for item in self.all:
            if self.links and item.host and item.edits and item.host[0] in self.links.origins:
                place, host = item.host
                entry = host.tag, _host_content(host, item.edits)
                self.links.replace(self.links.origins.index(place), entry)

    def reread_links(self) -> None:
        """Read the embedded fields anew from the linking fields that have changed."""
        edits = self.links.edits if self.links else {}
        self.all = [item for item in self.all if not item.host or item.host[0] not in edits]
        for place, entry in edits.items():
            if entry:
                self._add_linked_item(place, *entry)
        self.all.sort(key=lambda item: item.host[0] if item.host else -1)

    def _part_whole_work(self) -> None:
        """The author of a set is rightly the author of its volume too, so each is judged alone."""
        mixed, record = self.own, self.own.record
        self.own, whole = Item(record, self._clues), Item(record, self._clues)
        self.own.general = whole.general = mixed.general
        self.own.published = whole.published = mixed.published
        self.own.title, whole.gone = mixed.title, self.own.gone
        for place, entry in zip(mixed.origins, mixed.entries, strict=True):
            (whole if record.own_fields.is_of_whole_work(place) else self.own).add(place, *entry)
        self.all = [self.own, whole] if whole.entries else [self.own]

    def _add_host(self, place: int, tag: str, content: str) -> None:
        if "$" in content or _MALFORMED_TAG.search(content):
            self.links = self.links or Item(self.own.record, self._clues)
            self.links.add(place, tag, content)
        self._add_linked_item(place, tag, content)

    def _add_linked_item(self, place: int, tag: str, content: str) -> None:
        if "\x1f17" in content:
            item = Item(self.own.record, self._clues)
            host, item.title, item.published, names = _linked_item(tag, content)
            item.host, item.host_tag = (place, host), tag
            for start, entry in names.items():
                item.add(start, *entry)
            self.all.append(item)


def _with_field(record: Record, new: Entry) -> Record:
    """The record with one more field, after the last whose tag is no higher."""
    entries = record.entries()
    at = max((n for n, (tag, _) in enumerate(entries) if tag <= new[0]), default=-1)
    return record.edited({at: [entries[at], new]} if at >= 0 else {0: [new, entries[0]]})


# The volumes of a set, and the articles of an issue, share their linking field.
@lru_cache(maxsize=2048)
def _linked_item(tag: str, content: str) -> tuple[DataField, str, str, dict[int, Entry]]:
    """The linking field, the 200 and 210 in it, and the name fields in it by where they start."""
    host = DataField.from_content(tag, content)
    inner = embedded_fields(host)
    title = next((field.content for *_, field in inner if field.tag == "200"), "")
    published = "".join(field.content for *_, field in inner if field.tag == "210")
    return host, title, published, {start: f.entry for start, _, f in inner if f.tag in NAME_TAGS}


def _host_content(host: DataField, edits: dict[int, Entry | None]) -> str:
    subfields = list(host.subfields)
    for start, stop, _ in reversed(embedded_fields(host)):
        if start in edits:
            entry = edits[start]
            subfields[start:stop] = as_subfields(DataField.from_content(*entry)) if entry else ()
    return host.with_subfields(subfields).content
