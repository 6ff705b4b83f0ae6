"""An ИРБИС base in memory, and an interpreter of the job operators that rusmarc writes.

It shares no code with the product. It knows CORREC, REP, DEL, ADD and END, and in formats:
`v702`, `p(v702)`, `=`, `'text'`, `if … then … else … fi`, `/` and the repeating group.
All else is refused.
"""

import re

_TOKEN = re.compile(r"\s*('[^']*'|p\(v\d+\)|v\d+|if\b|then\b|else\b|fi\b|[()/=])")


def own(*fields, kind="PAZK", key="K1", title="^AТруды"):
    """One record of the text export."""
    lines = (f"920: {kind}", *([f"903: {key}"] if key else []), f"200: {title}", *fields)
    return "".join(f"#{line}\r\n" for line in lines) + "*****\r\n"


def load(text):
    """The records of an export, each as the occurrences of each tag."""
    base = [{}]
    for line in text.split("\r\n")[:-1]:
        if line == "*****":
            base.append({})
        else:
            tag, _, value = line[1:].partition(": ")
            base[-1].setdefault(tag, []).append(value)
    return base[:-1]


def run_job(data, base):
    """Change the base as this job would."""
    text = data.decode("cp1251")
    assert "\n" not in text.replace("\r\n", "")
    assert not re.search(r"%\d", text), "a parameter"
    count, *lines, last = (line for line in text.split("\r\n") if not line.startswith("//"))
    assert (count, last, len(lines) % 5) == ("0", "", 0)
    found = None
    for at in range(0, len(lines), 5):
        verb, first, second, format, _ = lines[at : at + 5]
        if verb == "CORREC":
            assert (found, first, second) == (None, "'*'", "")
            found = _search(base, *_lines(format, {}))
        elif verb == "END":
            found = None
        else:
            for record in found:
                _change(record, verb, first, second, format)
    assert found is None
    return base


def _search(base, term):
    assert term.startswith("I=")
    pattern = re.escape(term[2:-1]) + ".*" if term.endswith("$") else re.escape(term[2:])
    matches = re.compile(pattern, re.IGNORECASE).fullmatch
    return [record for record in base if any(matches(key.strip()) for key in record.get("903", ()))]


def _change(record, verb, tag, occurrence, format):
    old, lines = record.get(tag, []), _lines(format, record)
    if (verb, occurrence) == ("ADD", ""):
        new = old + [line for line in lines if line]
    elif (verb, occurrence) == ("DEL", "*"):
        new = []
    elif (verb, occurrence) == ("DEL", "F"):
        new = [value for at, value in enumerate(old) if lines[at : at + 1] != ["1"]]
    else:
        assert (verb, occurrence, len(lines)) == ("REP", "F", len(old))
        new = lines
    record[tag] = new
    if not new:
        del record[tag]


def _lines(format, record):
    tokens = _TOKEN.findall(format)
    assert not _TOKEN.sub("", format), format
    tree = _sequence(tokens)
    assert not tokens, format
    text = _value(tree, record, None).removesuffix("\n")
    return text.split("\n") if text else []


def _sequence(tokens):
    nodes = []
    while tokens and tokens[0] not in (")", "else", "fi"):
        token = tokens.pop(0)
        if token == "(":
            nodes.append(("group", _sequence(tokens)))
            assert tokens.pop(0) == ")"
        elif token == "if":
            test = [tokens.pop(0) for _ in range(1 if tokens[0].startswith("p") else 3)]
            assert tokens.pop(0) == "then"
            yes, no = _sequence(tokens), []
            if tokens[0] == "else":
                tokens.pop(0)
                no = _sequence(tokens)
            assert tokens.pop(0) == "fi"
            nodes.append(("if", test, yes, no))
        else:
            assert token[0] in "'v/"
            nodes.append(token)
    return nodes


def _value(nodes, record, nth):
    """`nth` is the occurrence at hand in a repeating group."""
    text = ""
    for node in nodes:
        if node == "/":
            text += "\n"
        elif node[0] == "'":
            text += node[1:-1]
        elif node[0] == "v":
            values = record.get(node[1:], [])
            assert nth is not None or len(values) < 2, "a repeated field outside a group"
            text += "".join(values[nth or 0 :][:1])
        elif node[0] == "group":
            tags = re.findall(r"p\(v(\d+)\)", str(node))
            for at in range(len(record.get(tags[0], ()))):
                text += _value(node[1], record, at)
        else:
            _, test, yes, no = node
            if len(test) == 1:
                holds = _value([test[0][2:-1]], record, nth)
            else:
                assert test[1] == "="
                holds = _value(test[:1], record, nth) == _value(test[2:], record, nth)
            text += _value(yes if holds else no, record, nth)
    return text
