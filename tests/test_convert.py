"""`rusmarc convert`, and the record output that it shares with `fix`."""

import gzip
import os
import signal
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from test_records_reading import EXPECTED, FIELDS, FORMATS, GOOD, declared, fields, iso

OLD_SPELLING = iso([*FIELDS, ("701", " 1\x1faѲедоровъ")])
MARC21 = iso([("001", "m"), ("245", "10\x1faTitle")])
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize(
    ("name", "opening"),
    [
        ("o.iso", b"00"),
        ("o.XML", b"<?xml"),
        ("o.json", b"[\n{"),
        ("o.jsonl", b"{"),
        ("o.txt", b"LDR"),
        ("o.mrc.gz", b"\x1f\x8b"),
    ],
)
def test_the_extension_picks_the_format(run, tmp_path, name, opening):
    assert run("convert", FORMATS / "ruslan.xml", FORMATS / "array.json", "-o", name).status == 0
    assert (tmp_path / name).read_bytes().startswith(opening)
    assert fields(tmp_path / name) == EXPECTED * 2


def test_dialects_gather_in_one_sound_collection(run, tmp_path):
    assert run("convert", *sorted(FORMATS.glob("*.xml")), "-o", "all.xml").status == 0
    root = ElementTree.parse(tmp_path / "all.xml").getroot()
    assert [record.tag for record in root] == ["{http://www.loc.gov/MARC21/slim}record"] * 14


def test_standard_input_to_standard_output(run):
    done = run("convert", "-", "-o", "-", "--to", "iso2709", stdin=gzip.compress(GOOD))
    assert (done.status, done.data) == (0, GOOD)


def test_workers_keep_the_order(run, tmp_path):
    data = b"".join(iso([("001", str(n)), ("200", "1 \x1fa" + "я" * 999)]) for n in range(700))
    assert run("convert", "-", "-o", "o.json", "--jobs", 2, stdin=data).status == 0
    assert run("convert", "o.json", "-o", "-", "--to", "iso2709", "--jobs", 2).data == data


def test_rejects_are_named_and_kept_unchanged(run, tmp_path):
    (tmp_path / "in.iso").write_bytes(OLD_SPELLING + GOOD + MARC21 + GOOD[:70])
    done = run("convert", "in.iso", "-o", "o.iso", "--to-encoding", "cp1251")
    assert done.status == 1
    assert "in.iso, record 1, byte 0, id r1: field 701 holds “Ѳ”" in done.err
    assert "record 4" in done.err and "MARC 21" in done.err and "o.iso.rejects" in done.err
    assert (tmp_path / "o.iso").read_bytes() == iso(encoding="cp1251")
    assert (tmp_path / "o.iso.rejects").read_bytes() == OLD_SPELLING + MARC21 + GOOD[:70]


def test_xml_rejects_are_a_readable_file(run, tmp_path):
    run("convert", "-", "-o", "in.xml", stdin=GOOD + OLD_SPELLING)
    assert run("convert", "in.xml", "-o", "o.iso", "--to-encoding", "cp866").status == 1
    assert len(ElementTree.parse(tmp_path / "o.iso.rejects").getroot()) == 1
    assert fields(tmp_path / "o.iso.rejects") == fields(OLD_SPELLING)


@pytest.mark.parametrize("name", ["o.iso", "o.xml", "o.txt"])
def test_naming_the_same_encoding_mends_a_false_declaration(run, tmp_path, name):
    false, true = (iso([declared(codes), *FIELDS]) for codes in ("0102", "50"))
    run("convert", "-", "-o", name, stdin=false + true + GOOD)
    assert fields(tmp_path / name) == fields(false + true + GOOD)
    done = run("convert", name, "--in-place", "--to-encoding", "utf-8")
    assert fields(tmp_path / name) == fields(true + true + GOOD)
    assert "100$a" not in done.err


def test_in_place_keeps_every_backup(run, tmp_path):
    old = iso([declared("0189"), *FIELDS], "cp1251")
    (tmp_path / "in.iso").write_bytes(old)
    for _ in range(2):
        assert run("convert", "in.iso", "--in-place", "--to-encoding", "utf-8").status == 0
    assert names(tmp_path) == ["in.iso", "in.iso.bak", "in.iso.bak2"]
    assert (tmp_path / "in.iso.bak").read_bytes() == old
    assert (tmp_path / "in.iso").read_bytes() == iso([declared("50"), *FIELDS])


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["in.iso"], "-o FILE"),
        (["in.iso", "-o", "in.iso"], "will not be overwritten"),
        (["in.iso", "-", "--in-place"], "no file on a disk"),
        (["in.iso", "-o", "old.xml", "--to-encoding", "klingon"], "klingon"),
        (["in.iso", "-o", "nowhere/o.iso"], "could not be written"),
        (["missing.iso", "-o", "old.xml"], "no such file"),
        ([".", "-o", "./"], "another folder"),
        (["-", "-o", "old.xml"], "MARC 21"),
        ([FORMATS / "irbis.txt", "-o", "old.xml"], "not RUSMARC"),
    ],
)
def test_a_run_that_can_do_nothing_changes_nothing(run, tmp_path, arguments, said):
    for name in ("in.iso", "old.xml"):
        (tmp_path / name).write_bytes(GOOD)
    done = run("convert", *arguments, stdin=MARC21)
    assert done.status == 2 and said in done.err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [GOOD] * 2


def test_irbis_text_stays_irbis_and_says_what_it_is(run, tmp_path):
    done = run("convert", FORMATS / "irbis.txt", "-o", "o.txt", "--to-encoding", "cp1251")
    assert "not RUSMARC" in done.err
    assert (tmp_path / "o.txt").read_text("cp1251") == (FORMATS / "irbis.txt").read_text("utf-8")


def start(folder, **options):
    (folder / "o.iso").write_bytes(b"earlier")
    command = [sys.executable, "-B", "-m", "rusmarc", "convert", "-", "-o", "o.iso", "--jobs", "2"]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=folder, **pipes, **options)


@posix
def test_an_interrupted_run_leaves_the_old_output(tmp_path):
    child = start(tmp_path)
    child.stdin.write(GOOD * 30_000)  # returns only once most of it has been read
    assert len(names(tmp_path)) == 2
    child.send_signal(signal.SIGTERM)
    assert b"Traceback" not in child.communicate()[1]
    assert child.returncode == 130
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


@posix
def test_a_full_disk_leaves_the_old_output(tmp_path):
    import resource

    child = start(
        tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))
    )
    assert b"o.iso" in child.communicate(GOOD * 99)[1]
    assert child.returncode == 2
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


def test_fix_keeps_foreign_authority_and_damaged_records_in_their_places(run, tmp_path):
    authority = iso([("200", " 1\x1faПушкин\x1fbА.С.")], leader=b"00000nx  a2200000   450 ")
    others = MARC21 + authority + b"00000" + GOOD[5:]
    faulty = iso([*FIELDS[:2], ("700", " 1\x1faПушкин \x1fbА. С.")])
    assert run("fix", "-", "-o", "o.iso", stdin=others + faulty + MARC21).status == 0
    assert (tmp_path / "o.iso").read_bytes() == others + GOOD + MARC21
