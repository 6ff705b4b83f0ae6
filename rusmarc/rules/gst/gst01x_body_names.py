"""The standard's rules on the words of a body's name (6.4.1 to 6.4.5)."""

import re
from collections.abc import Callable, Iterable
from functools import cache

from rusmarc.access_points.body.kinds import head_of, kind_of, may_name_order, orders, words
from rusmarc.access_points.body.split import is_jurisdiction, name_and_marks, split_units
from rusmarc.access_points.editing import reworded
from rusmarc.language.initials import INITIAL, INITIALS
from rusmarc.language.letters import WORD, fold
from rusmarc.language.morphology import parses
from rusmarc.language.numerals import ordinal_number
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.places import stems, territory_in_genitive
from rusmarc.language.typography import QUOTE, quotations, quotes_balance
from rusmarc.lint.rule import Context, RawFinding, Trigger, changed, field_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.rules.org import BODIES
from rusmarc.tables import phrase_list, word_list

_NAMES = frozenset("ab")
_DEDICATION = lazy_pattern(f",? (?:{'|'.join(map(re.escape, word_list('audit', 'dedications')))})")
_NAMESAKE = lazy_pattern(
    rf"(?:{INITIALS} ?)?([А-ЯЁ][а-яё][\w-]*+)(?: [А-ЯЁ][а-яё][\w-]*+)*+(?! {INITIAL})"
)


@field_rule(
    "GST010",
    "legal-form",
    "warning",
    about=Message(
        "The name holds a term of legal form, such as ФГБОУ ВО. It stays only where nothing else "
        "shows that the name is a body's. The fix drops it, with the quotation marks that it "
        "called for.",
        "В наименовании указана организационно-правовая форма. Термин вроде ФГБОУ ВО оставляют, "
        "только если без него неясно, что это организация. При исправлении он удаляется вместе с "
        "относящимися к нему кавычками.",
    ),
    say=Message(
        "“{old}” states the legal form. Write “{new}”.",
        "В «{old}» указана организационно-правовая форма. Должно быть: «{new}».",
    ),
    bad='712 02$aФГБОУ ВО "Кемеровский государственный университет"$4570',
    good="712 02$aКемеровский государственный университет$4570",
    fix="unsafe",
    russian=True,
    tags=BODIES,
)
def legal_form(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, _renamed(field, _without_legal_form))


@field_rule(
    "GST011",
    "order-in-name",
    "warning",
    about=Message(
        "The name lists the orders that the body was awarded. The fix drops them.",
        "В наименовании указаны ордена. При исправлении названия наград удаляются.",
    ),
    say=Message(
        "“{old}” names an order. Write “{new}”.", "В «{old}» назван орден. Должно быть: «{new}»."
    ),
    bad="712 02$aЛенинградский ордена Ленина политехнический институт$4570",
    good="712 02$aЛенинградский политехнический институт$4570",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    trigger=Trigger(_NAMES, lambda name: may_name_order(name) or "Краснознам" in name),
)
def order_in_name(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, _renamed(field, _without_orders))


@field_rule(
    "GST012",
    "rank-of-namesake",
    "warning",
    about=Message(
        "The person after whom the body is named is given with an honorary, military or academic "
        "rank. The fix drops the rank. Saints and sovereigns keep their titles.",
        "Указано звание лица, чье имя носит организация. Почетные, воинские и ученые звания при "
        "исправлении удаляются. Титулы святых и монархов остаются.",
    ),
    say=Message(
        "“{old}” gives the namesake's rank. Write “{new}”.",
        "В «{old}» указано звание лица, чье имя носит организация. Должно быть: «{new}».",
    ),
    bad="710 02$aМорская академия имени адмирала С. О. Макарова",
    good="710 02$aМорская академия имени С. О. Макарова",
    fix="unsafe",
    russian=True,
    tags=BODIES,
    trigger=Trigger(_NAMES, lambda name: "имени" in name or "им." in name),
)
def rank_of_namesake(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, _renamed(field, _without_rank))


