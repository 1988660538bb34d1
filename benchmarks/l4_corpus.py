"""The evaluator, the simulator and the EVM on generated events, for each L4 example and each core case of the corpus.

A file can hold many contracts. Each definition of one is verified, and so is each different expression of a trace.
"""

import json
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from measuring import verdict

from indenture import api

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus" / "l4"
RUNS = 64


def entries(file: Path) -> list[str]:
    """As --entry takes them. A line that defines no contract is passed over when it is tried."""
    traces = {each["text"]: each["line"] for each in api.run(file).result["traces"] if " AT " in each["text"]}
    applied = [line for text, line in traces.items() if not text.split(" AT ")[0].endswith("`") or text.count("`") > 2]
    heads = [at for at, line in enumerate(file.read_text("utf-8").split("\n"), 1) if "MEANS" in line and line[0] != " "]
    return [str(line) for line in (*heads, *applied)]


def verified(file: Path) -> Counter[str]:
    counts = Counter[str]()
    for entry in entries(file):
        try:
            result = api.verify(file, options={"entry": entry}, runs=RUNS, seed=1)
        except api.UsageError:
            continue
        except api.SourceError as refusal:
            print(f"refused: {refusal}", flush=True)
            counts["refused"] += 1
            continue
        if not result.equivalent:
            print(f"{file.name}:{entry} differs: {result.counterexample}", flush=True)
        counts.update(contracts=1, differ=not result.equivalent, steps=result.steps)
        counts.update(covered=result.coverage["covered"], total=result.coverage["total"])
    return counts + Counter(files=1)


def main() -> int:
    files = [each.file for each in api.examples() if each.language == "l4"]
    if CORPUS.is_dir():
        cases = json.loads((CORPUS / "cases.json").read_text("utf-8"))
        files += [CORPUS / case["file"] for case in cases if case["tier"] == "core"]
    else:
        print("Skipping the corpus: ../shared/corpus is absent.")
    with ProcessPoolExecutor() as pool:
        counts = sum(pool.map(verified, files), Counter[str]())
    print(f"{counts['steps']:,} steps covered {counts['covered']:,} of {counts['total']:,} clauses and branches")
    words = f"{counts['contracts']} contracts of {counts['files']} files lower, {counts['refused']} are refused"
    return 0 if verdict(f"{words}, and {counts['differ']} differ", not counts["differ"]) else 1


if __name__ == "__main__":
    sys.exit(main())
