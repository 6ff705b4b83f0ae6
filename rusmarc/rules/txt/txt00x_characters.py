"""Letters, blanks and quotation marks that are mistyped or were damaged."""

import re
import unicodedata

from rusmarc.access_points import text_repairs
from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.editing import WORDING, reworded
from rusmarc.language.garbled import BEYOND_REPAIR, ENCODED_TWICE
from rusmarc.language.initials import PARTICLES, are_initials
from rusmarc.language.letters import (
    CYRILLIC,
    HAS_CYRILLIC,
    HAS_LATIN,
    LETTER,
    WORD,
    script_of,
)
from rusmarc.language.lookalikes import initials_in_script, latin_numerals, mixed_words, sure_script
from rusmarc.language.numerals import from_roman
from rusmarc.language.patterns import lazy_pattern
from rusmarc.language.personal_names import is_rank
from rusmarc.language.typography import QUOTES, quotes_balance
from rusmarc.lint.rule import Context, RawFinding, Trigger, changed, field_rule, quoted
from rusmarc.messages import Message
from rusmarc.records.field import DataField

_COMBINING = lazy_pattern("[\u0300-\u036f]")
_LOST = lazy_pattern(rf"\?(?:(?<={LETTER}\?){LETTER}|(?<![\d(\[]\?)[?а-я])|\ufffd")
_LOST_AT_END = lazy_pattern(rf"{LETTER}\?|^\?")
_SHOUTED = lazy_pattern(
    r"\b[А-ЯЁ]{4,}(?:[ИЫО]Й|АЯ|ОЕ)[ ,-]+[А-ЯЁ]{3}|[А-ЯЁ]{7,}\b[ ,-]+(?:[А-ЯЁ]+[ ,-]+)*[А-ЯЁ]{7,}\b"
)
_FOREIGN_INITIALS = Message(
    "The initials “{short}” are in another script than “{full}”. Write them from the forenames.",
    "Инициалы «{short}» и имя «{full}» набраны разными алфавитами. Запишите инициалы по полному "
    "имени.",
)
_BYTES_LOST = Message(
    "“{text}” was encoded twice and has lost bytes. Retype it from the book.",
    "Текст в «{text}» перекодирован дважды, и часть байтов потеряна. Наберите его заново по "
    "изданию.",
)
_MIXED_LETTERS = Message(
    "“{text}” mixes Latin and Cyrillic letters. Retype it in one script.",
    "В слове «{text}» смешаны латиница и кириллица. Наберите его заново одним алфавитом.",
)
_BODY_CAPITALS = Message(
    "“{text}” is in capitals. Keep them only where the language has them.",
    "Наименование «{text}» набрано прописными. Оставьте их только там, где требуют нормы языка.",
)


@field_rule(
    "TXT001",
    "encoded-twice",
    "error",
    about=Message(
        "A name was recoded to UTF-8 twice and reads as gibberish. On the way it was read as "
        "Windows-1251, Latin-1, CP866 or KOI8-R. The fix restores the letters.",
        "Имя дважды перекодировано в UTF-8. Текст в UTF-8 был прочитан как Windows-1251, Latin-1, "
        "CP866 или KOI8-R и стал нечитаемым. При исправлении буквы восстанавливаются.",
    ),
    say=Message(
        "“{old}” was encoded twice. Restore it as “{new}”.",
        "Текст в «{old}» перекодирован дважды. Восстановите его: «{new}».",
    ),
    bad="700 #1$aР‘СѓРЅРёРЅ$bИ. А.",
    good="700 #1$aБунин$bИ. А.",
    fix="safe",
    trigger=Trigger(None, ENCODED_TWICE.search, unusual=True),
)
def encoded_twice(field: DataField, context: Context) -> RawFinding | None:
    if finding := changed(field, text_repairs.decoded(field)):
        return finding
    damaged = [
        quoted(code, value) for code, value in field.subfields if BEYOND_REPAIR.search(value)
    ]
    if damaged and text_repairs.reread(field) == field:
        return RawFinding(None, {"text": damaged[0]}, say=_BYTES_LOST)
    return None


