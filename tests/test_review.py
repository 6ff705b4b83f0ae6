"""`fix --apply` with a sheet of findings."""

import csv
import json
import shutil
import subprocess

import pytest
from sheets import EXPORT, FIXTURES, changes, decide, load, pick, save, save_csv, table

PUSHKIN = "700 #1$aПушкин$bА.С.", "700 #1$aПушкин$bА. С."
TUKAY = "700 #1$aТукай$bГ. М.$gГабдулла Мөхәммәтгариф"


@pytest.fixture
def rows(run, tmp_path):
    run("audit", EXPORT, "-o", "made.xlsx")
    return load(tmp_path / "made.xlsx")


@pytest.fixture
def apply(run, tmp_path):
    def call(sheet, *options, export=EXPORT):
        if isinstance(sheet, list):
            sheet = save(tmp_path / "sheet.xlsx", table(sheet))
        return run("fix", export, "--apply", sheet, "-o", "-", *options)

    return call


def records():
    return EXPORT.read_text(encoding="utf-8").strip().split("\n\n")


def export(tmp_path, texts):
    path = tmp_path / "again.txt"
    path.write_text("\n\n".join(texts) + "\n", encoding="utf-8", newline="\n")
    return path


@pytest.mark.windows
def test_only_approved_rows_are_applied(rows, apply):
    decide(rows, "yes", id="000123")
    decide(rows, "no", id="000124")
    result = apply(rows)
    assert (result.status, changes(result)) == (0, ([PUSHKIN[0]], [PUSHKIN[1]]))
    assert "applied: 1. Skipped: 0" in result.err


def test_untouched_sheet_changes_nothing_and_says_why(rows, apply, tmp_path):
    result = apply(tmp_path / "made.xlsx")
    assert (result.status, result.data) == (0, EXPORT.read_bytes())
    assert "No row is approved" in result.err


def test_decision_words(run, apply, tmp_path):
    yes = ["да", "Да", " ДА.", "+", "'+", "yes", "Y", 1, 1.0, True, "ИСТИНА"]
    no = ["нет", "НЕТ", "-", "no", 0, False, None, "\u00a0"]
    words = [*yes, *no, "наверное"]
    many = export(tmp_path, [f"001 {n}\n200 1#$aКнига\n{PUSHKIN[0]}" for n in range(len(words))])
    run("audit", many, "--select", "PER002", "-o", "many.xlsx")
    rows = load(tmp_path / "many.xlsx")
    for row, word in zip(rows, words, strict=True):
        row["decision"] = word
    result = apply(rows, export=many)
    fixed = [PUSHKIN[1] in text for text in result.out.split("\n\n")]
    assert fixed == [True] * len(yes) + [False] * (len(no) + 1)
    assert result.status == 1
    assert f"row {len(words) + 1}: The decision “наверное”" in result.err


@pytest.mark.parametrize(
    ("codes", "expected"),
    [
        (["TXT007", "PER002"], "700 #1$aТолстой $bЛ. Н.$9местное"),
        (["TXT005", "TXT007"], "700 #1$aТолстой$bЛ.Н.$9местное"),
        (["TXT005", "TXT007", "PER002"], "700 #1$aТолстой$bЛ. Н.$9местное"),
    ],
)
def test_rows_on_one_field_add_up_and_bring_no_other(rows, apply, codes, expected):
    for code in codes:
        decide(rows, "yes", id="000124", code=code)
    assert changes(apply(rows[::-1]))[1] == [expected]


def test_rows_that_overlap_are_settled_by_their_rules(run, apply, tmp_path):
    path = export(tmp_path, ["200 1#$aКнига\n700 #1$aПушкин  А. С."])
    run("audit", path, "--select", "TXT005,PER011", "-o", "made.xlsx")
    rows = load(tmp_path / "made.xlsx")
    decide(rows, "yes", code="TXT005")
    decide(rows, "yes", code="PER011")
    assert apply(rows, export=path).out.splitlines()[-1] == PUSHKIN[1]


def test_proposal_needs_no_rule_to_be_applied(rows, apply):
    """As with a sheet made beside an authority file, or by another release."""
    for code in ("TXT007", "PER002"):
        decide(rows, "yes", id="000124", code=code)["code"] = "XYZ999" + code
    assert changes(apply(rows))[1] == ["700 #1$aТолстой $bЛ. Н.$9местное"]


