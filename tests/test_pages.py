import base64
import io
from collections import Counter

import pytest
from lxml import html
from sheets import EXPORT
from test_records_reading import FIELDS, declared, iso

from rusmarc.reports import make_report
from rusmarc.reports.findings import FINDING_COLUMNS
from rusmarc.reports.html import audit_page, markup
from rusmarc.reports.layout import Layout

MARKUP = "</script><!--<b>x</b><img src=x onerror=document.title=1>"


def finding(record=1, code="PER002", **cells):
    row = dict.fromkeys(FINDING_COLUMNS) | {
        "file": "a.iso",
        "record": record,
        "tag": "700",
        "code": code,
        "severity": "warning",
        "message": "Look.",
        "field": f"700 #1$aИванов{record}",
    }
    return tuple((row | cells).values())


def page_of(rows, records=1, layout=None):
    report = make_report("html", layout or Layout("audit", FINDING_COLUMNS, None))
    stream = io.BytesIO()
    packs = (report.pack(rows[at : at + 500]) for at in range(0, len(rows), 500))
    report.write(stream, packs, Counter(records=records))
    return stream.getvalue()


def texts(page, path):
    return [element.text_content() for element in html.fromstring(page).xpath(path)]


@pytest.fixture
def show(chromium, tmp_path):
    """Opens a page. It must raise no error and ask for nothing but itself."""

    def call(page, fragment=""):
        (tmp_path / "page.html").write_bytes(page)
        chromium.open(tmp_path / "page.html", fragment)
        return chromium

    yield call
    chromium.value("0")
    events = Counter(event.get("method") for event in chromium.events)
    assert not events["Runtime.exceptionThrown"] + events["Log.entryAdded"], chromium.events
    assert events["Network.requestWillBeSent"] == 1


def choose(browser, name, value):
    browser.value(
        f"{{ const e = document.forms[0].elements.{name}; e.value = '{value}'; "
        "e.dispatchEvent(new Event('input', {bubbles: true})); }"
    )


def test_totals_need_no_script():
    rows = [
        finding(1, severity="error", fix="safe"),
        finding(1, "TXT007", fix="unsafe"),
        finding(2),
        finding(3, severity="notice", fix="safe"),
    ]
    page = page_of(rows, records=8)
    assert texts(page, "//p[@class='figure']/b") == ["75%", "50%"]
    assert texts(page, "//*[@class='card']//li/b") == ["5", "1", "1", "1", "2", "1", "1"]
    assert texts(page, "//*[@id='chart']//*[@class='count']") == ["3", "1"]
    assert len(texts(page, "//dd")) == 2


def test_share_is_not_rounded_to_all():
    assert texts(page_of([finding()], records=100_000), "//p[@class='figure']/b")[0] == "99.9%"


def test_sound_catalogue_in_russian(run):
    sound = "200 1#$aКнига\n700 #1$aПушкин$bА. С.\n"
    result = run("audit", "-", "--format", "html", "--lang", "ru", stdin=sound)
    assert result.status == 0
    assert texts(result.data, "//p[@class='figure']/b") == ["100\u00a0%"]
    assert "Замечаний нет" in result.out


@pytest.mark.parametrize("limit", ["rows", "bytes"])
def test_past_the_limit_totals_and_rare_rules_are_kept(monkeypatch, limit):
    if limit == "rows":
        monkeypatch.setattr(markup, "MOST_ROWS", 100)
    else:
        monkeypatch.setattr(audit_page, "MOST_BYTES", 11_000)
    page = page_of([*map(finding, range(1, 1201)), finding(1201, "TXT007")], records=1201)
    listed = texts(page, "//*[@id='first']")[0].count("700 #1")
    assert 90 < listed <= 100
    assert "Иванов1201" in page.decode()
    assert texts(page, "//*[@class='count']") == ["1,200", "1"]
    assert f"PER002 ({1201 - listed:,})" in texts(page, "//p[@class='left-out']")[0]


@pytest.mark.parametrize(
    "command", [("headings", "-"), ("names", "-"), ("fix", "-", "--diff"), ("rules",)]
)
def test_plain_pages_keep_text_as_text(run, command):
    record = f"200 1#$aКнига\n712 02$aКлуб  {MARKUP}\n"
    page = run(*command, "--format", "html", stdin=record).data
    assert not texts(page, "//script|//img|//b")
    assert len(texts(page, "//tbody/tr")) == len(run(*command, "--format=jsonl", stdin=record).rows)
    assert command == ("rules",) or any("<b>x</b>" in cell for cell in texts(page, "//td"))


def test_plain_page_says_what_it_left_out(monkeypatch):
    monkeypatch.setattr(markup, "MOST_ROWS", 2)
    page = page_of([("а",), ("б",), ("в",)], layout=Layout("parse", ("text",), None))
    assert texts(page, "//td") == ["а", "б"]
    assert "first 2 rows of 3" in page.decode()


def test_record_text_stays_text(show):
    cells = dict.fromkeys(("id", "title", "message", "field", "tag", "clause"), MARKUP)
    browser = show(page_of([finding(**cells, fixed=MARKUP + "!", fix="safe")]))
    assert browser.texts("#list cite") == [MARKUP]
    assert browser.texts("#list code") == [MARKUP, MARKUP + "!"]
    assert browser.texts("img") == []


