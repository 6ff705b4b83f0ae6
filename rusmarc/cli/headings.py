"""`rusmarc headings`."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, Literal, get_args

from rusmarc.access_points.cards import card_of
from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.extraction import heading_fields, main_first
from rusmarc.access_points.model import authority_id, role_codes
from rusmarc.access_points.render import render_ready
from rusmarc.access_points.repair import mended
from rusmarc.access_points.stand_in import NeedsRealName, Pattern, masked
from rusmarc.access_points.style import Names, Qualifiers, Style
from rusmarc.cli import options
from rusmarc.cli.run import Run
from rusmarc.jobs.batch import BlockLog, Records, bibliographic
from rusmarc.memo import Memo
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.reports.layout import WHERE, Layout, Report, Row
from rusmarc.reports.patterned import Group, pack_groups
from rusmarc.reports.text import shown, tag_text

COLUMNS = (*WHERE, "kind", "level", "heading", "roles", "authority_id")
CARD_COLUMNS = (*WHERE, "heading", "title", "added")

_ABOUT = Message(
    "Print the heading of each name field.\n\nFILE is an export in any format, gzipped or not; "
    "- is standard input.",
    "Вывести заголовок для каждого поля с именем.\n\nFILE — выгрузка в любом формате, можно сжатая "
    "gzip; «-» — стандартный ввод.",
)
_EXAMPLES = """
rusmarc headings export.iso
rusmarc headings export.iso --main --standard gost-2000
rusmarc headings export.iso --cards
rusmarc headings export.iso -o headings.csv
"""
_PARAMETERS = (
    options.FILES,
    options.STANDARD,
    options.choice(
        "--names",
        get_args(Names),
        "Forenames in full where they are known (the default), or initials.",
        "Имена полностью, если они известны (по умолчанию), или инициалы.",
    ),
    options.choice(
        "--qualifiers",
        get_args(Qualifiers),
        "What goes in brackets. strict: an occupation only where nothing else is known.",
        "Что приводить в скобках. strict: род занятий — только если нет других сведений.",
    ),
    options.flag("--main", "Only each record's main heading.", "Только основной заголовок записи."),
    options.flag(
        "--cards",
        "A card for each record: main heading, title, numbered added entries.",
        "Карточка для каждой записи: заголовок, заглавие, дополнительные точки доступа.",
    ),
    options.flag(
        "--embedded",
        "Also the names of linked items (7XX inside 4XX).",
        "Также имена из связанных записей (7XX внутри 4XX).",
    ),
    options.flag(
        "--subjects", "Also names as subjects (600–602).", "Также имена как предмет (600–602)."
    ),
    options.flag(
        "--as-is",
        "Mend no fault and spell out no abbreviation.",
        "Не исправлять ошибки и не раскрывать сокращения.",
    ),
    options.OUTPUT,
    options.FORMAT,
    *options.READING,
)
_SUMMARY = Message(
    "Records: {records}. Headings: {headings}.", "Записей: {records}. Заголовков: {headings}."
)
_ADDED_ENTRY = Message("Added entry:", "Дополнительная точка доступа:")
_ADDED_ENTRIES = Message("Added entries:", "Дополнительные точки доступа:")
_NAMELESS = Message(
    "{summary} Fields with no name in $a, and so no heading: {count}.",
    "{summary} Полей без имени в $a, а потому без заголовка: {count}.",
)


@options.command("headings", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(run: Run) -> int:
    cards = Layout("cards", CARD_COLUMNS, _card)
    report = run.report(
        cards if run["cards"] else Layout("headings", COLUMNS, _line), run["output"]
    )
    flags = (bool(run[name]) for name in ("main", "embedded", "subjects"))
    task = (_Cards if run["cards"] else _Headings)(report, run.style(), *flags)
    batch = run.batch()
    run.write(report, batch.run(task), batch.counts)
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
        groups: list[Group] = []
        known = _memo_of_cells(self.style)
        headings = 0
        for position, record in bibliographic(records, block_log):
            record_id, found = heading_fields(record, self.embedded, self.subjects)
            patterns = []
            for tag, content, host in main_first(found) if self.main else found:
                surname, rest = masked(tag, content)
                if pattern := known[tag, rest, host] or known[tag, content, host]:
                    patterns.append((pattern, surname))
                    if self.main:
                        break
                else:
                    block_log.counts["nameless"] += 1
            if patterns:
                groups.append(((block_log.file, position, record_id), patterns, ()))
                headings += len(patterns)
        block_log.counts["headings"] += headings
        return pack_groups(self.report, groups)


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


@lru_cache(maxsize=1)
def _memo_of_cells(style: Style) -> Memo[Pattern | Literal[False]]:
    return Memo("headings", partial(_cells, style))


def _cells(style: Style, tag: str, content: str, host: str | None) -> Pattern | Literal[False]:
    """A row's own cells; False if the field has no name, or its real surname is needed."""
    field = DataField.from_content(tag, content)
    if not style.as_is:
        field = mended(field)
    try:
        text = render_ready(field, style)
    except NeedsRealName:
        return False
    cells = (tag, host, *DEFINITIONS[tag][:2], text, role_codes(field), authority_id(field))
    return Pattern([cells]) if text else False


def _line(row: Row, layout: Layout) -> str:
    file, record, _, tag, host, _, _, heading, *_ = row
    where = f"{shown(file)}:{record}" if len(layout.files) > 1 else record
    return f"{where}\t{tag_text(tag, host)}\t{shown(heading)}"


def _card(row: Row, layout: Layout) -> str:
    file, record, record_id, _, _, heading, title, added = row
    where = f"{file}:{record}" if len(layout.files) > 1 else str(record)
    label = (_ADDED_ENTRIES if len(added) > 1 else _ADDED_ENTRY).say(layout.language)
    body = [title, *([label, *added] if added else [])]
    lines = [
        f"[{where}] {record_id or ''}".rstrip(),
        heading,
        *(f"    {text}" for text in body if text),
    ]
    return "".join(shown(line) + "\n" for line in lines if line)
