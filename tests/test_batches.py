"""Runs over folders and nights."""

import codecs
import gzip
import io
import json
import os
import re
import sys
import zipfile
from concurrent.futures import process

import pytest
from catalogues import ROOT, SAMPLE, iso
from hypothesis import given, settings
from hypothesis import strategies as st
from irbis_base import own

import rusmarc

GOOD, UNSPACED = "700 #1$aПушкин$bА. С.", "700 #1$aПушкин$bА.С."
CAPITALS = "700 #1$aЧЕХОВ$bА. П."
CUT = iso(GOOD)[:40]
PADDED = "300 ##$a" + "я" * 4000
STORED = ROOT / "fixtures" / "batches"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links or pipes")


@pytest.fixture(autouse=True)
def inside(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def put(root, files):
    for name, data in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)
    return root


def tree(root):
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in root.rglob("*") if p.is_file()}


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def names(summary):
    return [file.file.replace(os.sep, "/") for file in summary.files]


@pytest.fixture
def folder(tmp_path):
    files = {"a.iso": iso(UNSPACED), "филиал/a.iso": iso(UNSPACED) + iso(GOOD, "001 r2")}
    return put(tmp_path / "in", files)


FIXED = {"a.iso": iso(GOOD), "филиал/a.iso": iso(GOOD) + iso(GOOD, "001 r2")}


@pytest.mark.parametrize("command", ["headings", "audit", "review", "names"])
def test_every_command_reads_a_folder(run, folder, tmp_path, command):
    done = run(command, "in", "--summary", "s.json", "--quiet")
    assert (done.status, done.err) == (0, "")
    summary = json.loads((tmp_path / "s.json").read_bytes())
    assert [file["records"] for file in summary["files"]] == [1, 2]


def test_a_folder_is_read_in_name_order(tmp_path):
    wanted = ["A.iso", "b/x", "b.iso", "c.zip/m.iso", "Я.iso.gz"]
    files = {"A.iso": iso(GOOD), "b/x": iso(GOOD), "b.iso": iso(GOOD), "read me.txt": b"Hello"}
    files |= {"c.zip": zipped({"m.iso": iso(GOOD)}), "Я.iso.gz": gzip.compress(iso(GOOD))}
    put(tmp_path / "in", files | {".git/old.iso": iso(GOOD)})
    summary = rusmarc.audit_files(["in", "in/b"])
    assert names(summary) == [f"in/{name}" for name in wanted]
    assert summary.status == 0 and "read me.txt" in summary.notes[0].en
    assert len(list(rusmarc.read("in"))) == 5


@pytest.mark.parametrize("output", ["out/deep/", "out\\deep\\"])
@pytest.mark.windows
def test_folder_in_folder_out(run, folder, tmp_path, output):
    assert run("fix", "in", "-o", output).status == 0
    assert tree(tmp_path / "out" / "deep") == FIXED


def test_a_log_may_lie_in_the_new_folder(folder, tmp_path):
    summary = rusmarc.fix_files(folder, "out/", log="out/log.csv", summary="out/summary.json")
    assert {tmp_path / path for path in summary.written} == {
        tmp_path / "out" / name for name in (*FIXED, "log.csv", "summary.json")
    }
    assert [file.output.as_posix() for file in summary.files] == [f"out/{name}" for name in FIXED]
    assert [file.counts["PER002"] for file in summary.files] == [1, 1]


def test_a_new_format_changes_names_and_none_is_used_twice(tmp_path):
    files = {"a.iso": iso(GOOD), "a.mrc": iso(CAPITALS), "b.iso.gz": gzip.compress(iso(GOOD))}
    put(tmp_path / "in", files)
    rusmarc.convert_files("in", "xml/", to="marcxml")
    assert set(tree(tmp_path / "xml")) == {"a.xml", "a.mrc.xml", "b.xml.gz"}
    rusmarc.convert_files("xml", "back/", to="iso2709")
    assert tree(tmp_path / "back")["a.mrc"] != tree(tmp_path / "back")["a.mrc.mrc"]
    assert sorted(r["700"]["a"] for r in rusmarc.read("back")) == ["Пушкин", "Пушкин", "ЧЕХОВ"]


