"""How `convert` and `fix` write records.

A job's edit runs in a worker on each block, so it must pickle. It gives the edited records by
position, and a function that makes its own result from the positions that could not be written.
Every other record is written as it came, authority and MARC 21 ones too.
"""

import filecmp
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, Generic, NamedTuple, Self, TypeVar, cast

from rusmarc.jobs.batch import MARC21_SKIPPED, Batch, BlockLog, Input, Records
from rusmarc.jobs.run import Output, Run, path_of
from rusmarc.messages import ConfigError, FileError, Message, RusmarcError
from rusmarc.records.errors import Marc21Error, RecordError, UnwritableError
from rusmarc.records.exports import Exports
from rusmarc.records.frame import LeftBehind, in_frame, left_behind
from rusmarc.records.layout import FileLayout
from rusmarc.records.reading import Block, Source
from rusmarc.records.record import Record
from rusmarc.records.safe_files import Finished, backed_up, safe_output, unused
from rusmarc.records.writing import (
    NOT_RUSMARC,
    FramedFile,
    RecordFile,
    Writer,
    compressing,
    joined,
    writer_for,
)
from rusmarc.reports.terminal import is_terminal
from rusmarc.review.applied import left_as_it_was

T = TypeVar("T")
Edit = Callable[[Records, BlockLog], tuple[Mapping[int, Record], Callable[[set[int]], T]]]
Written = tuple[list[bytes], LeftBehind, T]  # of one block

_NOT_FOR_A_SCREEN = Message(
    "ISO 2709 cannot be shown on a terminal. Add --to lines, or write to a file.",
    "ISO 2709 нельзя вывести на экран. Добавьте --to lines или сохраните записи в файл.",
)
_IN_FILE = Message("{file}: {what}.", "{file}: {what}.")
_REJECTS = Message(
    "The records that were left out are kept, unchanged, in {file}.",
    "Пропущенные записи сохранены без изменений в файле {file}.",
)
_STALE_REJECTS = Message(
    "No record was left out. {file} is from an earlier run.",
    "Пропущенных записей нет. Файл {file} остался от предыдущего запуска.",
)
_NOTHING_WRITTEN = Message(
    "No record could be written, so {file} is left as it was.",
    "Не удалось сохранить ни одной записи, поэтому файл {file} не изменен.",
)
_MIXED_PAGES = Message(
    "The inputs are in different encodings, which their records may keep in {file}. Add "
    "--to-encoding to make them one.",
    "У входных файлов разные кодировки, поэтому в {file} они могут оказаться смешаны. Чтобы "
    "привести записи к одной кодировке, добавьте --to-encoding.",
)
_NO_RECORDS = (".xlsx", ".xls", ".ods", ".csv", ".html", ".htm", ".gbl")
_WRONG_EXTENSION = Message(
    "{file}: records are not written under this extension. Use .iso, .mrc, .xml, .json or .txt, "
    "or add --to.",
    "{file}: по этому расширению не удалось определить формат записей. Укажите .iso, .mrc, .xml, "
    ".json или .txt либо добавьте --to.",
)
_LEFT_BEHIND = Message(
    "{file}: what stands around the records was left behind. Places: {places}; the first, at byte "
    "{offset}: “{excerpt}”.",
    "{file}: текст вне записей не перенесен. Таких мест: {places}; первое, байт {offset}: "
    "«{excerpt}».",
)
BACKUP = Message("The old file is kept as {file}.", "Прежний файл сохранен как {file}.")


class How(NamedTuple):
    """How a job's records are to be written."""

    in_place: bool = False
    to: str | None = None
    to_encoding: str | None = None
    # Keeps the input's dialect, and its damage. With one input and the same format, it also
    # keeps all that stands around the records.
    faithful: bool = True
    changed_only: bool = False


class Share(NamedTuple):
    """One output's share of a run that writes file for file."""

    batch: Batch
    exports: Exports
    waiting: list[Finished]  # what it has written, for that run to put in place


