"""`rusmarc convert`."""

from rusmarc.cli import options
from rusmarc.cli.call import Call
from rusmarc.cli.record_options import WRITING, record_target
from rusmarc.jobs.convert import convert_files
from rusmarc.messages import Message

_ABOUT = Message(
    "Write records in another format or encoding, losing nothing.\n\nA record that cannot be read, "
    "or that the target cannot hold, is named and kept unchanged in OUT.rejects.",
    "Сохранить записи в другом формате или кодировке без потерь.\n\n"
    "Запись, которую нельзя прочитать или записать целиком, указывается в сообщении и сохраняется "
    "без изменений в файле OUT.rejects.",
)
_EXAMPLES = """
rusmarc convert export.iso -o export.xml
rusmarc convert export.iso -o utf8.iso --to-encoding utf-8
rusmarc convert january.xml february.xml -o both.iso --to-encoding cp1251
rusmarc convert exports -o xml/ --to marcxml
rusmarc convert export.iso -o - --to lines
"""


@options.command("convert", _ABOUT, _EXAMPLES, (options.FILES, *WRITING, *options.READING))
def command(
    call: Call, output: str | None, in_place: bool, to: str | None, to_encoding: str | None
) -> int:
    summary = convert_files(
        call.files,
        record_target(output),
        in_place=in_place,
        to=to,
        to_encoding=to_encoding,
        **call.options,
    )
    return call.finish(summary)
