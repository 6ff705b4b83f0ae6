"""Records made of fields in line notation, for the tests of rules."""

import csv
from pathlib import Path

import rusmarc


def table(name):
    with (Path(__file__).parent.parent / "fixtures" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def record(line, title="Заглавие книги"):
    (only,) = rusmarc.read(f"001 r1\n200 1#$a{title}\n{line}\n".encode(), format="lines")
    return only


def line_of(heading):
    """A heading's field in line notation."""
    subfields = "".join(f"${code}{value}" for code, value in heading.subfields)
    return f"{heading.tag} {heading.indicators.replace(' ', '#')}{subfields}"


def fixed(line, *, unsafe=True, **options):
    (heading,) = rusmarc.headings(rusmarc.fix(record(line), unsafe, **options).record)
    return line_of(heading)


def codes(line, **options):
    return [finding.code for finding in rusmarc.audit(record(line), **options)]