class RecordOutput:
    """The records that a run writes. They are put in place only as the `with` block ends, so
    whatever else fails in that block, a log for one, leaves the old file as it was.
    """

    def __init__(self, run: Run, output: Output, how: How, share: Share | None = None) -> None:
        self._run, self._output, self._path = run, output, path_of(output)
        self._how, self._share = how, share
        self._exports = share.exports if share else run.exports
        self._files, self._reject_files = ExitStack(), ExitStack()
        self._source = FileLayout("iso2709")
        self._writer: Writer | None = None
        self._rejects: RecordFile | None = None
        self._has_rejects = False
        self.notes: list[Message] = []
        self.batch: Batch = share.batch if share else run.batch()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *rest: Any) -> None:
        if kind:
            self._files.push(self._reject_files)
            self._files.__exit__(kind, *rest)
            return
        path, backup = None if self._share else self._path, None
        try:
            # The rejects are put in place first: the output is no good without them.
            with self._files, self._reject_files:
                # A file in an input folder may be last night's output, or an export.
                if path and (self._how.in_place or self._run.is_in_a_folder(path)):
                    backup = backed_up(path)
        except FileError:
            if backup:
                backup.unlink()  # the input is as it was
            raise
        if backup and path and not self._how.in_place and filecmp.cmp(backup, path, shallow=False):
            backup.unlink()
        elif backup:
            self.notes.append(BACKUP.fill(file=backup))

    @property
    def written(self) -> int:
        return self.batch.counts["written"]

    def write(self, edit: Edit[T]) -> Iterator[T]:
        """Write every record, and give each block's extra result in order."""
        task = _Writing(edit, self._how.changed_only)
        with closing(self.batch.each(task, self.writer_of)) as files:
            yield from self.write_files(files)
        self._run.exports.close()

    def writer_of(self, number: int, source: Source) -> Writer:
        """The writer for an input of the batch. The first decides for all."""
        if self._writer:
            return self._writer
        how = self._how
        named = None if how.in_place or self._share else self._path
        if named and named.suffix.lower() in _NO_RECORDS and not how.to:
            raise ConfigError(_WRONG_EXTENSION.fill(file=named))
        if (
            how.faithful
            and named
            and named.suffixes[-1:] == Path(source.name).suffixes[-1:] != [".gz"]
        ):
            named = None  # the user's own extension for this format, whatever others mean by it
        self._writer = self._new_writer(source, named, sole=len(self._exports.found) == 1)
        if is_terminal(self._output) and self._writer.layout.format == "iso2709":
            raise ConfigError(_NOT_FOR_A_SCREEN)
        return self._writer

    def write_files(self, files: Iterator[Input[Written[T]]]) -> Iterator[T]:
        """Write these inputs of the batch, each in its turn."""
        self.batch.on_error = self._reject
        before, path = self.written, self._path
        yield from self._write_all(files)
        if self.written == before and not self._how.changed_only and path and path.is_file():
            raise FileError(_NOTHING_WRITTEN.fill(file=path))
        if not self._has_rejects and path and _rejects_of(path).is_file():
            self.notes.append(_STALE_REJECTS.fill(file=_rejects_of(path)))

    def _write_all(self, files: Iterator[Input[Written[T]]]) -> Iterator[T]:
        """Write the records of these inputs as one file."""
        opened: tuple[Writer, RecordFile | FramedFile] | None = None
        pages: set[str | None] = set()
        for file in files:
            if source := file.source:
                self._source = source.layout
                pages.add(source.layout.encoding)
                opened = opened or self._file_on(self._open(source), file.plan, source)
            left = LeftBehind()
            for runs, lost, extra in file.results:
                if opened:
                    opened[1].add(*runs)
                left = left.plus(lost)
                yield extra
            if left.places:
                self.notes.append(_LEFT_BEHIND.fill(file=file.name, **left._asdict()))
        if not opened:
            return
        writer, records = opened
        records.finish()
        if self._rejects:
            self._rejects.finish()
        if len(pages - {None}) > 1 and writer.layout.format == "iso2709" and not writer.recode:
            self.notes.append(_MIXED_PAGES.fill(file=self._path or "-"))

    def _new_writer(self, source: Source, named: Path | None, *, sole: bool) -> Writer:
        how = self._how
        asked = (source.layout, named, how.to, how.to_encoding)
        return writer_for(*asked, faithful=how.faithful, sole=sole and not how.changed_only)

    def _open(self, source: Source) -> BinaryIO:
        is_named_so = bool(self._path and self._path.suffix.lower() == ".gz")
        packed = source.gzipped if self._how.in_place or self._share else is_named_so
        return self._files.enter_context(compressing(self._stream(), packed))

    def _stream(self) -> BinaryIO:
        if self._path and (self._how.in_place or self._share):
            waiting = self._share.waiting if self._share else None
            return self._files.enter_context(safe_output(self._path, waiting))
        return self._files.enter_context(self._run.opened(self._output))

    def _file_on(
        self, stream: BinaryIO, writer: Writer, source: Source
    ) -> tuple[Writer, RecordFile | FramedFile]:
        if not writer.keeps_frame:
            return writer, RecordFile(stream, writer.layout)
        same_encoding = writer.layout.encoding == source.layout.encoding
        return writer, FramedFile(stream, writer.layout, source.mark if same_encoding else b"")

    def _reject(self, error: RusmarcError) -> None:
        self._run.tell(error)
        path = self._path
        if not path or (path.exists() and not path.is_file()):
            return  # nothing can lie beside a stream
        if not isinstance(error, RecordError) or not error.data:
            return
        if not self._rejects:
            self._rejects = RecordFile(self._rejects_stream(path), self._source)
        self._rejects.add(joined([error.data], self._source))

    def _rejects_stream(self, output: Path) -> BinaryIO:
        # Those of an earlier run in place may be the only copy but for a backup.
        path = unused(_rejects_of(output)) if self._how.in_place else _rejects_of(output)
        self.notes.append(_REJECTS.fill(file=path))
        self._has_rejects = True
        if self._share:
            self._run.refuse_input(path)
            return self._reject_files.enter_context(safe_output(path, self._share.waiting))
        return self._reject_files.enter_context(self._run.opened(path))


