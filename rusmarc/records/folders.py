"""Finds the files of a folder, less those that runs leave beside exports."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from rusmarc.messages import FileError, Message, system_reason
from rusmarc.records.input_file import InputFile

_KEPT_BESIDE = re.compile(r"(?i)\.(?:bak|rejects)\d*$")
# Hidden, as our unfinished files are; a spreadsheet's lock; the systems' own.
_UNSEEN = re.compile(r"(?i)\.|~\$|(?:__MACOSX|\$RECYCLE\.BIN|System Volume Information)$")
# Reports, logs, sheets and jobs quote fields, so they could pass for records. Each is told by
# its start, under whatever name it was saved.
_REPORT = re.compile(
    rb"""(?x)
      <!DOCTYPE\ html>\s*<html\ lang="\w+">\s*<head>\s*<meta\ charset
    | \{\s*"(?:file|version|rusmarc|decision|group|heading|text|code)"\s*:
      (?![\s\S]*?"(?:fields|leader|subfields|df)"\s*:\s*[\["])
    | "\w+"[,;]"\w+"[,;]
    """
)
_NO_RECORDS = (".csv", ".tsv", ".xlsx", ".ods", ".gbl", ".toml")
_UNREADABLE = Message(
    "The folder {file} could not be read: {reason}.", "Не удалось прочитать папку {file}: {reason}."
)


class Found(NamedTuple):
    path: str
    relative: PurePosixPath
    error: FileError | None = None  # of a folder that could not be listed


def real_path(path: str | os.PathLike[str]) -> Path:
    """Where it lies, past any links. Unlike `Path.resolve`, it raises nothing for a loop."""
    return Path(os.path.realpath(path))


def original_of(path: Path) -> Path | None:
    """The file of which this is, by its name, a backup or the rejects."""
    name = _KEPT_BESIDE.sub("", path.name)
    return path.with_name(name) if name not in (path.name, "", ".", "..") else None


def files_in(folder: str, left_out: Collection[Path], seen: set[Path]) -> Iterator[Found]:
    """Its files at any depth, in name order, but for hidden ones, backups and rejects.

    `left_out` are files and folders to pass by. `seen` gathers what was met, so that a link or
    a second mention gives nothing twice. Both hold real paths.
    """
    root = real_path(folder)
    barred = {path for path in left_out if not root.is_relative_to(path)}
    seen.add(root)
    waiting = [Found(folder, PurePosixPath())]  # the next is the last
    while waiting:
        found = waiting.pop()
        if not os.path.isdir(found.path):  # noqa: PTH112
            yield found
            continue
        try:
            names = sorted(os.listdir(found.path), key=lambda n: (n.casefold(), n))  # noqa: PTH208
        except OSError as error:
            text = _UNREADABLE.fill(file=found.path, reason=system_reason(error))
            yield found._replace(error=FileError(text))
            continue
        inside = []
        # A file goes by its own name rather than by that of a link beside it.
        for path in sorted((Path(found.path, name) for name in names), key=os.path.islink):
            if _UNSEEN.match(path.name) or original_of(path):
                continue
            real = real_path(path)
            if real not in seen and barred.isdisjoint((real, *real.parents)):
                seen.add(real)
                inside.append(Found(str(path), found.relative / path.name))
        waiting += sorted(inside, key=lambda each: name_order(each.relative), reverse=True)


def name_order(relative: PurePosixPath) -> tuple[list[str], PurePosixPath]:
    return [part.casefold() for part in relative.parts], relative


def is_report(path: str) -> bool:
    """Whether it is a report, a log, a sheet, a summary or a decisions file."""
    if Path(path).suffix.lower() in _NO_RECORDS:
        return True
    with suppress(FileError), closing(InputFile(path, None)) as file:
        return bool(_REPORT.match(next(file.chunks(), b"")))
    return False
