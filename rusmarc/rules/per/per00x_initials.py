"""A person's initials, and the forenames that they stand for."""

import re
from collections.abc import Callable

from rusmarc.access_points.definitions import DEFINITIONS, name_tags
from rusmarc.access_points.editing import reworded, with_value
from rusmarc.access_points.person.repair import FORENAMES, stopped_initials
from rusmarc.access_points.person.repeats import repeated_headings
from rusmarc.access_points.punctuation import clean, unbracket, with_initials, without_stop
from rusmarc.access_points.stand_in import ask
from rusmarc.access_points.text_repairs import is_garbled, one_script
from rusmarc.language.initials import (
    PARTICLES,
    are_initials,
    initials_agree,
    initials_of,
    name_parts,
    spaced,
    split_particle,
    with_stops,
)
from rusmarc.language.letters import HAS_CYRILLIC, LETTER, UPPER, fold, script_of
from rusmarc.language.lookalikes import sure_script
from rusmarc.language.morphology import is_known_as, known_parses
from rusmarc.language.name_endings import PATRONYMIC, is_only_forename, may_be_misplaced
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.personal_names import looks_like_name
from rusmarc.lint.rule import (
    FIELD_DEFINITION,
    Context,
    RawFinding,
    Trigger,
    changed,
    field_rule,
    quoted,
)
from rusmarc.messages import Message
from rusmarc.records.field import DataField
from rusmarc.tables import table

_PERSONS = name_tags("person")
_BARE = lazy_pattern(r"[А-Я]{2}\.?|[а-я]\. ?[А-Яа-я]\.")
_FORENAME = rf"[{UPPER}](?:[^\W\d{UPPER}]+|\.)"
_WHOLE_WORD = lazy_pattern(rf"{LETTER}{{3}}(?!{LETTER}|\.)")  # `Антон`, but not `А. и К.`
_STRAY_MARKS: tuple[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]], ...] = (
    (lazy_pattern(r"(?<=\w{3}[аеиойыьюя])\. ?(?=[А-ЯЁ][а-яё]{2})"), " "),  # Нинель.Федоровна
    (lazy_pattern(r"(?<=[\w.]) ?[/\\=+]+\Z"), ""),  # Marshall W./
    (lazy_pattern(r"(?<=\A[А-ЯЁ]\.)( ?[а-я]\.)\Z"), lambda match: match[1].upper()),  # Г.ф.
)
_HAS_STRAY_MARK = lazy_pattern("|".join(mark.pattern for mark, _ in _STRAY_MARKS))
_PLAIN_FORENAMES = lazy_pattern(rf"{_FORENAME}(?:[ -]{_FORENAME})?")


@field_rule(
    "PER001",
    "initials-without-stop",
    "warning",
    about=Message(
        "An initial lacks its stop, or has a comma or a blank in the wrong place. The fix puts "
        "the stops right.",
        "Неверная пунктуация в инициалах. Пропущена точка либо не на месте стоят запятая или "
        "пробел. При исправлении знаки расставляются верно.",
    ),
    say=Message(
        "The stops in “{old}” are wrong. Write “{new}”.",
        "В «{old}» неверно расставлены точки. Должно быть: «{new}».",
    ),
    bad="700 #1$aСеряков$bВ. М",
    good="700 #1$aСеряков$bВ. М.",
    fix="safe",
    russian=True,
    tags=_PERSONS,
    trigger=Trigger("bg", lambda v: with_stops(v) != v or v[-2:-1] == " " or _BARE.fullmatch(v)),
)
def initials_without_stop(field: DataField, context: Context) -> RawFinding | None:
    short = field.get("b")
    if _BARE.fullmatch(short) and field.indicators[1:] == "1":
        stopped = " ".join(f"{letter}." for letter in short.upper() if letter.isalpha())
        return RawFinding(with_value(field, "b", stopped), unsafe=True)
    return None if is_garbled(field) else changed(field, stopped_initials(field))