@field_rule(
    "GST013",
    "uninverted-name",
    "warning",
    about=Message(
        "An individual name in quotation marks follows the kind of body. The fix puts it first. "
        "A theme after «на тему» and the name of a subordinate unit stay where they are.",
        "Название в кавычках стоит после типа организации. При исправлении оно выносится на "
        "первое место. Тема после слов «на тему» и название подчиненного звена остаются на месте.",
    ),
    say=Message(
        "In “{old}” the quoted name should come first. Write “{new}”.",
        "В «{old}» название в кавычках должно стоять первым: «{new}».",
    ),
    bad='710 02$aНаучно-техническое общество "АНТОК"$cМосква',
    good='710 02$a"АНТОК", научно-техническое общество$cМосква',
    fix="unsafe",
    russian=True,
    tags=BODIES,
    shape=r"\$[^gh]*$",
    trigger=Trigger("a", QUOTE.search, unusual=True),
)
def uninverted_name(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, _renamed(field, _inverted, frozenset("a")))


@field_rule(
    "GST014",
    "level-without-place",
    "notice",
    about=Message(
        "The name begins with a word such as «областной» or «городской» and does not say of which "
        "region or town. Only the book can tell, so there is no fix.",
        "В наименовании не указана территория. Оно начинается со слова «областной», «городской» и "
        "т. п. без географического названия. Исправляется вручную, по изданию.",
    ),
    say=Message(
        "“{text}” does not say of which place. Begin it with the geographic adjective.",
        "В наименовании «{text}» не указана территория. Начните с географического прилагательного.",
    ),
    bad="710 02$aОбластная научная библиотека",
    good="710 02$aЛипецкая областная научная библиотека",
    russian=True,
    tags=BODIES,
)
def level_without_place(field: DataField, context: Context) -> RawFinding | None:
    name = field.get("a")
    first, _, rest = name.partition(" ")
    if stems(first) in words("levels") and _DEDICATION.split(rest)[0].islower() and head_of(name):
        return None if _legal_form().match(name) else RawFinding(None, {"text": name})
    return None


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def is_only_legal_form(name: str) -> bool:
    """Whether a legal form is all that says what the body is."""
    term = _legal_form().match(name)
    return bool(term and not head_of(name[term.end() :].strip()))


def _renamed(
    field: DataField, change: Callable[[str], str], codes: frozenset[str] = _NAMES
) -> DataField:
    def around_marks(value: str) -> str:
        name, marks = name_and_marks(value)
        return change(name) + marks if quotes_balance(name) else value

    return reworded(field, around_marks, codes)


def _without_legal_form(name: str) -> str:
    if (" филиал" in name or " институт" in name) and (branch := _after_branch().fullmatch(name)):
        return branch[1]
    start, comma, last = name.rpartition(", ")
    if comma and _legal_form().fullmatch(last):
        term, rest = "", start  # already inverted
    elif match := _legal_form().match(name):
        term, rest = match[0], name[match.end() :].lstrip(" -–—")
    else:
        return name
    quoted = quotations(rest)
    if term and quoted and territory_in_genitive(place := rest[: quoted[0][0]].strip()):
        # `ГБУК города Москвы «…»` may go only if the name itself says where the body is.
        if fold(place.split()[-1 if place.startswith(("г", "Респ")) else 0][:4]) not in fold(
            rest[len(place) :]
        ):
            return name
        rest = rest[quoted[0][0] :]
    own = _unquoted(rest)
    head = head_of(own)
    # `ООО «Центр»` and `АО «Первый завод»`: one word would not tell a body from any other.
    if not head or len(own.split()) < 2 or is_jurisdiction(own):
        return name
    if own[0].islower() and head.word not in words("with_legal_form"):
        return name
    return capitalised(own)


def _unquoted(text: str) -> str:
    """The text without the quotation marks around its start, if it names a body there."""
    quoted = quotations(text)
    if not quoted or quoted[0][0]:
        return text
    inside, after = text[1 : quoted[0][1] - 1], text[quoted[0][1] :]
    if after and not _DEDICATION.match(after) and not after.startswith((" г", " №")):
        return text
    # One mark may have closed two quotations.
    return (inside if quotes_balance(inside) else text[1 : quoted[0][1]]) + after


