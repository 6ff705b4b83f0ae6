"""`rusmarc names`. The entities in fixtures/names.tsv are model-labelled."""

import csv
import random
from collections import defaultdict
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rusmarc
from rusmarc.access_points.style import make_style
from rusmarc.names.index import NameIndex
from rusmarc.names.spellings import CatalogueNames, count_fields

with (Path(__file__).parent.parent / "fixtures" / "names.tsv").open(encoding="utf-8") as file:
    CASES = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
FIELDS = [case["field"] for case in CASES]


def catalogue(*records):
    """Line text, with a record for each argument; ` ¶ ` parts its fields."""
    texts = (f"001 r{n}\n200 1#$aКнига\n{fields}\n" for n, fields in enumerate(records, 1))
    return "\n".join(texts).replace(" ¶ ", "\n")


@pytest.fixture
def index(run):
    def rows(*records, options=()):
        result = run("names", "-", "--format", "jsonl", *options, stdin=catalogue(*records))
        assert result.status == 0
        return result.rows

    return rows


def test_forms_of_one_bearer_share_a_group_and_no_others_do(run, index):
    printed = run("headings", "-", "--format", "jsonl", stdin=catalogue(*FIELDS)).rows
    headings = {row["record"]: row["heading"] for row in reversed(printed)}
    cluster = {row["heading"]: row["cluster"] for row in index(*FIELDS)}
    clusters, entities = defaultdict(set), defaultdict(set)
    for n, case in enumerate(CASES, 1):
        found = cluster[headings[n].replace(", редактор", "")]
        clusters[case["entity"]].add(found)
        entities[found].add(case["entity"])
    assert [names for names in entities.values() if len(names) > 1] == []
    assert [entity for entity, found in clusters.items() if len(found) > 1] == []


def test_neither_the_order_of_records_nor_the_number_of_processes_matters(index):
    padded = [f"{field} ¶ 330 ##$a{'Аннотация. ' * 400}" for field in FIELDS * 2]
    expected = index(*padded, options=["--jobs", "1"])
    random.Random(1).shuffle(padded)
    assert index(*padded, options=["--jobs", "2"]) == expected


def test_a_row_counts_every_field_that_prints_as_its_form(index):
    rows = index(
        "700 #1$aГоголь$bН.В.",
        "702 #1$aГоголь$bН.В.$4340$5RU:1$xмест.",
        "463 #1$12001#$aНос$1701#1$aГоголь$bН. В.",
        "701 #1$aГоголь$gНиколай Васильевич$4070",
    )
    full, full_field = "Гоголь, Николай Васильевич.", "701 #1$aГоголь$gНиколай Васильевич"
    assert [list(row.items()) for row in rows] == [
        [
            ("cluster", 1),
            ("heading", heading),
            ("preferred", full),
            ("count", count),
            ("reason", reason),
            ("field", field),
            ("preferred_field", full_field),
        ]
        for heading, count, reason, field in [
            (full, 1, "preferred: the fullest", full_field),
            ("Гоголь, Н. В.", 3, "differs in: initials and forenames", "700 #1$aГоголь$bН.В."),
        ]
    ]


@pytest.mark.parametrize(
    ("preferred", "other", "why", "reason"),
    [
        ("$3X1$aФет$bА. А.", "$aФет$gАфанасий А.", "authority number", "initials"),
        ("$3X1$aФет$gАфанасий", "$3x1$aШеншин$bА.", "fullest", "same authority number"),
        ("$aФет$bА.$f1820-1892", "$aФет$bА.$f1820-", "fullest", "dates"),
        ("$aФет$bА. А.$cпоэт", "$aФет$bА. А.", "fullest", "qualifiers"),
        ("$aФет$bА. А.", "$aФЕТ$bА. А.", "best spelt", "letter case"),
        ("$aФёдоров$bН.", "$aФедоров$bН.", "one of equals", "ё and е"),
        ("$aФедоров$bН. ¶ 701 #1$aФедоров$bН.", "$aФёдоров$bН.", "commonest", "ё and е"),
        ("$aФет$bА. ¶ 790 #1$aШеншин$gАфанасий", "$aШеншин$gАфанасий", "variants", "79X"),
        ("$aТургенев$bИ.$f1818-1883", "$aТургнеев$gИван$f1818-1883", "best spelt", "misspelt"),
    ],
)
def test_the_preferred_form_and_the_reasons(index, preferred, other, why, reason):
    first, second = index(f"700 #1{other}", f"700 #1{preferred}")
    assert first["preferred_field"] == f"700 #1{preferred}".partition(" ¶ ")[0]
    assert second["preferred"] == first["heading"]
    assert why in first["reason"]
    assert reason in second["reason"]


def test_a_form_that_fits_two_says_whom_in_the_users_language(index):
    fields = [f"700 #1$aТолстой$b{initials}" for initials in ("А.", "А. К.", "А. Н.")]
    reasons = [row["reason"] for row in index(*fields, options=["--lang", "ru"])]
    assert reasons == [
        "может относиться к разным именам: Толстой, А. К. | Толстой, А. Н.",
        None,
        None,
    ]


def test_a_form_under_two_numbers_of_one_file_joins_neither_bearer(index):
    rows = index(
        "700 #1$3X1$aЗуев$bИ. И.",
        "700 #1$3X2$aЗуев$bИ. И.",
        "700 #1$3X1$aЗуев$gИван Ильич",
    )
    assert [(row["cluster"], row["count"]) for row in rows] == [(1, 2), (2, 1)]
    assert "$3" in rows[0]["reason"]


