import os
import subprocess
import sys
import zipfile

import pytest
from catalogues import ROOT, SAMPLE
from served import served


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder into which the wheel is unpacked."""
    pytest.importorskip("hatchling")
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def test_wheel_works_away_from_the_checkout(site, tmp_path):
    script = "import rusmarc.tables as t, rusmarc.cli as c; print(t.MAPPINGS); c.main()"
    done = subprocess.run(
        [sys.executable, "-c", script, "audit", SAMPLE, "-o", "report.html"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(site), "PYTHONUTF8": "1"},
        capture_output=True,
    )
    assert done.stdout.decode().strip() == str(site.resolve() / "rusmarc" / "mappings")
    assert "Московская государственная" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (site / "rusmarc" / "py.typed").is_file()


def test_wheel_serves_the_page_with_all_its_files(site, tmp_path):
    with served(tmp_path, env={"PYTHONPATH": str(site)}) as server:
        server.check_page()