@field_rule(
    "TXT002",
    "lost-letters",
    "error",
    about=Message(
        "Letters of a name were replaced by question marks. It passed through a code page that "
        "lacked them, as Windows-1251 lacks Tatar letters. Only the book can restore them.",
        "Буквы имени заменены вопросительными знаками. Запись сохраняли в кодировке, в которой их "
        "нет (например, татарских букв нет в Windows-1251). Восстановить их можно только по "
        "изданию.",
    ),
    say=Message(
        "“{text}” has lost letters. Retype it from the book.",
        "В «{text}» потеряны буквы. Наберите имя заново по изданию.",
    ),
    bad="700 #1$aБикч?нт?й$bИ.",
    good="700 #1$aБикчәнтәй$bИ.",
    trigger=Trigger(WORDING, re.compile("[?\ufffd]").search, unusual=True),
)
def lost_letters(field: DataField, context: Context) -> RawFinding | None:
    # A body may be called «Что? Где? Когда?»; a person's name holds no question.
    own_name = "abg" if DEFINITIONS[field.tag].kind == "person" else ""
    for code, value in field.subfields:
        if code in WORDING and code != "f":
            at_end = code in own_name and not re.search(r"\d", value) and _LOST_AT_END.search(value)
            if at_end or _LOST.search(value):
                return RawFinding(None, {"text": quoted(code, value)})
    return None


@field_rule(
    "TXT003",
    "invisible-character",
    "warning",
    about=Message(
        "A name holds a character that cannot be seen, such as a soft hyphen pasted from a web "
        "page. A search for the name then fails. The fix removes it; non-sort marks stay.",
        "Невидимый символ в имени. Это может быть мягкий перенос, скопированный с веб-страницы. "
        "Такое имя не находится при поиске. При исправлении символ удаляется; границы "
        "несортируемой части сохраняются.",
    ),
    say=Message(
        "“{new}” holds the invisible {marks}. Remove it.",
        "В «{new}» есть невидимый символ {marks}. Удалите его.",
    ),
    bad="700 #1$aДосто\xadевский$bФ. М.",
    good="700 #1$aДостоевский$bФ. М.",
    fix="safe",
    trigger=Trigger(None, lambda value: not value.isprintable(), unusual=True),
)
def invisible_character(field: DataField, context: Context) -> RawFinding | None:
    mended = text_repairs.visible(field)
    # The bytes of garbled text look like controls, and are needed to restore it.
    if mended == field or text_repairs.is_garbled(field):
        return None
    gone = sorted(set(field.content) - set(mended.content))
    return RawFinding(mended, {"marks": ", ".join(f"U+{ord(mark):04X}" for mark in gone)})


@field_rule(
    "TXT004",
    "decomposed-letter",
    "warning",
    about=Message(
        "A letter such as й or ё is stored as two characters. It looks the same, but sorts and "
        "searches apart. The fix joins them.",
        "Буква вроде «й» или «ё» записана двумя символами. Выглядит она так же, но сортируется и "
        "ищется иначе. При исправлении символы объединяются.",
    ),
    say=Message(
        "“{new}” has a letter stored as two characters. Retype it.",
        "В «{new}» одна из букв записана двумя символами. Наберите ее заново.",
    ),
    bad="700 #1$aТолстои\u0306$bЛ. Н.",
    good="700 #1$aТолстой$bЛ. Н.",
    fix="safe",
    russian=True,
    trigger=Trigger(None, _COMBINING.search, unusual=True),
)
def decomposed_letter(field: DataField, context: Context) -> RawFinding | None:
    return (
        changed(field, text_repairs.composed(field)) if _COMBINING.search(field.content) else None
    )


