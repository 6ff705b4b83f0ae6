"""Whole files in another format or encoding."""

from collections.abc import Callable
from typing import Unpack

from rusmarc.jobs.batch import BlockLog, Records
from rusmarc.jobs.destination import output_for
from rusmarc.jobs.record_output import How
from rusmarc.jobs.run import Files, Output, Run, RunOptions, Summary
from rusmarc.messages import Message
from rusmarc.records.record import Record

_SUMMARY = Message(
    "Records read: {records}. Written: {written}.",
    "Прочитано записей: {records}. Сохранено: {written}.",
)


def convert_files(
    files: Files,
    output: Output | None = None,
    *,
    in_place: bool = False,
    to: str | None = None,
    to_encoding: str | None = None,
    **options: Unpack[RunOptions],
) -> Summary:
    """Write the records in another format or encoding: `rusmarc convert`."""
    run = Run(files, **options)
    with output_for(run, output, How(in_place, to, to_encoding, faithful=False)) as records:
        for _ in records.write(_unchanged):
            pass
    totals = _SUMMARY.fill(records=records.batch.records, written=records.written)
    return run.finish(records.batch, totals, after=records.notes)


def _unchanged(
    records: Records, block_log: BlockLog
) -> tuple[dict[int, Record], Callable[[set[int]], None]]:
    return {}, lambda rejected: None
