"""A file that she has given to the desk. Its name is shown, and is never part of a path."""

import re
from collections import Counter
from collections.abc import Container, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import count, islice
from pathlib import Path
from typing import IO, BinaryIO, Literal, Self, cast

from rusmarc.jobs.batch import BlockLog, Records
from rusmarc.jobs.run import Run, RunOptions
from rusmarc.messages import FileError, Message
from rusmarc.records.exports import exports_in
from rusmarc.records.input_file import Packed

Role = Literal["export", "authority"]

_LONGEST_NAME = 150
_FIRST_RECORDS = 200
# What Windows bars from a name, and the marks that turn the direction of text.
_NOT_IN_NAMES = re.compile('[\x00-\x1f\x7f-\x9f<>:"|?*\u202a-\u202e\u2066-\u2069\ud800-\udfff]')
_DECISION = re.compile(rb'(\xef\xbb\xbf)?\{"version": \d+, "decision": ')
_DECISIONS = Message(
    "{file} is a decisions file, not an export. Decisions are read from the file that is named at "
    "the foot of the page.",
    "{file} — файл решений, а не выгрузка. Решения берутся из файла, указанного внизу страницы.",
)


class _Named:
    def __init__(self, stream: IO[bytes], name: str) -> None:
        self.read, self.name = stream.read, name


def named(stream: IO[bytes], name: str) -> BinaryIO:
    """The stream as an input that rows and messages call by this name."""
    return cast(BinaryIO, _Named(stream, name))


def plain_name(name: str) -> str:
    """The last part of a name that came from outside, fit to be shown and to be saved under."""
    last = _NOT_IN_NAMES.sub("_", re.split(r"[/\\]", name)[-1])
    return last[-_LONGEST_NAME:].strip(". ") or "export"


def marked(name: str, mark: str) -> str:
    """The name with a mark before its extension: `books.fixed.iso`, `books.fixed.iso.gz`."""
    return re.sub(r"(?i)(\.\w{1,8})?(\.gz)?$", lambda end: mark + end[0], name, count=1)


def unused_name(name: str, taken: Container[str]) -> str:
    """`taken` holds names in lower case."""
    names = (marked(name, f" ({n})") if n > 1 else name for n in count(1))
    return next(each for each in names if each.lower() not in taken)


@dataclass(frozen=True)
class Upload:
    path: Path
    name: str
    size: int
    role: Role = "export"
    unpacked_size: int = 0  # what the reading goes through: of a ZIP archive, its exports
    is_irbis: bool = False  # its records are in ИРБИС's own fields
    packing: str = ""  # `.zip` or `.gz`, as the content shows

    @property
    def id(self) -> str:
        return self.path.name

    @contextmanager
    def opened(self) -> Iterator[BinaryIO]:
        with self.path.open("rb") as file:
            yield named(file, self.name)

    def examined(self, role: Role | None, reading: RunOptions) -> Self:
        """The upload, with what its first records show. Raises FileError if it has none."""
        with self.path.open("rb") as file:
            start = file.read(64)
        if _DECISION.match(start):
            raise FileError(_DECISIONS.fill(file=self.name))
        seen: Counter[str] = Counter()
        errors = []
        with self.opened() as stream, closing(exports_in([stream])) as exports:
            for export in exports.found:
                run = Run([export.source], **(reading | {"jobs": 1}))
                try:
                    seen += next(run.batch().run(_kinds))
                except FileError as error:
                    errors.append(error)
                if seen["bibliographic"]:
                    break
        if not seen:
            raise errors[0]
        sizes = [each.source.size for each in exports.found if isinstance(each.source, Packed)]
        return replace(
            self,
            role=role or ("export" if seen["bibliographic"] else "authority"),
            unpacked_size=sum(sizes) or self.size,
            is_irbis=bool(seen["irbis"]),
            packing=".zip" if exports.archives else ".gz" * start.startswith(b"\x1f\x8b"),
        )


def _kinds(records: Records, block_log: BlockLog) -> Counter[str]:
    seen: Counter[str] = Counter()
    for _, record in islice(records, _FIRST_RECORDS):
        seen["authority" if record.is_authority else "bibliographic"] += 1
        seen["irbis"] += record.is_irbis
    return seen
