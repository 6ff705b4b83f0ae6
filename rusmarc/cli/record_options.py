"""The options that say where records go, shared by `fix` and `convert`."""

from rusmarc.cli import options
from rusmarc.cli.call import target
from rusmarc.jobs.run import Output
from rusmarc.records.formats.table import OUTPUT_FORMATS

WRITING = (
    options.option(
        "-o --output",
        "Write the records to this file; its extension picks the format. - is standard output. "
        "FOLDER/ gets a file for each input.",
        "Сохранить записи в этот файл; формат определяется расширением. «-» — стандартный вывод. "
        "Если указана папка (ПАПКА/), каждый входной файл сохраняется в ней отдельно.",
        type=options.TYPED_PATH,
        metavar="FILE",
    ),
    options.flag(
        "--in-place",
        "Replace each input, keeping the old file as FILE.bak.",
        "Заменить каждый входной файл, сохранив прежний как FILE.bak.",
    ),
    options.choice(
        "--to",
        OUTPUT_FORMATS,
        "The format to write. Default: by the extension, or else the input's.",
        "Формат результата. По умолчанию по расширению, иначе как у входного файла.",
    ),
    options.option(
        "--to-encoding",
        "utf-8, cp1251, cp866 or koi8-r. Default: the input's, or utf-8 for a new format.",
        "utf-8, cp1251, cp866 или koi8-r. По умолчанию как у входного файла, а при смене "
        "формата — utf-8.",
        metavar="NAME",
    ),
)


def record_target(path: str | None) -> Output | None:
    """Unlike a report, records go to standard output only if `-o -` says so."""
    return target(path) if path else None
