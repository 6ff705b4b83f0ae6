"""`rusmarc fix --apply`: reads the sheet, finds its records, and accounts for every row."""

import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, TypeVar, cast

from rusmarc.jobs.batch import BlockLog, Records, Task, bibliographic
from rusmarc.jobs.review import gather
from rusmarc.jobs.run import Run, path_of
from rusmarc.lint.engine import Engine
from rusmarc.lint.items import Items
from rusmarc.messages import ConfigError, Message
from rusmarc.records.input_file import name_of
from rusmarc.review.answers import RowsByKey
from rusmarc.review.applied import Applied, RowPlace, RowResults, SkippedRow, TypedOver
from rusmarc.review.decision import Decision
from rusmarc.review.decisions import Decisions
from rusmarc.review.fields import FieldReview
from rusmarc.review.first_version import decisions_in
from rusmarc.review.gathering import Found, Gathering
from rusmarc.review.locating import Candidate, RecordSearch, for_file, locate
from rusmarc.review.lookup import FieldSearch
from rusmarc.review.moved_rows import doubt_about
from rusmarc.review.name_rows import NOT_FOUND, name_review
from rusmarc.review.replay import Replay
from rusmarc.review.sheet import Approval, read_sheet

T = TypeVar("T")

_MOST_LISTED = 20
_RECORDED_AT_ONCE = 10_000
_ONE_FILE = Message(
    "With a sheet of audit or names, --apply takes one export at a time.",
    "Таблицу команды audit или names можно применить только к одной выгрузке за раз.",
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
    "{summary} Не принято ни одного исправления: поставьте «да» в столбце «Решение» и сохраните "
    "таблицу.",
)
_RECORDED = Message(
    "{summary}\nDecisions added to {file}: {count}.",
    "{summary}\nДобавлено решений в файл {file}: {count}.",
)
_ROWS = Message(
    "{file}: note: {what}. Rows ({count}): {rows}.",
    "{file}: примечание: {what}. Строки ({count}): {rows}.",
)
_EMPTY_ROWS = Message(
    "a decision in an empty row means nothing", "решение в пустой строке не учитывается"
)
_NOTHING_PROPOSED = Message(
    "yes changes nothing in a row that proposes nothing",
    "«да» ничего не меняет в строке, где ничего не предложено",
)
_NOT_MET = Message(
    "some approved changes were made nowhere: the field is not in this export, or the rules do not "
    "propose that change there, given the other decisions and these options",
    "часть принятых исправлений не внесена: поля нет в выгрузке либо при других решениях и "
    "текущих параметрах такое исправление не предлагается",
)


class _Copy(SpooledTemporaryFile[bytes]):
    """Input that cannot be read twice, kept so that it can."""

    name = "-"