def test_own_field_as_the_decision_or_over_the_proposal(rows, apply):
    decide(rows, "701 _1 $aПушкин $bА. С. $gАлександр", id="000123")
    decide(rows, "yes", id="000124", code="TXT005")["fixed"] = "700 #1$aТoлстой$bЛ.Н.$f1828-1910\n"
    decide(rows, "yes", id="000124", code="TXT007")
    result = apply(rows)
    assert result.status == 0
    assert changes(result)[1] == [
        "701 #1$aПушкин$bА. С.$gАлександр",
        "700 #1$aТолстой$bЛ.Н.$f1828-1910",
    ]


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"decision": "700 #1$аПушкин"}, "needs a Latin letter"),
        ({"decision": "700 $aПушкин"}, "is not a field"),
        ({"decision": "001 ##$aПушкин"}, "is not a field"),
        ({"decision": "yes", "fixed": "Пушкин, А. С."}, "is not a field"),
        ({"decision": "yes", "fixed": None}, "proposes no field"),
        ({"fixed": "700 #1$aПушкин$gАлександр"}, "decision is empty"),
        ({"decision": "yes", "field": "700 #1$aПушкин$bВ.Л."}, "no longer has the field"),
        ({"decision": "yes", "id": "999"}, "no record with the id 999"),
        ({"decision": "yes", "host": "461"}, "no longer has the field"),
    ],
)
def test_bad_row_is_named_and_the_rest_applied(rows, apply, cells, reason):
    rows[0].update(cells)
    decide(rows, "yes", id="RU/3", code="PER002")
    result = apply(rows)
    assert (result.status, changes(result)[1]) == (1, [TUKAY])
    assert "sheet.xlsx, row 2: " in result.err
    assert reason in result.err


def test_conflicting_rows_are_both_skipped(rows, apply):
    decide(rows, "700 #1$aТолстая$bТ. Н.", id="000124", code="TXT007")
    decide(rows, "700 #1$aТолстых$bТ. Н.", id="000124", code="PER002")
    result = apply(rows)
    assert (result.status, changes(result)) == (1, ([], []))
    assert result.err.count("ask for different things") == 2


def test_copied_row_that_says_both_yes_and_no(rows, apply):
    row = decide(rows, "yes", id="000123")
    assert changes(apply([row, row]))[1] == [PUSHKIN[1]]
    result = apply([row, {**row, "decision": "no"}])
    assert (result.status, changes(result)) == (1, ([], []))


def test_each_of_identical_embedded_fields_has_its_own_row(rows, apply):
    pick(rows, host="464")[1]["decision"] = "yes"
    assert changes(apply(rows))[1] == ["464 #0$12001#$aВыстрел$1700#1$aПушкин$bА. С."]


def test_duplicate_is_removed_once_only(rows, apply, tmp_path):
    assert decide(rows, "yes", code="RSP010")["fixed"] == "delete"
    once = apply(rows)
    assert changes(once) == (["701 #1$aПетров$bЕ. П."], [])
    twice = apply(rows, export=export(tmp_path, [once.out.strip()]))
    assert (twice.status, twice.data) == (1, once.data)


def test_delete_removes_a_name_but_never_the_title(rows, apply):
    decide(rows, "Удалить", id="000123")
    decide(rows, "delete", id="RU/6")
    result = apply(rows)
    assert (result.status, changes(result)) == (1, ([PUSHKIN[0]], []))


def test_name_typed_on_a_row_about_the_title_is_added(rows, apply):
    decide(rows, "700 #1$aЧехов$bА. П.", id="RU/6", tag="200")
    assert "200 1#$aЧайка$fА. П. Чехов\n700 #1$aЧехов$bА. П.\n" in apply(rows).out


def test_export_in_another_order(rows, apply, tmp_path):
    decide(rows, "yes", id="000123")
    decide(rows, "yes", code="RSP010")
    again = export(tmp_path, records()[::-1])
    result = apply(rows, export=again)
    assert result.out == again.read_text(encoding="utf-8").replace(*PUSHKIN)
    assert "has no id" in result.err


def test_id_of_two_records_changes_only_the_one_approved(run, apply, tmp_path):
    twice = export(tmp_path, [records()[0]] * 2)
    run("audit", twice, "-o", "twice.xlsx")
    rows = load(tmp_path / "twice.xlsx")
    sheet = [decide(rows, "yes", record="2")]
    first, second = apply(sheet, export=twice).out.split("\n\n")
    assert PUSHKIN[0] in first
    assert PUSHKIN[1] in second
    sheet[0]["record"] = "9"
    assert "Several records" in apply(sheet, export=twice).err


