"""Workflow: a toy language, in which parties move a document from stage to stage.

    parties Author, Editor
    while moves < limit
    Author submit: Draft -> Review
    Editor accept: Review -> Published

`limit` is a term, which the parties give when they agree.

It shows the least that a language must give. `tests/toy/test_workflow.py` copies this folder into `frontend/`.
"""

from collections.abc import Mapping

from indenture.frontend.imports import ImportResolver
from indenture.frontend.interface.highlighting import Highlighting
from indenture.frontend.interface.language import Language
from indenture.frontend.interface.module import Module
from indenture.support.source import Source


def _load(source: Source, options: Mapping[str, str], resolver: ImportResolver) -> Module:
    from indenture.frontend.options import read_calendar

    from .module import WorkflowModule
    from .syntax import parse

    return WorkflowModule(parse(source), read_calendar(options))


LANGUAGE = Language(
    name="workflow",
    title="Workflow",
    noun="a workflow",
    extensions=(".flow",),
    options=(),
    highlighting=Highlighting(keywords=("parties", "while")),
    load=_load,
)
