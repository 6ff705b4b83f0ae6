"""The headings of one record or field. These take what plain pymarc built, too."""

import pymarc

from rusmarc.access_points.extraction import record_headings
from rusmarc.access_points.model import Heading, heading_of
from rusmarc.records.field import DataField
from rusmarc.records.record import checked


def heading(field: pymarc.Field) -> Heading | None:
    """The field's heading; None if its tag gives none, or it has no name in `$a`."""
    return heading_of(DataField.from_pymarc(field))


def headings(
    record: pymarc.Record, *, main: bool = False, embedded: bool = False, subjects: bool = False
) -> list[Heading]:
    """The record's headings in stored order.

    `main` keeps only the main heading; `embedded` adds the names of linked items;
    `subjects` adds 600–602. An authority record has none.
    """
    ours = checked(record)
    if ours.is_authority:
        return []
    return record_headings(ours, main=main, embedded=embedded, subjects=subjects)
