"""`sign`."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from indenture.driver.compilation import Compilation
from indenture.driver.deals.deal import Deal
from indenture.driver.deals.document import BadValue
from indenture.driver.deals.enquiry import enquiry
from indenture.driver.deals.values import Date, read_term
from indenture.driver.outputs import write_outputs
from indenture.driver.settings import PathName
from indenture.evm.creation import TypedData, digest_of
from indenture.evm.rpc.chains import chain_in_words
from indenture.evm.rpc.node import Node
from indenture.frontend.literals import DAY
from indenture.ir.values import Type
from indenture.support.diagnostics import UsageError
from indenture.support.version import version

from .client import connect
from .creating import builder_for
from .deal_on_chain import deal_in_words
from .factories import open_factory
from .recorded_contract import address_of
from .refusals import Refused
from .results import Sending, SignResult
from .sender import confirm, keys_for, say
from .signatures import SIGNATURE_FORMAT, RecordedTypedData, SignedConsent, has_signed, read_request
from .signing_domains import next_nonce, require_unspent, signing_domain


@dataclass(frozen=True)
class SignOptions:
    deal: PathName
    party: str
    deployer: str | None
    out: PathName | None
    factory: Path | None
    expires: str | None
    nonce: int | None
    is_unsigned: bool
    signature: str | None


def sign(compilation: Compilation, options: SignOptions, rpc: str | None, sending: Sending) -> SignResult:
    node = connect(rpc)
    compilation = compilation.with_deal_file(options.deal, enquiry(node), to_deploy=True)
    if options.is_unsigned and options.signature is not None:
        raise UsageError("give --unsigned first, and --signature when the wallet has signed")
    if options.signature is not None and (options.expires, options.nonce) != (None, None):
        raise UsageError("the wallet has signed the expiry and the nonce; give those with --unsigned")
    if not any(role.consents for role in compilation.contract.roles):
        raise UsageError("nobody has to consent to this contract, so there is nothing to sign")
    try:
        return _sign(compilation, options, node, sending)
    except Refused as refused:
        return SignResult(status="rejected", cause=refused.cause, reason=refused.reason)


def _sign(compilation: Compilation, options: SignOptions, node: Node, sending: Sending) -> SignResult:
    deal = compilation.deal
    assert deal is not None
    signer = address_of(options.party, deal)
    path = _path(compilation, options)
    deployer = _deployer(deal, signer, options.deployer)
    request = read_request(path) if options.signature else None  # What the wallet was given to sign.
    factory = open_factory(compilation, options.factory, node, sending) if options.factory else None
    artifact = factory.artifact if factory else compilation.artifact
    builder = builder_for(compilation, artifact, factory.address if factory else None)
    if request is not None:
        nonce = request.nonce
        expiry = request.expiry
    else:
        nonce = next_nonce(node, builder, deployer) if options.nonce is None else options.nonce
        expiry = _expiry(options.expires or "7 days", node)
    domain = signing_domain(node, builder, deployer, nonce)
    require_unspent(domain, builder, node, deployer)
    typed = builder.typed_data(signer, domain, expiry)

    say(sending, f"{options.party} consents to {compilation.source.name} on {chain_in_words(node.chain_id)}, with:")
    for line in deal_in_words(deal, deal.tables(), compilation.settings.language_options):
        say(sending, line)
    through = f" from the factory at {factory.address}" if factory else ""
    say(sending, f"{deployer} may deploy it{through} until {datetime.fromtimestamp(expiry, UTC):%Y-%m-%d %H:%M} UTC.")
    signature = None if options.is_unsigned else _signature(typed, signer, options, node, sending)
    consent = SignedConsent(
        format=SIGNATURE_FORMAT,
        indenture=version(),
        party=options.party,
        signer=signer,
        deployer=deployer,
        factory=builder.factory,
        nonce=nonce,
        expiry=expiry,
        signature=signature,
        typed_data=RecordedTypedData.model_validate(typed),
    )
    write_outputs({path: consent.as_bytes()})
    return SignResult(
        file=str(path),
        is_signed=signature is not None,
        address=domain.address,
        expiry=expiry,
        check=factory.check if factory else None,
        typed_data=typed,
        diagnostics=compilation.warnings_on_chain(),
    )


def _path(compilation: Compilation, options: SignOptions) -> Path:
    """Choose the file to write. Only an earlier signature file is replaced."""
    party = re.sub(r"\W+", "-", options.party)
    path = Path(options.out or f"{Path(compilation.source.name).stem}.{party}.signature.json")
    try:
        if path.exists():
            read_request(path)
    except UsageError:
        raise UsageError(f"{path} exists and is not a signature file; choose another name with --out") from None
    return path


def _deployer(deal: Deal, signer: str, named: str | None) -> str:
    others = set(deal.parties.values()) - {signer}
    if named is None and len(others) != 1:
        raise UsageError("say which party will deploy, with --deployer")
    if (deployer := others.pop() if named is None else address_of(named, deal)) == signer:
        raise UsageError("the party who deploys consents by doing so, and signs nothing")
    return deployer


def _expiry(expires: str, node: Node) -> int:
    try:
        when = read_term(expires, Type.TIME, DAY)
    except BadValue as bad:
        raise UsageError(f"--expires {bad.message}") from None
    now = node.time()
    if (expiry := when.since_1970 if isinstance(when, Date) else now + int(when)) <= now:
        raise UsageError("--expires must be later than the chain's time")
    if expiry > datetime(9999, 1, 1, tzinfo=UTC).timestamp():
        raise UsageError("--expires must be before the year 9999")
    return expiry


def _signature(typed: TypedData, signer: str, options: SignOptions, node: Node, sending: Sending) -> str:
    """For a wallet contract, the key is one of its owners', and the wallet is asked whether that will do."""
    if options.signature is None:
        keys = keys_for(node, sending)
        if not (node.code(signer) and keys.is_at_hand):
            keys.require(signer, f"{options.party} ({signer})")
        confirm(node, sending, "this binds you to a contract with real money. Sign it?", "sign", "nothing was signed")
        signature = keys.sign_typed_data(signer, typed)
    elif re.fullmatch(r"0x([0-9a-fA-F]{2})*", options.signature):
        signature = bytes.fromhex(options.signature[2:])
    else:
        raise UsageError("--signature is `0x` and hexadecimal digits, as the wallet gives it")
    if not has_signed(node, signer, digest_of(typed), signature):
        hint = "; if the wallet has a form of its own, use --unsigned" if options.signature is None else ""
        raise Refused("bad-signature", f"that is no signature of {options.party} ({signer}) for this deal{hint}")
    return f"0x{signature.hex()}"
