"""The manual's commands, code, settings and links are real."""

import re
import shlex
import shutil

import pymarc
import pytest
from catalogues import ROOT, SAMPLE
from irbis_base import own

import rusmarc

DOCS = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *DOCS]


def blocks(page, *languages):
    found = re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"))
    return [text for language, text in found if language in languages]


def having(*languages):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, *languages)], ids=lambda p: p.name
    )


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """The files that the examples name."""
    monkeypatch.chdir(tmp_path)
    rusmarc.write(rusmarc.read(SAMPLE), "export.iso")
    rusmarc.write(rusmarc.read(ROOT / "fixtures" / "sample-authorities.txt"), "authorities.iso")
    (tmp_path / "export.txt").write_bytes(own("700: ^AПушкин^BА.С.", "711: ^AЛесной ин-т").encode())
    (tmp_path / "fixtures").mkdir()
    shutil.copy(SAMPLE, "fixtures")


@having("sh")
def test_commands_run(run, page):
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("rusmarc "):
            arguments = shlex.split(line, comments=True)[1:]
            result = run(*arguments)
            assert result.status == (1 if arguments[0] == "audit" else 0), (line, result.err)


@having("console")
def test_sessions_print_what_they_show(run, page):
    for session in "".join(blocks(page, "console")).split("$ rusmarc ")[1:]:
        command, _, shown = session.partition("\n")
        pattern = ".*".join(map(re.escape, shown.split("...\n")))
        assert re.fullmatch(pattern, run(*shlex.split(command)).out, re.DOTALL), command


@having("python")
def test_python_examples_run(page):
    names = {"rusmarc": rusmarc, "record": pymarc.Record()}
    exec("\n".join(blocks(page, "python")), names)
    assert names["record"].fields or "written" in names


def test_import_pipeline_loses_no_record():
    names = {}
    exec(blocks(ROOT / "docs" / "api.md", "python")[0], names)
    accepted, held = (list(rusmarc.read(name)) for name in ("accepted.iso", "held-back.xml"))
    assert sorted(r.id for r in accepted + held) == [r.id for r in rusmarc.read(SAMPLE)]
    assert "demo-026" in [r.id for r in held]  # died before he was born
    assert next(r for r in accepted if r.id == "demo-002")["700"]["b"] == "А. С."


@having("toml")
def test_settings_are_accepted(run, page, tmp_path):
    for settings in blocks(page, "toml"):
        (tmp_path / "rusmarc.toml").write_text(settings, encoding="utf-8")
        assert run("audit", "export.iso").status == 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"(?ms)^```.*?^```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
        target = page.parent / name if name else page
        assert target.is_file()
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_every_public_name_is_in_the_manual():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [n for n in rusmarc.__all__ if f"`{n}" not in manual or not hasattr(rusmarc, n)] == []


def test_readme_lists_every_page():
    table = (ROOT / "README.md").read_text(encoding="utf-8").partition("## Manual")[2]
    assert [page.name for page in DOCS if f"(docs/{page.name})" not in table] == []


def test_changelog_opens_with_this_version():
    changelog = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert re.search(r"(?m)^## (.*)", changelog)[1] == rusmarc.__version__
