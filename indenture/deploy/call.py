"""`call`."""

from dataclasses import replace

from eth_utils.address import to_checksum_address

from indenture.evm.evm import Message, Reverted, revert_of
from indenture.evm.rpc.costs import quote, require_funds
from indenture.evm.rpc.tokens import TokenPayment, rehearse
from indenture.evm.translation import Request
from indenture.frontend.decoding import decode
from indenture.frontend.wording.amounts import in_words
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Performed, Refusal
from indenture.ir.steps import Call, read_arguments
from indenture.ir.values import Type, Value, decimal
from indenture.support.diagnostics import SourceError, UsageError
from indenture.support.text import listed, shortened

from .client import ContractClient
from .contract_sender import ContractSender
from .refusals import Refused, in_its_words
from .results import Sending, SendResult

_OUTSIDER = "0x000000000000000000000000000000000000dEaD"
_GAS_OF_A_CALL = 600_000  # Allowed for in judging the funds, since a call cannot be estimated before its approval.


def call(client: ContractClient, text: str, sending: Sending) -> SendResult:
    step = _from_its_account(client, _read(client, text))
    _require_addresses(client, step)
    sender = ContractSender(client, sending, step)
    return sender.run(_Caller(sender, step, shortened(" ".join(text.split()), 200)).send)


def _read(client: ContractClient, text: str) -> Call:
    """Read the step. A date counts from the agreement, so that time is looked up if moving it changes the step."""
    recorded = client.recorded
    source = decode("the step", text.encode(errors="surrogateescape"))

    def read(agreed_at: int) -> Call:
        return recorded.view.read_call(source, agreed_at, recorded.deal.arguments(agreed_at))

    try:
        step = read(0)
    except SourceError as failure:
        # A warning says why the language's own way of writing a call is not taken.
        raise SourceError((*failure.diagnostics, *recorded.warnings)) from None
    return step if step == read(1) else read(_agreed_at(client))


def _from_its_account(client: ContractClient, step: Call) -> Call:
    """Have an actor who has no account of its own name call from the account that is allowed to act for it."""
    contract = client.recorded.contract
    book = client.recorded.translation.book
    if contract.accounts is None or step.caller not in actors_named(contract, step):
        return step
    allowed = [str(account) for actor, account in client.getters().rows(contract.accounts) if actor == step.caller]
    if not allowed or (book.knows(step.caller) and book.name_of(book.address_of(step.caller)) in allowed):
        return step
    if len(allowed) > 1:
        raise UsageError(f"{listed(allowed)} may all act for {step.caller}; put one and `:` before the step")
    return replace(step, caller=allowed[0])


def actors_named(contract: ir.Contract, step: Call) -> list[Value]:
    """List the actor that the step names, for each transition with an actor that it fits."""
    actors = []
    for transition in contract.transitions_by_name.get(step.name, ()):
        values = read_arguments(step, [each.type for each in transition.parameters], transition.kinds)
        if transition.actor is not None and values is not None:
            actors.append(values[[each.name for each in transition.parameters].index(transition.actor)])
    return actors


def _require_addresses(client: ContractClient, step: Call) -> None:
    """Where any account may call, the caller needs an address. So does an account that is an argument."""
    recorded = client.recorded
    book = recorded.translation.book
    if _admits_any_account(client) and not book.knows(step.caller):
        raise UsageError(recorded.view.no_account(step.caller))
    for argument in step.arguments:
        if Type.ACCOUNT in argument and not book.knows(str(argument[Type.ACCOUNT])):
            raise UsageError(f"the deal has no address for {argument[Type.ACCOUNT]}; give an address")


def _admits_any_account(client: ContractClient) -> bool:
    """True if only the chain knows who may call: the contract keeps a relation of accounts, or its IR is unknown."""
    return client.recorded.contract.accounts is not None or client.recorded.basis == "abi"


