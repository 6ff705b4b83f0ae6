"""The stand-ins for surname, years and authority number save time and change no result."""

import random
from itertools import product

import pytest
from catalogues import iso
from fields import table
from hypothesis import given, settings
from hypothesis import strategies as st

import rusmarc
from rusmarc.access_points.stand_in import (
    BORN,
    DIED,
    NUMBER,
    STAND_IN,
    FieldCache,
    ask,
    real_entry,
    swapped,
)
from rusmarc.records.field import DataField
from rusmarc.shortcuts import turned_off

# In each of these, the result depends on which word the surname is, or on which figures.
TELLING = [
    "700 #0$aПётр$dI$cПетр I",
    "700 #1$aКарр$bE. H.",
    "700 #1$aКоролёв$gСергей Королев",
    "700 #1$aКоролев$gСергей Kоролев",
    "700 #1$aКоролев$gСергей Ко\xadролев",
    "700 #1$aМамин-Сибиряк$gДмитрий Сибиряк",
    "700 #1$aЕпископов$bА.$cепископ, писатель",
    "700 #1$aСтарший$cСтарший, Иван",
    "700 #1$aКнязь$bА.$cкн.",
    "700 #1$aОрбели$bИ. А.$cАрбели, Иосиф",
    "700 #1$aПушкин$bА. С.$cПушкин, Александр Сергеевич (1799-1837)",
    "700 #1$aИванова$bА. А.$cзасл. учитель",
    "700 #1$aИоанн$cмитрополит",
    "700 #1$aИванов$aПетров$bА.А.",
    f"700 #1$a{STAND_IN}$bА.А.$cзасл. учитель",
    f"700 #1$aИванов$bА.А.$cученик {STAND_IN}а",
    "700 #0$aИоанн Лествичник$cИоанн Лествичник (игумен)$cИоaнн Лествичник (игумен)",
    "700 #0$aХан$cХaн, Иван (1800-?), проф.",
    "700 #1$aИванова$gАлекс Петрович$cзасл. учитель",
    "700 #0$aМария$cархим., прп.",
    "700 #1$aИванов$bА.А.$f1700-1890",
    "700 #1$aИванов$bА.А.$f1890-1850",
    "700 #1$aИванов$bА.А.$f1890-1890",
    "700 #1$aИванов$bА.А.$f1990-2089",
    "700 #1$aИванов$bА.А.$f1850-1890 до н. э.",
    "700 #1$aИванов$bА.А.$f1850/1-1890",
    "700 #1$aИванов$bА.А.$f1850-1890$cИванов, А. А. (1850-1891)",
    f"700 #1$aИванов$bА.А.$f1410-1460$cИванов, А. А. ({BORN}-{DIED})",
    f"700 #1$aИванов$bА.А.$f{DIED}-1500",
    f"700 #1$3RU\\NLR\\7718501$aИванов$bА.А.$f1850-1890$3RU\\NLR\\{NUMBER}",
    "700 #1$3RU\\NLR\\1850$aИванов$bА.А.$f1850-1890",
]
FIXTURES = [
    line
    for name, column in (("headings.tsv", "field"), ("fixes.tsv", "before"), ("form.tsv", "field"))
    for row in table(name)
    if (line := row[column]).startswith("70")
]
SURNAMES = ["Карр", "Пётр", "Иванова", "Петрович", "Мамин-Сибиряк", "Әхмәтов", "Хан", "Старший"]
ADDITIONS = [
    *(
        "$c{}",
        "$c{}, игум.",
        "$c{} Моск. кн.",
        " (Б{}, Иван)",
        "$c{}, Иван",
        "$c{} (1800-1850)",
        "$c{}, И. И., засл. проф.",
        "$c{} (Иванов, Петр), еп. Моск.",
        "$gИван {}",
        "$g{}, Иван Петрович",
        "$b{}",
    ),
    *(", {}", " {}", " И.И.", " II", " (Иванов, Петр)", "$4{}", "$3{}", "$a{}", " ", "."),
    *("$bA. B.", "$bА.С", "$dШ", "$cпроф.", "$cзасл. деятель", "$cкн.", "$cмитр.", "$f1900 - "),
    *("$f1800-1850", "$f1800-", "$f1800–1851", "$fрод. 1800", "$d1800-1850", " (1800-1850)"),
    *("$c{}, Иван (1800-?), проф.", "$cеп. (1800-1850)", "$31800", "$3RU\\X\\77018501", "$41800"),
    *("$fок. 1800 - после 1850", "$f† 1850", "$c{} (Иванов; ум. 1850)", "$f1800 - ум.1850"),
]


