"""`rusmarc fix --apply`: reads the sheet, finds its records, and accounts for every row."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, TypeVar, cast

from rusmarc.jobs.batch import Batch, BlockLog, Records, bibliographic
from rusmarc.jobs.run import Run, name_of, path_of
from rusmarc.lint.engine import Engine
from rusmarc.messages import ConfigError, Message
from rusmarc.review.fields import FieldReview
from rusmarc.review.locating import Sighting, Wanted, for_file, locate
from rusmarc.review.name_forms import NOT_FOUND, NameReview, name_review
from rusmarc.review.outcome import Place, Problem, Verdicts
from rusmarc.review.sheet import read_sheet

T = TypeVar("T")

_ONE_FILE = Message(
    "--apply takes one export at a time.", "С параметром --apply указывают одну выгрузку за раз."
)
_SUMMARY = Message(
    "{summary}\nRows of the sheet applied: {done}. Skipped: {skipped}.",
    "{summary}\nПрименено строк таблицы: {done}. Пропущено: {skipped}.",
)
_ELSEWHERE = Message(
    "{summary} About other files: {count}.", "{summary} Относятся к другим файлам: {count}."
)
_NOTHING = Message(
    "{summary} No row is approved: put yes in the column “decision”, and save the sheet.",
    "{summary} Ни одна строка не одобрена: поставьте «да» в столбце «Решение» и сохраните таблицу.",
)


class _Copy(SpooledTemporaryFile[bytes]):
    """Input that cannot be read twice, kept so that it can."""

    name = "-"


class Applying:
    """One sheet against one export. `review` makes the changes in the workers."""

    review: FieldReview | NameReview

    def __init__(self, run: Run, path: Path, engine: Engine, stack: ExitStack) -> None:
        if len(run.inputs) != 1:
            raise ConfigError(_ONE_FILE)
        self._run = run
        self._sheet = sheet = read_sheet(path)
        self._done: set[Place] = set()
        self._rows = for_file(sheet, name_of(run.inputs[0]))
        self._copy: BinaryIO | None = None
        if sheet.kind == "names":
            self.review, problems = name_review(sheet, run.settings.heading_style())
        else:
            located, problems = locate(self._rows, self._sightings(stack))
            self.review = FieldReview(located, engine)
        self._problems = [*sheet.problems, *problems]

    def watch(self, batch: Batch, results: Iterable[tuple[T, Verdicts]]) -> Iterator[T]:
        """The results of the batch, which has not yet begun, with their rows counted."""
        self._feed(batch)
        for result, (done, problems) in results:
            self._done.update(done)
            self._problems += problems
            yield result

    def finish(self, summary: Message) -> tuple[Message, bool]:
        """Name each row that was skipped. Gives the whole summary, and whether any was."""
        sheet = self._sheet
        answered = self._done | {problem.place for problem in self._problems}
        self._problems += [
            Problem(row.place, NOT_FOUND.fill(heading=row["heading"]))
            for row in self._rows
            if row.place not in answered
        ]
        for problem in sorted(dict.fromkeys(self._problems), key=lambda problem: problem.place):
            self._run.notes.append(sheet.describe(problem))
        skipped = {problem.place for problem in self._problems}
        summary = _SUMMARY.fill(
            summary=summary, done=len(self._done - skipped), skipped=len(skipped)
        )
        if others := len(sheet.approvals) - len(self._rows):
            summary = _ELSEWHERE.fill(summary=summary, count=others)
        if not sheet.approvals:
            summary = _NOTHING.fill(summary=summary)
        return summary, bool(skipped)

    def _feed(self, batch: Batch) -> None:
        if self._copy:
            self._copy.seek(0)
            batch.inputs = [self._copy]

    def _sightings(self, stack: ExitStack) -> list[Sighting]:
        """A first pass. Only the whole file shows whether an id belongs to one record."""
        source = self._run.inputs[0]
        path = path_of(source)
        if hasattr(source, "read") or (path and path.is_fifo()):
            self._copy = cast(BinaryIO, stack.enter_context(_Copy()))
            stream = stack.enter_context(path.open("rb")) if path else cast(BinaryIO, source)
            shutil.copyfileobj(stream, self._copy)
        batch = self._run.batch()
        batch.on_error = lambda error: None  # the second pass will name them
        self._feed(batch)
        task = partial(_sight, Wanted.by(self._rows))
        return [seen for block in batch.run(task) for seen in block]


def _sight(wanted: Wanted, records: Records, block_log: BlockLog) -> list[Sighting]:
    return wanted.sight(bibliographic(records, block_log))
