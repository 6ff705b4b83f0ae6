"""An authority file, and the lookup of a catalogue's names in it."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, cast

import pymarc

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.repair import mended
from rusmarc.lint.authority_lookup import Lookup, Match
from rusmarc.messages import FileError, Message
from rusmarc.names.authority_numbers import numbers_of
from rusmarc.names.authority_store import AuthorityRecord, AuthorityStore
from rusmarc.names.comparison import Fit, best_fit, covers, fit
from rusmarc.names.misspellings import resembles
from rusmarc.names.name_parts import Name, name_of
from rusmarc.records.errors import RecordError
from rusmarc.records.field import DataField
from rusmarc.records.reading import read
from rusmarc.records.record import Record

_TITLE = frozenset(["200"])
_GIVEN = Message("The authority data", "Авторитетные данные")
_NO_AUTHORITIES = Message(
    "{file}: no authority record is here. --authority takes an export of the authority "
    "database (leader/6 is x, the name is in 200, 210 or 220, its number in 001); a file of "
    "bibliographic records goes in as the input.",
    "{file}: авторитетные записи не найдены. В параметре --authority указывают выгрузку "
    "авторитетной базы (в позиции 6 маркера — x, имя — в поле 200, 210 или 220, номер — в поле "
    "001), а файл библиографических записей указывают как входной.",
)


class Authorities:
    """A RUSMARC or UNIMARC authority file, for `audit` and `fix` to check names against.

    `source` is a path, bytes, a binary stream or records. A record that cannot be read raises
    RecordError, unless `on_error` is given to take it. With no authority record at all,
    FileError is raised. `len()` is the number of records; the rest is for the library's own use.
    """

    def __init__(
        self,
        source: str | os.PathLike[str] | bytes | BinaryIO | Iterable[pymarc.Record],
        *,
        format: str | None = None,
        encoding: str | None = None,
        on_error: Callable[[RecordError], object] | None = None,
    ) -> None:
        records: Iterable[pymarc.Record]
        if isinstance(source, str | os.PathLike | bytes | io.IOBase) or hasattr(source, "read"):
            readable = cast(BinaryIO, source)
            records = read(readable, format=format, encoding=encoding, on_error=on_error)
        else:
            records = source
        self.store = AuthorityStore(_authority_records(records))
        if not len(self.store):
            file = os.fspath(source) if isinstance(source, str | os.PathLike) else _GIVEN
            raise FileError(_NO_AUTHORITIES.fill(file=file))

    def __len__(self) -> int:
        return len(self.store)

    def look_up(self, field: DataField) -> Lookup | None:
        """What the file holds for a 7XX field; None if it has nothing that bears on it."""
        field = mended(field)
        numbers = numbers_of(field)
        ours = [number for number in numbers if number in self.store.numbering]
        kind = DEFINITIONS[field.tag].kind
        authorities = [a.coded_as(kind) for a in map(self.store.numbered, ours) if a]
        if numbers and not authorities:
            return Lookup("unknown") if ours else None
        if not any(map(str.isalnum, field.get("a"))):
            return None
        name = name_of(field)
        if not authorities:
            return self._search(name)
        found = next(
            filter(None, (_match(name, authority, "linked") for authority in authorities)), None
        )
        return (found or Lookup("mislinked", authorities[0].accepted))._replace(has_number=True)

    def is_anothers_number(self, name: Name, number: str) -> bool:
        """Whether the record with this number is about someone else."""
        authority = self.store.numbered(number)
        return bool(authority and not _match(name, authority.coded_as(name.kind), "linked"))

    def _search(self, name: Name) -> Lookup | None:
        block = name.block
        fits = [(best_fit(e.names, [name], block), e) for e in self.store.in_block(block)]
        best = max((grade for grade, _ in fits), default=Fit.NONE)
        if best < Fit.LIKELY:
            return None
        settled = best == Fit.SURE or any(name in authority.names for _, authority in fits)
        found = [
            authority for grade, authority in fits if grade >= (best if settled else Fit.POSSIBLE)
        ]
        # A record that knows only `Иванов, И.` is no ground for cutting a full name down.
        known = any(
            covers(form, name) or not form.has_one_initial
            for form in found[0].names
            if form.block == block
        )
        if len(found) == 1 and known:
            return _match(name, found[0], "unlinked")
        found.sort(key=lambda authority: authority.number)
        return Lookup("doubtful", tuple(authority.accepted[0] for authority in found))


def _match(name: Name, authority: AuthorityRecord, if_accepted: Match) -> Lookup | None:
    """Whether the name is nearest to an accepted form or to a variant; None if it is like none."""
    nearness = [
        (form == name, form.block == name.block and bool(fit(form, name)), resembles(form, name))
        for form in authority.names
    ]
    if not any(max(nearness)):
        return None
    nearest = nearness.index(max(nearness))
    if nearest >= len(authority.accepted):
        return Lookup("variant", authority.accepted)
    return Lookup(if_accepted, authority.accepted[nearest:] + authority.accepted[:nearest])


def _authority_records(records: Iterable[pymarc.Record]) -> Iterator[Record]:
    for record in map(Record.of, records):
        if record.is_authority:
            yield record
        elif not record.leader_text[6:7].strip() and not record.is_irbis:
            # With no leader to say so: a title has a first indicator, a person's name has none.
            titles = [content for _, _, content in record.select(_TITLE)]
            if not any(content[:1].isdecimal() for content in titles):
                yield record
