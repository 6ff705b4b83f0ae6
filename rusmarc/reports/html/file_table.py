"""A page's account of its input files: each one's figures, and what could not be read."""

from rusmarc.messages import Language, Message
from rusmarc.reports.file_summary import FileSummary
from rusmarc.reports.html import markup
from rusmarc.reports.layout import Layout

_IN_VIEW = 12  # a longer table starts folded
_MOST_CAUSES = 3  # of a file's records
_FILES = Message("Files: {count}", "Файлов: {count}")
_COLUMNS = {
    "file": Message("File", "Файл"),
    "records": Message("Records", "Записей"),
    "error": Message("Errors", "Ошибок"),
    "warning": Message("Warnings", "Предупреждений"),
    "notice": Message("Notices", "К сведению"),
    "headings": Message("Headings", "Заголовков"),
    "changed": Message("Records changed", "Изменено записей"),
    "fixes": Message("Fixes", "Исправлений"),
    "failures": Message("Records passed over", "Пропущено записей"),
}
_FIGURES = {
    "audit": ("error", "warning", "notice"),
    "headings": ("headings",),
    "changes": ("changed", "fixes"),
}
_UNREAD = Message("Files that could not be read: {count}", "Не удалось прочитать файлов: {count}")
_UNWRITTEN = Message(
    "Files that could not be read or written: {count}",
    "Не удалось прочитать или записать файлов: {count}",
)
_FAILED = Message("failed", "не обработан")
_PASSED_OVER = Message("Records passed over: {count}", "Пропущено записей: {count}")


def file_section(layout: Layout) -> str:
    """Nothing for a single file that was read whole."""
    files, language = layout.summaries, layout.language
    if len(files) < 2 and not any(file.failures for file in files):
        return ""
    errors = [file.error for file in files if file.error]
    causes = [failure.message for file in files for failure in file.failed[:_MOST_CAUSES]]
    passed_over = sum(file.failures for file in files)
    keys = _FIGURES.get(layout.name, ())
    columns = ("file", "records", *keys, "failures")
    head = "".join(f'<th scope="col">{_COLUMNS[key].say(language)}</th>' for key in columns)
    rows = "".join(_row(file, keys, language) for file in files)
    title = _FILES.fill(count=markup.number(len(files), language)).say(language)
    return (
        '<section id="files">'
        + _warning(
            _UNWRITTEN if layout.name == "changes" else _UNREAD, len(errors), errors, language
        )
        + _warning(_PASSED_OVER, passed_over, causes, language)
        + f"<details{' open' * (len(files) <= _IN_VIEW)}><summary>{title}</summary>"
        + f"<table><thead><tr>{head}</tr></thead><tbody>\n{rows}</tbody></table></details>"
        + "</section>\n"
    )


def _warning(title: Message, count: int, causes: list[Message], language: Language) -> str:
    if not count:
        return ""
    items = "".join(f"<li>{markup.escaped(cause.say(language))}</li>" for cause in causes)
    items += "<li>…</li>" * (count > len(causes))
    said = title.fill(count=markup.number(count, language)).say(language)
    opened = " open" * (len(causes) <= _IN_VIEW)
    return f'<details class="left-out"{opened}><summary>{said}</summary><ul>{items}</ul></details>'


def _row(file: FileSummary, keys: tuple[str, ...], language: Language) -> str:
    figures = (file.records, *(file.counts.get(key, 0) for key in keys), file.failures)
    cells = "".join(f"<td>{markup.number(figure, language)}</td>" for figure in figures)
    mark = f" <b>{_FAILED.say(language)}</b>" if file.error else ""
    return f'<tr><th scope="row">{markup.escaped(file.file)}{mark}</th>{cells}</tr>\n'
