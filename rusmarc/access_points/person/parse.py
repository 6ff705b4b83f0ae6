"""The typed heading of a person or a family, as a field."""

import re

from rusmarc.access_points.body.kinds import head_of
from rusmarc.access_points.body.split import split_units, without_closing_stop
from rusmarc.access_points.editing import with_indicator
from rusmarc.access_points.person.repair import unpacked_family, with_forenames, with_qualifiers
from rusmarc.access_points.person.split import NameParts, read_person
from rusmarc.access_points.person.word_order import (
    forename_out_of_entry,
    in_heading_order,
    is_forename,
    uninverted,
)
from rusmarc.access_points.typed_roles import is_calling
from rusmarc.language.dates import is_life_span, plain_dates, read_dates
from rusmarc.language.initials import (
    INITIAL,
    INITIALS,
    PARTICLES,
    are_initials,
    initials_agree,
    name_parts,
    spaced,
    with_stops,
)
from rusmarc.language.letters import HAS_CYRILLIC, UPPER, fold
from rusmarc.language.morphology import is_known_as, parses
from rusmarc.language.name_endings import has_surname_ending, is_surname
from rusmarc.language.numerals import from_roman
from rusmarc.language.personal_names import is_rank, looks_like_name
from rusmarc.language.places import is_territory, is_town
from rusmarc.language.typography import QUOTES, split_outside
from rusmarc.records.field import DataField
from rusmarc.tables import table

_CAPITALISED = re.compile(r"[А-ЯЁ][\w-]+")
# `Ильф И. А.` or `И. А. Ильф`
_SHORT_NAME = rf"(?:[{UPPER}][\w-]+,? {INITIALS}|{INITIALS} ?[{UPPER}][\w-]+)"
_TWO_NAMES = re.compile(rf"{_SHORT_NAME}(?:, | и ){_SHORT_NAME}")
# `В. З. Псалтирь`
_TITLE_AFTER_INITIALS = re.compile(rf"{INITIAL} ?{INITIALS} [{UPPER}]\w{{3}}")
# `папа, ок. 540-604`
_DATES_AFTER_WORDS = re.compile(r"(.+?),? ((?:ок\. ?|около )?\d{3,4}\W.*)")
_PROPER = frozenset({"Name", "Surn", "Patr"})


def person_field(text: str, tag: str) -> DataField:
    parts = _parts(text)
    under_surname = bool(parts.forenames) or (not parts.numeral and is_surname(parts.entry))
    field = DataField(tag, " 0", (("a", spaced(parts.entry, " ")),))
    if parts.numeral:
        field = field.with_subfields((*field.subfields, ("d", parts.numeral)))
    if parts.forenames:
        field = with_forenames(field, parts.forenames) or field
        if field.get("g") == field.get("b"):  # `А. и К.`
            field = field.splice(field.place("g"))
    additions = []
    for addition in parts.additions:
        # `Толстой, Л. Н. (Лев Николаевич)`
        if _spells_out(addition, parts.forenames) and (named := with_forenames(field, addition)):
            field = named
        else:
            additions.append(spaced(addition, " "))
    field = with_qualifiers(field, tuple(additions), plain_dates(parts.dates)) or field
    return with_indicator(field, 2, "1" if under_surname else "0")


def family_field(text: str, tag: str) -> DataField:
    field = unpacked_family(DataField(tag, "  ", (("a", _unstopped(text)),)))
    return field.with_subfields((c, plain_dates(v) if c == "f" else v) for c, v in field.subfields)


def is_family(text: str) -> bool:
    """A surname in the plural, or any that is called a family's."""
    field = family_field(text, "720")
    name, kind = field.get("a"), field.get("c")
    if kind and _is_name(name) and fold(kind.split()[-1]) in table("names")["families"]:
        return True
    is_word = bool(_CAPITALISED.fullmatch(name))
    return is_word and has_surname_ending(name, "plural") and not is_rank(kind)


def is_person(text: str, *, has_role: bool = False) -> bool:
    parts = _parts(text)
    if not _is_name(parts.entry) or any(char.isdigit() for char in parts.numeral):
        return False
    loose = _unbracketed(parts, text)
    dated = bool(read_dates(parts.dates).span)
    if not (all(map(_is_title, loose)) or (dated and any(map(is_calling, loose)))):
        return False  # `Швабе, Ф., магазин`
    if parts.forenames and "," not in text and (head_of(text) or is_territory(text)):
        return False  # `Театр Романа Виктюка`, `Великий Новгород`
    if parts.forenames:
        return _is_name(parts.forenames) and not _TITLE_AFTER_INITIALS.match(parts.forenames)
    if any(map(is_rank, parts.additions)) or _is_monastic(parts):
        return not head_of(parts.entry)
    is_acronym = parts.entry.isupper() and not are_initials(parts.entry)
    if head_of(parts.entry) or is_territory(parts.entry) or is_acronym:
        return False
    if any(is_town(addition) and not is_surname(addition) for addition in parts.additions):
        return False
    signs = (has_role, parts.numeral, dated)
    return any(signs) or not all(map(_is_common_word, parts.entry.split()))


