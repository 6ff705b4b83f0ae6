"""One cataloguer's work from export to result. Hold `Desk.lock` around every use."""

import gc
import os
import threading
from collections import deque
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

from rusmarc.jobs.desk.box import turned
from rusmarc.jobs.desk.folders import Copies, data_folder, discard
from rusmarc.jobs.desk.preferences import save_preferences, with_preferences
from rusmarc.jobs.desk.questions import Questions
from rusmarc.jobs.desk.results import LogFormat, Result, Wanted, make_result
from rusmarc.jobs.desk.tasks import Catalogue, Sources, read_catalogue, read_variants
from rusmarc.jobs.desk.uploads import Upload, unused_name
from rusmarc.jobs.desk.work import Task, Work, end_all_work
from rusmarc.jobs.run import RunOptions
from rusmarc.messages import ConfigError, Language, Message, RusmarcError
from rusmarc.review.decision import Decision
from rusmarc.review.decisions import Decisions
from rusmarc.review.proposals import Proposal
from rusmarc.settings import Settings, overridden

Kind = Literal["proposals", "variants"]

_MOST_WORKERS = 2  # each takes up to 200 MB, and the server is to stay under 1 GB with them
_MOST_UNDONE = 200
_NEEDS_DICTIONARY = "Рос. академия наук. Науч. совет"
_BUSY = Message(
    "Other work is under way. Wait for it, or stop it.",
    "Выполняется другая операция. Дождитесь ее завершения или остановите ее.",
)
_NO_EXPORT = Message("Add an export of the catalogue first.", "Сначала добавьте выгрузку каталога.")
_NOT_READ = Message("The files have not been read yet.", "Файлы еще не прочитаны.")
_NOTHING_TO_UNDO = Message("There is nothing to undo.", "Нет действий для отмены.")
_LATER_STEP = Message(
    "Nothing was undone: a later decision has been made in another tab.",
    "Действие не отменено: после него принято решение в другой вкладке.",
)
_NO_FOLDER = Message(
    "{file}: decisions cannot be kept there, as there is no such folder.",
    "{file}: решения нельзя сохранить, так как такой папки нет.",
)


class NotNowError(RusmarcError):
    """The desk is not in the state that the call needs."""


class Step(NamedTuple):
    """Answers that were given together, and are taken back together."""

    id: str
    kind: Kind
    answer: str
    keys: list[str]
    heading: str  # of the first
    changes: dict[str, tuple[Decision | None, Decision]]  # by key: the one replaced, and the new


