"""What the format says of each field that gives a heading."""

from typing import Any, Literal, NamedTuple, get_args

from rusmarc.tables import table

Dialect = Literal["rusmarc", "unimarc"]
DIALECTS: tuple[Dialect, ...] = get_args(Dialect)
Level = Literal["primary", "alternative", "secondary", "provenance", "variant", "subject"]
Kind = Literal[
    "person",
    "body",
    "family",
    "trademark",
    "name",
    "legal-title",
    "uniform-title",
    "designation",
    "place",
]


class Definition(NamedTuple):
    kind: Kind
    level: Level
    indicators: tuple[str, ...]  # allowed values of each; empty where nothing is defined
    subfields: dict[Dialect, dict[str, bool]]  # code: whether it may repeat
    heading_if: str


def _definition(entry: dict[str, Any]) -> Definition:
    everywhere = table("fields")["everywhere"]
    subfields = {
        dialect: {word[0]: "+" in word for word in f"{everywhere} {entry[dialect]}".split()}
        for dialect in DIALECTS
        if dialect in entry
    }
    indicators = tuple(values.replace("#", " ") for values in entry.get("indicators", ()))
    return Definition(
        entry["kind"], entry["level"], indicators, subfields, entry.get("heading_if", "")
    )


DEFINITIONS = {tag: _definition(entry) for tag, entry in table("fields")["fields"].items()}
NAME_TAGS = frozenset(tag for tag in DEFINITIONS if tag[0] == "7")
SUBJECT_TAGS = frozenset(tag for tag, entry in DEFINITIONS.items() if entry.level == "subject")
OTHER_HEADING_TAGS = frozenset(tag for tag, entry in DEFINITIONS.items() if entry.heading_if)


def name_tags(*kinds: Kind) -> frozenset[str]:
    """The 7XX tags of these kinds."""
    return frozenset(tag for tag in NAME_TAGS if DEFINITIONS[tag].kind in kinds)


def tag_for(kind: Kind, level: Level) -> str | None:
    return next((t for t, d in DEFINITIONS.items() if (d.kind, d.level) == (kind, level)), None)
