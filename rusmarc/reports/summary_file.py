"""`--summary`: how a run ended, as JSON for a program."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from rusmarc.messages import Language
from rusmarc.reports.file_summary import FileSummary

VERSION = 1
_CODE = re.compile(r"[A-Z]{3}\d{3}")
# A job counts more, for its own use.
_COUNTS = (
    *("error", "warning", "notice", "safe", "unsafe", "known", "refused", "approved", "followed"),
    *("changed", "fixes", "written", "headings", "proposals", "groups", "fields"),
)


def summary_json(
    status: int, counts: Mapping[str, int], files: Sequence[FileSummary], language: Language
) -> bytes:
    whole = {
        "version": VERSION,
        "status": status,
        "records": sum(file.records for file in files),
        "failures": sum(file.failures + bool(file.error) for file in files),
        **_figures(counts),
        "files": [_file(file, language) for file in files],
    }
    return json.dumps(whole, ensure_ascii=False, indent=2).encode(errors="backslashreplace") + b"\n"


def _file(file: FileSummary, language: Language) -> dict[str, Any]:
    return {
        "file": file.file,
        "records": file.records,
        "error": file.error and file.error.say(language),
        "failures": file.failures,
        "failed": [
            {"record": f.position, "offset": f.offset, "id": f.id, "error": f.message.say(language)}
            for f in file.failed
        ],
        **_figures(file.counts),
        "output": file.output and str(file.output),
    }


def _figures(counts: Mapping[str, int]) -> dict[str, dict[str, int]]:
    return {
        "rules": {key: counts[key] for key in sorted(filter(_CODE.fullmatch, +Counter(counts)))},
        "counts": {key: counts[key] for key in _COUNTS if counts.get(key)},
    }
