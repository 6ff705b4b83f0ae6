"""`rusmarc fix`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from rusmarc.cli import options
from rusmarc.cli.rule_options import RULE_OPTIONS, make_linter
from rusmarc.cli.run import Run
from rusmarc.jobs import record_output
from rusmarc.jobs.batch import Batch, BlockLog, Records, bibliographic
from rusmarc.lint.engine import Engine
from rusmarc.lint.fixer import RawChange
from rusmarc.lint.items import Items
from rusmarc.lint.wording import line_of_entry
from rusmarc.messages import ConfigError, Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.record import Record
from rusmarc.reports.findings import CHANGE_COLUMNS, change_line, diff_lines
from rusmarc.reports.layout import Layout, Report, Row
from rusmarc.review.outcome import Applied, Verdicts
from rusmarc.rules import rules_by_code

_ABOUT = Message(
    "Write the records back with their name fields corrected.\n\nOnly safe fixes are made unless "
    "--unsafe is given. A record with nothing to fix keeps its bytes.",
    "Сохранить записи с исправленными полями имен.\n\nБез параметра --unsafe вносятся только "
    "надежные исправления. Запись, в которой нечего исправлять, не меняется ни на байт.",
)
_EXAMPLES = """
rusmarc fix export.iso --diff
rusmarc fix export.iso -o fixed.iso --log changes.csv
rusmarc fix export.iso -o fixed.iso --unsafe --select GST
rusmarc fix export.iso -o fixed.iso --apply review.xlsx
"""
_PARAMETERS = (
    options.FILES,
    options.flag(
        "--unsafe",
        "Also make the fixes that are very likely right, but want a look.",
        "Вносить и те исправления, которые скорее всего верны, но требуют проверки.",
    ),
    options.option(
        "--apply",
        "Make the changes approved in this sheet from audit or names (XLSX or CSV), and no others.",
        "Внести только изменения, одобренные в этой таблице команды audit или names (XLSX, CSV).",
        type=options.PATH,
        metavar="SHEET",
    ),
    options.flag(
        "--diff",
        "Show each field before and after, and write no records.",
        "Показать каждое поле до и после исправления, не сохраняя записей.",
    ),
    options.option(
        "--log",
        "List every change in this file; its extension picks the format.",
        "Записать все изменения в этот файл; формат определяется расширением.",
        type=options.PATH,
        metavar="FILE",
    ),
    options.FORMAT,
    *RULE_OPTIONS,
    *record_output.PARAMETERS,
    *options.READING,
)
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
_SAME_FILE = Message(
    "--log and -o name the same file. Give the log another name.",
    "В --log и -o указан один и тот же файл. Дайте журналу другое имя.",
)

Mend = Callable[[int, Items], Applied]  # of a record's position and its items
Packs = tuple[Any, Any]  # one block's, for the log and for the diff


@options.command("fix", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(run: Run) -> int:
    if run["log"] and run["output"] and run["log"].resolve() == run["output"].resolve():
        raise ConfigError(_SAME_FILE)
    log = (
        run.report(Layout("changes", CHANGE_COLUMNS, change_line), run["log"])
        if run["log"]
        else None
    )
    output = None if run["diff"] else record_output.RecordOutput(run)
    batch = output.batch if output else run.batch()
    sheet = None
    if run["apply"]:
        from rusmarc.jobs.applying import Applying  # it would slow the start of every other run

        sheet = Applying(run)
    mend = sheet.review.apply if sheet else partial(_by_rules, make_linter(run), run["unsafe"])
    layout = Layout("changes", CHANGE_COLUMNS, diff_lines)
    diff = None if output else run.report(layout, None, "text" if log else None)
    task = _Fix(mend, log, diff)
    results = output.write(task) if output else batch.run(task.unwritten)
    packs = sheet.watch(batch, results) if sheet else (packs for packs, _ in results)
    if diff:
        _show_diff(run, diff, log, packs, batch)
        if run["output"] or run["in_place"]:
            run.console.note(_ONLY_SHOWN)
    else:
        _write_log(run, log, (logged for logged, _ in packs), batch)
    summary = _summary(_SUMMARY if output else _DIFF_SUMMARY, batch)
    summary, status = sheet.finish(summary) if sheet else (summary, 0)
    return max(status, output.finish(summary) if output else run.finish(batch, summary))


def _by_rules(engine: Engine, unsafe: bool | None, position: int, items: Items) -> Applied:
    return Applied(*engine.fix(items, unsafe=bool(unsafe)))


def _show_diff(
    run: Run, diff: Report[Any], log: Report[Any] | None, packs: Iterable[Packs], batch: Batch
) -> None:
    with run.output(None) as stream:
        if not log:
            diff.write(stream, (text for _, text in packs), batch.counts)
            return

        def shown() -> Iterator[Any]:
            for logged, text in packs:
                stream.write(text)
                yield logged

        _write_log(run, log, shown(), batch)


def _write_log(run: Run, log: Report[Any] | None, packs: Iterable[Any], batch: Batch) -> None:
    """Drive the run, into the log if there is one."""
    if log:
        with run.output(run["log"]) as stream:
            log.write(stream, packs, batch.counts)
    else:
        for _ in packs:
            pass


def _summary(template: Message, batch: Batch) -> Message:
    counts = {name: batch.counts[name] for name in ("changed", "fixes", "written")}
    return template.fill(records=batch.records, **counts)


@dataclass
class _Fix:
    mend: Mend
    log: Report[Any] | None
    diff: Report[Any] | None  # shown in place of writing the records

    def __call__(
        self, records: Records, block_log: BlockLog
    ) -> tuple[dict[int, Record], Callable[[set[int]], tuple[Packs, Verdicts]]]:
        edited = {}
        fixes = {}
        rows: list[Row] = []
        done, problems = [], []
        for position, record in bibliographic(records, block_log):
            items = Items(record)
            try:
                outcome = self.mend(position, items)
            except UnwritableError as error:
                cause = _LEFT.fill(cause=error.cause)
                block_log.errors.append(
                    UnwritableError(cause, block_log.file, position, id=items.id)
                )
                continue
            done += outcome.done
            problems += outcome.problems
            if steps := outcome.changes:
                edited[position] = outcome.record
                fixes[position] = len(steps)
                if self.log or self.diff:
                    rows += [
                        (block_log.file, position, items.id, *_cells(s), items.title) for s in steps
                    ]

        def result(rejected: set[int]) -> tuple[Packs, Verdicts]:
            made = [count for position, count in fixes.items() if position not in rejected]
            block_log.counts.update(changed=len(made), fixes=sum(made))
            kept = [row for row in rows if row[1] not in rejected]
            logged = self.log and self.log.pack(kept)
            return (logged, self.diff and self.diff.pack(_by_field(kept))), (done, problems)

        return edited, result

    def unwritten(self, records: Records, block_log: BlockLog) -> tuple[Packs, Verdicts]:
        return self(records, block_log)[1](set())


def _cells(change: RawChange) -> Row:
    code, host, before, after, how = change
    rule = rules_by_code().get(code or "")
    old, new = map(line_of_entry, (before, after))
    return (old or new)[:3], host, code, rule and rule.name, how, old, new


def _by_field(rows: list[Row]) -> list[Row]:
    """One row a field: its first state, its last, and every rule that came between."""
    merged: list[Row] = []
    latest: dict[Row, int] = {}
    for row in rows:
        _, position, _, _, host, code, name, safety, before, after, title = row
        at = latest.pop((position, host, before), len(merged)) if before else len(merged)
        if at < len(merged):
            old = merged[at]
            safety = "unsafe" if "unsafe" in (safety, old[7]) else safety
            code, name = (
                ", ".join(filter(None, dict.fromkeys([*(a or "").split(", "), b]))) or None
                for a, b in ((old[5], code), (old[6], name))
            )
            row = (*old[:5], code, name, safety, old[8], after, title)
        merged[at : at + 1] = [row]
        latest[position, host, after] = at
    return merged
