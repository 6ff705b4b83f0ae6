"""The headings or cards of whole files."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, Unpack

from rusmarc.access_points.cards import card_of
from rusmarc.access_points.clues import Clues
from rusmarc.access_points.definitions import DEFINITIONS, NAME_TAGS
from rusmarc.access_points.extraction import heading_fields, heading_tags, main_first
from rusmarc.access_points.model import authority_id, role_codes
from rusmarc.access_points.render import render_ready
from rusmarc.access_points.repair import mended
from rusmarc.access_points.stand_in import FieldCache, Swaps, swapped
from rusmarc.access_points.style import Style
from rusmarc.jobs.batch import BlockLog, Records, bibliographic
from rusmarc.jobs.run import Files, Output, Run, RunOptions, Summary
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.records.layout import Entry
from rusmarc.records.record import Record
from rusmarc.reports.headings import CARDS, HEADINGS
from rusmarc.reports.layout import Report, Row

_SUMMARY = Message(
    "Records: {records}. Headings: {headings}.", "Записей: {records}. Заголовков: {headings}."
)
_NAMELESS = Message(
    "{summary} Fields skipped for lack of $a: {count}.",
    "{summary} Пропущено полей без $a: {count}.",
)


def report_headings(
    files: Files,
    output: Output,
    *,
    format: str | None = None,
    main: bool = False,
    cards: bool = False,
    embedded: bool = False,
    subjects: bool = False,
    as_is: bool = False,
    **options: Unpack[RunOptions],
) -> Summary:
    """Write the heading of each name field, or a card for each record: `rusmarc headings`."""
    run = Run(files, **options)
    report = run.report(CARDS if cards else HEADINGS, output, format)
    style = run.settings.heading_style(as_is=as_is)
    task = (_Cards if cards else _Headings)(report, style, main, embedded, subjects)
    batch = run.batch()
    run.write(report, output, batch.run(task), batch.counts)
    summary = _SUMMARY.fill(records=batch.records, headings=batch.counts["headings"])
    if batch.counts["nameless"]:
        summary = _NAMELESS.fill(summary=summary, count=batch.counts["nameless"])
    return run.finish(batch, summary)


@dataclass
class _Headings:
    report: Report[Any]
    style: Style
    main: bool
    embedded: bool
    subjects: bool

    def __call__(self, records: Records, block_log: BlockLog) -> Any:
        rows: list[Row] = []
        cells_of = _cache_for(self.style).result
        tags = heading_tags(self.embedded, self.subjects)
        for position, record in bibliographic(records, block_log):
            if not record.may_have(tags):
                continue
            record_id, found, clues = heading_fields(record, self.embedded, self.subjects)
            spellings = _spellings(record) if record.is_irbis else None
            for tag, content, host in main_first(found) if self.main else found:
                if cells := cells_of(tag, content, clues.for_printing(tag, content)):
                    stored = spellings[tag, content].pop(0) if spellings else None
                    rows.append((block_log.file, position, record_id, tag, host, *cells, stored))
                    if self.main:
                        break
                else:
                    block_log.counts["nameless"] += 1
        block_log.counts["headings"] += len(rows)
        return self.report.pack(rows)


def _spellings(record: Record) -> dict[Entry, list[str | None]]:
    """ИРБИС's own fields, by the RUSMARC field that each is shown as."""
    spellings: dict[Entry, list[str | None]] = {}
    for place, tag, content in record.select(NAME_TAGS):
        spellings.setdefault((tag, content), []).append(record.spelling(place))
    return spellings


class _Cards(_Headings):
    def __call__(self, records: Records, block_log: BlockLog) -> Any:
        rows = []
        for position, record in bibliographic(records, block_log):
            card = card_of(record, self.style, embedded=self.embedded, subjects=self.subjects)
            added = () if self.main else card.added
            rows.append(
                (block_log.file, position, card.id, card.tag, None, card.heading, card.title, added)
            )
            block_log.counts["headings"] += bool(card.heading) + len(added)
            block_log.counts["nameless"] += card.nameless
        return self.report.pack(rows)


# The part of a row that the field alone decides: kind, level, heading, roles and authority number.
_HeadingCells = tuple[str, str | None, str, tuple[str, ...], str | None]


@lru_cache(maxsize=1)
def _cache_for(style: Style) -> FieldCache[_HeadingCells | None]:
    return FieldCache(partial(_cells, style), _made_real, lambda cells: [cells[2]] if cells else [])


def _cells(style: Style, tag: str, content: str, clues: Clues) -> _HeadingCells | None:
    """None if the field has no name."""
    field = DataField.from_content(tag, content)
    if not style.as_is:
        field = mended(field, style.own_roles)
    if not (heading := render_ready(field, style, clues=clues)):
        return None
    return *DEFINITIONS[tag][:2], heading, role_codes(field), authority_id(field)


def _made_real(cells: _HeadingCells | None, swaps: Swaps) -> _HeadingCells | None:
    if not cells:
        return None
    kind, level, heading, roles, number = cells
    return kind, level, swapped(heading, swaps), roles, number and swapped(number, swaps)