def test_a_named_archive_is_unpacked_and_a_found_one_stays_whole(tmp_path):
    put(tmp_path / "in", {"z.zip": zipped({"../m.iso": iso(UNSPACED), "note": b"Hello"})})
    rusmarc.fix_files("in/z.zip", "one/")
    assert tree(tmp_path / "one") == {"m.iso": iso(GOOD)}
    rusmarc.fix_files("in", "two/")
    rusmarc.fix_files("in", in_place=True)
    for path in ("two/z.zip", "in/z.zip"):
        with zipfile.ZipFile(path) as archive:
            assert [archive.read(name) for name in archive.namelist()] == [iso(GOOD), b"Hello"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["in/a.iso", "in/филиал/a.iso", "-o", "out/"], "would both be written"),
        (["in", "-o", "in/"], "also an input"),
        (["in/a.iso", "-o", "in"], "also an input"),
        (["in", "-o", "out/", "--log", "out/a.iso", "--format", "csv"], "Two results"),
        (["in", "-o", "out/", "--log", "x.json", "--summary", "x.json"], "Two results"),
        (["in", "-o", "out/", "--summary", "in/a.iso"], "also an input"),
        (["in", "-o", "out/", "--log", "logs/"], "is a folder"),
        (["in", "--in-place", "--changed-only"], "would be lost"),
        (["-", "-o", "out/"], "no file on a disk"),
        (["in", "-o", "in/a.iso/"], "could not be written"),
    ],
)
def test_a_refused_run_changes_nothing(run, folder, tmp_path, arguments, said):
    before = tree(tmp_path)
    done = run("fix", *arguments, stdin=iso(GOOD))
    assert done.status == 2 and said in done.err
    assert tree(tmp_path) == before and not (tmp_path / "out").exists()


def test_outputs_may_not_land_among_the_inputs(tmp_path):
    put(tmp_path, {"in/in/a.iso": iso(GOOD)})
    with pytest.raises(rusmarc.ConfigError, match="among the inputs"):
        rusmarc.fix_files("in", "./")


BAD = {
    "empty": ("b.iso", b""),
    "empty xml": ("b.xml", b""),
    "foreign": ("b.mrc", b"%PDF-1.4"),
    "broken archive": ("b.zip", b"PK\x03\x04 and no more"),
    "archive of nothing sound": ("b.zip", zipped({"1.iso": b"", "2.iso": b""})),
    "broken half way": ("b.iso.gz", gzip.compress(iso(UNSPACED, PADDED) * 200)[:-8] + b"\1" * 8),
}


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("kind", BAD)
@pytest.mark.windows
def test_a_bad_file_stops_no_other_and_leaves_no_trace(folder, tmp_path, kind, jobs):
    name, data = BAD[kind]
    put(folder, {name: data})
    errors = []
    summary = rusmarc.fix_files("in", "out/", log="log.jsonl", on_error=errors.append, jobs=jobs)
    assert tree(tmp_path / "out") == FIXED
    assert summary.status == 1 and summary.counts["changed"] == 2 and summary.counts["written"] == 3
    assert errors and all(name in str(error) for error in errors)
    assert [file.error for file in summary.files if file.error] == [e.message for e in errors]
    assert len((tmp_path / "log.jsonl").read_bytes().splitlines()) == 2
    rusmarc.fix_files("in", in_place=True, jobs=jobs)
    assert {n: d for n, d in tree(folder).items() if ".bak" not in n} == FIXED | {name: data}


def test_a_file_that_cannot_be_converted_or_written_stops_no_other(folder, tmp_path):
    put(folder, {"b.txt": own("700: ^AПушкин^BА.С.").encode()})
    put(tmp_path / "out", {"филиал": b"a file where a folder is needed", "b.xml": b"old"})
    summary = rusmarc.convert_files("in", "out/", to="marcxml")
    assert [bool(file.error) for file in summary.files] == [False, True, True]
    assert set(tree(tmp_path / "out")) == {"a.xml", "b.xml", "филиал"}
    assert any("b.xml is from an earlier run" in note.en for note in summary.notes)


def test_with_no_sound_file_the_summary_still_tells(run, tmp_path):
    put(tmp_path, {"in/a.iso": b"", "in/b.iso": b""})
    done = run("fix", "in", "-o", "out/", "--summary", "s.json")
    assert done.status == 2 and done.err.count("is empty") == 2 and not (tmp_path / "out").exists()
    summary = json.loads((tmp_path / "s.json").read_bytes())
    assert (summary["status"], summary["failures"]) == (2, 2)
    (tmp_path / "none").mkdir()
    assert "no export in this folder" in run("fix", "none", "-o", "out/").err


