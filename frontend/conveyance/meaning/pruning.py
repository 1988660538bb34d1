"""Dropping what can no longer matter: settled conditions, unreachable interests, and merged estates."""

from collections.abc import Set
from dataclasses import replace

from .merger import merged
from .sharing import closed, shared, with_newcomers
from .terms import BOTTOM, Class, If, Seq, Shared, Tail, Term, While, mapped, seq
from .truth import is_closed, settled
from .world import World


class Pruning:
    """With `touched`, a part that mentions none of those topics is known to be pruned already."""

    def __init__(self, world: World, touched: Set[object] | None = None) -> None:
        self.world, self.history, self.touched = world, world.history, touched

    def prune(self, term: Term, in_possession: bool = False) -> Term:
        match term:
            case Seq():
                return self._seq(term, in_possession)
            case While():
                return self._while(term, in_possession)
            case If():
                return self._if(term)
            case Shared():
                shares = [(self.prune(part, in_possession), share) for part, share in term.shares]
                return shared(term.tenancy, shares, term.origin)
            case Class() if is_closed(term.kindred, self.history):
                return self.prune(closed(term, self.world))
            case Class():
                return mapped(with_newcomers(term, self.world), self.prune)
            case Tail():
                return replace(term, body=self.prune(term.body, in_possession))
        return term

    def _seq(self, term: Seq, in_possession: bool) -> Term:
        if not term.members:
            return BOTTOM
        first, *rest = term.members
        touched = self.touched
        later = [each if touched is not None and touched.isdisjoint(each.topics) else self.prune(each) for each in rest]
        first = self.prune(first, in_possession)
        is_flat = later == rest and not isinstance(first, Seq) and not first.is_final
        pruned = Seq((first, *later)) if is_flat else seq([first, *later])
        return merged(pruned, in_possession, self.world) if isinstance(pruned, Seq) and pruned.members else pruned

    def _while(self, term: While, in_possession: bool) -> Term:
        elapsed = None if term.reached is None else self.history.clock - term.reached
        verdict = settled(term.condition, self.history, elapsed)
        body = BOTTOM if verdict is False else self.prune(term.body, in_possession)
        if verdict or body is BOTTOM:
            return body
        return term if body is term.body else replace(term, body=body)

    def _if(self, term: If) -> Term:
        verdict = settled(term.condition, self.history)
        if verdict is not None:
            return self.prune(term.then if verdict else term.otherwise)
        pruned = mapped(term, self.prune)
        assert isinstance(pruned, If)
        # One that may wait still keeps what follows waiting, though its own gift has failed.
        is_hollow = pruned.then is BOTTOM and pruned.otherwise is BOTTOM and pruned.keeper is None
        return BOTTOM if is_hollow else pruned
