"""`deploy`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from indenture.driver.compilation import Compilation
from indenture.driver.deals.enquiry import enquiry
from indenture.driver.settings import PathName
from indenture.evm.rpc.chains import TEST_CHAINS, require_cancun, require_chain
from indenture.evm.rpc.node import Node
from indenture.ir.steps import Agree
from indenture.runner.refusals import explain
from indenture.simulator.machine import Configuration, take
from indenture.support.diagnostics import ChainError, UsageError

from .deployment import Deployment, address_of, connect, founding_of
from .dispatch import Dispatch
from .factories import Factory, deploy_factory, open_factory
from .keys import Keys
from .record_header import new_journal
from .records import CREATION, Record, RecordedFounding, RecordFile
from .refusals import Refused
from .results import Sending, SendResult, Transaction
from .sender import keys_for
from .signatures import SignedConsent, read_consent
from .signing_domains import next_nonce, require_signed_for, venue_of


@dataclass(frozen=True)
class DeployOptions:
    deal: PathName | None
    party: str | None
    record: PathName | None
    signatures: Sequence[PathName]
    factory: Path | None
    chain_id: int | None
    allow_frozen: bool


def deploy(compilation: Compilation, order: DeployOptions, rpc: str | None, sending: Sending) -> SendResult:
    node = connect(rpc)
    compilation = compilation.with_deal_file(order.deal, enquiry(node), to_deploy=order.party is not None)
    if not order.allow_frozen:
        compilation.refuse_if_frozen()
    if order.chain_id is not None:
        require_chain(node, order.chain_id, "you asked for")
    consents, keys = {str(path): read_consent(Path(path)) for path in order.signatures}, keys_for(node, sending)
    sender = address_of(order.party, compilation.deal) if order.party is not None and compilation.deal else None
    if order.factory is None:
        return _deploy_the_deal(compilation, order, consents, None, node, sending, keys)
    if consents and not order.factory.exists():
        raise UsageError(f"there is no {order.factory}; a signature is for a factory that is already deployed")
    result = SendResult(
        record=str(order.factory), language=compilation.language.name, chain_id=node.chain_id, address=None
    )
    sent: tuple[Transaction, ...] = ()
    try:
        sent = deploy_factory(compilation, order.factory, sender, node, sending, keys)
        factory = open_factory(compilation, order.factory, node, sending)
    except Refused as refused:
        return replace(result, status="rejected", cause=refused.cause, reason=refused.reason, transactions=sent)
    if sender is None:
        reason = None if sent else f"{order.factory} shows that this factory is already deployed"
        return replace(result, factory=factory.address, transactions=sent, reason=reason)
    result = _deploy_the_deal(compilation, order, consents, factory, node, sending, keys)
    return replace(result, transactions=(*sent, *result.transactions))


def _deploy_the_deal(
    compilation: Compilation,
    order: DeployOptions,
    consents: dict[str, SignedConsent],
    factory: Factory | None,
    node: Node,
    sending: Sending,
    keys: Keys,
) -> SendResult:
    assert compilation.deal is not None
    artifact, sender = (
        factory.artifact if factory else compilation.artifact,
        address_of(str(order.party), compilation.deal),
    )
    if consents and not artifact.solidity.interface.text_hash:
        raise UsageError("nobody has to consent to this contract, so it takes no signatures")
    founding = founding_of(compilation, artifact, factory.address if factory else None)
    signed = {each.signer: each for each in consents.values() if each.signer != sender}
    nonces = [each.nonce for each in consents.values()]
    given = RecordedFounding(
        nonce=nonces[0] if nonces else next_nonce(node, founding, sender) if factory else 0,
        signatures=[each.as_recorded() for each in signed.values()],
        factory=factory.as_recorded() if factory else None,
    )
    journal = new_journal(compilation, node) | (factory.code_as_recorded() if factory else {})
    new = Record.model_validate(journal | {"deal": compilation.deal.tables(), "founding": given})
    file = RecordFile(Path(order.record or f"{Path(compilation.source.name).stem}.deployment.json"), new)
    deployment = Deployment(file, file.read(), compilation, node)
    message, dispatch = deployment.creation(artifact, sender), Dispatch(deployment, sending, keys=keys)

    def work() -> str | None:
        if deployment.record.address is not None:
            return _already_deployed(deployment)
        if not dispatch.resume([message]):
            require_cancun(node)
            _require_a_start(deployment)
            for name, each in consents.items():
                require_signed_for(name, each, founding, venue_of(node, founding, sender, given.nonce), node, sender)
            for found in () if node.chain_id in TEST_CHAINS else compilation.warnings_on_chain():
                dispatch.say(f"Before you decide: {found.message} ({found.file}:{found.line}).")
            dispatch.send(CREATION, message)
        return None

    return dispatch.carry_out(work, diagnostics=compilation.warnings_on_chain())


def _require_a_start(deployment: Deployment) -> None:
    """Terms that make the opening fail would otherwise show only at the last consent, after the others have paid."""
    contract, values = deployment.contract, deployment.deal.values
    agreement = Agree({term.name: {term.type: values[term.name]} for term in contract.terms})
    if refusal := take(contract, Configuration(clock=deployment.node.time()), agreement)[1].refusal:
        why = explain(refusal, contract, agreement)
        raise Refused(refusal.cause.value, f"it could never start on these terms: {why}")


def _already_deployed(deployment: Deployment) -> str:
    try:
        deployment.require_on_chain()
    except ChainError as failure:
        raise ChainError(
            f"{failure} To deploy afresh, remove {deployment.file.path} or choose another --record"
        ) from None
    return f"{deployment.file.path} shows that this deal is already deployed; for a second one, choose another --record"