class Applying:
    """One sheet against the exports of a run. `mend` makes the changes in the workers."""

    mend: Callable[[int, Items], Applied]

    def __init__(
        self, run: Run, path: Path, engine: Engine, decisions: Decisions | None, stack: ExitStack
    ) -> None:
        self._run, self._engine, self._decisions, self._stack = run, engine, decisions, stack
        self._sheet = sheet = read_sheet(path)
        self._done: set[RowPlace] = set()
        self._typed: set[TypedOver] = set()
        self._skipped: list[SkippedRow] = []
        self._answers: Iterable[Decision] = ()  # to be remembered
        self._recorded: int | None = None
        self._rows: list[Approval] = []  # of version 1
        self._wanted = RowsByKey()  # the rows of version 2 that ask for a change
        if sheet.kind == "review":
            self._take_proposals()
        elif len(run.inputs) != 1:
            raise ConfigError(_ONE_FILE)
        else:
            self._rows = for_file(sheet, name_of(run.inputs[0]))
            self._take_names() if sheet.kind == "names" else self._take_findings()

    def watch(self, results: Iterable[tuple[T, RowResults]]) -> Iterator[T]:
        """The results of the batch, with their rows counted."""
        for result, (done, skipped, typed) in results:
            self._done.update(done)
            self._skipped += skipped
            self._typed.update(typed)
            yield result

    def remember(self) -> None:
        """Add the sheet's answers to the decisions file, once its rows have been tried."""
        if self._decisions is not None:
            answers = iter(self._answers)
            parts = iter(lambda: list(islice(answers, _RECORDED_AT_ONCE)), [])
            self._recorded = sum(map(self._decisions.record, parts))

    def finish(self, summary: Message) -> tuple[Message, bool]:
        """Name each row that was skipped. Gives the whole summary, and whether any was."""
        sheet = self._sheet
        self._skipped += [*sheet.skipped, *sheet.proposals.skipped]
        answered = self._done | {skip.place for skip in self._skipped}
        self._skipped += [
            SkippedRow(row.place, NOT_FOUND.fill(heading=row.heading))
            for row in self._rows
            if row.place not in answered
        ]
        for skip in sorted(dict.fromkeys(self._skipped), key=lambda skip: skip.place):
            self._run.note_errors(sheet.describe(skip))
        self._note(_EMPTY_ROWS, sheet.empty_rows)
        self._note(_NOTHING_PROPOSED, sheet.proposals.nothing_proposed)
        self._note(_NOT_MET, [place for place in self._wanted if place not in answered])
        places = {skip.place for skip in self._skipped}
        summary = _SUMMARY.fill(summary=summary, done=len(self._done - places), skipped=len(places))
        if others := len(sheet.approvals) - len(self._rows):
            summary = _ELSEWHERE.fill(summary=summary, count=others)
        if not sheet.approvals and not self._wanted and not sheet.is_refusing:
            summary = _NOTHING.fill(summary=summary)
        if self._recorded is not None and self._decisions is not None and self._decisions.path:
            file = self._decisions.path
            summary = _RECORDED.fill(summary=summary, file=file, count=self._recorded)
        return summary, bool(places)

    def _take_proposals(self) -> None:
        marked = self._sheet.proposals
        found = self._gathered(marked.fields_to_find).proposals("en")
        index, self._wanted = marked.decisions(found, self._run.settings)
        self._answers = index
        if self._decisions:
            index = self._decisions.index.copy()
            for decision in self._answers:
                index.put(decision.key, decision)
        self.mend = partial(Replay(self._engine, index, self._wanted).fix, False)

    def _take_names(self) -> None:
        review, self._answers, self._skipped = name_review(
            self._sheet, self._run.settings.heading_style()
        )
        self.mend = review.apply

    def _take_findings(self) -> None:
        for row in self._rows:
            row.doubt = doubt_about(row, self._sheet)
        # Only the whole file shows whether an id belongs to one record.
        task = partial(_search, RecordSearch.by(self._rows))
        candidates = [seen for block in self._first_pass(task) for seen in block]
        located, self._skipped = locate(self._rows, candidates)
        self.mend = FieldReview(located, self._engine).apply
        if self._decisions is not None:
            rows = (*self._rows, *self._sheet.refusals)
            gathering = self._gathered([row.field for row in rows])
            unsafe = {key: found.in_doubt for key, found in gathering.found.items()}
            proposals = gathering.proposals("en")
            self._answers = decisions_in(self._sheet, self._done, self._typed, proposals, unsafe)

    def _gathered(self, fields: Sequence[str]) -> Gathering:
        """The proposals of the records that hold these fields."""
        gathering = Gathering(self._engine, 0)
        if fields:
            for found in self._first_pass(partial(_gather_in, FieldSearch(fields), self._engine)):
                gathering.join(found)
        return gathering

    def _first_pass(self, task: Task[T]) -> Iterator[T]:
        """Go through the exports, and leave them ready to be read again."""
        inputs = self._run.inputs
        for at, source in enumerate(inputs):
            path = path_of(source)
            if not isinstance(source, _Copy) and (_is_stream(source) or (path and path.is_fifo())):
                inputs[at] = copy = cast(BinaryIO, self._stack.enter_context(_Copy()))
                stream = self._stack.enter_context(path.open("rb")) if path else source
                shutil.copyfileobj(cast(BinaryIO, stream), copy)
                copy.seek(0)
        batch = self._run.batch()
        batch.on_error = lambda error: None  # the last pass will name them
        yield from batch.run(task)
        for source in inputs:
            if isinstance(source, _Copy):
                source.seek(0)

    def _note(self, what: Message, places: Sequence[RowPlace]) -> None:
        if places:
            rows = [str(place.row) for place in sorted(places)[:_MOST_LISTED]]
            listed = ", ".join(rows + ["…"] * (len(places) > _MOST_LISTED))
            note = _ROWS.fill(file=self._sheet.path, what=what, count=len(places), rows=listed)
            self._run.notes.append(note)


def _is_stream(source: object) -> bool:
    return hasattr(source, "read")


def _search(search: RecordSearch, records: Records, block_log: BlockLog) -> list[Candidate]:
    return search.candidates(bibliographic(records, block_log))


def _gather_in(
    search: FieldSearch, engine: Engine, records: Records, block_log: BlockLog
) -> dict[str, Found]:
    return gather(engine, 0, (found for found in records if search.finds(found[1])), block_log)
