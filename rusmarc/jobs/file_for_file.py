"""How `convert` and `fix` write each input to a file of its own: in a folder, or in place."""

import filecmp
import os
import pickle
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, islice, takewhile
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any, Self, TypeVar, cast

from rusmarc.jobs.archive_output import ArchiveOutput
from rusmarc.jobs.batch import Input
from rusmarc.jobs.output_names import names_in_format
from rusmarc.jobs.record_output import BACKUP, How, RecordOutput, Share, Written
from rusmarc.jobs.run import Run, path_of
from rusmarc.messages import ConfigError, FileError, Message
from rusmarc.records.exports import Exports, Holder
from rusmarc.records.folders import original_of, real_path
from rusmarc.records.input_file import Packed, name_of
from rusmarc.records.reading import Source
from rusmarc.records.safe_files import Finished, backed_up, writing_errors
from rusmarc.records.writing import Writer

T = TypeVar("T")

_IN_MEMORY = 8 * 2**20
_NEEDS_FILES = Message(
    "{file} is no file on a disk, so it can be written neither in place nor to a folder. "
    "Use -o FILE.",
    "{file} — не файл на диске, поэтому его нельзя сохранить ни на прежнее место, ни в папку. "
    "Укажите -o ФАЙЛ.",
)
_SAME_FOLDER = Message(
    "{file} is also an input of this run. Name another folder, or use --in-place.",
    "Папка {file} указана и как входная. Укажите другую папку или параметр --in-place.",
)
_ONE_OUTPUT = Message(
    "{first} and {second} would both be written to {file}. Give the folder that holds them both, "
    "or give them one at a time.",
    "Файлы {first} и {second} нельзя сохранить под одним именем {file}. Укажите их общую папку "
    "или обработайте их по одному.",
)
_AMONG_INPUTS = Message(
    "{file} would lie among the inputs, where the next run would read it. Name another folder.",
    "Файл {file} окажется среди входных и будет прочитан при следующем запуске. Укажите другую "
    "папку.",
)
_CHANGED = Message(
    "{file}: the file was changed during the run, and is left as it is.",
    "{file}: файл изменился во время работы и не был заменен.",
)
_NOT_READ = Message(
    "{file} is a backup or the rejects of another input, and was not read.",
    "{file} — резервная копия или пропущенные записи другого входного файла; файл пропущен.",
)
_STALE = Message("{file} is from an earlier run.", "Файл {file} остался от предыдущего запуска.")
_IN_FOLDER = Message(
    "Files written to {folder}: {count}.", "Сохранено файлов в папке {folder}: {count}."
)
_IN_PLACE = Message(
    "Files replaced: {count}. With nothing to change: {same}.",
    "Заменено файлов: {count}. Не потребовали изменений: {same}.",
)


@dataclass
class _Target:
    """One file to write, and the inputs that go into it."""

    holder: Holder
    path: Path
    output: RecordOutput
    waiting: list[Finished]  # its rejects, if any, and then itself
    was: tuple[int, ...]  # see `_state`
    files: list[Input[Any]] = field(default_factory=list)


