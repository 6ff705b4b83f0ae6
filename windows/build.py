"""Builds `dist/rusmarc-windows.zip`: rusmarc with its own Python, which needs no installing.

It runs on any system. Python comes from conda-forge, so `micromamba` must be on the path.
"""

import compileall
import json
import py_compile
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ARCHIVE = HERE.parent / "dist" / "rusmarc-windows.zip"
# The Python that builds is the one that is packed, so that it can compile the modules.
MAJOR, MINOR = sys.version_info[:2]

# Windows 10 and later have the rest of the C runtime.
DLLS = ("python3*.dll", "vcruntime140.dll", "vcruntime140_1.dll", "msvcp140.dll")
LIBRARY_DLLS = (
    "ffi*",
    "libbz2",
    "libcrypto*",
    "libssl*",
    "libexpat",
    "liblzma",
    "*mpdec*",
    "zlib*",
    "zstd",
)
UNUSED = shutil.ignore_patterns(
    *("__pycache__", "*.pdb", "*.ico", "site-packages", "test", "_test*", "*_test.pyd", "xx*"),
    *("ensurepip", "idlelib", "lib2to3", "pydoc_data", "tkinter", "_tkinter*", "turtle*", "venv"),
    *("sqlite3", "_sqlite3*", "distutils"),
)
NOT_PACKED = {
    "ca-certificates",
    "libsqlite",
    "packaging",
    "pip",
    "setuptools",
    "tk",
    "tzdata",
    "ucrt",
    "vcomp14",
    "wheel",
}


def build(folder: Path) -> None:
    """Fill the folder with all that the archive holds."""
    python = folder / "python"
    packages = python / "Lib" / "site-packages"
    with tempfile.TemporaryDirectory() as scratch:
        _copy_python(Path(scratch, "conda"), python, folder / "licences")
        _pip("wheel", "--no-deps", "--wheel-dir", scratch, HERE.parent)
        # pip reads markers for this system, so what only Windows needs is named here.
        install(packages, *Path(scratch).glob("rusmarc-*.whl"), "colorama")
    for package in packages.glob("*.dist-info"):
        _copy_licence(package, folder / "licences" / package.stem)
    for file in (HERE / "files").iterdir():
        text = file.read_text("utf-8")
        # Notepad needs the mark to tell UTF-8; cmd.exe would choke on it, and reads code page 866.
        encoding = "utf-8-sig" if file.suffix == ".txt" else "cp866"
        (folder / file.name).write_text(text, encoding, newline="\r\n")
    # Unzipping changes file times, and the folder may be read-only: bytecode must not go stale.
    mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
    compileall.compile_dir(python, quiet=2, stripdir=str(folder), invalidation_mode=mode)


def install(target: Path, *requirements: object) -> None:
    """Put packages for Windows into a folder."""
    platform = "--platform", "win_amd64", "--only-binary", ":all:"
    _pip("install", *platform, "--no-compile", "--target", target, *requirements)
    shutil.rmtree(target / "bin", ignore_errors=True)
    for origin in target.glob("*.dist-info/direct_url.json"):
        origin.unlink()  # it names a folder on the machine that built


def _copy_python(conda: Path, python: Path, licences: Path) -> None:
    where = "--prefix", conda, "--platform", "win-64", "--channel", "conda-forge"
    _run("micromamba", "create", "--quiet", "--yes", *where, f"python={MAJOR}.{MINOR}")
    for name in ("DLLs", "Lib"):
        shutil.copytree(conda / name, python / name, ignore=UNUSED)
    for pattern in ("python.exe", *DLLS, *(f"Library/bin/{name}.dll" for name in LIBRARY_DLLS)):
        for file in conda.glob(pattern):
            shutil.copy(file, python)
    # With this file, Python heeds no other Python's settings on the computer.
    (python / f"python{MAJOR}{MINOR}._pth").write_text("DLLs\nLib\nLib/site-packages\n", "ascii")
    for file in (conda / "conda-meta").glob("*.json"):
        package = json.loads(file.read_text("utf-8"))
        texts = Path(package["extracted_package_dir"], "info", "licenses")
        if package["name"] not in NOT_PACKED and texts.is_dir():
            shutil.copytree(texts, licences / f"{package['name']}-{package['version']}")


def _copy_licence(package: Path, target: Path) -> None:
    """A package with no licence file states its licence in its description."""
    words = ("licen", "copying", "notice", "authors")
    files = [f for f in package.rglob("*") if f.is_file() and f.name.lower().startswith(words)]
    target.mkdir(parents=True)
    for file in files or [package / "METADATA"]:
        shutil.copy(file, target)


def _pip(*arguments: object) -> None:
    _run(sys.executable, "-m", "pip", "-qq", *arguments)


def _run(*arguments: object) -> None:
    subprocess.run(list(map(str, arguments)), check=True, stdout=subprocess.DEVNULL)


def main() -> None:
    if not shutil.which("micromamba"):
        sys.exit("micromamba is needed, to fetch Python for Windows from conda-forge.")
    ARCHIVE.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        build(Path(scratch, "rusmarc"))
        with zipfile.ZipFile(ARCHIVE, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as file:
            for path in sorted(Path(scratch).rglob("*")):
                file.write(path, path.relative_to(scratch))
    print(f"{ARCHIVE}: {ARCHIVE.stat().st_size / 2**20:.0f} MB")


if __name__ == "__main__":
    main()
