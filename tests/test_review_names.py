"""`fix --apply` with a sheet of names."""

import csv

import pytest
from sheets import EXPORT, FIXTURES, changes, decide, load, save, save_csv, table

SHORT = "Пушкин, А. С."
LINKED = "$3RU\\TEST\\1$aПушкин$bА. С.$gАлександр Сергеевич$f1799-1837"
EVERY_PUSHKIN = [
    f"700 #1{LINKED}",
    f"464 #0$12001#$aМетель$1700#1{LINKED}",
    f"464 #0$12001#$aВыстрел$1700#1{LINKED}",
    f"702 #1{LINKED}$4340$5RU-1:А 15",
]


@pytest.fixture
def rows(run, tmp_path):
    run("names", EXPORT, "-o", "made.xlsx")
    return load(tmp_path / "made.xlsx")


@pytest.fixture
def apply(run, tmp_path):
    def call(sheet):
        if isinstance(sheet, list):
            sheet = save(tmp_path / "sheet.xlsx", table(sheet))
        return run("fix", EXPORT, "--apply", sheet, "-o", "-")

    return call


def test_yes_renames_every_field_and_keeps_role_and_copy(rows, apply):
    decide(rows, "да", heading=SHORT)
    result = apply(rows)
    assert (result.status, changes(result)[1]) == (0, EVERY_PUSHKIN)


def test_sheet_of_version_1_still_applies(apply):
    result = apply(FIXTURES / "names-v1.xlsx")
    assert (result.status, changes(result)[1]) == (0, EVERY_PUSHKIN)


@pytest.mark.parametrize(
    "cells",
    [
        {"decision": "Толстой, Лев Николаевич (1828—1910)"},
        {"decision": "700 #1$aТолстой$bЛ. Н.$gЛев Николаевич$f1828-1910$4070"},
        {"decision": "yes", "preferred": "Толстой, Лев Николаевич (1828-1910)"},
        {"decision": "yes", "preferred_field": "701 #1$aТолстой$bЛ. Н.$gЛев Николаевич$f1828-1910"},
    ],
)
@pytest.mark.parametrize("stamped", [True, False])
def test_own_form(rows, apply, cells, stamped):
    decide(rows, None, heading="Толстой, Л. Н.").update(cells)
    for row in rows if not stamped else ():
        del row["sheet_version"]
    result = apply(rows)
    expected = "700 #1$aТолстой$bЛ. Н.$gЛев Николаевич$f1828-1910$9местное"
    assert (result.status, changes(result)[1]) == (0, [expected])


def test_heading_copied_from_another_row_brings_its_link(rows, apply):
    decide(rows, "Пушкин, Александр Сергеевич (1799—1837)", heading="Толстой, Л. Н.")
    assert changes(apply(rows))[1] == [f"700 #1{LINKED}$9местное"]


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"decision": "Проверить"}, "not understood"),
        ({"decision": "Не знаю"}, "not understood"),
        ({"decision": "Спросить Марию Ивановну"}, "not understood"),
        ({"decision": "Да, Наверное"}, "not understood"),
        ({"decision": "Пушкин?"}, "not understood"),
        ({"decision": "Пушкин, но не тот"}, "not understood"),
        ({"decision": "Проверить, Иванова"}, "not understood"),
        ({"decision": "delete"}, "not understood"),
        ({"decision": "710 02$aПушкинский дом"}, "not a name of the kind"),
        ({"decision": "yes", "preferred": "Пушкин, Лев (поэт"}, "lacks its pair"),
        ({"decision": "yes", "preferred": "Пушкин, Лев", "preferred_field": "700 #1$aЛев"}, "both"),
        ({"decision": "yes", "heading": "Петров, Е. П."}, "was edited"),
        ({"decision": "yes", "preferred": "П?шкин, Лев"}, "lost letters"),
    ],
)
def test_bad_row_is_named_and_changes_nothing(rows, apply, cells, reason):
    row = decide(rows, None, heading=SHORT)
    row.update(cells)
    result = apply(rows)
    assert (result.status, changes(result)) == (1, ([], []))
    assert f"row {rows.index(row) + 2}: " in result.err
    assert reason in result.err


def test_row_whose_heading_is_gone_is_stale(run, rows, apply):
    decide(rows, "yes", heading=SHORT)
    once = apply(rows).data
    twice = run("fix", "-", "--apply", "sheet.xlsx", "-o", "-", stdin=once)
    assert (twice.status, twice.data) == (1, once)
    assert "No field of the file prints" in twice.err


def test_two_forms_for_one_heading_conflict(rows, apply):
    row = decide(rows, "yes", heading=SHORT)
    result = apply([row, {**row, "decision": "Пушкин, Алексей Сергеевич"}])
    assert (result.status, changes(result)) == (1, ([], []))
    assert "Rows 2, 3 ask for different things" in result.err


def test_lost_letters_never_reach_a_record(rows, apply, tmp_path):
    decide(rows, "yes", heading=SHORT)
    decide(rows, "Толстой, Лев Николай Мөхәммәт", heading="Толстой, Л. Н.")
    result = apply(save_csv(tmp_path / "s.csv", table(rows), "cp1251"))
    assert (result.status, changes(result)[1]) == (1, EVERY_PUSHKIN)
    assert "lost letters" in result.err


def test_our_own_csv_with_a_column_added(run, apply, tmp_path):
    text = run("names", EXPORT, "--format", "csv").data.decode("utf-8-sig")
    header, *rows = csv.reader(text.splitlines())
    sheet = [[*header, "decision"], *([*row, "yes" * (row[1] == SHORT)] for row in rows)]
    assert changes(apply(save_csv(tmp_path / "s.csv", sheet)))[1] == EVERY_PUSHKIN


def test_decisions_that_changed_places_swap_no_authors(rows, apply):
    decide(rows, "Пушкин, Александр Сергеевич (1799—1837)", heading="Толстой, Л. Н.")
    decide(rows, "Толстой, Л. Н.", heading=SHORT)
    result = apply(rows)
    assert (result.status, changes(result)) == (1, ([], []))


def test_a_sorted_column_of_decisions_moves_no_author(rows, apply):
    rows[0]["decision"] = "Толстой, Л. Н."
    result = apply(rows)
    assert (result.status, changes(result)) == (1, ([], []))
