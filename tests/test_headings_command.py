import csv
import io
import json
import os
import subprocess
import sys

import pytest
from catalogues import SAMPLE, iso
from fields import table

import rusmarc

PUSHKIN = iso("700 #1$aПушкин$bА.С.$gАлександр Сергеевич$f1799-1837", "702 #1$aЛотман$bЮ. М.$4340")


def test_text_is_one_line_a_heading(run):
    result = run("headings", "-", stdin=PUSHKIN)
    assert result.out.splitlines() == [
        "1\t700\tПушкин, Александр Сергеевич (1799—1837).",
        "1\t702\tЛотман, Ю. М., редактор.",
    ]
    assert (result.status, result.err) == (0, "Records: 1. Headings: 2.\n")


def test_json_lines_have_the_promised_keys(run, tmp_path):
    (tmp_path / "in.mrc").write_bytes(PUSHKIN)
    assert run("headings", "in.mrc", "--format", "jsonl").rows[1] == {
        "file": "in.mrc",
        "record": 1,
        "id": "r1",
        "tag": "702",
        "host": None,
        "kind": "person",
        "level": "secondary",
        "heading": "Лотман, Ю. М., редактор.",
        "roles": ["340"],
        "authority_id": None,
        "stored": None,
    }


@pytest.mark.parametrize("options", sorted({case["options"] for case in table("headings.tsv")}))
def test_command_prints_the_standards_examples(run, options):
    cases = [case for case in table("headings.tsv") if case["options"] == options]
    data = b"".join(iso(case["field"]) for case in cases)
    flags = [] if options == "-" else options.split()
    rows = run("headings", "-", "--format", "jsonl", *flags, stdin=data).rows
    assert [row["heading"] for row in rows] == [case["heading"] for case in cases]


def test_command_and_library_agree_on_real_exports(run, corpus):
    for name in ("irbis-theology.iso", "ruslan-tatar.mrc", "nlr-cp1251.iso"):
        rows = run("headings", corpus / name, "--embedded", "--subjects", "--format", "jsonl").rows
        records = rusmarc.read(corpus / name)
        wanted = [
            str(h) for r in records for h in rusmarc.headings(r, embedded=True, subjects=True)
        ]
        assert [row["heading"] for row in rows] == wanted


def test_nameless_fields_are_counted(run):
    result = run("headings", "-", stdin=iso("702 #1$4730", "700 #1$aБунин"))
    assert result.out.count("\n") == 1
    assert "lack of $a: 1" in result.err


@pytest.mark.parametrize(("language", "mark"), [("en", ","), ("ru", ";")])
def test_csv_opens_in_excel_and_runs_no_formula(run, tmp_path, language, mark):
    run("headings", "-", "-o", "out.csv", "--lang", language, stdin=iso("712 02$a=1+2 Клуб"))
    data = (tmp_path / "out.csv").read_bytes()
    (row,) = csv.DictReader(io.StringIO(data.decode("utf-8-sig")), delimiter=mark)
    assert data.startswith(b"\xef\xbb\xbf")
    assert row["heading"] == "'=1+2 Клуб."


def test_record_text_steers_no_terminal_and_breaks_no_row(run):
    data = iso("001 a\x1b[2J\u2028b", "700 #1$aБунин$bИ.А.")
    assert "\x1b" not in run("audit", "-", stdin=data).out
    (line,) = run("headings", "-", "--format", "jsonl", stdin=data).out.splitlines()
    assert json.loads(line)["id"] == "a\x1b[2J\u2028b"


def test_settings_override_the_style_and_options_override_settings(run, tmp_path):
    settings = 'names = "initials"\n[style]\nbetween_dates = "–"\nroles = false\n'
    (tmp_path / "rusmarc.toml").write_text(settings, encoding="utf-8-sig")
    assert (
        run("headings", "-", stdin=PUSHKIN).out
        == "1\t700\tПушкин, А. С. (1799–1837).\n1\t702\tЛотман, Ю. М.\n"
    )
    assert "Александр" in run("headings", "-", "--names", "full", stdin=PUSHKIN).out


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ('standart = "gost-2000"', "standard"),
        ('standard = "gost-1984"', "gost-2023"),
        ('[style]\nbetween_date = "-"', "between_dates"),
        ('[style]\nroles = "no"', "style.roles"),
        ('select = "TXT"', "list"),
        ("standard = gost", "TOML"),
    ],
)
def test_bad_setting_is_named_with_its_file(run, tmp_path, settings, named):
    (tmp_path / "rusmarc.toml").write_text(settings, encoding="utf-8")
    result = run("headings", SAMPLE)
    assert (result.status, result.out) == (2, "")
    assert "rusmarc.toml" in result.err
    assert named in result.err