@pytest.mark.windows
def test_a_stopped_run_changes_no_file(folder, tmp_path):
    def stop(file, done, size):
        if "филиал" in file:
            raise KeyboardInterrupt

    before = tree(tmp_path)
    for where in ({"in_place": True}, {"output": "out/"}):
        with pytest.raises(KeyboardInterrupt):
            rusmarc.fix_files("in", on_progress=stop, **where)
    assert tree(tmp_path) == before and not (tmp_path / "out").exists()


def test_a_file_delivered_anew_during_the_run_is_not_replaced(folder):
    def deliver(file, done, size):
        if "филиал" in file:
            put(folder, {"a.iso": iso(CAPITALS) * 2})

    summary = rusmarc.fix_files("in", in_place=True, on_progress=deliver, log="log.csv")
    assert ["a.iso, but they were not saved" in error.en for error in summary.errors] == [True]
    assert "changed during the run" in summary.files[0].error.en and summary.status == 1
    assert tree(folder)["a.iso"] == iso(CAPITALS) * 2
    assert tree(folder)["филиал/a.iso"] == FIXED["филиал/a.iso"]


@pytest.mark.windows
def test_in_place_on_two_nights(folder):
    put(folder, {"b.iso": iso(GOOD) + CUT, "clean.iso": iso(GOOD)})
    before = tree(folder)
    assert rusmarc.fix_files(folder, in_place=True).status == 1
    first = tree(folder)
    backups = {f"{name}.bak": data for name, data in before.items() if name != "clean.iso"}
    assert first == before | FIXED | backups | {"b.iso": iso(GOOD), "b.iso.rejects": CUT}
    for files in (folder, [*folder.iterdir(), folder / "a.iso"]):  # the second as `in/*` gives them
        assert rusmarc.fix_files(files, in_place=True).records == 5
        assert tree(folder) == first


@pytest.mark.parametrize("output", ["in/out/", "in/all.iso", "in/all.zip"])
def test_the_second_night_reads_what_the_first_did(folder, output):
    put(folder, {"b.iso": iso(GOOD) + CUT})
    if output.endswith(".zip"):
        (folder / "a.iso").rename(folder / "c.iso")
    nights = [
        rusmarc.fix_files("in", output, log=f"in/log{night}.txt", summary=f"in/{night}.json")
        for night in (1, 2)
    ]
    assert names(nights[0]) == names(nights[1]) and nights[1].records == 4
    assert not list(folder.rglob("*.bak"))


def test_an_export_named_as_the_output_is_not_lost(folder):
    rusmarc.fix_files("in", "in/a.iso")
    assert tree(folder)["a.iso.bak"] == iso(UNSPACED)


@pytest.mark.parametrize("language", ["en", "ru"])
def test_no_report_passes_for_an_export(tmp_path, language):
    put(tmp_path / "in", {"a.txt": SAMPLE.read_bytes()})
    options = {"settings": rusmarc.Settings(lang=language)}
    jobs = {
        "audit": lambda to, format: rusmarc.audit_files(SAMPLE, to, format=format, **options),
        "review": lambda to, format: rusmarc.review_files(SAMPLE, to, format=format, **options),
        "heads": lambda to, format: rusmarc.report_headings(SAMPLE, to, format=format, **options),
        "names": lambda to, format: rusmarc.report_names(SAMPLE, to, format=format, **options),
        "diff": lambda to, format: rusmarc.fix_files(SAMPLE, diff=to, format=format, **options),
        "log": lambda to, format: rusmarc.fix_files(
            SAMPLE, io.BytesIO(), log=to, format=format, **options
        ),
    }
    for name, job in jobs.items():
        for format in ("text", "csv", "jsonl", "html", "xlsx"):
            job(f"in/{name}-{format}.dat", format)
    rusmarc.Decisions("in/decided.jsonl").approve(*rusmarc.find_proposals(SAMPLE).proposals[:1])
    rusmarc.audit_files(SAMPLE, summary="in/summary.json")
    rusmarc.fix_files(own("700: ^AПушкин^BА.С.").encode(), "in/job.gbl")
    assert names(rusmarc.audit_files("in")) == ["in/a.txt"]


