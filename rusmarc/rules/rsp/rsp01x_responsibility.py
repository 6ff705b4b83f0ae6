"""Who stands in the heading, judged over all the name fields of one item."""

from collections import Counter
from collections.abc import Iterator

from rusmarc.access_points.definitions import DEFINITIONS, tag_for
from rusmarc.access_points.editing import WORDING
from rusmarc.access_points.extraction import links
from rusmarc.access_points.roles import AUTHOR
from rusmarc.language.initials import initials_agree
from rusmarc.language.letters import fold, script_of
from rusmarc.lint.items import Item
from rusmarc.lint.rule import (
    FIELD_DEFINITION,
    REMOVED,
    Context,
    RawFinding,
    item_rule,
    quoted_field,
)
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.rules.rsp.rsp00x_roles import is_no_author
from rusmarc.rules.ttl.statements import MOST_AUTHORS, each_author, many_authors, plain

Findings = Iterator[tuple[int, RawFinding]]

_MAIN = ("700", "710", "720", "740")
_SAY_NOTHING = {("4", AUTHOR), ("4", "570")}  # author, other


@item_rule(
    "RSP010",
    "duplicate-field",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A field stands twice, letter for letter. The fix removes the second.",
        "Поле полностью повторяет другое. При исправлении повтор удаляется.",
    ),
    say=Message(
        "“{text}” stands twice. Remove the second field.",
        "Поле «{text}» приведено дважды. Удалите повтор.",
    ),
    bad="701 #1$aПетров$bЕ. П.\n701 #1$aПетров$bЕ. П.",
    good="701 #1$aПетров$bЕ. П.",
    fix="safe",
    shape=r"(\d{3} ).*\1",
)
def duplicate_field(item: Item, context: Context) -> Findings:
    if len(set(item.entries)) == len(item.entries):
        return
    seen: Counter[DataField] = Counter()
    for at, field in enumerate(item.fields):
        seen[field] += 1
        if seen[field] > max(1, _namesakes(field, item)):
            # Two people may share a surname and initials; the title then names both.
            named_twice = fold(item.title).count(fold(field.get("a"))[:-1] or "\n") > 1
            yield at, RawFinding(REMOVED, {"text": quoted_field(field)}, named_twice)


@item_rule(
    "RSP011",
    "name-at-two-levels",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A name is repeated in two fields. ИРБИС exports often give a body in both 711 and 712. "
        "The fix removes the field that says less.",
        "Имя повторяется в двух полях. В выгрузках из ИРБИС организация часто стоит и в 711, и в "
        "712. При исправлении удаляется менее полное поле.",
    ),
    say=Message(
        "“{text}” stands in {other} too. Keep the one field that fits its part in the book.",
        "Имя «{text}» повторяется в поле {other}. Оставьте одно поле — по виду ответственности.",
    ),
    bad="711 02$aРусское географическое общество\n712 02$aРусское географическое общество",
    good="711 02$aРусское географическое общество",
    fix="unsafe",
    shape=r"(7[012])[012] .*\1[012] ",
)
def name_at_two_levels(item: Item, context: Context) -> Findings:
    entries = [content.partition("\x1fa")[2][:3].lower() for _, content in item.entries]
    if len(set(entries)) == len(entries):
        return
    first: dict[tuple[str, ...], int] = {}
    seen: dict[tuple[str, ...], int] = {}
    for at, field in enumerate(item.fields):
        if field.tag[1] not in "012" or field.tag[2] not in "012" or not field.get("a"):
            continue
        identity = _identity(field)
        earlier = first.setdefault(identity, at)
        seen[identity] = seen.get(identity, 0) + 1
        if item.fields[earlier] == field or seen[identity] <= _namesakes(field, item):
            continue
        places = sorted((earlier, at), key=lambda place: item.fields[place].tag)
        for kept, dropped in (places, places[::-1]):
            keep, drop = item.fields[kept], item.fields[dropped]
            says_more = {s for s in drop.subfields if s[0] not in WORDING} - {*keep.subfields}
            is_author = drop.tag[2] == "0" or (drop.tag < keep.tag and drop.tag[1] != "1")
            if not says_more - _SAY_NOTHING and (drop.tag == keep.tag or not is_author):
                yield dropped, RawFinding(REMOVED, {"text": drop.get("a"), "other": keep.tag})
                break


