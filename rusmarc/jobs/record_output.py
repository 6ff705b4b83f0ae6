"""How `convert` and `fix` write records.

A command's step runs in a worker on each block, so it must pickle. It gives the edited records by
position, and a function that makes its own result from the positions that could not be written.
Every other record is written as it came, authority and MARC 21 ones too.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from rusmarc.cli import options
from rusmarc.cli.run import Run
from rusmarc.jobs.batch import BlockLog, Records
from rusmarc.messages import ConfigError, FileError, Message, RusmarcError
from rusmarc.records.errors import Marc21Error, RecordError, UnwritableError
from rusmarc.records.layout import Layout
from rusmarc.records.reading import Source
from rusmarc.records.record import Record
from rusmarc.records.record_bytes import NOT_RUSMARC, Writer
from rusmarc.records.safe_files import backed_up, safe_output, unused
from rusmarc.records.writing import OUTPUT_FORMATS, RecordFile, compressing, joined, writer_for

T = TypeVar("T")
Step = Callable[[Records, BlockLog], tuple[Mapping[int, Record], Callable[[set[int]], T]]]

PARAMETERS = (
    options.option(
        "-o --output",
        "Write the records to this file; its extension picks the format. - is standard output.",
        "Сохранить записи в этот файл; формат определяется расширением. «-» — стандартный вывод.",
        type=options.PATH,
        metavar="FILE",
    ),
    options.flag(
        "--in-place",
        "Replace the input, keeping the old file as FILE.bak.",
        "Заменить входной файл, сохранив прежний как FILE.bak.",
    ),
    options.choice(
        "--to",
        OUTPUT_FORMATS,
        "The format to write. Default: by the extension, or else the input's.",
        "Формат результата. По умолчанию по расширению, иначе как у входного файла.",
    ),
    options.option(
        "--to-encoding",
        "utf-8, cp1251, cp866 or koi8-r. Default: the input's, or utf-8 for a new format.",
        "utf-8, cp1251, cp866 или koi8-r. По умолчанию как у входного файла, а при смене "
        "формата — utf-8.",
        metavar="NAME",
    ),
)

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
_NO_RECORDS = (".xlsx", ".xls", ".ods", ".csv", ".html", ".htm")
_WRONG_EXTENSION = Message(
    "{file}: records are not written under this extension. Use .iso, .mrc, .xml, .json or .txt, "
    "or add --to.",
    "{file}: записи не сохраняются с таким расширением. Укажите .iso, .mrc, .xml, .json или .txt "
    "либо добавьте --to.",
)
_BACKUP = Message("The old file is kept as {file}.", "Прежний файл сохранен как {file}.")


class RecordOutput:
    """A run that writes records. A `faithful` one keeps the input's dialect, and its damage."""

    def __init__(self, run: Run, *, faithful: bool = True) -> None:
        if bool(run["output"]) == bool(run["in_place"]):
            raise ConfigError(_WHERE_TO)
        self._path: Path = run["output"] or Path(run["files"][0])
        if run["in_place"] and (len(run["files"]) > 1 or not self._path.is_file()):
            raise ConfigError(_ONE_FILE)
        self._run = run
        self._faithful = faithful
        self._files = ExitStack()
        self._reject_files = ExitStack()
        self._source = Layout("iso2709")
        self._rejects: RecordFile | None = None
        self._messages: list[Message] = []
        self.batch = run.batch(self._reject)

    @property
    def written(self) -> int:
        return self.batch.counts["written"]

    def write(self, step: Step[T]) -> Iterator[T]:
        """Write every record, and give each block's extra result in order."""
        run, path = self._run, self._path
        opened: list[tuple[Writer, RecordFile]] = []
        pages: set[str | None] = set()

        def task_for(source: Source) -> _Writing[T]:
            self._source = source.layout
            pages.add(source.layout.encoding)
            if not opened:
                opened.append(self._open(source))
            return _Writing(step, opened[0][0])

        # The rejects are put in place first: the output is no good without them.
        with self._files, self._reject_files:
            for data, extra in self.batch.run_each(task_for):
                opened[0][1].add(data)
                yield extra
            if not self.written and path.is_file():
                raise FileError(_NOTHING_WRITTEN.fill(file=path))
            opened[0][1].finish()
            if self._rejects:
                self._rejects.finish()
            elif (stale := path.with_name(f"{path.name}.rejects")).is_file():
                self._messages.append(_STALE_REJECTS.fill(file=stale))
            writer = opened[0][0]
            if len(pages - {None}) > 1 and writer.layout.format == "iso2709" and not writer.recode:
                self._messages.append(_MIXED_PAGES.fill(file=path))
            if run["in_place"]:
                self._messages.append(_BACKUP.fill(file=backed_up(path)))

    def finish(self, summary: Message) -> int:
        """Print the closing summary, and give the status that reading and writing earned."""
        status = self._run.finish(self.batch, summary)
        for message in self._messages:
            self._run.console.note(message)
        return status

    def _open(self, source: Source) -> tuple[Writer, RecordFile]:
        run, path = self._run, self._path
        named: Path | None = run["output"]
        if named and named.suffix.lower() in _NO_RECORDS and not run["to"]:
            raise ConfigError(_WRONG_EXTENSION.fill(file=named))
        if (
            self._faithful
            and named
            and named.suffixes[-1:] == Path(source.name).suffixes[-1:] != [".gz"]
        ):
            named = None  # the user's own extension for this format, whatever others mean by it
        how = (source.layout, named, run["to"], run["to_encoding"])
        writer = writer_for(*how, faithful=self._faithful, sole=len(run["files"]) == 1)
        if str(path) == "-" and sys.stdout.isatty() and writer.layout.format == "iso2709":
            raise ConfigError(_NOT_FOR_A_SCREEN)
        stream = self._files.enter_context(
            safe_output(path) if run["in_place"] else run.output(path)
        )
        packed = source.gzipped if run["in_place"] else path.suffix.lower() == ".gz"
        stream = self._files.enter_context(compressing(stream, packed))
        return writer, RecordFile(stream, writer.layout)

    def _reject(self, error: RusmarcError) -> None:
        path = self._path
        is_stream = str(path) == "-" or (path.exists() and not path.is_file())
        if not isinstance(error, RecordError) or not error.data or is_stream:
            return
        if not self._rejects:
            path = path.with_name(f"{path.name}.rejects")
            # Those of an earlier run in place may be the only copy but for a backup.
            path = unused(path) if self._run["in_place"] else path
            stream = self._reject_files.enter_context(self._run.output(path))
            self._rejects = RecordFile(stream, self._source)
            self._messages.append(_REJECTS.fill(file=path))
        self._rejects.add(joined([error.data], self._source))


