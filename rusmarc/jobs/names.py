"""The name index of whole files."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import TYPE_CHECKING, Unpack

from rusmarc.jobs.authority_file import AuthoritySource, load_authorities
from rusmarc.jobs.batch import BlockLog, Records, bibliographic
from rusmarc.jobs.deciding import DecisionSource, decisions_for
from rusmarc.jobs.run import Files, Output, Run, RunOptions, Summary
from rusmarc.messages import Message
from rusmarc.names.index import IndexRow, NameIndex
from rusmarc.names.spellings import CatalogueNames, FieldCounts, count_fields
from rusmarc.reports.name_index import NAME_INDEX
from rusmarc.review.proposals import variants_in

if TYPE_CHECKING:
    from rusmarc.review.decisions import Decisions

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
_DECIDED = Message(
    "{summary}\nVariants left out as already decided: {count}.",
    "{summary}\nНе показано вариантов, по которым уже есть решение: {count}.",
)


def report_names(
    files: Files,
    output: Output,
    *,
    format: str | None = None,
    variants: bool = False,
    decisions: DecisionSource = None,
    authorities: AuthoritySource = None,
    **options: Unpack[RunOptions],
) -> Summary:
    """Write every name, with the forms of one name grouped: `rusmarc names`.

    With `variants`, those that `decisions` settle are left out.
    """
    run = Run(files, **options)
    decided = decisions_for(run, decisions)
    names = CatalogueNames(run.settings.heading_style(), load_authorities(run, authorities))
    report = run.report(NAME_INDEX, output, format)
    batch = run.batch()
    for counts in batch.run(_count):
        names.add(counts)
    index = NameIndex(names)
    rows = index.rows(run.language, variants_only=variants)
    if variants and decided:
        rows = _undecided(rows, decided, batch.counts)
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
    if variants and decided is not None:
        summary = _DECIDED.fill(summary=summary, count=batch.counts["decided"])
    return run.finish(batch, summary, failed=bool(decided is not None and decided.damaged))


def _undecided(
    rows: Iterable[IndexRow], decisions: "Decisions", counts: Counter[str]
) -> Iterator[IndexRow]:
    """Less the variants that have an answer, and the groups that have no others."""
    for _, listed in groupby(rows, key=lambda row: row.cluster):
        forms = list(listed)
        settled = {variant.heading for variant in variants_in(forms) if decisions.get(variant)}
        counts["decided"] += len(settled)
        left = [row for row in forms if row.heading not in settled]
        if not settled or any(row.heading != row.preferred for row in left):
            yield from left


def _count(records: Records, block_log: BlockLog) -> FieldCounts:
    return count_fields(record for _, record in bibliographic(records, block_log))
