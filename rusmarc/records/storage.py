"""How a record holds its fields: as sound ISO 2709, decoded only when asked, or as text."""

from collections.abc import Mapping, Sequence
from typing import Self

from rusmarc.messages import Message
from rusmarc.records.charsets.code_pages import encode
from rusmarc.records.errors import UnwritableError
from rusmarc.records.formats.iso2709.reading import RawField, Tags, unpack
from rusmarc.records.formats.iso2709.writing import pack, replaced
from rusmarc.records.irbis import spelling
from rusmarc.records.layout import Entry, Origin, is_control

_UNDECODABLE = Message(
    "field {tag} holds bytes that mean nothing in {encoding}",
    "в поле {tag} есть байты, недопустимые в кодировке {encoding}",
)


class Storage:
    """The part of a `Record` that knows nothing of pymarc."""

    _data = b""  # ISO 2709; if it is empty, the next two hold the record
    _head = ""
    _entries: Sequence[Entry] = ()
    _edited = False
    _tags: Tags = ()  # of `_data`, once they have been read

    page: str | None = None  # the code page that new text must fit
    origin: Origin | None = None
    is_irbis = False  # its fields are ИРБИС's own, not RUSMARC
    blanks = ""  # what stands before each of those fields in its ISO 2709 bytes

    @classmethod
    def from_bytes(
        cls, data: bytes, page: str | None, origin: Origin | None, tags: Tags = ()
    ) -> Self:
        record = cls.__new__(cls)
        record._data = data
        record._tags = tags
        record.page = page
        record.origin = origin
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
            text = data.decode(self._codec, errors)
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
        return tag, encode(
            self._spelt(tag, content) if self.is_irbis else content, self._codec, tag
        )

    def _spliced(self, changes: Mapping[int, Sequence[Entry]]) -> bytes | None:
        """The bytes with one field put for one, and the order of the data kept; else None."""
        data = self._data
        for place, new in changes.items():
            done = len(new) == 1 and replaced(data, place, self._encode(*new[0]))
            if not done:
                return None
            data, old = done
            self._decode(new[0][0], old, "strict")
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
        record._head, record._entries = leader, entries
        record._edited = True
        record.is_irbis, record.blanks = self.is_irbis, self.blanks
        return record


def leader_page(page: str | None) -> str:
    """The code page of a stray Cyrillic letter in a leader, where it has only one byte."""
    return page if page in ("cp866", "koi8-r") else "cp1251"
