"""The record that callers get: pymarc's view of it, its edits, and its bytes for writing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import pymarc

from rusmarc import shortcuts
from rusmarc.messages import Message
from rusmarc.records.charsets.code_pages import encode
from rusmarc.records.charsets.detection import detect
from rusmarc.records.charsets.text_files import is_wide
from rusmarc.records.errors import Marc21Error, RecordError, UnwritableError
from rusmarc.records.field import DataField
from rusmarc.records.formats.iso2709.reading import unpack
from rusmarc.records.formats.iso2709.scanning import picked, tags_of
from rusmarc.records.formats.iso2709.writing import mended, pack
from rusmarc.records.irbis import editing
from rusmarc.records.irbis.fields import IrbisField, OwnFields
from rusmarc.records.irbis.typed import typed_field
from rusmarc.records.layout import (
    DEFAULT_LEADER,
    NO_FIELDS,
    Entry,
    FileLayout,
    Notes,
    full_leader,
    is_control,
)
from rusmarc.records.recoding import declares_another, declaring
from rusmarc.records.storage import Storage, leader_page

E = TypeVar("E", bound=RecordError)

_ID = frozenset(["001"])
_GENERAL = frozenset(["100"])
_MARC21_SIGNS = frozenset(["008", "200", "245"])  # 008 or 245, and no 200
_MARC21 = Message(
    "this is MARC 21, whose 7XX fields mean other things",
    "это формат MARC 21, в нем у полей 7XX другое назначение",
)


class Record(Storage, pymarc.Record):
    """A `pymarc.Record` whose bytes change only where its fields do."""

    # After `edited`, the place that each of those fields had in the export; None for a new one.
    exported_places: Sequence[int | None] | None = None
    _own_fields: OwnFields | None = None

    pos = __pos = 0
    force_utf8 = False
    to_unicode = True

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self._hold(b"", None, None, None)
        super().__init__(*arguments, **options)
        if not arguments and not options.get("data"):
            # pymarc would end it in MARC 21's 4500.
            self.leader = pymarc.Leader(full_leader(str(options.get("leader", DEFAULT_LEADER))))

    @classmethod
    def of(cls, record: pymarc.Record) -> "Record":
        """Our own record as it is; a plain pymarc one wrapped, and left unchanged."""
        if isinstance(record, Record):
            return record
        entries = list(map(_entry, record.fields))
        return cls.from_entries(full_leader(str(record.leader)), entries, None, None)

    @property
    def fields(self) -> list[pymarc.Field]:
        if self._fields is None:
            kind = IrbisField if self.is_irbis else pymarc.Field
            self._fields = [
                pymarc.Field(tag, data=content)
                if is_control(tag)
                else DataField.from_content(tag, content).to_pymarc(kind)
                for tag, content in self._stored("replace")
            ]
        return self._fields

    @fields.setter
    def fields(self, fields: list[pymarc.Field]) -> None:
        self._fields = fields

    @property
    def leader(self) -> pymarc.Leader:
        if self._leader is None:
            self._leader = pymarc.Leader(self.leader_text or DEFAULT_LEADER)
        return self._leader

    @leader.setter
    def leader(self, leader: pymarc.Leader) -> None:
        self._leader = leader

    @property
    def leader_text(self) -> str:
        """The leader as it now stands; empty if the record came with none."""
        if self._leader is None or (str(self._leader) == DEFAULT_LEADER and not self._stored_head):
            return self._stored_head
        return full_leader(str(self._leader))

    @property
    def id(self) -> str | None:
        """The record's 001; in ИРБИС's own fields, its 903."""
        return next((content.strip() or None for _, _, content in self.select(_ID)), None)

    @property
    def encoding(self) -> str | None:
        """Python's name for the encoding of the record's ISO 2709 bytes; None where moot."""
        if not self._data or (self._data.isascii() and self._data.decode(self._codec).isascii()):
            return None
        return self.page

    @property
    def is_authority(self) -> bool:
        if self.is_irbis:
            return self.own_fields.is_authority
        if self._data and self._leader is None:
            return self._data[6] in b"xyz"
        return self.leader_text[6:7] in ("x", "y", "z")

    @property
    def is_untouched(self) -> bool:
        """Whether the record still says just what it said in its file."""
        return not self._edited and not self._changed_through_pymarc()

    @property
    def own_fields(self) -> OwnFields:
        """The fields of a record that `is_irbis`."""
        if self._own_fields is None or self._fields is not None:
            entries = self._stored("replace") if self._fields is None else map(_entry, self._fields)
            words = self.origin.layout.role_words if self.origin else ()
            self._own_fields = OwnFields(list(entries), words)
        return self._own_fields

    def spelling(self, place: int | None, entry: Entry | None = None) -> str | None:
        """The field at this place as ИРБИС spells it; None in a RUSMARC record.

        With `entry`, how that RUSMARC field would be stored there, or with no place, as a new
        field. None if it could not be.
        """
        return editing.spelt(self.own_fields, place, entry) if self.is_irbis else None

    def typed(self, place: int | None, text: str) -> DataField | None:
        """The field that was typed in ИРБИС's spelling for this place; None for other text."""
        return typed_field(self.own_fields, place, text) if self.is_irbis else None

    def select(self, tags: frozenset[str]) -> list[tuple[int, str, str]]:
        """Place, tag and content of the fields with these tags. ИРБИС's are shown as RUSMARC."""
        is_plain = self._data and self._fields is None and not self.is_irbis
        if is_plain and shortcuts.is_on("directory_scan"):
            listed = tags_of(self._data) if self._tags is None else self._tags
            found = picked(self._data, listed, tags, self.page or "utf-8")
            if found is not None:
                return found
        shown: Iterable[Entry]
        if self.is_irbis:
            shown = self.own_fields.shown
        else:
            shown = self._stored("replace") if self._fields is None else map(_entry, self._fields)
        return [(place, tag, content) for place, (tag, content) in enumerate(shown) if tag in tags]

    def may_have(self, tags: frozenset[str]) -> bool:
        """A quick test. Where it fails, `select` would find nothing."""
        if self._tags is None or self._tags[tags]:
            return True
        return self._fields is not None or self.is_irbis or not shortcuts.is_on("directory_scan")

    def entries(self) -> Sequence[Entry]:
        """Every field, for writing out. Raises UnwritableError rather than lose a byte."""
        if self._fields is None:
            return self._stored("strict")
        entries = list(map(_entry, self._fields))
        if any("\ufffd" in content for _, content in entries):
            self._with_changes()._stored("strict")
        return entries

    def edited(self, changes: Mapping[int, Sequence[Entry]]) -> "Record":
        """A new record in which the field at each place is replaced by none, one or several."""
        record = self if self._fields is None and self._leader is None else self._with_changes()
        if not record.is_irbis:
            return record._replaced(changes)
        own = record.own_fields
        stored = editing.stored_changes(own, changes)
        result = record._replaced(stored)
        places = record.exported_places or range(len(own.entries))
        result.exported_places = editing.moved(places, stored)
        return result

    def as_marc(self) -> bytes:
        """The record in ISO 2709, in the encoding it came in. Raises UnwritableError."""
        try:
            return self.iso2709_in(*self.page_for(FileLayout("iso2709"), False), Notes())
        except RecordError as error:
            raise self.error(UnwritableError, error.cause) from None

    as_marc21 = as_marc

    def page_for(self, layout: FileLayout, recode: bool) -> tuple[str, bool]:
        """The encoding to write the record in, and whether 100$a must be made to name it."""
        origin = self.origin
        own = self.page or (origin.encoding if origin else "utf-8")
        same_format = origin is not None and origin.layout.format == layout.format
        if layout.format == "iso2709":  # where each record may have an encoding of its own
            keep = same_format or not origin
        else:
            keep = origin is not None and same_format and origin.layout.encoding == layout.encoding
        if keep and not recode:
            # Plain pymarc has decoded its records, whose 100$a may still name their old page.
            return own, not origin and not all(text.isascii() for _, text in self.entries())
        page = layout.encoding or "utf-8"
        page = "utf-8" if is_wide(page) else page  # the file becomes UTF-16 as a whole
        if page == own and recode and not self.is_irbis:
            general = [(tag, content) for _, tag, content in self.select(_GENERAL)]
            return page, declares_another(general, page, self.is_authority)
        return page, page != own

    def entries_in(self, page: str, recoded: bool, notes: Notes) -> Sequence[Entry]:
        """The fields to write, given what `page_for` said."""
        if not (entries := self.entries()):
            raise UnwritableError(NO_FIELDS)
        if recoded and not self.is_irbis:
            return declaring(entries, page, self.is_authority, notes)
        return entries

    def iso2709_in(self, page: str, recoded: bool, notes: Notes) -> bytes:
        """Sound ISO 2709, given what `page_for` said."""
        if not recoded and (data := self.stored_bytes()):
            return mended(data, notes)
        entries = self.entries_in(page, recoded, notes)
        if self.is_irbis:
            entries = [(tag, self._spelt(tag, content)) for tag, content in entries]
        leader = encode(self.leader_text or DEFAULT_LEADER, leader_page(page), "LDR")
        return pack(leader, [(tag, encode(text, page, tag)) for tag, text in entries])

    def error(self, kind: type[E], cause: Message) -> E:
        """An error that names this record, its place in its file and the bytes it had there."""
        if origin := self.origin:
            return kind(cause, *origin[:3], self.id, origin.data)
        return kind(cause, id=self.id)

    def stored_bytes(self) -> bytes:
        """The record's ISO 2709 bytes with any changes made; empty if it is held as text."""
        if self._fields is None and self._leader is None:
            return self._data
        return self._with_changes()._data if self._data else b""

    def __iter__(self) -> Iterator[pymarc.Field]:
        return iter(self.fields)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__

    def _changed_through_pymarc(self) -> bool:
        if self._leader is not None and self.leader_text != self._stored_head:
            return True
        fields = self._fields
        return fields is not None and list(map(_entry, fields)) != list(self._stored("replace"))

    def _with_changes(self) -> "Record":
        """A record whose stored bytes or text include the changes made through pymarc."""
        if not self._changed_through_pymarc():
            return self
        entries = list(map(_entry, self.fields))
        if not self._data:
            return self._edited_copy(b"", self.leader_text, entries)
        kept = dict(zip(self._stored("replace"), unpack(self._data), strict=True))
        fields = [kept.get(entry) or self._encode(*entry) for entry in entries]
        leader = encode(self.leader_text, leader_page(self.page), "LDR")
        return self._edited_copy(pack(leader, fields))


def refuse_marc21(record: Record) -> None:
    tags = {tag for _, tag, _ in record.select(_MARC21_SIGNS)}
    if tags and "200" not in tags:
        error = record.error(Marc21Error, _MARC21)
        error.record = record
        raise error


def checked(record: pymarc.Record) -> Record:
    """A caller's record as ours. Raises Marc21Error for one that `read` would have refused."""
    ours = Record.of(record)
    if ours is not record:
        refuse_marc21(ours)
    return ours


def _entry(field: pymarc.Field) -> Entry:
    if isinstance(field, pymarc.RawField):
        data = field.as_marc()[:-1]
        return field.tag, data.decode(detect(data, None) or "utf-8", "replace")
    if field.control_field:
        return field.tag, field.data or ""
    return field.tag, DataField.from_pymarc(field).content
