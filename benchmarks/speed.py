"""Times rusmarc's commands beside other readers' bare reading of the same file. Not for Windows.

    python benchmarks/speed.py [FILE] [--records N] [--shortcuts] [--xml] [--review]

FILE is ISO 2709 in UTF-8. Without it the sample catalogue is repeated, each time about other
people and bodies, and padded with the fields that make a usual record about a kilobyte.
"""

import argparse
import hashlib
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from names_scale import BOOK, FATHERS, MEN, SYLLABLES

import rusmarc
from rusmarc.records.formats.iso2709.writing import pack
from rusmarc.shortcuts import SHORTCUTS, turned_off

SAMPLE = Path(__file__).parent.parent / "fixtures" / "sample.txt"
RUNS = 5
COMMANDS = ("headings", "audit", "fix")
READER = """
import logging, sys, warnings, {peer}
logging.disable(50); warnings.simplefilter("ignore")
for record in {peer}.MARCReader(open(sys.argv[1], "rb"), {options}):
    for field in record.get_fields("700", "701", "702", "710", "711", "712") if record else ():
        print(*field.get_subfields("a", "b", "c", "f", "g"))
"""
PEERS = {"pymarc": "force_utf8=True", "rmarc": "force_utf8=True", "mrrc": "permissive=True"}
PADDING = [
    (tag, text.replace("$", "\x1f")) for tag, text in BOOK if tag not in ("100", "200", "210")
]


def new_surname(rng):
    return "".join(rng.choices(SYLLABLES, k=3)).capitalize() + "нов"


def renamed(entries, rng):
    """The record about other people: a new surname always, and new forenames where it has them."""
    for tag, content in entries:
        surname = re.match(" 1\x1fa([А-Я][а-я]+)\x1fb[А-Я]\\. ?[А-Я]\\.", content)
        if tag.startswith("70") and surname:
            new = new_surname(rng)
            name, father = rng.choice(MEN), rng.choice(FATHERS) + "ич"
            text = "\n".join(content for _, content in entries).replace(surname[1], new)
            old = re.search("\x1fb(.)\\.( ?)(.)\\.", content)
            for gap in ("", " "):
                text = text.replace(f"{old[1]}.{gap}{old[3]}.", f"{name[0]}.{gap}{father[0]}.")
            text = re.sub(f"({new}\x1fb[^\x1f]*\x1fg)[^\x1f\n]*", f"\\1{name} {father}", text)
            return list(zip((tag for tag, _ in entries), text.split("\n"), strict=True))
    return entries


def varied(tag, content, rng):
    """A name field with other dates, another authority number, and a body with another name."""
    if tag[0] != "7":
        return tag, content
    earlier = rng.randrange(100)
    content = re.sub(r"\b(1[5-9]|20)\d\d\b", lambda year: str(int(year[0]) - earlier), content)
    number = f"\x1f3RU\\X\\{rng.randrange(10**7)}"
    content, has_number = re.subn("\x1f3[^\x1f]*", lambda _: number, content)
    if not has_number and rng.random() < 0.2:
        content += number
    if tag[1] == "1":
        content = re.sub("\x1fa[^\x1f]*", rf"\g<0> имени {new_surname(rng)}а", content, count=1)
    return tag, content


def write_catalogue(path, records):
    rng = random.Random(1)
    sample = [record.entries() for record in rusmarc.read(SAMPLE)]
    with path.open("wb") as file:
        for entries in islice(cycle(sample), records):
            own = [varied(*entry, rng) for entry in renamed(entries, rng)]
            fields = sorted([*own, *PADDING], key=lambda entry: entry[0])
            file.write(pack(b"00000nam0 2200000 i 450 ", [(t, c.encode()) for t, c in fields]))


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float  # of all its processes
    megabytes: float  # the peak of the largest process


def measure(command, runs=1):
    """The cost of the quickest run."""
    results = []
    for _ in range(runs):
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if os.waitstatus_to_exitcode(status) not in (0, 1):
            sys.exit(f"failed: {command}")
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        results.append(
            Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)
        )
    return min(results)


def ours(name, source, folder):
    target = folder / ("out" + source.suffix if name == "fix" else "out.jsonl")
    return [sys.executable, "-m", "rusmarc", name, source, "-o", target]


def compare(source, folder):
    commands = {
        f"{peer}, reading only": [
            sys.executable,
            "-c",
            READER.format(peer=peer, options=options),
            source,
        ]
        for peer, options in PEERS.items()
        if find_spec(peer)
    }
    if shutil.which("yaz-marcdump"):
        commands["yaz-marcdump, dumping only"] = ["yaz-marcdump", source]
    commands |= {f"rusmarc {name}": ours(name, source, folder) for name in COMMANDS}
    # Taking turns spreads a shared machine's slow spells over all the commands.
    rounds = [[measure(command) for command in commands.values()] for _ in range(RUNS)]
    best = list(map(min, zip(*rounds, strict=True)))
    for name, cost in zip(commands, best, strict=True):
        print(
            f"{name:28}{cost.seconds:7.2f} s{best[0].seconds / cost.seconds:7.1f} x pymarc"
            f"{cost.processor_seconds:7.2f} s of processor time",
            flush=True,
        )


def compare_shortcuts(source, folder):
    """The share of each command's processor time that each shortcut saves."""
    for name in COMMANDS:
        command = ours(name, source, folder)
        for shortcut in SHORTCUTS:
            on, off = [], []
            for _ in range(3):
                on.append(measure(command).processor_seconds)
                with turned_off(shortcut):
                    off.append(measure(command).processor_seconds)
            print(
                f"{name:10}{shortcut:14}{min(on):7.2f} s with it{min(off):7.2f} s without"
                f"{1 - min(on) / min(off):6.0%} saved",
                flush=True,
            )