@field_rule(
    "PER002",
    "unspaced-initials",
    "notice",
    about=Message(
        "Initials have no blank between them. The 2023 standard prints one, and a catalogue with "
        "both forms lists the name twice. The rule is silent where the chosen style has no blank.",
        "Нет пробела между инициалами. По ГОСТ Р 7.0.80—2023 он нужен, а при разном написании имя "
        "попадает в словарь дважды. Правило не применяется, если в выбранном стиле пробел не "
        "ставится.",
    ),
    say=Message(
        "The initials in “{old}” need a blank. Write “{new}”.",
        "Между инициалами в «{old}» нужен пробел: «{new}».",
    ),
    bad="700 #1$aПушкин$bА.С.",
    good="700 #1$aПушкин$bА. С.",
    fix="safe",
    russian=True,
    tags=name_tags("person", "body"),
    trigger=Trigger("abcgh", lambda value: "." in value and spaced(value, " ") != value),
)
def unspaced_initials(field: DataField, context: Context) -> RawFinding | None:
    style = context.style
    if style.between_initials != " ":
        return None
    is_person = DEFINITIONS[field.tag].kind == "person"
    mended = field
    for at, (code, value) in enumerate(field.subfields):
        if "." not in value:
            continue
        if is_person and code in FORENAMES:
            new = spaced(value, " ")
        elif code == "c" and is_person:
            new = value if at in repeated_headings(field) else with_initials(value, style)
        else:
            new = with_initials(value, style) if code in "abcgh" and not is_person else value
        mended = mended if new == value else mended.splice(at, (code, new))
    return changed(field, mended)


@field_rule(
    "PER003",
    "initials-against-forenames",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "The initials in $b are not those of the forenames in $g. One of them is mistyped, or "
        "the field mixes two people.",
        "Инициалы в $b не совпадают с именем и отчеством в $g. В одном из подполей ошибка, либо "
        "они относятся к разным лицам.",
    ),
    say=Message(
        "The initials “{short}” do not fit “{full}”. Check both against the book.",
        "Инициалы «{short}» не соответствуют имени «{full}». Сверьте оба подполя с изданием.",
    ),
    bad="700 #1$aБогатырев$bН. В.$gВиктор Николаевич",
    good="700 #1$aБогатырев$bВ. Н.$gВиктор Николаевич",
    tags=_PERSONS,
    shape=r"\$(?=.*b).*g",
)
def initials_against_forenames(field: DataField, context: Context) -> RawFinding | None:
    short, full = field.get("b"), field.get("g")
    if initials_agree(short, full):
        return None
    field = one_script(field)
    short, full = clean(field.get("b")), unbracket(field.get("g"))
    comparable = are_initials(with_stops(short)) and looks_like_name(full) and "," not in full
    # Initials in the surname's script may stand beside forenames in another.
    apart = sure_script(short) not in (None, script_of(field.get("a")))
    if (
        comparable
        and (script_of(short) == script_of(full) or apart)
        and not initials_agree(short, full)
    ):
        return RawFinding(None, {"short": short, "full": full})
    return None


@field_rule(
    "PER004",
    "forenames-without-initials",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "A name has forenames in $g but no initials in $b. $g only spells out $b, and many "
        "systems index $b alone. The fix adds the initials.",
        "Есть имя в $g, но нет инициалов в $b. Подполе $g лишь раскрывает $b, а многие системы "
        "строят словарь только по $b. При исправлении инициалы добавляются.",
    ),
    say=Message(
        "“{full}” has no initials beside it. Add “$b{short}”.",
        "В «{full}» есть имя, но в поле нет инициалов. Добавьте $b «{short}».",
    ),
    bad="700 #1$aКарамзин$gНиколай Михайлович",
    good="700 #1$aКарамзин$bН. М.$gНиколай Михайлович",
    fix="safe",
    rewords=True,
    russian=True,
    tags=_PERSONS,
    shape=r"^.1\$[^b]*g[^b]*$",
)
def forenames_without_initials(field: DataField, context: Context) -> RawFinding | None:
    stored = field.get("g")
    full = without_stop(clean(stored))
    if not looks_like_name(full) or "," in full or "." in field.get("a") or "?" in full:
        return None
    values = {"full": quoted("g", stored), "short": initials_of(full)}
    if are_initials(stored):
        return RawFinding(field.splice(field.place("g"), ("b", stored)), values)
    # Three names may be a surname and forenames; capitals may be initials without stops.
    unsafe = not _PLAIN_FORENAMES.fullmatch(full) or field.codes.count("g") > 1
    unsafe = unsafe or fold(full.split()[0]) in PARTICLES or may_be_misplaced(full)
    unsafe = unsafe or bool(set(name_parts(full)) & set(name_parts(field.get("a"))))
    unsafe = unsafe or " " in field.get("a") or _may_be_no_forename(full, field)
    return RawFinding(with_value(field, "b", initials_of(full)), values, unsafe)


