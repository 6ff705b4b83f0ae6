"""The repair of whole files."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Unpack

from rusmarc.jobs.archive_output import output_for
from rusmarc.jobs.authority_file import AuthoritySource
from rusmarc.jobs.batch import BlockLog, Records, bibliographic
from rusmarc.jobs.checking import engine_for
from rusmarc.jobs.record_output import RecordOutput
from rusmarc.jobs.run import Files, Output, PathName, Run, RunOptions, Summary, path_of
from rusmarc.lint.engine import Engine
from rusmarc.lint.items import Items
from rusmarc.messages import ConfigError, Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.record import Record
from rusmarc.reports.changes import by_field, change_row
from rusmarc.reports.findings import CHANGE_COLUMNS, ChangeRow, change_line, diff_lines
from rusmarc.reports.layout import Layout, Report
from rusmarc.review.applied import Applied, RowResults

if TYPE_CHECKING:
    from rusmarc.jobs.correction_job import JobOutput

_SUMMARY = Message(
    "Records: {records}. Changed: {changed}. Fixes made: {fixes}. Written: {written}.",
    "Записей: {records}. Изменено: {changed}. Внесено исправлений: {fixes}. Сохранено: {written}.",
)
_DIFF_SUMMARY = Message(
    "Records: {records}. Would change: {changed}, by {fixes} fixes. No records were written.",
    "Записей: {records}. Будет изменено: {changed}, исправлений: {fixes}. Записи не сохранялись.",
)
_ONLY_SHOWN = Message(
    "--diff writes no file, whatever -o or --in-place says. --log FILE saves the changes.",
    "С параметром --diff файл не записывается, даже если указан -o или --in-place. Сохранить "
    "список изменений можно параметром --log ФАЙЛ.",
)
_LEFT = Message(
    "left as it was, since once corrected {cause}",
    "оставлена без изменений, так как после исправления {cause}",
)
_NO_ID = Message(
    "Warning: {count} of the {changed} changed records have no id (001; in ИРБИС, 903). A system "
    "cannot match them to its own, and loading them may add duplicates.",
    "Внимание: у {count} из {changed} измененных записей нет идентификатора (поля 001, в ИРБИС — "
    "903). Система не сможет сопоставить их со своими, и при загрузке могут появиться дублеты.",
)
_SAME_FILE = Message(
    "--log and -o name the same file. Give the log another name.",
    "В --log и -o указан один и тот же файл. Дайте журналу другое имя.",
)
NOT_WITH_SHEET = Message(
    "--apply makes only the changes that the sheet approves, so --{option} cannot go with it.",
    "С параметром --apply вносятся только одобренные в таблице изменения, поэтому --{option} с ним "
    "не сочетается.",
)

Mend = Callable[[int, Items], Applied]  # of a record's position and its items
Packs = tuple[Any, Any]  # one block's, for the log and for the diff


def fix_files(
    files: Files,
    output: Output | None = None,
    *,
    in_place: bool = False,
    unsafe: bool = False,
    apply: PathName | None = None,
    diff: Output | None = None,
    log: Output | None = None,
    format: str | None = None,
    to: str | None = None,
    to_encoding: str | None = None,
    authorities: AuthoritySource = None,
    **options: Unpack[RunOptions],
) -> Summary:
    """Write the records with their name fields corrected: `rusmarc fix`.

    `apply` is a review sheet. `log` lists the changes, in `format`. With `diff`, each field is
    shown there before and after, and no records are written. An `output` that ends in `.gbl` is
    an ИРБИС correction job.
    """
    run = Run(files, **options)
    run.protect(apply)
    if apply and unsafe:
        raise ConfigError(NOT_WITH_SHEET.fill(option="unsafe"))
    log_path, path = path_of(log), path_of(output)
    if log_path and path and log_path.resolve() == path.resolve():
        raise ConfigError(_SAME_FILE)
    with ExitStack() as stack:
        records = None
        if diff is None:
            records = stack.enter_context(_output(run, output, in_place, to, to_encoding))
        elif output is not None or in_place:
            run.notes.append(_ONLY_SHOWN)
        engine = engine_for(run, authorities)
        task = _Fix(partial(_by_rules, engine, unsafe))
        if log is not None:
            task.log = run.report(Layout("changes", CHANGE_COLUMNS, change_line), log, format)
        if diff is not None:
            layout = Layout("changes", CHANGE_COLUMNS, diff_lines)
            task.diff = run.report(layout, diff, "text" if task.log else format)
        sheet = None
        if apply:
            from rusmarc.jobs.applying import Applying  # it would slow the start of other runs

            sheet = Applying(run, Path(apply), engine, stack)
            task.mend = sheet.review.apply
        batch = records.batch if records else run.batch()
        results = records.write(task) if records else batch.run(task.unwritten)
        packs = sheet.watch(batch, results) if sheet else (packs for packs, _ in results)
        if task.diff and diff is not None and not task.log:
            run.write(task.diff, diff, (shown for _, shown in packs), batch.counts)
        else:
            stream = None if diff is None else stack.enter_context(run.opened(diff))
            run.write(task.log, log, _logged(packs, stream), batch.counts)
    counts = {name: batch.counts[name] for name in ("changed", "fixes", "written")}
    totals = (_SUMMARY if records else _DIFF_SUMMARY).fill(records=batch.records, **counts)
    totals, skipped = sheet.finish(totals) if sheet else (totals, False)
    if isinstance(records, RecordOutput) and (count := batch.counts["without_id"]):
        records.notes.append(_NO_ID.fill(count=count, changed=counts["changed"]))
    return run.finish(batch, totals, failed=skipped, after=records.notes if records else ())


def _output(
    run: Run, output: Output | None, in_place: bool, to: str | None, to_encoding: str | None
) -> "RecordOutput | JobOutput":
    if (path := path_of(output)) and path.suffix.lower() == ".gbl":
        from rusmarc.jobs.correction_job import JobOutput  # it would slow the start of other runs

        return JobOutput(run, path, in_place, to, to_encoding)
    return output_for(run, output, in_place, to, to_encoding)


def _by_rules(engine: Engine, unsafe: bool, position: int, items: Items) -> Applied:
    return Applied(*engine.fix(items, unsafe=unsafe))


def _logged(packs: Iterable[Packs], diff: BinaryIO | None) -> Iterator[Any]:
    """The packs for the log. Those for the diff, which are text, are written on the way."""
    for logged, shown in packs:
        if diff:
            diff.write(shown)
        yield logged


@dataclass
class _Fix:
    mend: Mend
    log: Report[Any] | None = None
    diff: Report[Any] | None = None  # shown in place of writing the records

    def __call__(
        self, records: Records, block_log: BlockLog
    ) -> tuple[dict[int, Record], Callable[[set[int]], tuple[Packs, RowResults]]]:
        edited = {}
        fixes = {}
        without_id = set()
        rows: list[ChangeRow] = []
        done, skipped = [], []
        for position, record in bibliographic(records, block_log):
            items = Items(record)
            try:
                applied = self.mend(position, items)
            except UnwritableError as error:
                cause = _LEFT.fill(cause=error.cause)
                block_log.errors.append(
                    UnwritableError(cause, block_log.file, position, id=items.id)
                )
                continue
            done += applied.done
            skipped += applied.skipped
            if changes := applied.changes:
                edited[position] = applied.record
                fixes[position] = len(changes)
                if not items.id:
                    without_id.add(position)
                if self.log or self.diff:
                    rows += [
                        change_row(change, block_log.file, position, items.id, items.title, record)
                        for change in changes
                    ]

        def result(rejected: set[int]) -> tuple[Packs, RowResults]:
            made = [count for position, count in fixes.items() if position not in rejected]
            block_log.counts.update(changed=len(made), fixes=sum(made))
            block_log.counts["without_id"] += len(without_id - rejected)
            kept = [row for row in rows if row.record not in rejected]
            logged = self.log and self.log.pack(kept)
            return (logged, self.diff and self.diff.pack(by_field(kept))), RowResults(done, skipped)

        return edited, result

    def unwritten(self, records: Records, block_log: BlockLog) -> tuple[Packs, RowResults]:
        return self(records, block_log)[1](set())