def _rejects_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.rejects")


@dataclass
class _Writing(Generic[T]):
    edit: Edit[T]
    changed_only: bool

    def __call__(self, records: Records, block_log: BlockLog) -> Written[T]:
        writer: Writer = block_log.plan
        every: dict[int, Record] = {}
        remembered = ((at, every.setdefault(at, record)) for at, record in records)
        edited, result = self.edit(remembered, block_log)
        every.update(remembered)
        originals = {position: every[position] for position in edited}
        every.update(edited)
        if self.changed_only:
            every = dict(edited)
            _pass_on_marc21({}, block_log)
            block_log.notes[MARC21_SKIPPED], block_log.passed_on = block_log.passed_on, 0
        elif writer.faithful and not writer.recode:
            _pass_on_marc21(every, block_log)
        written, rejected = {}, set()
        bytes_of, notes = writer.bytes_of, block_log.notes
        for position in sorted(every):
            block_log.position = position
            try:
                written[position] = bytes_of(every[position], notes)
            except UnwritableError as error:
                if error.cause == NOT_RUSMARC:
                    raise FileError(_IN_FILE.fill(file=block_log.file, what=NOT_RUSMARC)) from None
                if position in originals and not self.changed_only:
                    with suppress(UnwritableError):  # it may be only the fix that cannot be written
                        written[position] = bytes_of(originals[position], notes)
                fault = error.detached()
                if position in written:
                    fault = left_as_it_was(error, block_log.file, position, error.id)
                block_log.errors.append(fault)
                rejected.add(position)
        block_log.counts["written"] += len(written)
        block, layout = cast(Block, block_log.block), writer.layout
        if writer.keeps_frame:
            runs, lost = in_frame(block, written, layout, block_log.errors), LeftBehind()
        elif self.changed_only:
            runs, lost = [joined(written.values(), layout)], LeftBehind()
        else:
            runs, lost = [joined(written.values(), layout)], left_behind(block, layout.head)
        block_log.has_frame = any(runs) or bool(lost.places)
        block_log.errors.sort(key=partial(_offset, block))
        return runs, lost, result(rejected)


def _offset(block: Block, error: RecordError) -> int:
    if error.offset is not None:
        return error.offset
    return block.offset + block.spans[(error.position or block.first) - block.first][0]


def _pass_on_marc21(records: dict[int, Record], block_log: BlockLog) -> None:
    foreign = {
        e.position or 0: Record.of(e.record) for e in block_log.errors if isinstance(e, Marc21Error)
    }
    block_log.errors = [error for error in block_log.errors if not isinstance(error, Marc21Error)]
    block_log.passed_on = len(foreign)
    records.update(foreign)
