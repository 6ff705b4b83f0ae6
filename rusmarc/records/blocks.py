"""A block of raw records, and the work of turning it into records."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from rusmarc.messages import Message, RusmarcError
from rusmarc.records import irbis_fields as irbis
from rusmarc.records.charsets.detection import detect
from rusmarc.records.errors import Marc21Error, RecordError, UnwritableError
from rusmarc.records.field import DELIMITER
from rusmarc.records.formats import iso2709
from rusmarc.records.formats.table import text_format
from rusmarc.records.layout import CUT_SHORT, Entry, Layout, Notes, Origin, Span, family, is_control
from rusmarc.records.record import Record, leader_page, refuse_marc21

_has_title = re.compile(rb"(?s).{24}(?:[^\x1e].{11})*?200\d{9}").match
# Two patterns that each open with one fixed byte are far quicker than one with a choice.
_ODD_HEAD = re.compile(rb"(?s)\x1e(?!..\x1f)[^\x1e\x1f\x1d]*+\x1f")
_ODD_CODE_BYTE = re.compile(rb"\x1f[\x80-\xff]")
_origin = partial(tuple.__new__, Origin)  # quicker than calling the class
_ODD_CODE_IN_TEXT = re.compile("\x1f[^\x00-\x7f]")
_IRBIS_FIELD = re.compile(rb"\x1e\x1f[A-Z]")

_FILE_CUT_SHORT = Message("the file is cut short here", "здесь файл оборван")
_CHANGED = Message(
    "{file}: the file was changed or removed while it was being read. Nothing was written.",
    "{file}: файл изменили или удалили во время чтения. Ничего не записано.",
)
_UNDECODABLE = Message(
    "the record holds bytes that mean nothing in {encoding}",
    "в записи есть байты, которые ничего не значат в кодировке {encoding}",
)
_OTHER_ENCODING = Message(
    "a record is in {encoding}, unlike the first ones",
    "запись в кодировке {encoding}, в отличие от первых",
)
_CARETS = Message("subfields start with ^", "подполя начинаются знаком ^")
_NO_INDICATORS = Message("a field lacks indicators", "в поле не хватает индикаторов")
_SURPLUS = Message(
    "a field has a third indicator, or text before its first subfield",
    "в поле есть третий индикатор или текст перед первым подполем",
)
_ODD_CODE = Message("a subfield code is not a Latin letter", "код подполя — не латинская буква")


@dataclass
class Block:
    """Some hundreds of records as bytes. It pickles, so that a worker can do the reading."""

    file: str
    layout: Layout
    encoding: str | None  # the usual one of `data`
    forced: bool  # whether every record is taken to be in it
    first: int  # the position of the first record
    offset: int  # of `data` in the file
    data: bytes
    spans: list[Span]
    cut_short: bool = False  # the file ends too soon after this block
    on_disk: bool = False  # `file` is a path, and holds `data` as it is at `offset`

    def __getstate__(self) -> dict[str, Any]:
        # A worker reads the bytes from the file far quicker than a pipe would bring them.
        return vars(self) | {"data": b""} if self.on_disk and not self.cut_short else vars(self)

    def records(self, notes: Notes) -> Iterator[tuple[int, Record | RecordError]]:
        if self.spans and not self.data:
            self.data = self._reread(self.spans[-1][1])
        read = self._from_iso2709 if self.layout.format == "iso2709" else self._from_text
        result: Record | RecordError | None = None
        odd = self._odd_places()
        for position, (start, end) in enumerate(self.spans, self.first):
            data = self.data[start:end]
            if end <= odd[-1] and iso2709.looks_sound(data) and _has_title(data) and 0x1F in data:
                # Nearly every record of a UTF-8 file: nothing to note, and nothing to decide.
                origin = _origin(
                    (self.file, position, self.offset + start, data, "utf-8", self.layout)
                )
                yield position, (result := Record.from_bytes(data, "utf-8", origin))
                continue
            while len(odd) > 1 and odd[-1] < end:
                odd.pop()
            try:
                result = read(data, position, self.offset + start, notes)
            except Marc21Error as error:
                result = error.detached()
            except RecordError as error:
                where = (self.file, position, self.offset + start, self._legible_id(data))
                result = RecordError(error.cause, *where, data)
            yield position, result
        if self.cut_short and type(result) is not RecordError:
            position, offset = self.first + len(self.spans), self.offset + len(self.data)
            yield position, RecordError(_FILE_CUT_SHORT, self.file, position, offset)

    def _odd_places(self) -> list[int]:
        """Where records need a closer look, last first. Just 0 if they all do."""
        if (self.layout.format, self.encoding) != ("iso2709", "utf-8"):
            return [0]
        try:
            self.data.decode()
        except UnicodeDecodeError:
            return [0]
        found = (
            match.start()
            for odd in (_ODD_HEAD, _ODD_CODE_BYTE)
            for match in odd.finditer(self.data)
        )
        return sorted([*found, len(self.data)], reverse=True)

    def _reread(self, size: int) -> bytes:
        with suppress(OSError), Path(self.file).open("rb") as file:
            file.seek(self.offset)
            if len(data := file.read(size)) == size:
                return data
        raise RusmarcError(_CHANGED.fill(file=self.file))

    def _from_iso2709(self, data: bytes, position: int, offset: int, notes: Notes) -> Record:
        sound, leader = data, b""
        fields: list[iso2709.RawField] = []
        if not iso2709.looks_sound(data):
            leader, fields, as_it_stands = iso2709.examine(data, notes)
            try:
                sound = data if as_it_stands else iso2709.pack(leader, fields)
            except UnwritableError:
                sound = b""
        page = self._page(data, notes)
        origin = Origin(self.file, position, offset, data, page, self.layout)
        record = Record.from_bytes(sound, page, origin)
        if not sound:  # too long for ISO 2709, so it is held as text
            entries = [(tag, self._decoded(field, page)) for tag, field in fields]
            head = leader.decode(leader_page(page), "replace")
            record = Record.from_entries(head, entries, page, origin)
        elif b"\x1f" not in data or _ODD_HEAD.search(data) or _ODD_CODE_BYTE.search(data):
            record = _with_odd_fields(record, sound, fields or iso2709.unpack(sound), notes)
        if not _has_title(sound):
            refuse_marc21(record)
        return record

    def _from_text(self, data: bytes, position: int, offset: int, notes: Notes) -> Record:
        format = self.layout.format
        has_escapes = family(format) in ("xml", "json")
        page = self.encoding or "utf-8"
        if (
            not self.forced
            and not data.isascii()
            and page in ("utf-8", "cp1251", "cp866", "koi8-r")
        ):
            found = detect(data, self.encoding) or page
            page = page if found == "iso5426" else found
            notes[_OTHER_ENCODING.fill(encoding=page)] += page != (self.encoding or page)
        leader, entries, is_irbis = text_format(format).parse(self._decoded(data, page), notes)
        origin = Origin(self.file, position, offset, data, page, self.layout)
        record = Record.from_entries(leader, entries, None if has_escapes else page, origin)
        if is_irbis:
            record.is_irbis = True
            notes[irbis.OWN_FIELDS] += 1
        else:
            _note_odd_fields(entries, notes)
            refuse_marc21(record)
        return record

    def _page(self, data: bytes, notes: Notes) -> str:
        usual = self.encoding
        if usual == "utf-8":
            try:
                if len(data.decode()) < len(data):
                    return usual
            except UnicodeDecodeError:
                pass
        page = (usual if self.forced else detect(data, usual)) or "utf-8"
        if page != (usual or page):
            notes[_OTHER_ENCODING.fill(encoding=page)] += 1
        try:
            self._decoded(data[24:], page)
        except RecordError as error:
            if self.forced:
                raise
            notes[error.cause] += 1
        return page

    def _decoded(self, data: bytes, page: str) -> str:
        try:
            return data.decode(page)
        except UnicodeDecodeError as error:
            if error.reason == "unexpected end of data" and self.layout.format != "iso2709":
                raise RecordError(CUT_SHORT) from None
            raise RecordError(_UNDECODABLE.fill(encoding=page)) from None

    def _legible_id(self, data: bytes) -> str | None:
        """The 001 of a record that cannot be read, if it can be made out."""
        if self.layout.format == "iso2709":
            found = re.match(rb"(?s).{24}001\d{4}00000[^\x1e]*\x1e([^\x1e\x1f]{1,99})\x1e", data)
        else:
            found = re.search(rb'(?m)(?:"001"(?:>|:\s*")|^=?001:? )([^<"\r\n]{1,99})[<"\r\n]', data)
        return found[1].decode(self.encoding or "utf-8", "replace").strip() if found else None


def _with_odd_fields(
    record: Record, data: bytes, fields: list[iso2709.RawField], notes: Notes
) -> Record:
    """Note what is odd in an ISO 2709 record, and see whether ИРБИС wrote it in its own way."""
    carets = b"\x1f" not in data and b"^" in data
    page = record.page or "utf-8"
    entries = [(tag, field.decode(page, "replace")) for tag, field in fields]
    if carets:
        entries = [(tag, irbis.from_carets(tag, content)) for tag, content in entries]
    if (carets or _IRBIS_FIELD.search(data)) and irbis.has_own_fields(entries):
        record.is_irbis = True
        notes[irbis.OWN_FIELDS] += 1
    elif carets:
        notes[_CARETS] += 1
        return Record.from_bytes(data.replace(b"^", b"\x1f"), page, record.origin)
    else:
        _note_odd_fields(entries, notes)
    return record


def _note_odd_fields(entries: list[Entry], notes: Notes) -> None:
    odd = set()
    for tag, content in entries:
        start = content.find(DELIMITER)
        if start != 2 and start >= 0 and not is_control(tag):
            odd.add(_SURPLUS if start > 2 else _NO_INDICATORS)
        if _ODD_CODE_IN_TEXT.search(content):
            odd.add(_ODD_CODE)
    notes.update(odd)
