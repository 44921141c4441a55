"""Opens a local report in headless Chromium, moves its calculator, and prints what happened as JSON.

Usage: browser.py REPORT MOVES, where MOVES is a JSON list of [control's position, "range" or "number", value].
tests/report/browser.rs judges the output. Chromium is driven over a pair of pipes, so no port is opened, and it is
told that no host name resolves. CHROMIUM names the program, if it is not `chromium`.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

TIME_LIMIT_S = 180
PHONE_WIDTH = 360

MOVE = """([at, type, value]) => {
  const input = document.querySelectorAll(`#controls input[type=${type}]`)[at];
  input.value = value;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  return {
    values: [...document.querySelectorAll("#controls input[type=number]")].map((box) => box.valueAsNumber),
    predictions: [...document.querySelectorAll(".prediction")].map((row) => ({
      ...JSON.parse(row.dataset.prediction), text: row.innerText,
    })),
  };
}"""


class Browser:
    """The DevTools protocol: JSON messages that end in a zero byte, on Chromium's descriptors 3 and 4."""

    def __init__(self, profile: str) -> None:
        command = [
            os.environ.get("CHROMIUM", "chromium"),
            "--headless",
            "--remote-debugging-pipe",
            f"--user-data-dir={profile}",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            # Chromium refuses to start as root with its sandbox, and CI's containers run as root.
            *(["--no-sandbox"] if os.geteuid() == 0 else []),
        ]
        shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >&2', "sh"]
        self.process = subprocess.Popen(shell + command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.events: list[dict[str, Any]] = []
        self.session: dict[str, str] = {}
        self.sent = 0
        self.unread = b""

    def receive(self) -> dict[str, Any]:
        assert self.process.stdout
        while b"\0" not in self.unread:
            more = os.read(self.process.stdout.fileno(), 1 << 16)
            if not more:
                sys.exit("Chromium ended early.")
            self.unread += more
        text, self.unread = self.unread.split(b"\0", 1)
        message: dict[str, Any] = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method: str, **params: Any) -> Any:
        assert self.process.stdin
        self.sent += 1
        message = {"id": self.sent, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while (reply := self.receive()).get("id") != self.sent:
            pass
        if "error" in reply or "exceptionDetails" in reply["result"]:
            sys.exit(f"{method} failed: {reply}")
        return reply["result"]

    def evaluate(self, expression: str) -> Any:
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"]["value"]

    def seen(self, *methods: str) -> list[Any]:
        return [event["params"] for event in self.events if event["method"] in methods]

    def open_tab(self) -> None:
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = {"sessionId": self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}
        for domain in ["Page", "Runtime", "Log", "Network"]:
            self.call(f"{domain}.enable")

    def resize(self, width: int, height: int) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def overflow(self, width: int) -> Any:
        """By how much the page is wider than a screen of this width, once it has had some frames to adjust."""
        self.resize(width, 740)
        frames = "(async () => { for (const _ of Array(5)) await new Promise(requestAnimationFrame); })()"
        self.call("Runtime.evaluate", expression=frames, awaitPromise=True)
        return self.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")

    def requests(self) -> list[str]:
        return [event["request"]["url"] for event in self.seen("Network.requestWillBeSent")]

    def console(self) -> list[Any]:
        return self.seen("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")


def visit(browser: Browser, address: str, moves: list[Any]) -> dict[str, Any]:
    browser.open_tab()
    browser.call("Page.navigate", url=address)
    while not browser.evaluate('location.protocol === "file:" && document.readyState === "complete"'):
        pass
    states = [browser.evaluate(f"({MOVE})({json.dumps(move)})") for move in moves]
    overflow, requests = browser.overflow(PHONE_WIDTH), browser.requests()
    return {
        "states": states,
        "phone_overflow": overflow,
        "scripts": browser.evaluate("document.scripts.length"),
        "text": browser.evaluate("document.body.innerText"),
        "console": browser.console(),
        "requests": [url for url in requests if url != address and not url.startswith("data:")],
        "page_was_requested": address in requests,
    }


def main() -> None:
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("Chromium did not answer in time."))
    signal.alarm(TIME_LIMIT_S)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        browser = Browser(profile)
        try:
            print(json.dumps(visit(browser, Path(sys.argv[1]).resolve().as_uri(), json.loads(sys.argv[2]))))
        finally:
            browser.process.terminate()
            browser.process.wait()


if __name__ == "__main__":
    main()
