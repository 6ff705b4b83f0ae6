"""The headings of one record or field. These take what plain pymarc built, too."""

import pymarc

from rusmarc.access_points.cards import Card, card_of
from rusmarc.access_points.extraction import record_headings
from rusmarc.access_points.model import Heading, heading_of, with_settings
from rusmarc.records.irbis.fields import rusmarc_field
from rusmarc.records.record import checked
from rusmarc.settings import Settings, overridden


def heading(field: pymarc.Field, *, settings: Settings | None = None) -> Heading | None:
    """The field's heading; None if its tag gives none, or it has no name in `$a`."""
    found = heading_of(rusmarc_field(field))
    return found and with_settings(found, settings)


def headings(
    record: pymarc.Record,
    *,
    main: bool = False,
    embedded: bool = False,
    subjects: bool = False,
    settings: Settings | None = None,
) -> list[Heading]:
    """The record's headings in stored order.

    `main` keeps only the main heading; `embedded` adds the names of linked items;
    `subjects` adds 600–602. An authority record has none.
    `settings` gives their `roles` the library's own words, and they print by them.
    """
    ours = checked(record)
    if ours.is_authority:
        return []
    found = record_headings(ours, main=main, embedded=embedded, subjects=subjects)
    return [with_settings(heading, settings) for heading in found]


def card(
    record: pymarc.Record,
    *,
    embedded: bool = False,
    subjects: bool = False,
    as_is: bool = False,
    settings: Settings | None = None,
) -> Card | None:
    """The record's main heading, title and added entries. An authority record has no card."""
    ours = checked(record)
    if ours.is_authority:
        return None
    style = overridden(settings).heading_style(as_is=as_is)
    return card_of(ours, style, embedded=embedded, subjects=subjects)
