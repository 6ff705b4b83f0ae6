"""What `fix` promises, whatever the rules."""

import csv
import io

import pymarc
import pytest
from catalogues import SAMPLE, contents, field, iso, record
from fields import table
from hypothesis import given, settings
from hypothesis import strategies as st

import rusmarc
from rusmarc.rules import rules_by_code

# Every subfield that the examples hold, shuffled into fields that no one would write.
EXAMPLES = [line for rule in rules_by_code().values() for line in rule.bad.split("\n")] + [
    line for case in table("fixes.tsv") for line in case["before"].split(" ¶ ")
]
SUBFIELDS = sorted({part for line in EXAMPLES if line[0] == "7" for part in line.split("$")[1:]})
NOISE = st.text('АСХПаеовйәAcIVX12 .,-()"?\u0306\xad', max_size=8)
SUBFIELD = st.sampled_from(SUBFIELDS) | st.builds(
    str.__add__, st.sampled_from([*"abcdefg4", *SUBFIELDS]), NOISE
)
NAME = st.builds(
    lambda tag, head, parts: (tag, head + "".join("$" + part for part in parts)),
    st.sampled_from(["700", "700", "701", "702", "710", "711", "712", "720", "740", "790"]),
    st.sampled_from(["#1", "#1", "#0", "02", "12", "01", "1#", "##"]),
    st.lists(SUBFIELD, min_size=1, max_size=5),
)
LINE = NAME.map(" ".join) | NAME.map(lambda name: "461 #0$12001#$aТом  1$1" + "".join(name))
OTHERS = ("005 20240101", "200 1#$aОчерки$fА.П. Чехов$gпер. Б. Пастернака", "600 #1$aЧЕХОВ$bА.П")


def outside_names(found):
    """All but the 7XX fields, and of a linking field all before its name."""
    kept = [
        (tag, head, subfields[:2] if tag == "461" else subfields)
        for tag, head, subfields in contents(found)
    ]
    return (
        str(found.leader)[5:12],
        found["005"].data,
        [entry for entry in kept if entry[0][0] != "7"],
    )


@settings(max_examples=400)
@given(st.lists(LINE, min_size=1, max_size=3), st.booleans())
def test_fixing_converges_keeps_its_promise_and_touches_only_names(lines, unsafe):
    before = record(*OTHERS, *lines)
    offered = {"safe", "unsafe"} if unsafe else {"safe"}
    result = rusmarc.fix(before, unsafe=unsafe)
    (after,) = rusmarc.read(result.record.as_marc())
    promised = any(finding.fix in offered for finding in rusmarc.audit(before))
    assert (after.as_marc() != before.as_marc()) == promised == bool(result.changes)
    assert len(result.changes) < 60
    assert rusmarc.fix(after, unsafe=unsafe).changes == []
    assert outside_names(after) == outside_names(before)


@given(NAME, st.booleans())
def test_local_subfields_and_authority_numbers_survive(name, unsafe):
    own = [("3", "RU\\X\\1"), ("9", " 112 "), ("y", "ТОМСК  г."), ("2", "")]
    line = " ".join(name) + "".join(f"${code}{value}" for code, value in own)
    *_, (_, _, subfields) = contents(rusmarc.fix(record(line), unsafe=unsafe).record)
    assert set(own) <= set(subfields)


@pytest.mark.parametrize(
    "name", ["irbis-theology.iso", "ruslan-tatar.mrc", "tpu-koi8.mrc", "irbis-demo.iso"]
)
def test_real_exports_are_fixed_once_and_for_all(corpus, name):
    for before in rusmarc.read(corpus / name):
        result = rusmarc.fix(before, unsafe=True)
        assert bool(result.changes) == any(finding.fix for finding in rusmarc.audit(before))
        assert rusmarc.fix(result.record, unsafe=True).changes == []


def test_argument_is_left_as_it_was():
    plain = pymarc.Record()
    plain.add_field(field("700 #1$aПушкин$bА.С."))
    result = rusmarc.fix(plain)
    assert (plain["700"]["b"], result.record["700"]["b"]) == ("А.С.", "А. С.")
    assert result.changes == [
        rusmarc.Change(
            "700",
            None,
            "PER002",
            "unspaced-initials",
            "safe",
            "700 #1$aПушкин$bА.С.",
            "700 #1$aПушкин$bА. С.",
        )
    ]


def test_result_is_a_copy_even_with_nothing_to_fix():
    sound = record("700 #1$aПушкин$bА. С.")
    rusmarc.fix(sound).record["700"]["a"] = "Бунин"
    assert sound["700"]["a"] == "Пушкин"


def test_no_fix_is_offered_that_the_code_page_cannot_hold():
    line = "700 #1$aГорiшна$bЛ."
    assert [f.fix for f in rusmarc.audit(record(line, encoding="cp1251"))] == ["safe"]
    assert [f.fix for f in rusmarc.audit(record(line, encoding="koi8-r"))] == [None]
    assert rusmarc.fix(record(line, encoding="koi8-r")).changes == []


def test_command_keeps_the_encoding_and_the_bytes_of_sound_records(run, tmp_path):
    sound, faulty, mended = (
        iso(f"700 #1$aЧехов$b{b}", encoding="cp866") for b in ("М.", "А.П", "А. П.")
    )
    result = run("fix", "-", "-o", "out.mrc", stdin=sound + faulty)
    assert (tmp_path / "out.mrc").read_bytes() == sound + mended
    assert (result.status, result.err) == (
        0,
        "Records: 2. Changed: 1. Fixes made: 2. Written: 2.\n",
    )


def test_diff_shows_each_field_once_and_writes_nothing(run, tmp_path):
    result = run("fix", "-", "--diff", "-o", "out.mrc", stdin=iso("700 1#$aЧехов$bА.П"))
    assert result.out.splitlines()[1:] == ["- 700 1#$aЧехов$bА.П", "+ 700 #1$aЧехов$bА. П."]
    assert list(tmp_path.iterdir()) == []
    assert "--diff writes no file" in result.err


@pytest.mark.parametrize("records", [["-o", "out.mrc"], ["--diff"]])
def test_log_has_every_change(run, tmp_path, records):
    run("fix", "-", *records, "--log", "log.csv", stdin=iso("700 1#$aЧехов$bА.П."))
    rows = csv.DictReader(io.StringIO((tmp_path / "log.csv").read_text(encoding="utf-8-sig")))
    assert [(row["id"], row["code"], row["before"], row["after"]) for row in rows] == [
        ("r1", "FMT011", "700 1#$aЧехов$bА.П.", "700 #1$aЧехов$bА.П."),
        ("r1", "PER002", "700 #1$aЧехов$bА.П.", "700 #1$aЧехов$bА. П."),
    ]


def test_log_never_replaces_the_input_or_the_output(run, tmp_path):
    (tmp_path / "in.txt").write_bytes(SAMPLE.read_bytes())
    assert run("fix", "in.txt", "-o", "out.txt", "--log", "in.txt").status == 2
    assert run("fix", "in.txt", "-o", "out.txt", "--log", "out.txt").status == 2
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [
        ("in.txt", SAMPLE.read_bytes())
    ]


def test_irbis_text_is_fixed_in_its_own_terms(run):
    text = "#200: ^AПовести\r\n#700: ^AПушкин^BА.С.^Rзаметка\r\n"
    text += "#702: ^4340 ред.^AПанков^BИ\r\n*****\r\n"
    result = run("fix", "-", "-o", "-", stdin=text.encode("cp1251"))
    assert result.data.decode("cp1251") == text.replace("А.С.", "А. С.").replace("^BИ", "^BИ.")
