"""The audit of whole files."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from typing import Any, Unpack

from rusmarc.jobs.authority_file import AuthoritySource
from rusmarc.jobs.batch import BlockLog, Records, bibliographic
from rusmarc.jobs.checking import engine_for
from rusmarc.jobs.run import Files, Output, Run, RunOptions, Summary
from rusmarc.lint.auditor import KIND, Firsts
from rusmarc.lint.engine import Engine
from rusmarc.lint.items import Items
from rusmarc.messages import Message
from rusmarc.reports.findings import FINDING_COLUMNS, finding_line, summary_by_rule
from rusmarc.reports.layout import Layout, Report, Row
from rusmarc.reports.patterned import Group, pack_groups
from rusmarc.rules import rules_by_code

_SUMMARY = Message(
    "Records: {records}. Errors: {error}. Warnings: {warning}. Notices: {notice}.",
    "Записей: {records}. Ошибок: {error}. Предупреждений: {warning}. К сведению: {notice}.",
)
_WITH_RULES = Message(
    "\n{table}\n\n{summary}\n`rusmarc fix` mends {safe}, and {unsafe} more with --unsafe. "
    "`rusmarc rules CODE` explains a rule.",
    "\n{table}\n\n{summary}\nКоманда fix исправит: {safe}, с параметром --unsafe — еще {unsafe}. "
    "Описание правила: rusmarc rules КОД.",
)
_LISTED_ONCE = Message(
    "{file}: note: {fault}. Only the first such record is listed; --select {code} lists them all",
    "{file}: примечание: {fault}. Показана только первая такая запись; все покажет --select {code}",
)
_CODE = FINDING_COLUMNS.index("code")
_KIND = itemgetter(*map(FINDING_COLUMNS.index, KIND))


def audit_files(
    files: Files,
    output: Output | None = None,
    *,
    format: str | None = None,
    authorities: AuthoritySource = None,
    **options: Unpack[RunOptions],
) -> Summary:
    """Find the faults in name fields and report them to `output`: `rusmarc audit`."""
    run = Run(files, **options)
    engine = engine_for(run, authorities)
    report = run.report(Layout("audit", FINDING_COLUMNS, finding_line), output, format)
    batch = run.batch()
    counts = batch.counts
    listed: list[tuple[str, str]] = []
    run.write(
        report, output, _packs(batch.run(_Audit(report, engine)), report, counts, listed), counts
    )
    for file, code in listed:
        fault = rules_by_code()[code].fault
        run.notes.append(_LISTED_ONCE.fill(file=file, code=code, fault=fault))
    totals = {name: counts[name] for name in ("error", "warning", "notice", "safe", "unsafe")}
    summary = _SUMMARY.fill(records=batch.records, **totals)
    if any(totals.values()):
        table = summary_by_rule(counts, engine.severities)
        summary = _WITH_RULES.fill(table=table, summary=summary, **totals)
    return run.finish(batch, summary, failed=bool(counts["error"] or counts["warning"]))


def _packs(
    results: Iterable[tuple[Any, list[Row]]],
    report: Report[Any],
    counts: Counter[str],
    listed: list[tuple[str, str]],
) -> Iterator[Any]:
    """Each block's rows, after those of its faults of the whole export that are news."""
    for pack, of_the_export in results:
        for row in of_the_export:
            if (row[0], row[_CODE]) not in listed:
                listed.append((row[0], row[_CODE]))
                _count([(_KIND(row),)], counts)
                yield report.pack([row])
        yield pack


@dataclass
class _Audit:
    report: Report[Any]
    engine: Engine

    def __call__(self, records: Records, block_log: BlockLog) -> tuple[Any, list[Row]]:
        groups: list[Group] = []
        of_the_export: list[Row] = []
        firsts: Firsts | None = {} if len(self.engine.rules) > 1 else None
        checked = 0
        for position, record in bibliographic(records, block_log):
            checked += 1
            items = Items(record)
            if remarks := self.engine.audit(items, firsts):
                groups.append(((block_log.file, position, items.id), remarks, (items.title,)))
            if firsts and len(firsts) > len(of_the_export):
                for remark in islice(firsts.values(), len(of_the_export), None):  # the new ones
                    of_the_export.append((block_log.file, position, items.id, *remark, items.title))
        block_log.counts["records"] += checked
        _count([p.kinds for _, remarks, _ in groups for p, _ in remarks], block_log.counts)
        return pack_groups(self.report, groups), of_the_export


def _count(kinds_of_patterns: list[Any], counts: Counter[str]) -> None:
    for kinds, count in Counter(kinds_of_patterns).items():
        for code, severity, fix in kinds:
            for key in (code, severity, f"{code} {fix}", str(fix)):
                counts[key] += count
