"""`rusmarc convert`."""

from collections.abc import Callable

from rusmarc.cli import options
from rusmarc.cli.run import Run
from rusmarc.jobs.batch import BlockLog, Records
from rusmarc.jobs.record_output import PARAMETERS, RecordOutput
from rusmarc.messages import Message
from rusmarc.records.record import Record

_ABOUT = Message(
    "Write records in another format or encoding, losing nothing.\n\nA record that cannot be read, "
    "or that the target cannot hold, is named and kept unchanged in OUT.rejects.",
    "Сохранить записи в другом формате или кодировке без потерь.\n\nЗапись, которую нельзя "
    "прочитать или записать целиком, будет названа и сохранена без изменений в файле OUT.rejects.",
)
_EXAMPLES = """
rusmarc convert export.iso -o export.xml
rusmarc convert export.iso -o utf8.iso --to-encoding utf-8
rusmarc convert january.xml february.xml -o both.iso --to-encoding cp1251
rusmarc convert export.iso -o - --to lines
"""
_SUMMARY = Message(
    "Records read: {records}. Written: {written}.",
    "Прочитано записей: {records}. Сохранено: {written}.",
)


@options.command("convert", _ABOUT, _EXAMPLES, (options.FILES, *PARAMETERS, *options.READING))
def command(run: Run) -> int:
    output = RecordOutput(run, faithful=False)
    for _ in output.write(_unchanged):
        pass
    return output.finish(_SUMMARY.fill(records=output.batch.records, written=output.written))


def _unchanged(
    records: Records, block_log: BlockLog
) -> tuple[dict[int, Record], Callable[[set[int]], None]]:
    return {}, lambda rejected: None
