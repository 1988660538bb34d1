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

from .client import ContractClient, connect
from .contract_sender import ContractSender
from .creating import builder_for, creation_message
from .factories import Factory, deploy_factory, open_factory
from .keys import Keys
from .record_header import record_header
from .recorded_contract import address_of, from_compilation
from .records import CREATION, RECORD_FORMAT, RECORD_FORMAT_WITHOUT_IR, Record, RecordedCreation, RecordFile
from .refusals import Refused
from .results import Sending, SendResult, Transaction
from .sender import keys_for
from .signatures import SignedConsent, read_consent
from .signing_domains import next_nonce, require_signed_for, signing_domain
from .stored_ir import ir_to_store


@dataclass(frozen=True)
class DeployOptions:
    deal: PathName | None
    party: str | None
    record: PathName | None
    signatures: Sequence[PathName]
    factory: Path | None
    chain_id: int | None
    allow_frozen: bool


def deploy(compilation: Compilation, options: DeployOptions, rpc: str | None, sending: Sending) -> SendResult:
    node = connect(rpc)
    compilation = compilation.with_deal_file(options.deal, enquiry(node), to_deploy=options.party is not None)
    if not options.allow_frozen:
        compilation.refuse_if_frozen()
    if options.chain_id is not None:
        require_chain(node, options.chain_id, "you asked for")
    consents = {str(path): read_consent(Path(path)) for path in options.signatures}
    keys = keys_for(node, sending)
    deployer = address_of(options.party, compilation.deal) if options.party is not None and compilation.deal else None
    if options.factory is None:
        return _deploy_the_deal(compilation, options, consents, None, node, sending, keys)
    if consents and not options.factory.exists():
        raise UsageError(f"there is no {options.factory}; a signature is for a factory that is already deployed")
    result = SendResult(
        record=str(options.factory), language=compilation.language.name, chain_id=node.chain_id, address=None
    )
    sent: tuple[Transaction, ...] = ()
    try:
        sent = deploy_factory(compilation, options.factory, deployer, node, sending, keys)
        factory = open_factory(compilation, options.factory, node, sending)
    except Refused as refused:
        return replace(result, status="rejected", cause=refused.cause, reason=refused.reason, transactions=sent)
    if deployer is None:
        reason = None if sent else f"{options.factory} shows that this factory is already deployed"
        return replace(result, factory=factory.address, transactions=sent, reason=reason)
    result = _deploy_the_deal(compilation, options, consents, factory, node, sending, keys)
    return replace(result, transactions=(*sent, *result.transactions))


def _deploy_the_deal(
    compilation: Compilation,
    options: DeployOptions,
    consents: dict[str, SignedConsent],
    factory: Factory | None,
    node: Node,
    sending: Sending,
    keys: Keys,
) -> SendResult:
    assert compilation.deal is not None
    artifact = factory.artifact if factory else compilation.artifact
    deployer = address_of(str(options.party), compilation.deal)
    if consents and not artifact.solidity.interface.text_hash:
        raise UsageError("nobody has to consent to this contract, so it takes no signatures")
    builder = builder_for(compilation, artifact, factory.address if factory else None)
    nonce = 0
    if consents:
        nonce = next(iter(consents.values())).nonce
    elif factory:
        nonce = next_nonce(node, builder, deployer)
    signed = {each.signer: each for each in consents.values() if each.signer != deployer}
    creation = RecordedCreation(
        nonce=nonce,
        signatures=[each.as_recorded() for each in signed.values()],
        factory=factory.as_recorded() if factory else None,
    )
    path = Path(options.record or f"{Path(compilation.source.name).stem}.deployment.json")
    file = RecordFile(path, _new_record(compilation, creation, factory, node))
    client = ContractClient(from_compilation(file, compilation), node)
    message = creation_message(builder, client.record, deployer, client.record.founding.signatures)
    sender = ContractSender(client, sending, keys=keys)

    def create() -> str | None:
        if client.record.address is not None:
            return _already_deployed(client)
        if sender.resume([message]):
            return None
        require_cancun(node)
        _require_a_start(client)
        for name, consent in consents.items():
            require_signed_for(name, consent, builder, signing_domain(node, builder, deployer, nonce), node, deployer)
        if node.chain_id not in TEST_CHAINS:
            for found in compilation.warnings_on_chain():
                sender.say(f"Before you decide: {found.message} ({found.file}:{found.line}).")
        sender.send(CREATION, message)
        return None

    warnings = compilation.warnings_on_chain()
    return replace(sender.run(create), diagnostics=warnings)


def _new_record(compilation: Compilation, creation: RecordedCreation, factory: Factory | None, node: Node) -> Record:
    assert compilation.deal is not None
    keys = record_header(compilation, node, RECORD_FORMAT_WITHOUT_IR)
    if factory is not None:
        keys |= factory.code_as_recorded()
    keys |= {"deal": compilation.deal.tables(), "founding": creation}
    if (encoded := ir_to_store(compilation.contract)) is not None:
        keys |= {"format": RECORD_FORMAT, "ir": encoded}
    return Record.model_validate(keys)


def _require_a_start(client: ContractClient) -> None:
    """Refuse terms on which the opening fails. That would otherwise show only at the last consent."""
    contract = client.recorded.contract
    values = client.recorded.deal.values
    agreement = Agree({term.name: {term.type: values[term.name]} for term in contract.terms})
    _, outcome = take(contract, Configuration(clock=client.node.time()), agreement)
    if outcome.refusal is not None:
        why = explain(outcome.refusal, contract, agreement)
        raise Refused(outcome.refusal.cause.value, f"it could never start on these terms: {why}")


def _already_deployed(client: ContractClient) -> str:
    path = client.recorded.file.path
    try:
        client.require_recorded_code()
    except ChainError as failure:
        raise ChainError(f"{failure} To deploy afresh, remove {path} or choose another --record") from None
    return f"{path} shows that this deal is already deployed; for a second one, choose another --record"
