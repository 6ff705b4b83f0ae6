"""The files that she downloads. `fix_files` writes them, as it does for the command."""

import shutil
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from rusmarc.jobs.desk.tasks import Sources, Tell
from rusmarc.jobs.desk.uploads import Upload, marked
from rusmarc.jobs.fix import fix_files
from rusmarc.messages import Message

Wanted = Literal["all", "changed", "job"]
LogFormat = Literal["xlsx", "csv", "html"]

_MARKS = {"all": ".fixed", "changed": ".changed"}
_ORDER = ("records", "job", "undo", "by-hand", "rejects", "log")
_MOST_ERRORS = 20


class ResultFile(NamedTuple):
    path: Path
    name: str  # to be saved under
    role: str
    size: int


@dataclass
class Result:
    what: Wanted
    records: int
    changed: int
    notes: list[Message]
    files: list[ResultFile]


def make_result(
    sources: Sources, what: Wanted, log_format: LogFormat, folder: Path, tell: Tell
) -> Result:
    exports = sources.exports
    packing = exports[0].packing if len(exports) == 1 else ".zip"
    # With no extension, the records keep the format that they came in.
    output = folder / ("job.gbl" if what == "job" else f"records{packing}")
    log = folder / f"changes.{log_format}"
    folder.mkdir()
    with sources.opened(tell) as (inputs, options):
        options |= {"decisions": sources.decisions, "changed_only": what == "changed"}
        summary = fix_files(inputs, output, log=log, **options)
    files = []
    for path in summary.written:
        if path == log:
            files.append(_file(path, path.name, "log"))
        elif what == "job":
            role = "undo" if ".undo." in path.name else "job"
            files.append(_file(path, path.name, "by-hand" if path.suffix == ".csv" else role))
        elif path != output:
            files.append(_file(path, marked(_name(exports), ".rejects"), "rejects"))
        elif len(exports) > 1 and not any(upload.packing == ".zip" for upload in exports):
            files += _unpacked(output, _MARKS[what])
        else:
            files.append(_file(path, marked(_name(exports), _MARKS[what]), "records"))
    files.sort(key=lambda file: _ORDER.index(file.role))
    notes = [_as_she_sees(note, files, folder) for note in summary.notes]
    notes += sources.errors[:_MOST_ERRORS]
    return Result(what, summary.records, summary.counts.get("changed", 0), notes, files)


def _name(exports: list[Upload]) -> str:
    return exports[0].name if len(exports) == 1 else "records.zip"


def _file(path: Path, name: str, role: str) -> ResultFile:
    return ResultFile(path, name, role, path.stat().st_size)


def _unpacked(path: Path, mark: str) -> list[ResultFile]:
    """She gave the files one by one, and gets them so."""
    files = []
    with zipfile.ZipFile(path) as archive:
        for number, member in enumerate(archive.infolist()):
            own = path.with_name(str(number))
            with archive.open(member) as packed, own.open("wb") as file:
                shutil.copyfileobj(packed, file)
            files.append(_file(own, marked(member.filename, mark), "records"))
    path.unlink()
    return files


def _as_she_sees(note: Message, files: list[ResultFile], folder: Path) -> Message:
    """The note with the names of downloads in place of the server's own paths."""
    names = {str(file.path): file.name for file in files}
    for path in sorted(names, key=len, reverse=True):
        note = Message(*(text.replace(path, names[path]) for text in note))
    inside = str(folder / "_")[:-1]
    return Message(*(text.replace(inside, "") for text in note))
