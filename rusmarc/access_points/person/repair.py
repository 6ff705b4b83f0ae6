"""Repairs that put the parts of a person's or a family's name in their own subfields."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from rusmarc.access_points.editing import reworded, with_added, with_indicator, with_value
from rusmarc.access_points.person.split import (
    NameParts,
    read_person,
    read_qualifiers,
    read_tail,
)
from rusmarc.access_points.punctuation import clean, unbracket, without_stop
from rusmarc.access_points.stand_in import real_entry
from rusmarc.language.abbreviations import spell_out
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
_NAME_END = re.compile(r" ?[,(]")
# Dates in brackets, or a title after brackets: `Иннокентий (Вениаминов), митр.`
_HEADING_LIKE = re.compile(r"\([^()]*\d{3}|\), ")
_CUT_WORD = re.compile(r"(\w{4,})\.")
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


@lru_cache(maxsize=8)  # several rules ask about each field in turn
def repeated_headings(field: DataField) -> Sequence[int]:
    """The places of each `$c` that says the whole heading again."""
    entry = fold(_NAME_END.split(field.get("a"), 1)[0].strip())
    return [
        at
        for at, (code, value) in enumerate(field.subfields)
        if code == "c" and entry and (value[:1].isupper() or value[:3] == entry[:3])
        # Under the surname `Король`, `король` is a title.
        if _repeats(value, entry, field) and not (value.islower() and is_rank(value))
    ]


def without_repeats(field: DataField) -> DataField:
    for at in reversed(repeated_headings(field)):
        field = field.splice(at)
    return field


def merged_repeat(field: DataField, at: int) -> DataField | None:
    """The field with this repeat merged into its other subfields; None if they disagree."""
    repeat, rest = clean(field.subfields[at][1]), field.splice(at)
    stated = " ".join([value for code, value in rest.subfields if code in "abcdfg"])
    parts = read_person(repeat)
    # `Зимин, А. А.` has no word that `$bА.` lacks, but it has another initial.
    initials = are_initials(parts.forenames) and name_parts(rest.get("b"))
    same = not initials or _covers(initials, name_parts(parts.forenames))
    if same and _words(repeat) <= _words(stated):
        return rest
    merged: DataField | None = unpacked_entry(rest)
    if not merged or fold(parts.entry) != fold(clean(merged.get("a"))):
        return None
    if parts.numeral and parts.numeral != merged.get("d"):
        if merged.get("d") or merged.get("b") or merged.get("g"):
            return None
        merged = with_indicator(with_value(merged, "d", parts.numeral), 2, "0")
    if parts.forenames:
        merged = with_forenames(merged, without_stop(parts.forenames))
    merged = merged and with_qualifiers(merged, (), parts.dates)
    for addition in parts.additions:
        merged = merged and _with_fuller(merged, addition)
    return merged


def _with_fuller(field: DataField, addition: str) -> DataField:
    """Add a qualifier. It replaces any that says less, as `еп. Тверской` does `еп.`"""
    own = [(at, value) for at, (code, value) in enumerate(field.subfields) if code == "c"]
    # What the field has in full is not to be abbreviated again.
    in_full = [piece for _, value in own for piece in _pieces(value)]
    if not looks_like_name(addition):
        addition = ", ".join([_longest_form(piece, in_full) for piece in _pieces(addition)])
    if included := [at for at, value in own if _says(addition, value)]:
        for at in reversed(included[1:]):
            field = field.splice(at)
        return field.splice(included[0], ("c", addition))
    new = [p for p in _pieces(addition) if not any(_says(value, p) for _, value in own)]
    if not new:
        return field
    for at, value in reversed(own):
        # A secular name has a comma too, but is one qualifier.
        pieces = [value] if looks_like_name(value) else _pieces(value)
        kept = [piece for piece in pieces if not any(_says(fuller, piece) for fuller in new)]
        if kept != pieces:
            field = field.splice(at, ("c", ", ".join(kept))) if kept else field.splice(at)
    return with_added(field, "c", ", ".join(new), first=looks_like_name(addition))


@lru_cache(maxsize=4096)
def _pieces(qualifier: str) -> Sequence[str]:
    return [piece.strip() for piece in split_outside(qualifier, ",")]


def _longest_form(piece: str, others: Sequence[str]) -> str:
    same = [other for other in others if _says(other, piece) and _says(piece, other)]
    return max([*same, piece], key=len)


@lru_cache(maxsize=4096)
def _says(text: str, part: str) -> bool:
    """Whether the text holds all the part's words, in full or abbreviated."""
    words, wanted = _words(text), _words(part)
    if looks_like_name(part) and looks_like_name(text):
        wanted -= {word[0] for word in words}  # in a name, an initial stands for its word
    if wanted <= words:
        return True
    text, part = (spell_out(each, "person").likely for each in (text, part))
    words |= _words(text)
    cut = _CUT_WORD.findall(fold(part))

    def is_said(word: str) -> bool:
        """A long stem stands for its word: `богосл`."""
        stems = (sorted((word, other)) for other in words)
        return any(b.startswith(a) and (len(a) > 5 or (a == word and a in cut)) for a, b in stems)

    return all(map(is_said, wanted - words)) or all(map(is_said, _words(part) - words))