def mutated_field(choose):
    """A fixture, perhaps under another surname, with subfields that may echo the surname."""
    head, _, rest = choose(FIXTURES + TELLING).partition("$a")
    surname, delimiter, tail = rest.partition("$")
    surname = choose([surname] * 8 + SURNAMES)
    echoes = [surname, surname.lower(), surname.upper(), surname[:-1], "Б" + surname[1:]]
    echoes += [surname.replace("ё", "е"), surname.replace("а", "a"), surname.split("-")[-1]]
    near, far = (choose([""] * 12 + ADDITIONS).format(choose(echoes)) for _ in range(2))
    tail = choose([delimiter + tail, ""])
    return f"{head[:5]}{choose('01')}{head[6:]}$a{surname}{near}{tail}{far}"


@st.composite
def mutated_fields(draw):
    return mutated_field(lambda options: draw(st.sampled_from(options)))


def results(lines, folder):
    """The headings, findings and changes of the fields, a record each."""
    source, report = folder / "in.iso", folder / "headings.jsonl"
    source.write_bytes(b"".join(map(iso, lines)))
    found = []
    for as_is, qualifiers in product((False, True), ("all", "strict")):
        style = rusmarc.Settings(qualifiers=qualifiers)
        rusmarc.report_headings(source, report, as_is=as_is, settings=style)
        found += report.read_text(encoding="utf-8").splitlines()
    for record in rusmarc.read(source):
        found += rusmarc.audit(record)
        for unsafe in (False, True):
            fixed = rusmarc.fix(record, unsafe)
            found += [*fixed.changes, fixed.record.as_marc()]
    return found


def assert_same_without_stand_in(lines, folder):
    quick = results(lines, folder)
    with turned_off("stand_in"):
        assert results(lines, folder) == quick


@pytest.mark.parametrize("line", TELLING)
def test_a_surname_that_matters_is_not_hidden(line, tmp_path):
    assert_same_without_stand_in([line], tmp_path)


def test_fixtures_give_the_same_results(tmp_path):
    assert_same_without_stand_in(FIXTURES, tmp_path)


@settings(max_examples=25)
@given(st.lists(mutated_fields(), min_size=20, max_size=20))
def test_mutated_fields_give_the_same_results(tmp_path_factory, lines):
    assert_same_without_stand_in(lines, tmp_path_factory.mktemp("fields"))


@pytest.mark.parametrize("command", ["headings", "audit", "fix --unsafe"])
def test_workers_with_every_shortcut_agree_with_one_process_with_none(command, run, tmp_path):
    # Enough blocks for workers to be started.
    padding = "330 ##$a" + "Аннотация. " * 200
    choose = random.Random(1).choice
    lines = FIXTURES + TELLING + [mutated_field(choose) for _ in range(300)]
    (tmp_path / "in.iso").write_bytes(b"".join(iso(line, padding) for line in lines))
    target = tmp_path / ("out.iso" if command.startswith("fix") else "out.jsonl")
    outputs = []
    for jobs, off in ((2, ""), (1, "all")):
        arguments = (*command.split(), "in.iso", "-o", target, "--jobs", jobs)
        run(*arguments, env={"RUSMARC_NO_SHORTCUTS": off})
        outputs.append(target.read_bytes())
        target.unlink()
    assert outputs[0] == outputs[1]
    assert "Пушкин".encode() in outputs[0]


def test_the_work_is_done_once_for_all_people_unless_it_asks_for_the_surname():
    worked_on = []

    def work(tag, content, needs_surname):
        worked_on.append(content)
        return real_entry(DataField.from_content(tag, content)) if needs_surname else content

    cache = FieldCache(work, swapped)
    people = [("Пушкин", "1799-1837"), ("Грибоедов", "1795-1829"), ("Әхмәтов", "1950-2011")]
    fields = [
        f" 1\x1f3RU\\NLR\\77{number}01\x1fa{surname}\x1fbА. С.\x1ff{years}"
        for number, (surname, years) in enumerate(people)
    ]
    assert [cache.result("700", content, False) for content in fields] == fields
    assert len(worked_on) == 1
    assert cache.result("700", fields[0], True) == "Пушкин"


def test_a_question_about_the_surname_parts_people_only_by_its_answer():
    results = []

    def is_a_womans(surname):
        return surname.endswith("а")

    def work(tag, content):
        hers = ask(is_a_womans, DataField.from_content(tag, content).get("a"))
        results.append(content + ("\x1fcкнягиня" if hers else "\x1fcкнязь"))
        return results[-1]

    cache = FieldCache(work, swapped)
    titles = {"Голицына": "княгиня", "Вяземский": "князь", "Дашкова": "княгиня", "Юсупов": "князь"}
    for surname, title in titles.items():
        field = f" 1\x1fa{surname}\x1fbЕ. Р."
        assert cache.result("700", field) == f"{field}\x1fc{title}"
    assert len(results) == 2
