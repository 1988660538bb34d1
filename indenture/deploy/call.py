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
from indenture.ir.steps import Call
from indenture.ir.values import Type, decimal
from indenture.runner.refusals import explain
from indenture.support.diagnostics import UsageError
from indenture.support.text import listed, shortened

from .deployment import Deployment
from .dispatch import Dispatch
from .history import logs_until
from .refusals import Refused
from .results import Sending, SendResult

_OUTSIDER = "0x000000000000000000000000000000000000dEaD"
_GAS_OF_A_CALL = 600_000  # Allowed for in judging the funds, since a call cannot be estimated before its approval.


def call(deployment: Deployment, text: str, sending: Sending) -> SendResult:
    step = _with_known_accounts(deployment, _read(deployment, text))
    dispatch = Dispatch(deployment, sending, step)
    return dispatch.carry_out(_Calling(dispatch, step, shortened(" ".join(text.split()), 200)).work)


def _read(deployment: Deployment, text: str) -> Call:
    """A date counts from the agreement. The step has one if moving the agreement changes it."""
    source = decode("the step", text.encode(errors="surrogateescape"))

    def read(start: int) -> Call:
        return deployment.module.agreeing(start, deployment.deal.arguments(start)).read_call(source)

    step = read(0)
    return step if step == read(1) else read(_agreed_at(deployment))


def _with_known_accounts(deployment: Deployment, step: Call) -> Call:
    """An actor who has no account of its own name calls from the one that the administrator has allowed."""
    contract, book = deployment.contract, deployment.translation.book
    if contract.accounts is None:
        return step
    if contract.transitions_by_name[step.name][0].actor and step.arguments[0][Type.SYMBOL] == step.caller:
        allowed = [
            str(account) for actor, account in deployment.getters().rows(contract.accounts) if actor == step.caller
        ]
        is_own = book.knows(step.caller) and book.name_of(book.address_of(step.caller)) in allowed
        if allowed[1:] and not is_own:
            raise UsageError(f"{listed(allowed)} may all act for {step.caller}; put one and `:` before the step")
        step = replace(step, caller=allowed[0]) if allowed and not is_own else step
    for name in (step.caller, *(str(each[Type.ACCOUNT]) for each in step.arguments if Type.ACCOUNT in each)):
        if not book.knows(name):
            if name == step.caller:
                raise UsageError(f"{name} has no account; the administrator can send `allow ADDRESS for {name}`")
            raise UsageError(f"the deal has no address for {name}; give an address")
    return step


def _agreed_at(deployment: Deployment) -> int:
    node = deployment.node
    if deployment.abi.has("agreedAt"):
        return int(deployment.getters().view("agreedAt"))
    for log in logs_until(deployment, node.head()) or ():
        match list(deployment.translation.log([deployment.abi.event(log.topics, log.data)])):
            case [Performed(ir.AGREEMENT)]:
                return node.header(log.block_number).timestamp
    if not deployment.awaiting(deployment.getters()):
        raise UsageError("the node has no log of the agreement, from which a date counts; give a duration instead")
    return 0


class _Calling:
    def __init__(self, dispatch: Dispatch, step: Call, purpose: str) -> None:
        self.dispatch, self.deployment, self.node = dispatch, dispatch.deployment, dispatch.node
        self.step, self.purpose = step, purpose
        book = self.deployment.translation.book
        self.sender = to_checksum_address(book.address_of(step.caller)) if book.knows(step.caller) else _OUTSIDER
        self.who = self.deployment.who(self.sender)

    def _message(self, request: Request) -> Message:
        return Message(self.sender, self.deployment.address, request.data, request.value)

    def work(self) -> None:
        translation, requests = self.deployment.translation, self.deployment.translation.requests(self.step)
        if not requests:
            raise self._refused(Cause.NO_SUCH_FUNCTION)
        if not self._may_ever_call():
            raise self._refused(Cause.WRONG_PARTY)
        if self.dispatch.resume(map(self._message, requests)):
            return
        request = translation.choose(requests, lambda each: self.dispatch.simulate(self._message(each)))
        if request.units:
            self._approve(request)
        self.dispatch.send(self.purpose, self._message(request))

    def _may_ever_call(self) -> bool:
        """One address may hold several roles, and the contract cannot tell which of them a step names."""
        return any(
            self.step.caller in each.callers or self.deployment.contract.accounts
            for each in self.deployment.contract.transitions_by_name[self.step.name]
        )

    def _refused(self, cause: Cause) -> Refused:
        return Refused(
            cause.value, explain(Refusal(cause), self.deployment.contract, self.step, self.deployment.module)
        )

    def _approve(self, request: Request) -> None:
        """The contract takes tokens last, so any other refusal shows before an approval is paid for."""
        message, tokens = self._message(request), self.deployment.deal.tokens
        payments = [
            TokenPayment(self.node, token, tokens[token], self.sender, self.deployment.address, units)
            for token, units in request.units.items()
        ]
        while self.dispatch.resume(each for payment in payments for each in payment.possible_approvals):
            pass
        revert = self.dispatch.simulate(message)
        if revert is None:
            return
        if self.deployment.translation.error_name(revert) not in ("PaymentFailed", None):
            raise self.dispatch.refusal(revert)
        for payment in payments:
            payment.require_funds(self.who)
        approvals = [(payment, each) for payment in payments for each in payment.needed_approvals()]
        self._rehearse([*(each for _, each in approvals), message])
        for payment, approval in approvals:
            units = payment.units if approval == payment.possible_approvals[-1] else 0
            self.dispatch.send(
                f"approve {in_words(decimal(units * payment.token.grain), payment.token.name)}", approval
            )
        if approvals and (revert := revert_of(self.node.call, message)) is not None:
            refused = self.dispatch.refusal(revert)
            raise Refused(refused.cause, f"{refused.reason}. The approval stands, and only your own call can use it")

    def _rehearse(self, messages: list[Message]) -> None:
        try:
            gas = rehearse(self.node, messages)
        except Reverted as reverted:
            raise self.dispatch.refusal(reverted.data) from None
        # A payout needs far more gas to be at hand than it uses.
        needed = messages[-1].value + quote(self.node, (gas or 0) + _GAS_OF_A_CALL).most
        require_funds(self.node, self.sender, self.who, needed)
