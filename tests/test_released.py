"""What a release offered still works, and what it stored still opens.

Each folder of fixtures/released/ was written by that release, and is never made again. Its
surface.json lists what programs may rely on, one statement a line: `flag fix --diff`.
"""

import inspect
import json
import re
from collections import defaultdict
from pathlib import Path

import pytest

import rusmarc

RELEASED = Path(__file__).parent.parent / "fixtures" / "released"


def stored(pattern):
    paths = sorted(RELEASED.glob(f"*/{pattern}"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=[f"{p.parent.name}/{p.name}" for p in paths])


def promised(path, kind):
    """The statements of one kind, by their subject: {"fix": [["--diff"], …]}."""
    found = defaultdict(list)
    for statement in json.loads(path.read_text(encoding="utf-8")):
        first, subject, *rest = statement.split()
        if first == kind:
            found[subject].append(rest)
    assert found
    return found


@stored("surface.json")
def test_names_classes_and_their_members(path):
    assert set(promised(path, "name")) <= set(rusmarc.__all__)
    record = next(iter(rusmarc.read(path.with_name("export.mrc"))))
    for dotted in promised(path, "member"):
        name, member = dotted.split(".")
        owner = record if name == "Record" else getattr(rusmarc, name)
        assert member in [*dir(owner), *getattr(owner, "__dataclass_fields__", ())], dotted
    for name, bases in promised(path, "base").items():
        ancestors = {ancestor.__name__ for ancestor in getattr(rusmarc, name).__mro__[1:]}
        assert {base for (base,) in bases} <= ancestors, name


@stored("surface.json")
def test_arguments_keep_their_names_and_places(path):
    places = promised(path, "position")
    for name, arguments in promised(path, "argument").items():
        signature = inspect.signature(getattr(rusmarc, name))
        assert {argument for (argument,) in arguments} <= set(signature.parameters), name
        # Binding also fails if the function has gained an argument that must be given.
        in_order = [argument for _, argument in sorted(places[name])]
        bound = signature.bind(*in_order).arguments
        assert bound == {argument: argument for argument in in_order}, name


@stored("surface.json")
def test_flags_and_their_choices(run, path):
    choices = promised(path, "choice")
    for command, flags in promised(path, "flag").items():
        offered = {}
        for usage in re.findall(r"(?m)^  (-\S+(?: \S+)*)", run(command, "--help").out):
            names, _, listed = usage.partition("[")
            offered |= dict.fromkeys(names.replace(",", "").split(), re.split(r"[|\]]", listed))
        assert {flag for (flag,) in flags} <= set(offered), command
        assert [pair for pair in choices[command] if pair[1] not in offered[pair[0]]] == []


@stored("surface.json")
def test_rule_codes_and_names(run, path):
    names = {row["code"]: row["name"] for row in run("rules", "--format", "jsonl").rows}
    for code, [[name]] in promised(path, "rule").items():
        assert names.get(code) == name


@stored("surface.json")
def test_keys_of_rows(run, path):
    export = path.with_name("export.mrc")
    special = {
        "cards": ["headings", export, "--cards"],
        "diff": ["fix", export, "--diff"],
        "parse": ["parse", "Бунин, И. А."],
        "rules": ["rules"],
    }
    for report, keys in promised(path, "key").items():
        row = run(*special.get(report, [report, export]), "--format", "jsonl").rows[0]
        assert {key for (key,) in keys} <= set(row), report


@stored("sheet-*")
def test_a_review_sheet_makes_the_same_changes(run, path):
    result = run("fix", path.with_name("export.mrc"), "--apply", path, "-o", "-")
    assert result.data == path.with_name(f"after-{path.name}.mrc").read_bytes()


@stored("records.*")
def test_written_records_read_back(run, tmp_path, path):
    assert run("convert", path, "--to-encoding", "utf-8", "-o", "back.mrc").status == 0
    assert (tmp_path / "back.mrc").read_bytes() == path.with_name("export.mrc").read_bytes()


@stored("rusmarc.toml")
def test_settings_keep_their_meaning(run, path):
    options = path.with_name("export.mrc"), "--config", path, "--format", "jsonl"
    expected = path.with_name("headings-by-config.txt").read_text(encoding="utf-8").splitlines()
    assert set(expected) <= {row["heading"] for row in run("headings", *options).rows}
    severities = {row["code"]: row["severity"] for row in run("audit", *options).rows}
    assert severities["PER002"] == "warning"
    assert "TXT008" not in severities
