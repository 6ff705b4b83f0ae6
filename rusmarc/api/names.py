"""The name index of some records. It takes what plain pymarc built, too."""

from collections.abc import Iterable
from dataclasses import dataclass

import pymarc

from rusmarc.access_points.model import Heading, heading_of
from rusmarc.jobs.authority_file import check_authorities
from rusmarc.messages import Language
from rusmarc.names.authorities import Authorities
from rusmarc.names.index import NameIndex
from rusmarc.names.spellings import CatalogueNames, count_fields
from rusmarc.records.field import DataField
from rusmarc.records.record import checked
from rusmarc.settings import Settings, overridden


@dataclass(frozen=True)
class NameForm:
    """One way in which the records give a name: all the fields that print alike."""

    heading: Heading  # the commonest of those fields, less roles and details of the copy
    text: str  # as it prints under the index's settings
    count: int  # of the fields
    reason: str | None  # why it is preferred, is in this group, or stands alone


@dataclass(frozen=True)
class NameGroup:
    """The forms that are taken for the name of one person, family or body."""

    number: int  # its place in the whole index, from 1
    preferred: Heading  # the best of the forms, or the authority file's accepted one
    text: str  # the preferred form as it prints under the index's settings
    forms: tuple[NameForm, ...]  # the preferred one first, if the records have it


def name_index(
    records: Iterable[pymarc.Record],
    *,
    variants: bool = False,
    standard: str | None = None,
    authorities: Authorities | None = None,
    lang: Language | None = None,
    settings: Settings | None = None,
) -> list[NameGroup]:
    """Every name in the records, grouped and in alphabetical order, as `rusmarc names` lists them.

    `variants` keeps only the groups with a form other than the preferred one. Authority records
    are passed over. A keyword that is given outranks `settings`.
    """
    settings = overridden(settings, standard=standard, lang=lang)
    check_authorities(authorities)
    names = CatalogueNames(settings.heading_style(), authorities)
    names.add(count_fields(r for r in map(checked, records) if not r.is_authority))
    index = NameIndex(names)
    groups = []
    for number, group in index.numbered(variants_only=variants):
        forms = tuple(
            NameForm(_heading(form.field), form.heading, form.count, reason)
            for form, reason in index.explained(group, settings.lang or "en")
        )
        groups.append(NameGroup(number, _heading(group.preferred_field), group.preferred, forms))
    return groups


def _heading(field: DataField) -> Heading:
    # The index lists only fields that hold a name, so the second case is for the type checker.
    return heading_of(field) or Heading(*field)
