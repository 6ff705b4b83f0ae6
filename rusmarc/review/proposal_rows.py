"""A proposal as a row of a version 2 sheet, and the stamp by which the row is known again."""

import re
from typing import NamedTuple

from rusmarc.reports.proposals import ProposalRow
from rusmarc.reports.sheet_format import checksum
from rusmarc.review.proposals import Book, Proposal, comparable

BETWEEN_FORMS = " || "
_STAMP = re.compile(r"\s*v2-([0-9a-f]{16})((?:-[0-9a-f]{6}){4})(-r)?\s*", re.IGNORECASE)


class Stamp(NamedTuple):
    """The proposal's key, and seals by which an edited or a moved cell is told."""

    key: str
    ground: str  # the seal of `field`, `codes` and `later_forms` together
    fixed: str
    fixed_heading: str
    stored_fixed: str
    on_record: bool

    @property
    def text(self) -> str:
        return "-".join(["v2", *self[:5], *(["r"] if self.on_record else [])])

    @classmethod
    def read(cls, cell: str) -> "Stamp | None":
        if not (found := _STAMP.fullmatch(cell)):
            return None
        ground, fixed, heading, stored = found[2].lower().split("-")[1:]
        return cls(found[1].lower(), ground, fixed, heading, stored, bool(found[3]))


def seal(*cells: str | None) -> str:
    return checksum("|".join([comparable(cell or "") for cell in cells]))


def proposal_row(proposal: Proposal) -> ProposalRow:
    p = proposal
    book = p.books[0] if p.books else Book("", 0, None, None)
    later = BETWEEN_FORMS.join(p.later_forms)
    ground = seal(p.field, ", ".join(p.codes), later)
    seals = seal(p.fixed), seal(p.fixed_heading), seal(p.stored_fixed)
    stamp = Stamp(p.key, ground, *seals, p.on_record)
    return ProposalRow(
        "",
        p.group,
        p.heading,
        p.fixed_heading,
        p.count,
        p.field,
        p.fixed,
        p.message or None,
        book.title,
        p.stored,
        p.stored_fixed,
        p.codes,
        book.file,
        book.record,
        book.id,
        later,
        stamp.text,
    )
