"""The decisions file: from the command and the library, and after accidents."""

import io
import shutil
import subprocess
import sys

import pytest
from catalogues import SAMPLE
from hypothesis import given, settings
from hypothesis import strategies as st
from sheets import FIXTURES, decide, load, save_csv, table

import rusmarc

EXPORT = FIXTURES / "proposals-export.txt"
STORED = FIXTURES / "decisions-v1.jsonl"
KEPT = ("--decisions", "kept.jsonl")


@pytest.fixture(scope="module")
def proposals():
    found = rusmarc.find_proposals(EXPORT).proposals
    return {proposal.heading.partition(",")[0]: proposal for proposal in found}


def fixed(source=EXPORT, **options):
    out = io.BytesIO()
    rusmarc.fix_files(source, out, **options)
    return out.getvalue().decode()


def records(*fields):
    return "".join(f"001 {n}\n200 1#$aКнига\n{f}\n\n" for n, f in enumerate(fields)).encode()


@pytest.mark.parametrize("command", ["review", "audit"])
@pytest.mark.windows
def test_a_sheets_answers_reach_the_next_export(run, tmp_path, command):
    run(command, EXPORT, "-o", "made.xlsx")
    rows = load(tmp_path / "made.xlsx")
    decide(rows, "да", field="700 #1$aЧЕХОВ$bА.П.")
    decide(rows, "нет", field="700 #1$aПУШКИН$bА.С.")
    decide(rows, "700 #1$aҖәлил$bМ. М.", field="700 #1$aҖӘЛИЛ$bМ.")
    sheet = save_csv(tmp_path / "sheet.csv", table(rows))
    run("fix", EXPORT, "--apply", sheet, "--diff", *KEPT)
    assert not (tmp_path / "kept.jsonl").exists()
    for _ in range(2):
        run("fix", EXPORT, "--apply", sheet, "-o", "first.txt", *KEPT)
    assert len((tmp_path / "kept.jsonl").read_bytes().splitlines()) == 3
    out = run("fix", EXPORT, "-o", "-", *KEPT).out
    assert all(name in out for name in ("Чехов", "ПУШКИН", "Җәлил$bМ. М.", "ГОГОЛЬ"))
    # The refused field comes back with its safe fixes made, and is refused still.
    assert "ПУШКИН$bА. С." in run("fix", "-", "--unsafe", "-o", "-", *KEPT, stdin=out).out
    audit = run("audit", "-", *KEPT, stdin=out)
    assert ("ПУШКИН" in audit.out, "left out as refused: 1." in audit.err) == (False, True)
    review = run("review", EXPORT, *KEPT)
    assert (len(review.out.splitlines()), "2 approved, 1 refused" in review.err) == (4, True)


def test_the_stored_file_by_the_settings_for_files_and_for_one_record(run, tmp_path):
    (tmp_path / "own").mkdir()
    shutil.copy(STORED, tmp_path / "own" / "kept.jsonl")
    (tmp_path / "own" / "rusmarc.toml").write_text('decisions = "kept.jsonl"', encoding="utf-8")
    out = run("fix", EXPORT, "--unsafe", "-o", "-", "--config", "own/rusmarc.toml").out
    for text in ("$aЧехов$bА. П.", "ПУШКИН", "$gНиколай Васильевич", "$gАлександр Иванович"):
        assert text in out
    assert out == fixed(decisions=STORED, unsafe=True)
    own = rusmarc.Settings.load(tmp_path / "own" / "rusmarc.toml")
    results = [rusmarc.fix(record, True, settings=own) for record in rusmarc.read(EXPORT)]
    assert [r.record.entries() for r in results] == [
        r.entries() for r in rusmarc.read(out.encode())
    ]
    assert "approved" in [change.fix for change in results[0].changes]
    assert rusmarc.audit(results[3].record) and not rusmarc.audit(results[3].record, settings=own)


