"""Records and files made of fields in line notation."""

from pathlib import Path

import pymarc

import rusmarc

ROOT = Path(__file__).parent.parent
SAMPLE = ROOT / "fixtures" / "sample.txt"


def field(line):
    """A field as plain pymarc builds it."""
    tag, rest = line[:3], line[4:]
    if tag < "010":
        return pymarc.Field(tag, data=rest)
    head, *parts = rest.split("$")
    parts = [p[:4] + p[4:6].replace("#", " ") + p[6:] if p[:1] == "1" else p for p in parts]
    head = head.replace("#", " ")
    subfields = [pymarc.Subfield(p[:1], p[1:].replace("{dollar}", "$")) for p in parts]
    return pymarc.Field(tag, pymarc.Indicators(head[:1], head[1:]), subfields)


def iso(*lines, encoding="utf-8"):
    """A Russian record in ISO 2709 with these fields, and a title unless they have one."""
    given = {line[:3] for line in lines}
    usual = [line for line in ("001 r1", "200 1#$aЗаглавие книги") if line[:3] not in given]
    directory, data = b"", b""
    for line in sorted([*usual, *lines], key=lambda line: line[:3]):
        content = field(line).as_marc(encoding)
        directory += b"%s%04d%05d" % (line[:3].encode(), len(content), len(data))
        data += content
    base = 25 + len(directory)
    return b"%05dnam0 22%05d i 450 %s\x1e%s\x1d" % (base + len(data) + 1, base, directory, data)


def record(*lines, encoding="utf-8"):
    (only,) = rusmarc.read(iso(*lines, encoding=encoding), encoding=encoding)
    return only


def contents(record):
    """Tag, indicators and subfields of each data field."""
    return [
        (f.tag, "".join(f.indicators), [tuple(s) for s in f.subfields])
        for f in record.fields
        if not f.control_field
    ]
