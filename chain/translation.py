"""Between the text's terms and a generated contract's: steps to calldata, and logs and errors to what they mean."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..codegen.entries import Entry
from ..ir.engine import Misbehaviour
from ..ir.observations import Cause, LogEntry, Notice, Performed, Refusal, TimerFailed
from ..ir.steps import Call, read_arguments
from ..ir.values import EnumType, Value, ValueType, printed
from .abi import Abi, Decoded
from .artifact import Artifact, require_creation_fits

_PLAIN_CAUSES = {
    "AlreadyAgreed": Cause.ALREADY_AGREED,
    "GuardFailed": Cause.GUARD_FAILED,
    "Overflow": Cause.OVERFLOW,
    "DivisionByZero": Cause.DIVISION_BY_ZERO,
    "CannotMove": Cause.CANNOT_MOVE,
    "TextTooLong": Cause.TEXT_TOO_LONG,
}


def _encoded(type_: ValueType, value: Value) -> Value:
    return type_.members.index(str(value)) if isinstance(type_, EnumType) else value


def decoded(type_: ValueType, value: Value) -> Value:
    return type_.members[int(value)] if isinstance(type_, EnumType) else value


class Translation:
    def __init__(self, artifact: Artifact) -> None:
        self.abi = Abi(artifact.abi)
        self._artifact = artifact
        self._solidity = artifact.solidity
        self._contract = artifact.solidity.contract
        self.entries = artifact.solidity.entries
        self.consenting = [role.name for role in self._contract.roles if role.consents]
        self._reasons = {error: reason for reason, error in artifact.solidity.names.errors.items()}
        # Member 0 of the Solidity enum is the state before the agreement.
        self.states: Sequence[str | None] = (None, *self._contract.states)

    def creation(self, addresses: Mapping[str, str], terms: Mapping[str, Value]) -> bytes:
        parties = [addresses[role.name] for role in self._contract.roles]
        values = [_encoded(term.type, terms[term.name]) for term in self._contract.terms]
        arguments = (parties, values) if values else (parties,)
        creation = self._artifact.bytecode + self.abi.constructor_arguments(*arguments)
        require_creation_fits(self._solidity, creation)
        return creation

    def calldata(self, call: Call) -> list[bytes]:
        """For each function that the call fits, in the order to try them."""
        fitting = (self.calldata_of(entry, call) for entry in self.entries if entry.name == call.name)
        return [data for data in fitting if data is not None]

    def calldata_of(self, entry: Entry, call: Call) -> bytes | None:
        values, amounts = read_arguments(call, entry.types, entry.assets), call.amounts if entry.assets > 1 else ()
        if values is None:
            return None
        return self.abi.call(self._solidity.names.entries[entry], *map(_encoded, entry.types, values), *amounts)

    def refusal(self, revert: bytes) -> Refusal:
        match self.abi.error(revert):
            case Decoded("WrongState", (state,)):
                name = self.states[state]
                return Refusal(Cause.NOT_AGREED) if name is None else Refusal(Cause.WRONG_STATE, (name,))
            case Decoded("WrongParty"):
                return Refusal(Cause.WRONG_PARTY)
            case Decoded(name, arguments) if name in _PLAIN_CAUSES:
                return Refusal(_PLAIN_CAUSES[name], arguments)
            case Decoded(name) if name in self._reasons:
                return Refusal(Cause.REFUSED, (self._reasons[name],))
            case error if not revert or (error and error.name == "TooLittleGas"):
                raise Misbehaviour("it needs more gas than a block has, or reverts with no reason")
            case error:
                raise Misbehaviour(f"it reverts with {error.name if error else f'0x{revert[:100].hex()}'}")

    def log(self, events: Iterable[Decoded]) -> Iterator[LogEntry]:
        for event in events:
            match event:
                case Decoded("Performed", (clause, state)):
                    yield Performed(clause, str(self.states[state]))
                case Decoded("TimerFailed", (clause, reason)):
                    yield TimerFailed(clause, self.refusal(reason))
                case Decoded("NumberNotice" | "BoolNotice" | "TextNotice", (party, value)):
                    yield Notice(self._contract.roles[party].name, printed(value))
