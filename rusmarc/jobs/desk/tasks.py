"""The desk's long work on her files: finding the proposals, and finding the name variants."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from rusmarc.jobs.desk.questions import Questions
from rusmarc.jobs.desk.uploads import Upload
from rusmarc.jobs.desk.work import Progress
from rusmarc.jobs.review import find_proposals, find_variants
from rusmarc.jobs.run import RunOptions, Summary
from rusmarc.messages import Message, RusmarcError
from rusmarc.names.authorities import Authorities
from rusmarc.records.reading import read
from rusmarc.records.record import Record

MOST_BOOKS = 200  # that are kept for one proposal or variant
_MOST_ERRORS = 200
_READING_SHARE = 0.95  # of the progress bar; sorting and saving take the rest

Tell = Callable[[Progress], object]


@dataclass
class Sources:
    """All that a task works from."""

    exports: list[Upload]
    authority: list[Upload] | Path | None
    decisions: Path
    options: RunOptions
    errors: list[Message] = field(default_factory=list)  # the first few, once a task has run

    @contextmanager
    def opened(self, tell: Tell) -> Iterator[tuple[list[BinaryIO], dict[str, Any]]]:
        """The inputs and the keywords for a job."""
        total = sum(upload.unpacked_size for upload in self.exports)
        passed: dict[str, int] = {}

        def show(file: str, done: int, size: int | None) -> None:
            passed[file] = done
            tell(Progress(file, min(sum(passed.values()) / total, 1) * _READING_SHARE))

        with ExitStack() as stack:
            authorities: Authorities | Path | None
            if isinstance(self.authority, list):
                authorities = Authorities(self._records_of(self.authority, tell))
            else:
                authorities = self.authority
            files = [stack.enter_context(upload.opened()) for upload in self.exports]
            own = {"authorities": authorities, "on_error": self._keep, "on_progress": show}
            yield files, {**self.options, **own}

    def _records_of(self, uploads: list[Upload], tell: Tell) -> Iterator[Record]:
        for upload in uploads:
            tell(Progress(upload.name, 0))
            with upload.opened() as stream:
                yield from read(stream, on_error=self._keep)

    def _keep(self, error: RusmarcError) -> None:
        if len(self.errors) < _MOST_ERRORS:
            self.errors.append(error.message)


@dataclass
class Catalogue:
    """What reading the exports has shown."""

    proposals: Questions
    summary: Summary
    errors: list[Message]


def read_catalogue(sources: Sources, tell: Tell) -> Catalogue:
    with sources.opened(tell) as (files, options):
        review = find_proposals(files, books=MOST_BOOKS, **options)
    return Catalogue(Questions(review.proposals), review.summary, sources.errors)


def read_variants(sources: Sources, tell: Tell) -> Questions:
    with sources.opened(tell) as (files, options):
        variants = find_variants(files, books=MOST_BOOKS, decisions=sources.decisions, **options)
    return Questions(variants)