@settings(max_examples=8)
@given(st.randoms(use_true_random=False))
def test_just_what_is_refused_stays(rng):
    found = [p for p in rusmarc.find_proposals(SAMPLE).proposals if p.fixed]
    refused = [p for p in found if not p.on_record and rng.random() < 0.5]
    one, other = rusmarc.Decisions(), rusmarc.Decisions()
    one.refuse(*refused)
    other.approve(*(p for p in found if p not in refused))
    out = fixed(SAMPLE, decisions=one, unsafe=True)
    assert out == fixed(SAMPLE, decisions=other)
    left = [p for p in rusmarc.find_proposals(out.encode()).proposals if p.fixed]
    assert {p.fixed for p in left} == {p.fixed for p in refused}
    assert all(map(one.get, left))


def test_an_approval_holds_where_the_record_would_add_a_change(proposals):
    decisions = rusmarc.Decisions()
    decisions.approve(proposals["ЧЕХОВ"])
    out = fixed(records("700 #1$aКуприн$bА. И.\n700 #1$aЧЕХОВ$bА.П."), decisions=decisions)
    assert "700 #1$aЧехов$bА. П." in out


def test_a_new_field_is_approved_refused_or_typed():
    export = "001 1\n200 1#$aКнига$fИ. А. Бунин, А. И. Куприн\n700 #1$aБунин$bИ. А.\n\n".encode()
    (proposal,) = rusmarc.find_proposals(export).proposals
    assert (proposal.field, proposal.fixed_heading) == ("", "Куприн, А. И.")
    decisions = rusmarc.Decisions()
    decisions.approve(proposal)
    assert fixed(export, decisions=decisions) == fixed(export, unsafe=True) != export.decode()
    decisions.refuse(proposal)
    assert fixed(export, decisions=decisions, unsafe=True) == export.decode()
    assert not rusmarc.audit(next(rusmarc.read(export)), decisions=decisions)
    decisions.record([rusmarc.preview(proposal, "Куприн, Александр Иванович").decision])
    assert fixed(export, decisions=decisions).count("$gАлександр Иванович") == 1


def test_preview_and_undo(proposals, tmp_path):
    chekhov, path = proposals["ЧЕХОВ"], tmp_path / "kept.jsonl"
    assert [book.id for book in chekhov.books] == ["p1", "p2"]
    assert rusmarc.preview(chekhov, "Чехов (А.").error
    assert rusmarc.preview(chekhov, "200 1#$aЧехов").error
    shown = rusmarc.preview(chekhov, "700 #1$aЧехов$bА.П.$f1904-1860")
    assert shown.field == "700 #1$aЧехов$bА. П.$f1904-1860"
    assert [finding.code for finding in shown.findings] == ["PER020"]
    decisions = rusmarc.Decisions(path)
    decisions.record([shown.decision])
    assert shown.field in fixed(decisions=path)
    decisions.withdraw(chekhov)
    assert (len(rusmarc.Decisions(path)), fixed(decisions=path)) == (0, fixed())


def test_name_variants_from_the_library_and_from_a_sheet(run, tmp_path):
    full = "700 #1$aКуприн$bА. И.$gАлександр Иванович"
    export = records("700 #1$aКуприн$bА. И.", full)
    (variant,) = rusmarc.find_variants(export)
    decisions = rusmarc.Decisions()
    decisions.approve(variant)
    assert fixed(export, decisions=decisions).count(full) == 2
    run("names", "-", "-o", "names.xlsx", stdin=export)
    rows = load(tmp_path / "names.xlsx")
    for word, count in (("да", 1), ("нет", 0)):
        decide(rows, word, heading=variant.heading)
        sheet = save_csv(tmp_path / "sheet.csv", table(rows))
        run("fix", "-", "--apply", sheet, "-o", "-", *KEPT, stdin=export)
        assert fixed(decisions=tmp_path / "kept.jsonl").count(full) == count
    assert rusmarc.Decisions(tmp_path / "kept.jsonl").get(variant).decision == "no"


