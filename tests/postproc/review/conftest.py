from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Proofreader:
    """Works the review page in a tab, through its controls alone."""

    def __init__(self, tab, cli):
        self.tab, self.cli = tab, cli
        self.devtools = tab.context.new_cdp_session(tab)

    def review(self, *arguments):
        done = self.cli("review", *arguments or ["a.json"], "-o", "review.html")
        assert done.returncode == 0, done.stderr
        self.open("review.html")
        return done

    def open(self, name):
        self.tab.goto(Path(name).absolute().as_uri())
        self.tab.wait_for_selector("main:visible")

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)

    def click(self, action):
        self.tab.click(f"[data-action={action}]")

    def compose(self, *stages):
        """Type as an input method does: the last stage is committed, and its Enter must not reach the page."""
        for text in stages[:-1]:
            self.devtools.send(
                "Input.imeSetComposition", {"text": text, "selectionStart": len(text), "selectionEnd": len(text)}
            )
        enter = {"type": "rawKeyDown", "key": "Enter", "code": "Enter", "windowsVirtualKeyCode": 229}
        self.devtools.send("Input.dispatchKeyEvent", enter)
        self.devtools.send("Input.insertText", {"text": stages[-1]})

    def click_before(self, char, within="#text"):
        span = self.tab.locator(f"{within} .copy span:text-is('{char}')").first
        span.scroll_into_view_if_needed()
        box = span.bounding_box()
        self.tab.mouse.click(box["x"] + 0.2 * box["width"], box["y"] + 0.3 * box["height"])

    def touch(self, *moves):
        """Put fingers down at the first points, move them through the others, and lift them."""
        for kind, points in [("touchStart", moves[0]), *(("touchMove", each) for each in moves[1:]), ("touchEnd", [])]:
            fingers = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(points)]
            self.devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

    def on_screen(self, page, x, y):
        paper = self.tab.locator("#paper").bounding_box()
        return paper["x"] + x * paper["width"] / page.width, paper["y"] + y * paper["height"] / page.height

    def texts(self, within="#text"):
        return self.tab.locator(f"{within} textarea").evaluate_all("fields => fields.map((field) => field.value)")

    def says(self, element_id):
        return self.tab.inner_text(f"#{element_id}")

    def wait_for_ink(self, selector):
        self.tab.wait_for_function(
            """(selector) => {
                const canvas = document.querySelector(selector);
                const pixels = canvas.width && canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
                return pixels.data?.some((red, index, all) => index % 4 === 0 && red < 60 && all[index + 3] === 255);
            }""",
            arg=selector,
        )

    def download(self, name="decisions.json"):
        with self.tab.expect_download() as download:
            self.click("download")
        download.value.save_as(name)
        return name

    def corrected(self, kind="txt", source="a.json"):
        done = self.cli("correct", source, "--decisions", self.download(), "-f", kind)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()


@pytest.fixture
def her(tab, cli):
    tab.set_viewport_size({"width": 1024, "height": 700})
    return Proofreader(tab, cli)


@pytest.fixture
def on_a_tablet(browser, cli):
    context, faults = browser.new_context(viewport={"width": 768, "height": 1024}, has_touch=True, is_mobile=True), []
    tab = context.new_page()
    tab.on("pageerror", lambda error: faults.append(error))
    yield Proofreader(tab, cli)
    context.close()
    assert not faults
