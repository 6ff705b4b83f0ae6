"""What the rules ask of an authority file, and what it answers."""

from collections.abc import Hashable
from typing import Literal, NamedTuple, Protocol

from rusmarc.records.field import DataField

Match = Literal[
    "unknown",  # no name has the number in `$3`
    "linked",  # the name is the linked record's accepted form, or a way to spell it
    "mislinked",  # it is none of the linked record's forms
    "variant",  # it is a variant form of its record, linked or not
    "unlinked",  # there is no `$3`, and the name fits one record
    "doubtful",  # there is no `$3`, and the name settles on no one record
]


class Lookup(NamedTuple):
    outcome: Match
    # Accepted forms, each with its record's number in `$3`: those of one record, the nearest
    # first, or for a doubtful name one of each candidate.
    forms: tuple[DataField, ...] = ()
    has_number: bool = False  # the field's own `$3` leads to the record


class AuthorityFile(Hashable, Protocol):
    def look_up(self, field: DataField) -> Lookup | None:
        """How a 7XX field stands to the file; None where the file has nothing to say of it."""