def _without_orders(name: str) -> str:
    name = re.sub(r"(?<=\w) (?:дважды )?Краснознам[её]нн(?:ый|ая|ое)(?= )", "", name)
    head = head_of(name)
    # After the noun an order may be what the body is about: `Музей ордена Ленина`.
    held = orders().search(name, 0, head.start) if head else None
    if not held:
        return name
    before, after = name[: held.start()].rstrip(" ,"), name[held.end() :].lstrip(" ,")
    after = after.removeprefix("и ")
    return _without_orders(f"{before} {after}" if before else capitalised(after))


def _without_rank(name: str) -> str:
    for rank in _ranks().finditer(name):
        namesake = _NAMESAKE.match(name, rank.end())
        if namesake and namesake[1] != "Республики" and not territory_in_genitive(namesake[0]):
            return f"{name[: rank.start()]}{rank[1]} {name[rank.end() :]}"
    return name


def _inverted(name: str) -> str:
    quoted = quotations(name)
    if len(quoted) != 1 or not quoted[0][0]:
        return name
    start, stop = quoted[0]
    lead, own, after = name[:start].strip(), name[start:stop], name[stop:]
    if (after and not _DEDICATION.match(after)) or len(split_units(lead)) > 1:
        return name
    head, term = head_of(lead), _legal_form().match(lead)
    if term and head_of(own[1:]) and " " in own:
        return name  # the legal form is to go, not to move
    is_acronym = all(word.isupper() and word.isalpha() for word in lead.split())
    if not (head or (term and is_acronym)) or (head and head.is_part):
        return name
    if (not lead[-1].isalpha() and lead[-1] != ".") or ordinal_number(lead.split()[0]):
        return name
    if head and _binds(lead[head.end :]):
        return name
    end = head.end if head else 0
    kind = re.sub(r"\b[А-ЯЁ](?=[а-яё.])", lambda letter: letter[0].lower(), lead[:end])
    return f"{own}, {kind}{lead[end:]}{after}"


def _binds(tail: str) -> bool:
    """Whether the quoted name belongs to the words after the noun: `Редакция журнала «…»`."""
    found = [fold(word) for word in WORD.findall(tail)]
    if not words("before_theme").isdisjoint(found):
        return True
    if found and any(parse.tags & {"PREP", "CONJ", "PRTF"} for parse in parses(found[-1])[:1]):
        return True
    lemmas = {parse.lemma for word in found for parse in parses(word)[:1]}
    return any(map(kind_of, lemmas - words("subjects")))


def _one_of(phrases: Iterable[str]) -> str:
    choices = "|".join(map(re.escape, sorted(phrases, key=len, reverse=True)))
    return f"(?:{choices})".replace("е", "[её]")


@cache
def _legal_form() -> re.Pattern[str]:
    acronym, level, adjective, ending = (
        _one_of(words(f"legal_forms.{key}"))
        for key in ("acronyms", "levels", "adjectives", "endings")
    )
    noun, term = (
        _one_of(phrase_list("bodies", f"legal_forms.{key}")) for key in ("nouns", "terms")
    )
    in_words = rf"(?:(?:{adjective} )+{noun}|{term})(?: (?:и )?{ending})*"
    return re.compile(rf"(?:{acronym}(?: {level})?|(?i:{in_words}))\b")


@cache
def _after_branch() -> re.Pattern[str]:
    """`Смоленский филиал государственного учреждения`: its parent's legal form, and no name."""
    adjective = _one_of(word[:-2] + "ого" for word in words("legal_forms.adjectives"))
    noun = _one_of(word[:-1] + "я" for word in phrase_list("bodies", "legal_forms.nouns"))
    acronym, level, ending = (
        _one_of(words(f"legal_forms.{key}")) for key in ("acronyms", "levels", "endings")
    )
    in_words = rf"(?:{adjective} )+{noun}(?: (?:и )?{ending})*"
    return re.compile(rf"(.+ (?:филиал|институт)\)?) (?:{acronym}(?: {level})?|(?i:{in_words}))")


@cache
def _ranks() -> re.Pattern[str]:
    rank = _one_of(words("honours.ranks"))
    more = _one_of(words("honours.ranks") | words("honours.rank_words"))
    end = r"(?![\w-])(?:\. ?|,? )"
    return re.compile(rf"\b(имени(?= )|им\.) ?(?i:{rank}{end}(?:(?!(?-i:И)\.){more}{end})*+)")