def loose_words(text: str) -> list[str]:
    """The phrases that follow the name after commas, outside brackets."""
    loose = _unbracketed(_parts(text), text)
    return [piece.strip() for addition in loose for piece in split_outside(addition, ",")]


def is_several(text: str) -> bool:
    """`Ильф И. А., Петров Е. П.`, or any names that a semicolon parts."""
    return len(split_outside(text, ";")) > 1 or bool(_TWO_NAMES.match(text) and not head_of(text))


def _unbracketed(parts: NameParts, text: str) -> list[str]:
    bracketed = " ".join(re.findall(r"\(.*\)", text))
    return [addition for addition in parts.additions if addition not in bracketed]


def _parts(text: str) -> NameParts:
    parts = read_person(in_heading_order(_unstopped(text)))
    additions, dates = list(parts.additions), parts.dates
    if additions and not dates:
        # Years below a hundred, and dates with no semicolon before them: `папа 1920 —`.
        run_on = _DATES_AFTER_WORDS.fullmatch(additions[-1] + " ")
        if read_dates(additions[-1]).readable:
            dates = additions.pop()
        elif run_on and is_life_span(run_on[2]):
            additions[-1], dates = run_on.groups()
    parts = parts._replace(additions=tuple(additions), dates=dates)
    if parts.numeral:
        return parts
    if not parts.forenames:
        surname, forenames = uninverted(parts.entry, parts.additions, "(" in text)
    elif are_initials(parts.forenames) and not text.startswith(parts.entry + ","):
        surname, forenames = forename_out_of_entry(parts.entry, parts.forenames)
    else:
        return parts
    return parts._replace(entry=surname, forenames=forenames)


def _unstopped(text: str) -> str:
    """A name without the heading's closing stop. Initials and abbreviations keep theirs."""
    last = re.split(r"[\s.,-]", text.removesuffix("."))[-1]
    ruler = from_roman(last) and HAS_CYRILLIC.match(text) and not re.search("[,.]", text[:-1])
    if ruler or last in PARTICLES or (last.istitle() and not are_initials(last + ".")):
        return text.removesuffix(".")
    # `Ян` is as short as the initial `Вл.`; only the dictionary tells them apart.
    if len(last) > 1 and last.istitle():
        whole = (
            is_known_as(last, "Name")
            or is_known_as(last, "Surn")
            or ("," not in text and "." not in text[:-1])
        )
        return text.removesuffix(".") if whole else text
    return without_closing_stop(text)


def _is_name(text: str) -> bool:
    """Capitalised words and particles: `Леонардо да Винчи`, `аль-Фараби`, `д’Арк`."""
    text = re.sub(r'(?<=\b\w)"(?=\w)', "’", text)  # `Д"Адамо`
    if any(char.isdigit() or char in QUOTES + "()[]:;!?/" for char in text):
        return False
    if len(split_units(text)) > 1 and re.search(r"\w{3}\. \w{4}|\w{6}\. ", text):
        return False
    named = [word for word in text.split() if word not in PARTICLES]
    return bool(named) and not any(w.islower() or not w[0].isalpha() for w in named)


def _is_monastic(parts: NameParts) -> bool:
    """`Владимир (Путята)`: a forename, and a secular surname in brackets."""
    surname = "".join(parts.additions[:1])
    if not _CAPITALISED.fullmatch(surname) or is_territory(surname) or is_known_as(surname, "Geox"):
        return False
    return " " not in parts.entry and (is_forename(parts.entry) or has_surname_ending(surname))


def _is_title(words: str) -> bool:
    """Whether words after a comma can be a person's title or calling."""
    first = split_outside(words, ",")[0]
    head = head_of(first)
    # `мон.` and `акад.` are a monk and an academician here.
    if is_calling(first[:1].lower() + first[1:]) and (not head or "." in first[: head.end]):
        return True
    if head_of(words) or "(" in words or words.partition(" ")[0] in PARTICLES:
        return False
    return words[0].islower() or is_rank(words)


def _spells_out(addition: str, forenames: str) -> bool:
    if not are_initials(with_stops(forenames)) or not looks_like_name(addition):
        return False
    same_length = len(name_parts(addition)) == len(name_parts(forenames))
    is_forename = " " in addition or is_known_as(addition, "Name")
    return same_length and is_forename and initials_agree(forenames, addition)


def _is_common_word(word: str) -> bool:
    """Whether the dictionary knows the word, and not as anyone's name."""
    if len(word) < 4 or not HAS_CYRILLIC.match(word):
        return False
    known = [parse for parse in parses(fold(word)) if parse.known]
    return bool(known) and not any(parse.tags & _PROPER for parse in known)
