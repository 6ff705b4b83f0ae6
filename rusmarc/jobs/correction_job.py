"""`fix -o JOB.gbl`: the changes as an ИРБИС correction job, its undo, and a list for the hand."""

import pickle
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from glob import escape
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any, Generic, NamedTuple, Self, TypeVar

from rusmarc.jobs.batch import BlockLog, Records
from rusmarc.jobs.record_output import Edit
from rusmarc.jobs.run import Run
from rusmarc.lint.items import Items
from rusmarc.messages import ConfigError, Message, RusmarcError
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DELIMITER
from rusmarc.records.irbis.job import SHARED_KEY, Correction, correction, job_file, keys_of
from rusmarc.records.record import Record
from rusmarc.reports.layout import Layout, Row

T = TypeVar("T")

# With its comment, no file is larger than the largest job that comes with ИРБИС, of 95 KB.
MOST_BYTES = 90_000
_AROUND_A_RECORD = 60  # the bytes of the operators that find it and end it
_IN_MEMORY = 8 * 2**20
_BY_HAND = ("file", "record", "id", "title", "stored", "stored_fixed", "reason")

_NOT_FOR_A_JOB = Message(
    "A correction job has its own format and encoding, so --in-place, --to and --to-encoding "
    "cannot go with it.",
    "У задания на глобальную корректировку свой формат и своя кодировка, поэтому --in-place, --to "
    "и --to-encoding с ним несовместимы.",
)
_NOT_OWN_FIELDS = Message(
    "{file}, record {position}: the fields are RUSMARC, not ИРБИС's own. A job finds a field by "
    "its text in the base, which a conversion table changes. Export the records again with no "
    "conversion table. No job was written.",
    "{file}, запись {position}: поля записаны в RUSMARC, а не во внутреннем формате ИРБИС. Задание "
    "находит поле по его тексту в базе, а таблица переформатирования этот текст меняет. Выгрузите "
    "записи заново, без таблицы переформатирования. Задание не создано.",
)
_CHANGE = Message(
    "make by hand, since {reason}: {before} → {after}",
    "исправьте вручную, так как {reason}: {before} → {after}",
)
_NEW, _REMOVED = Message("(new field)", "(новое поле)"), Message("(remove)", "(удалить)")
_WRITTEN = Message(
    "Correction job: {job}. Its undo: {undo}.",
    "Задание на глобальную корректировку: {job}. Задание для отмены: {undo}.",
)
_PARTS = Message(
    "The job is cut into files, each with its undo: {count}, the last being {last}. Run them all.",
    "Задание разделено на части, для каждой есть задание для отмены. Всего файлов: {count}, "
    "последний — {last}. Выполните их все.",
)
_UNTRIED = Message(
    "Such a job has not been run in ИРБИС. Try it on a copy of the base first.",
    "Такое задание не проверялось в самом ИРБИС. Сначала испытайте его на копии базы.",
)
_LISTED = Message(
    "Changes that a job cannot carry: {count}. Make them by hand; they are listed in {file}.",
    "Изменений, которые нельзя внести заданием: {count}. Внесите их вручную по списку {file}.",
)
_STALE = Message(
    "Left from an earlier run, and no part of this job: {files}.",
    "Остались от предыдущего запуска и к этому заданию не относятся: {files}.",
)


class _Changed(NamedTuple):
    file: str
    position: int
    title: str | None
    correction: Correction


