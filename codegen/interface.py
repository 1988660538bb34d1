"""How to work a generated contract: the map from the text's names to Solidity's.

It is plain data, and a deployment record stores it, so a later release that chooses other names can still work the
contract. A change to it is a change to that format.
"""

from dataclasses import dataclass, field

from indenture.ir import nodes as ir

from .entries import Entry
from .forms import Form
from .names import Names


@dataclass(frozen=True)
class Function:
    name: str
    solidity: str
    types: tuple[str, ...]
    assets: tuple[str | None, ...]  # The token of each asset parameter, or None for ether.


@dataclass(frozen=True)
class TokenGetters:
    name: str
    address: str
    id: str | None  # Of an ERC-721 token.
    grain: str | None  # Of an ERC-20 token.


@dataclass(frozen=True)
class Interface:
    """Roles, terms, tokens and the members of enums are in the contract's order."""

    contract: str
    roles: tuple[str, ...]
    terms: tuple[str, ...]
    tokens: tuple[TokenGetters, ...]
    states: tuple[str, ...]
    enums: dict[str, tuple[str, ...]]
    functions: tuple[Function, ...]  # Those of one name are in the order to try them.
    getters: dict[str, str]
    errors: dict[str, str]  # The reason that each stands for.
    deadlines: tuple[tuple[int, str], ...] | None  # Each timer and its getter, as scheduled; None if they are queued.
    relations: tuple[str, ...] = ()
    logs: dict[str, str] = field(default_factory=dict)  # The log that each event stands for.
    has_one_deadline: bool = False  # Its getter is that of the timer which waits in the current state.
    form: Form = "plain"
    factory: str | None = None  # The contract that makes the clones.
    text_hash: str | None = None  # What a signature names the text by.

    @property
    def members(self) -> set[str]:
        """The functions and getters that it names."""
        return {
            *(function.solidity for function in self.functions),
            *self.getters.values(),
            *(getter for _, getter in self.deadlines or ()),
            *(getter for each in self.tokens for getter in (each.address, each.id, each.grain) if getter),
        }


def interface_of(
    contract: ir.Contract, names: Names, slots: tuple[int, ...] | None, form: Form, text_hash: str | None
) -> Interface:
    return Interface(
        contract=names.contract,
        roles=tuple(role.name for role in contract.roles),
        terms=tuple(term.name for term in contract.terms),
        tokens=tuple(_token_getters(token, names) for token in contract.tokens),
        states=contract.states,
        enums={enum.value: enum.members for enum in contract.enums},
        functions=tuple(_function(entry, solidity) for entry, solidity in names.entries.items()),
        getters=names.globals | names.views,
        errors={error: reason for reason, error in names.errors.items()},
        deadlines=None if slots is None else tuple((timer, names.deadlines[timer]) for timer in slots),
        relations=tuple(names.relations),
        logs={event: log for log, event in names.logs.items()},
        has_one_deadline=contract.has_one_deadline,
        form=form,
        factory=names.factory,
        text_hash=text_hash,
    )


def _token_getters(token: ir.Token, names: Names) -> TokenGetters:
    _, address, detail = names.tokens[token]
    return TokenGetters(token.name, address, *((detail, None) if token.is_unique else (None, detail)))


def _function(entry: Entry, solidity: str) -> Function:
    types = tuple(type_.value for type_ in entry.types)
    return Function(entry.name, solidity, types, tuple(token.name if token else None for token in entry.kinds))
