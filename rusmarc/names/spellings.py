"""Counts the spellings of names in a catalogue."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from sys import intern
from typing import NamedTuple

from rusmarc.access_points.definitions import DEFINITIONS, NAME_TAGS
from rusmarc.access_points.extraction import Found, heading_fields, linked_to, links
from rusmarc.access_points.person.publication import made_the_book, year_of_publication
from rusmarc.access_points.renaming import name_only
from rusmarc.access_points.render import render_ready
from rusmarc.access_points.repair import mended
from rusmarc.access_points.style import Style
from rusmarc.names.authorities import Authorities
from rusmarc.names.authority_numbers import numbers_of
from rusmarc.names.groups import Usage
from rusmarc.names.name_parts import Name, name_of
from rusmarc.records.field import DataField
from rusmarc.records.record import Record

# A field as one string: its tag, and its content less the subfields that no name has.
PackedField = str

_NO_NAME = re.compile("\x1f[124-9jkmo-su-z][^\x1f]*")
_PUBLICATION = frozenset(["210"])
_VARIANT_TAGS = frozenset(tag for tag in NAME_TAGS if DEFINITIONS[tag].level == "variant")
# One tag for all the fields of a kind, so that a name is read once, whatever its level.
_KIND_TAGS = {
    tag: min(other for other in NAME_TAGS if DEFINITIONS[other].kind == DEFINITIONS[tag].kind)
    for tag in NAME_TAGS
}


class FieldCounts(NamedTuple):
    """How often each name field occurs in some records. Worker processes count a block each."""

    fields: Counter[PackedField]
    variants: set[tuple[PackedField, PackedField]]  # each 79X, and the field that it varies
    first_books: dict[PackedField, int]  # the year of the earliest book that a person had a part in


def count_fields(records: Iterable[Record]) -> FieldCounts:
    fields: Counter[PackedField] = Counter()
    variants: set[tuple[PackedField, PackedField]] = set()
    first_books: dict[PackedField, int] = {}
    for record in records:
        found = [f for f in heading_fields(record, embedded=True)[1] if f[0] in NAME_TAGS]
        packed = [_packed(tag, content) for tag, content, _ in found]
        fields.update(packed)
        published = record.select(_PUBLICATION) if found else ()
        if year := year_of_publication("".join([content for *_, content in published])):
            for stored, (tag, content, host) in zip(packed, found, strict=True):
                is_earlier = year < first_books.get(stored, year + 1)
                if is_earlier and not host and made_the_book(tag, content):
                    first_books[stored] = year
        if not _VARIANT_TAGS.isdisjoint([tag for tag, _, _ in found]):
            variants.update(_variants(found))
    return FieldCounts(fields, variants, first_books)


class Spelling:
    """One way in which a name is stored."""

    __slots__ = ("content", "count", "heading", "tag", "usage")

    def __init__(self, tag: str, content: PackedField, heading: str, usage: Usage) -> None:
        self.tag = tag  # the lowest that it has stood under
        self.content = content
        self.heading = heading
        self.usage = usage
        self.count = 0

    @property
    def field(self) -> DataField:
        return DataField.from_content(self.tag, self.content[3:])


class CatalogueNames:
    """Every spelling in a catalogue, each taken apart once however often it occurs."""

    def __init__(self, style: Style, authorities: Authorities | None) -> None:
        self.style = style
        self.authorities = authorities
        self.spellings: dict[PackedField, Spelling] = {}
        self.usages: dict[tuple[Name, tuple[str, ...]], Usage] = {}
        self.variants: set[tuple[Usage, Usage]] = set()
        self.nameless = 0

    def add(self, counts: FieldCounts) -> None:
        for stored, count in counts.fields.items():
            if not (spelling := self._spelling(stored)):
                self.nameless += count
                continue
            tag = stored[:3]
            spelling.count += count
            spelling.usage.count += count
            if year := counts.first_books.get(stored):
                spelling.usage.first_book = min(year, spelling.usage.first_book or year)
            if tag < spelling.tag:
                spelling.tag = intern(tag)
            if tag not in _VARIANT_TAGS:
                spelling.usage.is_heading = True
        for variant, heading in (map(self._spelling, pair) for pair in counts.variants):
            if variant and heading:
                self.variants.add((variant.usage, heading.usage))

    def _spelling(self, stored: PackedField) -> Spelling | None:
        key = _KIND_TAGS[stored[:3]] + stored[3:]
        if known := self.spellings.get(key):
            return known
        whole = DataField.from_content(key[:3], key[3:])
        if (bare := name_only(whole)) != whole:
            return self._spelling(stored[:3] + bare.content)
        field = mended(bare)
        if not (heading := render_ready(field, self.style, role=False)):
            return None
        name, numbers = name_of(field), numbers_of(field)
        if numbers and self.authorities:
            numbers = tuple(n for n in numbers if not self.authorities.is_anothers_number(name, n))
        usage = self.usages.get((name, numbers))
        if not usage:
            usage = self.usages[name, numbers] = Usage(name, numbers)
        spelling = self.spellings[key] = Spelling(intern(stored[:3]), key, heading, usage)
        return spelling


def _packed(tag: str, content: str) -> PackedField:
    return tag + _NO_NAME.sub("", content)


def _variants(found: list[Found]) -> Iterator[tuple[PackedField, PackedField]]:
    """A 79X varies the field that it is linked to; with no link, the only one of its kind."""
    fields = [(DataField.from_content(tag, content), host) for tag, content, host in found]
    for variant, host in fields:
        if variant.tag not in _VARIANT_TAGS:
            continue
        kind = _KIND_TAGS[variant.tag]
        owners = [
            field
            for field, place in fields
            if place == host and _KIND_TAGS[field.tag] == kind and field.tag not in _VARIANT_TAGS
        ]
        # A link to a title in 5XX does not say which name is varied.
        if any(tag in NAME_TAGS or not tag for _, tag in links(variant)):
            owners = linked_to(variant, owners)
        if len(owners) == 1:
            yield _packed(variant.tag, variant.content), _packed(owners[0].tag, owners[0].content)
