"""Turns one record into the bytes of a format: as it came if it can be, and never with a loss."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rusmarc.messages import Message
from rusmarc.records import irbis_fields as irbis
from rusmarc.records.charsets.code_pages import encode
from rusmarc.records.charsets.text_files import is_wide
from rusmarc.records.errors import RecordError, UnwritableError
from rusmarc.records.formats import iso2709
from rusmarc.records.formats.table import text_format
from rusmarc.records.layout import (
    DEFAULT_LEADER,
    NO_FIELDS,
    Entry,
    Layout,
    Notes,
    Origin,
    family,
)
from rusmarc.records.recoding import declares_another, declaring
from rusmarc.records.record import Record, leader_page

_GENERAL = frozenset(["100"])

NOT_RUSMARC = Message(
    "the fields are ИРБИС's own, not RUSMARC, and can be written only as ИРБИС text or ISO 2709; "
    "to get RUSMARC, export from ИРБИС with its RUSMARC conversion table",
    "поля записаны во внутреннем формате ИРБИС, а не в RUSMARC, и сохранить их можно только как "
    "текст ИРБИС или ISO 2709; чтобы получить RUSMARC, выгрузите записи из ИРБИС с таблицей "
    "переформатирования в RUSMARC",
)
_NOT_FROM_IRBIS = Message(
    "ИРБИС text has no leader, so it is written only for records that came without one",
    "в тексте ИРБИС нет маркера, поэтому так записываются только записи, не имевшие его",
)
_NOT_SPELT = Message(
    "field {tag} would not read back the same from this format",
    "поле {tag} нельзя записать в этом формате без искажения",
)
_HIDDEN = Message(
    "control characters or odd indicators are kept in XML instructions, which other programs skip",
    "управляющие символы или неверные индикаторы сохранены в инструкциях XML, которые другие "
    "программы пропускают",
)


@dataclass(frozen=True)
class Writer:
    """It pickles, so that workers can do the writing."""

    layout: Layout
    recode: bool = False  # whether every record must be in the layout's encoding
    faithful: bool = False  # whether a record keeps even its damage and its odd dialect

    def bytes_of(self, record: Record, notes: Notes) -> bytes:
        """Raises UnwritableError, which names the record."""
        try:
            if self.layout.format == "iso2709":
                return self._iso2709(record, notes)
            return self._text(record, notes)
        except RecordError as error:
            raise unwritable(record, error.cause) from None

    def _page(self, record: Record) -> tuple[str, bool]:
        """The encoding to write in, and whether it is new to the record or to its 100$a."""
        origin = record.origin
        own = record.page or (origin.encoding if origin else "utf-8")
        same_kind = origin is not None and origin.layout.format == self.layout.format
        if self.layout.format == "iso2709":
            keep = same_kind or not origin
        else:
            keep = (
                origin is not None and same_kind and origin.layout.encoding == self.layout.encoding
            )
        if keep and not self.recode:
            # Plain pymarc has decoded its records, whose 100$a may still name their old page.
            return own, not origin and not all(text.isascii() for _, text in record.entries())
        page = self.layout.encoding or "utf-8"
        page = "utf-8" if is_wide(page) else page  # the file is widened as a whole
        if page == own and self.recode and not record.is_irbis:
            general = [(tag, content) for _, tag, content in record.select(_GENERAL)]
            return page, declares_another(general, page, record.is_authority)
        return page, page != own

    def _entries(self, record: Record, page: str, recoded: bool, notes: Notes) -> Sequence[Entry]:
        entries = record.entries()
        if not entries:
            raise UnwritableError(NO_FIELDS)
        if recoded and not record.is_irbis:
            return declaring(entries, page, record.is_authority, notes)
        return entries

    def _iso2709(self, record: Record, notes: Notes) -> bytes:
        page, recoded = self._page(record)
        origin = record.origin
        if not recoded:
            if (
                self.faithful
                and origin
                and origin.layout.format == "iso2709"
                and record.is_untouched
            ):
                return origin.data
            if data := record.stored_bytes():
                return data if self.faithful else iso2709.mended(data, notes)
        entries = self._entries(record, page, recoded, notes)
        if record.is_irbis:
            entries = [(tag, irbis.to_carets(content)) for tag, content in entries]
        leader = encode(record.leader_text or DEFAULT_LEADER, leader_page(page), "LDR")
        return iso2709.pack(leader, [(tag, encode(text, page, tag)) for tag, text in entries])

    def _text(self, record: Record, notes: Notes) -> bytes:
        layout, origin = self.layout, record.origin
        kind, format = family(layout.format), text_format(layout.format)
        if record.is_irbis and kind != "irbis":
            raise UnwritableError(NOT_RUSMARC)
        if kind == "irbis" and not record.is_irbis and record.leader_text:
            raise UnwritableError(_NOT_FROM_IRBIS)
        page, recoded = self._page(record)
        own = self._own_text(origin) if origin else None
        if own and not recoded and record.is_untouched:
            return self._encoded(own, page, ())
        entries = self._entries(record, page, recoded, notes)
        text = None
        if own:
            from rusmarc.records.formats.patching import patched

            text = patched(own, record.leader_text, entries, format, layout)
        if text is None:
            text = format.render(record.leader_text or DEFAULT_LEADER, entries, layout)
            if kind == "xml":
                notes[_HIDDEN] += "<?" in text
            else:
                _check(entries, text, layout)
        return self._encoded(text, page, entries)

    def _own_text(self, origin: Origin) -> str | None:
        """The text that the record came as, if that can stand in this file."""
        layout = self.layout
        if origin.layout.format != layout.format:
            return None
        text = origin.data.decode(origin.encoding)
        if family(layout.format) != "xml":
            return text
        from rusmarc.records.formats.xml import reading as xml_reading
        from rusmarc.records.formats.xml import writing as xml_writing

        text = xml_reading.unpacked(text)
        if origin.layout.wrapped or origin.layout.head != layout.head:
            used = set(re.findall(r"(?:<|\s(?=[\w.:-]+=[\"']))([\w.-]+):", text))
            context = layout.head + text
            if any(f"xmlns:{name}=" not in context for name in used - {"xml", "xmlns"}):
                return None
        return text if self.faithful or xml_writing.is_standard(text, layout.format) else None

    def _encoded(self, text: str, page: str, entries: Sequence[Entry]) -> bytes:
        kind = family(self.layout.format)
        try:
            return text.encode(page)
        except UnicodeEncodeError:
            if kind == "xml" and not re.search("[\ud800-\udfff]", text):
                return text.encode(page, "xmlcharrefreplace")
        if kind == "json":
            from rusmarc.records.formats.marc_json import escaped

            text = escaped(text) if page != "utf-8" else text
        else:
            for tag, content in entries:
                encode(content, page, tag)  # to name the field at fault
        return encode(text, page, "?")


def unwritable(record: Record, cause: Message) -> UnwritableError:
    """The error for this record, with its place in its file and the bytes it had there."""
    if origin := record.origin:
        return UnwritableError(cause, *origin[:3], record.id, origin.data)
    return UnwritableError(cause, id=record.id)


def _check(entries: Sequence[Entry], text: str, layout: Layout) -> None:
    """Refuse a record whose text would read as something else."""
    if family(layout.format) == "json" and all(len(tag) == 3 for tag, _ in entries):
        return
    try:
        back = text_format(layout.format).parse(text, Notes()).entries
    except RecordError:
        back = []
    for entry, found in zip(entries, [*back, *[None] * len(entries)], strict=False):
        if entry != found:
            raise UnwritableError(_NOT_SPELT.fill(tag=entry[0]))
