"""Chooses how `convert` and `fix` write: one file, an archive, or file for file."""

from rusmarc.jobs.archive_output import ArchiveOutput
from rusmarc.jobs.record_output import How, RecordOutput
from rusmarc.jobs.run import Output, Run, folder_of, path_of
from rusmarc.messages import ConfigError, Message
from rusmarc.records.formats.table import with_extension
from rusmarc.reports.terminal import is_terminal

_WHERE_TO = Message(
    "Say where the records go: either -o FILE (- for standard output), -o FOLDER/ or --in-place.",
    "Укажите, куда сохранить записи: либо -o ФАЙЛ («-» — стандартный вывод), либо -o ПАПКА/, либо "
    "--in-place.",
)
_NO_FILE = Message(
    "--in-place needs an input that is an ordinary file.",
    "Параметр --in-place применим только к обычному файлу на диске.",
)
_WOULD_DROP = Message(
    "--changed-only cannot go with --in-place: the other records would be lost.",
    "Параметр --changed-only несовместим с --in-place: остальные записи будут потеряны.",
)


def output_for(run: Run, output: Output | None, how: How) -> RecordOutput:
    """An archive is written if the name asks for one, or if one is to keep its shape."""
    if (output is not None) == how.in_place:
        raise ConfigError(_WHERE_TO)
    if how.in_place and how.changed_only:
        raise ConfigError(_WOULD_DROP)
    folder, path = folder_of(output), path_of(output)
    is_one = len(run.given) == 1 and not run.folders
    run.leave_out(folder or path)
    if folder or (how.in_place and not is_one):
        from rusmarc.jobs.file_for_file import FileForFileOutput  # it would slow other runs

        return FileForFileOutput(run, folder, how)
    if output is None:
        output = path_of(run.given[0])
        if not output or not output.is_file():
            raise ConfigError(_NO_FILE)
    suffix = path.suffix.lower() if path else ""
    is_plain = with_extension(suffix) or suffix == ".gz" or how.to or is_terminal(output)
    stays = how.in_place or (how.faithful and not is_plain)
    is_archive = suffix == ".zip" or (stays and is_one and run.exports.archives)
    result = (ArchiveOutput if is_archive else RecordOutput)(run, output, how)
    run.reserve(path)
    return result
