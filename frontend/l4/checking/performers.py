"""An action that names another party first may have been given to the wrong one."""

from collections.abc import Iterator

from indenture.support.diagnostics import Diagnostic

from ..terms import Call, Definition, Equal, Rule, Term, Use, walk
from ..types import Constructor


def performer_warnings(root: Term, event: object) -> Iterator[Diagnostic]:
    """`event` is the constructor of events."""
    for node in [root] if isinstance(root, Call) and root.function.target is event else walk(root):
        if isinstance(node, Rule) and isinstance(node.action, Equal):
            yield from _compared(node.party, node.action.value)
        elif isinstance(node, Call) and node.function.target is event:
            yield from _compared(*node.arguments[:2])


def _constructor(term: Term) -> Constructor | None:
    return term.target if isinstance(term, Use) and isinstance(term.target, Constructor) else None


def _compared(party: Term, action: Term) -> Iterator[Diagnostic]:
    built = action.target.body if isinstance(action, Use) and isinstance(action.target, Definition) else action
    if (who := _constructor(party)) and isinstance(built, Call):
        named = (each for each in map(_constructor, built.arguments) if each and each.of is who.of)
        if (first := next(named, who)) is not who:
            message = f"the party is `{who.name}`, but the first party that the action names is `{first.name}`"
            help = f"that is right if `{first.name}` is not the one who acts, but a payee or the like"
            yield Diagnostic("warning", "other-performer", message, action.source, action.span, help)
