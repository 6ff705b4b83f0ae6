"""`rusmarc fix`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from rusmarc.batch import Batch, Portion, Records, bibliographic
from rusmarc.cli import options, record_output
from rusmarc.cli.linting import RULE_OPTIONS, make_linter
from rusmarc.cli.run import Run
from rusmarc.messages import ConfigError, Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.record import Record
from rusmarc.reports.findings import CHANGE_COLUMNS, change_line, diff_lines
from rusmarc.reports.layout import Layout, Report, Row
from rusmarc.rules.items import Items
from rusmarc.rules.linter import Step
from rusmarc.rules.wording import line_of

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
"""
_PARAMETERS = (
    options.FILES,
    options.flag(
        "--unsafe",
        "Also make the fixes that are very likely right, but want a look.",
        "Вносить и те исправления, которые скорее всего верны, но требуют проверки.",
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
    "Records: {records}. Changed: {changed}. Fixes made: {fixes}.",
    "Записей: {records}. Изменено: {changed}. Внесено исправлений: {fixes}.",
)
_DIFF_SUMMARY = Message(
    "Records: {records}. Would change: {changed}, by {fixes} fixes. No records were written.",
    "Записей: {records}. Будет изменено: {changed}, исправлений: {fixes}. Записи не сохранялись.",
)
_LEFT = Message(
    "left as it was, since once corrected {cause}",
    "оставлена без изменений, так как после исправления {cause}",
)
_SAME_FILE = Message(
    "--log and -o name the same file. Give the log another name.",
    "В --log и -o указан один и тот же файл. Дайте журналу другое имя.",
)

Mend = Callable[[Items], tuple[Record, list[Step]]]


@options.command("fix", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(run: Run) -> int:
    mend = partial(make_linter(run).fix, unsafe=bool(run["unsafe"]))
    if run["log"] and run["output"] and run["log"].resolve() == run["output"].resolve():
        raise ConfigError(_SAME_FILE)
    log = (
        run.report(Layout("changes", CHANGE_COLUMNS, change_line), run["log"])
        if run["log"]
        else None
    )
    if run["diff"]:
        batch = _show_diff(run, mend, log)
        return run.finish(batch, _summary(_DIFF_SUMMARY, batch))
    output = record_output.RecordOutput(run)
    _write_log(run, log, (packs[0] for packs in output.write(_Fix(mend, log))), output.batch)
    return output.finish(_summary(_SUMMARY, output.batch))


def _show_diff(run: Run, mend: Mend, log: Report[Any] | None) -> Batch:
    layout = Layout("changes", CHANGE_COLUMNS, diff_lines)
    diff = run.report(layout, None, "text" if log else None)
    batch = run.batch()
    results = (packs for _, packs in batch.run(_Fix(mend, log, diff, keep=False)))
    with run.output(None) as stream:
        if not log:
            diff.write(stream, (packs[1] for packs in results), batch.counts)
            return batch

        def shown() -> Iterator[Any]:
            for logged, text in results:
                stream.write(text)
                yield logged

        _write_log(run, log, shown(), batch)
    return batch


def _write_log(run: Run, log: Report[Any] | None, packs: Iterable[Any], batch: Batch) -> None:
    """Drive the run, into the log if there is one."""
    if log:
        with run.output(run["log"]) as stream:
            log.write(stream, packs, batch.counts)
    else:
        for _ in packs:
            pass


def _summary(template: Message, batch: Batch) -> Message:
    counts = batch.counts
    return template.fill(records=batch.records, changed=counts["changed"], fixes=counts["fixes"])


@dataclass
class _Fix:
    mend: Mend
    log: Report[Any] | None
    diff: Report[Any] | None = None
    keep: bool = True  # the edited records are wanted

    def __call__(self, records: Records, portion: Portion) -> tuple[dict[int, Record], Any]:
        edited = {}
        rows: list[Row] = []
        for position, record in bibliographic(records, portion):
            items = Items(record)
            try:
                fixed, steps = self.mend(items)
            except UnwritableError as error:
                cause = _LEFT.fill(cause=error.cause)
                portion.errors.append(UnwritableError(cause, portion.file, position, id=items.id))
                continue
            if steps:
                edited[position] = fixed
                portion.counts["fixes"] += len(steps)
                if self.log or self.diff:
                    rows += [
                        (portion.file, position, items.id, *_cells(s), items.title) for s in steps
                    ]
        portion.counts["changed"] += len(edited)
        packs = (self.log and self.log.pack(rows), self.diff and self.diff.pack(_by_field(rows)))
        return edited if self.keep else {}, packs


def _cells(step: Step) -> Row:
    rule, host, before, after, safety = step
    return before.tag, host, rule.code, rule.name, safety, before.line, line_of(after)


def _by_field(rows: list[Row]) -> list[Row]:
    """One row a field: its first state, its last, and every rule that came between."""
    merged: list[Row] = []
    latest: dict[Row, int] = {}
    for row in rows:
        _, position, _, _, host, code, name, safety, before, after, title = row
        at = latest.pop((position, host, before), len(merged))
        if at < len(merged):
            old = merged[at]
            safety = "unsafe" if "unsafe" in (safety, old[7]) else safety
            code, name = (
                ", ".join(dict.fromkeys([*a.split(", "), b]))
                for a, b in ((old[5], code), (old[6], name))
            )
            row = (*old[:5], code, name, safety, old[8], after, title)
        merged[at : at + 1] = [row]
        latest[position, host, after] = at
    return merged
