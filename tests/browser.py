"""Headless Chromium, driven over a pair of pipes. It opens local pages only."""

import base64
import json
import os
import select
import shutil
import subprocess

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --remote-debugging-pipe"
)
_NAMED = {"Tab": 9, "Enter": 13, "Escape": 27, "PageUp": 33, "PageDown": 34, "F1": 112}
_NAMED |= {"ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}
# Each key's place and number. The letters are those of the Russian layout.
_KEYS = {
    **{name: (name, number) for name, number in _NAMED.items()},
    **{digit: (f"Digit{digit}", ord(digit)) for digit in "01234"},
    "/": ("Slash", 191),
    "!": ("Digit1", 49),
    "я": ("KeyZ", 90),
    "а": ("KeyF", 70),
}
_MODIFIERS = {"": 0, "Ctrl": 2, "Shift": 8}
_PATIENCE = 120  # seconds, after which the browser is taken to have hung


class Browser:
    def __init__(self, profile):
        flags = [*_FLAGS.split(), f"--user-data-dir={profile}"]
        flags += ["--no-sandbox"] * (os.geteuid() == 0)
        # Chromium reads commands from descriptor 3 and answers on 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", CHROMIUM]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen([*command, *flags], stdin=pipe, stdout=pipe, bufsize=0)
        self._unread, self._number, self._session, self.events = b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")

    def close(self):
        self._session = {}
        self._send("Browser.close")
        self._process.communicate(timeout=_PATIENCE)

    def call(self, method, **params):
        self._send(method, **params)
        while (message := self._receive()).get("id") != self._number:
            self.events.append(message)
        assert "error" not in message, message
        return message["result"]

    def open(self, path, fragment=""):
        self.visit(path.as_uri() + fragment)

    def visit(self, address):
        for url in ("about:blank", address):
            self.events.clear()
            self.call("Page.navigate", url=url)
            self.until(f"document.readyState == 'complete' && location.protocol[0] == '{url[0]}'")

    def value(self, expression):
        options = {"returnByValue": True, "awaitPromise": True}
        answer = self.call("Runtime.evaluate", expression=expression, **options)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def until(self, condition):
        met = self.value(
            f"new Promise(done => {{ const end = Date.now() + {_PATIENCE * 900}; "
            f"const look = () => ({condition}) ? done(true) "
            ": Date.now() > end ? done(false) : setTimeout(look, 20); look(); })"
        )
        assert met, (condition, self.value("document.body.innerText"))

    def texts(self, selector):
        return self.value(
            f"[...document.querySelectorAll({json.dumps(selector)})].map(e => e.textContent)"
        )

    def press(self, *keys, repeat=False):
        for combination in keys:
            held, _, key = combination.rpartition("+")
            code, number = _KEYS[key]
            about = {"key": key, "code": code, "windowsVirtualKeyCode": number}
            about |= {"modifiers": _MODIFIERS[held], "autoRepeat": repeat}
            text = "\r" if key == "Enter" else key if len(key) == 1 and held != "Ctrl" else ""
            self.call("Input.dispatchKeyEvent", type="keyDown", text=text, **about)
            self.call("Input.dispatchKeyEvent", type="keyUp", **about)

    def type(self, text):
        """In place of what the focused box holds."""
        self.value("document.activeElement.select()")
        self.call("Input.insertText", text=text)

    def click(self, selector):
        """With the mouse, so that a hidden or covered element is missed."""
        place = self.value(
            f"(e => {{ e.scrollIntoView({{block: 'nearest'}}); const r = e.getBoundingClientRect();"
            " return {x: r.x + r.width / 2, y: r.y + r.height / 2}; })"
            f"(document.querySelector({json.dumps(selector)}))"
        )
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def drop(self, *paths):
        data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.call("Input.dispatchDragEvent", type=kind, x=300, y=300, data=data)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)

    def picture(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])

    def _send(self, method, **params):
        self._number += 1
        message = {"id": self._number, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], _PATIENCE)[0], "Chromium hangs"
            data = self._process.stdout.read(2**20)
            assert data, "Chromium has ended"
            self._unread += data
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)
