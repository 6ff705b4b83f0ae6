"""The cataloguer's page, in a real browser."""

import json
import re

import pytest
from catalogues import ROOT, SAMPLE
from desk_page import DeskPage
from irbis_base import own
from served import served

STATIC = ROOT / "rusmarc" / "web" / "static"
STEMS = ("Бел", "Волк", "Гром", "Дуб", "Зуб", "Кот", "Лапт")
SURNAMES = [stem + end for stem in STEMS for end in ("ов", "ин", "иков", "овский", "енко")]


@pytest.fixture
def page(chromium, tmp_path):
    page = DeskPage(chromium, tmp_path / "downloads")
    yield page
    page.check_console()
    chromium.value("localStorage.clear()")  # a later server may get the same port


@pytest.fixture
def server(tmp_path, page):
    with served(tmp_path, "--lang", "ru") as server:
        page.open(server.url)
        yield server


def export(folder, *fields, title="Книга"):
    records = (f"001 n{n}\n200 1#$a{title}\n{field}\n\n" for n, field in enumerate(fields))
    path = folder / "каталог.txt"
    path.write_text("".join(records), encoding="utf-8")
    return path


def decisions_file(page):
    return page.text("#kept .path")


@pytest.mark.parametrize("name", ["sample", "irbis-theology.iso"])
def test_whole_journey(page, run, tmp_path, request, name):
    source = SAMPLE if name == "sample" else request.getfixturevalue("corpus") / name
    same_token = {"RUSMARC_TOKEN": "kept-across-the-restart"}
    with served(tmp_path, "--lang", "ru", env=same_token) as first:
        page.open(first.url)
        page.read(source)
        page.press("Enter")
        page.wait(".row:focus")
        total = page.left()
        page.press("2", "1")
        assert page.answers()[:2] == ["no", "yes"]
        page.press("ArrowRight", "3")
        page.browser.type("700 #1$aСвоев$bА.Б.$f1900-1800")
        page.wait_for_text("#outcome", "Своев, А. Б.")
        assert "1900-1800" in page.text("#outcome .findings")
        page.submit()
        assert page.left() == total - 3

        page.reload()
        page.wait(".row")
        assert page.left() == total - 3
        page.press("ArrowRight", "Shift+!")
        page.submit()
        left = page.left()
        assert left < total - 3

        page.press("ArrowRight")
        first.process.kill()
        first.process.wait()
        page.press("1")
        page.wait_for_text("#trouble", "Программа не отвечает")
        assert set(page.answers()) == {"open"}

    with served(tmp_path, "--lang", "ru", "--port", first.port, env=same_token):
        page.wait_for_text("#trouble", "Добавьте те же файлы")
        page.read(source)
        page.go("proposals")
        assert page.left() == left
        page.go("variants")
        variants = page.left()
        page.press("1")
        assert page.left() == variants - 1

        page.go("result")
        for what, options in ("all", []), ("changed", ["--changed-only"]):
            page.prepare(what)
            made = tmp_path / f"{what}{source.suffix}"
            run("fix", source, "--decisions", decisions_file(page), "-o", made, *options)
            assert page.download("records") == made.read_bytes()
        assert "Своев".encode() in made.read_bytes()
        assert page.download("log").startswith(b"PK")


def test_group_less_exceptions_paging_search_and_undo(page, server, tmp_path):
    page.read(export(tmp_path, *(f"700 #1$a{name}$bА. Б.$fок. 1800-1850" for name in SURNAMES)))
    assert page.text("h1") == "Проверено 35 записей"
    page.go("proposals")
    page.browser.press("1", repeat=True)  # a key held down
    page.press("2", "4")
    assert page.answers() == ["no", "aside"] + ["open"] * 28
    page.press("PageDown")
    assert page.answers() == ["open"] * 5  # none is skipped, though one has left the list
    page.press("Ctrl+я")  # her last action was to set a row aside
    assert (page.left(), page.answers()[0]) == (34, "open")
    page.press("Ctrl+я")
    assert page.left() == 35
    assert page.answers()[:2] == ["open", "open"]

    page.press("2", "4", "Shift+!")
    assert page.text("dialog h2") == "Принять 33 исправления?"
    page.submit()
    assert page.answers() == ["aside"]
    page.press("Ctrl+я")
    assert page.left() == 34

    page.search("лаптенко")
    assert page.answers() == ["open"]
    page.press("Enter")
    assert "запись 35" in page.text(".books")
    page.press("1", "2")  # one key too many
    assert page.answers() == ["yes"]
    page.click("[data-act=open]")
    assert (page.answers(), page.left()) == (["open"], 34)


def doubtful_dates(folder, count):
    return export(folder, *(f"700 #1$a{name}$bА. Б.$fок. 1800-1850" for name in SURNAMES[:count]))


