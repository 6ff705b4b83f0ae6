"""How `convert` and `fix` write a ZIP archive: export for export, and all else as it was."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, BinaryIO, TypeVar, cast

from rusmarc.jobs.record_output import Edit, RecordOutput
from rusmarc.jobs.run import Output, Run, path_of
from rusmarc.messages import ConfigError, FileError, Message, RusmarcError
from rusmarc.records.exports import Export
from rusmarc.records.formats.table import (
    OUTPUT_FORMATS,
    check_format,
    extensions_of,
    with_extension,
)
from rusmarc.records.reading import Source
from rusmarc.records.writing import FramedFile, RecordFile, Writer, compressing, writer_for
from rusmarc.reports.terminal import is_terminal

if TYPE_CHECKING:
    from rusmarc.records.archives import NewArchive

T = TypeVar("T")

_SAME_NAME = Message(
    "Two files would have the name {name} in the archive. Give the inputs one at a time.",
    "Два файла получили бы в архиве одно имя {name}. Укажите входные файлы по одному.",
)
_KEPT = Message(
    "{file} is copied to the archive as it was.", "Файл {file} перенесен в архив без изменений."
)


def output_for(
    run: Run,
    output: Output | None,
    in_place: bool,
    to: str | None,
    to_encoding: str | None,
    *,
    faithful: bool = True,
) -> RecordOutput:
    """One file of records, or an archive: if the name asks for one, or one is to keep its shape."""
    path = path_of(output)
    suffix = path.suffix.lower() if path else ""
    is_plain = with_extension(suffix) or suffix == ".gz" or to or is_terminal(output)
    stays = in_place or (faithful and not is_plain)
    is_archive = suffix == ".zip" or (stays and len(run.given) == 1 and run.exports.archives)
    kind = ArchiveOutput if is_archive else RecordOutput
    return kind(run, output, in_place, to, to_encoding, faithful=faithful)


class ArchiveOutput(RecordOutput):
    """Its rejects are an archive too, under the names of the exports that they came from."""

    def _write_all(self, edit: Edit[T]) -> Iterator[T]:
        from rusmarc.records.archives import NewArchive

        exports = self._run.exports
        read = {export.member for export in exports.found}
        others = [m for old in exports.archives for m in old.members if m not in read]
        names = self._names([member.relative for member in others if not member.info.is_dir()])
        comment = exports.archives[0].comment if exports.archives else b""
        self._archive_of_rejects: NewArchive | None = None
        with closing(NewArchive(self._stream(), comment)) as archive:
            for member in others:
                archive.keep(member)
            for export, name in zip(exports.found, names, strict=True):
                yield from self._write_export(edit, export, name, archive)
            archive.sort_like([member for old in exports.archives for member in old.members])

    def _write_export(
        self, edit: Edit[T], export: Export, name: str, archive: "NewArchive"
    ) -> Iterator[T]:
        from tempfile import TemporaryFile

        batch, counts = self.batch, self.batch.counts.copy()
        batch.inputs, self._rejects, self._failed = [export.source], None, False
        with TemporaryFile() as content, TemporaryFile() as rejects:
            self._content, self._rejected = cast(BinaryIO, content), cast(BinaryIO, rejects)
            try:
                with ExitStack() as self._packing:
                    yield from super()._write_all(edit)
            except FileError as error:
                if export is self._run.exports.found[-1] and not batch.records:
                    raise
                batch.failures += 1
                self._reject(error)
            if not self._failed and batch.counts["written"] > counts["written"]:
                archive.add(name, content, export.member)
            elif export.member:
                batch.counts.clear()
                batch.counts.update(counts)
                archive.keep(export.member)
                self.notes.append(_KEPT.fill(file=export.member.packed.name))
                return
            if self._rejects and self._path:
                self._rejects_archive(self._path).add(str(export.relative), rejects)

    def _names(self, others: list[PurePosixPath]) -> list[str]:
        """Each export's name in the archive. A new format changes the extension."""
        exports = self._run.exports.found
        old = [*(export.relative for export in exports), *others]
        if len(self._run.given) > 1 and len(set(old)) < len(old):
            raise ConfigError(_SAME_NAME.fill(name=Counter(old).most_common(1)[0][0]))
        names, taken = [], set(old)
        check_format(self._to, OUTPUT_FORMATS)
        extensions = extensions_of(self._to) if self._to else ()
        for export in exports:
            zipped = ".gz" * (export.relative.suffix.lower() == ".gz")
            bare = export.relative.with_suffix("") if zipped else export.relative
            if not extensions or bare.suffix.lower() in extensions:
                names.append(export.member.name if export.member else str(export.relative))
                continue
            new = bare.with_suffix(extensions[0])
            while (name := new.with_name(new.name + zipped)) in taken:
                new = bare = bare.with_name(bare.name + extensions[0])
            taken.add(name)
            names.append(str(name))
        return names

    def _open(self, source: Source) -> tuple[Writer, RecordFile | FramedFile]:
        how = (source.layout, None, self._to, self._to_encoding)
        writer = writer_for(*how, faithful=self._faithful, sole=True)
        stream = self._packing.enter_context(compressing(self._content, source.gzipped))
        return self._file_on(stream, writer, source)

    def _reject(self, error: RusmarcError) -> None:
        self._failed |= isinstance(error, FileError)
        super()._reject(error)

    def _rejects_stream(self, output: Path) -> BinaryIO:
        return self._rejected

    def _rejects_archive(self, output: Path) -> "NewArchive":
        from rusmarc.records.archives import NewArchive

        if not self._archive_of_rejects:
            archive = NewArchive(super()._rejects_stream(output))
            self._archive_of_rejects = self._reject_files.enter_context(closing(archive))
        return self._archive_of_rejects