def _agreed_at(client: ContractClient) -> int:
    if client.abi.has("agreedAt"):
        return int(client.getters().view("agreedAt"))
    for log in client.logs_until(client.node.head()) or ():
        match list(client.recorded.translation.log([client.abi.event(log.topics, log.data)])):
            case [Performed(ir.AGREEMENT)]:
                return client.node.header(log.block_number).timestamp
    if not client.awaiting(client.getters()):
        raise UsageError("the node has no log of the agreement, from which a date counts; give a duration instead")
    return 0


class _Caller:
    """Sends one call, after the approvals of any tokens that it pays."""

    def __init__(self, sender: ContractSender, step: Call, purpose: str) -> None:
        self.sender = sender
        self.client = sender.client
        self.recorded = sender.client.recorded
        self.step = step
        self.purpose = purpose
        book = self.recorded.translation.book
        self.address = to_checksum_address(book.address_of(step.caller)) if book.knows(step.caller) else _OUTSIDER
        self.who = self.recorded.who(self.address)

    def send(self) -> None:
        translation = self.recorded.translation
        requests = translation.requests(self.step)
        if not requests:
            raise in_its_words(Refusal(Cause.NO_SUCH_FUNCTION), self.recorded, self.step)
        if not self._may_ever_call():
            raise in_its_words(Refusal(Cause.WRONG_PARTY), self.recorded, self.step)
        if self.sender.resume(map(self._message, requests)):
            return
        request = translation.choose(requests, lambda each: self.sender.simulate(self._message(each)))
        if request.units:
            self._approve(request)
        self.sender.send(self.purpose, self._message(request))

    def _message(self, request: Request) -> Message:
        return Message(self.address, self.client.address, request.data, request.value)

    def _may_ever_call(self) -> bool:
        """Check the role here: one address may hold several, and the contract cannot tell which a step names."""
        transitions = self.recorded.contract.transitions_by_name[self.step.name]
        callers = {caller for each in transitions for caller in each.callers}
        if _admits_any_account(self.client) or self.step.caller in callers:
            return True
        # The deployed code may admit a party that this IR does not. The dry run tells, unless the address is shared.
        roles = self.recorded.roles_of(self.address)
        return not self.recorded.is_confirmed and bool(roles) and callers.isdisjoint(roles)

    def _approve(self, request: Request) -> None:
        """Approve the tokens. The contract takes them last, so any other refusal shows before an approval is sent."""
        node = self.client.node
        message = self._message(request)
        payments = [
            TokenPayment(node, token, self.recorded.deal.tokens[token], self.address, self.client.address, units)
            for token, units in request.units.items()
        ]
        while self.sender.resume(each for payment in payments for each in payment.possible_approvals):
            pass
        revert = self.sender.simulate(message)
        if revert is None:
            return
        if self.recorded.translation.error_name(revert) not in ("PaymentFailed", None):
            raise self.sender.refusal(revert)
        for payment in payments:
            payment.require_funds(self.who)
        approvals = [(payment, each) for payment in payments for each in payment.needed_approvals()]
        self._rehearse([*(each for _, each in approvals), message])
        for payment, approval in approvals:
            units = payment.units if approval == payment.possible_approvals[-1] else 0
            amount = in_words(decimal(units * payment.token.grain), payment.token.name)
            self.sender.send(f"approve {amount}", approval)
        if approvals and (revert := revert_of(node.call, message)) is not None:
            refused = self.sender.refusal(revert)
            raise Refused(refused.cause, f"{refused.reason}. The approval stands, and only your own call can use it")

    def _rehearse(self, messages: list[Message]) -> None:
        node = self.client.node
        try:
            gas = rehearse(node, messages)
        except Reverted as reverted:
            raise self.sender.refusal(reverted.data) from None
        # A payout needs far more gas to be at hand than it uses.
        needed = messages[-1].value + quote(node, (gas or 0) + _GAS_OF_A_CALL).most
        require_funds(node, self.address, self.who, needed)
