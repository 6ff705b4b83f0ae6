"""The routes for other programs: they answer as the command does, and as they are described."""

import base64
import gzip
import json
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from catalogues import ROOT, SAMPLE, iso
from irbis_base import own
from served import served

import rusmarc

UNSPACED = iso("700 #1$aПушкин$bА.С.")
CAPITALS = iso("700 #1$aЧЕХОВ$bА. П.")
DAMAGED = UNSPACED + UNSPACED[:30] + b"xx" + UNSPACED[32:40] + b"\x1d" + CAPITALS
HEADINGS = "Пушкин, Александр Сергеевич (1799—1837)\n???\nРоссийская академия наук\n"
IRBIS = own("700: ^AПушкин^BА.С.").encode("cp1251")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("routes")) as running:
        yield running


def post(server, route, body, **query):
    reply = server.call("POST", f"/api/{route}", body, **query)
    assert reply.status == 200, reply.data.decode()
    return reply.json


def flags(query):
    named = {f"--{key.replace('_', '-')}": value for key, value in query.items()}
    return [flag if value == "true" else f"{flag}={value}" for flag, value in named.items()]


@pytest.mark.parametrize(
    ("route", "query"),
    [
        ("headings", {}),
        ("headings", {"standard": "gost-2000", "names": "initials", "main": "true"}),
        ("headings", {"as_is": "true", "embedded": "true", "subjects": "true", "from": "lines"}),
        ("audit", {"lang": "ru"}),
        ("audit", {"select": "PER,TXT", "ignore": "PER002", "dialect": "unimarc"}),
    ],
)
def test_rows_are_the_commands(server, run, route, query):
    want = run(route, "-", "--format", "jsonl", *flags(query), stdin=SAMPLE.read_bytes()).rows
    assert want
    assert post(server, route, SAMPLE.read_bytes(), **query)["rows"] == want


@pytest.mark.parametrize("query", [{}, {"unsafe": "true"}, {"to": "marcxml"}])
@pytest.mark.parametrize("body", [SAMPLE.read_bytes(), DAMAGED], ids=["sample", "damaged"])
def test_fix_gives_the_commands_bytes_and_log(server, run, tmp_path, body, query):
    want = run("fix", "-", "-o", "-", "--log", "log.jsonl", *flags(query), stdin=body).data
    log = (tmp_path / "log.jsonl").read_bytes().splitlines()
    reply = post(server, "fix", body, **query)
    assert base64.b64decode(reply["data"]) == want
    assert reply["rows"] == list(map(json.loads, log))


@pytest.mark.windows
def test_fix_keeps_the_format_and_the_code_page(server):
    assert base64.b64decode(post(server, "fix", IRBIS)["data"]) == IRBIS.replace(
        b".\xd1", b". \xd1"
    )
    assert base64.b64decode(post(server, "fix", CAPITALS, unsafe="false")["data"]) == CAPITALS


def test_parse_gives_a_row_for_each_line(server, run):
    want = run("parse", "--file", "-", "--format", "jsonl", stdin=HEADINGS).rows
    assert post(server, "parse", HEADINGS.encode())["rows"] == want
    assert [bool(row["field"]) for row in want] == [True, False, True]


def test_a_record_that_cannot_be_read_is_listed(server):
    reply = post(server, "headings", DAMAGED)
    (error,) = reply["errors"]
    assert (error["record"], error["offset"]) == (2, len(UNSPACED))
    assert [row["record"] for row in reply["rows"]] == [1, 3]


@pytest.mark.parametrize(
    ("route", "body", "query", "cause"),
    [
        ("audit", b"", {}, "empty"),
        ("audit", b"%PDF-1.4 " + b"x" * 99, {}, "PDF"),
        ("audit", b"", {"lang": "ru"}, "пуст"),
        ("audit", UNSPACED, {"unsafe": "true"}, "not an option"),
        ("fix", UNSPACED, {"unsafe": "yes"}, "true, false"),
        ("fix", UNSPACED, {"select": "XYZ"}, "XYZ"),
        ("fix", UNSPACED, {"encoding": "no-such"}, "no-such"),
        ("fix", UNSPACED, {"to_encoding": "\0"}, ""),
        ("parse", UNSPACED, {}, "not a list"),
        ("parse", gzip.compress(b"x", mtime=0), {}, "plain text"),
    ],
)
def test_a_bad_request_is_told_why(server, route, body, query, cause):
    reply = server.call("POST", f"/api/{route}", body, **query)
    assert reply.status == 400
    assert cause in reply.json["error"]


