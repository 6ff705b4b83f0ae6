"""`review`, and `fix --apply` of its sheets, which are of version 2."""

import shutil
import subprocess
import unicodedata

import openpyxl
import pytest
from irbis_base import own
from sheets import EXPORT as OLD_EXPORT
from sheets import FIXTURES, decide, load, save, save_csv, table

from rusmarc.reports import spreadsheets, workbook_pieces

EXPORT = FIXTURES / "proposals-export.txt"
CHEKHOV, GOGOL, PUSHKIN = "700 #1$aЧЕХОВ$bА.П.", "700 #1$aГОГОЛЬ$bН.В.", "700 #1$aПУШКИН$bА.С."
SOKOLOV = "702 #1$aСоколов$bИ. С.$gПетр Сергеевич$4340"


@pytest.fixture
def rows(run, tmp_path):
    run("review", EXPORT, "-o", "made.xlsx")
    return load(tmp_path / "made.xlsx")


@pytest.fixture
def apply(run, tmp_path):
    def call(rows, *options, export=EXPORT, encoding="utf-8-sig"):
        sheet = save_csv(tmp_path / "sheet.csv", table(rows), encoding)
        return run("fix", export, "--apply", sheet, "-o", "-", *options)

    return call


def approved(rows):
    return [row | {"decision": "да"} for row in rows]


def swap(rows, key, one, other):
    one, other = (next(row for row in rows if row["field"] == field) for field in (one, other))
    one[key], other[key] = other[key], one[key]


def test_a_field_has_one_row_with_its_final_heading(run):
    found = run("review", EXPORT, "--format", "jsonl").rows
    (row,) = [row for row in found if row["field"] == CHEKHOV]
    assert (row["count"], row["id"], row["title"]) == (2, "p1", "Рассказы")
    assert (row["fixed"], row["fixed_heading"]) == ("700 #1$aЧехов$bА. П.", "Чехов, А. П.")
    assert [row["group"] == found[0]["group"] for row in found] == [True] * 5 + [False] * 2
    assert [row["fixed"] for row in found if row["field"] == SOKOLOV] == [None]
    assert "Бунин" not in str(found)  # safe fixes settle it


@pytest.mark.parametrize("form", ["NFC", "NFD", "cp1251"])
def test_approving_all_is_unsafe_fixing(run, rows, apply, form):
    rows = approved(rows)
    if form == "NFD":
        rows = [{k: unicodedata.normalize(form, v or "") for k, v in r.items()} for r in rows]
    result = apply(rows, encoding="cp1251" if form == "cp1251" else "utf-8")
    assert (result.status, result.out) == (0, run("fix", EXPORT, "--unsafe", "-o", "-").out)
    assert "Җәлил" in result.out
    assert result.err.count("proposes nothing") == 1


def test_a_change_that_rests_on_its_record_is_made_only_there(rows, apply):
    decide(rows, "yes", field="700 #1$aАндреев$bЛ. Н.")
    out = apply(rows).out
    assert (out.count("701 #1$aАндреев"), out.count("700 #1$aАндреев")) == (1, 1)
    assert CHEKHOV.replace("А.П.", "А. П.") in out


def test_typed_headings_and_fields(rows, apply):
    decide(rows, "Чехов, Антон Павлович (1860—1904)", field=CHEKHOV)
    decide(rows, "да", field=GOGOL)["fixed"] = "700 #1$aГоголь-Яновский$bН. В."
    decide(rows, "да", field=PUSHKIN)["fixed_heading"] = "Пушкин, В. Л."
    decide(rows, "Соколов, Петр Сергеевич", field=SOKOLOV)
    decide(rows, "удалить", field="700 #1$aТОЛСТОЙ$bЛ.Н.")
    result = apply(rows)
    assert result.status == 0, result.err
    assert result.out.count("700 #1$aЧехов$bА. П.$gАнтон Павлович$f1860-1904\n") == 2
    for line in ("$aГоголь-Яновский$bН. В.", "$aПушкин$bВ. Л.", "$bП. С.$gПетр Сергеевич$4340"):
        assert line in result.out
    assert "ТОЛСТОЙ" not in result.out


def test_a_note_to_herself_stays_out_of_the_records(rows, apply):
    decide(rows, "Спросить Анну", field=CHEKHOV)
    result = apply(rows)
    assert (result.status, "Анну" in result.out, "not understood" in result.err) == (1, False, True)


def test_a_field_typed_as_irbis_spells_it(run, tmp_path, apply):
    export = tmp_path / "own.txt"
    export.write_bytes(own("700: ^AЧЕХОВ^BА.П.").encode())
    run("review", export, "-o", "own.xlsx")
    (row,) = load(tmp_path / "own.xlsx")
    assert (row["stored"], row["stored_fixed"]) == ("#700: ^AЧЕХОВ^BА.П.", "#700: ^AЧехов^BА. П.")
    result = apply([row | {"decision": "#700: ^AЧехов^BА. П.^YДА"}], export=export)
    assert "#700: ^AЧехов^BА. П.^YДА" in result.out, result.err