def test_no_export_passes_for_a_report(tmp_path):
    for format in ("json", "jsonl", "lines", "mrk", "marcxml"):
        rusmarc.convert_files(iso(GOOD), tmp_path / f"{format}.dat", to=format)
    line = (tmp_path / "jsonl.dat").read_bytes().strip()
    put(tmp_path, {"wrapped.json": b'{"version": 1, "records": [%b]}' % line})
    assert rusmarc.audit_files(".").records == 6


def test_the_authority_file_may_lie_among_the_exports(folder):
    put(folder, {"names.txt": (ROOT / "fixtures" / "sample-authorities.txt").read_bytes()})
    assert rusmarc.fix_files("in", "out/", authorities="in/names.txt").failures == 0


@posix
def test_links_and_pipes(folder, tmp_path):
    (folder / "0.iso").symlink_to("a.iso")
    (folder / "loop").symlink_to(".")
    (folder / "gone.iso").symlink_to("nowhere")
    (folder / "result").symlink_to(put(tmp_path / "out", {"old.iso": iso(GOOD)}))
    os.mkfifo(folder / "pipe.iso")
    summary = rusmarc.fix_files("in", "out/")
    assert names(summary) == ["in/a.iso", "in/gone.iso", "in/филиал/a.iso"]
    assert summary.failures == 1


def test_changed_only(folder, tmp_path):
    put(folder, {"clean.iso": iso(GOOD)})
    rusmarc.fix_files("in", "out/", changed_only=True)
    assert tree(tmp_path / "out") == {"a.iso": iso(GOOD), "филиал/a.iso": iso(GOOD)}
    put(folder, {"a.iso": iso(GOOD)})
    assert rusmarc.fix_files("in", "out/", changed_only=True).status == 0
    assert tree(tmp_path / "out")["a.iso"] == b""  # last night's changes are not loaded again


@pytest.mark.parametrize("name", ["a.xml", "a.json", "a.jsonl", "a.txt", "a.zip"])
def test_changed_only_in_other_formats(tmp_path, name):
    data = iso(GOOD) + iso(UNSPACED, "001 r2") + iso(GOOD, "001 r3") + iso(UNSPACED, "001 r4")
    put(tmp_path, {"in/1.iso": data, "in/2.iso": iso(GOOD)})
    rusmarc.convert_files("in", name)
    assert rusmarc.fix_files(name, f"new-{name}", changed_only=True).status == 0
    assert [record.id for record in rusmarc.read(f"new-{name}")] == ["r2", "r4"]


def findings(data, **options):
    output = io.BytesIO()
    rusmarc.audit_files(data, output, format="jsonl", **options)
    return output.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        bytes,
        lambda d: codecs.BOM_UTF8 + d,
        lambda d: d.decode().replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_baseline_matches_by_id_or_title_code_and_field(saved):
    def book(title, field):
        return (
            f"100 ##$a20200101d2020    u  y0rusy50      ca\n200 1#$a{title}\n{field}\n\n".encode()
        )

    known = saved(findings([iso(CAPITALS), book("Пьесы", CAPITALS)]))
    same = [book("Пьесы", CAPITALS), iso(GOOD, "001 r0") + iso(CAPITALS, "200 1#$aДругое")]
    assert rusmarc.audit_files(same, baseline=known).status == 0
    for new in (iso(CAPITALS, "001 r2"), iso(CAPITALS + "$4070"), book("Рассказы", CAPITALS)):
        assert "ЧЕХОВ" in findings(new, baseline=known).decode()


@pytest.mark.parametrize("text", [b'"file","record"\n', b"[1]\n", b'{"code": "PER002"}', iso(GOOD)])
def test_a_wrong_baseline_is_named(text):
    with pytest.raises(rusmarc.FileError, match="line 1"):
        rusmarc.audit_files(iso(GOOD), baseline=text)


def test_a_baseline_is_not_overwritten(run, folder, tmp_path):
    put(tmp_path, {"known.jsonl": b""})
    assert (
        "also an input" in run("audit", "in", "--baseline", "known.jsonl", "-o", "known.jsonl").err
    )


@pytest.mark.parametrize(
    ("data", "statuses"),
    [(iso(UNSPACED), [0, 0, 1, 0]), (iso(CAPITALS), [0, 1, 1, 0]), (iso(GOOD) + CUT, [1, 1, 1, 1])],
)
def test_fail_on(data, statuses):
    levels = ("error", "warning", "notice", "never")
    assert [rusmarc.audit_files(data, fail_on=level).status for level in levels] == statuses


