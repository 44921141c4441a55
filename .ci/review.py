"""Uses `cutfit review` in headless Chromium as a person would, and prints what the page showed as JSON.

Usage: review.py CUTFIT STUDY. tests/review/browser.rs makes the study, whose logs last 10 s, and judges the output.
"""

import json
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from browser import PHONE_WIDTH, TIME_LIMIT_S, Browser

SHOWN = """({
  name: document.querySelector("#name").textContent,
  exponent: document.querySelector(".law tr:nth-child(3) td:nth-child(2)").textContent,
  images: document.images.length,
})"""


@contextmanager
def served(browser: Browser) -> Iterator[str]:
    """Starts the command and opens its page; then stops it as Ctrl-C does."""
    with subprocess.Popen(
        [sys.argv[1], "review", sys.argv[2], "--no-open"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().strip()
            browser.call("Page.navigate", url=address)
            while browser.evaluate("location.href") != address:
                time.sleep(0.02)
            yield address
        finally:
            # Not by SIGINT, which a job in the background is started deaf to. Neither signal is caught.
            server.terminate()


def shown(browser: Browser) -> Any:
    while not browser.evaluate('document.body?.ariaBusy === "false"'):
        time.sleep(0.02)
    return browser.evaluate(SHOWN)


def mouse(browser: Browser, selector: str, shares: list[float]) -> Any:
    """Presses at the first share of an element's width, and lets go at the last."""
    box = browser.evaluate(f"document.querySelector({json.dumps(selector)}).getBoundingClientRect().toJSON()")
    steps = [
        ("mousePressed", shares[0]),
        *(("mouseMoved", share) for share in shares[1:]),
        ("mouseReleased", shares[-1]),
    ]
    for kind, share in steps:
        x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
        browser.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", buttons=1, clickCount=1)
    return shown(browser)


def keys(browser: Browser, text: str) -> Any:
    for letter in text:
        browser.call("Input.dispatchKeyEvent", type="keyDown", key="Enter" if letter == "\r" else letter, text=letter)
        shown(browser)
    return shown(browser)


def visit(browser: Browser) -> dict[str, Any]:
    browser.open_tab()
    browser.resize(1366, 740)
    seen: dict[str, Any] = {}
    with served(browser) as first:
        seen["opened"] = shown(browser)
        seen["dragged"] = mouse(browser, ".u-over", [0.165, 0.2, 0.235])
        seen["undone"] = keys(browser, "u")
        seen["second reading"] = keys(browser, "s")
        seen["left out"] = keys(browser, "rxjam\r")
        keys(browser, "r")
        seen["dragged again"] = mouse(browser, ".u-over", [0.24, 0.2, 0.17])
        seen["clicked a residual"] = mouse(browser, 'circle[data-row="2"]', [0.5])
    with served(browser) as second:
        seen["restarted"] = shown(browser)
        seen["phone_overflow"] = browser.overflow(PHONE_WIDTH)
    seen["other_requests"] = [url for url in browser.requests() if not url.startswith((first, second, "data:"))]
    seen["console"] = browser.console()
    return seen


def main() -> None:
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("The page did not answer in time."))
    signal.alarm(TIME_LIMIT_S)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        browser = Browser(profile)
        try:
            print(json.dumps(visit(browser)))
        finally:
            browser.process.terminate()
            browser.process.wait()


if __name__ == "__main__":
    main()
