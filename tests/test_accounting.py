"""Every byte of a file is in a record, in the frame, or in a stretch that is reported and kept."""

import io
import re
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rusmarc
from rusmarc.jobs.convert import convert_files
from rusmarc.jobs.fix import fix_files
from rusmarc.messages import FileError
from rusmarc.records import input_file
from rusmarc.records.formats.table import MODULES, TABLE, format_named
from rusmarc.records.layout import Notes
from rusmarc.records.reading import Source
from rusmarc.records.record import Record
from rusmarc.records.writing import RecordFile, Writer, joined

MARK = re.compile(rb"q\d\d[a-e]q")
JUNK = [b"\n", b"\n\n", b"\r\n", b"<!--", b"-->", b"<![CDATA[", b"</record>", b"<record>", b"<x>"]
JUNK += [b"}", b"{", b"[", b"]", b'"', b",", b"\x1d", b"\x1e", b"\x1f", b"*****\n", b"$", b"\xff"]
JUNK += [b"\t", b"\x0c", "\n\xa0".encode(), "\u2028".encode()]
SPACING, NOTHING = (rusmarc.Settings(select=(code,)) for code in ("PER002", "ORG"))
every_format = pytest.mark.parametrize("format", [row.name for row in TABLE])


def marked(format, count=8):
    """A file whose every field has a mark of its own, and whose every record needs a fix."""
    layout = format_named(format).new_layout(format, "utf-8")
    leader = "00000nam0 2200000 i 450 " * getattr(format_named(format), "has_leader", True)
    file = RecordFile(out := io.BytesIO(), layout)
    for number in range(count):
        a, b, c, d, e = (f"q{number:02}{part}q" for part in "abcde")
        entries = [
            ("001", a),
            ("200", f"1 \x1faКнига {b}\x1fe{c}"),
            ("330", f"  \x1faО книге {d}"),
            ("700", f" 1\x1faПушкин\x1fbА.С.\x1f3{e}"),
        ]
        record = Record.from_entries(leader, entries, None, None)
        file.add(joined([Writer(layout).bytes_of(record, Notes())], layout))
    file.finish()
    return out.getvalue()


@st.composite
def damaged(draw, data):
    """Cut, spliced, with bytes changed, and with junk between."""
    for _ in range(draw(st.integers(1, 4))):
        at = len(data) - draw(st.randoms(use_true_random=True)).randrange(len(data) * 7 // 8 + 1)
        size = draw(st.integers(1, 120))
        how = draw(st.sampled_from(["gap", "gap", "junk", "junk", "change", "splice", "cut"]))
        if how == "splice":
            start = draw(st.integers(0, len(data)))
            data = data[:at] + data[start : start + size].replace(b"q", b"w") + data[at:]
        elif how == "gap":
            data = data[:at] + data[at + size :]
        elif how == "cut":
            data = data[:at]
        else:
            data = data[:at] + draw(st.sampled_from(JUNK)) + data[at + (how == "change") :]
    return data


def outcome(job, data, name="out", **options):
    """The summary, the output, the rejects and the errors. None if the file is refused whole."""
    errors = []
    with tempfile.TemporaryDirectory() as folder:
        try:
            summary = job(data, Path(folder, name), jobs=1, on_error=errors.append, **options)
        except FileError:
            assert not list(Path(folder).iterdir())
            return None
        files = [Path(folder, name), Path(folder, f"{name}.rejects")]
        return summary, *(file.read_bytes() if file.exists() else b"" for file in files), errors


@every_format
@settings(max_examples=25)
@given(st.data())
def test_fix_loses_nothing_of_a_damaged_file(format, drawn):
    data = drawn.draw(damaged(marked(format)))
    for rules in (NOTHING, SPACING):
        if done := outcome(fix_files, data, settings=rules):
            summary, out, rejects, errors = done
            assert set(MARK.findall(data)) <= set(MARK.findall(out + b" " + rejects))
            assert summary.status == bool(errors)
            for error in errors:
                assert data[error.offset or 0 :].startswith(error.data) and error.data in rejects
            if not summary.status and not summary.counts.get("changed"):
                assert out == data


@every_format
@settings(max_examples=25)
@given(st.data())
def test_convert_names_whatever_it_does_not_carry_over(format, drawn):
    data = drawn.draw(damaged(marked(format)))
    if done := outcome(convert_files, data, "out.xml"):
        summary, out, rejects, _ = done
        assert len(ElementTree.fromstring(out)) == summary.counts.get("written", 0)
        is_named = any("left behind" in note.en for note in summary.notes)
        records = rusmarc.read(out) if summary.counts.get("written") else ()
        text = " ".join(f"{r.leader} {r.entries()}" for r in records)
        kept = set(MARK.findall(text.encode() + rejects))
        assert is_named or set(MARK.findall(data)) <= kept


@every_format
@settings(max_examples=12)
@given(st.data(), st.integers(700, 1500))
def test_blocks_hold_every_byte_and_their_size_changes_nothing(format, drawn, size):
    data = drawn.draw(damaged(marked(format, 20)))

    def spans():
        with Source(data, MODULES[format], "utf-8") as source:
            blocks = list(source.blocks())
        assert b"".join(block.data for block in blocks) == data
        return [(b.offset + start, b.offset + end) for b in blocks for start, end in b.spans]

    with pytest.MonkeyPatch.context() as patch:
        whole = spans()
        patch.setattr(input_file, "CHUNK", size)
        assert spans() == whole


@every_format
def test_a_sound_file_is_fixed_in_full_and_nothing_is_said_to_be_lost(format):
    data = marked(format)
    summary, out, rejects, _ = outcome(fix_files, data, settings=SPACING)
    assert (summary.status, summary.counts["changed"], rejects) == (0, 8, b"")
    if format != "iso2709":  # whose lengths change too
        assert out == data.replace("А.С.".encode(), "А. С.".encode())
    summary, *_ = outcome(convert_files, data, "out.xml")
    assert not any("left behind" in note.en for note in summary.notes)
