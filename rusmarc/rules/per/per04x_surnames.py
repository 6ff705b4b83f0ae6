"""A surname that is not alone in its subfield, or is not in the nominative."""

import re
from collections.abc import Iterator

from rusmarc.access_points.definitions import name_tags
from rusmarc.access_points.editing import reworded, with_added, with_indicator, with_value
from rusmarc.access_points.person.repair import unpacked_forenames, with_forenames
from rusmarc.access_points.person.repeats import repeated_headings
from rusmarc.access_points.person.split import read_person
from rusmarc.access_points.punctuation import clean
from rusmarc.access_points.stand_in import real_entry
from rusmarc.language.gender import gender
from rusmarc.language.initials import INITIALS, PARTICLES, are_initials, split_particle
from rusmarc.language.letters import LOWER, UPPER, WORD, fold
from rusmarc.language.morphology import is_known_as
from rusmarc.language.name_cases import nominative_forenames, nominative_surname
from rusmarc.language.name_endings import PATRONYMIC, has_surname_ending, is_surname
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.personal_names import is_rank, looks_like_name
from rusmarc.lint.items import Item
from rusmarc.lint.rule import (
    FIELD_DEFINITION,
    Context,
    RawFinding,
    Trigger,
    field_rule,
    item_rule,
    quoted,
)
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.tables import table

_PERSONS = name_tags("person")
_WORD = rf"[{UPPER}][{LOWER}]+(?:-[{UPPER}][{LOWER}]+)?"
_SEVERAL_NAMES = lazy_pattern(rf"{_WORD}(?: {_WORD}){{1,2}},?\Z")
_TWO_NAMES = lazy_pattern(rf"({_WORD})(, ?| )(?=[{UPPER}])")
_MAY_BE_GENITIVE = lazy_pattern("\x1fa[^\x1f]*(?:ого|[внк]ой|а(?=\x1f.*ича?(?:\x1f|$)))(?:\x1f|$)")
# Every genitive ends so. It is far quicker to look for than the pattern above.
_ENDS_AS_GENITIVE = lazy_pattern("\x1fa[^\x1f]*+(?<=[аяой\n])")
# Words that put the names after them in the genitive: `под общ. ред.`, `под руководством`.
_UNDER = lazy_pattern("[Пп]од (?:[а-я.]+ ){0,2}(?:ред|рук)[^\x1f;:]*")
# What stands before a name in the nominative: the statement's start, or `ред.` with no `под`.
_BEFORE_NOMINATIVE = rf"(?:\x1f[fg]|(?:[Рр]ед|[Сс]ост|[Аа]вт|[Хх]удож)\.:? ?){INITIALS} ?\Z"
_BEFORE_SURNAME = rf"(?:{INITIALS} ?|{_WORD} )$"
_IN_WORD = lazy_pattern(r"\w")
_MAY_BE_A_MAN = Message(
    "“{text}” may be the genitive of “{hers}”, but field 200 has it where a nominative stands. "
    "See in the book whether it is a man's name.",
    "«{text}» может быть родительным падежом от «{hers}», но в поле 200 эта форма стоит на месте "
    "именительного. Проверьте по изданию, не мужская ли это фамилия.",
)
_UNCLEAR = Message(
    "“{text}” seems to hold a forename too. Move it to $g; if the name is in direct order, set "
    "indicator 2 to 0.",
    "В «{text}», похоже, записано и личное имя. Перенесите его в $g, а если имя приведено в прямом "
    "порядке, поставьте второй индикатор 0.",
)
_NO_SURNAME = Message(
    "“{text}” opens with a forename, so “{full}” is none. Move it to $c, and set indicator 2 to 0.",
    "«{text}» начинается с личного имени, поэтому «{full}» — не имя, а признак. Перенесите его в "
    "$c и поставьте второй индикатор 0.",
)
_HIS_OR_HERS = Message(
    "200 has “{text}” where the genitive belongs. For a man write “{his}” here; for a woman "
    "correct 200.",
    "В поле 200 «{text}» стоит там, где нужен родительный падеж. Если это мужчина, запишите здесь "
    "«{his}»; если женщина, исправьте поле 200.",
)
_PART_OF_SURNAME = Message(
    "“{text}” holds a part of the surname. Move it to $a.",
    "В «{text}» записана часть фамилии. Перенесите ее в $a.",
)
_MORE_THAN_FORENAMES = Message(
    "“{text}” holds more than forenames. Move the rest to $c.",
    "В «{text}» записано не только имя. Остальное перенесите в $c.",
)