def test_a_write_cut_at_any_byte_loses_nothing_else(proposals, tmp_path):
    path = tmp_path / "kept.jsonl"
    decisions = rusmarc.Decisions(path)
    decisions.approve(proposals["ЧЕХОВ"])
    first = path.stat().st_size
    decisions.refuse(proposals["ГОГОЛЬ"])
    whole = path.read_bytes()
    for size in range(first, len(whole) - 1, 17):
        path.write_bytes(whole[:size])
        rusmarc.Decisions(path).refuse(proposals["ПУШКИН"])
        again = rusmarc.Decisions(path)
        assert (len(again), again.damaged) == (2, [])


@pytest.mark.windows
def test_two_writers_at_once(tmp_path):
    code = (
        "import rusmarc, sys; kept = rusmarc.Decisions('kept.jsonl')\n"
        "for n in range(40):\n"
        " kept.record([rusmarc.Decision('no', f'700 #1$a{sys.argv[1]}{n}', None)])"
    )
    writers = [subprocess.Popen([sys.executable, "-c", code, name], cwd=tmp_path) for name in "AB"]
    assert [writer.wait() for writer in writers] == [0, 0]
    assert len(rusmarc.Decisions(tmp_path / "kept.jsonl")) == 80


def test_the_later_answer_holds_in_any_order_of_lines(proposals, tmp_path):
    path = tmp_path / "kept.jsonl"
    rusmarc.Decisions(path).approve(proposals["ЧЕХОВ"])
    rusmarc.Decisions(path).refuse(proposals["ЧЕХОВ"])
    path.write_bytes(b"\r\n".join(reversed(path.read_bytes().splitlines())))
    assert rusmarc.Decisions(path).get(proposals["ЧЕХОВ"]).decision == "no"


def test_damage_is_named_and_other_files_are_refused(run, tmp_path):
    path, lines = tmp_path / "kept.jsonl", STORED.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join([lines[0], b"<<<<<<< HEAD\n", *lines[1:]]))
    result = run("fix", EXPORT, "-o", "-", *KEPT)
    assert (result.status, "line 2" in result.err, "Чехов" in result.out) == (1, True, True)
    assert run("fix", EXPORT, "-o", "-", "--unsafe", *KEPT).status == 2
    path.write_bytes(lines[0].replace(b'"version": 1', b'"version": 2'))
    assert "Update rusmarc" in run("audit", EXPORT, *KEPT).err
    assert "not a decisions file" in run("audit", EXPORT, "--decisions", EXPORT).err


def test_no_output_destroys_the_decisions(run, tmp_path):
    shutil.copy(STORED, tmp_path / "kept.jsonl")
    assert run("review", EXPORT, "-o", "kept.jsonl", *KEPT).status == 2
    run("audit", EXPORT, "-o", "kept.jsonl")
    assert (tmp_path / "kept.jsonl.bak").read_bytes() == STORED.read_bytes()


def test_names_follow_a_chain_and_the_later_of_two_opposite_answers():
    a, b, c = (f"700 #1$a{name}$bА. А." for name in ("Аров", "Буров", "Веров"))
    decisions = rusmarc.Decisions()

    def after(old, new):
        name = f"{old[8:].partition('$')[0]}, А. А."
        decisions.record([rusmarc.Decision("yes", old, new, name=name)])
        return fixed(records(a, b, c), decisions=decisions)

    assert after(a, b).count(b) == 2
    assert after(b, c).count(c) == 3
    assert after(c, b).count(b) == 3