def test_callers_at_once_get_their_own_answers(server):
    data = SAMPLE.read_bytes()
    calls = [
        (route, {"standard": standard, "lang": lang})
        for route in ("headings", "audit", "fix")
        for standard in ("gost-2023", "gost-2000")
        for lang in ("ru", "en")
    ]
    with closing(server.connect()) as stalled, ThreadPoolExecutor(6) as pool:
        headers = {"Authorization": f"Bearer {server.token}", "Content-Length": "999"}
        stalled.request("POST", "/api/audit", b"0", headers)
        together = list(pool.map(lambda call: post(server, call[0], data, **call[1]), calls))
    assert together == [post(server, route, data, **query) for route, query in calls]


def test_the_routes_follow_the_servers_options_and_later_decisions(tmp_path):
    authorities = ROOT / "fixtures" / "sample-authorities.txt"
    with served(tmp_path, "--decisions", "d.jsonl", "--authority", authorities) as server:
        assert any(
            r["code"][:3] == "AUT" for r in post(server, "audit", SAMPLE.read_bytes())["rows"]
        )
        record = iso("700 #1$aЛЕСКОВ$bН. С.")
        assert post(server, "fix", record)["rows"] == []
        rusmarc.Decisions(tmp_path / "d.jsonl").approve(*rusmarc.find_proposals(record).proposals)
        assert post(server, "fix", record)["rows"][0]["after"] == "700 #1$aЛесков$bН. С."


def test_the_description_is_true(server):
    # The Windows download's Python has no validator.
    validate_description = pytest.importorskip("openapi_spec_validator").validate
    from jsonschema import validate

    described = server.call("GET", "/api/openapi.json").json
    validate_description(described)
    assert list(described["paths"]) == [f"/api/{n}" for n in ("headings", "audit", "fix", "parse")]
    free = {"encoding": "utf-8", "to_encoding": "utf-8", "select": "PER", "ignore": "PER"}

    def check(path, status, body, headers=None, **query):
        reply = server.call("POST", path, body, headers, **query)
        assert reply.status == status, (query, reply.data.decode())
        response = described["paths"][path]["post"]["responses"][str(status)]
        schema = response["content"][reply.headers["Content-Type"]]["schema"]
        validate(reply.json, {**schema, "components": described["components"]})
        if status == 200:
            assert reply.json.keys() == schema["properties"].keys()
            keys = schema["properties"]["rows"]["items"]["properties"].keys()
            assert all(row.keys() == keys for row in reply.json["rows"])

    for path, methods in described["paths"].items():
        is_list = path == "/api/parse"
        for body in [HEADINGS.encode()] if is_list else [SAMPLE.read_bytes(), IRBIS, DAMAGED]:
            check(path, 200, body)
        for parameter in methods["post"]["parameters"]:
            name, schema = parameter["name"], parameter["schema"]
            value = "iso2709" if name == "from" else schema.get("enum", [free.get(name, "true")])[0]
            check(path, 200, body, **{name: value})
        check(path, 400, b"")
        check(path, 401, body, {"Authorization": None})
        check(path, 403, body, {"Origin": "null"})
        check(path, 413, None, {"Content-Length": str(2**40)})


@pytest.mark.parametrize(("language", "program"), [("bash", "curl"), ("perl", "perl")])
def test_the_manuals_examples_print_what_it_shows(server, tmp_path, language, program):
    if not (shutil.which(language) and shutil.which(program)):
        pytest.skip(f"{program} is not installed")
    manual = (ROOT / "docs" / "http.md").read_text(encoding="utf-8")
    examples = re.findall(rf"(?ms)^```{language}\n(.*?)^```\n+```text\n(.*?)^```", manual)
    assert len(examples) == manual.count(f"```{language}\n") > 0
    (tmp_path / "record.iso").write_bytes(UNSPACED)
    env = {"PATH": os.environ["PATH"], "RUSMARC_TOKEN": server.token}
    for code, shown in examples:
        script = tmp_path / "example"
        script.write_text(code.replace(":7080", f":{server.port}"), encoding="utf-8")
        done = subprocess.run([language, script], capture_output=True, cwd=tmp_path, env=env)
        assert (done.returncode, done.stderr) == (0, b"")
        assert re.fullmatch(
            ".*".join(map(re.escape, shown.split("…"))),
            done.stdout.decode() + "\n" * (program == "curl"),
        )
    if language == "perl":
        assert (tmp_path / "fixed.iso").read_bytes() == iso("700 #1$aПушкин$bА. С.")
