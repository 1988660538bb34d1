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
from indenture.driver.settings import CODEGEN_OPTIONS, PathName
from indenture.evm.creation import TypedData, digest_of
from indenture.evm.rpc.chains import chain_in_words
from indenture.evm.rpc.node import Node
from indenture.frontend.literals import DAY
from indenture.ir.values import Type
from indenture.support.diagnostics import UsageError
from indenture.support.version import version

from .deal_on_chain import deal_in_words
from .deployment import address_of, connect, founding_of
from .factories import open_factory
from .refusals import Refused
from .results import Sending, SignResult
from .sender import confirm, keys_for, say
from .signatures import SIGNATURE_FORMAT, SignedConsent, has_signed, read_request
from .signing_domains import next_nonce, require_unspent, venue_of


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


def sign(compilation: Compilation, wish: SignOptions, rpc: str | None, sending: Sending) -> SignResult:
    node = connect(rpc)
    compilation = compilation.with_deal_file(wish.deal, enquiry(node), to_deploy=True)
    if wish.is_unsigned and wish.signature is not None:
        raise UsageError("give --unsigned first, and --signature when the wallet has signed")
    if wish.signature is not None and (wish.expires, wish.nonce) != (None, None):
        raise UsageError("the wallet has signed the expiry and the nonce; give those with --unsigned")
    if not any(role.consents for role in compilation.contract.roles):
        raise UsageError("nobody has to consent to this contract, so there is nothing to sign")
    try:
        return _sign(compilation, wish, node, sending)
    except Refused as refused:
        return SignResult(status="rejected", cause=refused.cause, reason=refused.reason)


def _sign(compilation: Compilation, wish: SignOptions, node: Node, sending: Sending) -> SignResult:
    deal = compilation.deal
    assert deal is not None
    signer, path = address_of(wish.party, deal), _path(compilation, wish)
    deployer, earlier = _deployer(deal, signer, wish.deployer), read_request(path) if wish.signature else None
    factory = open_factory(compilation, wish.factory, node, sending) if wish.factory else None
    founding = founding_of(
        compilation, factory.artifact if factory else compilation.artifact, factory.address if factory else None
    )
    nonce = earlier.nonce if earlier else next_nonce(node, founding, deployer) if wish.nonce is None else wish.nonce
    venue, expiry = (
        venue_of(node, founding, deployer, nonce),
        earlier.expiry if earlier else _expiry(wish.expires or "7 days", node),
    )
    require_unspent(venue, founding, node, deployer)
    typed = founding.typed_data(signer, venue, expiry)
    say(sending, f"{wish.party} consents to {compilation.source.name} on {chain_in_words(node.chain_id)}, with:")
    options = {name: value for name, value in compilation.settings.options.items() if name not in CODEGEN_OPTIONS}
    for line in deal_in_words(deal, deal.tables(), options):
        say(sending, line)
    through = f" from the factory at {factory.address}" if factory else ""
    say(sending, f"{deployer} may deploy it{through} until {datetime.fromtimestamp(expiry, UTC):%Y-%m-%d %H:%M} UTC.")
    signature = None if wish.is_unsigned else _signature(typed, signer, wish, node, sending)
    written = {"format": SIGNATURE_FORMAT, "indenture": version(), "party": wish.party, "signer": signer}
    written |= {"deployer": deployer, "factory": founding.factory, "nonce": nonce, "expiry": expiry}
    write_outputs(
        {path: SignedConsent.model_validate(written | {"signature": signature, "typed_data": typed}).as_bytes()}
    )
    return SignResult(
        file=str(path),
        is_signed=signature is not None,
        address=venue.address,
        expiry=expiry,
        check=factory.check if factory else None,
        typed_data=typed,
        diagnostics=compilation.warnings_on_chain(),
    )


def _path(compilation: Compilation, wish: SignOptions) -> Path:
    """Only an earlier signature file is replaced."""
    party = re.sub(r"\W+", "-", wish.party)
    path = Path(wish.out or f"{Path(compilation.source.name).stem}.{party}.signature.json")
    try:
        _ = path.exists() and read_request(path)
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


def _signature(typed: TypedData, signer: str, wish: SignOptions, node: Node, sending: Sending) -> str:
    """For a wallet contract, the key is one of its owners', and the wallet is asked whether that will do."""
    if wish.signature is None:
        keys = keys_for(node, sending)
        if not (node.code(signer) and keys.is_at_hand):
            keys.require(signer, f"{wish.party} ({signer})")
        confirm(node, sending, "this binds you to a contract with real money. Sign it?", "sign", "nothing was signed")
        signature = keys.sign_typed_data(signer, typed)
    elif re.fullmatch(r"0x([0-9a-fA-F]{2})*", wish.signature):
        signature = bytes.fromhex(wish.signature[2:])
    else:
        raise UsageError("--signature is `0x` and hexadecimal digits, as the wallet gives it")
    if not has_signed(node, signer, digest_of(typed), signature):
        hint = "; if the wallet has a form of its own, use --unsigned" if wish.signature is None else ""
        raise Refused("bad-signature", f"that is no signature of {wish.party} ({signer}) for this deal{hint}")
    return f"0x{signature.hex()}"
