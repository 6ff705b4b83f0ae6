"""Files that are too large are refused at once, and a run ends cleanly however it is ended."""

import os
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest

import rusmarc

SAMPLE = Path(__file__).parents[1] / "fixtures" / "sample.txt"
posix = pytest.mark.skipif(os.name != "posix", reason="needs terminals and signals")


def workbook(path, cells):
    book = openpyxl.Workbook()
    for place, value in cells.items():
        book.active[place] = value
    book.save(path)


def with_text(path, old, new):
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name, data in parts.items():
            book.writestr(name, data.replace(old, new))


@pytest.mark.parametrize(("size", "said"), [(2**25, "200 times"), (2**21, "million characters")])
def test_workbook_with_a_huge_cell(run, tmp_path, size, said):
    workbook(tmp_path / "a.xlsx", {"A1": "HUGE"})
    with_text(tmp_path / "a.xlsx", b"HUGE", b"x" * size)
    for result in (
        run("parse", "--file", "a.xlsx"),
        run("fix", SAMPLE, "--apply", "a.xlsx", "--diff"),
    ):
        assert (result.status, said in result.err, "a.xlsx" in result.err) == (2, True, True)


@pytest.mark.parametrize("far", [["XFD1048576"], ["XFD1", "A900000"]])
def test_workbook_with_a_cell_far_away(run, tmp_path, far):
    workbook(tmp_path / "a.xlsx", dict.fromkeys(["A1", *far], "x"))
    result = run("parse", "--file", "a.xlsx")
    assert (result.status, "column 16384" in result.err) == (2, True)


def test_cells_keep_their_places(run, tmp_path):
    workbook(tmp_path / "a.xlsx", {"B3": "Чехов, А. П."})
    assert "holds no headings" in run("parse", "--file", "a.xlsx").err
    workbook(tmp_path / "a.xlsx", {"A3": "?!", "B4": "x"})
    assert "line 3" in run("parse", "--file", "a.xlsx").err


def test_csv_with_a_huge_cell(run, tmp_path):
    (tmp_path / "a.csv").write_bytes(b"decision,field,record\n" + b"x" * 2**21)
    result = run("fix", SAMPLE, "--apply", "a.csv", "--diff")
    assert (result.status, "row 2: a cell holds over" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "said"), [("#" * 2**21, "1 MB"), ("a = " + "[" * 9999, "TOML")], ids=["long", "deep"]
)
def test_settings_beyond_the_limits(tmp_path, text, said):
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    with pytest.raises(rusmarc.ConfigError, match=said):
        rusmarc.Settings.load(tmp_path / "a.toml")


@posix
@pytest.mark.parametrize(
    "command",
    [
        *(["headings", "--as-is", "--format", name] for name in ("text", "csv", "jsonl", "html")),
        *(["convert", "-o", "-", "--to", name] for name in ("lines", "json")),
        ["fix", "--diff", "--format", "csv"],
    ],
    ids=" ".join,
)
def test_no_escape_code_reaches_a_terminal(tmp_path, command):
    text = "001 \x1b[2J\x9b1m\n200 1#$aКнига\n700 #1$aЧехов\x1b]0;x\x07\x9b1m$bА.П.\n"
    (tmp_path / "in.txt").write_text(text, encoding="utf-8")
    ours, theirs = os.openpty()
    env = {**os.environ, "NO_COLOR": "1", "PYTHONIOENCODING": "utf-8"}
    arguments = [sys.executable, "-m", "rusmarc", *command, "in.txt"]
    seen = b""
    with subprocess.Popen(arguments, stdout=theirs, stderr=theirs, cwd=tmp_path, env=env):
        os.close(theirs)
        with suppress(OSError):
            while data := os.read(ours, 2**16):
                seen += data
    os.close(ours)
    assert "Чехов" in seen.decode()
    assert not {"\x1b", "\x07", "\x9b"} & set(seen.decode())


@posix
@pytest.mark.parametrize("name", ["SIGHUP", "SIGKILL"])
def test_workers_end_with_their_parent(tmp_path, name):
    arguments = [sys.executable, "-m", "rusmarc", "convert", "-", "-o", "out.txt", "--jobs", "2"]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(arguments, cwd=tmp_path, **pipes) as child:
        while not any(path.stat().st_size for path in tmp_path.iterdir()):
            child.stdin.write(("200 1#$a" + "Книга " * 900 + "\n700 #1$aЧехов\n\n").encode() * 50)
            time.sleep(0.01)
        child.send_signal(getattr(signal, name))
        # Standard error ends only when the workers, which share it, have ended too.
        child.communicate(timeout=60)
    assert name == "SIGKILL" or (child.returncode, list(tmp_path.iterdir())) == (130, [])
