"""The server lets no one in, and leaves nothing behind."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import closing

import pytest
from catalogues import SAMPLE, iso
from served import served

from rusmarc.web.guard import MOST_BODY, MOST_UPLOAD, static_folder

RECORD = iso("700 #1$aПушкин$bА.С.")
NO_TOKEN = {"Authorization": None}
ROUTES = [
    *(("POST", f"/api/{name}") for name in ("headings", "audit", "fix", "parse")),
    *(("POST", f"/desk/{name}") for name in ("files", "read", "undo", "box", "proposals/decide")),
    *(("GET", f"/desk/{name}") for name in ("state", "decisions", "proposals", "result/0")),
    ("GET", "/"),
    ("GET", "/api/openapi.json"),
    ("GET", "/static/report/marks.js"),
    ("GET", f"{static_folder('another')}/report/marks.js"),
    ("GET", "/nothing"),
    ("OPTIONS", "/api/audit"),
    ("PUT", "/desk/settings"),
    ("DELETE", "/desk/files"),
]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("Каталог")) as running:
        yield running


@pytest.mark.windows
def test_the_address_is_local_and_its_token_long(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", server.url)
    assert "not encrypted" not in server.err
    assert server.token not in server.err


@pytest.mark.windows
def test_every_route_needs_the_token(server):
    for given in (None, "Bearer", "Bearer x", f"Bearer {server.token[:-1]}", "Bearer é"):
        for method, path in ROUTES:
            reply = server.call(method, path, headers={"Authorization": given}, token="я")
            assert (reply.status, list(reply.json)) == (401, ["error"]), path


def test_a_token_in_the_address_opens_and_reloads_the_page_but_changes_nothing(server):
    for _ in range(2):
        reply = server.call("GET", "/", headers=NO_TOKEN, token=server.token)
        assert reply.status == 200
        assert "Set-Cookie" not in reply.headers  # it would go to every port of the host
    scripts = re.findall(r'(?:src|href)="(/[^"]*)"', reply.data.decode())
    assert {server.call("GET", path, headers=NO_TOKEN).status for path in scripts} == {200}
    assert server.call("POST", "/desk/stop", headers=NO_TOKEN, token=server.token).status == 401
    cookie = {**NO_TOKEN, "Cookie": f"token={server.token}"}
    assert server.call("GET", "/desk/state", headers=cookie).status == 401


def test_a_tab_from_an_earlier_start_is_told_so_in_plain_words(server):
    reply = server.call("GET", "/", headers={**NO_TOKEN, "Accept": "text/html,*/*"}, token="old")
    assert (reply.status, reply.headers.get_content_type()) == (401, "text/plain")
    assert reply.data.startswith(b"The token is missing or out of date.")


def test_a_foreign_host_or_origin_is_refused(server):
    port = server.port
    hosts = ("other.example", f"127.0.0.1.other.example:{port}", "other@localhost", "localhost:x")
    origins = ("http://other.example", "null", f"http://127.0.0.1:{port + 1}", "http://127.0.0.1")
    for headers in [*({"Host": h} for h in hosts), *({"Origin": o} for o in origins)]:
        assert server.call("POST", "/api/audit", RECORD, headers).status == 403, headers
    for name in ("127.0.0.1", "localhost"):
        own = {"Host": f"{name}:{port}", "Origin": f"http://{name}:{port}"}
        reply = server.call("POST", "/api/audit", RECORD, own)
        assert reply.status == 200
        assert "Access-Control-Allow-Origin" not in reply.headers


def test_every_reply_has_a_strict_policy(server):
    replies = [server.call("GET", path) for path in ("/", "/desk/state", "/nothing", "/api/fix")]
    replies.append(server.call("GET", "/", headers=NO_TOKEN))
    assert [reply.status for reply in replies] == [200, 200, 404, 405, 401]
    for reply in replies:
        policy = reply.headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'; script-src 'self';")
        assert "frame-ancestors 'none'" in policy
        assert not re.search(r"unsafe|\*|http", policy)
        assert reply.headers["X-Content-Type-Options"] == "nosniff"
        assert reply.headers["Referrer-Policy"] == "no-referrer"


@pytest.mark.parametrize(
    ("path", "most"),
    [("/api/audit", MOST_BODY), ("/desk/box", MOST_BODY), ("/desk/files", MOST_UPLOAD)],
)
def test_a_large_body_is_refused_before_it_is_sent(server, path, most):
    reply = server.call("POST", path, headers={"Content-Length": str(most + 1)})
    assert reply.status == 413
    assert f"{most // 2**20} MB" in reply.json["error"]


def test_a_caller_that_sends_it_all_the_same_gets_the_refusal(server):
    megabytes = [b"x" * 2**20] * (MOST_BODY // 2**20 + 2)
    for body in (b"".join(megabytes), iter(megabytes)):  # the second has no stated length
        assert server.call("POST", "/api/audit", body, {"Connection": "close"}).status == 413
    assert server.call("POST", "/api/audit", RECORD).status == 200


def test_an_upload_goes_to_disk_as_it_comes_and_a_broken_one_is_dropped(server):
    with closing(server.connect()) as connection:
        headers = {"Authorization": f"Bearer {server.token}", "Content-Length": str(2**30)}
        connection.request("POST", "/desk/files?name=a.iso", b"x" * 2**21, headers)
        server.wait_for(lambda: sum(path.stat().st_size for path in server.copies) > 2**20)
    server.wait_for(lambda: not server.copies)
    assert server.desk("GET", "state")["files"] == []


@pytest.mark.windows
def test_a_files_name_is_never_a_path(server):
    names = {
        "../../outside.iso": "outside.iso",
        "C:\\Каталог\\книги.iso": "книги.iso",
        'a"\r\nX: <b>.iso': "a___X_ _b_.iso",
        "..": "export",
    }
    for name in names:
        state = server.desk("POST", "files", RECORD, name=name)
    assert [file["name"] for file in state["files"]] == list(names.values())
    result = server.work("result", {"what": "all"})["result"]
    for file in result["files"]:
        headers = server.call("GET", f"/desk/result/{file['id']}").headers
        assert headers["Content-Disposition"].startswith("attachment; filename")
        assert headers["Content-Type"] == "application/octet-stream"
    made = {path.name for path in server.data.parent.rglob("*") if path.suffix != ".log"}
    own = r"[\da-f]+(\.lock)?|data|uploads|(decisions|changes)\.\w+"
    assert [name for name in made if not re.fullmatch(own, name)] == []
    server.desk("DELETE", "files")
    assert server.copies == []


def test_no_request_names_a_file_on_the_server(server):
    static = static_folder(server.token)
    for path in ("../page.py", "..%2Fpage.py", "report/../markup.py", "index.html", ""):
        assert server.call("GET", f"{static}/{path}").status == 404
    assert server.call("GET", "/desk/result/..%2F1").status == 404
    for option in ("decisions", "authority", "config", "output"):
        assert server.call("POST", "/api/fix", RECORD, **{option: "x"}).status == 400
    assert server.call("PUT", "/desk/settings", {"decisions": "x"}).status == 400
    assert server.call("POST", "/api/audit", str(SAMPLE).encode()).status == 400


def test_record_text_stays_text(server):
    markup = '</script><img src=x onerror="f()">'
    reply = server.call("POST", "/api/audit", iso(f"200 1#$a{markup}", "700 #1$aПушкин$bА.С."))
    assert reply.headers["Content-Type"] == "application/json"
    assert reply.json["rows"][0]["title"] == markup


def test_a_host_that_others_can_reach_gets_a_warning(tmp_path):
    """The socket is a stand-in, so nothing is opened to the network."""
    program = """if True:
        import contextlib, threading, types
        from rusmarc.cli import main
        from rusmarc.web import server
        server._listening = lambda host, port: types.SimpleNamespace(getsockname=lambda: (host, 1))
        server.Server.running = lambda *_: contextlib.nullcontext(threading.Thread())
        main(["serve", "--host", "0.0.0.0", "--no-browser", "--lang", "en"])"""
    env = {**os.environ, "RUSMARC_DATA": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, env=env)
    assert b"the traffic is not encrypted" in done.stderr
    assert done.stdout.startswith(b"http://127.0.0.1:1/?token=")


def test_the_token_can_be_set(tmp_path):
    with served(tmp_path, env={"RUSMARC_TOKEN": "a/b+c=&d"}) as server:
        assert server.token == "a/b+c=&d"
        assert server.call("GET", "/desk/state", headers=NO_TOKEN, token="a/b+c=&d").status == 200


def test_a_server_that_cannot_start_says_why(run, tmp_path):
    def refusal(*arguments, **env):
        env["RUSMARC_DATA"] = str(tmp_path)
        result = run("serve", "--no-browser", "--port", "0", *arguments, env=env)
        assert (result.status, result.out) == (2, "")
        return result.err

    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Cannot listen on 127.0.0.1" in refusal("--port", taken.getsockname()[1])
    assert "RUSMARC_TOKEN" in refusal(RUSMARC_TOKEN="a b")
    assert "no such folder" in refusal("--decisions", "missing/decisions.jsonl")
    assert "PERSON" in refusal("--select", "PERSON")


@pytest.mark.skipif(sys.platform == "win32", reason="there, ending a process is killing it")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_copies_are_removed_on_a_signal_in_mid_work(tmp_path, name):
    if signal.getsignal(number := getattr(signal, name)) == signal.SIG_IGN:
        pytest.skip("the server would inherit that the signal is ignored")
    with served(tmp_path) as server:
        server.upload(SAMPLE)
        assert server.desk("POST", "result", {"what": "all"})["work"]
        server.process.send_signal(number)
        assert server.process.wait(30) == 0
    assert list((server.data / "uploads").iterdir()) == []


@pytest.mark.windows
def test_a_killed_servers_copies_go_at_the_next_start_and_a_living_ones_stay(tmp_path):
    with served(tmp_path) as first:
        first.upload(SAMPLE)
        with served(tmp_path):
            assert len(first.copies) == 1
        first.process.kill()
    assert len(first.copies) == 1
    with served(tmp_path) as second:
        assert list((second.data / "uploads").iterdir()) == []
