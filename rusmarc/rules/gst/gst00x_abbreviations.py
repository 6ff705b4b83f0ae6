"""Abbreviations, which the 2023 standard forbids."""

from rusmarc.access_points.body.kinds import head_of, words
from rusmarc.access_points.body.split import is_jurisdiction
from rusmarc.access_points.definitions import DEFINITIONS, name_tags
from rusmarc.access_points.person.repeats import repeated_headings
from rusmarc.access_points.spelling import spellings
from rusmarc.language.abbreviations import Spelling
from rusmarc.language.morphology import known_parses
from rusmarc.language.patterns import lazy_pattern
from rusmarc.lint.rule import Context, RawFinding, Trigger, changed, field_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField

# Both look behind only from their first sign, so that a search skips all the others.
_INITIALISM = lazy_pattern(r"[А-ЯӘЁ](?<![\w«\"-].)[А-ЯӘЁ]+(?![\w-])")
_STOP_AFTER_LETTER = lazy_pattern(r"\.(?:(?<= [А-Я]\.)|(?<=\b[бвр]\.))")
# `профессор Казанской ДА`: the adjective is in full, and its noun is not.
# Or `прогимназии М. Н. П.` and `на р. Марне`, whose letters are no person's initials.
_IN_QUALIFIER = lazy_pattern(
    r"(?:[сц]кой|[сц]кого|СПб) (Д[АСУ]|АН)\b"
    r"|\A[а-я].*? ((?:[А-Я]\. ?)*[А-Я]\.)(?= [а-я(]|,|\Z)|(?<![\w.-])([бвр]\.)(?! ?[а-я]\.)"
)
_LIKELY = Message(
    "“{old}” is abbreviated. It most likely reads “{new}”: check that, and write it in full.",
    "В «{old}» есть сокращения. Вероятная полная форма: «{new}». Проверьте ее.",
)
_KEPT = Message(
    "“{text}” cannot be spelt out with confidence. Write it in full from the book.",
    "Сокращение «{text}» не раскрывается однозначно. Запишите слово полностью по изданию.",
)


@field_rule(
    "GST001",
    "abbreviation",
    "warning",
    russian=True,
    about=Message(
        "A word of the heading is abbreviated. The 2023 standard allows only initials. The fix is "
        "safe for words with one possible reading, unsafe for a likely one, and there is none for "
        "the rest. A library can add its own words under [abbreviations].",
        "Сокращение в заголовке. ГОСТ Р 7.0.80—2023 допускает только инициалы. Однозначные "
        "сокращения раскрываются автоматически, вероятные — с проверкой, остальные — вручную. "
        "Свои сокращения библиотека может добавить в раздел [abbreviations] настроек.",
    ),
    say=Message(
        "“{old}” is abbreviated. Write “{new}”.", "В «{old}» есть сокращения. Должно быть: «{new}»."
    ),
    bad="711 02$aМоск. гос. юрид. акад.",
    good="711 02$aМосковская государственная юридическая академия",
    fix="safe",
    rewords=True,
)
def abbreviation(field: DataField, context: Context) -> RawFinding | None:
    found = _spellings(field, context)
    certain = likely = field
    for at, spelling in found:
        code = field.subfields[at][0]
        certain = certain.splice(at, (code, spelling.certain))
        likely = likely.splice(at, (code, spelling.likely))
    if finding := changed(field, certain):
        return finding
    if likely != field:
        return RawFinding(likely, unsafe=True, say=_LIKELY)
    kept = dict.fromkeys(word for _, spelling in found for word in spelling.kept)
    return RawFinding(None, {"text": ", ".join(kept)}, say=_KEPT) if kept else None


@field_rule(
    "GST002",
    "initialism",
    "notice",
    about=Message(
        "Initial letters stand for a body's name or for its kind, as in «АН СССР», «Дорожный НИИ» "
        "or «профессор Казанской ДА». A heading gives the official name in full. Initial letters "
        "have many readings, so there is no fix. Those in quotation marks, and those that only "
        "name a parent, as «МЧС России» does, are left.",
        "Аббревиатура в наименовании организации. Например: «АН СССР», «Дорожный НИИ», «профессор "
        "Казанской ДА». В заголовке приводят полное официальное наименование. Аббревиатуры "
        "неоднозначны, поэтому раскрываются вручную. Аббревиатуры в кавычках и те, что лишь "
        "называют ведомство, как «МЧС России», не отмечаются.",
    ),
    say=Message(
        "“{text}” is made of initial letters. Write it in full, unless it is the official name.",
        "«{text}» — аббревиатура. Раскройте ее, если это не официальное наименование.",
    ),
    bad="712 02$aВсесоюзный дорожный НИИ$cБалашиха$4570",
    good="712 02$aВсесоюзный дорожный научно-исследовательский институт$cБалашиха$4570",
    russian=True,
    tags=name_tags("person", "body"),
    trigger=Trigger("abc", lambda v: _INITIALISM.search(v) or _STOP_AFTER_LETTER.search(v)),
)
def initialism(field: DataField, context: Context) -> RawFinding | None:
    if DEFINITIONS[field.tag].kind == "person":
        repeats = repeated_headings(field)
        own = [v for at, (c, v) in enumerate(field.subfields) if c == "c" and at not in repeats]
        found = [match[match.lastindex or 0] for match in map(_IN_QUALIFIER.search, own) if match]
    else:
        names = [value for code, value in field.subfields if code in ("a", "b")]
        found = [short for short in map(_initialism_for_body, names) if short]
    # GST001 spells out the library's own, and what else it can.
    if found and "." in found[0] and _spellings(field, context):
        return None
    found = [short for short in found if short not in dict(context.style.abbreviations)]
    return RawFinding(None, {"text": found[0]}) if found else None


def _initialism_for_body(name: str) -> str | None:
    """The initialism that opens a name with no other kind of body, or that is its kind."""
    if not _INITIALISM.search(name) or is_jurisdiction(name):
        return None
    head = head_of(name)
    match = _INITIALISM.match(name, head.start if head else 0)
    if not match or match[0] in words("official_initialisms") | words("legal_forms.acronyms"):
        return None
    # A word in capitals, or a Roman numeral in Cyrillic letters, is another rule's.
    readings = known_parses(match[0].lower())
    is_word = any("nomn" in p.tags and p.tags.isdisjoint({"Abbr", "Fixd"}) for p in readings)
    return None if (is_word and not head) or not match[0].strip("ХС") else match[0]


def _spellings(field: DataField, context: Context) -> list[tuple[int, Spelling]]:
    # A `$c` that repeats the heading is to be removed, not spelt out.
    repeats = repeated_headings(field) if DEFINITIONS[field.tag].kind == "person" else ()
    for at in repeats:
        field = field.splice(at, ("c", ""))
    return spellings(field, context.style.abbreviations, context.clues)
