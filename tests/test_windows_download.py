"""The Windows archive, unpacked and started as a cataloguer does it."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
from catalogues import SAMPLE, iso
from served import served

DOWNLOAD = Path(sys.executable).parents[1]
START = DOWNLOAD / "start-rusmarc.cmd"
pytestmark = [
    pytest.mark.windows,
    pytest.mark.skipif(not START.exists(), reason="needs the Python of the Windows archive"),
]


@contextmanager
def started(folder, *arguments):
    """With nothing but Windows itself to tell the language."""
    unset = dict.fromkeys(("LC_ALL", "LC_MESSAGES", "LANG"), "")
    with served(folder, *arguments, env=unset, command=[START]) as server:
        children = psutil.Process(server.process.pid).children()
        try:
            server.wait_for(lambda: "decisions.jsonl" in server.err)
            yield server
        finally:
            server.process.kill()  # first, or it would wait for a key
            for child in children:
                child.kill()


def test_the_page_takes_an_export_through_to_a_download(tmp_path):
    with started(tmp_path, "--port", "0") as server:
        assert "Не закрывайте это окно" in server.err
        assert "адрес" in server.err
        assert 'lang="ru"' in server.check_page()

        server.desk("POST", "files", iso("700 #1$aЧЕХОВ$bА.П.", encoding="cp1251"), name="Фонд.iso")
        assert not server.work("read")["failure"]
        (proposal,) = server.desk("GET", "proposals")["items"]
        server.desk("POST", "proposals/decide", {"answer": "yes", "keys": [proposal["key"]]})
        files = server.work("result", {"what": "all"})["result"]["files"]
        (fixed,) = (file for file in files if file["name"] == "Фонд.fixed.iso")
        download = server.call("GET", f"/desk/result/{fixed['id']}").data
        assert download == iso("700 #1$aЧехов$bА. П.", encoding="cp1251")


def test_a_second_double_click_opens_another_page_and_spares_the_first(tmp_path):
    with started(tmp_path) as first:
        first.upload(SAMPLE)
        with started(tmp_path) as second:
            assert second.port != first.port
            assert second.desk("GET", "state")["files"] == []
        assert len(first.desk("GET", "state")["files"]) == len(first.copies) == 1


def test_a_double_click_inside_the_archive_says_to_unpack_it(tmp_path):
    done = subprocess.run([shutil.copy(START, tmp_path)], input=b"\r\n", capture_output=True)
    assert done.returncode == 2
    # Into a pipe, Windows writes code page 866 and Wine 1251.
    assert any("распакуйте".encode(page) in done.stdout for page in ("cp866", "cp1251"))


def test_the_command(tmp_path):
    (tmp_path / "выгрузка 1.iso").write_bytes(iso("710 02$aРос. нац. б-ка"))
    command = [DOWNLOAD / "rusmarc.cmd", "audit", "выгрузка 1.iso", "--lang", "ru"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert (done.returncode, "Российская" in done.stdout.decode()) == (1, True)


def test_each_part_has_its_licence():
    licensed = {path.parent.name for path in DOWNLOAD.glob("licences/*/*")}
    packages = {path.stem for path in DOWNLOAD.glob("python/Lib/site-packages/*.dist-info")}
    assert packages <= licensed
    assert {name.split("-")[0] for name in licensed} >= {"rusmarc", "python", "openssl", "uvicorn"}
