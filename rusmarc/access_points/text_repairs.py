"""Repairs of typing and coding faults that any name field can have."""

from collections.abc import Callable, Sequence

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.editing import WORDING, reworded
from rusmarc.access_points.person.repair import has_lone_numeral
from rusmarc.access_points.roles import OwnRoles, codes_meant
from rusmarc.access_points.stand_in import real_entry
from rusmarc.language import garbled, letters, lookalikes
from rusmarc.language.initials import initials_agree
from rusmarc.language.name_endings import endings
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.russian import shows_other_language
from rusmarc.records.field import DataField

# Only twins by sight: `в` may be `b` by look or `d` by its key, and is never guessed.
_CODE_TWINS = {"а": "a", "с": "c", "е": "e", "о": "o", "р": "p", "А": "a", "С": "c"}
_LITERAL_DELIMITER = lazy_pattern(r"\$([a-z0-9])")
# `$bА.`, `$f1900`, `$cпроф.`, `$4070`
_TYPED_SUBFIELD = lazy_pattern(rf"\$(?:[a-h] ?[{letters.UPPER}\d]|[cf]\(?[а-я]|4\d{{3}}\b(?! ))")
_IN_SCRIPT = {"Cyrillic": letters.HAS_CYRILLIC, "Latin": letters.HAS_LATIN}
_SOUND_ALIKE = lazy_pattern(r"[AKMOTАКМОТ\W]+")  # in both scripts
_ONLY_RUSSIAN = lazy_pattern("^И|[Ээыё]|[сц]к(?:ий|ая)$")  # Ukrainian spells these otherwise
_RUSSIAN_SURNAME = (*endings("surname"), "ова", "ева")
_TEXT = WORDING | frozenset("pr")
_TEXT_AND_CODES = _TEXT | frozenset("34")


def latin_codes(field: DataField) -> DataField:
    """Subfield codes typed in Cyrillic. One is left if the field has the Latin code too."""
    codes = field.codes
    if codes.isascii():
        return field
    free = {twin: code for twin, code in _CODE_TWINS.items() if code == "c" or code not in codes}
    return field.with_subfields((free.get(code, code), value) for code, value in field.subfields)


def real_delimiters(field: DataField) -> DataField:
    """Subfields that were typed with a literal `$`, among the indicators or inside a name."""
    if "$" not in field.content:
        return field
    head, *subfields = split_at_dollars(field.indicators)
    if len(head[1]) > 2:
        return field
    for code, value in field.subfields:
        # `Ke$ha` and `Micro$oft` are names.
        pieces = split_at_dollars(value, code) if _TYPED_SUBFIELD.search(value) else []
        subfields += pieces if pieces and code in WORDING else [(code, value)]
    return DataField(field.tag, head[1], tuple(subfields))


def split_at_dollars(value: str, code: str = "") -> list[tuple[str, str]]:
    """The subfields that a value holds if each literal `$` in it is a delimiter."""
    pieces = [code, *_LITERAL_DELIMITER.split(value)]
    return list(zip(pieces[::2], pieces[1::2], strict=True))


def decoded(field: DataField) -> DataField:
    return _recoded(field, garbled.decoded_once_more)


def reread(field: DataField) -> DataField:
    return _recoded(field, garbled.reread)


def without_references(field: DataField) -> DataField:
    return reworded(field, garbled.without_references, _TEXT)


def is_garbled(field: DataField) -> bool:
    """Whether the text has to be restored before its characters can be judged."""
    damaged = garbled.BEYOND_REPAIR.search(field.content)
    return bool(damaged) or decoded(field) != field or reread(field) != field


def wording(field: DataField) -> str:
    """The words of all subfields: stored punctuation may open in one and close in another."""
    return " ".join(value for code, value in field.subfields if code in WORDING)


def visible(field: DataField) -> DataField:
    return reworded(field, letters.without_invisible, _TEXT_AND_CODES)


def composed(field: DataField) -> DataField:
    return reworded(field, letters.composed, _TEXT)


def trimmed(field: DataField) -> DataField:
    return reworded(field, lambda text: letters.without_stray_blanks(text) or text, _TEXT_AND_CODES)


def one_script(field: DataField, *, likely: bool = False) -> DataField:
    """Look-alike letters in words, and in a person's initials.

    Initials that may be meant as they stand, as in `Лавкрафт, H. P.`, change only with `likely`.
    """
    script = lookalikes.sure_script(" ".join(v for c, v in field.subfields if c in "abg"))
    script = script or lookalikes.sure_script(field.get("a"))
    mended = reworded(field, lambda text: lookalikes.in_one_script(text, script), _TEXT)
    script = lookalikes.sure_script(mended.get("a"))
    # Forenames written out in the other script vouch for their initials.
    full = mended.get("g")
    agreed = lookalikes.sure_script(full) in (script, None) and not lookalikes.MIXED.search(full)
    if not (script and agreed) or DEFINITIONS[field.tag].kind != "person":
        return mended
    codes = frozenset("bg")
    retyped = reworded(mended, lambda text: lookalikes.initials_in_script(text, script), codes)
    if retyped is mended or has_lone_numeral(field):
        return mended
    typed = mended.get("b")
    if "I" in typed and not (full or letters.HAS_CYRILLIC.search(typed)):
        # Russian has no twin for it: only a name in Ukrainian or the like vouches for `І`.
        surname = real_entry(mended)
        if shows_other_language(surname):
            return retyped if likely or _SOUND_ALIKE.fullmatch(typed.replace("I", " ")) else mended
        if _ONLY_RUSSIAN.search(surname):
            retyped = reworded(retyped, lambda text: text.replace("І", "И"), frozenset("b"))
        return retyped if likely else mended
    if typed == retyped.get("b") or _IN_SCRIPT[script].search(typed):
        return retyped  # some initials are in the surname's script already
    if full:
        return retyped if initials_agree(retyped.get("b"), retyped.get("g")) else mended
    if likely or _SOUND_ALIKE.fullmatch(typed):
        return retyped
    # `Дарвин` ends as `Пушкин` does, so only the endings that foreign names lack will do.
    is_russian = script == "Cyrillic" and real_entry(mended).endswith(_RUSSIAN_SURNAME)
    return retyped if is_russian else mended


def latin_numerals(field: DataField) -> DataField:
    mended = reworded(field, lookalikes.latin_numerals, WORDING - frozenset("bgd"))
    kind = DEFINITIONS[field.tag].kind
    if kind != "person":
        mended = reworded(mended, lookalikes.latin_numerals, frozenset("b"))
    if kind in ("person", "body"):
        return reworded(mended, _expected_numeral, frozenset("d"))
    return mended


def relator_codes(field: DataField, own: OwnRoles = ()) -> DataField:
    """Codes alone in `$4`, where it holds a label or a word."""
    subfields: list[tuple[str, str]] = []
    for code, value in field.subfields:
        meant = codes_meant(value, own) if code == "4" else (value,)
        if code != "4" or meant == (value.strip(),):
            subfields.append((code, value))
        else:
            known = (*field.subfields, *subfields)
            subfields += [("4", role) for role in dict.fromkeys(meant) if ("4", role) not in known]
    return field.with_subfields(subfields)


def _recoded(field: DataField, restore: Callable[[Sequence[str]], Sequence[str]]) -> DataField:
    texts = [value for code, value in field.subfields if code in _TEXT]
    restored = restore(texts)
    if restored is texts:
        return field
    return reworded(field, dict(zip(texts, restored, strict=True)).__getitem__, _TEXT)


def _expected_numeral(text: str) -> str:
    return lookalikes.latin_numerals(text, numeral_expected=True)
