"""The desk as the page's script gets it: plain values, with every message in her language."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from rusmarc import __version__
from rusmarc.access_points.style import STANDARDS
from rusmarc.jobs.desk.desk import Desk
from rusmarc.jobs.desk.questions import Questions
from rusmarc.jobs.desk.results import Result
from rusmarc.jobs.desk.tasks import Catalogue
from rusmarc.language.letters import CYRILLIC, LATIN
from rusmarc.lint.auditor import Finding
from rusmarc.messages import Language, Message
from rusmarc.review.proposals import NameVariant, Proposal
from rusmarc.review.typed import heading_text, irbis_spelling
from rusmarc.rules import rules_by_code
from rusmarc.settings import Settings
from rusmarc.web.guard import MOST_UPLOAD

View = dict[str, Any]

_FIRST_BOOKS = 20
_AS_THEY_ARE = ("fixed_heading", "fixed", "codes", "message", "stored", "stored_fixed", "on_record")
_IN_ORDER = sorted(STANDARDS, reverse=True)
_TITLES = {name: Settings(standard=name).heading_style().title for name in _IN_ORDER}


def state(desk: Desk) -> View:
    language, settings, work = desk.language, desk.settings, desk.work
    catalogue, step = desk.catalogue, desk.steps[-1] if desk.steps else None
    lists = {"proposals": catalogue and catalogue.proposals, "variants": desk.variants}
    return {
        "version": __version__,
        "settings": {
            "lang": language,
            "standard": settings.standard,
            "abbreviations": dict(settings.abbreviations),
        },
        "standards": [{"id": name, "title": title} for name, title in _TITLES.items()],
        "decisions": {
            "path": str(desk.decisions_path),
            "count": len(desk.decisions),
            "damaged": _said(desk.decisions.damaged[:20], language),
        },
        "letters": {"Cyrillic": CYRILLIC, "Latin": LATIN},
        "most_upload": MOST_UPLOAD,
        "files": [_picked(upload, "id", "name", "role", "size") for upload in desk.uploads],
        "work": work and {"what": work.what, **work.progress._asdict()},
        "failure": desk.failure and desk.failure.say(language),
        "stopped": desk.stopped,
        "catalogue": catalogue and _catalogue(desk, catalogue),
        "left": {
            kind: each.tally(each.find())._asdict() if each else None
            for kind, each in lists.items()
        },
        "variants_stale": bool(desk.variants) and desk.variants_stale,
        "undo": step
        and {**_picked(step, "id", "kind", "answer", "heading"), "count": len(step.keys)},
        "result": desk.result and _result(desk, desk.result),
    }


def groups(desk: Desk, questions: Questions, search: str) -> list[View]:
    views = []
    for group in questions.groups.values():
        if rows := questions.find(group.id, search):
            first = questions.subjects[rows[0]]
            codes = first.codes if isinstance(first, Proposal) else ()
            rules = [rule for code in codes if (rule := rules_by_code().get(code))]
            # Of the rules at work, the title names those that all its proposals share.
            rules = [r for r in rules if _fault(r.code, desk.language) in group.title]
            views.append(
                {
                    **_picked(group, "id", "title"),
                    "fixable": not isinstance(first, Proposal) or first.fixed is not None,
                    "codes": [rule.code for rule in rules],
                    "about": " ".join(rule.about.say(desk.language) for rule in rules),
                    **questions.tally(rows)._asdict(),
                }
            )
    return views


def items(desk: Desk, questions: Questions, rows: Sequence[int]) -> list[View]:
    style = desk.settings.heading_style()
    views = []
    for row in rows:
        subject, made = questions.subjects[row], questions.decided[row]
        view = _picked(subject, "key", "heading", "field", "count")
        view["group"] = questions.group_of(row)
        view["stamp"] = questions.stamp([row])
        view["decision"] = made and {
            "answer": made.decision,
            "field": made.typed or None,
            "stored": irbis_spelling(made, made.typed),
            "heading": heading_text(made.typed, style) or None,
        }
        if isinstance(subject, NameVariant):
            view |= _picked(subject, "preferred_count", "reason")
            view |= {"fixed_heading": subject.preferred, "fixed": subject.preferred_field}
            view["name"] = subject.group
            if made and made.decision == "yes" and made.fixed != subject.preferred_field:
                # She approved the form that an earlier export preferred, and that one is made.
                heading = heading_text(made.fixed, style)
                view["decision"] = {"answer": "typed", "field": made.fixed, "heading": heading}
        else:
            view |= _picked(subject, *_AS_THEY_ARE)
            view["faults"] = [_fault(code, desk.language) for code in subject.codes]
        view["books"] = [book._asdict() for book in subject.books[:_FIRST_BOOKS]]
        views.append(view)
    return views


def checked_text(answer: Any, language: Language, *keys: str) -> View:
    """A preview, or what the box has made of a text."""
    findings: Iterable[Finding] = answer.findings
    return {
        **_picked(answer, "field", "heading", *keys),
        "findings": [_picked(finding, "code", "severity", "message") for finding in findings],
        "error": answer.error and answer.error.say(language),
    }


def _catalogue(desk: Desk, catalogue: Catalogue) -> View:
    summary, language = catalogue.summary, desk.language
    safe = {code: summary.counts.get(f"{code} safe", 0) for code in rules_by_code()}
    return {
        "records": summary.records,
        "safe": summary.counts.get("safe", 0),
        "safe_rules": [
            {"code": code, "fault": _fault(code, language), "count": count}
            for code, count in (+Counter(safe)).most_common()
        ],
        "irbis": all(upload.is_irbis for upload in desk.exports),
        "unread": summary.failures,
        "errors": _said(catalogue.errors, language),
        "notes": _said(summary.notes[: -2 if summary.failures else -1], language),  # less totals
        "files": [{"name": f.file, "records": f.records} for f in summary.files],
    }


def _result(desk: Desk, result: Result) -> View:
    return {
        **_picked(result, "what", "records", "changed"),
        "stale": desk.result_stale,
        "notes": _said(result.notes, desk.language),
        "files": [
            {"id": str(number), **_picked(file, "name", "size", "role")}
            for number, file in enumerate(result.files)
        ],
    }


@cache
def _fault(code: str, language: Language) -> str:
    return rules_by_code()[code].fault.say(language)


def _picked(thing: object, *names: str) -> View:
    return {name: getattr(thing, name) for name in names}


def _said(messages: Iterable[Message], language: Language) -> list[str]:
    return [message.say(language).strip() for message in messages]
