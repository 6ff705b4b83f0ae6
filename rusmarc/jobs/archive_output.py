"""How `convert` and `fix` write a ZIP archive: export for export, and all else as it was."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, BinaryIO, TypeVar, cast

from rusmarc.jobs.batch import Input
from rusmarc.jobs.output_names import names_in_format
from rusmarc.jobs.record_output import RecordOutput, Written
from rusmarc.messages import ConfigError, Message
from rusmarc.records.exports import Export
from rusmarc.records.reading import Source
from rusmarc.records.writing import Writer, compressing

if TYPE_CHECKING:
    from rusmarc.records.archives import NewArchive

T = TypeVar("T")

_SAME_NAME = Message(
    "Two files would have the name {name} in the archive. Give the inputs one at a time.",
    "В архиве совпадают имена двух файлов: {name}. Укажите входные файлы по одному.",
)
_KEPT = Message(
    "{file} is copied to the archive as it was.", "Файл {file} перенесен в архив без изменений."
)


class ArchiveOutput(RecordOutput):
    """Its rejects are an archive too, under the names of the exports that they came from."""

    def writer_of(self, number: int, source: Source) -> Writer:
        return self._new_writer(source, None, sole=True)

    def _write_all(self, files: Iterator[Input[Written[T]]]) -> Iterator[T]:
        from rusmarc.records.archives import NewArchive

        exports, archives = self._exports.found, self._exports.archives
        read = {export.member for export in exports}
        others = [member for old in archives for member in old.members if member not in read]
        names = self._names([member.relative for member in others if not member.info.is_dir()])
        self._archive_of_rejects: NewArchive | None = None
        with closing(
            NewArchive(self._stream(), archives[0].comment if archives else b"")
        ) as archive:
            for member in () if self._how.changed_only else others:
                archive.keep(member)
            for file, export, name in zip(files, exports, names, strict=True):
                yield from self._write_export(file, export, name, archive)
            archive.sort_like([member for old in archives for member in old.members])

    def _write_export(
        self, file: Input[Written[T]], export: Export, name: str, archive: "NewArchive"
    ) -> Iterator[T]:
        from tempfile import TemporaryFile

        before, self._rejects = self.written, None
        with TemporaryFile() as content, TemporaryFile() as rejects:
            self._content, self._rejected = cast(BinaryIO, content), cast(BinaryIO, rejects)
            with ExitStack() as self._packing:
                yield from super()._write_all(iter([file]))
            if not file.error and self.written > before:
                archive.add(name, content, export.member)
            elif export.member and not self._how.changed_only:
                self.batch.take_back(file)
                archive.keep(export.member)
                self.notes.append(_KEPT.fill(file=export.member.packed.name))
                return
            elif file.error:
                self.batch.take_back(file)
            if self._rejects and self._path:
                self._rejects_archive(self._path).add(str(export.relative), rejects)

    def _names(self, others: list[PurePosixPath]) -> list[str]:
        """Each export's name in the archive."""
        exports = self._exports.found
        old = [export.relative for export in exports]
        name, count = Counter([*old, *others]).most_common(1)[0]
        if len(self._exports.holders) > 1 and count > 1:
            raise ConfigError(_SAME_NAME.fill(name=name))
        return [
            export.member.name if export.member and new == export.relative else str(new)
            for export, new in zip(exports, names_in_format(old, self._how.to, others), strict=True)
        ]

    def _open(self, source: Source) -> BinaryIO:
        return self._packing.enter_context(compressing(self._content, source.gzipped))

    def _rejects_stream(self, output: Path) -> BinaryIO:
        return self._rejected

    def _rejects_archive(self, output: Path) -> "NewArchive":
        from rusmarc.records.archives import NewArchive

        if not self._archive_of_rejects:
            archive = NewArchive(super()._rejects_stream(output))
            self._archive_of_rejects = self._reject_files.enter_context(closing(archive))
        return self._archive_of_rejects
