"""What a person is asked to decide: a change to a field, a fault with no fix, a form of a name."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from hashlib import blake2b
from itertools import groupby
from typing import NamedTuple
from unicodedata import normalize

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.names.index import IndexRow
from rusmarc.rules import rules_by_code

REMOVAL = "delete"  # in place of a field: the field goes


class Book(NamedTuple):
    """A record that a proposal touches."""

    file: str
    record: int  # its position in the file, from 1
    id: str | None
    title: str | None


@dataclass(frozen=True, slots=True)
class Proposal:
    """A stored field, wherever it stands, and what it becomes once all its fixes have settled.

    With no `fixed`, it is an error or a warning that no fix mends.
    """

    key: str  # the same in every run and export
    group: str  # the kind of change, in words
    field: str  # in line notation; empty for a new field
    fixed: str | None  # likewise, or `delete`
    heading: str  # as `field` prints
    fixed_heading: str | None
    codes: tuple[str, ...]  # of the rules at work
    count: int  # of the fields
    books: tuple[Book, ...]  # the first few that hold the field
    message: str  # what is wrong, where no fix mends it; or the fields that a change rests on
    on_record: bool  # it rests on the rest of its record, and is made only where that holds
    later_forms: tuple[str, ...]  # what other fixes make of the field; a refusal covers these too
    stored: str | None  # `field` as its own system spells it, where that is not RUSMARC
    stored_fixed: str | None


@dataclass(frozen=True, slots=True)
class NameVariant:
    """A form of a name that is not the preferred one: all the fields that print as `heading`."""

    key: str
    group: int  # the number of the name in the index; its variants share it
    heading: str
    preferred: str
    count: int  # of the fields
    preferred_count: int  # of those that have the preferred form already
    reason: str | None  # why it is taken for the same name
    field: str  # the commonest of the fields, less roles and details of the copy
    preferred_field: str
    books: tuple[Book, ...] = ()  # the first few that hold the form, if they were asked for


def variants_in(rows: Iterable[IndexRow]) -> Iterator[NameVariant]:
    """The forms in a name index that are not the preferred ones."""
    for number, listed in groupby(rows, key=lambda row: row.cluster):
        forms = list(listed)
        settled = sum(row.count for row in forms if row.heading == row.preferred)
        for _, heading, preferred, count, reason, field, preferred_field in forms:
            if heading != preferred:
                key = name_key(DEFINITIONS[field[:3]].kind, heading)
                yield NameVariant(
                    key, number, heading, preferred, count, settled, reason, field, preferred_field
                )


def comparable(line: str) -> str:
    """A field's text, less what a spreadsheet may change: outer blanks, and how `й` is composed."""
    return normalize("NFC", line).strip()


def field_key(field: str, fixed: str | None, codes: tuple[str, ...]) -> str:
    """A change is known by its result, and a fault with no fix by its rule."""
    if fixed is not None:
        return _key("change", field, fixed)
    return _key("fault", "" if is_about_export(codes) else field, *codes)


def is_about_export(codes: tuple[str, ...]) -> bool:
    """Whether the fault is one of a whole export, which is asked about once for all its records."""
    rule = rules_by_code().get(codes[0]) if codes else None
    return bool(rule and rule.once_a_file)


def name_key(kind: str, heading: str) -> str:
    return _key("name", kind, heading)


def _key(*parts: str) -> str:
    text = "\n".join(map(comparable, parts))
    return blake2b(text.encode(errors="surrogatepass"), digest_size=8).hexdigest()