@item_rule(
    "RSP012",
    "several-main-headings",
    "error",
    clause=FIELD_DEFINITION,
    about=Message(
        "A record has more than one of 700, 710, 720 and 740. It can have one main heading; the "
        "same name in another script has a $6 or a $7. The fix makes a second one of the same "
        "kind an added entry. Between a person, a body and a law a cataloguer must choose.",
        "В записи несколько основных заголовков. Из полей 700, 710, 720 и 740 допускается только "
        "одно; то же имя в другой графике помечают подполем $6 или $7. При исправлении второе "
        "поле того же вида становится дополнительной точкой доступа. Выбор между лицом, "
        "организацией и законом остается за каталогизатором.",
    ),
    say=Message(
        "“{text}” is a second main heading beside {other} “{first}”. Keep one, and make the other "
        "an added entry.",
        "«{text}» — второй основной заголовок наряду с полем {other} «{first}». Оставьте один, а "
        "другой сделайте дополнительной точкой доступа.",
    ),
    bad="700 #1$aИльф$bИ. А.\n700 #1$aПетров$bЕ. П.",
    good="700 #1$aИльф$bИ. А.\n701 #1$aПетров$bЕ. П.",
    fix="unsafe",
    shape="7[0124]0 .*7[0124]0 ",
)
def several_main_headings(item: Item, context: Context) -> Findings:
    mains = [(at, f) for at, f in enumerate(item.fields) if f.tag in _MAIN]
    first = mains[0][1]
    earlier: dict[str, _Names] = {}
    for at, field in mains:
        alike = earlier.setdefault(field.tag, _Names())
        rival = alike.fields[0] if alike.fields else first
        is_another = at != mains[0][0] and field not in alike and not alike.has_parallel(field)
        alike.add(field)
        if not is_another:
            continue
        added = tag_for(DEFINITIONS[field.tag].kind, "alternative")
        # In another script it is more likely the same name, untied.
        movable = rival.tag == field.tag and script_of(field.get("a")) == script_of(rival.get("a"))
        mended = field._replace(tag=added) if movable and added else None
        yield (
            at,
            RawFinding(
                mended, {"text": field.get("a"), "other": rival.tag, "first": rival.get("a")}
            ),
        )


@item_rule(
    "RSP013",
    "four-authors-under-name",
    "error",
    about=Message(
        "A work of four or more authors has a name heading. It is entered under its title, and "
        "all the authors are added entries. The fix turns the 700 into a 701.",
        "Заголовок при четырех и более авторах. Такая запись составляется под заглавием, а все "
        "авторы даются как дополнительные точки доступа. При исправлении метка 700 меняется на "
        "701.",
    ),
    say=Message(
        "“{text}” is the heading, but the authors are at least {count}. Move the name to 701.",
        "Имя «{text}» стоит в заголовке, хотя авторов не меньше {count}. Перенесите имя в поле "
        "701.",
    ),
    bad="700 #1$aБеляева$bТ. П.\n701 #1$aГусев$bГ. М.\n701 #1$aДобров$bИ. И.\n701 #1$aЯшин$bС. Н.",
    good="701 #1$aБеляева$bТ. П.\n701 #1$aГусев$bГ. М.\n701 #1$aДобров$bИ. И.\n701 #1$aЯшин$bС. Н.",
    fix="unsafe",
    russian=True,
    shape="700",
)
def four_authors_under_name(item: Item, context: Context) -> Findings:
    stated = many_authors(item.title)
    if not stated and (
        len(item.entries) <= MOST_AUTHORS
        or item.tags.count("700") + item.tags.count("701") <= MOST_AUTHORS
    ):
        return
    named = _Names()
    for field in item.fields:
        if field.tag in ("700", "701") and not named.has_parallel(field):
            named.add(field)
    roles = {*named.fields[0].get_all("4")} - {AUTHOR}
    # Co-authors share a role: a composer's librettists are not his co-authors.
    names = {_identity(f) for f in named.fields if {*f.get_all("4")} - {AUTHOR} == roles}
    if (count := max(len(names), stated)) > MOST_AUTHORS:
        for at, field in enumerate(item.fields):
            if field.tag == "700":
                values = {"text": field.get("a"), "count": count}
                yield at, RawFinding(field._replace(tag="701"), values)