@pytest.mark.parametrize("spoilt", [123, 123.0, "123,00", "1,23E+02"])
def test_numbers_that_a_spreadsheet_rewrote(rows, apply, spoilt):
    decide(rows, "yes", id="000123").update(id=spoilt, record=1.0, tag=700)
    decide(rows, "yes", host="464").update(host=464.0)
    result = apply(rows)
    assert (result.status, len(changes(result)[1])) == (0, 3)


def test_sheet_of_several_files_applies_to_the_one_given(run, apply, tmp_path):
    other = export(tmp_path, records())
    run("audit", EXPORT, other, "-o", "both.xlsx")
    rows = load(tmp_path / "both.xlsx")
    decide(rows, "yes", file=str(other), id="000123")
    result = apply(rows)
    assert (result.status, changes(result)) == (0, ([], []))
    assert "About other files: 1" in result.err
    assert changes(apply(rows, export=other))[1] == [PUSHKIN[1]]


def test_moved_and_added_columns_a_title_above_and_further_sheets(rows, apply, tmp_path):
    decide(rows, "yes", id="000123")
    decide(rows, "yes", id="RU/3", code="PER002")
    header, first, *rest = [["мое", *row[::-1]] for row in table(rows)]
    header = [f" {name.upper()} " for name in header]
    parts = [["Проверка"], [], header, first], [["заметки"]], [header, [], *rest]
    assert changes(apply(save(tmp_path / "s.xlsx", *parts)))[1] == [PUSHKIN[1], TUKAY]


@pytest.mark.parametrize(
    ("encoding", "delimiter"),
    [("cp1251", ";"), ("cp866", ";"), ("utf-8", ","), ("utf-8-sig", ";"), ("utf-16", "\t")],
)
def test_csv_as_spreadsheets_save_it(run, apply, tmp_path, encoding, delimiter):
    run("audit", EXPORT, "--lang", "ru", "-o", "ru.xlsx")
    rows = load(tmp_path / "ru.xlsx")
    pick(rows, Идентификатор="RU/3", Код="PER002")[0]["Решение"] = "Да"
    result = apply(save_csv(tmp_path / "s.csv", table(rows), encoding, delimiter))
    assert (result.status, changes(result)[1]) == (0, [TUKAY])


def test_typed_field_gets_back_the_letters_that_its_code_page_lost(rows, apply, tmp_path):
    row = decide(rows, "yes", id="RU/3", code="PER002")
    row["fixed"] += "$f1886-1913"
    result = apply(save_csv(tmp_path / "s.csv", table(rows), "cp1251"))
    assert changes(result)[1] == [f"{TUKAY}$f1886-1913"]
    row["fixed"] += "$cшагыйрь һәм тәрҗемәче"
    result = apply(save_csv(tmp_path / "s.csv", table(rows), "cp1251"))
    assert (result.status, changes(result)[1]) == (1, [])
    assert "lost letters" in result.err


def test_our_own_csv_with_a_column_added(run, apply, tmp_path):
    path = export(tmp_path, [f"001 -7\n200 1#$a=Книга\n{PUSHKIN[0]}", records()[3]])
    text = run("audit", path, "--format", "csv").data.decode("utf-8-sig")
    header, *rows = csv.reader(text.splitlines())
    sheet = [[*header, "Решение"], *([*row, "+"] for row in rows)]
    assert "'-7" in sheet[1]
    result = apply(save_csv(tmp_path / "s.csv", sheet), export=path)
    assert (result.status, result.out.count("Петров"), result.out.count(PUSHKIN[1])) == (0, 1, 1)


def test_control_characters_come_back(run, apply, tmp_path):
    path = export(tmp_path, ["200 1#$aКнига\n700 #1$a\x98де \x9cГолль$bШ.А.$9_x0041_"])
    run("audit", path, "--select", "PER002", "-o", "made.xlsx")
    rows = load(tmp_path / "made.xlsx")
    decide(rows, "yes")["fixed"] += "$f1890-1970"
    assert "$a\x98де \x9cГолль$bШ. А.$9_x0041_$f1890-1970" in apply(rows, export=path).out


def test_letter_that_the_records_code_page_lacks(run, rows, apply, tmp_path):
    path = tmp_path / "old.mrc"
    run("convert", export(tmp_path, records()[:2]), "-o", path, "--to-encoding", "cp1251")
    sheet = [decide(rows, "700 #1$aПүшкин", id="000123"), decide(rows, "yes", code="TXT007")]
    result = apply(sheet, export=path)
    assert (result.status, result.data.count("Толстой".encode("cp1251"))) == (1, 1)
    assert "row 2: Record 1" in result.err
    assert "Пушкин".encode("cp1251") in result.data