@pytest.mark.parametrize(
    ("field", "fixed", "message", "marked", "scripts"),
    [
        ("$aИвaнов$bИ.", "$aИванов$bИ.", "", ["a"], ["lat"]),
        ("$aИванов$bA. Б.", "$aИванов$bА. Б.", "", ["A"], ["lat"]),
        ("$aПий$dХХ", "$aПий$dXX", "", ["ХХ"], ["cyr"]),
        ("$aИвwнов", None, "“Ивwнов” mixes scripts.", ["Ивwнов"], ["lat"]),
        ("$aИванов $bИ.", "$aИванов$bИ.", "", [" "], []),
        ("$aИва\u200bнов", "$aИванов", "", ["U+200B"], []),
        ("$aИванов$bИ.И.", "$aИванов$bИ. И.", "", [""], []),
        ("$aИванов$cИванов, И.$4070", "$aИванов$4070", "", ["$cИванов, И."], []),
        ("$aКлуб «Мир»$cМир", None, "$a «Клуб «Мир»» и $c «Мир».", ["$aКлуб «Мир»$cМир"], []),
        ("$12001 {dollar}aМир", "$12001 $aМир", "", ["{dollar}a"], []),
        ("$aГаль$gНора", None, "It names “Галь Нора”.", ["Галь", "Нора"], []),
        ("$aПетрович$bПетр", None, "“Петр” is no initial.", ["Петр"], []),
    ],
)
def test_faulty_characters_are_marked(show, field, fixed, message, marked, scripts):
    proposal = {"fixed": f"700 #1{fixed}", "fix": "safe"} if fixed else {}
    browser = show(page_of([finding(field=f"700 #1{field}", message=message, **proposal)]))
    assert browser.texts("#list mark") == marked
    named = "[...document.querySelectorAll('[data-script]')].map(e => e.dataset.script)"
    assert browser.value(named) == scripts
    assert len(browser.texts("mark .blank")) == marked.count(" ")


@pytest.mark.parametrize(
    ("cells", "added"),
    [
        ({"field": "200 1#$aТруды$fИ. Попов", "fixed": "700 #1$aПопов$bИ."}, "700 #1$aПопов$bИ."),
        ({"stored": "#200: ^AТруды^FИ. Попов", "stored_fixed": "#700: ^AПопов"}, "#700: ^AПопов"),
    ],
)
def test_a_new_field_is_not_shown_as_replacing_the_title(show, cells, added):
    row = finding(code="TTL001", fix="unsafe", message="200$f names “И. Попов”.", **cells)
    browser = show(page_of([row]))
    assert browser.texts("#list .label") == ["In the record", "New field"]
    assert (browser.texts("#list mark"), browser.texts("#list ins")) == (["И. Попов"], [added])


def test_filters_and_search(run, show):
    findings = run("audit", EXPORT, "--format", "jsonl").rows
    browser = show(run("audit", EXPORT, "--format", "html").data)
    assert len(browser.texts(".finding .why p")) == len(findings)
    for name, value in ("code", "PER002"), ("severity", "error"), ("tag", "701"), ("fix", "safe"):
        choose(browser, name, value)
        assert browser.texts("#list .code") == [f["code"] for f in findings if f[name] == value]
        choose(browser, name, "")
    choose(browser, "q", "БЁЛКИНА (пушкин, а. с.)")
    assert browser.texts("#list cite") == ["Повести Белкина"]
    assert "q=" in browser.value("location.hash")


def test_keyboard_alone(show):
    browser = show(page_of([*map(finding, range(1, 121)), finding(121, "TXT007")]))
    browser.press("ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft")
    assert browser.texts("#status") == ["51–100 of 121"]
    browser.press("/")
    browser.call("Input.insertText", text="иванов12")
    assert browser.texts("#status") == ["1–3 of 3"]
    browser.press(*["Tab"] * 5, "Enter")
    browser.until("document.querySelectorAll('.finding').length == 50")
    browser = show(page_of([finding(1), finding(2), finding(3, "TXT007")]))
    browser.press("Tab", "Tab", "Tab", "Enter")
    browser.until(
        "location.hash == '#code=TXT007' && document.querySelectorAll('.finding').length == 1"
    )
    assert browser.value("document.activeElement.id") == "findings"


def test_large_report_is_small_and_shows_a_page_at_a_time(show):
    page = page_of([finding(n) for n in range(1, 100_001)], records=100_000)
    assert len(page) < 2_000_000
    browser = show(page, "#page=2000")
    browser.until("!document.getElementById('status').textContent.includes('Loading')")
    assert browser.texts("#status") == ["99,951–100,000 of 100,000"]
    assert browser.value("document.querySelectorAll('*').length") < 3000
    choose(browser, "q", "иванов77777")
    assert browser.texts("#list .where b") == ["Record 77777"]


def test_print_takes_the_filtered_findings_and_not_just_a_page(show):
    browser = show(page_of([finding(n, "TXT007" if n % 2 else "PER002") for n in range(1, 201)]))
    choose(browser, "code", "TXT007")
    count = "document.querySelectorAll('.finding').length"
    browser.value(f"addEventListener('beforeprint', () => {{ window.printed = {count}; }})")
    assert base64.b64decode(browser.call("Page.printToPDF")["data"]).startswith(b"%PDF")
    assert (browser.value("printed"), browser.value(count)) == (100, 50)
    browser.call("Emulation.setEmulatedMedia", media="print")
    paper = browser.value("document.body.innerText")
    browser.call("Emulation.setEmulatedMedia", media="")
    assert "look-alike-letter" in paper and "PER002" not in paper and "sound" not in paper


def test_page_says_that_a_fault_of_the_export_is_counted_once(run):
    data = iso([declared("0189"), *FIELDS]) * 3
    notes = "//*[@id='chart']/p"
    assert "once a file" in texts(run("audit", "-", "--format=html", stdin=data).data, notes)[0]
    every = run("audit", "-", "--format=html", "--select", "FMT032", stdin=data)
    assert texts(every.data, notes) == []
