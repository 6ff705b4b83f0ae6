"""Repairs that put the parts of a person's or a family's name in their own subfields."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rusmarc.access_points.editing import reworded, with_added, with_indicator, with_value
from rusmarc.access_points.person.repeats import repeated_headings
from rusmarc.access_points.person.split import (
    NameParts,
    read_person,
    read_qualifiers,
    read_tail,
)
from rusmarc.access_points.punctuation import clean, unbracket, without_stop
from rusmarc.access_points.stand_in import real_entry
from rusmarc.language.dates import is_life_span
from rusmarc.language.initials import (
    are_initials,
    initials_of,
    name_parts,
    spaced,
    split_particle,
    with_stops,
)
from rusmarc.language.letters import UPPER, WORD, fold
from rusmarc.language.morphology import is_known_as
from rusmarc.language.name_endings import PATRONYMIC, is_only_forename
from rusmarc.language.numerals import from_roman
from rusmarc.language.personal_names import is_rank, looks_like_name
from rusmarc.language.typography import closing_brackets, split_outside
from rusmarc.records.field import DataField
from rusmarc.tables import table

_FAMILY_WORDS = frozenset(table("names")["families"])
_WORD_OR_NUMBER = re.compile(r"\w+")
# `Пешков, Алексей Максимович`
_REAL_NAME = re.compile(r"([Ѐ-ԯ]{3,}), ?([Ѐ-ԯ]{2,} [Ѐ-ԯ]+)")
# `А. С. Пушкин`
_LEADING_INITIALS = re.compile(rf"((?:[{UPPER}]\. ?){{1,3}})([{UPPER}][^\W\d]{{2,}}(?:-\w+)?)")
# `еп.; 1807-1867`, `еп. (1807-1867)`, `Брянчанинов, Д. А., епископ`
SEVERAL_QUALIFIERS = re.compile(r";|[,(].*\d{3}|\((?:†|ум\.|род\.) ?\d|\A[^\W\dа-я].*,.*,")
_NUMERAL = re.compile("[IVX]+")
FORENAMES = frozenset("bg")
BY_FORENAME = frozenset(table("names")["known_by_forename"])
# A word in small letters at either end of forenames: `свящ. Александр`, `Мартин Лютер мл.`
WORD_BESIDE_FORENAMES = re.compile(rf"([а-яё]+\.?) ?([{UPPER}].*)\Z|([{UPPER}].*?) ([а-яё]+\.?)\Z")


def stopped_initials(field: DataField) -> DataField:
    short, full = field.get("b"), field.get("g")
    # A whole name may be one letter, as in Chinese.
    mended = reworded(field, with_stops, frozenset("b") if short and len(full) == 1 else FORENAMES)
    if full[-2:-1] == " " and mended.get("b").endswith(full[-1] + "."):
        mended = with_value(mended, "g", mended.get("g").rstrip(".") + ".")
    return field if mended is not field and has_lone_numeral(field) else mended


def has_lone_numeral(field: DataField) -> bool:
    """Whether `$b` is a ruler's `I` or `V`, and no initial."""
    short = field.get("b")
    if not _NUMERAL.fullmatch(short.removesuffix(".")) and not from_roman(short):
        return False
    # With a stop it is an initial, but for one who is known by a forename: `Карл$bX.$cкороль`.
    titles = WORD.findall(field.get("c"))[:1]
    if field.get("a").isascii():
        return False
    if short[-1] == "." and BY_FORENAME.isdisjoint(titles):
        return "g" not in field.codes and is_only_forename(real_entry(field))
    # The indicator may be wrong too: `700 #1$aПетр$bI`.
    return field.indicators[1:] == "0" or (
        "g" not in field.codes and is_known_as(real_entry(field), "Name")
    )


