"""The desk, through the routes that the page calls."""

import gzip
import io
import zipfile

import pytest
from catalogues import ROOT, SAMPLE, iso
from irbis_base import own
from served import served

import rusmarc
from rusmarc.jobs.desk.desk import Desk

EXPORT = ROOT / "fixtures" / "review" / "proposals-export.txt"
AUTHORITIES = ROOT / "fixtures" / "sample-authorities.txt"
IRBIS = (own("700: ^AПУШКИН^BА.С.") + own("700: ^AБунин^BИ. А.", key="K2")).encode("cp1251")
RECORDS = iso("700 #1$aПушкин$bА.С.", encoding="cp1251") + iso(
    "700 #1$aБунин$bИ. А.", encoding="cp1251"
)


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with served(tmp_path_factory.mktemp("Стол")) as server:
        yield server


@pytest.fixture
def server(running):
    """With no files and no decisions."""
    running.desk("DELETE", "files")
    (running.data / "decisions.jsonl").unlink(missing_ok=True)
    return running


def loaded(server, *paths):
    for path in paths:
        server.upload(path)
    state = server.work("read")
    assert not state["failure"]
    return state


def item(server, search, kind="proposals"):
    return server.desk("GET", kind, q=search)["items"][0]


def decide(server, answer, *items, kind="proposals", **more):
    keys = {"keys": [each["key"] for each in items]} if items else {}
    return server.desk("POST", f"{kind}/decide", {"answer": answer, **keys, **more})


def answers(server):
    items = server.desk("GET", "proposals", show="decided")["items"]
    return {each["heading"].split(",")[0]: each["decision"]["answer"] for each in items}


def downloads(server, what):
    state = server.work("result", {"what": what, "log": "csv"})
    assert not state["failure"]
    assert not any("uploads" in note for note in state["result"]["notes"])
    files = state["result"]["files"]
    return {file["name"]: server.call("GET", f"/desk/result/{file['id']}").data for file in files}


def test_the_lists_are_those_of_review(server, run):
    state = loaded(server, SAMPLE)
    want = run("review", SAMPLE, "--format", "jsonl").rows
    pages = [server.desk("GET", "proposals", offset=n, limit=5) for n in range(0, len(want), 5)]
    keys = ("field", "fixed", "heading", "fixed_heading", "codes", "count")
    got = [each for page in pages for each in page["items"]]
    assert [[each[k] for k in keys] for each in got] == [[row[k] for k in keys] for row in want]
    groups = server.desk("GET", "proposals/groups")["groups"]
    assert [group["title"] for group in groups] == list(dict.fromkeys(r["group"] for r in want))
    assert sum(group["open"] for group in groups) == state["left"]["proposals"]["open"] == len(want)
    catalogue = state["catalogue"]
    assert catalogue["records"] == len(list(rusmarc.read(SAMPLE)))
    assert catalogue["files"] == [{"name": "sample.txt", "records": catalogue["records"]}]
    assert 0 < catalogue["safe_rules"][0]["count"] <= catalogue["safe"]


def test_a_group_less_exceptions_a_typed_answer_and_undo(server):
    loaded(server, EXPORT)
    chekhov, gogol, pushkin = (item(server, word) for word in ("чехов пьесы", "Гоголь", "p4"))
    assert [book["title"] for book in chekhov["books"]] == ["Рассказы", "Пьесы"]
    assert server.desk("GET", "proposals/books", key=chekhov["key"])["books"] == chekhov["books"]
    decide(server, "no", gogol)
    reply = decide(server, "yes", group=chekhov["group"], **{"except": [pushkin["key"]]})
    approved = {"ЧЕХОВ": "yes", "ҖӘЛИЛ": "yes", "ТОЛСТОЙ": "yes", "ГОГОЛЬ": "no"}
    assert (reply["count"], answers(server)) == (3, approved)
    left = reply["state"]["left"]["proposals"]
    assert (left["approved"], left["refused"], left["open"]) == (3, 1, left["total"] - 4)
    assert left["open_fields"] == left["fields"] - 5

    def shown(text):
        return server.desk("POST", "proposals/preview", {"key": gogol["key"], "text": text})

    assert shown("Гоголь, Н.В. (1809-1852)")["heading"] == "Гоголь, Н. В. (1809—1852)."
    assert shown("700 #1$aГоголь$bН. В.$f1852-1809")["findings"]
    assert shown("???")["error"]
    bad = {"answer": "typed", "keys": [gogol["key"]], "text": "???"}
    assert server.call("POST", "/desk/proposals/decide", bad).status == 400
    assert answers(server) == approved
    (typed,) = decide(server, "typed", gogol, text="Гоголь, Н. В. (1809-1852)")["items"]
    assert typed["decision"]["field"] == "700 #1$aГоголь$bН. В.$f1809-1852"
    decide(server, "open", group=chekhov["group"])
    assert answers(server) == {}
    for earlier in (approved | {"ГОГОЛЬ": "typed"}, approved, {"ГОГОЛЬ": "no"}, {}):
        server.desk("POST", "undo")
        assert answers(server) == earlier
        assert len(rusmarc.Decisions(server.data / "decisions.jsonl")) == len(earlier)
    assert server.call("POST", "/desk/undo").status == 409


