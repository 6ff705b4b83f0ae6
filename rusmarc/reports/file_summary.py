"""What became of each input of a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from rusmarc.messages import Message

MOST_FAILURES_LISTED = 100  # of one file


@dataclass(frozen=True)
class Failure:
    """A record, or a stretch between records, that could not be read or written."""

    position: int | None  # in its file, from 1; None for a stretch
    offset: int | None  # in bytes, from 0
    id: str | None
    message: Message  # names the file, the place and the cause


@dataclass(frozen=True)
class FileSummary:
    """One input's share of a job."""

    file: str  # as rows name it
    records: int  # that were read
    counts: Mapping[str, int]  # the job's own figures; one that is absent is 0
    failures: int = 0  # records that could not be read or written
    failed: tuple[Failure, ...] = ()  # the first hundred of them
    error: Message | None = None  # why the file itself could not be read to its end, or written
    output: Path | None = None  # where its records are, in a run that writes file for file
