"""`rusmarc review`."""

from pathlib import Path

from rusmarc.cli import options
from rusmarc.cli.call import Call, target
from rusmarc.jobs.review import review_files
from rusmarc.messages import Message

_ABOUT = Message(
    "List the decisions that need a person: each distinct change once, in groups.\n\nFILE is an "
    "export in any format, a folder or a ZIP; - is standard input. Mark the sheet, and give it "
    "to fix --apply.",
    "Составить таблицу решений: исправления, требующие проверки, без повторов и по группам.\n\n"
    "FILE — выгрузка в любом формате, папка или ZIP; «-» — стандартный ввод. Отметьте решения в "
    "таблице и передайте ее команде fix --apply.",
)
_EXAMPLES = """
rusmarc review export.iso -o review.xlsx
rusmarc fix export.iso --apply review.xlsx --decisions decisions.jsonl -o fixed.iso
rusmarc review next.iso --decisions decisions.jsonl -o review.csv
"""
_PARAMETERS = (options.FILES, *options.RULES, options.OUTPUT, options.FORMAT, *options.READING)


@options.command("review", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(call: Call, output: str | None, format: str | None, authority: Path | None) -> int:
    summary = review_files(
        call.files, target(output), format=format, authorities=authority, **call.options
    )
    return call.finish(summary)
