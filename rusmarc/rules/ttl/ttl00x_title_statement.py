"""The name fields against the statement of responsibility in 200."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import attrgetter

from rusmarc.access_points.definitions import DEFINITIONS, OTHER_HEADING_TAGS
from rusmarc.access_points.person.qualifiers import is_abbreviation
from rusmarc.access_points.person.split import read_person
from rusmarc.access_points.punctuation import clean
from rusmarc.access_points.roles import AUTHOR
from rusmarc.language.initials import initials_agree, initials_of, spaced
from rusmarc.language.letters import HAS_CYRILLIC, WORD, fold
from rusmarc.language.morphology import is_known_as, known_parses
from rusmarc.language.name_cases import nominative_surname
from rusmarc.language.patterns import lazy_pattern
from rusmarc.lint.items import NAMING_TAGS, Item
from rusmarc.lint.rule import Context, RawFinding, item_rule, quoted
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.rules.ttl.statements import (
    MOST_AUTHORS,
    Named,
    authors,
    find_surname,
    plain,
    roles_of,
)

_ENTRY = lazy_pattern("\x1fa([^\x1f]*)")
_FORENAMES = lazy_pattern("\x1f[bg]([^\x1f]+)")
# Where a system has left out the blank before a title: `Лебедевпроф.`
_GLUED_TITLE = lazy_pattern("(.{2,}(?:[оеё]в|ин|кий))([а-я]{4,5})")
_TEXT = attrgetter("text")
_DELIMITER = lazy_pattern("\x1f[^\x1f]?")


@item_rule(
    "TTL001",
    "author-without-field",
    "warning",
    about=Message(
        "An author named in 200$f has no field. The book cannot be found by that name. Of four "
        "or more authors only the first is asked for. The fix adds the field: 700 for the first of "
        "up to three authors, 702 beside a body's heading, and otherwise 701.",
        "Нет точки доступа для автора из 200$f. По его имени издание не найти. Из четырех и более "
        "авторов требуется только первый. При исправлении добавляется поле: 700 для первого "
        "автора, если их не больше трех, 702 при заголовке организации, в остальных случаях 701.",
    ),
    say=Message(
        "200$f names “{text}”, but no field does. Add a {tag}.",
        "В 200$f назван автор «{text}», но точки доступа для него нет. Добавьте поле {tag}.",
    ),
    bad="200 1#$aЗолотой теленок$fИ. Ильф, Е. Петров\n700 #1$aИльф$bИ.",
    good="200 1#$aЗолотой теленок$fИ. Ильф, Е. Петров\n700 #1$aИльф$bИ.\n701 #1$aПетров$bЕ.",
    fix="unsafe",
    russian=True,
)
def author_without_field(item: Item, context: Context) -> Iterator[tuple[None, RawFinding]]:
    if not (stated := authors(item.title)) or _all_have_fields(stated, item.text):
        return
    missing, strangers = _unmatched(item, item.text)
    if not missing or strangers:
        return  # a field for someone else is the other rule's fault
    are_many = _are_many(item.title)
    if are_many and "710" in item.tags:
        return  # a body's many authors need not be entered
    if not (wanted := [name for name in missing if name == stated[0] or not are_many]):
        return
    # The author of a volume may be entered with the set.
    others = () if item.host else item.record.select(NAMING_TAGS)
    elsewhere = _words(" ".join([text for _, _, text in others]))
    for name in wanted:
        if find_surname(name.plain, elsewhere) < 0:
            field = _field_for(name, _tag_for(name, item))
            yield None, RawFinding(field, {"text": name.text, "tag": field.tag})


def _are_many(title: str) -> bool:
    return (
        len(authors(title)) > MOST_AUTHORS or "и др" in title.partition("\x1ff")[2].split("\x1f")[0]
    )


def _tag_for(name: Named, item: Item) -> str:
    if "710" in item.tags:
        return "702"
    if name != authors(item.title)[0] or _are_many(item.title):
        return "701"
    others = () if item.host else item.record.select(OTHER_HEADING_TAGS)
    has_heading = any(tag in item.tags for tag in ("700", "720", "740")) or any(
        re.match(DEFINITIONS[tag].heading_if, content) for _, tag, content in others
    )
    return "701" if has_heading else "700"


def _bare_surname(name: Named) -> str:
    surname = name.surname.removesuffix("ъ")
    glued = _GLUED_TITLE.fullmatch(surname)
    return glued[1] if glued and is_abbreviation(glued[2]) else surname


def _field_for(name: Named, tag: str) -> DataField:
    surname = _bare_surname(name)
    forenames = spaced(name.text.replace(name.surname, "").strip(" ,"), " ")  # with any particle
    subfields = [("a", nominative_surname(surname) or surname), ("b", initials_of(forenames))]
    subfields += [("g", forenames)] if name.in_full else []
    return DataField(tag, " 1", (*subfields, ("4", AUTHOR)) if tag == "702" else tuple(subfields))


@item_rule(
    "TTL002",
    "name-against-title",
    "warning",
    about=Message(
        "An author's field and 200$f name different people, or spell the name differently. One "
        "of them is mistyped or was copied from another record. A surname taken from an "
        "authority file, or given a 790, may differ.",
        "Имя автора не совпадает с 200$f. Названы разные лица или имя написано по-разному: "
        "возможна опечатка, либо данные остались от другой записи. Фамилия из авторитетного файла "
        "или с полем 790 может отличаться.",
    ),
    say=Message(
        "The field names “{text}”, but 200$f has “{stated}”. Check both against the book.",
        "В поле указано «{text}», а в 200$f — «{stated}». Сверьте с изданием.",
    ),
    bad="200 1#$aОчерки$fА. П. Чехов\n700 #1$aКуприн$bА. И.",
    good="200 1#$aОчерки$fА. П. Чехов\n700 #1$aЧехов$bА. П.",
    russian=True,
    shape="70[01]",
)
def name_against_title(item: Item, context: Context) -> Iterator[tuple[int, RawFinding]]:
    if not (stated := authors(item.title)):
        return
    held = item.text
    missing, strangers = ((), ()) if _all_have_fields(stated, held) else _unmatched(item, held)
    for at, (tag, content) in enumerate(item.entries):
        if at in strangers:
            rivals = () if "\x1f3" in content else missing
        elif tag in ("700", "701") and "\x1fb" in content:
            rivals = _namesakes(content, stated, item)
        else:
            continue
        if rivals:
            parts = (_ENTRY.search(content), _FORENAMES.search(content))
            text = " ".join([part[1] for part in parts if part])
            yield at, RawFinding(None, {"text": text, "stated": ", ".join(map(_TEXT, rivals))})


@item_rule(
    "TTL003",
    "role-in-title",
    "notice",
    about=Message(
        "A 702 has no role, but the statement of responsibility gives it. The fix adds the code. "
        "The name is found there in any grammatical case.",
        "Нет кода отношения для функции, названной в поле 200. При исправлении код добавляется в "
        "поле 702 по сведениям об ответственности. Фамилия распознается в любом падеже.",
    ),
    say=Message(
        "200 says “{stated}”. Add “{codes}” to “{text}”.",
        "В поле 200 указано: «{stated}». Добавьте «{codes}» к имени «{text}».",
    ),
    bad="200 1#$aГамлет$gперевод с английского Б. Л. Пастернака\n702 #1$aПастернак$bБ. Л.",
    good="200 1#$aГамлет$gперевод с английского Б. Л. Пастернака\n702 #1$aПастернак$bБ. Л.$4730",
    fix="unsafe",
    russian=True,
    shape="702",
)
def role_in_title(item: Item, context: Context) -> Iterator[tuple[int, RawFinding]]:
    for at, (tag, content) in enumerate(item.entries):
        if tag != "702" or "\x1f4" in content:
            continue
        stored = _ENTRY.search(content)
        surname = stored[1] if stored else ""
        if not surname.isalpha():
            surname = read_person(clean(surname)).entry
        stated, codes = (
            roles_of(surname, item.title, context.style.own_roles) if surname else ("", [])
        )
        if codes and not _has_namesake(plain(surname), item, item.text):
            field, roles = item.fields[at], [("4", code) for code in codes]
            values = {
                "stated": stated,
                "text": surname,
                "codes": "".join(quoted(*r) for r in roles),
            }
            yield at, RawFinding(field.with_subfields((*field.subfields, *roles)), values)


def _has_namesake(surname: str, item: Item, held: str) -> bool:
    """Whether fields with different forenames have the surname, so that a role fits either."""
    if len(item.entries) < 2:
        return False
    alike = _by_opening(item, held).get(surname[:2], ())
    return len({forenames for entry, forenames in alike if find_surname(surname, entry) == 0}) > 1


@lru_cache(maxsize=1)
def _by_opening(item: Item, held: str) -> dict[str, set[tuple[str, str]]]:
    """Each field's plain `$a` and its forenames, under the first two letters."""
    found: dict[str, set[tuple[str, str]]] = {}
    for field in item.fields:
        entry = plain(field.get("a"))
        found.setdefault(entry[:2], set()).add((entry, field.get("b") or field.get("g")))
    return found


