"""`rusmarc serve`."""

import signal
import threading
import time
from contextlib import closing, suppress
from pathlib import Path

import click

from rusmarc.cli import options
from rusmarc.cli.call import Call
from rusmarc.messages import Message

_ABOUT = Message(
    "Open the cataloguer's page in a browser, and answer other programs over HTTP.\n\nThe first "
    "line of output is the page's address, with the token that every request needs. "
    "RUSMARC_TOKEN sets the token.",
    "Открыть в браузере страницу каталогизатора и принимать HTTP-запросы других программ.\n\n"
    "В первой строке выводится адрес страницы с ключом доступа, который нужен в каждом запросе. "
    "Свой ключ можно задать в переменной RUSMARC_TOKEN.",
)
_EXAMPLES = """
rusmarc serve
rusmarc serve --port 8080 --no-browser --decisions decisions.jsonl
"""
_RUNNING = Message(
    "rusmarc audits and corrects the name fields (7XX) of RUSMARC records.\n"
    "You work on a page in the browser. If it has not opened, copy the address above into one.\n"
    "Keep this window open while you work; Ctrl-C or closing it ends rusmarc.\n"
    "Decisions are kept in {file}.",
    "rusmarc — проверка и исправление полей ответственности (7XX) в записях RUSMARC.\n"
    "Работа идет на странице в браузере. Если она не открылась, скопируйте в браузер адрес, "
    "указанный выше.\n"
    "Не закрывайте это окно, пока работаете; чтобы закончить, закройте его или нажмите Ctrl-C.\n"
    "Решения сохраняются в файле {file}.",
)
_NOT_ENCRYPTED = Message(
    "Warning: other computers can reach this server, and the traffic is not encrypted. Whoever "
    "watches the network can read the records and the token.",
    "Внимание: сервер доступен с других компьютеров, а данные не шифруются. Записи и ключ доступа "
    "могут быть перехвачены в сети.",
)
_PARAMETERS = (
    options.option(
        "--port",
        "The port to listen on; 0 picks a free one. Default: 7080 if it is free.",
        "Номер порта; 0 — любой свободный. По умолчанию 7080, если он свободен.",
        type=click.IntRange(0, 65535),
        metavar="N",
    ),
    options.option(
        "--host",
        "The address to listen on. Default: 127.0.0.1, for this computer alone.",
        "Адрес, на котором принимать запросы. По умолчанию 127.0.0.1, только с этого компьютера.",
        default="127.0.0.1",
        metavar="ADDRESS",
    ),
    options.flag("--no-browser", "Do not open the browser.", "Не открывать браузер."),
    *options.RULES,
    *options.READING,
)


@options.command("serve", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(
    call: Call, port: int | None, host: str, no_browser: bool, authority: Path | None
) -> int:
    # `rusmarc --help` loads this module, and must not wait for these.
    import webbrowser

    from rusmarc.jobs.checking import make_engine
    from rusmarc.jobs.desk.desk import Desk
    from rusmarc.names.authorities import Authorities
    from rusmarc.web.api_routes import Library
    from rusmarc.web.server import Server

    make_engine(call.settings, None)  # a misspelt rule is refused now, and not in every request
    flags = {key for key, value in click.get_current_context().params.items() if value}
    with closing(Desk(call.options, authority=authority, flags=flags)) as desk:
        library = Library(
            call.settings,
            desk.decisions if call.settings.decisions else None,
            Authorities(authority, on_error=call.options["on_error"]) if authority else None,
            {"from_format": call.options["from_format"], "encoding": call.options["encoding"]},
        )
        server = Server(host, port)
        with suppress(KeyboardInterrupt), server.running(desk, library) as thread:
            try:
                click.echo(server.url)
                if not server.is_local:
                    call.console.note(_NOT_ENCRYPTED)
                if "quiet" not in flags:
                    call.console.note(_RUNNING.fill(file=desk.decisions_path))
                if not no_browser:  # some browsers return only when they are closed
                    threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
                while thread.is_alive():
                    time.sleep(0.2)  # which Ctrl-C breaks on Windows too, unlike a join
            finally:
                signal.signal(signal.SIGINT, signal.SIG_IGN)  # until the copies are removed
    return 0
