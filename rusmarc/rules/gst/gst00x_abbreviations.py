"""Abbreviations, which the 2023 standard forbids."""

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.person.repair import repeated_headings
from rusmarc.access_points.spelling import spellings
from rusmarc.language.abbreviations import Spelling
from rusmarc.lint.rule import Context, RawFinding, changed, field_rule
from rusmarc.messages import Message
from rusmarc.records.field import DataField

_LIKELY = Message(
    "“{old}” is abbreviated. It most likely reads “{new}”: check that, and write it in full.",
    "В «{old}» есть сокращения. Скорее всего, полностью это «{new}»: проверьте и запишите без "
    "сокращений.",
)
_KEPT = Message(
    "“{text}” cannot be spelt out with confidence. Write it in full from the book.",
    "Сокращение «{text}» не удается раскрыть уверенно. Запишите слово полностью по изданию.",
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
        "Слово в заголовке сокращено. Стандарт 2023 года допускает только инициалы. Исправление "
        "надежно, если прочтение единственное, и требует проверки, если оно лишь вероятно; "
        "остальные сокращения остаются. Свои слова библиотека добавляет в раздел [abbreviations].",
    ),
    say=Message(
        "“{old}” is abbreviated. Write “{new}”.", "В «{old}» есть сокращения. Нужно: «{new}»."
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


def _spellings(field: DataField, context: Context) -> list[tuple[int, Spelling]]:
    # A `$c` that repeats the heading is to be removed, not spelt out.
    repeats = repeated_headings(field) if DEFINITIONS[field.tag].kind == "person" else ()
    for at in repeats:
        field = field.splice(at, ("c", ""))
    return spellings(field, context.style.abbreviations, context.clues)
