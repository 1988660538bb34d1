"""The public functions. Each imports its work late, since web3 takes over a second."""

from collections.abc import Sequence
from pathlib import Path

from indenture.driver.compilation import Compilation, compile_file
from indenture.driver.settings import Options, PathName, Settings
from indenture.support.diagnostics import UsageError

from .results import HistoryResult, Sending, SendResult, SignResult, StatusResult

_PLAINLY = Sending()


def deploy(
    file: PathName,
    *,
    deal: PathName | None = None,
    party: str | None = None,
    rpc: str | None = None,
    record: PathName | None = None,
    signatures: Sequence[PathName] = (),
    factory: PathName | bool = False,
    chain_id: int | None = None,
    language: str | None = None,
    options: Options | None = None,
    solc: PathName | None = None,
    allow_frozen: bool = False,
    sending: Sending = _PLAINLY,
) -> SendResult:
    """Deploy as `party`, who consents by doing so, and write the record that the other functions take.

    `factory` is the path of a factory's record, or True for the usual one. The deal is then a clone, and the factory is
    deployed first if there is no such file. With no `party`, only the factory is.
    """
    if (party is None and (signatures or record or not factory)) or (party is not None and deal is None):
        raise UsageError("give --deal and --as; only a factory by itself needs neither")
    compilation = _in_its_form(file, language, options, solc, factory, bool(signatures))
    from .deploy import DeployOptions, deploy

    chosen = DeployOptions(deal, party, record, signatures, _factory_record(file, factory), chain_id, allow_frozen)
    return deploy(compilation, chosen, rpc, sending)


def sign(
    file: PathName,
    *,
    deal: PathName,
    party: str,
    deployer: str | None = None,
    out: PathName | None = None,
    factory: PathName | bool = False,
    expires: str | None = None,
    nonce: int | None = None,
    unsigned: bool = False,
    signature: str | None = None,
    rpc: str | None = None,
    language: str | None = None,
    options: Options | None = None,
    solc: PathName | None = None,
    sending: Sending = _PLAINLY,
) -> SignResult:
    """Consent off chain, in a file that `deployer` gives to `deploy`. It sends nothing.

    For a key that is elsewhere, `unsigned` writes what to sign, and a second call takes the `signature`, in hex.
    """
    compilation = _in_its_form(file, language, options, solc, factory, True)
    from .sign import SignOptions, sign

    chosen = SignOptions(
        deal, party, deployer, out, _factory_record(file, factory), expires, nonce, unsigned, signature
    )
    return sign(compilation, chosen, rpc, sending)


def _in_its_form(
    file: PathName, language: str | None, options: Options | None, solc: PathName | None, factory: object, signs: bool
) -> Compilation:
    """Compile the file in the form that a factory or signatures need."""
    given = (options or {}).get("form")
    form = None
    if factory:
        form = "clone"
    elif signs:
        form = "signed"
    if (form and given not in (None, form)) or (given == "clone" and not factory):
        raise UsageError(f"leave out --option form={given}: here it follows from --factory and the signatures")
    if form is not None:
        options = {**(options or {}), "form": form}
    return compile_file(file, Settings.of(language, options, solc))


def _factory_record(file: PathName, factory: PathName | bool) -> Path | None:
    if isinstance(factory, bool):
        return Path(f"{Path(file).stem}.factory.json") if factory else None
    return Path(factory)


def agree(
    record: PathName,
    *,
    party: str,
    rpc: str | None = None,
    source: PathName | None = None,
    deal: PathName | None = None,
    options: Options | None = None,
    solc: PathName | None = None,
    sending: Sending = _PLAINLY,
) -> SendResult:
    """Check the contract against the record, and against the party's own `source` and `deal` if given; then consent."""
    from .agree import OwnCopies, agree
    from .provenance import open_unchecked

    client, compilation = open_unchecked(record, rpc, solc)
    return agree(client, compilation, party, OwnCopies(source, deal, options), sending)


def call(record: PathName, step: str, *, rpc: str | None = None, sending: Sending = _PLAINLY) -> SendResult:
    """Send one step, written as in a scenario, after approving any tokens that it pays."""
    from .call import call
    from .client import working

    with working(record, rpc) as client:
        return call(client, step, sending)


def settle(
    record: PathName, *, party: str | None = None, rpc: str | None = None, sending: Sending = _PLAINLY
) -> SendResult:
    """Fire the deadlines that have passed. Any account may pay for it."""
    from .client import working
    from .settle_and_withdraw import settle

    with working(record, rpc) as client:
        return settle(client, party, sending)


def withdraw(
    record: PathName, *, party: str, to: str | None = None, rpc: str | None = None, sending: Sending = _PLAINLY
) -> SendResult:
    """Collect every credit of the party, to its own address or to another."""
    from .client import working
    from .settle_and_withdraw import withdraw

    with working(record, rpc) as client:
        return withdraw(client, party, to, sending)


def status(record: PathName, *, rpc: str | None = None) -> StatusResult:
    """Where the contract stands, and who may do what by when."""
    from .client import working
    from .status import status

    with working(record, rpc) as client:
        return status(client)


def history(record: PathName, *, rpc: str | None = None) -> HistoryResult:
    """Every transaction that the contract has logged, in order."""
    from .client import working
    from .history import history

    with working(record, rpc) as client:
        return history(client)
