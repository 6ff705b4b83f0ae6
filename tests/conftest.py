import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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


@pytest.fixture
def run(tmp_path):
    """Calls the command in an English locale, with `tmp_path` as its directory."""

    def call(*arguments, stdin=b"", env=None):
        done = subprocess.run(
            [sys.executable, "-m", "rusmarc", *map(str, arguments)],
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            capture_output=True,
            cwd=tmp_path,
            env={**os.environ, "LC_ALL": "C", **(env or {})},
        )
        result = Result(done.returncode, done.stdout, done.stderr.decode())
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
