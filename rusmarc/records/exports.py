"""Turns the inputs that were named into the exports that they hold."""

import io
import os
from collections.abc import Collection, Iterable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, TYPE_CHECKING, BinaryIO, NamedTuple, NoReturn, cast

from rusmarc.messages import FileError, Message
from rusmarc.records.folders import files_in, is_report, name_order, original_of, real_path
from rusmarc.records.formats.detection import format_of
from rusmarc.records.input_file import CHUNK, InputFile, Packed, Readable, name_of

if TYPE_CHECKING:
    from rusmarc.records.archives import Archive, Member

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
# A file so named was meant to hold records, so it is refused aloud if it shows none.
_MEANT_AS_EXPORTS = (
    *(".iso", ".iso2709", ".mrc", ".marc", ".mrk", ".mrx", ".marcxml", ".mst"),
    *(".zip", ".gz", ".rar", ".7z", ".tar", ".tgz", ".bz2", ".xz"),
)
_NO_EXPORTS = Message(
    "{file}: there is no export in this ZIP archive.", "{file}: в этом архиве ZIP нет выгрузок."
)
_NONE_IN_FOLDER = Message(
    "{file}: there is no export in this folder.", "{file}: в этой папке нет выгрузок."
)


class Export(NamedTuple):
    """One file of records."""

    source: Readable
    relative: PurePosixPath  # its name within what holds it, or else its own name
    member: "Member | None" = None


class Holder(NamedTuple):
    """A file that was named or lies in a folder: one export, or an archive of them."""

    source: Readable
    relative: PurePosixPath
    exports: list[Export]
    archive: "Archive | None" = None
    is_named: bool = True


@dataclass
class Exports:
    """What some inputs hold. Closing it closes the archives among them."""

    holders: list[Holder] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # the names of files that are no exports
    opened: ExitStack = field(default_factory=ExitStack)

    @property
    def found(self) -> list[Export]:
        return [export for holder in self.holders for export in holder.exports]

    @property
    def archives(self) -> list["Archive"]:
        return [holder.archive for holder in self.holders if holder.archive]

    def close(self) -> None:
        self.opened.close()


def exports_in(inputs: Iterable[Readable], left_out: Collection[Path] = ()) -> Exports:
    """Each input, or for a folder or an archive every export in it, at any depth, in name order.

    The real paths in `left_out` are not taken from a folder. Nothing is refused here. What cannot
    be read is listed, and raises FileError when it is opened.
    """
    exports, inputs = Exports(), list(inputs)
    paths = [given for given in inputs if isinstance(given, str | os.PathLike)]
    seen = {real_path(path) for path in paths if os.path.isfile(path)}  # noqa: PTH113
    for given in inputs:
        name = name_of(given)
        if not is_folder(given):
            exports.holders.append(_holder(given, PurePosixPath(PurePath(name).name), exports))
        elif real_path(name) not in seen:
            _add_folder(name, exports, left_out, seen)
    return exports


