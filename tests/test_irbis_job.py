"""`fix -o job.gbl`, run in the tests' own interpreter."""

import csv
from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from irbis_base import load, own, run_job
from sheets import decide, save_csv, table

import rusmarc
from rusmarc.records.irbis.job import correction, job_file

PUSHKIN = "700: ^AПушкин^BА.С."
EDITOR = "702: ^4340 ред.^AПанков^BИ. П."


def made(folder, text, **options):
    """The summary of the job for this export, and the export as `fix` corrects it."""
    (folder / "in.txt").write_bytes(text.encode())
    rusmarc.fix_files(folder / "in.txt", folder / "out.txt", **options)
    summary = rusmarc.fix_files(folder / "in.txt", folder / "job.gbl", **options)
    return summary, load((folder / "out.txt").read_bytes().decode())


def ran(summary, base, undo=False):
    for path in summary.written:
        if path.suffix == ".gbl" and path.name.endswith(".undo.gbl") == undo:
            run_job(path.read_bytes(), base)
    return base


def check_round_trip(folder, text, **options):
    summary, fixed = made(folder, text, **options)
    assert summary.status == 0
    assert ran(summary, load(text)) == fixed != load(text)
    assert ran(summary, deepcopy(fixed)) == fixed  # a second run does no harm
    assert ran(summary, load(text), undo=True) == load(text)
    assert ran(summary, deepcopy(fixed), undo=True) == load(text)
    return summary, fixed


@pytest.mark.parametrize(
    ("fields", "tags"),
    [
        ([PUSHKIN, "701: ^AГоголь^BН.В.", "701: ^AЧехов^BА.П."], "700 701 701"),
        (
            [EDITOR, "702: ^4220 сост.^AЗверев^BА.", EDITOR, "702: ^4730 пер.^AИн^BА."],
            "702 702 702",
        ),
        (["702: ^4340 ред.^AПанков^BИ.П.", EDITOR], "702"),
        (["701: ^4730 пер.^AЛозинский^BМ.Л.", "701: ^AЧехов^BА. П.", EDITOR], "701 702 702"),
        ([PUSHKIN, *(f"701: ^A{name}^BА." for name in ("Ин", "Ан", "Он"))], "701 701 701 970"),
        (["710: ^AЛесной ин-т", "971: ^BНауч. конференция^D3^F2019^EТомск"], "710 971"),
        (["700: ^AПушкин^BА.С.^Rцена $5, 100% // (if v1 then/) \\"], "700"),
    ],
)
def test_job_gives_what_fix_gives_and_its_undo_the_export(tmp_path, fields, tags):
    text = own("700: ^AГоголь^BН. В.", key="K") + own(*fields, key="K$1")
    fixed = check_round_trip(tmp_path, text, unsafe=True)[1][1]
    names = sorted(tag for tag, values in fixed.items() for _ in values if tag[:2] in "70 71 97")
    assert names == tags.split()


def test_real_base(tmp_path, corpus):
    text = (corpus.parent / "samples" / "irbis-own.txt").read_bytes().decode()
    text = "".join(f"{one}*****\r\n" for one in text.split("*****\r\n") if "#903: " in one)
    summary, fixed = check_round_trip(tmp_path, text, unsafe=True)
    base = load(text)
    edits = [
        (at, tag, nth)
        for at, record in enumerate(base)
        for tag, values in record.items()
        for nth, value in enumerate(values)
        if value not in fixed[at].get(tag, ())
    ]
    assert len(edits) > 100
    for at, tag, nth in edits[::2]:
        base[at][tag][nth] += "^Pправка"
        fixed[at][tag][nth] = base[at][tag][nth]
    assert ran(summary, base) == fixed


@pytest.mark.parametrize(
    "fields", [[PUSHKIN], ["700: ^4730 пер.^AЛозинский^BМ. Л."], [EDITOR, EDITOR]]
)
def test_field_edited_meanwhile_is_left_alone(tmp_path, fields):
    text = own(*fields, "711: ^AЛесной ин-т")
    summary, _ = made(tmp_path, text, unsafe=True)
    base = load(text)
    base[0][fields[0][:3]][0] += "^F1900-"
    wanted = deepcopy(base)
    wanted[0]["711"] = ["^AЛесной институт"]
    assert ran(summary, base) == wanted


def test_name_is_not_removed_if_its_other_field_has_gone(tmp_path):
    text = own("700: ^AПанков^BИ. П.", "701: ^AПанков^BИ. П.")
    summary, fixed = made(tmp_path, text, unsafe=True)
    assert "701" not in fixed[0]
    base = load(own("701: ^AПанков^BИ. П."))
    assert ran(summary, deepcopy(base)) == base


def test_author_entered_meanwhile_is_not_added_again(tmp_path):
    title = "^AОчерки^FА. П. Чехов"
    summary, fixed = check_round_trip(tmp_path, own(title=title), unsafe=True)
    assert fixed[0]["700"] == ["^AЧехов^BА. П."]
    base = load(own("701: ^AЧехов^BА. П.", title=title))
    assert ran(summary, deepcopy(base)) == base


