"""Runs the tests marked `windows` on the Python of `dist/rusmarc-windows.zip`.

The archive is unpacked into a folder with Cyrillic and a blank in its name. On Linux this needs
Wine, binutils, and the locale sources that give Wine Russian code pages. Arguments go to pytest.
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from build import ARCHIVE, HERE, install

FOLDER = "Иванова М"
TOOLS = ("pytest", "hypothesis", "openpyxl", "psutil")
# Only pytest's own process sees the tools, so they cannot make up for what the archive lacks.
PYTEST = "import sys; sys.path.append(sys.argv.pop(1)); import pytest; sys.exit(pytest.main())"


@contextmanager
def russian_wine(scratch: Path) -> Iterator[dict[str, str]]:
    """The environment of a new Wine with the code pages 1251 and 866."""
    (scratch / "locale").mkdir()
    subprocess.run(["localedef", "-i", "ru_RU", "-f", "UTF-8", scratch / "locale/ru_RU.UTF-8"])
    env = {name: value for name, value in os.environ.items() if not name.startswith("LC_")} | {
        "WINEPREFIX": str(scratch / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=;winemenubuilder.exe=d",
        "LOCPATH": str(scratch / "locale"),
        "LANG": "ru_RU.UTF-8",
    }
    (scratch / "wine").mkdir()
    # Wine's services keep the streams of whatever starts them, and a pipe would never close.
    silent = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    try:
        for command in ("wineserver -p", "wineboot -i", "wine winecfg -v win10"):
            subprocess.run(command.split(), env=env, check=True, **silent)
        _supply_random_numbers(scratch)
        yield env
    finally:
        subprocess.run(["wineserver", "-k"], env=env)
        subprocess.run(["wineserver", "-w"], env=env)


def _supply_random_numbers(scratch: Path) -> None:
    """The reader of workbooks needs a library that Windows 10 has and Wine 8 lacks.

    This one has no code: it passes the only function needed to an older one that does the same.
    """
    library = scratch / "wine/drive_c/windows/system32/bcryptprimitives.dll"
    if not library.exists():
        exports = scratch / "exports.def"
        exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n", "ascii")
        link = ["ld", "-m", "i386pep", "--shared", "--entry", "0", exports, "-o", library]
        subprocess.run(link, check=True)


def run_tests(command: list[str], tools: Path, env: dict[str, str] | None) -> int:
    arguments = ["-X", "utf8=0", "-c", PYTEST, str(tools), "-q", "-p", "no:cacheprovider"]
    arguments += sys.argv[1:] or ["-m", "windows"]
    # Wine gives a Windows program usable streams only if they are pipes.
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*command, *arguments], cwd=HERE.parent, env=env, **streams) as tests:
        while output := tests.stdout.read1():
            print(output.decode("cp1251", "replace"), end="", flush=True)
    return tests.returncode


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        with zipfile.ZipFile(ARCHIVE) as archive:
            archive.extractall(scratch / FOLDER)
        python = scratch / FOLDER / "rusmarc" / "python"
        install(tools := scratch / "tools", *TOOLS, "colorama")
        if os.name == "nt":
            return run_tests([str(python / "python.exe")], tools, None)
        with russian_wine(scratch) as env:
            return run_tests(["wine", str(python / "python.exe")], tools, env)


if __name__ == "__main__":
    sys.exit(main())
