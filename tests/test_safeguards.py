"""Slips of the user's that must cost nothing, and must not pass in silence."""

import io
import json
import subprocess
import sys

import openpyxl
import pymarc
import pytest
from catalogues import SAMPLE, field, iso

import rusmarc

FAULTY = iso("700 #1$aЧехов$bА.П.")
TATAR = iso("700 #1$aӘхмәтов$bР.Г.")


def decide(path, decision):
    workbook = openpyxl.load_workbook(path)
    _, *rows = workbook.worksheets[0].iter_rows()
    for row in rows:
        row[0].value = decision
    workbook.save(path)


def test_fixes_of_rejected_records_are_neither_counted_nor_logged(run, tmp_path):
    options = ("-o", "out.mrc", "--to-encoding", "cp1251", "--log", "log.jsonl")
    result = run("fix", "-", *options, stdin=TATAR + FAULTY)
    assert "Records: 2. Changed: 1. Fixes made: 1. Written: 1." in result.err
    assert json.loads((tmp_path / "log.jsonl").read_bytes())["record"] == 2
    assert "earlier run" in run("fix", "-", "-o", "out.mrc", stdin=FAULTY).err


def test_run_that_writes_no_record_replaces_no_file(run, tmp_path):
    (tmp_path / "in.mrc").write_bytes(TATAR)
    assert run("convert", "in.mrc", "--in-place", "--to-encoding", "cp1251").status == 2
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("in.mrc", TATAR)]


@pytest.mark.parametrize(
    "command",
    [("audit", "out.iso"), ("headings", "out.xls"), ("fix", "out.xlsx"), ("convert", "out.csv")],
)
def test_extension_of_the_wrong_kind_is_refused(run, tmp_path, command):
    assert run(command[0], SAMPLE, "-o", command[1]).status == 2
    assert list(tmp_path.iterdir()) == []


def test_fix_keeps_the_format_under_the_inputs_own_extension(run, tmp_path):
    (tmp_path / "in.txt").write_bytes(FAULTY)
    run("fix", "in.txt", "-o", "out.txt")
    assert (tmp_path / "out.txt").read_bytes() == iso("700 #1$aЧехов$bА. П.")


def test_inputs_in_different_encodings_are_pointed_out(run, tmp_path):
    for page in ("cp1251", "utf-8"):
        (tmp_path / page).write_bytes(iso("700 #1$aЧехов", encoding=page))
    assert "--to-encoding" in run("convert", "cp1251", "utf-8", "-o", "out.mrc").err


def test_sheet_with_decisions_is_kept_when_a_new_one_takes_its_name(run, tmp_path):
    for _ in range(2):
        run("audit", SAMPLE, "-o", "review.xlsx")
    assert not (tmp_path / "review.xlsx.bak").exists()
    decide(tmp_path / "review.xlsx", "да")
    decided = (tmp_path / "review.xlsx").read_bytes()
    run("audit", SAMPLE, "-o", "review.xlsx")
    assert (tmp_path / "review.xlsx.bak").read_bytes() == decided


def test_names_sheet_keeps_a_variant_that_is_there_on_purpose(run, tmp_path):
    run("names", SAMPLE, "--variants", "-o", "names.xlsx")
    decide(tmp_path / "names.xlsx", "да")
    diff = run("fix", SAMPLE, "--apply", "names.xlsx", "--diff").out
    assert "Достоевкий" in diff
    assert "Пешков" not in diff
    assert "None" not in diff


def test_name_cannot_be_typed_over_with_another_kind_of_field(run, tmp_path):
    (tmp_path / "in.mrc").write_bytes(FAULTY)
    run("audit", "in.mrc", "-o", "review.xlsx")
    decide(tmp_path / "review.xlsx", "200 1#$aЧто-то")
    result = run("fix", "in.mrc", "--apply", "review.xlsx", "-o", "-")
    assert (result.status, result.data) == (1, FAULTY)


@pytest.mark.parametrize("options", [["--select", "AUT"], ["--select", "PER", "--ignore", "PER"]])
def test_audit_with_no_rule_is_no_clean_result(run, options):
    assert run("audit", SAMPLE, *options).status == 2


