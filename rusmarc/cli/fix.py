"""`rusmarc fix`."""

from pathlib import Path

from rusmarc.cli import options
from rusmarc.cli.call import Call, target
from rusmarc.cli.record_options import WRITING, record_target
from rusmarc.jobs.fix import NOT_WITH_SHEET, fix_files
from rusmarc.messages import ConfigError, Message

_ABOUT = Message(
    "Write the records back with their name fields corrected.\n\nOnly safe fixes are made unless "
    "--unsafe is given. A record with nothing to fix keeps its bytes. With "
    "-o NAME.gbl, the changes are written as an ИРБИС global correction job.",
    "Сохранить записи с исправленными полями ответственности.\n\n"
    "Без параметра --unsafe вносятся только автоматические исправления. Записи без исправлений "
    "сохраняются байт в байт. С параметром -o ИМЯ.gbl изменения записываются как задание на "
    "глобальную корректировку ИРБИС.",
)
_EXAMPLES = """
rusmarc fix export.iso --diff
rusmarc fix export.iso -o fixed.iso --log changes.csv
rusmarc fix export.iso -o fixed.iso --unsafe --select GST
rusmarc fix export.iso -o fixed.iso --apply review.xlsx --decisions decisions.jsonl
rusmarc fix exports -o fixed/ --changed-only
rusmarc fix irbis-export.txt -o job.gbl
"""
_PARAMETERS = (
    options.FILES,
    options.flag(
        "--unsafe",
        "Also make the fixes that are very likely right, but want a look.",
        "Вносить и те исправления, которые скорее всего верны, но требуют проверки.",
    ),
    options.option(
        "--apply",
        "Make the changes approved in this sheet (XLSX or CSV) from review, audit or names.",
        "Внести исправления, принятые в таблице решений (XLSX, CSV) команды review, audit или "
        "names.",
        type=options.PATH,
        metavar="SHEET",
    ),
    options.flag(
        "--diff",
        "Show each field before and after, and write no records.",
        "Показать каждое поле до и после исправления, не сохраняя записей.",
    ),
    options.option(
        "--log",
        "List every change in this file; its extension picks the format.",
        "Записать все изменения в этот файл; формат определяется расширением.",
        type=options.TYPED_PATH,
        metavar="FILE",
    ),
    options.FORMAT,
    *options.RULES,
    *WRITING,
    options.flag(
        "--changed-only",
        "Write only the records that changed.",
        "Сохранить только измененные записи.",
    ),
    *options.READING,
)


@options.command("fix", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(
    call: Call,
    *,
    output: str | None,
    in_place: bool,
    changed_only: bool,
    unsafe: bool,
    apply: Path | None,
    diff: bool,
    log: str | None,
    format: str | None,
    to: str | None,
    to_encoding: str | None,
    authority: Path | None,
) -> int:
    if apply and (given := call.overrides & {"select", "ignore"}):
        from rusmarc.review.sheet import read_sheet  # it would slow the start of other runs

        # A sheet of `review` needs the rules that it was made with.
        if read_sheet(apply).kind != "review":
            raise ConfigError(NOT_WITH_SHEET.fill(option=max(given)))
    summary = fix_files(
        call.files,
        record_target(output),
        in_place=in_place,
        changed_only=changed_only,
        unsafe=unsafe,
        apply=apply,
        diff=target(None) if diff else None,
        log=target(log) if log else None,
        format=format,
        to=to,
        to_encoding=to_encoding,
        authorities=authority,
        **call.options,
    )
    return call.finish(summary)