class JobOutput:
    """Stands in for `RecordOutput`. The files are written as the `with` block ends, since only
    the whole export shows which keys are shared.
    """

    def __init__(self, run: Run, path: Path, *record_options: object) -> None:
        if any(record_options):
            raise ConfigError(_NOT_FOR_A_JOB)
        self._run, self._path = run, path
        self._list = path.with_name(f"{path.stem}.by-hand.csv")
        run.refuse_input(path)
        self._report = run.report(Layout("changes", _BY_HAND, _no_line), self._list, None)
        self._waiting = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._blocks = 0
        self._shared: set[int] = set()
        self.notes: list[Message] = []
        self.batch = run.batch()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *rest: Any) -> None:
        with self._waiting:
            if not kind:
                self._write_files()

    def write(self, edit: Edit[T]) -> Iterator[T]:
        """Gather every record's correction, and give each block's extra result in order."""
        seen: set[int] = set()  # hashes, which take half the room of the keys
        for keys, changed, extra in self.batch.run(_Correcting(edit)):
            for key in map(hash, keys):
                (self._shared if key in seen else seen).add(key)
            pickle.dump(changed, self._waiting)
            self._blocks += 1
            yield extra

    def _changed(self) -> Iterator[_Changed]:
        self._waiting.seek(0)
        for _ in range(self._blocks):
            for changed in pickle.load(self._waiting):
                key, _, _, changes = changed.correction
                if key and hash(key.upper()) in self._shared:
                    left = [change._replace(reason=SHARED_KEY) for change in changes]
                    changed = changed._replace(correction=Correction(key, "", "", left))
                yield changed

    def _write_files(self) -> None:
        carried = (c.correction for c in self._changed() if c.correction.operators)
        written = {self._list}
        for number, (part, is_last) in enumerate(_parts(carried), 1):
            self.batch.counts["written"] += len(part)
            for undo in (True, False):  # no job is ever there without its undo
                records = ((c.key, c.undo if undo else c.operators) for c in part)
                following = "" if is_last else self._name(number + 1, undo).name
                with self._run.opened(self._name(number, undo)) as stream:
                    stream.write(job_file(records, undo=undo, next_file=following))
                written.add(self._name(number, undo))
        self.notes.append(_WRITTEN.fill(job=self._path, undo=self._name(1, True)))
        if number > 1:
            self.notes.append(_PARTS.fill(count=number, last=self._name(number, False)))
        self.notes.append(_UNTRIED)
        numbered = f"{escape(self._path.stem)}.[0-9][0-9][0-9]*{self._path.suffix}"
        stale = sorted({*self._path.parent.glob(numbered)} - written)
        if any(change.reason for c in self._changed() for change in c.correction.changes):
            self._write_list()
        elif self._list.is_file():
            stale.append(self._list)
        if stale:
            self.notes.append(_STALE.fill(files=", ".join(path.name for path in stale)))

    def _write_list(self) -> None:
        counts = self.batch.counts
        packs = (self._report.pack(rows) for c in self._changed() if (rows := self._by_hand(c)))
        self._run.write(self._report, self._list, packs, counts)
        self.batch.failures += counts["by_hand"]
        self.notes.append(_LISTED.fill(count=counts["by_hand"], file=self._list))

    def _by_hand(self, changed: _Changed) -> list[Row]:
        """The record's rows in the list. The caller is told of each as of an error."""
        rows: list[Row] = []
        file, position, title, (key, _, _, changes) = changed
        for before, after, reason in changes:
            if reason:
                cause = _CHANGE.fill(reason=reason, before=before or _NEW, after=after or _REMOVED)
                self._run.tell(UnwritableError(cause, file, position, id=key or None))
                why = reason.say(self._run.language)
                rows.append((file, position, key or None, title, before, after, why))
        self.batch.counts["by_hand"] += len(rows)
        return rows

    def _name(self, number: int, undo: bool) -> Path:
        marks = f".{number:03}" * (number > 1) + ".undo" * undo
        return self._path.with_name(f"{self._path.stem}{marks}{self._path.suffix}")


def _no_line(row: Row, layout: Layout) -> str:
    return ""  # the list is always CSV


def _parts(corrections: Iterable[Correction]) -> Iterator[tuple[list[Correction], bool]]:
    """Whole records for each file, and whether it is the last. There is always one."""
    part: list[Correction] = []
    size = 0
    for one in corrections:
        more = max(len(one.operators), len(one.undo)) + len(one.key) + _AROUND_A_RECORD
        if part and size + more > MOST_BYTES:
            yield part, False
            part, size = [], 0
        part.append(one)
        size += more
    yield part, True


@dataclass
class _Correcting(Generic[T]):
    edit: Edit[T]

    def __call__(
        self, records: Records, block_log: BlockLog
    ) -> tuple[list[str], list[_Changed], T]:
        every = dict(records)
        for position, record in every.items():
            _refuse_rusmarc(record, block_log.file, position)
        edited, result = self.edit(_noting(every, block_log), block_log)
        changed = []
        for position, record in edited.items():
            block_log.position, old = position, every[position]
            if record.exported_places is not None:
                made = correction(old.own_fields, record.own_fields.entries, record.exported_places)
                changed.append(_Changed(block_log.file, position, Items(old).title, made))
        own = (record.own_fields for record in every.values() if record.is_irbis)
        return [key for fields in own for key in {*keys_of(fields)}], changed, result(set())


def _noting(records: dict[int, Record], block_log: BlockLog) -> Records:
    """The records, each noted as the one at hand, so that a fault names the right one."""
    for position, record in records.items():
        block_log.position = position
        yield position, record


def _refuse_rusmarc(record: Record, file: str, position: int) -> None:
    # A record with no subfields is in neither format, and has no names.
    if not record.is_irbis and any(DELIMITER in text for _, text in record.own_fields.entries):
        raise RusmarcError(_NOT_OWN_FIELDS.fill(file=file, position=position))