def _all_have_fields(stated: Sequence[Named], held: str) -> bool:
    """Whether each surname stands in a field just as the title spells it, as most do."""
    for name in stated:  # noqa: SIM110 - a generator would double the time
        if name.entry not in held:
            return False
    return True


# Both rules ask about each item in turn. `held` is its text, which a fix may change in between.
@lru_cache(maxsize=1)
def _unmatched(item: Item, held: str) -> tuple[Sequence[Named], Sequence[int]]:
    """The authors in 200$f that no field holds, and the authors' fields that 200 does not name."""
    missing = []
    for name in authors(item.title):
        # Outside `$a` a surname counts only if it begins as the title spells it.
        if name.surname[:-2] not in held or (
            name.entry not in held and find_surname(name.plain, _words(held)) < 0
        ):
            missing.append(name)
    if not missing:
        return (), ()
    missing = [name for name in missing if f"\x1fa{_bare_surname(name)}\x1f" not in held]
    if not missing or not HAS_CYRILLIC.match(missing[0].surname):
        return (), ()
    said, strangers = _words(item.title) if item.entries else "", []
    for at, (tag, content) in enumerate(item.entries):
        stored = " ".join(_ENTRY.findall(content))
        entry = plain(stored)
        words = (entry,) if entry.isalpha() else WORD.findall(entry)
        is_named = False
        for word in words:
            if len(word) > 1 and find_surname(word, said) >= 0:
                is_named = True
                # The title may have the name in another case.
                missing = [name for name in missing if find_surname(word, name.plain) < 0]
        missing = [name for name in missing if find_surname(name.plain, entry) < 0]
        if not is_named and tag in ("700", "701") and HAS_CYRILLIC.search(stored):
            strangers.append(at)
    missing = [name for name in missing if not name.in_full or _is_new_person(name, held)]
    return missing, strangers if missing else ()


def _is_new_person(name: Named, held: str) -> bool:
    """Whether words in full are a forename and a surname, and no field has that forename alone."""
    forename = name.initials.split()[0]
    if f"\x1fa{forename}" in held:
        return False
    readings = known_parses(fold(name.surname))
    return is_known_as(forename, "Name") and (not readings or is_known_as(name.surname, "Surn"))


def _namesakes(content: str, stated: Sequence[Named], item: Item) -> Sequence[Named]:
    """The authors in 200$f who have this field's surname, where none has its initials."""
    found = []
    for name in stated:
        if name.entry in content and not name.in_full:
            if _fits(name, content):
                return ()
            if not any(_fits(name, other) for _, other in item.entries):
                found.append(name)
    return found


def _fits(name: Named, content: str) -> bool:
    """Whether the field has this surname, and forenames that can have these initials."""
    return name.entry in content and _agree(name.initials, *_FORENAMES.findall(content))


@lru_cache(maxsize=8192)
def _agree(initials: str, *forenames: str) -> bool:
    stated = plain(initials)
    own = map(plain, forenames)
    return any(initials_agree(stated, text) or initials_agree(text, stated) for text in own)


def _words(content: str) -> str:
    return plain(_DELIMITER.sub(" ", content))