@pytest.mark.parametrize(
    "arguments",
    [
        ["fxi"],
        ["audit"],
        ["audit", "x", "-o"],
        ["rules", "A", "B"],
        ["audit", "x", "-j", "0"],
        ["fix", SAMPLE, "-o", "no/x.iso"],
    ],
    ids=lambda arguments: " ".join(map(str, arguments[-2:])),
)
def test_errors_are_in_the_configured_language(run, tmp_path, arguments):
    (tmp_path / "rusmarc.toml").write_text('lang = "ru"', encoding="utf-8")
    result = run(*arguments)
    assert result.status == 2
    assert not {"such", "argument", "Missing", "range", "Try"} & set(
        result.err.replace(".", "").split()
    )


def test_common_options_are_taken_by_every_command(run):
    assert run("--lang", "ru", "rules", "--standard", "gost-2000", "--jobs", "1").status == 0


def test_wrong_from_is_named(run):
    assert "iso2709" in run("headings", "-", "--from", "json", stdin=FAULTY).err


@pytest.mark.parametrize("function", [rusmarc.headings, rusmarc.audit, rusmarc.fix])
def test_library_refuses_marc21_that_pymarc_read(function):
    plain = pymarc.Record(fields=[field("245 10$aTitle"), field("700 1#$aTwain, Mark$d1835-1910")])
    with pytest.raises(rusmarc.Marc21Error):
        function(plain)


def test_plain_pymarc_record_is_written_with_its_true_character_set():
    general = "100 ##$a20240101d2024    u  y0rusy0189    ca"
    stream = io.BytesIO()
    rusmarc.write([pymarc.Record(fields=[field(general), field("200 1#$aПовести")])], stream)
    assert b"y0rusy50      ca" in stream.getvalue()


def test_wrong_character_set_is_listed_once_a_file_unless_asked_for(run):
    data = iso("100 ##$a20240101d2024    u  y0rusy0189    ca", "700 #1$aЧехов") * 3
    result = run("audit", "-", "--format", "jsonl", stdin=data)
    assert [(row["record"], row["code"]) for row in result.rows] == [(1, "FMT032")]
    assert "--select FMT032 lists them all" in result.err
    assert len(run("audit", "-", "--select", "FMT032", stdin=data).out.splitlines()) == 3


def test_nothing_is_asked_that_an_irbis_field_has_no_place_for(run):
    text = "#200: ^AПовести\n#700: ^AФиларет (Дроздов)^1младший^Cепископ^BА.С.\n*****\n"
    found = {
        row["code"]: row["fix"] for row in run("audit", "-", "--format", "jsonl", stdin=text).rows
    }
    assert found == {"PER002": "safe"}
    result = run("fix", "-", "--unsafe", "-o", "-", stdin=text)
    assert (result.status, result.out) == (0, text.replace("А.С.", "А. С."))


def test_sheet_made_with_an_authority_file_applies_without_it(run, tmp_path):
    (tmp_path / "in.mrc").write_bytes(iso("702 #1$aПешков$bА. М.$4340"))
    known = SAMPLE.with_name("sample-authorities.txt")
    run("audit", "in.mrc", "--authority", known, "-o", "links.xlsx")
    decide(tmp_path / "links.xlsx", "да")
    (fixed,) = rusmarc.read(run("fix", "in.mrc", "--apply", "links.xlsx", "-o", "-").data)
    assert (fixed["702"]["a"], fixed["702"]["3"], fixed["702"]["4"]) == (
        "Горький",
        "RU\\DEMO\\3",
        "340",
    )


RECORDS_LEFT = """
import atexit, gc, pymarc, rusmarc.cli
gc.disable()
atexit.register(lambda: print(sum(isinstance(o, pymarc.Record) for o in gc.get_objects())))
rusmarc.cli.main()
"""


@pytest.mark.parametrize("name", ["in.iso", "in.xml", "in.txt"])
@pytest.mark.parametrize("command", [["audit"], ["fix", "--to-encoding", "cp1251"]])
def test_refused_records_are_freed_without_the_collector(tmp_path, command, name):
    """The command runs the collector seldom, so memory would grow with what a cycle holds."""
    marc21 = pymarc.Record(fields=[field("245 10$aTitle")])
    rusmarc.write([*rusmarc.read(FAULTY + TATAR), marc21] * 50, tmp_path / name)
    arguments = [sys.executable, "-c", RECORDS_LEFT, *command, name, "-o", "out", "--lang", "en"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True)
    assert b"MARC 21" in done.stderr
    assert int(done.stdout) < 10
