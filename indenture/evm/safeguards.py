"""An engine that also tries what no scenario can write. EngineFault says that something worked which should not."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from eth_utils.address import to_checksum_address

from indenture.codegen.interface import Function
from indenture.ir import nodes as ir
from indenture.ir.engine import EngineFault
from indenture.ir.observations import Outcome
from indenture.ir.steps import Call, Step
from indenture.ir.values import NUMBER_RANGE, Value, zero_of

from .abi import Abi
from .artifact import Artifact
from .creation import DeploymentBuilder, Signature
from .engine import EvmEngine
from .evm import ZERO_ADDRESS, Evm, Message, Receipt, revert_of
from .payees import PayoutTrial

Trial = tuple[str, Message]  # What it tries, in words, and the contract must refuse.


class ProbingEngine(EvmEngine):
    def __init__(self, artifact: Artifact, start_evm: Callable[[int, int], Evm], start: int, guests: int = 0) -> None:
        super().__init__(artifact, start_evm, start, guests)
        self._untried = set(self.contract.kinds)
        self._trying: set[ir.Token | None] = set()

    def take_paying(self, step: Step, kinds: set[ir.Token | None]) -> Outcome:
        """The first step that should pay someone else than its caller in a kind is also tried on awkward payees."""
        self._trying = kinds & self._untried
        return self.take(step)

    def _send(self, message: Message) -> Receipt:
        for token in self._trying & self._untried if message.to is not None else ():
            if PayoutTrial(self, token, dict(self._entries())).attempt(message):
                self._untried.remove(token)
        return super()._send(message)

    def _deploy(self, terms: Mapping[str, Value]) -> Outcome:
        outcome = super()._deploy(terms)
        if self.address is not None:
            self._require_refused(self._once_agreed())
            self._require_refused(self._deployments(terms))
            self._require_refused(self._once_cloned(self._founding(terms)))
        return outcome

    def _found(self, founding: DeploymentBuilder, signatures: list[Signature]) -> Outcome:
        """Parties may also consent afterwards, and that must come to the same."""
        if not signatures:
            return super()._found(founding, signatures)
        self._require_refused(self._false_signatures(founding, signatures))
        snapshot = self.snapshot()
        unsigned = super()._found(founding, []).refusal, self.observe()
        self.rewind(snapshot)
        self.address = None
        outcome = super()._found(founding, signatures)
        if (outcome.refusal, self.observe()) != unsigned:
            raise EngineFault("it starts otherwise with signatures than with `agree`")
        return outcome

    def _false_signatures(self, founding: DeploymentBuilder, signatures: list[Signature]) -> Iterator[Trial]:
        venue, (true, *others) = self._venue(founding), signatures
        assert venue is not None
        elsewhere = {
            "chain": venue._replace(chain_id=venue.chain_id + 1),
            "contract": venue._replace(address=self.outsider),
            "nonce": venue._replace(nonce=venue.nonce + 1),
        }
        false = {
            f"for another {what}": self._signature(founding, true.signer, each) for what, each in elsewhere.items()
        }
        false["that has expired"] = self._signature(founding, true.signer, venue, late_by=1)
        false["of an outsider"] = self._signature(founding, self.outsider, venue)
        false["in another's name"] = false["of an outsider"]._replace(signer=true.signer)
        false["whose expiry is altered"] = true._replace(expiry=true.expiry + 1)
        false["that is blank"] = true._replace(data=bytes(65))
        for what, signature in false.items():
            yield f"a signature {what}", founding.message(self.evm.accounts[0], venue.nonce, [signature, *others])
        yield "a signature twice", founding.message(self.evm.accounts[0], venue.nonce, [*signatures, true])

    def _once_cloned(self, founding: DeploymentBuilder) -> Iterator[Trial]:
        if self.factory is None:
            return
        asking = Message(self.outsider, self.factory, Abi(self.artifact.factory_abi).call("implementation"))
        implementation, deployer = to_checksum_address(self.evm.call(asking)[12:]), self.evm.accounts[0]
        yield "the same deal again", founding.message(deployer, self._nonce)
        yield "a second call of `initialise`", founding.initialising(deployer, str(self.address))
        yield "a call of `initialise` on the implementation", founding.initialising(deployer, implementation)

    def _consent(self, party: str) -> Receipt:
        if self.getters.state() is not None:
            raise EngineFault("it starts before every party has consented")
        self._require_refused(self._before_the_last_consent(party))
        return super()._consent(party)

    def _require_refused(self, trials: Iterator[Trial]) -> None:
        for what, message in trials:
            if revert_of(self.evm.call, message) is None:
                raise EngineFault(f"it accepts {what}")

    def _deployments(self, terms: Mapping[str, Value]) -> Iterator[Trial]:
        for role in (role.name for role in self.contract.roles if role.consents):
            founding = self._founding(terms, {role: ZERO_ADDRESS})
            yield f"the zero address for {role}", founding.message(self.addresses[role])

    def _before_the_last_consent(self, party: str) -> Iterator[Trial]:
        yield "an outsider's consent", self._message(self.outsider, "agree")
        if self.translation.abi.has("settle"):
            yield "`settle` before the last consent", self._message(party, "settle")

    def _once_agreed(self) -> Iterator[Trial]:
        abi, address, outsider = self.translation.abi, self.address, self.outsider
        if abi.has("withdraw", "address"):
            yield "a withdrawal with no credit", Message(outsider, address, abi.call("withdraw", outsider))
        if abi.has("withdrawToken", "uint8", "address"):
            yield "a withdrawal with no credit", Message(outsider, address, abi.call("withdrawToken", 0, outsider))
        if abi.has("attemptTimer", "uint256"):
            yield "an outsider's call of `attemptTimer`", Message(outsider, address, abi.call("attemptTimer", 0))
        yield from self._wrong_payments()

    def _blank_calls(self, functions: Iterable[Function]) -> Iterator[tuple[Function, bytes]]:
        for function in functions:
            arguments = tuple({type_: zero_of(type_)} for type_ in self.translation.types_of(function))
            call = Call("", function.name, arguments, (0,) * len(function.assets))
            if (request := self.translation.request(function, call)) is not None:
                yield function, request.data

    def _entries(self) -> Iterator[tuple[str, bytes]]:
        abi = self.translation.abi
        yield from (
            (function.solidity, data) for function, data in self._blank_calls(self.translation.interface.functions)
        )
        yield from ((name, abi.call(name)) for name in ("agree", "settle") if abi.has(name))
        yield from [("withdraw", abi.call("withdraw", self.outsider))] if abi.has("withdraw", "address") else []

    def _wrong_payments(self) -> Iterator[Trial]:
        for function, data in self._blank_calls(each for each in self.translation.interface.functions if each.assets):
            sender = self.addresses[self.contract.transitions_by_name[function.name][0].callers[0]]
            wrong = 2 * NUMBER_RANGE.stop if function.assets.count(None) == 1 else 1
            what = f"a payment to `{function.name}` that it does not account for"
            yield what, Message(sender, self.address, data, wrong)