def numeral_in_place(field: DataField) -> DataField:
    """A ruler's numeral out of the subfields for forenames and qualifiers."""
    for at, (code, stored) in enumerate(field.subfields):
        stopped = code == "b" and stored.endswith(".") and has_lone_numeral(field)
        value = stored[:-1] if stopped else stored
        numeral = code in ("b", "c", "g") and _NUMERAL.fullmatch(value) and from_roman(value)
        sure = numeral and (len(value) > 1 or code == "c" or has_lone_numeral(field))
        if sure and set("bdg").isdisjoint(field.splice(at).codes):
            return with_indicator(field.splice(at, ("d", value)), 2, "0")
    return field


def unpacked_entry(field: DataField) -> DataField:
    """Forenames, numeral, qualifiers and dates out of `$a`, unless the field has others."""
    if field.get("a").isalpha():  # one word has no parts
        return field
    stored = clean(field.get("a"))
    parts = read_person(stored)
    if field.indicators[1:] == "1" and (leading := _LEADING_INITIALS.fullmatch(stored)):
        parts = NameParts(leading[2], forenames=leading[1].strip())
    has_forenames = bool(field.get("b").strip() or field.get("g").strip())
    if parts.entry == stored or not parts.entry or (parts.numeral and field.get("d").strip()):
        return field
    # `Malcolm X` is no ruler.
    lone_letter = len(parts.numeral) == 1 and stored.isascii() and field.codes.count("c") == 0
    if parts.numeral and (has_forenames or (lone_letter and not parts.additions)):
        return field
    # In direct order `Анна К.` is a pen name; two initials leave no doubt.
    direct = parts.forenames and field.indicators[1:] == "0" and "," not in stored
    if direct and (not are_initials(parts.forenames) or len(name_parts(parts.forenames)) < 2):
        return field
    mended = with_value(field, "a", parts.entry)
    if parts.numeral:
        mended = with_indicator(with_value(mended, "d", parts.numeral), 2, "0")
    if parts.forenames:
        named = with_forenames(mended, without_stop(parts.forenames))
        if not named:
            return field
        mended = with_indicator(named, 2, "1")
    elif not has_forenames and parts.additions and looks_like_name(parts.additions[0]):
        mended = with_indicator(mended, 2, "0")
    return with_qualifiers(mended, parts.additions, parts.dates) or field


def unpacked_forenames(field: DataField) -> DataField:
    """Qualifiers, dates and the real name behind a pen name out of `$b` and `$g`."""
    for at, (code, value) in enumerate(field.subfields):
        if code == "g" and (real := _REAL_NAME.fullmatch(value)) and PATRONYMIC.search(value):
            own = real[1] == field.get("a")
            field = field.splice(at, ("g", real[2]) if own else ("c", f"{real[1]}, {real[2]}"))
    for code in "gb":
        stored = clean(field.get(code))
        if "(" not in stored and "," not in stored:
            continue
        name, additions, dates = read_tail(stored)
        # UNIMARC stores the whole of `$g` in brackets.
        if any(map(are_initials, additions)):
            continue  # another reading of the initials
        if (additions or dates) and (name or code == "b" or dates):
            at = field.place(code)
            mended = field.splice(at, (code, name)) if name else field.splice(at)
            if additions and looks_like_name(additions[0]) and FORENAMES.isdisjoint(mended.codes):
                mended = with_indicator(mended, 2, "0")
            field = with_qualifiers(mended, additions, dates) or field
    return field


def without_title_in_forenames(field: DataField) -> DataField:
    """A rank or a word of kinship out of `$b` and `$g`, where no comma or bracket parts it off."""
    for at, (code, value) in enumerate(field.subfields):
        if code in FORENAMES and (match := WORD_BESIDE_FORENAMES.match(value)):
            title, name = match[1] or match[4], match[2] or match[3]
            title = "отец" if match[1] == "о." else title
            if is_rank(title) and looks_like_name(name) and not name.endswith(","):
                return with_qualifiers(field.splice(at, (code, name)), (title,), "") or field
    return field