def test_approving_everything_is_fix_unsafe(server, run):
    loaded(server, SAMPLE)
    for group in server.desk("GET", "proposals/groups")["groups"]:
        assert bool(decide(server, "yes", group=group["id"])["count"]) == group["fixable"]
    assert (
        downloads(server, "all")["sample.fixed.txt"] == run("fix", SAMPLE, "--unsafe", "-o-").data
    )
    assert not server.desk("GET", "state")["result"]["stale"]
    assert server.desk("POST", "undo")["state"]["result"]["stale"]


@pytest.mark.windows
def test_what_the_command_decides_shows_at_once(server):
    loaded(server, EXPORT)
    proposals = rusmarc.find_proposals(EXPORT).proposals
    decisions = rusmarc.Decisions(server.data / "decisions.jsonl")
    decisions.refuse(next(p for p in proposals if "ЧЕХОВ" in p.field))
    assert answers(server) == {"ЧЕХОВ": "no"}
    assert server.call("GET", "/desk/decisions").data == decisions.path.read_bytes()


def test_undo_spares_what_the_command_has_decided_since(server):
    loaded(server, EXPORT)
    decide(server, "no", item(server, "Гоголь"))
    decide(server, "yes", group=item(server, "Чехов")["group"])
    proposals = rusmarc.find_proposals(EXPORT).proposals
    decisions = rusmarc.Decisions(server.data / "decisions.jsonl")
    decisions.refuse(next(p for p in proposals if "ЧЕХОВ" in p.field))
    decisions.approve(next(p for p in proposals if "ГОГОЛЬ" in p.field))
    assert server.desk("POST", "undo")["state"]["undo"] is None
    assert answers(server) == {"ЧЕХОВ": "no", "ГОГОЛЬ": "yes"}


def test_a_tab_that_is_behind_changes_and_downloads_nothing(server):
    loaded(server, EXPORT)
    seen = item(server, "Чехов")
    first = decide(server, "no", item(server, "Гоголь"))["step"]
    group = {"answer": "yes", "group": seen["group"]}
    group |= server.desk("POST", "proposals/count", group)
    assert downloads(server, "all")
    decide(server, "no", seen, stamp=seen["stamp"])
    for body in (group, {"answer": "yes", "keys": [seen["key"]], "stamp": seen["stamp"]}):
        assert "another tab" in server.call("POST", "/desk/proposals/decide", body).json["error"]
    assert server.call("POST", "/desk/undo", {"step": first}).status == 409
    assert server.call("GET", "/desk/result/0").status == 409
    assert answers(server) == {"ЧЕХОВ": "no", "ГОГОЛЬ": "no"}


def test_a_variant_is_not_approved_for_a_form_that_she_has_not_seen(server):
    def variant(*fields):
        server.desk("POST", "files", b"".join(map(iso, fields)), name="a.iso")
        server.work("read")
        server.work("names")
        return next(v for v in server.desk("GET", "variants")["items"] if "$g" not in v["field"])

    full = "700 #1$aЛесков$bН. С.$gНиколай Семенович"
    seen, now = variant("700 #1$aЛесков$bН. С.", full), variant(f"{full}$f1831-1895")
    assert (seen["key"], seen["fixed"]) == (now["key"], full) != (now["key"], now["fixed"])
    body = {"answer": "yes", "keys": [seen["key"]], "stamp": seen["stamp"]}
    assert server.call("POST", "/desk/variants/decide", body).status == 400


def test_both_authority_bases_of_irbis_are_used(server):
    for name, data in {
        "athra.txt": "#920: ATHRA\n#210: ^AГорький^BМ.^GМаксим\n#410: ^AПешков^BА. М.\n*****\n",
        "athrc.txt": "#920: ATHRC\n#210: ^AЛесной институт^CТомск\n#410: ^AЛесинститут\n*****\n",
        "books.txt": own("700: ^AПешков^BА. М.") + own("710: ^AЛесинститут", key="K2"),
    }.items():
        server.desk("POST", "files", data.encode(), name=name)
    assert len(server.work("read")["files"]) == 3
    proposed = {each["fixed_heading"] for each in server.desk("GET", "proposals")["items"]}
    assert proposed == {"Горький, Максим.", "Лесной институт (Томск)."}


