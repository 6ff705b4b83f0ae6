"""The cataloguer's page in Chromium, worked with keys and mouse as she would work it."""

import json
import time

_IDLE = "!document.querySelector('[aria-busy=true], #progress:not([hidden])')"


class DeskPage:
    def __init__(self, browser, downloads):
        self.browser, self.downloads = browser, downloads
        downloads.mkdir()
        browser.resize(1366, 650)  # what a browser leaves of a 1366×768 screen
        browser.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(downloads))

    def open(self, url):
        self.browser.visit(url)
        self.wait("#language")

    def reload(self):
        self.check_console()
        self.open(self.browser.value("location.href"))

    def wait(self, selector):
        self.browser.until(f"document.querySelector({json.dumps(selector)}) && {_IDLE}")

    def wait_for_text(self, selector, text):
        found = f"document.querySelector({json.dumps(selector)})"
        self.browser.until(f"{found}?.textContent.includes({json.dumps(text)})")

    def text(self, selector):
        return self.browser.texts(selector)[0].replace("\u00a0", " ")

    def press(self, *keys):
        self.browser.press(*keys)
        self.browser.until(f"document.querySelector('dialog[open]') || {_IDLE}")

    def click(self, selector):
        self.browser.click(selector)
        self.press()

    def submit(self):
        self.browser.press("Enter")
        self.wait("body:not(:has(dialog))")

    def read(self, *paths):
        self.browser.drop(*paths)
        self.wait("#read:focus")
        self.press("Enter")
        self.wait("#waiting")

    def go(self, step):
        self.browser.click(f"#to-{step}")
        self.wait(f"#to-{step}[aria-current]")
        self.wait({"files": "#choose", "result": "#advice"}.get(step, "#rows, #onward"))

    def search(self, words):
        self.press("Ctrl+а")
        self.browser.type(words)
        self.press("Enter")

    def answers(self):
        return self.browser.value(
            "[...document.querySelectorAll('.row')].map(e => e.dataset.answer)"
        )

    def left(self):
        return int(self.text("nav [aria-current] .badge").replace(" ", "").replace("✓", "0"))

    def prepare(self, what):
        self.click(f"#what-{what}")
        self.click("#prepare")
        self.wait("#downloads")

    def download(self, role):
        link = f"[data-role={role}]"
        path = self.downloads / self.browser.value(f"document.querySelector('{link}').download")
        path.unlink(missing_ok=True)
        self.browser.click(link)
        for _ in range(1200):
            if path.exists() and path.stat().st_size:
                break
            time.sleep(0.05)
        return path.read_bytes()

    def check_console(self):
        """No script has failed, the policy was not broken, and no other host was asked."""
        origin = self.browser.value("location.origin")
        for event in self.browser.events:
            method, about = event.get("method"), event.get("params")
            assert method != "Runtime.exceptionThrown", about
            if method == "Log.entryAdded":
                assert about["entry"]["source"] != "security", about
            if method == "Network.requestWillBeSent":
                assert about["request"]["url"].startswith((origin, "data:")), about
