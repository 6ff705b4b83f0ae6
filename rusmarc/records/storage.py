"""How a record holds its fields: as sound ISO 2709, decoded only when asked, or as text."""

from collections.abc import Mapping, Sequence
from typing import Self

from pymarc import Field, Leader

from rusmarc.messages import Message
from rusmarc.records.charsets.code_pages import encode
from rusmarc.records.errors import UnwritableError
from rusmarc.records.formats.iso2709.reading import RawField, unpack
from rusmarc.records.formats.iso2709.scanning import Tags
from rusmarc.records.formats.iso2709.writing import pack, replaced
from rusmarc.records.irbis import spelling
from rusmarc.records.layout import Entry, Origin, is_control

_UNDECODABLE = Message(
    "field {tag} holds bytes that mean nothing in {encoding}",
    "в поле {tag} есть байты, недопустимые в кодировке {encoding}",
)


class Storage:
    """What a `Record` holds, and how its bytes are read and changed."""

    _head = ""  # this and `_entries` hold a record that has no `_data`
    _entries: Sequence[Entry] = ()
    blanks = ""  # what stands before each of ИРБИС's own fields in its ISO 2709 bytes

    def _hold(
        self, data: bytes, page: str | None, origin: Origin | None, tags: Tags | None
    ) -> None:
        # These are read many times a record, which a default on the class would slow.
        self._data = data  # ISO 2709
        self._tags = tags  # of `_data`, once they have been read
        self._edited = False
        self.page = page  # the code page that new text must fit
        self.origin = origin
        self.is_irbis = False  # its fields are ИРБИС's own, not RUSMARC
        # pymarc's view, made on first use. From then on the caller may change it at any time.
        self._fields: list[Field] | None = None
        self._leader: Leader | None = None

    @classmethod
    def from_bytes(
        cls, data: bytes, page: str | None, origin: Origin | None, tags: Tags | None = None
    ) -> Self:
        record = cls.__new__(cls)
        record._hold(data, page, origin, tags)
        return record

    @classmethod
    def from_entries(
        cls, leader: str, entries: Sequence[Entry], page: str | None, origin: Origin | None
    ) -> Self:
        record = cls.from_bytes(b"", page, origin)
        record._head = leader
        record._entries = entries
        return record

    @property
    def _codec(self) -> str:
        return self.page or "utf-8"

    @property
    def _has_carets(self) -> bool:
        return self.is_irbis and b"\x1f" not in self._data

    @property
    def _stored_head(self) -> str:
        if not self._data:
            return self._head
        return self._data[:24].decode(leader_page(self.page), "replace")

    def _stored(self, errors: str) -> Sequence[Entry]:
        if not self._data:
            return self._entries
        return [(tag, self._decode(tag, data, errors)) for tag, data in unpack(self._data)]

    def _decode(self, tag: str, data: bytes, errors: str) -> str:
        try:
            text = data.decode(self.page or "utf-8", errors)
        except UnicodeDecodeError:
            raise UnwritableError(_UNDECODABLE.fill(tag=tag, encoding=self._codec)) from None
        if not self.is_irbis or is_control(tag):
            return text
        text = text.removeprefix(self.blanks)
        return spelling.from_carets(tag, text) if self._has_carets else text

    def _spelt(self, tag: str, content: str) -> str:
        """One of ИРБИС's own fields, as this record has them in ISO 2709."""
        text = spelling.to_carets(content) if self._has_carets else content
        return text if is_control(tag) else self.blanks + text

    def _encode(self, tag: str, content: str) -> RawField:
        text = self._spelt(tag, content) if self.is_irbis else content
        return tag, encode(text, self.page or "utf-8", tag)

    def _spliced(self, changes: Mapping[int, Sequence[Entry]]) -> bytes | None:
        """The bytes with one field put for one, and the order of the data kept; else None."""
        data = self._data
        for place, new in changes.items():
            if len(new) != 1:
                return None
            tag, content = new[0]
            if not (done := replaced(data, place, self._encode(tag, content))):
                return None
            data, old = done
            self._decode(tag, old, "strict")
        return data

    def _replaced(self, changes: Mapping[int, Sequence[Entry]]) -> Self:
        if not self._data:
            entries = list(self._entries)
            for place in sorted(changes, reverse=True):
                entries[place : place + 1] = changes[place]
                for tag, content in changes[place]:
                    encode(content, self._codec, tag)
            return self._edited_copy(b"", self._head, entries)
        if data := self._spliced(changes):
            return self._edited_copy(data)
        fields = unpack(self._data)
        for place in sorted(changes, reverse=True):
            self._decode(*fields[place], "strict")
            fields[place : place + 1] = [self._encode(*entry) for entry in changes[place]]
        return self._edited_copy(pack(self._data[:24], fields))

    def _edited_copy(self, data: bytes, leader: str = "", entries: Sequence[Entry] = ()) -> Self:
        record = self.from_bytes(data, self.page, self.origin)
        record._edited = True
        if not data:
            record._head, record._entries = leader, entries
        if self.is_irbis:
            record.is_irbis, record.blanks = True, self.blanks
        return record


def leader_page(page: str | None) -> str:
    """The code page of a stray Cyrillic letter in a leader, where it has only one byte."""
    return page if page in ("cp866", "koi8-r") else "cp1251"
