"""The audit of whole files."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Literal, Unpack, get_args

from rusmarc.access_points.style import check_choice
from rusmarc.jobs.authority_file import AuthoritySource
from rusmarc.jobs.batch import BlockLog, Records, bibliographic
from rusmarc.jobs.checking import engine_for
from rusmarc.jobs.deciding import DecisionSource, decisions_for, replay_of
from rusmarc.jobs.run import Files, Output, Run, RunOptions, Summary
from rusmarc.lint.auditor import Finding
from rusmarc.lint.engine import Engine
from rusmarc.lint.items import Items
from rusmarc.lint.rule import SEVERITIES, Rule
from rusmarc.messages import Message
from rusmarc.records.input_file import Readable
from rusmarc.reports.findings import FINDING_COLUMNS, FindingRow, finding_line, summary_by_rule
from rusmarc.reports.layout import Layout, Report
from rusmarc.rules import rules_by_code

if TYPE_CHECKING:
    from rusmarc.jobs.baseline import Baseline
    from rusmarc.review.replay import Replay

FailOn = Literal["error", "warning", "notice", "never"]
FAIL_ON: tuple[str, ...] = get_args(FailOn)

_SUMMARY = Message(
    "Records: {records}. Errors: {error}. Warnings: {warning}. Notices: {notice}.",
    "Записей: {records}. Ошибок: {error}. Предупреждений: {warning}. К сведению: {notice}.",
)
_WITH_RULES = Message(
    "\n{table}\n\n{summary}\n`rusmarc fix` mends {safe}, and {unsafe} more with --unsafe. "
    "`rusmarc rules CODE` explains a rule.",
    "\n{table}\n\n"
    "{summary}\nИсправляется автоматически (fix): {safe}. С проверкой (review или fix --unsafe): "
    "{unsafe}.\nОписание правила: rusmarc rules КОД.",
)
_REFUSED = Message(
    "{summary}\nFindings left out as refused: {count}.",
    "{summary}\nСкрыто отклоненных замечаний: {count}.",
)
_KNOWN = Message(
    "{summary}\nFindings left out as known from the baseline: {count}.",
    "{summary}\nСкрыто замечаний, известных по предыдущей проверке: {count}.",
)
_LISTED_ONCE = Message(
    "{file}: note: {fault}. Only the first such record is listed; --select {code} lists them all",
    "{file}: примечание: {fault}. Показана только первая такая запись; чтобы увидеть все, укажите "
    "--select {code}",
)
_new = tuple.__new__  # twice as quick as the constructor of a named tuple


def audit_files(
    files: Files,
    output: Output | None = None,
    *,
    format: str | None = None,
    baseline: Readable | None = None,
    fail_on: FailOn = "warning",
    decisions: DecisionSource = None,
    authorities: AuthoritySource = None,
    **options: Unpack[RunOptions],
) -> Summary:
    """Find the faults in name fields and report them to `output`: `rusmarc audit`.

    What `baseline`, an earlier audit in JSON Lines, holds is left out. The status is 1 if a
    finding is as grave as `fail_on`.
    """
    check_choice("--fail-on", fail_on, FAIL_ON)
    run = Run(files, **options)
    run.protect(baseline)
    known = None
    if baseline is not None:
        from rusmarc.jobs.baseline import Baseline  # it would slow the start of other runs

        known = Baseline(baseline)
    decided = decisions_for(run, decisions)
    engine = engine_for(run, authorities)
    replay = None if decided is None else replay_of(engine, decided)
    report = run.report(Layout("audit", FINDING_COLUMNS, finding_line), output, format)
    batch = run.batch()
    counts = batch.counts
    listed: list[tuple[str, str]] = []
    run.write(
        report,
        output,
        _packs(batch.run(_Audit(report, engine, replay, known)), report, counts, listed),
        counts,
    )
    for file, code in listed:
        fault = rules_by_code()[code].fault
        run.notes.append(_LISTED_ONCE.fill(file=file, code=code, fault=fault))
    totals = {name: counts[name] for name in ("error", "warning", "notice", "safe", "unsafe")}
    summary = _SUMMARY.fill(records=batch.records, **totals)
    if any(totals.values()):
        table = summary_by_rule(counts, engine.severities)
        summary = _WITH_RULES.fill(table=table, summary=summary, **totals)
    if decided is not None:
        summary = _REFUSED.fill(summary=summary, count=counts["refused"])
    if known is not None:
        summary = _KNOWN.fill(summary=summary, count=counts["known"])
    grave = () if fail_on == "never" else SEVERITIES[: SEVERITIES.index(fail_on) + 1]
    failed = any(counts[severity] for severity in grave) or (
        decided is not None and decided.damaged
    )
    return run.finish(batch, summary, failed=bool(failed))


def _packs(
    results: Iterable[tuple[Any, list[FindingRow]]],
    report: Report[Any],
    counts: Counter[str],
    listed: list[tuple[str, str]],
) -> Iterator[Any]:
    """Each block's packed rows. A finding that is listed once a file goes before its block.

    `listed` gathers the file and the code of each such finding.
    """
    for pack, once_a_file in results:
        for row in once_a_file:
            if (row.file, row.code) not in listed:
                listed.append((row.file, row.code))
                _count([row], counts)
                yield report.pack([row])
        yield pack


@dataclass
class _Audit:
    report: Report[Any]
    engine: Engine
    replay: "Replay | None" = None
    known: "Baseline | None" = None

    def __call__(self, records: Records, block_log: BlockLog) -> tuple[Any, list[FindingRow]]:
        """The block's packed rows, and apart from them its first of each once-a-file finding."""
        rules = self.engine.rules
        # A rule that is selected alone lists every record.
        once = {rule.code: rule for rule in rules if rule.once_a_file and len(rules) > 1}
        rows: list[FindingRow] = []
        first_rows: dict[Rule, FindingRow] = {}
        count = 0
        for position, record in bibliographic(records, block_log):
            count += 1
            items = Items(record)
            findings = self.engine.audit_cells(items, first_rows)
            if findings and (replay := self.replay):
                block_log.counts["refused"] += len(findings)
                findings = [cells for cells in findings if replay.not_refused([Finding(*cells)])]
                block_log.counts["refused"] -= len(findings)
            if findings:
                where, title = (block_log.file, position, items.id), items.title
                for cells in findings:
                    # In a row the title stands before the two stored fields.
                    row = _new(FindingRow, where + cells[:10] + (title, cells[10], cells[11]))
                    if row.code in once:
                        first_rows.setdefault(once[row.code], row)
                    else:
                        rows.append(row)
        block_log.counts["records"] += count
        if known := self.known:
            block_log.counts["known"] += len(rows)
            rows = [row for row in rows if row not in known]
            block_log.counts["known"] -= len(rows)
            # The baseline names one record for the whole file, and tonight another may be first.
            first_rows = {r: row for r, row in first_rows.items() if r.code not in known.codes}
        _count(rows, block_log.counts)
        return self.report.pack(rows), list(first_rows.values())


def _count(rows: list[FindingRow], counts: Counter[str]) -> None:
    kinds = Counter(map(attrgetter("code", "severity", "fix"), rows))
    for (code, severity, fix), count in kinds.items():
        for key in (code, severity, f"{code} {fix}", str(fix)):
            counts[key] += count
