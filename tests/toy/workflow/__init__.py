"""Workflow: a toy language, in which parties move a document from stage to stage.

    parties Author, Editor
    Author submit: Draft -> Review
    Editor accept: Review -> Published

It shows the least that a language must give. `tests/toy/test_workflow.py` copies this folder into `frontend/`.
"""

from indenture.frontend.interface.highlighting import Highlighting
from indenture.frontend.interface.language import Language


def _load(source, options, resolver):
    from .module import WorkflowModule
    from .syntax import parse

    return WorkflowModule(parse(source))


LANGUAGE = Language(
    name="workflow",
    title="Workflow",
    noun="a workflow",
    extensions=(".flow",),
    options=(),
    highlighting=Highlighting(keywords=("parties",)),
    load=_load,
)
