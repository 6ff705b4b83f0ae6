"""Times `rusmarc names` on a made-up catalogue, and on one a tenth of its size. Linux only.

    python benchmarks/names_scale.py [RECORDS] [--authority]

The catalogue has over three distinct headings to ten records. Surnames follow Zipf's law, the
commonest having about one per cent, so there are thousands of Ivanovs to tell apart.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import accumulate, product
from pathlib import Path

from rusmarc.records.formats.iso2709.writing import pack


def words(text):
    return text.split()


COMMON = words("""Иванов Смирнов Кузнецов Попов Васильев Петров Соколов Михайлов Новиков Федоров
    Морозов Волков Алексеев Лебедев Семенов Егоров Павлов Козлов Степанов Николаев""")
MEN = words("""Александр Сергей Владимир Алексей Николай Андрей Иван Михаил Виктор Дмитрий Юрий
    Анатолий Евгений Петр Борис Павел Игорь Олег Геннадий Леонид Константин Роман Федор Эдуард""")
WOMEN = words("""Елена Татьяна Наталья Ольга Ирина Светлана Анна Людмила Галина Марина Мария Нина
    Валентина Юлия Екатерина Лариса Вера Алла""")
FATHERS = words("""Александров Владимиров Николаев Иванов Сергеев Алексеев Михайлов Васильев Петров
    Викторов Андреев Юрьев Борисов Павлов Дмитриев Григорьев Федоров Евгеньев Леонидов Олегов""")
SYLLABLES = [a + b for a in "бвгдзклмнпрстхчш" for b in "аеиоу"]
TOWNS = words("Москва Казань Томск Самара Пермь Омск Тверь Курск Рязань Иркутск")
BODIES = (
    ("государственный университет", "гос. ун-т"),
    ("научно-исследовательский институт", "науч.-исслед. ин-т"),
    ("областная библиотека", "обл. б-ка"),
)
BOOK = (
    ("100", "  $a20240101d2020    u  y0rusy50      ca"),
    ("101", "0 $arus"),
    ("200", "1 $aОчерки истории книжного дела$eучебное пособие для студентов"),
    ("210", "  $aМосква$cНаука$d2020"),
    ("215", "  $a320 с.$cил.$d22 см"),
    ("330", "  $a" + "Рассказано о книгах и о тех, кто их пишет. " * 4),
    ("606", "  $aКнижное дело$xИстория"),
    ("801", " 0$aRU$bTEST$c20240101"),
)


def person(rng, surname, number):
    """The fields of one person, the fullest first."""
    is_man = rng.random() < 0.6
    surname += "" if is_man else "а"
    names, fathers = MEN if is_man else WOMEN, FATHERS
    name, father = (some[int(len(some) * rng.random() ** 2)] for some in (names, fathers))
    short = f"$b{name[0]}. {father[0]}."
    full = f"{short}$g{name} {father}{'ич' if is_man else 'на'}"
    born = rng.randrange(1800, 1995)
    dates = f"$f{born}-{born + rng.randrange(30, 90) if born < 1930 else ''}"
    dates = dates if rng.random() < 0.4 else ""
    link = f"$3RU\\X\\{number}" if rng.random() < 0.3 else ""
    others = {
        f"$a{surname}{short}": 0.35,
        f"$a{surname}{short.replace(' ', '')}": 0.1,
        f"$a{surname}$b{name[0]}.": 0.08,
        f"$a{surname.upper()}{full}": 0.03,
        f"$a{surname}{full}$cд-р ист. наук": 0.03,
        f"$a{surname[:3]}{surname[4:]}{full}{dates}": 0.01,
    }
    forms = [form for form, share in others.items() if rng.random() < share]
    return [("700", " 1" + form) for form in (f"{link}$a{surname}{full}{dates}", *forms)]


def body(rng, surname):
    town = rng.choice(TOWNS)
    if rng.random() < 0.3:
        held = f"$d{rng.randrange(1, 40)}$f{rng.randrange(1950, 2025)}$e{town}"
        return [("712", f"12$aВсероссийская научная конференция{held}")]
    forms = rng.choice(BODIES)[: rng.choice((1, 1, 2))]
    return [("712", f"02$a{form.capitalize()} имени {surname}а$c{town}") for form in forms]


def bearers(rng, fields):
    """Persons and bodies, each a list of fields, until there are this many distinct ones."""
    rare = ["".join(parts).capitalize() for parts in product(SYLLABLES, SYLLABLES, "вдклмнрст")]
    rng.shuffle(rare)
    surnames = COMMON + [stem + end for end in ("ов", "ин") for stem in rare]
    weights = list(accumulate(1 / (rank + 10) for rank in range(len(surnames))))
    found, seen = [], set()
    while len(seen) < fields:
        surname = rng.choices(surnames, cum_weights=weights)[0]
        found.append(
            person(rng, surname, len(found)) if rng.random() < 0.93 else body(rng, surname)
        )
        seen.update(found[-1])
    return found


def record(leader, number, fields):
    every = [("001", number), *fields]
    return pack(leader, [(tag, text.replace("$", "\x1f").encode()) for tag, text in every])


def write_files(folder, records):
    """A catalogue in which every field occurs, and an authority record for each bearer."""
    rng = random.Random(1)
    every = bearers(rng, records * 32 // 100)
    fields = [field for forms in every for field in forms]
    rng.shuffle(fields)
    with (folder / "catalogue.iso").open("wb") as file:
        for n in range(records):
            names = [fields[n % len(fields)]]
            if rng.random() < 0.5:
                tag, text = rng.choice(fields)
                names.append((tag[:2] + "2", text + "$4340"))
            file.write(record(b"00000nam0 2200000 i 450 ", str(n), sorted([*BOOK, *names])))
    with (folder / "authorities.iso").open("wb") as file:
        for n, ((tag, text), *_) in enumerate(every):
            heading = ("200" if tag == "700" else "210", text)
            file.write(record(b"00000nx  a2200000   450 ", f"RU\\X\\{n}", [heading]))


def resident(pid):
    """Megabytes in use by a process and all its descendants."""
    with suppress(OSError):
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        lists = Path(f"/proc/{pid}/task").glob("*/children")
        children = [child for path in lists for child in path.read_text().split()]
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20 + sum(map(resident, children))
    return 0


def measure(records, with_authorities):
    with tempfile.TemporaryDirectory() as name:
        write_files(Path(name), records)
        command = [sys.executable, "-m", "rusmarc", "names", "catalogue.iso", "-o", "names.csv"]
        command += ["--jobs", "2", "--lang", "en"]
        command += ["--authority", "authorities.iso"] if with_authorities else []
        start, before, peak = time.perf_counter(), os.times(), 0
        with subprocess.Popen(command, cwd=name) as child:
            while child.poll() is None:
                peak = max(peak, resident(child.pid))
                time.sleep(0.1)
        if child.returncode:
            sys.exit("rusmarc names failed")
        seconds, after = time.perf_counter() - start, os.times()
    used = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    print(
        f"{records} records: {seconds:.1f} s, {used:.1f} s of processor time, {peak:.0f} MB in all "
        f"processes; load average {os.getloadavg()[0]:.1f}",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("records", type=int, nargs="?", default=1_000_000)
    parser.add_argument("--authority", action="store_true", help="with a record for every bearer")
    arguments = parser.parse_args()
    for size in (arguments.records // 10, arguments.records):
        measure(size, arguments.authority)