class Desk:
    def __init__(
        self, options: RunOptions, *, authority: Path | None = None, flags: Iterable[str] = ()
    ) -> None:
        """`flags` names the settings that the command line gave, which outrank her saved ones."""
        home = data_folder()
        self.lock = threading.RLock()
        self._saved = home / "rusmarc.toml"
        given = overridden(options.get("settings"))
        self.settings: Settings = with_preferences(given, self._saved, but=set(flags))
        self.decisions_path = Path(given.decisions or home / "decisions.jsonl").absolute()
        if given.decisions and not self.decisions_path.parent.is_dir():
            raise ConfigError(_NO_FOLDER.fill(file=given.decisions))
        self.decisions = Decisions(self.decisions_path)
        self.copies = Copies(home / "uploads")
        self.uploads: list[Upload] = []
        self.work: Work | None = None
        self.failure: Message | None = None
        self.stopped = False
        self.catalogue: Catalogue | None = None
        self.variants: Questions | None = None
        self.result: Result | None = None
        self.variants_stale = self.result_stale = False
        self.steps: deque[Step] = deque(maxlen=_MOST_UNDONE)
        self._options, self._authority = options, authority
        self._known = self.decisions.index  # the decisions that the questions show
        self._result_folder: Path | None = None

    @property
    def language(self) -> Language:
        return self.settings.lang or "en"

    @property
    def exports(self) -> list[Upload]:
        return [upload for upload in self.uploads if upload.role == "export"]

    @property
    def reading(self) -> RunOptions:
        return RunOptions(
            settings=self.settings,
            from_format=self._options.get("from_format"),
            encoding=self._options.get("encoding"),
            jobs=self._options.get("jobs") or min(os.cpu_count() or 1, _MOST_WORKERS),
        )

    def close(self) -> None:
        self.stop()
        end_all_work()
        self.copies.close()

    def add(self, upload: Upload) -> None:
        """Take in an examined file. A new authority file takes the place of the old.

        ИРБИС's add up: it keeps persons and bodies in two bases, with no numbers that could clash.
        """
        self.check_idle()
        if upload.role == "authority":
            olds = [old for old in self.uploads if old.role == "authority"]
            self.remove([old.id for old in olds if not (old.is_irbis and upload.is_irbis)])
        name = unused_name(upload.name, {old.name.lower() for old in self.uploads})
        self.uploads.append(replace(upload, name=name))
        self._forget()

    def remove(self, ids: Sequence[str]) -> None:
        if gone := [upload for upload in self.uploads if upload.id in ids]:
            self._forget()
            for upload in gone:
                self.uploads.remove(upload)
                discard(upload.path)

    def choose(self, chosen: Mapping[str, Any]) -> None:
        """Change her settings. What was worked out under the old ones is read anew."""
        old, self.settings = self.settings, save_preferences(self.settings, self._saved, chosen)
        if self.settings != old and (self.catalogue or self.work):
            self.stop()
            self.read()

    def read(self) -> None:
        self.check_idle()
        sources = self._sources()
        self._forget()
        self._start("reading", partial(read_catalogue, sources), self._take_catalogue)
        # The first text that she types would wait for the dictionaries.
        threading.Thread(
            target=turned, args=(_NEEDS_DICTIONARY, self.settings), daemon=True
        ).start()

    def find_variants(self) -> None:
        self.check_idle()
        self.questions("proposals")
        self._start("names", partial(read_variants, self._sources()), self._take_variants)
        self.variants, self.variants_stale = None, False

    def make_result(self, what: Wanted, log: LogFormat) -> None:
        self.check_idle()
        sources = self._sources()
        self._drop_result()
        self._result_folder = folder = self.copies.new_path()
        task = partial(make_result, sources, what, log, folder)
        self._start("result", task, partial(setattr, self, "result"))

    def stop(self) -> None:
        if work := self.work:
            self.work, self.stopped = None, True
            work.stop()
            if work.what == "result":
                self._drop_result()

    def check_idle(self) -> None:
        if self.work:
            raise NotNowError(_BUSY)

    def questions(self, kind: Kind) -> Questions:
        found = self.variants if kind == "variants" else self.catalogue and self.catalogue.proposals
        if not found:
            raise NotNowError(_NOT_READ)
        return found

    def decide(self, kind: Kind, rows: Sequence[int], answer: Literal["yes", "no"]) -> Step:
        """Answer these questions. Those with nothing proposed cannot be approved, and stay."""
        subjects = self.questions(kind).subjects
        if answer == "yes":
            rows = [r for r in rows if not isinstance(s := subjects[r], Proposal) or s.fixed]
        given = {subjects[row].key: Decision.on(subjects[row], answer) for row in rows}
        return self._record(kind, answer, rows, given)

    def decide_typed(self, kind: Kind, row: int, decision: Decision) -> Step:
        return self._record(kind, "typed", [row], {decision.key: decision})

    def reopen(self, kind: Kind, rows: Sequence[int]) -> Step:
        decided = self.questions(kind).decided
        settling = {row: decision for row in rows if (decision := decided[row])}
        given = {decision.key: _withdrawn(decision) for decision in settling.values()}
        return self._record(kind, "open", list(settling), given)

    def undo(self, expected: str = "") -> Step:
        """Take back the last step. With `expected`, only if it has that id."""
        if not self.steps:
            raise NotNowError(_NOTHING_TO_UNDO)
        step = self.steps[-1]
        if expected not in ("", step.id):
            raise NotNowError(_LATER_STEP)
        self.decisions.record(old or _withdrawn(new) for old, new in step.changes.values())
        self.steps.pop()
        self.catch_up(step.changes)
        return step

    def catch_up(self, own: Container[str] = ()) -> None:
        """Show in the questions whatever was decided since: here, by `own` keys, or elsewhere."""
        self.decisions.refresh()
        old, new = self._known, self.decisions.index
        if new is old:
            return
        self._known = new
        changed = [(made.key, made) for made in new.changes_since(old)]
        if foreign := {key for key, _ in changed if key not in own}:
            self._spare(foreign)
        for questions in (self.catalogue and self.catalogue.proposals, self.variants):
            if questions:
                questions.follow(self.decisions, changed)
        self.result_stale |= bool(changed)
        self.variants_stale |= any(made.result and not made.name for _, made in changed)

    def _spare(self, keys: set[str]) -> None:
        """Undo must not overrule what the command has decided since."""
        steps = list(self.steps)
        self.steps.clear()
        for step in steps:
            if changes := {key: pair for key, pair in step.changes.items() if key not in keys}:
                left = [key for key in step.keys if key not in keys]
                self.steps.append(step._replace(keys=left, changes=changes))

    def _record(
        self, kind: Kind, answer: str, rows: Sequence[int], given: Mapping[str, Decision]
    ) -> Step:
        subjects = [self.questions(kind).subjects[row] for row in rows]
        changes = {key: (self._known.get(key), new) for key, new in given.items()}
        heading = (subjects[0].heading or subjects[0].field) if subjects else ""
        keys = [subject.key for subject in subjects]
        step = Step(os.urandom(6).hex(), kind, answer, keys, heading, changes)
        self.decisions_path.parent.mkdir(parents=True, exist_ok=True)
        if self.decisions.record(given.values()):
            self.steps.append(step)
        self.catch_up(given)
        return step

    def _sources(self) -> Sources:
        if not self.exports:
            raise NotNowError(_NO_EXPORT)
        authority = [u for u in self.uploads if u.role == "authority"] or self._authority
        # With no file yet, a job would note that it is missing.
        self.decisions_path.parent.mkdir(parents=True, exist_ok=True)
        if not self.decisions_path.exists():
            self.decisions_path.touch()
        return Sources(self.exports, authority, self.decisions_path, self.reading)

    def _start(self, what: str, task: Task, take: Callable[[Any], None]) -> None:
        self.failure, self.stopped = None, False
        self.work = Work(what, task, partial(self._end, take))

    def _end(self, take: Callable[[Any], None], work: Work, result: Any) -> None:
        with self.lock:
            if work is self.work:
                self.work = None
                if isinstance(result, RusmarcError):
                    self.failure = result.message
                else:
                    take(result)
                    gc.freeze()  # scanning so many objects would hold up a click

    def _take_catalogue(self, catalogue: Catalogue) -> None:
        catalogue.proposals.follow(self.decisions)
        self.catalogue = catalogue

    def _take_variants(self, variants: Questions) -> None:
        variants.follow(self.decisions)
        self.variants = variants

    def _forget(self) -> None:
        """Drop all that was worked out from the files."""
        self.stop()
        self.catalogue = self.variants = self.failure = None
        self.stopped = False
        self.steps.clear()
        self._drop_result()

    def _drop_result(self) -> None:
        if self._result_folder:
            discard(self._result_folder)
        self.result, self._result_folder, self.result_stale = None, None, False


def _withdrawn(decision: Decision) -> Decision:
    return replace(decision, decision="withdrawn", typed="", stored_typed="")