@lru_cache(maxsize=1024)
def _words(text: str) -> frozenset[str]:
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
    if not are_initials(forenames) and not _covers(full, new):
        if not _covers(new, full):
            return None
        field = with_value(field, "g", forenames)
    # `Дм.` says more than `Д.`
    is_fuller = are_initials(forenames) and not _covers(full, new) and not _covers(short, new)
    if len(short) < len(new) or (is_fuller and _covers(new, short)):
        if short and not are_initials(with_stops(clean(field.get("b")))):
            return None
        field = with_value(field, "b", initials_of(forenames))
    particle = split_particle(forenames)[1]
    if particle and not _words(particle) <= _words(" ".join(map(field.get, "abg"))):
        for code in "bg":
            if field.get(code):
                field = with_value(field, code, f"{field.get(code)} {particle}")
    return field


def with_qualifiers(field: DataField, additions: tuple[str, ...], dates: str) -> DataField | None:
    """The field with these before its own qualifiers; None if it has other dates."""
    stored = field.get("f")
    if dates and not stored.strip():
        field = with_value(field, "f", dates)
    elif dates and re.findall(r"\d+", dates) != re.findall(r"\d+", stored):
        return None
    if not additions:
        return field
    known = [fold(piece) for value in field.get_all("c") for piece in _pieces(value)]
    for addition in reversed(additions):
        if fold(addition) not in known:
            field = with_added(field, "c", addition, first=True)
    return field


def _covers(longer: Sequence[str], shorter: Sequence[str]) -> bool:
    return len(longer) >= len(shorter) and all(map(str.startswith, longer, shorter))


def _repeats(value: str, entry: str, field: DataField) -> bool:
    text = fold(value)
    if text.startswith(entry) and text[len(entry) : len(entry) + 1] in ("", ",", " ", "(", "."):
        return True
    if "," not in text and "(" not in text:
        return False
    # The heading under another spelling or another of the person's names.
    name = _NAME_END.split(text, 1)[0]
    if _HEADING_LIKE.search(text) and set(WORD.findall(entry)) & set(WORD.findall(text)):
        return True
    forenames = field.get("b") or field.get("g")
    # Under a monastic name, a like surname before a comma is the secular one: `Серафимов, Петр`.
    secular = field.indicators[1:] == "0" and text[len(name) :].startswith(",")
    if secular or not (forenames or "(" in text):
        return False
    real_entry(field)  # how alike the names are depends on the surname's own letters
    matcher = SequenceMatcher(None, name, entry)
    return matcher.quick_ratio() >= 0.75 and matcher.ratio() >= 0.75
