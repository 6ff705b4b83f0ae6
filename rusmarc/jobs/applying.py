"""`rusmarc fix --apply`: reads the sheet, finds its records, and accounts for every row."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, TypeVar, cast

from rusmarc.jobs.batch import Batch, BlockLog, Records, bibliographic
from rusmarc.jobs.run import Run, path_of
from rusmarc.lint.engine import Engine
from rusmarc.messages import ConfigError, Message
from rusmarc.records.input_file import name_of
from rusmarc.review.applied import RowPlace, RowResults, SkippedRow
from rusmarc.review.fields import FieldReview
from rusmarc.review.locating import Candidate, RecordSearch, for_file, locate
from rusmarc.review.name_forms import NOT_FOUND, NameReview, name_review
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
        self._done: set[RowPlace] = set()
        self._rows = for_file(sheet, name_of(run.inputs[0]))
        self._copy: BinaryIO | None = None
        if sheet.kind == "names":
            self.review, skipped = name_review(sheet, run.settings.heading_style())
        else:
            located, skipped = locate(self._rows, self._candidates(stack))
            self.review = FieldReview(located, engine)
        self._skipped = [*sheet.skipped, *skipped]

    def watch(self, batch: Batch, results: Iterable[tuple[T, RowResults]]) -> Iterator[T]:
        """The results of the batch, which has not yet begun, with their rows counted."""
        self._feed(batch)
        for result, (done, skipped) in results:
            self._done.update(done)
            self._skipped += skipped
            yield result

    def finish(self, summary: Message) -> tuple[Message, bool]:
        """Name each row that was skipped. Gives the whole summary, and whether any was."""
        sheet = self._sheet
        answered = self._done | {skip.place for skip in self._skipped}
        self._skipped += [
            SkippedRow(row.place, NOT_FOUND.fill(heading=row.heading))
            for row in self._rows
            if row.place not in answered
        ]
        for skip in sorted(dict.fromkeys(self._skipped), key=lambda skip: skip.place):
            self._run.notes.append(sheet.describe(skip))
        places = {skip.place for skip in self._skipped}
        summary = _SUMMARY.fill(summary=summary, done=len(self._done - places), skipped=len(places))
        if others := len(sheet.approvals) - len(self._rows):
            summary = _ELSEWHERE.fill(summary=summary, count=others)
        if not sheet.approvals:
            summary = _NOTHING.fill(summary=summary)
        return summary, bool(places)

    def _feed(self, batch: Batch) -> None:
        if self._copy:
            self._copy.seek(0)
            batch.inputs = [self._copy]

    def _candidates(self, stack: ExitStack) -> list[Candidate]:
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
        task = partial(_search, RecordSearch.by(self._rows))
        return [seen for block in batch.run(task) for seen in block]


def _search(search: RecordSearch, records: Records, block_log: BlockLog) -> list[Candidate]:
    return search.candidates(bibliographic(records, block_log))
