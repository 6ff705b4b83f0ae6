"""The repair of whole files."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Unpack

from rusmarc.jobs.authority_file import AuthoritySource
from rusmarc.jobs.batch import BlockLog, Records, bibliographic
from rusmarc.jobs.checking import engine_for
from rusmarc.jobs.deciding import DecisionSource, decisions_for, replay_of
from rusmarc.jobs.destination import output_for
from rusmarc.jobs.record_output import How, RecordOutput
from rusmarc.jobs.run import Files, Output, PathName, Run, RunOptions, Summary, folder_of, path_of
from rusmarc.lint.engine import Engine
from rusmarc.lint.items import NAMING_TAGS, Items
from rusmarc.messages import ConfigError, Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.record import Record
from rusmarc.reports.changes import by_field, change_row
from rusmarc.reports.findings import CHANGE_COLUMNS, ChangeRow, change_line, diff_lines
from rusmarc.reports.layout import Layout, Report
from rusmarc.review.applied import Applied, RowResults, left_as_it_was

if TYPE_CHECKING:
    from rusmarc.jobs.correction_job import JobOutput

_SUMMARY = Message(
    "Records: {records}. Changed: {changed}. Fixes made: {fixes}. Written: {written}.",
    "Записей: {records}. Изменено: {changed}. Внесено исправлений: {fixes}. Сохранено: {written}.",
)
_DIFF_SUMMARY = Message(
    "Records: {records}. Would change: {changed}, by {fixes} fixes. No records were written.",
    "Записей: {records}. Будет изменено: {changed}. Исправлений: {fixes}. Записи не сохранялись.",
)
_ONLY_SHOWN = Message(
    "--diff writes no file, whatever -o or --in-place says. --log FILE saves the changes.",
    "С параметром --diff файл не записывается, даже если указан -o или --in-place. Сохранить "
    "список изменений можно параметром --log ФАЙЛ.",
)
_NO_ID = Message(
    "Warning: {count} of the {changed} changed records have no id (001; in ИРБИС, 903). A system "
    "cannot match them to its own, and loading them may add duplicates.",
    "Внимание: измененных записей без идентификатора (поле 001, в ИРБИС — 903): {count} из "
    "{changed}. Система не сможет сопоставить их с записями каталога, и при загрузке могут "
    "появиться дублеты.",
)
_IS_DECISIONS = Message(
    "{file} is the decisions file and will not be overwritten. Name another output.",
    "{file} — файл решений, он не будет перезаписан. Укажите для вывода другой файл.",
)
_FOLLOWED = Message(
    "{summary}\nFields changed as decided: {followed}. Left as refused: {refused}.",
    "{summary}\nИзменено полей по решениям: {followed}. Отклонено: {refused}.",
)
_UNFIT = Message(
    "decided changes were not made, since the record's code page or format cannot hold them",
    "исправления по принятым решениям не внесены, так как их не допускает кодировка или формат "
    "записи",
)
_NOT_SAVED = Message(
    "The log lists changes to {file}, but they were not saved.",
    "Исправления для файла {file} есть в журнале, но сохранены не были.",
)
_SAME_FILE = Message(
    "--log and -o name the same file. Give the log another name.",
    "В --log и -o указан один и тот же файл. Дайте журналу другое имя.",
)
NOT_WITH_SHEET = Message(
    "--apply makes only the changes that the sheet approves, so --{option} cannot go with it.",
    "С параметром --apply вносятся только принятые в таблице исправления, поэтому параметр "
    "--{option} с ним несовместим.",
)

Mend = Callable[[int, Items], Applied]  # of a record's position and its items
Packs = tuple[Any, Any]  # one block's, for the log and for the diff


def fix_files(
    files: Files,
    output: Output | None = None,
    *,
    in_place: bool = False,
    changed_only: bool = False,
    unsafe: bool = False,
    apply: PathName | None = None,
    decisions: DecisionSource = None,
    diff: Output | None = None,
    log: Output | None = None,
    format: str | None = None,
    to: str | None = None,
    to_encoding: str | None = None,
    authorities: AuthoritySource = None,
    **options: Unpack[RunOptions],
) -> Summary:
    """Write the records with their name fields corrected: `rusmarc fix`.

    `apply` is a review sheet, whose answers are added to `decisions`. `log` lists the changes, in
    `format`. With `diff`, each field is shown there before and after, and neither records nor
    decisions are written. An `output` that ends in `.gbl` is an ИРБИС correction job; one that
    is a folder, or a string that ends in a slash, gets a file for each input.
    """
    run = Run(files, **options)
    run.protect(apply, authorities)
    if apply and unsafe:
        raise ConfigError(NOT_WITH_SHEET.fill(option="unsafe"))
    decided = decisions_for(run, decisions, unsafe=unsafe, adding=bool(apply))
    log_path, path = path_of(log), path_of(output)
    if log_path and path and log_path.resolve() == path.resolve():
        raise ConfigError(_SAME_FILE)
    kept = None if decided is None else decided.path
    if kept and any(named and named.resolve() == kept.resolve() for named in (path, log_path)):
        raise ConfigError(_IS_DECISIONS.fill(file=kept))
    with ExitStack() as stack:
        records: RecordOutput | JobOutput | None = None
        if diff is None:
            how = How(in_place, to, to_encoding, changed_only=changed_only)
            records = _output(run, output, how)
            stack.enter_context(records)
            if apply and decided is not None:
                decided.check_writable()
        elif output is not None or in_place:
            run.leave_out(folder_of(output) or path)
            run.notes.append(_ONLY_SHOWN)
        engine = engine_for(run, authorities)
        task = _Fix(partial(_by_rules, engine, unsafe), not (unsafe or apply) and decided is None)
        if log is not None:
            task.log = run.report(Layout("changes", CHANGE_COLUMNS, change_line), log, format)
        if diff is not None:
            layout = Layout("changes", CHANGE_COLUMNS, diff_lines)
            task.diff = run.report(layout, diff, "text" if task.log else format)
        sheet = None
        if apply:
            from rusmarc.jobs.applying import Applying  # it would slow the start of other runs

            sheet = Applying(run, Path(apply), engine, decided, stack)
            task.mend = sheet.mend
        elif decided is not None:
            task.mend = partial(replay_of(engine, decided).fix, unsafe)
        batch = records.batch if records else run.batch()
        results = records.write(task) if records else batch.run(task.unwritten)
        packs = sheet.watch(results) if sheet else (packs for packs, _ in results)
        if task.diff and diff is not None and not task.log:
            run.write(task.diff, diff, (shown for _, shown in packs), batch.counts)
        else:
            stream = None if diff is None else stack.enter_context(run.opened(diff))
            run.write(task.log, log, _logged(packs, stream), batch.counts)
        if sheet and records:
            sheet.remember()
        logged = [
            file.file for file in batch.files if log is not None and file.counts.get("changed")
        ]
    lost = {file.file for file in batch.files if file.error and not file.counts.get("changed")}
    run.note_errors(*(_NOT_SAVED.fill(file=file) for file in logged if file in lost))
    counts = {name: batch.counts[name] for name in ("changed", "fixes", "written")}
    totals = (_SUMMARY if records else _DIFF_SUMMARY).fill(records=batch.records, **counts)
    if decided is not None and not sheet:
        totals = _FOLLOWED.fill(
            summary=totals, followed=batch.counts["followed"], refused=batch.counts["refused"]
        )
    totals, skipped = sheet.finish(totals) if sheet else (totals, False)
    if isinstance(records, RecordOutput) and (count := batch.counts["without_id"]):
        records.notes.append(_NO_ID.fill(count=count, changed=counts["changed"]))
    if batch.counts["unfit"] and not skipped:
        run.errors.append(_UNFIT)
    failed = skipped or batch.counts["unfit"] or (decided is not None and decided.damaged)
    return run.finish(batch, totals, failed=bool(failed), after=records.notes if records else ())


def _output(run: Run, output: Output | None, how: How) -> "RecordOutput | JobOutput":
    if (path := path_of(output)) and path.suffix.lower() == ".gbl" and not folder_of(output):
        from rusmarc.jobs.correction_job import JobOutput  # it would slow the start of other runs

        return JobOutput(run, path, how.in_place, how.to, how.to_encoding)
    return output_for(run, output, how)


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
    only_safe: bool  # neither unsafe fixes nor decisions are asked for
    log: Report[Any] | None = None
    diff: Report[Any] | None = None  # shown in place of writing the records

    def __call__(
        self, records: Records, block_log: BlockLog
    ) -> tuple[dict[int, Record], Callable[[set[int]], tuple[Packs, RowResults]]]:
        edited = {}
        fixes = {}
        without_id = set()
        rows: list[ChangeRow] = []
        results = RowResults([], [], [])
        for position, record in bibliographic(records, block_log):
            if self.only_safe and not record.may_have(NAMING_TAGS):
                continue  # no safe fix adds a field
            items = Items(record)
            try:
                applied = self.mend(position, items)
            except UnwritableError as error:
                block_log.errors.append(left_as_it_was(error, block_log.file, position, items.id))
                continue
            if applied.done or applied.skipped:
                results.done.extend(applied.done)
                results.skipped.extend(applied.skipped)
                results.typed.extend(applied.typed)
            if applied.followed or applied.refused or applied.unfit:
                block_log.counts.update(
                    followed=applied.followed, refused=applied.refused, unfit=applied.unfit
                )
                block_log.notes[_UNFIT] += 0 if applied.skipped else applied.unfit
            if changes := applied.changes:
                edited[position] = applied.record
                fixes[position] = changes
                if not items.id:
                    without_id.add(position)
                if self.log or self.diff:
                    rows += [
                        change_row(change, block_log.file, position, items.id, items.title, record)
                        for change in changes
                    ]

        def result(rejected: set[int]) -> tuple[Packs, RowResults]:
            made = [changes for position, changes in fixes.items() if position not in rejected]
            block_log.counts.update(changed=len(made), fixes=sum(map(len, made)))
            block_log.counts.update([c.code for changes in made for c in changes if c.code])
            block_log.counts["without_id"] += len(without_id - rejected)
            kept = [row for row in rows if row.record not in rejected]
            logged = self.log and self.log.pack(kept)
            return (logged, self.diff and self.diff.pack(by_field(kept))), results

        return edited, result

    def unwritten(self, records: Records, block_log: BlockLog) -> tuple[Packs, RowResults]:
        return self(records, block_log)[1](set())
