"""Fails if Slither has a high or medium finding on the examples that the manual does not explain.

usage: slither_check.py SLITHER
"""

import json
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from indenture import api
from indenture.evm.solc_search import find_compiler

DOCS = Path(__file__).resolve().parents[1] / "docs"


def built(folder: Path) -> Iterator[api.BuildResult]:
    """The shipped examples, and the manual's sale for tokens."""
    yield from (api.build(example.file, out=folder) for example in api.examples())
    for name, text in re.findall(
        r'(?ms)^```\w+ title="(sale\.\w+)"\n(.*?)^```', (DOCS / "deals.md").read_text("utf-8")
    ):
        (folder / name).write_text(text, "utf-8")
    yield api.build(folder / "sale.stipula", deal=folder / "sale.toml", out=folder)


def findings(slither: Path, folder: Path, name: str) -> Iterator[tuple[str, str, str]]:
    flags = ["--compile-force-framework", "solc-json", "--solc", str(find_compiler().path), "--json", "-"]
    done = subprocess.run([slither, f"{name}.input.json", *flags], cwd=folder, capture_output=True, text=True)
    answer = json.loads(done.stdout or '{"success": false}')
    if not answer["success"]:
        sys.exit(f"Slither failed on {name}: {answer.get('error') or done.stderr}")
    for each in answer["results"].get("detectors", []):
        if each["impact"] in ("High", "Medium"):
            yield each["check"], each["impact"], each["description"].strip().partition("\n")[0]


def main(slither: str) -> int:
    section = (DOCS / "solidity.md").read_text("utf-8").partition("## Slither")[2].partition("\n## ")[0]
    found: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for contract in built(Path(folder)):
            for detector, impact, place in findings(Path(slither).absolute(), Path(folder), contract.name):
                found[detector, impact].append(place)
    unexplained = [detector for detector, _ in found if f"| `{detector}` |" not in section]
    for (detector, impact), places in sorted(found.items()):
        verdict = "NOT EXPLAINED" if detector in unexplained else "explained"
        print(f"{detector} ({impact.lower()}, {verdict})", *dict.fromkeys(places), sep="\n  ")
    return int(bool(unexplained))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if sys.argv[1:] else __doc__)