def test_name_variants(server):
    fuller = iso("700 #1$aЛесков$bН. С.$gНиколай Семенович$f1831-1895")
    server.desk("POST", "files", fuller + iso("700 #1$aЛесков$bН. С."), name="a.iso")
    server.work("read")
    assert server.call("GET", "/desk/variants").status == 409
    assert server.work("names")["left"]["variants"]["open"] == 1
    variant = item(server, "СЕМЁНОВИЧ", "variants")
    assert variant["books"] == [
        {"file": "a.iso", "record": 2, "id": "r1", "title": "Заглавие книги"}
    ]
    assert server.desk("GET", "variants/books", key=variant["key"])["books"] == variant["books"]
    assert variant["fixed_heading"] == "Лесков, Николай Семенович (1831—1895)."
    state = decide(server, "yes", kind="variants", group=variant["group"])["state"]
    assert (state["left"]["variants"]["open"], state["variants_stale"]) == (0, False)
    assert downloads(server, "all")["a.fixed.iso"] == fuller * 2


@pytest.mark.parametrize("what", ["all", "changed"])
def test_each_of_several_exports_comes_back_as_the_command_writes_it(server, run, tmp_path, what):
    given = {
        "книги.iso": RECORDS,
        "irbis.txt": IRBIS,
        "s.txt.gz": gzip.compress(SAMPLE.read_bytes()),
    }
    for name, data in given.items():
        (tmp_path / name).write_bytes(data)
        server.upload(tmp_path / name)
    got = downloads(server, what)
    for name in given:
        run("fix", name, "-o", f"out-{name}", *["--changed-only"] * (what == "changed"))
        mine = got[name.replace(".", ".fixed." if what == "all" else ".changed.", 1)]
        unpacked = gzip.decompress if name.endswith(".gz") else bytes
        assert unpacked(mine) == unpacked((tmp_path / f"out-{name}").read_bytes())
    assert all(name.encode() in got["changes.csv"] for name in given)


@pytest.mark.windows
def test_an_archive_comes_back_as_one(server):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.write(AUTHORITIES, "authorities.txt")  # it does not make the whole archive one
        archive.writestr("in/a.iso", iso("700 #1$aПушкин$bА.С."))
    server.desk("POST", "files", data.getvalue(), name="all.zip")
    with zipfile.ZipFile(io.BytesIO(downloads(server, "all")["all.fixed.zip"])) as archive:
        assert archive.read("in/a.iso") == iso("700 #1$aПушкин$bА. С.")


def test_the_irbis_job_is_the_commands(server, run, tmp_path):
    (tmp_path / "irbis.txt").write_bytes(IRBIS)
    assert loaded(server, tmp_path / "irbis.txt")["catalogue"]["irbis"]
    proposal = item(server, "пушкин")
    assert proposal["stored"] == "#700: ^AПУШКИН^BА.С."
    decide(server, "typed", proposal, text="#700: ^AПушкин^BА. С.^F1799-1837")
    got = downloads(server, "job")
    run("fix", "irbis.txt", "-o", "job.gbl", "--decisions", server.data / "decisions.jsonl")
    assert list(got) == ["job.gbl", "job.undo.gbl", "changes.csv"]
    assert b"^F1799-1837" in got["job.gbl"]
    assert all(got[name] == (tmp_path / name).read_bytes() for name in list(got)[:2])


def test_what_cannot_be_read_is_shown_and_kept(server):
    sound = iso("700 #1$aБунин$bИ. А.")
    broken = sound[:30] + b"xx" + sound[32:40] + b"\x1d"
    server.desk("POST", "files", sound + broken + sound, name="a.iso")
    catalogue = server.work("read")["catalogue"]
    assert (catalogue["records"], catalogue["unread"]) == (2, 1)
    assert catalogue["errors"][0].startswith("a.iso, record 2")
    got = downloads(server, "all")
    assert (got["a.fixed.iso"], got["a.rejects.iso"]) == (sound * 2, broken)
    assert "RUSMARC" in server.work("result", {"what": "job"})["failure"]