@pytest.mark.parametrize("key", ["field", "fixed", "fixed_heading", "sheet_version", "decision"])
def test_a_column_sorted_alone_moves_no_author(rows, apply, key):
    decide(rows, "Гоголь, Николай Васильевич" if key == "decision" else "да", field=GOGOL)
    decide(rows, "Пушкин, Александр Сергеевич" if key == "decision" else "да", field=PUSHKIN)
    swap(rows, key, GOGOL, PUSHKIN)
    result = apply(rows)
    assert (result.status, result.err.count("sorted alone")) == (1, 2)
    assert "Повести\n700 #1$aГОГОЛЬ" in result.out
    assert "Стихотворения\n700 #1$aПУШКИН" in result.out


def test_anothers_name_typed_twice_is_meant(rows, apply):
    decide(rows, "Пушкин, А. С.", field=GOGOL)["fixed_heading"] = "Пушкин, А. С."
    assert "Повести\n700 #1$aПушкин$bА. С." in apply(rows).out


@pytest.mark.parametrize("stamped", [True, False])
@pytest.mark.parametrize("key", ["fixed", "preferred", "preferred_field", "heading"])
def test_nor_on_a_sheet_of_version_1(run, tmp_path, apply, key, stamped):
    export = tmp_path / "two.txt"
    names = ["Гоголь$bН.В.", "Пушкин$bА.С."]
    names += ["Гоголь$bН. В.$gНиколай Васильевич", "Пушкин$bА. С.$gАлександр Сергеевич"]
    text = "".join(f"001 {n}\n200 1#$aКнига\n700 #1$a{name}\n\n" for n, name in enumerate(names))
    export.write_text(text, encoding="utf-8", newline="\n")
    run("audit" if key == "fixed" else "names", export, "-o", "old.xlsx")
    rows = [row for row in load(tmp_path / "old.xlsx") if "$g" not in row["field"]]
    rows = approved([row | ({} if stamped else {"sheet_version": ""}) for row in rows])
    swap(rows, key, rows[0]["field"], rows[1]["field"])
    result = apply(rows, export=export)
    assert (result.status, result.out) == (1, text), result.err


def test_decomposed_letters_on_a_sheet_of_version_1(run, tmp_path, apply):
    run("audit", EXPORT, "-o", "old.xlsx")
    rows = load(tmp_path / "old.xlsx")
    decide(rows, "да", field="700 #1$aТОЛСТОЙ$bЛ.Н.")
    result = apply([{k: unicodedata.normalize("NFD", v or "") for k, v in r.items()} for r in rows])
    assert (result.status, "700 #1$aТолстой$bЛ. Н." in result.out) == (0, True)


@pytest.mark.parametrize(("command", "export"), [("review", EXPORT), ("audit", OLD_EXPORT)])
def test_yes_dragged_over_empty_rows_is_one_note(run, tmp_path, apply, command, export):
    run(command, export, "-o", "any.xlsx")
    rows = load(tmp_path / "any.xlsx")
    result = apply(rows + [dict.fromkeys(rows[0]) | {"decision": "да"}] * 300, export=export)
    assert (result.status, result.err.count("empty row"), "(300)" in result.err) == (0, 1, True)


def test_rows_that_contradict_each_other_are_skipped(rows, apply):
    row = decide(rows, "да", field=CHEKHOV)
    result = apply([*rows, row | {"decision": "нет"}])
    assert (result.status, "Чехов" in result.out) == (1, False)


def test_a_marked_sheet_is_kept_and_an_unmarked_one_replaced(run, rows, tmp_path):
    marked = save_csv(tmp_path / "sheet.csv", table(approved(rows)), "cp1251").read_bytes()
    for _ in range(2):
        run("review", EXPORT, "-o", "sheet.csv")
    assert [path.read_bytes() for path in tmp_path.glob("sheet.csv.*")] == [marked]


def test_the_workbook_marks_what_changes_and_prints_on_a4(rows, tmp_path):
    sheet = openpyxl.load_workbook(tmp_path / "made.xlsx", rich_text=True).worksheets[0]
    assert [cell.value for cell in sheet[1][:4]] == [
        "decision",
        "group",
        "heading",
        "fixed_heading",
    ]
    assert [run.text for run in sheet["C2"].value if run.font.strike] == ["ОГОЛЬ"]
    assert [run.text for run in sheet["D2"].value if run.font.u] == ["оголь"]
    assert (sheet.page_setup.paperSize, sheet.page_setup.orientation) == (9, "landscape")
    assert sheet.row_dimensions[2].height > 20