@dataclass
class _Writing(Generic[T]):
    step: Step[T]
    writer: Writer

    def __call__(self, records: Records, block_log: BlockLog) -> tuple[bytes, T]:
        every: dict[int, Record] = {}
        remembered = ((at, every.setdefault(at, record)) for at, record in records)
        edited, result = self.step(remembered, block_log)
        every.update(remembered)
        every.update(edited)
        if self.writer.faithful and not self.writer.recode:
            _pass_on_marc21(every, block_log)
        written, rejected = [], set()
        for position in sorted(every):
            block_log.position = position
            try:
                written.append(self.writer.bytes_of(every[position], block_log.notes))
            except UnwritableError as error:
                if error.cause == NOT_RUSMARC:
                    raise FileError(_IN_FILE.fill(file=block_log.file, what=NOT_RUSMARC)) from None
                block_log.errors.append(error.detached())
                rejected.add(position)
        block_log.errors.sort(key=lambda error: error.position or 0)
        block_log.counts["written"] += len(written)
        return joined(written, self.writer.layout), result(rejected)


def _pass_on_marc21(records: dict[int, Record], block_log: BlockLog) -> None:
    foreign = {e.position or 0: e.record for e in block_log.errors if isinstance(e, Marc21Error)}
    block_log.errors = [error for error in block_log.errors if not isinstance(error, Marc21Error)]
    block_log.passed_on = len(foreign)
    records.update(foreign)