def is_folder(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and os.path.isdir(source)  # noqa: PTH112


def is_export(source: Readable, relative: PurePosixPath) -> bool:
    """Whether a file that was found, and not named, is one to read or else to refuse aloud."""
    if (
        "__MACOSX" in relative.parts
        or relative.name.startswith("._")
        or original_of(Path(relative))
    ):
        return False
    if relative.suffix.lower() in _MEANT_AS_EXPORTS:
        return True
    try:
        with closing(InputFile(source, None)) as file:
            return bool(format_of(next(file.chunks(), b"")))
    except FileError:
        return True


def _add_folder(name: str, exports: Exports, left_out: Collection[Path], seen: set[Path]) -> None:
    before, root = len(exports.holders), real_path(name)
    for path, relative, error in files_in(name, left_out, seen):
        if error:
            exports.holders.append(_unreadable(path, relative, error))
        elif _is_export_on_disk(path, relative):
            exports.holders.append(_holder(path, relative, exports)._replace(is_named=False))
        else:
            exports.passed_over.append(path)
    if len(exports.holders) == before and not any(
        real_path(holder.source).is_relative_to(root)  # it was taken under another input
        for holder in exports.holders
        if isinstance(holder.source, str | os.PathLike)
    ):
        error = FileError(_NONE_IN_FOLDER.fill(file=name))
        exports.holders.append(_unreadable(name, PurePosixPath(), error))


def _is_export_on_disk(path: str, relative: PurePosixPath) -> bool:
    if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113
        return False  # a pipe would be waited on for ever
    if relative.suffix.lower() in (*_MEANT_AS_EXPORTS, ".xml"):
        return True
    return not is_report(path) and is_export(path, relative)


def _holder(given: Readable, relative: PurePosixPath, exports: Exports) -> Holder:
    name = name_of(given)
    try:
        source, archive = _opened(given, name, exports.opened)
        if archive:
            return Holder(given, relative, _members(archive, exports.passed_over), archive)
        return Holder(given, relative, [Export(source, relative)])
    except FileError as error:
        return _unreadable(name, relative, error)


def _unreadable(name: str, relative: PurePosixPath, error: FileError) -> Holder:
    source = Packed(name, 0, partial(_raise, error))
    return Holder(source, relative, [Export(source, relative)])


def _members(archive: "Archive", passed_over: list[str]) -> list[Export]:
    files = [member for member in archive.members if not member.name.endswith(("/", "\\"))]
    found = []
    for member in sorted(files, key=lambda member: name_order(member.relative)):
        if is_export(member.packed, member.relative):
            found.append(Export(member.packed, member.relative, member))
        else:
            passed_over.append(member.packed.name)
    if not found:
        raise FileError(_NO_EXPORTS.fill(file=archive.name))
    return found


def _opened(given: Readable, name: str, opened: ExitStack) -> tuple[Readable, "Archive | None"]:
    """The input, still unread, and the archive that it is, if it is one."""
    source, start = _peeked(given)
    if start not in _ZIP_STARTS:
        return source, None
    from rusmarc.records.archives import Archive  # zipfile would slow the start of every run

    file: str | IO[bytes]
    if isinstance(source, str | os.PathLike):
        file = os.fspath(source)
    elif isinstance(source, bytes | bytearray | memoryview):
        file = io.BytesIO(source)
    else:
        file = _spooled(cast(BinaryIO, source), opened)
        source = Packed(name, 0, partial(_rewound, file))
    archive = opened.enter_context(closing(Archive(file, name)))
    return source, None if archive.is_document else archive


def _peeked(given: Readable) -> tuple[Readable, bytes]:
    """The input, still unread, and its first four bytes. Faults are left for its reader to name."""
    with suppress(OSError, ValueError):
        if isinstance(given, str | os.PathLike):
            if Path(given).is_file():  # a pipe gives its bytes only once
                with Path(given).open("rb") as file:
                    return given, file.read(4)
        elif isinstance(given, bytes | bytearray | memoryview):
            return given, bytes(given[:4])
        elif not isinstance(given, Packed | io.TextIOBase):
            start = given.read(4)
            while isinstance(start, bytes) and len(start) < 4 and (more := given.read(1)):
                start += more
            return cast(BinaryIO, _Replayed(start, given)), start
    return given, b""


class _Replayed:
    """A stream that gives again the bytes that were read from its start."""

    def __init__(self, start: bytes, stream: BinaryIO) -> None:
        self._start, self._stream, self.name = start, stream, name_of(stream)

    def read(self, size: int) -> bytes:
        start, self._start = self._start[:size], self._start[size:]
        return start or self._stream.read(size)

    def fileno(self) -> int:
        return self._stream.fileno()


def _spooled(stream: BinaryIO, opened: ExitStack) -> IO[bytes]:
    """A copy of the stream: an archive's directory is at its end."""
    import tempfile

    file = opened.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while chunk := stream.read(CHUNK):
        file.write(chunk)
    return file


def _rewound(file: IO[bytes]) -> BinaryIO:
    file.seek(0)
    return io.BytesIO(file.read(CHUNK))  # enough to say what it is


def _raise(error: FileError) -> NoReturn:
    raise error
