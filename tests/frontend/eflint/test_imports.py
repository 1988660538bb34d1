"""eFLINT's files and folders import one another in no cycle. Late imports and those for types count too."""

from graphlib import TopologicalSorter

import pytest

from support.imports import imports_of, modules

PACKAGE = "indenture.frontend.eflint."


@pytest.mark.parametrize("depth", [1, 2], ids=["folders", "files"])
def test_there_is_no_cycle(depth):
    def part_of(module):
        return ".".join(module.removeprefix(PACKAGE).split(".")[:depth])

    graph = TopologicalSorter()
    for name in modules():
        # `module.py` hands itself to each part that it makes.
        if name.startswith(PACKAGE) and part_of(name) != "module":
            imported = {part_of(each.module) for each in imports_of(name) if each.module.startswith(PACKAGE)}
            graph.add(part_of(name), *(imported - {part_of(name)}))
    order = list(graph.static_order())  # Raises CycleError.
    assert order.index(part_of(f"{PACKAGE}logic.stable")) < order.index(part_of(f"{PACKAGE}meaning.knowledge"))
