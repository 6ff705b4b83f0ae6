"""What a record says about itself: links between its fields, and its character set."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

from rusmarc.access_points.definitions import DEFINITIONS, NAME_TAGS
from rusmarc.access_points.extraction import links
from rusmarc.language.patterns import lazy_pattern
from rusmarc.lint.items import Item
from rusmarc.lint.rule import FIELD_DEFINITION, Context, RawFinding, item_rule, quoted
from rusmarc.messages import Message
from rusmarc.records.recoding import code_of, is_false

_DATA_TAGS = frozenset(f"{number:03}" for number in range(10, 1000))
_GENERAL_DATA = lazy_pattern("\x1fa[^\x1f]{26}([^\x1f]{8})[^\x1f]{2}(?:\x1f|$)")


@item_rule(
    "FMT030",
    "variant-without-partner",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A 79X has no main field in the record. It gives another form of a name that should "
        "itself stand in 70X, 71X, 72X or 74X, tied to it by $6.",
        "У поля 79X нет основного поля. В 79X приводят вариант имени, основная форма которого "
        "должна стоять в 70X, 71X, 72X или 74X; поля связывают подполем $6.",
    ),
    say=Message(
        "“{text}” is a variant, but the record lacks its main form. Add or link that field.",
        "«{text}» — вариант имени, но основной формы для него в записи нет. Добавьте это поле или "
        "свяжите поля.",
    ),
    bad="790 #1$6z01700$aПешков$bА. М.",
    good="700 #1$6z01790$aГорький$bМ.\n790 #1$6z01700$aПешков$bА. М.",
    shape="79",
)
def variant_without_partner(item: Item, context: Context) -> Iterator[tuple[int, RawFinding]]:
    names = [field for field in item.fields if DEFINITIONS[field.tag].level != "variant"]
    kinds = {DEFINITIONS[name.tag].kind for name in names}
    numbers = {number for name in names for number, _ in links(name)}
    outside = cache(lambda: _link_numbers(item, _DATA_TAGS - NAME_TAGS, "6"))
    for at, field in enumerate(item.fields):
        kind, level = DEFINITIONS[field.tag][:2]
        if level != "variant" or context.dialect not in DEFINITIONS[field.tag].subfields:
            continue
        own = links(field)
        if any(number in numbers for number, _ in own):
            continue
        # The name in a parallel or added title is linked to that title, in 5XX.
        among_names = any(tag in NAME_TAGS if tag else n not in outside() for n, tag in own)
        if among_names or kind not in kinds:
            yield at, RawFinding(None, {"text": field.get("a")})


def _link_numbers(item: Item, tags: frozenset[str], codes: str) -> Counter[str]:
    """How often each link number stands in these subfields of the record's fields."""
    contents = "".join(content for *_, content in item.record.select(tags))
    return Counter(re.findall(f"\x1f[{codes}] *[a-z](\\d\\d)", contents))


@item_rule(
    "FMT031",
    "link-without-partner",
    "warning",
    clause="{format} $6",
    about=Message(
        "A $6 links a name to a field that is not there. The other field was deleted, or its link "
        "has another number.",
        "Для связи в $6 нет парного поля. Оно удалено или в нем другой номер связи.",
    ),
    say=Message(
        "No other field has the link “{text}”. Add it to the partner, or remove it here.",
        "Для связи в «{text}» нет парного поля. Добавьте такое же подполе в парное поле или "
        "удалите это.",
    ),
    bad="700 #1$6a01$aКараччоли$bЛ. А.",
    good="700 #1$6a01$aКараччоли$bЛ. А.\n700 #1$6a01$7ba$aCaraccioli$bL. A.",
    shape="7[0-4]",
    subfield="6",
)
def link_without_partner(item: Item, context: Context) -> Iterator[tuple[int, RawFinding]]:
    # The partner may be any field, such as a note on the copy.
    numbers = _link_numbers(item, _DATA_TAGS, "69")
    for at, field in enumerate(item.fields):
        if DEFINITIONS[field.tag].level == "variant" or "6" not in field.codes:
            continue
        for value in field.get_all("6"):
            for number, _ in links(field.with_subfields([("6", value)])):
                if number != "00" and numbers[number] < 2:
                    yield at, RawFinding(None, {"text": quoted("6", value)})


@item_rule(
    "FMT032",
    "wrong-character-set",
    "warning",
    clause="{format} 100$a/26-33",
    about=Message(
        "100$a declares another character set than the record is in. A system that believes it "
        "garbles every name. `fix` never touches 100; `rusmarc convert --to-encoding` sets it. "
        "It is listed once a file, and for each record when it is the only rule selected.",
        "Набор символов в 100$a не соответствует кодировке записи. Система, которая определяет "
        "кодировку по этому полю, исказит все имена. Команда fix поле 100 не меняет; верный код "
        "записывает `rusmarc convert --to-encoding`. В отчет попадает первая такая запись файла, "
        "а если выбрано только это правило — каждая.",
    ),
    say=Message(
        "100$a declares the character set “{text}”, but the record is in {encoding} ({code}). "
        "Correct it with rusmarc convert --to-encoding {encoding}.",
        "В 100$a указан набор символов «{text}», а запись — в кодировке {encoding} ({code}). "
        "Исправляется командой rusmarc convert --to-encoding {encoding}.",
    ),
    bad="100 ##$a20240101d2024    u  y0rusy0189    ca\n700 #1$aБунин$bИ. А.",
    good="100 ##$a20240101d2024    u  y0rusy50      ca\n700 #1$aБунин$bИ. А.",
    once_a_file=True,
    tags=frozenset(["100"]),
)
def wrong_character_set(item: Item, context: Context) -> Sequence[tuple[None, RawFinding]]:
    general = _GENERAL_DATA.match(item.general, 2)
    return _misdeclared(general[1], item.record.encoding) if general else ()


@lru_cache(maxsize=256)
def _misdeclared(declared: str, encoding: str | None) -> Sequence[tuple[None, RawFinding]]:
    values = {"text": declared.strip(), "encoding": encoding, "code": code_of(encoding)}
    return [(None, RawFinding(None, values))] if is_false(declared, encoding) else ()
