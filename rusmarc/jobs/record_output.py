"""How `convert` and `fix` write records.

A job's edit runs in a worker on each block, so it must pickle. It gives the edited records by
position, and a function that makes its own result from the positions that could not be written.
Every other record is written as it came, authority and MARC 21 ones too.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, Generic, Self, TypeVar, cast

from rusmarc.jobs.batch import BlockLog, Records
from rusmarc.jobs.run import Output, Run, path_of
from rusmarc.messages import ConfigError, FileError, Message, RusmarcError
from rusmarc.records.errors import Marc21Error, RecordError, UnwritableError
from rusmarc.records.frame import LeftBehind, in_frame, left_behind
from rusmarc.records.layout import FileLayout
from rusmarc.records.reading import Block, Source
from rusmarc.records.record import Record
from rusmarc.records.safe_files import backed_up, safe_output, unused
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

T = TypeVar("T")
Edit = Callable[[Records, BlockLog], tuple[Mapping[int, Record], Callable[[set[int]], T]]]

_WHERE_TO = Message(
    "Say where the records go: either -o FILE (- for standard output) or --in-place.",
    "Укажите, куда сохранить записи: либо -o ФАЙЛ («-» — стандартный вывод), либо --in-place.",
)
_ONE_FILE = Message(
    "--in-place needs exactly one input, and that an ordinary file.",
    "Для --in-place нужен ровно один входной файл, причем обычный файл на диске.",
)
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
    "Пропущенных записей нет. Файл {file} остался от прежнего запуска.",
)
_NOTHING_WRITTEN = Message(
    "No record could be written, so {file} is left as it was.",
    "Не удалось сохранить ни одной записи, поэтому файл {file} оставлен как был.",
)
_MIXED_PAGES = Message(
    "The inputs are in different encodings, which their records may keep in {file}. Add "
    "--to-encoding to make them one.",
    "У входных файлов разные кодировки, и записи в {file} могли их сохранить. Чтобы кодировка была "
    "одна, добавьте --to-encoding.",
)
_NO_RECORDS = (".xlsx", ".xls", ".ods", ".csv", ".html", ".htm", ".gbl")
_WRONG_EXTENSION = Message(
    "{file}: records are not written under this extension. Use .iso, .mrc, .xml, .json or .txt, "
    "or add --to.",
    "{file}: записи не сохраняются с таким расширением. Укажите .iso, .mrc, .xml, .json или .txt "
    "либо добавьте --to.",
)
_LEFT_BEHIND = Message(
    "{file}: what stands around the records was left behind. Places: {places}; the first, at byte "
    "{offset}: “{excerpt}”.",
    "{file}: текст вне записей не перенесен. Таких мест: {places}; первое, байт {offset}: "
    "«{excerpt}».",
)
_BACKUP = Message("The old file is kept as {file}.", "Прежний файл сохранен как {file}.")


class RecordOutput:
    """The records that a run writes. They are put in place only as the `with` block ends, so
    whatever else fails in that block, a log for one, leaves the old file as it was.

    A `faithful` output keeps the input's dialect, and its damage. With one input and the same
    format, it also keeps all that stands around the records.
    """

    def __init__(
        self,
        run: Run,
        output: Output | None,
        in_place: bool,
        to: str | None,
        to_encoding: str | None,
        *,
        faithful: bool = True,
    ) -> None:
        if (output is not None) == in_place:
            raise ConfigError(_WHERE_TO)
        if output is None:
            output = path_of(run.given[0]) if len(run.given) == 1 else None
            if not output or not output.is_file():
                raise ConfigError(_ONE_FILE)
        self._run, self._output, self._path = run, output, path_of(output)
        self._in_place, self._faithful = in_place, faithful
        self._to, self._to_encoding = to, to_encoding
        self._files, self._reject_files = ExitStack(), ExitStack()
        self._source = FileLayout("iso2709")
        self._rejects: RecordFile | None = None
        self._has_rejects = False
        self.notes: list[Message] = []
        self.batch = run.batch()
        self.batch.on_error = self._reject

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *rest: Any) -> None:
        if kind:
            self._files.push(self._reject_files)
            self._files.__exit__(kind, *rest)
            return
        backup = None
        try:
            # The rejects are put in place first: the output is no good without them.
            with self._files, self._reject_files:
                backup = backed_up(self._path) if self._path and self._in_place else None
        except FileError:
            if backup:
                backup.unlink()  # the input is as it was
            raise
        if backup:
            self.notes.append(_BACKUP.fill(file=backup))

    @property
    def written(self) -> int:
        return self.batch.counts["written"]

    def write(self, edit: Edit[T]) -> Iterator[T]:
        """Write every record, and give each block's extra result in order."""
        yield from self._write_all(edit)
        self._run.exports.close()
        path = self._path
        if not self.written and path and path.is_file():
            raise FileError(_NOTHING_WRITTEN.fill(file=path))
        if not self._has_rejects and path and _rejects_of(path).is_file():
            self.notes.append(_STALE_REJECTS.fill(file=_rejects_of(path)))

    def _write_all(self, edit: Edit[T]) -> Iterator[T]:
        """Write the records of the batch's inputs as one file."""
        path = self._path
        opened: list[tuple[Writer, RecordFile | FramedFile]] = []
        left: dict[str, LeftBehind] = {}
        pages: set[str | None] = set()

        def task_for(source: Source) -> _Writing[T]:
            self._source = source.layout
            left[source.name] = left.pop(source.name, LeftBehind())  # the last is at hand
            pages.add(source.layout.encoding)
            if not opened:
                opened.append(self._open(source))
            return _Writing(edit, opened[0][0])

        for runs, lost, extra in self.batch.run_each(task_for):
            opened[0][1].add(*runs)
            name = next(reversed(left))
            left[name] = left[name].plus(lost)
            yield extra
        for name, lost in left.items():
            if lost.places:
                self.notes.append(_LEFT_BEHIND.fill(file=name, **lost._asdict()))
        if not opened:
            return
        writer, file = opened[0]
        file.finish()
        if self._rejects:
            self._rejects.finish()
        if len(pages - {None}) > 1 and writer.layout.format == "iso2709" and not writer.recode:
            self.notes.append(_MIXED_PAGES.fill(file=path or "-"))

    def _open(self, source: Source) -> tuple[Writer, RecordFile | FramedFile]:
        run, path = self._run, self._path
        named = None if self._in_place else path
        if named and named.suffix.lower() in _NO_RECORDS and not self._to:
            raise ConfigError(_WRONG_EXTENSION.fill(file=named))
        if (
            self._faithful
            and named
            and named.suffixes[-1:] == Path(source.name).suffixes[-1:] != [".gz"]
        ):
            named = None  # the user's own extension for this format, whatever others mean by it
        how = (source.layout, named, self._to, self._to_encoding)
        writer = writer_for(*how, faithful=self._faithful, sole=len(run.inputs) == 1)
        if is_terminal(self._output) and writer.layout.format == "iso2709":
            raise ConfigError(_NOT_FOR_A_SCREEN)
        packed = source.gzipped if self._in_place else bool(path and path.suffix.lower() == ".gz")
        stream = self._files.enter_context(compressing(self._stream(), packed))
        return self._file_on(stream, writer, source)

    def _stream(self) -> BinaryIO:
        path = self._path
        return self._files.enter_context(
            safe_output(path) if path and self._in_place else self._run.opened(self._output)
        )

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
        path = unused(_rejects_of(output)) if self._in_place else _rejects_of(output)
        self.notes.append(_REJECTS.fill(file=path))
        self._has_rejects = True
        return self._reject_files.enter_context(self._run.opened(path))


def _rejects_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.rejects")


@dataclass
class _Writing(Generic[T]):
    edit: Edit[T]
    writer: Writer

    def __call__(self, records: Records, block_log: BlockLog) -> tuple[list[bytes], LeftBehind, T]:
        every: dict[int, Record] = {}
        remembered = ((at, every.setdefault(at, record)) for at, record in records)
        edited, result = self.edit(remembered, block_log)
        every.update(remembered)
        every.update(edited)
        if self.writer.faithful and not self.writer.recode:
            _pass_on_marc21(every, block_log)
        written, rejected = {}, set()
        for position in sorted(every):
            block_log.position = position
            try:
                written[position] = self.writer.bytes_of(every[position], block_log.notes)
            except UnwritableError as error:
                if error.cause == NOT_RUSMARC:
                    raise FileError(_IN_FILE.fill(file=block_log.file, what=NOT_RUSMARC)) from None
                block_log.errors.append(error.detached())
                rejected.add(position)
        block_log.counts["written"] += len(written)
        block, layout = cast(Block, block_log.block), self.writer.layout
        if self.writer.keeps_frame:
            runs, lost = in_frame(block, written, layout, block_log.errors), LeftBehind()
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