NAMES = st.sampled_from(["^AИн", "^AАн^BА.", "^AИн^Cx"])
FIELDS = st.tuples(st.sampled_from(["700", "701", "702"]), NAMES).map(": ".join)


@settings(max_examples=150)
@given(st.lists(st.tuples(FIELDS, st.none() | st.lists(FIELDS, max_size=2)), max_size=5))
def test_any_edit_and_its_undo(edits):
    text = own(*(field for field, _ in edits))
    (old,) = rusmarc.read(text.encode())
    new = old.edited(
        {
            at: [old.typed(None, field).entry for field in fields]
            for at, (_, fields) in enumerate(edits, 3)
            if fields is not None
        }
    )
    key, forward, undo, _ = correction(old.own_fields, new.entries(), new.exported_places)
    wanted = load(
        own(*(f for field, fields in edits for f in ([field] if fields is None else fields)))
    )
    base = run_job(job_file([(key, forward)], undo=False), load(text))
    assert base == wanted
    assert run_job(job_file([(key, undo)], undo=True), base) == load(text)


@pytest.mark.windows
def test_sheet_gives_a_job_with_a_new_field(run, tmp_path):
    text = own("700: ^AИльф^BИ.", title="^AТеленок^FИ. Ильф, Е. Петров")
    (tmp_path / "in.txt").write_bytes(text.encode())
    rows = run("audit", "in.txt", "--format", "jsonl").rows
    decide(rows, "#701: ^AПетров^BЕ.^U2", code="TTL001")
    sheet = save_csv(tmp_path / "sheet.csv", table(rows))
    assert check_round_trip(tmp_path, text, apply=sheet)[1][0]["701"] == ["^AПетров^BЕ.^U2"]


def test_what_a_job_cannot_carry_is_listed(run, tmp_path):
    reasons = {
        own(PUSHKIN, key=""): "no 903",
        own(PUSHKIN, key="к1"): "same 903",
        own(PUSHKIN, key="K$"): "“$”",
        own(PUSHKIN, key="K'2"): "apostrophe",
        own("700: ^AӘхмәтов^BТ.М.", key="K3"): "Ә",
        own("700: ^AД'Адамо^BП.Д.", "701: ^AЧехов^BА.П.", key="K4"): "apostrophe",
        own(PUSHKIN + "^R%1", key="K5"): "“%1”",
    }
    text = "".join(reasons) + own("700: ^AГоголь^BН. В.", key="К1")
    result = run("fix", "-", "-o", "job.gbl", stdin=text)
    assert (result.status, result.err.count("make by hand")) == (1, len(reasons))
    with (tmp_path / "job.by-hand.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert all(why in row["reason"] for why, row in zip(reasons.values(), rows, strict=True))
    assert (rows[0]["stored"], rows[0]["stored_fixed"]) == (f"#{PUSHKIN}", "#700: ^AПушкин^BА. С.")
    job = (tmp_path / "job.gbl").read_bytes()
    assert run_job(job, load(text)) == load(text.replace("^BА.П.", "^BА. П."))
    again = run("fix", "-", "-o", "job.gbl", stdin=own(PUSHKIN))
    assert (again.status, "earlier run" in again.err) == (0, True)


@pytest.mark.windows
def test_long_job_is_cut_into_numbered_files_whatever_the_workers(tmp_path):
    text = "".join(own(PUSHKIN, "300: " + "x" * 900, key=f"K{n}") for n in range(1200))
    summary, fixed = made(tmp_path, text, jobs=2)
    jobs = {path.name: path.read_bytes() for path in summary.written}
    assert sorted(jobs)[:2] == ["job.002.gbl", "job.002.undo.gbl"]
    assert max(map(len, jobs.values())) < 95_000
    assert all("has not been run in ИРБИС" in job.decode("cp1251")[:400] for job in jobs.values())
    assert b"job.002.gbl" in jobs["job.gbl"]
    assert ran(summary, load(text)) == fixed
    alone = rusmarc.fix_files(tmp_path / "in.txt", tmp_path / "job.gbl", jobs=1)
    assert {path.name: path.read_bytes() for path in alone.written} == jobs


@pytest.mark.parametrize(
    ("text", "options", "why"),
    [
        ("001 a\n200 1#$aСтихи\n700 #1$aПушкин$bА.С.\n", [], "no conversion table"),
        ("#200: 1 ^aСтихи\n#700:  1^aПушкин^bА.С.\n#903: K\n*****\n", [], "no conversion table"),
        (own(PUSHKIN), ["--to-encoding", "utf-8"], "cannot go with it"),
    ],
)
def test_refusals_write_nothing(run, tmp_path, text, options, why):
    result = run("fix", "-", "-o", "job.gbl", *options, stdin=text)
    assert (result.status, why in result.err, list(tmp_path.iterdir())) == (2, True, [])


def test_changed_records_without_an_id_are_counted(run):
    field = "200 1#$aСтихи\n700 #1$aПушкин$bА.С.\n\n"
    text = f"001 a\n{field}{field}200 1#$aБез имен\n"
    assert "1 of the 2 changed records have no id" in run("fix", "-", "-o", "-", stdin=text).err
    assert "no id" not in run("fix", "-", "-o", "-", stdin=own(PUSHKIN)).err
