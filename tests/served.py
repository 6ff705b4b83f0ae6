"""Starts `rusmarc serve` on 127.0.0.1, and calls it with the standard library alone."""

import http.client
import json
import os
import re
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

SOURCES = Path(__file__).parents[1] / "rusmarc"
SERVE = (sys.executable, "-m", "rusmarc", "serve", "--port", "0")


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    data: bytes

    @property
    def json(self):
        return json.loads(self.data)


class Served:
    def __init__(self, process, folder, errors):
        self.process, self.data, self._errors = process, folder / "data", errors
        self.url = process.stdout.readline().decode().strip()
        assert self.url, self.err
        address = urlsplit(self.url)
        self.port, self.token = address.port, parse_qs(address.query)["token"][0]

    @property
    def err(self):
        return self._errors.read_text(encoding="utf-8")

    @property
    def copies(self):
        """The files that the server has made of uploads and results."""
        return [path for path in self.data.glob("uploads/*/**/*") if path.is_file()]

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)

    def call(self, method, path, body=None, headers=None, **query):
        """A header that is None is left out."""
        headers = {"Authorization": f"Bearer {self.token}", **(headers or {})}
        body = json.dumps(body).encode() if isinstance(body, dict) else body
        with closing(self.connect()) as connection:
            target = f"{path}?{urlencode(query)}" if query else path
            connection.request(method, target, body, {k: v for k, v in headers.items() if v})
            reply = connection.getresponse()
            return Reply(reply.status, reply.headers, reply.read())

    def check_page(self):
        """Give the page, having seen that each script and style of the checkout is served."""
        page = self.call(
            "GET", "/", headers={"Authorization": None}, token=self.token
        ).data.decode()
        static = re.search(r"/static/\w+", page)[0]
        for route, folder in ((static, "web/static"), (f"{static}/report", "reports/html/assets")):
            sources = list((SOURCES / folder).glob("*.[jc]s*"))
            assert sources
            for source in sources:
                assert self.call("GET", f"{route}/{source.name}").data == source.read_bytes()
        for path in re.findall(r'(?:src|href)="(/[^"]*)"', page):
            assert self.call("GET", path).status == 200, path
        return page

    def desk(self, method, path, body=None, **query):
        reply = self.call(method, f"/desk/{path}", body, **query)
        assert reply.status == 200, reply.data.decode()
        return reply.json

    def upload(self, path, **query):
        path = Path(path)
        return self.desk("POST", "files", path.read_bytes(), **{"name": path.name, **query})

    def work(self, what, body=None):
        """Start `read`, `names` or `result`, and give the state once it is done."""
        self.desk("POST", what, body)
        return self.idle()

    def wait_for(self, condition):
        for _ in range(600):
            with suppress(FileNotFoundError):
                if condition():
                    return
            time.sleep(0.05)
        raise AssertionError("it did not happen")

    def idle(self):
        while (state := self.desk("GET", "state"))["work"]:
            time.sleep(0.05)
        return state


@contextmanager
def served(folder, *arguments, env=None, command=SERVE):
    """A server in an English locale, which runs in `folder` and keeps its data in `folder/data`."""
    folder = Path(folder)
    own = {"LC_ALL": "C", "RUSMARC_DATA": str(folder / "data"), "RUSMARC_TOKEN": "", **(env or {})}
    errors = folder / f"server-{os.urandom(4).hex()}.log"
    with (
        errors.open("wb") as log,
        subprocess.Popen(
            [*command, "--no-browser", *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=log,
            cwd=folder,
            env={**os.environ, **own},
        ) as process,
    ):
        try:
            yield Served(process, folder, errors)
        finally:
            process.terminate()
    assert "Traceback" not in errors.read_text(encoding="utf-8")
