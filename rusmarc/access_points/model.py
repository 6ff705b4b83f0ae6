"""Headings as typed, immutable values."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile

import pymarc

from rusmarc.access_points.body.repair import units
from rusmarc.access_points.clues import NO_CLUES, Clues
from rusmarc.access_points.definitions import DEFINITIONS, Kind, Level
from rusmarc.access_points.punctuation import clean, unbracket, without_stop
from rusmarc.access_points.render import render
from rusmarc.access_points.repair import mended
from rusmarc.access_points.roles import OwnRoles, Role, role
from rusmarc.access_points.style import (
    DEFAULT_STANDARD,
    Names,
    Qualifiers,
    StyleSettings,
    make_style,
)
from rusmarc.language.dates import Dates, read_dates
from rusmarc.messages import ConfigError, Message
from rusmarc.records.field import DataField, Subfields

_OTHER_KIND = Message(
    "Field {tag} cannot hold a heading of the kind “{kind}”.",
    "В поле {tag} нельзя записать заголовок вида «{kind}».",
)


@dataclass(frozen=True)
class Heading:
    """One access point.

    `tag`, `indicators` and `subfields` are the field exactly as stored. The properties read
    it as it prints: faults of one reading mended, stored punctuation off, None where absent.
    """

    tag: str
    indicators: str
    subfields: Subfields
    host: str | None = None  # the linking field's tag, if this names the linked item's author
    varies: "Heading | None" = field(default=None, compare=False, repr=False)  # for a 79X
    # What its record says of its language and abbreviations.
    _clues: Clues = field(default=NO_CLUES, compare=False, repr=False, kw_only=True)
    # The settings that it was read with.
    _settings: StyleSettings | None = field(default=None, compare=False, repr=False, kw_only=True)

    @property
    def kind(self) -> Kind:
        return DEFINITIONS[self.tag].kind

    @property
    def level(self) -> Level:
        return DEFINITIONS[self.tag].level

    @property
    def name(self) -> str:
        """The entry element: a surname, a name in direct order, the first unit."""
        return self._first("a") or ""

    @property
    def roles(self) -> tuple[Role, ...]:
        return tuple(role(code, self._own_roles) for code in role_codes(self._mended))

    @property
    def authority_id(self) -> str | None:
        return authority_id(self._mended)

    @property
    def dates(self) -> Dates | None:
        text = self._mended.get("k" if self.kind == "uniform-title" else "f")
        return read_dates(clean(text)) if text.strip() and self.kind != "designation" else None

    def render(
        self,
        *,
        standard: str | None = None,
        names: Names | None = None,
        qualifiers: Qualifiers | None = None,
        as_is: bool | None = None,
        settings: StyleSettings | None = None,
    ) -> str:
        """The heading as the standard prints it.

        The arguments are the command's options. One that is given outranks `settings`, which
        by default are those that the heading was read with.
        """
        settings = self._settings if settings is None else settings
        if settings is None:
            style = make_style(
                DEFAULT_STANDARD if standard is None else standard,
                "full" if names is None else names,
                "all" if qualifiers is None else qualifiers,
                bool(as_is),
            )
        else:
            style = settings.heading_style(
                standard=standard, names=names, qualifiers=qualifiers, as_is=as_is
            )
        return render(self._stored, style, clues=self._clues)

    def to_field(self, tag: str | None = None) -> pymarc.Field:
        """The field as it was stored, under its own tag or another of the same kind."""
        tag = str(tag or self.tag)
        if tag not in DEFINITIONS or DEFINITIONS[tag].kind != self.kind:
            raise ConfigError(_OTHER_KIND.fill(tag=tag, kind=self.kind))
        return self._stored._replace(tag=tag).to_pymarc()

    def __str__(self) -> str:
        return self.render()

    @property
    def _stored(self) -> DataField:
        return DataField(self.tag, self.indicators, self.subfields)

    @cached_property
    def _mended(self) -> DataField:
        return mended(self._stored, self._own_roles)

    @property
    def _own_roles(self) -> OwnRoles:
        return self._settings.heading_style().own_roles if self._settings else ()

    def _first(self, code: str) -> str | None:
        return next(iter(self._all(code)), None)

    def _all(self, code: str) -> tuple[str, ...]:
        return _values(self._mended.subfields, code)


class Person(Heading):
    """700–703, 790, and 600 as a subject."""

    @property
    def initials(self) -> str | None:
        return self._first("b")

    @property
    def forenames(self) -> str | None:
        return self._first("g")

    @property
    def numeral(self) -> str | None:
        numeral = self._first("d")
        return numeral and numeral.removesuffix(".")

    @property
    def additions(self) -> tuple[str, ...]:
        return self._all("c")

    @property
    def affiliation(self) -> str | None:
        return self._first("p")


@dataclass(frozen=True)
class Unit:
    """One link in a body's name, with its own qualifiers."""

    name: str
    qualifiers: tuple[str, ...] = ()
    number: str | None = None
    dates: Dates | None = None
    place: str | None = None