def unpacked_qualifiers(field: DataField) -> DataField:
    """Dates, and each further qualifier, out of a `$c` that holds several."""
    for at, (code, value) in reversed(list(enumerate(field.subfields))):
        if code != "c" or not SEVERAL_QUALIFIERS.search(value) or at in repeated_headings(field):
            continue
        pieces, dates = read_qualifiers(value)
        if pieces and (dates or len(pieces) > 1):
            mended = field.splice(at, *(("c", piece) for piece in pieces))
            field = with_qualifiers(mended, (), dates) or field
    return field


def dates_in_place(field: DataField) -> DataField:
    """Dates out of the subfields for a numeral, a qualifier or forenames."""
    for at, (code, value) in enumerate(field.subfields):
        if code in ("c", "d", "g", "b") and is_life_span(value):
            stored = field.get("f").strip()
            if not stored and "f" not in field.codes:
                return field.splice(at, ("f", value))
            if unbracket(stored) == unbracket(value):
                return field.splice(at)
    return field


def unpacked_family(field: DataField) -> DataField:
    """Type, place and dates out of a family's `$a`."""
    stored = without_stop(clean(field.get("a")))
    name, inside = closing_brackets(stored)
    if not inside:
        name, _, inside = stored.partition(", ")
        if fold(inside) not in _FAMILY_WORDS:
            return field
    mended = with_value(field, "a", name)
    for piece in reversed([piece.strip() for piece in re.split("[;:]", inside)]):
        code = "f" if is_life_span(piece) else "d" if piece[:1].isupper() else "c"
        code = "c" if fold(piece) in _FAMILY_WORDS else code
        if piece and (code, piece) not in field.subfields:
            if code != "d" and code in mended.codes:
                return field
            at = mended.place("a")
            mended = mended.splice(at, mended.subfields[at], (code, piece))
    return mended


@lru_cache(maxsize=4096)
def pieces_of(qualifier: str) -> Sequence[str]:
    return [piece.strip() for piece in split_outside(qualifier, ",")]


@lru_cache(maxsize=1024)
def words_of(text: str) -> frozenset[str]:
    return frozenset(_WORD_OR_NUMBER.findall(fold(text)))


def with_forenames(field: DataField, forenames: str) -> DataField | None:
    """The field with these forenames or initials added; None if it has others."""
    forenames = spaced(with_stops(forenames), " ")
    new = name_parts(forenames)
    for code in "bg":
        old = name_parts(field.get(code))
        if not all(a.startswith(b) or b.startswith(a) for a, b in zip(old, new, strict=False)):
            return None
    short, full = name_parts(field.get("b")), name_parts(field.get("g"))
    if not are_initials(forenames) and not covers(full, new):
        if not covers(new, full):
            return None
        field = with_value(field, "g", forenames)
    # `Дм.` says more than `Д.`
    is_fuller = are_initials(forenames) and not covers(full, new) and not covers(short, new)
    if len(short) < len(new) or (is_fuller and covers(new, short)):
        if short and not are_initials(with_stops(clean(field.get("b")))):
            return None
        field = with_value(field, "b", initials_of(forenames))
    particle = split_particle(forenames)[1]
    if particle and not words_of(particle) <= words_of(" ".join(map(field.get, "abg"))):
        for code in "bg":
            if field.get(code):
                field = with_value(field, code, f"{field.get(code)} {particle}")
    return field


def with_qualifiers(field: DataField, additions: tuple[str, ...], dates: str) -> DataField | None:
    """The field with these before its own qualifiers; None if it has other dates."""
    stored = field.get("f")
    if dates and not stored.strip():
        field = with_value(field, "f", dates)
    elif dates and dates != stored and re.findall(r"\d+", dates) != re.findall(r"\d+", stored):
        return None
    if not additions:
        return field
    known = [fold(piece) for value in field.get_all("c") for piece in pieces_of(value)]
    for addition in reversed(additions):
        if fold(addition) not in known:
            field = with_added(field, "c", addition, first=True)
    return field


def covers(longer: Sequence[str], shorter: Sequence[str]) -> bool:
    return len(longer) >= len(shorter) and all(map(str.startswith, longer, shorter))