@item_rule(
    "RSP014",
    "coauthor-under-body",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A person has alternative responsibility in a record entered under a body. There persons "
        "have secondary responsibility. The fix moves the name to 702, with the author's code if "
        "it has no role.",
        "Поле 701 в записи под заголовком организации. В такой записи лица несут вторичную "
        "ответственность. При исправлении имя переносится в 702; если функция не указана, "
        "ставится код автора.",
    ),
    say=Message(
        "“{text}” is in 701, but the heading is a body's. Move the name to 702.",
        "Имя «{text}» стоит в поле 701, хотя запись составлена под заголовком организации. "
        "Перенесите имя в поле 702.",
    ),
    bad="701 #1$aКозлов$bВ. Н.\n710 02$aГосударственный Эрмитаж",
    good="702 #1$aКозлов$bВ. Н.$4070\n710 02$aГосударственный Эрмитаж",
    fix="unsafe",
    russian=True,
    shape="^(?!.*700)(?=.*710).*701",
)
def coauthor_under_body(item: Item, context: Context) -> Findings:
    for at, field in enumerate(item.fields):
        if field.tag == "701" and not is_no_author(field):
            role = () if "4" in field.codes else (("4", AUTHOR),)
            mended = DataField("702", field.indicators, field.subfields + role)
            yield at, RawFinding(mended, {"text": field.get("a")})


class _Names:
    """Fields, gathered so that each further one is compared with them all at once."""

    def __init__(self) -> None:
        self.fields: list[DataField] = []
        self._distinct: set[DataField] = set()
        self._link_numbers: set[str] = set()
        self._scripts: set[tuple[str, str | None, bool]] = set()

    def __contains__(self, field: DataField) -> bool:
        return field in self._distinct

    def add(self, field: DataField) -> None:
        self.fields.append(field)
        self._distinct.add(field)
        self._link_numbers.update(number for number, _ in links(field))
        self._scripts.add((field.tag, script_of(field.get("a")), _is_marked_parallel(field)))

    def has_parallel(self, field: DataField) -> bool:
        """Whether the field gives one of these names again, for another script or title."""
        script, marked = script_of(field.get("a")), _is_marked_parallel(field)
        return any(number in self._link_numbers for number, _ in links(field)) or any(
            tag == field.tag and other != script and (marked or other_marked)
            for tag, other, other_marked in self._scripts
        )


def _is_marked_parallel(field: DataField) -> bool:
    return "6" in field.codes or "7" in field.codes


def _namesakes(field: DataField, item: Item) -> int:
    """How many authors of this surname and these initials 200$f names."""
    surname, forenames = plain(field.get("a")), field.get("g") or field.get("b")
    alike = [name for name in each_author(item.title) if name.plain == surname]
    return sum(initials_agree(name.initials, forenames) for name in alike)


def _identity(field: DataField) -> tuple[str, ...]:
    """What two fields share if they name one entity in one way."""
    words = [
        code + fold(value).replace(" ", "") for code, value in field.subfields if code in WORDING
    ]
    return field.tag[:2], *(words if field.tag[1] == "1" else sorted(words))
