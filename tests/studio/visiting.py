"""A studio that a test has started, as a program and as a user would see it."""

import http.client
import json
import time
from typing import NamedTuple
from urllib.parse import urlsplit

from spdp_cad.settings.edits_file import read_edits, usual_place

_TO_PIXELS = """async point => {
  const map = await import(new URL("map.js", document.querySelector("[type=module]").src));
  const [at, box] = [map.view.toScreen(...map.toPage(point)), map.box.getBoundingClientRect()];
  return [at.left + box.left, at.top + box.top];
}"""


class Answer(NamedTuple):
    status: int
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    def __init__(self, address, drawing):
        parts = urlsplit(address)
        assert parts.hostname == "127.0.0.1"
        self.address, self.port, self.origin = address, parts.port, f"http://{parts.netloc}"
        self.token = parts.query.removeprefix("token=")
        self.drawing, self.file = drawing, usual_place(drawing)

    def raw(self, target, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request("GET" if body is None else "POST", target, body, headers or {})
            answer = connection.getresponse()
            return Answer(answer.status, answer.headers, answer.read())
        finally:
            connection.close()

    def ask(self, path, body=None, headers=None):
        body = json.dumps(body) if isinstance(body, dict) else body
        return self.raw(f"/{self.token}/{path}", body, headers)

    def add(self, *edits):
        return self.ask("change", {"add": edits})

    def state(self):
        while (state := self.ask("state").json)["phase"] == "busy":
            time.sleep(0.05)
        return state

    def scene(self):
        self.state()
        return self.ask("view/scene").json

    def kinds(self):
        """Of the edits on disk."""
        return [edit.do for edit in read_edits(self.file).edits]


class Tab:
    """Each action waits for the lanes to follow."""

    def __init__(self, page):
        self.page = page

    def wait(self):
        self.page.wait_for_selector("body[data-phase=done]:not(:has(dialog)) [data-painted=yes]")
        return self

    def pixel(self, point):
        return self.page.evaluate(_TO_PIXELS, list(point))

    def click(self, *points):
        for point in points:
            self.page.mouse.click(*self.pixel(point))

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).click()
        self.wait()

    def draw(self, tool, *points, answer=None):
        self.press(tool, "#tools")
        self.click(*points)
        self.page.keyboard.press("Enter" if not self.page.locator("dialog").count() else "Shift")
        if answer:
            self.page.locator("dialog input").fill(answer)
            self.page.keyboard.press("Enter")
        self.wait()

    def enter(self, label, text):
        self.page.get_by_label(label, exact=True).fill(text)
        self.page.keyboard.press("Enter")
        self.wait()

    def open(self, tab):
        self.page.get_by_role("tab", name=tab).click()
        return self.page.locator("#list")

    def download(self, ending):
        self.press("Download")
        with self.page.expect_download() as download:
            self.page.locator("#formats").get_by_text(ending, exact=True).click()
        return download.value