def test_an_authority_file_is_told_by_itself(server):
    assert server.upload(AUTHORITIES)["files"][0]["role"] == "authority"
    assert server.call("POST", "/desk/read").status == 409
    assert len(loaded(server, SAMPLE, AUTHORITIES)["files"]) == len(server.copies) == 2
    assert server.desk("GET", "proposals", q="AUT0")["total"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (rusmarc.Decision("no", "700 #1$aA", None).to_line(), "a decisions file"),
        (b"%PDF-1.4 " + b"x" * 99, "PDF"),
        (b"PK\x05\x06" + bytes(18), "no export in this ZIP"),
        (b"00030nam  2200025   450 xx\x1e\x1d", "no record"),
    ],
)
def test_a_wrong_file_is_explained_and_not_kept(server, data, cause):
    reply = server.call("POST", "/desk/files", data, name="отчет.iso")
    assert reply.status == 400
    assert cause in reply.json["error"]
    assert "отчет.iso" in reply.json["error"]
    assert server.copies == []


@pytest.mark.windows
def test_work_can_be_stopped(server):
    server.desk("POST", "files", SAMPLE.read_bytes() * 2000, name="large.txt")
    server.desk("POST", "result", {"what": "all"})
    server.wait_for(lambda: server.desk("GET", "state")["work"]["fraction"])
    assert server.call("POST", "/desk/read").status == 409
    state = server.desk("POST", "stop")
    assert (state["work"], state["stopped"], state["result"]) == (None, True, None)
    assert len(server.copies) == 1


def test_many_cores_do_not_multiply_the_memory_unless_asked(tmp_path, monkeypatch):
    monkeypatch.setenv("RUSMARC_DATA", str(tmp_path))
    monkeypatch.setattr("os.cpu_count", lambda: 16)
    assert [Desk(options).reading["jobs"] for options in ({}, {"jobs": 6})] == [2, 6]


def test_bad_calls_change_nothing(server):
    loaded(server, EXPORT)
    for body in (
        b"[",
        b"[]",
        b'{"answer": "yes", "group": "", "q": "\\ud800"}',
        {"answer": "yes"},
        {"answer": "yes", "keys": "all"},
        {"answer": "yes", "keys": [item(server, "Чехов")["key"], "unknown"]},
        {"answer": ["yes"], "keys": []},
        {"answer": "typed", "keys": [], "text": "Чехов, А. П."},
    ):
        assert server.call("POST", "/desk/proposals/decide", body).status == 400, body
    assert server.call("GET", "/desk/proposals", offset="-1").status == 400
    for body in ({"standard": "x"}, {"lang": None}, {"abbreviations": ["x"]}, {"lang": ["ru"]}):
        assert server.call("PUT", "/desk/settings", body).status == 400, body
    assert answers(server) == {}


@pytest.mark.parametrize(
    "text", ["700 #1$aПушкин$bА. С.", "#700: ^AПушкин^BА. С.", "^AПушкин^BА. С.", "Пушкин, А. С."]
)
def test_the_box_turns_either_way(server, text):
    reply = server.desk("POST", "box", {"text": text})
    assert (reply["field"], reply["heading"]) == ("700 #1$aПушкин$bА. С.", "Пушкин, А. С.")
    assert (reply["findings"], reply["fixed"], reply["error"]) == ([], None, None)


def test_the_box_says_what_is_wrong(server):
    reply = server.desk("POST", "box", {"text": "700 #1$aПУШКИН$bА.С."})
    assert [finding["code"] for finding in reply["findings"]] == ["TXT008", "PER002"]
    assert reply["fixed"] == "700 #1$aПушкин$bА. С."
    for text in ("", "200 1#$aЗаглавие", "#200: ^AЗаглавие", "700 #1$", "^"):
        assert server.desk("POST", "box", {"text": text})["error"], text


@pytest.mark.windows
def test_a_killed_server_loses_no_decision_and_no_setting(tmp_path):
    chosen = {
        "lang": "ru",
        "standard": "gost-2000",
        "abbreviations": {"бф": "благотворительный фонд"},
    }
    with served(tmp_path) as server:
        assert loaded(server, EXPORT)["decisions"]["path"] == str(server.data / "decisions.jsonl")
        assert server.desk("PUT", "settings", chosen)["work"]["what"] == "reading"
        server.idle()
        assert "прописн" in server.desk("GET", "proposals/groups")["groups"][0]["title"].lower()
        decide(server, "yes", item(server, "Чехов"))
        server.process.kill()
    with served(tmp_path, "--lang", "en") as server:
        assert loaded(server, EXPORT)["settings"] == chosen | {"lang": "en"}
        assert answers(server) == {"ЧЕХОВ": "yes"}
        assert "Чехов".encode() in downloads(server, "all")["proposals-export.fixed.txt"]
    assert rusmarc.Settings.load(server.data / "rusmarc.toml").standard == "gost-2000"
