"""The library can do all that the command does, and gives the same answers."""

import io
import pickle
from dataclasses import FrozenInstanceError, asdict
from pathlib import Path

import pytest

import rusmarc

SAMPLE = Path(__file__).parents[1] / "fixtures" / "sample.txt"
KNOWN = SAMPLE.with_name("sample-authorities.txt")
CONFIG = """
standard = "gost-2023"
ignore = ["TTL"]
[severity]
GST = "error"
[style]
between_qualifiers = "; "
[abbreviations]
"ЦГБ" = "центральная городская библиотека"
[roles]
"440" = "художник"
"""
RECORD = "001 1\n200 1#$aКнига\n702 #1$aСутеев$bВ. Г.$4440\n710 02$aЦГБ$cТомск\n".encode()


@pytest.fixture
def settings(tmp_path):
    (tmp_path / "rusmarc.toml").write_text(CONFIG, encoding="utf-8")
    return rusmarc.Settings.load(tmp_path / "rusmarc.toml")


def test_one_record_under_settings_is_as_the_command_has_it(run, settings):
    (record,) = rusmarc.read(RECORD)
    printed = [heading.render(settings=settings) for heading in rusmarc.headings(record)]
    assert printed == ["Сутеев, В. Г., художник.", "Центральная городская библиотека (Томск)."]
    rows = run("headings", "-", "--format", "jsonl", stdin=RECORD).rows
    assert printed == [row["heading"] for row in rows]
    found = [asdict(finding) for finding in rusmarc.audit(record, settings=settings)]
    rows = run("audit", "-", "--format", "jsonl", stdin=RECORD).rows
    assert found == [{key: row[key] for key in found[0]} for row in rows]
    assert ("GST001", "error") in [(row["code"], row["severity"]) for row in found]
    fixed = rusmarc.fix(record, settings=settings).record
    assert fixed["710"]["a"] == "Центральная городская библиотека"
    card = rusmarc.card(record, settings=settings)
    assert (card.heading, card.title, card.added) == (printed[1], "Книга.", (f"I. {printed[0]}",))


def test_keyword_outranks_settings():
    (record,) = rusmarc.read("700 #1$aЧехов $bА.П.\n".encode())
    settings = rusmarc.Settings(select=["PER"], lang="ru", standard="gost-2000")
    assert {f.code[:3] for f in rusmarc.audit(record, settings=settings, select="TXT")} == {"TXT"}
    assert rusmarc.audit(record, settings=settings, select="TXT", lang="en") == rusmarc.audit(
        record, select="TXT", standard="gost-2000"
    )
    (heading,) = rusmarc.headings(record)
    assert heading.render(settings=settings) == "Чехов, А.П."
    assert heading.render(settings=settings, standard="gost-2023") == "Чехов, А. П."


def test_settings_are_values(settings):
    words = {"ЦГБ": "центральная городская библиотека"}
    made = rusmarc.Settings(abbreviations=words)
    words.clear()
    assert made.abbreviations["ЦГБ"]
    assert len({settings, pickle.loads(pickle.dumps(settings)), made}) == 2
    with pytest.raises(FrozenInstanceError):
        made.standard = "gost-2000"
    with pytest.raises(TypeError):
        made.abbreviations["ЦГБ"] = ""


@pytest.mark.parametrize(
    "given",
    [{"standard": "x"}, {"lang": "de"}, {"select": [1]}, {"roles": {440: "x"}}, {"style": []}],
)
def test_setting_that_means_nothing_is_refused(given):
    with pytest.raises(rusmarc.ConfigError):
        rusmarc.Settings(**given)


@pytest.mark.parametrize(
    ("job", "keywords", "arguments"),
    [
        ("report_headings", {"format": "csv"}, ["headings", "--format", "csv"]),
        ("report_headings", {"cards": True}, ["headings", "--cards"]),
        ("audit_files", {"authorities": KNOWN}, ["audit", "--authority", KNOWN]),
        ("report_names", {"variants": True}, ["names", "--variants"]),
        ("fix_files", {"unsafe": True}, ["fix", "--unsafe", "-o", "-"]),
        ("convert_files", {"to": "json"}, ["convert", "--to", "json", "-o", "-"]),
    ],
)
def test_job_is_the_command(run, settings, capfd, job, keywords, arguments):
    stream = io.BytesIO()
    summary = getattr(rusmarc, job)(SAMPLE, stream, settings=settings, **keywords)
    assert capfd.readouterr() == ("", "")
    result = run(*arguments, SAMPLE)
    assert stream.getvalue() == result.data
    assert summary.status == result.status
    assert "".join(note.en + "\n" for note in summary.notes) == result.err.replace("\r", "")
    assert summary.records == len(list(rusmarc.read(SAMPLE)))


def test_rules_are_listed_as_the_command_lists_them(run, settings):
    listed = rusmarc.list_rules(settings=settings, lang="ru")
    assert list(map(asdict, listed)) == run("rules", "--format", "jsonl", "--lang", "ru").rows


def test_progress_can_stop_a_job(tmp_path):
    def stop(file, done, size):
        raise LookupError(file)

    with pytest.raises(LookupError, match="sample"):
        rusmarc.fix_files(SAMPLE, tmp_path / "out.txt", log=tmp_path / "log.csv", on_progress=stop)
    assert not list(tmp_path.iterdir())


def test_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match="unsave"):
        rusmarc.fix_files(SAMPLE, io.BytesIO(), unsave=True)


def test_log_that_cannot_be_put_in_place_leaves_the_input(tmp_path):
    export, log = tmp_path / "in.txt", tmp_path / "log.csv"
    export.write_bytes(SAMPLE.read_bytes())
    with pytest.raises(rusmarc.FileError, match="log"):
        # A folder takes the log's name while the run is on.
        rusmarc.fix_files(
            export, in_place=True, log=log, on_progress=lambda *_: log.mkdir(exist_ok=True)
        )
    assert export.read_bytes() == SAMPLE.read_bytes()
    assert sorted(tmp_path.iterdir()) == [export, log]
