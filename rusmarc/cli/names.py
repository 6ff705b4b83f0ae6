"""`rusmarc names`."""

import gc
from pathlib import Path

from rusmarc.cli import options
from rusmarc.cli.call import Call, target
from rusmarc.jobs.names import report_names
from rusmarc.messages import Message

_ABOUT = Message(
    "List every name, with the forms of one person, family or body grouped.\n\nFILE is an export "
    "in any format, a folder or a ZIP; - is standard input.",
    "Составить указатель имен, собрав вместе формы имени одного лица, рода или организации.\n\n"
    "FILE — выгрузка в любом формате, папка или ZIP; «-» — стандартный ввод.",
)
_EXAMPLES = """
rusmarc names export.iso --variants
rusmarc names export.iso --variants -o names.xlsx
rusmarc names export.iso --authority authorities.iso
"""
_PARAMETERS = (
    options.FILES,
    options.flag(
        "--variants",
        "Only the groups with more than one form.",
        "Только группы, в которых больше одной формы.",
    ),
    options.AUTHORITY,
    options.DECISIONS,
    options.STANDARD,
    options.OUTPUT,
    options.FORMAT,
    *options.READING,
)


@options.command("names", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(
    call: Call, output: str | None, format: str | None, variants: bool, authority: Path | None
) -> int:
    # The index only grows, and the collector would go through all of it again and again.
    gc.set_threshold(1_000_000)
    summary = report_names(
        call.files,
        target(output),
        format=format,
        variants=variants,
        authorities=authority,
        **call.options,
    )
    return call.finish(summary)