@field_rule(
    "PER040",
    "forename-in-surname",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "$a holds a surname and a forename, with no comma between them. The name then sorts apart "
        "from its other forms. The fix parts them where it can tell which word is the surname.",
        "В $a фамилия и имя без запятой. При сортировке такое имя отрывается от других своих "
        "форм. При исправлении фамилия и имя разделяются, если ясно, какое слово — фамилия.",
    ),
    say=Message(
        "“{old}” holds a forename too. Write “{new}”.",
        "В «{old}» записано и личное имя. Должно быть: «{new}».",
    ),
    bad="700 #1$aДжалилов Муса",
    good="700 #1$aДжалилов$bМ.$gМуса",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    shape=r"\$[^d]*$",
    trigger=Trigger("a", lambda value: _SEVERAL_NAMES.match(value)),
)
def forename_in_surname(field: DataField, context: Context) -> RawFinding | None:
    name = clean(field.get("a"))
    if not _SEVERAL_NAMES.match(field.get("a")) or read_person(name).entry != name:
        return None
    words = clean(real_entry(field)).split()
    if any(fold(word) in PARTICLES or is_rank(fold(word)) for word in words[1:]):
        return None
    has_forenames = bool(field.get("b").strip() or field.get("g").strip())
    inverted = field.indicators[1:] == "1"
    if parts := _surname_first(words) or (inverted and _surname_last(words)):
        named = with_forenames(with_value(field, "a", parts[0]), parts[1])
        return RawFinding(with_indicator(named, 2, "1")) if named else None
    if inverted and field.get("g") and _is_known_by_forename(field, words[0]):
        return RawFinding(None, {"text": name, "full": field.get("g")}, say=_NO_SURNAME)
    # A saint or a monk is another rule's; the authority file vouches for a name with `$3`.
    known = has_forenames or field.get("3") or any(map(is_rank, field.get_all("c")))
    if not inverted or known or is_known_as(words[0], "Name") or fold(words[0]) in PARTICLES:
        return None
    return RawFinding(None, {"text": quoted("a", name)}, say=_UNCLEAR)


def _is_known_by_forename(field: DataField, first: str) -> bool:
    ranks = set(WORD.findall(" ".join(field.get_all("c"))))
    return not ranks.isdisjoint(table("names")["known_by_forename"]) and is_known_as(first, "Name")


def _surname_first(words: list[str]) -> tuple[str, str] | None:
    """`Садыков Шамил`, but not the double surname `Петров Водкин`."""
    surname, *rest = words
    if is_known_as(surname, "Name") or any(map(_is_no_forename, rest)):
        return None
    if is_surname(surname) or (is_known_as(surname, "Surn") and is_known_as(rest[0], "Name")):
        return surname, " ".join(rest)
    return None


def _surname_last(words: list[str]) -> tuple[str, str] | None:
    """`Иван Бунин`, but not `Фома Аквинский`, whose second word is a byname."""
    *rest, surname = words
    has_patronymic = len(rest) == 2 and PATRONYMIC.search(rest[1])
    if is_surname(rest[0]) or not (has_patronymic or is_surname(surname)):
        return None
    is_byname = surname.endswith(("кий", "кая")) and not has_patronymic
    return None if is_byname else (surname, " ".join(rest))


def _is_no_forename(word: str) -> bool:
    return not is_known_as(word, "Name") and (is_surname(word) or is_known_as(word, "Surn"))


@field_rule(
    "PER041",
    "second-name-in-forenames",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "$g or $b holds another whole name, often the real one behind a pen name. The fix moves "
        "it to $c.",
        "Другое имя с фамилией в $g или $b. Часто это подлинное имя при псевдониме. При "
        "исправлении оно переносится в $c.",
    ),
    say=Message(
        "“{old}” holds a surname. Write “{new}”.",
        "В «{old}» записана фамилия. Должно быть: «{new}».",
    ),
    bad="700 #1$aТакташ$bХ.$gТакташев,Мухамметхади",
    good="700 #1$aТакташ$bХ.$cТакташев, Мухамметхади",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    trigger=Trigger("bg", lambda value: _second_name(value)),
)
def second_name_in_forenames(field: DataField, context: Context) -> RawFinding | None:
    for at, (code, value) in enumerate(field.subfields):
        if code not in ("b", "g") or not (found := _second_name(value)):
            continue
        surname, rest = found
        if unpacked_forenames(field) != field or not looks_like_name(rest):
            return None
        if fold(surname) == fold(clean(real_entry(field))):
            return RawFinding(field.splice(at, (code, rest)))
        if is_surname(surname) or (not is_known_as(surname, "Name") and not are_initials(rest)):
            return RawFinding(with_added(field.splice(at), "c", f"{surname}, {rest}", first=True))
        if "," in value:
            return RawFinding(None, {"text": quoted(code, value)}, say=_MORE_THAN_FORENAMES)
    return None


def _second_name(value: str) -> tuple[str, str] | None:
    """What may be a surname at the start of forenames, and the rest."""
    if not (match := _TWO_NAMES.match(value)):
        return None
    rest = clean(value[match.end() :])
    # In `Иаков Петрович` the first word only ends as a surname does.
    before_patronymic = " " not in rest and PATRONYMIC.search(rest)
    if "," in match[2] or (has_surname_ending(match[1]) and not before_patronymic):
        return match[1], rest
    return None