class Body(Heading):
    """710–713, 791, and 601 as a subject."""

    @property
    def is_meeting(self) -> bool:
        return self.indicators[:1] == "1"

    @property
    def units(self) -> tuple[Unit, ...]:
        found = []
        for span in units(self._mended):
            own = self._mended.subfields[span.start : span.stop]
            name, number, dates, place = (
                next(iter(_values(own, codes)), None) for codes in ("ab", "d", "f", "e")
            )
            when = read_dates(dates) if dates else None
            found.append(Unit(name or "", _values(own, "c"), number, when, place))
        return tuple(found)


class Family(Heading):
    """720–723, 792, and 602 as a subject."""

    @property
    def family_type(self) -> str | None:
        return self._first("c")

    @property
    def places(self) -> tuple[str, ...]:
        return self._all("d")


class LegalTitle(Heading):
    """740–742 and 794: a law, a treaty or a religious text under its jurisdiction."""

    @property
    def title(self) -> str | None:
        return self._first("t")


class Trademark(Heading):
    """716."""


class PlainName(Heading):
    """730 and 793: a name whose parts are not told apart."""


class UniformTitle(Heading):
    """500."""


class Designation(Heading):
    """029: the number of a standard or a patent. A record's further 029s follow in `$1`."""

    def to_field(self, tag: str | None = None) -> pymarc.Field:
        own = takewhile(lambda subfield: subfield[0] != "1", self.subfields)
        return Heading(self.tag, self.indicators, tuple(own)).to_field(tag)


class Place(Heading):
    """509."""


_TYPES: dict[Kind, type[Heading]] = {
    "person": Person,
    "body": Body,
    "family": Family,
    "legal-title": LegalTitle,
    "trademark": Trademark,
    "name": PlainName,
    "uniform-title": UniformTitle,
    "designation": Designation,
    "place": Place,
}


def heading_of(
    stored: DataField,
    host: str | None = None,
    varies: Heading | None = None,
    clues: Clues = NO_CLUES,
) -> Heading | None:
    """The field's heading; None if its tag gives none, or it holds no name."""
    if stored.tag not in DEFINITIONS or not render(mended(stored), _BARE, role=False):
        return None
    return _TYPES[DEFINITIONS[stored.tag].kind](*stored, host, varies, _clues=clues)


def with_settings(heading: Heading, settings: StyleSettings | None) -> Heading:
    """The heading as read with these settings: its roles and its print follow them."""
    if settings is None:
        return heading
    varies = heading.varies and with_settings(heading.varies, settings)
    return replace(heading, varies=varies, _settings=settings)


_BARE = make_style(as_is=True, qualifiers="none")


def role_codes(stored: DataField) -> tuple[str, ...]:
    codes = [value.strip() for code, value in stored.subfields if code == "4"]
    return tuple(dict.fromkeys(filter(None, codes))) if codes else ()


def authority_id(stored: DataField) -> str | None:
    return stored.get("3").strip() or None


def _values(subfields: Subfields, codes: str) -> tuple[str, ...]:
    values = (without_stop(unbracket(value)) for code, value in subfields if code and code in codes)
    return tuple(filter(None, values))