def test_quiet_prints_errors_alone(run, folder):
    put(folder, {"b.iso": b"", "c.iso": iso(GOOD) + CUT, "note.txt": b"Hello"})
    lines = run("fix", "in", "-o", "out/", "--quiet").err.splitlines()
    assert len(lines) == 2 and "b.iso" in lines[0] and "c.iso" in lines[1]


def test_stored_summary_and_baseline(tmp_path):
    put(tmp_path, {"a.iso": iso(CAPITALS) + iso(UNSPACED, "001 r2") + CUT, "b.iso": b""})
    known = STORED / "baseline.jsonl"
    summary = rusmarc.audit_files(["a.iso", "b.iso"], baseline=known, summary="s.json")
    stored = json.loads((STORED / "summary-v1.json").read_bytes())
    assert json.loads((tmp_path / "s.json").read_bytes()) == stored
    assert summary.files[0].failed[0].position == 3 and "пуст" in summary.files[1].error.ru


@pytest.mark.parametrize("job", [rusmarc.audit_files, rusmarc.report_headings])
def test_the_page_accounts_for_each_file(folder, tmp_path, job):
    put(folder, {"b&c.iso": b""})
    job("in", "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "Files that could not be read: 1" in page and "b&amp;c.iso: the file is empty" in page
    assert re.findall(r'scope="row">.*?</th><td>(\d+)', page) == ["1", "0", "2"]


def test_the_page_does_not_call_known_faults_absent(tmp_path):
    rusmarc.audit_files(iso(CAPITALS), "page.html", baseline=STORED / "baseline.jsonl")
    assert "and its figures: 1." in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_small_files_share_one_set_of_workers(tmp_path, monkeypatch):
    pools = []

    class Counted(process.ProcessPoolExecutor):
        def __init__(self, *arguments, **options):
            pools.append(self)
            super().__init__(*arguments, **options)

    monkeypatch.setattr(process, "ProcessPoolExecutor", Counted)
    put(tmp_path / "in", {f"{n}.iso": iso(UNSPACED, PADDED, f"001 {n}") * 5 for n in range(40)})
    rusmarc.fix_files("in", "out/", jobs=2)
    assert len(pools) == 1
    wanted = {f"{n}.iso": iso(GOOD, PADDED, f"001 {n}") * 5 for n in range(40)}
    assert tree(tmp_path / "out") == wanted


@settings(max_examples=15)
@given(
    st.lists(
        st.lists(
            st.sampled_from([iso(GOOD), iso(UNSPACED), iso(UNSPACED, encoding="cp1251"), CUT])
        ),
        max_size=4,
    )
)
def test_a_folder_gives_what_its_files_give_one_by_one(tmp_path_factory, contents):
    root = tmp_path_factory.mktemp("night")
    put(root / "in", {f"{n}.iso": b"".join(c) for n, c in enumerate([[iso(GOOD)], *contents])})
    (root / "each").mkdir()
    for path in (root / "in").iterdir():
        try:
            rusmarc.fix_files(path, root / "each" / path.name)
        except rusmarc.FileError:
            continue
    rusmarc.fix_files(root / "in", f"{root}/all/")
    assert tree(root / "all") == tree(root / "each")


def test_a_fault_of_the_whole_file_is_known_whichever_record_is_first():
    declared = "100 ##$a20200101d2020    u  y0rusy0189    ca"
    first, second = (iso(GOOD, declared, f"001 r{n}") for n in (1, 2))
    known = findings(first + second)
    assert b"FMT032" in known and b"FMT032" not in findings(second + first, baseline=known)


def test_a_record_whose_fix_cannot_be_written_is_kept(tmp_path):
    xml = (
        '<record><leader>00000nam0 2200000 i 450 </leader><datafield tag="200" ind1="1" ind2=" ">'
        '<subfield code="a">Повести</subfield></datafield><datafield tag="700" ind1=" " ind2="1">'
        '<subfield code="a">Пушкин</subfield><subfield code="b">А.<i>С.</i></subfield>'
        "</datafield></record>"
    ).encode()
    summary = rusmarc.fix_files(put(tmp_path / "in", {"a.xml": xml}), "out/")
    assert tree(tmp_path / "out") == {"a.xml": xml}
    assert (summary.status, summary.counts["changed"]) == (1, 0)