@item_rule(
    "PER042",
    "surname-in-genitive",
    "warning",
    about=Message(
        "A surname is in the genitive, as it was copied from «под редакцией …». A heading gives "
        "the nominative. The fix needs a look: Полевой may be a man, or a woman's genitive.",
        "Фамилия в родительном падеже. Обычно ее переносят из оборота вроде «под редакцией …». В "
        "заголовке нужен именительный. Исправление требует проверки: «Полевой» может быть и "
        "мужской фамилией, и формой женской.",
    ),
    say=Message(
        "“{old}” is in the genitive. Write “{new}”.",
        "Фамилия в «{old}» стоит в родительном падеже. Должно быть: «{new}».",
    ),
    bad="702 #1$aСмирновой$bН. С.$4340",
    good="702 #1$aСмирнова$bН. С.$4340",
    fix="unsafe",
    russian=True,
    shape="70",
)
def surname_in_genitive(item: Item, context: Context) -> Iterator[tuple[int, RawFinding]]:
    if not _ENDS_AS_GENITIVE.search(text := item.text):
        return
    governing = " ".join(_UNDER.findall(item.title)) if "од " in item.title else ""
    by_ending = "ой\x1f" in text or "ого\x1f" in text or ("а\x1f" in text and "ич" in text)
    for at, (tag, content) in enumerate(item.entries) if governing or by_ending else ():
        if tag not in _PERSONS or content[1:2] == "0" or not _ENDS_AS_GENITIVE.search(content):
            continue
        if not governing and not _MAY_BE_GENITIVE.search(content):
            continue
        field = item.fields[at]
        surname, full = field.get("a"), clean(field.get("g"))
        man = " " in full and full.endswith("ич") and _is_man(full)
        declined = nominative_forenames(full) != full
        governed = declined or _is_governed(surname, governing)
        if not governed and surname.endswith("ой") and _is_man(full):
            continue
        new = " " not in surname and nominative_surname(surname, man=man, governed=governed)
        # Some systems build the statement from the fields, and leave a woman's name undeclined.
        may_be_hers = surname.endswith(("ва", "на")) and not declined and not _is_man(full)
        if new and not governed and not _is_woman(full) and _is_stated_as_his(surname, item.title):
            yield at, RawFinding(None, {"text": surname, "hers": new}, say=_MAY_BE_A_MAN)
        elif new and not may_be_hers:
            mended = reworded(field, nominative_forenames, frozenset("g"))
            yield at, RawFinding(with_value(mended, "a", new))
        elif new and not _is_woman(full):
            yield at, RawFinding(None, {"text": surname, "his": new}, say=_HIS_OR_HERS)


@field_rule(
    "PER043",
    "misplaced-particle",
    "warning",
    about=Message(
        "A particle closes the surname, or brings a part of the surname into $b. The standard has "
        "it after the forenames: Сент-Экзюпери, Антуан де. The fix moves one that closes $a.",
        "Частица стоит не на месте. Она записана в конце фамилии или вместе с частью фамилии в "
        "$b. Ее приводят после имени: Сент-Экзюпери, Антуан де. При исправлении частица из конца "
        "$a переносится.",
    ),
    say=Message(
        "The particle in “{old}” belongs after the forenames. Write “{new}”.",
        "Частица в «{old}» должна стоять после имени: «{new}».",
    ),
    bad="700 #1$aГумбольдт фон$bВ.$gВильгельм",
    good="700 #1$aГумбольдт$bВ. фон$gВильгельм фон",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    shape=r"^.1\$.*b",
    trigger=Trigger("ab", re.compile(r" [^\WА-ЯA-Z]{2,4}\Z|\A[^\WА-ЯA-Z]{2,4} ").search),
)
def misplaced_particle(field: DataField, context: Context) -> RawFinding | None:
    if repeated_headings(field):
        return None  # it is merged first, while the two surnames are alike
    surname, particle = split_particle(field.get("a"))
    short = field.get("b")
    if particle in table("names")["after_forenames"] and are_initials(short) and short[-1] == ".":
        moved = reworded(field, lambda text: f"{text} {particle}", frozenset("bg"))
        return RawFinding(with_value(moved, "a", surname))
    first, _, rest = short.partition(" ")
    if first in table("names")["after_forenames"] and _TWO_NAMES.match(rest):
        return RawFinding(None, {"text": quoted("b", short)}, say=_PART_OF_SURNAME)
    return None


def _is_stated_as_his(surname: str, title: str) -> bool:
    """`ред. Н. А. Дубовой` is a man, unless the statement was built from the faulty field."""
    return surname.endswith("ой") and any(
        not _IN_WORD.match(title, at + len(surname)) and re.search(_BEFORE_NOMINATIVE, title[:at])
        for at in range(len(title))
        if title.startswith(surname, at)
    )


def _is_governed(surname: str, governing: str) -> bool:
    """Whether `под ред.` has the surname in this very form, after initials or forenames.

    A name before its initials is often left in the nominative there.
    """
    at = governing.find(surname) if surname else -1
    while at >= 0:
        after = governing[at + len(surname) : at + len(surname) + 1]
        if after != "-" and not after.isalpha() and re.search(_BEFORE_SURNAME, governing[:at]):
            return True
        at = governing.find(surname, at + len(surname))
    return False


def _is_woman(forenames: str) -> bool:
    return bool(forenames) and gender("", forenames) == "femn"


def _is_man(forenames: str) -> bool:
    return bool(forenames) and is_known_as(forenames.split()[0], "masc")