def _may_be_no_forename(full: str, field: DataField) -> bool:
    """Whether `$g` may hold a title, a calling, or the byname of one who has no surname."""
    words = fold(full).split()
    if not HAS_CYRILLIC.search(full):
        return any(word in table("names")["latin_titles"] for word in words)
    if len(words) > 1 or is_known_as(full, "Name"):
        return False
    is_calling = any({"NOUN", "anim", "nomn"} <= p.tags for p in known_parses(words[0]))
    return is_calling or ask(is_only_forename, field.get("a"))


@field_rule(
    "PER005",
    "forenames-for-initials",
    "warning",
    clause=FIELD_DEFINITION,
    about=Message(
        "$b holds whole forenames. In Russian practice it holds initials, and the forenames go in "
        "$g. The fix is safe for a forename with its patronymic.",
        "В $b полное имя вместо инициалов. В российской практике там ставят инициалы, а имя и "
        "отчество — в $g. Если есть и имя, и отчество, поле исправляется автоматически.",
    ),
    say=Message(
        "“{old}” holds whole forenames. Write “{new}”.",
        "В «{old}» полное имя вместо инициалов. Должно быть: «{new}».",
    ),
    bad="700 #1$aЧехов$bАнтон Павлович",
    good="700 #1$aЧехов$bА. П.$gАнтон Павлович",
    fix="safe",
    rewords=True,
    russian=True,
    tags=_PERSONS,
    shape=r"^.1\$",
    trigger=Trigger("b", _WHOLE_WORD.search),
)
def forenames_for_initials(field: DataField, context: Context) -> RawFinding | None:
    if not _WHOLE_WORD.search(field.get("b")):
        return None
    full, stored = without_stop(clean(field.get("b"))), clean(field.get("g"))
    name = split_particle(full)[0]
    if (
        are_initials(stored)
        and looks_like_name(full)
        and initials_of(full) == spaced(stored, " ") != spaced(full, " ")
    ):
        return RawFinding(with_value(with_value(field, "b", stored), "g", full))
    if not looks_like_name(full) or are_initials(with_stops(name)) or "," in full or full.isupper():
        return None
    if script_of(full) != "Cyrillic" or (stored and not stored.startswith(name)):
        return None
    mended = with_value(
        reworded(field, lambda _: initials_of(full), frozenset("b")), "g", stored or full
    )
    words = name.split()
    sure = len(words) == 2 and PATRONYMIC.search(words[1]) and not may_be_misplaced(name)
    return changed(field, mended, unsafe=not sure)


@field_rule(
    "PER006",
    "slip-in-forenames",
    "warning",
    about=Message(
        "Forenames or initials have a slip of the keys: a stop after a whole name, a stray stroke, "
        "or a small second initial. The fix needs a look, since «ф.» may stand for «фон».",
        "Опечатка в имени или инициалах. Это точка после полного имени, лишняя косая черта или "
        "строчная буква во втором инициале. Исправление требует проверки: «ф.» может означать "
        "«фон».",
    ),
    say=Message("“{old}” is mistyped. Write “{new}”.", "В «{old}» опечатка. Должно быть: «{new}»."),
    bad="700 #1$aОрлова$bН. Ф.$gНина.Федоровна",
    good="700 #1$aОрлова$bН. Ф.$gНина Федоровна",
    fix="unsafe",
    russian=True,
    tags=_PERSONS,
    trigger=Trigger("bg", _HAS_STRAY_MARK.search),
)
def slip_in_forenames(field: DataField, context: Context) -> RawFinding | None:
    def retyped(text: str) -> str:
        for mark, right in _STRAY_MARKS:
            text = mark.sub(right, text)
        return text

    return changed(field, reworded(field, retyped, FORENAMES))