def test_a_number_that_everyone_bears_joins_no_one(index):
    surnames = ["Аксаков", "Блок", "Волошин", "Гаршин", "Даль", "Есенин", "Жуковский"]
    rows = index(*(f"700 #1$3X1$a{surname}$bА." for surname in surnames))
    assert [row["cluster"] for row in rows] == [1, 2, 3, 4, 5, 6, 7]


def test_alphabetical_order(index):
    ordered = [
        "700 #1$aАхметов$bА.",
        "700 #1$aӘхмәт$bР.",
        "700 #1$aде Голль$bШ.",
        "700 #1$aГуцало$bЄ.",
        "700 #1$aҐалаґан$bГ.",
        "700 #1$aЁлкин$bА.",
        "700 #1$aЕршов$bП.",
        "700 #1$aЄфремов$bС.",
        '710 02$a"Знание", общество',
        "700 #1$aИванов$bЯ.",
        "700 #1$aИванов-Разумник$bР.",
        "700 #1$aИванова$bА.",
        "700 #1$aІваненко$bО.",
        "700 #1$aЇжакевич$bІ.",
        "700 #1$aЙовенко$bС.",
        "700 #0$aКарл$dV",
        "700 #0$aКарл$dIX",
        "710 02$aШкола № 9",
        "710 02$aШкола № 10",
        "700 #1$aÉluard$bP.",
        "700 #1$aZola$bÉ.",
    ]
    assert [row["field"] for row in index(*reversed(ordered))] == ordered


def test_text_shows_groups_and_variants_hides_lone_forms(run):
    text = catalogue("700 #1$aБлок$bА.", "700 #1$aФет$bА.", "700 #1$aФет$gАфанасий")
    result = run("names", "-", "--variants", stdin=text)
    assert result.out.splitlines() == [
        "2\t1\tФет, Афанасий.\tpreferred: the fullest",
        "2\t1\t    Фет, А. → Фет, Афанасий.\tdiffers in: initials and forenames",
    ]
    assert "Forms of names: 3. Groups: 2; with more than one form: 1." in result.err


def test_fields_without_a_name_are_counted_and_a_refused_run_writes_nothing(run, tmp_path):
    result = run("names", "-", stdin=catalogue("700 #1$bА."))
    assert (result.status, result.out) == (0, "")
    assert "lack of $a: 1" in result.err
    assert run("names", "missing.iso", "-o", "out.csv").status == 2
    assert not (tmp_path / "out.csv").exists()


PERSONS = st.tuples(
    st.sampled_from(["", "X1", "X2", "Y1"]),
    st.sampled_from(["Зуев", "Зуева", "Белый"]),
    st.sampled_from(["А.", "А. П.", "А. С.", "Антон", "Антон Петрович", "Андрей", "Б."]),
    st.sampled_from(["", "", "отец", "сын"]),
    st.sampled_from(["", "", "1900-", "1900-1950", "-1950", "1901-1950", "1900-1960"]),
)


def field_of(person):
    return "700 #1" + "".join(f"${c}{v}" for c, v in zip("3agcf", person, strict=True) if v)


def rows_of(persons):
    forms = CatalogueNames(make_style(), None)
    forms.add(count_fields(rusmarc.read(catalogue(*map(field_of, persons)).encode())))
    return list(NameIndex(forms).rows("en"))


def forbidden(one, other):
    def differ(a, b):
        return bool(a and b and a != b)

    initials = [[word[0] for word in person[2].split()] for person in (one, other)]
    years = [person[4].partition("-")[::2] for person in (one, other)]
    return (
        {one[0], other[0]} == {"X1", "X2"}
        or {one[1], other[1]} == {"Зуев", "Зуева"}
        or (one[1] == other[1] and any(map(differ, *initials)))
        or differ(one[3], other[3])
        or any(map(differ, *years))
    )


@settings(max_examples=300)
@given(st.lists(PERSONS, min_size=2, max_size=9, unique_by=lambda person: person[1:]), st.randoms())
def test_no_chain_joins_what_a_direct_comparison_forbids(persons, rng):
    rows = rows_of(persons)
    cluster = {row.field: row.cluster for row in rows}
    for one, other in combinations(persons, 2):
        assert not (cluster[field_of(one)] == cluster[field_of(other)] and forbidden(one, other))
    assert rows_of(rng.sample(persons, len(persons))) == rows


def test_real_exports(run, corpus):
    files = [corpus / name for name in ("irbis-theology.iso", "ruslan-tatar.mrc")]
    rows = run("names", *files, "--format", "jsonl").rows
    printed = run("headings", *files, "--embedded", "--format", "jsonl").rows
    printed = [row for row in printed if row["tag"].startswith("7")]
    assert sum(row["count"] for row in rows) == len(printed)
    assert {row["heading"] for row in printed if not row["roles"]} <= {r["heading"] for r in rows}
    cluster = {row["heading"]: row["cluster"] for row in rows}
    assert cluster["Тукай, Г."] == cluster["Тукай, Габдулла."]
    assert cluster["Антоний (митрополит)."] != cluster["Антоний (Храповицкий ; митрополит)."]
