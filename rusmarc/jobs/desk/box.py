"""One pasted field turned into its heading, or a heading into its field."""

from dataclasses import dataclass
from unicodedata import normalize

from rusmarc.access_points.definitions import NAME_TAGS
from rusmarc.access_points.parse import parse
from rusmarc.jobs.checking import make_engine
from rusmarc.lint.auditor import Finding
from rusmarc.lint.items import Items
from rusmarc.lint.wording import line_of_entry
from rusmarc.messages import ConfigError, Message, RusmarcError
from rusmarc.records.field import DataField
from rusmarc.records.irbis.typed import looks_typed
from rusmarc.records.reading import read
from rusmarc.records.record import Record
from rusmarc.review.sheet_cells import looks_like_field, typed_field
from rusmarc.review.typed import heading_text
from rusmarc.rules import rules_by_code
from rusmarc.settings import Settings

_LEADER = "00000nam  2200000   450 "
_IRBIS_RECORD = b"#920: PAZK\n#200: ^AA\n#700: ^AA^BA.\n*****\n"
_NO_NAME_FIELD = Message(
    "This is no name field. Paste one such as 700 #1$aПушкин$bА. С. or #700: ^AПушкин^BА. С.",
    "Это не поле ответственности. Образцы: 700 #1$aПушкин$bА. С. или #700: ^AПушкин^BА. С.",
)


@dataclass(frozen=True)
class Turned:
    """With an `error`, the rest is empty."""

    given: str  # `field` or `heading`
    field: str = ""
    heading: str = ""
    findings: tuple[Finding, ...] = ()  # what is wrong with the field by itself
    fixed: str | None = None  # the field after all its fixes, if it has any
    fixed_heading: str | None = None
    error: Message | None = None


def turned(text: str, settings: Settings) -> Turned:
    text = normalize("NFC", text).strip()
    given = "field" if looks_typed(text) or looks_like_field(text) else "heading"
    try:
        field = _field_of(text, settings)
        rules = rules_by_code()
        engine = make_engine(settings, None)
        engine.rules = tuple(rule for rule in engine.rules if not rule.judges_items)
        record = Record.from_entries(_LEADER, [field.entry], None, None)
        findings = [f for f in engine.audit(Items(record)) if not rules[f.code].once_a_file]
        changes = engine.fix(Items(record), unsafe=True)[1]
    except RusmarcError as error:
        return Turned(given, error=error.message)
    fixed = (line_of_entry(changes[-1].after) or None) if changes else None
    heading, fixed_heading = (heading_text(line, engine.style) for line in (field.line, fixed))
    return Turned(given, field.line, heading, tuple(findings), fixed, fixed_heading or None)


def _field_of(text: str, settings: Settings) -> DataField:
    if looks_typed(text):
        record = next(iter(read(_IRBIS_RECORD, format="irbis")))
        field = record.typed(None, f"#700: {text}" if text.startswith("^") else text)
    elif looks_like_field(text):
        field = typed_field(text)
    else:
        heading = parse(text, settings=settings)
        return DataField(heading.tag, heading.indicators, heading.subfields)
    if not field or field.tag not in NAME_TAGS:
        raise ConfigError(_NO_NAME_FIELD)
    return DataField(*field)
