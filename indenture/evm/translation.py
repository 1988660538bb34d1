"""Between the text's terms and a generated contract's: steps to calldata, and logs and errors to what they mean."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from indenture.codegen.interface import Function
from indenture.ir import nodes as ir
from indenture.ir.engine import NEEDS_MORE_GAS, EngineFault
from indenture.ir.observations import Cause, LogEntry, Notice, Performed, Refusal, Reported, TimerFailed
from indenture.ir.steps import Call, read_arguments
from indenture.ir.values import EnumType, Type, Value, ValueType, printed

from .abi import Abi, Decoded
from .accounts import AddressBook
from .artifact import ContractInterface

_PLAIN_CAUSES = {
    "AlreadyAgreed": Cause.ALREADY_AGREED,
    "GuardFailed": Cause.GUARD_FAILED,
    "Overflow": Cause.OVERFLOW,
    "DivisionByZero": Cause.DIVISION_BY_ZERO,
    "Inexact": Cause.INEXACT,
    "CannotMove": Cause.CANNOT_MOVE,
    "TextTooLong": Cause.TEXT_TOO_LONG,
}
# A call that meets one of these goes on to the next function that it fits. The last has got furthest.
_NOT_APPLICABLE = {"WrongState": 0, "WrongParty": 1, "GuardFailed": 2}


class Request(NamedTuple):
    """A call of one function, and what it pays."""

    data: bytes
    value: int
    units: Mapping[ir.Token, int]


class Translation:
    def __init__(self, given: ContractInterface) -> None:
        self.abi = Abi(given.abi)
        self.contract = given.contract
        self.interface = given.interface
        self.book = AddressBook({})
        self._types: dict[str, ValueType] = {type_.value: type_ for type_ in (*Type, *self.contract.enums)}
        self._tokens = {token.name: token for token in self.contract.tokens}
        self.tokens = [self._tokens[each.name] for each in self.interface.tokens]
        # Member 0 of the Solidity enum is the state before the agreement.
        self.states: Sequence[str | None] = (None, *self.interface.states)

    def fits_its_contract(self) -> bool:
        contract, interface = self.contract, self.interface
        declared = [*contract.roles, *contract.variables, *contract.holdings, *contract.tables]
        declared += contract.views + contract.queries
        return (
            sorted(interface.roles) == sorted(role.name for role in contract.roles)
            and sorted(interface.terms) == sorted(term.name for term in contract.terms)
            and sorted(interface.states) == sorted(contract.states)
            and set(interface.relations) == set(contract.relations_by_name)
            and set(interface.logs.values()) == {each.name for each in contract.logs}
            and len(self.tokens) == len(contract.tokens)
            and all(set(interface.enums.get(enum.value, ())) == set(enum.members) for enum in contract.enums)
            and all(each.name in interface.getters for each in declared)  # type: ignore[attr-defined]
            and {(each.name, *self.types_of(each), *self.kinds_of(each)) for each in interface.functions}
            == {(each.name, *(value.type for value in each.parameters), *each.kinds) for each in contract.transitions}
            and self.abi.functions >= {"state", *interface.members, *self._machinery()}
        )

    def _machinery(self) -> Iterator[str]:
        yield from ("agree", "consents") if any(role.consents for role in self.contract.roles) else ()
        yield from ("settle",) if self.contract.can_settle else ()
        yield from ("settledUntil",) if self.contract.timers and not self.interface.has_one_deadline else ()
        yield from ("queuedTimers",) if self.contract.timers and self.interface.deadlines is None else ()
        yield from ("possessors",) if self.contract.title else ()
        yield from ("rowsOf",) if self.contract.relations else ()

    def encoded(self, type_: ValueType, value: Value) -> Value:
        if type_ is Type.ACCOUNT:
            return self.book.address_of(str(value))
        return self.interface.enums[type_.value].index(str(value)) if isinstance(type_, EnumType) else value

    def decoded(self, type_: ValueType, value: Value) -> Value:
        if type_ is Type.ACCOUNT:
            return self.book.name_of(str(value))
        return self.interface.enums[type_.value][int(value)] if isinstance(type_, EnumType) else value

    def types_of(self, function: Function) -> list[ValueType]:
        return [self._types[name] for name in function.types]

    def kinds_of(self, function: Function) -> list[ir.Token | None]:
        return [None if name is None else self._tokens[name] for name in function.assets]

    def requests(self, call: Call) -> list[Request]:
        """For each function that the call fits, in the order to try them."""
        fitting = (self.request(each, call) for each in self.interface.functions if each.name == call.name)
        return [request for request in fitting if request is not None]

    def request(self, function: Function, call: Call) -> Request | None:
        types, kinds = self.types_of(function), self.kinds_of(function)
        values = read_arguments(call, types, kinds)
        if values is None:
            return None
        arguments, value, units = list(map(self.encoded, types, values)), 0, Counter[ir.Token]()
        for token, amount in zip(kinds, call.amounts, strict=True):
            if token is None:
                value += amount
                arguments += [amount] if kinds.count(None) > 1 else []
            else:
                units[token] += amount // token.grain
                arguments.append(amount // token.grain)
        return Request(self.abi.call(function.solidity, *arguments), value, +units)

    def may_credit(self, token: ir.Token | None) -> bool:
        """A contract that never pays ether, or never pays a token, keeps no credits of that sort."""
        return self.abi.has("tokenCredit", "uint8", "address") if token else self.abi.has("credit", "address")

    def withdrawal(self, token: ir.Token | None, to: str) -> bytes:
        return self.abi.call("withdrawToken", self.tokens.index(token), to) if token else self.abi.call("withdraw", to)

    def call_in(self, caller: str, data: bytes, value: int) -> Call | None:
        """The inverse of `request`; None if the data calls no clause."""
        called = self.abi.called(data)
        function = next((each for each in self.interface.functions if called and each.solidity == called.name), None)
        if called is None or function is None:
            return None
        given, kinds = iter(called.arguments), self.kinds_of(function)
        arguments = tuple({type_: self.decoded(type_, next(given))} for type_ in self.types_of(function))
        amounts = (
            next(given) * token.grain if token else next(given) if kinds.count(None) > 1 else value for token in kinds
        )
        return Call(caller, function.name, arguments, tuple(amounts))

    def choose(self, requests: list[Request], dry_run: Callable[[Request], bytes | None]) -> Request:
        """The first that the contract does not pass over; failing that, the one whose refusal says most."""
        if len(requests) == 1:
            return requests[0]
        passed_over = []
        for request in requests:
            error = self.abi.error(dry_run(request) or b"")
            if error is None or error.name not in _NOT_APPLICABLE:
                return request
            passed_over.append(((-_NOT_APPLICABLE[error.name], error.arguments), request))
        return min(passed_over, key=lambda each: each[0])[1]

    def error_name(self, revert: bytes | None) -> str | None:
        error = self.abi.error(revert or b"")
        return error and error.name

    def refusal(self, revert: bytes) -> Refusal:
        """Raises EngineFault if it is none that the simulator could give."""
        match self.abi.error(revert):
            case Decoded("WrongState", (state,)):
                name = self.states[state]
                return Refusal(Cause.NOT_AGREED) if name is None else Refusal(Cause.WRONG_STATE, (name,))
            case Decoded("WrongParty"):
                return Refusal(Cause.WRONG_PARTY)
            case Decoded("OnlyOneToken"):
                return Refusal(Cause.ONLY_ONE_TOKEN)
            case Decoded(name, arguments) if name in _PLAIN_CAUSES:
                return Refusal(_PLAIN_CAUSES[name], arguments)
            case Decoded(name) if name in self.interface.errors:
                return Refusal(Cause.REFUSED, (self.interface.errors[name],))
            case Decoded("TooLittleGas"):
                raise EngineFault(NEEDS_MORE_GAS)
            case None if not revert:
                raise EngineFault("it reverts with no reason, as it would if it ran out of gas")
            case error:
                raise EngineFault(f"it reverts with {error.name if error else f'0x{revert[:100].hex()}'}")

    def log(self, events: Iterable[Decoded]) -> Iterator[LogEntry]:
        for event in events:
            match event:
                case Decoded("Performed", (clause, state)):
                    yield Performed(clause, str(self.states[state]))
                case Decoded("TimerFailed", (clause, reason)):
                    yield TimerFailed(clause, self.refusal(reason))
                case Decoded("NumberNotice" | "BoolNotice" | "TextNotice", (party, value)):
                    yield Notice(self.interface.roles[party], printed(value))
                case Decoded(name, row) if name in self.interface.logs:
                    yield Reported(self.interface.logs[name], row)


def translation_of_stored(given: ContractInterface) -> Translation | None:
    """None if an interface and an ABI that come from a file are not those of the contract."""
    try:
        translation = Translation(given)
        return translation if translation.fits_its_contract() else None
    except (LookupError, TypeError, ValueError, AttributeError):
        return None
