"""The name index of whole files."""

from itertools import islice
from typing import Unpack

from rusmarc.jobs.authority_file import AuthoritySource, load_authorities
from rusmarc.jobs.batch import BlockLog, Records, bibliographic
from rusmarc.jobs.run import Files, Output, Run, RunOptions, Summary
from rusmarc.messages import Message
from rusmarc.names.index import NameIndex
from rusmarc.names.spellings import CatalogueNames, FieldCounts, count_fields
from rusmarc.reports.name_index import NAME_INDEX

_ROWS_A_PACK = 2000
_SUMMARY = Message(
    "Records: {records}. Forms of names: {forms}. Groups: {groups}; with more than one form: "
    "{varied}.",
    "Записей: {records}. Форм имен: {forms}. Групп: {groups}, из них с несколькими формами: "
    "{varied}.",
)
_NAMELESS = Message(
    "{summary} Fields skipped for lack of $a: {count}.",
    "{summary} Пропущено полей без $a: {count}.",
)


def report_names(
    files: Files,
    output: Output,
    *,
    format: str | None = None,
    variants: bool = False,
    authorities: AuthoritySource = None,
    **options: Unpack[RunOptions],
) -> Summary:
    """Write every name, with the forms of one name grouped: `rusmarc names`."""
    run = Run(files, **options)
    names = CatalogueNames(run.settings.heading_style(), load_authorities(run, authorities))
    report = run.report(NAME_INDEX, output, format)
    batch = run.batch()
    for counts in batch.run(_count):
        names.add(counts)
    index = NameIndex(names)
    rows = index.rows(run.language, variants_only=variants)
    packs = map(report.pack, iter(lambda: list(islice(rows, _ROWS_A_PACK)), []))
    run.write(report, output, packs, batch.counts)
    summary = _SUMMARY.fill(
        records=batch.records,
        forms=index.form_count,
        groups=index.group_count,
        varied=index.groups_with_variants,
    )
    if names.nameless:
        summary = _NAMELESS.fill(summary=summary, count=names.nameless)
    return run.finish(batch, summary)


def _count(records: Records, block_log: BlockLog) -> FieldCounts:
    return count_fields(record for _, record in bibliographic(records, block_log))
