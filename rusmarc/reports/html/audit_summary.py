"""The parts of the audit page that need no script: totals, chart and explanations."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from rusmarc.lint.rule import SEVERITIES
from rusmarc.messages import Language
from rusmarc.reports.html import markup
from rusmarc.reports.html.audit_totals import ListedFindings, Totals
from rusmarc.reports.html.audit_words import WORDS
from rusmarc.reports.labels import value_words
from rusmarc.rules import rules_by_code

# Each kind of fix, with the command that makes it.
_FIXES = {"safe": "rusmarc fix", "unsafe": "rusmarc fix --unsafe", None: ""}
_RULES_IN_VIEW = 10


@dataclass(frozen=True)
class Summary:
    totals: Totals
    records: int
    language: Language

    def say(self, key: str, **values: int | str) -> str:
        filled = {
            name: markup.number(value, self.language) if isinstance(value, int) else value
            for name, value in values.items()
        }
        return markup.escaped(WORDS[key].say(self.language).format_map(filled))

    def rules(self) -> dict[str, dict[str, str]]:
        """The words for each rule that fired, the commonest rule first."""
        found = {}
        for code, _ in self.totals.by("code").most_common():
            rule = rules_by_code()[str(code)]
            about = rule.about.say(self.language)
            fault = rule.fault.say(self.language)
            found[rule.code] = {"name": rule.name, "fault": fault, "about": about}
        return found

    def severities(self) -> dict[str, str]:
        words = value_words("severity", self.language)
        return {severity: words.get(severity, severity) for severity in SEVERITIES}

    def cards(self) -> str:
        worst = self.totals.records
        grades = {"clean": self.records - worst.total()} | {s: worst[s] for s in SEVERITIES[::-1]}
        cards = self._card(
            self.say("checked", count=self.records),
            self._share(grades["clean"] + grades["notice"], self.records),
            self.say("sound"),
            [(grade, self.say(f"records.{grade}"), count) for grade, count in grades.items()],
        )
        if fixes := self.totals.by("fix"):
            cards += self._card(
                self.say("found", count=fixes.total()),
                self._share(fixes["safe"], fixes.total()),
                self.say("mended"),
                [(fix or "none", self._fix_label(fix), fixes[fix]) for fix in _FIXES],
            )
        return f'<div class="cards">{cards}</div>\n'

    def chart(self, files: int) -> str:
        counts = self.totals.by("code")
        longest = max(counts.values())
        lines = []
        for code, rule in self.rules().items():
            fixes = self.totals.by("fix", code)
            bar = _bar((fix or "none", fixes[fix]) for fix in _FIXES)
            lines.append(
                f'<li><a href="#code={code}">{self._rule_label(code)}'
                f'<span class="fault">{markup.escaped(rule["fault"])}</span>'
                f'<span class="track"><span class="bar" style="width:{counts[code] / longest:.2%}">'
                f"{bar}</span></span>"
                f'<span class="count">{self._number(counts[code])}</span></a></li>\n'
            )
        chart = f"<ul>{''.join(lines[:_RULES_IN_VIEW])}</ul>"
        if rest := lines[_RULES_IN_VIEW:]:
            more = self.say("all_rules", count=len(rest))
            chart += f"<details><summary>{more}</summary><ul>{''.join(rest)}</ul></details>"
        for code in self.rules():
            if rules_by_code()[code].once_a_file and counts[code] <= files < self.records:
                chart += f'<p class="left-out">{self.say("once", code=code)}</p>'
        return f'<section id="chart"><h2>{self.say("chart")}</h2>{chart}</section>\n'

    def left_out(self, listed: ListedFindings) -> str:
        counts = self.totals.by("code")
        most = listed.most_per_rule
        cut = [f"{c} ({self._number(n - most)})" for c, n in counts.most_common() if n > most]
        if not cut:
            return ""
        figures = {"total": counts.total(), "listed": listed.count, "most": most}
        return f'<p class="left-out">{self.say("left_out", rules=", ".join(cut), **figures)}</p>\n'

    def explanations(self) -> str:
        entries = "".join(
            f'<div data-code="{code}"><dt>{self._rule_label(code)} {rule["name"]}</dt>'
            f"<dd>{markup.escaped(rule['about'])}</dd></div>\n"
            for code, rule in sorted(self.rules().items())
        )
        return f'<section id="rules"><h2>{self.say("rules")}</h2><dl>{entries}</dl></section>\n'

    def _card(
        self, title: str, share: str, what: str, parts: Sequence[tuple[str, str, int]]
    ) -> str:
        legend = "".join(
            f'<li><i class="{kind}"></i><span>{label}</span><b>{self._number(count)}</b></li>'
            for kind, label, count in parts
        )
        bar = _bar((kind, count) for kind, _, count in parts)
        return (
            f'<section class="card"><h2>{title}</h2><p class="figure"><b>{share}</b> {what}</p>'
            f'<div class="bar">{bar}</div><ul>{legend}</ul></section>'
        )

    def _fix_label(self, fix: str | None) -> str:
        return self.say(f"fix.{fix or 'none'}") + (f" <code>{_FIXES[fix]}</code>" if fix else "")

    def _rule_label(self, code: str) -> str:
        severity = gravest(self.totals.by("severity", code))
        word = self.severities()[severity]
        return f'<span class="code">{code}</span> <span class="badge {severity}">{word}</span>'

    def _share(self, part: int, whole: int) -> str:
        """Never rounded to all or nothing unless it is so."""
        tenths = round(1000 * part / whole) if whole else 0
        if 0 < part < whole:
            tenths = min(max(tenths, 1), 999)
        text = f"{tenths / 10:g}%"
        return text.replace(".", ",").replace("%", "\u00a0%") if self.language == "ru" else text

    def _number(self, value: int) -> str:
        return markup.number(value, self.language)


def gravest(severities: Mapping[str | None, int] | set[str]) -> str:
    return next(severity for severity in SEVERITIES if severity in severities)


def _bar(parts: Iterable[tuple[str, int]]) -> str:
    return "".join(f'<i class="{kind}" style="flex:{count}"></i>' for kind, count in parts if count)