@pytest.mark.parametrize("name", ["proposals-v2.xlsx", "proposals-v2.csv"])
def test_the_stored_sheets_still_apply(run, name):
    result = run("fix", EXPORT, "--apply", FIXTURES / name, "-o", "-")
    assert result.status == 0, result.err
    for line in ("$aЧехов$bА. П.", "$aҖәлил", "$aПУШКИН", "$aГоголь$bН. В.$gНиколай Васильевич"):
        assert line in result.out


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is absent")
def test_through_libreoffice_and_back(run, tmp_path):
    run("review", EXPORT, "-o", "ours.xlsx", "--lang", "ru")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    options = ["--headless", "--convert-to", "xlsx", "--outdir", "back", "ours.xlsx"]
    subprocess.run(["soffice", profile, *options], cwd=tmp_path, check=True, timeout=300)
    rows = [row | {"Решение": "да"} for row in load(tmp_path / "back" / "ours.xlsx")]
    result = run("fix", EXPORT, "--apply", save(tmp_path / "marked.xlsx", table(rows)), "-o", "-")
    assert (result.status, result.out) == (0, run("fix", EXPORT, "--unsafe", "-o", "-").out)
    as_saved = run("fix", EXPORT, "--apply", "back/ours.xlsx", "-o", "-")
    assert (as_saved.status, "Skipped: 0" in as_saved.err) == (0, True)


def sort_alone(rows, key):
    """As a spreadsheet does it: case is ignored, and empty cells go last."""
    cells = sorted((row[key] for row in rows), key=lambda cell: (not cell, (cell or "").lower()))
    assert cells != [row[key] for row in rows]
    return [row | {key: cell} for row, cell in zip(rows, cells, strict=True)]


@pytest.mark.parametrize("command", ["review", "audit"])
@pytest.mark.parametrize("key", ["decision", "fixed"])
@pytest.mark.parametrize("text", ["delete", "700 #1$aАлов$bВ."])
def test_a_removal_or_a_new_name_does_not_move_with_its_column(
    run, tmp_path, apply, command, key, text
):
    run(command, EXPORT, "-o", "made.xlsx")
    rows = [row | {"decision": "yes"} for row in load(tmp_path / "made.xlsx") if row["fixed"]]
    decide(rows, "yes", field=PUSHKIN)[key] = text
    result = apply(sort_alone(rows, key))
    assert (result.status, "sorted alone" in result.err) == (1, True)
    assert "Алов" not in result.out
    assert result.out.count("\n70") == EXPORT.read_text(encoding="utf-8").count("\n70")


def test_a_removal_typed_twice_holds_in_a_sheet_sorted_by_decision(rows, apply):
    rows = approved(rows)
    decide(rows, "удалить", field=GOGOL)["fixed"] = "удалить"
    result = apply(sorted(rows, key=lambda row: row["decision"]))
    assert (result.status, "гоголь" in result.out.lower()) == (0, False)


def test_no_answer_is_kept_from_a_column_that_is_shown_to_have_moved(rows, apply, tmp_path):
    rows = approved(rows)
    decide(rows, "нет", field=CHEKHOV)
    decide(rows, "Пушкин, Александр Сергеевич", field=PUSHKIN)
    result = apply(sort_alone(rows, "decision"), "--decisions", "kept.jsonl")
    assert (result.status, result.out.count("ЧЕХОВ")) == (1, 2)
    assert not (tmp_path / "kept.jsonl").exists()


@pytest.mark.parametrize(
    ("rest", "adds"),
    [("$f384-322 до н. э.", False), ("$f2-я пол. 12 в.", False), ("$cКирилл (1130-1182)", True)],
)
def test_reworded_dates_are_not_called_added(run, tmp_path, rest, adds):
    (tmp_path / "one.txt").write_text(f"700 #0$aКирилл{rest}\n", encoding="utf-8")
    (row,) = run("review", "one.txt", "--format", "jsonl").rows
    assert ("adds dates" in row["group"]) == adds


@pytest.mark.parametrize("piece", [700, 1500, 2500])
def test_a_long_workbook_read_in_pieces_is_the_same(rows, tmp_path, monkeypatch, piece):
    def read(path):
        return [
            (sheet.name, [{at: cell for at, cell in enumerate(row) if cell} for row in sheet.rows])
            for sheet in spreadsheets.tables(path)
        ]

    cells = table(approved(rows) * 5 + rows * 5)
    saved = save(tmp_path / "saved.xlsx", [[], *cells[:9], [], [], *cells[9:]], [], cells)
    paths = saved, tmp_path / "made.xlsx"
    whole = list(map(read, paths))
    monkeypatch.setattr(workbook_pieces, "PIECE", piece)
    with saved.open("rb") as file, (tmp_path / "copy.xlsx").open("wb") as copy:
        assert len(workbook_pieces.copy_in_pieces(file, copy)[0][1]) > 3
    assert list(map(read, paths)) == whole
