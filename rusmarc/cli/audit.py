"""`rusmarc audit`."""

from pathlib import Path

from rusmarc.cli import options
from rusmarc.cli.call import Call, target
from rusmarc.jobs.audit import audit_files
from rusmarc.messages import Message

_ABOUT = Message(
    "Find the faults in name fields.\n\nFILE is an export in any format, gzipped or not; - is "
    "standard input. The status is 1 if an error or a warning is found.",
    "Найти ошибки в полях с именами.\n\nFILE — выгрузка в любом формате, можно сжатая gzip; «-» — "
    "стандартный ввод. Код завершения 1 означает, что найдены ошибки или предупреждения.",
)
_EXAMPLES = """
rusmarc audit export.iso
rusmarc audit export.iso --select TXT,PER --ignore stray-blank
rusmarc audit export.iso -o report.html
rusmarc audit export.iso -o review.xlsx
"""
_PARAMETERS = (options.FILES, *options.RULES, options.OUTPUT, options.FORMAT, *options.READING)


@options.command("audit", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(call: Call, output: Path | None, format: str | None, authority: Path | None) -> int:
    summary = audit_files(
        call.files, target(output), format=format, authorities=authority, **call.options
    )
    return call.finish(summary)