def test_log_diff_and_standard_input(run, rows, tmp_path):
    decide(rows, "yes", id="000123")
    decide(rows, "700 #1$aЧехов$bА. П.", id="RU/6")
    sheet = save(tmp_path / "s.xlsx", table(rows))
    options = "--apply", sheet, "--diff", "--log", "log.jsonl"
    result = run("fix", "-", *options, stdin=EXPORT.read_bytes())
    assert f"- {PUSHKIN[0]}\n+ {PUSHKIN[1]}\n" in result.out
    log = map(json.loads, (tmp_path / "log.jsonl").read_bytes().splitlines())
    assert [(row["id"], row["fix"], row["before"], row["after"]) for row in log] == [
        ("000123", "approved", *PUSHKIN),
        ("RU/6", "typed", "", "700 #1$aЧехов$bА. П."),
    ]


def test_workers_give_the_same_result(run, apply, tmp_path):
    note = "300 ##$a" + "я" * 2000
    texts = [f"001 {n}\n200 1#$aКнига\n{note}\n{PUSHKIN[0]}" for n in range(400)]
    big = export(tmp_path, texts)
    run("audit", big, "-o", "big.xlsx")
    rows = load(tmp_path / "big.xlsx")[::7]
    decide(rows, "yes")
    result = apply(rows, "--jobs", "2", export=big)
    assert (result.status, result.out.count(PUSHKIN[1])) == (0, len(rows))
    assert result.data == apply(rows, "--jobs", "1", export=big).data


def test_refusals_write_nothing(run, rows, tmp_path):
    later = [{**rows[-1], "sheet_version": "v3-abc"}]
    undecided = [{key: value for key, value in rows[0].items() if key != "decision"}]
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "made.xlsx").read_bytes()[:900])
    cases = {
        save_csv(tmp_path / "later.csv", table(later)): "version 3",
        save(tmp_path / "undecided.xlsx", table(undecided)): "no column “decision”",
        save(tmp_path / "two.xlsx", table([{**rows[0], "Решение": "да"}])): "two columns",
        save_csv(tmp_path / "other.csv", [["a", "b"], [1, 2]]): "not a review sheet",
        "cut.xlsx": "cannot be read as a workbook",
        "missing.xlsx": "no such file",
    }
    for sheet, reason in cases.items():
        result = run("fix", EXPORT, "--apply", sheet, "-o", "out.txt")
        assert (result.status, reason in result.err) == (2, True), result.err
    assert run("fix", EXPORT, "--apply", "made.xlsx", "--unsafe", "-o", "out.txt").status == 2
    assert run("fix", EXPORT, "--apply", "made.xlsx", "-o", "made.xlsx").status == 2
    assert not (tmp_path / "out.txt").exists()


@pytest.mark.parametrize("name", ["findings-v1.xlsx", "findings-v1.csv"])
def test_sheet_of_version_1_still_applies(apply, name):
    result = apply(FIXTURES / name)
    assert result.status == 0
    assert changes(result)[1] == [PUSHKIN[1], "700 #1$aТолстой $bЛ. Н.$9местное", TUKAY]
    assert result.out.count("Петров") == 1


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is absent")
@pytest.mark.parametrize(
    "target", ["xlsx", "xls", "ods", "csv:Text - txt - csv (StarCalc):59,34,34"]
)
def test_through_libreoffice(run, apply, tmp_path, target):
    """Our own file is opened and saved there; 34 is its number for Windows-1251."""
    run("audit", EXPORT, "-o", "made.xlsx")

    def convert(name, format):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        options = "--headless", "--convert-to", format, "--outdir", "saved"
        subprocess.run(["soffice", profile, *options, name], cwd=tmp_path, check=True, timeout=300)

    convert("made.xlsx", "xlsx")
    rows = load(tmp_path / "saved" / "made.xlsx")
    decide(rows, "да", id="000123")
    decide(rows, "+", id="RU/3", code="PER002")
    save(tmp_path / "marked.xlsx", table(rows))
    convert("marked.xlsx", target)
    result = apply(tmp_path / "saved" / f"marked.{target.partition(':')[0]}")
    assert (result.status, changes(result)[1]) == (0, [PUSHKIN[1], TUKAY])