def compare_xml(source, folder, runs=3):
    """The processor time of an audit of the same records as ISO 2709 and as MARCXML."""
    xml = folder / "catalogue.xml"
    rusmarc.write(rusmarc.read(source), xml)
    rounds = [
        [measure(ours("audit", path, folder)).processor_seconds for path in (source, xml)]
        for _ in range(runs)
    ]
    of_iso, of_xml = map(min, zip(*rounds, strict=True))
    print(f"audit of ISO 2709 {of_iso:.1f} s, of MARCXML {of_xml:.1f} s: {of_xml / of_iso:.2f} x")


def compare_review(source, folder, records):
    """`review`, and `--apply` with every row approved, beside `fix --unsafe`, at two sizes.

    Each command is run once, and its line is printed as it ends.
    """
    tenth, sheet, marked = folder / "tenth.iso", folder / "review.xlsx", folder / "marked.xlsx"
    rusmarc.write(islice(rusmarc.read(source), max(records // 10, 1)), tenth)
    for count, part in ((records // 10, tenth), (records, source)):
        fix, kept = ours("fix", part, folder), folder / f"decisions-{count}.jsonl"
        commands = {
            "fix --unsafe": [*fix, "--unsafe"],
            "review": [sys.executable, "-m", "rusmarc", "review", part, "-o", sheet],
            "fix --apply": [*fix, "--apply", marked, "--decisions", kept],
        }
        base, digests = None, set()
        for name, command in commands.items():
            with memory_of_children() as together:
                cost = measure(command)
            base = base or cost
            print(
                f"{count} records: {name:13}{cost.seconds:7.1f} s"
                f"{cost.seconds / base.seconds:5.1f} x{cost.processor_seconds:7.1f} s of processor"
                f" time{cost.processor_seconds / base.processor_seconds:5.1f} x"
                f"{cost.megabytes:6.0f} MB in the largest process{max(together):6.0f} MB in all",
                flush=True,
            )
            if name == "review":
                print(f"{count} records: {approve_all(sheet, marked)} rows", flush=True)
                sheet.unlink()
            else:
                with fix[-1].open("rb") as written:
                    digests.add(hashlib.file_digest(written, "sha1").digest())
                fix[-1].unlink()
        print(f"{count} records: the two outputs {'differ' if len(digests) > 1 else 'agree'}")


@contextmanager
def memory_of_children():
    """Megabytes in all the processes below this one, each second. Shared pages count once.

    It is 0 but on Linux.
    """
    samples, done = [0], threading.Event()

    def below(pid):
        for listed in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in listed.read_text(encoding="ascii").split():
                yield from (child, *below(child))

    def kilobytes(pid):
        text = Path(f"/proc/{pid}/smaps_rollup").read_text(encoding="ascii")
        return sum(map(int, re.findall(r"^Pss: +(\d+)", text, re.MULTILINE)))

    def watch():
        while not done.wait(1):
            with suppress(OSError):  # a process has just ended
                samples.append(sum(map(kilobytes, below(os.getpid()))) / 2**10)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield samples
    finally:
        done.set()


def approve_all(sheet, marked):
    """Copy the workbook with yes in each decision, a piece at a time. Gives the number of rows."""
    empty = re.compile(rb'(<c r="A\d+" s="\d+")/>')
    rows = 0
    with ZipFile(sheet) as old, ZipFile(marked, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            with old.open(name) as source, new.open(name, "w") as target:
                rest = b""
                while chunk := source.read(2**20):
                    whole, end, rest = (rest + chunk).rpartition(b"</row>")
                    text, count = empty.subn(rb'\1 t="inlineStr"><is><t>yes</t></is></c>', whole)
                    target.write(text + end)
                    rows += count
                target.write(rest)
    return rows


def memory_and_start(source, folder):
    records = sum(1 for _ in rusmarc.read(source))
    for suffix in (".iso", ".xml"):
        figures = []
        for count in (records // 10, records):
            part = folder / f"part{suffix}"
            rusmarc.write(islice(rusmarc.read(source), max(count, 1)), part)
            seconds, _, memory = measure(ours("audit", part, folder))
            figures.append(f"{count} records {seconds:.1f} s, {memory:.0f} MB")
        print(f"audit of {suffix}: {'; '.join(figures)}", flush=True)
    rusmarc.write(islice(rusmarc.read(source), 1), folder / "one.iso")
    for name in COMMANDS:
        cost = measure(ours(name, folder / "one.iso", folder), runs=7)
        print(f"{name} of one record: {cost.seconds:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("file", type=Path, nargs="?")
    parser.add_argument("--records", type=int, default=80_000)
    parser.add_argument("--shortcuts", action="store_true", help="time each shortcut on and off")
    parser.add_argument("--xml", action="store_true", help="time MARCXML beside ISO 2709")
    parser.add_argument("--review", action="store_true", help="time review and fix --apply")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        source = arguments.file or Path(name, "catalogue.iso")
        if not arguments.file:
            write_catalogue(source, arguments.records)
        print(f"{source.name}: {source.stat().st_size / 1e6:.0f} MB, {os.cpu_count()} cores")
        if arguments.shortcuts:
            compare_shortcuts(source, Path(name))
        elif arguments.review:
            count = sum(1 for _ in rusmarc.read(source)) if arguments.file else arguments.records
            compare_review(source, Path(name), count)
        elif arguments.xml:
            compare_xml(source, Path(name))
        else:
            compare(source, Path(name))
            memory_and_start(source, Path(name))
