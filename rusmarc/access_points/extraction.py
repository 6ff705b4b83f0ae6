"""Finds the fields of a record that give headings."""

import re
from collections.abc import Sequence
from functools import cache

from rusmarc.access_points.clues import CLUE_TAGS, RecordClues
from rusmarc.access_points.definitions import (
    DEFINITIONS,
    NAME_TAGS,
    OTHER_HEADING_TAGS,
    SUBJECT_TAGS,
)
from rusmarc.access_points.model import Heading, heading_of
from rusmarc.records.embedded import HOST_TAGS, embedded_fields
from rusmarc.records.field import DataField
from rusmarc.records.record import Record

# Tag, content, and the tag of the linking field that holds it. A plain tuple, for speed.
Found = tuple[str, str, str | None]

_LINK = re.compile(r"[a-z](\d\d)(\d{3})?")


def heading_fields(
    record: Record, embedded: bool = False, subjects: bool = False
) -> tuple[str | None, list[Found], RecordClues]:
    """The record's id, its heading fields in stored order, and the clues to them."""
    record_id = None
    found: list[Found] = []
    fields = record.select(_wanted(embedded, subjects))
    for _, tag, content in fields:
        if tag in CLUE_TAGS:
            continue
        if tag in NAME_TAGS or tag in SUBJECT_TAGS:
            found.append((tag, content, None))
        elif tag == "001":
            record_id = record_id or content.strip() or None
        elif tag in OTHER_HEADING_TAGS:
            if tag == "029" and found and found[-1][0] == tag:
                # A second designation prints in brackets after the first, so it is embedded in it.
                found[-1] = (tag, f"{found[-1][1]}\x1f1{tag}{content}", None)
            elif re.match(DEFINITIONS[tag].heading_if, content):
                found.append((tag, content, None))
        elif "\x1f17" in content:
            inner = embedded_fields(DataField.from_content(tag, content))
            found += [(f.tag, f.content, tag) for _, _, f in inner if f.tag in NAME_TAGS]
    return record_id, found, RecordClues(record, fields)


def main_first(found: Sequence[Found]) -> list[Found]:
    """The fields that could be the main heading, in order of precedence.

    An indicator that makes 029, 500 or 509 the heading is set on purpose, so it outranks 7XX.
    """
    claims = [f for f in found if not f[2] and DEFINITIONS[f[0]].level == "primary"]
    return sorted(claims, key=lambda claim: claim[0])


def record_headings(record: Record, *, main: bool, embedded: bool, subjects: bool) -> list[Heading]:
    _, found, clues = heading_fields(record, embedded=embedded, subjects=subjects)

    def made(stored: DataField, host: str | None, varied: Heading | None = None) -> Heading | None:
        return heading_of(stored, host, varied, clues.for_printing(*stored.entry))

    fields = [(DataField.from_content(tag, content), host) for tag, content, host in found]
    if main:
        claims = (made(DataField.from_content(t, c), None) for t, c, _ in main_first(found))
        return [claim for claim in claims if claim][:1]
    headings = []
    for stored, host in fields:
        varied = None
        if DEFINITIONS[stored.tag].level == "variant":
            others = [f for f, h in fields if h == host and DEFINITIONS[f.tag].level != "variant"]
            partner = next(iter(linked_to(stored, others)), None)
            varied = partner and made(partner, host)
        headings.append(made(stored, host, varied))
    return [heading for heading in headings if heading]


def links(stored: DataField) -> list[tuple[str, str]]:
    """The links in `$6` and in RUSMARC's older `$9`: number, and the partner's tag if given."""
    values = (value.strip() for code, value in stored.subfields if code in ("6", "9"))
    return [(link[1], link[2] or "") for link in map(_LINK.fullmatch, values) if link]


def linked_to(stored: DataField, others: Sequence[DataField]) -> list[DataField]:
    """The fields that share a link number with this one; those of the tag it names come first."""
    numbers = dict(links(stored))
    partners = [f for f in others if f is not stored and any(n in numbers for n, _ in links(f))]
    return sorted(partners, key=lambda partner: partner.tag not in numbers.values())


@cache
def heading_tags(embedded: bool, subjects: bool) -> frozenset[str]:
    """The tags of the fields that may hold a heading."""
    tags = NAME_TAGS | OTHER_HEADING_TAGS
    return tags.union(HOST_TAGS if embedded else (), SUBJECT_TAGS if subjects else ())


@cache
def _wanted(embedded: bool, subjects: bool) -> frozenset[str]:
    return heading_tags(embedded, subjects) | CLUE_TAGS | {"001"}