def test_missing_file_is_status_2_and_one_among_others_is_1(run):
    assert run("headings", "nothing.mrc").status == 2
    result = run("headings", "nothing.mrc", SAMPLE)
    assert (result.status, "nothing.mrc" in result.err, "Толстой" in result.out) == (1, True, True)


@pytest.mark.parametrize(
    "command", ["headings", "audit", "fix", "convert", "parse", "names", "rules"]
)
def test_help_has_examples_in_both_languages(run, command):
    assert f"Examples:\n    rusmarc {command}" in run(command, "--help").out
    assert "Примеры:" in run(command, "--help", env={"LC_ALL": "ru_RU.UTF-8"}).out


def test_version_and_usage_error(run):
    assert run("--version").out == f"rusmarc {rusmarc.__version__}\n"
    result = run("headings", SAMPLE, "--mian")
    assert (result.status, "--main" in result.err) == (2, True)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Enough blocks for the workers to start."""
    path = tmp_path_factory.mktemp("large") / "large.mrc"
    note = "330 ##$a" + "я" * 600
    path.write_bytes(
        b"".join(
            iso(f"001 {n}", note, f"700 #1$aИванов$bА.А.$f{n % 900 + 1000}-") for n in range(1500)
        )
    )
    return path


SPAWNED = "import multiprocessing as m, rusmarc.cli as c; m.set_start_method('spawn'); c.main()"


@pytest.mark.parametrize(
    "command",
    [
        ["headings", "--format", "jsonl"],
        ["audit"],
        ["fix", "--unsafe", "-o", "-"],
        ["fix", "--diff"],
        ["convert", "--to", "marcxml", "-o", "-"],
        ["names"],
    ],
    ids=" ".join,
)
def test_spawned_workers_give_what_one_process_gives(run, large, command):
    alone = run(*command, large, "--jobs", "1", "--lang", "en")
    arguments = [sys.executable, "-c", SPAWNED, *command, large, "--jobs", "2", "--lang", "en"]
    spawned = subprocess.run(arguments, capture_output=True)
    assert alone.data
    assert spawned.stdout == alone.data
    assert spawned.stderr.decode() == alone.err.replace("\n", os.linesep)


DYING = """
import multiprocessing, os, rusmarc.jobs.workers, rusmarc.cli
multiprocessing.set_start_method("fork")
rusmarc.jobs.workers._readable = lambda *_: os._exit(9)
rusmarc.cli.main()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only forked workers inherit the sabotage")
def test_dead_worker_leaves_the_old_output_and_no_stray_file(large, tmp_path):
    (tmp_path / "out.mrc").write_bytes(b"earlier")
    arguments = [
        sys.executable,
        "-c",
        DYING,
        "fix",
        large,
        "-o",
        "out.mrc",
        "-j",
        "2",
        "--lang",
        "en",
    ]
    done = subprocess.run(arguments, capture_output=True, cwd=tmp_path)
    assert (done.returncode, b"worker process died" in done.stderr) == (2, True)
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("out.mrc", b"earlier")]


def test_closed_pipe_is_quiet(large):
    arguments = [sys.executable, "-m", "rusmarc", "audit", large, "--format", "jsonl"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        child.stdout.close()
        assert child.stderr.read() == b""


def on_terminal(*arguments, **environment):
    """All that the command shows when both its outputs are a terminal."""
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", "PYTHONUTF8": "1", **environment}
    child = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=theirs, stderr=theirs, env=env
    )
    os.close(theirs)
    shown = b""
    try:
        while chunk := os.read(ours, 65536):
            shown += chunk
    except OSError:
        pass  # Linux ends a terminal's output so
    child.wait()
    os.close(ours)
    return shown.decode()


@pytest.mark.parametrize("command", [["audit"], ["fix", "--diff"]])
def test_terminal_gets_colour_unless_no_color_is_set(command):
    assert "\x1b[3" in on_terminal("-m", "rusmarc", *command, SAMPLE)
    assert "\x1b" not in on_terminal("-m", "rusmarc", *command, SAMPLE, NO_COLOR="1")


def test_terminal_gets_a_progress_bar(large, tmp_path):
    eager = "import rusmarc.cli as c; c.console._SECONDS_BETWEEN_FRAMES = 0; c.main()"
    assert "100%" in on_terminal("-c", eager, "headings", large, "-o", tmp_path / "out.txt")