def elsewhere(server, answer, row):
    """Answer a row as another tab would."""
    key = server.desk("GET", "proposals")["items"][row]["key"]
    server.desk("POST", "proposals/decide", {"answer": answer, "keys": [key]})


def hold_calls(page, path):
    """The page's calls of this route wait for `release()`."""
    page.browser.value(
        "{ const real = fetch, gate = new Promise(open => { window.release = open; });"
        f"window.fetch = (url, given) => url.includes('{path}') "
        "? (window.held = gate).then(() => real(url, given)) : real(url, given); } 0"
    )


def test_rows_set_aside_outlast_the_tab_and_the_file(page, server, tmp_path):
    page.read(doubtful_dates(tmp_path, 5))
    page.go("proposals")
    page.press("4", "ArrowDown", "ArrowDown", "4")
    assert page.answers() == ["aside", "open", "open", "aside", "open"]
    server.desk("DELETE", "files")
    page.browser.value("sessionStorage.clear()")
    page.open(server.url)
    page.read(doubtful_dates(tmp_path, 3))  # it lacks one of those set aside
    page.go("proposals")
    page.press("Shift+!")
    page.submit()
    assert (page.left(), page.answers()) == (1, ["aside"])


def test_another_tab_is_followed_and_never_overruled(page, server, tmp_path):
    page.read(doubtful_dates(tmp_path, 5))
    page.go("proposals")
    elsewhere(server, "no", 4)
    page.wait(".row[data-answer=no]")

    hold_calls(page, "state")
    page.browser.until("window.held")  # so the page cannot learn of the next answer
    elsewhere(server, "no", 0)
    page.press("1")
    assert "Решение не сохранено" in page.text("#trouble")
    assert page.answers() == ["no", "open", "open", "open", "no"]
    page.browser.value("release()")

    page.press("Shift+!")
    assert page.text("dialog h2") == "Принять 3 исправления?"
    elsewhere(server, "open", 4)
    page.submit()
    assert page.answers() == ["no"] + ["open"] * 4

    assert page.left() == 4
    page.press("Ctrl+я")
    assert "в другой вкладке" in page.text("dialog p")
    page.submit()
    assert page.answers() == ["no", "open", "open", "open", "no"]


def test_a_group_is_shown_as_being_saved_and_takes_no_keys(page, server, tmp_path):
    page.read(doubtful_dates(tmp_path, 5))
    page.go("proposals")
    page.press("4", "Shift+!")
    hold_calls(page, "decide")
    page.browser.press("Enter")
    page.wait_for_text("#said", "Идет сохранение: 4 случая")
    assert page.left() == 5
    page.browser.press("1")  # it would fall on the row that she set aside
    page.browser.value("release()")
    page.wait(".review:not(.saving)")
    assert (page.text("#said"), page.answers()) == ("Принято: 4 случая", ["aside"])


def test_her_own_irbis_field_stays_in_its_spelling(page, server, tmp_path):
    source = tmp_path / "export.txt"
    source.write_bytes(own("700: ^AЭЗОП^BА.^YМГУ").encode())
    page.read(source)
    page.go("proposals")
    page.press("3")
    page.browser.type("^AЭзоп^BБ.^YТГУ")
    page.wait_for_text("#outcome", "#700: ^AЭзоп^BБ.^YТГУ")
    page.submit()
    page.click("[data-act=edit]")
    page.wait_for_text("#outcome", "^YТГУ")
    page.submit()
    page.go("result")
    page.prepare("all")
    assert "#700: ^AЭзоп^BБ.^YТГУ".encode() in page.download("records")


def test_the_title_that_a_new_field_rests_on_is_shown_unmarked(page, server, tmp_path):
    page.read(export(tmp_path, "300 ##$aПримечание", title="Труды$fИ. И. Попов"))
    page.go("proposals")
    assert page.text(".line.field code") == "200 $fИ. И. Попов"
    assert not page.browser.texts(".blank, mark")


def test_a_replaced_authority_file_is_named(page, server, tmp_path):
    first = ROOT / "fixtures" / "sample-authorities.txt"
    (second := tmp_path / "new.txt").write_bytes(first.read_bytes())
    page.read(first, second, SAMPLE)
    assert page.text(".lead") == "sample.txt; авторитетный файл: new.txt"
    page.go("files")
    page.browser.drop(first)
    page.wait_for_text("#trouble", "sample-authorities.txt заменил в списке new.txt")


