"""What goes wrong on Windows alone. Most of these tests hold on any system."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import rusmarc

pytestmark = pytest.mark.windows
windows_only = pytest.mark.skipif(os.name != "nt", reason="needs Windows")
FAULTY = "200 1#$aКнига\n710 02$aРос. нац. б-ка\n702 #1$aЧехов$bА.П.\n".encode()


@pytest.fixture
def export(tmp_path):
    path = tmp_path / "выгрузка 1.txt"
    path.write_bytes(FAULTY)
    return path


@pytest.mark.parametrize("command", [["headings"], ["audit"], ["names"], ["fix", "-o", "-"]])
def test_dictionary_is_read_from_any_folder(run, export, command):
    assert "Российская национальная библиотека" in run(*command, export).out


def test_output_name_is_never_a_pattern(run, export):
    assert run("fix", export.name, "-o", "выгрузка [1].txt").status == 0
    assert export.read_bytes() == FAULTY
    assert "А. П." in run("headings", "выгрузка [1].txt", "--as-is").out


@pytest.mark.parametrize("text", ["Фонд $OS", "Фонд %OS%", "~", "*"])
def test_text_is_never_expanded(run, export, text):
    assert run("parse", text, "--format", "jsonl").rows[0]["text"] == text


@windows_only
def test_input_that_does_not_exist_as_written_is_a_pattern(run, export):
    (export.parent / "выгрузка [2].txt").write_bytes(FAULTY)
    files = [row["file"] for row in run("headings", "*.txt", "--main", "--format", "jsonl").rows]
    assert files == ["выгрузка 1.txt", "выгрузка [2].txt"]
    assert run("headings", "выгрузка [1].txt").status == 2


def test_redirected_help_is_utf_8(run):
    assert "Параметры" in run("fix", "--help", "--lang", "ru").out


@pytest.mark.parametrize("name", ["нет/такой?.iso", "я" * 300 + ".iso"], ids=["mark", "long"])
def test_system_refuses_in_russian(run, export, name):
    for result in (
        run("headings", name, "--lang", "ru"),
        run("fix", export, "-o", name, "--lang", "ru"),
    ):
        assert result.status == 2
        assert not any(map(str.isascii, filter(str.isalpha, result.err.split(".iso")[-1])))


def test_records_may_go_to_the_null_device(export):
    command = [sys.executable, "-m", "rusmarc", "fix", export, "-o", "-", "--to", "iso2709"]
    with Path(os.devnull).open("wb") as null:
        assert subprocess.run(command, stdout=null, stderr=subprocess.PIPE).returncode == 0


@windows_only
def test_input_held_open_is_left_with_no_backup(run, export):
    with export.open("rb"):
        result = run("fix", export, "--in-place")
    assert (result.status, "close it there" in result.err) == (2, True)
    assert (list(export.parent.iterdir()), export.read_bytes()) == ([export], FAULTY)


@windows_only
def test_log_held_open_stops_the_records_too(run, export):
    log = export.with_name("журнал.csv")
    with log.open("wb"):
        assert run("fix", export, "-o", "итог.txt", "--log", log).status == 2
    assert sorted(export.parent.iterdir()) == [export, log]


def test_workers_give_the_bytes_of_one_process(run, tmp_path):
    (record,) = rusmarc.read(FAULTY)
    rusmarc.write([record] * 6000, tmp_path / "много.iso", encoding="cp1251")
    one, two = (run("fix", "много.iso", "-o", "-", "--jobs", n).data for n in (1, 2))
    assert one == two
    assert one.count("А. П.".encode("cp1251")) == 6000
