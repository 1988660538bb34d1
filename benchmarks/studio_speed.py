"""How soon the studio answers with the diagnostics of 200 lines: by itself, and while the slower analyses run."""

import json
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

from check_speed import HEADING, STAGE
from measuring import INDENTURE, machine, verdict

LINES, REPEATS = 200, 40

Ask = Callable[[str, str, str], Any]

_RULE = """GIVETH A DEONTIC Role Act
stage{n} MEANS PARTY Buyer MUST pay paid PROVIDED paid >= {n}
               WITHIN 30
               HENCE stage{next}
"""
_NORM = """Fact paid-{word} Identified by buyer
Act pay-{word} Actor buyer Related to amount
  Holds when amount > {n} && Not(paid-{word}())
  Creates paid-{word}()
"""


def _filled(heading: str, part: str, ending: str = "") -> str:
    count = -(-(LINES - heading.count("\n")) // part.count("\n"))
    words = ("".join(chr(97 + int(digit)) for digit in str(n)) for n in range(count))
    parts = "".join(part.format(n=n, next=n + 1, word=word) for n, word in enumerate(words))
    return heading + parts + ending.format(last=count)


TEXTS = {
    "stipula": _filled(HEADING, STAGE, "}}\n"),
    "conveyance": _filled(
        "O conveys to Anna for life,\n", "then to {word}{word}x for life,\n", "then to Zed.\n"
    ).title(),
    "l4": _filled(
        "DECLARE Role IS ONE OF Buyer\nDECLARE Act IS ONE OF pay HAS amount IS A NUMBER\n",
        _RULE,
        "GIVETH A DEONTIC Role Act\nstage{last} MEANS FULFILLED\n",
    ),
    "eflint": _filled("Fact buyer\nFact amount Identified by Int\n", _NORM),
}


@contextmanager
def studio() -> Iterator[Ask]:
    with subprocess.Popen([INDENTURE, "studio", "--port", "0", "--json"], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        address = urlsplit(json.loads(process.stdout.readline())["url"])

        def ask(job: str, language: str, text: str) -> Any:
            draft = {"name": "draft", "language": language, "text": text, "options": {}, "is_the_file": False}
            connection, token = HTTPConnection(address.netloc), address.fragment.removeprefix("token=")
            connection.request(
                "POST", f"/api/jobs/{job}", json.dumps({"draft": draft}), {"Authorization": f"Bearer {token}"}
            )
            answer = json.loads(connection.getresponse().read())
            connection.close()
            return answer["result"]

        try:
            yield ask
        finally:
            process.terminate()


def milliseconds(ask: Ask, job: str, language: str, text: str, repeats: int = REPEATS) -> list[float]:
    """Each text differs from the last, as in typing."""
    taken = []
    for count in range(repeats):
        start = time.perf_counter()
        ask(job, language, text + "\n" * count)
        taken.append(1000 * (time.perf_counter() - start))
    return taken


@contextmanager
def analysing(ask: Ask) -> Iterator[None]:
    is_over = threading.Event()

    def again_and_again() -> None:
        while not is_over.is_set():
            ask("analyse", "stipula", TEXTS["stipula"])

    (thread := threading.Thread(target=again_and_again)).start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()


def main() -> int:
    print(machine())
    headings = "".join(f"{each:>16}" for each in ("baseline: least", "200 lines", "while analysing"))
    print(f"{'median / slowest, in ms':25}{headings}{'analysis':>10}")
    slowest = 0.0
    with studio() as ask:
        for language, text in TEXTS.items():
            ask("diagnose", language, text)
            least = {"stipula": f"{HEADING}}}", "conveyance": "O conveys to A."}.get(language, "")
            runs = [milliseconds(ask, "diagnose", language, each) for each in (least, text)]
            analysis = statistics.median(milliseconds(ask, "analyse", language, text, 3))
            with analysing(ask):
                runs.append(milliseconds(ask, "diagnose", language, text))
            cells = "".join(f"{f'{statistics.median(each):.0f} / {max(each):.0f}':>16}" for each in runs)
            print(f"{language:25}{cells}{analysis:10.0f}")
            slowest = max(slowest, *runs[1], *runs[2])
    return 0 if verdict(f"the slowest diagnostics took {slowest:.0f} ms (at most 200)", slowest <= 200) else 1


if __name__ == "__main__":
    sys.exit(main())
