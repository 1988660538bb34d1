"""`deploy`."""

from pathlib import Path

from ...chain.artifact import standard_input_of
from ...chain.evm import ZERO_ADDRESS, Message
from ...chain.live.chains import TEST_CHAINS, require_cancun, require_chain
from ...chain.live.connection import is_local
from ...chain.live.node import Node
from ...chain.live.records import CREATION, RECORD_FORMAT, Record, RecordFile
from ...chain.live.tokens import enquiry
from ...chain.solc_search import SOLC_VERSION
from ...chain.translation import Translation
from ...host.files import sha256
from ...ir.diagnostics import ChainError
from ...ir.steps import Agree
from ...simulator.machine import Configuration, take
from ..compilation import Compilation, PathName
from ..reasons import explain
from ..version import generator_digest, version
from .deployment import Deployment, connect
from .dispatch import Dispatch
from .refusals import Refused
from .results import Sending, SendResult


def deploy(
    compilation: Compilation,
    deal: PathName,
    party: str,
    rpc: str | None,
    path: PathName | None,
    chain_id: int | None,
    allow_frozen: bool,
    sending: Sending,
) -> SendResult:
    node = connect(rpc)
    compilation.with_deal(deal, enquiry(node), to_deploy=True)
    if not allow_frozen:
        compilation.refuse_if_frozen()
    if chain_id is not None:
        require_chain(node, chain_id, "you asked for")
    new = _new_record(compilation, node)
    file = RecordFile(Path(path or f"{Path(compilation.source.name).stem}.deployment.json"), new)
    deployment = Deployment(file, file.read(), compilation, node)
    message = Message(deployment.address_of(party), None, creation_of(deployment, Translation(compilation.artifact)))
    dispatch = Dispatch(deployment, sending)

    def work() -> str | None:
        if deployment.record.address is not None:
            return _already_deployed(deployment)
        if not dispatch.resume([message]):
            require_cancun(node)
            _require_a_start(deployment)
            for found in () if node.chain_id in TEST_CHAINS else compilation.warnings_on_chain():
                dispatch.say(f"Before you decide: {found.message} ({found.file}:{found.line}).")
            dispatch.send(CREATION, message)
        return None

    return dispatch.carry_out(work, diagnostics=compilation.warnings_on_chain())


def creation_of(deployment: Deployment, translation: Translation) -> bytes:
    deal = deployment.deal
    addresses = {role.name: deal.parties.get(role.name, ZERO_ADDRESS) for role in deployment.contract.roles}
    return translation.creation(addresses, deal.values, deal.tokens)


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


def _new_record(compilation: Compilation, node: Node) -> Record:
    artifact, source = compilation.artifact, compilation.source
    return Record.model_validate(
        {
            "format": RECORD_FORMAT,
            "indenture": version(),
            "generator": generator_digest(),
            "chain_id": node.chain_id,
            "rpc": node.name if is_local(node.name) else None,
            "address": None,
            "code_sha256": None,
            "transactions": [],
            "options": compilation.options,
            "deal": compilation.deal and compilation.deal.tables(),
            "source": {
                "name": Path(source.name).name.encode(errors="replace").decode(),
                "language": compilation.program.language,
                "sha256": sha256(source.text.encode()),
                "text": source.text,
                "imports": compilation.neighbours.texts,
            },
            "interface": artifact.solidity.interface,
            "abi": artifact.abi,
            "solc": {"version": SOLC_VERSION, "input": standard_input_of(artifact.solidity)},
        }
    )