@field_rule(
    "TXT005",
    "stray-blank",
    "notice",
    about=Message(
        "A subfield has a blank at its edge, or two in a row. The name then stands twice in the "
        "index. The fix removes them.",
        "Лишние пробелы в подполе. Из-за пробела в начале или в конце либо двух пробелов подряд "
        "имя попадает в словарь дважды. При исправлении они удаляются.",
    ),
    say=Message(
        "“{old}” has stray blanks. Write “{new}”.",
        "В «{old}» лишние пробелы. Должно быть: «{new}».",
    ),
    bad="700 #1$a Ермолинский $bВ.  Б.",
    good="700 #1$aЕрмолинский$bВ. Б.",
    fix="safe",
    russian=True,
    trigger=Trigger(None, re.compile(r"\s(?:\s|\Z|(?<=\A\s))").search),
)
def stray_blank(field: DataField, context: Context) -> RawFinding | None:
    return None if text_repairs.is_garbled(field) else changed(field, text_repairs.trimmed(field))


@field_rule(
    "TXT006",
    "cyrillic-numeral",
    "warning",
    about=Message(
        "A Roman numeral is typed with Cyrillic letters. It looks right, but is not found. The "
        "fix retypes it in Latin.",
        "Римские цифры набраны кириллицей. На вид число верно, но при поиске оно не находится. "
        "При исправлении буквы заменяются латинскими.",
    ),
    say=Message(
        "The numeral in “{old}” has Cyrillic letters. Retype it in Latin: “{new}”.",
        "В «{old}» римские цифры набраны кириллицей. Замените их латиницей: «{new}».",
    ),
    bad="700 #0$aЛюдовик$dХIV",
    good="700 #0$aЛюдовик$dXIV",
    fix="safe",
    trigger=Trigger(WORDING, lambda value: latin_numerals(value, numeral_expected=True) != value),
)
def cyrillic_numeral(field: DataField, context: Context) -> RawFinding | None:
    return changed(field, text_repairs.latin_numerals(field))


@field_rule(
    "TXT007",
    "look-alike-letter",
    "error",
    about=Message(
        "A Latin letter stands for a Cyrillic one that looks the same, or the reverse. No reader "
        "sees it, and no search finds the name. The fix retypes the letter. It needs a look "
        "where the initials may be foreign ones, as in Лавкрафт, H. P.",
        "Смешаны латиница и кириллица. Буква заменена похожей из другого алфавита: на глаз это "
        "незаметно, но при поиске имя не находится. При исправлении ставится верная буква. "
        "Проверка нужна, если инициалы могут быть иностранными: Лавкрафт, H. P.",
    ),
    say=Message(
        "“{old}” has {script} letters among those of the other script: {letters}. Retype it.",
        "В «{old}» среди букв другого алфавита стоят {script}: {letters}. Замените их.",
    ),
    bad="700 #1$aИвaнов$bC. А.",
    good="700 #1$aИванов$bС. А.",
    fix="safe",
    trigger=Trigger(None, HAS_LATIN.search, unusual=True),
)
def look_alike_letter(field: DataField, context: Context) -> RawFinding | None:
    if not HAS_CYRILLIC.search(field.content) or text_repairs.latin_numerals(field) != field:
        return None
    if text_repairs.is_garbled(field):
        return None
    sure = text_repairs.one_script(field)
    mended = text_repairs.one_script(field, likely=True) if sure == field else sure
    if mended == field:
        if _has_foreign_initials(field):
            values = {"short": field.get("b"), "full": field.get("g")}
            return RawFinding(None, values, say=_FOREIGN_INITIALS)
        words = [w for c, value in field.subfields if c in WORDING for w in mixed_words(value)]
        words = [word for word in words if not re.fullmatch(f"[IVXL]+[{CYRILLIC}]{{1,2}}", word)]
        return RawFinding(None, {"text": words[0]}, say=_MIXED_LETTERS) if words else None
    wrong = [a for a, b in zip(field.content, mended.content, strict=True) if a != b]
    is_latin = "LATIN" in unicodedata.name(wrong[0])
    script = Message("Latin", "латинские") if is_latin else Message("Cyrillic", "кириллические")
    letters = ", ".join(dict.fromkeys(wrong))
    return RawFinding(mended, {"script": script, "letters": letters}, unsafe=sure == field)


