"""Times `rusmarc serve`: the routes on one record, and the page's calls on a large catalogue.

    python benchmarks/serve.py [FILE] [--records N] [--tidy] [--reading-only] [--jobs N]

Without FILE the catalogue is the made-up one of speed.py, which is full of faults, or with `--tidy`
that of names_scale.py, which has few. With `--records 0` only the routes are timed.
Where Chromium is installed, keys are timed in it too, from the press to the page's reply.
Memory is that of the server and all its processes together.
"""

import argparse
import json
import statistics
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path

import psutil
from names_scale import write_files
from speed import write_catalogue

import rusmarc

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from browser import CHROMIUM, Browser
from desk_page import DeskPage
from served import served

CALLS = 200
CALLERS = 4


def processes(server):
    first = psutil.Process(server.process.pid)
    return [first, *first.children(recursive=True)]


def processor_seconds(server):
    return sum(psutil.Process(server.process.pid).cpu_times()[:2])


def watch_memory(server, peaks):
    while server.process.poll() is None:
        with suppress(psutil.Error):
            peaks.append(sum(each.memory_info().rss for each in processes(server)) / 2**20)
        time.sleep(0.2)


def call_times(server, route, bodies):
    times = []
    with closing(server.connect()) as connection:
        for body in bodies:
            start = time.perf_counter()
            connection.request("POST", route, body, {"Authorization": f"Bearer {server.token}"})
            reply = connection.getresponse()
            assert reply.status == 200, reply.read()
            reply.read()
            times.append(time.perf_counter() - start)
    return times


def time_routes(server, folder):
    """Each call has a record that the route has not seen."""
    write_catalogue(folder / "few.iso", 3 * CALLS)
    records = list(rusmarc.read(folder / "few.iso"))
    bodies = [record.as_marc() for record in records]
    texts = [str(h).encode() for r in records for h in islice(rusmarc.headings(r), 1)]
    for route in ("headings", "audit", "fix?unsafe=true", "parse"):
        given, path = texts if route == "parse" else bodies, f"/api/{route}"
        call_times(server, path, given[:CALLS])
        before = processor_seconds(server)
        times = call_times(server, path, given[CALLS : 2 * CALLS])
        used = (processor_seconds(server) - before) / len(times)
        rest, start = given[2 * CALLS :], time.perf_counter()
        with ThreadPoolExecutor(CALLERS) as pool:
            shares = [rest[n::CALLERS] for n in range(CALLERS)]
            list(pool.map(call_times, [server] * CALLERS, [path] * CALLERS, shares))
        print(
            f"{path:22} median {statistics.median(times) * 1000:4.1f} ms, "
            f"processor {used * 1000:4.1f} ms; {CALLERS} callers: "
            f"{len(rest) / (time.perf_counter() - start):.0f} calls a second"
        )


def time_keys(server, folder):
    def key(label, name, shown="!document.querySelector('[aria-busy=true]')"):
        start = time.perf_counter()
        browser.press(name)
        browser.until(shown)
        browser.value("new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)))")
        print(f"Chromium: {label:32} {(time.perf_counter() - start) * 1000:5.0f} ms")
        return start

    def saved(label, name):
        start = key(f"{label}, shown as begun", name, "!document.querySelector('dialog[open]')")
        page.wait(".review:not(.saving)")
        print(f"Chromium: {label + ', saved':32} {(time.perf_counter() - start) * 1000:5.0f} ms")

    with closing(Browser(folder / "profile")) as browser:
        page = DeskPage(browser, folder / "downloads")
        page.open(f"{server.url}#proposals")
        page.wait(".row")
        for _ in range(3):
            key("the next page", "PageDown")
            key("one answer", "1")
            key("its undo", "Ctrl+я")
            key("the next group", "ArrowRight")
            key("the group before", "ArrowLeft")
        key("the group's question", "Shift+!", "document.querySelector('dialog[open]')")
        saved("the group", "Enter")
        saved("its undo", "Ctrl+я")


def time_desk(server, file, folder, reading_only):
    def click(label, method, path, body=None, **query):
        before, start = processor_seconds(server), time.perf_counter()
        reply = server.desk(method, path, body, **query)
        seconds, used = time.perf_counter() - start, processor_seconds(server) - before
        label = label.format(**reply)
        print(f"{label:42} {seconds * 1000:5.0f} ms, processor {used * 1000:4.0f} ms")
        return reply

    def work(what, body=None):
        start = time.perf_counter()
        server.desk("POST", what, body)
        while (state := server.desk("GET", "state"))["work"]:
            time.sleep(0.3)
        assert not state["failure"], state["failure"]
        print(f"{what}: {time.perf_counter() - start:.1f} s", json.dumps(state["left"]))
        return state

    def review(kind):
        groups = click("the groups", "GET", f"{kind}/groups")["groups"]
        group = next(group["id"] for group in groups if group["fixable"])
        key = click("a page", "GET", kind, group=group, show="open")["items"][0]["key"]
        click("a search, {total} found", "GET", kind, q="ов а")
        click("the groups of that search", "GET", f"{kind}/groups", q="ов а")
        for text in ("Пушкин, А.", "Пушкин, А. С. (рус. поэт)"):
            click("a preview", "POST", f"{kind}/preview", {"key": key, "text": text})
        decide, whole = f"{kind}/decide", {"answer": "yes", "group": group}
        click("one answer", "POST", decide, {"answer": "no", "keys": [key]})
        click("counting the largest group", "POST", f"{kind}/count", whole)
        click("the largest group, {count} answers", "POST", decide, whole)
        click("its undo", "POST", "undo")
        click("that group again", "POST", decide, whole)
        for other in groups:
            server.desk("POST", decide, {"answer": "yes", "group": other["id"]})
        click("one answer, with all approved", "POST", decide, {"answer": "yes", "keys": [key]})

    with file.open("rb") as stream:
        size = {"Content-Length": str(file.stat().st_size)}
        assert server.call("POST", "/desk/files", stream, size, name=file.name).status == 200
    print("records:", work("read")["catalogue"]["records"])
    if CHROMIUM:
        time_keys(server, folder)
    review("proposals")
    if reading_only:
        return
    if work("names")["left"]["variants"]["total"]:
        review("variants")
    work("result", {"what": "all"})
    rusmarc.Decisions(folder / "d.jsonl").record([rusmarc.Decision("no", "700 #1$aИванов", None)])
    click("after another program's decision", "GET", "state")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--reading-only", action="store_true", help="no variants, result or routes")
    parser.add_argument("--tidy", action="store_true")
    parser.add_argument("--jobs", type=int, help="workers, in place of the server's default")
    given = parser.parse_args()
    options = "--decisions", "d.jsonl", *(["--jobs", given.jobs] if given.jobs else [])
    with tempfile.TemporaryDirectory() as name, served(name, *options) as server:
        folder, peaks = Path(name), []
        if given.records:
            if given.tidy:
                write_files(folder, given.records)
            elif not given.file:
                write_catalogue(folder / "catalogue.iso", given.records)
            threading.Thread(target=watch_memory, args=(server, peaks), daemon=True).start()
            time_desk(server, given.file or folder / "catalogue.iso", folder, given.reading_only)
            print(f"memory: {max(peaks):.0f} MB at the peak")
        if not given.reading_only:
            time_routes(server, folder)  # under the decisions that were just made


if __name__ == "__main__":
    main()
