import json
import os
import subprocess
import sys
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import pytest
from browser import CHROMIUM, Browser
from hypothesis import HealthCheck, settings
from warm_command import MOST_INPUT, WarmCommand

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@dataclass
class Result:
    status: int
    data: bytes
    err: str

    @property
    def out(self):
        return self.data.decode()

    @property
    def rows(self):
        """Standard output read as JSON Lines."""
        return [json.loads(line) for line in self.data.splitlines()]


def _environment(more=None):
    inherited = {k: v for k, v in os.environ.items() if k != "PYTEST_CURRENT_TEST"}
    return {**inherited, "LC_ALL": "C", **(more or {})}


@pytest.fixture(scope="session")
def warm_command():
    if not hasattr(os, "fork"):
        yield None
        return
    with closing(WarmCommand(_environment())) as command:
        yield command


@pytest.fixture
def run(tmp_path, warm_command):
    """Calls the command in an English locale, with `tmp_path` as its directory."""

    def call(*arguments, stdin=b"", env=None):
        words = list(map(str, arguments))
        stdin = stdin.encode() if isinstance(stdin, str) else stdin
        env = _environment(env)
        if warm_command and warm_command.env == env and len(stdin) <= MOST_INPUT:
            done = warm_command.run(words, stdin, tmp_path)
        else:
            command = [sys.executable, "-m", "rusmarc", *words]
            done = subprocess.run(command, input=stdin, capture_output=True, cwd=tmp_path, env=env)
        result = Result(done.returncode, done.stdout, done.stderr.decode())
        # Messages and help end their lines as the system does. Data is the same everywhere.
        result.err = result.err.replace(os.linesep, "\n")
        if "--help" in words or "--version" in words:
            result.data = result.data.replace(os.linesep.encode(), b"\n")
        assert "Traceback" not in result.err
        assert "fault in rusmarc" not in result.err
        return result

    return call


@pytest.fixture(scope="session")
def corpus():
    """The directory of real exports."""
    if not os.environ.get("RUSMARC_CORPUS"):
        pytest.skip("RUSMARC_CORPUS does not name a directory of real exports")
    return Path(os.environ["RUSMARC_CORPUS"]).resolve()


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    if not CHROMIUM or os.name != "posix":
        pytest.skip("Chromium is absent")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()
