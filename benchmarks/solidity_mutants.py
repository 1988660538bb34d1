"""One-token faults in Solidity, of five kinds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_COMPARISONS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "=="}
_OPERATORS = {"+": "-", "-": "+", "*": "/", "/": "*", "+=": "-=", "-=": "+="}
_OPPOSITES = {"_add": "_sub", "_sub": "_add", "_mul": "_div", "_div": "_mul"}
_HELPERS = _OPPOSITES | {f"{old}Unchecked": f"{new}Unchecked" for old, new in _OPPOSITES.items()}


@dataclass(frozen=True)
class Mutant:
    kind: str
    line: int
    function: str
    before: str
    after: str

    def planted_in(self, solidity: str) -> str:
        lines = solidity.split("\n")
        lines[self.line - 1] = self.after
        return "\n".join(lines)


def mutants(solidity: str) -> Iterator[Mutant]:
    """Of every line of code, whether it stands for a clause or belongs to the machinery."""
    payees, function = sorted(set(re.findall(r"\b_owedTo_(\w+);", solidity))), ""
    for number, line in enumerate(solidity.split("\n"), 1):
        function = next(iter(re.findall(r"^\s*(?:function|modifier) (\w+)", line)), function)
        code = line.split("//")[0]
        for kind, after in _faults(code, solidity, payees):
            yield Mutant(kind, number, function, code, after)


def _faults(code: str, solidity: str, payees: list[str]) -> Iterator[tuple[str, str]]:
    helpers = {old: new for old, new in _HELPERS.items() if f"function {new}(" in solidity}
    other_payee = dict(zip(payees, payees[1:] + payees[:1], strict=True)) if len(payees) > 1 else {}
    yield from (("comparison", each) for each in _swapped(code, r"(?<= )[<>=!]=?(?= )", _COMPARISONS))
    yield from (("arithmetic", each) for each in _swapped(code, r"(?<= )[-+*/]=?(?= )", _OPERATORS))
    yield from (("arithmetic", each) for each in _swapped(code, r"(?<!function )\b_\w+(?=\()", helpers))
    yield from (("swapped payee", each) for each in _swapped(code, r"(?<=_owedTo_)\w+(?= \+?=)", other_payee))
    yield from (("swapped payee", each) for each in _swapped(code, r"(?<=, )\w+(?=, _owedTo_)", other_payee))
    if re.fullmatch(r"\s*(if \(.*\) revert \w+\(.*\)|_(require\w+|only_\w+)\(.*\));\s*", code):
        yield "dropped check", ""
    if found := re.fullmatch(r"(\s*deadline\d* = (?!0;).*|\s*_schedule\w*\(.*?)(\)?;\s*)", code):
        yield from (("deadline off by one", f"{found[1]} {sign} 1{found[2]}") for sign in "+-")


def _swapped(code: str, token: str, replacements: dict[str, str]) -> Iterator[str]:
    outside_texts = re.sub(r'"(?:[^"\\]|\\.)*"', lambda text: "_" * len(text[0]), code)
    for found in re.finditer(token, outside_texts):
        if found[0] in replacements:
            yield code[: found.start()] + replacements[found[0]] + code[found.end() :]
