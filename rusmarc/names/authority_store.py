"""The records of an authority file, packed tight, and found by number or by name."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple
from zlib import crc32

from rusmarc.access_points.definitions import Kind
from rusmarc.access_points.renaming import name_only
from rusmarc.access_points.repair import mended
from rusmarc.names.authority_numbers import Numbering, cited_number, folded_number
from rusmarc.names.name_parts import Name, name_of
from rusmarc.records.field import DataField
from rusmarc.records.record import Record

# The last two digits of an authority tag, and the bibliographic tag of the same kind of name.
_KINDS = {"00": "700", "10": "710", "16": "716", "20": "720", "43": "740"}
# 2XX is the accepted form, 7XX the accepted form in another language or script, 4XX a variant.
_WANTED = frozenset(["001", "152", *(block + kind for block in "247" for kind in _KINDS)])
_SUBDIVISIONS = frozenset("jxyz")
_BETWEEN = "\x1e"
# Opens the made-up number of an ИРБИС record. Its export lacks the one that ^3 cites.
_UNNUMBERED = "\x00n"


class AuthorityRecord(NamedTuple):
    """One authority record, its forms coded as 7XX fields."""

    number: str  # folded
    accepted: tuple[DataField, ...]  # with the record's number in `$3`, if it has one
    names: tuple[Name, ...]  # of the accepted forms, and after them of the variants

    def coded_as(self, kind: Kind) -> "AuthorityRecord":
        """The record for a field of this kind. `Россия. Законы` is coded as 710 or as 740."""
        if not self.names or {kind, self.names[0].kind} != {"body", "legal-title"}:
            return self
        accepted = tuple(map(_recoded, self.accepted))
        variants = (name._replace(kind=kind) for name in self.names[len(accepted) :])
        names = (*(name_of(mended(form)) for form in accepted), *variants)
        return AuthorityRecord(self.number, accepted, names)


class AuthorityStore:
    """Holds text and sorted hashes in a few flat arrays, which cost little and pickle at once."""

    def __init__(self, records: Iterable[Record]) -> None:
        self.numbering = Numbering()
        self._text = bytearray()
        self._ends = array("Q", [0])
        keys = array("Q")
        for record in records:
            if not (text := _packed(record, len(self))):
                continue
            authority = _unpacked(text)
            if not record.is_irbis:
                self.numbering.add(text.partition(_BETWEEN)[0])
            names = (*authority.names, *authority.coded_as("body").names)
            for key in {authority.number, *(name.block for name in names)}:
                keys.append(_hash(key) | len(self))
            self._text += text.encode(errors="replace")
            self._ends.append(len(self._text))
        self._keys = array("Q", sorted(keys))
        self._make_caches()

    def __len__(self) -> int:
        return len(self._ends) - 1

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not callable(value)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._make_caches()

    def numbered(self, number: str) -> AuthorityRecord | None:
        """The record of a name that has this number. Of two, the later is an update."""
        found = [authority for authority in self._filed_under(number) if authority.number == number]
        return found[-1] if found and found[-1].accepted else None

    def _in_block(self, block: str) -> list[AuthorityRecord]:
        found = {authority.number: authority for authority in self._filed_under(block)}
        current = [self.numbered(number) for number in found]
        coded = [(a, a.coded_as("body")) for a in current if a]
        return [
            authority
            for pair in coded
            for authority in dict.fromkeys(pair)
            if any(name.block == block for name in authority.names)
        ]

    def _filed_under(self, key: str) -> Iterator[AuthorityRecord]:
        """The records filed under this key, and any that merely share its hash."""
        first = _hash(key)
        start, stop = (bisect_left(self._keys, bound) for bound in (first, first + 2**32))
        return (self._record_at(found - first) for found in self._keys[start:stop])

    def _read(self, place: int) -> AuthorityRecord:
        return _unpacked(self._text[self._ends[place] : self._ends[place + 1]].decode())

    def _make_caches(self) -> None:
        self._record_at = lru_cache(maxsize=4096)(self._read)
        self.in_block = lru_cache(maxsize=4096)(self._in_block)


def _hash(key: str) -> int:
    return crc32(key.encode(errors="replace")) << 32


def _packed(record: Record, place: int) -> str:
    """The record's number and name fields as one string; empty if it has no number."""
    number = f"{_UNNUMBERED}{place}" if record.is_irbis else ""
    forms = []
    is_subject = False
    for _, tag, content in record.select(_WANTED):
        if tag == "001":
            number = number or content.strip()
            continue
        if tag == "152":  # its `$b` names a system of subject headings
            is_subject |= bool(DataField.from_content(tag, content).get("b").strip())
            continue
        field = DataField.from_content(_KINDS[tag[1:]], content)
        # A name with a subdivision is a subject, not its bearer.
        if _SUBDIVISIONS.isdisjoint(field.codes) and any(map(str.isalnum, field.get("a"))):
            name = [subfield for subfield in name_only(field).subfields if subfield[0] != "3"]
            forms.append(tag + field.with_subfields(name).content.replace(_BETWEEN, ""))
    # A deleted record, a reference and an explanatory note establish no name.
    in_force = record.leader_text[5:6] != "d" and record.leader_text[6:7] not in ("y", "z")
    kind = next(
        (form[1:3] for form in forms if in_force and not is_subject and form[0] == "2"), None
    )
    # A body's name among a person's variants could not be put right within its own field.
    forms = [form for form in forms if form[1:3] == kind]
    forms.sort(key=lambda form: "274".index(form[0]))
    return _BETWEEN.join([number.replace(_BETWEEN, ""), *forms]) if folded_number(number) else ""


def _unpacked(text: str) -> AuthorityRecord:
    number, *forms = text.split(_BETWEEN)
    fields = [DataField.from_content(_KINDS[form[1:3]], form[3:]) for form in forms]
    link = [] if number.startswith(_UNNUMBERED) else [("3", cited_number(number))]
    accepted = [
        field.with_subfields((*link, *field.subfields))
        for field, form in zip(fields, forms, strict=True)
        if form[0] != "4"
    ]
    names = tuple([name_of(mended(field)) for field in fields])
    return AuthorityRecord(folded_number(number), tuple(accepted), names)


def _recoded(form: DataField) -> DataField:
    """A 740 as the 710 of the same heading, or the other way round."""
    if form.tag == "740":
        subfields = [("b" if code in "til" else code, value) for code, value in form.subfields]
        return DataField("710", "01", tuple(subfields))
    last = form.codes.rfind("b")
    subfields = [("t" if at == last else c, value) for at, (c, value) in enumerate(form.subfields)]
    return DataField("740", " 1", tuple(subfields))