def test_wrong_file_damaged_record_and_markup(page, server, run, tmp_path):
    (letter := tmp_path / "письмо.pdf").write_bytes(b"%PDF-1.4\n" + bytes(500))
    page.browser.drop(letter)
    page.wait_for_text("#trouble", "письмо.pdf")
    assert not page.browser.texts("#read")

    markup = "<img src=x onerror=alert(1)>"
    text = export(tmp_path, *[f"700 #1$aИванов$bА. Б.$c{markup}$fок. 1800"] * 2, title=markup)
    run("convert", text, "-o", "whole.iso")
    (cut := tmp_path / "cut.iso").write_bytes((tmp_path / "whole.iso").read_bytes()[:-40])
    page.read(cut)
    assert page.text("#unread .figure") == "1 запись"
    assert "cut.iso" in page.text("#errors .messages")
    page.go("proposals")
    page.press("Enter")
    assert markup in page.text(".books")
    assert not page.browser.texts("img")
    page.go("result")
    page.prepare("all")
    assert cut.read_bytes().endswith(page.download("rejects"))


def test_irbis_job(page, server, run, tmp_path):
    source = tmp_path / "export.txt"
    source.write_bytes(own("700: ^AПушкин^BА.С.", "700: ^AЭзоп^BА.^Fок. 600-564").encode())
    page.read(source)
    page.go("proposals")
    page.press("Enter")
    assert page.text(".line.field code").startswith("#700: ^AЭзоп")
    assert not page.browser.texts(".foreign")  # ^A is no fault
    page.press("1")
    page.go("result")
    assert "на копии базы" in page.text("#advice")
    page.prepare("job")
    run("fix", source, "--decisions", decisions_file(page), "-o", "job.gbl")
    assert page.download("job") == (tmp_path / "job.gbl").read_bytes()
    assert page.download("undo") == (tmp_path / "job.undo.gbl").read_bytes()

    page.go("proposals")
    page.press("0")
    page.go("result")
    assert not page.browser.texts("#downloads")  # they hold a change that she took back


def test_settings_box_and_english(page, server):
    def box(text, expected):
        page.click("#open-box")
        page.browser.type(text)
        page.wait_for_text("#outcome", expected)
        page.browser.press("Escape")
        page.wait("body:not(:has(dialog))")

    box("Чехов, Антон Павлович", "$gАнтон Павлович")
    page.click("#open-settings")
    assert page.text(".choice:has(:checked)") == page.text(".choice") == "ГОСТ Р 7.0.80—2023"
    page.click(".pair input")
    page.browser.type("бел.")
    page.press("Enter")
    page.wait_for_text("dialog .failure", "бел.")
    page.press("Tab")
    page.browser.type("белгородский")
    page.submit()
    box("710 02$aБел. гос. ун-т", "Белгородский государственный университет")

    page.click("#open-settings")
    page.click("[name=standard][value*='2000']")
    page.click("#submit")
    page.wait("body:not(:has(dialog))")
    box("710 02$aБел. гос. ун-т", "Бел. гос. ун-т.")

    page.click("#language")
    page.wait("html[lang=en]")
    page.read(SAMPLE)
    assert page.text("h1") == "42 records checked"
    page.go("variants")
    page.browser.click("#language")  # the records are read anew, and the variants after them
    page.wait_for_text("#left", "Остал")


def test_stop_and_authority_file(page, server, tmp_path):
    page.browser.drop(ROOT / "fixtures" / "sample-authorities.txt")
    page.wait("#read:disabled")
    assert "авторитетный файл" in page.text(".files")
    page.browser.drop(export(tmp_path, *(f"700 #1$aИванов$fок. {n}" for n in range(50_000))))
    page.wait("#read:focus")
    page.browser.press("Enter")
    page.wait_for_text("#doing", "Идет проверка")
    page.browser.click("#stop")
    page.wait("#read:enabled")
    assert "Проверка остановлена" in page.text("main")


def test_a_new_token_is_explained(page, tmp_path):
    with served(tmp_path, "--lang", "en") as first:
        page.open(first.url)
    with served(tmp_path, "--port", first.port):
        page.wait_for_text("#trouble", "Close this tab")


def words(language):
    text = (STATIC / f"words-{language}.js").read_text(encoding="utf-8")
    return {k: json.loads(v) for k, v in re.findall(r'(?m)^  "?([\w-]+)"?: (".*"),$', text)}


def test_every_word_is_in_both_languages():
    english, russian = words("en"), words("ru")
    assert english.keys() == russian.keys()
    for key in english:
        assert len({frozenset(re.findall(r"\{(\w+)", w[key])) for w in (english, russian)}) == 1
        for text, forms in (english[key], 2), (russian[key], 3):
            assert {p.count("|") for p in re.findall(r"\{\w+\|[^}]*", text)} <= {forms}, key
    scripts = "".join(path.read_text(encoding="utf-8") for path in STATIC.glob("*.js"))
    assert set(re.findall(r'say\("(\w+)"', scripts)) <= english.keys()
    assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML", scripts)
