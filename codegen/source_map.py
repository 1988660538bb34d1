"""Which lines of the Solidity stand for which clause."""

import re
from collections.abc import Mapping

from indenture.ir import nodes as ir

from .names import Names

# By the number of a clause, or the name of a function that quotes the text. Lines count from 1.
SourceMap = Mapping[int | str, list[range]]

# A user's text is only ever inside a comment or a string, so it cannot start a line.
_DEFINITION = re.compile(r"    (?:function (\w+)|(constructor))\(")


def source_map(text: str, contract: ir.Contract, names: Names) -> SourceMap:
    defined, name, start = {}, "", 0
    for number, line in enumerate(text.split("\n"), 1):
        if (found := _DEFINITION.match(line)) and line.endswith("{"):
            name, start = found[1] or found[2], number
        elif line == "    }" and name:
            defined[name], name = range(start, number + 1), ""

    owned: dict[int | str, list[str]] = {ir.AGREEMENT: ["initialise" if names.factory else "constructor", "_begin"]}
    owned |= {timer.number: [f"_timer{timer.number}"] for timer in contract.timers}
    owned |= {contract.settling.number: ["settle"]} if contract.settling else {}
    owned |= {each.name: [names.functions[each.name]] for each in contract.functions if each.quotes}
    for entry, solidity in names.entries.items():
        for each in entry.transitions:
            run = (names.functions[node.function] for node in each.body if isinstance(node, ir.Run))
            owned[each.number] = [*([f"_tryClause{each.number}"] if entry.transitions[1:] else []), solidity, *run]
    return {owner: [defined[name] for name in functions] for owner, functions in owned.items()}
