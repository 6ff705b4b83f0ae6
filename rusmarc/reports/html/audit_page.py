"""The audit as a page. It holds the findings as JSON, and its script shows a few at a time."""

import base64
import gzip
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, BinaryIO

from rusmarc.language.letters import CYRILLIC, LATIN
from rusmarc.reports.html import markup
from rusmarc.reports.html.audit_summary import Summary, gravest
from rusmarc.reports.html.audit_totals import FindingKind, ListedFindings, Totals
from rusmarc.reports.html.audit_words import TITLE, WORDS
from rusmarc.reports.html.file_table import file_section
from rusmarc.reports.layout import Layout, Row
from rusmarc.reports.sheet_format import CUT

MOST_BYTES = 80_000_000  # of listed findings, before they are packed
LONGEST_TEXT = 10_000  # no field of ISO 2709 is longer
# The first batch is plain and shows at once. The rest are gzipped, so the page fits in a mail.
BATCH = 2_000
_FILTERS = ("code", "severity", "tag", "fix")

Pack = tuple[Totals, list[tuple[str, bytes]]]


@dataclass(frozen=True)
class AuditPage:
    layout: Layout

    def pack(self, rows: Sequence[Row]) -> Pack:
        totals = Totals()
        severities = defaultdict(set)
        findings = []
        for row in rows:
            cells = dict(zip(self.layout.columns, row, strict=True))
            totals.findings[FindingKind(cells["code"], cells["severity"], cells["fix"])] += 1
            severities[cells["file"], cells["record"]].add(cells["severity"])
            data = _json(row)
            if len(data) > LONGEST_TEXT:
                data = _json([_shortened(cell) for cell in row])
            findings.append((cells["code"], data))
        totals.records.update(map(gravest, severities.values()))
        return totals, findings

    def write(self, stream: BinaryIO, packs: Iterable[Pack], counts: Counter[str]) -> None:
        totals, listed = Totals(), ListedFindings(markup.MOST_ROWS, MOST_BYTES)
        for more, findings in packs:
            totals.add(more)
            listed.add(findings)
        summary = Summary(totals, counts["records"], self.layout.language)
        script = markup.asset("marks.js", "audit.js") if totals.findings else ""
        styles = "parts.css", "audit.css"
        stream.write(markup.page_head(self.layout, TITLE, styles, script).encode())
        figures = summary.cards() + file_section(self.layout)
        if known := counts["known"]:
            figures += f'<p class="left-out">{summary.say("known", count=known)}</p>\n'
        if totals.findings:
            skip = f'<a id="skip" href="#findings">{summary.say("skip")}</a>\n'
            chart = summary.chart(len(self.layout.files))
            parts = skip, figures, chart, _list(summary, listed)
            stream.write("".join([*parts, summary.explanations()]).encode())
            stream.writelines(self._data(summary, listed))
        else:
            stream.write(f'{figures}<p class="total">{summary.say("nothing")}</p>\n'.encode())
        stream.write(markup.page_tail(script).encode())

    def _data(self, summary: Summary, listed: ListedFindings) -> Iterator[bytes]:
        about = {
            "columns": self.layout.columns,
            "manyFiles": len(self.layout.files) > 1,
            "rules": summary.rules(),
            "severities": summary.severities(),
            "words": {key: word.say(self.layout.language) for key, word in WORDS.items()},
            "letters": {"Cyrillic": CYRILLIC, "Latin": LATIN},
        }
        yield b'<script type="application/json" id="about">%b</script>\n' % _json(about)
        findings = iter(listed)
        first = b",\n".join(islice(findings, BATCH))
        yield b'<script type="application/json" id="first">[%b]</script>\n' % first
        while batch := b",".join(islice(findings, BATCH)):
            packed = base64.b64encode(gzip.compress(b"[%b]" % batch, 5, mtime=0))
            yield b'<script type="text/plain" class="packed">%b</script>\n' % packed


def _list(summary: Summary, listed: ListedFindings) -> str:
    say = summary.say
    filters = "".join(
        f'<label>{say(key)}<select name="{key}">'
        f'<option value="">{say("any")}</option></select></label>'
        for key in _FILTERS
    )
    return (
        f'<section id="findings" tabindex="-1"><h2>{say("findings")}</h2>\n'
        f"{summary.left_out(listed)}"
        f'<noscript><p class="left-out">{say("no_script")}</p></noscript>'
        f'<form id="filters" role="search" hidden><label>{say("search")}'
        f'<input name="q" type="search" placeholder="{say("search_hint")}" autocomplete="off">'
        f'</label>{filters}<button type="reset">{say("reset")}</button></form>\n'
        '<p id="status" role="status"></p><ol id="list"></ol>\n'
        f'<nav id="pager" hidden><button id="previous">{say("previous")}</button>'
        f'<label>{say("page")} <input id="page" type="number" min="1"> <span id="pages"></span>'
        f'</label><button id="next">{say("next")}</button></nav></section>\n'
    )


def _shortened(cell: Any) -> Any:
    return cell[:LONGEST_TEXT] + CUT if isinstance(cell, str) and len(cell) > LONGEST_TEXT else cell


def _json(value: Any) -> bytes:
    """JSON that cannot end the element that holds it."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return text.replace("<", "\\u003c").encode(errors="backslashreplace")
