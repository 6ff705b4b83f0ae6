"""`rusmarc audit`."""

from pathlib import Path

from rusmarc.cli import options
from rusmarc.cli.call import Call, target
from rusmarc.jobs.audit import FAIL_ON, FailOn, audit_files
from rusmarc.messages import Message

_ABOUT = Message(
    "Find the faults in name fields.\n\nFILE is an export in any format, a folder or a ZIP; - is "
    "standard input. The status is 1 if an error or a warning is found.",
    "Проверить поля ответственности.\n\n"
    "FILE — выгрузка в любом формате, папка или ZIP; «-» — стандартный ввод. Код завершения 1 "
    "означает, что найдены ошибки или предупреждения.",
)
_EXAMPLES = """
rusmarc audit export.iso
rusmarc audit export.iso --select TXT,PER --ignore stray-blank
rusmarc audit export.iso -o report.html
rusmarc audit export.iso -o review.xlsx
rusmarc audit exports --baseline known.jsonl --fail-on error --summary summary.json
"""
_PARAMETERS = (
    options.FILES,
    *options.RULES,
    options.option(
        "--baseline",
        "Leave out the findings that this earlier audit, in JSON Lines, holds.",
        "Не показывать замечания, которые есть в указанном отчете предыдущей проверки (JSON "
        "Lines).",
        type=options.PATH,
        metavar="FILE",
    ),
    options.choice(
        "--fail-on",
        FAIL_ON,
        "The mildest finding that gives status 1. Default: warning.",
        "Наименьшая важность замечания, при которой код завершения равен 1. По умолчанию warning.",
    ),
    options.OUTPUT,
    options.FORMAT,
    *options.READING,
)


@options.command("audit", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(
    call: Call,
    *,
    output: str | None,
    format: str | None,
    authority: Path | None,
    baseline: Path | None,
    fail_on: FailOn | None,
) -> int:
    summary = audit_files(
        call.files,
        target(output),
        format=format,
        baseline=baseline,
        fail_on=fail_on or "warning",
        authorities=authority,
        **call.options,
    )
    return call.finish(summary)
