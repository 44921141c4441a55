"""Times the review page's questions on the built-in campaign, or on a copy of a given folder.

Usage: review.py CUTFIT [FOLDER]. Each time is from the request to the whole answer, as the page waits for it.
"""

import http.client
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

CAMPAIGN = Path(__file__).resolve().parent.parent / "datasets" / "synthetic-boring"
REPEATS = 48


def measure(address: str) -> dict[str, list[float]]:
    where = urlsplit(address)
    times: dict[str, list[float]] = {}

    def ask(what: str, question: str, **body: Any) -> Any:
        start = time.perf_counter()
        connection = http.client.HTTPConnection(where.netloc)
        connection.request("POST", where.path + question, json.dumps(body))
        answer = json.load(connection.getresponse())
        times.setdefault(what, []).append(1000 * (time.perf_counter() - start))
        if answer.get("error"):
            sys.exit(answer["error"])
        return answer

    runs = ask("the list, the laws and the optimum", "study")["runs"]
    for at in range(REPEATS):
        run = ask("another run", "run", run=runs[at % len(runs)]["id"])
        start, end = run["window"]
        ask("its whole log", "samples", run=run["id"])
        ask("a zoom", "samples", run=run["id"], between=[start, start + (end - start) / 1000])
        change = {"hash": run["hash"], "from": run["choice"], "to": {"window": [start + (end - start) / 100, end]}}
        ask("a moved window, saved, with new laws and optimum", "choose", run=run["id"], change=change)
    return times


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        study = shutil.copytree(sys.argv[2] if len(sys.argv) > 2 else CAMPAIGN, Path(scratch) / "study")
        command = [sys.argv[1], "review", str(study), "--no-open", "--quiet"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                times = measure(server.stdout.readline().strip())
            finally:
                server.terminate()
    print("| question | median | worst |\n|---|--:|--:|")
    for what, taken in times.items():
        print(f"| {what} | {statistics.median(taken):.0f} ms | {max(taken):.0f} ms |")


if __name__ == "__main__":
    main()