def test_decisions_reach_workers_that_are_not_forked(tmp_path):
    (tmp_path / "long.txt").write_bytes(
        EXPORT.read_bytes().replace(b"\n\n", b"\n300 ##$a" + b"x" * 4000 + b"\n\n") * 50
    )
    code = (
        "import multiprocessing, rusmarc, sys; multiprocessing.set_start_method('spawn')\n"
        "print(rusmarc.fix_files('long.txt', 'out.txt', decisions=sys.argv[1], jobs=2)"
        ".counts['followed'])"
    )
    done = subprocess.run([sys.executable, "-c", code, STORED], cwd=tmp_path, capture_output=True)
    assert int(done.stdout) == 6 * 50, done.stderr


def test_a_refusal_outlasts_the_approval_of_a_field_that_safe_fixes_make_the_same():
    export = records("700 #1$aЧЕХОВ$bА.П.", "700 #1$aЧЕХОВ $bА. П.")
    one, other = rusmarc.find_proposals(export).proposals
    decisions = rusmarc.Decisions()
    decisions.refuse(one)
    decisions.approve(other)
    first = fixed(export, decisions=decisions)
    assert first.count("ЧЕХОВ") == 1
    assert fixed(first.encode(), decisions=decisions, unsafe=True) == first


@pytest.mark.parametrize(
    "later",
    [
        "702 #1$aЧЕХОВ $bА.П.",
        "702 #1$aЧЕХОВ$bА. П.",
        "200 1#$aПьесы$gперевод А. П. Чехова\n702 #1$aЧЕХОВ$bА. П.",
    ],
)
def test_a_refusal_holds_whether_or_not_safe_fixes_were_made_first(later):
    decisions = rusmarc.Decisions()
    decisions.refuse(*rusmarc.find_proposals(records("702 #1$aЧЕХОВ$bА.П.")).proposals)
    assert "ЧЕХОВ" not in fixed(records(later), unsafe=True)
    assert "$aЧЕХОВ$bА. П." in fixed(records(later), decisions=decisions, unsafe=True)


def test_a_refused_variant_is_not_asked_about_again(run, tmp_path):
    export = records(
        *("700 #1$aКуприн$bА. И.", "700 #1$aКуприн$bА. И.$gАлександр Иванович"),
        *("700 #1$aБунин$bИ. А.", "700 #1$aБунин$bИ. А.$gИван Алексеевич"),
    )
    rusmarc.Decisions(tmp_path / "kept.jsonl").refuse(rusmarc.find_variants(export)[0])
    result = run("names", "-", "--variants", *KEPT, stdin=export)
    assert ("Бунин" in result.out, "Куприн" in result.out) == (False, True)
    assert "already decided: 1" in result.err
    assert "Бунин, И. А." in run("names", "-", *KEPT, stdin=export).out


def test_a_decisions_file_that_cannot_be_made_stops_the_run_before_the_work(tmp_path):
    with pytest.raises(rusmarc.FileError, match="could not be saved"):
        fixed(
            apply=FIXTURES / "proposals-v2.csv",
            decisions=tmp_path / "missing" / "kept.jsonl",
            on_progress=lambda *_: pytest.fail("the export was read"),
        )


def test_only_added_lines_are_read_unless_an_earlier_one_has_changed(tmp_path, monkeypatch):
    path = tmp_path / "decisions.jsonl"
    first, second, third = (rusmarc.Decision("no", f"700 #1$a{name}", None) for name in "ABC")
    mine = rusmarc.Decisions(path)
    mine.record([first])
    rusmarc.Decisions(path).record([second])
    path.write_bytes(path.read_bytes() + b"nonsense\n")
    read, from_line = [], rusmarc.Decision.from_line
    monkeypatch.setattr(rusmarc.Decision, "from_line", lambda x: read.append(x) or from_line(x))
    mine.refresh()
    assert (len(read), [decision.field[-1] for decision in mine]) == (2, ["A", "B"])
    assert "line 3" in mine.damaged[0].say("en")
    path.write_bytes(path.read_bytes().replace(b"$aA", b"$aZ") + third.to_line())
    mine.refresh()
    assert [decision.field[-1] for decision in mine] == ["Z", "B", "C"]
    assert len(mine.damaged) == 1
