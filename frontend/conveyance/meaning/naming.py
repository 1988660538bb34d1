"""The legal name of each interest. One pass finds the ways that possession can reach it, and whether it is sure to."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from indenture.support.source import Span

from .history import History
from .terms import NATURAL, Atom, Class, If, Seq, Shared, Tail, Term, While
from .truth import FIXED_ON_ARRIVAL, members

_DEFEASIBILITY = {
    "limit": "determinable",
    "divest": "subject to executory limitation",
    "entry": "subject to condition subsequent",
}

Ways = frozenset[str]
_NO_WAY: Ways = frozenset()


@dataclass(frozen=True, slots=True)
class Interest:
    holder: str
    kind: str
    estate: str
    defeasibility: str
    vesting: str | None
    share: Fraction
    tenancy: str | None
    origin: Span = field(compare=False)
    path: tuple[int, ...] = field(compare=False)  # From the root of the title to its atom.
    is_alternative: bool = field(compare=False, default=False)  # One of contingent remainders that leave no reversion.


@dataclass(frozen=True, slots=True)
class _Above:
    """What the nodes above an interest say about it."""

    tags: frozenset[str] = frozenset()
    defeasibility: str = "absolute"
    tenant_in_tail: str | None = None
    is_contingent: bool = False
    is_alternative: bool = False
    is_open: bool = False
    share: Fraction = Fraction(1)
    tenancy: str | None = None


class _Enough(Exception):
    pass


def interests(title: Term, history: History, most: int | None = None) -> list[Interest]:
    """From left to right, for a title that is settled and pruned."""
    naming = _Naming(history, most)
    with suppress(_Enough):
        naming.visit(title, (), _Above(), frozenset({"start"}), is_sure=True)
    return naming.found


class _Naming:
    def __init__(self, history: History, most: int | None) -> None:
        self.history, self.most = history, most
        self.found: list[Interest] = []

    def visit(self, term: Term, path: tuple[int, ...], above: _Above, ways: Ways, is_sure: bool) -> tuple[Ways, bool]:
        """Returns the ways out, and whether possession is still sure."""
        match term:
            case Atom():
                self._name(term, path, above, ways, is_sure)
                return _NO_WAY, False
            case Seq():
                for index, member in enumerate(term.members):
                    ways, is_sure = self.visit(member, (*path, index), above, ways, is_sure)
                return ways, is_sure
            case While() if term.tag in NATURAL:
                out, _ = self.visit(term.body, (*path, 0), replace(above, tags=above.tags | {term.tag}), ways, is_sure)
                return out | {"expiry"}, is_sure
            case While():
                inside = replace(above, defeasibility=_DEFEASIBILITY[term.tag])
                out, is_sure = self.visit(term.body, (*path, 0), inside, ways, is_sure)
                return out | {term.tag}, is_sure
            case Tail():
                out, _ = self.visit(term.body, (*path, 0), replace(above, tenant_in_tail=term.tenant), ways, is_sure)
                return out | {"expiry"}, is_sure
            case If():
                inside = replace(above, is_contingent=True, is_alternative=above.is_alternative or term.is_final)
                return self._arms([(0, term.then, inside), (1, term.otherwise, inside)], path, ways, is_sure)
            case Shared():
                return self._co_owners(list(enumerate(term.shares)), term.tenancy, path, above, ways, is_sure)
            case Class():
                return self._class(term, path, above, ways, is_sure)

    def _arms(
        self, arms: list[tuple[int, Term, _Above]], path: tuple[int, ...], ways: Ways, is_sure: bool
    ) -> tuple[Ways, bool]:
        results = [self.visit(arm, (*path, index), above, ways, is_sure) for index, arm, above in arms]
        return _NO_WAY.union(*(out for out, _ in results)), all(sure for _, sure in results)

    def _co_owners(
        self,
        shares: list[tuple[int, tuple[Term, Fraction]]],
        tenancy: str | None,
        path: tuple[int, ...],
        above: _Above,
        ways: Ways,
        is_sure: bool,
    ) -> tuple[Ways, bool]:
        arms = [
            (index, part, replace(above, share=above.share * share, tenancy=tenancy)) for index, (part, share) in shares
        ]
        return self._arms(sorted(arms, key=lambda arm: _first_holder(arm[1]).casefold()), path, ways, is_sure)

    def _class(self, term: Class, path: tuple[int, ...], above: _Above, ways: Ways, is_sure: bool) -> tuple[Ways, bool]:
        """With no member it is one interest under its description. Nothing is listed for the unborn."""
        above = replace(above, tags=above.tags | {"life"}) if term.for_life else above
        shares = {} if term.kindred.kin in FIXED_ON_ARRIVAL else members(term.kindred, self.history)
        known = [(index, (part, shares[person])) for index, (person, part) in enumerate(term.known) if person in shares]
        if known:
            tenancy = term.tenancy if len(known) > 1 else above.tenancy
            self._co_owners(known, tenancy, path, replace(above, is_open=True), ways, is_sure)
        else:
            self._name(Atom(str(term.kindred), term.origin), path, above, ways, is_sure=False)
        return (frozenset({"expiry"}), is_sure) if term.for_life else (_NO_WAY, False)

    def _name(self, atom: Atom, path: tuple[int, ...], above: _Above, ways: Ways, is_sure: bool) -> None:
        kind = _kind(atom, ways)
        vesting = _vesting(above, is_sure) if kind == "remainder" else None
        estate, is_alternative = _estate(atom, above), above.is_alternative and kind == "remainder"
        self.found.append(
            Interest(
                atom.holder,
                kind,
                estate,
                above.defeasibility,
                vesting,
                above.share,
                above.tenancy,
                atom.origin,
                path,
                is_alternative,
            )
        )
        if len(self.found) == self.most:
            raise _Enough


def _first_holder(term: Term) -> str:
    while isinstance(term, While | Tail | Shared) or (isinstance(term, Seq) and term.members):
        term = (
            term.members[0] if isinstance(term, Seq) else term.shares[0][0] if isinstance(term, Shared) else term.body
        )
    return term.holder if isinstance(term, Atom) else ""


def _kind(atom: Atom, ways: Ways) -> str:
    if "start" in ways:
        return "possessory"
    if atom.retained:
        return "reversion" if "expiry" in ways else "right of entry" if "entry" in ways else "possibility of reverter"
    return "remainder" if "expiry" in ways else "executory interest"


def _estate(atom: Atom, above: _Above) -> str:
    """One who takes from a tenant in tail has the land for that tenant's life at most."""
    if "years" in above.tags:
        return "term of years"
    if "life" in above.tags or above.tenant_in_tail not in (None, atom.holder):
        return "life estate"
    return "fee simple" if above.tenant_in_tail is None else "fee tail"


def _vesting(above: _Above, is_sure: bool) -> str:
    if above.is_contingent or not is_sure:
        return "contingent"
    if above.is_open:
        return "vested subject to open"
    return "vested" if above.defeasibility == "absolute" else "vested subject to divestment"
