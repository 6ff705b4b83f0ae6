"""Name fields from the rules' examples and the fixtures, and seeded damage to them."""

import re

from catalogues import ROOT

from rusmarc.access_points.definitions import NAME_TAGS
from rusmarc.records.field import DataField
from rusmarc.rules import all_rules

PIECES = [
    *'әӘҗңһіІїЄґўѣѲaCeIXxХПШΑʼ.,;()[]«"?$- \t\xa0\xad\u0306',
    *("  ", "ЦГБ", "еп", "II", "2-я", "1799-1837", "XIX в.", "А.С.", "Jr.", "ред.", "царь "),
]
RECASINGS = (str.lower, str.upper, str.title, lambda value: value.replace(" ", ""))


def fixture_fields():
    paths = sorted((ROOT / "fixtures").glob("*.tsv"))
    texts = [rule.bad for rule in all_rules()] + [p.read_text(encoding="utf-8") for p in paths]
    found = re.findall(r"(7\d\d) (..)(\$[^\t\n¶]+)", "\n".join(texts))
    return [
        DataField.from_content(tag, head.replace("#", " ") + rest.strip().replace("$", "\x1f"))
        for tag, head, rest in dict.fromkeys(found)
        if tag in NAME_TAGS
    ]


FIELDS = fixture_fields()


def mutated(field, random):
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(field.subfields))
        code, value = field.subfields[at]
        cut, piece = random.randint(0, len(value)), random.choice(PIECES)
        other_code = random.choice("abcdefgh34")
        subfields = random.choice(
            [
                [(code, value[:cut] + piece + value[cut:])],
                [(code, piece + value[1:])],
                [(code, value + piece)],
                [(code, value[:cut])],
                [(code, random.choice(RECASINGS)(value))],
                [(other_code, value)],
                [(code, value), (other_code, piece)],
            ]
        )
        field = field.splice(at, *subfields)
    indicators = random.choice([field.indicators] * 9 + [" 0", " 1", "1 ", "02", "12", "1"])
    return field._replace(indicators=indicators)
