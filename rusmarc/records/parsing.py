"""Turns a block of bytes into records, and notes what is odd in them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from rusmarc.messages import Message
from rusmarc.records.charsets.detection import detect
from rusmarc.records.errors import Marc21Error, RecordError, UnwritableError
from rusmarc.records.field import DELIMITER
from rusmarc.records.formats.base import TextFormat
from rusmarc.records.formats.iso2709.reading import RawField, examine, looks_sound, unpack
from rusmarc.records.formats.iso2709.scanning import tags_of
from rusmarc.records.formats.iso2709.wrapping import unwrapped
from rusmarc.records.formats.iso2709.writing import pack
from rusmarc.records.formats.table import format_named
from rusmarc.records.irbis import spelling as irbis
from rusmarc.records.layout import CUT_SHORT, Entry, FileLayout, Notes, Origin, Span, is_control
from rusmarc.records.record import Record, refuse_marc21
from rusmarc.records.storage import leader_page

# A field whose first subfield does not follow two indicators, and a code that is not ASCII.
# They also find the signs of ИРБИС's own fields: two blanks and no subfield, and a capital A.
# Two patterns that each open with one fixed byte are far quicker than one with a choice.
_ODD_HEAD = re.compile(rb"(?s)\x1e(?!..\x1f)(?:[^\x1e\x1f\x1d]*+\x1f|  )").search
_ODD_CODE_BYTE = re.compile(rb"\x1f[A\x80-\xff]").search
_ODD_CODE_IN_TEXT = re.compile("\x1f[^\x00-\x7f]")
_IRBIS_FIELD = re.compile(rb"\x1e\x1f[A-Z]")

_FILE_CUT_SHORT = Message("the file is cut short here", "неожиданный конец файла")
_STRETCH = Message(
    "{size} bytes look like part of a record, but cannot be read",
    "фрагмент похож на часть записи, но прочитать его нельзя (байтов: {size})",
)
_UNDECODABLE = Message(
    "the record holds bytes that mean nothing in {encoding}",
    "в записи есть байты, недопустимые в кодировке {encoding}",
)
_OTHER_ENCODING = Message(
    "a record is in {encoding}, unlike the first ones",
    "кодировка записи ({encoding}) отличается от кодировки первых записей",
)
_CARETS = Message("subfields start with ^", "подполя начинаются знаком ^")
_WRAPPED = Message("a record is broken into lines", "запись разбита на строки")
_NO_INDICATORS = Message("a field lacks indicators", "в поле не хватает индикаторов")
_SURPLUS = Message(
    "a field has a third indicator, or text before its first subfield",
    "в поле есть третий индикатор или текст перед первым подполем",
)
_ODD_CODE = Message("a subfield code is not a Latin letter", "код подполя — не латинская буква")


@dataclass
class Block:
    """Some hundreds of records as bytes. It pickles, so that a worker can do the reading.

    A file's blocks hold all its bytes. Each ends with a record, or with the file.
    """

    file: str
    layout: FileLayout
    encoding: str | None  # the file's, which a record has unless its bytes show another
    forced: bool  # whether the encoding was given, and so holds for every record
    first: int  # the position of the first record
    offset: int  # of `data` in the file
    data: bytes
    spans: list[Span]
    cut_short: bool = False  # the file ends too soon after this block

    @property
    def is_all_records(self) -> bool:
        return sum([end - start for start, end in self.spans]) == len(self.data)

    @cached_property
    def stretches(self) -> dict[int, Span]:
        """The parts of records that lie outside `spans`, by the position that follows each."""
        format, found = format_named(self.layout.format), {}
        if isinstance(format, TextFormat):  # ISO 2709 leaves only filler out of its spans
            at, harmless = 0, b""
            for position, (start, end) in enumerate([*self.spans, (len(self.data), 0)], self.first):
                if (gap := self.data[at:start]) != harmless:
                    if span := format.stretch_in(gap):
                        found[position] = at + span[0], at + span[1]
                    else:
                        harmless = gap
                at = end
        return found

    def records(self, notes: Notes) -> Iterator[tuple[int, Record | RecordError]]:
        """Each record or its error, by position. A stretch comes before the position it gives."""
        format = format_named(self.layout.format).for_file(self.layout)
        read = (
            partial(self._from_text, format)
            if isinstance(format, TextFormat)
            else self._from_iso2709
        )
        result: Record | RecordError | None = None
        stretches = self.stretches
        for position, (start, end) in enumerate(self.spans, self.first):
            if position in stretches:
                yield position, self._stretch(position)
            data = self.data[start:end]
            try:
                result = read(data, position, self.offset + start, notes)
            except Marc21Error as error:
                result = error.detached()
            except RecordError as error:
                where = (self.file, position, self.offset + start, self._legible_id(data))
                result = RecordError(error.cause, *where, data)
            yield position, result
        position = self.first + len(self.spans)
        if position in stretches:
            yield position, self._stretch(position)
        elif self.cut_short and type(result) is not RecordError:
            offset = self.offset + len(self.data)
            yield position, RecordError(_FILE_CUT_SHORT, self.file, position, offset)

    def _stretch(self, position: int) -> RecordError:
        start, end = self.stretches[position]
        data, cause = self.data[start:end], _STRETCH.fill(size=end - start)
        return RecordError(
            cause, self.file, None, self.offset + start, self._legible_id(data), data
        )

    def _from_iso2709(self, data: bytes, position: int, offset: int, notes: Notes) -> Record:
        stored, sound, leader = data, data, b""
        fields: list[RawField] = []
        if not looks_sound(data):
            if whole := unwrapped(data):
                sound = data = whole
                notes[_WRAPPED] += 1
            else:
                leader, fields, as_it_stands = examine(data, notes)
                try:
                    sound = data if as_it_stands else pack(leader, fields)
                except UnwritableError:
                    sound = b""
        page = self._page(data, notes)
        # Twice as quick as the constructor, which counts at every record.
        origin = tuple.__new__(Origin, (self.file, position, offset, stored, page, self.layout, ()))
        tags = tags_of(sound) if sound else None
        listed = () if tags is None else tags.listed
        record = Record.from_bytes(sound, page, origin, tags)
        start = 24 + 12 * len(listed) if sound is data else 0  # past a directory that is known
        if not sound:  # too long for ISO 2709, so it is held as text
            entries = [(tag, self._decoded(field, page)) for tag, field in fields]
            head = leader.decode(leader_page(page), "replace")
            own = _own_fields(data, entries)
            record = Record.from_entries(head, own or entries, page, origin)
            record.is_irbis = bool(own)
            notes[irbis.OWN_FIELDS] += bool(own)
        elif 0x1F not in data or _ODD_HEAD(data, start) or _ODD_CODE_BYTE(data, start):
            record = _with_odd_fields(record, sound, fields or unpack(sound), notes)
        if "200" not in listed and not record.is_irbis:
            refuse_marc21(record)
        return record

    def _from_text(
        self, format: TextFormat, data: bytes, position: int, offset: int, notes: Notes
    ) -> Record:
        page = self.encoding or "utf-8"
        if (
            not self.forced
            and not data.isascii()
            and page in ("utf-8", "cp1251", "cp866", "koi8-r")
        ):
            found = detect(data, self.encoding) or page
            page = page if found == "iso5426" else found
            if page != (self.encoding or page):
                notes[_OTHER_ENCODING.fill(encoding=page)] += 1
        leader, entries, is_irbis, extras = format.parse(self._decoded(data, page), notes)
        origin = Origin(self.file, position, offset, data, page, self.layout, extras)
        record = Record.from_entries(leader, entries, None if format.has_escapes else page, origin)
        if is_irbis:
            record.is_irbis = True
            notes[irbis.OWN_FIELDS] += 1
        else:
            _note_odd_fields(entries, notes)
            refuse_marc21(record)
        return record

    def _page(self, data: bytes, notes: Notes) -> str:
        """The encoding of one ISO 2709 record. Its neighbours may be in another."""
        usual = self.encoding
        if usual == "utf-8":
            try:
                if len(data.decode()) < len(data):  # plain ASCII may be a seven-bit ISO set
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
        found = re.search(format_named(self.layout.format).id_pattern, data)
        return found[1].decode(self.encoding or "utf-8", "replace").strip() if found else None


def _with_odd_fields(record: Record, data: bytes, fields: list[RawField], notes: Notes) -> Record:
    """Note what is odd in an ISO 2709 record, and see whether ИРБИС wrote it in its own way."""
    carets = b"\x1f" not in data and b"^" in data
    page = record.page or "utf-8"
    entries = [(tag, field.decode(page, "replace")) for tag, field in fields]
    if own := _own_fields(data, entries):
        record.is_irbis = True
        record.blanks = irbis.BLANKS * (own != _delimited(data, entries))
        notes[irbis.OWN_FIELDS] += 1
    elif carets:
        notes[_CARETS] += 1
        return Record.from_bytes(data.replace(b"^", b"\x1f"), page, record.origin)
    else:
        _note_odd_fields(entries, notes)
    return record


def _own_fields(data: bytes, entries: list[Entry]) -> list[Entry]:
    """An ISO 2709 record's fields with no blanks for indicators, if they are ИРБИС's own."""
    entries = _delimited(data, entries)
    is_bare = (b"\x1f" not in data or _IRBIS_FIELD.search(data)) and irbis.lacks_indicators(entries)
    if not is_bare and not irbis.has_own_signs(entries):
        return []
    blanks = irbis.BLANKS * irbis.has_blank_indicators(entries)
    return [(tag, text if is_control(tag) else text.removeprefix(blanks)) for tag, text in entries]


def _delimited(data: bytes, entries: list[Entry]) -> list[Entry]:
    if b"\x1f" in data:
        return entries
    return [(tag, irbis.from_carets(tag, content)) for tag, content in entries]


def _note_odd_fields(entries: list[Entry], notes: Notes) -> None:
    odd = set()
    for tag, content in entries:
        start = content.find(DELIMITER)
        if start != 2 and start >= 0 and not is_control(tag):
            odd.add(_SURPLUS if start > 2 else _NO_INDICATORS)
    if _ODD_CODE_IN_TEXT.search("\n".join([content for _, content in entries])):
        odd.add(_ODD_CODE)
    if odd:
        notes.update(odd)
