"""The decisions that whole files need from a person."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Unpack

from rusmarc.access_points.definitions import NAME_TAGS
from rusmarc.access_points.extraction import heading_fields
from rusmarc.access_points.style import Style
from rusmarc.jobs.authority_file import AuthoritySource, load_authorities
from rusmarc.jobs.batch import Batch, BlockLog, Records, bibliographic
from rusmarc.jobs.checking import engine_for, make_engine
from rusmarc.jobs.deciding import DecisionSource, decisions_for
from rusmarc.jobs.run import Files, Output, Run, RunOptions, Summary
from rusmarc.lint.engine import Engine
from rusmarc.lint.items import Items
from rusmarc.messages import Message
from rusmarc.names.index import NameIndex
from rusmarc.names.spellings import CatalogueNames, FieldCounts, count_fields
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DataField
from rusmarc.records.record import Record
from rusmarc.reports.proposals import PROPOSALS
from rusmarc.review.applied import left_as_it_was
from rusmarc.review.decision_index import DecisionIndex
from rusmarc.review.gathering import Found, Gathering, in_order
from rusmarc.review.name_forms import key_of
from rusmarc.review.proposal_rows import proposal_row
from rusmarc.review.proposals import Book, NameVariant, Proposal, name_key, variants_in
from rusmarc.review.replay import Replay

_Books = dict[str, list[Book]]  # by the key of a form of a name

_ROWS_A_PACK = 2000
_SUMMARY = Message(
    "Records: {records}. Decisions to make: {proposals}, in {groups} groups; they cover {fields} "
    "fields. Fields that safe fixes settle: {safe}.",
    "Записей: {records}. Требуется решений: {proposals} (групп: {groups}, полей: {fields}). "
    "Исправляется автоматически полей: {safe}.",
)
_DECIDED = Message(
    "{summary}\nLeft out as already decided: {approved} approved, {refused} refused.",
    "{summary}\nСкрыты уже решенные. Принято: {approved}. Отклонено: {refused}.",
)
_VARIANTS = Message(
    "Records: {records}. Variants of names: {variants}.",
    "Записей: {records}. Вариантов имен: {variants}.",
)


@dataclass(frozen=True)
class Review:
    """What some files need from a person."""

    proposals: Sequence[Proposal]  # group by group, the largest first
    summary: Summary  # counts `proposals`, `groups`, `fields`, and `safe`: fields that need no one


def find_proposals(
    files: Files,
    *,
    books: int = 5,
    authorities: AuthoritySource = None,
    **options: Unpack[RunOptions],
) -> Review:
    """Every proposal of the files, decided or not, each with up to `books` of its records.

    An exception that `on_progress` raises stops the work, and is passed on.
    """
    run = Run(files, **options)
    proposals, batch = _gathered(run, engine_for(run, authorities), books)
    return Review(proposals, run.finish(batch, _summary(proposals, batch)))


def review_files(
    files: Files,
    output: Output,
    *,
    format: str | None = None,
    decisions: DecisionSource = None,
    authorities: AuthoritySource = None,
    **options: Unpack[RunOptions],
) -> Summary:
    """Write the proposals that are not yet decided: `rusmarc review`."""
    run = Run(files, **options)
    decided = decisions_for(run, decisions)
    engine = engine_for(run, authorities)
    report = run.report(PROPOSALS, output, format)
    proposals, batch = _gathered(run, engine, 1)
    counts = batch.counts
    if decided is not None:
        answers = [decided.get(proposal) for proposal in proposals]
        counts.update("refused" if a.decision == "no" else "approved" for a in answers if a)
        proposals = in_order(p for p, answer in zip(proposals, answers, strict=True) if not answer)
    summary = _summary(proposals, batch)
    # Each is given up as it is written: a sheet that this one replaces has yet to be read.
    proposals.reverse()
    rows = (proposal_row(proposals.pop()) for _ in range(len(proposals)))
    packs = map(report.pack, iter(lambda: list(islice(rows, _ROWS_A_PACK)), []))
    run.write(report, output, packs, counts)
    if decided is not None:
        totals = {name: counts[name] for name in ("approved", "refused")}
        summary = _DECIDED.fill(summary=summary, **totals)
    return run.finish(batch, summary, failed=bool(decided is not None and decided.damaged))


def find_variants(
    files: Files,
    *,
    books: int = 0,
    decisions: DecisionSource = None,
    authorities: AuthoritySource = None,
    **options: Unpack[RunOptions],
) -> list[NameVariant]:
    """Every form of a name that is not the preferred one, decided or not, in alphabetical order.

    The names are taken as safe fixes and the decisions on fields leave them. Each variant has up
    to `books` of its records; keeping them takes memory for every name of the catalogue.
    """
    run = Run(files, **options)
    decided = decisions_for(run, decisions)
    loaded = load_authorities(run, authorities)
    index = DecisionIndex() if decided is None else decided.index
    replay = Replay(make_engine(run.settings, loaded), index, with_names=False)
    names = CatalogueNames(run.settings.heading_style(), loaded)
    holders: _Books = {}
    for counts, found in run.batch().run(partial(_count_names, replay, books)):
        names.add(counts)
        for key, more in found.items():
            holders[key] = (holders.get(key, []) + more)[:books]
    variants = variants_in(NameIndex(names).rows(run.language, variants_only=True))
    return [replace(variant, books=tuple(holders.get(variant.key, ()))) for variant in variants]


def _gathered(run: Run, engine: Engine, books: int) -> tuple[list[Proposal], Batch]:
    gathering = Gathering(engine, books)
    batch = run.batch()
    for found in batch.run(partial(gather, engine, books)):
        gathering.join(found)
    return gathering.proposals(run.language), batch


def gather(engine: Engine, books: int, records: Records, block_log: BlockLog) -> dict[str, Found]:
    gathering = Gathering(engine, books)
    for position, record in bibliographic(records, block_log):
        try:
            gathering.add(record, block_log.file, position)
        except UnwritableError as error:
            block_log.errors.append(left_as_it_was(error, block_log.file, position, record.id))
    block_log.counts.update(gathering.counts)
    return gathering.found


def _count_names(
    replay: Replay, books: int, records: Records, block_log: BlockLog
) -> tuple[FieldCounts, _Books]:
    holders: _Books = {}

    def fixed(position: int, record: Record) -> Record:
        items = Items(record)
        with suppress(UnwritableError):
            record = replay.fix(False, position, items).record
        if books:
            book = Book(block_log.file, position, items.id, items.title)
            for key in _name_keys(record, replay.engine.style):
                if len(listed := holders.setdefault(key, [])) < books:
                    listed.append(book)
        return record

    return count_fields(fixed(*found) for found in bibliographic(records, block_log)), holders


def _name_keys(record: Record, style: Style) -> set[str]:
    return {
        name_key(*key_of(DataField.from_content(tag, content), style))
        for tag, content, _ in heading_fields(record, embedded=True)[1]
        if tag in NAME_TAGS
    }


def _summary(proposals: Sequence[Proposal], batch: Batch) -> Message:
    totals = Counter(
        proposals=len(proposals),
        groups=len({proposal.group for proposal in proposals}),
        fields=sum(proposal.count for proposal in proposals),
    )
    batch.counts.update(totals)
    batch.counts.update(code for proposal in proposals for code in proposal.codes)
    return _SUMMARY.fill(records=batch.records, safe=batch.counts["safe"], **totals)