def _has_foreign_initials(field: DataField) -> bool:
    """Whether the initials look like letters of the name's script, but are the other's."""
    short, script = field.get("b"), sure_script(field.get("a") + field.get("g"))
    is_person = DEFINITIONS[field.tag].kind == "person" and field.get("g")
    if not (is_person and script and are_initials(short)):
        return False
    return initials_in_script(short, script) != short


@field_rule(
    "TXT008",
    "capitals",
    "warning",
    about=Message(
        "A name is in capitals throughout, or lacks its first one. A heading follows the "
        "language's own rules. The fix needs a look, since names like МакКой have inner capitals.",
        "Имя набрано прописными или начинается со строчной. В заголовке прописные ставят по "
        "нормам языка. Исправление требует проверки: бывают имена вроде МакКой.",
    ),
    say=Message(
        "“{old}” has the wrong capitals. Write “{new}”.",
        "В «{old}» неверно расставлены прописные буквы. Должно быть: «{new}».",
    ),
    bad="700 #1$aСТЕПАНИЩЕВ$bА. Т.",
    good="700 #1$aСтепанищев$bА. Т.",
    fix="unsafe",
    russian=True,
    trigger=Trigger("abg", lambda value: not value.istitle()),
)
def capitals(field: DataField, context: Context) -> RawFinding | None:
    found = _wrong_capitals(field)
    if not found or BEYOND_REPAIR.search(field.content) or text_repairs.decoded(field) != field:
        return None
    return found


def _wrong_capitals(field: DataField) -> RawFinding | None:
    if DEFINITIONS[field.tag].kind in ("person", "family"):
        # A lone word in capitals may be a pen name or an acronym.
        lone = field.indicators[1:] == "0" or len(field.get("a").strip()) < 5
        if lone and not (field.get("b") or field.get("g") or field.get("d")):
            return None
        return changed(field, reworded(field, _capitalised, frozenset("ag")))
    for code, value in field.subfields:
        if code in ("a", "b") and value.isupper() and _SHOUTED.search(value.split('"')[0]):
            return RawFinding(None, {"text": value}, say=_BODY_CAPITALS)
    return None


def _capitalised(name: str) -> str:
    if name.islower() and is_rank(name):
        return name

    def recased(match: re.Match[str]) -> str:
        word = match[0]
        if not script_of(word):
            return word  # Greek capitals lack the accents that small letters need
        if word[0].isupper() and word[1:2].isupper() and not from_roman(word):
            if match.start() and word.lower() in PARTICLES and name.isupper():
                return word.lower()
            is_initials = len(word) < 4 and word != name.strip() and not name.isupper()
            return word if is_initials else word.capitalize()
        return (
            word.capitalize() if word == name and word not in PARTICLES and word.islower() else word
        )

    return WORD.sub(recased, name)


@field_rule(
    "TXT009",
    "unbalanced-quotes",
    "warning",
    about=Message(
        "A quotation mark has no pair. Part of the name may have been cut off.",
        "Непарная кавычка. Возможно, часть наименования потеряна.",
    ),
    say=Message(
        "A quotation mark in “{text}” has no pair. Add the other one, or remove it.",
        "В «{text}» непарная кавычка. Добавьте вторую или удалите эту.",
    ),
    bad='712 02$a"Аванта+, издательский дом',
    good='712 02$a"Аванта+", издательский дом',
    trigger=Trigger(WORDING, re.compile(f"[{QUOTES}]").search, unusual=True),
)
def unbalanced_quotes(field: DataField, context: Context) -> RawFinding | None:
    text = text_repairs.wording(field)
    return None if quotes_balance(text) else RawFinding(None, {"text": text})