class FileForFileOutput(RecordOutput):
    """A file that fails is left out whole. The others take their places as the `with` block ends,
    so a run that is stopped changes nothing.
    """

    def __init__(self, run: Run, folder: Path | None, how: How) -> None:
        self._run, self._folder, self._how = run, folder, how
        self._path = None
        self._made: list[Path] = []  # folders
        self.notes = []
        if folder and real_path(folder) in map(real_path, run.folders):
            raise ConfigError(_SAME_FOLDER.fill(file=folder))
        run.exports.holders[:] = self._each_once(run.exports.holders)
        self.batch = run.batch()
        self._targets = [self._target(holder, path) for holder, path in self._paths()]
        self._of_input = [target for target in self._targets for _ in target.holder.exports]

    def __enter__(self) -> Self:
        if self._folder:
            self._make(self._folder)  # now, for a log may be meant to lie in it
        return self

    def __exit__(self, kind: type[BaseException] | None, *rest: Any) -> None:
        try:
            if not kind:
                self._put_in_place()
        finally:
            for target in self._targets:
                _discard(target)
            for folder in reversed(self._made):
                if kind or not self._folder or not self._folder.is_relative_to(folder):
                    with suppress(OSError):
                        folder.rmdir()  # only if it is empty

    def writer_of(self, number: int, source: Source) -> Writer:
        return self._of_input[number].output.writer_of(number, source)

    def write_files(self, files: Iterator[Input[Written[T]]]) -> Iterator[T]:
        for first in files:
            target = self._of_input[first.number]
            own = _noted(chain([first], islice(files, len(target.holder.exports) - 1)), target)
            # What was changed in a file goes to the log only once that file is whole.
            with SpooledTemporaryFile(_IN_MEMORY) as held:
                blocks = 0
                try:
                    if first.source or target.holder.archive:
                        self._make(target.path.parent)
                    with target.output:
                        for extra in target.output.write_files(own):
                            pickle.dump(extra, held)
                            blocks += 1
                        if all(file.error for file in target.files):
                            raise cast(FileError, first.error)
                except FileError as error:
                    self._give_up(target, error, own)
                    continue
                held.seek(0)
                for _ in range(blocks):
                    yield pickle.load(held)

    def _each_once(self, holders: list[Holder]) -> list[Holder]:
        """Less a file that is named twice, and the backups and rejects that a `*` brings along."""
        named = {Path(name_of(holder.source)) for holder in holders}
        kept: dict[Path, Holder] = {}
        for holder in holders:
            path = Path(name_of(holder.source))
            if original_of(path) in named:
                self._run.notes.append(_NOT_READ.fill(file=path))
            elif not isinstance(holder.source, Packed) and (
                not path_of(holder.source) or (path.exists() and not path.is_file())
            ):
                raise ConfigError(_NEEDS_FILES.fill(file=path))
            else:
                kept.setdefault(real_path(path), holder)
        return list(kept.values())

    def _paths(self) -> Iterator[tuple[Holder, Path]]:
        holders, folder = self._run.exports.holders, self._folder
        if not folder:
            yield from ((holder, Path(name_of(holder.source))) for holder in holders)
            return
        # An archive that was named stands for its exports. One in a folder stays an archive.
        holders = [
            part
            for holder in holders
            for part in (
                [Holder(export.source, export.relative, [export]) for export in holder.exports]
                if holder.archive and holder.is_named
                else [holder]
            )
        ]
        zipped = [holder.relative for holder in holders if holder.archive]
        plain = [holder.relative for holder in holders if not holder.archive]
        renamed = dict(zip(plain, names_in_format(plain, self._how.to, zipped), strict=True))
        inputs = [real_path(given) for given in self._run.folders]
        around = [given for given in inputs if given.is_relative_to(real_path(folder))]
        taken: dict[Path, str] = {}
        for holder in holders:
            path, name = folder / renamed.get(holder.relative, holder.relative), holder.source
            if holder.relative.name:  # or else it is a folder with nothing to read
                real = real_path(path)
                if real in taken:
                    both = {"first": taken[real], "second": name_of(name)}
                    raise ConfigError(_ONE_OUTPUT.fill(file=path, **both))
                taken[real] = name_of(name)
                self._run.reserve(path)
                if any(real.is_relative_to(given) for given in around):
                    raise ConfigError(_AMONG_INPUTS.fill(file=path))
            yield holder, path

    def _target(self, holder: Holder, path: Path) -> _Target:
        share = Share(self.batch, Exports([holder]), [])
        kind = ArchiveOutput if holder.archive else RecordOutput
        output = kind(self._run, path, self._how, share)
        return _Target(holder, path, output, share.waiting, _state(path))

    def _make(self, folder: Path) -> None:
        with writing_errors(folder):
            missing = takewhile(lambda path: not path.exists(), (folder, *folder.parents))
            self._made += reversed(list(missing))
            folder.mkdir(parents=True, exist_ok=True)

    def _give_up(self, target: _Target, error: FileError, rest: Iterator[Input[Any]]) -> None:
        _discard(target)
        for file in chain(list(target.files), rest):
            self.batch.give_up(file, error)
        if self._folder and os.path.isfile(target.path):  # noqa: PTH113 (it raises nothing)
            self.notes.append(_STALE.fill(file=target.path))

    def _put_in_place(self) -> None:
        self.batch.on_error = self._run.tell
        placed: dict[tuple[int, ...], str] = {}
        same = 0
        for target in (target for target in self._targets if target.waiting):
            try:
                if self._is_needless(target):
                    same += 1
                else:
                    self._place(target, placed)
            except FileError as error:
                self._give_up(target, error, iter(()))
        self.batch.raise_if_all_failed()
        totals = _IN_FOLDER if self._folder else _IN_PLACE
        self.notes.append(totals.fill(folder=self._folder, count=len(placed), same=same))

    def _is_needless(self, target: _Target) -> bool:
        """Whether it would be the same file again, or an empty one in an empty place."""
        if len(target.waiting) > 1:
            return False
        if self._how.changed_only:
            written = (self.batch.files[file.number].counts["written"] for file in target.files)
            return not target.was and not any(written)
        with writing_errors(target.path):
            new = target.waiting[0].temporary
            return self._how.in_place and filecmp.cmp(target.path, new, shallow=False)

    def _place(self, target: _Target, placed: dict[tuple[int, ...], str]) -> None:
        path, name, backup = target.path, name_of(target.holder.source), None
        # Two names may be one file, as on a disk that ignores case.
        if _state(path) != target.was and (first := placed.get(_state(path))):
            raise FileError(_ONE_OUTPUT.fill(file=path, first=first, second=name))
        if self._how.in_place:
            if _state(path) != target.was:
                raise FileError(_CHANGED.fill(file=path))
            with writing_errors(path):
                backup = backed_up(path)
        try:
            for finished in target.waiting:
                finished.put_in_place()
                if not backup or finished.path != path:
                    self._run.written.append(finished.path)
        except FileError:
            if backup:
                backup.unlink()  # the input is as it was
            raise
        placed[_state(path)] = name
        self.notes += target.output.notes
        if backup:
            self.notes.append(BACKUP.fill(file=backup))
        summaries = self.batch.files
        for file in (file for file in target.files if not file.error):
            summaries[file.number] = replace(summaries[file.number], output=path)


def _noted(files: Iterator[Input[T]], target: _Target) -> Iterator[Input[T]]:
    for file in files:
        target.files.append(file)
        yield file


def _discard(target: _Target) -> None:
    while target.waiting:
        target.waiting.pop().discard()


def _state(path: Path) -> tuple[int, ...]:
    """Which file has this name, its size and its time; nothing if there is none."""
    with suppress(OSError):
        status = path.stat()
        return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns
    return ()
