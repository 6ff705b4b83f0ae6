"""`rusmarc names`."""

import gc
from itertools import islice

from rusmarc.cli import options
from rusmarc.cli.authority import AUTHORITY, load_authorities
from rusmarc.cli.run import Run
from rusmarc.jobs.batch import BlockLog, Records, bibliographic
from rusmarc.messages import Message
from rusmarc.names.forms import Forms, Tally, tally
from rusmarc.names.index import IndexRow, NameIndex
from rusmarc.reports.layout import Layout, Row
from rusmarc.reports.text import shown

COLUMNS = IndexRow._fields
_ROWS_A_PACK = 2000

_ABOUT = Message(
    "List every name, with the forms of one person, family or body grouped.\n\nFILE is an export "
    "in any format, gzipped or not; - is standard input.",
    "Составить указатель имен, собрав вместе формы имени одного лица, рода или организации.\n\n"
    "FILE — выгрузка в любом формате, можно сжатая gzip; «-» — стандартный ввод.",
)
_EXAMPLES = """
rusmarc names export.iso --variants
rusmarc names export.iso --variants -o names.xlsx
rusmarc names export.iso --authority authorities.iso
"""
_PARAMETERS = (
    options.FILES,
    options.flag(
        "--variants",
        "Only the groups with more than one form.",
        "Только группы, в которых больше одной формы.",
    ),
    AUTHORITY,
    options.STANDARD,
    options.OUTPUT,
    options.FORMAT,
    *options.READING,
)
_SUMMARY = Message(
    "Records: {records}. Forms of names: {forms}. Groups: {groups}; with more than one form: "
    "{varied}.",
    "Записей: {records}. Форм имен: {forms}. Групп: {groups}, из них с несколькими формами: "
    "{varied}.",
)
_NAMELESS = Message(
    "{summary} Fields with no name in $a: {count}.", "{summary} Полей без имени в $a: {count}."
)


@options.command("names", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(run: Run) -> int:
    report = run.report(Layout("names", COLUMNS, _line), run["output"])
    if run["output"]:
        run.refuse_input(run["output"])  # now, and not after minutes of work
    # The index only grows, and the collector would go through all of it again and again.
    gc.set_threshold(1_000_000)
    forms = Forms(run.style(), load_authorities(run))
    batch = run.batch()
    for tallied in batch.run(_tally):
        forms.add(tallied)
    index = NameIndex(forms)
    rows = index.rows(run.console.language, variants_only=bool(run["variants"]))
    packs = map(report.pack, iter(lambda: list(islice(rows, _ROWS_A_PACK)), []))
    run.write(report, packs, batch.counts)
    summary = _SUMMARY.fill(
        records=batch.records,
        forms=index.forms,
        groups=index.groups,
        varied=index.groups_with_variants,
    )
    if forms.nameless:
        summary = _NAMELESS.fill(summary=summary, count=forms.nameless)
    return run.finish(batch, summary)


def _tally(records: Records, block_log: BlockLog) -> Tally:
    return tally(record for _, record in bibliographic(records, block_log))


def _line(row: Row, layout: Layout) -> str:
    """A group's preferred form stands at the margin, and the others are indented under it."""
    cluster, heading, preferred, count, reason, *_ = row
    form = heading if heading == preferred else f"    {heading} → {preferred}"
    return "\t".join([str(cluster), str(count), *map(shown, filter(None, (form, reason)))])
