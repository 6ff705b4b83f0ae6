"""Draws a seeded sample of safe changes and of final headings, for a cataloguer to read.

    python benchmarks/sample.py FOLDER... [--seed N] [--size N] > sample.txt

Part S has distinct changes of plain `fix`, taken from each rule in turn, so that a common fix does
not fill it. Parts P and B have distinct headings as they print after `fix --unsafe`, each with its
field and what `audit` still reports: P is drawn from all but the bodies, and B is every body.
"""

import argparse
import io
import random
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest
from pathlib import Path

import pymarc

import rusmarc


def records(folders: Iterable[Path]) -> Iterator[pymarc.Record]:
    """The records of every export; whatever else lies in the folders is named and passed over."""
    for path in sorted(p for folder in folders for p in folder.rglob("*") if p.is_file()):
        try:
            yield from rusmarc.read(path, on_error=passed_over)
        except rusmarc.FileError as error:
            passed_over(error)


def passed_over(error: rusmarc.RusmarcError) -> None:
    print(error, file=sys.stderr)


def spelt(heading: rusmarc.Heading) -> str:
    subfields = "".join(f"${code}{value}" for code, value in heading.subfields)
    return f"{heading.tag} {''.join(heading.indicators).replace(' ', '#')}{subfields}"


def final_headings(record: pymarc.Record) -> Iterator[tuple[rusmarc.Heading, list[str]]]:
    """Each heading after all fixes, with the codes that an audit still gives its field."""
    fixed = rusmarc.fix(record, unsafe=True).record
    findings = rusmarc.audit(fixed)
    for heading in rusmarc.headings(fixed, embedded=True):
        field = spelt(heading)
        yield heading, sorted({each.code for each in findings if each.field == field})


def in_turn(by_rule: dict[str, set[str]], size: int, chance: random.Random) -> list[str]:
    """One change of each rule, then a second of each, until there are enough."""
    piles = [chance.sample(sorted(pile), len(pile)) for _, pile in sorted(by_rule.items())]
    turns = chain.from_iterable(zip_longest(*piles))
    return sorted(islice(filter(None, turns), size))


def draw(folders: Iterable[Path], seed: int, size: int) -> Iterator[str]:
    changes: dict[str, set[str]] = defaultdict(set)
    bodies: dict[str, str] = {}
    others: dict[str, str] = {}
    count = 0
    for record in records(folders):
        try:
            safe = rusmarc.fix(record).changes
            final = list(final_headings(record))
        except rusmarc.RecordError as error:
            passed_over(error)
            continue
        count += 1
        for change in safe:
            changes[str(change.code)].add(f"{change.code} {change.before} → {change.after}")
        for heading, codes in final:
            pile = bodies if isinstance(heading, rusmarc.Body) else others
            text = str(heading)
            pile.setdefault(text, f"{text} | {spelt(heading)} | {' '.join(codes)}")
    yield (
        f"Seed {seed}: {count} records; {sum(map(len, changes.values()))} distinct safe changes of "
        f"{len(changes)} rules; {len(bodies)} distinct bodies, {len(others)} other headings"
    )
    chance = random.Random(seed)
    parts = {
        "S": in_turn(changes, size, chance),
        "P": sorted(chance.sample(sorted(others.values()), min(size, len(others)))),
        "B": sorted(bodies.values()),
    }
    for letter, rows in parts.items():
        yield from (f"{letter}{number} {row}" for number, row in enumerate(rows, 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--size", type=int, default=300, help="of parts S and P, each")
    options = parser.parse_args()
    for folder in options.folders:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    for line in draw(options.folders, options.seed, options.size):
        print(line)


if __name__ == "__main__":
    main()
